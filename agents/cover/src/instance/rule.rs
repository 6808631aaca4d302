//! Groups, spacing and conflicts.

use ateam::Restriction;
use ateam::input::excerpt;
use serde::{Deserialize, Serialize};

/// How many of some sets may be chosen. A group is one, and so are sets that exclude one another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Rule {
    /// What a message calls it.
    pub name: String,
    /// The sets, from 0 and in rising order.
    pub sets: Vec<u32>,
    /// The fewest.
    pub least: usize,
    /// The most.
    pub most: Option<usize>,
}

impl Rule {
    /// What `--max-new` says, given the limit on all of `count` sets, and the required ones in rising order. A
    /// conflict states it so, and its remedy is then in the user's own terms.
    pub fn on_new(count: usize, required: &[u32], most: usize) -> Self {
        let sets = (0..count as u32).filter(|set| required.binary_search(set).is_err()).collect();
        Self { name: "--max-new".to_owned(), sets, least: 0, most: Some(most.saturating_sub(required.len())) }
    }

    /// How a conflict names a rule, or an option's limit.
    pub fn restriction(name: &str) -> Restriction {
        if name.starts_with("--") {
            Restriction::named(name)
        } else {
            Restriction::among("rules on groups and spacing", name)
        }
    }

    /// Checks a choice, given how often it has each set.
    pub fn check(&self, times: impl Fn(u32) -> usize) -> Result<(), String> {
        match self.sets.iter().map(|&set| times(set)).sum::<usize>() {
            count if count < self.least => {
                Err(format!("`{}` has {count} chosen, and needs {}", excerpt(&self.name), self.least))
            }
            count if self.most.is_some_and(|most| count > most) => {
                Err(format!("`{}` has {count} chosen, which is too many", excerpt(&self.name)))
            }
            _ => Ok(()),
        }
    }
}
