//! The CPLEX LP format.

mod lexer;

use ateam::input::{Source, excerpt};
use ateam::{Error, Result};

use super::linear::{Linear, Relation};
use lexer::{Lexer, Section, Token};

/// A spreadsheet may start with `Min` too, so a line with commas needs a later section to back it up.
pub(super) fn is_one(source: &Source) -> bool {
    let mut lines = lexer::code_lines(source.text()).map(str::trim).filter(|line| !line.is_empty());
    let Some(first) = lines.next() else { return false };
    let is_constraints = |line: &str| matches!(lexer::section(line), Some((Section::Constraints, _)));
    matches!(lexer::section(first), Some((Section::Minimise | Section::Maximise, _)))
        && (!first.contains([',', ';']) || lines.any(is_constraints))
}

pub(super) fn read(source: &Source) -> Result<Linear> {
    let mut parser = Parser { source, lexer: Lexer::new(source.text()), model: Linear::default() };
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
            Token::Section(Section::Binary) => |parser: &mut Parser| parser.declare(true),
            Token::Section(Section::General) => |parser: &mut Parser| parser.declare(false),
            Token::Section(Section::Unsupported) => |parser: &mut Parser| {
                Err(parser.error("semi-continuous variables, SOS and general constraints are not solved"))
            },
            Token::Section(Section::End) => return Ok(parser.model),
            Token::EndOfFile => return Err(parser.error("the file ends without End; it may be truncated")),
            other => return Err(parser.expected("a section such as Subject To", other)),
        };
        while !matches!(parser.lexer.peek(0), Token::Section(_) | Token::EndOfFile) {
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
    fn expression(&mut self, mut term: impl FnMut(&mut super::linear::Variable, f64)) -> Result<f64> {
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
            Token::Number(value) => Ok(sign * value),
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
        let limit_first = self.leading_limit();
        let constant = self.expression(|variable, coefficient| variable.entries.push((row, coefficient)))?;
        let relation = self.relation()?;
        let limit = self.number().map_err(|error| error.followed_by(format!(", in row `{}`", excerpt(&name))))?;
        let range = match limit_first {
            Some((first, own))
                if own == relation && own != Relation::Exactly && (first <= limit) == (own == Relation::AtMost) =>
            {
                Some(first - limit)
            }
            Some(_) => {
                return Err(self.error(format!("the two limits of row `{}` do not make a range", excerpt(&name))));
            }
            None => None,
        };
        let line = self.lexer.line();
        let added =
            self.model.add_row(&name, relation, line).map_err(|cause| self.source.error_on_line(line, cause))?;
        (added.right_side, added.range) = (limit - constant, range);
        Ok(())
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
            Token::Name(word) if word.eq_ignore_ascii_case("free") => {
                self.lexer.next();
                Some((Relation::AtLeast, f64::NEG_INFINITY))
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

    fn declare(&mut self, binary: bool) -> Result<()> {
        let name = self.name()?;
        let variable = self.model.variable(name, self.lexer.line());
        variable.integer = true;
        if binary {
            (variable.lower, variable.upper) = (variable.lower.max(0.0), variable.upper.min(1.0));
        }
        Ok(())
    }
}
