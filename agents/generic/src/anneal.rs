//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi), in rounds that grow longer.

use ateam::{Agent, AgentKind, Context, Step};
use rand::Rng as _;

use crate::Moves;
use crate::walk::{BATCH, Descent, Walk};

/// A round starts at the temperature at which a share in this range of a local optimum's worsening
/// moves would be taken. The low end keeps most of the solution, and the high end little of it.
const FIRST_ACCEPTANCE: std::ops::Range<f64> = 0.01..0.06;
/// It ends this much colder, where nearly nothing moves.
const COOLING: f64 = 0.1;
/// The first round tries each move this often, and each round is longer by the growth. So any budget
/// has a round that ends in time and uses a good part of it.
const FIRST_SWEEPS: f64 = 4.0;
const GROWTH: f64 = 1.5;
/// Enough proposals to know the rises well.
const SAMPLES: usize = 500;
/// A rise of this many temperatures is taken less than once in a million, so it needs no `exp`.
const HOPELESS: f64 = 14.0;

pub(crate) fn kind<M: Moves>() -> AgentKind {
    let build = |_: &M, _: &_| Anneal {
        walk: None,
        cooling: None,
        descent: Descent::default(),
        has_cooled: false,
        sweeps: FIRST_SWEEPS,
    };
    AgentKind::define("anneal", "Simulated annealing, at temperatures that it measures", build)
        .may_read::<M::Solution>()
        .writes::<M::Solution>()
        .into()
}

/// Each round reads a solution, descends, measures, cools, descends again and writes.
struct Anneal<M: Moves> {
    walk: Option<Walk<M>>,
    cooling: Option<Cooling>,
    descent: Descent,
    has_cooled: bool,
    sweeps: f64,
}

struct Cooling {
    temperature: f64,
    /// What the temperature is multiplied by after each batch.
    factor: f64,
    batches: u64,
}

impl<M: Moves> Agent<M> for Anneal<M> {
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        loop {
            let walk = self.walk.get_or_insert_with(|| Walk::begin(model, cx));
            if let Some(cooling) = &mut self.cooling {
                if !cooling.run(model, walk, cx) {
                    return Step::Continue;
                }
                (self.cooling, self.has_cooled) = (None, true);
            }
            if !self.descent.run(model, walk, cx) {
                return Step::Continue;
            }
            walk.write(model, cx);
            if std::mem::take(&mut self.has_cooled) {
                self.walk = None;
                self.sweeps *= GROWTH;
            } else {
                self.cooling = Some(Cooling::measured(model, walk, self.sweeps, cx));
            }
        }
    }
}

impl Cooling {
    fn measured<M: Moves>(model: &M, walk: &Walk<M>, sweeps: f64, cx: &mut Context<M>) -> Self {
        let rises = (0..SAMPLES).map(|_| walk.propose(model, cx.rng()).1);
        let rises: Vec<f64> = rises.filter(|&rise| rise > walk.noise() && rise.is_finite()).collect();
        cx.spend(SAMPLES * model.work_per_move());
        let batches = (sweeps * (model.parts() * model.moves_per_part()) as f64 / BATCH as f64).ceil();
        let temperature = temperature_for(&rises, cx.rng().random_range(FIRST_ACCEPTANCE));
        Self { temperature, factor: COOLING.powf(1.0 / batches), batches: batches as u64 }
    }

    /// Cools until the step ends. Returns true once it is cold.
    fn run<M: Moves>(&mut self, model: &M, walk: &mut Walk<M>, cx: &mut Context<M>) -> bool {
        while self.batches > 0 {
            let rng = cx.rng();
            for _ in 0..BATCH {
                let proposal = walk.propose(model, rng);
                let steepness = proposal.1 / self.temperature;
                if proposal.1 <= 0.0 || steepness < HOPELESS && rng.random::<f64>() < (-steepness).exp() {
                    walk.apply(model, proposal);
                }
            }
            self.temperature *= self.factor;
            self.batches -= 1;
            if !cx.spend(BATCH * model.work_per_move()) {
                return false;
            }
        }
        true
    }
}

/// The temperature at which this share of some rises would be taken, by bisection. Zero if there are none.
fn temperature_for(rises: &[f64], acceptance: f64) -> f64 {
    let Some(largest) = rises.iter().copied().reduce(f64::max) else { return 0.0 };
    let least = rises.iter().copied().fold(largest, f64::min);
    let (mut cold, mut hot) = (least / HOPELESS, largest);
    while hot > 1.01 * cold {
        let middle = cold.sqrt() * hot.sqrt();
        let taken: f64 = rises.iter().map(|rise| (-rise / middle).exp()).sum();
        if taken > acceptance * rises.len() as f64 { hot = middle } else { cold = middle }
    }
    hot
}

#[test]
fn the_temperature_follows_the_scale_of_the_costs() {
    for scale in [1e-9, 1.0, 1e12] {
        let temperature = temperature_for(&[scale; 10], (-3.0_f64).exp());
        assert!((3.0 * temperature / scale - 1.0).abs() < 0.02);
    }
}
