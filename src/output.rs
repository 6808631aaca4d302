//! What leaves a run: tables, pictures, traces and files.

pub(crate) mod drawing;
pub(crate) mod file;
pub(crate) mod sheet;
pub(crate) mod trace;
