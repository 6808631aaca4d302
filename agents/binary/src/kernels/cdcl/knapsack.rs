//! Linear rows in one form: the weights of the true literals must fit a capacity.

use ateam_search::SafeSum;
use smallvec::SmallVec;

use super::{Literal, Reason, Trail};

/// Real weights are scaled to add up to about this, which leaves room in an `i64`.
const TOTAL_WEIGHT: f64 = (1_u64 << 58) as f64;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub literal: Literal,
    pub weight: i64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Knapsack {
    pub terms: Vec<Term>,
    pub capacity: i64,
}

impl Knapsack {
    /// A knapsack that holds wherever the sum of these entries is at most `limit`, and the power of two
    /// that its weights were scaled by. With whole entries, it holds nowhere else.
    ///
    /// A negative `a x` is `a + |a| (1 - x)`. Weights round down, which lets more fit; so may the
    /// capacity, as sums of weights are whole.
    pub fn of(entries: impl Iterator<Item = (u32, f64)>, limit: SafeSum) -> (Self, f64) {
        let entries: SmallVec<[(u32, f64); 8]> = entries.filter(|entry| entry.1 != 0.0).collect();
        let total: f64 = entries.iter().map(|entry| entry.1.abs()).sum();
        let is_whole = total < TOTAL_WEIGHT && entries.iter().all(|entry| entry.1 as i64 as f64 == entry.1);
        let scale = if is_whole { 1.0 } else { (TOTAL_WEIGHT / total).log2().floor().min(1000.0).exp2() };
        let room = entries.iter().filter(|entry| entry.1 < 0.0).fold(limit, |room, entry| room - entry.1);
        let term = |&(variable, value): &(u32, f64)| Term {
            literal: Literal::new(variable, value > 0.0),
            weight: (value.abs() * scale) as i64,
        };
        let terms = entries.iter().map(term).filter(|term| term.weight > 0).collect();
        (Self { terms, capacity: (room.upper() * scale).floor().clamp(-1.0, 4.0 * TOTAL_WEIGHT) as i64 }, scale)
    }
}

#[derive(Default)]
struct Row {
    /// Heaviest first.
    terms: Vec<Term>,
    /// The capacity that is left.
    room: i64,
    /// The terms before this are too heavy for the room, and have been ruled out or were true.
    next: usize,
    /// The true terms in the trail's order, each with what `next` was before it.
    loaded: Vec<(Term, usize)>,
}

#[derive(Default)]
pub(super) struct Knapsacks {
    rows: Vec<Row>,
    /// For each literal, its rows and its weight in each.
    uses: Vec<Vec<(u32, i64)>>,
    slots: Vec<Option<u32>>,
}

impl Row {
    #[inline]
    fn rule_out_heavy(&mut self, number: u32, trail: &mut Trail) {
        while let Some(term) = self.terms.get(self.next).filter(|term| term.weight > self.room) {
            if trail.truth(term.literal) == 0 {
                trail.assign(!term.literal, Reason::Knapsack(number, term.weight));
            }
            self.next += 1;
            trail.work += 2;
        }
    }
}

impl Knapsacks {
    pub fn add_variable(&mut self) {
        self.uses.extend([Vec::new(), Vec::new()]);
    }

    /// None of its literals may have a value yet.
    pub fn add(&mut self, row: Knapsack, trail: &mut Trail) -> u32 {
        self.rows.push(Row::default());
        self.fill(self.rows.len() as u32 - 1, row, trail)
    }

    pub fn replace(&mut self, slot: usize, row: Knapsack, trail: &mut Trail) {
        self.slots.resize(self.slots.len().max(slot + 1), None);
        self.slots[slot] = Some(match self.slots[slot] {
            None => self.add(row, trail),
            Some(number) => {
                for term in &self.rows[number as usize].terms {
                    self.uses[term.literal.index()].retain(|&(other, _)| other != number);
                }
                self.fill(number, row, trail)
            }
        });
    }

    fn fill(&mut self, number: u32, Knapsack { mut terms, capacity }: Knapsack, trail: &mut Trail) -> u32 {
        terms.sort_by_key(|term| -term.weight);
        for term in &terms {
            self.uses[term.literal.index()].push((number, term.weight));
        }
        trail.work += 40 * terms.len();
        self.rows[number as usize] = Row { terms, room: capacity, next: 0, loaded: Vec::new() };
        self.rows[number as usize].rule_out_heavy(number, trail);
        number
    }

    /// Puts a true literal in all its rows, and returns one that it overfills.
    #[inline]
    pub fn load(&mut self, literal: Literal, trail: &mut Trail) -> Option<Reason> {
        let mut conflict = None;
        trail.work += 12 * self.uses[literal.index()].len();
        for &(number, weight) in &self.uses[literal.index()] {
            let row = &mut self.rows[number as usize];
            row.loaded.push((Term { literal, weight }, row.next));
            row.room -= weight;
            if row.room < 0 {
                conflict = conflict.or(Some(Reason::Knapsack(number, 0)));
            } else if conflict.is_none() {
                row.rule_out_heavy(number, trail);
            }
        }
        conflict
    }

    #[inline]
    pub fn unload(&mut self, literal: Literal) {
        for &(number, weight) in &self.uses[literal.index()] {
            let row = &mut self.rows[number as usize];
            row.next = row.loaded.pop().map_or(0, |(_, next)| next);
            row.room += weight;
        }
    }

    /// Adds true literals, from before a place on the trail, that leave a row no room for this weight.
    /// The latest are left out while the others are still enough.
    pub fn explain(&self, number: u32, weight: i64, before: u32, trail: &mut Trail, causes: &mut Vec<Literal>) {
        let row = &self.rows[number as usize];
        let mut spare = weight - row.room - 1;
        trail.work += 4 * row.loaded.len();
        for (term, _) in row.loaded.iter().rev() {
            let origin = trail.origin(term.literal);
            if origin.level == 0 {
                break;
            } else if origin.place >= before || term.weight <= spare {
                spare -= term.weight;
            } else {
                causes.push(term.literal);
            }
        }
    }
}
