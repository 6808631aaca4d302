//! Tables as CSV.

use crate::{Cell, Sheet};

impl Sheet {
    /// CSV that a spreadsheet opens as it is. Text that it would run or convert gets a leading
    /// apostrophe, which [`Table`](crate::input::Table) removes again.
    pub fn to_csv(&self) -> String {
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        let field = |cell: &Cell| match cell {
            Cell::Text(text) if needs_guard(text) => format!("'{text}"),
            other => other.to_string(),
        };
        // Writing to a vector cannot fail.
        let _ = writer.write_record(self.header.iter().map(|heading| field(&Cell::Text(heading.clone()))));
        for row in &self.rows {
            let _ = writer.write_record(row.iter().map(field));
        }
        let text = String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default();
        // Excel takes a file with no byte-order mark for Windows-1252.
        if text.is_ascii() { text } else { format!("\u{feff}{text}") }
    }
}

/// Whether a spreadsheet would run this text as a formula, or turn it into a number or a date.
pub(crate) fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let numeric = text.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && text.ends_with(|c: char| c.is_ascii_digit() || c == '%')
        && text.chars().all(|c| c.is_ascii_digit() || ".,/-:eE%".contains(c));
    let survives = text.len() <= 11 && text.parse::<u64>().is_ok_and(|whole| whole.to_string() == text);
    formula || numeric && !survives
}
