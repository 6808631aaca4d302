//! The real binary, end to end.

mod browser;
mod docs;
mod files;
mod remote;
mod resume;
mod solve;
mod support;
