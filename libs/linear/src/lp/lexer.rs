//! The tokens of the LP format.

use std::collections::{HashSet, VecDeque};

use crate::Relation;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Section {
    Minimise,
    Maximise,
    Constraints,
    Bounds,
    Binary,
    General,
    /// With what it holds.
    Unsupported(&'static str),
    End,
}

const KEYWORDS: [(Section, &[&str]); 12] = [
    (
        Section::Unsupported("semi-continuous variables"),
        &[
            "semi-continuous",
            "semi continuous",
            "semi-integer",
            "semi integers",
            "semis",
            "semi",
            "s.c.",
            "s.i.",
            "partial integers",
            "p.i.",
        ],
    ),
    (Section::Unsupported("special ordered sets"), &["sos", "sos1", "sos2"]),
    (
        Section::Unsupported("general constraints"),
        &["general constraints", "general constraint", "gencons", "genconstrs", "g.c."],
    ),
    (Section::Unsupported("piecewise-linear functions"), &["pwlobj", "pwl"]),
    (Section::Unsupported("scenarios"), &["scenario"]),
    (Section::Minimise, &["minimize", "minimise", "minimum", "min"]),
    (Section::Maximise, &["maximize", "maximise", "maximum", "max"]),
    (
        Section::Constraints,
        &[
            "subject to",
            "such that",
            "s.t.",
            "st.",
            "st",
            "lazy constraints",
            "user cuts",
            "delayed rows",
            "model cuts",
        ],
    ),
    (Section::Bounds, &["bounds", "bound"]),
    (Section::Binary, &["binaries", "binary", "bin"]),
    (Section::General, &["generals", "general", "gen", "integers", "integer", "ints"]),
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
    let (section, rest) =
        KEYWORDS.iter().find_map(|(section, keywords)| Some((*section, keywords.iter().find_map(after)?)))?;
    // A variable may have such a name too, and then a sum goes on after it.
    let is_variable = matches!(section, Section::Unsupported(_)) && rest.trim_start().starts_with(['+', '-']);
    (!is_variable).then_some((section, rest))
}

/// Every line, without its comment. One that opens with `\*` runs to `*\`, if that ever comes.
pub(super) fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    let mut left = text;
    let mut is_in_block = false;
    text.lines().map(move |line| {
        left = left.get(line.len() + 1..).unwrap_or_default();
        let was_in_block = is_in_block;
        let closes_later = || left.find("*\\").is_some_and(|end| !left[..end].contains("\\*"));
        is_in_block = !line.contains("*\\") && (is_in_block || line.trim_start().starts_with("\\*") && closes_later());
        if was_in_block { "" } else { line.split('\\').next().unwrap_or(line) }
    })
}

/// The declared variables whose names the usual rules would split, such as `x_Stoke-on-Trent`.
fn odd_names(text: &str) -> HashSet<&str> {
    let mut names = HashSet::new();
    let mut is_declaring = false;
    for line in code_lines(text) {
        let (opened, rest) = section(line).unzip();
        is_declaring = opened.map_or(is_declaring, |opened| matches!(opened, Section::Binary | Section::General));
        let words = rest.unwrap_or(line).split_whitespace().take_while(|_| is_declaring);
        names.extend(words.filter(|word| word.contains(|c| OPERATORS.contains(c))));
    }
    names
}

const OPERATORS: &str = "+-:<>=*^";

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
    lines: Box<dyn Iterator<Item = &'a str> + 'a>,
    odd_names: HashSet<&'a str>,
    is_line_start: bool,
    rest: &'a str,
    lines_read: usize,
    ahead: VecDeque<(Token<'a>, usize)>,
    /// The line of the last token taken.
    line: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        let lines = Box::new(code_lines(text));
        Self {
            lines,
            odd_names: odd_names(text),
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
            self.rest = line;
            self.is_line_start = true;
            if let Some((section, rest)) = section(self.rest) {
                // Gurobi may put a level of laziness after that heading.
                self.rest =
                    if line.to_lowercase().contains("lazy") && rest.trim().parse::<i8>().is_ok() { "" } else { rest };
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
