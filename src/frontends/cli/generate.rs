//! `ateam generate`.

use std::path::PathBuf;

use clap::{Arg, Args, FromArgMatches};
use rand::SeedableRng;

use super::{Invocation, print};
use crate::files::output::file;
use crate::{Error, Params, Registry, Result, Rng};

#[derive(Args)]
struct Generate {
    /// The seed of the instance
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Where to write it; side files go beside it [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn with_classes(command: clap::Command, registry: &Registry) -> clap::Command {
    let classes = registry.generators.iter().map(|class| {
        let options = class.params.iter().map(|param| {
            Arg::new(param.name).long(param.name).default_value(param.default_text()).help(format!(
                "{} ({})",
                param.help,
                param.domain()
            ))
        });
        Generate::augment_args(clap::Command::new(class.name)).about(class.summary).args(options)
    });
    command.subcommand_required(true).arg_required_else_help(true).subcommand_value_name("CLASS").subcommands(classes)
}

pub(super) fn run(invocation: &Invocation) -> Result<()> {
    let chosen = invocation.matches.subcommand().and_then(|(name, matches)| {
        Some((invocation.registry.generators.iter().find(|class| class.name == name)?, matches))
    });
    let (class, matches) = chosen.ok_or_else(|| Error::new("name a class of instances"))?;
    let Generate { seed, output } = Generate::from_arg_matches(matches).map_err(Error::new)?;
    let mut params = Params::default();
    for param in &class.params {
        let text = matches.get_one::<String>(param.name).map_or("", String::as_str);
        params.set(param.name, param.parse(text).map_err(Error::new)?);
    }

    let (instance, side_files) = (class.generate)(&params, &mut Rng::seed_from_u64(seed)).map_err(Error::new)?;
    let output = output.filter(|path| path != "-");
    let mut paths = Vec::new();
    for (option, text) in &side_files {
        let output = output
            .as_ref()
            .ok_or_else(|| Error::new(format!("{} writes several files, so it needs --output", class.name)))?;
        let path = output.with_extension(format!("{option}.csv"));
        // Nobody has named this file, so nobody has agreed to lose it.
        if path.exists() && !std::fs::read(&path).is_ok_and(|held| held == text.as_bytes()) {
            let cause = "a side file would replace this one; delete it, or choose another --output";
            return Err(Error::in_file(path.display(), cause));
        }
        paths.push(path);
    }
    invocation.declare([], output.iter().chain(&paths))?;
    for (path, (option, text)) in paths.iter().zip(side_files) {
        file::replace(path, text.as_bytes())?;
        print::aside(format_args!("solve it with --{option} {}", path.display()));
    }
    print::result_to(output.as_deref(), &instance)
}
