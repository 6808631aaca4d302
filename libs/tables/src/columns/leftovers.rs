//! What becomes of the columns that a reader has given no role.

use ateam::input::{Decision, Ground, Setting, excerpt};
use ateam::{Error, Result};

use super::{Columns, Use};
use crate::Role;

/// More meanings than this would not be read.
const MOST_MEANINGS: usize = 6;
/// That the columns do not matter is likelier than any role but the first two.
const PLACE_OF_NO_ROLE: usize = 2;
const RARE_ROLES: [Role; 6] =
    [Role::Capacity, Role::Load, Role::Penalty, Role::Required, Role::Forbidden, Role::Available];
/// Of more unclear columns than this, only the first are named and given meanings.
const MOST_UNCLEAR: usize = 12;

/// Some columns, each with a role of its own.
type Meaning = Vec<(usize, Role)>;

impl Columns<'_> {
    /// Refuses the columns left over that could change the answer, and records every decision.
    /// `possible` are the roles that a column of numbers might have been meant for.
    pub fn finish(self, possible: &[Role]) -> Result<()> {
        self.finish_by(|_| possible.to_vec())
    }

    /// Like [`finish`](Self::finish), where the possible roles depend on the column.
    pub fn finish_by(mut self, possible: impl Fn(usize) -> Vec<Role>) -> Result<()> {
        self.sort_out(possible)?;
        self.record();
        Ok(())
    }

    /// Fails as [`finish_by`](Self::finish_by) would, and records nothing.
    pub fn check_by(&self, possible: impl Fn(usize) -> Vec<Role>) -> Result<()> {
        self.clone().sort_out(possible)
    }

    fn sort_out(&mut self, possible: impl Fn(usize) -> Vec<Role>) -> Result<()> {
        let mut unclear = Vec::new();
        for column in self.open() {
            // `--cost-column none` says that no column of numbers matters.
            let has_waived_numbers = self.input.option("cost-column") == Some("none") && self.holds_numbers(column);
            if self.input.option("ignore-other-columns").is_some() || has_waived_numbers && !self.holds_flags(column) {
                self.uses[column] = Use::Ignored(Ground::Told);
            } else if self.is_label(column) {
                self.uses[column] = Use::Carried;
            } else {
                unclear.push(column);
            }
        }
        if !unclear.is_empty() {
            let ignored =
                (0..self.uses.len()).filter(|&column| matches!(self.uses[column], Use::Ignored(_) | Use::Carried));
            self.table.excuse_bad_cells(&ignored.collect::<Vec<_>>());
            return Err(self.refusal(&unclear, possible));
        }
        Ok(())
    }

    fn refusal(&self, unclear: &[usize], possible: impl Fn(usize) -> Vec<Role>) -> Error {
        let named = &unclear[..unclear.len().min(MOST_UNCLEAR)];
        let mut list = named.iter().map(|&column| self.label(column)).collect::<Vec<_>>().join(", ");
        if unclear.len() > named.len() {
            list += &format!(" and {} more", unclear.len() - named.len());
        }
        let cause = match unclear {
            [only] if self.is_state(*only) => {
                format!("the column {list} reads like a state, and its words are not understood here")
            }
            [only] if !self.holds_numbers(*only) => {
                format!("the column {list} holds true and false of unclear meaning")
            }
            [_] => format!("the column {list} holds numbers of unclear meaning"),
            _ => format!("the columns {list} hold numbers, states, or true and false, of unclear meaning"),
        };
        let mut error = self.table.error(self.header, cause);
        for meaning in self.meanings(named, possible) {
            let part = |&(column, role): &(usize, Role)| format!("{} holds the {}", self.label(column), role.title());
            let mut words: Vec<String> = meaning.iter().map(part).collect();
            let setting = |&(column, role): &(usize, Role)| Some((role.option()?.to_owned(), self.name(column)));
            let mut options: Vec<Setting> = meaning.iter().filter_map(setting).collect();
            let rest: Vec<usize> =
                unclear.iter().copied().filter(|column| meaning.iter().all(|own| own.0 != *column)).collect();
            match rest[..] {
                [] => {}
                [only] => {
                    words.push(format!("{} does not matter", self.label(only)));
                    options.push(("ignore-column".to_owned(), self.name(only)));
                }
                _ => {
                    words.push(
                        if meaning.is_empty() { "none of them matters" } else { "the others do not matter" }.to_owned(),
                    );
                    options.push(("ignore-other-columns".to_owned(), String::new()));
                }
            }
            error = self.input.advise(error, words.join(", and "), options);
        }
        error
    }

    /// The ways to give vacant roles to some columns, the likeliest and fullest first, and the way that gives none.
    fn meanings(&self, columns: &[usize], possible: impl Fn(usize) -> Vec<Role>) -> Vec<Meaning> {
        let mut meanings = vec![Meaning::new()];
        for &column in columns {
            let is_vacant = |role: &Role| {
                let is_taken = |own: &Use| matches!(own, Use::Plays(other, _) if other.option() == role.option());
                let suits = match role {
                    Role::Presence => self.holds_numbers(column) || self.holds_flags(column),
                    Role::Required | Role::Forbidden => self.holds_flags(column),
                    Role::Available => {
                        self.mostly(column, |row| crate::flag(row, column) == Some(true)) && self.holds_flags(column)
                    }
                    _ => self.holds_numbers(column),
                };
                suits
                    && role.option().is_some_and(|option| self.input.option(option).is_none())
                    && !self.uses.iter().any(is_taken)
            };
            let mut roles = possible(column);
            if roles.contains(&Role::Forbidden) {
                roles.insert(0, Role::Available);
            }
            roles.retain(is_vacant);
            for earlier in meanings.clone() {
                let free = roles.iter().filter(|role| earlier.iter().all(|own| own.1 != **role));
                meanings.extend(free.map(|&role| [&earlier[..], &[(column, role)]].concat()));
            }
        }
        let mut chosen = meanings.split_off(1);
        // A column that rises from row to row most likely has no role, but for that of naming them.
        let rising: Vec<usize> = columns.iter().copied().filter(|&column| self.rises(column)).collect();
        let rarity = |meaning: &Meaning| {
            let of_ids = meaning.iter().filter(|own| rising.contains(&own.0) && own.1 != Role::Place).count();
            (of_ids, meaning.iter().filter(|own| RARE_ROLES.contains(&own.1)).count())
        };
        chosen.sort_by_key(|meaning| (rarity(meaning), std::cmp::Reverse(meaning.len())));
        chosen.truncate(MOST_MEANINGS);
        let likely = chosen.iter().filter(|meaning| rarity(meaning) == (0, 0)).count();
        chosen.insert(likely.min(PLACE_OF_NO_ROLE), meanings.remove(0));
        chosen
    }

    fn record(&self) {
        let source = self.table.source();
        let mut parts = Vec::new();
        let mut ignored = Vec::new();
        for (column, own) in self.uses.iter().enumerate() {
            let decision = match *own {
                Use::Plays(role, ground) => {
                    parts.push(format!("{}: {}", role.title(), self.label(column)));
                    if self.uses.iter().filter(|other| matches!(other, Use::Plays(other, _) if *other == role)).count()
                        == 1
                    {
                        source.calls(role.title(), self.header.cell(column));
                    }
                    let decision = Decision::new(ground, format!("{} holds the {}", self.label(column), role.title()));
                    match (role, role.option()) {
                        (Role::Place, _) if column == 0 && self.holds_numbers(column) => {
                            decision.or(format!("{} names nothing", self.label(column)), "name-column", "none")
                        }
                        (Role::Times, _) if ground == Ground::Forced => decision.or(
                            format!("{} holds the weights", self.label(column)),
                            "weight-column",
                            self.name(column),
                        ),
                        (Role::Status | Role::Closed | Role::Available | Role::OneWay, _) => decision.or(
                            format!("{} does not matter", self.label(column)),
                            "ignore-column",
                            self.name(column),
                        ),
                        (_, Some(option)) => decision.settled_by(option, self.name(column)),
                        (_, None) => decision,
                    }
                }
                Use::Index => {
                    parts.push("row numbers skipped".to_owned());
                    Decision::new(Ground::Headed, format!("{} only numbers the rows", self.label(column)))
                }
                Use::Ignored(ground) => {
                    ignored.push(column);
                    let why = self.reasons.iter().find(|reason| reason.0 == column).map_or("", |reason| &reason.1);
                    let finding = format!("the column {} does not matter{why}", self.label(column));
                    Decision::new(ground, finding).settled_by("ignore-column", self.name(column))
                }
                Use::Open | Use::Settled | Use::Carried => continue,
            };
            source.decide(decision.on_line(self.header.line()));
        }
        let carried: Vec<usize> = (0..self.uses.len()).filter(|&column| self.uses[column] == Use::Carried).collect();
        if !carried.is_empty() {
            let list = carried.iter().map(|&column| self.label(column)).collect::<Vec<_>>().join(", ");
            let dropped = carried.iter().map(|&column| ("ignore-column".to_owned(), self.name(column))).collect();
            let decision = Decision::new(Ground::Forced, format!("only labels are in {list}, and are carried along"));
            source.decide(decision.or_all(format!("{list} may be dropped"), dropped).on_line(self.header.line()));
            ignored.extend(carried);
        }
        if !parts.is_empty() {
            self.input.source().note(parts.join(", "));
        }
        self.table.excuse_bad_cells(&ignored);
        source.has_headings(self.header.cells());
    }

    /// A column as messages name it.
    pub fn label(&self, column: usize) -> String {
        match self.header.cell(column) {
            "" => format!("the unheaded column {}", column + 1),
            heading => format!("`{}`", excerpt(heading)),
        }
    }

    /// A column as an option names it: by its heading, or where that would not do, by its place.
    pub fn name(&self, column: usize) -> String {
        let heading = self.header.cell(column);
        let is_usable = !["", "none"].contains(&heading) && !heading.contains(char::is_control);
        let is_first = || self.header.cells().position(|cell| cell == heading) == Some(column);
        if is_usable && is_first() { heading.to_owned() } else { format!("#{}", column + 1) }
    }
}
