//! Accounts for every column of a table: each has a part, is carried along, or is refused.

mod labels;
mod leftovers;

use std::collections::HashSet;
use std::sync::Arc;

use ateam::input::{Ground, Input, MOST_LISTED_HEADINGS, Row, Table, excerpt, heading_letters, named_column};
use ateam::{Result, unknown};

use crate::headings::INDEX;
use crate::{Role, Unit};

/// What a column holds is judged by this many of its filled cells. Reading it checks them all.
const JUDGED_CELLS: usize = 2000;

const WAIVABLE: [Role; 6] = [Role::Price, Role::Weight, Role::Times, Role::Penalty, Role::Capacity, Role::Load];
const PENDING: [&str; 5] = ["?", "tbc", "tbd", "unknown", "pending"];
/// A word of this many bytes after a number may be its unit, and a longer one a street.
const LONGEST_SYMBOL: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Open,
    Plays(Role, Ground),
    /// Row numbers, as a data frame writes them. It may still be given a role.
    Index,
    Ignored(Ground),
    /// Words or ids, which bear on nothing and go to the outputs.
    Carried,
    /// Used in a way of the reader's own, or empty.
    Settled,
}

/// The columns of a table with a header, as a reader gives them their roles.
///
/// It says nothing until [`finish`](Self::finish), so a reader can try a clone and drop it.
///
/// ```
/// use ateam::input::{Input, Source, Table};
/// use ateam_tables::{Columns, Role};
///
/// let input = Input::new(Source::from_text("a.csv", ",site,rent\n0,York,12\n1,Hull,9\n"));
/// let table = Table::read(input.source(), |row| row.find(&["site"]).is_some())?;
/// let mut columns = Columns::new(&input, &table, table.header().unwrap());
/// assert_eq!(columns.take(Role::Set)?, Some(1));
/// assert!(columns.finish(&[Role::Cost]).unwrap_err().to_string().contains("--cost-column 'rent'"));
/// # Ok::<(), ateam::Error>(())
/// ```
#[derive(Clone)]
pub struct Columns<'a> {
    input: &'a Input,
    table: &'a Table<'a>,
    header: &'a Row,
    /// Each heading as it is compared.
    letters: Arc<[String]>,
    /// The columns that some option names.
    spoken_for: Arc<[usize]>,
    uses: Vec<Use>,
    /// Why some columns of clear meaning are ignored.
    reasons: Vec<(usize, String)>,
}

fn named(header: &Row, name: &str) -> Option<usize> {
    named_column(header.cells(), name)
}

impl Role {
    fn is_waived(self, input: &Input) -> bool {
        self.option().is_some_and(|option| input.option(option) == Some("none"))
    }

    /// The column of a possible header that the user has named for this role, or else that has one
    /// of its usual headings.
    pub fn find(self, input: &Input, header: &Row) -> Option<usize> {
        // A place such as `#2` is in every row, so it shows no header.
        let wish = self
            .option()
            .and_then(|option| input.option(option))
            .filter(|name| !name.starts_with('#') || header.cells().any(|cell| cell == *name));
        let by_name = wish.and_then(|name| named(header, name));
        by_name.or_else(|| {
            let letters: Vec<String> = header.cells().map(heading_letters).collect();
            self.headings().find_map(|usual| letters.iter().position(|own| self.is_spelt(own, usual)))
        })
    }
}

impl<'a> Columns<'a> {
    /// Sets aside empty columns, row numbers, and those that `--ignore-column` names.
    pub fn new(input: &'a Input, table: &'a Table<'a>, header: &'a Row) -> Self {
        let mut uses = vec![Use::Open; header.width()];
        for (column, heading) in header.cells().enumerate() {
            let is_leading = uses[..column].iter().all(|&earlier| earlier == Use::Index);
            if heading.is_empty() && table.rows().iter().all(|row| row.cell(column).is_empty()) {
                uses[column] = Use::Settled;
            } else if is_leading && is_index(table, column, heading) {
                uses[column] = Use::Index;
            }
        }
        for column in input.values("ignore-column").iter().filter_map(|name| named(header, name)) {
            uses[column] = Use::Ignored(Ground::Told);
        }
        // `--capacity-column none` says that the column which would have held them does not matter.
        let mut waived: Vec<Role> = WAIVABLE.into_iter().filter(|role| role.is_waived(input)).collect();
        if waived.contains(&Role::Capacity) {
            waived.push(Role::Load);
        }
        for (column, heading) in header.cells().enumerate() {
            if waived.iter().any(|role| role.is_headed(heading)) {
                uses[column] = Use::Ignored(Ground::Told);
            }
        }
        let wishes = input.given().filter(|option| option.ends_with("-column")).flat_map(|option| input.values(option));
        let spoken_for = wishes.filter(|name| *name != "none").filter_map(|name| named(header, name)).collect();
        let letters = header.cells().map(heading_letters).collect();
        Self { input, table, header, letters, spoken_for, uses, reasons: Vec::new() }
    }

