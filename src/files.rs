//! Files on their way in and out: encodings, tables, pictures, teams, results and checkpoints.

pub(crate) mod certificate;
pub(crate) mod checkpoint;
pub mod input;
mod inquiry;
pub(crate) mod ledger;
pub(crate) mod output;
mod read;
pub(crate) mod result;
pub(crate) mod team;
