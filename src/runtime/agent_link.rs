//! What stands behind one copy's [`Context`](crate::Context).

use std::any::TypeId;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use rand::seq::IndexedRandom;
use serde_json::value::RawValue;

use super::Settings;
use super::agent_task::Turn;
use super::board::{Board, Descent, Offer};
use super::member::Member;
use super::parents::Parents;
use super::post::Letter;
use super::score::CLAIM;
use crate::api::context::{Access, Link, Means, SaveState};
use crate::api::entry::Entry;
use crate::api::erased::Dynamic;

use crate::api::policy;
use crate::memories::{Draft, Memory, select};
use crate::{Outlook, Peer, Policy, Proof, Rng};

/// What one step has come to so far.
#[derive(Default)]
pub(super) struct Ledger {
    pub turn: Turn,
    pub work: u64,
    /// Work that the agent is charged for without doing it.
    pub deferred: u64,
    /// News that the agent made itself, which must not wake it.
    pub own_news: u64,
    has_written: bool,
    /// It improved the objective or the bound.
    pub has_improved: bool,
}

pub(super) struct AgentLink {
    pub board: Arc<Board>,
    pub member: Arc<Member>,
    copy: u32,
    threads: usize,
    repeatable: bool,
    pub outlook: Outlook,
    pub is_in_reach: bool,
    pub ledger: Ledger,
    /// One for each memory that it is wired to.
    drafts: Vec<Draft>,
    /// The draft behind each of the member's readings, and each of its writings.
    read_drafts: Vec<usize>,
    write_drafts: Vec<usize>,
    parents: Parents,
}

impl AgentLink {
    pub fn new(board: Arc<Board>, member: Arc<Member>, copy: u32, settings: &Settings) -> Self {
        let repeatable = settings.is_repeatable();
        let mut drafts: Vec<Draft> = Vec::new();
        let mut draft_of = |memory: &Arc<Memory>| {
            drafts.iter().position(|draft| Arc::ptr_eq(&draft.memory, memory)).unwrap_or_else(|| {
                drafts.push(Draft::new(memory.clone(), repeatable));
                drafts.len() - 1
            })
        };
        let read_drafts = member.reads.iter().map(|reading| draft_of(&reading.memory)).collect();
        let write_drafts: Vec<usize> = member.writes.iter().map(|writing| draft_of(&writing.memory)).collect();
        for (writing, &draft) in member.writes.iter().zip(&write_drafts) {
            drafts[draft].destroy.clone_from(&writing.destroy);
        }
        let ledger = Ledger::default();
        Self {
            board,
            member,
            copy,
            threads: settings.threads,
            repeatable,
            outlook: Outlook::Fair,
            is_in_reach: false,
            ledger,
            drafts,
            read_drafts,
            write_drafts,
            parents: Parents::default(),
        }
    }

    pub fn begin_step(&mut self, turn: Turn) {
        self.ledger = Ledger { turn, ..Ledger::default() };
        self.parents.begin_step();
    }

    /// Sends the step's writes. With `wait`, they are there for the next agent when this returns.
    pub fn end_step(&mut self, wait: bool) {
        for draft in &mut self.drafts {
            draft.send();
        }
        for draft in self.drafts.iter_mut().filter(|draft| wait || draft.is_backed_up()) {
            futures::executor::block_on(draft.settle());
        }
    }

    /// The positions of the member's readings of one item type, brought up to date and counted.
    fn readings(&mut self, item: TypeId) -> Vec<usize> {
        let is_wanted = |&wire: &usize| self.member.reads[wire].memory.kind.item == item;
        let wires: Vec<usize> = (0..self.member.reads.len()).filter(is_wanted).collect();
        for &wire in &wires {
            self.drafts[self.read_drafts[wire]].refresh();
        }
        wires
    }

    fn populations(&self, wires: &[usize]) -> Vec<&[Arc<Entry>]> {
        wires.iter().map(|&wire| self.drafts[self.read_drafts[wire]].entries()).collect()
    }

    fn pick(&self, wires: &[usize], policy: &dyn Policy, rng: &mut Rng) -> Option<Arc<Entry>> {
        select(&self.member.reads[*wires.first()?].memory.kind, &self.populations(wires), policy, rng)
    }

    fn count_read(&mut self, wires: &[usize], item: TypeId, entries: &[Arc<Entry>]) {
        for &wire in wires.iter().filter(|_| !entries.is_empty()) {
            self.member.reads[wire].count.add(1);
        }
        for entry in entries {
            self.member.count_source(&entry.lineage);
        }
        self.parents.add(item, entries);
    }

