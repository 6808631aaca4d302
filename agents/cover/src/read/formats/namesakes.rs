//! Lines that should each be a whole set, or a whole element, and share a name.

use ateam::input::{Doubt, Setting, Source, excerpt};
use ateam_tables::Side;

pub(super) struct Namesakes<'a> {
    source: &'a Source,
    /// The ways to make the names differ by more columns, each with its meaning.
    longer_names: Vec<(String, Vec<Setting>)>,
    has_asked: bool,
}

impl<'a> Namesakes<'a> {
    pub fn new(source: &'a Source, longer_names: Vec<(String, Vec<Setting>)>) -> Self {
        Self { source, longer_names, has_asked: false }
    }

    /// The member that a line is about. It asks about the first name that comes again.
    pub fn add(&mut self, side: &mut Side, name: &str, line: usize) -> u32 {
        let known = side.count();
        let member = side.add(name);
        if side.count() > known {
            return member;
        } else if !std::mem::replace(&mut self.has_asked, true) {
            let doubt = Doubt::new(format!("`{}` is on an earlier line too", excerpt(name)));
            let doubt =
                self.longer_names.drain(..).fold(doubt, |doubt, (meaning, options)| doubt.or_all(meaning, options));
            let doubt = doubt.assuming("lines that share a name are different ones", "distinct-lines");
            self.source.ask(doubt.assuming("lines that share a name belong together", "same-names").on_line(line));
        }
        if self.source.assumes("same-names") { member } else { side.add(&format!("{name} (line {line})")) }
    }
}
