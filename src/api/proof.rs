//! The proof of a certified run, in the format of VeriPB 3.

use std::fmt::{Display, Write as _};
use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::sync::Arc;

use parking_lot::Mutex;

use crate::Formula;

/// Where an exact agent logs why no better solution exists. It goes straight to its file.
///
/// Each agent has a proof of its own, which its copies share. The one that gets furthest is the certificate.
/// Constraints are known by their ids. The [formula](Self::formula)'s rows have the first, from 1.
pub struct Proof {
    formula: Arc<Formula>,
    log: Mutex<Log>,
}

struct Log {
    /// Gone once the proof is closed, or a write has failed.
    out: Option<BufWriter<File>>,
    failure: Option<io::Error>,
    last_id: u64,
    /// Every solution's value is a multiple of this.
    step: i64,
    best: Option<Solution>,
    /// The value of the last solution that was written, and the id of the constraint that asks for a better one.
    written: Option<(i64, u64)>,
    /// The least value that is not ruled out, and the constraint that shows it. `None` rules out all.
    bound: (Option<i64>, Option<u64>),
    /// The length of the file and the last id when that bound was recorded. What follows has not yet paid.
    mark: (u64, u64),
}

struct Solution {
    value: i64,
    is_one: Vec<bool>,
}

impl Solution {
    fn literals(&self) -> String {
        let mut literals = String::new();
        for (variable, &is_one) in (1..).zip(&self.is_one) {
            let _ = write!(literals, " {}x{variable}", if is_one { "" } else { "~" });
        }
        literals
    }
}

impl Log {
    fn write(&mut self, line: impl Display) {
        self.attempt(|out| writeln!(out, "{line};").map(|()| 0));
    }

    fn derive(&mut self, rule: impl Display) -> u64 {
        self.write(rule);
        self.last_id += 1;
        self.last_id
    }

    fn attempt(&mut self, action: impl FnOnce(&mut BufWriter<File>) -> io::Result<u64>) -> u64 {
        self.out.as_mut().map_or(Ok(0), action).unwrap_or_else(|error| {
            (self.out, self.failure) = (None, Some(error));
            0
        })
    }

    /// Writes the best solution, unless that has been done.
    fn write_best(&mut self) -> Option<(i64, u64)> {
        let best = self.best.as_ref()?;
        if self.written.is_none_or(|(value, _)| value > best.value) {
            let (value, literals) = (best.value, best.literals());
            let id = self.derive(format_args!("soli{literals}"));
            self.written = Some((value, self.round_to_step(id)));
        }
        self.written
    }

    /// Rounds the limit of a constraint on the objective itself, as the team does with its bounds.
    fn round_to_step(&mut self, id: u64) -> u64 {
        let step = self.step;
        if step == 1 { id } else { self.derive(format_args!("pol {id} {step} d {step} *")) }
    }

    fn set_bound(&mut self, bound: (Option<i64>, Option<u64>)) {
        self.bound = bound;
        self.mark = (self.attempt(Seek::stream_position), self.last_id);
    }

    /// What is derived holds only for solutions that beat the best, so no bound lies above that.
    fn least_value(&self) -> Option<i64> {
        self.bound.0.into_iter().chain(self.best.as_ref().map(|best| best.value)).min()
    }
}

impl Proof {
    /// The constraint `0 >= 0`, with which a `pol` rule can begin a sum that may have no terms. An axiom
    /// with its variable taken out again is `0 >= -1`, and halving rounds that up.
    pub const EMPTY_SUM: &str = "x1 x1 w 2 d";

    pub(crate) fn new(formula: Arc<Formula>, out: io::Result<File>) -> Self {
        let bound = (Some(formula.costs.iter().map(|&cost| cost.min(0)).sum()), None);
        let (out, failure) = out.map_or_else(|error| (None, Some(error)), |file| (Some(BufWriter::new(file)), None));
        let last_id = formula.rows.len() as u64;
        let mut log =
            Log { out, failure, last_id, step: formula.step(), best: None, written: None, bound, mark: (0, 0) };
        log.write(format_args!("pseudo-Boolean proof version 3.0\nf {last_id}"));
        log.set_bound(bound);
        Self { formula, log: Mutex::new(log) }
    }

    /// What it is about: the user's own instance, before presolve.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// Logs a rule that adds one constraint, such as `pol 1 2 +` or `rup 1 x3 >= 1`, and gives its id. The
    /// constraint must follow from the others. Nothing checks that until the certificate is verified.
    pub fn derive(&self, rule: impl Display) -> u64 {
        self.log.lock().derive(rule)
    }

    /// Logs a clique cut: that all but one of two or more literals, such as `~x3`, are true. Unit propagation
    /// must show that of any two, one is.
    pub fn all_but_one(&self, literals: &[impl Display]) -> u64 {
        let pair = |first, second| self.derive(format_args!("rup 1 {first} 1 {second} >= 1"));
        let mut pairs = vec![pair(&literals[0], &literals[1])];
        let mut rule = format!("pol {}", pairs[0]);
        // The cut on k literals, times k - 1, and each one's pair with the next add up to k times
        // all k + 1 literals. A division by k then rounds the right-hand side up to k.
        for (earlier, next) in literals.iter().enumerate().skip(2) {
            let _ = write!(rule, " {} *", earlier - 1);
            for literal in &literals[..earlier] {
                pairs.push(pair(literal, next));
                let _ = write!(rule, " {} +", pairs[pairs.len() - 1]);
            }
            let _ = write!(rule, " {earlier} d");
        }
        let id = self.derive(rule);
        self.forget(&pairs);
        id
    }

