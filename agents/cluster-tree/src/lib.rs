//! x
/// x
pub fn register(_: &mut ateam::Registry) {}
