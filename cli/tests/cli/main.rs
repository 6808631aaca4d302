//! The real binary, end to end.

mod browser;
mod cases;
mod certificates;
mod conformance;
mod docs;
mod doubts;
mod duties;
mod experiments;
mod files;
mod leases;
mod losses;
mod network;
mod questions;
mod reading;
mod remote;
mod reports;
mod resume;
mod searches;
mod solve;
mod steiner;
mod stopping;
mod support;
