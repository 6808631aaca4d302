//! What the relaxed pricing remembers of a duty beside its work: its splits, its changes of block, and whether it
//! still owes its main break.

use super::label::Label;
use crate::clock::{NEVER, Seconds};
use crate::model::Network;

/// Duties with more splits are rare, so those share a layer with the ones that have this many.
const MOST_COUNTED: u16 = 2;
/// A higher limit on spells seldom binds, and each spell adds as many layers again.
const MOST_SPELLS: u16 = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Layer {
    pub splits: usize,
    pub changes: usize,
    pub owes: bool,
}

pub(super) struct Layers {
    /// How many numbers of splits are told apart, and whether the last of them stands for all higher ones too.
    pub splits: usize,
    is_open: bool,
    /// The limit on spells, if changes are counted.
    spells: Option<usize>,
    /// The break that needs the longest rest, by its place among the rules'.
    pub main_break: Option<usize>,
    /// The shortest free time that can count for it, and whether a split can.
    pub least_break: Seconds,
    splits_count: bool,
    least_split: Seconds,
}

impl Layers {
    pub fn new(network: &Network) -> Self {
        let rules = &network.rules;
        let of_kinds = rules.kinds.iter().try_fold(None, |most, kind| Some(most.max(kind.splits?.into()))).flatten();
        let most = [rules.limits.splits, of_kinds, rules.gaps.split.is_none().then_some(0)].into_iter().flatten().min();
        let matter = most.is_some() || rules.kinds.iter().any(|kind| kind.splits.is_some());
        let main_break = (0..rules.breaks.len())
            .max_by_key(|&place| (rules.breaks[place].length, -rules.breaks[place].needed_from()));
        let own = main_break.map(|place| &rules.breaks[place]);
        Self {
            splits: if matter { usize::from(most.unwrap_or(MOST_COUNTED).min(MOST_COUNTED)) + 1 } else { 1 },
            is_open: most.is_none_or(|most| most > MOST_COUNTED),
            spells: rules.limits.spells.filter(|&most| most <= MOST_SPELLS).map(usize::from),
            main_break,
            least_break: own.map_or(NEVER, |own| own.length.0.max(network.least_rest)),
            splits_count: own.is_some_and(|own| own.splits_count),
            least_split: network.least_split,
        }
    }

    pub fn count(&self) -> usize {
        self.splits * self.spells.unwrap_or(1) * (1 + usize::from(self.main_break.is_some()))
    }

    /// In the order of their [`place`](Self::place).
    pub fn all(&self) -> impl Iterator<Item = Layer> {
        let (splits, spells) = (self.splits, self.spells.unwrap_or(1));
        (0..self.count()).map(move |place| Layer {
            splits: place % splits,
            changes: place / splits % spells,
            owes: place >= splits * spells,
        })
    }

    #[inline(always)]
    pub fn place(&self, layer: Layer) -> usize {
        layer.splits + self.splits * (layer.changes + self.spells.unwrap_or(1) * usize::from(layer.owes))
    }

    #[inline(always)]
    pub fn of(&self, label: &Label) -> Layer {
        let changes = if self.spells.is_some() { label.changes.into() } else { 0 };
        Layer {
            splits: usize::from(label.splits).min(self.splits - 1),
            changes,
            owes: self.main_break.is_some_and(|place| label.owed[place] > 0),
        }
    }

    /// Whether a duty in a layer may have this many splits.
    pub fn holds(&self, layer: Layer, splits: u16) -> bool {
        usize::from(splits) == layer.splits
            || self.is_open && layer.splits + 1 == self.splits && usize::from(splits) > layer.splits
    }

    /// The layer after so much free time, at best. `None` if that is one split or one change too many.
    #[inline(always)]
    pub fn after(&self, mut layer: Layer, free: Seconds, is_change: bool) -> Option<Layer> {
        if let Some(spells) = self.spells.filter(|_| is_change) {
            layer.changes = Some(layer.changes + 1).filter(|&changes| changes < spells)?;
        }
        if free < self.least_split {
            return Some(Layer { owes: layer.owes && free < self.least_break, ..layer });
        }
        let splits =
            if layer.splits + 1 < self.splits { layer.splits + 1 } else { self.is_open.then_some(layer.splits)? };
        Some(Layer { splits, owes: layer.owes && !self.splits_count, ..layer })
    }
}
