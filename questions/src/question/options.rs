//! The options that shape a covering question.

use ateam::input::{Input, MOST_COST, Role, Row, Source, Table, excerpt};
use ateam::{Error, Result, unknown};
use ateam_cover_model::Kind;
use ateam_siting::Aim;

use crate::instances::Goal;

/// Each problem, its kind if it has just one, and whether results keep its name where that is no kind's.
const PROBLEMS: [(&str, Option<Kind>, bool); 17] = [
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
    ("p-median", None, false),
    ("p-center", None, false),
    ("facility-location", None, false),
    ("capacitated-cover", Some(Kind::Cover), false),
    ("reserve", None, false),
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
    /// Whether a table of the sets has a column of capacities.
    pub has_capacities: bool,
    pub has_groups: bool,
    /// A packing that minimises is reported as it stands, as its format or its caller expects.
    pub keeps_sense: bool,
}

pub(crate) fn number(input: &Input, name: &str, rule: &str, test: fn(f64) -> bool) -> Result<Option<f64>> {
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

fn is_ignored(input: &Input, heading: &str) -> bool {
    input.values("ignore-column").iter().any(|name| name.eq_ignore_ascii_case(heading))
}

fn aim_of(problem: &str) -> Option<Aim> {
    match problem {
        "p-median" => Some(Aim::Median),
        "p-center" => Some(Aim::Center),
        "facility-location" => Some(Aim::Location),
        _ => None,
    }
}

/// Whether the input is to be read as distances or places.
pub(crate) fn is_about_distances(input: &Input) -> bool {
    input.option("radius").is_some() || input.option("problem").and_then(aim_of).is_some()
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
        if let Some(name @ ("max-cover" | "p-median" | "p-center")) = problem.filter(|_| !has_limit) {
            return Err(Error::new(format!("{name} needs --budget or --max-sets")));
        }
        let goal = Goal {
            max_cover: has_limit && problem.is_none_or(|name| name == "max-cover" || name == "capacitated-cover"),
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
            has_capacities: false,
            has_groups: ["group-column", "per-group", "groups"].iter().any(|option| input.option(option).is_some()),
        })
    }

    /// Looks for capacities before any table is read, as they change what the elements' weights mean.
    pub fn with_capacities(mut self, input: &Input) -> Result<Self> {
        let has_column = |source: &Source| {
            let is_header = |row: &Row| {
                row.width() > 1
                    && Role::Capacity.find(input, row).is_some_and(|column| !is_ignored(input, row.cell(column)))
            };
            Table::has_header(source, is_header)
                || ateam_places::is_geojson(source) && source.text().to_lowercase().contains("\"capacity\"")
        };
        let is_waived =
            input.option("capacity-column").or(input.option("cost-column").filter(|_| self.aim().is_none()))
                == Some("none");
        let side_file = input.option("sets").map(|_| input.side_file("sets")).transpose()?;
        self.has_capacities = !is_waived
            && !self.is_on_graph()
            && (has_column(input.source()) || side_file.as_ref().is_some_and(has_column));
        Ok(self)
    }

    /// Whether the elements' weights bear on the answer.
    pub fn weighs_elements(&self) -> bool {
        self.goal.max_cover || self.goal.coverage.is_some() || self.has_capacities || self.aim().is_some()
    }

    /// The objective, if it is one of distances.
    pub fn aim(&self) -> Option<Aim> {
        aim_of(self.problem?)
    }

    pub fn is_on_graph(&self) -> bool {
        matches!(self.problem, Some("dominating-set" | "vertex-cover" | "independent-set"))
    }

    pub fn is_hitting(&self) -> bool {
        self.problem == Some("hitting-set")
    }
}
