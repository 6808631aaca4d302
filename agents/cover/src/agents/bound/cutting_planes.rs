//! Relax and cut (Lucena): the Lagrangian bound, with the cuts that its averaged solution breaks.

use std::sync::Arc;

use ateam::{Agent, AgentKind, Context, Item, Outlook, Step};
use ateam_cover_model::toolkit::{Broken, MatrixOracle, PricedAscent, Relaxation, Separation, is_wide};
use ateam_cover_model::{CoverModel, Cut, Dual, Kind};
use ateam_search::ascent::Pace;
use rustc_hash::FxHashSet;

/// Enough for the averaged solution to follow the new cuts.
const ITERATIONS: usize = 600;
/// On a larger cover its rounds take seconds, and the cores of `max-sat` give the better bound.
/// On a wide one, some other column always slips round a cut.
const MOST_COVER_ROWS: usize = 20_000;
/// A round starts near the optimum, so its first steps are short.
const PACE: Pace = Pace { step: 0.02, ..Pace::STEADY };
/// A round's cuts may have this many entries, beyond half as many as the model has.
const FREE_ENTRIES: usize = 50_000;
/// Each separator gets the work of this many iterations.
const SEPARATING: usize = 100;
/// A round that closes less of the gap than this is fruitless, and it ends after a few in a row.
const LEAST_GAIN: f64 = 0.001;
const FRUITLESS_ROUNDS: usize = 4;

pub(super) fn kind() -> AgentKind {
    let summary = "Raises the Lagrangian bound with clique and zero-half cuts";
    let kind = AgentKind::define("cutting-planes", summary, |_, _| CuttingPlanes { round: None, fruitless: 0 });
    kind.may_read::<Dual>().writes::<Dual>().into()
}

/// Reads a dual to start from, and writes duals with many cuts. Give those a memory of their own:
/// without its cuts, such a dual is a poor guide.
struct CuttingPlanes {
    round: Option<Round>,
    fruitless: usize,
}

struct Round {
    relaxation: Relaxation,
    priced: PricedAscent,
    first_bound: f64,
}

impl Agent<CoverModel> for CuttingPlanes {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if model.kind() == Kind::Cover && (model.row_count() > MOST_COVER_ROWS || is_wide(model.matrix())) {
            return cx.leave(format!(
                "the cover has more than {MOST_COVER_ROWS} elements, or over twice as many sets as elements"
            ));
        }
        let round = self.round.get_or_insert_with(|| {
            let start = cx
                .best::<Dual>()
                .map_or_else(|| Dual::new(model.matrix().cheapest_shares()), |dual| Dual::clone(&dual));
            Round::begin(model, &start, Vec::new())
        });
        let matrix = round.relaxation.matrix(model);
        while round.priced.ascent.iterations < ITERATIONS {
            if !cx.spend(round.priced.iterate(matrix, cx.incumbent() - model.offset())) {
                return Step::Continue;
            }
        }
        cx.spend(round.priced.price(matrix) + 10 * matrix.size());
        let dual = round.relaxation.dual(&round.priced.best);
        let bound = model.offset() + round.priced.bound;
        let gap = (cx.incumbent() - bound).min(bound.abs());
        let is_fruitful = round.priced.bound - round.first_bound > LEAST_GAIN * gap;
        self.fruitless = if is_fruitful { 0 } else { self.fruitless + 1 };
        let cuts = round.separate(model, &dual, cx);
        *round = Round::begin(model, &dual, cuts);
        cx.write(dual);
        let leads = model.granularity().round_up(bound) >= cx.bound() - LEAST_GAIN * gap;
        // Its CPU while its bound is the team's, and while a search has a better one.
        cx.set_outlook(if leads { Outlook::Fair } else { Outlook::Poor });
        if self.fruitless < FRUITLESS_ROUNDS {
            Step::Continue
        } else {
            cx.leave(format!("{FRUITLESS_ROUNDS} rounds of cuts in a row gained nothing"))
        }
    }
}

impl Round {
    /// Goes on from a dual, with its cuts and some more.
    fn begin(model: &CoverModel, start: &Dual, more: Vec<Arc<Cut>>) -> Self {
        let relaxation = Relaxation::new(model, start.cuts().iter().map(|(cut, _)| cut.clone()).chain(more).collect());
        let multipliers = relaxation.multipliers(start);
        let ascent = MatrixOracle::ascent_with(relaxation.demands.clone(), multipliers, model.has_equalities(), PACE);
        let priced = PricedAscent::new(relaxation.matrix(model), ascent);
        Self { first_bound: priced.bound, relaxation, priced }
    }

    /// The cuts that the averaged solution breaks most, but for those that `dual` has.
    fn separate(&self, model: &CoverModel, dual: &Dual, cx: &mut Context<CoverModel>) -> Vec<Arc<Cut>> {
        let mut values = vec![0.0; self.relaxation.matrix(model).column_count()];
        for (&column, &value) in self.priced.core.columns.iter().zip(&self.priced.ascent.average) {
            values[column as usize] = value;
        }
        values.truncate(model.column_count());
        let budget = SEPARATING * self.priced.core.matrix.size();
        let mut separation = Separation::default();
        if let Some(graph) = model.conflicts() {
            let presence = |&value: &f64| if model.kind() == Kind::Cover { 1.0 - value } else { value };
            let weights: Vec<f64> = values[..graph.gains.len()].iter().map(presence).collect();
            separation.cliques(&graph.neighbours, &weights, budget, cx.rng());
        }
        separation.zero_halves(model.matrix(), &values, budget, cx.rng());
        cx.spend(separation.work());

        let mut known: FxHashSet<u64> = dual.cuts().iter().map(|(cut, _)| cut.fingerprint()).collect();
        let mut room = FREE_ENTRIES + model.matrix().size() / 2;
        let fitting = |cut: Cut| {
            room = room.checked_sub(cut.inequality(model).ok()?.columns.len())?;
            Some(Arc::new(cut))
        };
        let cut = |broken| match broken {
            Broken::Clique(columns) => Cut::clique(columns),
            Broken::ZeroHalf(rows) => Cut::zero_half(rows),
        };
        let fresh = separation.cuts().map(cut).filter(|cut| known.insert(cut.fingerprint()));
        fresh.map_while(fitting).collect()
    }
}
