//! Accounts for every column of a table: each is used, named in a warning, or refused.

use super::headings::INDEX;
use super::{Input, Role, Row, Table, excerpt, heading_is};
use crate::{Result, unknown};

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Open,
    Plays(Role),
    /// Row numbers, as a data frame writes them. It may still be given a role.
    Index,
    /// Used in a way of the reader's own, or ignored at the user's wish.
    Settled,
}

/// The columns of a table with a header, as a reader gives them their roles.
///
/// ```
/// use ateam::input::{Columns, Input, Role, Source, Table};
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
    uses: Vec<Use>,
}

/// The column that the user means by a name: the exact heading, or else a loose match.
fn named(header: &Row, name: &str) -> Option<usize> {
    header.cells().position(|cell| cell == name).or_else(|| header.find(&[name]))
}

impl Role {
    /// The column of a possible header that the user has named for this role, or else that has one
    /// of its usual headings.
    pub fn find(self, input: &Input, header: &Row) -> Option<usize> {
        let by_name = self.option().and_then(|option| input.option(option)).and_then(|name| named(header, name));
        by_name.or_else(|| header.find(&self.headings().collect::<Vec<_>>()))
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
            uses[column] = Use::Settled;
        }
        Self { input, table, header, uses }
    }

    /// The header.
    pub fn header(&self) -> &'a Row {
        self.header
    }

    /// The columns that have no role yet, row numbers apart.
    pub fn open(&self) -> Vec<usize> {
        (0..self.uses.len()).filter(|&column| self.uses[column] == Use::Open).collect()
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
                let candidates: Vec<usize> =
                    self.open().into_iter().filter(|&column| !self.is_spoken_for(column)).collect();
                let headed =
                    |usual| candidates.iter().copied().find(|&column| heading_is(self.header.cell(column), &[usual]));
                role.headings().find_map(headed)
            }
        };
        let Some(column) = found else { return Ok(None) };
        self.assign(column, role);
        let heading = self.header.cell(column);
        match self.open().into_iter().any(|twin| self.header.cell(twin).eq_ignore_ascii_case(heading)) {
            true if !matches!(role, Role::Element | Role::Elements) => {
                Err(self.table.error(self.header, format!("two columns are headed `{}`", excerpt(heading))))
            }
            _ => Ok(found),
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

    /// Gives a column a role that the reader has worked out.
    pub fn assign(&mut self, column: usize, role: Role) {
        self.uses[column] = Use::Plays(role);
    }

    /// Marks a column as used in some other way.
    pub fn settle(&mut self, column: usize) {
        self.uses[column] = Use::Settled;
    }

    /// Sets aside a column whose meaning is clear but does not bear on this problem.
    pub fn ignore(&mut self, column: usize, why: &str) {
        self.settle(column);
        let cause = format!("the column `{}` is ignored{why}", excerpt(self.header.cell(column)));
        self.table.warn(self.header, cause);
    }

    /// Whether most of a column's filled cells are numbers, perhaps with a unit such as `50s`.
    pub fn holds_numbers(&self, column: usize) -> bool {
        let is_quantity = |row: &Row| {
            let digits = row.cell(column).trim_end_matches(|c: char| c.is_alphabetic() || c == '%' || c == ' ');
            row.is_number(column) || digits.replace([':', ','], "").parse::<f64>().is_ok_and(f64::is_finite)
        };
        self.mostly(column, is_quantity)
    }

    /// Whether most of a column's filled cells say true or false.
    pub fn holds_flags(&self, column: usize) -> bool {
        self.mostly(column, |row| row.flag(column).is_some())
    }

    fn mostly(&self, column: usize, test: impl Fn(&Row) -> bool) -> bool {
        let filled = || self.table.rows().iter().filter(|row| !row.cell(column).is_empty());
        filled().next().is_some() && 2 * filled().filter(|row| test(row)).count() >= filled().count()
    }

    fn is_spoken_for(&self, column: usize) -> bool {
        let mut wishes =
            self.input.options.iter().filter(|(option, _)| option.ends_with("-column")).flat_map(|(_, names)| names);
        wishes.any(|name| named(self.header, name) == Some(column))
    }

    /// Fails if the user named a column for one of these roles, and the header has none such.
    pub fn check_named(&self, roles: &[Role]) -> Result<()> {
        let wishes = roles.iter().filter_map(|role| self.input.option(role.option()?)).filter(|&name| name != "none");
        match wishes.into_iter().find(|name| named(self.header, name).is_none()) {
            Some(name) => Err(self.table.error(self.header, unknown("column", name, self.header.cells().take(30)))),
            None => Ok(()),
        }
    }

    /// Refuses a column left over that could change the answer, warns of the others, and notes the
    /// roles. `possible` are the roles that a column of numbers might have been meant for.
    pub fn finish(mut self, possible: &[Role]) -> Result<()> {
        // `--cost-column none` says that no column of numbers matters.
        let numbers_are_waived = self.input.option("cost-column") == Some("none");
        for column in self.open() {
            let has_numbers = self.holds_numbers(column);
            let has_flags = self.holds_flags(column);
            if !has_flags && (!has_numbers || numbers_are_waived) {
                self.ignore(column, "");
                continue;
            }
            let heading = excerpt(self.header.cell(column));
            let is_vacant = |role: &&Role| has_numbers && !self.uses.contains(&Use::Plays(**role));
            let hint =
                |role: &Role| Some(format!("--{} '{heading}' if they are {}, or ", role.option()?, role.title()));
            let hints: String = possible.iter().filter(is_vacant).filter_map(hint).collect();
            let what = if has_numbers { "numbers" } else { "true and false" };
            let cause = format!(
                "the column `{heading}` holds {what} of unclear meaning; pass {hints}--ignore-column '{heading}'"
            );
            return Err(self.table.error(self.header, cause));
        }
        let part = |(heading, own): (&str, &Use)| match own {
            Use::Plays(role) if heading.is_empty() => Some(format!("{}: the unheaded column", role.title())),
            Use::Plays(role) => Some(format!("{}: `{}`", role.title(), excerpt(heading))),
            Use::Index => Some("row numbers skipped".to_owned()),
            Use::Open | Use::Settled => None,
        };
        let parts: Vec<String> = self.header.cells().zip(&self.uses).filter_map(part).collect();
        if !parts.is_empty() {
            self.input.source().note(parts.join(", "));
        }
        Ok(())
    }
}

/// Row numbers have a telltale heading. Filtering and sorting may have left gaps and disorder in
/// those with none; any other heading must be over 0, 1, 2 or 1, 2, 3.
fn is_index(table: &Table, column: usize, heading: &str) -> bool {
    let numbers: Option<Vec<usize>> = table.rows().iter().map(|row| row.cell(column).parse().ok()).collect();
    let Some(numbers) = numbers.filter(|_| INDEX.contains(&heading)) else { return false };
    let counts_up = |first: usize| numbers.iter().copied().eq(first..first + numbers.len());
    let has_y = || table.header().is_some_and(|header| header.find(&["y"]).is_some());
    match heading {
        "X" => counts_up(1) && !has_y(),
        "index" => counts_up(0) || counts_up(1),
        _ => true,
    }
}
