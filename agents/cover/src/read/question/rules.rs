//! Groups, spacing and conflicts, as rules on how many of some sets may be chosen.

use std::collections::BTreeSet;

use ateam::input::{Doubt, Input, Row, Table, excerpt};
use ateam::{Error, Result, unknown};
use ateam_tables::Attribute;

use super::Question;
use super::cliques::cliques;
use crate::Rule;

/// More pairs than this would take long to merge, and much memory.
const MOST_CLOSE_PAIRS: usize = 5_000_000;

type Range = (usize, Option<usize>);

/// The same error of a distance, as it is said of `--min-spacing`.
pub(crate) fn as_spacing(error: Error) -> Error {
    Error::new(error.reason().replace("--radius", "--min-spacing"))
}

/// `MIN..MAX`, where either may be left out, or one number for both.
fn parse_range(text: &str) -> Option<Range> {
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    let count =
        |text: &str| if text.trim().is_empty() { Some(None) } else { text.trim().parse::<usize>().ok().map(Some) };
    let (least, most) = (count(least)?, count(most)?);
    (least.or(most).is_some() && most.is_none_or(|most| least.unwrap_or(0) <= most))
        .then_some((least.unwrap_or(0), most))
}

impl Question {
    /// Those of `--per-group`, `--groups`, `--min-spacing` and `--conflicts`.
    pub fn rules(&mut self, input: &Input) -> Result<Vec<Rule>> {
        let mut rules = self.group_rules(input)?;
        for (word, pairs) in [("spacing", self.close_pairs(input)?), ("conflict", self.conflicting_pairs(input)?)] {
            let rule = |sets: Vec<u32>| {
                let names: Vec<String> = sets.iter().take(3).map(|&set| self.sets.label(set)).collect();
                let more = if sets.len() > names.len() {
                    format!(" and {} more", sets.len() - names.len())
                } else {
                    String::new()
                };
                Rule { name: format!("{word} of {}{more}", names.join(", ")), sets, least: 0, most: Some(1) }
            };
            rules.extend(cliques(self.sets.count(), pairs).into_iter().map(rule));
        }
        Ok(rules)
    }

    fn group_rules(&mut self, input: &Input) -> Result<Vec<Rule>> {
        let has_limits = input.option("per-group").or(input.option("groups")).is_some();
        let groups = match self.sets.take(Attribute::Group) {
            Some(groups) if has_limits => groups,
            None if !has_limits && input.option("group-column").is_none() => return Ok(Vec::new()),
            _ if has_limits => {
                return Err(input
                    .source()
                    .error("no set has a group; name a column of a table of the sets with --group-column"));
            }
            _ => return Err(Error::new("--group-column needs --per-group MIN..MAX or --groups FILE")),
        };
        let parse = |text: &str| {
            parse_range(text).ok_or_else(|| {
                Error::new(format!("--per-group must be such as 1..2, ..3 or 2, not `{}`", excerpt(text)))
            })
        };
        self.sets.groups.ask_of_lookalikes(input.source(), "groups");
        let mut ranges = vec![input.option("per-group").map(parse).transpose()?; self.sets.groups.list().len()];
        if input.option("groups").is_some() {
            self.read_ranges(input, &mut ranges)?;
        }
        let mut members = vec![Vec::new(); ranges.len()];
        for (set, &group) in (0..).zip(&groups) {
            if let Some(group) = group {
                members[group as usize].push(set);
            }
        }
        if let Some(set) = groups.iter().position(Option::is_none) {
            let doubt = Doubt::new(format!("`{}` is in no group", self.sets.label(set as u32)));
            input
                .source()
                .ask(doubt.assuming("no group's limit counts it", "no-group").otherwise("fill in the blanks"));
        }
        let rule = |((name, sets), range): ((&String, Vec<u32>), Option<Range>)| {
            range.map(|(least, most)| Rule { name: format!("group {name}"), sets, least, most })
        };
        Ok(self.sets.groups.list().iter().zip(members).zip(ranges).filter_map(rule).collect())
    }

