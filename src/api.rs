//! The types and traits that every other layer uses: items, models, instances, agents, policies and errors.

pub(crate) mod agent;
pub(crate) mod allowance;
pub(crate) mod alternatives;
pub(crate) mod bundle;
pub(crate) mod chain;
pub(crate) mod conflict;
pub(crate) mod context;
pub(crate) mod description;
pub(crate) mod doubt;
pub(crate) mod drawing;
pub(crate) mod entry;
pub(crate) mod erased;
pub(crate) mod error;
pub(crate) mod former;
pub(crate) mod formula;
pub(crate) mod granularity;
pub(crate) mod input;
pub(crate) mod lineage;
pub(crate) mod option;
pub(crate) mod outlook;
pub(crate) mod param;
pub(crate) mod peer;
pub(crate) mod policy;
pub(crate) mod premise;
pub(crate) mod problem;
pub(crate) mod proof;
pub(crate) mod reading;
pub(crate) mod report;
pub(crate) mod role;
pub(crate) mod rulebook;
pub(crate) mod sheet;
pub(crate) mod source;
pub(crate) mod text;

/// The seeded generator that agents, policies and generators get.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;
