//! What each test reaches, from an LCOV trace with test names.

use ateam::Result;
use ateam::input::{Decision, Ground, Source, excerpt};

use super::suite::Suite;
use crate::read::question::Question;

/// LCOV's records that only count or declare what other records say.
const LCOV_SUMMARIES: [&str; 13] =
    ["FN", "FNL", "FNF", "FNH", "LF", "LH", "BRF", "BRH", "MCF", "MCH", "MRF", "MRH", "VER"];

pub(super) fn is_one(source: &Source) -> bool {
    let first =
        source.text().lines().find(|line| !line.trim().is_empty() && !line.starts_with('#')).unwrap_or_default();
    (first.starts_with("TN:") || first.starts_with("SF:")) && source.text().contains("end_of_record")
}

/// Lines, branches, conditions and functions are all elements.
pub(super) fn read(source: &Source) -> Result<Question> {
    let mut suite = Suite::default();
    let mut test = "";
    let mut file = None;
    for (number, line) in super::plain::data_lines(source) {
        let fault = |cause: &str| source.error_on_line(number, format!("{cause}: `{}`", excerpt(line)));
        let (record, rest) = line.split_once(':').unwrap_or((line, ""));
        let fields: Vec<&str> = rest.split(',').collect();
        let (place, count) = match (record, &fields[..]) {
            ("TN", [name, ..]) => {
                test = if rest.ends_with(",diff") { name } else { rest }.trim();
                continue;
            }
            ("SF" | "KF" | "end_of_record", _) => {
                source.check_stop()?;
                file = Some(rest).filter(|_| record != "end_of_record");
                continue;
            }
            _ if LCOV_SUMMARIES.contains(&record) => continue,
            ("DA", [line, count, ..]) => ((*line).to_owned(), *count),
            ("BRDA", [branch @ .., taken]) if branch.len() >= 3 => {
                (format!("{} branch {}", branch[0], branch[1..].join(",")), *taken)
            }
            ("FNDA", [count, name @ ..]) | ("FNA", [_, count, name @ ..]) => (name.join(","), *count),
            ("MCDC", [line, size, sense, taken, index, ..]) => {
                (format!("{line} condition {size},{index},{sense}"), *taken)
            }
            _ => return Err(fault("this is no record of an LCOV trace")),
        };
        let file = file.ok_or_else(|| fault("this record belongs to no `SF:` file"))?;
        // A dash is a branch whose block never ran.
        let is_reached =
            count != "-" && count.trim().parse::<f64>().map_err(|_| fault("the count is not a number"))? > 0.0;
        if is_reached && test.is_empty() {
            let cause = "this trace does not say which test ran which line; capture each with `lcov --test-name NAME`, and join the files";
            return Err(source.error_on_line(number, cause));
        } else if is_reached {
            suite.reaches(test, &format!("{file}:{place}"));
        }
    }
    if file.is_some() {
        return Err(source.error("the last record has no `end_of_record`; the file may be truncated"));
    }
    source.decide(Decision::new(
        Ground::Headed,
        "each test is a set, and each line, branch or function that one of them reaches is an element",
    ));
    suite.into_question().ok_or_else(|| source.error("no test reaches any line"))
}
