//! A question about sets or sites, as a title.

use ateam::{Wording, short};
use ateam_tables::Terms;

/// What limits a choice. The siting problems use this too.
#[derive(Default)]
pub struct Conditions {
    /// The most sets.
    pub max_sets: Option<usize>,
    /// How many are required.
    pub existing: usize,
    /// The most that they may cost.
    pub budget: Option<f64>,
    /// Whether the sets have capacities.
    pub has_capacities: bool,
    /// Whether an element may be left out at a price.
    pub has_penalties: bool,
    /// Whether there are groups, spacing or conflicts.
    pub has_rules: bool,
}

impl Conditions {
    /// A question, followed by these, and what its objective is called.
    pub fn wording(&self, terms: &Terms, question: &str, objective: &str) -> Wording {
        let existing = format!("{} existing", self.existing);
        let count = match (self.max_sets, self.existing) {
            (Some(most), 0) => Some(format!("with at most {}", terms.set.counted(most))),
            (Some(most), _) if terms.counts_new => {
                Some(format!("with at most {} new beside {existing}", most.saturating_sub(self.existing)))
            }
            (Some(most), _) => Some(format!("with at most {}, counting {existing}", terms.set.counted(most))),
            (None, 0) => None,
            (None, _) => Some(format!("counting {existing}")),
        };
        let parts = [
            Some(question.to_owned()),
            count,
            self.budget.map(|budget| format!("on a budget of {}", short(budget))),
            self.has_capacities.then(|| "within their capacities".to_owned()),
            self.has_rules.then(|| "under rules on which go together".to_owned()),
            self.has_penalties.then(|| format!("with penalties for {} left out", terms.element.many)),
        ];
        let objective = if self.has_penalties { format!("{objective} with penalties") } else { objective.to_owned() };
        Wording::new(parts.into_iter().flatten().collect::<Vec<_>>().join(", "), objective, terms.set.forms())
    }
}

/// Such as ` within 450 m`.
pub fn within(terms: &Terms, radius: Option<f64>) -> String {
    terms.radius.clone().or(radius.map(short)).map_or(String::new(), |radius| format!(" within {radius}"))
}
