//! When each kind of agent joins a team.

use ateam::StartingOrder;

use crate::BinaryModel;

pub(super) fn of(_: &BinaryModel) -> StartingOrder {
    &[
        // These start from a first solution.
        ("dive", 10),
        ("relearn", 10),
        // HiGHS takes some milliseconds to start, in which the others close an easy model.
        ("mip", 60),
        ("lns", 100),
    ]
}
