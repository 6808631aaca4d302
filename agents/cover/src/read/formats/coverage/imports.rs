//! Keeps the lines that run only on import, while pytest collects the tests.

use std::path::Path;

use ateam::Result;
use ateam::input::{Decision, Ground, Input, excerpt};

use super::{Contexts, Module, Suite};
use crate::read::question::junit::Cases;

const ASSUMPTION: &str = "no-imports";

/// Why a line that ran outside the tests may not run with a smaller suite.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Doubt {
    /// The report does not say whether it is in a function.
    MayBeInFunction,
    /// No test runs a line of its module.
    NotImported,
    /// It is in a function, which anything may have called.
    InFunction,
}

impl Module<'_> {
    /// Running a line of a module imports it, and the packages that it is in.
    fn is_imported_by_a_test(&self, all: &[Module]) -> bool {
        let package = self.path.strip_suffix("__init__.py").map(Path::new);
        let is_within = |other: &Module| package.is_some_and(|package| Path::new(other.path).starts_with(package));
        !self.tests.is_empty()
            || package.is_some() && all.iter().any(|other| !other.tests.is_empty() && is_within(other))
    }

    /// The gravest doubt about any of its lines, and that line.
    fn doubt(&self, all: &[Module]) -> Option<(Doubt, i64)> {
        let is_imported = self.is_imported_by_a_test(all);
        let only_outside = self.outside.iter().filter(|line| !self.tests.contains_key(line));
        let doubt = |&line: &i64| match self.function_of(line) {
            Some((name, _)) if !name.is_empty() => Some((Doubt::InFunction, line)),
            _ if !is_imported => Some((Doubt::NotImported, line)),
            None if self.measured.functions.is_none() => Some((Doubt::MayBeInFunction, line)),
            _ => None,
        };
        only_outside.chain(&self.outside_branches).filter_map(doubt).reduce(|a, b| if b.0 > a.0 { b } else { a })
    }
}

/// The file of `tests/test_a.py::Class::test`, or the module or class of `tests.test_a.test`.
fn home(test: &str) -> &str {
    let name = test.split('[').next().unwrap_or(test);
    let file = name.split_once("::").map(|(file, _)| file).or(name.ends_with(".py").then_some(name));
    file.or(name.rsplit_once('.').map(|(module, _)| module)).unwrap_or(name)
}

/// Collecting one test of a file imports all that the file does. So where the report cannot show whose import runs
/// a line, a test of every file is kept; and only the JUnit report knows the files whose tests run no measured line.
pub(super) fn keep(
    input: &Input,
    modules: &[Module],
    contexts: &Contexts,
    cases: Option<&Cases>,
    suite: &mut Suite,
) -> Result<()> {
    let source = input.source();
    let doubts = modules.iter().filter_map(|module| Some((module.doubt(modules)?, module.path)));
    let Some(((doubt, line), path)) = doubts.reduce(|a, b| if b.0.0 > a.0.0 { b } else { a }) else { return Ok(()) };
    if input.assumes(ASSUMPTION) {
        let decision = Decision::new(Ground::Told, "the lines that run outside the tests need not be kept");
        source.decide(decision.settled_by("assume", ASSUMPTION));
        return Ok(());
    }
    let remedy = match doubt {
        Doubt::InFunction if !contexts.has_phases => Some(
            "it may be a fixture's; measure with `COVERAGE_CORE=ctrace pytest --cov --cov-context=test`, which names their tests",
        ),
        Doubt::InFunction | Doubt::NotImported if cases.is_none() => Some(
            "the report does not list every test that may import it; run pytest with `--junitxml=times.xml`, and pass `--sets times.xml`",
        ),
        _ => None,
    };
    if let Some(remedy) = remedy {
        let refusal = source.error(format!("line {line} of `{}` runs outside any test, and {remedy}", excerpt(path)));
        return Err(input.advise_assuming(refusal, "such lines need not be kept", ASSUMPTION));
    }
    let mut tests = suite.tests().to_vec();
    tests.extend(cases.map(|cases| cases.of_other_files(suite.tests())).unwrap_or_default());
    for test in &tests {
        suite.reaches(test, &format!("the imports of {}", home(test)));
    }
    let finding = format!("a test of each file is kept, as line {line} of `{}` runs only on import", excerpt(path));
    source.decide(Decision::new(Ground::Forced, finding));
    Ok(())
}
