//! The agent that runs one ascent after another, until they gain nothing.

use ateam::{Agent, Context, Model, Outlook, Params, Step};

/// One ascent of a [`Subgradient`] agent: where it starts, when it ends, and what it writes.
pub trait Climb<M: Model>: Sized + Send + 'static {
    /// The agent leaves after this many ascents that have gained nothing.
    const FRUITLESS_ASCENTS: usize = 1;

    /// An ascent must close more than this share of the gap to have gained. Unless it is set, there is only one.
    const LEAST_GAIN: f64 = f64::INFINITY;

    /// A new ascent, or the step with which to wait or leave.
    fn begin(model: &M, cx: &mut Context<M>, params: &Params, history: History) -> Result<Self, Step>;

    /// One iteration. Returns the work done.
    fn iterate(&mut self, model: &M, cx: &mut Context<M>) -> usize;

    /// Whether further iterations would be of no use.
    fn is_over(&self, model: &M, cx: &Context<M>) -> bool;

    /// Writes its dual, at the end of each step. While that is dear, it may let some steps pass until it is over.
    fn write(&mut self, model: &M, cx: &mut Context<M>, is_over: bool);

    /// By default the other agents lean on the first ascent, and later ones only polish.
    fn outlook(&self, _model: &M, _cx: &mut Context<M>, history: History) -> Outlook {
        if history.ascents == 0 { Outlook::Good } else { Outlook::Poor }
    }

    /// Whether it was worth its work, now that it is over. The team had `first_bound` when it began.
    fn has_gained(&self, cx: &mut Context<M>, first_bound: f64) -> bool {
        let gap = (cx.incumbent() - cx.bound()).min(cx.bound().abs());
        cx.bound() - first_bound > Self::LEAST_GAIN * gap
    }
}

/// The ascents that an agent has ended.
#[derive(Debug, Clone, Copy, Default)]
pub struct History {
    /// All of them.
    pub ascents: usize,
    /// Those that gained nothing.
    pub fruitless: usize,
}

/// The agent of a [`Climb`].
pub struct Subgradient<C> {
    params: Params,
    /// With the team's bound when it began.
    climb: Option<(C, f64)>,
    history: History,
}

impl<C> Subgradient<C> {
    /// What [`AgentKind::define`](ateam::AgentKind::define) takes.
    pub fn build<M>(_: &M, params: &Params) -> Self {
        Self { params: params.clone(), climb: None, history: History::default() }
    }
}

impl<M: Model, C: Climb<M>> Agent<M> for Subgradient<C> {
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        let (climb, first_bound) = match &mut self.climb {
            Some(begun) => begun,
            None => match (cx.bound(), C::begin(model, cx, &self.params, self.history)) {
                (first_bound, Ok(climb)) => self.climb.insert((climb, first_bound)),
                (_, Err(step)) => return step,
            },
        };
        let is_over = loop {
            let work = climb.iterate(model, cx);
            let (may_go_on, is_over) = (cx.spend(work), climb.is_over(model, cx));
            if is_over || !may_go_on {
                break is_over;
            }
        };
        climb.write(model, cx, is_over);
        let outlook = climb.outlook(model, cx, self.history);
        cx.set_outlook(outlook);
        // A write prices the whole model, which may give an ascent on a core more to do.
        if is_over && climb.is_over(model, cx) {
            self.history.ascents += 1;
            self.history.fruitless += usize::from(!climb.has_gained(cx, *first_bound));
            self.climb = None;
        }
        if self.history.fruitless < C::FRUITLESS_ASCENTS { Step::Continue } else { cx.leave("its bound has converged") }
    }
}
