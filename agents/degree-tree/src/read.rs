//! The three problems, each with its options: a graph file, and what is said of its degrees.

use ateam::input::{Input, excerpt};
use ateam::{Error, Problem, ProblemOption, Result};
use ateam_graph::{SideFile, with_options};

use crate::{CappedInstance, DegreeInstance};

pub(crate) fn problems() -> [Problem; 3] {
    let least = ProblemOption::value("min-degree", "D", "The least degree of every vertex that is not a leaf")
        .swept("least degree");
    let greatest =
        ProblemOption::value("max-degree", "D", "The greatest degree of every vertex that --degrees does not list")
            .swept("greatest degree");
    [
        with_options(Problem::new("md-mst", free)).options(&[&[least]]),
        with_options(Problem::new("mdf-mst", fixed)).option("centrals", "FILE", "A table `vertex,min_degree`"),
        with_options(Problem::new("dc-mst", capped)).options(&[&[greatest]]).option(
            "degrees",
            "FILE",
            "A table `vertex,max_degree`",
        ),
    ]
}

fn free(input: &Input) -> Result<(DegreeInstance, &'static str)> {
    let text = input.required("min-degree")?;
    let degree = text
        .parse()
        .map_err(|_| Error::new(format!("--min-degree must be a whole number from 0 up, not `{}`", excerpt(text))))?;
    let file = ateam_graph::read(input)?;
    Ok((DegreeInstance::with_min_degree(file.graph, degree), file.format))
}

fn fixed(input: &Input) -> Result<(DegreeInstance, &'static str)> {
    let source = input.side_file("centrals")?;
    let file = ateam_graph::read(input)?;
    let centrals = SideFile::read(input, &source, SideFile::VERTEX, &["min_degree", "minimum degree", "degree"])?;
    let vertices = centrals.vertices(&file.graph)?;
    let degrees = centrals.numbers("a whole number from 0 up", |degree| degree >= 0.0 && degree.fract() == 0.0)?;
    Ok((
        DegreeInstance::with_centrals(
            file.graph,
            vertices.into_iter().zip(degrees.into_iter().map(|degree| degree as u32)),
        )?,
        file.format,
    ))
}

/// `--degrees` overrides `--max-degree`, which overrides the limits in the graph's file.
fn capped(input: &Input) -> Result<(CappedInstance, &'static str)> {
    let parse = |text: &str| {
        text.parse().map_err(|_| Error::new(format!("--max-degree must be a whole number, not `{}`", excerpt(text))))
    };
    let usual: Option<u32> = input.option("max-degree").map(parse).transpose()?;
    let file = ateam_graph::read(input)?;
    let order = file.graph.order();
    let has_table = input.option("degrees").is_some();
    let limits = usual.map(|limit| vec![limit; order]).or(file.degree_limits);
    let limits = limits.or_else(|| has_table.then(|| vec![u32::MAX; order]));
    let mut limits = limits.ok_or_else(|| Error::new("dc-mst needs --max-degree or --degrees"))?;
    if has_table {
        let source = input.side_file("degrees")?;
        let table =
            SideFile::read(input, &source, SideFile::VERTEX, &["max_degree", "maximum degree", "degree", "ports"])?;
        let degrees = table.numbers("a whole number from 0 up", |degree| degree >= 0.0 && degree.fract() == 0.0)?;
        for (vertex, degree) in table.vertices(&file.graph)?.into_iter().zip(degrees) {
            limits[vertex as usize] = degree as u32;
        }
    }
    Ok((CappedInstance::new(file.graph, limits)?, file.format))
}
