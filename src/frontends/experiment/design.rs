//! Which runs an experiment has, and their limits.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

/// More seeds than this would take no experiment to its end, and are a slip of the finger.
const MOST_SEEDS: u64 = 100_000;

/// What all the runs of an experiment have in common.
#[derive(Debug, Clone, Copy)]
pub struct Design {
    /// Each team runs on each instance with each of these.
    pub seeds: Seeds,
    /// The budget of each run.
    pub time: Duration,
    /// The most cores for each run; `None` is all.
    pub threads: Option<usize>,
    /// A limit on each run's steps.
    pub max_steps: Option<u64>,
    /// The part of the runs that is to be made here.
    pub shard: Shard,
}

impl Display for Design {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let steps = self.max_steps.map_or(String::new(), |steps| format!(" or {steps} steps"));
        let threads = self.threads.map_or("all cores".to_owned(), |threads| format!("--threads {threads}"));
        let (Seeds { first, last }, seconds) = (self.seeds, self.time.as_secs_f64());
        write!(out, "seeds {first} to {last}, for at most {seconds} s{steps}, with {threads}")
    }
}

/// `5` is the seeds from 1 to 5, and `3..5` those from 3 to 5.
#[derive(Debug, Clone, Copy)]
pub struct Seeds {
    first: u64,
    last: u64,
}

impl Seeds {
    pub(super) fn all(self) -> RangeInclusive<u64> {
        self.first..=self.last
    }
}

impl FromStr for Seeds {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (first, last) = text.split_once("..").unwrap_or(("1", text));
        // The file of runs holds a seed as a float.
        let seed = |text: &str| text.trim().parse::<u32>().map(u64::from);
        match (seed(first), seed(last)) {
            (Ok(first), Ok(last)) if first <= last && last - first < MOST_SEEDS => Ok(Self { first, last }),
            _ => Err(format!("expected a number of seeds such as 5, or a range such as 3..5; {MOST_SEEDS} at most")),
        }
    }
}

/// `2/10` is the second of ten parts.
#[derive(Debug, Clone, Copy)]
pub struct Shard {
    /// From 0.
    pub(super) index: usize,
    pub(super) count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| text.trim().parse::<u32>().ok().map(|number| number as usize);
        match text.split_once('/').and_then(|(part, count)| number(part).zip(number(count))) {
            Some((part, count)) if (1..=count).contains(&part) => Ok(Self { index: part - 1, count }),
            _ => Err("expected a part and the number of parts, from 1/10 to 10/10".to_owned()),
        }
    }
}
