//! The agents that use HiGHS: on the whole model, and on neighbourhoods.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_highs::{Column, MipStatus, Progress, Row, Search, Settings};
use ateam_search::bandit::Ending;

use super::neighbourhoods::Neighbourhoods;
use crate::kernels::simplex::Basis;
use crate::kernels::subsearch::Subsearch;
use crate::presolve::{Postsolve, Reduced};
use crate::{Dual, MixedModel, Point, Program, Relaxed};

/// HiGHS keeps many copies of a model, so a larger one would dwarf the rest of the run.
const MOST_SIZE: usize = 10_000_000;
/// HiGHS's tolerances are absolute, so it sees costs that are typically of this size.
const USUAL_COST: f64 = 100.0;
/// It refuses an entry beyond this, and is given no cost or bound beyond it.
const LARGEST: f64 = 1e14;
/// Its claims are believed only if all entries lie within these, and all bounds and limits below the second.
const TRUSTED: [f64; 2] = [1e-5, 1e7];
/// And if no cost, and no entry of a row, is more than this many times another.
const TRUSTED_SPREAD: f64 = 1e7;
/// It prunes what comes within this of its best solution.
const PRUNING: f64 = 1e-6;
/// Its solutions use the rows' tolerance, and so cost a little less than they do once an LP has finished them. A
/// complete search counts as a proof within this many times the least gain.
const LEEWAY: f64 = 10.0;
const NEIGHBOURHOOD_NODES: usize = 100;
/// HiGHS can spend minutes at the root of a neighbourhood, and holds a core meanwhile.
const NEIGHBOURHOOD_SECONDS: f64 = 1.0;

pub(super) fn kinds() -> [AgentKind; 2] {
    let exact = AgentKind::define("mip", "Gives the model to HiGHS, and feeds it the team's solutions", |_, _| {
        Exact::default()
    });
    let build =
        |model: &MixedModel, _: &_| Lns { neighbourhoods: Neighbourhoods::new(model), solve: None, finishing: None };
    let lns = AgentKind::define("lns", "Gives HiGHS part of a solution to solve afresh", build);
    [
        exact.may_read::<Point>().writes::<Point>().writes::<Relaxed>().exact().into(),
        lns.reads::<Point>().may_read::<Relaxed>().may_read::<Dual>().writes::<Point>().into(),
    ]
}

fn spread(numbers: impl Iterator<Item = f64>) -> [f64; 2] {
    numbers
        .map(f64::abs)
        .filter(|&size| size > 0.0 && size.is_finite())
        .fold([f64::INFINITY, 0.0], |[least, most], size| [size.min(least), size.max(most)])
}

/// Whether HiGHS's tolerances are small beside a program's numbers.
fn is_tame(program: &Program) -> bool {
    let is_narrow = |[least, most]: [f64; 2]| most <= TRUSTED_SPREAD * least;
    let is_tame_row = |row: &[(u32, f64)]| {
        let [least, most] = spread(row.iter().map(|entry| entry.1));
        least >= TRUSTED[0] && most <= TRUSTED[1] && is_narrow([least, most])
    };
    program.rows.lines().all(is_tame_row)
        && is_narrow(spread(program.costs.iter().copied()))
        && spread(program.limits.iter().flatten().copied())[1] <= TRUSTED[1] * TRUSTED[1].sqrt()
}

/// HiGHS at work on a part of the model.
struct Solve {
    search: Search,
    postsolve: Option<Postsolve>,
    /// HiGHS sees the costs without their constant, and times this.
    scale: f64,
    constant: f64,
    /// HiGHS has discarded what costs this much.
    ceiling: f64,
    /// The cost of its best solution, by its own reckoning.
    best: f64,
    work: usize,
}

impl Solve {
    fn begin(program: &Program, postsolve: Option<Postsolve>, settings: Settings) -> Option<Self> {
        let with_rows = (!program.switches.is_empty()).then(|| program.without_switches());
        let program = with_rows.as_ref().unwrap_or(program);
        let mut sizes: Vec<f64> = program.costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let scale = sizes
            .last()
            .map_or(1.0, |most| (USUAL_COST / sizes[sizes.len() / 2]).min(LARGEST / most).log2().floor().exp2());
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
        let row =
            |(entries, &[lower, upper]): (&[(u32, f64)], &[f64; 2])| Row { entries: entries.to_vec(), lower, upper };
        let numbers =
            program.rows.entries().iter().map(|entry| entry.1).chain(program.limits.iter().flatten().copied());
        if program.costs.is_empty() || spread(numbers)[1] > LARGEST {
            return None;
        }
        let columns = (0..program.costs.len()).map(column).collect();
        let rows = program.rows.lines().zip(&program.limits).map(row).collect();
        let search =
            Search::new(columns, rows, Settings { cutoff: scale * (settings.cutoff - program.constant), ..settings });
        Some(Self {
            search,
            postsolve,
            scale,
            constant: program.constant,
            ceiling: settings.cutoff,
            best: f64::INFINITY,
            work: 0,
        })
    }

    /// Writes any new solution, and starts the LP that finishes it. The bound that it gives is in the model's unit.
    fn advance(
        &mut self,
        model: &MixedModel,
        cx: &mut Context<MixedModel>,
        finishing: &mut Option<Subsearch>,
    ) -> Progress {
        let mut progress = self.search.advance();
        self.work += progress.work;
        cx.spend(progress.work);
        progress.bound = self.constant + progress.bound / self.scale;
        if let Some(values) = &mut progress.values {
            if let Some(postsolve) = &self.postsolve {
                *values = postsolve.lift(values);
            }
            let (program, cost) = (model.program(), model.program().cost_of(values));
            (self.ceiling, self.best) = (self.ceiling.min(cost), self.best.min(cost));
            let rounded = program.rounded(values.clone());
            *finishing = super::polishing(model, cx, &rounded);
            // What uses the rows' tolerance is written only if it has no continuous variable to be mended.
            if finishing.is_none() {
                super::offer(model, cx, rounded);
            }
        }
        progress
    }
}

