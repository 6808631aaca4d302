//! JUnit XML as `--sets`: each test costs its run time.

use std::collections::HashMap;

use ateam::Result;
use ateam::input::{Decision, Ground, Source, excerpt};
use ateam_sum::SafeSum;
use quick_xml::XmlVersion;
use quick_xml::events::Event;

use super::{Attribute, Side};

/// Reports give times to the millisecond or the microsecond. Rounding sums to that keeps the costs' common step.
const MICROSECONDS: f64 = 1e6;

struct Case {
    /// Its class and its name, as [`dotted`] writes them.
    path: String,
    seconds: f64,
    has_failed: bool,
}

pub(super) fn is_one(source: &Source) -> bool {
    source.text().trim_start().starts_with('<') && source.text().contains("<testsuite")
}

/// One spelling for `tests/test_a.py::Class::test[x]` and `tests.test_a.Class.test[x]`.
fn dotted(name: &str) -> String {
    let (path, parameters) = name.split_at(name.find('[').unwrap_or(name.len()));
    path.replace(".py::", ".").replace("::", ".").replace(['/', '\\'], ".") + parameters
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
                let path = dotted(format!("{}.{}", attribute("classname"), attribute("name")).trim_start_matches('.'));
                // Surefire groups thousands, as in `1,234.5`.
                let time = attribute("time");
                let seconds =
                    if time.contains('.') { time.replace(',', "") } else { time.replace(',', ".") }.parse::<f64>().ok();
                let seconds = seconds.filter(|seconds| (0.0..1e9).contains(seconds));
                let seconds =
                    seconds.ok_or_else(|| fault(format!("the test `{}` has no time in seconds", excerpt(&path))))?;
                cases.push(Case { path, seconds, has_failed: false });
            }
            ("failure" | "error", Some(case)) => case.has_failed = true,
            _ => {}
        }
    }
}

/// Gives each set the time of its test. A set that stands for all the parameters of a test gets their sum.
pub(super) fn read(source: &Source, sets: &mut Side) -> Result<()> {
    let cases = cases(source)?;
    // The two tools may start a name at different folders.
    let mut by_path: HashMap<&str, Vec<usize>> = HashMap::new();
    let mut by_ending: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, case) in cases.iter().enumerate() {
        let bare = case.path.split_once('[').map(|(bare, _)| bare);
        for path in [&*case.path].into_iter().chain(bare) {
            by_path.entry(path).or_default().push(index);
            endings(path).for_each(|ending| by_ending.entry(ending).or_default().push(index));
        }
    }
    let mut costs = Vec::new();
    for set in 0..sets.count() as u32 {
        let name = dotted(&sets.name(set));
        let found = by_path
            .get(&*name)
            .or(by_ending.get(&*name))
            .or_else(|| endings(&name).find_map(|ending| by_path.get(ending)));
        let fault = |cause: &str| source.error(format!("`{}` {cause}", sets.label(set)));
        let found = found.ok_or_else(|| fault("is no test of this report; are the two files from one run?"))?;
        let test = |&index: &usize| cases[index].path.split('[').next();
        if found.iter().any(|index| test(index) != test(&found[0])) {
            return Err(fault("could be several tests of this report"));
        } else if found.iter().any(|&index| cases[index].has_failed) {
            source.warn(&fault("failed, so it may have stopped short of some lines"));
        }
        let seconds: SafeSum = found.iter().map(|&index| cases[index].seconds).sum();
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
    Ok(())
}
