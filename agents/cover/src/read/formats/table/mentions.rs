//! What the side files and the options say of which names are the sets', and which the elements'.

use ateam::input::{Input, heading_letters};
use rustc_hash::FxHashSet;

use super::survey::{is_vague, only};
use crate::read::Options;
use crate::read::question::{SideTable, side_names};

/// Two groups of names are one if they share this much of all that they have, and no other group shares a fifth
/// of that. Sets and elements that are both numbered overlap by chance, and then only the very same names count.
const LEAST_SHARE: f64 = 0.5;
const MOST_RIVAL_SHARE: f64 = 0.1;

/// Some names in the main file, such as a column's or a matrix's headings.
pub(super) struct Group<'a> {
    pub heading: &'a str,
    pub names: FxHashSet<&'a str>,
}

pub(super) struct Mentions {
    /// For the sets and for the elements: the columns of a side file that may be its names, with their headings.
    listed: [Vec<(String, FxHashSet<String>)>; 2],
    /// What `--require` and `--forbid` name.
    fixed: Vec<String>,
}

impl Mentions {
    pub fn of(input: &Input, options: &Options) -> Self {
        let fixed =
            ["require", "forbid"].iter().flat_map(|option| input.values(option)).filter(|_| !options.is_hitting());
        Self {
            listed: [SideTable::Sets, SideTable::Elements].map(|which| side_names(input, which).unwrap_or_default()),
            fixed: fixed.cloned().collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.listed.iter().all(Vec::is_empty) && self.fixed.is_empty()
    }

    /// The one of some groups that is of a side, if the evidence singles one out.
    pub fn find(&self, which: SideTable, groups: &[Group]) -> Option<usize> {
        let by_options = || {
            let has_all = |&place: &usize| self.fixed.iter().all(|name| groups[place].names.contains(name.trim()));
            only((0..groups.len()).filter(has_all)).filter(|_| which == SideTable::Sets && !self.fixed.is_empty())
        };
        self.listed[which as usize]
            .iter()
            .find_map(|(heading, names)| matching(heading, names, groups))
            .or_else(by_options)
    }

    /// Which of two groups is the sets'.
    pub fn sets_among(&self, groups: &[Group; 2]) -> Option<usize> {
        match (self.find(SideTable::Sets, groups), self.find(SideTable::Elements, groups)) {
            (Some(sets), Some(elements)) if sets == elements => None,
            (sets, elements) => sets.or(elements.map(|elements| 1 - elements)),
        }
    }
}

/// The one of some groups that a side file's column lists.
fn matching(heading: &str, names: &FxHashSet<String>, groups: &[Group]) -> Option<usize> {
    let share = |group: &Group| {
        let shared = group.names.iter().filter(|&&name| names.contains(name)).count();
        shared as f64 / (names.len() + group.names.len() - shared).max(1) as f64
    };
    let shares: Vec<f64> = groups.iter().map(share).collect();
    let passing = |test: &dyn Fn(usize) -> bool| only((0..groups.len()).filter(|&place| test(place)));
    let is_headed =
        |place: usize| heading_letters(groups[place].heading) == heading_letters(heading) && shares[place] > 0.0;
    passing(&is_headed)
        .filter(|_| !heading.is_empty() && !is_vague(heading))
        .or_else(|| passing(&|place| shares[place] == 1.0))
        .or_else(|| passing(&|place| shares[place] > MOST_RIVAL_SHARE).filter(|&place| shares[place] >= LEAST_SHARE))
}
