//! The sets or the elements of a question: their names, and what tables say about each.

mod blanks;
mod facts;
mod naming;

use std::borrow::Cow;

use ateam::input::{Input, Names, Row, Source, Table, excerpt};
use ateam::{Error, Result, unknown};
pub use facts::{Facts, Purpose};

use crate::{Located, Places};

/// Something that a table may say of a set or an element.
#[derive(Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "each is what the manual calls so")]
pub enum Attribute {
    Cost,
    /// 1 if required, and 0 if forbidden.
    Status,
    Weight,
    Times,
    Penalty,
    Capacity,
    Load,
    /// Its position among the side's groups.
    Group,
    Prize,
}

const ATTRIBUTES: usize = 9;

impl Attribute {
    fn title(self) -> &'static str {
        ["cost", "status", "weight", "times", "penalty", "capacity", "load", "group", "prize"][self as usize]
    }
}

/// The sets or the elements, numbered from 0.
#[derive(Default, Clone)]
pub struct Side {
    count: usize,
    /// `None` where the file numbers them.
    names: Option<Names>,
    /// By attribute and then by member, as far as any is given.
    values: [Vec<Option<f64>>; ATTRIBUTES],
    /// The line that gave each value, or where there is none, that left it blank.
    lines: [Vec<usize>; ATTRIBUTES],
    /// The file that last spoke of each attribute.
    files: [String; ATTRIBUTES],
    located: Option<Located>,
    points: Vec<Option<[f64; 2]>>,
    /// The names of the groups that its members are in.
    pub groups: Names,
    /// The columns that bear on nothing, each with its heading, to be given back with the answer.
    pub own_columns: Vec<(String, Vec<String>)>,
}

impl Side {
    /// So many members, with or without names.
    pub fn listed(count: usize, names: Option<Vec<String>>) -> Self {
        let mut side = Self { count, ..Self::default() };
        for name in names.iter().flatten() {
            side.names.get_or_insert_default().add(name);
        }
        side
    }

    /// No members yet, for those that people have named in a file.
    pub fn typed_in(source: &Source) -> Self {
        Self { groups: Names::typed_in(source), ..Self::with_names(Names::typed_in(source)) }
    }

    /// A member for each name.
    pub fn with_names(names: Names) -> Self {
        Self { count: names.list().len(), names: Some(names), ..Self::default() }
    }

    /// How many members it has.
    pub fn count(&self) -> usize {
        self.count
    }

    /// A member's name, or its position from 1.
    pub fn name(&self, member: u32) -> String {
        crate::Label::of(self.names.as_ref().map(Names::list), member).to_string()
    }

    /// Its name, short enough for a message.
    pub fn label(&self, member: u32) -> String {
        excerpt(&self.name(member))
    }

    /// Lets a side file's names find those that only look like them, where the user has said that they are one.
    pub fn respell(&mut self, source: &Source) {
        if let Some(names) = &mut self.names {
            names.respell(source);
        }
    }

    /// By name, or by position from 1 where there are no names.
    pub fn find(&self, name: &str) -> Option<u32> {
        // A spreadsheet may have turned 7 into 7.0.
        let whole = || name.parse::<f64>().ok().filter(|number| number.fract() == 0.0);
        match &self.names {
            Some(names) => {
                names.find(name).or_else(|| names.find(&whole().filter(|_| name.contains('.'))?.to_string()))
            }
            None => {
                whole().filter(|&number| number >= 1.0 && number <= self.count as f64).map(|number| number as u32 - 1)
            }
        }
    }

    /// The position of a name, which is added if it is new.
    pub fn add(&mut self, name: &str) -> u32 {
        let names = self.names.get_or_insert_default();
        let position = names.add(name);
        self.count = names.list().len();
        position
    }

    /// Like [`find`](Self::find), but a side with names, or with nothing yet, takes a new one.
    pub fn find_or_add(&mut self, name: &str) -> Option<u32> {
        self.find(name).or_else(|| (self.names.is_some() || self.count == 0).then(|| self.add(name)))
    }

