//! One start of HiGHS on all that may beat the incumbent.
//!
//! Its presolve is known to lose optima, so it is switched off, and its restarts go with it. The team's own presolve
//! takes its place: when a new solution lets reduced costs fix many integers, HiGHS starts again on what is left.

use ateam::Context;
use ateam_highs::{MipStatus, Progress, Settings};

use super::root::Root;
use super::solve::{Solve, doubt_of, spread};
use crate::agents::{finish, offer_guide};
use crate::kernels::cuts::{CUTTING_WORK, Cutting, Sums};
use crate::kernels::domain::Domain;
use crate::kernels::simplex::Basis;
use crate::kernels::subsearch::Subsearch;
use crate::presolve::{Postsolve, Reduced};
use crate::program::{Change, LOWER, TOLERANCE, UPPER};
use crate::{MixedModel, Point, Program, Relaxed};

/// HiGHS's claims are believed only if all entries lie within these, and all bounds and limits below the second.
const TRUSTED: [f64; 2] = [1e-5, 1e7];
/// And if no cost, and no entry of a row, is more than this many times another.
const TRUSTED_SPREAD: f64 = 1e7;
/// Its solutions use the rows' tolerance, and so cost a little less than they do once an LP has finished them. A
/// complete search counts as a proof within this many times the least gain.
const LEEWAY: f64 = 10.0;
/// A restart must fix this share of the integers. It throws the tree away, so the share grows toward the second as the
/// tree's part of the work does. Amid the root's cuts, it lies between them.
const RESTART_SHARES: [f64; 2] = [0.2, 0.6];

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

/// The share of the integers that some bounds fix, with what the rows then force.
fn fixed_share(program: &Program, bounds: &[[f64; 2]]) -> f64 {
    let mut domain = Domain::new(program);
    let change = |(column, own): (usize, &[f64; 2])| [LOWER, UPPER].map(|side| Change::new(column, side, own[side]));
    let holds = bounds.iter().enumerate().flat_map(change).all(|change| domain.tighten(program, change));
    if !holds || !domain.propagate(program) {
        return 1.0;
    }
    program.integers.iter().filter(|&&column| domain.is_fixed(column as usize)).count() as f64
        / program.integers.len() as f64
}

/// Without its presolve HiGHS knows of no variable bounds, and misses the cuts that need them. So it is given the team's.
fn with_cuts(program: &Program, cx: &mut Context<MixedModel>) -> Option<Program> {
    if !program.rows.lines().any(|row| program.bounded_by(row).is_some()) || !is_tame(program) {
        return None;
    }
    let mut cutting = Cutting::new(program, &Basis::default(), Sums::Paths, CUTTING_WORK);
    while cutting.is_busy() {
        cx.spend(cutting.step());
    }
    cutting.finish().map(|(program, _)| program).filter(is_tame)
}

/// A search of all the ways to round an LP's solution (RENS). After cuts, that often holds the optimum.
fn around(model: &MixedModel, values: &[f64], cx: &mut Context<MixedModel>) -> Option<Solve> {
    let (program, cutoff) = (model.program(), model.cutoff(cx.incumbent()));
    let mut bounds = program.bounds.clone();
    for column in program.integers.iter().map(|&column| column as usize) {
        let [lower, upper] = bounds[column];
        bounds[column] =
            [(values[column] + TOLERANCE).floor().max(lower), (values[column] - TOLERANCE).ceil().min(upper)];
    }
    let part = program.reduced(&program.narrowed(&bounds, &[], cutoff)).ok()?;
    cx.spend(part.work);
    Solve::of_neighbourhood(part, cutoff)
}

pub(super) struct Run {
    solve: Solve,
    /// What it has been given, unless that is the whole model.
    part: Option<Program>,
    pub is_trusted: bool,
    pub has_ended: bool,
    /// With the work that HiGHS had done by then.
    root: Option<(Root, usize)>,
    /// The serial number of the last solution that HiGHS was told of.
    hinted: u64,
    /// The cost of the last solution that a restart was weighed for.
    weighed: f64,
    /// The search around the root's solution, while it lasts.
    nearby: Option<Solve>,
}

impl Run {
    /// The first run, on the whole model or on a part that holds an optimum. Later runs inherit its cuts.
    pub fn first(model: &MixedModel, cx: &mut Context<MixedModel>, part: Option<Reduced>) -> Option<Self> {
        let (part, postsolve) = part.map(|part| (part.program, part.postsolve)).unzip();
        let part = with_cuts(part.as_ref().unwrap_or(model.program()), cx).or(part);
        Self::begin(model, part, Vec::from_iter(postsolve), f64::INFINITY)
    }

