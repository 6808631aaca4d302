//! Files: finds the format from the content, and reads or writes it.

mod csv;
mod graph;
mod json;
mod linear;
mod lp;
mod marxan;
mod mps;
mod numeric;
mod pace;
mod plain;

use ateam::input::{Input, Tokens};
use ateam::{Error, Loaded, Result, unknown};
use ateam_cover_model::Kind;
use ateam_graph::MatrixMarket;

use crate::instances::CoverInstance;
use crate::question::{Options, Posed, Question};

const OTHER_FORMATS: [&str; 12] =
    ["pace", "mps", "lp", "json", "mtx", "lists", "dense", "marxan", "csv", "csv-pairs", "csv-sets", "csv-matrix"];
/// Well-known formats that are not read, by how they start.
const FOREIGN: [(&str, &str); 6] = [
    ("<", "XML"),
    ("p cnf", "DIMACS CNF"),
    ("p wcnf", "DIMACS WCNF"),
    ("* #variable=", "a pseudo-Boolean OPB file"),
    ("g3 ", "an AMPL .nl file"),
    ("TN:", "an LCOV trace"),
];
const MOST_COUNT: usize = 100_000_000;
/// Rows or columns that a header may claim beyond what the file has room to mention.
const UNMENTIONED: usize = 1_000_000;

/// Reads whichever problem the file and the options pose.
pub(crate) fn load(input: &Input) -> Result<Loaded> {
    read(input, false).map(|(posed, format)| posed.loaded(format))
}

impl CoverInstance {
    /// Reads a plain covering, partitioning or packing file in any of the formats that the command
    /// line takes. [`Registry::read`](ateam::Registry::read) also takes those that pose other problems.
    pub fn read(input: &Input) -> Result<Self> {
        match read(input, true)?.0 {
            Posed::Plain(instance) => Ok(instance),
            _ => Err(input
                .source()
                .error("this is more than a plain cover, partition or packing; read it with `Registry::read`")),
        }
    }
}

fn read(input: &Input, only_plain: bool) -> Result<(Posed, &'static str)> {
    let source = input.source();
    let options = Options::of(input)?;
    if Tokens::new(source).at_end() {
        return Err(source.error("the file is empty"));
    }
    if options.is_on_graph() {
        let (question, format) = graph::read(input, &options)?;
        return Ok((question.pose(input, &options)?, format));
    }
    let format = input.option("format").map_or_else(|| detect(input), Ok)?;
    if input.option("radius").is_some() && !format.starts_with("csv") && format != "dense" {
        return Err(source.error("--radius needs a table of places or of distances"));
    }
    let (mut question, title) = match format {
        "marxan" => return Ok((marxan::read(input, &options)?, "Marxan's tables")),
        "mps" => return Ok((mps::read(source)?.pose(input, &options, only_plain)?, "MPS")),
        "lp" => return Ok((lp::read(source)?.pose(input, &options, only_plain)?, "CPLEX LP")),
        "pace" | "hgr" | "gr" => pace::read(source, Kind::Cover).map(|(instance, title)| (instance.into(), title))?,
        "json" => (json::read(source, options.kind)?, "JSON"),
        "mtx" => (plain::matrix_market(input)?, "Matrix Market"),
        "lists" => (plain::lists(source)?, "lists of `name: elements`"),
        "dense" => plain::dense(input, &options)?,
        "csv" | "csv-pairs" | "csv-sets" | "csv-matrix" => csv::read(input, format, &options)?,
        "numeric" => numeric::read_any(source, Kind::Cover).map(|(instance, title)| (instance.into(), title))?,
        other => {
            let known = || numeric::LAYOUTS.iter().map(|layout| layout.name).chain(OTHER_FORMATS);
            let layout = numeric::LAYOUTS.iter().find(|layout| layout.name == other);
            let layout = layout.ok_or_else(|| Error::new(unknown("format", other, known())))?;
            (Question::from(layout.read(source, Kind::Cover)?.instance), layout.title)
        }
    };
    // PACE's files are already the right way round: their vertices are the columns.
    if options.is_hitting() && !title.starts_with("PACE") {
        question.turn_round(source);
    }
    if question.radius.is_none() || question.sets.places().is_none() {
        question.read_side_files(input, &options, options.is_hitting())?;
    }
    Ok((question.pose(input, &options)?, title))
}

fn detect(input: &Input) -> Result<&'static str> {
    let source = input.source();
    let lines = || source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    let first_but = |is_comment: fn(&str) -> bool| lines().find(|line| !is_comment(line)).unwrap_or_default();
    let first = first_but(|_| false);
    let pace_header = first_but(pace::is_comment);
    if let Some((_, name)) =
        FOREIGN.iter().find(|(start, _)| first.starts_with(start) || pace_header.starts_with(start))
    {
        // A spreadsheet's cell may start with anything.
        if !first.contains([',', ';', '\t']) {
            return Err(source.error(format!(
                "this is {name}, which is not read; write the model as MPS or LP, or the sets as CSV"
            )));
        }
    }
    let names_columns =
        ["set-column", "element-column", "cost-column"].iter().any(|option| input.option(option).is_some());
    let has_line =
        |words: &[&str]| lines().take(100).any(|line| words.iter().any(|word| line.eq_ignore_ascii_case(word)));
    Ok(if MatrixMarket::is_one(source) {
        "mtx"
    } else if first.starts_with('{') || first.starts_with('[') && source.text().trim_end().ends_with(']') {
        "json"
    } else if plain::is_dense(input) {
        "dense"
    } else if first.split_whitespace().take(3).all(|word| word.parse::<f64>().is_ok()) {
        "numeric"
    } else if matches!(pace_header.split_whitespace().take(5).collect::<Vec<_>>()[..], ["p", _, _, _]) {
        "pace"
    } else if mps::is_one(source) {
        "mps"
    } else if lp::is_one(source) {
        "lp"
    } else if has_line(&["node_coord_section", "edge_weight_section"]) {
        return Err(source.error("this is a TSPLIB graph; name a tree problem with --problem"));
    } else if marxan::is_one(source) {
        "marxan"
    } else if !names_columns && plain::is_lists(source) {
        "lists"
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
