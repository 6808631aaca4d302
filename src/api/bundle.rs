//! Several files that are given as one.

use std::sync::Arc;

use super::source::Source;
use crate::{Error, Result};

type Open = dyn Fn(&str) -> Result<Source> + Send + Sync;

/// A folder, or a zip archive that is no workbook. A member is opened only when a reader asks for it.
#[derive(Clone)]
pub(crate) struct Bundle {
    /// Each with `/` after any folder that it is in.
    pub paths: Vec<String>,
    pub open: Arc<Open>,
    /// What to say to whoever wants a single file.
    pub objection: Error,
}

impl std::fmt::Debug for Bundle {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.paths.fmt(out)
    }
}

impl Bundle {
    /// People often zip the folder and not its files, so a member may lie in one.
    pub fn paths_of(&self, name: &str) -> Vec<&str> {
        let depth = |path: &&str| path.matches('/').count();
        let is_named = |path: &&str| path.rsplit('/').next().is_some_and(|own| own.eq_ignore_ascii_case(name));
        let mut paths: Vec<&str> = self.paths.iter().map(String::as_str).filter(is_named).collect();
        let least = paths.iter().map(depth).min();
        paths.retain(|path| Some(depth(path)) == least);
        paths
    }
}

impl Source {
    /// Whether it is a folder or a zip archive with a file of this name. Only a problem that it
    /// [implies](crate::Problem::implied_by) is given such a source, which has no text of its own.
    pub fn has_member(&self, name: &str) -> bool {
        self.bundle.as_ref().is_some_and(|bundle| !bundle.paths_of(name).is_empty())
    }

    pub(crate) fn expect_single(&self) -> Result<()> {
        self.bundle.as_ref().map_or(Ok(()), |bundle| Err(bundle.objection.clone()))
    }
}
