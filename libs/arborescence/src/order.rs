//! When each kind of agent joins a team.

use ateam::StartingOrder;

pub(crate) fn of<M>(_: &M) -> StartingOrder {
    &[
        // Building the program is dear, so the first trees come before it.
        ("subgradient", 6),
        // The first dual comes before any tree or LP. Each family has its own name for branch-and-cut.
        ("branch-and-bound", 40),
        ("cut-lp", 40),
        ("local-branching", 40),
        ("branch-and-cut", 40),
        ("benders", 40),
    ]
}