    /// Records what a row says of a member, which must agree with anything said before.
    pub fn record(
        &mut self,
        table: &Table,
        row: &Row,
        member: u32,
        attribute: Attribute,
        value: Option<f64>,
    ) -> Result<()> {
        let slot = attribute as usize;
        let index = member as usize;
        if self.values[slot].len() <= index {
            self.values[slot].resize(index + 1, None);
        }
        if self.lines[slot].len() <= index {
            self.lines[slot].resize(index + 1, 0);
        }
        match (self.values[slot][index], value) {
            (Some(earlier), Some(value)) if earlier != value => {
                let name = self.label(member);
                let line = self.lines[slot][index];
                let is_other_file = table.error(row, "").file() != Some(&self.files[slot]);
                let there = if is_other_file { "in the other file".to_owned() } else { format!("on line {line}") };
                Err(table.error(
                    row,
                    match attribute {
                        Attribute::Cost => format!("the set `{name}` costs {value} here, but {earlier} {there}"),
                        Attribute::Group => format!("`{name}` is in one group here, and in another {there}"),
                        Attribute::Status => format!("`{name}` is both required and forbidden, here and {there}"),
                        _ => format!("`{name}` has the {} {value} here, but {earlier} {there}", attribute.title()),
                    },
                ))
            }
            (Some(_), _) => Ok(()),
            (None, _) => {
                self.values[slot][index] = value;
                self.lines[slot][index] = row.line();
                if self.files[slot].is_empty() {
                    self.files[slot] = table.error(row, "").file().unwrap_or_default().to_owned();
                }
                Ok(())
            }
        }
    }

    /// Gives every member a value.
    pub fn fill(&mut self, attribute: Attribute, values: Vec<f64>) {
        self.put(attribute, values.into_iter().map(Some).collect());
    }

    /// Gives some members a value.
    pub fn put(&mut self, attribute: Attribute, values: Vec<Option<f64>>) {
        self.values[attribute as usize] = values;
    }

    /// Forgets costs that are all 1, which is what a format with no costs gives, so that a side file can set them.
    pub fn forget_unit_costs(&mut self) {
        let slot = Attribute::Cost as usize;
        if self.lines[slot].is_empty() && self.values[slot].iter().all(|&cost| cost == Some(1.0)) {
            self.values[slot].clear();
        }
    }

    /// Leaves its members known only by their positions.
    pub fn forget_names(&mut self) {
        self.names = None;
    }

    /// False where the file numbers them.
    pub fn has_names(&self) -> bool {
        self.names.is_some()
    }

