//! HiGHS at work on a part of the model.

use ateam::Context;
use ateam_highs::{Column, MipStatus, Progress, Row, Search, Settings};

use crate::agents::{offer, polishing};
use crate::kernels::subsearch::Subsearch;
use crate::presolve::{Postsolve, Reduced};
use crate::{MixedModel, Program};

/// HiGHS's tolerances are absolute, so it sees costs that are typically of this size.
const USUAL_COST: f64 = 100.0;
/// It refuses an entry beyond this, and is given no cost or bound beyond it.
const LARGEST: f64 = 1e14;
/// A row is widened by its doubt, unless that moves no variable by this much, a thousandth of HiGHS's own tolerance.
/// So most equalities stay equalities.
const SLIGHT: f64 = 1e-9;
/// It prunes what comes within this of its best solution.
const PRUNING: f64 = 1e-6;
/// Where a neighbourhood holds something better, HiGHS nearly always finds it near the root.
const NEIGHBOURHOOD_NODES: usize = 100;
/// HiGHS can spend minutes at the root of a neighbourhood, and holds a core meanwhile.
const NEIGHBOURHOOD_SECONDS: f64 = 1.0;

/// The least and the greatest size among some numbers, but for 0 and infinity.
pub(super) fn spread(numbers: impl Iterator<Item = f64>) -> [f64; 2] {
    numbers
        .map(f64::abs)
        .filter(|&size| size > 0.0 && size.is_finite())
        .fold([f64::INFINITY, 0.0], |[least, most], size| [size.min(least), size.max(most)])
}

/// What a program's costs are multiplied by for HiGHS.
fn scale_of(program: &Program) -> f64 {
    let mut sizes: Vec<f64> = program.costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    sizes.last().map_or(1.0, |most| (USUAL_COST / sizes[sizes.len() / 2]).min(LARGEST / most).log2().floor().exp2())
}

/// By how much HiGHS's bounds for a program may be too high.
pub(super) fn doubt_of(program: &Program) -> f64 {
    PRUNING / scale_of(program)
}

pub(super) struct Solve {
    search: Search,
    /// The ways back from the part to the model, to be taken last first.
    pub postsolves: Vec<Postsolve>,
    /// HiGHS sees the costs without their constant, and times this.
    scale: f64,
    constant: f64,
    /// HiGHS has discarded what costs this much.
    ceiling: f64,
    /// The cost of its best solution, by its own reckoning.
    pub best: f64,
    pub work: usize,
}

impl Solve {
    /// `None` if there are no variables, or numbers that are too large.
    pub fn begin(program: &Program, postsolves: Vec<Postsolve>, settings: Settings) -> Option<Self> {
        let with_rows = (!program.switches.is_empty()).then(|| program.without_switches());
        let program = with_rows.as_ref().unwrap_or(program);
        let scale = scale_of(program);
        let wide = |[lower, upper]: [f64; 2]| {
            [
                if lower < -LARGEST { f64::NEG_INFINITY } else { lower },
                if upper > LARGEST { f64::INFINITY } else { upper },
            ]
        };
        let column = |column: usize| Column {
            cost: scale * program.costs[column],
            bounds: wide(program.bounds[column]),
            is_integer: program.is_integer[column],
        };
        let row = |row: usize| {
            let (entries, [lower, upper], doubt) = (program.rows.line(row), program.limits[row], program.doubts[row]);
            let least = spread(entries.iter().map(|entry| entry.1))[0];
            let give = if doubt > SLIGHT * least { doubt } else { 0.0 };
            Row { entries: entries.to_vec(), lower: lower - give, upper: upper + give }
        };
        let numbers =
            program.rows.entries().iter().map(|entry| entry.1).chain(program.limits.iter().flatten().copied());
        if program.costs.is_empty() || spread(numbers)[1] > LARGEST {
            return None;
        }
        let columns = (0..program.costs.len()).map(column).collect();
        let rows = (0..program.rows.len()).map(row).collect();
        let search =
            Search::new(columns, rows, Settings { cutoff: scale * (settings.cutoff - program.constant), ..settings });
        Some(Self {
            search,
            postsolves,
            scale,
            constant: program.constant,
            ceiling: settings.cutoff,
            best: f64::INFINITY,
            work: 0,
        })
    }

    /// A short search, with HiGHS's presolve, that proves nothing.
    pub fn of_neighbourhood(part: Reduced, cutoff: f64) -> Option<Self> {
        let (nodes, seconds) = (Some(NEIGHBOURHOOD_NODES), NEIGHBOURHOOD_SECONDS);
        Self::begin(&part.program, vec![part.postsolve], Settings { cutoff, nodes, seconds, has_sub_mips: false })
    }

    /// The model's values for some of the part's.
    pub fn lift(&self, values: Vec<f64>) -> Vec<f64> {
        self.postsolves.iter().rfold(values, |values, postsolve| postsolve.lift(&values))
    }

    /// Tells HiGHS of a solution of the model, which it checks for itself.
    pub fn hint(&mut self, values: &[f64], cost: f64) {
        self.ceiling = self.ceiling.min(cost);
        self.search.hint(self.postsolves.iter().fold(values.to_vec(), |values, postsolve| postsolve.lower(&values)));
    }

    /// Writes any new solution, and starts the LP that finishes it. The values that it gives are the model's. So is the
    /// bound, which allows for all that HiGHS has discarded.
    pub fn advance(
        &mut self,
        model: &MixedModel,
        cx: &mut Context<MixedModel>,
        finishing: &mut Option<Subsearch>,
    ) -> Progress {
        let mut progress = self.search.advance();
        self.work += progress.work;
        cx.spend(progress.work);
        progress.values = progress.values.map(|values| self.lift(values));
        if let Some(values) = &progress.values {
            let (program, cost) = (model.program(), model.program().cost_of(values));
            (self.ceiling, self.best) = (self.ceiling.min(cost), self.best.min(cost));
            let rounded = program.rounded(values.clone());
            *finishing = polishing(model, cx, &rounded);
            // A continuous variable may use the rows' tolerance, or a cut's slack. That alone must not beat the incumbent.
            let is_whole = program.integers.len() == rounded.len();
            if finishing.is_none() && (is_whole || cost <= model.cutoff(cx.incumbent())) {
                offer(model, cx, rounded);
            }
        }
        let is_complete = progress.status == MipStatus::Complete;
        let bound = if is_complete { f64::INFINITY } else { self.constant + progress.bound / self.scale };
        Progress { bound: bound.min(self.ceiling) - PRUNING / self.scale, ..progress }
    }
}
