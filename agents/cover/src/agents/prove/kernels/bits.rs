//! Sets of small numbers as words of bits.

const WORD: usize = 64;

/// The words that a set of numbers below `limit` needs.
pub(crate) fn words_for(limit: usize) -> usize {
    limit.div_ceil(WORD)
}

/// Set operations on words. Two sets in one operation have the same length.
pub(crate) trait Bits {
    fn add(&mut self, member: u32);

    fn discard(&mut self, member: u32);
    fn members(&self) -> impl Iterator<Item = u32>;
    fn least(&self) -> Option<u32>;
    fn size(&self) -> u32;
    /// How many members the two share.
    fn overlap(&self, other: &[u64]) -> u32;
    fn meets(&self, other: &[u64]) -> bool;
    fn intersect(&mut self, other: &[u64]);
    fn unite(&mut self, other: &[u64]);
    fn subtract(&mut self, other: &[u64]);
}

// Always inlined, so that callers compiled for newer processors count bits in one instruction.
impl Bits for [u64] {
    #[inline(always)]
    fn add(&mut self, member: u32) {
        self[member as usize / WORD] |= 1 << (member as usize % WORD);
    }

    #[inline(always)]
    fn discard(&mut self, member: u32) {
        self[member as usize / WORD] &= !(1 << (member as usize % WORD));
    }

    #[inline(always)]
    fn members(&self) -> impl Iterator<Item = u32> {
        let mut index = 0;
        let mut word = self.first().copied().unwrap_or(0);
        std::iter::from_fn(move || {
            while word == 0 {
                index += 1;
                word = *self.get(index)?;
            }
            let bit = word.trailing_zeros();
            word &= word - 1;
            Some((index * WORD) as u32 + bit)
        })
    }

    #[inline(always)]
    fn least(&self) -> Option<u32> {
        self.members().next()
    }

    #[inline(always)]
    fn size(&self) -> u32 {
        self.overlap(self)
    }

    #[inline(always)]
    fn overlap(&self, other: &[u64]) -> u32 {
        let mut count = 0;
        for (mine, theirs) in self.iter().zip(other) {
            count += (mine & theirs).count_ones();
        }
        count
    }

    #[inline(always)]
    fn meets(&self, other: &[u64]) -> bool {
        self.iter().zip(other).fold(0, |shared, (mine, theirs)| shared | mine & theirs) != 0
    }

    #[inline(always)]
    fn intersect(&mut self, other: &[u64]) {
        for (mine, theirs) in self.iter_mut().zip(other) {
            *mine &= theirs;
        }
    }

    #[inline(always)]
    fn unite(&mut self, other: &[u64]) {
        for (mine, theirs) in self.iter_mut().zip(other) {
            *mine |= theirs;
        }
    }

    #[inline(always)]
    fn subtract(&mut self, other: &[u64]) {
        for (mine, theirs) in self.iter_mut().zip(other) {
            *mine &= !theirs;
        }
    }
}

/// Every number below `limit`.
pub(crate) fn all_below(limit: usize) -> Vec<u64> {
    let mut set = vec![0; words_for(limit)];
    for member in 0..limit as u32 {
        set.add(member);
    }
    set
}

/// Many sets of the same length, in one array.
pub(crate) struct BitLists {
    words: Vec<u64>,
    pub width: usize,
}

impl BitLists {
    /// Every item must be below `limit`.
    pub fn new<'a>(lists: impl ExactSizeIterator<Item = &'a [u32]>, limit: usize) -> Self {
        let width = words_for(limit).max(1);
        let mut words = vec![0; width * lists.len()];
        for (set, list) in words.chunks_exact_mut(width).zip(lists) {
            for &item in list {
                set.add(item);
            }
        }
        Self { words, width }
    }

    #[inline(always)]
    pub fn get(&self, list: u32) -> &[u64] {
        &self.words[list as usize * self.width..][..self.width]
    }
}
