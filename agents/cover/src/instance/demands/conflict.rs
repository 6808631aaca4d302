//! Why a question has no solution.

use ateam::{Allowance, Conflict, Restriction};
use ateam_binary::toolkit::InfeasibleSubsystem;
use ateam_cover_model::Kind;

use super::DemandInstance;
use crate::Rule;

impl DemandInstance {
    pub(crate) fn find_conflict(&self, allowance: &Allowance) -> Conflict {
        // The usual program has no further copies of a forbidden set, so it would keep most of a ban that is dropped.
        let mut unbanned = self.clone();
        let forbidden = std::mem::take(&mut unbanned.sets.forbidden);
        if self.sets.terms().counts_new {
            let most = unbanned.goal.max_sets.take();
            unbanned.rules.extend(most.map(|most| Rule::on_new(self.sets.costs.len(), &self.sets.required, most)));
        }
        let mut program = unbanned.program();
        let (further, first) = (unbanned.further_copies(), (self.sets.costs.len() + self.flags().count()) as u32);
        let set_of = |variable: u32| variable.checked_sub(first).map_or(variable, |copy| further[copy as usize].0);
        let mut banned = forbidden.clone();
        banned.extend((first..).take(further.len()).filter(|&copy| forbidden.binary_search(&set_of(copy)).is_ok()));
        banned.sort_by_key(|&variable| set_of(variable));
        for variable in banned {
            program.fix(variable, false);
        }

        let names = unbanned.row_names();
        let restriction = |row: usize| match &names[row] {
            // Such an element demands nothing. Its row only says when it counts as covered.
            _ if row < self.sets.row_count && self.may_leave(row) && self.sets.kind == Kind::Cover => None,
            name if row < self.sets.row_count => Some(Restriction::among(self.sets.element_group(), name)),
            name => Some(Rule::restriction(name)),
        };
        InfeasibleSubsystem::new(&program, restriction, |variable| self.sets.set_name(set_of(variable)))
            .conflict(allowance)
    }
}
