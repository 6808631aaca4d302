//! Puts an instance together from a graph file and its side files.

use ateam::input::{Input, Names, Source, excerpt};
use ateam::{Error, Problem, Result};
use ateam_graph::{Graph, GraphFile, SideFile};
use ateam_tables::Attribute;

use crate::ClusterInstance;
use crate::instance::Variant;

const CLUSTER: &[&str] = &["cluster", "group", "region", "set"];

pub(crate) fn problem(variant: Variant) -> Problem {
    let mut problem = ateam_graph::with_options(Problem::new(variant.name(), move |input| read(input, variant)))
        .option("grid", "MU", "Cluster by a grid, with about MU vertices to a cell")
        .option("clusters", "FILE", "A table `vertex,cluster`");
    if matches!(variant, Variant::Prizes | Variant::Quotas) {
        problem = problem.option("prizes", "FILE", "A table `vertex,prize`");
    }
    if variant == Variant::Quotas {
        problem = problem.option("quotas", "FILE", "A table `cluster,quota`");
    }
    problem
}

fn read(input: &Input, variant: Variant) -> Result<(ClusterInstance, &'static str)> {
    let side = |option: &str, needed: bool| needed.then(|| input.side_file(option)).transpose();
    let quotas = side("quotas", variant == Variant::Quotas)?;
    let mut file = ateam_graph::read(input)?;
    if let Some(vertex) = file.vertices.values(Attribute::Status).iter().position(Option::is_some) {
        let cause = format!(
            "{} is required, which is not modelled; give it a cluster of its own",
            file.graph.label(vertex as u32)
        );
        return Err(input.source().error(cause));
    }
    let has_prizes = matches!(variant, Variant::Prizes | Variant::Quotas);
    let own_prizes = file.vertices.take(Attribute::Prize).filter(|_| has_prizes && input.option("prizes").is_none());
    let prizes = side("prizes", has_prizes && own_prizes.is_none())?;
    let (cluster_of, names) = clusters(input, &file)?;
    let graph = &file.graph;
    let rule = "zero or more";

    let prizes = prizes.map(|source| {
        let table = SideFile::read(input, &source, SideFile::VERTEX, &["prize", "profit", "reward", "value"])?;
        Ok(spread(
            table.vertices(graph)?,
            table.numbers(rule, |prize| prize >= 0.0 || variant == Variant::Prizes)?,
            graph.order(),
        ))
    });
    let quotas = quotas.map(|source| {
        let table = SideFile::read(input, &source, CLUSTER, &["quota", "minimum", "demand"])?;
        Ok(spread(table.keys("cluster", &names)?, table.numbers(rule, |quota| quota >= 0.0)?, names.list().len()))
    });
    let prizes = prizes.transpose()?.or(own_prizes.map(|own| own.into_iter().map(Option::unwrap_or_default).collect()));
    let quotas = quotas.transpose()?;
    let instance = ClusterInstance::new(file.graph, variant, cluster_of, prizes, quotas)?;
    Ok((ClusterInstance { cluster_names: names.into_list(), ..instance }, file.format))
}

/// What is not listed is zero.
fn spread(keys: Vec<u32>, values: Vec<f64>, count: usize) -> Vec<f64> {
    let mut all = vec![0.0; count];
    for (key, value) in keys.into_iter().zip(values) {
        all[key as usize] = value;
    }
    all
}

fn clusters(input: &Input, file: &GraphFile) -> Result<(Vec<u32>, Names)> {
    let graph = &file.graph;
    let source = input.source();
    let mut names = Names::typed_in(source);
    let mut cluster_of = vec![None; graph.order()];
    match (input.option("grid"), input.option("clusters")) {
        (Some(_), Some(_)) => Err(Error::new("give either --grid or --clusters, not both")),
        (Some(text), None) => {
            let mean = text.parse().ok().filter(|mean: &f64| *mean >= 1.0 && mean.is_finite());
            let mean =
                mean.ok_or_else(|| Error::new(format!("--grid must be a number from 1 up, not `{}`", excerpt(text))))?;
            let points = graph
                .points()
                .ok_or_else(|| source.error("--grid needs coordinates, and this file has none; use --clusters"))?;
            let cells = crate::grid::cells(points, mean).map_err(|cause| source.error(cause))?;
            Ok((cells.iter().map(|cell| names.add(&(cell + 1).to_string())).collect(), names))
        }
        (None, Some(_)) => {
            let source = input.side_file("clusters")?;
            let table = SideFile::read(input, &source, SideFile::VERTEX, CLUSTER)?;
            for (vertex, name) in table.vertices(graph)?.into_iter().zip(table.texts()?) {
                cluster_of[vertex as usize] = Some(names.add(name));
            }
            names.ask_of_lookalikes(&source, "clusters");
            Ok((all_clustered(&source, graph, cluster_of)?, names))
        }
        (None, None) if file.clusters.is_empty() => {
            Err(source.error("this file has no clusters; give --grid or --clusters"))
        }
        (None, None) => {
            for (number, members) in &file.clusters {
                if members.is_empty() || names.find(&number.to_string()).is_some() {
                    return Err(source.error(format!("set {number} is empty, or is listed twice")));
                }
                let cluster = names.add(&number.to_string());
                for &(vertex, line) in members {
                    if let Some(other) = cluster_of[vertex as usize].replace(cluster).filter(|&other| other != cluster)
                    {
                        return Err(source.error_on_line(
                            line,
                            format!(
                                "{} is in two clusters, {} and {number}",
                                graph.label(vertex),
                                names.list()[other as usize]
                            ),
                        ));
                    }
                }
            }
            Ok((all_clustered(source, graph, cluster_of)?, names))
        }
    }
}

fn all_clustered(source: &Source, graph: &Graph, cluster_of: Vec<Option<u32>>) -> Result<Vec<u32>> {
    (0..)
        .zip(cluster_of)
        .map(|(vertex, cluster)| {
            cluster.ok_or_else(|| source.error(format!("{} is in no cluster", graph.label(vertex))))
        })
        .collect()
}
