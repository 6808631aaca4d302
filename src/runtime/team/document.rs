//! A team file as a tree of values, each of which knows where it was written.

use std::sync::Arc;

use toml::de::{DeTable, DeValue};

use crate::api::source::Source;
use crate::{Error, Result, unknown};

pub(crate) const MOST_BYTES: usize = 1 << 18;

/// Where a value was written.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Place {
    file: Arc<str>,
    line: usize,
    /// It is in a registered team, which the user cannot mend.
    pub is_built_in: bool,
}

impl Place {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::at_line(&self.file, self.line, cause)
    }
}

/// A value with its key.
#[derive(Clone)]
pub(crate) struct Node {
    pub name: String,
    pub place: Place,
    pub value: Value,
}

#[derive(Clone)]
pub(crate) enum Value {
    /// In the order of the file.
    Table(Vec<Node>),
    List(Vec<Node>),
    Plain(toml::Value),
}

impl Node {
    pub fn read(source: &Source, is_built_in: bool) -> Result<Self> {
        if source.text().len() > MOST_BYTES {
            return Err(source.error(format!("a team file may hold at most {} KiB", MOST_BYTES >> 10)));
        }
        let table = DeTable::parse(source.text()).map_err(|error| {
            source.error_at(
                error.span().map_or(0, |span| span.start),
                format!("this is not valid TOML: {}", error.message()),
            )
        })?;
        let file: Arc<str> = source.name().into();
        let line_ends: Vec<usize> = source.text().match_indices('\n').map(|(offset, _)| offset).collect();
        let place_of = |offset: usize| Place {
            file: file.clone(),
            line: 1 + line_ends.partition_point(|&end| end < offset),
            is_built_in,
        };
        Ok(Self::placed("the team", 0, &DeValue::Table(table.into_inner()), &place_of))
    }

    fn placed(name: &str, offset: usize, value: &DeValue, place_of: &dyn Fn(usize) -> Place) -> Self {
        let value = match value {
            DeValue::Table(table) => {
                let mut entries: Vec<_> = table.iter().collect();
                entries.sort_by_key(|(key, _)| key.span().start);
                Value::Table(
                    entries
                        .iter()
                        .map(|(key, value)| Self::placed(key.get_ref(), key.span().start, value.get_ref(), place_of))
                        .collect(),
                )
            }
            DeValue::Array(items) => Value::List(
                items.iter().map(|item| Self::placed(name, item.span().start, item.get_ref(), place_of)).collect(),
            ),
            DeValue::String(word) => Value::Plain(word.as_ref().into()),
            DeValue::Boolean(flag) => Value::Plain((*flag).into()),
            DeValue::Integer(whole) => Value::Plain(
                i64::from_str_radix(whole.as_str(), whole.radix()).map_or(f64::INFINITY.into(), Into::into),
            ),
            DeValue::Float(real) => Value::Plain(real.as_str().parse().unwrap_or(f64::NAN).into()),
            DeValue::Datetime(time) => Value::Plain(toml::Value::Datetime(*time)),
        };
        Self { name: name.to_owned(), place: place_of(offset), value }
    }

    /// A value that this one gives rise to.
    pub fn derive(&self, name: impl Into<String>, value: Value) -> Self {
        Self { name: name.into(), place: self.place.clone(), value }
    }

    pub fn to_toml(&self) -> toml::Value {
        match &self.value {
            Value::Table(entries) => {
                toml::Value::Table(entries.iter().map(|entry| (entry.name.clone(), entry.to_toml())).collect())
            }
            Value::List(items) => toml::Value::Array(items.iter().map(Self::to_toml).collect()),
            Value::Plain(value) => value.clone(),
        }
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.place.error(cause)
    }

    fn mistyped(&self, expected: &str) -> Error {
        self.error(format!("`{}` must be {expected}, but this is of type {}", self.name, self.to_toml().type_str()))
    }

    pub fn entries(&self) -> Result<&[Self]> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.mistyped("a table")),
        }
    }

    /// The entries of a table or the items of a list. Anything else has none.
    pub fn children_mut(&mut self) -> Option<&mut Vec<Self>> {
        match &mut self.value {
            Value::Table(children) | Value::List(children) => Some(children),
            Value::Plain(_) => None,
        }
    }

    pub fn only_keys(&self, known: &[&str]) -> Result<()> {
        match self.entries()?.iter().find(|entry| !known.contains(&&*entry.name)) {
            Some(entry) => Err(entry.error(unknown("key", &entry.name, known.iter().copied()))),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().ok()?.iter().find(|entry| entry.name == key)
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Self> {
        let Value::Table(entries) = &mut self.value else { return None };
        entries.iter_mut().find(|entry| entry.name == key)
    }

    pub fn take(&mut self, key: &str) -> Option<Self> {
        let Value::Table(entries) = &mut self.value else { return None };
        entries.iter().position(|entry| entry.name == key).map(|index| entries.remove(index))
    }

    pub fn require(&self, key: &str, fix: &str) -> Result<&Self> {
        self.get(key).ok_or_else(|| self.error(format!("{} has no `{key}`; add {fix}", self.name)))
    }

    fn plain(&self) -> Option<&toml::Value> {
        if let Value::Plain(value) = &self.value { Some(value) } else { None }
    }

    pub fn word(&self) -> Result<&str> {
        self.plain().and_then(toml::Value::as_str).ok_or_else(|| self.mistyped("a word in quotes"))
    }

    pub fn flag(&self) -> Result<bool> {
        self.plain().and_then(toml::Value::as_bool).ok_or_else(|| self.mistyped("true or false"))
    }

    pub fn lookup<'a, T>(&'a self, find: impl FnOnce(&'a str) -> Result<T, String>) -> Result<T> {
        find(self.word()?).map_err(|cause| self.error(cause))
    }

    pub fn number(&self) -> Result<f64> {
        let number = self.plain().and_then(|value| value.as_float().or(value.as_integer().map(|whole| whole as f64)));
        number.ok_or_else(|| self.mistyped("a number"))
    }

    pub fn count(&self, most: usize) -> Result<usize> {
        self.whole(1..=most)
    }

    pub fn whole(&self, range: std::ops::RangeInclusive<usize>) -> Result<usize> {
        let (number, (least, most)) = (self.number()?, range.into_inner());
        if number.fract() != 0.0 || !(least as f64..=most as f64).contains(&number) {
            let cause = format!("`{}` must be a whole number from {least} to {most}, not {number}", self.name);
            return Err(self.error(cause));
        }
        Ok(number as usize)
    }

    /// The names in a list, a table or a single word. Those of a table come with their values.
    pub fn names(&self) -> Result<Vec<(&str, &Self, Option<&Self>)>> {
        match &self.value {
            Value::List(items) => items.iter().map(|item| Ok((item.word()?, item, None))).collect(),
            Value::Plain(toml::Value::String(name)) => Ok(vec![(name, self, None)]),
            _ => Ok(self.entries()?.iter().map(|entry| (&*entry.name, entry, Some(entry))).collect()),
        }
    }
}
