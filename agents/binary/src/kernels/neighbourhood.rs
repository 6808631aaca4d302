//! A large neighbourhood of a solution: most variables stay, and the rest are to be solved afresh.

mod shapes;

use ateam::{Context, Step};
use ateam_search::Fixing;
use ateam_search::bandit::{Bandit, Ending};
use shapes::{Draw, Shape};

use crate::system::Part;
use crate::{Assignment, BinaryModel, Clause, Dual};

/// A draw takes about this many passes over the model.
const DRAWING_PASSES: usize = 8;

pub(crate) struct Neighbourhood {
    pub part: Part,
    /// The model's.
    pub multipliers: Vec<f64>,
    /// The cost of the solution at its centre, which is the cost to beat.
    pub cost: f64,
}

pub(crate) struct Neighbourhoods {
    /// A neighbourhood's size is the number of ones that it frees.
    bandit: Bandit<Shape>,
    /// Whether the last draw had all that it needs to read.
    has_read: bool,
}

impl Neighbourhoods {
    pub fn new(model: &BinaryModel, ones: usize) -> Self {
        let all = [Shape::Exchange, Shape::Rebuild, Shape::Graph, Shape::Rins, Shape::Rens];
        let shapes = if model.coverage.is_some() { &all[..1] } else { &all };
        Self { bandit: Bandit::new(shapes, ones, model.costs().len()), has_read: false }
    }

    /// `None` if there is nothing to read, or if propagation has settled the neighbourhood.
    pub fn draw(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Option<Neighbourhood> {
        let system = model.system();
        let base = cx.read::<Assignment>();
        let multipliers =
            cx.read::<Dual>().map_or_else(|| vec![0.0; system.demands.len()], |dual| dual.multipliers().to_vec());
        let mut draw = Draw { model, base, multipliers: &multipliers, size: 0 };
        let values = self.bandit.draw(cx, |shape, size, cx| {
            draw.size = size;
            draw.values(shape, cx)
        });
        self.has_read = values.is_some();
        let mut values = values?;
        for clause in cx.read_all::<Clause>() {
            if let &[literal] = clause.literals() {
                values[literal.variable() as usize] = Some(literal.value());
            }
        }
        let fixings: Vec<Fixing> =
            (0..).zip(values).filter_map(|(variable, value)| Some(Fixing { variable, value: value? })).collect();
        cx.spend(DRAWING_PASSES * system.size());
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
        self.bandit.conclude(Ending::Settled, DRAWING_PASSES * system.size());
        None
    }

    /// What to do after a draw that gave nothing.
    pub fn wait(&self) -> Step {
        if self.has_read { Step::Continue } else { Step::Sleep }
    }

    /// Writes a solution from the last neighbourhood.
    pub fn found(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>, solution: Assignment) {
        if model.total(solution.ones()).nearest() <= cx.cutoff() {
            self.bandit.reward();
        }
        cx.write(solution);
    }

    /// Records how the search of the last neighbourhood ended, and its work.
    pub fn conclude(&mut self, model: &BinaryModel, is_finished: bool, work: usize) {
        let ending = if is_finished { Ending::Finished } else { Ending::Unfinished };
        self.bandit.conclude(ending, work + DRAWING_PASSES * model.system().size());
    }
}
