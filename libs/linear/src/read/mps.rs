//! MPS, free or fixed.

mod sense;
mod sets;
mod vectors;

use std::collections::{HashMap, HashSet};

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, Input, MOST_COST, Names, Source, excerpt};
use sets::Sets;
use vectors::{Slot, Vectors};

use crate::{Linear, Relation, model};

/// Where the fields of a fixed-format line lie.
const FIXED_FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];
const SECTIONS: [&str; 13] = [
    "NAME",
    "OBJSENSE",
    "OBJNAME",
    "ROWS",
    "LAZYCONS",
    "USERCUTS",
    "COLUMNS",
    "RHS",
    "RANGES",
    "BOUNDS",
    "SOS",
    "INDICATORS",
    "ENDATA",
];
/// The sections of other kinds of model, each with what it holds.
const UNSUPPORTED: [(&str, &str); 5] = [
    ("SETS REFROW", "special ordered sets in this form"),
    ("QUADOBJ QMATRIX QSECTION QCMATRIX", "quadratic terms"),
    ("CSECTION", "cones"),
    ("GENCONS PWLOBJ PWLNAM PWLCON", "general and piecewise-linear constraints"),
    ("SCENARIOS", "scenarios"),
];

/// Some milliseconds of reading.
const LINES_PER_LOOK_AT_STOP: usize = 1 << 16;

/// Starts a comment that gives a name as it was before the format's rules changed it.
pub const RENAMED: &str = "* ateam renamed ";

/// A `$` may also start a name, which the parser can tell.
fn is_comment(line: &str) -> bool {
    line.starts_with('*') || line.trim_start().starts_with('$')
}

/// Whether a file starts as one does.
pub fn is_one(source: &Source) -> bool {
    let lines = || source.text().lines().filter(|line| !is_comment(line) && !line.trim().is_empty());
    let first = lines().next().and_then(|line| line.split_whitespace().next()).unwrap_or_default();
    SECTIONS[..4].iter().any(|name| name.eq_ignore_ascii_case(first))
        && lines().take(10).any(|line| line.trim().eq_ignore_ascii_case("rows"))
}

/// Reads a model. Only the fixed format allows spaces in names, so it is tried when the free one fails.
pub fn read(input: &Input) -> Result<Linear> {
    let free = parse(input, |line, fields| fields.extend(line.split_whitespace()));
    free.or_else(|error| {
        let fixed = parse(input, |line, fields| {
            let field = |&(start, end): &(usize, usize)| {
                line.get(start..end.min(line.len())).map(str::trim).filter(|field| !field.is_empty())
            };
            let spills = |&(_, end): &(usize, usize)| line.as_bytes().get(end).is_some_and(|&byte| byte != b' ');
            // A field that runs over its place would be cut short, so such a line yields nothing.
            fields.extend(FIXED_FIELDS.iter().filter_map(field).filter(|_| !FIXED_FIELDS.iter().any(spills)));
        });
        fixed.map_err(|_| error)
    })
}

#[derive(Default)]
struct Parser {
    model: Linear,
    /// The first is the objective, unless one is named; others constrain nothing.
    free_rows: Names,
    objective: Option<String>,
    /// Whether OBJSENSE is given, so that no comment need say it.
    has_sense: bool,
    vectors: Vectors,
    /// The columns that BOUNDS mentions.
    bounded: HashSet<u32>,
    /// For each row, its relation, and its right-hand side and its range where those are given.
    sides: Vec<(Relation, [Option<f64>; 2])>,
    /// The first names of columns and of rows that were written under others.
    renamed: [HashMap<String, String>; 2],
    /// Those of them that it gives a lower bound.
    floored: HashSet<u32>,
    sets: Sets,
    in_integer_block: bool,
    line: usize,
}