/// Reads the best solution, to prune by. Writes the solutions that HiGHS finds, and claims its bound. For a plain LP it
/// writes the basis, from which `branch-and-bound` makes a checked proof.
#[derive(Default)]
struct Exact {
    solve: Option<Solve>,
    finishing: Option<Subsearch>,
    is_trusted: bool,
    /// Whether it has had to guess bounds for the switches, which an incumbent may imply.
    has_guessed: bool,
    has_ended: bool,
    /// The serial number of the last solution that HiGHS was told of.
    hinted: u64,
}

impl Exact {
    fn begin(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) {
        let (whole, incumbent) = (model.program(), cx.incumbent());
        let part: Option<Reduced> = (!whole.switches.is_empty())
            .then(|| whole.presolved(&whole.narrowed(&whole.bounds, &[], incumbent)).ok())
            .flatten();
        let program = part.as_ref().map_or(whole, |part| &part.program);
        self.is_trusted = program.switches.is_empty() && is_tame(program) && !program.integers.is_empty();
        self.has_guessed = !program.switches.is_empty() && incumbent.is_infinite();
        let settings = Settings { cutoff: f64::INFINITY, nodes: None, seconds: f64::INFINITY, has_sub_mips: false };
        self.solve = Solve::begin(program, part.as_ref().map(|part| part.postsolve.clone()), settings);
        (self.hinted, self.has_ended) = (0, self.solve.is_none());
        cx.spend(20 * program.size());
    }
}

impl Agent<MixedModel> for Exact {
    fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Step {
        if model.program().size() > MOST_SIZE {
            return cx.leave(format!("the model has more than {MOST_SIZE} entries"));
        } else if super::finish(&mut self.finishing, model, cx) {
            return Step::Continue;
        } else if self.solve.is_none() && !self.has_ended || self.has_guessed && cx.incumbent().is_finite() {
            self.begin(model, cx);
        }
        cx.set_outlook(if self.is_trusted || model.program().integers.is_empty() {
            Outlook::Decisive
        } else {
            Outlook::Fair
        });
        let Some(solve) = &mut self.solve else { return cx.leave("the model's numbers are too large for HiGHS") };
        if self.has_ended {
            return if self.has_guessed { Step::Sleep } else { cx.leave("HiGHS has ended") };
        }
        if let Some(best) = cx.best::<Point>().filter(|best| best.serial() != self.hinted) {
            self.hinted = best.serial();
            solve.ceiling = solve.ceiling.min(best.value());
            solve
                .search
                .hint(solve.postsolve.as_ref().map_or_else(|| best.values().to_vec(), |own| own.lower(best.values())));
        }
        let Progress { status, values, bound, basis, .. } = solve.advance(model, cx, &mut self.finishing);
        if let Some((values, basis)) = values.zip(basis).filter(|_| solve.postsolve.is_none()) {
            cx.write(Relaxed::new(values, Basis::of(&basis)));
            self.finishing = None;
        }
        self.has_ended = status != MipStatus::Running;
        while status == MipStatus::Complete && super::finish(&mut self.finishing, model, cx) && !cx.has_ended() {}
        if self.is_trusted {
            let bound = solve.ceiling.min(if status == MipStatus::Complete { f64::INFINITY } else { bound })
                - PRUNING / solve.scale;
            let incumbent = cx.incumbent();
            let gain = if model.granularity().step() > 0.0 { 0.0 } else { model.granularity().least_gain(incumbent) };
            let is_proved =
                status == MipStatus::Complete && bound >= incumbent - LEEWAY * gain || bound > model.cutoff(incumbent);
            cx.claim_bound(if is_proved { incumbent } else { bound });
        }
        Step::Continue
    }
}

/// Reads solutions and whatever neighbourhoods are drawn from, and writes better solutions.
struct Lns {
    neighbourhoods: Neighbourhoods,
    solve: Option<Solve>,
    finishing: Option<Subsearch>,
}

impl Agent<MixedModel> for Lns {
    fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Step {
        if model.program().integers.is_empty() {
            return cx.leave(super::NO_INTEGERS);
        } else if super::finish(&mut self.finishing, model, cx) {
            return Step::Continue;
        } else if self.solve.is_none() {
            let Some(around) = self.neighbourhoods.draw(model, cx) else {
                return if self.neighbourhoods.has_read { Step::Continue } else { Step::Sleep };
            };
            let (nodes, seconds) = (Some(NEIGHBOURHOOD_NODES), NEIGHBOURHOOD_SECONDS);
            let settings = Settings { cutoff: around.cutoff, nodes, seconds, has_sub_mips: false };
            self.solve = Solve::begin(&around.part.program, Some(around.part.postsolve), settings);
        }
        let Some(solve) = &mut self.solve else {
            self.neighbourhoods.conclude(model, Ending::Settled, 0, f64::INFINITY);
            return Step::Continue;
        };
        let status = solve.advance(model, cx, &mut self.finishing).status;
        if status != MipStatus::Running {
            let ending = if status == MipStatus::Complete { Ending::Finished } else { Ending::Unfinished };
            self.neighbourhoods.conclude(model, ending, solve.work, solve.best);
            self.solve = None;
        }
        Step::Continue
    }
}
