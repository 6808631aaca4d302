//! A biased random-key genetic algorithm (Gonçalves and Resende), with the settings published for GMST.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_graph::Tree;
use rand::Rng;

use crate::ClusterModel;
use crate::kernels::descent::Descent;
use crate::kernels::spanning::Spanning;
use crate::kernels::tree_dp::best_vertices;

const POPULATIONS: Param<usize> = Param::whole("populations", 4, 1..=1000, "populations that evolve apart");
const SIZE: Param<usize> = Param::whole("size", 10, 4..=100_000, "chromosomes in each");
const ELITE: Param<f64> = Param::real("elite", 0.15, 0.0..=0.5, "the share that passes to the next generation");
const MUTANTS: Param<f64> = Param::real("mutants", 0.2, 0.0..=0.5, "the share that is drawn afresh");
const BIAS: Param<f64> = Param::real("bias", 0.7, 0.0..=1.0, "the chance that a key comes from the better parent");
/// The allocations of one chromosome, which are most of its cost on a small instance.
const WORK_PER_BIRTH: usize = 5000;
// The rest are the paper's calibration too.
/// Only a chromosome within this share of its population's best gets local search.
const WORTH_A_SEARCH: f64 = 0.25;
/// Every so many generations, each population's best go to all the others.
const MIGRATION_INTERVAL: usize = 10;
const MIGRANTS: usize = 2;
/// An evolution ends after this many generations, or this many with no gain; then another begins.
const MOST_GENERATIONS: usize = 100;
const MOST_STALE: usize = 30;
/// From this generation on, a vertex with this share of its cluster's choices is barred, in clusters of this size.
const BANS_FROM: usize = 40;
const BANNED_SHARE: f64 = 0.35;
const LEAST_CLUSTER_FOR_BANS: usize = 4;

pub(super) fn kind() -> AgentKind {
    let build = |model: &ClusterModel, params: &Params| {
        let size = params.get(&SIZE);
        let count = |share: f64| (share * size as f64).round() as usize;
        Brkga {
            size,
            elite: count(params.get(&ELITE)).max(1),
            mutants: count(params.get(&MUTANTS)),
            bias: params.get(&BIAS),
            evolution: Evolution::new(model, params.get(&POPULATIONS)),
            descent: None,
        }
    };
    let kind = AgentKind::define("brkga", "Evolves populations of random keys, one key for each cluster", build);
    let kind = kind.only_for(&["gmst", "pc-gmst"]).writes::<Tree>();
    kind.param(&POPULATIONS).param(&SIZE).param(&ELITE).param(&MUTANTS).param(&BIAS).into()
}

/// Reads nothing, as its populations are its own. Writes each tree that leads its population.
struct Brkga {
    size: usize,
    elite: usize,
    mutants: usize,
    bias: f64,
    evolution: Evolution,
    /// The local search of the newest chromosome.
    descent: Option<Descent>,
}

#[derive(Clone)]
struct Chromosome {
    /// For each cluster, a number below 1 that picks its vertex.
    keys: Vec<f64>,
    cost: f64,
}

struct Evolution {
    /// Each best first.
    populations: Vec<Vec<Chromosome>>,
    /// The population whose next generation is being made, and that so far.
    turn: usize,
    offspring: Vec<Chromosome>,
    generation: usize,
    improved_at: usize,
    best: f64,
    /// How often each vertex has been chosen, in how many chromosomes.
    choices: Vec<usize>,
    births: usize,
}

fn vertex_of(members: &[u32], key: f64) -> u32 {
    members[((key * members.len() as f64) as usize).min(members.len() - 1)]
}

/// The keys that decode to a tree's vertices, so that what local search found is inherited.
fn keys_of(model: &ClusterModel, tree: &Spanning) -> Vec<f64> {
    let mut keys = vec![0.0; model.clusters().len()];
    for vertex in tree.vertices() {
        let members = &model.clusters()[model.cluster_of(vertex)];
        let place = members.iter().position(|&member| member == vertex).unwrap_or(0);
        keys[model.cluster_of(vertex)] = (place as f64 + 0.5) / members.len() as f64;
    }
    keys
}

impl Evolution {
    fn new(model: &ClusterModel, populations: usize) -> Self {
        Self {
            populations: vec![Vec::new(); populations],
            turn: 0,
            offspring: Vec::new(),
            generation: 0,
            improved_at: 0,
            best: f64::INFINITY,
            choices: vec![0; model.graph().order()],
            births: 0,
        }
    }

    fn leading_cost(&self) -> f64 {
        let all = self.populations[self.turn].iter().chain(&self.offspring);
        all.map(|chromosome| chromosome.cost).fold(f64::INFINITY, f64::min)
    }

