//! Clauses, each watched by its first two literals.

use super::{Literal, Reason, Trail};

/// The learnt clauses are halved when they are this many, and then this many more each time.
const FIRST_ROOM: usize = 3000;
const ROOM_GROWTH: usize = 300;
/// Or when they hold this many literals, as those learnt from a long row are long.
const MOST_LEARNT_LITERALS: usize = 4_000_000;
/// Clauses over this few levels are kept for good (Audemard and Simon).
const LASTING_GLUE: u32 = 2;

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    length: u32,
    /// Where the last search for a literal to watch ended (Gent).
    resume: u32,
    /// On how many levels it lay when it was learnt; 0 if it was given.
    glue: u32,
    is_used: bool,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Another of its literals. While that is true, the clause need not be looked at.
    blocker: Literal,
}

#[derive(Default)]
pub(super) struct Clauses {
    list: Vec<Clause>,
    literals: Vec<Literal>,
    watches: Vec<Vec<Watch>>,
    /// How many clauses may be forgotten, and their literals.
    learnt: (usize, usize),
    halvings: usize,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn add(&mut self, literals: &[Literal], glue: u32) -> u32 {
        let clause = self.list.len() as u32;
        let start = self.literals.len() as u32;
        self.list.push(Clause { start, length: literals.len() as u32, resume: 2, glue, is_used: false });
        self.literals.extend(literals);
        self.watches[literals[0].index()].push(Watch { clause, blocker: literals[1] });
        self.watches[literals[1].index()].push(Watch { clause, blocker: literals[0] });
        if glue > LASTING_GLUE {
            self.learnt = (self.learnt.0 + 1, self.learnt.1 + literals.len());
        }
        clause
    }

    /// A clause's literals, for a conflict that it has a part in.
    pub fn cite(&mut self, clause: u32) -> &[Literal] {
        let clause = &mut self.list[clause as usize];
        clause.is_used = true;
        &self.literals[clause.start as usize..][..clause.length as usize]
    }

    /// Visits the clauses that watch a literal which has become false. Returns any that is broken.
    pub fn falsify(&mut self, lost: Literal, trail: &mut Trail) -> Option<Reason> {
        let mut watches = std::mem::take(&mut self.watches[lost.index()]);
        let mut conflict = None;
        trail.work += 3 * watches.len();
        watches.retain_mut(|watch| {
            if conflict.is_some() || trail.truth(watch.blocker) > 0 {
                return true;
            }
            let clause = &mut self.list[watch.clause as usize];
            let literals = &mut self.literals[clause.start as usize..][..clause.length as usize];
            if literals[0] == lost {
                literals.swap(0, 1);
            }
            watch.blocker = literals[0];
            trail.work += 15;
            if trail.truth(literals[0]) > 0 {
                return true;
            }
            let resume = clause.resume as usize;
            let mut visited = 0;
            let found = (resume..literals.len()).chain(2..resume).find(|&place| {
                visited += 1;
                trail.truth(literals[place]) >= 0
            });
            trail.work += visited;
            match found {
                Some(place) => {
                    clause.resume = place as u32;
                    literals.swap(1, place);
                    self.watches[literals[1].index()].push(*watch);
                }
                None if trail.truth(literals[0]) < 0 => conflict = Some(Reason::Clause(watch.clause)),
                None => trail.assign(literals[0], Reason::Clause(watch.clause)),
            }
            found.is_none()
        });
        self.watches[lost.index()] = watches;
        conflict
    }

    pub fn is_crowded(&self) -> bool {
        self.learnt.0 > FIRST_ROOM + ROOM_GROWTH * self.halvings || self.learnt.1 > MOST_LEARNT_LITERALS
    }

    /// It renumbers the clauses, so no decision may be on the trail, and all must be propagated.
    pub fn forget_worse_half(&mut self, trail: &mut Trail) {
        let (mut kept, mut learnt): (Vec<Clause>, Vec<Clause>) =
            std::mem::take(&mut self.list).into_iter().partition(|clause| clause.glue <= LASTING_GLUE);
        learnt.sort_by_key(|clause| (!clause.is_used, clause.glue, clause.length));
        kept.extend(&learnt[..learnt.len() / 2]);
        let old = std::mem::take(&mut self.literals);
        self.watches.iter_mut().for_each(Vec::clear);
        self.learnt = (0, 0);
        self.halvings += 1;
        trail.work += 4 * old.len() + self.watches.len();
        let mut open = Vec::new();
        for clause in kept {
            let literals = &old[clause.start as usize..][..clause.length as usize];
            if literals.iter().all(|&literal| trail.truth(literal) <= 0) {
                open.clear();
                open.extend(literals.iter().filter(|&&literal| trail.truth(literal) == 0));
                self.add(&open, clause.glue);
            }
        }
    }
}
