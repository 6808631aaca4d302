//! The least of many keys, where many change between two queries.
//!
//! A change only marks its block. A query rescans the marked blocks, and mends a tournament above
//! them as far as it has changed.

/// Eight keys fill one cache line.
const BLOCK: usize = 8;

pub(super) struct MinTree {
    blocks: Vec<[u64; BLOCK]>,
    /// A binary heap layout whose leaves are the blocks' minima.
    winners: Vec<u64>,
    is_stale: Vec<bool>,
    stale: Vec<u32>,
    stale_count: usize,
}

impl MinTree {
    pub const ABSENT: u64 = u64::MAX;

    pub fn new(count: usize) -> Self {
        let blocks = count.div_ceil(BLOCK).next_power_of_two();
        Self {
            blocks: vec![[Self::ABSENT; BLOCK]; blocks],
            winners: vec![Self::ABSENT; 2 * blocks],
            is_stale: vec![false; blocks],
            stale: vec![0; blocks + 1],
            stale_count: 0,
        }
    }

    #[inline]
    pub fn set(&mut self, index: u32, key: u64) {
        let block = index as usize / BLOCK;
        self.blocks[block][index as usize % BLOCK] = key;
        self.stale[self.stale_count] = block as u32;
        self.stale_count += usize::from(!std::mem::replace(&mut self.is_stale[block], true));
    }

    pub fn least(&mut self) -> Option<u32> {
        let leaves = self.blocks.len();
        for &block in &self.stale[..std::mem::take(&mut self.stale_count)] {
            self.is_stale[block as usize] = false;
            let mut node = leaves + block as usize;
            let mut key = self.blocks[block as usize].into_iter().fold(Self::ABSENT, u64::min);
            while node > 0 && self.winners[node] != key {
                self.winners[node] = key;
                key = key.min(self.winners[node ^ 1]);
                node /= 2;
            }
        }
        let least = self.winners[1];
        let mut node = 1;
        while node < leaves {
            node = 2 * node + usize::from(self.winners[2 * node] != least);
        }
        let offset = self.blocks[node - leaves].iter().position(|&key| key == least)?;
        (least != Self::ABSENT).then_some(((node - leaves) * BLOCK + offset) as u32)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::MinTree;

    #[test]
    fn agrees_with_a_scan() {
        let mut rng = ateam::Rng::seed_from_u64(1);
        for count in [1, 7, 8, 9, 100] {
            let mut tree = MinTree::new(count);
            let mut keys = vec![MinTree::ABSENT; count];
            for _ in 0..500 {
                for _ in 0..rng.random_range(0..5) {
                    let index = rng.random_range(0..count);
                    keys[index] = if rng.random() { rng.random_range(0..50) } else { MinTree::ABSENT };
                    tree.set(index as u32, keys[index]);
                }
                assert_eq!(
                    tree.least().map_or(MinTree::ABSENT, |index| keys[index as usize]),
                    *keys.iter().min().unwrap()
                );
            }
        }
    }
}
