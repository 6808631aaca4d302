//! Results as JSON files.

mod recheck;

use std::path::Path;

pub(crate) use recheck::recheck;
use serde::Deserialize;

use crate::api::erased::AnyInstance;
use crate::api::text::safe_json;
use crate::input::Source;
use crate::runtime::outcome::FORMAT_VERSION;
use crate::{Outcome, Result};

#[derive(Deserialize)]
struct Header {
    format_version: u32,
}

impl Outcome {
    /// Reads a result that this or an earlier release saved.
    pub fn read(source: &Source) -> Result<Self> {
        let unreadable =
            |error: serde_json::Error| source.error(format!("this is not a JSON result of ateam: {error}"));
        let Header { format_version } = serde_json::from_str(source.text()).map_err(unreadable)?;
        if format_version != FORMAT_VERSION {
            return Err(source.error(format!(
                "this result has format version {format_version}; this ateam reads version {FORMAT_VERSION}"
            )));
        }
        serde_json::from_str(source.text()).map_err(unreadable)
    }

    pub(crate) fn to_json(&self) -> String {
        safe_json(self) + "\n"
    }
}

/// Anything but a `.sol` file, whose lines are comments and numbers, is taken for a result.
pub(crate) fn is_json(source: &Source) -> bool {
    let mut words = source.text().lines().filter_map(|line| line.split_whitespace().next());
    words.find(|word| *word != "c").is_none_or(|word| word.parse::<usize>().is_err())
}

/// What `--start` names: a result, or a `.sol` file.
pub(crate) fn read_start(path: &Path, instance: &dyn AnyInstance) -> Result<Outcome> {
    let source = Source::open(path)?;
    if !is_json(&source) && instance.report().renders().contains(&"sol") {
        let solution = instance.report().parse_solution(source.text()).map_err(|cause| source.error(cause))?;
        return Ok(Outcome { solution: Some(solution), ..Outcome::unknown(instance.problem(), 0, 0.0) });
    }
    let earlier = Outcome::read(&source)?;
    let solution =
        earlier.solution.as_ref().ok_or_else(|| source.error("this result holds no solution to start from"))?;
    instance.parses(solution).map_err(|cause| {
        source.error(format!("this result of {} cannot start {}: {cause}", earlier.problem, instance.problem()))
    })?;
    Ok(earlier)
}
