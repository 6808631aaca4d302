//! JUnit XML as `--sets`: each test costs its run time, and one that did not pass stands in for none that did.

use std::collections::{HashMap, HashSet};

use ateam::Result;
use ateam::input::{Decision, Ground, Input, Source, excerpt};
use ateam_search::SafeSum;
use ateam_search::sparse::Lists;
use ateam_tables::Attribute;
use quick_xml::XmlVersion;
use quick_xml::events::Event;

use super::Question;

/// Reports give times to the millisecond or the microsecond. Rounding sums to that keeps the costs' common step.
const MICROSECONDS: f64 = 1e6;

struct Case {
    /// Its class and its name, as [`dotted`] writes them.
    path: String,
    class: String,
    name: String,
    /// As it is written, since the whole report says what a comma in it means.
    time: String,
    has_passed: bool,
}

/// The tests of a report.
pub(crate) struct Cases {
    source: Source,
    cases: Vec<Case>,
    // The two tools may start a name at different folders.
    by_path: HashMap<String, Vec<usize>>,
    by_ending: HashMap<String, Vec<usize>>,
}

pub(super) fn is_one(source: &Source) -> bool {
    source.text().trim_start().starts_with('<') && source.text().contains("<testsuite")
}

/// One spelling for `tests/test_a.py::Class::test[x]` and `tests.test_a.Class.test[x]`.
fn dotted(name: &str) -> String {
    let (path, parameters) = name.split_at(name.find('[').unwrap_or(name.len()));
    path.strip_suffix(".py").unwrap_or(path).replace(".py::", ".").replace("::", ".").replace(['/', '\\'], ".")
        + parameters
}

/// A path, and then what is left of it as one leading part after another is dropped.
fn endings(path: &str) -> impl Iterator<Item = &str> {
    let dots = path[..path.find('[').unwrap_or(path.len())].match_indices('.').map(|(at, _)| at + 1);
    [0].into_iter().chain(dots).map(|start| &path[start..])
}

fn cases(source: &Source) -> Result<Vec<Case>> {
    let mut reader = quick_xml::Reader::from_str(source.text());
    let mut cases: Vec<Case> = Vec::new();
    loop {
        let event = reader.read_event();
        let fault = |cause: String| source.error_at(reader.buffer_position() as usize, cause);
        let element = match event.map_err(|error| fault(format!("this is not valid XML: {error}")))? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Ok(cases),
            _ => continue,
        };
        let attribute = |name: &str| {
            let found = element.try_get_attribute(name).ok().flatten();
            found
                .and_then(|found| Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned()))
                .unwrap_or_default()
        };
        match (element.local_name().as_ref(), cases.last_mut()) {
            ("testcase", _) => {
                let [class, name, time] = ["classname", "name", "time"].map(attribute);
                let path = dotted(format!("{class}.{name}").trim_start_matches('.'));
                if !time.replace(',', "").parse().is_ok_and(|seconds: f64| (0.0..1e15).contains(&seconds)) {
                    return Err(fault(format!("the test `{}` has no time in seconds", excerpt(&path))));
                }
                cases.push(Case { path, class, name, time, has_passed: true });
            }
            ("failure" | "error" | "skipped", Some(case)) => case.has_passed = false,
            _ => {}
        }
    }
}

impl Case {
    /// The parts of its module's name, and then those within the module, by pytest's usual naming.
    fn parts(&self) -> (Vec<&str>, Vec<&str>) {
        // A file that is skipped as a whole is listed as a test with no class.
        if self.class.is_empty() {
            return (self.name.split('.').collect(), Vec::new());
        }
        let mut module: Vec<&str> = self.class.split('.').collect();
        let file = module.iter().rposition(|part| part.starts_with("test_") || part.ends_with("_test"));
        let file = file.or(module.iter().rposition(|part| !part.starts_with(char::is_uppercase))).unwrap_or(0);
        let mut within = module.split_off(file + 1);
        within.push(&self.name);
        (module, within)
    }

    /// What pytest calls it.
    fn node_id(&self) -> String {
        let (module, within) = self.parts();
        within.into_iter().fold(module.join("/") + ".py", |id, part| id + "::" + part)
    }
}

impl Cases {
    fn read(source: &Source) -> Result<Self> {
        let (by_path, by_ending) = Default::default();
        let mut own = Self { source: source.clone(), cases: cases(source)?, by_path, by_ending };
        for (index, case) in own.cases.iter().enumerate() {
            let bare = case.path.split_once('[').map(|(bare, _)| bare);
            for path in [&*case.path].into_iter().chain(bare) {
                own.by_path.entry(path.to_owned()).or_default().push(index);
                for ending in endings(path) {
                    own.by_ending.entry(ending.to_owned()).or_default().push(index);
                }
            }
        }
        Ok(own)
    }

