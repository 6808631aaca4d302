//! The problem that a WCNF file poses.

use ateam::Result;
use ateam::input::Input;
use ateam_linear::wcnf;

use super::Stated;
use crate::instances::MaxSatInstance;
use crate::question::{Options, Posed};

/// Options that would treat a clause's helper as one of the user's sets.
const FOR_SETS: [&str; 9] =
    ["sets", "elements", "times", "coverage", "repeat", "per-group", "groups", "min-spacing", "conflicts"];

pub(super) fn read(input: &Input, options: Options, only_plain: bool) -> Result<Posed> {
    let source = input.source();
    let (clauses, model) = wcnf::read(source)?;
    let names = model.column_names.list().to_vec();
    let options = Options { keeps_sense: true, ..options };
    if options.problem.is_some_and(|problem| problem.starts_with("integer")) {
        return Err(source.error("the variables of clauses are 0 or 1; leave --problem out"));
    }
    // A table of the sets gives them costs, and so states another objective than the clauses do.
    let has_own_objective = input.option("sets").or(input.option("elements")).is_none();
    if let Some(option) = FOR_SETS.into_iter().find(|option| model.helpers > 0 && input.option(option).is_some()) {
        return Err(source.error(format!("--{option} is for sets and elements, and these are weighted clauses")));
    }
    Ok(match Stated(model).pose(input, &options, only_plain)? {
        Posed::Plain(rows) if has_own_objective && !only_plain => {
            Posed::MaxSatCover(MaxSatInstance::new(names, clauses, rows))
        }
        Posed::Linear(rows) => Posed::MaxSat(MaxSatInstance::new(names, clauses, rows)),
        other => other,
    })
}
