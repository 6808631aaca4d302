//! Lists within one cell, as Python, numpy and R print them.

/// What may stand before a list's bracket, or before the bracket around one value.
const LISTS: [&str; 7] = ["", "c", "list", "set", "frozenset", "array", "np.array"];
const EMPTY: [&str; 4] = ["character(0)", "integer(0)", "numeric(0)", "NULL"];

fn inside<'a>(cell: &'a str, prefix: &str) -> Option<&'a str> {
    let rest = cell.strip_prefix(prefix)?;
    let brackets: &[(char, char)] =
        if prefix.is_empty() { &[('[', ']'), ('{', '}'), ('(', ')')] } else { &[('(', ')')] };
    let inner = brackets.iter().find_map(|&(open, close)| rest.strip_prefix(open)?.strip_suffix(close))?;
    // `(a) and (b)` is no list.
    let mut depth = 0;
    let stays_inside = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth >= 0
    };
    inner.chars().all(stays_inside).then_some(inner)
}

/// What lies within a list's brackets, if the cell is a list.
pub(super) fn unwrapped(cell: &str) -> Option<&str> {
    if EMPTY.contains(&cell) {
        return Some("");
    }
    let (prefix, inner) = LISTS.iter().find_map(|prefix| Some((prefix, inside(cell, prefix)?)))?;
    // As in `frozenset({1, 2})` and `array([1, 2], dtype=int32)`.
    let first_argument = inner.rsplit_once(", dtype=").map_or(inner, |(list, _)| list);
    Some(if prefix.len() > 1 { inside(first_argument, "").unwrap_or(inner) } else { inner })
}

/// Splits at separators that are within no quotes and no brackets.
fn split(list: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    let mut quote = None;
    for (offset, c) in list.char_indices() {
        match (c, quote) {
            (_, Some(open)) => quote = Some(open).filter(|&open| open != c),
            ('\'' | '"', None) if list[start..offset].trim().is_empty() || depth > 0 => quote = Some(c),
            ('(' | '[' | '{', None) => depth += 1,
            (')' | ']' | '}', None) => depth -= 1,
            _ if depth == 0 && is_separator(c) => {
                parts.push(&list[start..offset]);
                start = offset + c.len_utf8();
            }
            _ => {}
        }
    }
    parts.push(&list[start..]);
    parts
}

/// One name without its quotes, numpy's type, or R's mark of a whole number.
fn bare(item: &str) -> &str {
    let item = item.trim();
    let item = item.strip_prefix("np.").and_then(|rest| rest.split_once('(')?.1.strip_suffix(')')).unwrap_or(item);
    let item = item.strip_suffix('L').filter(|digits| digits.parse::<i64>().is_ok()).unwrap_or(item);
    ['\'', '"'].iter().find_map(|&quote| item.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(item)
}

/// The names in a cell of a column of lists. R prints a single name bare, and a run as `3:6`.
pub(super) fn items(cell: &str, is_r: bool) -> Result<Vec<String>, &'static str> {
    const LONGEST_RUN: i64 = 1_000_000;
    let run = cell.split_once(':').and_then(|(from, to)| Some((from.parse::<i64>().ok()?, to.parse::<i64>().ok()?)));
    if let Some((from, to)) = run.filter(|&(from, to)| is_r && from.abs_diff(to) < LONGEST_RUN as u64) {
        return Ok((from.min(to)..=from.max(to)).map(|number| number.to_string()).collect());
    }
    let Some(list) = unwrapped(cell) else {
        return Ok(Vec::from_iter(Some(cell.to_owned()).filter(|cell| !cell.is_empty())));
    };
    let mut parts = split(list, |c| ",;|".contains(c));
    // numpy leaves the commas out. One name with a space in it would have its quotes.
    if parts.len() == 1
        && (list.trim_start().starts_with(['\'', '"'])
            || list.split_whitespace().all(|word| word == "..." || word.parse::<f64>().is_ok()))
    {
        parts = split(list, char::is_whitespace);
    }
    if parts.iter().any(|part| part.trim() == "...") {
        return Err("numpy or pandas has cut this list short with `...`; write it with .tolist()");
    }
    Ok(parts.into_iter().map(bare).filter(|name| !name.is_empty()).map(str::to_owned).collect())
}

#[cfg(test)]
mod tests {
    use super::items;

    #[test]
    fn reads_lists_as_python_numpy_and_r_print_them() {
        let same = [
            "[1, 2]",
            "(1, 2)",
            "{1, 2}",
            "[1 2]",
            "['1' '2']",
            "c(1L, 2L)",
            "c(\"1\", \"2\")",
            "1:2",
            "frozenset({1, 2})",
            "array([1, 2], dtype=int32)",
            "[np.int64(1), np.str_('2')]",
        ];
        for cell in same {
            assert_eq!(items(cell, true).unwrap(), ["1", "2"], "{cell}");
        }
        assert_eq!(items("[\"St John's, NL\", (0, 1), 'a b']", false).unwrap(), ["St John's, NL", "(0, 1)", "a b"]);
        assert!(["set()", "[]", "character(0)"].iter().all(|cell| items(cell, true).unwrap().is_empty()));
        assert!(items("[0 1 ... 998 999]", false).is_err());
    }
}
