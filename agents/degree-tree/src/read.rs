//! The problems, each with its options: a graph file, and what is said of its degrees.

use ateam::input::{Input, excerpt};
use ateam::{Error, Problem, ProblemOption, Result};
use ateam_graph::{DEGREES, SideFile, with_options};

use crate::{CappedInstance, DegreeInstance};

pub(crate) fn problems() -> [Problem; 4] {
    let least = ProblemOption::value("min-degree", "D", "The least degree of every vertex that is not a leaf")
        .swept("least degree");
    [
        with_options(Problem::new("md-mst", free)).options(&[&[least]]),
        with_options(Problem::new("mdf-mst", fixed)).option("centrals", "FILE", "A table `vertex,min_degree`"),
        with_options(Problem::new("dc-mst", capped)).options(&[DEGREES]),
        with_options(Problem::new("mst", plain)).like("dc-mst"),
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

fn capped(input: &Input) -> Result<(CappedInstance, &'static str)> {
    let file = ateam_graph::read(input)?;
    let limits = file.max_degrees(input)?.ok_or_else(|| Error::new("dc-mst needs --max-degree or --degrees"))?;
    Ok((CappedInstance::new(file.graph, limits)?, file.format))
}

fn plain(input: &Input) -> Result<(CappedInstance, &'static str)> {
    let file = ateam_graph::read(input)?;
    Ok((CappedInstance::unlimited(file.graph), file.format))
}
