//! Files on their way in and out: encodings, tables, pictures, teams, results and checkpoints.

pub(crate) mod certificate;
pub(crate) mod checkpoint;
pub mod input;
pub(crate) mod ledger;
pub(crate) mod output;
pub(crate) mod result;
pub(crate) mod team;
