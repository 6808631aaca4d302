//! An agent's only link to its team.

use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::{RawValue, to_raw_value};

use super::entry::{Entry, Stored};
use super::erased::Dynamic;
use crate::{Item, Model, Outlook, Peer, Proof, Rng, Step};

#[derive(Clone, Copy)]
pub(crate) enum Access {
    Read,
    Write,
}

/// Gives an agent's state as it is now.
pub(crate) type SaveState = dyn Fn() -> serde_json::Result<Box<RawValue>> + Send + Sync;

/// What a run has to work with.
pub(crate) struct Means {
    pub threads: usize,
    pub is_repeatable: bool,
    pub work_left: f64,
}

/// The runtime's side of a [`Context`], with item types erased.
pub(crate) trait Link: Send + Sync {
    fn read(&mut self, item: TypeId, rng: &mut Rng) -> Option<Arc<Entry>>;
    fn best(&mut self, item: TypeId, rng: &mut Rng) -> Option<Arc<Entry>>;
    fn read_all(&mut self, item: TypeId) -> Vec<Arc<Entry>>;
    fn write(&mut self, item_type: TypeId, item: Arc<Dynamic>) -> bool;
    /// Objects if the agent has not declared this use of a kind of item.
    fn require(&mut self, access: Access, kind: &'static str);
    fn pass_on(&mut self, rng: &mut Rng) -> bool;
    fn claim_bound(&mut self, bound: f64);
    fn proof(&self) -> Option<Arc<Proof>>;
    fn incumbent(&self) -> f64;
    fn cutoff(&self) -> f64;
    fn tolerance(&self) -> f64;
    fn bound(&self) -> f64;
    fn spend(&mut self, work: u64) -> bool;
    fn has_ended(&self) -> bool;
    fn defer(&mut self, work: u64);
    fn set_outlook(&mut self, outlook: Outlook);
    fn forecast(&mut self, work: f64, work_left: f64) -> Outlook;
    fn means(&self) -> Means;
    fn model(&self) -> Arc<Dynamic>;
    fn shared(&self, value_type: TypeId, make: fn() -> Arc<Dynamic>) -> Arc<Dynamic>;
    fn wake_copies(&mut self);
    fn explain(&mut self, reason: String);
    fn show_inner(&mut self, run: Arc<Dynamic>);
    fn keep(&mut self, save: Arc<SaveState>);
    fn take_resumed(&mut self) -> Option<Box<RawValue>>;
    fn discard_resumed(&mut self);
    fn is_on_worker(&self) -> bool;
    fn send(&mut self, to: Peer, letter: Vec<u8>);
    fn receive(&mut self) -> Option<(Peer, Vec<u8>)>;
    fn refuse(&mut self, peer: Peer, cause: &str);
}

/// Reads and writes memories, and tells an agent where the run stands.
///
/// To read or write a kind of item that its [definition](crate::AgentDefinition) does not declare is an
/// error, which is counted as rejected and named in the result's warnings.
pub struct Context<'t, 'a, M> {
    link: &'t mut (dyn Link + 'a),
    rng: &'t mut Rng,
    model: PhantomData<M>,
}

