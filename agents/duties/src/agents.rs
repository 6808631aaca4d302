//! The agent that duties have beside those of column generation.

use ateam::{Agent, AgentKind, Context, Outlook, Registry, Role, Step};
use ateam_columns::{ColumnModel, Plan};

use crate::Network;
use crate::kernels::greedy;
use crate::kernels::swaps::Swaps;

/// Two duties are checked from scratch for about one move in three.
const WORK_PER_MOVE: usize = 200;
const MOVES_PER_BATCH: usize = 100;
/// A cooling starts at this share of a duty's cost, which is about that of a change of vehicle.
const HEAT: f64 = 0.02;
/// The first has this many moves for each trip, so that it ends long before the master does. Each is twice as long
/// as the last,
const MOVES_PER_TRIP: usize = 300;
/// up to this many doublings.
const MOST_DOUBLINGS: u32 = 4;

pub(crate) fn register(registry: &mut Registry) {
    let kind = AgentKind::define("swap", "Anneals a plan, by swapping the tails and the pieces of duties", |_, _| {
        Swap::default()
    });
    registry.add_agent(kind.only_for(&["duties"]).may_read::<Plan>().writes::<Plan>().role(Role::Start));
}

/// Reads a plan, or makes one greedily. Writes each that beats the incumbent.
#[derive(Default)]
struct Swap {
    swaps: Option<Swaps>,
    /// The coolings so far, and those in a row that have gained nothing.
    coolings: u32,
    failures: u32,
    /// The moves that the present cooling has had, and is to have.
    moves: [usize; 2],
    heat: f64,
    /// The cost of the last plan that it wrote.
    written: f64,
}

impl Swap {
    fn reheat(&mut self, network: &Network, cx: &mut Context<ColumnModel>) {
        match (cx.read::<Plan>().map(|plan| network.shifts(&plan)), &mut self.swaps) {
            (Some(shifts), Some(swaps)) => swaps.load(network, shifts),
            (None, Some(_)) => {}
            (shifts, None) => {
                self.swaps = Some(Swaps::new(network, shifts.unwrap_or_else(|| greedy::complete(network, Vec::new()))))
            }
        }
        let duties = self.swaps.iter().flat_map(Swaps::shifts).map(|(_, duty)| duty.cost);
        let (count, total) = duties.fold((0.0, 0.0), |(count, total), cost| (count + 1.0, total + cost));
        self.heat = HEAT * total / f64::max(count, 1.0);
        self.moves = [0, (MOVES_PER_TRIP * network.legs.len()) << self.coolings.min(MOST_DOUBLINGS)];
        (self.coolings, self.failures) = (self.coolings + 1, self.failures + 1);
    }
}

impl Agent<ColumnModel> for Swap {
    fn step(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Step {
        let Some(network) = model.pricer::<Network>().filter(|network| !network.legs.is_empty()) else {
            return Step::Done;
        };
        if self.moves[0] >= self.moves[1] {
            self.reheat(network, cx);
        }
        let Some(swaps) = &mut self.swaps else { return Step::Done };
        while self.moves[0] < self.moves[1] && cx.spend(MOVES_PER_BATCH * WORK_PER_MOVE) {
            let temperature = self.heat * (1.0 - self.moves[0] as f64 / self.moves[1] as f64).powi(2);
            for _ in 0..MOVES_PER_BATCH {
                swaps.step(network, temperature, cx.rng());
            }
            self.moves[0] += MOVES_PER_BATCH;
        }
        if swaps.cost <= cx.cutoff() && swaps.is_solution(network) {
            cx.write(network.plan(swaps.shifts()));
            (self.failures, self.written) = (0, cx.incumbent());
        }
        // Once column generation has overtaken it, it never catches up.
        cx.set_outlook(if self.failures > 1 || cx.incumbent() < self.written {
            Outlook::Hopeless
        } else {
            Outlook::Fair
        });
        Step::Continue
    }
}
