//! When each kind of agent joins a team.

use ateam::StartingOrder;

use crate::SitingModel;

pub(super) fn of(_: &SitingModel) -> StartingOrder {
    &[
        // It starts from a radius that it chooses itself.
        ("cover-bound", 0),
        // These size their lists by a first plan.
        ("subgradient", 12),
        ("smoothing", 12),
        // These work on what a good dual leaves.
        ("branch-and-bound", 60),
        ("program", 100),
    ]
}
