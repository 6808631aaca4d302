//! The best labels at one node that no other dominates, up to a width.

use crate::kernels::label::Label;

#[derive(Default)]
pub(super) struct Beam {
    width: usize,
    /// No label with this rank or more is wanted at this node.
    pub threshold: f32,
    pub labels: Vec<Label>,
    /// How many of them, from the first, are known not to dominate one another.
    sifted: usize,
    /// The least estimate of all that the width has cost, at any node. No label's rank is below its estimate, so
    /// this is also below those of the labels that were never made because their estimates reached the threshold.
    pub least_dropped: f32,
    order: Vec<(f32, u32)>,
    kept: Vec<Label>,
    /// The places among the kept of those that are new since the last sifting.
    fresh: Vec<u32>,
}

impl Beam {
    pub fn new(width: usize) -> Self {
        Self { width, least_dropped: f32::INFINITY, ..Self::default() }
    }

    /// Moves on to another node.
    pub fn clear(&mut self) {
        (self.threshold, self.sifted) = (f32::INFINITY, 0);
        self.labels.clear();
    }

    #[inline]
    pub fn offer(&mut self, label: Label) {
        if label.rank < self.threshold {
            self.labels.push(label);
        } else {
            self.least_dropped = self.least_dropped.min(label.estimate);
        }
    }

    /// Whether a sifting is due. An early one lowers the threshold, which spares most of the later work.
    pub fn is_crowded(&self) -> bool {
        self.labels.len() > self.width + self.width / 2
    }

    /// Drops what is dominated, and then what is beyond the width. Returns the work.
    pub fn sift(&mut self, dominates: impl Fn(&Label, &Label) -> bool) -> usize {
        self.order.clear();
        self.order.extend(self.labels.iter().map(|label| label.rank).zip(0..));
        self.order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.kept.clear();
        self.fresh.clear();
        let mut work = 0;
        for (done, &(rank, place)) in self.order.iter().enumerate() {
            if self.kept.len() == self.width {
                self.threshold = rank;
                let estimates = self.order[done..].iter().map(|own| self.labels[own.1 as usize].estimate);
                self.least_dropped = estimates.fold(self.least_dropped, f32::min);
                break;
            }
            let label = &self.labels[place as usize];
            if place as usize >= self.sifted {
                work += 30 + 2 * self.kept.len();
                if self.kept.iter().any(|other| dominates(other, label)) {
                    continue;
                }
                self.fresh.push(self.kept.len() as u32);
            } else {
                work += 30 + 2 * self.fresh.len();
                if self.fresh.iter().any(|&other| dominates(&self.kept[other as usize], label)) {
                    continue;
                }
            }
            self.kept.push(*label);
        }
        std::mem::swap(&mut self.labels, &mut self.kept);
        self.sifted = self.labels.len();
        work
    }
}