    /// Those of `--sets`, if that is such a report.
    pub fn of_option(input: &Input) -> Result<Option<Self>> {
        let source = input.option("sets").map(|_| input.side_file("sets")).transpose()?;
        source.filter(is_one).map(|source| Self::read(&source)).transpose()
    }

    /// The cases that a name stands for: one, or all the parameters of one test.
    fn matching(&self, name: &str) -> Vec<&Case> {
        let name = dotted(name);
        let found = self.by_path.get(&name).or(self.by_ending.get(&name));
        let found = found.or_else(|| endings(&name).find_map(|ending| self.by_path.get(ending)));
        found.into_iter().flatten().map(|&index| &self.cases[index]).collect()
    }

    /// Those of some tests that did not pass.
    pub fn failed(&self, tests: &[String]) -> HashSet<String> {
        tests.iter().filter(|test| self.matching(test).iter().any(|case| !case.has_passed)).cloned().collect()
    }

    /// The tests of the files that have none of these, named as these are.
    pub fn of_other_files(&self, tests: &[String]) -> Vec<String> {
        let known: HashSet<Vec<&str>> =
            tests.iter().flat_map(|test| self.matching(test)).map(|case| case.parts().0).collect();
        let has_node_ids = tests.iter().any(|test| test.contains("::"));
        let others = self.cases.iter().filter(|case| !known.contains(&case.parts().0));
        others.map(|case| if has_node_ids { case.node_id() } else { case.path.clone() }).collect()
    }

    /// Surefire groups thousands, as in `1,234.5` and `1,200`, and other writers have a decimal comma.
    fn has_decimal_commas(&self) -> Result<bool> {
        let times = || self.cases.iter().map(|case| &*case.time);
        let is_grouped = |time: &str| !time.starts_with('0') && time.split(',').skip(1).all(|group| group.len() == 3);
        match times().find(|time| time.contains(',')) {
            _ if times().any(|time| time.contains('.')) => Ok(false),
            Some(time) if times().filter(|time| time.contains(',')).all(is_grouped) => Err(self.source.error(format!(
                "the time `{}` has a comma for its decimals or for its thousands; write it without",
                excerpt(time)
            ))),
            _ => Ok(true),
        }
    }
}

/// Gives each set the time of its test. A set that stands for all the parameters of a test gets their sum.
pub(super) fn read(source: &Source, question: &mut Question) -> Result<()> {
    let (cases, sets) = (Cases::read(source)?, &mut question.sets);
    let has_decimal_commas = cases.has_decimal_commas()?;
    let (mut costs, mut has_passed) = (Vec::new(), Vec::new());
    for set in 0..sets.count() as u32 {
        let found = cases.matching(&sets.name(set));
        let fault = |cause: &str| source.error(format!("`{}` {cause}", sets.label(set)));
        let first = found.first().ok_or_else(|| fault("is no test of this report; are the two files from one run?"))?;
        if found.iter().any(|case| case.path.split('[').next() != first.path.split('[').next()) {
            return Err(fault("could be several tests of this report"));
        }
        has_passed.push(found.iter().all(|case| case.has_passed));
        let seconds = |case: &&Case| case.time.replace(',', if has_decimal_commas { "." } else { "" }).parse::<f64>();
        let seconds: SafeSum =
            found.iter().map(seconds).sum::<Result<_, _>>().map_err(|_| fault("has no time in seconds"))?;
        costs.push((seconds.nearest() * MICROSECONDS).round() / MICROSECONDS);
    }
    sets.forget_unit_costs();
    if sets.take(Attribute::Cost).is_some() {
        return Err(
            source.error("the sets have costs already, so these run times cannot be theirs; pass --cost-column none")
        );
    }
    sets.fill(Attribute::Cost, costs);
    source.decide(Decision::new(Ground::Headed, "each test costs its run time, in seconds"));
    if let Some(set) = has_passed.iter().position(|passed| !passed) {
        let finding =
            format!("a test that did not pass, as `{}`, counts only for what no other reaches", sets.label(set as u32));
        source.decide(Decision::new(Ground::Headed, finding));
        question.members = without_stand_ins(&question.members, &has_passed);
    }
    Ok(())
}

/// A test that did not pass vouches for nothing, so it keeps only the elements that no passing test has.
fn without_stand_ins(members: &Lists, has_passed: &[bool]) -> Lists {
    let passing = members.iter().zip(has_passed).filter(|(_, passed)| **passed);
    let vouched_for: HashSet<u32> = passing.flat_map(|(elements, _)| elements).copied().collect();
    let mut kept = Lists::default();
    for (elements, &passed) in members.iter().zip(has_passed) {
        kept.push(elements.iter().copied().filter(|element| passed || !vouched_for.contains(element)));
    }
    kept
}
