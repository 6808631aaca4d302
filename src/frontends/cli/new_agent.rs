//! `ateam new-agent`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Args;

use super::print;
use crate::files::output::file::unwritable;
use crate::{Error, Problem, Registry, Result, Team, Template};

const OWN_FOLDER: &str = env!("CARGO_MANIFEST_DIR");
const VERSION: &str = env!("CARGO_PKG_VERSION");
/// Names that the crate or its type could not have.
const RESERVED: &str = "abstract alloc as async await become box break build const continue core crate deps do dyn else enum examples \
    extern false final fn for gen if impl in incremental let loop macro match mod move mut override priv pub ref return self static std \
    struct super test trait true try type typeof unsafe unsized use virtual where while yield \
    agent agent-kind annealer assignment context cover model param pyo3 registry rng schedule selection spanning step team tree usize vec";

#[derive(Args)]
pub(super) struct NewAgent {
    /// The agent's name, such as swap-search; also the folder to create
    name: PathBuf,
    /// The problem that it is for [default: the first, which is cover]
    #[arg(long, short, value_name = "P")]
    problem: Option<String>,
}

impl NewAgent {
    pub fn run(self, registry: &Registry) -> Result<()> {
        let problem = self.problem.as_deref().or(registry.problems.first().map(|problem| problem.name));
        let problem = registry.problem(problem.unwrap_or_default()).map_err(Error::new)?;
        let template = template_of(registry, problem)
            .ok_or_else(|| Error::new(format!("the problem {} has no agent template", problem.name)))?;
        let home = home_of(registry, problem).unwrap_or(template);
        let folder = &self.name;
        let name = &*self.name.file_name().unwrap_or_default().to_string_lossy();
        check_name(registry, name).map_err(|cause| Error::new(format!("`{name}` cannot name an agent: {cause}")))?;
        if std::fs::read_dir(folder).map_or(folder.exists(), |mut entries| entries.next().is_some()) {
            return Err(Error::in_file(folder.display(), "this already exists; choose another name"));
        }

        let type_name: String = name
            .split(['-', '_'])
            .filter(|word| !word.is_empty())
            .map(|word| word[..1].to_uppercase() + &word[1..])
            .collect();
        let rename = |text: &str| {
            let text = text.replace("my_family", &home.family.replace('-', "_")).replace("my-family", home.family);
            text.replace("my_agent", &name.replace('-', "_")).replace("my-agent", name).replace("MyAgent", &type_name)
        };
        let mut files = BTreeMap::from([
            (
                "Cargo.toml",
                rename(include_str!("new_agent/Cargo.toml.txt"))
                    .replace("DEPENDENCIES", &dependencies([template, home])),
            ),
            ("src/main.rs", rename(include_str!("new_agent/main.rs.txt"))),
            ("pyproject.toml", rename(include_str!("new_agent/pyproject.toml.txt")).replace("ATEAM_VERSION", VERSION)),
            ("python/my_agent/__init__.py", rename(include_str!("new_agent/init.py.txt"))),
            ("team.toml", team(registry, problem, name)?),
            (".gitignore", "/target\n".to_owned()),
        ]);
        // A template's own team is for its family's first problem.
        let is_wanted = |path: &str| {
            path != "team.toml"
                || registry
                    .problems
                    .iter()
                    .find(|other| other.model() == problem.model())
                    .is_some_and(|first| first.name == problem.name)
        };
        files.extend(template.files.iter().filter(|file| is_wanted(file.0)).map(|(path, text)| (*path, rename(text))));
        files
            .entry("src/lib.rs")
            .or_default()
            .push_str(&rename(concat!("\n", include_str!("new_agent/module.rs.txt"))));
        // The versions that ateam was built with are known to work, and are already downloaded.
        files.extend(
            std::fs::read_to_string(Path::new(OWN_FOLDER).join("Cargo.lock")).ok().map(|lock| ("Cargo.lock", lock)),
        );
        for (path, text) in files {
            let path = folder.join(rename(path));
            let written =
                std::fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| std::fs::write(&path, text));
            written.map_err(|error| unwritable(&path, &error))?;
        }
        print::aside(format_args!("wrote {0}; edit src/lib.rs, then: cd {0} && cargo test", folder.display()));
        Ok(())
    }
}

fn template_of<'a>(registry: &'a Registry, problem: &Problem) -> Option<&'a Template> {
    registry.templates.iter().rfind(|template| template.model.is_none_or(|model| model == problem.model()))
}

/// The template of a problem's own family, if it borrows another's model, as `max-cover` does that of `binary`.
fn home_of<'a>(registry: &'a Registry, problem: &Problem) -> Option<&'a Template> {
    if registry.problem(problem.base).ok()?.family == problem.family {
        return None;
    }
    template_of(registry, registry.problems.iter().find(|other| other.family == problem.family)?)
}

fn check_name(registry: &Registry, name: &str) -> Result<(), &'static str> {
    let allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-' || c == '_';
    if !name.starts_with(|c: char| c.is_ascii_lowercase()) || !name.chars().all(allowed) {
        Err("use small letters, digits and hyphens, starting with a letter")
    } else if name.starts_with("ateam") || RESERVED.split_whitespace().any(|word| word == name.replace('_', "-")) {
        Err("Rust or ateam already uses that word")
    } else if registry.agents.iter().any(|kind| kind.name == name) || registry.teams.iter().any(|team| team.0 == name) {
        Err("a built-in agent or team has that name")
    } else {
        Ok(())
    }
}

/// The problem's default team, with the new agent on its first memory of solutions.
fn team(registry: &Registry, problem: &Problem, name: &str) -> Result<String> {
    let default = Team::load(registry, problem.name)?;
    let memory = default.memories.iter().find(|memory| memory.holds == problem.solution.name);
    let memory = toml::Value::from(memory.map_or("", |memory| &memory.name));
    Ok(format!(
        "# The default team of {0}, with {name}.\nextends = \"{0}\"\n\n\
         [agent.{name}]\nkind = \"{name}\"\nreads = {{ {memory} = \"favor-best\" }}\nwrites = [{memory}]\n",
        problem.name
    ))
}

fn dependencies(templates: [&Template; 2]) -> String {
    let own = Path::new(OWN_FOLDER);
    let mut crates = vec![("ateam", own.to_owned(), ", default-features = false, features = [\"command\"]")];
    crates.extend(templates.map(|template| (template.family, template.family_folder.into(), "")));
    crates.dedup();
    crates.extend([
        ("ateam-cli", own.join("cli"), ", optional = true"),
        ("ateam-python", own.join("python"), ", package = \"ateam-python\", default-features = false, optional = true"),
    ]);
    // Sources that cargo downloaded are named by version; any others by their folder.
    let downloaded = own.ancestors().any(|folder| folder.ends_with("registry/src"));
    let at_hand = !downloaded && crates.iter().all(|(_, folder, _)| folder.is_dir());
    let line = |(name, folder, more): &(&str, PathBuf, &str)| match at_hand {
        true => format!("{name} = {{ path = {}{more} }}\n", toml::Value::from(&*folder.to_string_lossy())),
        false => format!("{name} = {{ version = \"{VERSION}\"{more} }}\n"),
    };
    crates.iter().map(line).collect::<String>() + "pyo3 = { version = \"0.30\", optional = true }\n"
}