    /// Lets the checker forget derived constraints, which keeps it quick.
    pub fn forget(&self, ids: &[u64]) {
        if !ids.is_empty() {
            self.log.lock().write(ids.iter().fold("del id".to_owned(), |line, id| format!("{line} {id}")));
        }
    }

    /// Takes these variables at 1 if they are the best solution so far. The team then gets it too.
    pub fn improve(&self, ones: &[u32]) -> bool {
        let mut is_one = vec![false; self.formula.costs.len()];
        for &variable in ones {
            is_one[variable as usize] = true;
        }
        let Some(value) = self.formula.value(&is_one) else { return false };
        let mut log = self.log.lock();
        let is_better = log.best.as_ref().is_none_or(|best| value < best.value);
        if is_better {
            log.best = Some(Solution { value, is_one });
        }
        is_better
    }

    /// The greatest value that would beat the best solution, and the id of the constraint that demands it.
    ///
    /// This is what logs a solution, and the checker then holds it against every constraint so far. So an
    /// agent that rules out solutions by the rule `red` must go by [`best_value`](Self::best_value).
    pub fn cutoff(&self) -> Option<(i64, u64)> {
        let mut log = self.log.lock();
        log.write_best().map(|(value, id)| (value - log.step, id))
    }

    /// The value of the best solution.
    pub fn best_value(&self) -> Option<i64> {
        self.log.lock().best.as_ref().map(|best| best.value)
    }

    /// Records that a constraint says that the objective is at least `value`. It must not be forgotten.
    pub fn raise_bound(&self, value: i64, id: u64) {
        let mut log = self.log.lock();
        if log.bound.0.is_none_or(|bound| bound >= value) {
            return;
        }
        let shortfall = (-value).rem_euclid(log.step);
        let id = if shortfall == 0 {
            id
        } else {
            // The constraint may only imply the bound, with other coefficients than the costs.
            let stated = log.derive(format_args!("ia{} >= {value} : {id}", self.formula.objective()));
            log.round_to_step(stated)
        };
        log.set_bound((Some(value + shortfall), Some(id)));
    }

    /// Records that a constraint is a contradiction: nothing beats the best solution, or there is none.
    pub fn refute(&self, id: u64) {
        self.log.lock().set_bound((None, Some(id)));
    }

    /// Whether more logging would be of no use.
    pub fn is_finished(&self) -> bool {
        let log = self.log.lock();
        log.out.is_none() || log.least_value() == log.best.as_ref().map(|best| best.value)
    }

    /// As a cost.
    pub(crate) fn bound(&self) -> f64 {
        self.log.lock().least_value().map_or(f64::INFINITY, |value| self.formula.cost(value))
    }

    /// The variables at 1 of the best solution, if it costs less than `incumbent`.
    pub(crate) fn solution_below(&self, incumbent: f64) -> Option<Vec<u32>> {
        let log = self.log.lock();
        let best =
            log.best.as_ref().filter(|best| self.formula.cost(best.value) < incumbent - 0.5 / self.formula.scale)?;
        Some((0..).zip(&best.is_one).filter(|(_, is_one)| **is_one).map(|(variable, _)| variable).collect())
    }

    pub(crate) fn failure(&self) -> Option<String> {
        self.log.lock().failure.as_ref().map(ToString::to_string)
    }

    /// Lets go of the file, with no conclusion.
    pub(crate) fn abandon(&self) {
        self.log.lock().out = None;
    }

    /// Ends the file with the bounds so far, and gives the lower as a cost.
    pub(crate) fn close(&self) -> io::Result<f64> {
        let mut log = self.log.lock();
        // A search that did not end would only slow the checker down, so all after the last bound is cut off.
        let (length, last_id) = log.mark;
        log.attempt(|out| out.seek(SeekFrom::Start(length)).and_then(|_| out.get_ref().set_len(length)).map(|()| 0));
        log.last_id = last_id;
        if log.written.is_none() && log.best.is_some() {
            // What the rule `red` has added may rule the solution out. Only the bound is still needed.
            let (first, end) = (self.formula.rows.len() as u64 + 1, last_id + 1);
            let kept = log.bound.1.filter(|&id| id >= first).unwrap_or(end);
            for ids in [first..kept, kept + 1..end].into_iter().filter(|ids| !ids.is_empty()) {
                log.write(format_args!("del range {} {}", ids.start, ids.end));
            }
        }
        log.written.take_if(|&mut (_, id)| id > last_id);
        log.write_best();
        let least = log.least_value();
        let [lower, upper] = [least, log.best.as_ref().map(|best| best.value)]
            .map(|value| value.map_or("INF".to_owned(), |value| value.to_string()));
        let hint = log.bound.1.map_or(String::new(), |id| format!(" : {id}"));
        log.write(format_args!("output NONE;\nconclusion BOUNDS {lower}{hint} {upper};\nend pseudo-Boolean proof"));
        log.failure.take().map_or(Ok(()), Err)?;
        log.out.take().map_or(Ok(()), |mut out| out.flush())?;
        Ok(least.map_or(f64::INFINITY, |value| self.formula.cost(value)))
    }
}
