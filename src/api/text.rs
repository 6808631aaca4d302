//! Keeps users' text harmless and numbers tidy on their way out.

use std::hash::{BuildHasher, Hash};

use serde::Serializer;

/// Escapes what a terminal would obey instead of print, and what XML forbids.
pub(crate) fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || reorders(c) || matches!(c, '\u{fffe}' | '\u{ffff}') {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

/// The start of `text`, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Escapes text for HTML and SVG, in elements and in quoted attributes.
pub(crate) fn markup(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A fast hash, for [`Item::fingerprint`](crate::Item::fingerprint).
pub fn fingerprint(value: impl Hash) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(value)
}

/// A number for people: at most six decimals, or a dash when there is none.
pub(crate) fn figure(value: Option<f64>) -> String {
    match value {
        Some(value) if value != 0.0 && value.abs() < 1e-3 => format!("{value:.3e}"),
        Some(value) => format!("{value:.6}").trim_end_matches('0').trim_end_matches('.').to_owned(),
        None => "-".to_owned(),
    }
}

pub(crate) fn percent(fraction: Option<f64>) -> String {
    fraction.map_or("-".to_owned(), |fraction| format!("{:.2}%", 100.0 * fraction))
}

/// Writes 429 and not 429.0.
pub(crate) fn serialize_objective<S: Serializer>(value: &Option<f64>, out: S) -> Result<S::Ok, S::Error> {
    match *value {
        Some(value) if value.fract() == 0.0 && value.abs() < 9e15 => out.serialize_i64(value as i64),
        Some(value) => out.serialize_f64(value),
        None => out.serialize_none(),
    }
}
