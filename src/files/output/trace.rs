//! Trace files: one JSON object for each improvement, and one for the end.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::file::unwritable;
use crate::api::reading::Options;
use crate::api::text::safe_json;
use crate::input::Source;
use crate::{Event, FoundBy, Improvement, Outcome, Result, Status, StoppedBy};

const FORMAT_VERSION: u32 = 1;

/// Every line has the fields of an improvement, so a program that knows no others can read them all.
#[derive(Serialize, Deserialize)]
struct Line {
    #[serde(default = "first_version")]
    format_version: u32,
    #[serde(flatten)]
    improvement: Improvement,
    /// On the first line.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    run: Option<Setup>,
    /// On the last line, unless the run was killed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    end: Option<End>,
}

fn first_version() -> u32 {
    1
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Setup {
    pub file: String,
    /// Its problem and its size.
    pub instance: String,
    /// What it asks, in words and as options. Traces of the first releases do not say.
    #[serde(default)]
    pub question: String,
    #[serde(default)]
    pub options: Options,
    pub team: String,
    pub seed: u64,
}

impl Setup {
    pub fn title(&self) -> String {
        format!("{}: {}", self.file, if self.question.is_empty() { &self.instance } else { &self.question })
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct End {
    pub status: Status,
    pub stopped_by: Option<StoppedBy>,
    /// That of the instance, as a checkpoint has it.
    #[serde(default)]
    digest: Option<String>,
    #[serde(default)]
    pub found_by: FoundBy,
}

#[derive(Default)]
pub(crate) struct Trace {
    pub run: Option<Setup>,
    pub history: Vec<Improvement>,
    pub end: Option<End>,
    /// When the run ended, or else its last improvement.
    pub seconds: f64,
}

impl Trace {
    /// Whether two runs answer one question, as far as their traces tell.
    pub fn asks_the_same(&self, other: &Self) -> bool {
        let [digest, other_digest] = [self, other].map(|trace| trace.end.as_ref().and_then(|end| end.digest.as_ref()));
        if let Some((digest, other_digest)) = digest.zip(other_digest) {
            return digest == other_digest;
        }
        let is_alike = |(a, b): (&Setup, &Setup)| {
            let have_options = !a.question.is_empty() && !b.question.is_empty();
            a.file == b.file && a.instance == b.instance && (!have_options || a.options == b.options)
        };
        // The optimum lies between each run's objective and its bound.
        let [own, others] = [self, other].map(|trace| {
            let last = trace.history.last()?;
            last.objective.zip(last.bound).map(|(objective, bound)| [objective.min(bound), objective.max(bound)])
        });
        let is_below = |a: [f64; 2], b: [f64; 2]| a[1] < b[0] - 1e-9 * b[0].abs();
        let contradict = own.zip(others).is_some_and(|(a, b)| is_below(a, b) || is_below(b, a));
        !contradict && self.run.as_ref().zip(other.run.as_ref()).is_none_or(is_alike)
    }
}

/// Writes each line as it comes, so that a killed run leaves a usable trace.
#[derive(Clone)]
pub(crate) struct Writer(Arc<Mutex<Open>>);

struct Open {
    path: PathBuf,
    file: Option<File>,
    run: Option<Setup>,
    say: fn(&str),
}

impl Writer {
    /// The file is made with its first line, so a run that is refused leaves an earlier trace alone.
    pub fn new(path: &Path, run: Setup, say: fn(&str)) -> Self {
        Self(Arc::new(Mutex::new(Open { path: path.to_owned(), file: None, run: Some(run), say })))
    }

    pub fn observer(&self) -> impl FnMut(&Event) + Send + 'static {
        let writer = self.clone();
        move |event| {
            if let Event::Improvement(improvement) = event {
                writer.write(improvement.clone(), None);
            }
        }
    }

    pub fn finish(&self, outcome: &Outcome, digest: Option<String>) {
        let Outcome { seconds, objective, bound, status, stopped_by, .. } = *outcome;
        self.write(
            Improvement { seconds, agent: "end".to_owned(), objective, bound },
            Some(End { status, stopped_by, digest, found_by: outcome.found_by.clone() }),
        );
    }

    fn write(&self, improvement: Improvement, end: Option<End>) {
        let Open { path, file, run, say } = &mut *self.0.lock();
        let is_first = run.is_some();
        let line = safe_json(&Line { format_version: FORMAT_VERSION, improvement, run: run.take(), end }) + "\n";
        let mut append = || {
            if is_first {
                *file = Some(File::create(&path)?);
            }
            file.as_mut().map_or(Ok(()), |open| open.write_all(line.as_bytes()))
        };
        if let Err(error) = append() {
            say(&format!("note: the trace stops here: {}", unwritable(path, &error)));
            *file = None;
        }
    }
}

pub(crate) fn read(source: &Source) -> Result<Trace> {
    let mut trace = Trace::default();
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
        trace.run = trace.run.or(line.run);
        trace.seconds = trace.seconds.max(line.improvement.seconds);
        match line.end {
            Some(end) => trace.end = Some(end),
            None => trace.history.push(line.improvement),
        }
    }
    Ok(trace)
}
