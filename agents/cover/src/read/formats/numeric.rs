//! The layouts that start with two counts: OR-Library's two, `.sc`, and common mistakes for them.

use ateam::Result;
use ateam::input::{Decision, Ground, Input, Source, Tokens};
use ateam_cover_model::Kind;
use ateam_search::sparse::Lists;

use super::{claimed_count, index};
use crate::CoverInstance;

/// In a file this large, one layout fitting by chance is out of the question.
const CERTAIN_SIZE: usize = 10_000;

#[derive(Clone, Copy, PartialEq)]
enum Body {
    /// All costs, then for each row a count and its columns.
    ByRow,
    /// For each column its cost, a count and its rows.
    ByColumn,
    /// All costs, then for each column a count and its rows.
    CostsThenColumns,
    /// A line for each column: its cost and its rows, numbered from this.
    Lines(usize),
}

pub(super) struct Layout {
    pub name: &'static str,
    pub title: &'static str,
    body: Body,
    /// The header gives columns before rows.
    swapped: bool,
}

const fn layout(name: &'static str, title: &'static str, body: Body, swapped: bool) -> Layout {
    Layout { name, title, body, swapped }
}

/// The published layouts come first. The others are tried only when none of those fits.
const PUBLISHED: usize = 3;
pub(super) const LAYOUTS: [Layout; 10] = [
    layout("orlib", "OR-Library rows", Body::ByRow, false),
    layout("rail", "OR-Library columns", Body::ByColumn, false),
    layout("sc", "a line for each set, from 0", Body::Lines(0), false),
    layout("orlib-sets", "all costs, then a list for each set", Body::CostsThenColumns, false),
    layout("sc1", "a line for each set, from 1", Body::Lines(1), false),
    layout("orlib-swapped", "OR-Library rows, with the header's counts swapped", Body::ByRow, true),
    layout("rail-swapped", "OR-Library columns, with the header's counts swapped", Body::ByColumn, true),
    layout("sc-swapped", "a line for each set, from 0, with the header's counts swapped", Body::Lines(0), true),
    layout(
        "orlib-sets-swapped",
        "all costs, then a list for each set, with the header's counts swapped",
        Body::CostsThenColumns,
        true,
    ),
    layout("sc1-swapped", "a line for each set, from 1, with the header's counts swapped", Body::Lines(1), true),
];

pub(super) struct Reading {
    pub instance: CoverInstance,
    /// No list repeats an entry and every row has a column, which a wrong layout seldom manages.
    tidy: bool,
}

impl Layout {
    pub fn read(&self, source: &Source, kind: Kind) -> Result<Reading> {
        let tokens = &mut Tokens::new(source);
        let names = if self.swapped { ["columns", "rows"] } else { ["rows", "columns"] };
        let first = claimed_count(tokens, names[0])?;
        let second = claimed_count(tokens, names[1])?;
        let (rows, columns) = if self.swapped { (second, first) } else { (first, second) };

        let mut costs = Vec::new();
        let mut lists = Lists::default();
        let mut items = Vec::new();
        let mut repeats = false;
        if matches!(self.body, Body::ByRow | Body::CostsThenColumns) {
            costs = (0..columns).map(|_| tokens.number("a cost")).collect::<Result<_>>()?;
        }
        let (list_count, what, range) =
            if self.body == Body::ByRow { (rows, "a column number", columns) } else { (columns, "a row number", rows) };
        for _ in 0..list_count {
            if matches!(self.body, Body::ByColumn | Body::Lines(_)) {
                costs.push(tokens.number("a cost")?);
            }
            if let Body::Lines(first) = self.body {
                while !tokens.at_line_end() {
                    items.push(index(tokens, what, first, range)?);
                }
            } else {
                for _ in 0..tokens.whole("a count")? {
                    items.push(index(tokens, what, 1, range)?);
                }
            }
            repeats |= lists.push_set(&mut items);
        }
        if tokens.word().is_some() {
            return Err(
                tokens.error(format!("there is more data than the header's {rows} rows and {columns} columns need"))
            );
        }
        let lists = if self.body == Body::ByRow { lists.transposed(columns) } else { lists };
        Ok(Reading {
            tidy: !repeats && lists.first_missing(rows).is_none(),
            instance: CoverInstance::unnamed(kind, rows, costs, lists),
        })
    }
}

/// The published layout that the file's lines look like, which is tried first and blamed last.
fn likeliest(source: &Source) -> usize {
    let mut lines = source.text().lines().filter(|line| !line.trim().is_empty());
    let header: Vec<&str> = lines.next().unwrap_or_default().split_whitespace().take(3).collect();
    let sample: Vec<Vec<&str>> =
        lines.clone().take(20).map(|line| line.split_whitespace().take(1000).collect()).collect();
    let counted = |line: &&Vec<&str>| line.get(1).and_then(|count| count.parse().ok()) == line.len().checked_sub(2);
    if 4 * sample.iter().filter(counted).count() > 3 * sample.len() {
        return 1;
    }
    let line_per_column = header.get(1).and_then(|columns| columns.parse().ok()) == Some(lines.count());
    let from_zero = sample.iter().skip(1).any(|line| line[1..].contains(&"0"));
    if source.name().ends_with(".sc") || line_per_column && (from_zero || sample[0].len() != sample.len()) {
        2
    } else {
        0
    }
}

pub(super) fn read_any(input: &Input, kind: Kind) -> Result<(CoverInstance, &'static str)> {
    let source = input.source();

    let likely = &LAYOUTS[likeliest(source)];
    let failure = match likely.read(source, kind) {
        Ok(reading) if reading.instance.columns.items().len() > CERTAIN_SIZE => {
            return Ok((reading.instance, likely.title));
        }
        other => other.err(),
    };
    let fitting = |layouts: &'static [Layout]| {
        layouts.iter().filter_map(move |layout| Some((layout, layout.read(source, kind).ok()?)))
    };
    let mut fits: Vec<(&Layout, Reading)> = fitting(&LAYOUTS[..PUBLISHED]).collect();
    // Counts that all match are evidence enough; bare lines fit by chance more easily.
    let convincing = |(layout, reading): &(&Layout, Reading)| reading.tidy || !matches!(layout.body, Body::Lines(_));
    if !fits.iter().any(convincing) && failure.is_some() {
        fits = fitting(&LAYOUTS[PUBLISHED..]).filter(|(_, reading)| reading.tidy).collect();
    } else if fits.iter().any(convincing) {
        fits.retain(convincing);
    }
    if fits.iter().any(|(_, reading)| reading.tidy) {
        fits.retain(|(_, reading)| reading.tidy);
    }
    fits.dedup_by(|a, b| a.1.instance == b.1.instance);
    match (fits.len(), failure) {
        (0, Some(error)) => Err(ateam::Error::new(format!(
            "{error} (read as {}; for another layout try --format orlib, rail or sc)",
            likely.title
        ))),
        (1, _) => {
            let (layout, reading) = fits.swap_remove(0);
            // A damaged file leaves a row bare or an index out of range in every layout but its own.
            let decision = Decision::new(Ground::Forced, format!("the layout is `{}`: {}", layout.name, layout.title));
            source.decide(decision.settled_by("format", layout.name));
            Ok((reading.instance, layout.title))
        }
        _ => {
            let advise = |refusal, (layout, _): &(&Layout, Reading)| {
                input.advise(refusal, format!("it is {}", layout.title), vec![("format".into(), layout.name.into())])
            };
            Err(fits.iter().fold(source.error("the numbers fit more than one layout"), advise))
        }
    }
}
