//! A memory: a task that alone owns a bounded, ranked population, and the handle that talks to it.
//!
//! Writes go to the task as commands. Reads take the snapshot that it last published, so a reader
//! never waits for it, and no memory shares a lock with another.

mod draft;
mod population;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use draft::Draft;
use population::Population;
pub(crate) use population::{Snapshot, select};
use tokio::sync::{mpsc, oneshot, watch};
use tracing::Instrument;

use crate::api::entry::Entry;
use crate::api::erased::ItemKind;
use crate::{Policy, Rng};

/// The task publishes at least once for this many commands, so that a flood cannot hide from readers.
const COMMANDS_PER_SNAPSHOT: usize = 64;

enum Command {
    /// Checked items to take. With none, its receipt says that all before it have landed.
    Write {
        entries: Vec<Arc<Entry>>,
        /// The writer's own destruction policy.
        destroy: Option<Arc<dyn Policy>>,
        receipt: oneshot::Sender<usize>,
    },
    /// Drops the items that this picks.
    Purge(Box<dyn Fn(&Entry) -> bool + Send>),
}

/// Tells how many items were taken, once a snapshot shows them. It fails if the run has ended.
pub(crate) type Receipt = oneshot::Receiver<usize>;

/// A handle on a memory's task, which ends with the last handle.
pub(crate) struct Memory {
    pub name: String,
    pub kind: ItemKind,
    pub capacity: usize,
    commands: mpsc::UnboundedSender<Command>,
    snapshots: watch::Receiver<Arc<Snapshot>>,
    /// The latest snapshot's, for the scheduler, which asks at every step.
    version: Arc<AtomicU64>,
}

impl Memory {
    /// Starts the task, on the current runtime.
    pub fn spawn(name: String, kind: ItemKind, capacity: usize, destroy: Arc<dyn Policy>, rng: Rng) -> Self {
        let capacity = capacity.max(1);
        let (commands, inbox) = mpsc::unbounded_channel();
        let (publisher, snapshots) = watch::channel(Arc::default());
        let version = Arc::<AtomicU64>::default();
        let task = serve(Population::new(kind, capacity, destroy, rng), inbox, publisher, version.clone());
        tokio::spawn(task.instrument(tracing::info_span!(target: "ateam::step", "memory", memory = name)));
        Self { name, kind, capacity, commands, snapshots, version }
    }

    /// The channel is unbounded because every writer awaits its receipts before it goes on.
    pub fn write(&self, entries: Vec<Arc<Entry>>, destroy: Option<Arc<dyn Policy>>) -> Receipt {
        let (receipt, receiver) = oneshot::channel();
        let _ = self.commands.send(Command::Write { entries, destroy, receipt });
        receiver
    }

    /// Drops the items that have turned out to be unsound.
    pub fn purge(&self, is_unsound: impl Fn(&Entry) -> bool + Send + 'static) {
        let _ = self.commands.send(Command::Purge(Box::new(is_unsound)));
    }

    pub fn read(&self) -> Arc<Snapshot> {
        self.snapshots.borrow().clone()
    }

    pub fn subscribe(&self) -> watch::Receiver<Arc<Snapshot>> {
        self.snapshots.clone()
    }

    /// How often it has changed so far.
    pub fn version(&self) -> u64 {
        self.version.load(Ordering::Acquire)
    }
}

async fn serve(
    mut population: Population,
    mut inbox: mpsc::UnboundedReceiver<Command>,
    publisher: watch::Sender<Arc<Snapshot>>,
    version: Arc<AtomicU64>,
) {
    let mut commands = Vec::new();
    let mut receipts = Vec::new();
    while inbox.recv_many(&mut commands, COMMANDS_PER_SNAPSHOT).await > 0 {
        let mut has_changed = false;
        for command in commands.drain(..) {
            match command {
                Command::Write { entries, destroy, receipt } => {
                    let taken =
                        entries.into_iter().filter(|entry| population.insert(entry, destroy.as_deref())).count();
                    has_changed |= taken > 0;
                    receipts.push((receipt, taken));
                }
                Command::Purge(is_unsound) => {
                    population.purge(is_unsound);
                    has_changed = true;
                }
            }
        }
        if has_changed {
            let snapshot = Arc::new(population.snapshot());
            let latest = snapshot.version;
            // The version last, so that whoever sees it also finds its items.
            publisher.send_replace(snapshot);
            version.store(latest, Ordering::Release);
        }
        for (receipt, taken) in receipts.drain(..) {
            let _ = receipt.send(taken);
        }
    }
}

#[cfg(test)]
mod tests;
