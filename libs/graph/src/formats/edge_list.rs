//! A line for each edge, with no header, as networkx and SNAP write them.

use ateam::Result;
use ateam::input::{MOST_COST, Names, Source, excerpt};

use super::{EdgeList, GraphFile, two_costs};

struct Line<'a> {
    number: usize,
    ends: [&'a str; 2],
    /// `None` if what follows the ends is neither a cost nor networkx's attributes.
    cost: Option<Option<f64>>,
}

/// What follows the ends: nothing, a number, or `{'weight': 3}`.
fn cost(rest: &str) -> Option<Option<f64>> {
    let number = |text: &str| text.trim().parse().ok().filter(|cost: &f64| cost.abs() <= MOST_COST).map(Some);
    match rest.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
        _ if rest.is_empty() => Some(None),
        Some("") => Some(None),
        Some(attributes) => match attributes.split_once(':')? {
            ("'weight'" | "'cost'" | "'length'", value) => {
                number(value.trim().trim_start_matches("np.float64(").trim_end_matches(')'))
            }
            _ => None,
        },
        None => number(rest),
    }
}

fn lines(source: &Source) -> impl Iterator<Item = Line<'_>> {
    let data = (1..)
        .zip(source.text().lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with(['#', '%']));
    data.map(|(number, line)| {
        let (from, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (to, rest) = rest.trim_start().split_once(char::is_whitespace).unwrap_or((rest.trim_start(), ""));
        Line { number, ends: [from, to], cost: cost(rest.trim()).filter(|_| !to.is_empty()) }
    })
}

/// The first lines must be alike, which tells it from a file that starts with two counts.
pub(super) fn is_one(source: &Source) -> bool {
    let sample: Vec<Line> = lines(source).take(20).collect();
    let has_attributes = source.text().lines().take(20).any(|line| line.trim_end().ends_with('}'));
    let is_alike = |line: &Line| {
        let has_same_fields =
            line.cost.is_some() && line.cost.flatten().is_some() == sample[0].cost.flatten().is_some();
        (has_same_fields || has_attributes) && !line.ends.iter().any(|end| end.contains([',', ';']))
    };
    !sample.is_empty() && sample.iter().all(is_alike)
}

pub(super) fn read(source: &Source) -> Result<GraphFile> {
    let lines: Vec<Line> = lines(source).collect();
    let numbers: Option<Vec<i64>> = lines
        .iter()
        .flat_map(|line| line.ends)
        .map(|end| end.parse().ok().filter(|number: &i64| number.to_string() == end))
        .collect();
    let mut names = Names::default();
    if let Some(mut numbers) = numbers {
        if let [order, count, ref ends @ ..] = numbers[..]
            && count > 1
            && 2 * count == ends.len() as i64
            && ends.iter().all(|&end| end <= order)
        {
            let cause = format!(
                "`{order} {count}` is read as an edge; if it counts the vertices and edges, put `p edge` before it"
            );
            source.warn(&source.error_on_line(lines[0].number, cause));
        }
        // So that vertices numbered from 1 have their numbers as positions.
        numbers.sort_unstable();
        numbers.dedup();
        for number in numbers {
            names.add(&number.to_string());
        }
    }
    let mut edges = EdgeList::default();
    for line in &lines {
        let fault = |cause: String| source.error_on_line(line.number, cause);
        let cost = line.cost.ok_or_else(|| {
            fault(format!("expected two vertices and perhaps a cost, after `{}`", excerpt(line.ends[0])))
        })?;
        if cost.is_none() && lines[0].cost.flatten().is_some() {
            source.warn(&source.error("some edges have no cost, and are taken to cost 1"));
        }
        let [from, to] = line.ends.map(|end| names.add(end));
        let cost = cost.unwrap_or(1.0);
        edges.add(from, to, cost, line.number).map_err(|(earlier, first)| fault(two_costs(cost, earlier, first)))?;
    }
    if lines.is_empty() {
        return Err(source.error("there are no edges"));
    }
    let file = edges.into_file(names.list().len(), "an edge list")?;
    Ok(GraphFile { graph: file.graph.named(names), ..file })
}
