//! A line for each edge, with no header, as networkx and SNAP write them.

use ateam::input::{Doubt, Input, MOST_COST, Source, excerpt};
use ateam::{Cell, Result};
use ateam_tables::Side;

use super::attributed::{Attributed, Item};
use super::{Body, Listing};
use crate::links::{Directions, Links};
use crate::read::Need;

const FORMAT: &str = "an edge list";

struct Line<'a> {
    number: usize,
    ends: [&'a str; 2],
    /// What follows the ends, without any comment.
    rest: &'a str,
}

fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let bare = text.strip_prefix("np.").and_then(|rest| rest.split_once('(')?.1.strip_suffix(')')).unwrap_or(text);
    bare.parse().ok().filter(|cost: &f64| cost.abs() <= MOST_COST)
}

/// Splits at the marks that are within no quotes and no brackets.
fn split_outside(text: &str, mark: char) -> Vec<&str> {
    let mut parts = Vec::new();
    let (mut start, mut depth, mut quote) = (0, 0, None);
    for (offset, c) in text.char_indices() {
        match (c, quote) {
            (_, Some(open)) => quote = Some(open).filter(|&open| open != c),
            ('\'' | '"', None) => quote = Some(c),
            ('(' | '[' | '{', None) => depth += 1,
            (')' | ']' | '}', None) => depth -= 1,
            _ if c == mark && depth == 0 => {
                parts.push(&text[start..offset]);
                start = offset + 1;
            }
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

impl Line<'_> {
    /// The names and values of networkx's `{'weight': 3, 'road': 'A1'}`.
    fn attributes(&self) -> Option<Vec<(String, Cell)>> {
        let inside = self.rest.strip_prefix('{')?.strip_suffix('}')?;
        let bare = |text: &str| text.trim().trim_matches(['\'', '"']).to_owned();
        let attribute = |text: &str| match split_outside(text, ':')[..] {
            [name, value] => Some((bare(name), number(value).map_or_else(|| Cell::Text(bare(value)), Cell::Number))),
            _ => None,
        };
        split_outside(inside, ',').into_iter().filter(|text| !text.trim().is_empty()).map(attribute).collect()
    }

    fn is_plain(&self) -> bool {
        !self.ends[1].is_empty() && (self.rest.is_empty() || number(self.rest).is_some())
    }

    fn item(&self, source: &Source) -> Result<Item> {
        let plain = || {
            self.is_plain()
                .then(|| Vec::from_iter(number(self.rest).map(|cost| ("weight".to_owned(), Cell::Number(cost)))))
        };
        let cause = || format!("expected two vertices and perhaps a cost, after `{}`", excerpt(self.ends[0]));
        let attributes = self.attributes().or_else(plain).ok_or_else(|| source.error_on_line(self.number, cause()))?;
        Ok(Item { line: self.number, names: self.ends.map(String::from).into(), attributes })
    }
}

fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%'])
}

/// A vertex, and what follows it. networkx writes those of a grid as `(0, 1)`.
fn first_name(text: &str) -> (&str, &str) {
    let length = match text.starts_with('(') {
        true => split_outside(text, ' ')[0].len(),
        false => text.find(char::is_whitespace).unwrap_or(text.len()),
    };
    (&text[..length], text[length..].trim_start())
}

fn lines(source: &Source) -> impl Iterator<Item = Line<'_>> {
    let data =
        (1..).zip(source.text().lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !is_comment(line));
    data.map(|(number, line)| {
        let (from, rest) = first_name(line);
        let (to, rest) = first_name(rest);
        Line { number, ends: [from, to], rest: split_outside(rest, '#')[0].trim() }
    })
}

/// Whether a file could be a list of edges. Its first lines must be alike, which tells it from one that starts
/// with two counts.
pub fn is_one(source: &Source) -> bool {
    let sample: Vec<Line> = lines(source).take(20).collect();
    let has_attributes = sample.iter().any(|line| line.rest.ends_with('}'));
    let is_alike = |line: &Line| {
        let has_same_fields = line.is_plain() && line.rest.is_empty() == sample[0].rest.is_empty();
        (has_same_fields || has_attributes)
            && !line.ends.iter().any(|end| end.contains([',', ';']) && !end.starts_with('('))
    };
    !source.is_table() && !sample.is_empty() && sample.iter().all(is_alike)
}

/// Each line's ends, if all are written as whole numbers.
fn numbered_ends(lines: &[Line]) -> Option<Vec<i64>> {
    let number = |end: &str| end.parse().ok().filter(|number: &i64| number.to_string() == end);
    lines.iter().flat_map(|line| line.ends).map(number).collect()
}

/// The numbers of the vertices, in rising order, so that those from 1 are their own positions. It asks about a
/// first line that could count the vertices and the edges, and takes it out if it does.
fn numbered_vertices(source: &Source, lines: &mut Vec<Line>) -> Vec<i64> {
    let mut numbers = numbered_ends(lines).unwrap_or_default();
    if let [order, count, ref ends @ ..] = numbers[..]
        && count > 1
        && 2 * count == ends.len() as i64
        && ends.iter().all(|end| (0..=order).contains(end))
        && order as usize <= super::UNMENTIONED + ends.len()
    {
        let doubt = Doubt::new(format!("`{order} {count}` may count the vertices and the edges"));
        source.ask(
            doubt
                .assuming("the first line counts them", "counts")
                .assuming("the first line is an edge", "no-header")
                .on_line(lines[0].number),
        );
        if !source.assumes("no-header") {
            let first = i64::from(!ends.contains(&0));
            lines.remove(0);
            return (first..first + order).collect();
        }
    }
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

pub(super) fn read(input: &Input, need: Need) -> Result<Listing> {
    let source = input.source();
    let mut lines: Vec<Line> = lines(source).collect();
    let numbers = numbered_vertices(source, &mut lines);
    let has_costs = !lines.first().ok_or_else(|| source.error("there are no edges"))?.rest.is_empty();
    // SNAP and KONECT say in a comment that a graph is directed.
    let mut comments = source.text().lines().take_while(|line| is_comment(line)).map(str::to_lowercase);
    let is_directed =
        comments.any(|comment| comment.split_whitespace().any(|word| word == "directed" || word == "asym"));
    let directions = if is_directed { Directions::Arcs } else { Directions::Unstated };
    if !lines.iter().all(|line| line.is_plain() && line.rest.is_empty() != has_costs) {
        let vertex = |number: &i64| Item { line: 1, names: vec![number.to_string()], attributes: Vec::new() };
        let edges = lines.iter().map(|line| line.item(source)).collect::<Result<_>>()?;
        let graph = Attributed { directions, crs: None, vertices: numbers.iter().map(vertex).collect(), edges };
        return graph.listing(input, need, FORMAT);
    }
    let mut vertices = Side::typed_in(source);
    for number in &numbers {
        vertices.add(&number.to_string());
    }
    let is_waived = input.option("cost-column") == Some("none") && !matches!(need, Need::Routes(_));
    let mut links = Links { has_costs, ..Links::new(directions) };
    for line in &lines {
        let [from, to] = line.ends.map(|end| vertices.add(end));
        links.add(from, to, number(line.rest).filter(|_| !is_waived).unwrap_or(1.0), line.number);
    }
    if numbers.is_empty() {
        vertices.ask_of_lookalikes(source, "vertices");
    }
    Ok(Listing::new(Body::Links(links), vertices, FORMAT))
}
