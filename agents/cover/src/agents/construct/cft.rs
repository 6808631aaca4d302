//! The scheme of Caprara, Fischetti and Toth: ascent on a priced core, Lagrangian greedy, column
//! fixing, and refinement.

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_cover_model::toolkit::{Greedy, Matrix, MatrixOracle, Part, PricedAscent, core, is_wide, lagrangian_score};
use ateam_cover_model::{CoverModel, Dual, Selection};
use ateam_search::ascent::Pace;
use ateam_search::sparse::{pick, positions};
use rand::Rng;

const ITERATIONS: Param<usize> = Param::whole(
    "iterations",
    150,
    10..=100_000,
    "subgradient iterations between two fixings; a quarter of them while the gap is wide",
);
/// A dive prices against this many columns for each row, and not against the whole model.
const OUTER_CORE: usize = 30;
/// Each refinement keeps more of the rows covered than the last, from the paper's first share up,
/// and then one dive starts afresh.
const FIRST_FIXED_SHARE: f64 = 0.3;
const LAST_FIXED_SHARE: f64 = 0.8;
const FIXED_SHARE_GROWTH: f64 = 1.15;
/// A greedy cover costs about this many iterations, and the multipliers move little in fewer.
const ITERATIONS_PER_COVER: usize = 10;
/// A fixing takes this share of the columns still needed, and any whose estimate is above `SURE`.
const FIXED_AT_ONCE: f64 = 0.03;
const SURE: f64 = 0.9;
/// Multipliers are disturbed by this share at each restart, so that no two dives are the same.
const SHAKE: f64 = 0.03;
/// Beyond this gap multipliers are a rough guide, and many quick dives beat a few careful ones.
const LOOSE_GAP: f64 = 0.08;
const LOOSE_HASTE: usize = 4;
/// With a loose gap, it gives way after this many dives that gained nothing.
const LOOSE_PATIENCE: usize = 10;
/// Brisker than a climb for a bound: a dive needs only the order of the columns.
const PACE: Pace = Pace { step: 0.2, blend: 0.1, patience: 10 };

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| Cft {
        iterations: params.get(&ITERATIONS),
        fixed_share: 0.0,
        dives: 0,
        last_gain: 0,
        dive: None,
        greedy: Greedy::default(),
    };
    let kind =
        AgentKind::define("cft", "Dives by Lagrangian greedy and column fixing", build).only_for(crate::agents::COVER);
    kind.reads::<Dual>().may_read::<Selection>().writes::<Selection>().param(&ITERATIONS).into()
}

/// Reads a dual and a cover. Keeps the part of the cover that the dual explains best, dives
/// through the rest, and writes the best cover of each dive.
struct Cft {
    iterations: usize,
    /// The share of rows that the next refinement leaves covered.
    fixed_share: f64,
    dives: usize,
    /// The last dive that improved on the team's best cover.
    last_gain: usize,
    dive: Option<Dive>,
    greedy: Greedy,
}

struct Dive {
    /// The rows still to cover, with the outer core.
    rest: Part,
    priced: PricedAscent,
    fixed: Vec<u32>,
    iterations: usize,
    best: (f64, Vec<u32>),
}

impl Agent<CoverModel> for Cft {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let Some(mut dive) = self.dive.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        loop {
            let fixed_cost = model.offset() + model.matrix().cost_of(&dive.fixed);
            let mut work = 0;
            for _ in 0..ITERATIONS_PER_COVER {
                work += dive.priced.iterate(&dive.rest.matrix, cx.incumbent() - fixed_cost);
            }
            let phase_is_over = dive.priced.ascent.iterations >= dive.iterations;
            if 2 * dive.priced.ascent.iterations >= dive.iterations || dive.best.1.is_empty() {
                work += self.try_greedy(model, &mut dive, cx);
            }
            let hopeless = fixed_cost + dive.priced.bound > cx.cutoff();
            if hopeless || phase_is_over && !self.fix_columns(&mut dive, cx) {
                cx.write(Selection::new(dive.best.1));
                cx.spend(work);
                return Step::Continue;
            }
            if !cx.spend(work) {
                self.dive = Some(dive);
                return Step::Continue;
            }
        }
    }
}

