//! Numbers names in the order they first appear.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{Doubt, Source, excerpt};

const ONE_SPELLING: &str = "one-spelling";

/// Distinct names and their positions.
///
/// ```
/// let mut names = ateam::input::Names::default();
/// assert_eq!([names.add("York"), names.add("Hull"), names.add("York")], [0, 1, 0]);
/// ```
#[derive(Debug, Clone, Default)]
pub struct Names {
    list: Vec<String>,
    positions: FxHashMap<String, u32>,
    /// Whether names that look alike are one; and the first two that were made one.
    joins_lookalikes: bool,
    joined: Option<[String; 2]>,
}

impl Names {
    /// No names yet, for those that people have typed in a file. See [`ask_of_lookalikes`](Self::ask_of_lookalikes).
    pub fn typed_in(source: &Source) -> Self {
        Self { joins_lookalikes: source.assumes(ONE_SPELLING), ..Self::default() }
    }

    /// Makes these names such as [`typed_in`](Self::typed_in) gives, unless two of them look alike.
    pub fn respell(&mut self, source: &Source) {
        let mut typed = Self::typed_in(source);
        if typed.joins_lookalikes && !self.joins_lookalikes {
            for name in &self.list {
                typed.add(name);
            }
            if typed.joined.is_none() {
                *self = typed;
            }
        }
    }

    fn key<'a>(&self, name: &'a str) -> Cow<'a, str> {
        if self.joins_lookalikes { plain(name).into() } else { composed(name) }
    }

    /// The position of a name, which is added if it is new.
    pub fn add(&mut self, name: &str) -> u32 {
        let Some(position) = self.find(name) else {
            self.positions.insert(self.key(name).into_owned(), self.list.len() as u32);
            self.list.push(name.to_owned());
            return self.list.len() as u32 - 1;
        };
        if self.joins_lookalikes && self.joined.is_none() && self.list[position as usize] != name {
            self.joined = Some([self.list[position as usize].clone(), name.to_owned()]);
        }
        position
    }

    /// The position of a name.
    pub fn find(&self, name: &str) -> Option<u32> {
        self.positions.get(&*self.key(name)).copied()
    }

    /// Asks whether two names are one, if they differ only as people and spreadsheets make them differ.
    /// `what` is the plural for what they name.
    pub fn ask_of_lookalikes(&self, source: &Source, what: &str) {
        let mut seen = FxHashMap::default();
        let lookalike = |name: &String| Some([self.list[seen.insert(plain(name), seen.len())?].clone(), name.clone()]);
        if let Some([first, second]) = self.joined.clone().or_else(|| self.list.iter().find_map(lookalike)) {
            let cause = format!("`{}` and `{}` look alike, among the {what}", excerpt(&first), excerpt(&second));
            let doubt = Doubt::new(cause).assuming("names that look alike are one", ONE_SPELLING);
            source.ask(doubt.assuming("names that look alike are different", "distinct-names"));
        }
    }

    /// The names so far, by position.
    pub fn list(&self) -> &[String] {
        &self.list
    }

    /// The names, by position.
    pub fn into_list(self) -> Vec<String> {
        self.list
    }
}

/// Systems differ in whether they store an accented letter as one character or as two.
fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect::<String>().into() }
}

/// A name without its case, the width of its letters, its spacing, the full stops that end its words, and the zeros
/// around a whole number.
fn plain(name: &str) -> String {
    // A spreadsheet may show the id 120 as 1.2E+02.
    let spelt_out = name.parse::<f64>().ok().filter(|_| name.contains("E+")).map(|number| number.to_string());
    let digits = spelt_out.as_deref().or(name.strip_suffix(".0")).unwrap_or(name);
    if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return digits.trim_start_matches('0').to_owned();
    }
    let small = if name.is_ascii() { name.to_lowercase() } else { name.nfkc().collect::<String>().to_lowercase() };
    if !small.contains(['.', ' ']) {
        return small;
    }
    small.split_whitespace().map(|word| word.trim_end_matches('.')).collect::<Vec<_>>().join(" ")
}
