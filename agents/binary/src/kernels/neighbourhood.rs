//! A large neighbourhood of a solution: most variables stay, and the rest are to be solved afresh.
//!
//! A bandit chooses among several shapes of neighbourhood, by what each has lately gained for its work.

mod shapes;

use ateam::{Context, Step};
use ateam_search::Fixing;
use rand::seq::IndexedRandom;
use shapes::{Draw, Shape};

use crate::system::Part;
use crate::{Assignment, BinaryModel, Clause, Dual};

const FEWEST_ONES: f64 = 3.0;
/// A finished search lets the next grow by the first, and an unfinished one shrinks it by the second.
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.85;
/// One that propagation settles alone was far too small.
const LEAP: f64 = 1.5;
/// A shape's record fades by this factor with each draw of it.
const FADING: f64 = 0.9;
/// The gain that every shape is credited with, so that each is tried now and then.
const HOPE: f64 = 0.2;

pub(crate) struct Neighbourhood {
    pub part: Part,
    /// The model's.
    pub multipliers: Vec<f64>,
    /// The cost of the solution at its centre, which is the cost to beat.
    pub cost: f64,
}

struct Arm {
    shape: Shape,
    /// How many ones it frees: more after a search that finished, and fewer after one that did not.
    ones: f64,
    gains: f64,
    work: f64,
}

pub(crate) struct Neighbourhoods {
    arms: Vec<Arm>,
    /// The arm of the last draw, whether that had all it needs to read, and whether it has gained.
    current: usize,
    has_read: bool,
    has_gained: bool,
}

impl Neighbourhoods {
    pub fn new(model: &BinaryModel, ones: usize) -> Self {
        let all = [Shape::Exchange, Shape::Rebuild, Shape::Graph, Shape::Rins, Shape::Rens];
        let shapes = if model.coverage.is_some() { &all[..1] } else { &all };
        let arms = shapes.iter().map(|&shape| Arm { shape, ones: ones as f64, gains: 0.0, work: 1.0 }).collect();
        Self { arms, current: 0, has_read: false, has_gained: false }
    }

    /// `None` if there is nothing to read, or if propagation has settled the neighbourhood.
    pub fn draw(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Option<Neighbourhood> {
        let system = model.system();
        let base = cx.read::<Assignment>();
        let multipliers =
            cx.read::<Dual>().map_or_else(|| vec![0.0; system.demands.len()], |dual| dual.multipliers().to_vec());
        let mut draw = Draw { model, base, multipliers: &multipliers, size: 0 };
        let mut untried: Vec<usize> = (0..self.arms.len()).collect();
        self.has_read = false;
        let mut values = loop {
            let promise = |&arm: &usize| (HOPE + self.arms[arm].gains) / self.arms[arm].work;
            self.current = *untried.choose_weighted(cx.rng(), promise).ok()?;
            untried.retain(|&arm| arm != self.current);
            draw.size = self.arms[self.current].ones as usize;
            if let Some(values) = draw.values(self.arms[self.current].shape, cx) {
                break values;
            }
        };
        self.has_read = true;
        for clause in cx.read_all::<Clause>() {
            if let &[literal] = clause.literals() {
                values[literal.variable() as usize] = Some(literal.value());
            }
        }
        let fixings: Vec<Fixing> =
            (0..).zip(values).filter_map(|(variable, value)| Some(Fixing { variable, value: value? })).collect();
        cx.spend(8 * system.size());
        let cost = draw.base.map_or(f64::INFINITY, |base| base.value());
        match system.fixing(&fixings) {
            Ok(part) if !part.variables.is_empty() => return Some(Neighbourhood { part, multipliers, cost }),
            Ok(part) => {
                if let Some(solution) =
                    model.solution(part.ones).filter(|solution| model.total(solution.ones()).nearest() < cost)
                {
                    self.found(model, cx, solution);
                }
            }
            Err(_) => {}
        }
        self.arms[self.current].ones *= LEAP / GROWTH;
        self.conclude(model, true, 0);
        None
    }

    /// What to do after a draw that gave nothing.
    pub fn wait(&self) -> Step {
        if self.has_read { Step::Continue } else { Step::Sleep }
    }

    /// Writes a solution from the last neighbourhood.
    pub fn found(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>, solution: Assignment) {
        self.has_gained |= model.total(solution.ones()).nearest() <= cx.cutoff();
        cx.write(solution);
    }

    /// Records how the search of the last neighbourhood ended, and its work.
    pub fn conclude(&mut self, model: &BinaryModel, is_finished: bool, work: usize) {
        let arm = &mut self.arms[self.current];
        arm.ones =
            (arm.ones * if is_finished { GROWTH } else { SHRINKAGE }).min(model.costs().len() as f64).max(FEWEST_ONES);
        arm.gains = FADING * arm.gains + f64::from(std::mem::take(&mut self.has_gained));
        arm.work = FADING * arm.work + (work + 8 * model.system().size()) as f64;
    }
}
