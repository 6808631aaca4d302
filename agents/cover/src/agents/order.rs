//! When each kind of agent joins a team.

use ateam::StartingOrder;
use ateam_cover_model::{CoverModel, Kind};

/// With so few rows, `wedelin` has a partition before a dual has settled. With 400 it is the worse for starting early.
const FEW_ROWS: usize = 200;

/// For any model.
pub(super) fn usual(_: &CoverModel) -> StartingOrder {
    &[
        // It only waits while the bounds are far apart, and closes an easy instance at once.
        ("branch-and-bound", 0),
        // Cheap to start.
        ("propagate", 5),
        ("plateau", 10),
        ("ryan-foster", 10),
        // These first study the whole matrix.
        ("belief", 30),
        ("symmetry", 30),
        ("max-sat", 40),
        ("regions", 60),
        ("tree-decomposition", 120),
        // These want a settled dual.
        ("beam", 60),
        ("wedelin", 100),
        ("flip-weighting", 100),
        ("cutting-planes", 200),
        ("bound-search", 250),
        // HiGHS takes some milliseconds to start, and cannot pause in its first LP.
        ("mip", 150),
        ("lns", 300),
    ]
}

/// Changes for classes of models, from `tune` and from trials of what it found. It would also put off the trees,
/// which gives better first answers still, but makes easy proofs several times as slow.
pub(super) fn learnt(model: &CoverModel) -> StartingOrder {
    match model.kind() {
        // The weighting searches need no dual there.
        Kind::Cover if model.has_equal_costs() => &[("subgradient", 30)],
        Kind::Partition if model.row_count() <= FEW_ROWS => &[("wedelin", 0)],
        _ => &[],
    }
}
