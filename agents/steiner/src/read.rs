//! Puts an instance together from a graph file and its side files.

mod tables;

use ateam::input::Input;
use ateam::{Error, Problem, ProblemOption, Result};
use ateam_graph::{DEGREES, GraphFile, Labels, OPTIONS as GRAPH_OPTIONS};
use ateam_tables::Attribute;
use ateam_tables::options::{BUDGET, COLUMNS, COORDINATES};

use crate::SteinerInstance;

const OPTIONS: &[ProblemOption] = &[
    ProblemOption::value("terminals", "FILE", "The vertices that a Steiner tree must have, by name or by coordinates"),
    ProblemOption::value("root", "V", "One more vertex that it must have"),
    ProblemOption::value("prizes", "FILE", "A table `vertex,prize`"),
    ProblemOption::value("existing", "FILE", "A table `from,to` of the edges that exist already, and cost nothing"),
];
const GROUPS: &[&[ProblemOption]] = &[OPTIONS, BUDGET, DEGREES];

pub(crate) fn problem() -> Problem {
    let is_implied = |input: &Input| {
        input.option("problem").is_none()
            && (input.option("terminals").is_some() || ateam_graph::is_stp(input.source()))
    };
    ateam_graph::with_options(Problem::new("steiner", read)).options(GROUPS).implied_by(is_implied)
}

fn read(input: &Input) -> Result<(SteinerInstance, &'static str)> {
    input.check_options("steiner", &[GROUPS, &[GRAPH_OPTIONS, COLUMNS, COORDINATES]].concat())?;
    let budget = input.number("budget", "a number from 0 up", |budget| budget >= 0.0)?;
    let mut file = ateam_graph::read_steiner(input)?;
    let mut labels = Labels::new();
    let (required, prizes) = (required(input, &mut file, &mut labels)?, prizes(input, &mut file, &mut labels)?);
    if required.is_empty() && prizes.is_none() {
        let cause =
            "nothing is to be connected; give --terminals or --prizes, or a column `required` or `prize` in --vertices";
        return Err(input.advise(
            input.source().error(cause),
            "every vertex is",
            vec![("problem".into(), "mst".into())],
        ));
    }
    let max_degrees = file.max_degrees(input)?;
    let mut existing = file.existing;
    if input.option("existing").is_some() {
        existing.extend(tables::existing(&input.side_file("existing")?, &file.vertices)?);
    }
    existing.retain(|&[from, to]| from != to);

    let in_file = |error: Error| input.source().error(error);
    let mut instance = SteinerInstance::new(file.graph, required, prizes).map_err(in_file)?;
    if !existing.is_empty() {
        instance = instance.with_existing(existing)?;
    }
    if let Some(limits) = max_degrees {
        instance = instance.with_max_degrees(limits)?;
    }
    if let Some(budget) = budget {
        instance = instance.with_budget(budget)?;
    }
    instance.labels = labels;
    Ok((instance, file.format))
}

/// `--terminals` and `--root` add to those of the file.
fn required(input: &Input, file: &mut GraphFile, labels: &mut Labels) -> Result<Vec<u32>> {
    let statuses = file.vertices.values(Attribute::Status);
    let mut required: Vec<u32> = (0..).zip(statuses).filter(|own| own.1.is_some()).map(|own| own.0).collect();
    if input.option("terminals").is_some() {
        required.extend(tables::terminals(input, &mut file.vertices, labels)?);
    }
    if let Some(name) = input.option("root") {
        let root = file.vertices.find(name.trim());
        required.push(root.ok_or_else(|| Error::new(format!("--root: {}", file.vertices.no_such(name))))?);
    }
    Ok(required)
}

/// `--prizes` replaces those of the file.
fn prizes(input: &Input, file: &mut GraphFile, labels: &mut Labels) -> Result<Option<Vec<f64>>> {
    let own = file.vertices.take(Attribute::Prize);
    if input.option("prizes").is_none() {
        return Ok(own.map(|own| own.into_iter().map(Option::unwrap_or_default).collect()));
    } else if own.is_some() {
        input.source().note("--prizes replaces the prizes that the vertices had");
    }
    tables::prizes(input, &mut file.vertices, labels).map(Some)
}
