//! What a search has done, from which another can go on without finding the same cores again.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::MaxSat;
use super::sat::positive_literal;

/// Penalties are known by their variables in the solver. So a change to the order in which those are made
/// must rename these, or an earlier checkpoint's cores would be taken for others.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Event {
    /// This core was paid for.
    Core(Vec<u32>),
    /// The delayed counters got their penalties, after which there were this many variables.
    Relaxed(u32),
    /// Penalties of this weight came in.
    Stratum(u64),
}

impl MaxSat {
    /// What has happened since the last call.
    pub fn take_history(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.history)
    }

    /// Does again what a search of the same matrix did, taking its word for the cores. `None` if that does not fit.
    pub fn replay(mut self, history: Vec<Event>) -> Option<Self> {
        for event in history {
            match event {
                Event::Core(variables) => {
                    let are_distinct = variables.iter().collect::<FxHashSet<_>>().len() == variables.len();
                    let penalty = |&variable: &u32| {
                        (variable < self.sat.variable_count())
                            .then(|| positive_literal(variable))
                            .filter(|literal| self.penalties.contains_key(literal))
                    };
                    let core: Vec<_> = variables.iter().map(penalty).collect::<Option<_>>()?;
                    (are_distinct && !core.is_empty()).then(|| self.pay(core))?;
                }
                Event::Relaxed(variables) => {
                    self.relax();
                    (self.sat.variable_count() == variables).then_some(())?;
                }
                Event::Stratum(weight) => self.lower_stratum(weight),
            }
        }
        Some(self)
    }
}