    pub(crate) fn input(&self) -> &'a Input {
        self.input
    }

    /// Whether an option says that no column has a role.
    pub fn is_waived(&self, role: Role) -> bool {
        role.is_waived(self.input)
    }

    /// The header.
    pub fn header(&self) -> &'a Row {
        self.header
    }

    /// The columns that have no role yet, row numbers apart.
    pub fn open(&self) -> Vec<usize> {
        (0..self.uses.len()).filter(|&column| self.uses[column] == Use::Open).collect()
    }

    /// Those of the [open](Self::open) columns that no option names.
    pub fn unclaimed(&self) -> Vec<usize> {
        self.open().into_iter().filter(|column| !self.spoken_for.contains(column)).collect()
    }

    /// The columns that bear on nothing so far: the open ones, and those that are ignored.
    pub fn unused(&self) -> Vec<usize> {
        (0..self.uses.len()).filter(|&column| matches!(self.uses[column], Use::Open | Use::Ignored(_))).collect()
    }

    /// The column of row numbers, if it has no other role.
    pub fn index(&self) -> Option<usize> {
        self.uses.iter().position(|&own| own == Use::Index)
    }

    /// Finds the column for a role, among those that have none: the one that the user named, or
    /// else one with a usual heading that the user has not named for something else.
    pub fn take(&mut self, role: Role) -> Result<Option<usize>> {
        let wish = role.option().and_then(|option| self.input.option(option));
        let is_free = |&column: &usize| matches!(self.uses[column], Use::Open | Use::Index);
        let found = match wish {
            Some("none") => None,
            Some(name) => named(self.header, name).filter(is_free),
            None => {
                let candidates = self.unclaimed();
                let headed =
                    |usual| candidates.iter().copied().find(|&column| role.is_spelt(&self.letters[column], usual));
                role.headings().find_map(headed)
            }
        };
        let Some(column) = found else { return Ok(None) };
        self.give(column, role, if wish.is_some() { Ground::Told } else { Ground::Headed });
        let heading = self.header.cell(column);
        match self.open().into_iter().any(|twin| self.header.cell(twin).eq_ignore_ascii_case(heading)) {
            true if wish.is_none_or(|name| !name.starts_with('#'))
                && !matches!(role, Role::Element | Role::Elements) =>
            {
                Err(self.table.error(self.header, format!("two columns are headed `{}`", excerpt(heading))))
            }
            _ => Ok(found),
        }
    }

    /// Like [`take`](Self::take), where the option may be repeated to name several columns.
    pub fn take_all(&mut self, role: Role) -> Result<Vec<usize>> {
        let wishes = role.option().map_or(&[][..], |option| self.input.values(option));
        let columns: Option<Vec<usize>> = wishes.iter().map(|name| named(self.header, name)).collect();
        match columns {
            Some(columns) if columns.len() > 1 => {
                for &column in &columns {
                    self.give(column, role, Ground::Told);
                }
                Ok(columns)
            }
            // Part of a name would join members that differ.
            None if wishes.len() > 1 => Ok(Vec::new()),
            _ => self.take(role).map(Vec::from_iter),
        }
    }

    /// Like [`take`](Self::take), for a role that only a column of true and false can have.
    pub fn take_flag(&mut self, role: Role) -> Result<Option<usize>> {
        let mut trial = self.clone();
        let found = trial.take(role)?.filter(|&column| self.holds_flags(column));
        if found.is_some() {
            *self = trial;
        }
        Ok(found)
    }

    /// Gives a column the only role that fits it.
    pub fn assign(&mut self, column: usize, role: Role) {
        self.give(column, role, self.ground(column).unwrap_or(Ground::Forced));
    }

    /// Gives a column a role, on this ground.
    pub fn give(&mut self, column: usize, role: Role, ground: Ground) {
        self.uses[column] = Use::Plays(role, ground);
    }

    /// The column that has been given a role.
    pub fn column_of(&self, role: Role) -> Option<usize> {
        self.uses.iter().position(|own| matches!(own, Use::Plays(other, _) if *other == role))
    }

    /// On what ground a column has its role, if it has one.
    pub fn ground(&self, column: usize) -> Option<Ground> {
        if let Use::Plays(_, ground) = self.uses[column] { Some(ground) } else { None }
    }

    /// Sets aside a column that a known writer adds and that never matters.
    pub fn skip(&mut self, column: usize) {
        self.uses[column] = Use::Ignored(Ground::Headed);
    }

    /// Marks a column as used in some other way.
    pub fn settle(&mut self, column: usize) {
        self.uses[column] = Use::Settled;
    }

    /// Sets aside a column whose meaning is clear but does not bear on this problem.
    pub fn ignore(&mut self, column: usize, why: &str) {
        self.skip(column);
        self.reasons.push((column, why.to_owned()));
    }

    /// Whether most of a column's filled cells are numbers, perhaps with a unit such as `50s`.
    pub fn holds_numbers(&self, column: usize) -> bool {
        let unit = |cell: &'a str| &cell[cell.trim_end_matches(|c: char| c.is_alphabetic() || c == '%').len()..];
        let is_quantity = |row: &'a Row| {
            let (cell, word) = (row.cell(column), unit(row.cell(column)));
            let digits = cell[..cell.len() - word.len()].trim().replace([':', ','], "");
            row.is_number(column)
                || digits.parse().is_ok_and(f64::is_finite)
                    && (Unit::named(word).is_some() || word.len() <= LONGEST_SYMBOL)
        };
        // The words after the numbers of houses all differ.
        let words: HashSet<&str> =
            self.filled(column).filter(|row| is_quantity(row)).map(|row| unit(row.cell(column))).collect();
        words.iter().filter(|word| !word.is_empty() && Unit::named(word).is_none()).count() < 2
            && self.mostly(column, is_quantity)
    }

    /// Whether most of a column's filled cells say true or false.
    pub fn holds_flags(&self, column: usize) -> bool {
        self.mostly(column, |row| crate::flag(row, column).is_some())
    }

    /// The first rows that have a value in a column, and no word for there being none.
    fn filled(&self, column: usize) -> impl Iterator<Item = &'a Row> + use<'a> {
        let is_missing =
            |cell: &str| crate::is_no_route(cell) || PENDING.iter().any(|word| cell.eq_ignore_ascii_case(word));
        self.table.rows().iter().filter(move |row| !is_missing(row.cell(column))).take(JUDGED_CELLS)
    }

    fn mostly(&self, column: usize, test: impl Fn(&'a Row) -> bool) -> bool {
        let verdicts: Vec<bool> = self.filled(column).map(test).collect();
        !verdicts.is_empty() && 2 * verdicts.iter().filter(|&&passes| passes).count() >= verdicts.len()
    }

    /// Whether no two rows have the same cell in a column, and none has a blank.
    pub fn is_distinct(&self, column: usize) -> bool {
        let mut seen = HashSet::from([""]);
        self.table.rows().iter().all(|row| seen.insert(row.cell(column)))
    }

    /// Fails if the user named a column for one of these roles, and the header has none such.
    pub fn check_named(&self, roles: &[Role]) -> Result<()> {
        let wishes = roles.iter().filter_map(|role| role.option()).flat_map(|option| self.input.values(option));
        match wishes.into_iter().find(|name| *name != "none" && named(self.header, name).is_none()) {
            Some(name) => Err(self
                .table
                .error(self.header, unknown("column", name, self.header.cells().take(MOST_LISTED_HEADINGS)))),
            None => Ok(()),
        }
    }
}

/// Row numbers have a telltale heading. Filtering and sorting may have left gaps and disorder in
/// those with none; any other heading must be over 0, 1, 2 or 1, 2, 3.
fn is_index(table: &Table, column: usize, heading: &str) -> bool {
    if !INDEX.contains(&heading) {
        return false;
    }
    let numbers: Option<Vec<usize>> = table.rows().iter().map(|row| row.cell(column).parse().ok()).collect();
    let Some(numbers) = numbers else { return false };
    let counts_up = |first: usize| numbers.iter().copied().eq(first..first + numbers.len());
    let has_y = || table.header().is_some_and(|header| header.find(&["y"]).is_some());
    match heading {
        "X" => counts_up(1) && !has_y(),
        "index" => counts_up(0) || counts_up(1),
        _ => true,
    }
}
