//! A memory, as a program outside the team sees it.

use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::Arc;

use futures::{Stream, StreamExt};

use super::board::{Board, Offer};
use crate::memories::Memory;
use crate::{Error, Result, Stored};

/// A cheap handle on one memory of a running team, from [`Control::memory`](crate::Control::memory).
///
/// It works on any executor. Its items are in the numbering of the [model](crate::Control::model).
pub struct MemoryHandle<T> {
    board: Arc<Board>,
    memory: Arc<Memory>,
    item: PhantomData<fn(T) -> T>,
}

impl<T> Clone for MemoryHandle<T> {
    fn clone(&self) -> Self {
        Self { board: self.board.clone(), memory: self.memory.clone(), item: PhantomData }
    }
}

impl<T: Send + Sync + 'static> MemoryHandle<T> {
    pub(super) fn new(board: &Arc<Board>, name: &str) -> Result<Self> {
        let memory = board.memory(name).filter(|memory| memory.kind.item == TypeId::of::<T>());
        let memory = memory.ok_or_else(|| Error::team(format!("`{name}` holds no {}", std::any::type_name::<T>())))?;
        Ok(Self { board: board.clone(), memory: memory.clone(), item: PhantomData })
    }

    /// What the memory holds, best first. After the run, that is what it held last.
    pub async fn read(&self) -> Vec<Stored<T>> {
        self.memory.read().entries.iter().map(|entry| Stored::of(entry)).collect()
    }

    /// Checks an item and offers it to the memory. Returns once the agents can read it, or false
    /// for a duplicate. Fails if the item is invalid or the run has ended.
    pub async fn write(&self, item: T) -> Result<bool> {
        let Self { board, memory, .. } = self;
        let ended = || Error::new("the run has ended");
        if board.score.is_closed() {
            return Err(ended());
        }
        let invalid = |cause| Error::new(format!("`{}` refuses the item: {cause}", memory.name));
        let receipt =
            board.deliver(Offer::new(&memory.kind, Arc::new(item), "program"), memory, None).map_err(invalid)?;
        receipt.await.map(|taken| taken > 0).map_err(|_| ended())
    }

    /// What the memory holds, and then each item that it takes, until the run ends. Of items that
    /// come together the best is last. A slow reader misses those that the memory has dropped.
    pub fn subscribe(&self) -> impl Stream<Item = Stored<T>> + Send + Unpin + use<T> {
        let mut snapshots = self.memory.subscribe();
        snapshots.mark_changed();
        let batches = futures::stream::unfold((snapshots, 0), async |(mut snapshots, seen)| {
            snapshots.changed().await.ok()?;
            let snapshot = snapshots.borrow_and_update().clone();
            let fresh: Vec<Stored<T>> = snapshot.since(seen).rev().map(|entry| Stored::of(entry)).collect();
            Some((futures::stream::iter(fresh), (snapshots, snapshot.version)))
        });
        batches.flatten().boxed()
    }
}
