//! Team files, the teams that they extend, and changes to them.

use crate::runtime::team::drop_unbuilt;
use std::path::{Path, PathBuf};

use crate::input::Source;
use crate::runtime::team::document::Node;
use crate::runtime::team::{blame_team, settle};
use crate::{Error, Registry, Result, Team, unknown};

/// A longer chain of `extends` must be a circle.
const MOST_LAYERS: usize = 16;

/// Changes to a team, as `--set` and `--without` make them.
///
/// ```
/// let changes = ateam::Changes::new().set("agent.tabu.params.tenure=9").without("merge");
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Changes(Vec<(String, String)>);

impl Changes {
    /// No change.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets one key, as `KEY=VALUE` in TOML. A word needs no quotes.
    pub fn set(mut self, assignment: &str) -> Self {
        let toml = match assignment.split_once('=') {
            Some((key, word)) if assignment.parse::<toml::Table>().is_err() => {
                format!("{key} = {}", toml::Value::from(word.trim()))
            }
            _ => assignment.to_owned(),
        };
        self.0.push((format!("--set {assignment}"), toml));
        self
    }

    /// Drops an agent.
    pub fn without(mut self, agent: &str) -> Self {
        self.0.push((format!("--without {agent}"), format!("agent.{}.enabled = false", toml::Value::from(agent))));
        self
    }

    /// Whether there is no change.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn apply(&self, mut team: Node) -> Result<Node> {
        for (name, toml) in &self.0 {
            let change = Node::read(&Source::from_text(name, toml), false).map_err(blame_team)?;
            if let Some(extends) = change.get("extends") {
                return Err(blame_team(extends.error("name the team to start from with --team")));
            }
            team.merge(change);
        }
        Ok(team)
    }
}

impl Team {
    /// Reads and checks TOML. Errors call it `name`, and a file that it extends is looked for beside that.
    pub fn parse(registry: &Registry, name: &str, toml: &str) -> Result<Self> {
        let (root, files) = with_bases(registry, &Source::from_text(name, toml), false, 0)?;
        Ok(Self { files, ..Self::of(registry, name, root)? })
    }

    /// The registered team of this name, or else the file at this path.
    pub fn load(registry: &Registry, name_or_path: &str) -> Result<Self> {
        Self::load_with(registry, name_or_path, &Changes::new())
    }

    /// Like [`load`](Self::load), with some changes.
    pub fn load_with(registry: &Registry, name_or_path: &str, changes: &Changes) -> Result<Self> {
        let (source, is_built_in) = open(registry, name_or_path, Path::new(""))?;
        let (root, files) = with_bases(registry, &source, is_built_in, 0)?;
        Ok(Self { files, ..Self::of(registry, source.name(), changes.apply(root)?)? })
    }

    /// What [`to_toml`](Self::to_toml) would give for some TOML with changes, but with no check of its agents.
    pub fn merge(registry: &Registry, name: &str, toml: &str, changes: &Changes) -> Result<String> {
        let mut root = changes.apply(with_bases(registry, &Source::from_text(name, toml), false, 0)?.0)?;
        settle(&mut root).map_err(blame_team)?;
        drop_unbuilt(registry, &mut root);
        toml::to_string(&root.to_toml()).map_err(Error::internal)
    }
}

/// A team's text, and whether it is a registered one.
fn open(registry: &Registry, name_or_path: &str, folder: &Path) -> Result<(Source, bool)> {
    if let Some(toml) = registry.team_text(name_or_path) {
        return Ok((Source::from_text(name_or_path, toml), true));
    }
    let path = folder.join(name_or_path);
    if !name_or_path.contains(['.', '/', '\\']) && name_or_path != "-" && !path.exists() {
        return Err(Error::team(unknown("team", name_or_path, registry.teams.iter().map(|team| team.0))));
    }
    Ok((Source::open(path)?, false))
}

/// A team laid over all that it extends, and the files of them all.
fn with_bases(registry: &Registry, source: &Source, is_built_in: bool, depth: usize) -> Result<(Node, Vec<PathBuf>)> {
    let files = source.remarks.lock().files.clone();
    let mut own = Node::read(source, is_built_in).map_err(blame_team)?;
    let Some(extends) = own.take("extends") else { return Ok((own, files)) };
    if depth == MOST_LAYERS {
        return Err(blame_team(extends.error("the teams extend one another in a circle")));
    }
    let folder = Path::new(source.name()).parent().unwrap_or(Path::new(""));
    let (base, is_built_in) =
        extends.lookup(|name| open(registry, name, folder).map_err(|error| error.to_string())).map_err(blame_team)?;
    let (mut team, base_files) = with_bases(registry, &base, is_built_in, depth + 1)?;
    team.merge(own);
    Ok((team, [files, base_files].concat()))
}
