//! Numbers names in the order they first appear.

use std::collections::HashMap;

/// Distinct names and their positions.
///
/// ```
/// let mut names = ateam::input::Names::default();
/// assert_eq!([names.add("York"), names.add("Hull"), names.add("York")], [0, 1, 0]);
/// ```
#[derive(Debug, Clone, Default)]
pub struct Names {
    list: Vec<String>,
    positions: HashMap<String, u32>,
}

impl Names {
    /// The position of a name, which is added if it is new.
    pub fn add(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| {
            let position = self.list.len() as u32;
            self.list.push(name.to_owned());
            self.positions.insert(name.to_owned(), position);
            position
        })
    }

    /// The position of a name.
    pub fn find(&self, name: &str) -> Option<u32> {
        self.positions.get(name).copied()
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
