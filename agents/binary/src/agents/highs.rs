//! The agents that use HiGHS: on what fixing leaves of the model, and on neighbourhoods.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_highs::{Mip, MipLimits, MipStatus, Row};
use ateam_search::SafeSum;

use crate::coverage::Coverage;
use crate::kernels::neighbourhood::Neighbourhoods;
use crate::system::Part;
use crate::{Assignment, BinaryModel, Clause, Dual, Relaxed};

/// HiGHS keeps many copies of a model, so a larger part would dwarf the rest of the run.
const MOST_SIZE: usize = 400_000;
/// `mip` starts over when fixing leaves less than this share of its variables.
const RESTART_SHARE: f64 = 0.5;
/// HiGHS cannot pause in its first LP and cuts, which take about this much work for each row and entry.
const OPENING_WORK: usize = 10;
/// The first wait for that, about 10 ms. Each later one is half of all before it.
const FIRST_INSTALMENT: usize = 10_000_000;
/// HiGHS is likely to close a gap below this; a wider one it only narrows.
const GAP_IN_REACH: f64 = 0.01;
/// HiGHS settles this many ones within its node limit; neighbourhoods adapt from there.
const FIRST_ONES: usize = 20;
const NEIGHBOURHOOD_NODES: usize = 100;
/// About half a second.
const NEIGHBOURHOOD_WORK: usize = 500_000_000;
/// HiGHS can spend minutes at the root of a neighbourhood of a general model, and holds a core meanwhile.
const NEIGHBOURHOOD_SECONDS: f64 = 2.0;
/// A general model has no specialist to give way to, so HiGHS may have one up to this size, after at most this wait.
const MOST_GENERAL_SIZE: usize = 3_000_000;
const LONGEST_GENERAL_WAIT: usize = 50_000_000;
/// Beyond this, HiGHS's tolerance on a row can hide a whole unit, in either direction.
const LARGEST_TRUSTED_ENTRY: f64 = 1e6;

pub(super) fn kinds() -> [AgentKind; 2] {
    let exact = AgentKind::define("mip", "Gives the reduced model to HiGHS", |_, _| Exact {
        solve: None,
        considered: f64::NAN,
        waited: 0,
    });
    let lns =
        AgentKind::define("lns", "Gives HiGHS part of a solution and the variables of several others", |model, _| {
            Lns { neighbourhoods: Neighbourhoods::new(model, FIRST_ONES), solve: None }
        });
    [
        exact.may_read::<Dual>().may_read::<Assignment>().writes::<Assignment>().exact().into(),
        lns.reads::<Assignment>()
            .may_read::<Dual>()
            .may_read::<Relaxed>()
            .may_read::<Clause>()
            .writes::<Assignment>()
            .into(),
    ]
}

/// Where every element may stay uncovered, each has a flag, and the LPs are so slow that local
/// search does far more in the time.
fn has_flags(model: &BinaryModel) -> bool {
    model
        .coverage
        .as_ref()
        .is_some_and(|coverage: &Coverage| coverage.elements.iter().all(|element| element.flag.is_some()))
}

struct Solve {
    mip: Mip,
    part: Part,
    /// Nothing is proved about solutions that cost this much.
    ceiling: f64,
    is_trusted: bool,
    work: usize,
}

impl Solve {
    fn begin(model: &BinaryModel, part: Part, ceiling: f64, nodes: Option<usize>) -> Self {
        let system = &part.system;
        let row = |row: u32| {
            let line = system.rows.line(row);
            // A power of two loses nothing, and keeps entries within what HiGHS takes.
            let scale = (line.largest() / LARGEST_TRUSTED_ENTRY).max(1.0).log2().ceil().exp2();
            let lower = system.demands[row as usize] / scale;
            let entries = line.iter().map(|(variable, value)| (variable, value / scale)).collect();
            Row { entries, lower, upper: if system.is_equality(row) { lower } else { f64::INFINITY } }
        };
        let cutoff = (model.room(model.granularity.cutoff(ceiling)) - part.cost).upper();
        let limits = MipLimits { cutoff, step: model.granularity.step(), nodes };
        let seconds = if nodes.is_some() && model.coverage.is_none() { NEIGHBOURHOOD_SECONDS } else { f64::INFINITY };
        let is_tame = |line: ateam_search::sparse::Line| {
            line.values.iter().all(|value| (1e-3..LARGEST_TRUSTED_ENTRY).contains(&value.abs()))
        };
        let is_trusted = system.rows.lines().all(is_tame);
        Self {
            mip: Mip::within(system.costs.clone(), system.row_ids().map(row).collect(), limits, seconds),
            part,
            ceiling,
            is_trusted,
            work: 0,
        }
    }

