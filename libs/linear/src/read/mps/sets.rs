//! Special ordered sets: in a section of their own, or between markers among the columns.

use ateam::input::{Names, Source, excerpt};

use super::{number, position_in};
use crate::Linear;

struct Set {
    name: String,
    width: usize,
    line: usize,
    /// With their weights.
    members: Vec<(u32, f64)>,
}

#[derive(Default)]
pub(super) struct Sets {
    sets: Vec<Set>,
    /// Whether the columns that come now are members of the last set.
    is_in_block: bool,
}

fn width(kind: &str) -> Option<usize> {
    ["S1", "S2"].iter().position(|own| own.eq_ignore_ascii_case(kind)).map(|place| place + 1)
}

impl Sets {
    fn begin(&mut self, width: usize, name: Option<&str>, line: usize) {
        let name = name.map_or_else(|| format!("line {line}"), str::to_owned);
        self.sets.push(Set { name, width, line, members: Vec::new() });
    }

    pub fn begin_block(&mut self, kind: &str, name: &str, line: usize) -> Result<(), String> {
        self.begin(
            width(kind).ok_or_else(|| format!("expected S1 or S2, found `{}`", excerpt(kind)))?,
            Some(name),
            line,
        );
        self.is_in_block = true;
        Ok(())
    }

    pub fn end_block(&mut self) {
        self.is_in_block = false;
    }

    /// Hears of each entry in COLUMNS. A block's members count in their order.
    pub fn note_column(&mut self, column: u32) {
        if let Some(set) = self.sets.last_mut().filter(|_| self.is_in_block)
            && set.members.last().is_none_or(|last| last.0 != column)
        {
            set.members.push((column, set.members.len() as f64));
        }
    }

    /// A line of the section: `S1 name`, `S1 SOS name priority`, or a member as `x 1`, `x:1` or `name x 1`.
    pub fn data(&mut self, fields: &[&str], columns: &Names, line: usize) -> Result<(), String> {
        let is_member = matches!(*fields, [name, weight] if columns.find(name).is_some() && number(weight).is_ok());
        let is_of_last = matches!(*fields, [name, _, _] if self.sets.last().is_some_and(|set| set.name == name));
        if let Some(width) = fields.first().and_then(|kind| width(kind)).filter(|_| !is_member && !is_of_last) {
            let name = if let [_, "SOS", name, ..] = *fields { Some(name) } else { fields.get(1).copied() };
            self.begin(width, name, line);
            return Ok(());
        }
        let set = self.sets.last_mut().ok_or("expected S1 or S2")?;
        let (name, weight) = match *fields {
            [name] if columns.find(name).is_some() => (name, None),
            [both] => both.rsplit_once(':').map_or((both, None), |(name, weight)| (name, Some(weight))),
            [name, weight] => (name, Some(weight)),
            [_, name, weight] if is_of_last => (name, Some(weight)),
            _ => return Err(format!("expected a column of the set `{}`, and its weight", excerpt(&set.name))),
        };
        set.members.push((position_in(columns, name)?, weight.map_or(Ok(set.members.len() as f64), number)?));
        Ok(())
    }

    pub fn add_to(self, model: &mut Linear, source: &Source) -> ateam::Result<()> {
        for Set { name, width, line, members } in self.sets {
            model.add_set(name, width, members).map_err(|cause| source.error_on_line(line, cause))?;
        }
        Ok(())
    }
}
