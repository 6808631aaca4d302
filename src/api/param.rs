//! Typed, range-checked parameters of agents and generators.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::unknown;

/// One parameter: its key, default, limits and meaning.
///
/// ```
/// use ateam::{Param, Params};
///
/// const TENURE: Param<usize> = Param::whole("tenure", 7, 1..=1000, "moves for which an undo is banned");
/// assert_eq!(Params::default().get(&TENURE), 7);
/// ```
pub struct Param<T> {
    pub(crate) spec: ParamSpec,
    value: PhantomData<T>,
}

#[derive(Clone)]
pub(crate) struct ParamSpec {
    pub name: &'static str,
    pub help: &'static str,
    /// A choice is stored as its index.
    default: f64,
    domain: Domain,
}

#[derive(Clone, Copy)]
enum Domain {
    Whole(usize, usize),
    Real(f64, f64),
    Choice(&'static [&'static str]),
}

impl<T> Param<T> {
    const fn new(name: &'static str, default: f64, domain: Domain, help: &'static str) -> Self {
        Self { spec: ParamSpec { name, help, default, domain }, value: PhantomData }
    }
}

impl Param<usize> {
    /// A whole number.
    pub const fn whole(name: &'static str, default: usize, range: RangeInclusive<usize>, help: &'static str) -> Self {
        Self::new(name, default as f64, Domain::Whole(*range.start(), *range.end()), help)
    }
}

impl Param<f64> {
    /// A real number.
    pub const fn real(name: &'static str, default: f64, range: RangeInclusive<f64>, help: &'static str) -> Self {
        Self::new(name, default, Domain::Real(*range.start(), *range.end()), help)
    }
}

impl Param<&'static str> {
    /// One of some words; the first is the default.
    pub const fn choice(name: &'static str, words: &'static [&'static str], help: &'static str) -> Self {
        Self::new(name, 0.0, Domain::Choice(words), help)
    }
}

impl ParamSpec {
    /// Reads a value as the user wrote it.
    pub fn parse(&self, text: &str) -> Result<f64, String> {
        let value = text.parse::<f64>().ok();
        let value = match self.domain {
            Domain::Whole(low, high) => value.filter(|v| v.fract() == 0.0 && (low as f64..=high as f64).contains(v)),
            Domain::Real(low, high) => value.filter(|v| (low..=high).contains(v)),
            Domain::Choice(words) => {
                let index = words.iter().position(|word| *word == text);
                return index.map(|index| index as f64).ok_or_else(|| unknown(self.name, text, words.iter().copied()));
            }
        };
        value.ok_or_else(|| format!("`{}` must be {}, not `{text}`", self.name, self.domain()))
    }

    pub fn domain(&self) -> String {
        match self.domain {
            Domain::Whole(low, high) => format!("a whole number from {low} to {high}"),
            Domain::Real(low, high) => format!("a number from {low} to {high}"),
            Domain::Choice(words) => format!("one of {}", words.join(", ")),
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        let mut fields = match self.domain {
            Domain::Whole(low, high) => {
                json!({ "type": "whole", "default": self.default as usize, "min": low, "max": high })
            }
            Domain::Real(low, high) => json!({ "type": "real", "default": self.default, "min": low, "max": high }),
            Domain::Choice(words) => json!({ "type": "choice", "default": words[0], "choices": words }),
        };
        (fields["name"], fields["help"]) = (self.name.into(), self.help.into());
        fields
    }

    pub fn default_text(&self) -> String {
        match self.domain {
            Domain::Choice(words) => words[0].to_owned(),
            _ => self.default.to_string(),
        }
    }
}

/// The values that a team or a command line gave, already checked.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Params(BTreeMap<String, f64>);

impl Params {
    /// The given value, or the default.
    pub fn get<T: ParamValue>(&self, param: &Param<T>) -> T {
        let stored = self.0.get(param.spec.name).copied().unwrap_or(param.spec.default);
        let words = if let Domain::Choice(words) = param.spec.domain { words } else { &[] };
        T::from_stored(stored, words)
    }

    pub(crate) fn set(&mut self, name: &str, value: f64) {
        self.0.insert(name.to_owned(), value);
    }
}

/// The types that a [`Param`] can have. It is not exported, so the list is closed.
pub trait ParamValue {
    fn from_stored(stored: f64, words: &'static [&'static str]) -> Self;
}

impl ParamValue for usize {
    fn from_stored(stored: f64, _: &[&str]) -> Self {
        stored as usize
    }
}

impl ParamValue for f64 {
    fn from_stored(stored: f64, _: &[&str]) -> Self {
        stored
    }
}

impl ParamValue for &'static str {
    fn from_stored(stored: f64, words: &'static [&'static str]) -> Self {
        words[stored as usize]
    }
}
