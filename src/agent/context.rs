//! An agent's only link to its team.

use std::any::TypeId;
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::Arc;

use rand::seq::IndexedRandom;

use crate::memory::{Entry, Lineage, select};
use crate::run::board::{Board, Offer};
use crate::run::member::{Member, Reading};
use crate::{Item, Model, Policy, Rng};

/// What an agent keeps with the framework between steps.
pub(crate) struct Desk {
    pub rng: Rng,
    pub priority: f64,
    /// Whose work it last read, by item type.
    sources: Vec<(TypeId, Lineage)>,
}

impl Desk {
    pub fn new(rng: Rng) -> Self {
        Self { rng, priority: 1.0, sources: Vec::new() }
    }
}

/// One step of one agent.
pub(crate) struct Turn<'a> {
    pub board: &'a Board,
    pub member: &'a Arc<Member>,
    pub desk: &'a mut Desk,
    pub quota: u64,
    pub work: u64,
    /// Work that the agent is charged for without doing it.
    pub deferred: u64,
    /// News that the agent made itself, which must not wake it.
    pub own_news: u64,
}

/// Reads and writes memories, and tells an agent where the run stands.
pub struct Context<'t, 'a, M> {
    turn: &'t mut Turn<'a>,
    model: PhantomData<M>,
}

/// An item read from a memory. It dereferences to the item.
pub struct Stored<T> {
    item: Arc<T>,
    value: f64,
    serial: u64,
}

impl<T> Stored<T> {
    /// The cost or bound that the memory computed.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// A number that tells this item from all others in the run; later items have higher ones.
    pub fn serial(&self) -> u64 {
        self.serial
    }

    /// The item itself, to keep alive after the memory has dropped it.
    pub fn shared(&self) -> Arc<T> {
        self.item.clone()
    }
}

impl<T> Deref for Stored<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.item
    }
}

impl<'t, 'a, M: Model> Context<'t, 'a, M> {
    pub(crate) fn new(turn: &'t mut Turn<'a>) -> Self {
        Self { turn, model: PhantomData }
    }

    /// Reads one item by the team's selection policy; `None` while there is nothing to read.
    pub fn read<T: Item<M>>(&mut self) -> Option<Stored<T>> {
        let readings = self.readings::<T>();
        let policy = readings.choose(&mut self.turn.desk.rng)?.policy.as_ref();
        self.select(&readings, policy)
    }

    /// Reads the best item of the memories that this agent reads.
    pub fn best<T: Item<M>>(&mut self) -> Option<Stored<T>> {
        self.select(&self.readings::<T>(), &crate::memory::policy::best)
    }

    /// Reads every item, best first within each memory.
    pub fn read_all<T: Item<M>>(&mut self) -> Vec<Stored<T>> {
        let readings = self.readings::<T>();
        let entries: Vec<_> = readings.iter().flat_map(|reading| reading.memory.entries()).collect();
        readings.iter().for_each(|reading| reading.count.add(1));
        entries.iter().map(|entry| self.receive(entry)).collect()
    }

    /// Offers an item to the memories of its kind that this agent writes. They check it.
    /// Returns whether one took it; duplicates and invalid items are refused and counted.
    pub fn write<T: Item<M>>(&mut self, item: T) -> bool {
        let Turn { board, member, desk, own_news, .. } = &mut *self.turn;
        let lineage = Lineage::of(member, desk.sources.iter().map(|(_, lineage)| lineage));
        let offer = Offer { item: Arc::new(item), item_type: TypeId::of::<T>(), lineage, origin: None };
        let news = board.write(member, offer, &mut desk.rng);
        *own_news += news.unwrap_or(0);
        news.is_some()
    }

    /// Claims that no solution costs less than `bound`; infinity claims that there is none.
    /// Only kinds declared [`exact`](crate::AgentDefinition::exact) are believed.
    pub fn claim_bound(&mut self, bound: f64) {
        let sources = self.turn.desk.sources.iter().map(|(_, lineage)| lineage);
        self.turn.board.claim(self.turn.member, bound, &Lineage::of(self.turn.member, sources));
    }

    /// The cost of the team's best solution, or infinity.
    pub fn incumbent(&self) -> f64 {
        self.turn.board.score.incumbent()
    }

    /// The greatest cost that would improve on the incumbent, with a guard for float error.
    /// Whatever has a bound above it can be discarded.
    pub fn cutoff(&self) -> f64 {
        self.turn.board.score.granularity.cutoff(self.incumbent())
    }

    /// The team's lower bound, or minus infinity.
    pub fn bound(&self) -> f64 {
        self.turn.board.score.bound()
    }

    /// This agent's own seeded generator.
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.turn.desk.rng
    }

    /// Records work done, in units of about one array entry visited, and says whether the step
    /// should go on. Counting work and not time is what makes runs repeatable.
    pub fn spend(&mut self, work: usize) -> bool {
        self.turn.work += work as u64;
        self.turn.work < self.turn.quota && !self.turn.board.score.is_closed()
    }

    /// Lets the others go first, for as long as if this step had done `work` more. An agent that
    /// must take a long step can pay for it beforehand in this way, and not hold up a short run.
    pub fn defer(&mut self, work: usize) {
        self.turn.deferred = self.turn.deferred.saturating_add(work as u64);
    }

    /// Asks for more or less CPU than the usual 1, as the agent judges its own chances on this
    /// instance. A `share` in the team overrides it.
    pub fn set_priority(&mut self, priority: f64) {
        if !priority.is_nan() {
            self.turn.desk.priority = priority.clamp(0.02, 50.0);
        }
    }

    /// The one value of this type that all copies of this agent share, on this machine.
    pub fn shared<T: Default + Send + Sync + 'static>(&self) -> Arc<T> {
        let mut shared = self.turn.member.shared.lock();
        let value = shared.entry(TypeId::of::<T>()).or_insert_with(|| Arc::new(T::default()));
        value.clone().downcast().expect("values are filed by their type")
    }

    /// Wakes this agent's sleeping copies, as when it has put work in what they [share](Self::shared).
    pub fn wake_copies(&mut self) {
        self.turn.member.calls.add(1);
        self.turn.own_news += 1;
    }

    fn readings<T: 'static>(&self) -> Vec<&'a Reading> {
        let member: &'a Member = self.turn.member;
        member.reads.iter().filter(|reading| reading.memory.kind.item == TypeId::of::<T>()).collect()
    }

    fn select<T: Item<M>>(&mut self, readings: &[&Reading], policy: &dyn Policy) -> Option<Stored<T>> {
        let memories: Vec<_> = readings.iter().map(|reading| &*reading.memory).collect();
        let entry = select(&memories, policy, &mut self.turn.desk.rng)?;
        readings.iter().for_each(|reading| reading.count.add(1));
        Some(self.receive(&entry))
    }

    fn receive<T: Item<M>>(&mut self, entry: &Entry) -> Stored<T> {
        let sources = &mut self.turn.desk.sources;
        sources.retain(|(item, _)| *item != TypeId::of::<T>());
        sources.push((TypeId::of::<T>(), entry.lineage.clone()));
        let item = entry.item.clone().downcast().expect("memories were chosen by item type");
        Stored { item, value: entry.value, serial: entry.serial }
    }
}
