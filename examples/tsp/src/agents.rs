//! A construction, a local search and a bound.

use ateam::rand::Rng;
use ateam::{Agent, AgentKind, Context, Registry, Step};

use crate::problem::{Cities, Penalties, Tour};

pub fn register(registry: &mut Registry) {
    let one_tree = |cities: &Cities, _: &_| OneTree { penalties: Penalties(vec![0.0; cities.0.order()]), step: 1.0 };
    registry
        .add_agent(
            AgentKind::define("nearest-neighbour", "Always goes to the nearest city", |_, _| NearestNeighbour)
                .writes::<Tour>(),
        )
        .add_agent(
            AgentKind::define("two-opt", "Uncrosses a shaken tour", |_, _| TwoOpt(None))
                .reads::<Tour>()
                .writes::<Tour>(),
        )
        .add_agent(AgentKind::define("one-tree", "Raises the Held-Karp bound", one_tree).writes::<Penalties>());
}

/// Reads nothing, and writes a tour from a random city.
struct NearestNeighbour;

impl Agent<Cities> for NearestNeighbour {
    fn step(&mut self, Cities(graph): &Cities, cx: &mut Context<Cities>) -> Step {
        let mut tour: Vec<u32> = graph.vertices().collect();
        tour.swap(0, cx.rng().random_range(0..graph.order()));
        for next in 1..tour.len() {
            let distance = |place: &usize| graph.cost(tour[next - 1], tour[*place]);
            let nearest = (next..tour.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(next);
            tour.swap(next, nearest);
        }
        cx.spend(3 * tour.len().pow(2));
        cx.write(Tour(tour));
        Step::Continue
    }
}

/// Reads a tour, moves a piece of it, and writes the local optimum of Croes's 2-opt. One step is one pass.
struct TwoOpt(Option<Vec<u32>>);

impl Agent<Cities> for TwoOpt {
    fn step(&mut self, Cities(graph): &Cities, cx: &mut Context<Cities>) -> Step {
        let shaken = || {
            let mut tour = cx.read::<Tour>()?.0.clone();
            let mut cuts = [(); 3].map(|()| cx.rng().random_range(0..=tour.len()));
            cuts.sort_unstable();
            tour[cuts[0]..cuts[2]].rotate_left(cuts[1] - cuts[0]);
            Some(tour)
        };
        let Some(mut tour) = self.0.take().or_else(shaken) else { return Step::Sleep };
        let mut improved = false;
        for (first, last) in
            (1..graph.order()).flat_map(|first| (first + 1..graph.order()).map(move |last| (first, last)))
        {
            let [a, b, c, d] = [first - 1, first, last, (last + 1) % tour.len()].map(|place| tour[place]);
            if graph.cost(a, c) + graph.cost(b, d) < graph.cost(a, b) + graph.cost(c, d) - 1e-9 {
                tour[first..=last].reverse();
                improved = true;
            }
        }
        cx.spend(6 * tour.len().pow(2));
        match improved {
            true => self.0 = Some(tour),
            false => _ = cx.write(Tour(tour)),
        }
        Step::Continue
    }
}

/// Reads nothing, and writes the penalties of each subgradient step.
struct OneTree {
    penalties: Penalties,
    step: f64,
}

impl Agent<Cities> for OneTree {
    fn step(&mut self, cities: &Cities, cx: &mut Context<Cities>) -> Step {
        if cx.incumbent().is_infinite() {
            return Step::Sleep;
        }
        cx.write(Penalties(self.penalties.0.clone()));
        let (bound, excess) = self.penalties.one_tree(cities);
        let norm: f64 = excess.iter().map(|excess| excess * excess).sum();
        let length = self.step * (cx.incumbent() - bound) / norm.max(1.0);
        for (penalty, excess) in self.penalties.0.iter_mut().zip(excess) {
            *penalty += length * excess;
        }
        self.step *= 0.995;
        cx.spend(6 * cities.0.order().pow(2));
        if norm == 0.0 || self.step < 1e-4 { Step::Done } else { Step::Continue }
    }
}
