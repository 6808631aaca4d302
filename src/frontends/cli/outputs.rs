//! Keeps a command from writing over what it reads, or writing twice to one file.

use std::path::{Path, PathBuf};

use super::Invocation;
use crate::files::input::split_sheet;
use crate::files::output::file;
use crate::{Error, Result};

/// The files that a command has a use for.
pub(super) struct Taken(Vec<PathBuf>);

impl Taken {
    /// These inputs, and the side files that the command's problem options name.
    pub fn by<'a>(invocation: &'a Invocation, inputs: impl IntoIterator<Item = &'a Path>) -> Self {
        let options = invocation.registry.problems.iter().flat_map(|problem| &problem.options);
        let side_files = options
            .filter(|option| option.value_name == Some("FILE"))
            .filter_map(|option| invocation.matches.try_get_many::<String>(option.name).ok().flatten())
            .flatten();
        let mut taken = Self(Vec::new());
        taken.add_inputs(inputs.into_iter().chain(side_files.map(Path::new)));
        taken
    }

    /// A name that is no file, such as a built-in team's, takes nothing.
    pub fn add_inputs<'a>(&mut self, inputs: impl IntoIterator<Item = &'a Path>) {
        self.0.extend(inputs.into_iter().map(|path| split_sheet(path).0).filter(|path| path.is_file()).map(resolved));
    }

    /// Fails now, and not after the run, unless each of these is free and can be written.
    pub fn add_outputs<'a>(&mut self, outputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
        for path in outputs {
            // A device or a pipe may be named any number of times.
            if self.0.contains(&resolved(path)) && (path.is_file() || !path.exists()) {
                let cause = "this run uses the file for something else; choose another name";
                return Err(Error::in_file(path.display(), cause));
            }
            file::ensure_writable(path)?;
            self.0.push(resolved(path));
        }
        Ok(())
    }
}

fn resolved(path: &Path) -> PathBuf {
    std::fs::canonicalize(path).or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}
