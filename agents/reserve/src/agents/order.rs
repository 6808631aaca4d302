//! When each kind of agent joins a team.

use ateam::StartingOrder;

use crate::ReserveModel;

pub(super) fn of(_: &ReserveModel) -> StartingOrder {
    &[
        // A first solution sizes its steps.
        ("subgradient", 10),
        // These start an inner team or a tree, which is small only once the annealing has cooled.
        ("program", 30),
        ("branch-and-bound", 100),
        ("regions", 300),
    ]
}
