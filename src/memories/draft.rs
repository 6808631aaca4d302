//! One agent's view of a memory: the latest snapshot, with its own writes in it at once.

use std::sync::Arc;

use super::population::{Snapshot, place};
use super::{Memory, Receipt};
use crate::Policy;
use crate::api::entry::Entry;

/// Writes are sent in batches, to spare the task a waking for each. A batch is at most this long.
const LONGEST_BATCH: usize = 256;

pub(crate) struct Draft {
    pub memory: Arc<Memory>,
    /// The agent's own destruction policy.
    pub destroy: Option<Arc<dyn Policy>>,
    /// Keep to one snapshot from a step's first write to its end, as runs that must repeat do.
    pinned: bool,
    base: Arc<Snapshot>,
    /// The base with `own` merged in; empty while there is nothing to merge.
    merged: Vec<Arc<Entry>>,
    /// Writes that the base may lack, of which the first `sent` are on their way.
    own: Vec<Arc<Entry>>,
    sent: usize,
    receipt: Option<Receipt>,
}

impl Draft {
    pub fn new(memory: Arc<Memory>, pinned: bool) -> Self {
        let base = memory.read();
        Self { memory, destroy: None, pinned, base, merged: Vec::new(), own: Vec::new(), sent: 0, receipt: None }
    }

    /// Catches up with the memory.
    pub fn refresh(&mut self) {
        if self.base.version == self.memory.version() || self.pinned && !self.own.is_empty() {
            return;
        }
        // The receipt before the snapshot: what it vouches for is then in the snapshot, or destroyed.
        if self.receipt.as_mut().is_some_and(|receipt| receipt.try_recv().is_ok()) {
            self.own.drain(..self.sent);
            self.sent = 0;
            self.receipt = None;
        }
        self.base = self.memory.read();
        self.merged.clear();
        for entry in self.own.clone() {
            self.merge(entry);
        }
    }

    /// Best first.
    pub fn entries(&self) -> &[Arc<Entry>] {
        if self.merged.is_empty() { &self.base.entries } else { &self.merged }
    }

    /// Takes an entry for the memory, unless it is a duplicate.
    pub fn insert(&mut self, entry: &Arc<Entry>) -> bool {
        self.refresh();
        if !self.merge(entry.clone()) {
            return false;
        }
        self.own.push(entry.clone());
        if self.own.len() - self.sent >= LONGEST_BATCH {
            self.send();
        }
        true
    }

    fn merge(&mut self, entry: Arc<Entry>) -> bool {
        let Some(rank) = place(&self.memory.kind, self.entries(), &entry) else { return false };
        if self.merged.is_empty() {
            self.merged.clone_from(&self.base.entries);
        }
        self.merged.insert(rank, entry);
        true
    }

    /// Sends the writes that have not gone yet.
    pub fn send(&mut self) {
        if self.sent < self.own.len() {
            self.receipt = Some(self.memory.write(self.own[self.sent..].to_vec(), self.destroy.clone()));
            self.sent = self.own.len();
        }
    }

    /// Whether the memory has fallen so far behind that the writer should wait for it.
    pub fn is_backed_up(&self) -> bool {
        self.own.len() >= LONGEST_BATCH
    }

    /// Sends what is left, and waits until the memory shows it to everyone.
    pub async fn settle(&mut self) {
        if self.own.is_empty() {
            return;
        }
        self.send();
        if let Some(receipt) = self.receipt.take() {
            let _ = receipt.await;
        }
        self.own.clear();
        self.merged.clear();
        self.sent = 0;
        self.base = self.memory.read();
    }
}
