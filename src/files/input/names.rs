//! Numbers names in the order they first appear.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{Source, excerpt};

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
}

impl Names {
    /// The position of a name, which is added if it is new.
    pub fn add(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| {
            let position = self.list.len() as u32;
            self.list.push(name.to_owned());
            self.positions.insert(composed(name).into_owned(), position);
            position
        })
    }

    /// The position of a name.
    pub fn find(&self, name: &str) -> Option<u32> {
        self.positions.get(&*composed(name)).copied()
    }

    /// Warns if two names differ only in case, the width of letters or a final full stop, which is usually a slip.
    pub fn warn_of_lookalikes(&self, source: &Source, what: &str) {
        let mut seen = FxHashMap::default();
        let plain = |name: &str| {
            if name.is_ascii() { name.to_lowercase() } else { name.nfkc().collect::<String>().to_lowercase() }
        };
        let lookalike = |name| Some([seen.insert(plain(str::trim_end_matches(name, '.')), name)?, name]);
        if let Some([first, second]) = self.list.iter().map(String::as_str).find_map(lookalike) {
            let cause = format!("`{}` and `{}` are read as two different {what}", excerpt(first), excerpt(second));
            source.warn(&source.error(cause));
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