fn parse<'a>(input: &'a Input, split: impl Fn(&'a str, &mut Vec<&'a str>)) -> Result<Linear> {
    let source = input.source();
    let mut parser = Parser { vectors: Vectors::new(input), ..Parser::default() };
    let mut section = "";
    let mut fields = Vec::new();
    for (number, line) in (1..).zip(source.text().lines()) {
        let mut words = line.split_whitespace();
        if let Some(note) = line.strip_prefix(RENAMED) {
            parser.rename(note);
        }
        let is_comment = is_comment(line) && (line.starts_with('*') || !parser.is_data_of_dollar_name(section, line));
        let Some(first) = words.next().filter(|_| !is_comment) else { continue };
        if number % LINES_PER_LOOK_AT_STOP == 0 {
            source.check_stop()?;
        }
        parser.line = number;
        let heading = SECTIONS.iter().find(|name| name.eq_ignore_ascii_case(first));
        let argument = words.next();
        let is_short = words.next().is_none();
        let is_at_margin = !line.starts_with(char::is_whitespace);
        if is_at_margin
            && (is_short || first.eq_ignore_ascii_case("CSECTION"))
            && let Some((_, feature)) =
                UNSUPPORTED.iter().find(|(names, _)| names.split(' ').any(|name| name.eq_ignore_ascii_case(first)))
        {
            return Err(source.error_on_line(number, format!("{feature} are not solved")));
        }
        // Data may start with a section's name, as in `RHS row 1`.
        let outcome = match heading.filter(|&&name| {
            argument.is_none()
                || ["", "NAME", "OBJSENSE", "OBJNAME"].contains(&section)
                || name == "OBJSENSE" && is_short
        }) {
            Some(&"ENDATA") => return parser.finish(input),
            Some(&name) => {
                section = name;
                argument.map_or(Ok(()), |word| parser.setting(name, word))
            }
            None if section.starts_with("OBJ") => parser.setting(section, first),
            None if argument.is_none() && (section != "SOS" || is_at_margin) => {
                Err(format!("`{}` is neither data nor a section of a linear model", excerpt(first)))
            }
            None => {
                fields.clear();
                split(line, &mut fields);
                parser.drop_comment(&mut fields);
                parser.data(section, &fields)
            }
        };
        outcome.map_err(|cause| source.error_on_line(number, cause))?;
    }
    Err(source.error_on_line(parser.line, "the file ends without ENDATA; it may be truncated"))
}

fn number(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| !value.is_nan())
        .ok_or_else(|| format!("expected a number, found `{}`", excerpt(text)))
}

fn finite(text: &str) -> Result<f64, String> {
    Some(number(text)?)
        .filter(|value| value.abs() <= MOST_COST)
        .ok_or_else(|| format!("`{}` is beyond the limit of {MOST_COST:e}", excerpt(text)))
}

fn limit(text: &str) -> Result<f64, String> {
    let value = model::limit(number(text)?);
    if value.is_infinite() { Ok(value) } else { finite(text) }
}

fn position_in(columns: &Names, name: &str) -> Result<u32, String> {
    columns.find(name).ok_or_else(|| format!("the column `{}` is not in COLUMNS", excerpt(name)))
}

/// Gives back the names that were changed in writing, unless two would then be the same.
fn restore(names: &mut Names, renamed: &HashMap<String, String>) {
    let mut restored = Names::default();
    for name in names.list().iter().filter(|_| !renamed.is_empty()) {
        restored.add(renamed.get(name).unwrap_or(name));
    }
    if restored.list().len() == names.list().len() {
        *names = restored;
    }
}

enum Target {
    Objective,
    Ignored,
    Row(u32),
}

