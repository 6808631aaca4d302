//! Flows with a fixed cost on each arc, whose LPs are weak without cuts, against every choice of arcs.

use ateam::Rng;
use rand::{Rng as _, SeedableRng};

use crate::{expect, solver, team_of};

const NODES: usize = 7;
const ARCS: usize = 14;

struct Arc {
    ends: [usize; 2],
    fixed_cost: f64,
    unit_cost: f64,
}

/// Node 0 supplies the others.
struct Network {
    arcs: Vec<Arc>,
    needs: [f64; NODES],
}

impl Network {
    fn draw(rng: &mut Rng) -> Self {
        let needs = [0; NODES].map(|_| f64::from(rng.random_range(-20..40).max(0)) / 4.0);
        let arc = |number: usize| {
            let (tail, length) = (number % NODES, if number < NODES { 1 } else { rng.random_range(2..NODES) });
            let [fixed_cost, unit_cost] = [1.0, 0.01].map(|unit| unit * f64::from(rng.random_range(1..50)));
            Arc { ends: [tail, (tail + length) % NODES], fixed_cost, unit_cost }
        };
        Self { arcs: (0..ARCS).map(arc).collect(), needs }
    }

    fn text(&self) -> String {
        let each = |words: &dyn Fn(usize, &Arc) -> String| -> String {
            self.arcs.iter().enumerate().map(|(at, arc)| words(at, arc)).collect()
        };
        let costs = each(&|at, arc| format!(" + {} y{at} + {} x{at}", arc.fixed_cost, arc.unit_cost));
        let mut rows = each(&|at, _| format!(" x{at} - 100 y{at} <= 0\n"));
        for node in 1..NODES {
            let side = |arc: &Arc| arc.ends.iter().position(|&end| end == node);
            rows += &each(&|at, arc| side(arc).map_or(String::new(), |side| format!(" {} x{at}", ["-", "+"][side])));
            rows += &format!(" = {}\n", self.needs[node]);
        }
        format!("Minimize\n{costs}\nSubject To\n{rows}Binaries\n{}\nEnd\n", each(&|at, _| format!(" y{at}")))
    }

    /// No arc is ever full, so each need takes the shortest open path.
    fn least(&self) -> f64 {
        let cost = |chosen: u32| {
            let open = || self.arcs.iter().enumerate().filter(|arc| chosen >> arc.0 & 1 == 1).map(|arc| arc.1);
            let mut distances = [f64::INFINITY; NODES];
            distances[0] = 0.0;
            for Arc { ends: [tail, head], unit_cost, .. } in (1..NODES).flat_map(|_| open()) {
                distances[*head] = distances[*head].min(distances[*tail] + unit_cost);
            }
            let flows = self.needs.iter().zip(distances).filter(|node| *node.0 > 0.0).map(|(need, far)| need * far);
            flows.chain(open().map(|arc| arc.fixed_cost)).sum()
        };
        (0..1 << ARCS).map(cost).fold(f64::INFINITY, f64::min)
    }
}

#[test]
fn each_exact_agent_finds_the_cheapest_network() {
    for seed in 0..150 {
        let network = Network::draw(&mut Rng::seed_from_u64(seed));
        let (file, least) = (network.text(), network.least());
        for kind in ["branch-and-bound"].into_iter().chain(cfg!(feature = "highs").then_some("mip")) {
            expect(&solver(&file).team(team_of(&[kind])).solve().unwrap(), least, &file);
        }
    }
}
