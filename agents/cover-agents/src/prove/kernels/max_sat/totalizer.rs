//! Counts true literals in unary (Bailleux and Boufkhad), only as far as has been asked for.

use super::sat::{Lit, Sat};

pub(super) struct Totalizer {
    inputs: usize,
    /// Output `k` is forced true when more than `k` inputs are.
    outputs: Vec<Lit>,
    halves: Option<Box<[Totalizer; 2]>>,
}

impl Totalizer {
    pub fn new(inputs: &[Lit]) -> Self {
        if let [only] = *inputs {
            return Self { inputs: 1, outputs: vec![only], halves: None };
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        Self { inputs: inputs.len(), outputs: Vec::new(), halves: Some(Box::new([Self::new(left), Self::new(right)])) }
    }

    /// A literal that is true whenever more than `count` inputs are; `None` if there are not so many.
    pub fn more_than(&mut self, sat: &mut Sat, count: usize) -> Option<Lit> {
        if let Some([left, right]) = self.halves.as_deref_mut() {
            left.more_than(sat, count);
            right.more_than(sat, count);
            for total in self.outputs.len() + 1..=self.inputs.min(count + 1) {
                let output = sat.variable();
                self.outputs.push(output);
                for from_left in total.saturating_sub(right.inputs)..=total.min(left.inputs) {
                    let premises = [left.at_least(from_left), right.at_least(total - from_left)];
                    sat.add(premises.into_iter().flatten().map(|premise| !premise).chain([output]));
                }
            }
        }
        self.outputs.get(count).copied()
    }

    /// `None` for zero, which always holds.
    fn at_least(&self, count: usize) -> Option<Lit> {
        count.checked_sub(1).map(|index| self.outputs[index])
    }
}
