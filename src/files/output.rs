//! What leaves a run: tables, pictures, traces and files.

#[cfg(feature = "command")]
mod chain;
pub(crate) mod csv;
pub(crate) mod document;
pub(crate) mod file;
mod geojson;
pub(crate) mod save;
mod svg;
pub(crate) mod trace;
#[cfg(feature = "xlsx")]
pub(crate) mod xlsx;
