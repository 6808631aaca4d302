//! Rules that a problem takes as data, such as an agreement on working hours.

use super::source::Source;
use crate::Result;

/// What `ateam rules` prints, and what `ateam check` does with a TOML file that is no team.
#[derive(Debug, Clone, Copy)]
pub struct Rulebook {
    /// Each name with its TOML, whose first comment line is its summary.
    pub built_in: &'static [(&'static str, &'static str)],
    /// The keys that a file of these rules may have at its top.
    pub keys: &'static [&'static str],
    /// Says what a file's rules come to, a sentence for each, or what is wrong with it.
    pub explain: fn(&Source) -> Result<Vec<String>>,
}
