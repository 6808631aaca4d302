//! What leaves a run: tables, pictures, traces and files.

pub(crate) mod csv;
pub(crate) mod file;
mod geojson;
mod save;
mod svg;
pub(crate) mod trace;
