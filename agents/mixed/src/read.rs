//! A file that is asked for as a mixed model. The reader of 0-1 models finds those that are not.

use ateam::input::Input;
use ateam::{Problem, Result};
use ateam_linear::Format;

use crate::MixedInstance;

pub(crate) fn problem() -> Problem {
    Problem::new("mixed", read).in_family("linear models")
}

fn read(input: &Input) -> Result<(MixedInstance, &'static str)> {
    let format = Format::of(input)?;
    let model = format.read(input)?;
    if model.helpers > 0 {
        return Err(input.source().error("the variables of clauses and products are 0 or 1; leave --problem out"));
    }
    Ok((MixedInstance::new(model, input)?, format.title()))
}
