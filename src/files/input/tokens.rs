//! A fast scanner for formats made of numbers and words between white space.

use std::fmt::Display;

use super::{MOST_COST, Source, excerpt};
use crate::{Error, Result};

/// A position in a [`Source`]. Clone it to look ahead.
///
/// ```
/// use ateam::input::{Source, Tokens};
///
/// let source = Source::from_text("a.txt", "2\n1.5 x");
/// let mut tokens = Tokens::new(&source);
/// assert_eq!((tokens.whole("a count")?, tokens.number("a cost")?), (2, 1.5));
/// assert_eq!(tokens.number("a cost").unwrap_err().to_string(), "a.txt: line 2: expected a cost, found `x`");
/// # Ok::<(), ateam::Error>(())
/// ```
#[derive(Clone)]
pub struct Tokens<'a> {
    source: &'a Source,
    bytes: &'a [u8],
    position: usize,
    /// Where the last token began.
    last: usize,
}

/// The UTF-8 of a no-break space, which comes with text pasted from a page.
const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();

impl<'a> Tokens<'a> {
    /// Starts at the top of the file.
    pub fn new(source: &'a Source) -> Self {
        Self { source, bytes: source.text().as_bytes(), position: 0, last: 0 }
    }

    #[inline]
    fn skip_space(&mut self, past_line_ends: bool) {
        while let Some(&byte) = self.bytes.get(self.position) {
            if byte <= b' ' && (past_line_ends || byte != b'\n') {
                self.position += 1;
            } else if byte == NO_BREAK_SPACE[0] && self.bytes[self.position..].starts_with(NO_BREAK_SPACE) {
                self.position += NO_BREAK_SPACE.len();
            } else {
                return;
            }
        }
    }

    /// Whether only white space is left.
    #[inline]
    pub fn at_end(&mut self) -> bool {
        self.skip_space(true);
        self.position == self.bytes.len()
    }

    /// Whether only white space is left on this line.
    #[inline]
    pub fn at_line_end(&mut self) -> bool {
        self.skip_space(false);
        self.bytes.get(self.position).is_none_or(|&byte| byte == b'\n')
    }

    /// The most tokens that can be left. Compare a header's claim with it before allocating.
    pub fn most_left(&self) -> usize {
        (self.bytes.len() - self.position).div_ceil(2)
    }

    /// The next token.
    #[inline]
    pub fn word(&mut self) -> Option<&'a str> {
        if self.at_end() {
            return None;
        }
        self.last = self.position;
        while self.bytes.get(self.position).is_some_and(|&byte| byte > b' ')
            && !self.bytes[self.position..].starts_with(NO_BREAK_SPACE)
        {
            self.position += 1;
        }
        Some(&self.source.text()[self.last..self.position])
    }

    /// The next token, without taking it.
    pub fn peek(&self) -> Option<&'a str> {
        self.clone().word()
    }

    /// The rest of this line, trimmed.
    pub fn rest_of_line(&mut self) -> &'a str {
        let rest = &self.source.text()[self.position..];
        let line = rest.split('\n').next().unwrap_or(rest);
        self.last = self.position;
        self.position += line.len();
        line.trim()
    }

    /// The fast path: a short run of digits.
    #[inline]
    fn digits(&mut self) -> Option<u64> {
        self.skip_space(true);
        let mut end = self.position;
        let mut value = 0_u64;
        while let Some(digit @ 0..=9) = self.bytes.get(end).map(|byte| byte.wrapping_sub(b'0')) {
            value = value.wrapping_mul(10).wrapping_add(u64::from(digit));
            end += 1;
        }
        let complete =
            (1..=15).contains(&(end - self.position)) && self.bytes.get(end).is_none_or(|&byte| byte <= b' ');
        complete.then(|| {
            (self.last, self.position) = (self.position, end);
            value
        })
    }

    /// A whole number from zero up. An error says that `what` was expected.
    #[inline]
    pub fn whole(&mut self, what: &str) -> Result<usize> {
        match self.digits() {
            Some(value) => Ok(value as usize),
            None => self.parse(what, |value| value >= 0.0 && value.fract() == 0.0).map(|value| value as usize),
        }
    }

    /// A finite number, no larger than [`MOST_COST`]. An error says that `what` was expected.
    #[inline]
    pub fn number(&mut self, what: &str) -> Result<f64> {
        match self.digits() {
            Some(value) => Ok(value as f64),
            None => self.parse(what, |_| true),
        }
    }

    fn parse(&mut self, what: &str, fits: impl Fn(f64) -> bool) -> Result<f64> {
        let Some(word) = self.word() else {
            return Err(self.error(format!("the file ends where {what} was expected; it may be truncated")));
        };
        match word.parse::<f64>() {
            Ok(value) if value.abs() <= MOST_COST && fits(value) => Ok(value),
            Ok(value) if value.is_finite() && fits(value) => {
                Err(self.error(format!("`{}` is beyond the limit of {MOST_COST:e} for {what}", excerpt(word))))
            }
            _ => Err(self.error(format!("expected {what}, found `{}`", excerpt(word)))),
        }
    }

    /// The byte offset of the last token, for [`Source::error_at`].
    pub fn offset(&self) -> usize {
        self.last
    }

    /// An error about the line of the last token.
    #[cold]
    pub fn error(&self, cause: impl Display) -> Error {
        self.source.error_at(self.last, cause)
    }
}
