//! A set of small numbers with constant-time insertion, removal and random choice.

const ABSENT: u32 = u32::MAX;

#[derive(Debug, Clone, Default)]
pub(crate) struct IndexSet {
    members: Vec<u32>,
    positions: Vec<u32>,
}

impl IndexSet {
    pub fn new(limit: usize) -> Self {
        Self { members: Vec::new(), positions: vec![ABSENT; limit] }
    }

    pub fn members(&self) -> &[u32] {
        &self.members
    }

    #[inline]
    pub fn contains(&self, index: u32) -> bool {
        self.positions[index as usize] != ABSENT
    }

    #[inline]
    pub fn insert(&mut self, index: u32) {
        debug_assert!(!self.contains(index));
        self.positions[index as usize] = self.members.len() as u32;
        self.members.push(index);
    }

    #[inline]
    pub fn remove(&mut self, index: u32) {
        let position = self.positions[index as usize];
        let last = self.members[self.members.len() - 1];
        self.members.swap_remove(position as usize);
        self.positions[last as usize] = position;
        self.positions[index as usize] = ABSENT;
    }

    pub fn toggle(&mut self, index: u32) {
        if self.contains(index) { self.remove(index) } else { self.insert(index) }
    }

    pub fn clear(&mut self) {
        for index in self.members.drain(..) {
            self.positions[index as usize] = ABSENT;
        }
    }
}
