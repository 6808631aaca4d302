//! What covering memories hold.

pub(crate) mod cut;
pub(crate) mod dual;
pub(crate) mod partial;
pub(crate) mod selection;
