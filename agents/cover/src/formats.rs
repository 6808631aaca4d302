//! Files: finds the format from the content, and reads or writes it.

mod csv;
mod export;
mod json;
mod linear;
mod lp;
mod mps;
mod numeric;
mod pace;

use ateam::input::{Input, Source, Tokens};
use ateam::{Error, Result, unknown};
pub(crate) use export::export;

use crate::{CoverInstance, Kind};

const OTHER_FORMATS: [&str; 8] = ["pace", "mps", "lp", "json", "csv", "csv-pairs", "csv-sets", "csv-matrix"];
const MOST_COUNT: usize = 100_000_000;
/// Rows or columns that a header may claim beyond what the file has room to mention.
const UNMENTIONED: usize = 1_000_000;

pub(crate) fn read(input: &Input) -> Result<(CoverInstance, &'static str)> {
    let source = input.source();
    let wanted = input
        .option("problem")
        .map(|name| Kind::named(name).ok_or_else(|| Error::new(unknown("problem", name, Kind::ALL.map(Kind::name)))));
    let wanted = wanted.transpose()?;
    let kind = wanted.unwrap_or(Kind::Cover);
    if Tokens::new(source).at_end() {
        return Err(source.error("the file is empty"));
    }
    let format = match input.option("format") {
        Some(format) => format,
        None if csv::OPTIONS.iter().any(|option| input.option(option).is_some()) => "csv",
        None => detect(source)?,
    };
    match format {
        "pace" | "hgr" | "gr" => pace::read(source, kind),
        "mps" => Ok((mps::read(source)?.into_instance(source, wanted)?, "MPS")),
        "lp" => Ok((lp::read(source)?.into_instance(source, wanted)?, "CPLEX LP")),
        "json" => Ok((json::read(source, wanted)?, "JSON")),
        "csv" | "csv-pairs" | "csv-sets" | "csv-matrix" => csv::read(input, format, kind),
        "numeric" => numeric::read_any(source, kind),
        other => match numeric::LAYOUTS.iter().find(|layout| layout.name == other) {
            Some(layout) => Ok((layout.read(source, kind)?.instance, layout.title)),
            None => Err(Error::new(unknown(
                "format",
                other,
                numeric::LAYOUTS.iter().map(|layout| layout.name).chain(OTHER_FORMATS),
            ))),
        },
    }
}

fn detect(source: &Source) -> Result<&'static str> {
    let lines = || source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    let first_but = |is_comment: fn(&str) -> bool| lines().find(|line| !is_comment(line)).unwrap_or_default();
    let first_word = |line: &str| line.split_whitespace().next().unwrap_or_default().to_lowercase();
    let first = first_but(|_| false);
    let has_line =
        |words: &[&str]| lines().take(100).any(|line| words.iter().any(|word| line.eq_ignore_ascii_case(word)));

    let pace_header: Vec<&str> = first_but(pace::is_comment).split_whitespace().take(5).collect();
    Ok(if first.starts_with('{') || first.starts_with('[') && source.text().trim_end().ends_with(']') {
        "json"
    } else if first.split_whitespace().take(3).all(|word| word.parse::<f64>().is_ok()) {
        "numeric"
    } else if matches!(pace_header[..], ["p", _, _, _]) {
        "pace"
    } else if ["name", "rows", "objsense"].contains(&&*first_word(first_but(|line| line.starts_with('*'))))
        && has_line(&["rows"])
    {
        "mps"
    } else if lp::starts_objective(first_but(|line| line.starts_with('\\'))) {
        "lp"
    } else if has_line(&["node_coord_section", "edge_weight_section"]) {
        return Err(source.error("this is a TSPLIB graph; name a tree problem with --problem"));
    } else {
        "csv"
    })
}

/// Reads a count from a header, refusing one that the file cannot back up before memory is taken.
fn claimed_count(tokens: &mut Tokens, things: &str) -> Result<usize> {
    let count = tokens.whole(&format!("the number of {things}"))?;
    if count > MOST_COUNT {
        return Err(tokens.error(format!("the header claims {count} {things}; the limit is {MOST_COUNT}")));
    }
    if count > UNMENTIONED + tokens.most_left() {
        return Err(tokens.error(format!(
            "the header claims {count} {things}, far more than the file can hold; it may be truncated"
        )));
    }
    Ok(count)
}

/// Reads one of `count` things numbered from `first`, and returns its position from 0.
#[inline]
fn index(tokens: &mut Tokens, what: &str, first: usize, count: usize) -> Result<u32> {
    let number = tokens.whole(what)?;
    match number.wrapping_sub(first) {
        position if position < count => Ok(position as u32),
        _ => Err(tokens.error(format!(
            "{number} is out of range for {what}, which runs from {first} to {}",
            (first + count) as i64 - 1
        ))),
    }
}
