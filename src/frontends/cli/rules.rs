//! `ateam rules`, and the rule files that `ateam check` is given.

use clap::Args;

use super::print;
use crate::api::text::printable;
use crate::input::Source;
use crate::runtime::team::document;
use crate::{Error, Registry, Result, Rulebook, unknown};

#[derive(Args)]
pub(super) struct Rules {
    /// The rules to print, as a file for --rules
    name: Option<String>,
}

fn built_in(registry: &Registry) -> impl Iterator<Item = (&Rulebook, &'static str, &'static str)> {
    registry.rulebooks.iter().flat_map(|book| book.built_in.iter().map(move |&(name, toml)| (book, name, toml)))
}

impl Rules {
    pub fn run(self, registry: &Registry) -> Result<()> {
        let Some(wanted) = &self.name else {
            let row =
                |(_, name, toml): (_, &str, &str)| vec![name.to_owned(), super::agents::first_comment(toml).to_owned()];
            return print::result(&print::table(&built_in(registry).map(row).collect::<Vec<_>>(), |_| false));
        };
        let missing = || Error::new(unknown("rules", wanted, built_in(registry).map(|(_, name, _)| name)));
        print::result(built_in(registry).find(|(_, name, _)| name == wanted).ok_or_else(missing)?.2)
    }
}

/// What the rules of this name or file come to, or `None` if it is to be checked as a team.
pub(super) fn explained(registry: &Registry, name: &str) -> Option<Result<String>> {
    let (book, source) = match built_in(registry).find(|own| own.1 == name) {
        Some((book, _, toml)) => (book, Source::from_text(name, toml)),
        // A pipe could not be read again as a team.
        None if registry.team_text(name).is_some() || !std::path::Path::new(name).is_file() => return None,
        None => {
            let source = Source::open(name).ok().filter(|source| source.text().len() <= document::MOST_BYTES)?;
            let table: toml::Table = source.text().parse().ok()?;
            let knows = |book: &&Rulebook| table.keys().any(|key| book.keys.contains(&key.as_str()));
            (registry.rulebooks.iter().find(knows)?, source)
        }
    };
    Some((book.explain)(&source).map(|sentences| {
        let lines: String = sentences.iter().map(|sentence| format!("  {}\n", printable(sentence))).collect();
        format!("{} holds valid rules:\n{lines}", printable(name))
    }))
}
