//! Every file that a command or a run reads and writes, so that none is written over in the course of it.

use std::path::{Path, PathBuf};

use same_file::Handle;

use super::input::split_sheet;
use crate::{Error, Result};

/// The order in which files are entered does not matter: a clash fails whichever of the two comes later.
#[derive(Default)]
pub(crate) struct Ledger {
    read: Vec<PathBuf>,
    written: Vec<PathBuf>,
}

/// A file that does not exist yet is known only by its folder and its name.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_folder = path.parent().zip(path.file_name()).map(|(folder, name)| (folder.canonicalize(), name));
    match in_folder {
        Some((Ok(folder), name)) => folder.join(name),
        _ => path,
    }
}

/// Whether two paths lead to one file, by whatever links. A device or a pipe holds nothing to lose, and is no file.
pub(crate) fn is_same(a: &Path, b: &Path) -> bool {
    match (a.exists(), b.exists()) {
        (false, false) => resolved(a) == resolved(b),
        _ => a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or_else(|_| resolved(a) == resolved(b)),
    }
}

/// `-` is standard input, which the shell may have taken from a file.
fn is_source_of(input: &Path, output: &Path) -> bool {
    if input != Path::new("-") {
        return input.is_file() && is_same(input, output);
    }
    output.is_file() && Handle::stdin().is_ok_and(|stdin| Handle::from_path(output).is_ok_and(|file| file == stdin))
}

fn taken(output: &Path) -> Error {
    Error::in_file(output.display(), "this run uses the file for something else; choose another name")
}

impl Ledger {
    /// Enters files that are read.
    pub fn read(&mut self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
        for input in inputs {
            let input = split_sheet(input.as_ref()).0;
            if let Some(output) = self.written.iter().find(|output| is_source_of(input, output)) {
                return Err(taken(output));
            }
            self.read.push(input.to_owned());
        }
        Ok(())
    }

    /// Enters files that are to be written.
    pub fn write(&mut self, outputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
        for output in outputs {
            let output = output.as_ref();
            if self.read.iter().any(|input| is_source_of(input, output))
                || self.written.iter().any(|other| is_same(other, output))
            {
                return Err(taken(output));
            }
            self.written.push(output.to_owned());
        }
        Ok(())
    }

    /// Enters a file that is read, unless it is one of the outputs that are meant to take its place.
    pub fn read_to_replace<'a>(
        &mut self,
        input: Option<&Path>,
        successors: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<()> {
        let mut successors = successors.into_iter();
        self.read(input.filter(|input| !successors.any(|output| is_same(input, output))))
    }

    /// Whether a file that is yet to be read could still be one of the outputs.
    pub fn has_old_outputs(&self) -> bool {
        self.written.iter().any(|output| output.is_file())
    }
}