    fn read_ranges(&self, input: &Input, ranges: &mut [Option<Range>]) -> Result<()> {
        let source = input.side_file("groups")?;
        let limits = |row: &Row| {
            [row.find(&["min", "minimum", "least", "at least"]), row.find(&["max", "maximum", "most", "at most"])]
        };
        let table = Table::read(&source, |row| limits(row) != [None; 2])?;
        let header = table.header().ok_or_else(|| source.error("this table needs the headings `group,min,max`"))?;
        table.expect_width(header.width())?;
        let others: Vec<usize> = (0..header.width())
            .filter(|&column| !limits(header).contains(&Some(column)) && !header.cell(column).is_empty())
            .collect();
        let &[name] = &others[..] else {
            return Err(table.error(header, "this table takes only the columns `group`, `min` and `max`"));
        };
        let numbers =
            |column: Option<usize>| column.map_or(Ok(vec![None; table.rows().len()]), |column| table.numbers(column));
        let [least, most] = limits(header).map(numbers);
        let mut seen = BTreeSet::new();
        for (row, (least, most)) in table.rows().iter().zip(least?.into_iter().zip(most?)) {
            let known = self.sets.groups.list().iter().map(String::as_str);
            let group = self
                .sets
                .groups
                .find(row.cell(name))
                .ok_or_else(|| table.error(row, unknown("group", row.cell(name), known)))?;
            let is_count = |count: &f64| *count >= 0.0 && count.fract() == 0.0;
            if !seen.insert(group) {
                return Err(table.error(row, "this group is given twice"));
            } else if !least.iter().chain(&most).all(is_count) || most.is_some_and(|most| least.unwrap_or(0.0) > most) {
                return Err(table.error(row, "min and max must be whole numbers from 0 up, and min no more than max"));
            }
            ranges[group as usize] = Some((least.unwrap_or(0.0) as usize, most.map(|most| most as usize)));
        }
        Ok(())
    }

    fn close_pairs(&mut self, input: &Input) -> Result<Vec<[u32; 2]>> {
        let Some(text) = input.option("min-spacing") else { return Ok(Vec::new()) };
        if let Some(pairs) = self.too_close.take() {
            return Ok(pairs);
        }
        let cause = "--min-spacing needs the distances between the sets: their coordinates, or a table in which each is also an element";
        let located = self.sets.located().ok_or_else(|| input.source().error(cause))?;
        located.measure(input.source());
        let (spacing, sites) = (located.distance(text).map_err(as_spacing)?, located.places);
        let (mut pairs, mut set) = (Vec::new(), 0);
        // Sites exactly that far apart are allowed.
        sites.try_each_within(&sites, spacing * (1.0 - 1e-9), |near| {
            pairs.extend(near.iter().filter(|&&other| other > set && spacing > 0.0).map(|&other| [set, other]));
            set += 1;
            match pairs.len() > MOST_CLOSE_PAIRS {
                true => Err(input.source().error(format!(
                    "--min-spacing {text} rules out more than {MOST_CLOSE_PAIRS} pairs; list fewer sites in --sets"
                ))),
                false => Ok(()),
            }
        })?;
        Ok(pairs)
    }

    fn conflicting_pairs(&self, input: &Input) -> Result<Vec<[u32; 2]>> {
        let Some(source) = input.option("conflicts").map(|_| input.side_file("conflicts")).transpose()? else {
            return Ok(Vec::new());
        };
        let table = Table::read(&source, |_| false)?;
        let first_line = table.rows().first().map(Row::line);
        let table = table
            .headed_by(|row| Some(row.line()) == first_line && row.cells().all(|cell| self.sets.find(cell).is_none()));
        table.expect_width(2)?;
        let pair = |row: &Row| {
            let find = |column: usize| {
                self.sets
                    .find(table.filled(row, column, "set")?)
                    .ok_or_else(|| table.error(row, self.sets.no_such(row.cell(column))))
            };
            Some([find(0)?, find(1)?])
                .filter(|[a, b]| a != b)
                .ok_or_else(|| table.error(row, "a set cannot conflict with itself; use --forbid"))
        };
        table.rows().iter().map(pair).collect()
    }
}