    /// The part holds every solution that costs at most `cutoff`, or one as good.
    fn begin(model: &MixedModel, part: Option<Program>, postsolves: Vec<Postsolve>, cutoff: f64) -> Option<Self> {
        let program = part.as_ref().unwrap_or(model.program());
        let settings = Settings { cutoff, nodes: None, seconds: f64::INFINITY, has_sub_mips: false };
        Some(Self {
            solve: Solve::begin(program, postsolves, settings)?,
            is_trusted: program.switches.is_empty() && !program.integers.is_empty() && is_tame(program),
            part,
            has_ended: false,
            root: None,
            hinted: 0,
            weighed: f64::INFINITY,
            nearby: None,
        })
    }

    pub fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>, finishing: &mut Option<Subsearch>) {
        if !self.solve_root(model, cx, finishing) {
            match self.restarted(model, cx) {
                Some(next) => *self = next,
                None => self.advance(model, cx, finishing),
            }
        }
    }

    fn program<'a>(&'a self, model: &'a MixedModel) -> &'a Program {
        self.part.as_ref().unwrap_or(model.program())
    }

    /// A run on what is left once the incumbent has fixed what it can, if that is much less.
    fn restarted(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Option<Self> {
        let incumbent = cx.incumbent();
        if std::mem::replace(&mut self.weighed, incumbent) <= incumbent {
            return None;
        }
        let program = self.program(model);
        // Twice the doubt, so that a complete search still shows that nothing is within the model's own cutoff.
        let cutoff = model.cutoff(incumbent) + 2.0 * doubt_of(program);
        let [least, most] = RESTART_SHARES;
        let (bounds, share) = match &self.root {
            Some((root, work)) => {
                (root.narrowed(cutoff), most - (most - least) * *work as f64 / self.solve.work as f64)
            }
            None => (program.narrowed(&program.bounds, &[], cutoff), 0.5 * (least + most)),
        };
        cx.spend(10 * program.size());
        if fixed_share(program, &bounds) < share {
            return None;
        }
        // If nothing is left, HiGHS is about to find that out.
        let part = program.presolved(&bounds).ok().filter(|part| !part.program.integers.is_empty())?;
        cx.spend(part.work);
        let postsolves = self.solve.postsolves.iter().cloned().chain([part.postsolve]).collect();
        let next = Self::begin(model, Some(part.program), postsolves, cutoff)?;
        // A restart may not lose trust, and cannot win it, as the part rests on this run's cuts.
        (next.is_trusted || !self.is_trusted).then(|| Self { is_trusted: self.is_trusted, ..next })
    }

    /// Goes on with the root's LP, or with the search around it. Returns whether the step has been used.
    fn solve_root(
        &mut self,
        model: &MixedModel,
        cx: &mut Context<MixedModel>,
        finishing: &mut Option<Subsearch>,
    ) -> bool {
        if let Some(nearby) = &mut self.nearby {
            let status = nearby.advance(model, cx, finishing).status;
            self.nearby.take_if(|_| status != MipStatus::Running);
            return true;
        }
        let Some((root, _)) = self.root.as_mut().filter(|root| root.0.is_busy()) else { return false };
        let (work, values) = root.step();
        cx.spend(work);
        if let Some(values) = values {
            self.weighed = f64::INFINITY;
            let values = self.solve.lift(values);
            self.nearby = around(model, &values, cx);
            offer_guide(cx, values);
        }
        true
    }

    fn advance(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>, finishing: &mut Option<Subsearch>) {
        if let Some(best) = cx.best::<Point>().filter(|best| best.serial() != self.hinted) {
            self.hinted = best.serial();
            self.solve.hint(best.values(), best.value());
        }
        let Progress { status, values, bound, basis, cuts, .. } = self.solve.advance(model, cx, finishing);
        if let Some((values, basis)) = values.zip(basis).filter(|_| self.part.is_none()) {
            cx.write(Relaxed::new(values, Basis::of(&basis)));
            *finishing = None;
        }
        // With guessed bounds, the cuts need not hold.
        if let Some(cuts) = cuts.filter(|_| self.program(model).switches.is_empty()) {
            let relaxed = cx.read::<Relaxed>().filter(|_| self.part.is_none());
            let basis = relaxed.map(|relaxed| relaxed.basis().clone()).unwrap_or_default();
            self.root = Some((Root::new(self.program(model), cuts, &basis, self.solve.work), self.solve.work));
        }
        self.has_ended = status != MipStatus::Running;
        while status == MipStatus::Complete && finish(finishing, model, cx) && !cx.has_ended() {}
        if self.is_trusted {
            let incumbent = cx.incumbent();
            let gain = if model.granularity().step() > 0.0 { 0.0 } else { model.granularity().least_gain(incumbent) };
            let is_proved =
                status == MipStatus::Complete && bound >= incumbent - LEEWAY * gain || bound > model.cutoff(incumbent);
            cx.claim_bound(if is_proved { incumbent } else { bound });
        }
    }
}
