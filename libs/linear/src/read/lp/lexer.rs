//! The tokens of the LP format.

use std::collections::{HashSet, VecDeque};

use super::sections::{Line, Section};
use crate::Relation;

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

/// The declared variables whose names the usual rules would split, such as `x_Stoke-on-Trent`.
fn odd_names<'a>(lines: &[Line<'a>]) -> HashSet<&'a str> {
    let mut names = HashSet::new();
    let mut is_declaring = false;
    for line in lines {
        is_declaring = line.heading.map_or(is_declaring, Section::is_list);
        let words = line.rest.split_whitespace().take_while(|_| is_declaring);
        names.extend(words.filter(|word| word.contains(|c| OPERATORS.contains(c))));
    }
    names
}

pub(super) const OPERATORS: &str = "+-:<>=*^";

/// A name runs to the first operator that is outside its brackets.
fn name_length(text: &str) -> usize {
    let word = text.split(char::is_whitespace).next().unwrap_or(text);
    let mut depth = 0;
    let ends = |&(offset, c): &(usize, char)| {
        depth += i32::from("[(".contains(c) && word[offset..].contains([']', ')'])) - i32::from("])".contains(c));
        depth <= 0 && OPERATORS.contains(c)
    };
    word.char_indices().find(ends).map_or(word.len(), |(offset, _)| offset)
}

pub(super) struct Lexer<'a> {
    lines: std::vec::IntoIter<Line<'a>>,
    odd_names: HashSet<&'a str>,
    is_line_start: bool,
    rest: &'a str,
    lines_read: usize,
    ahead: VecDeque<(Token<'a>, usize)>,
    /// The line of the last token taken.
    line: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(lines: Vec<Line<'a>>) -> Self {
        Self {
            odd_names: odd_names(&lines),
            lines: lines.into_iter(),
            is_line_start: true,
            rest: "",
            lines_read: 0,
            ahead: VecDeque::new(),
            line: 1,
        }
    }

    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether a line that is still to come opens this section.
    pub fn has_later(&self, section: Section) -> bool {
        self.ahead.iter().any(|(token, _)| matches!(token, Token::Section(own) if *own == section))
            || self.lines.as_slice().iter().any(|line| line.heading == Some(section))
    }

    pub fn peek(&mut self, distance: usize) -> Token<'a> {
        while self.ahead.len() <= distance {
            let token = self.scan();
            self.ahead.push_back((token, self.lines_read));
        }
        self.ahead[distance].0
    }

    /// Whether the next token is on the line of the last.
    pub fn line_goes_on(&mut self) -> bool {
        self.peek(0);
        self.ahead[0].1 == self.line
    }

    /// Whether a comparison is still to come on that line.
    pub fn line_has_relation(&mut self) -> bool {
        for distance in 0.. {
            match self.peek(distance) {
                _ if self.ahead[distance].1 != self.line => break,
                Token::EndOfFile => break,
                Token::Relation(_) => return true,
                _ => {}
            }
        }
        false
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
            self.rest = line.rest;
            self.is_line_start = true;
            if let Some(section) = line.heading {
                return Token::Section(section);
            }
        }
        let text = self.rest.trim_start();
        let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
        let label = if std::mem::take(&mut self.is_line_start) {
            text.split_once(':').map(|(label, _)| label.trim_end())
        } else {
            None
        };
        let word = if self.odd_names.is_empty() {
            None
        } else {
            text.split_whitespace().next().filter(|word| self.odd_names.contains(word))
        };
        if let Some(name) = word.or(label.filter(|label| !label.is_empty() && !label.contains([' ', '<', '>', '=']))) {
            self.rest = &text[name.len()..];
            return Token::Name(name);
        }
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
                // Models with no spaces have lines of one word, which must not be scanned for each name.
                let plain = run(|c| !c.is_whitespace() && !OPERATORS.contains(c));
                let name = &text[..if text[..plain].contains(['[', '(']) { name_length(text) } else { plain }];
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
