//! Counts true literals in unary (Bailleux and Boufkhad), only as far as has been asked for.

use std::fmt::Write;

use super::log::{Id, Log};
use super::sat::{Lit, Sat};

pub(super) struct Totalizer {
    inputs: usize,
    /// Output `k` is forced true when more than `k` inputs are.
    outputs: Vec<Lit>,
    /// In a proof, for each output but that of a lone input: the constraint by which it implies its count.
    pub meanings: Vec<Id>,
    halves: Option<Box<[Totalizer; 2]>>,
}

impl Totalizer {
    pub fn new(inputs: &[Lit]) -> Self {
        if let [only] = *inputs {
            return Self { inputs: 1, outputs: vec![only], meanings: Vec::new(), halves: None };
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let halves = Some(Box::new([Self::new(left), Self::new(right)]));
        Self { inputs: inputs.len(), outputs: Vec::new(), meanings: Vec::new(), halves }
    }

    /// A literal that is true whenever more than `count` inputs are; `None` if there are not so many.
    pub fn more_than(&mut self, sat: &mut Sat, count: usize) -> Option<Lit> {
        if let Some([left, right]) = self.halves.as_deref_mut() {
            left.more_than(sat, count);
            right.more_than(sat, count);
            for total in self.outputs.len() + 1..=self.inputs.min(count + 1) {
                let output = sat.variable();
                self.outputs.push(output);
                let splits = total.saturating_sub(right.inputs)..=total.min(left.inputs);
                if let Some(log) = sat.log() {
                    let meaning = log.define(output, &[left.leaves(), right.leaves()].concat(), total);
                    for from_left in splits.clone() {
                        let [first, second] = [left.premise(log, from_left), right.premise(log, total - from_left)];
                        // The inputs cancel, which leaves the clause below, but for its coefficients.
                        log.proof.derive(format_args!("pol {}{first}{second} s", meaning.follows_count));
                    }
                    log.proof.forget(&[meaning.follows_count]);
                    self.meanings.push(meaning.implies_count);
                }
                for from_left in splits {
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

    fn leaves(&self) -> Vec<Lit> {
        self.halves
            .as_deref()
            .map_or_else(|| self.outputs.clone(), |[left, right]| [left.leaves(), right.leaves()].concat())
    }

    /// What a sum in the proof must add, to trade the inputs for the literal that says that `count` are true.
    fn premise(&self, log: &Log, count: usize) -> String {
        let mut steps = String::new();
        if count == 0 {
            for leaf in self.leaves() {
                let _ = write!(steps, " {} +", log.name(leaf));
            }
        } else if let Some(meaning) = self.meanings.get(count - 1) {
            let _ = write!(steps, " {meaning} +");
        }
        steps
    }
}
