//! Random complete graphs with random clusters, prizes and quotas, as in the P-GMST literature.

use std::fmt::Write;

use ateam::{Generated, Generator, Param, Params, Registry};
use rand::Rng;

const VERTICES: Param<usize> = Param::whole("vertices", 100, 1..=5000, "vertices");
const CLUSTERS: Param<usize> = Param::whole("clusters", 10, 1..=5000, "clusters");
const COST: Param<usize> = Param::whole("max-cost", 1000, 1..=1_000_000_000, "edge costs run from 1 to this");
const PRIZE: Param<usize> = Param::whole("max-prize", 100, 1..=1_000_000_000, "prizes run from 1 to this");
const QUOTA: Param<f64> =
    Param::real("max-quota", 0.5, 0.0..=1.0, "a quota is at most this share of its cluster's prizes");

pub(crate) fn register(registry: &mut Registry) {
    for (name, side_files) in [("gmst", 0), ("l-gmst", 0), ("pc-gmst", 1), ("p-gmst", 2)] {
        let generate = move |params: &Params, rng: &mut ateam::Rng| instance(params, rng, side_files);
        let generator = Generator::new(name, "A complete graph with random costs and clusters", generate)
            .param(&VERTICES)
            .param(&CLUSTERS)
            .param(&COST);
        let generator = if side_files >= 1 { generator.param(&PRIZE) } else { generator };
        registry.add_generator(if side_files >= 2 { generator.param(&QUOTA) } else { generator });
    }
}

fn instance(params: &Params, rng: &mut ateam::Rng, side_files: usize) -> Result<Generated, String> {
    let order = params.get(&VERTICES);
    let count = params.get(&CLUSTERS);
    if count > order {
        return Err("there cannot be more clusters than vertices".to_owned());
    }
    let mut clusters: Vec<Vec<usize>> = (1..=count).map(|vertex| vec![vertex]).collect();
    for vertex in count + 1..=order {
        clusters[rng.random_range(0..count)].push(vertex);
    }

    let mut graph = format!(
        "TYPE: GTSP\nDIMENSION: {order}\nGTSP_SETS: {count}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n"
    );
    for row in 1..order {
        for _ in row..order {
            let _ = write!(graph, " {}", rng.random_range(1..=params.get(&COST)));
        }
        graph.push('\n');
    }
    graph += "GTSP_SET_SECTION\n";
    let mut prizes = "vertex,prize\n".to_owned();
    let mut quotas = "cluster,quota\n".to_owned();
    for (number, members) in (1..).zip(&clusters) {
        let _ = writeln!(graph, "{number} {} -1", members.iter().map(usize::to_string).collect::<Vec<_>>().join(" "));
        let mut total = 0;
        for vertex in members {
            let prize = rng.random_range(1..=params.get(&PRIZE));
            total += prize;
            let _ = writeln!(prizes, "{vertex},{prize}");
        }
        let _ = writeln!(quotas, "{number},{}", (rng.random::<f64>() * params.get(&QUOTA) * total as f64).ceil());
    }
    Ok((graph + "EOF\n", [("prizes", prizes), ("quotas", quotas)].into_iter().take(side_files).collect()))
}
