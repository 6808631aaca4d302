//! Which way counts, where the way there and the way back differ.

use std::fmt::Display;

use ateam::input::{Doubt, Input};
use ateam::{Error, Result, unknown};

/// What `--travel` says.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Travel {
    /// People go to a site, as to a clinic.
    ToSites,
    /// A site sends to its places, as a fire station does.
    FromSites,
}

impl Travel {
    /// That of the options, if they say.
    pub fn told(input: &Input) -> Result<Option<Self>> {
        match input.option("travel") {
            None => Ok(input.assumes("from-sets").then_some(Self::FromSites)),
            Some("to-sites") => Ok(Some(Self::ToSites)),
            Some("from-sites") => Ok(Some(Self::FromSites)),
            Some(other) => Err(Error::new(unknown("value of --travel", other, ["to-sites", "from-sites"]))),
        }
    }

    /// The question, for when they do not.
    pub fn doubt(cause: impl Display) -> Doubt {
        let doubt = Doubt::new(cause).or("people travel to the sites", "travel", "to-sites");
        doubt.or("the sites send to the places", "travel", "from-sites")
    }
}

/// Whether two lengths differ by no more than sums of floats do, as those of one street's two directions may.
pub fn are_same_length(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-9 * a.abs().min(b.abs())
}
