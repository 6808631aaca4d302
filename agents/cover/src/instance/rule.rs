//! Groups, spacing and conflicts.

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
    /// What a conflict calls many of them.
    pub const GROUP: &str = "rules on groups and spacing";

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
