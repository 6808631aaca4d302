//! Tables as CSV.

use crate::{Cell, Sheet};

impl Sheet {
    /// CSV that is safe to open in a spreadsheet. Text that one would run gets a leading apostrophe, which
    /// [`Table`](crate::input::Table) removes again. All other text stays as it is, so that rows join back by name.
    pub fn to_csv(&self) -> String {
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        let field = |cell: &Cell| match (cell, cell.to_string()) {
            (Cell::Number(_), number) => number,
            (_, text) if is_formula(&text) || unguarded(&text) != text => format!("'{text}"),
            (_, text) => text,
        };
        // Writing to a vector cannot fail.
        let _ = writer.write_record(self.header().into_iter().map(|heading| field(&heading.into())));
        for row in &self.rows {
            let _ = writer.write_record(row.iter().map(field));
        }
        let text = String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default();
        // Excel takes a file with no byte-order mark for Windows-1252.
        if text.is_ascii() { text } else { format!("\u{feff}{text}") }
    }
}

fn starts_as_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// A number with a sign is not run.
fn is_formula(text: &str) -> bool {
    starts_as_formula(text) && !text.parse::<f64>().is_ok_and(f64::is_finite)
}

/// A cell without the apostrophe that keeps a spreadsheet from running it, or from turning it into a number or a date.
pub(crate) fn unguarded(cell: &str) -> &str {
    let text = cell.trim_start_matches('\'');
    if text.len() == cell.len() {
        return cell;
    }
    let is_numeric = text.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && text.ends_with(|c: char| c.is_ascii_digit() || c == '%')
        && text.chars().all(|c| c.is_ascii_digit() || ".,/-:eE%".contains(c));
    let survives = text.len() <= 11 && text.parse::<u64>().is_ok_and(|whole| whole.to_string() == text);
    if starts_as_formula(text) || is_numeric && !survives { &cell[1..] } else { cell }
}

#[test]
fn only_what_would_run_is_guarded_and_all_reads_back() {
    let names = ["060750479.01", "007", "-5", "=1+1", "-2+3", "@a", "'=1", "'007", "it's"];
    let text = Sheet::default().with_column("name", names).to_csv();
    let cells: Vec<&str> = text.lines().skip(1).collect();
    assert_eq!(cells, ["060750479.01", "007", "-5", "'=1+1", "'-2+3", "'@a", "''=1", "''007", "it's"]);
    assert!(cells.into_iter().map(unguarded).eq(names));
}
