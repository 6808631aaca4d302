//! LP, MPS, OPB and WCNF files. Each feature of a format is honoured or refused.

mod arrays;
mod lp;
mod mps;
mod opb;
pub mod wcnf;

pub use arrays::{LinearInput, WeightedSet};
use ateam::input::{Input, Source};
use ateam::{Error, Result, unknown};
pub use mps::RENAMED;
pub use opb::PRODUCT_ROW;

use crate::Linear;

/// A format of linear models.
#[derive(Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "each has the name of its files")]
pub enum Format {
    Opb,
    Wcnf,
    Mps,
    Lp,
}

impl Format {
    /// Each with what `--format` calls it, the most telling first.
    pub const ALL: [(&str, Self); 4] = [("opb", Self::Opb), ("wcnf", Self::Wcnf), ("mps", Self::Mps), ("lp", Self::Lp)];

    /// The one that `--format` names, or else that the file looks like.
    pub fn of(input: &Input) -> Result<Self> {
        let (source, told) = (input.source(), input.option("format"));
        let is_it = |(name, format): &(&str, Self)| told.map_or_else(|| format.fits(source), |told| told == *name);
        Self::ALL.into_iter().find(is_it).map(|known| known.1).ok_or_else(|| match told {
            Some(told) => Error::new(unknown("format", told, Self::ALL.map(|known| known.0))),
            None => source.error("this is no MPS, LP, OPB or WCNF file"),
        })
    }

    /// Whether a file looks like one of this format.
    pub fn fits(self, source: &Source) -> bool {
        match self {
            Self::Opb => opb::is_one(source),
            Self::Wcnf => wcnf::is_one(source),
            Self::Mps => mps::is_one(source),
            Self::Lp => lp::is_one(source),
        }
    }

    /// What reports call it.
    pub fn title(self) -> &'static str {
        match self {
            Self::Opb => "OPB",
            Self::Wcnf => "WCNF",
            Self::Mps => "MPS",
            Self::Lp => "CPLEX LP",
        }
    }

    /// Reads a file of this format.
    pub fn read(self, input: &Input) -> Result<Linear> {
        match self {
            Self::Opb => opb::read(input.source()),
            Self::Wcnf => wcnf::read(input.source()).map(|(_, model)| model),
            Self::Mps => mps::read(input),
            Self::Lp => lp::read(input.source()),
        }
    }
}
