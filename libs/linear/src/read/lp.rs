//! The CPLEX LP format.

mod lexer;
mod sections;

use ateam::input::{Doubt, Source, excerpt};
use ateam::{Error, Result};
use lexer::{Lexer, Token};
use sections::Section;

use crate::model::limit;
use crate::{Linear, Literal, Relation};

/// Whether a file starts as one does. A spreadsheet may start with `Min` too, so a line with commas needs a later section to back it up.
pub fn is_one(source: &Source) -> bool {
    let mut lines = sections::code_lines(source.text()).map(str::trim).filter(|line| !line.is_empty());
    let Some(first) = lines.next() else { return false };
    let section = |line| sections::keyword(line).map(|keyword| keyword.section);
    matches!(section(first), Some(Section::Minimise | Section::Maximise))
        && (!first.contains([',', ';']) || lines.any(|line| section(line) == Some(Section::Constraints)))
}

/// Reads a model.
pub fn read(source: &Source) -> Result<Linear> {
    let mut parser = Parser { source, lexer: Lexer::new(sections::lines(source)?), model: Linear::default() };
    match parser.lexer.next() {
        Token::Section(sense @ (Section::Minimise | Section::Maximise)) => {
            parser.objective(sense == Section::Maximise)?
        }
        other => return Err(parser.expected("Minimize or Maximize", other)),
    }
    loop {
        let statement = match parser.lexer.next() {
            Token::Section(Section::Constraints) => Parser::constraint,
            Token::Section(Section::Bounds) => Parser::bound,
            Token::Section(Section::Binary) => |parser: &mut Parser| parser.declare(Section::Binary),
            Token::Section(Section::General) => |parser: &mut Parser| parser.declare(Section::General),
            Token::Section(Section::Semi) => |parser: &mut Parser| parser.declare(Section::Semi),
            Token::Section(Section::SemiInteger) => |parser: &mut Parser| parser.declare(Section::SemiInteger),
            Token::Section(Section::Sets) => Parser::ordered_set,
            Token::Section(Section::Unsupported(feature)) => {
                // Gurobi and others write these headings even where nothing follows.
                if matches!(parser.lexer.peek(0), Token::Section(_) | Token::EndOfFile) {
                    continue;
                }
                return Err(parser.error(format!("{feature} are not solved")));
            }
            Token::Section(Section::End) => return parser.finish(),
            Token::EndOfFile => return Err(parser.error("the file ends without End; it may be truncated")),
            other => return Err(parser.expected("a section such as Subject To", other)),
        };
        while !matches!(parser.lexer.peek(0), Token::Section(_) | Token::EndOfFile) {
            source.check_stop()?;
            statement(&mut parser)?;
        }
    }
}

struct Parser<'a> {
    source: &'a Source,
    lexer: Lexer<'a>,
    model: Linear,
}

