//! `ateam convert`.

use std::path::PathBuf;

use clap::Args;

use super::load::Reading;
use super::{Invocation, print};
use crate::{Error, Result};

#[derive(Args)]
pub(super) struct Convert {
    /// The instance
    file: PathBuf,
    /// Where to write it; the extension names the format [default: standard output]
    target: Option<PathBuf>,
    /// The same as TARGET
    #[arg(long, short, value_name = "FILE", conflicts_with = "target")]
    output: Option<PathBuf>,
    /// The format to write: mps or csv
    #[arg(long, value_name = "F")]
    to: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub fn run(self, invocation: &Invocation) -> Result<()> {
        let target = self.target.or(self.output);
        let format = self
            .to
            .or(target.as_deref().map(crate::files::output::file::extension))
            .filter(|format| !format.is_empty());
        let format =
            format.ok_or_else(|| Error::new("say what to write: a file that ends in .mps or .csv, or --to"))?;
        invocation.declare([&self.file], &target)?;
        let instance = self.reading.instance(invocation, &self.file, None)?.instance;
        let text = instance.report().export(&format).map_err(|cause| Error::in_file(self.file.display(), cause))?;
        print::result_to(target.as_deref(), &text)
    }
}
