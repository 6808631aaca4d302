//! Keeps every branch that the suite takes, though the report gives tests only for lines.

use std::collections::{BTreeMap, HashSet};

use ateam::Result;
use ateam::input::Source;

use super::{Module, Suite};

impl Module<'_> {
    /// Whether a test that runs both ends of a branch must have taken it. It left the line somehow: by no other
    /// branch, if it ran none of their ends; and by no exception, if it ran no statement that could be the handler.
    fn must_take(&self, test: &str, [from, to]: [i64; 2], ends: &[i64]) -> bool {
        let takes_no_other = ends.iter().all(|&end| end == to || end > 0 && !self.runs(test, end));
        let is_run = |line: &i64| self.is_statement(*line) && self.runs(test, *line);
        takes_no_other
            && match self.function_of(from) {
                _ if to > from => !self.tests.range(from + 1..to).any(|(line, _)| is_run(line)),
                Some((_, function)) => !function.executed_lines.range(from.saturating_add(1)..).any(is_run),
                None => false,
            }
    }
}

/// A branch is an element of the passing tests that must have taken it. If there is none, each test that may have is kept.
pub(super) fn keep(source: &Source, module: &mut Module, failed: &HashSet<String>, suite: &mut Suite) -> Result<()> {
    let branches = module.measured.executed_branches.as_ref().ok_or_else(|| {
        source.error("this report measures branches, and does not list them; write it with a later coverage.py")
    })?;
    let mut ends: BTreeMap<i64, Vec<i64>> = BTreeMap::new();
    for &[from, to] in branches {
        ends.entry(from).or_default().push(to);
    }
    for &branch @ [from, to] in branches {
        let at_start = module.tests.get(&from).into_iter().flatten().copied();
        let possible: Vec<&str> = at_start.filter(|test| to < 0 || module.runs(test, to)).collect();
        let is_certain = |test: &&str| !failed.contains(*test) && module.must_take(test, branch, &ends[&from]);
        let certain: Vec<&str> = possible.iter().copied().filter(is_certain).collect();
        for test in &certain {
            suite.reaches(
                test,
                &format!("{}:{from} to {}", module.path, if to < 0 { "exit".to_owned() } else { to.to_string() }),
            );
        }
        if certain.is_empty() {
            for test in possible {
                suite.reaches(test, &format!("a branch that only {test} may take"));
            }
            if module.outside.contains(&from) {
                module.outside_branches.insert(from);
            }
        }
    }
    Ok(())
}
