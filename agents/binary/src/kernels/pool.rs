//! A set of small numbers with constant-time insertion, removal and random choice.

const ABSENT: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Pool {
    pub members: Vec<u32>,
    places: Vec<u32>,
}

impl Pool {
    pub fn new(limit: usize) -> Self {
        Self { members: Vec::new(), places: vec![ABSENT; limit] }
    }

    #[inline]
    pub fn contains(&self, member: u32) -> bool {
        self.places[member as usize] != ABSENT
    }

    #[inline]
    pub fn set(&mut self, member: u32, is_in: bool) {
        let place = self.places[member as usize];
        if is_in && place == ABSENT {
            self.places[member as usize] = self.members.len() as u32;
            self.members.push(member);
        } else if !is_in && place != ABSENT {
            self.places[self.members[self.members.len() - 1] as usize] = place;
            self.places[member as usize] = ABSENT;
            self.members.swap_remove(place as usize);
        }
    }
}
