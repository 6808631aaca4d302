//! Distances among places that are each a set and an element: the ways back, and which way counts.

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, Input, Source};
use ateam_tables::{Side, are_same_length};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Distances, Pair};
use crate::read::question::Question;

/// Where this share of the pairs is given both ways, the table has a line for each way that exists.
const PAIRED_SHARE: f64 = 0.25;
/// A detour is looked for through this many neighbours of each place.
const NEAREST: usize = 8;
const BOTH_WAYS: &str = "a distance that is given one way holds both ways";

/// Each set as an element, and each element as a set.
struct Both {
    as_element: Vec<u32>,
    as_set: Vec<u32>,
}

impl Both {
    /// Gives each side the names that only the other has.
    fn joining(question: &mut Question) -> Self {
        let names = |side: &Side| -> Vec<String> { (0..side.count() as u32).map(|member| side.name(member)).collect() };
        for name in names(&question.elements) {
            question.sets.add(&name);
        }
        Self::new(names(&question.sets).iter().map(|name| question.elements.add(name)).collect())
    }

    fn new(as_element: Vec<u32>) -> Self {
        let mut as_set = vec![0; as_element.len()];
        for (set, &element) in (0..).zip(&as_element) {
            as_set[element as usize] = set;
        }
        Self { as_element, as_set }
    }

    fn of(question: &Question) -> Option<Self> {
        question.sets_as_elements().map(Self::new)
    }

    fn back(&self, pair: &Pair) -> Pair {
        Pair { set: self.as_set[pair.element as usize], element: self.as_element[pair.set as usize], ..*pair }
    }

    fn is_own(&self, pair: &Pair) -> bool {
        self.as_element[pair.set as usize] == pair.element
    }
}

impl Distances {
    fn given(&self) -> FxHashSet<(u32, u32)> {
        self.pairs.iter().map(|pair| (pair.set, pair.element)).collect()
    }

    /// Makes each place a set and an element that reaches itself; and if it `mirrors`, adds the missing ways back.
    pub fn join_places(&mut self, question: &mut Question, mirrors: bool) {
        let (both, given) = (Both::joining(question), self.given());
        let own = (0..).zip(&both.as_element).map(|(set, &element)| Pair { set, element, distance: 0.0 });
        let back = self.pairs.iter().take_while(|_| mirrors).map(|pair| both.back(pair));
        let implied: Vec<Pair> = back.chain(own).filter(|pair| !given.contains(&(pair.set, pair.element))).collect();
        self.pairs.extend(implied);
    }

    /// Joins the places of a list of journeys. A program that writes such a list, `is_computed`, has a line for
    /// each way that it found; and times, unlike lengths, often differ by direction.
    pub fn join_journeys(
        &mut self,
        input: &Input,
        source: &Source,
        question: &mut Question,
        [is_computed, are_times]: [bool; 2],
    ) -> Result<()> {
        let (both, given) = (Both::joining(question), self.given());
        let journeys = || self.pairs.iter().filter(|pair| !both.is_own(pair));
        let has_back = |pair: &&Pair| given.contains(&(both.back(pair).set, both.back(pair).element));
        let (count, paired, places) = (journeys().count(), journeys().filter(has_back).count(), question.sets.count());
        let has_own = count < self.pairs.len();
        if !is_computed && !has_own && self.has_shortcut(&both, &given, self.radius(input)?) {
            let doubt = Doubt::new("some pairs are missing, though other lines lead from the one place to the other");
            source.ask(
                doubt.or("the lines are roads", "network", "").assuming("a missing pair has no route", "no-route"),
            );
        }
        let is_half = paired == 0 && 2 * count == places * (places - 1);
        let forced = match paired {
            _ if paired == count => Some(false),
            _ if is_computed => Some(false),
            0 => (is_half || !are_times && !has_own).then_some(true),
            _ => (paired as f64 >= PAIRED_SHARE * count as f64).then_some(false),
        };
        let one_way = "a pair that is missing has no route, though its way back has";
        match forced {
            _ if paired == count => {}
            Some(true) => source.decide(Decision::new(Ground::Forced, BOTH_WAYS)),
            Some(false) if !source.assumes("both-ways") => {
                source.decide(Decision::new(Ground::Forced, one_way).or(BOTH_WAYS, "assume", "both-ways"));
            }
            _ => source.ask(
                Doubt::new("some pairs are given one way only")
                    .assuming(BOTH_WAYS, "both-ways")
                    .assuming(one_way, "one-way"),
            ),
        }
        self.join_places(question, source.assumes("both-ways") || forced.unwrap_or(!source.assumes("one-way")));
        Ok(())
    }

    /// Whether two lines in a row, within the radius, join places that no line does.
    fn has_shortcut(&self, both: &Both, given: &FxHashSet<(u32, u32)>, radius: Option<f64>) -> bool {
        let mut near = vec![Vec::new(); both.as_set.len()];
        for pair in self.pairs.iter().filter(|pair| pair.distance.is_finite()) {
            let other = both.as_set[pair.element as usize];
            near[pair.set as usize].push((pair.distance, other));
            near[other as usize].push((pair.distance, pair.set));
        }
        let is_given = |from: u32, to: u32| given.contains(&(from, both.as_element[to as usize]));
        near.iter_mut().any(|near| {
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            near.truncate(NEAREST);
            let is_shortcut = |(a, b): (&(f64, u32), &(f64, u32))| {
                a.1 != b.1
                    && !is_given(a.1, b.1)
                    && !is_given(b.1, a.1)
                    && radius.is_none_or(|radius| a.0 + b.0 <= radius)
            };
            near.iter().flat_map(|a| near.iter().map(move |b| (a, b))).any(is_shortcut)
        })
    }

    /// Turns every journey round, if the sets and the elements are the same places.
    pub fn reverse(&mut self, question: &Question) {
        if let Some(both) = Both::of(question) {
            self.pairs.iter_mut().for_each(|pair| *pair = both.back(pair));
        }
    }

    /// Whether they are the same places, and some way back has another length.
    pub(super) fn has_unequal_ways(&self, question: &Question) -> bool {
        let Some(both) = Both::of(question) else { return false };
        let lengths: FxHashMap<(u32, u32), f64> =
            self.pairs.iter().map(|pair| ((pair.set, pair.element), pair.distance)).collect();
        let differs = |back: Pair| {
            lengths.get(&(back.set, back.element)).is_some_and(|&own| !are_same_length(own, back.distance))
        };
        self.pairs.iter().map(|pair| both.back(pair)).any(differs)
    }
}
