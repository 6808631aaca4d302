//! Pins what each released presolve makes of some instances.
//!
//! A checkpoint's duals are in the model's numbering, and presolve calls a search that may be tuned.
//! If a digest changes, old checkpoints lose their bounds: raise the checkpoint version instead.

use std::sync::Arc;

use ateam::Instance;
use ateam::input::{Input, Source};
use ateam_arborescence::TreeModel;
use ateam_binary::Program;
use ateam_binary::read::Format;
use ateam_cluster_tree::ClusterInstance;
use ateam_cover::{CoverInstance, Kind};
use ateam_degree_tree::{DegreeInstance, Graph};
use ateam_mixed::MixedInstance;
use ateam_steiner::SteinerInstance;

/// Knuth's generator, spelled out so that no dependency can change the instances.
struct Draws(u64);

impl Draws {
    fn below(&mut self, count: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as u32 % count
    }
}

/// FNV-1a of a text.
fn digest(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Independent blocks of many sizes, so that presolve's search solves some and gives up on others.
fn blocks(kind: Kind, seed: u64) -> CoverInstance {
    let mut draws = Draws(seed);
    let dearest = [1, 9][seed as usize % 2];
    let mut sets = Vec::new();
    let mut first_row = 0;
    for _ in 0..8 {
        let rows = 6 + draws.below(40);
        for row in 0..rows {
            let others = (0..2 + draws.below(3)).map(|_| draws.below(rows)).collect::<Vec<_>>();
            let members = others.into_iter().chain([row]).map(|row| first_row + row).collect();
            sets.push((f64::from(1 + draws.below(dearest)), members));
            if kind == Kind::Partition {
                sets.push((f64::from(dearest), vec![first_row + row]));
            }
        }
        first_row += rows;
    }
    CoverInstance::new(kind, first_row as usize, sets).unwrap()
}

/// A vertex cover or an independent set, for the rules on the conflict graph.
fn graph(kind: Kind, seed: u64) -> CoverInstance {
    let mut draws = Draws(seed);
    let edges = 250 + 40 * seed as u32;
    let mut sets: Vec<_> = (0..150).map(|_| (f64::from(1 + draws.below(1 + seed as u32 % 3)), Vec::new())).collect();
    for edge in 0..edges {
        for _ in 0..2 {
            sets[draws.below(150) as usize].1.push(edge);
        }
    }
    CoverInstance::new(kind, edges as usize, sets).unwrap()
}

fn covering_digest(checkpoint_version: u32) -> u64 {
    let mut text = String::new();
    for seed in 0..12 {
        let in_blocks = [Kind::Cover, Kind::Partition, Kind::Packing].map(|kind| blocks(kind, seed));
        for instance in in_blocks.into_iter().chain([Kind::Cover, Kind::Packing].map(|kind| graph(kind, seed))) {
            let model = Arc::new(instance).presolve_as_of(checkpoint_version).unwrap();
            for column in 0..model.column_count() as u32 {
                text += &format!("{} {:?}\n", model.cost(column), model.rows_of(column));
            }
        }
    }
    assert!(text.len() > 10_000, "presolve left too little to pin");
    digest(&text)
}

fn binary_digest(checkpoint_version: u32) -> u64 {
    let mut text = String::new();
    for seed in 0..40 {
        let mut draws = Draws(seed);
        let mut program = Program::new((0..30).map(|_| f64::from(draws.below(19)) - 6.0).collect(), 0.0);
        for _ in 0..14 {
            let first = draws.below(25);
            let entries: Vec<(u32, f64)> = (first..first + 5).map(|at| (at, f64::from(draws.below(9)) - 3.0)).collect();
            // Every other variable at 1 is a solution.
            let planted: f64 = entries.iter().filter(|entry| entry.0 % 2 == 0).map(|entry| entry.1).sum();
            let sides = draws.below(5);
            program.add_row(entries, (sides < 3).then_some(planted), (sides > 1).then_some(planted));
        }
        let model = if checkpoint_version < 3 { program.presolve() } else { program.presolve_fully() }.unwrap();
        text += &format!("{:?} {:?} {}\n", model.costs(), model.demands(), model.equalities());
        for row in 0..model.demands().len() as u32 {
            text += &format!("{:?}\n", model.row(row).collect::<Vec<_>>());
        }
    }
    assert!(text.len() > 1500, "presolve left too little to pin");
    digest(&text)
}

/// The duals of trees are in the numbering of the model's program.
fn tree_digest() -> u64 {
    fn program<I: Instance<Model: TreeModel>>(instance: I) -> String {
        format!("{:?}", Arc::new(instance).presolve().unwrap().program())
    }
    let mut draws = Draws(1);
    let mut graph = || Graph::from_points((0..40).map(|_| [0; 2].map(|_| draws.below(1000).into())).collect()).unwrap();
    let clusters = || (0..40).map(|vertex| vertex % 8).collect::<Vec<u32>>();
    let prizes = || (0..40).map(|vertex| f64::from(1 + vertex % 7)).collect::<Vec<f64>>();
    let programs = [
        program(DegreeInstance::with_min_degree(graph(), 4)),
        program(DegreeInstance::with_centrals(graph(), (0..9).map(|vertex| (vertex, 3))).unwrap()),
        program(ClusterInstance::exactly_one(graph(), clusters()).unwrap()),
        program(ClusterInstance::at_least_one(graph(), clusters()).unwrap()),
        program(ClusterInstance::with_prizes(graph(), clusters(), prizes()).unwrap()),
        program(ClusterInstance::with_quotas(graph(), clusters(), prizes(), vec![8.0; 8]).unwrap()),
    ];
    digest(&programs.concat())
}

/// Open nodes are in the numbering of the reduced network, and duals in that of its program.
fn steiner_digest() -> u64 {
    let mut text = String::new();
    for seed in 0..6 {
        let mut draws = Draws(seed);
        // Terminals that each hang on three of 40 hubs, of which some are joined.
        let mut edges: Vec<_> = (1..=40).map(|hub| (0, hub, f64::from(100 + draws.below(10)))).collect();
        for vertex in (1..160).flat_map(|vertex| [vertex; 3]) {
            edges.push((vertex, 1 + draws.below(40), f64::from(150 + draws.below(20))));
        }
        let graph = Graph::from_edges(160, edges).unwrap();
        let prizes = (0..160).map(|vertex| if vertex > 40 { f64::from(180 + draws.below(40)) } else { 0.0 }).collect();
        let instance = match seed % 3 {
            0 => SteinerInstance::new(graph, 41..160, None),
            1 => SteinerInstance::new(graph, [], Some(prizes)),
            _ => SteinerInstance::new(graph, [0], Some(prizes)).and_then(|instance| instance.with_budget(9000.0)),
        };
        let model = Arc::new(instance.unwrap()).presolve().unwrap();
        assert!(model.network().order() > 20, "presolve left too little to pin");
        text += &format!("{:?} {:?} {:?}", model.network().prizes(), model.network().wires(), model.program());
    }
    digest(&text)
}

/// Rows of one to four variables around a solution, so that each kind of reduction has something to do.
fn mixed_digest() -> u64 {
    let mut text = String::new();
    for seed in 0..40 {
        let mut draws = Draws(seed);
        let costs: String = (0..30).map(|at| format!(" {:+} x{at}", f64::from(draws.below(19)) - 6.0)).collect();
        let mut file = format!("Minimize\n{costs}\nSubject To\n");
        for _ in 0..25 {
            let (first, length) = (draws.below(27), 1 + draws.below(4));
            let entries = Vec::from_iter((first..first + length).map(|at| (at, f64::from(draws.below(9)) - 3.5)));
            let planted: f64 = entries.iter().filter(|entry| entry.0 % 2 == 0).map(|entry| entry.1).sum();
            file.extend(entries.iter().map(|(at, value)| format!(" {value:+} x{at}")));
            let (relation, slack) = [("=", 0.0), ("<=", 2.0), (">=", -1.0), ("<=", 0.5)][draws.below(4) as usize];
            file += &format!(" {relation} {}\n", planted + slack);
        }
        let bounds: String = (0..30).map(|at| format!(" x{at} <= {}\n", [1, 1, 8][draws.below(3) as usize])).collect();
        let whole: String = (0..30).filter(|_| draws.below(3) > 0).map(|at| format!(" x{at}")).collect();
        let input =
            Input::new(Source::from_text("model.lp", format!("{file}Bounds\n{bounds}Generals\n{whole}\nEnd\n")));
        let instance = MixedInstance::new(Format::Lp.read(&input).unwrap(), &input).unwrap();
        let model = Arc::new(instance).presolve().unwrap();
        text += &format!("{:?} {:?}\n", model.program().limits, Vec::from_iter(model.program().rows.lines()));
    }
    assert!(text.len() > 1500, "presolve left too little to pin");
    digest(&text)
}

#[test]
fn mixed_programs_keep_their_models() {
    assert_eq!(mixed_digest(), 0xe16c_08c2_39b4_bd4c);
}

#[test]
fn steiner_trees_keep_their_models() {
    assert_eq!(steiner_digest(), 0x93ee_9235_f01f_d785);
}

#[test]
fn each_checkpoint_version_keeps_its_models() {
    assert_eq!(
        [covering_digest(1), covering_digest(2), binary_digest(2), binary_digest(3), tree_digest()],
        [
            0x372a_fa93_d261_02fe,
            0x2ada_61dc_2da9_1077,
            0xcbd5_a14e_931a_d325,
            0xf86c_abdf_4eb6_d1be,
            0x7523_b792_d411_c4f2
        ]
    );
}
