//! The chosen sets, as users get them.

use std::collections::{BTreeMap, HashMap};

use ateam::input::excerpt;
use serde::{Deserialize, Serialize};

/// The chosen sets; or the chosen sites, units or vertices, or the variables at 1.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    /// Their positions in the input, from 1.
    pub columns: Vec<usize>,
    /// Their names, if the input has names.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub names: Option<Vec<String>>,
    /// Where elements may stay uncovered, and in a reserve: what the sets cost together.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// Where elements may stay uncovered: the weight of the elements that are covered as often as they need.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covered_weight: Option<f64>,
    /// Likewise: the others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uncovered: Option<Vec<Label>>,
    /// Where there are distances or capacities: for each element, the position of the set that serves it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assignment: Option<Vec<Option<usize>>>,
    /// With `--repeat`: how often each of the `columns` is chosen.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counts: Option<Vec<u32>>,
    /// In an `integer` model: the value of each variable that is not 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub values: Option<BTreeMap<String, f64>>,
    /// In a reserve: the length of the units' boundary.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub boundary: Option<f64>,
    /// Likewise: how many separate patches they form.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub patches: Option<usize>,
}

/// How an answer refers to an element.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Label {
    /// Its name.
    Name(String),
    /// Its position from 1, if the input has no names.
    Position(usize),
}

impl Label {
    /// That of a member, from 0, among some that may have names.
    pub fn of(names: Option<&[String]>, index: u32) -> Self {
        names.map_or(Self::Position(index as usize + 1), |names| Self::Name(names[index as usize].clone()))
    }
}

impl From<Label> for ateam::Cell {
    fn from(label: Label) -> Self {
        match label {
            Label::Name(name) => name.into(),
            Label::Position(position) => position.into(),
        }
    }
}

impl std::fmt::Display for Label {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Name(name) => out.write_str(name),
            Self::Position(position) => write!(out, "{position}"),
        }
    }
}

impl Answer {
    /// The answer with these columns from 0, of an input that may have names.
    pub fn new(mut columns: Vec<u32>, names: Option<&[String]>) -> Self {
        columns.sort_unstable();
        let names = names.map(|names| columns.iter().map(|&column| names[column as usize].clone()).collect());
        Self { columns: columns.into_iter().map(|column| column as usize + 1).collect(), names, ..Self::default() }
    }

    /// Its columns from 0, if they are distinct ones of `count` and have these names.
    pub fn checked(&self, count: usize, own: Option<&[String]>) -> Result<Vec<u32>, String> {
        let mut chosen = vec![false; count];
        for &column in &self.columns {
            let seen = chosen.get_mut(column.wrapping_sub(1)).ok_or_else(|| format!("there is no column {column}"))?;
            if *seen {
                return Err(format!("column {column} is chosen twice"));
            }
            *seen = true;
        }
        if let (Some(own), Some(names)) = (own, &self.names)
            && !self.columns.iter().map(|&column| &own[column - 1]).eq(names)
        {
            return Err("the names are not those of the columns".to_owned());
        }
        Ok(self.indices())
    }

    /// The columns of a checked answer, from 0.
    pub fn indices(&self) -> Vec<u32> {
        self.columns.iter().map(|&column| (column as u32).wrapping_sub(1)).collect()
    }

    /// The columns of a checked answer from 0, each as often as it is chosen.
    pub fn choice(&self) -> Vec<u32> {
        let count = |place: usize| self.counts.as_ref().map_or(1, |counts| counts[place] as usize);
        self.indices().into_iter().enumerate().flat_map(|(place, column)| vec![column; count(place)]).collect()
    }

    /// Those of its columns that still exist in data that may have changed: by name where both have names.
    pub fn recognised(&self, count: usize, own: Option<&[String]>) -> Vec<u32> {
        self.checked(count, own).unwrap_or_else(|_| match (own, &self.names) {
            (Some(own), Some(names)) => {
                let positions: HashMap<&String, u32> = own.iter().zip(0..).collect();
                names.iter().filter_map(|name| positions.get(name).copied()).collect()
            }
            _ => self
                .columns
                .iter()
                .filter(|column| (1..=count).contains(column))
                .map(|&column| column as u32 - 1)
                .collect(),
        })
    }

    /// Its names, or else its positions.
    pub fn choices(&self) -> Vec<String> {
        self.names.clone().unwrap_or_else(|| self.columns.iter().map(usize::to_string).collect())
    }

    /// PACE's form: the count, and then a position on each line.
    pub fn to_sol(&self) -> String {
        [self.columns.len()].iter().chain(&self.columns).map(|number| format!("{number}\n")).collect()
    }

    /// The answer in that form, not yet checked.
    pub fn from_sol(text: &str) -> Result<Self, String> {
        let lines =
            (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('c'));
        let number = |(at, line): (usize, &str)| {
            line.parse().map_err(|_| format!("line {at}: expected a number, found `{}`", excerpt(line)))
        };
        match lines.map(number).collect::<Result<Vec<usize>, _>>()?.split_first() {
            Some((&count, columns)) if count == columns.len() => {
                Ok(Self { columns: columns.to_vec(), ..Self::default() })
            }
            Some((count, columns)) => {
                Err(format!("the first line says {count} vertices, but {} follow", columns.len()))
            }
            None => Err("the file is empty".to_owned()),
        }
    }
}
