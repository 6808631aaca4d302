//! The row, or the column, that a spreadsheet's owner adds to sum up the others.

use ateam::input::{Decision, Doubt, Ground, Row, Table, excerpt, heading_is};

use crate::Role;

/// What `--assume` calls the reading in which every row is a set, an element or a place.
pub const ALL_ROWS: &str = "rows";

const LABELS: &[&str] = &[
    "total",
    "totals",
    "sum",
    "grand total",
    "mean",
    "average",
    "summe",
    "gesamt",
    "somme",
    "totale",
    "totaal",
    "suma",
];
/// A total may stand above a few rows such as the demands.
const LAST_ROWS: usize = 4;
/// With no label to go by, fewer rows or figures than this add up by chance.
const LEAST_FOR_CHANCE: usize = 3;
/// A total that is typed or shown is rounded.
const ROUNDING: f64 = 5e-3;

struct Candidate<'a> {
    row: &'a Row,
    /// The rows that it would sum.
    others: &'a [Row],
    /// The column of its first words.
    label: Option<usize>,
}

impl Candidate<'_> {
    fn name(&self) -> &str {
        self.label.map_or("", |column| self.row.cell(column))
    }

    /// A name that other rows have too is that of a member.
    fn is_labelled(&self) -> bool {
        let recurs = |column: usize| self.others.iter().any(|row| row.cell(column) == self.name());
        self.label.is_some_and(|column| heading_is(self.name(), LABELS) && !recurs(column))
    }

    fn figures(&self) -> impl Iterator<Item = (usize, f64)> {
        (0..self.row.width()).filter_map(|column| Some((column, self.row.likely_number(column)?)))
    }

    fn adds_up(&self, (column, figure): (usize, f64)) -> bool {
        let sum: f64 = self.others.iter().filter_map(|row| row.likely_number(column)).sum();
        let is_near = |exact: f64| (exact - figure).abs() <= ROUNDING * figure.abs();
        self.others.len() > 1 && (is_near(sum) || self.is_labelled() && is_near(sum / self.others.len() as f64))
    }

    fn lacks_what_all_have(&self) -> bool {
        let is_lacking = |column: usize| {
            self.row.cell(column).is_empty() && self.others.iter().all(|row| !row.cell(column).is_empty())
        };
        self.others.first().is_some_and(|first| (0..first.width()).any(is_lacking))
    }

    /// A set of zeros and ones may be the union of the others, and a demand may take all that there is.
    fn is_sum_of_all(&self) -> bool {
        self.others.len() >= LEAST_FOR_CHANCE
            && self.figures().filter(|figure| figure.1 > 1.0).count() >= LEAST_FOR_CHANCE
            && ![Role::Demand, Role::Needed, Role::Times].iter().any(|role| role.is_headed(self.name()))
            && self.figures().all(|figure| self.adds_up(figure))
    }
}

/// A table without its rows of totals. It asks about a row that is only labelled as one.
pub fn without_totals(table: Table) -> Table {
    let (rows, source) = (table.rows(), table.source());
    let mut totals = Vec::new();
    for place in (0..rows.len().min(1)).chain(rows.len().saturating_sub(LAST_ROWS).max(1)..rows.len()) {
        let row = &rows[place];
        let label = (0..row.width()).find(|&column| !row.cell(column).is_empty() && !row.is_number(column));
        let own = Candidate { row, label, others: if place == 0 { &rows[1..] } else { &rows[..place] } };
        let is_labelled = own.is_labelled();
        let is_sure = match is_labelled {
            true => own.figures().any(|figure| own.adds_up(figure)) || own.lacks_what_all_have(),
            false => place + 1 == rows.len() && own.is_sum_of_all(),
        };
        let (name, is_member) = (excerpt(own.name()), "every row is a set or an element");
        if is_sure && !source.assumes(ALL_ROWS) {
            let decision = Decision::new(Ground::Forced, format!("the row `{name}` only sums up the others"));
            source.decide(decision.or(is_member, "assume", ALL_ROWS).on_line(row.line()));
        } else if is_labelled || is_sure {
            let doubt = Doubt::new(format!("the row `{name}` may be a total"));
            source.ask(
                doubt
                    .assuming(format!("the row `{name}` is left out"), "total")
                    .assuming(is_member, ALL_ROWS)
                    .on_line(row.line()),
            );
        }
        if (is_labelled || is_sure) && !source.assumes(ALL_ROWS) {
            totals.push(place);
        }
    }
    table.without_rows(&totals).0
}

/// Whether a column is headed as a total, and has each row's sum of some others.
pub fn is_total_column(table: &Table, column: usize, others: &[usize]) -> bool {
    let adds_up = |row: &Row| {
        let sum: f64 =
            others.iter().filter(|&&other| other != column).filter_map(|&other| row.likely_number(other)).sum();
        row.likely_number(column).is_some_and(|figure| (sum - figure).abs() <= ROUNDING * figure.abs())
    };
    table.header().is_some_and(|header| heading_is(header.cell(column), LABELS)) && table.rows().iter().all(adds_up)
}
