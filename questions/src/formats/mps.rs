//! MPS, free or fixed.

use ateam::Result;
use ateam::input::{MOST_COST, Names, Source, excerpt};

use super::linear::{Linear, Relation};

/// Where the fields of a fixed-format line lie.
const FIXED_FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];
const SECTIONS: [&str; 11] =
    ["NAME", "OBJSENSE", "OBJNAME", "ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"];
/// Writers put this, or more, for a side that has no limit.
const INFINITE: f64 = 1e20;

fn is_comment(line: &str) -> bool {
    line.starts_with('*') || line.trim_start().starts_with('$')
}

pub(super) fn is_one(source: &Source) -> bool {
    let lines = || source.text().lines().filter(|line| !is_comment(line) && !line.trim().is_empty());
    let first = lines().next().and_then(|line| line.split_whitespace().next()).unwrap_or_default();
    SECTIONS[..4].iter().any(|name| name.eq_ignore_ascii_case(first))
        && lines().take(10).any(|line| line.trim().eq_ignore_ascii_case("rows"))
}

/// Only the fixed format allows spaces in names, so it is tried when the free one fails.
pub(super) fn read(source: &Source) -> Result<Linear> {
    let free = parse(source, |line, fields| {
        // A `$` where a row's name is due starts a comment.
        let words = line.split_whitespace().enumerate();
        fields.extend(
            words
                .take_while(|&(place, word)| word != "$" && (place < 2 || !word.starts_with('$')))
                .map(|(_, word)| word),
        );
    });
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
    /// The first is the objective, unless one is named; others constrain nothing.
    free_rows: Names,
    objective: Option<String>,
    /// The first vector of each section. A file may hold several, of which the others are alternatives.
    vectors: [Option<String>; 3],
    skipped_vector: Option<(usize, String)>,
    /// The columns that BOUNDS mentions.
    bounded: std::collections::HashSet<u32>,
    in_integer_block: bool,
    line: usize,
}

fn parse<'a>(source: &'a Source, split: impl Fn(&'a str, &mut Vec<&'a str>)) -> Result<Linear> {
    let mut parser = Parser::default();
    let mut section = "";
    let mut fields = Vec::new();
    for (number, line) in (1..).zip(source.text().lines()) {
        let mut words = line.split_whitespace();
        // PuLP states the sense only in this comment.
        if let Some(sense) = line.strip_prefix("*SENSE:") {
            parser.sense(sense.trim()).map_err(|cause| source.error_on_line(number, cause))?;
        }
        let Some(first) = words.next().filter(|_| !is_comment(line)) else { continue };
        parser.line = number;
        let heading = SECTIONS.iter().find(|name| name.eq_ignore_ascii_case(first));
        let argument = words.next();
        // Data may start with a section's name, as in `RHS row 1`.
        let outcome = match heading.filter(|&&name| {
            argument.is_none() || ["", "NAME", "OBJSENSE", "OBJNAME"].contains(&section) || name == "OBJSENSE"
        }) {
            Some(&"ENDATA") => return parser.finish(source),
            Some(&name) => {
                section = name;
                argument.map_or(Ok(()), |word| parser.setting(name, word))
            }
            None if section.starts_with("OBJ") => parser.setting(section, first),
            None if argument.is_none() => {
                Err(format!("`{}` is neither data nor a section of a linear model", excerpt(first)))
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

fn limit(text: &str) -> Result<f64, String> {
    let value = number(text)?;
    if value.abs() >= INFINITE { Ok(value * f64::INFINITY) } else { finite(text) }
}

enum Target {
    Objective,
    Ignored,
    Row(u32),
}

impl Parser {
    fn finish(mut self, source: &Source) -> Result<Linear> {
        if let Some(name) = self.objective.filter(|name| self.free_rows.find(name).is_none()) {
            return Err(source.error(format!("OBJNAME is `{}`, which is no row of type N", excerpt(&name))));
        }
        // By the format's old rule, a column between the markers that has no bound of its own is binary.
        for (position, column) in (0..).zip(&mut self.model.columns) {
            if column.integer && !self.bounded.contains(&position) {
                column.upper = 1.0;
            }
        }
        if let Some((line, name)) = self.skipped_vector {
            source.warn(&source.error_on_line(
                line,
                format!("the vector `{}` is ignored, as only the first of a section counts", excerpt(&name)),
            ));
        }
        Ok(self.model)
    }

    fn setting(&mut self, section: &str, word: &str) -> Result<(), String> {
        match section {
            "OBJSENSE" => return self.sense(word),
            "OBJNAME" => self.objective = Some(word.to_owned()),
            _ => {}
        }
        Ok(())
    }

    /// Whether a line of RHS, RANGES or BOUNDS belongs to that section's first vector.
    fn counts(&mut self, section: &str, vector: &str) -> bool {
        let slot = ["RHS", "RANGES"].iter().position(|name| *name == section).unwrap_or(2);
        let counts = self.vectors[slot].get_or_insert_with(|| vector.to_owned()) == vector;
        if !counts {
            self.skipped_vector.get_or_insert((self.line, vector.to_owned()));
        }
        counts
    }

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
            ("COLUMNS", [_, "'MARKER'", marker]) => {
                self.in_integer_block = *marker == "'INTORG'";
                Ok(())
            }
            ("COLUMNS", [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                pairs.chunks(2).try_for_each(|pair| self.entry(name, pair[0], finite(pair[1])?))
            }
            // The name of the vector is optional.
            ("RHS" | "RANGES", [vector, _, _, ..]) if fields.len() % 2 == 1 && !self.counts(section, vector) => Ok(()),
            ("RHS" | "RANGES", [_, _, ..]) => {
                fields[fields.len() % 2..].chunks(2).try_for_each(|pair| self.side(section, pair[0], limit(pair[1])?))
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
            (Target::Row(row), _) => self.model.rows[row as usize].range = Some(value),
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
            [_, name, value] => (name, number(value)?),
            [name] if valueless => (name, 0.0),
            [_, name] if valueless && self.model.column_names.find(name).is_some() => (name, 0.0),
            [name, value] => (name, number(value)?),
            _ => return Err(format!("a bound of type {kind} needs a column and a value")),
        };
        let has_vector = fields.len() == 3 || valueless && fields.len() == 2 && name == fields[1];
        if has_vector && !self.counts("BOUNDS", fields[0]) {
            return Ok(());
        }
        let position = self
            .model
            .column_names
            .find(name)
            .ok_or_else(|| format!("the column `{}` is not in COLUMNS", excerpt(name)))?;
        self.bounded.insert(position);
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
