//! The CPLEX LP format.

mod lexer;

use ateam::input::{Source, excerpt};
use ateam::{Error, Result};

use super::linear::{Linear, Relation};
use lexer::{Lexer, Section, Token};

pub(super) fn starts_objective(line: &str) -> bool {
    matches!(lexer::section(line), Some((Section::Minimise | Section::Maximise, _))) && !line.contains([',', ';'])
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
            Token::Section(Section::Unsupported) => {
                |parser: &mut Parser| Err(parser.error("a covering model has no semi-continuous variables or SOS"))
            }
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
        let (mut constant, mut sign) = (0.0, self.sign());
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
        let name = self.label().map_or_else(|| format!("#{}", row + 1), str::to_owned);
        let constant = self.expression(|variable, coefficient| variable.entries.push((row, coefficient)))?;
        let relation = self.relation()?;
        let right_side =
            self.number().map_err(|error| Error::new(format!("{error}, in row `{}`", excerpt(&name))))? - constant;
        let line = self.lexer.line();
        self.model.add_row(&name, relation, line).map_err(|cause| self.source.error_on_line(line, cause))?.right_side =
            right_side;
        Ok(())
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
