//! Trace files: one JSON object for each improvement.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::file::unwritable;
use crate::input::Source;
use crate::{Event, Improvement, Result};

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Line {
    #[serde(default = "first_version")]
    format_version: u32,
    #[serde(flatten)]
    improvement: Improvement,
}

fn first_version() -> u32 {
    1
}

/// An observer that writes each line as it comes, so that a killed run leaves a usable trace.
pub(crate) fn writer(path: &Path) -> Result<impl FnMut(&Event) + Send + 'static> {
    let mut file = Some(File::create(path).map_err(|error| unwritable(path, &error))?);
    let path = path.to_owned();
    Ok(move |event: &Event| {
        let (Event::Improvement(improvement), Some(open)) = (event, &mut file) else { return };
        let line = serde_json::to_string(&Line { format_version: FORMAT_VERSION, improvement: improvement.clone() });
        if let Err(error) = open.write_all((line.unwrap_or_default() + "\n").as_bytes()) {
            let _ = writeln!(std::io::stderr(), "note: the trace stops here: {}", unwritable(&path, &error));
            file = None;
        }
    })
}

pub(crate) fn read(source: &Source) -> Result<Vec<Improvement>> {
    let mut improvements = Vec::new();
    for (number, text) in (1..).zip(source.text().lines()).filter(|(_, text)| !text.trim().is_empty()) {
        let line: Line = serde_json::from_str(text)
            .map_err(|error| source.error_on_line(number, format!("this is not a line of a trace: {error}")))?;
        if line.format_version != FORMAT_VERSION {
            let cause = format!(
                "this trace has format version {}; this ateam reads version {FORMAT_VERSION}",
                line.format_version
            );
            return Err(source.error_on_line(number, cause));
        }
        improvements.push(line.improvement);
    }
    Ok(improvements)
}
