//! `ateam new-agent`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::print;
use crate::files::output::file::unwritable;
use crate::{Error, Registry, Result, Template};

const OWN_FOLDER: &str = env!("CARGO_MANIFEST_DIR");
/// Names that the crate or its type could not have.
const RESERVED: &str = "abstract alloc as async await become box break build const continue core crate deps do dyn else enum examples \
    extern false final fn for gen if impl in incremental let loop macro match mod move mut override priv pub ref return self static std \
    struct super test trait true try type typeof unsafe unsized use virtual where while yield \
    agent agent-kind context cover model param registry rng selection step team usize vec";

#[derive(Args)]
pub(super) struct NewAgent {
    /// The agent's name, such as swap-search; also the folder to create
    name: PathBuf,
}

impl NewAgent {
    pub fn run(self, registry: &Registry) -> Result<()> {
        let template =
            registry.template.as_ref().ok_or_else(|| Error::new("no registered problem has an agent template"))?;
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
            text.replace("my_agent", &name.replace('-', "_")).replace("my-agent", name).replace("MyAgent", &type_name)
        };
        let mut files: Vec<_> = template.files.iter().map(|(path, text)| (*path, rename(text))).collect();
        files.extend([("Cargo.toml", manifest(name, template)), (".gitignore", "/target\n".to_owned())]);
        // The versions that ateam was built with are known to work, and are already downloaded.
        files.extend(
            std::fs::read_to_string(Path::new(OWN_FOLDER).join("Cargo.lock")).ok().map(|lock| ("Cargo.lock", lock)),
        );
        for (path, text) in files {
            let path = folder.join(path);
            let written =
                std::fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| std::fs::write(&path, text));
            written.map_err(|error| unwritable(&path, &error))?;
        }
        print::aside(format_args!("wrote {0}; edit src/lib.rs, then: cd {0} && cargo test", folder.display()));
        Ok(())
    }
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

fn manifest(name: &str, template: &Template) -> String {
    // Sources that cargo downloaded are named by version; any others by their folder.
    let downloaded = Path::new(OWN_FOLDER).ancestors().any(|folder| folder.ends_with("registry/src"));
    let at_hand = !downloaded && [OWN_FOLDER, template.family_folder].iter().all(|folder| Path::new(folder).is_dir());
    let source = |folder: &str| match at_hand {
        true => format!("{{ path = {} }}", toml::Value::from(folder)),
        false => format!("\"{}\"", env!("CARGO_PKG_VERSION")),
    };
    format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [dependencies]\nateam = {}\n{} = {}\n\n[profile.dev]\nopt-level = 1\n\n[workspace]\n",
        source(OWN_FOLDER),
        template.family,
        source(template.family_folder),
    )
}
