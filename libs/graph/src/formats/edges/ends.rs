//! Which columns hold the two ends of each edge.

use ateam::Result;
use ateam::input::{Input, Row, Table, excerpt};
use ateam_tables::{Columns, Role};
use rustc_hash::FxHashSet;

/// A refusal offers this many pairs of columns, from among the first few.
const MOST_PAIRS: usize = 3;
const MOST_COLUMNS: usize = 16;

/// The roles under which a header has both ends. Roads may be headed as pairs of a set and an element are.
pub(super) fn headed(input: &Input, header: &Row) -> Option<[Role; 2]> {
    let mut pairs = [[Role::From, Role::To], [Role::Set, Role::Element]];
    if input.option("set-column").is_some() && input.option("element-column").is_some() {
        pairs.reverse();
    }
    let is_of_roads = |roles: &[Role; 2]| roles[0] == Role::From || input.option("network").is_some();
    pairs.into_iter().filter(is_of_roads).find(|roles| roles.iter().all(|role| role.find(input, header).is_some()))
}

/// `None` where the lines' own ends will serve.
pub(super) fn take(input: &Input, table: &Table, columns: &mut Columns, has_lines: bool) -> Result<Option<[usize; 2]>> {
    columns.check_named(&[Role::From, Role::To])?;
    let header = columns.header();
    if let Some([from, to]) = headed(input, header) {
        return Ok(columns.take(from)?.zip(columns.take(to)?).map(Into::into));
    } else if has_lines {
        return Ok(None);
    }
    let headings = excerpt(&header.cells().collect::<Vec<_>>().join(", "));
    let cause = format!(
        "cannot tell which columns hold the ends of the edges among `{headings}`; a table needs the header `from,to,cost`, `name,x,y` or `name,lat,lon`"
    );
    let advise = |refusal, [from, to]: [usize; 2]| {
        let meaning = format!("an edge runs from {} to {}", columns.label(from), columns.label(to));
        input.advise(
            refusal,
            meaning,
            vec![("from-column".into(), columns.name(from)), ("to-column".into(), columns.name(to))],
        )
    };
    Err(likely_pairs(table, columns).into_iter().fold(table.error(header, cause), advise))
}

/// The ends name the same vertices, so the columns that share the most of their cells come first.
fn likely_pairs(table: &Table, columns: &Columns) -> Vec<[usize; 2]> {
    let is_name = |row: &Row, column| {
        !row.cell(column).is_empty() && row.likely_number(column).is_none_or(|own| own.fract() == 0.0)
    };
    let mut candidates = columns.unclaimed();
    candidates.retain(|&column| table.rows().iter().all(|row| is_name(row, column)));
    if candidates.iter().filter(|&&column| !columns.counts_rows(column)).count() > 1 {
        candidates.retain(|&column| !columns.counts_rows(column));
    }
    candidates.truncate(MOST_COLUMNS);
    let names = |&column: &usize| (column, table.rows().iter().map(|row| row.cell(column)).collect::<FxHashSet<_>>());
    let candidates: Vec<_> = candidates.iter().map(names).filter(|(_, names)| names.len() > 1).collect();
    let mut pairs = Vec::new();
    for (place, (from, starts)) in candidates.iter().enumerate() {
        for (to, ends) in &candidates[place + 1..] {
            pairs.push((starts.intersection(ends).count() as f64 / starts.union(ends).count() as f64, [*from, *to]));
        }
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let best = pairs.first().map_or(0.0, |pair| pair.0);
    pairs.into_iter().filter(|pair| pair.0 >= 0.5 * best).take(MOST_PAIRS).map(|pair| pair.1).collect()
}
