//! Which sets hold which elements, as people are shown it.

use std::rc::Rc;

use ateam::{Cell, Column, Description, Drawing, Naming, Sheet, Shown};
use ateam_cover_model::Kind;
use ateam_tables::Noun;

use super::tally::total;
use super::{Service, Tally};
use crate::CoverInstance;

/// Some chosen sets of an instance that has no distances.
pub(super) struct Coverage<'a> {
    pub sets: &'a CoverInstance,
    pub tally: Tally<'a>,
    /// For each element, how often it is covered, and how often it asks to be if that is not always once.
    pub counts: Vec<u32>,
    pub times: Option<&'a [u32]>,
}

impl<'a> Coverage<'a> {
    /// Whether no element may be in two chosen sets.
    fn is_single(&self) -> bool {
        self.sets.kind != Kind::Cover && self.times.is_none()
    }

    /// For each element, the chosen sets that have it.
    fn holders(&self) -> Vec<Vec<u32>> {
        let mut holders = vec![Vec::new(); self.counts.len()];
        for &set in &self.tally.chosen {
            for &element in self.sets.columns.get(set) {
                holders[element as usize].push(set);
            }
        }
        holders
    }

    pub fn into_description(self) -> Description<'a> {
        let terms = self.tally.facts.terms;
        let covered = match self.sets.kind {
            Kind::Packing => self.counts.iter().filter(|&&count| count > 0).count(),
            _ => self.counts.len() - self.tally.left_out.len(),
        };
        let (description, left_out) = (self.tally.description(covered), self.tally.left_out_title());
        let holders = if self.is_single() { &terms.set.one } else { &terms.set.many };
        let own = Rc::new(self);
        let [sets, missed, elements, map] = [(); 4].map(|()| own.clone());
        description
            .table("solution", format!("chosen {}", terms.set.many), Shown::Always, move || sets.list_sets())
            .table("uncovered", left_out, Shown::LeftOut, move || missed.tally.list_left_out())
            .table("assignment", format!("each {} and its {}", terms.element.one, holders), Shown::OnPage, move || {
                elements.assignment()
            })
            .drawing(move || map.drawing())
    }

    /// On a map, each element goes to the first set that has it.
    fn drawing(&self) -> Option<Drawing> {
        let trips = self.holders().into_iter().map(|sets| Some((*sets.first()?, 0.0))).collect();
        Service { tally: self.tally.clone(), trips, has_lengths: false, ring: None, capacities: None }.drawing()
    }

    fn list_sets(&self) -> Sheet {
        let Tally { facts, chosen, counts, .. } = &self.tally;
        let is_alone =
            |&&element: &&u32| self.counts[element as usize] == self.times.map_or(1, |times| times[element as usize]);
        let alone = |&set: &u32| {
            total(self.sets.columns.get(set).iter().filter(is_alone).map(|&element| facts.weight(element)))
        };
        let has_overlap = self.sets.kind == Kind::Cover && counts.is_none();
        let listed = |&set: &u32| {
            self.sets.as_listed(set).iter().map(|&element| facts.elements.0.label(element)).collect::<Cell>()
        };
        // Positions say little to a reader at a terminal.
        let elements = Column::names(&facts.terms.element.many, Naming::Elements);
        let elements = if facts.elements.0.names.is_some() { elements } else { elements.detail() };
        let sheet = self
            .tally
            .list_sets()
            .with_any(
                &*format!("alone {}", Noun::new(facts.verb[0]).many),
                has_overlap.then(|| chosen.iter().map(alone)),
            )
            .with_column(elements, chosen.iter().map(listed));
        facts.sets.with_own_columns(sheet, chosen)
    }

    fn assignment(&self) -> Sheet {
        let (facts, elements) = (&self.tally.facts, self.tally.facts.all_elements());
        let set = &facts.terms.set;
        let is_single = self.is_single();
        let holders = self.holders().into_iter().map(|sets| {
            let mut names = sets.into_iter().map(|set| facts.sets.label(set));
            if is_single { names.next().into() } else { names.collect::<Cell>() }
        });
        let counts = |counts: &[u32]| counts.iter().map(|&count| count as usize).collect::<Vec<_>>();
        let sheet = facts
            .elements
            .0
            .listed(facts.terms.element_column(), &elements)
            .with_any("needed", self.times.map(counts))
            .with_any(facts.verb[1], self.times.map(|_| counts(&self.counts)))
            .with_column(Column::names(if is_single { &set.heading } else { &set.many }, Naming::Choices), holders);
        facts.with_element_columns(sheet, &elements)
    }

    /// The elements that only one of two plans leaves out.
    pub fn changes_from(&self, before: &Self) -> (String, Sheet) {
        let is_met = |own: &Self, element: u32| own.tally.left_out.binary_search(&element).is_err();
        let mut changed: Vec<(u32, bool)> =
            self.tally.facts.all_elements().into_iter().map(|element| (element, is_met(self, element))).collect();
        changed.retain(|&(element, is_met_now)| is_met_now != is_met(before, element));
        changed.sort_by_key(|change| change.1);
        self.tally.changes(&changed, |sheet| sheet)
    }
}
