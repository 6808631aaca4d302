//! The tokens of the LP format.

use std::collections::VecDeque;

use crate::formats::linear::Relation;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Section {
    Minimise,
    Maximise,
    Constraints,
    Bounds,
    Binary,
    General,
    Unsupported,
    End,
}

const KEYWORDS: [(Section, &[&str]); 8] = [
    (Section::Minimise, &["minimize", "minimise", "minimum", "min"]),
    (Section::Maximise, &["maximize", "maximise", "maximum", "max"]),
    (Section::Constraints, &["subject to", "such that", "s.t.", "st.", "st"]),
    (Section::Bounds, &["bounds", "bound"]),
    (Section::Binary, &["binaries", "binary", "bin"]),
    (Section::General, &["generals", "general", "gen", "integers", "integer"]),
    (Section::Unsupported, &["semi-continuous", "semis", "semi", "sos"]),
    (Section::End, &["end"]),
];

#[derive(Clone, Copy)]
pub(super) enum Token<'a> {
    Section(Section),
    Name(&'a str),
    Number(f64),
    Sign(f64),
    Relation(Relation),
    Colon,
    Stray(&'a str),
    EndOfFile,
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Section(section) => write!(out, "the section {section:?}"),
            Self::Name(text) | Self::Stray(text) => write!(out, "`{text}`"),
            Self::Number(value) => write!(out, "`{value:?}`"),
            Self::Sign(_) => out.write_str("a sign"),
            Self::Relation(_) => out.write_str("a comparison"),
            Self::Colon => out.write_str("`:`"),
            Self::EndOfFile => out.write_str("the end of the file"),
        }
    }
}

/// The section that a line opens, and the rest of the line.
pub(super) fn section(line: &str) -> Option<(Section, &str)> {
    let line = line.trim_start();
    let after = |keyword: &&str| {
        let (start, rest) = line.split_at_checked(keyword.len())?;
        let is_label = rest.trim_start().starts_with([':', '<', '>', '=']);
        (start.eq_ignore_ascii_case(keyword) && rest.chars().next().is_none_or(char::is_whitespace) && !is_label)
            .then_some(rest)
    };
    KEYWORDS.iter().find_map(|(section, keywords)| Some((*section, keywords.iter().find_map(after)?)))
}

pub(super) struct Lexer<'a> {
    lines: std::str::Lines<'a>,
    rest: &'a str,
    lines_read: usize,
    ahead: VecDeque<(Token<'a>, usize)>,
    /// The line of the last token taken.
    line: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { lines: text.lines(), rest: "", lines_read: 0, ahead: VecDeque::new(), line: 1 }
    }

    pub fn line(&self) -> usize {
        self.line
    }

    pub fn peek(&mut self, distance: usize) -> Token<'a> {
        while self.ahead.len() <= distance {
            let token = self.scan();
            self.ahead.push_back((token, self.lines_read));
        }
        self.ahead[distance].0
    }

    pub fn next(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.line = self.ahead.pop_front().map_or(self.line, |(_, line)| line);
        token
    }

    fn scan(&mut self) -> Token<'a> {
        while self.rest.trim_start().is_empty() {
            let Some(line) = self.lines.next() else { return Token::EndOfFile };
            self.lines_read += 1;
            self.rest = line.split('\\').next().unwrap_or(line);
            if let Some((section, rest)) = section(self.rest) {
                self.rest = rest;
                return Token::Section(section);
            }
        }
        let text = self.rest.trim_start();
        let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
        let (token, length) = match text.as_bytes()[0] {
            b'+' => (Token::Sign(1.0), 1),
            b'-' => (Token::Sign(-1.0), 1),
            b':' => (Token::Colon, 1),
            b'[' | b'*' | b'^' => (Token::Stray(&text[..1]), 1),
            b'<' | b'>' | b'=' => {
                let length = run(|c| "<>=".contains(c));
                (relation(&text[..length]), length)
            }
            b'0'..=b'9' | b'.' => {
                let length = number_length(text, run(|c| c.is_ascii_digit() || c == '.'));
                (text[..length].parse().map_or(Token::Stray(&text[..length]), Token::Number), length)
            }
            _ => {
                let name = &text[..run(|c| !c.is_whitespace() && !"+-:<>=*^".contains(c))];
                let infinite = name.eq_ignore_ascii_case("inf") || name.eq_ignore_ascii_case("infinity");
                (if infinite { Token::Number(f64::INFINITY) } else { Token::Name(name) }, name.len())
            }
        };
        self.rest = &text[length..];
        token
    }
}

fn relation(text: &str) -> Token<'_> {
    match text {
        "<" | "<=" | "=<" => Token::Relation(Relation::AtMost),
        ">" | ">=" | "=>" => Token::Relation(Relation::AtLeast),
        "=" | "==" => Token::Relation(Relation::Exactly),
        _ => Token::Stray(text),
    }
}

/// Extends a run of digits by its exponent, if it has one.
fn number_length(text: &str, mantissa: usize) -> usize {
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    if rest.len() < digits.len() { text.len() - rest.len() } else { mantissa }
}
