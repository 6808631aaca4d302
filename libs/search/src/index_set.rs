//! The candidate lists of local searches.

const ABSENT: u32 = u32::MAX;

/// A set of small numbers with constant-time insertion, removal and random choice.
#[derive(Debug, Clone, Default)]
pub struct IndexSet {
    members: Vec<u32>,
    positions: Vec<u32>,
}

impl IndexSet {
    /// An empty set for numbers below `limit`.
    pub fn new(limit: usize) -> Self {
        Self { members: Vec::new(), positions: vec![ABSENT; limit] }
    }

    /// In no particular order.
    #[inline]
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    /// Whether this is a member.
    #[inline]
    pub fn contains(&self, index: u32) -> bool {
        self.positions[index as usize] != ABSENT
    }

    /// Adds what is not yet a member.
    #[inline]
    pub fn insert(&mut self, index: u32) {
        debug_assert!(!self.contains(index));
        self.positions[index as usize] = self.members.len() as u32;
        self.members.push(index);
    }

    /// Removes a member. The last one takes its place.
    #[inline]
    pub fn remove(&mut self, index: u32) {
        let position = self.positions[index as usize];
        let last = self.members[self.members.len() - 1];
        self.members.swap_remove(position as usize);
        self.positions[last as usize] = position;
        self.positions[index as usize] = ABSENT;
    }

    /// Removes a member, and adds any other.
    #[inline]
    pub fn toggle(&mut self, index: u32) {
        if self.contains(index) { self.remove(index) } else { self.insert(index) }
    }

    /// Makes this a member or not, whichever it was.
    #[inline]
    pub fn set(&mut self, index: u32, is_member: bool) {
        if self.contains(index) != is_member {
            self.toggle(index);
        }
    }

    /// Takes time in proportion to the members, not to the limit.
    pub fn clear(&mut self) {
        for index in self.members.drain(..) {
            self.positions[index as usize] = ABSENT;
        }
    }
}
