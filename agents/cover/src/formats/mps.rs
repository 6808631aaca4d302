//! MPS, free or fixed.

use ateam::Result;
use ateam::input::{MOST_COST, Names, Source, excerpt};

use super::linear::{Linear, Relation};

/// Where the fields of a fixed-format line lie.
const FIXED_FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];
const SECTIONS: [&str; 8] = ["NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"];

/// Only the fixed format allows spaces in names, so it is tried when the free one fails.
pub(super) fn read(source: &Source) -> Result<Linear> {
    let free = parse(source, |line, fields| fields.extend(line.split_whitespace()));
    free.or_else(|error| {
        let fixed = parse(source, |line, fields| {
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
    /// The first is the objective; others constrain nothing.
    free_rows: Names,
    in_integer_block: bool,
    line: usize,
}

fn parse<'a>(source: &'a Source, split: impl Fn(&'a str, &mut Vec<&'a str>)) -> Result<Linear> {
    let (mut parser, mut section, mut fields) = (Parser::default(), "", Vec::new());
    for (number, line) in (1..).zip(source.text().lines()) {
        let mut words = line.split_whitespace();
        let Some(first) = words.next().filter(|_| !line.starts_with('*')) else { continue };
        parser.line = number;
        let heading = SECTIONS.iter().find(|name| name.eq_ignore_ascii_case(first));
        let argument = words.next();
        // Data may start with a section's name, as in `RHS row 1`.
        let outcome = match heading
            .filter(|&&name| argument.is_none() || name == "OBJSENSE" || name == "NAME" && section.is_empty())
        {
            Some(&"ENDATA") => return Ok(parser.model),
            Some(&name) => {
                section = name;
                argument.filter(|_| name == "OBJSENSE").map_or(Ok(()), |sense| parser.sense(sense))
            }
            None if section == "OBJSENSE" => parser.sense(first),
            None if argument.is_none() => {
                Err(format!("`{}` is neither data nor a section that a covering model has", excerpt(first)))
            }
            None => {
                fields.clear();
                split(line, &mut fields);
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

enum Target {
    Objective,
    Ignored,
    Row(u32),
}

impl Parser {
    fn sense(&mut self, word: &str) -> Result<(), String> {
        self.model.maximise = match &*word.to_uppercase() {
            "MAX" | "MAXIMIZE" | "MAXIMISE" => true,
            "MIN" | "MINIMIZE" | "MINIMISE" => false,
            _ => return Err(format!("expected MAX or MIN, found `{}`", excerpt(word))),
        };
        Ok(())
    }

    fn target(&self, name: &str) -> Result<Target, String> {
        match (self.model.row_names.find(name), self.free_rows.find(name)) {
            (Some(row), _) => Ok(Target::Row(row)),
            (_, Some(0)) => Ok(Target::Objective),
            (_, Some(_)) => Ok(Target::Ignored),
            _ => Err(format!("the row `{}` is not in ROWS", excerpt(name))),
        }
    }

    fn data(&mut self, section: &str, fields: &[&str]) -> Result<(), String> {
        match (section, fields) {
            ("ROWS", [kind, name]) => self.row(kind, name),
            ("COLUMNS", [_, "'MARKER'", marker]) => {
                self.in_integer_block = *marker == "'INTORG'";
                Ok(())
            }
            ("COLUMNS", [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                pairs.chunks(2).try_for_each(|pair| self.entry(name, pair[0], finite(pair[1])?))
            }
            // The name of the vector is optional.
            ("RHS" | "RANGES", [_, _, ..]) => {
                fields[fields.len() % 2..].chunks(2).try_for_each(|pair| self.side(section, pair[0], finite(pair[1])?))
            }
            ("BOUNDS", [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => self.bound(&kind.to_uppercase(), rest),
            ("" | "NAME", _) => Err("expected ROWS".to_owned()),
            _ => Err(format!("a line in {section} cannot have {} fields", fields.len())),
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
        self.model.add_row(name, relation, self.line).map(drop)
    }

    fn entry(&mut self, column: &str, row: &str, value: f64) -> Result<(), String> {
        let target = self.target(row)?;
        let variable = self.model.variable(column, self.line);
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

    fn side(&mut self, section: &str, row: &str, value: f64) -> Result<(), String> {
        match (self.target(row)?, section) {
            (Target::Row(row), "RHS") => self.model.rows[row as usize].right_side = value,
            (Target::Row(row), _) => self.model.rows[row as usize].has_range = true,
            (Target::Objective, "RHS") => self.model.offset = -value,
            _ => {}
        }
        Ok(())
    }

    fn bound(&mut self, kind: &str, fields: &[&str]) -> Result<(), String> {
        let valueless = ["BV", "FR", "MI", "PL"].contains(&kind);
        let (name, value) = match *fields {
            [_, name, value] => (name, number(value)?),
            [name] if valueless => (name, 0.0),
            [_, name] if valueless && self.model.column_names.find(name).is_some() => (name, 0.0),
            [name, value] => (name, number(value)?),
            _ => return Err(format!("a bound of type {kind} needs a column and a value")),
        };
        let position = self
            .model
            .column_names
            .find(name)
            .ok_or_else(|| format!("the column `{}` is not in COLUMNS", excerpt(name)))?;
        let column = &mut self.model.columns[position as usize];
        (column.lower, column.upper) = match kind {
            "UP" | "UI" => (column.lower, value),
            "LO" | "LI" => (value, column.upper),
            "FX" => (value, value),
            "BV" => (0.0, 1.0),
            "FR" => (f64::NEG_INFINITY, f64::INFINITY),
            "MI" => (f64::NEG_INFINITY, column.upper),
            "PL" => (column.lower, f64::INFINITY),
            _ => {
                return Err(format!(
                    "the column `{}` has a bound of type `{}`, so it is not binary",
                    excerpt(name),
                    excerpt(kind)
                ));
            }
        };
        column.integer |= ["BV", "UI", "LI"].contains(&kind);
        Ok(())
    }
}
