//! Keeps users' text harmless and numbers tidy on their way out.

use std::hash::{BuildHasher, Hash};

use serde::Serializer;

/// What a terminal would obey instead of print, what changes the direction of text, and what XML forbids.
fn is_unprintable(c: char) -> bool {
    let reorders = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || reorders || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
}

/// Escapes what is not safe to print.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) {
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

/// Enough to tell an objective from a bound that is near it.
const MANY_DIGITS: i32 = 6;
/// Enough for a distance or a mean.
pub(crate) const SHORT_DIGITS: i32 = 4;

/// How many decimals to show: all of them, if they are cents at most; or else those that give the largest
/// number this many digits.
pub(crate) fn decimals(numbers: impl Iterator<Item = f64> + Clone, digits: i32) -> usize {
    let is_whole = |number: f64| (number - number.round()).abs() <= 1e-12 * number.abs();
    let suffice = |&decimals: &i32| numbers.clone().all(|number| is_whole(number * 10_f64.powi(decimals)));
    let largest = numbers.clone().map(f64::abs).fold(0.0, f64::max);
    let is_money = largest < 1e9;
    let exact = (0..=2).find(suffice).filter(|_| is_money);
    exact.unwrap_or_else(|| (digits - 1 - largest.log10().floor() as i32).clamp(0, 15)) as usize
}

fn with_digits(number: f64, digits: i32) -> String {
    if number != 0.0 && number.abs() < 1e-6 {
        return format!("{number:.3e}");
    }
    let text = format!("{:.*}", decimals([number].into_iter(), digits), number + 0.0);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// An objective or a bound for people, or a dash when there is none.
pub(crate) fn figure(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), |value| with_digits(value, MANY_DIGITS))
}

/// A number for a sentence: its whole part and any cents, or else its first four digits.
///
/// ```
/// assert_eq!([187.3456, 1234567.891, 99.95].map(ateam::short), ["187.3", "1234568", "99.95"]);
/// ```
pub fn short(number: f64) -> String {
    with_digits(number, SHORT_DIGITS)
}

/// A gap that is not closed never shows as 0.
pub(crate) fn percent(fraction: Option<f64>) -> String {
    match fraction {
        Some(fraction) if fraction > 0.0 && fraction < 5e-5 => "<0.01%".to_owned(),
        Some(fraction) => format!("{:.2}%", 100.0 * fraction),
        None => "-".to_owned(),
    }
}

/// Writes 429 and not 429.0.
pub(crate) fn serialize_objective<S: Serializer>(value: &Option<f64>, out: S) -> Result<S::Ok, S::Error> {
    match *value {
        Some(value) if value.fract() == 0.0 && value.abs() < 9e15 => out.serialize_i64(value as i64),
        Some(value) => out.serialize_f64(value),
        None => out.serialize_none(),
    }
}

/// Whether a heading is one of `names`, whatever its case, punctuation, unit in brackets, or
/// closing `name` or `id`.
///
/// ```
/// assert!(ateam::input::heading_is("Min. Degree (links)", &["min_degree"]));
/// assert!(ateam::input::heading_is("Set name", &["set"]));
/// ```
pub fn heading_is(heading: &str, names: &[&str]) -> bool {
    let heading = heading_letters(heading);
    names.iter().any(|name| is_named_by(&heading, &letters(name)))
}

/// Whether the letters of a heading are a word, perhaps with `name` or `id` after it.
pub fn is_named_by(heading: &str, word: &str) -> bool {
    heading.strip_prefix(word).is_some_and(|rest| ["", "name", "names", "id", "ids"].contains(&rest))
}

/// A heading in small letters, without punctuation or its unit in brackets.
pub fn heading_letters(heading: &str) -> String {
    letters(heading.split(['(', '[']).next().unwrap_or(heading))
}

fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// JSON in which nothing can steer a terminal. The escapes change no value.
pub(crate) fn safe_json(value: &impl serde::Serialize) -> String {
    let json = serde_json::to_string(value).unwrap_or_default();
    let mut safe = String::with_capacity(json.len());
    for c in json.chars() {
        if is_unprintable(c) {
            safe += &format!("\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}