impl Cft {
    fn begin(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Dive> {
        let dual = cx.read::<Dual>()?;
        let cover = cx.read::<Selection>();
        let matrix = model.matrix();
        let reduced_costs = dual.price(model).reduced_costs;
        let cover = cover.as_ref().map_or(&[][..], |cover| cover.columns());
        let outer = core(matrix, &reduced_costs, OUTER_CORE, cover);
        cx.spend(4 * matrix.size());

        let fixed = well_explained(matrix, cover, dual.multipliers(), &reduced_costs, self.fixed_share, cx.rng());
        self.fixed_share = match self.fixed_share {
            share if share > LAST_FIXED_SHARE => 0.0,
            share => (share * FIXED_SHARE_GROWTH).max(FIRST_FIXED_SHARE),
        };
        self.dives += 1;
        let is_loose = cx.incumbent() - cx.bound() > LOOSE_GAP * cx.incumbent().abs();
        // A narrow model has no core worth finding, and there row weighting wins nearly every time.
        cx.set_outlook(if !is_wide(matrix) && self.dives > 1 {
            Outlook::Hopeless
        } else if is_loose && self.dives > self.last_gain + LOOSE_PATIENCE {
            Outlook::Poor
        } else {
            Outlook::Fair
        });

        let (rest, multipliers) = uncovered_part(&outer, &outer.lower(&fixed), dual.multipliers());
        let priced = restart(&rest, multipliers, cx.rng());
        let iterations = if is_loose { self.iterations / LOOSE_HASTE } else { self.iterations };
        Some(Dive { rest, priced, fixed, iterations, best: (f64::INFINITY, Vec::new()) })
    }

    fn try_greedy(&mut self, model: &CoverModel, dive: &mut Dive, cx: &mut Context<CoverModel>) -> usize {
        let PricedAscent { core, ascent, .. } = &dive.priced;
        self.greedy.start(&core.matrix, &[]);
        self.greedy.complete(&core.matrix, Some(ascent.volume.trial()), |_, cost, rows| lagrangian_score(cost, rows));
        let columns = [&dive.fixed[..], &dive.rest.lift(&core.lift(self.greedy.chosen()))].concat();
        self.greedy.start(model.matrix(), &columns);
        let cover = self.greedy.pruned(model.matrix());
        let cost = model.offset() + model.matrix().cost_of(&cover);
        if cost <= cx.cutoff() {
            self.last_gain = self.dives;
            cx.write(Selection::new(cover.clone()));
        }
        if cost < dive.best.0 {
            dive.best = (cost, cover);
        }
        self.greedy.take_work()
    }

    /// Fixes the columns that the averaged solution is surest of. Returns whether rows remain.
    fn fix_columns(&mut self, dive: &mut Dive, cx: &mut Context<CoverModel>) -> bool {
        let PricedAscent { core, ascent, .. } = &dive.priced;
        let mut surest = positions(&ascent.average, |&share| share > 0.0);
        surest.sort_by(|&a, &b| ascent.average[b as usize].total_cmp(&ascent.average[a as usize]));
        let wanted = 1 + (FIXED_AT_ONCE * ascent.average.iter().sum::<f64>()) as usize;
        let mut covered = vec![false; core.matrix.row_count()];
        let mut chosen = Vec::new();
        for column in surest {
            if chosen.len() >= wanted && ascent.average[column as usize] < SURE {
                break;
            }
            // Overlapping columns may be alternatives, of which only one belongs in the cover.
            let rows = core.matrix.column(column);
            if 2 * rows.iter().filter(|&&row| covered[row as usize]).count() < rows.len() {
                for &row in rows {
                    covered[row as usize] = true;
                }
                chosen.push(core.columns[column as usize]);
            }
        }
        dive.fixed.extend(dive.rest.lift(&chosen));
        let (rest, multipliers) = uncovered_part(&dive.rest, &chosen, &dive.priced.best);
        cx.spend(8 * dive.rest.matrix.size());
        dive.priced = restart(&rest, multipliers, cx.rng());
        dive.rest = rest;
        !chosen.is_empty() && !dive.rest.rows.is_empty()
    }
}

/// Shaking the multipliers makes each dive take its own way.
fn restart(rest: &Part, mut multipliers: Vec<f64>, rng: &mut ateam::Rng) -> PricedAscent {
    for multiplier in &mut multipliers {
        *multiplier *= 1.0 + rng.random_range(-SHAKE..SHAKE);
    }
    PricedAscent::new(&rest.matrix, MatrixOracle::ascent(multipliers, false, PACE))
}

/// The rows that `taken` leaves uncovered, with their columns and their multipliers.
fn uncovered_part(part: &Part, taken: &[u32], multipliers: &[f64]) -> (Part, Vec<f64>) {
    let counts = part.matrix.coverage(taken);
    let rows = positions(&counts, |&count| count == 0);
    let useful = |&column: &u32| part.matrix.column(column).iter().any(|&row| counts[row as usize] == 0);
    (part.narrowed(&rows, &part.matrix.column_ids().filter(useful).collect::<Vec<_>>()), pick(multipliers, &rows))
}

/// The columns of a cover that add least to its gap, until they cover `share` of the rows.
fn well_explained(
    matrix: &Matrix,
    cover: &[u32],
    multipliers: &[f64],
    reduced_costs: &[f64],
    share: f64,
    rng: &mut ateam::Rng,
) -> Vec<u32> {
    let counts = matrix.coverage(cover);
    let waste =
        |&row: &u32| multipliers[row as usize] * f64::from(counts[row as usize] - 1) / f64::from(counts[row as usize]);
    let gap =
        |column: u32| reduced_costs[column as usize].max(0.0) + matrix.column(column).iter().map(waste).sum::<f64>();
    let mut ranked: Vec<(f64, u32)> = cover.iter().map(|&column| (gap(column), column)).collect();
    let noise = ranked.iter().map(|entry| entry.0).sum::<f64>() / cover.len() as f64;
    for entry in &mut ranked {
        entry.0 += noise * rng.random::<f64>();
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut covered = vec![false; matrix.row_count()];
    let mut room = share * matrix.row_count() as f64;
    let fits = |&column: &u32| {
        for &row in matrix.column(column) {
            room -= f64::from(!covered[row as usize]);
            covered[row as usize] = true;
        }
        room > 0.0
    };
    ranked.into_iter().map(|(_, column)| column).take_while(fits).collect()
}
