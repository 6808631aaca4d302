//! What each test reaches, from coverage.py's JSON with contexts.
//!
//! The report says which test ran which line, and no more. It does not say which test took a branch, or whose file
//! imported a module. Wherever it cannot show that a test is spare, an element is added that keeps the test.

mod branches;
mod contexts;
mod imports;
mod truncation;

use std::collections::{BTreeMap, BTreeSet};

use ateam::Result;
use ateam::input::{Decision, Ground, Input, Source};
use contexts::Contexts;
use serde::Deserialize;

use super::suite::Suite;
use crate::read::Options;
use crate::read::question::Question;
use crate::read::question::junit::Cases;

#[derive(Deserialize)]
struct Report {
    meta: Meta,
    files: BTreeMap<String, Measured>,
}

#[derive(Deserialize)]
struct Meta {
    #[serde(default)]
    branch_coverage: bool,
}

#[derive(Deserialize)]
struct Measured {
    /// For each line, the contexts that ran it.
    #[serde(default)]
    contexts: BTreeMap<i64, Vec<String>>,
    /// The first line of each statement that ran.
    executed_lines: Option<BTreeSet<i64>>,
    /// From a line to a line, or to a negative one for the way out of a function.
    executed_branches: Option<Vec<[i64; 2]>>,
    /// Under the empty name, what is in no function.
    functions: Option<BTreeMap<String, Function>>,
}

#[derive(Deserialize)]
struct Function {
    executed_lines: BTreeSet<i64>,
}

/// One measured file, with the tests that ran each statement.
struct Module<'a> {
    path: &'a str,
    measured: &'a Measured,
    tests: BTreeMap<i64, BTreeSet<&'a str>>,
    /// The statements that ran outside any test.
    outside: BTreeSet<i64>,
    /// Those of them from which a branch was taken that no test is known to take.
    outside_branches: BTreeSet<i64>,
}

impl<'a> Module<'a> {
    fn new(path: &'a str, measured: &'a Measured, contexts: &Contexts) -> Self {
        let (tests, outside, outside_branches) = Default::default();
        let mut own = Self { path, measured, tests, outside, outside_branches };
        for (&line, names) in &measured.contexts {
            for name in names {
                match contexts.test(name) {
                    Some(test) => _ = own.tests.entry(line).or_default().insert(test),
                    None if own.is_statement(line) => _ = own.outside.insert(line),
                    None => {}
                }
            }
        }
        own
    }

    /// An empty file is said to have run its line 0.
    fn is_statement(&self, line: i64) -> bool {
        self.measured.executed_lines.as_ref().map_or(line > 0, |lines| lines.contains(&line))
    }

    fn runs(&self, test: &str, line: i64) -> bool {
        self.tests.get(&line).is_some_and(|tests| tests.contains(test))
    }

    /// The name and the statements of the function that a line is in, if the report says.
    fn function_of(&self, line: i64) -> Option<(&'a String, &'a Function)> {
        self.measured.functions.as_ref()?.iter().find(|(_, function)| function.executed_lines.contains(&line))
    }
}

pub(super) fn is_one(source: &Source) -> bool {
    let start = source.text().trim_start().strip_prefix('{').unwrap_or_default().trim_start();
    start.starts_with("\"meta\"") || start.starts_with("\"files\"")
}

pub(super) fn read(input: &Input, options: &Options) -> Result<Question> {
    let source = input.source();
    let Report { meta, files } =
        serde_json::from_str(source.text()).map_err(|error| source.error_on_line(error.line(), error))?;
    let contexts = Contexts::of(files.values().flat_map(|measured| measured.contexts.values().flatten()));
    let mut suite = Suite::default();
    let mut modules = Vec::new();
    for (path, measured) in &files {
        source.check_stop()?;
        let module = Module::new(path, measured, &contexts);
        for (line, names) in &measured.contexts {
            let element = format!("{path}:{line}");
            for test in names.iter().filter_map(|name| contexts.test(name)) {
                suite.reaches(test, &element);
            }
        }
        modules.push(module);
    }
    truncation::check(input, &modules)?;
    source
        .decide(Decision::new(Ground::Headed, "each test is a set, and each line that one of them runs is an element"));
    // Under a limit the question is how many lines are reached, and nothing is promised to be kept.
    if !suite.tests().is_empty() && !options.goal.max_cover && options.goal.coverage.is_none() {
        let cases = Cases::of_option(input)?;
        let failed = cases.as_ref().map(|cases| cases.failed(suite.tests())).unwrap_or_default();
        if meta.branch_coverage {
            for module in &mut modules {
                source.check_stop()?;
                branches::keep(source, module, &failed, &mut suite)?;
            }
        }
        imports::keep(input, &modules, &contexts, cases.as_ref(), &mut suite)?;
    }
    suite.into_question().ok_or_else(|| {
        source.error("this report of coverage.py does not say which test ran which line; run `COVERAGE_CORE=ctrace pytest --cov --cov-context=test`, and then `coverage json --show-contexts`")
    })
}
