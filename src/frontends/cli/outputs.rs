//! Keeps a command from writing over what it reads, and from losing what it has worked out.

use std::path::{Path, PathBuf};

use super::{Invocation, print};
use crate::files::output::file;
use crate::{Changes, Result, Team};

impl Invocation<'_> {
    /// Enters the files that the command line names, and fails now, not after the run, unless each output is free
    /// and can be written. The files that these lead to are entered as they are read.
    pub(super) fn declare<'a>(
        &self,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
        outputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<()> {
        let options = self.registry.problems.iter().flat_map(|problem| &problem.options);
        let side_files = options
            .filter(|option| option.value_name == Some("FILE"))
            .filter_map(|option| self.matches.try_get_many::<String>(option.name).ok().flatten());
        let mut ledger = self.ledger.borrow_mut();
        ledger.read(side_files.flatten().map(Path::new))?;
        ledger.read(inputs)?;
        outputs.into_iter().try_for_each(|path| ledger.write([path]).and_then(|()| file::ensure_writable(path)))
    }

    pub(super) fn team(&self, name_or_path: &str, changes: &Changes) -> Result<Team> {
        let team = Team::load_with(self.registry, name_or_path, changes)?;
        self.ledger.borrow_mut().read(&team.files)?;
        Ok(team)
    }
}

/// Ends a command that has tried all its outputs. If any has failed, its work is saved elsewhere, in the whole form
/// that `work` gives with its ending, and the error says where.
pub(super) fn conclude(attempts: Vec<Result<()>>, work: impl FnOnce() -> (&'static str, String)) -> Result<()> {
    let mut failures: Vec<_> = attempts.into_iter().filter_map(Result::err).collect();
    let Some(last) = failures.pop() else { return Ok(()) };
    for failure in failures {
        print::aside(format_args!("error: {failure}"));
    }
    let (ending, text) = work();
    Err(match file::rescue(ending, text.as_bytes()) {
        Some(path) => last.followed_by(format!("; the result is saved as {}", path.display())),
        None => {
            text.lines().for_each(print::aside);
            last.followed_by("; no other folder takes the result, so it is printed above")
        }
    })
}