    /// What it is to the host, if it is on a worker.
    fn as_peer(&self) -> Option<Peer> {
        self.board.post.worker.map(|worker| Peer { worker, copy: self.copy })
    }

    /// An item that is only passed on comes with its entry, and keeps its authors.
    fn offer(&mut self, item_type: TypeId, item: Arc<Dynamic>, original: Option<&Entry>) -> bool {
        let Self { board, member, drafts, ledger, read_drafts, write_drafts, parents, .. } = self;
        let chains = parents.chains();
        let (lineage, descent) = match original {
            Some(entry) => (entry.lineage.clone(), Descent::Known(entry.chain.clone())),
            None => (parents.lineage(&member.author), Descent::From(&chains)),
        };
        let targets =
            || member.writes.iter().zip(&*write_drafts).filter(|(wire, _)| wire.memory.kind.item == item_type);
        let kind = match targets().next() {
            _ if board.score.is_closed() => return false,
            Some((first, _)) => &first.memory.kind,
            // A claim rests on the solutions that its search has met, so they count even with no memory to go to.
            None if member.kind.exact && item_type == board.solution_kind.item => {
                let offer = Offer { lineage, descent, ..Offer::new(&board.solution_kind, item, member.name()) };
                if let Err(cause) = board.write(offer, |_| Some(())) {
                    member.reject(&board.score, &cause);
                }
                return false;
            }
            None => return false,
        };
        let store = |entry: &Arc<Entry>| {
            // Most writes can go with the step's others. These cannot: the agent may now be away for
            // long, or the item may end the run, and must then be in the last checkpoint.
            let improves = board.improves(kind, entry);
            let is_urgent = member.kind.may_wait || !ledger.has_written || improves;
            let mut is_stored = false;
            for (wire, &draft) in targets() {
                if drafts[draft].insert(entry) {
                    is_stored = true;
                    wire.count.add(1);
                    ledger.own_news += u64::from(read_drafts.contains(&draft));
                    if is_urgent {
                        drafts[draft].send();
                    }
                }
            }
            is_stored.then(|| {
                member.tally.writes.add(1);
                improves
            })
        };
        match board.write(Offer { lineage, descent, ..Offer::new(kind, item, member.name()) }, store) {
            Ok(Some(taken)) => {
                ledger.has_written = true;
                ledger.has_improved |= taken.stored;
                ledger.own_news += u64::from(taken.is_incumbent);
                return true;
            }
            Ok(None) => {
                tracing::trace!(kind = kind.name, "refused a duplicate");
                member.tally.duplicates.add(1);
            }
            Err(cause) => member.reject(&board.score, &cause),
        }
        false
    }
}

impl Link for AgentLink {
    fn read(&mut self, item: TypeId, rng: &mut Rng) -> Option<Arc<Entry>> {
        let wires = self.readings(item);
        let entry = self.pick(&wires, &*self.member.reads[*wires.choose(rng)?].policy, rng)?;
        self.count_read(&wires, item, std::slice::from_ref(&entry));
        Some(entry)
    }

    fn best(&mut self, item: TypeId, rng: &mut Rng) -> Option<Arc<Entry>> {
        let wires = self.readings(item);
        let entry = self.pick(&wires, &policy::best, rng)?;
        self.count_read(&wires, item, std::slice::from_ref(&entry));
        Some(entry)
    }

    fn read_all(&mut self, item: TypeId) -> Vec<Arc<Entry>> {
        let wires = self.readings(item);
        let entries = self.populations(&wires).concat();
        self.count_read(&wires, item, &entries);
        entries
    }

    fn write(&mut self, item_type: TypeId, item: Arc<Dynamic>) -> bool {
        let is_taken = self.offer(item_type, item, None);
        if item_type == self.board.solution_kind.item && self.board.score.is_closed() {
            self.member.keeper.has_lost_solution.store(true, Ordering::SeqCst);
        }
        is_taken
    }

    fn require(&mut self, access: Access, item: &'static str) {
        let kind = &self.member.kind;
        let (is_declared, verb, method) = match access {
            Access::Read => (kind.needs.contains(&item) || kind.may_read.contains(&item), "read", "may_read"),
            Access::Write => (kind.writes.contains(&item), "write", "writes"),
        };
        if !is_declared && !kind.takes_any_item {
            let cause = format!(
                "it does not declare that it may {verb} `{item}` items; add `.{method}::<_>()` to its definition"
            );
            self.member.reject_as(&self.board.score, verb, &cause);
        }
    }

