//! Linear models as LP, MPS, OPB and WCNF files state them. Each feature of a format is honoured or refused.

mod arrays;
pub(crate) mod encoding;
mod linear;
mod lp;
pub(crate) mod mps;
mod opb;
mod stated;
mod tolerance;
pub(crate) mod wcnf;

pub use arrays::LinearInput;
use ateam::input::{Input, Source};
use ateam::{Error, Loaded, Problem, ProblemOption, Result, unknown};
use ateam_tables::options::{BUDGET, FIXING, MAX_SETS};
pub use linear::{Constraint, Linear, Relation, Variable};
pub use stated::{Origin, Stated, asks_for_integers};
pub(crate) use tolerance::tolerance;

use crate::{IntegerInstance, LinearInstance, MaxSatInstance};

/// Those of a binary model. An integer one takes none.
const OPTIONS: &[&[ProblemOption]] = &[BUDGET, MAX_SETS, FIXING];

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

    /// Whether a file looks like one of this format.
    pub fn fits(self, source: &Source) -> bool {
        match self {
            Self::Opb => opb::is_one(source),
            Self::Wcnf => wcnf::is_one(source),
            Self::Mps => mps::is_one(source),
            Self::Lp => lp::is_one(source),
        }
    }
}

pub(crate) fn problems() -> [Problem; 3] {
    [
        Problem::loaded_by::<LinearInstance>("binary", load).options(OPTIONS),
        Problem::loaded_by::<IntegerInstance<LinearInstance>>("integer", load).like("binary"),
        Problem::loaded_by::<MaxSatInstance<LinearInstance>>("wcnf", load).like("binary").only_derived(),
    ]
    .map(|problem| problem.in_family("linear models"))
}

fn load(input: &Input) -> Result<Loaded> {
    let (source, told) = (input.source(), input.option("format"));
    let is_it = |(name, format): &(&str, Format)| told.map_or_else(|| format.fits(source), |told| told == *name);
    let (_, format) = Format::ALL.into_iter().find(is_it).ok_or_else(|| match told {
        Some(told) => Error::new(unknown("format", told, Format::ALL.map(|known| known.0))),
        None => source.error("this is no MPS, LP, OPB or WCNF file"),
    })?;
    Stated::read(input, format)?.load(input, |_| None::<LinearInstance>)
}
