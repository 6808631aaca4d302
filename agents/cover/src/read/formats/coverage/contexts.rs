//! Which of coverage.py's contexts are tests.
//!
//! A context is `STATIC|TEST|PHASE`, and any part may be missing. The static one labels a whole run, as `ci` does, and
//! pytest-cov adds the phase.

use std::collections::HashSet;

const PHASES: [&str; 3] = ["|run", "|setup", "|teardown"];

pub(super) struct Contexts<'a> {
    /// Whether pytest-cov has named the tests, so that their fixtures count as part of them.
    pub has_phases: bool,
    statics: HashSet<&'a str>,
}

fn without_phase(context: &str) -> Option<&str> {
    PHASES.iter().find_map(|phase| context.strip_suffix(phase))
}

/// The static part, and the rest without its phase. A bar may also stand in a test's parameters.
fn split(context: &str) -> (Option<&str>, &str) {
    let rest = without_phase(context).unwrap_or(context);
    let head = &rest[..rest.find("::").or(rest.find('[')).unwrap_or(rest.len())];
    head.rfind('|').map_or((None, rest), |bar| (Some(&rest[..bar]), &rest[bar + 1..]))
}

impl<'a> Contexts<'a> {
    pub fn of(contexts: impl Iterator<Item = &'a String>) -> Self {
        let all: HashSet<&str> = contexts.map(String::as_str).collect();
        let has_phases = all.iter().any(|context| without_phase(context).is_some());
        // Even a suite of one test has a second context, for its imports.
        let lone = all.iter().copied().filter(|_| all.len() == 1 && !has_phases);
        Self { has_phases, statics: all.iter().filter_map(|context| split(context).0).chain(lone).collect() }
    }

    /// `None` for what runs outside any test.
    pub fn test<'c>(&self, context: &'c str) -> Option<&'c str> {
        let is_test = match self.has_phases {
            true => without_phase(context).is_some() || context.contains("::"),
            false => !self.statics.contains(context),
        };
        Some(split(context).1).filter(|test| is_test && !test.is_empty())
    }
}
