//! An item that has passed its check.

use super::chain::Chain;
use std::ops::Deref;
use std::sync::Arc;

use super::erased::Dynamic;
use super::lineage::Lineage;

pub(crate) struct Entry {
    pub item: Arc<Dynamic>,
    pub value: f64,
    pub fingerprint: u64,
    pub serial: u64,
    pub lineage: Lineage,
    pub chain: Chain,
    /// The remote peer that sent it, which need not get it back.
    pub origin: Option<u64>,
}

/// An item read from a memory. It dereferences to the item.
pub struct Stored<T> {
    item: Arc<T>,
    value: f64,
    serial: u64,
}

impl<T: Send + Sync + 'static> Stored<T> {
    pub(crate) fn of(entry: &Entry) -> Self {
        let item = entry.item.clone().downcast().expect("memories are chosen by item type");
        Self { item, value: entry.value, serial: entry.serial }
    }
}

impl<T> Stored<T> {
    /// The cost or bound that its check computed.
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
