//! Team files.

use std::path::Path;

use crate::input::Source;
use crate::{Error, Registry, Result, Team, unknown};

impl Team {
    /// The registered team of this name, or else the file at this path.
    pub fn load(registry: &Registry, name_or_path: &str) -> Result<Self> {
        if let Some(team) = Self::built_in(registry, name_or_path) {
            return team;
        }
        if !name_or_path.contains(['.', '/', '\\']) && name_or_path != "-" && !Path::new(name_or_path).exists() {
            return Err(Error::team(unknown("team", name_or_path, registry.teams.iter().map(|team| team.0))));
        }
        let source = Source::open(name_or_path)?;
        Self::parse(registry, source.name(), source.text())
    }
}
