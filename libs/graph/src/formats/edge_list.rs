//! A line for each edge, with no header, as networkx and SNAP write them.

use ateam::Result;
use ateam::input::{Decision, Ground, Input, MOST_COST, Names, Source, excerpt};

use super::{EdgeList, GraphFile, needs_costs, two_costs};

/// The attributes that are costs, in order of preference.
const COST_ATTRIBUTES: [&str; 4] = ["weight", "cost", "length", "distance"];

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

impl<'a> Line<'a> {
    /// The names and values of networkx's `{'weight': 3, 'road': 'A1'}`.
    fn attributes(&self) -> Option<Vec<(&'a str, &'a str)>> {
        let inside = self.rest.strip_prefix('{')?.strip_suffix('}')?;
        let attribute = |text: &'a str| match split_outside(text, ':')[..] {
            [name, value] => Some((name.trim().trim_matches(['\'', '"']), value)),
            _ => None,
        };
        split_outside(inside, ',').into_iter().filter(|text| !text.trim().is_empty()).map(attribute).collect()
    }

    /// Its cost, if it has one; or `None` if the line is malformed.
    fn cost(&self, attribute: Option<&str>) -> Option<Option<f64>> {
        match self.attributes() {
            _ if self.ends[1].is_empty() => None,
            Some(all) => {
                all.iter().find(|own| Some(own.0) == attribute).map_or(Some(None), |own| number(own.1).map(Some))
            }
            None if self.rest.is_empty() => Some(None),
            None => number(self.rest).map(Some),
        }
    }
}

fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%'])
}

fn lines(source: &Source) -> impl Iterator<Item = Line<'_>> {
    let data =
        (1..).zip(source.text().lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !is_comment(line));
    data.map(|(number, line)| {
        let (from, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (to, rest) = rest.trim_start().split_once(char::is_whitespace).unwrap_or((rest.trim_start(), ""));
        Line { number, ends: [from, to], rest: split_outside(rest, '#')[0].trim() }
    })
}

/// The attribute that holds the costs. Where the choice is unclear and matters, it is refused or assumed.
fn cost_attribute<'a>(input: &Input, lines: &[Line<'a>]) -> Result<Option<&'a str>> {
    let source = input.source();
    let mut numeric: Vec<&str> = Vec::new();
    for (name, value) in lines.iter().filter_map(Line::attributes).flatten() {
        if number(value).is_some() && !numeric.contains(&name) {
            numeric.push(name);
        }
    }
    let usual = COST_ATTRIBUTES.into_iter().find(|name| numeric.contains(name));
    match input.option("cost-column") {
        _ if numeric.is_empty() => Ok(None),
        Some("none") => Ok(None),
        Some(wanted) => {
            source.has_headings(numeric.iter().copied());
            Ok(numeric.into_iter().find(|name| name.eq_ignore_ascii_case(wanted)))
        }
        None if numeric.len() == 1 && usual.is_some() || !needs_costs(input) && input.option("radius").is_none() => {
            Ok(usual)
        }
        None => {
            let meaning = |name: &str| format!("`{}` holds the costs", excerpt(name));
            let Some(usual) = usual else {
                let refusal = source.error("the edges have numbers of unclear meaning");
                let advise = |error, name: &&str| {
                    input.advise(error, meaning(name), vec![("cost-column".to_owned(), (*name).to_owned())])
                };
                return Err(numeric.iter().fold(refusal, advise));
            };
            let decision = Decision::new(Ground::Assumed, meaning(usual)).settled_by("cost-column", usual);
            let others = numeric.iter().filter(|&&name| name != usual);
            source.decide(others.fold(decision, |decision, &name| decision.or(meaning(name), "cost-column", name)));
            Ok(Some(usual))
        }
    }
}

/// The first lines must be alike, which tells it from a file that starts with two counts.
pub(super) fn is_one(source: &Source) -> bool {
    let sample: Vec<Line> = lines(source).take(20).collect();
    let has_attributes = sample.iter().any(|line| line.rest.ends_with('}'));
    let is_alike = |line: &Line| {
        let has_same_fields = line.cost(None).is_some() && line.rest.is_empty() == sample[0].rest.is_empty();
        (has_same_fields || has_attributes) && !line.ends.iter().any(|end| end.contains([',', ';']))
    };
    !sample.is_empty() && sample.iter().all(is_alike)
}

pub(super) fn read(input: &Input) -> Result<GraphFile> {
    let source = input.source();
    let lines: Vec<Line> = lines(source).collect();
    let attribute = cost_attribute(input, &lines)?;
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
            let decision = Decision::assumed(
                "no-header",
                format!("`{order} {count}` is an edge, and does not count the vertices and edges"),
            );
            source.decide(decision.otherwise("put `p edge` before it").on_line(lines[0].number));
        }
        // So that vertices numbered from 1 have their numbers as positions.
        numbers.sort_unstable();
        numbers.dedup();
        for number in numbers {
            names.add(&number.to_string());
        }
    }
    let mut edges = EdgeList::default();
    let has_costs = lines.iter().any(|line| line.cost(attribute).flatten().is_some());
    for line in &lines {
        let fault = |cause: String| source.error_on_line(line.number, cause);
        let cost = line.cost(attribute).ok_or_else(|| {
            fault(format!("expected two vertices and perhaps a cost, after `{}`", excerpt(line.ends[0])))
        })?;
        if cost.is_none() && has_costs {
            source.decide(Decision::assumed("unit-costs", "an edge with no cost costs 1").on_line(line.number));
        }
        let [from, to] = line.ends.map(|end| names.add(end));
        let cost = cost.unwrap_or(1.0);
        edges.add(from, to, cost, line.number).map_err(|(earlier, first)| fault(two_costs(cost, earlier, first)))?;
    }
    if lines.is_empty() {
        return Err(source.error("there are no edges"));
    }
    // SNAP and KONECT say in a comment that a graph is directed.
    let mut comments = source.text().lines().take_while(|line| is_comment(line)).map(str::to_lowercase);
    if comments.any(|comment| comment.split_whitespace().any(|word| word == "directed" || word == "asym")) {
        edges.assume_two_way(source, |line| line);
    }
    let file = edges.into_file(names.list().len(), "an edge list")?;
    Ok(GraphFile { graph: file.graph.named(names), ..file })
}