impl Parser {
    fn finish(mut self, input: &Input) -> Result<Linear> {
        let source = input.source();
        if !self.has_sense {
            sense::follow_comment(source, &mut self.model)?;
        }
        self.vectors.conclude(input)?;
        if let Some(name) = self.objective.as_ref().filter(|name| self.free_rows.find(name).is_none()) {
            return Err(source.error(format!("OBJNAME is `{}`, which is no row of type N", excerpt(name))));
        }
        // By the format's old rule, a column between the markers that has no bound of its own is binary.
        for (position, column) in (0..).zip(&mut self.model.columns) {
            if column.integer && !self.bounded.contains(&position) {
                column.upper = 1.0;
            }
        }
        self.settle_negative_bounds(source);
        std::mem::take(&mut self.sets).add_to(&mut self.model, source)?;
        for (row, &(relation, [side, range])) in self.sides.iter().enumerate() {
            let side = side.unwrap_or(0.0);
            let limits = match (relation, range) {
                (_, None) => relation.limits(side),
                (Relation::AtLeast, Some(range)) => [side, side + range.abs()],
                (Relation::AtMost, Some(range)) => [side - range.abs(), side],
                (Relation::Exactly, Some(range)) => [side + range.min(0.0), side + range.max(0.0)],
            };
            self.model
                .limit_row(row, limits)
                .map_err(|cause| source.error_on_line(self.model.rows[row].line, cause))?;
        }
        if let [first, _, ..] = self.free_rows.list()
            && self.objective.is_none()
        {
            let finding = format!("`{}` is the objective, and the other rows of type N do not count", excerpt(first));
            // The format says so.
            source.decide(Decision::new(Ground::Headed, finding));
        }
        if let Some(column) = self.model.gather_rows() {
            let cause = format!("`{}` has two entries in one row", excerpt(&self.model.column_names.list()[column]));
            let doubt = Doubt::new(cause).assuming("such entries add up", "repeats").otherwise("keep one");
            source.ask(doubt.on_line(self.model.columns[column].line));
        }
        let [columns, rows] = &self.renamed;
        restore(&mut self.model.column_names, columns);
        restore(&mut self.model.row_names, rows);
        Ok(self.model)
    }

    /// With an upper bound below 0 and no lower one, some solvers drop the lower bound of 0, and others keep it.
    fn settle_negative_bounds(&mut self, source: &Source) {
        let mut first = None;
        for (position, column) in (0..).zip(&mut self.model.columns) {
            if column.upper < 0.0 && !self.floored.contains(&position) {
                column.lower = f64::NEG_INFINITY;
                first = first.or(Some((position as usize, column.line)));
            }
        }
        if let Some((column, line)) = first {
            let name = excerpt(&self.model.column_names.list()[column]);
            let doubt = Doubt::new(format!("`{name}` has an upper bound below 0, and no lower bound"));
            let doubt = doubt.assuming("it may be as low as it likes", "no-lower-bound");
            source.ask(doubt.otherwise("give it a bound of type LO or MI").on_line(line));
        }
    }

    /// Takes a note such as `column a_b "a b"`. Any other comment that starts alike means nothing.
    fn rename(&mut self, note: &str) {
        if let [kind @ ("column" | "row"), written, first] = note.splitn(3, ' ').collect::<Vec<_>>()[..]
            && let Ok(first) = serde_json::from_str(first)
        {
            self.renamed[usize::from(kind == "row")].insert(written.to_owned(), first);
        }
    }

    /// Whether a line that starts with `$` has a row and a number after that, as only data does.
    fn is_data_of_dollar_name(&self, section: &str, line: &str) -> bool {
        let words: Vec<&str> = line.split_whitespace().take(3).collect();
        let is_entry = |row: &str, value: &str| row == "'MARKER'" || self.target(row).is_ok() && number(value).is_ok();
        ["COLUMNS", "RHS", "RANGES"].contains(&section) && words.windows(2).any(|pair| is_entry(pair[0], pair[1]))
    }

    /// A `$` where a name is due starts a comment, unless a row or a column has that name.
    fn drop_comment(&self, fields: &mut Vec<&str>) {
        let is_name = |word: &str| self.target(word).is_ok() || self.model.column_names.find(word).is_some();
        let starts_comment = |&(place, word): &(usize, &&str)| place >= 2 && word.starts_with('$') && !is_name(word);
        if let Some((place, _)) = fields.iter().enumerate().find(starts_comment) {
            fields.truncate(place);
        }
    }

    fn setting(&mut self, section: &str, word: &str) -> Result<(), String> {
        match section {
            "OBJSENSE" => (self.model.maximise, self.has_sense) = (sense::is_maximum(word)?, true),
            "OBJNAME" => self.objective = Some(word.to_owned()),
            _ => {}
        }
        Ok(())
    }

