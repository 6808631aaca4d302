//! `ateam report`.

use std::path::PathBuf;

use clap::Args;

use super::{Invocation, print};
use crate::Result;
use crate::files::output::trace;
use crate::frontends::watch;
use crate::input::Source;

#[derive(Args)]
pub(super) struct Report {
    /// Files that `solve --trace` wrote
    #[arg(required = true)]
    traces: Vec<PathBuf>,
    /// Where to write the page [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Report {
    pub fn run(self, invocation: &Invocation) -> Result<()> {
        invocation.declare(&self.traces, &self.output)?;
        let read = |path: &PathBuf| Ok((path.display().to_string(), trace::read(&Source::open(path)?)?));
        let traces = self.traces.iter().map(read).collect::<Result<Vec<_>>>()?;
        print::result_to(self.output.as_deref(), &watch::overlay(&traces))
    }
}
