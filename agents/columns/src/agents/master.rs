//! Solves the linear relaxation by column generation, and tells the team its prices and its solution.

use std::collections::VecDeque;
use std::sync::Arc;

use ateam::input::MOST_COST;
use ateam::{Agent, AgentKind, Context, Model, Outlook, Role, Step, Stored};
use rustc_hash::FxHashSet;

use super::SETTLED;
use crate::kernels::generation::{Diligence, Generation};
use crate::kernels::master::Master;
use crate::model::Costed;
use crate::{Column, ColumnModel, Fractional, Plan, Prices};

/// Smaller values are the master's own error.
const NEGLIGIBLE: f64 = 1e-4;
/// Below this error the quickest pricing misses too much, and the columns in use are worth telling in every round.
const NEAR: f64 = 10.0 * SETTLED;
/// Before that they change so fast that they are told only in every so many.
const ROUNDS_PER_TELLING: usize = 16;
/// Below this error only the bound gains, and below the next nothing does.
const FINE: f64 = 0.2 * SETTLED;
const EXACT: f64 = 1e-11;
/// It has stalled if its error has not halved in this many rounds. For the second half of those it uses HiGHS.
const PATIENCE: usize = 30;
/// A value that has hardly moved in this many rounds is nearly right, whatever the pricing still finds.
const STEADY_ROUNDS: usize = 20;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("master", "Solves the linear relaxation, pricing quickly as it goes", |_, _| {
        MasterAgent(None)
    });
    let kind = kind.may_read::<Column>().may_read::<Plan>().may_read::<Prices>().may_read::<Fractional>();
    // As a proof, it may say that nothing else comes close, and is then not cut in a short run.
    kind.writes::<Column>().writes::<Prices>().writes::<Fractional>().role(Role::Proof).into()
}

/// Reads others' columns and plans. Writes its prices, its solution, and the columns of that and of the plans.
struct MasterAgent(Option<Root>);

struct Root {
    generation: Generation,
    /// The columns that the memory must keep.
    held: Vec<Arc<Column>>,
    rounds: usize,
    /// Its latest values.
    values: VecDeque<f64>,
    error: f64,
    /// The rounds since the error was last halved, and what it was then.
    stall: (usize, f64),
}