impl<'a> Parser<'a> {
    fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.source.error_on_line(self.lexer.line(), cause)
    }

    fn finish(mut self) -> Result<Linear> {
        if self.lexer.has_later(Section::End) {
            return Err(self.error("the model ends here, and again further down; is a variable named `end`?"));
        } else if !matches!(self.lexer.next(), Token::EndOfFile) {
            let doubt =
                Doubt::new("there is more after End").assuming("what follows End is no part of the model", "end");
            self.source.ask(doubt.otherwise("move End to the end").on_line(self.lexer.line()));
        }
        self.model.gather_rows();
        Ok(self.model)
    }

    fn expected(&self, what: &str, found: Token) -> Error {
        self.error(format!("expected {what}, found {}", excerpt(&found.to_string())))
    }

    fn label(&mut self) -> Option<&'a str> {
        let (Token::Name(name), Token::Colon) = (self.lexer.peek(0), self.lexer.peek(1)) else { return None };
        self.lexer.next();
        self.lexer.next();
        Some(name)
    }

    /// The product of any signs that come next.
    fn sign(&mut self) -> Option<f64> {
        let mut product = None;
        while let Token::Sign(sign) = self.lexer.peek(0) {
            self.lexer.next();
            product = Some(sign * product.unwrap_or(1.0));
        }
        product
    }

    /// Reads a sum, passing each term's variable and coefficient on. Returns its constant.
    fn expression(&mut self, mut term: impl FnMut(&mut crate::Variable, f64)) -> Result<f64> {
        let mut constant = 0.0;
        let mut sign = self.sign();
        if sign.is_none() && !matches!(self.lexer.peek(0), Token::Name(_) | Token::Number(_)) {
            return Ok(0.0);
        }
        loop {
            let factor = sign.unwrap_or(1.0);
            match (self.lexer.next(), self.lexer.peek(0)) {
                (Token::Number(value), Token::Name(name)) if value.is_finite() => {
                    self.lexer.next();
                    term(self.model.variable(name, self.lexer.line()), factor * value);
                }
                (Token::Number(value), _) if value.abs() <= ateam::input::MOST_COST => constant += factor * value,
                (Token::Name(name), _) => term(self.model.variable(name, self.lexer.line()), factor),
                (Token::Stray("["), _) => return Err(self.error("quadratic terms are not solved")),
                (other, _) => return Err(self.expected("a linear term", other)),
            }
            sign = self.sign();
            if sign.is_none() {
                return Ok(constant);
            }
        }
    }

    fn number(&mut self) -> Result<f64> {
        let sign = self.sign().unwrap_or(1.0);
        match self.lexer.next() {
            Token::Number(value) => Ok(limit(sign * value)),
            other => Err(self.expected("a number", other)),
        }
    }

    fn relation(&mut self) -> Result<Relation> {
        match self.lexer.next() {
            Token::Relation(relation) => Ok(relation),
            other => Err(self.expected("<=, = or >=", other)),
        }
    }

    fn name(&mut self) -> Result<&'a str> {
        match self.lexer.next() {
            Token::Name(name) => Ok(name),
            other => Err(self.expected("a variable", other)),
        }
    }

    fn objective(&mut self, maximise: bool) -> Result<()> {
        if matches!(self.lexer.peek(0), Token::Name(word) if word.eq_ignore_ascii_case("multi"))
            && matches!(self.lexer.peek(2), Token::Name(word) if word.eq_ignore_ascii_case("objectives"))
        {
            return Err(self.error("several objectives are not solved"));
        }
        self.label();
        self.model.maximise = maximise;
        self.model.offset = self.expression(|variable, cost| variable.cost += cost)?;
        Ok(())
    }

    fn constraint(&mut self) -> Result<()> {
        let row = self.model.rows.len() as u32;
        // Gurobi lets rows share a name.
        let name = match self.label() {
            Some(name) if self.model.row_names.find(name).is_none() => name.to_owned(),
            taken => format!("{}#{}", taken.unwrap_or_default(), row + 1),
        };
        let condition = self.condition()?;
        let limit_first = self.leading_limit();
        let constant = self.expression(|variable, coefficient| variable.entries.push((row, coefficient)))?;
        let relation = self.relation()?;
        let side = self.number().map_err(|error| error.followed_by(format!(", in row `{}`", excerpt(&name))))?;
        let mut limits = relation.limits(side - constant);
        match limit_first {
            None => {}
            Some((first, Relation::AtMost)) if relation == Relation::AtMost => limits[0] = first - constant,
            Some((first, Relation::AtLeast)) if relation == Relation::AtLeast => limits[1] = first - constant,
            Some(_) => limits = [f64::INFINITY, f64::NEG_INFINITY],
        }
        if limit_first.is_some() && limits[0] > limits[1] {
            return Err(self.error(format!("the two limits of row `{}` do not make a range", excerpt(&name))));
        }
        // What follows on the line would be taken for the start of the next row.
        match (self.lexer.peek(0), self.lexer.peek(1)) {
            _ if !self.lexer.line_goes_on() => {}
            (Token::Sign(_), Token::Relation(_)) | (Token::Relation(_), _) => {
                return Err(self.error("an indicator constraint is written `z = 1 -> x + y <= 5`, and holds one way"));
            }
            (Token::Section(_) | Token::EndOfFile, _) | (Token::Name(_), Token::Colon) => {}
            (next, _) if matches!(next, Token::Sign(_)) || !self.lexer.line_has_relation() => {
                return Err(self.error(format!("the right-hand side of row `{}` must be one number", excerpt(&name))));
            }
            _ => {}
        }
        let line = self.lexer.line();
        let added = self.model.add_row(&name, line).and_then(|()| self.model.limit_row(row as usize, limits));
        added.map_err(|cause| self.source.error_on_line(line, cause))?;
        self.model.rows[row as usize].condition = condition;
        Ok(())
    }

    /// The `z = 1 ->` of an indicator constraint.
    fn condition(&mut self) -> Result<Option<Literal>> {
        let ahead: [Token; 5] = std::array::from_fn(|distance| self.lexer.peek(distance));
        let [
            Token::Name(name),
            Token::Relation(Relation::Exactly),
            Token::Number(value),
            Token::Sign(-1.0),
            Token::Relation(Relation::AtLeast),
        ] = ahead
        else {
            return Ok(None);
        };
        for _ in ahead {
            self.lexer.next();
        }
        if value != 0.0 && value != 1.0 {
            return Err(self.error(format!("an indicator is 0 or 1, not {value}")));
        }
        Ok(Some((self.model.position_of(name, self.lexer.line()) as u32, value == 1.0)))
    }

    /// As in `steps: S2:: x:1 y:2 z:3`.
    fn ordered_set(&mut self) -> Result<()> {
        let name = if matches!(self.lexer.peek(2), Token::Name(_)) { self.label() } else { None };
        let width = match [self.lexer.next(), self.lexer.next(), self.lexer.next()] {
            [Token::Name("S1" | "s1"), Token::Colon, Token::Colon] => 1,
            [Token::Name("S2" | "s2"), Token::Colon, Token::Colon] => 2,
            [other, ..] => return Err(self.expected("`S1::` or `S2::`", other)),
        };
        let (line, mut members) = (self.lexer.line(), Vec::new());
        while matches!(self.lexer.peek(2), Token::Number(_) | Token::Sign(_))
            && let Some(member) = self.label()
        {
            members.push((self.model.position_of(member, self.lexer.line()) as u32, self.number()?));
        }
        let name = name.map_or_else(|| format!("line {line}"), str::to_owned);
        self.model.add_set(name, width, members).map_err(|cause| self.source.error_on_line(line, cause))
    }

    /// The first half of `1 <= x + y <= 2`. A row with no terms, `0 >= 1`, ends at its second number.
    fn leading_limit(&mut self) -> Option<(f64, Relation)> {
        let signs = usize::from(matches!(self.lexer.peek(0), Token::Sign(_)));
        let (Token::Number(_), Token::Relation(_)) = (self.lexer.peek(signs), self.lexer.peek(signs + 1)) else {
            return None;
        };
        let mut after = (signs + 2..).map(|distance| (self.lexer.peek(distance), self.lexer.peek(distance + 1)));
        match after.find(|(token, _)| !matches!(token, Token::Sign(_) | Token::Number(_))) {
            Some((Token::Name(_), next)) if !matches!(next, Token::Colon) => {
                self.number().ok().zip(self.relation().ok())
            }
            _ => None,
        }
    }

    fn bound(&mut self) -> Result<()> {
        let before = match self.lexer.peek(0) {
            Token::Name(_) => None,
            _ => Some((self.number()?, self.relation()?, Relation::AtMost)),
        };
        let name = self.name()?;
        let after = match self.lexer.peek(0) {
            Token::Name(word) if word.eq_ignore_ascii_case("free") && self.lexer.line_goes_on() => {
                self.lexer.next();
                let variable = self.model.variable(name, self.lexer.line());
                (variable.lower, variable.upper) = (f64::NEG_INFINITY, f64::INFINITY);
                None
            }
            Token::Relation(_) => Some((self.relation()?, self.number()?)),
            other if before.is_none() => return Err(self.expected("a bound", other)),
            _ => None,
        };
        let variable = self.model.variable(name, self.lexer.line());
        // Each limit comes with the relation that makes it a lower one.
        for (value, relation, lower) in
            before.into_iter().chain(after.map(|(relation, value)| (value, relation, Relation::AtLeast)))
        {
            if relation == lower || relation == Relation::Exactly {
                variable.lower = value;
            }
            if relation != lower {
                variable.upper = value;
            }
        }
        Ok(())
    }

    fn declare(&mut self, section: Section) -> Result<()> {
        let name = self.name()?;
        // A section that is not known would otherwise pass for a list of names.
        if name.ends_with(':')
            || !name.contains(|c: char| c.is_alphanumeric() || c == '_') && self.model.column_names.find(name).is_none()
        {
            return Err(
                self.error(format!("`{}` is no variable; is this a section that is not solved?", excerpt(name)))
            );
        }
        let variable = self.model.variable(name, self.lexer.line());
        variable.integer |= section != Section::Semi;
        variable.is_semi |= matches!(section, Section::Semi | Section::SemiInteger);
        if section == Section::Binary {
            (variable.lower, variable.upper) = (variable.lower.max(0.0), variable.upper.min(1.0));
        }
        Ok(())
    }
}
