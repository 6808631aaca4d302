//! Small text formats: Matrix Market, matrices as `numpy.savetxt` writes them, and `name: a b c`.

use ateam::Result;
use ateam::input::{Input, Source, excerpt};
use ateam_graph::MatrixMarket;
use ateam_sparse::Lists;

use crate::question::{Options, Question, Side};

/// Rows are elements and columns are sets, as in a constraint matrix.
pub(super) fn matrix_market(input: &Input) -> Result<Question> {
    let source = input.source();
    let MatrixMarket { shape, entries, .. } = MatrixMarket::read(source)?;
    let [element, set] = if input.option("transpose").is_some() { [1, 0] } else { [0, 1] };
    let mut members = vec![Vec::new(); shape[set]];
    for (place, value, offset) in entries {
        if value != 1.0 {
            return Err(source.error_at(offset, format!("the entry {value} is not 0 or 1")));
        }
        members[place[set] as usize].push(place[element]);
    }
    source.note(if set == 1 { "sets: columns, elements: rows" } else { "sets: rows, elements: columns" });
    let [sets, elements] = [set, element].map(|axis| Side::listed(shape[axis], None));
    Ok(Question { sets, elements, members: Lists::of_sets(members), ..Question::default() })
}

fn data_lines(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(source.text().lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// Rows of equal length, apart by spaces, of zeros and ones or else of distances.
pub(super) fn is_dense(input: &Input) -> bool {
    let has_distances = input.option("radius").is_some();
    let is_entry = |word: &str| word.parse::<f64>().is_ok_and(|value| has_distances || value == 0.0 || value == 1.0);
    let mut lines = data_lines(input.source()).map(|(_, line)| line);
    let Some(first) = lines.next().filter(|line| line.split_whitespace().all(is_entry)) else { return false };
    let width = first.split_whitespace().count();
    // `1 1` could as well be the counts that start a numeric file.
    let is_telling = width > 2 || first.contains('.') || first.contains('0') || has_distances;
    is_telling && width > 1 && lines.take(50).all(|line| line.split_whitespace().count() == width)
}

/// The same matrix as it would be with commas, so that both give the same answer.
pub(super) fn dense(input: &Input, options: &Options) -> Result<(Question, &'static str)> {
    let line = |line: &str| {
        if line.trim_start().starts_with('#') {
            String::new()
        } else {
            line.split_whitespace().collect::<Vec<_>>().join(",")
        }
    };
    let text: Vec<String> = input.source().text().lines().map(line).collect();
    let source = input.adopt(Source::from_text(input.source().name(), text.join("\n")));
    super::csv::headless_matrix(input, &source, options)
}

pub(super) fn is_lists(source: &Source) -> bool {
    let is_list =
        |(_, line): (usize, &str)| line.split_once(':').is_some_and(|(name, _)| !name.contains([',', ';', '\t', '"']));
    data_lines(source).next().is_some() && data_lines(source).take(50).all(is_list)
}

pub(super) fn lists(source: &Source) -> Result<Question> {
    let mut question = Question::default();
    let mut members: Vec<Vec<u32>> = Vec::new();
    let has_commas = source.text().contains(',');
    for (number, line) in data_lines(source) {
        // A test may be named `suite::case`, and a line `file.c:12`, so a colon and a space go first.
        let parts = line
            .split_once(": ")
            .or_else(|| line.strip_suffix(':').map(|name| (name, "")))
            .or_else(|| line.split_once(':'));
        let (name, list) = parts.ok_or_else(|| {
            source.error_on_line(number, format!("expected `name: elements`, found `{}`", excerpt(line)))
        })?;
        let set = question.sets.add(name.trim()) as usize;
        members.resize(question.sets.count(), Vec::new());
        let names = list.split(|c: char| if has_commas { c == ',' } else { c.is_whitespace() }).map(str::trim);
        members[set].extend(names.filter(|name| !name.is_empty()).map(|name| question.elements.add(name)));
    }
    if question.elements.count() == 0 {
        return Err(source.error("no line lists any element"));
    }
    Ok(Question { members: Lists::of_sets(members), ..question })
}
