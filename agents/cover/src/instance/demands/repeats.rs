//! Sets that may be chosen several times. Inside, a choice is a list in which such a set repeats.

use ateam_tables::Answer;

use super::DemandInstance;

impl DemandInstance {
    /// The most times that a set is of any use: once more would exceed what every element and group of it needs.
    pub(super) fn most_copies(&self, column: u32) -> u32 {
        let needs = self.sets.columns.get(column).iter().map(|&row| self.times[row as usize]);
        let wanted =
            self.rules.iter().filter(|rule| rule.sets.binary_search(&column).is_ok()).map(|rule| rule.least as u32);
        if self.repeats { needs.chain(wanted).max().unwrap_or(1).max(1) } else { 1 }
    }

    /// The variables after the sets and the flags. Each is a set and a number of further copies of it:
    /// 1, 2, 4 and so on, and last whatever makes up the most.
    pub(super) fn further_copies(&self) -> Vec<(u32, u32)> {
        let mut copies = Vec::new();
        for column in
            (0..self.sets.costs.len() as u32).filter(|column| self.sets.forbidden.binary_search(column).is_err())
        {
            let (mut left, mut next) = (self.most_copies(column) - 1, 1);
            while left > 0 {
                copies.push((column, next.min(left)));
                left -= next.min(left);
                next *= 2;
            }
        }
        copies
    }

    /// The choice that some variables at 1 stand for.
    pub(super) fn choice_of(&self, ones: &[u32]) -> Vec<u32> {
        let (further, first) = (self.further_copies(), self.sets.costs.len() + self.flags().count());
        let copies = |&variable: &u32| match variable as usize {
            set if set < self.sets.costs.len() => vec![variable],
            flag if flag < first => Vec::new(),
            other => vec![further[other - first].0; further[other - first].1 as usize],
        };
        ones.iter().flat_map(copies).collect()
    }

    /// The variables at 1 for a choice, but for the flags.
    pub(super) fn ones_of(&self, choice: &[u32]) -> Vec<u32> {
        let mut left = vec![0; self.sets.costs.len()];
        for &column in choice {
            left[column as usize] += 1;
        }
        let mut ones = ateam_search::sparse::positions(&left, |&count| count > 0);
        let mut further: Vec<(u32, (u32, u32))> =
            ((left.len() + self.flags().count()) as u32..).zip(self.further_copies()).collect();
        further.sort_by_key(|&(_, (_, copies))| std::cmp::Reverse(copies));
        for (variable, (column, copies)) in further {
            if left[column as usize] > copies {
                left[column as usize] -= copies;
                ones.push(variable);
            }
        }
        ones
    }

    pub(super) fn check_counts(&self, answer: &Answer) -> Result<(), String> {
        let Some(counts) = &answer.counts else { return Ok(()) };
        let is_possible = |(&column, &count): (&u32, &u32)| (1..=self.most_copies(column)).contains(&count);
        match counts.len() == answer.columns.len() && answer.indices().iter().zip(counts).all(is_possible) {
            true => Ok(()),
            false => Err("it needs a count for each set, from 1 to the most that any of its elements needs".to_owned()),
        }
    }
}