impl Root {
    /// From the prices that a run resumes, or else from each row's share of its column's cost in the best plan.
    fn new(model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Self {
        let mut multipliers = vec![0.0; model.rows.constraints.len()];
        let is_demanded = |&&row: &&u32| model.rows.constraints[row as usize].is_demanded();
        for (column, _) in cx.best::<Plan>().iter().flat_map(|plan| plan.columns()) {
            let share = model.cost(column).unwrap_or(0.0) / column.rows().iter().filter(is_demanded).count() as f64;
            for &row in column.rows().iter().filter(is_demanded) {
                multipliers[row as usize] = share;
            }
        }
        let multipliers = cx.best::<Prices>().map_or(multipliers, |prices| prices.multipliers.clone());
        let scale = super::scale_of(model, &multipliers).unwrap_or(model.pricer.cost_range().start().max(1.0));
        let mut generation =
            Generation::new(Master::new(&model.rows, model.rows.constraints.clone(), &multipliers, scale));
        for (costed, value) in super::pool(cx) {
            generation.add(model, &costed, value);
        }
        Self { generation, held: Vec::new(), rounds: 0, values: VecDeque::new(), error: 1.0, stall: (0, 1.0) }
    }

    fn is_done(&self) -> bool {
        self.error < EXACT || self.error <= SETTLED && self.stall.0 > PATIENCE
    }

    /// Takes the columns that would improve it, and goes on if there are any.
    fn take_news(&mut self, model: &ColumnModel, stored: &[Stored<Column>]) {
        let prices = model.rows.prices(&self.generation.master.multipliers());
        for stored in stored {
            let worth: f64 = stored.rows().iter().map(|&row| prices[row as usize]).sum();
            if worth > -stored.value() && self.generation.add(model, &super::costed(stored), 0.0) {
                (self.error, self.stall) = (self.error.max(EXACT), (self.stall.0.min(PATIENCE / 2), 1.0));
            }
        }
    }

    /// Starts the master again, if its prices have left the size for which its stiffness was set.
    fn rescale(&mut self, model: &ColumnModel) {
        let (master, multipliers) = (&self.generation.master, self.generation.master.multipliers());
        let scale = super::scale_of(model, &multipliers).unwrap_or(master.scale());
        if !(0.5..=2.0).contains(&(scale / master.scale())) && (1.0 / MOST_COST..MOST_COST).contains(&scale) {
            let mut anew = Master::new(&model.rows, model.rows.constraints.clone(), &multipliers, scale);
            for (costed, value) in master.columns() {
                anew.add(&model.rows, &costed, value);
            }
            self.generation.master = anew;
        }
    }

    fn advance(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Prices {
        self.rescale(model);
        let is_exact = self.error <= SETTLED && self.stall.0 >= PATIENCE / 2;
        let round = self.generation.round(model, cx, Diligence { is_exact, effort: u32::from(self.error < NEAR) });
        cx.spend(round.work);
        let value = self.generation.master.estimate();
        self.values.truncate(STEADY_ROUNDS - 1);
        self.values.push_front(value);
        let drift = self.values.iter().fold(0.0_f64, |most, earlier| most.max((earlier / value - 1.0).abs()));
        self.error = match self.values.len() {
            // Prices that are worth more than any solution can cost need only a proof.
            _ if value > 2.0 * model.ceiling() => round.error.min(SETTLED),
            STEADY_ROUNDS => round.error.min(drift.max(SETTLED)),
            _ => round.error,
        };
        self.stall = if self.error < 0.5 * self.stall.1 { (0, self.error) } else { (self.stall.0 + 1, self.stall.1) };
        self.rounds += 1;
        Prices::new(round.multipliers, self.error)
    }
}

impl Agent<ColumnModel> for MasterAgent {
    fn step(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Step {
        if cx.is_on_worker() {
            return cx.leave("there is one master, on the host");
        }
        let root = self.0.get_or_insert_with(|| Root::new(model, cx));
        let (stored, plans) = (cx.read_all::<Column>(), cx.read_all::<Plan>());
        cx.spend(super::WORK_PER_COLUMN * stored.len());
        root.take_news(model, &stored);
        let known: FxHashSet<u64> = stored.iter().map(|stored| stored.id()).collect();
        let mut wanted = FxHashSet::default();
        for (column, _) in plans.iter().flat_map(|plan| plan.columns()) {
            if wanted.insert(column.id()) && !known.contains(&column.id()) {
                root.generation.add(
                    model,
                    &Costed { column: column.clone(), cost: model.cost(column).unwrap_or(0.0) },
                    0.0,
                );
                cx.write(column.clone());
            }
        }

        let prices = (!root.is_done()).then(|| root.advance(model, cx));
        let support = root.generation.master.support(NEGLIGIBLE);
        let is_told = prices.is_some() && (root.error < NEAR || root.rounds.is_multiple_of(ROUNDS_PER_TELLING));
        for (Costed { column, .. }, _) in &support {
            if wanted.insert(column.id()) && is_told && !known.contains(&column.id()) {
                cx.write(column.clone());
            }
        }
        if is_told {
            cx.write(Fractional(support.iter().map(|(costed, value)| (costed.column.id(), *value as f32)).collect()));
        }
        if let Some(prices) = prices {
            cx.write(prices);
        }
        root.held = stored.iter().filter(|stored| wanted.contains(&stored.id())).map(Stored::shared).collect();
        cx.set_outlook(match root.error {
            error if error > SETTLED => Outlook::Decisive,
            error if error > FINE => Outlook::Fair,
            _ => Outlook::Poor,
        });
        if root.is_done() { Step::Sleep } else { Step::Continue }
    }
}
