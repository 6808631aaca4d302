//! The siting problems and their options. They read the files of covering: distances, places, or sets with capacities.

use ateam::input::Input;
use ateam::{Error, Loaded, Problem, ProblemOption, Result};
use ateam_cover::Kind;
use ateam_cover::read::{self, Options, Question, SparseInput};
use ateam_cover::report::Members;
use ateam_tables::options::Limits;
use ateam_tables::{Attribute, Distances, Pairs, Rounding, Side};

use crate::{Aim, Siting};

const CAPACITIES: &[ProblemOption] = &[
    ProblemOption::value("capacity-column", "HEADING", "The column of the sets' capacities, or `none`"),
    ProblemOption::value("load-column", "HEADING", "The column that says how much of a capacity each element takes"),
];

pub(crate) fn problems() -> [Problem; 4] {
    let load = |input: &Input| read::read(input, &options_of(input)?, pose);
    let problem = |name| {
        Problem::loaded_by::<Siting>(name, load).in_family("siting").options(read::OPTIONS).options(&[CAPACITIES])
    };
    [
        problem("p-median"),
        problem("facility-location").like("p-median"),
        problem("capacitated-cover").like("p-median").implied_by(read::has_capacities),
        problem("p-center"),
    ]
}

/// Poses the question that an input asks about the sets of a matrix, which a side file may give capacities.
pub fn load_sets(sets: SparseInput, input: &Input) -> Result<Loaded> {
    sets.load(input, &options_of(input)?, pose)
}

/// The objective, if it is one of distances.
fn aim_of(input: &Input) -> Option<Aim> {
    match input.option("problem")? {
        "p-median" => Some(Aim::Median),
        "p-center" => Some(Aim::Center),
        "facility-location" => Some(Aim::Location),
        _ => None,
    }
}

fn options_of(input: &Input) -> Result<Options> {
    let mut options = Options::of(input, aim_of(input).is_some())?;
    let has_limit = options.goal.budget.is_some() || options.goal.max_sets.is_some();
    match input.option("problem") {
        Some(name @ ("p-median" | "p-center")) if !has_limit => {
            return Err(Error::new(format!("{name} needs --budget, --max-sets or --max-new")));
        }
        Some("capacitated-cover") => (options.kind, options.goal.max_cover) = (Some(Kind::Cover), has_limit),
        _ => {}
    }
    Ok(options)
}

/// The siting question, if there are capacities or distances to minimise; and else the cover.
fn pose(question: Question, input: &Input, options: &Options) -> Result<Loaded> {
    if aim_of(input).is_none() && !question.has_capacities() {
        return question.load(input, options);
    }
    input.check_options("a cover with capacities", &[read::OPTIONS, &[CAPACITIES]].concat())?;
    let format = question.format;
    Ok(Loaded::new(siting(question, input, options)?, format))
}

fn members_of(side: &mut Side) -> Members {
    let columns = std::mem::take(&mut side.own_columns);
    Members { names: side.names().map(<[String]>::to_vec), points: side.places(), columns }
}

fn siting(mut question: Question, input: &Input, options: &Options) -> Result<Siting> {
    let source = input.source();
    let aim = aim_of(input).unwrap_or(if options.goal.max_cover { Aim::MaxCover } else { Aim::Cover });
    let (sites, places) = (question.sets.count(), question.elements.count());
    let penalties = question.elements.take(Attribute::Penalty);
    if question.elements.values(Attribute::Times).iter().flatten().any(|&times| times != 1.0) {
        return Err(source.error("each element goes to one site here, so it cannot have `times`"));
    } else if !question.is_cover(options) {
        return Err(source.error("capacities are for cover, max-cover and the siting problems"));
    } else if aim == Aim::Center && penalties.is_some() {
        return Err(source.error("p-center serves every place, so penalties mean nothing in it"));
    }
    let costs = question.sets.costs(input);
    let capacities = question.sets.capacities(input);
    let (required, forbidden) = question.sets.fixed(input)?;
    let max_sets = Limits::of(input)?.max_sets(required.len());
    let mut statuses = vec![None; sites];
    for (members, status) in [(required, true), (forbidden, false)] {
        for site in members {
            statuses[site as usize] = Some(status);
        }
    }

    if aim == Aim::Location && costs.is_none() {
        return Err(source.error("facility-location needs the sites' costs, in a column `cost`"));
    }
    let weights = question.elements.weights(input);
    let loads = question.elements.loads(input, &weights);
    let distances = question.take_distances(Rounding::of(input)?);
    let members =
        (0..).zip(question.members.iter()).flat_map(|(site, list)| list.iter().map(move |&place| (place, site, 0.0)));
    Ok(Siting {
        aim,
        terms: question.terms(input, options),
        has_lengths: distances.is_some(),
        distances: distances.unwrap_or_else(|| Distances::Pairs(Pairs::new(places, members.collect()))),
        rules: question.rules(input)?,
        sites: members_of(&mut question.sets),
        places: members_of(&mut question.elements),
        radius: question.radius,
        costs: costs.unwrap_or_else(|| vec![1.0; sites]),
        statuses,
        capacities,
        loads,
        weights,
        penalties: penalties.unwrap_or_else(|| vec![None; places]),
        max_sets,
        budget: options.goal.budget,
    })
}
