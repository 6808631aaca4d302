//! Refuses a report that credits each line to the first test that ran it, and to no other.
//!
//! The `sysmon` core of coverage.py does that, and is the default from Python 3.14. The report does not name its core.

use std::collections::BTreeSet;

use ateam::Result;
use ateam::input::{Decision, Ground, Input};

use super::Module;

const ASSUMPTION: &str = "all-contexts";

/// Of the tests that run a part of a function after another has: how many run its first statement, and how many do not.
fn later_calls(module: &Module, statements: &BTreeSet<i64>) -> (usize, usize) {
    let Some(first) = statements.first() else { return (0, 0) };
    let entering = module.tests.get(first).map_or(0, BTreeSet::len);
    let all: BTreeSet<_> = statements.iter().filter_map(|line| module.tests.get(line)).flatten().collect();
    ((entering + usize::from(module.outside.contains(first))).saturating_sub(1), all.len() - entering)
}

/// A test is in a function without having entered it only by a generator, a lambda or a thread that outlives another
/// test. That is rare in a whole report, and the rule in one that is cut short.
pub(super) fn check(input: &Input, modules: &[Module]) -> Result<()> {
    let (mut entered, mut not_entered) = (0, 0);
    for module in modules {
        for (_, function) in module.measured.functions.iter().flatten().filter(|(name, _)| !name.is_empty()) {
            let calls = later_calls(module, &function.executed_lines);
            entered += calls.0;
            not_entered += calls.1;
        }
    }
    if not_entered <= entered {
        return Ok(());
    }
    let meaning = "the report names every test that ran each line";
    if input.assumes(ASSUMPTION) {
        input.source().decide(Decision::new(Ground::Told, meaning).settled_by("assume", ASSUMPTION));
        return Ok(());
    }
    let refusal = input.source().error(
        "this report seems to name only the first test that ran each line, as coverage.py does by default from \
         Python 3.14; run pytest again with the environment variable COVERAGE_CORE=ctrace",
    );
    Err(input.advise_assuming(refusal, meaning, ASSUMPTION))
}