    fn pass_on(&mut self, rng: &mut Rng) -> bool {
        let mut item_types: Vec<TypeId> = Vec::new();
        for reading in &self.member.reads {
            if !item_types.contains(&reading.memory.kind.item) {
                item_types.push(reading.memory.kind.item);
            }
        }
        let mut has_read = false;
        for item_type in item_types {
            if let Some(entry) = self.read(item_type, rng) {
                self.offer(item_type, entry.item.clone(), Some(&entry));
                has_read = true;
            }
        }
        has_read
    }

    fn claim_bound(&mut self, bound: f64) {
        if !self.member.kind.exact {
            self.member.reject(&self.board.score, "only an exact agent may claim a bound");
        } else if bound.is_nan() {
            self.member.reject(&self.board.score, "it claimed a bound of NaN");
        } else {
            let chain = self.board.chain(self.member.name(), CLAIM, Some(bound), &self.parents.chains());
            self.board.raise_bound(bound, false, &chain, &self.parents.lineage(&self.member.author));
        }
    }

    fn proof(&self) -> Option<Arc<Proof>> {
        Some(self.board.certifier.as_ref()?.draft_of(&self.member)?.proof.clone())
    }

    fn incumbent(&self) -> f64 {
        self.board.score.incumbent()
    }

    fn cutoff(&self) -> f64 {
        self.board.score.granularity.cutoff(self.incumbent())
    }

    fn tolerance(&self) -> f64 {
        self.board.score.tolerance()
    }

    fn bound(&self) -> f64 {
        self.board.score.bound()
    }

    fn spend(&mut self, work: u64) -> bool {
        self.ledger.work = self.ledger.work.saturating_add(work);
        self.ledger.work < self.ledger.turn.quota && !self.board.score.is_closed()
    }

    fn has_ended(&self) -> bool {
        self.board.score.is_closed()
    }

    fn show_inner(&mut self, run: Arc<Dynamic>) {
        *self.member.inner.lock() = run.downcast().ok();
    }

    fn defer(&mut self, work: u64) {
        self.ledger.deferred = self.ledger.deferred.saturating_add(work);
    }

    fn set_outlook(&mut self, outlook: Outlook) {
        self.outlook = outlook;
    }

    fn forecast(&mut self, work: f64, work_left: f64) -> Outlook {
        let outlook = self.ledger.turn.budget.outlook(work, work_left);
        self.is_in_reach = outlook >= Outlook::Good;
        outlook
    }

    fn means(&self) -> Means {
        Means { threads: self.threads, is_repeatable: self.repeatable, work_left: self.ledger.turn.budget.left }
    }

    fn model(&self) -> Arc<Dynamic> {
        self.board.model.model.clone()
    }

    fn shared(&self, value_type: TypeId, make: fn() -> Arc<Dynamic>) -> Arc<Dynamic> {
        self.member.shared.entry(value_type).or_insert_with(make).clone()
    }

    fn explain(&mut self, reason: String) {
        self.member.account.lock().farewell = Some(reason);
    }

    fn keep(&mut self, save: Arc<SaveState>) {
        *self.member.keeper.save.lock() = Some(save);
    }

    fn take_resumed(&mut self) -> Option<Box<RawValue>> {
        self.member.keeper.resumed.lock().take()
    }

    fn discard_resumed(&mut self) {
        let agent = self.member.name();
        self.board.score.warn(format!("what `{agent}` kept in the checkpoint does not fit, so it starts over"));
    }

    fn is_on_worker(&self) -> bool {
        self.as_peer().is_some()
    }

    fn send(&mut self, to: Peer, body: Vec<u8>) {
        let peer = self.as_peer().unwrap_or(to);
        if peer != Peer::HOST {
            self.board.post.send(Letter { agent: self.member.name().to_owned(), peer, body });
        }
    }

    fn receive(&mut self) -> Option<(Peer, Vec<u8>)> {
        let mut mailbox = self.member.mailbox.lock();
        let Some(own) = self.as_peer() else { return mailbox.pop_front().map(|letter| (letter.peer, letter.body)) };
        let place = mailbox.iter().position(|letter| letter.peer == own)?;
        Some((Peer::HOST, mailbox.remove(place)?.body))
    }

    fn refuse(&mut self, Peer { worker, .. }: Peer, cause: &str) {
        self.board.post.refuse(worker);
        self.member.mailbox.lock().retain(|letter| letter.peer.worker != worker);
        self.member.tally.rejected.add(1);
        self.board.score.warn(format!("worker {worker:08x} gets no more work from `{}`: {cause}", self.member.name()));
    }

    fn wake_copies(&mut self) {
        self.member.calls.add(1);
        self.ledger.own_news += 1;
    }
}
