//! Numbers as spreadsheets show them: `1,234.5`, `1.234,5`, `1 234`, `€12`.

/// Removes what never changes a number's value.
fn strip(cell: &str) -> String {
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
fn parse(text: &str, decimal_mark: char) -> Option<f64> {
    let thousands = if decimal_mark == '.' { ',' } else { '.' };
    let (whole, fraction) = text.split_once(decimal_mark).unwrap_or((text, ""));
    if whole.contains(thousands) && !is_grouped(whole, thousands) {
        return None;
    }
    let point = if text.contains(decimal_mark) { "." } else { "" };
    format!("{}{point}{fraction}", whole.replace(thousands, "")).parse().ok().filter(|value: &f64| value.is_finite())
}

/// A cell's value with a decimal point, and with a decimal comma, where it can be read so.
#[inline]
pub(super) fn readings(cell: &str) -> [Option<f64>; 2] {
    if let Ok(whole) = cell.parse::<i64>() {
        return [Some(whole as f64); 2];
    } else if !cell.bytes().any(|byte| byte.is_ascii_digit()) {
        return [None; 2];
    }
    // Most decimals are plain, and cannot be a grouped whole number.
    if let Some(value) = cell.parse::<f64>().ok().filter(|value| value.is_finite())
        && cell.contains('.')
        && !is_grouped(cell, '.')
    {
        return [Some(value), None];
    }
    let text = strip(cell);
    ['.', ','].map(|mark| parse(&text, mark))
}
