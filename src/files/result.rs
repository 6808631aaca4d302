//! Results as JSON files.

mod plan;
mod recheck;

#[cfg(feature = "command")]
pub(crate) use plan::is_json;
pub(crate) use recheck::recheck;
use serde::Deserialize;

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