    /// Returns the status, the bound of the whole model if HiGHS is believed, and any new solution.
    fn advance(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> (MipStatus, f64, Option<Assignment>) {
        let progress = self.mip.advance();
        cx.spend(progress.work);
        self.work += progress.work;
        let ones = progress.solution.map(|ones| self.part.lift(&ones));
        // HiGHS prunes by its solution, even if only its tolerances let that pass.
        self.ceiling = ones.iter().map(|ones| model.total(ones).nearest()).fold(self.ceiling, f64::min);
        let own = if progress.status == MipStatus::Complete { f64::INFINITY } else { progress.bound };
        let bound: SafeSum = model.part.cost + self.part.cost + own;
        let bound = if self.is_trusted { bound.lower().min(self.ceiling) } else { f64::NEG_INFINITY };
        (progress.status, bound, ones.and_then(|ones| model.solution(ones)))
    }
}

/// Reads the best dual, to fix variables by, and the best solution, to prune by. Writes the
/// solutions that HiGHS finds, and claims its bound.
struct Exact {
    solve: Option<Solve>,
    /// The last incumbent for which a restart was considered.
    considered: f64,
    /// The work that it has let the others do, to earn its opening.
    waited: usize,
}

impl Agent<BinaryModel> for Exact {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        if model.system().size() > 10 * MOST_SIZE {
            return cx.leave(format!("the model has more than {} entries", 10 * MOST_SIZE));
        }
        let is_in_reach = cx.incumbent() - cx.bound() <= GAP_IN_REACH * cx.incumbent().abs();
        cx.set_outlook(match (has_flags(model), is_in_reach) {
            _ if model.coverage.is_none() && self.solve.is_some() => Outlook::Decisive,
            _ if model.coverage.is_none() => Outlook::Fair,
            (false, true) => Outlook::Good,
            (true, false) => Outlook::Hopeless,
            _ => Outlook::Poor,
        });
        if self.solve.is_none() || cx.incumbent() < self.considered {
            self.considered = cx.incumbent();
            let multipliers = super::best_multipliers(model, cx);
            let mut part = super::reduced_part(model, cx, &multipliers);
            if let Some(settled) = part.take_if(|part| part.variables.is_empty()) {
                super::offer(model, cx, settled.ones);
            }
            let Some(part) = part else {
                cx.claim_bound(cx.incumbent());
                return cx.leave("its search is complete");
            };
            if self.solve.is_none() && self.waits(model, &part, cx) {
                return Step::Continue;
            }
            self.restart_if_smaller(model, part, cx);
        }
        let Some(solve) = &mut self.solve else { return Step::Sleep };
        let (status, bound, solution) = solve.advance(model, cx);
        if let Some(solution) = solution {
            cx.write(solution);
        }
        cx.claim_bound(bound);
        if status == MipStatus::Running { Step::Continue } else { cx.leave("HiGHS has ended") }
    }
}

impl Exact {
    /// It waits in growing instalments, because the opening gets cheaper as the bounds close.
    fn waits(&mut self, model: &BinaryModel, part: &Part, cx: &mut Context<BinaryModel>) -> bool {
        let opening = OPENING_WORK * part.rows.len() * part.system.size().min(MOST_SIZE);
        let opening = if model.coverage.is_some() { opening } else { opening.min(LONGEST_GENERAL_WAIT) };
        let instalment = opening.saturating_sub(self.waited).min(FIRST_INSTALMENT + self.waited / 2);
        self.waited += instalment;
        cx.defer(instalment);
        instalment > 0
    }

    fn restart_if_smaller(&mut self, model: &BinaryModel, part: Part, cx: &mut Context<BinaryModel>) {
        let is_smaller =
            |solve: &Solve| (part.variables.len() as f64) < RESTART_SHARE * solve.part.variables.len() as f64;
        let most_size = if model.coverage.is_some() { MOST_SIZE } else { MOST_GENERAL_SIZE };
        if self.solve.as_ref().is_none_or(is_smaller) && part.system.size() <= most_size {
            self.solve = Some(Solve::begin(model, part, cx.incumbent(), None));
        } else if let (Some(solve), Some(best)) = (&mut self.solve, cx.best::<Assignment>()) {
            solve.mip.hint(solve.part.lower(best.ones()));
        }
    }
}

/// Reads several solutions and a dual, and writes better solutions.
struct Lns {
    neighbourhoods: Neighbourhoods,
    solve: Option<Solve>,
}

impl Agent<BinaryModel> for Lns {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        if self.solve.is_none() {
            cx.set_outlook(if has_flags(model) { Outlook::Poor } else { Outlook::Fair });
            let Some(around) = self.neighbourhoods.draw(model, cx) else { return self.neighbourhoods.wait() };
            if around.part.system.size() > MOST_SIZE / 4 {
                self.neighbourhoods.conclude(model, false, 0);
                return Step::Continue;
            }
            self.solve = Some(Solve::begin(model, around.part, around.cost, Some(NEIGHBOURHOOD_NODES)));
        }
        let Some(solve) = &mut self.solve else { return Step::Continue };
        let (status, _, solution) = solve.advance(model, cx);
        if let Some(solution) = solution {
            self.neighbourhoods.found(model, cx, solution);
        }
        if status != MipStatus::Running || solve.work > NEIGHBOURHOOD_WORK {
            self.neighbourhoods.conclude(model, status == MipStatus::Complete, solve.work);
            self.solve = None;
        }
        Step::Continue
    }
}
