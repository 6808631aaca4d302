//! What a blank means among the values that a table gives.

use ateam::input::{Doubt, Input};

use super::{Attribute, Side};

/// What a blank stands for, in words, by what `--assume` calls it, and as a value.
type Meaning<'a> = (&'a str, &'a str, Option<f64>);

impl Side {
    /// The values, if there are any, with blanks filled by the meaning that is told. Those of a forbidden member
    /// bear on nothing, and get the last.
    fn completed(&mut self, input: &Input, attribute: Attribute, meanings: &[Meaning]) -> Option<Vec<Option<f64>>> {
        let mut values = self.take(attribute)?;
        let is_forbidden = self.have_status(input, "forbid", 0.0);
        let blanks: Vec<usize> = (0..self.count).filter(|&member| values[member].is_none()).collect();
        let mut open = blanks.iter().copied().filter(|&member| !is_forbidden[member]);
        if let Some(first) = open.next() {
            let others = match open.count() {
                0 => String::new(),
                more => format!(", nor have {more} more"),
            };
            let doubt = Doubt::new(format!("`{}` has no {}{others}", self.label(first as u32), attribute.title()));
            let doubt = meanings.iter().fold(doubt, |doubt, meaning| doubt.assuming(meaning.0, meaning.1));
            let doubt = doubt.in_file(&self.files[attribute as usize]);
            let line = self.lines[attribute as usize].get(first).copied().filter(|&line| line > 0);
            input.source().ask(line.into_iter().fold(doubt.otherwise("fill in the blanks"), Doubt::on_line));
        }
        let told = meanings.iter().find(|meaning| input.assumes(meaning.1)).unwrap_or(&meanings[0]);
        for member in blanks {
            values[member] = if is_forbidden[member] { meanings[meanings.len() - 1].2 } else { told.2 };
        }
        Some(values)
    }

    /// For each member, whether a table gives it a status, or the option for that status names it.
    fn have_status(&self, input: &Input, option: &str, status: f64) -> Vec<bool> {
        let mut marks: Vec<bool> = self.values(Attribute::Status).iter().map(|&own| own == Some(status)).collect();
        marks.resize(self.count, false);
        for member in input.values(option).iter().filter_map(|name| self.find(name.trim())) {
            marks[member as usize] = true;
        }
        marks
    }

    /// Each member's cost, if any has one. It may forbid those with none, so call it before [`fixed`](Self::fixed).
    pub fn costs(&mut self, input: &Input) -> Option<Vec<f64>> {
        let meanings = [
            ("what has no cost cannot be chosen", "no-quote", None),
            ("a blank cost is 0", "zero-cost", Some(0.0)),
            ("a blank cost is 1", "blank-cost", Some(1.0)),
        ];
        let is_blank = |member: usize| self.values(Attribute::Cost).get(member).is_none_or(Option::is_none);
        let required = self.have_status(input, "require", 1.0);
        let must_choose_one = (0..self.count).any(|member| required[member] && is_blank(member));
        let costs = self.completed(input, Attribute::Cost, &meanings[usize::from(must_choose_one)..])?;
        for member in (0..self.count).filter(|&member| costs[member].is_none()) {
            let statuses = &mut self.values[Attribute::Status as usize];
            statuses.resize(self.count, None);
            statuses[member] = Some(0.0);
        }
        Some(costs.into_iter().map(|cost| cost.unwrap_or(1.0)).collect())
    }

    /// Each member's capacity, if any has one. `None` among them is no limit.
    pub fn capacities(&mut self, input: &Input) -> Option<Vec<Option<f64>>> {
        let meanings = [
            ("a blank capacity is 0", "zero-capacity", Some(0.0)),
            ("a blank capacity is no limit", "blank-capacity", None),
        ];
        self.completed(input, Attribute::Capacity, &meanings)
    }

    /// Each member's weight, which is 1 if none has any.
    pub fn weights(&mut self, input: &Input) -> Vec<f64> {
        let meanings =
            [("a blank weight is 0", "zero-weight", Some(0.0)), ("a blank weight is 1", "blank-weight", Some(1.0))];
        let weights = self.completed(input, Attribute::Weight, &meanings);
        weights.map_or_else(|| vec![1.0; self.count], |weights| weights.into_iter().flatten().collect())
    }

    /// What each member takes of a capacity: its load, or else its weight.
    pub fn loads(&mut self, input: &Input, weights: &[f64]) -> Vec<f64> {
        let meanings =
            [("a blank load is 0", "zero-load", Some(0.0)), ("a blank load is the weight", "blank-load", None)];
        let loads = self.completed(input, Attribute::Load, &meanings).unwrap_or_else(|| vec![None; self.count]);
        loads.into_iter().zip(weights).map(|(load, &weight)| load.unwrap_or(weight)).collect()
    }

    /// How often each member must be covered. `told` is what an option says of those with no number of their own.
    pub fn times(&mut self, input: &Input, told: Option<u32>) -> Vec<u32> {
        let meanings =
            [("a blank is once", "blank-times", Some(1.0)), ("a blank needs no cover", "zero-times", Some(0.0))];
        let times = if told.is_some() {
            self.take(Attribute::Times)
        } else {
            self.completed(input, Attribute::Times, &meanings)
        };
        let count = |times: Option<f64>| times.map(|times| times as u32).or(told).unwrap_or(1);
        times.unwrap_or_else(|| vec![None; self.count]).into_iter().map(count).collect()
    }
}
