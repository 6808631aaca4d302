//! The options that shape a covering question.

use ateam::input::{Input, MOST_COST, excerpt};
use ateam::{Error, Result, unknown};
use ateam_cover_model::Kind;

use crate::instances::Goal;

/// Each problem, its kind if it has just one, and whether results keep its name where that is no kind's.
const PROBLEMS: [(&str, Option<Kind>, bool); 12] = [
    ("cover", Some(Kind::Cover), false),
    ("partition", Some(Kind::Partition), false),
    ("packing", Some(Kind::Packing), false),
    ("max-cover", Some(Kind::Cover), false),
    ("multicover", Some(Kind::Cover), false),
    ("hitting-set", Some(Kind::Cover), true),
    ("dominating-set", Some(Kind::Cover), true),
    ("vertex-cover", Some(Kind::Cover), true),
    ("independent-set", Some(Kind::Packing), true),
    ("binary", None, true),
    ("integer", None, false),
    ("integer-cover", None, false),
];

#[derive(Default)]
pub(crate) struct Options {
    pub problem: Option<&'static str>,
    pub kind: Option<Kind>,
    pub disguise: Option<&'static str>,
    pub times: Option<u32>,
    pub goal: Goal,
    /// A packing that minimises is reported as it stands, as its format or its caller expects.
    pub keeps_sense: bool,
}

fn number(input: &Input, name: &str, rule: &str, test: fn(f64) -> bool) -> Result<Option<f64>> {
    let parse = |text: &str| {
        let value = match text.trim().strip_suffix('%').filter(|_| name == "coverage") {
            Some(percent) => percent.trim().parse::<f64>().map(|percent| percent / 100.0),
            None => text.trim().parse(),
        };
        let fault = || Error::new(format!("--{name} must be {rule}, not `{}`", excerpt(text)));
        value.ok().filter(|&value| value.abs() <= MOST_COST && test(value)).ok_or_else(fault)
    };
    input.option(name).map(parse).transpose()
}

impl Options {
    pub fn of(input: &Input) -> Result<Self> {
        let find = |name: &str| {
            let found = PROBLEMS.into_iter().find(|problem| problem.0 == name);
            found.ok_or_else(|| Error::new(unknown("problem", name, PROBLEMS.map(|problem| problem.0))))
        };
        let named = input.option("problem").map(find).transpose()?;
        let problem = named.map(|(name, ..)| name);
        let budget = number(input, "budget", "a number", |_| true)?;
        let max_sets =
            number(input, "max-sets", "a whole number from 0 up", |most| most >= 0.0 && most.fract() == 0.0)?;
        let has_limit = budget.is_some() || max_sets.is_some();
        if problem == Some("max-cover") && !has_limit {
            return Err(Error::new("max-cover needs --budget or --max-sets"));
        }
        let goal = Goal {
            max_cover: has_limit && problem.is_none_or(|name| name == "max-cover"),
            coverage: number(input, "coverage", "a share such as 95% or 0.95", |share| (0.0..=1.0).contains(&share))?,
            budget,
            max_sets: max_sets.map(|most| most as usize),
        };
        let times = number(input, "times", "a whole number from 1 up", |times| {
            (1.0..1e9).contains(&times) && times.fract() == 0.0
        })?;
        Ok(Self {
            problem,
            kind: named.and_then(|(_, kind, _)| kind),
            disguise: named.filter(|(.., keeps_name)| *keeps_name).map(|(name, ..)| name),
            times: times.map(|times| times as u32),
            goal,
            keeps_sense: false,
        })
    }

    /// Whether the elements' weights bear on the answer.
    pub fn weighs_elements(&self) -> bool {
        self.goal.max_cover || self.goal.coverage.is_some()
    }

    pub fn is_on_graph(&self) -> bool {
        matches!(self.problem, Some("dominating-set" | "vertex-cover" | "independent-set"))
    }

    pub fn is_hitting(&self) -> bool {
        self.problem == Some("hitting-set")
    }
}