    /// Their names, if they have any.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_ref().map(Names::list)
    }

    /// Whether anything is said of any member.
    pub fn has_values(&self) -> bool {
        self.values.iter().flatten().any(Option::is_some)
    }

    /// Keeps the cells of some columns of a row, for a member.
    pub fn keep_cells(&mut self, header: &Row, row: &Row, columns: &[usize], member: u32) {
        for &column in columns {
            let heading = header.cell(column);
            let place = self.own_columns.iter().position(|own| own.0 == heading).unwrap_or_else(|| {
                self.own_columns.push((heading.to_owned(), Vec::new()));
                self.own_columns.len() - 1
            });
            let cells = &mut self.own_columns[place].1;
            cells.resize(cells.len().max(member as usize + 1), String::new());
            if !row.cell(column).is_empty() {
                row.cell(column).clone_into(&mut cells[member as usize]);
            }
        }
    }

    /// As far as any is given.
    pub fn values(&self, attribute: Attribute) -> &[Option<f64>] {
        &self.values[attribute as usize]
    }

    /// One for each member, if any was given.
    pub fn take(&mut self, attribute: Attribute) -> Option<Vec<Option<f64>>> {
        let mut values = std::mem::take(&mut self.values[attribute as usize]);
        values.iter().any(Option::is_some).then(|| {
            values.resize(self.count, None);
            values
        })
    }

    /// The required and the forbidden members, in rising order: by the tables, and by the options, which win.
    pub fn fixed(&mut self, input: &Input) -> Result<(Vec<u32>, Vec<u32>)> {
        let mut statuses = self.take(Attribute::Status).unwrap_or_else(|| vec![None; self.count]);
        let mut by_option = vec![None; self.count];
        for (option, status) in [("require", 1.0), ("forbid", 0.0)] {
            for name in input.values(option) {
                let member =
                    self.find(name.trim()).ok_or_else(|| Error::new(format!("--{option}: {}", self.no_such(name))))?
                        as usize;
                if by_option[member].replace(status).is_some_and(|other| other != status) {
                    return Err(Error::new(format!("`{}` is both required and forbidden", excerpt(name))));
                } else if statuses[member].replace(status).is_some_and(|other| other != status) {
                    input.source().warn(
                        &input.source().error(format!("--{option} {} overrides what the file says", excerpt(name))),
                    );
                }
            }
        }
        let with = |status: f64| ateam_search::sparse::positions(&statuses, |&own| own == Some(status));
        Ok((with(1.0), with(0.0)))
    }

    /// What to say of a name that it does not have.
    pub fn no_such(&self, name: &str) -> String {
        let suggestion =
            self.names.as_ref().map(|names| unknown("name", name, names.list().iter().map(String::as_str)));
        match suggestion {
            Some(suggestion) if suggestion.contains("did you mean") => suggestion,
            Some(_) => format!("`{}` is none of the {} names in the input", excerpt(name), self.count),
            None => {
                format!("`{}` is not a position from 1 to {}, and the input has no names", excerpt(name), self.count)
            }
        }
    }

    /// Puts a member at one of some places.
    pub fn locate(&mut self, member: u32, located: &Located, index: usize) {
        self.located.get_or_insert_with(|| located.with_points(Vec::new()));
        self.points.resize(self.points.len().max(member as usize + 1), None);
        self.points[member as usize] = Some(located.places.points[index]);
    }

    /// Puts all its members at these places, in their order.
    pub fn locate_all(&mut self, located: &Located) {
        self.located = Some(located.with_points(Vec::new()));
        self.points = located.places.points.iter().copied().map(Some).collect();
    }

    /// Where its members lie, if that is known of them all.
    pub fn located(&self) -> Option<Located> {
        let points: Vec<[f64; 2]> = self.points.iter().copied().collect::<Option<_>>()?;
        self.located.as_ref().filter(|_| points.len() == self.count).map(|kind| kind.with_points(points))
    }

    /// Likewise, only to be drawn.
    pub fn places(&self) -> Option<Places> {
        self.located().map(|located| located.places)
    }

    /// Some of its members, in this order, with all that is said of them.
    #[must_use]
    pub fn select(&self, members: &[u32]) -> Self {
        fn pick<T: Clone + Default>(all: &[T], members: &[u32]) -> Vec<T> {
            let cell = |&member: &u32| all.get(member as usize).cloned().unwrap_or_default();
            if all.is_empty() { Vec::new() } else { members.iter().map(cell).collect() }
        }
        Self {
            values: self.values.each_ref().map(|values| pick(values, members)),
            lines: self.lines.each_ref().map(|lines| pick(lines, members)),
            files: self.files.clone(),
            located: self.located.clone(),
            points: pick(&self.points, members),
            groups: self.groups.clone(),
            own_columns: self
                .own_columns
                .iter()
                .map(|(heading, cells)| (heading.clone(), pick(cells, members)))
                .collect(),
            ..Self::listed(members.len(), Some(members.iter().map(|&member| self.name(member)).collect()))
        }
    }

    /// Asks about two names that are most likely one. `what` is the plural for its members.
    pub fn ask_of_lookalikes(&self, source: &Source, what: &str) {
        if let Some(names) = &self.names {
            names.ask_of_lookalikes(source, what);
        }
    }

    /// Like [`names`](Self::names).
    pub fn into_names(self) -> Option<Vec<String>> {
        self.names.map(Names::into_list)
    }
}

/// The name that some columns make together, such as `cart.py:12`. It is empty if they all are.
#[inline]
pub fn joined<'r>(row: &'r Row, columns: &[usize]) -> Cow<'r, str> {
    match columns {
        &[column] => row.cell(column).into(),
        _ if columns.iter().all(|&column| row.cell(column).is_empty()) => "".into(),
        // A colon within a part is escaped, or two names could come out the same.
        _ => columns.iter().map(|&column| row.cell(column).replace(':', r"\:")).collect::<Vec<_>>().join(":").into(),
    }
}