    fn target(&self, name: &str) -> Result<Target, String> {
        match (self.model.row_names.find(name), self.free_rows.find(name)) {
            (Some(row), _) => Ok(Target::Row(row)),
            (_, Some(position)) if self.objective.as_deref().map_or(position == 0, |own| own == name) => {
                Ok(Target::Objective)
            }
            (_, Some(_)) => Ok(Target::Ignored),
            _ => Err(format!("the row `{}` is not in ROWS", excerpt(name))),
        }
    }

    fn data(&mut self, section: &str, fields: &[&str]) -> Result<(), String> {
        match (section, fields) {
            ("ROWS" | "LAZYCONS" | "USERCUTS", [kind, name]) => self.row(kind, name),
            ("COLUMNS", [name, "'MARKER'", marker]) => self.marker("S1", name, marker),
            ("COLUMNS", [kind, name, "'MARKER'", marker]) => self.marker(kind, name, marker),
            ("SOS", _) => self.sets.data(fields, &self.model.column_names, self.line),
            ("INDICATORS", [word, row, column, value]) if word.eq_ignore_ascii_case("IF") => {
                self.indicator(row, column, number(value)?)
            }
            ("ROWS", ["N", _, _, _, ..]) => Err("several objectives are not solved".to_owned()),
            ("COLUMNS", [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                pairs.chunks(2).try_for_each(|pair| self.entry(name, pair[0], finite(pair[1])?))
            }
            ("RHS" | "RANGES", [_, _, ..]) => {
                // The name of the vector is optional.
                let (vector, pairs) = fields.split_at(fields.len() % 2);
                let vector = vector.first().copied();
                pairs.chunks(2).try_for_each(|pair| self.side(section, vector, pair[0], limit(pair[1])?))
            }
            ("BOUNDS", [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => self.bound(&kind.to_uppercase(), rest),
            ("" | "NAME", _) => Err("expected ROWS".to_owned()),
            _ => Err(format!("a line in {section} cannot have {} fields", fields.len())),
        }
    }

    fn marker(&mut self, kind: &str, name: &str, marker: &str) -> Result<(), String> {
        match &*marker.to_uppercase() {
            "'INTORG'" => self.in_integer_block = true,
            "'INTEND'" => self.in_integer_block = false,
            "'SOSORG'" => return self.sets.begin_block(kind, name, self.line),
            "'SOSEND'" => self.sets.end_block(),
            _ => return Err(format!("expected 'INTORG' or 'INTEND', found `{}`", excerpt(marker))),
        }
        Ok(())
    }

    fn indicator(&mut self, row: &str, column: &str, value: f64) -> Result<(), String> {
        let variable = position_in(&self.model.column_names, column)?;
        match self.target(row)? {
            _ if value != 0.0 && value != 1.0 => Err(format!("an indicator is 0 or 1, not {value}")),
            Target::Row(position) => {
                match self.model.rows[position as usize].condition.replace((variable, value == 1.0)) {
                    Some(_) => Err(format!("the row `{}` has two indicators", excerpt(row))),
                    None => Ok(()),
                }
            }
            _ => Err(format!("the row `{}` has no limit, so it can have no indicator", excerpt(row))),
        }
    }

    fn row(&mut self, kind: &str, name: &str) -> Result<(), String> {
        let relation = match kind {
            _ if self.free_rows.find(name).is_some() => {
                return Err(format!("the row `{}` is already defined", excerpt(name)));
            }
            "G" | "g" => Relation::AtLeast,
            "E" | "e" => Relation::Exactly,
            "L" | "l" => Relation::AtMost,
            "N" | "n" if self.model.row_names.find(name).is_none() => {
                self.free_rows.add(name);
                return Ok(());
            }
            _ => {
                return Err(format!(
                    "expected a new row of type N, G, E or L, found `{} {}`",
                    excerpt(kind),
                    excerpt(name)
                ));
            }
        };
        self.sides.push((relation, [None; 2]));
        self.model.add_row(name, self.line)
    }

    fn entry(&mut self, column: &str, row: &str, value: f64) -> Result<(), String> {
        let target = self.target(row)?;
        let position = self.model.position_of(column, self.line);
        self.sets.note_column(position as u32);
        let variable = &mut self.model.columns[position];
        variable.integer |= self.in_integer_block;
        match target {
            Target::Objective if variable.cost != 0.0 => {
                return Err(format!("the column `{}` of line {} has a second cost", excerpt(column), variable.line));
            }
            Target::Objective => variable.cost = value,
            Target::Row(row) => variable.entries.push((row, value)),
            Target::Ignored => {}
        }
        Ok(())
    }

    fn side(&mut self, section: &str, vector: Option<&str>, row: &str, value: f64) -> Result<(), String> {
        let target = self.target(row)?;
        let slot = match target {
            Target::Row(position) if section == "RHS" => Slot::Side(Some(position)),
            Target::Row(position) => Slot::Range(position),
            Target::Objective if section == "RHS" => Slot::Side(None),
            _ => return Ok(()),
        };
        if !self.vectors.counts(vector, &[slot], self.line) {
            return Ok(());
        }
        match (target, section) {
            (Target::Row(position), _) => {
                let slot = &mut self.sides[position as usize].1[usize::from(section != "RHS")];
                if slot.replace(value).is_some_and(|earlier| earlier != value) {
                    return Err(format!("the row `{}` has two values in {section}", excerpt(row)));
                }
            }
            (Target::Objective, "RHS") if value.is_infinite() => {
                return Err("the objective's constant is infinite".to_owned());
            }
            (Target::Objective, "RHS") => self.model.offset = -value,
            _ => {}
        }
        Ok(())
    }

    fn bound(&mut self, kind: &str, fields: &[&str]) -> Result<(), String> {
        let valueless = ["BV", "FR", "MI", "PL"].contains(&kind);
        let (name, value) = match *fields {
            [_, name, value] => (name, model::limit(number(value)?)),
            [name] if valueless => (name, 0.0),
            [_, name] if valueless && self.model.column_names.find(name).is_some() => (name, 0.0),
            [name, value] => (name, model::limit(number(value)?)),
            _ => return Err(format!("a bound of type {kind} needs a column and a value")),
        };
        let has_vector = fields.len() == 3 || valueless && fields.len() == 2 && name == fields[1];
        let position = position_in(&self.model.column_names, name)?;
        let slots = match kind {
            "LO" | "LI" | "MI" => &[Slot::Lower(position)][..],
            "UP" | "UI" | "PL" | "SC" | "SI" => &[Slot::Upper(position)],
            _ => &[Slot::Lower(position), Slot::Upper(position)],
        };
        if !self.vectors.counts(has_vector.then_some(fields[0]), slots, self.line) {
            return Ok(());
        }
        self.bounded.insert(position);
        if slots.contains(&Slot::Lower(position)) {
            self.floored.insert(position);
        }
        let column = &mut self.model.columns[position as usize];
        (column.lower, column.upper) = match kind {
            // Some writers put 0 where such a variable has no upper bound.
            "SC" | "SI" if value == 0.0 && column.lower >= 0.0 => (column.lower, f64::INFINITY),
            "UP" | "UI" | "SC" | "SI" => (column.lower, value),
            "LO" | "LI" => (value, column.upper),
            "FX" => (value, value),
            "BV" => (0.0, 1.0),
            "FR" => (f64::NEG_INFINITY, f64::INFINITY),
            "MI" => (f64::NEG_INFINITY, column.upper),
            "PL" => (column.lower, f64::INFINITY),
            _ => {
                return Err(format!(
                    "the column `{}` has a bound of the unknown type `{}`",
                    excerpt(name),
                    excerpt(kind)
                ));
            }
        };
        column.integer |= ["BV", "UI", "LI", "SI"].contains(&kind);
        column.is_semi |= ["SC", "SI"].contains(&kind);
        Ok(())
    }
}