    /// At most two vertices of a cluster can have so large a share, so others are always left.
    fn is_banned(&self, members: &[u32], key: f64) -> bool {
        let share = self.choices[vertex_of(members, key) as usize] as f64 / self.births as f64;
        self.generation >= BANS_FROM && members.len() >= LEAST_CLUSTER_FOR_BANS && share >= BANNED_SHARE
    }

    fn migrate(&mut self, size: usize) {
        let leaders: Vec<Vec<Chromosome>> = self.populations.iter().map(|each| each[..MIGRANTS].to_vec()).collect();
        for (own, population) in self.populations.iter_mut().enumerate() {
            let migrants = leaders.iter().enumerate().filter(|&(other, _)| other != own).flat_map(|(_, best)| best);
            let migrants: Vec<Chromosome> = migrants.take(size - MIGRANTS).cloned().collect();
            population.truncate(size - migrants.len());
            population.extend(migrants);
            population.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        }
    }
}

impl Brkga {
    /// The vertices of a mutant, or of a child with one parent from each half of the population.
    fn breed(&self, model: &ClusterModel, rng: &mut ateam::Rng) -> Vec<u32> {
        let evolution = &self.evolution;
        let population = &evolution.populations[evolution.turn];
        let is_mutant = population.is_empty() || evolution.offspring.len() < self.mutants;
        let half = population.len() / 2;
        let parents =
            (!is_mutant).then(|| [0..half, half..population.len()].map(|ranks| &population[rng.random_range(ranks)]));
        let mut vertices = Vec::new();
        for (cluster, members) in model.clusters().iter().enumerate() {
            let mut key = match parents {
                Some([better, worse]) => if rng.random_bool(self.bias) { better } else { worse }.keys[cluster],
                None => rng.random(),
            };
            while evolution.is_banned(members, key) {
                key = rng.random();
            }
            vertices.push(vertex_of(members, key));
        }
        vertices
    }

    fn decode_another(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>) {
        let vertices = self.breed(model, cx.rng());
        let mut descent = Descent::new(model, &vertices);
        let leading = self.evolution.leading_cost();
        if descent.tree.cost > leading + WORTH_A_SEARCH * leading.abs() {
            return self.admit(model, cx, &descent.tree);
        }
        for vertex in vertices {
            descent.wake(vertex);
        }
        self.descent = Some(descent);
    }

    /// Exchanges vertices, and then takes the best vertices for the tree of clusters that results.
    fn search(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>, mut descent: Descent) {
        if descent.run(model, cx) {
            let (vertices, work) = best_vertices(model, &descent.tree);
            cx.spend(work);
            self.admit(model, cx, &Spanning::of(model, &vertices));
        } else {
            self.descent = Some(descent);
        }
    }

    fn admit(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>, tree: &Spanning) {
        let evolution = &mut self.evolution;
        if tree.cost < evolution.leading_cost() {
            tree.to_tree(model).map(|tree| cx.write(tree));
        }
        if tree.cost < evolution.best {
            evolution.best = tree.cost;
            evolution.improved_at = evolution.generation;
        }
        evolution.births += 1;
        for vertex in tree.vertices() {
            evolution.choices[vertex as usize] += 1;
        }
        evolution.offspring.push(Chromosome { keys: keys_of(model, tree), cost: tree.cost });

        let population = &mut evolution.populations[evolution.turn];
        if evolution.offspring.len() + population.len().min(self.elite) >= self.size {
            population.truncate(self.elite);
            population.append(&mut evolution.offspring);
            population.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            self.next_population(model);
        }
    }

    fn next_population(&mut self, model: &ClusterModel) {
        let evolution = &mut self.evolution;
        evolution.turn = (evolution.turn + 1) % evolution.populations.len();
        if evolution.turn > 0 {
            return;
        }
        evolution.generation += 1;
        if evolution.generation >= MOST_GENERATIONS.min(evolution.improved_at + MOST_STALE) {
            *evolution = Evolution::new(model, evolution.populations.len());
        } else if evolution.generation.is_multiple_of(MIGRATION_INTERVAL) {
            evolution.migrate(self.size);
        }
    }
}

impl Agent<ClusterModel> for Brkga {
    fn step(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>) -> Step {
        loop {
            match self.descent.take() {
                Some(descent) => self.search(model, cx, descent),
                None => self.decode_another(model, cx),
            }
            // Either ends in a spanning tree over all pairs of clusters.
            if !cx.spend(2 * model.clusters().len().pow(2) + WORK_PER_BIRTH) {
                return Step::Continue;
            }
        }
    }
}
