//! Numbers as spreadsheets show them: `1,234.5`, `1.234,5`, `1 234`, `€12`.

use super::{MOST_COST, excerpt};

/// Removes what never changes a number's value.
pub(super) fn strip(cell: &str) -> String {
    let cell = cell
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .map_or(cell.to_owned(), |inner| format!("-{inner}"));
    let cell = cell.replace('\u{2212}', "-").replace(['$', '€', '£', '¥'], "");
    let (sign, digits) = cell.trim().strip_prefix('-').map_or(("", cell.trim()), |rest| ("-", rest.trim_start()));
    let spaced = digits.replace(['\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'], " ");
    let whole_part = spaced.split(['.', ',']).next().unwrap_or("");
    format!(
        "{sign}{}",
        if is_grouped(whole_part, ' ') { spaced.replacen(' ', "", whole_part.matches(' ').count()) } else { spaced }
    )
}

/// Whether `digits` has `separator` just where thousands separators go.
fn is_grouped(digits: &str, separator: char) -> bool {
    let mut groups = digits.trim_start_matches(['-', '+']).split(separator);
    let first = groups.next().unwrap_or("");
    digits.contains(separator)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3)
}

/// The value of a stripped cell, if it can be read with this decimal mark.
pub(super) fn parse(text: &str, decimal_mark: char) -> Option<f64> {
    let thousands = if decimal_mark == '.' { ',' } else { '.' };
    let (whole, fraction) = text.split_once(decimal_mark).unwrap_or((text, ""));
    if whole.contains(thousands) && !is_grouped(whole, thousands) {
        return None;
    }
    let point = if text.contains(decimal_mark) { "." } else { "" };
    format!("{}{point}{fraction}", whole.replace(thousands, "")).parse().ok().filter(|value: &f64| value.is_finite())
}

/// Reads one column. A cell that only one decimal mark fits settles it for all the others;
/// failing that `usual_mark` does, where it is the cell's own. Errors carry the cell's index.
pub(super) fn column(cells: &[&str], usual_mark: char) -> Result<Vec<Option<f64>>, (usize, String)> {
    let readings: Vec<[Option<f64>; 2]> = cells
        .iter()
        .map(|cell| match cell.parse::<i64>() {
            Ok(whole) => [Some(whole as f64); 2],
            Err(_) => ['.', ','].map(|mark| parse(&strip(cell), mark)),
        })
        .collect();
    let only = |mark: usize| readings.iter().any(|reading| reading[mark].is_some() && reading[1 - mark].is_none());
    let settled = match (only(0), only(1)) {
        (true, false) => Some(0),
        (false, true) => Some(1),
        _ => None,
    };
    let read = |cell: &str, reading: [Option<f64>; 2]| match reading {
        _ if cell.is_empty() => Ok(None),
        [None, None] => Err(format!("`{}` is not a number", excerpt(cell))),
        [Some(point), Some(comma)] if point != comma => {
            match settled.or(cell.contains(usual_mark).then_some(usize::from(usual_mark == ','))) {
                Some(mark) => Ok(reading[mark]),
                None => Err(format!(
                    "`{}` is ambiguous: it may mean {point} or {comma}; save numbers without thousands separators",
                    excerpt(cell)
                )),
            }
        }
        [point, comma] => Ok(point.or(comma)),
    };
    let within_limit = |value: Option<f64>| match value {
        Some(value) if value.abs() > MOST_COST => Err(format!("{value:e} is beyond the limit of {MOST_COST:e}")),
        _ => Ok(value),
    };
    let values = cells.iter().zip(&readings).map(|(cell, reading)| read(cell, *reading).and_then(within_limit));
    values.enumerate().map(|(index, value)| value.map_err(|cause| (index, cause))).collect()
}

#[cfg(test)]
mod tests {
    use super::column;

    fn values(cells: &[&str], usual_mark: char) -> Vec<f64> {
        column(cells, usual_mark).unwrap().into_iter().flatten().collect()
    }

    #[test]
    fn reads_what_spreadsheets_show() {
        assert_eq!(
            values(&["1,234.5", "$12", "(3)", "1e3", "1,000", "-$2"], '.'),
            [1234.5, 12.0, -3.0, 1000.0, 1000.0, -2.0]
        );
        assert_eq!(
            values(&["1.234,5", "12,5 €", "1\u{a0}000", "1.000", "\u{2212}2"], ','),
            [1234.5, 12.5, 1000.0, 1000.0, -2.0]
        );
        assert_eq!(values(&["1.234"], '.'), [1.234]);
        assert_eq!(values(&["1,234"], ','), [1.234]);
    }

    #[test]
    fn refuses_to_guess() {
        assert!(column(&["5", "1.234"], ',').unwrap_err().1.contains("ambiguous"));
        assert!(column(&["1,234"], '.').unwrap_err().1.contains("ambiguous"));
        for cell in ["NaN", "inf", "1,2,3", "1 2", "twelve", "."] {
            assert!(column(&[cell], '.').is_err(), "{cell}");
        }
    }
}