impl<'t, 'a, M: Model> Context<'t, 'a, M> {
    pub(crate) fn new(link: &'t mut (dyn Link + 'a), rng: &'t mut Rng) -> Self {
        Self { link, rng, model: PhantomData }
    }

    /// Reads one item by the team's selection policy; `None` while there is nothing to read.
    pub fn read<T: Item<M>>(&mut self) -> Option<Stored<T>> {
        self.link.require(Access::Read, T::KIND);
        self.link.read(TypeId::of::<T>(), self.rng).map(|entry| Stored::of(&entry))
    }

    /// Reads the best item of the memories that this agent reads.
    pub fn best<T: Item<M>>(&mut self) -> Option<Stored<T>> {
        self.link.require(Access::Read, T::KIND);
        self.link.best(TypeId::of::<T>(), self.rng).map(|entry| Stored::of(&entry))
    }

    /// Reads every item, best first within each memory.
    pub fn read_all<T: Item<M>>(&mut self) -> Vec<Stored<T>> {
        self.link.require(Access::Read, T::KIND);
        self.link.read_all(TypeId::of::<T>()).iter().map(|entry| Stored::of(entry)).collect()
    }

    /// Offers an item to the memories of its kind that this agent writes. It is checked first, in this call.
    /// Returns whether one took it; duplicates and invalid items are refused and counted.
    pub fn write<T: Item<M>>(&mut self, item: T) -> bool {
        self.link.require(Access::Write, T::KIND);
        self.link.write(TypeId::of::<T>(), Arc::new(item))
    }

    /// Reads one item of each kind that the team lets it read, and writes it as it is, so that it keeps its
    /// author. Returns whether there was any to read.
    pub fn pass_on(&mut self) -> bool {
        self.link.pass_on(self.rng)
    }

    /// Claims that no solution costs less than `bound`; infinity claims that there is none.
    /// Only kinds declared [`exact`](crate::AgentDefinition::exact) are believed.
    pub fn claim_bound(&mut self, bound: f64) {
        self.link.claim_bound(bound);
    }

    /// This agent's proof in a certified run, for a kind that [logs](crate::AgentDefinition::logs_proof). It
    /// gets the team's best solution before each step, and its own solution and bound are taken after it.
    pub fn proof(&self) -> Option<Arc<Proof>> {
        self.link.proof()
    }

    /// The cost of the team's best solution, or infinity.
    pub fn incumbent(&self) -> f64 {
        self.link.incumbent()
    }

    /// The greatest cost that would improve on the incumbent, with a guard for float error.
    /// Whatever has a bound above it can be discarded.
    pub fn cutoff(&self) -> f64 {
        self.link.cutoff()
    }

    pub(crate) fn tolerance(&self) -> f64 {
        self.link.tolerance()
    }

    /// The team's lower bound, or minus infinity.
    pub fn bound(&self) -> f64 {
        self.link.bound()
    }

    /// This agent's own seeded generator.
    #[inline]
    pub fn rng(&mut self) -> &mut Rng {
        self.rng
    }

    /// Records work done, in units of about one array entry visited, and says whether the step
    /// should go on. Counting work and not time is what makes runs repeatable.
    pub fn spend(&mut self, work: usize) -> bool {
        self.link.spend(work as u64)
    }

    /// Whether the run has ended. A step that must outlast its quota asks now and then, and returns once it has.
    pub fn has_ended(&self) -> bool {
        self.link.has_ended()
    }

    /// Lets the others go first, for as long as if this step had done `work` more. An agent that
    /// must take a long step can pay for it beforehand in this way, and not hold up a short run.
    pub fn defer(&mut self, work: usize) {
        self.link.defer(work as u64);
    }

    /// Says how the agent judges its chances on this instance, which sets its share of the CPU. A
    /// `share` in the team overrides it.
    pub fn set_outlook(&mut self, outlook: Outlook) {
        self.link.set_outlook(outlook);
    }

    /// Says that a proof has had `work` and guesses that it needs `work_left`, and gives the outlook that
    /// the run's budget then allows it:
    ///
    /// - `Fair` while it has had too little for a guess to mean anything;
    /// - `Hopeless` if its end is out of reach;
    /// - `Good`, and later `Decisive`, if its end is within reach. A short run then does not cut its share.
    ///
    /// The agent [sets](Self::set_outlook) that outlook, or a higher one if it lifts the bound on the way.
    pub fn forecast(&mut self, work: f64, work_left: f64) -> Outlook {
        self.link.forecast(work, work_left)
    }

    pub(crate) fn show_inner(&mut self, run: Arc<Dynamic>) {
        self.link.show_inner(run);
    }

    pub(crate) fn means(&self) -> Means {
        self.link.means()
    }

    /// The model that the step is on, for state that outlives the step.
    pub fn model(&self) -> Arc<M> {
        self.link.model().downcast().expect("an agent is given the model of its kind")
    }

    /// The one value of this type that all copies of this agent share, on this machine.
    pub fn shared<T: Default + Send + Sync + 'static>(&self) -> Arc<T> {
        let value = self.link.shared(TypeId::of::<T>(), || Arc::new(T::default()));
        value.downcast().expect("values are filed by their type")
    }

    /// Has each checkpoint from now on hold what `save` gives, such as the open nodes of a search. All
    /// copies of an agent have one such state. `save` is called on another thread, also during steps. It may
    /// give `None` while there is nothing to keep.
    ///
    /// A run that resumes the state has an incumbent no worse than any solution written before `save` ended.
    pub fn keep<T: Serialize>(&mut self, save: impl Fn() -> T + Send + Sync + 'static) {
        self.link.keep(Arc::new(move || to_raw_value(&save())));
    }

    /// Rebuilds what an agent of this name and kind [kept](Self::keep) in the checkpoint that the run resumes.
    /// Only the first call can. If `rebuild` finds that the state does not fit, the user is warned.
    pub fn resume<T: DeserializeOwned, R>(&mut self, rebuild: impl FnOnce(T) -> Option<R>) -> Option<R> {
        let state = self.link.take_resumed()?;
        let rebuilt = serde_json::from_str(state.get()).ok().and_then(rebuild);
        if rebuilt.is_none() {
            self.link.discard_resumed();
        }
        rebuilt
    }

    /// Whether this copy runs on a worker, and not on the host of the run.
    pub fn is_on_worker(&self) -> bool {
        self.link.is_on_worker()
    }

    /// Sends a letter from a worker's copy to the host's, or back, for a kind that
    /// [leases work](crate::AgentDefinition::leases_work). Letters keep their order, but may be lost. One
    /// wakes its agent; and on a worker the agent is woken a few times a second, so that it can ask again.
    pub fn send(&mut self, to: Peer, letter: Vec<u8>) {
        self.link.send(to, letter);
    }

    /// The next letter for this copy, with its sender. Nothing in a worker's letter can be trusted.
    pub fn receive(&mut self) -> Option<(Peer, Vec<u8>)> {
        self.link.receive()
    }

    /// Counts a letter as rejected, warns the user, and takes no more letters from that worker.
    pub fn refuse(&mut self, peer: Peer, cause: &str) {
        self.link.refuse(peer, cause);
    }

    /// Gives [`Step::Done`], with the reason that the result is to show, such as `the graph has more
    /// than 2048 vertices`.
    pub fn leave(&mut self, reason: impl Into<String>) -> Step {
        self.link.explain(reason.into());
        Step::Done
    }

    /// Wakes this agent's sleeping copies, as when it has put work in what they [share](Self::shared).
    pub fn wake_copies(&mut self) {
        self.link.wake_copies();
    }
}
