//! The answer of OSRM's table service: a matrix of seconds or of metres, from sources to destinations.

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, Input, Names, Source};
use ateam_tables::{Places, Radius, Side, Travel, Unit};
use serde::Deserialize;

use super::distances::{Distances, Pair};
use super::table::{Orientation, told_orientation};
use crate::read::Options;
use crate::read::question::Question;

type Matrix = Vec<Vec<Option<f64>>>;

#[derive(Deserialize)]
struct Response {
    durations: Option<Matrix>,
    distances: Option<Matrix>,
    #[serde(default)]
    sources: Vec<Waypoint>,
    #[serde(default)]
    destinations: Vec<Waypoint>,
    /// The pairs with no route, which were estimated from a straight line.
    #[serde(default)]
    fallback_speed_cells: Vec<[usize; 2]>,
}

#[derive(Deserialize)]
struct Waypoint {
    #[serde(default)]
    name: String,
    location: Option<[f64; 2]>,
}

pub(super) fn is_one(source: &Source) -> bool {
    let text = source.text();
    text.trim_start().starts_with('{')
        && text.contains("\"code\"")
        && (text.contains("\"durations\"") || text.contains("\"distances\""))
}

/// OSRM names a waypoint after its street, so the names serve only if they all differ.
fn side(waypoints: &[Waypoint], count: usize) -> Side {
    let mut names = Names::default();
    for waypoint in waypoints.iter().filter(|waypoint| !waypoint.name.is_empty()) {
        names.add(&waypoint.name);
    }
    let mut side = if names.list().len() == count { Side::with_names(names) } else { Side::listed(count, None) };
    let points: Option<Vec<[f64; 2]>> = waypoints.iter().map(|waypoint| waypoint.location).collect();
    if let Some(places) = points.filter(|points| points.len() == count).map(|points| Places::new(points, true)) {
        side.locate_all(&places.into());
    }
    side
}

/// The matrix that the radius is about, and its unit.
fn measure(input: &Input, options: &Options, response: &mut Response) -> Result<(Matrix, Unit)> {
    let source = input.source();
    if !options.has_distances {
        return Err(source.error("this is a table of OSRM; give --radius, such as 15min or 2km"));
    }
    let radius = input.option("radius").map(Radius::parse).transpose()?;
    let both =
        [("durations", response.durations.take(), Unit::SECOND), ("distances", response.distances.take(), Unit::METRE)];
    let mut given: Vec<_> = both.into_iter().filter_map(|(name, matrix, unit)| Some((name, matrix?, unit))).collect();
    source.has_headings(given.iter().map(|own| own.0));
    let is_wanted = |name: &str, unit: Unit| match input.option("distance-column") {
        Some(wanted) => name == wanted,
        None => radius.as_ref().and_then(|radius| radius.unit).is_none_or(|own| own.is_like(unit)),
    };
    if given.len() > 1 {
        given.retain(|own| is_wanted(own.0, own.2));
    }
    let (Some((name, matrix, unit)), None) = (given.pop(), given.pop()) else {
        let advise = |error, name: &str| {
            input.advise(
                error,
                format!("the radius is about the {name}"),
                vec![("distance-column".to_owned(), name.to_owned())],
            )
        };
        let refusal =
            source.error("cannot tell whether the radius is a time or a length; give it a unit, such as `min` or `m`");
        return Err(["durations", "distances"].into_iter().fold(refusal, advise));
    };
    source.decide(Decision::new(Ground::Headed, format!("`{name}` holds the distances, in `{}`", unit.symbol)));
    Ok((matrix, unit))
}

pub(super) fn read(input: &Input, options: &Options) -> Result<Question> {
    let source = input.source();
    let mut response: Response =
        serde_json::from_str(source.text()).map_err(|error| source.error_on_line(error.line(), error))?;
    let (mut matrix, unit) = measure(input, options, &mut response)?;
    let width = matrix.first().map_or(0, Vec::len);
    if width == 0 || matrix.iter().any(|row| row.len() != width) {
        return Err(source.error("the table is empty, or its rows differ in length"));
    }
    if !response.fallback_speed_cells.is_empty() {
        let doubt = Doubt::new("OSRM found no route for some pairs, and estimated them by `fallback_speed`");
        source.ask(
            doubt
                .assuming("the estimates count", "estimates")
                .assuming("the estimated pairs have no route", "no-estimates"),
        );
    }
    for &[from, to] in response.fallback_speed_cells.iter().filter(|_| input.assumes("no-estimates")) {
        matrix.get_mut(from).and_then(|row| row.get_mut(to)).map(Option::take);
    }
    // The rows are where journeys start.
    let by_travel = Travel::told(input)?
        .map(|travel| if travel == Travel::ToSites { Orientation::Elements } else { Orientation::Sets });
    let told = told_orientation(input, Orientation::Sets)?.or(by_travel);
    let [starts, ends] =
        [&response.sources, &response.destinations].map(|points| points.iter().map(|point| &*point.name));
    let known = told
        .map(|rows| (rows, Ground::Told))
        .or(Orientation::of_names(starts, ends).map(|rows| (rows, Ground::Headed)));
    let rows = known.map_or(Orientation::Sets, |known| known.0);
    let (down, across) = (side(&response.sources, matrix.len()), side(&response.destinations, width));
    let (sets, elements) = if rows == Orientation::Sets { (down, across) } else { (across, down) };
    let mut question = Question { sets, elements, ..Question::default() };
    let mut distances = Distances { unit: Some(unit), ..Distances::default() };
    for (from, row) in (0..).zip(matrix) {
        for (to, distance) in (0..).zip(row) {
            let (set, element) = if rows == Orientation::Sets { (from, to) } else { (to, from) };
            distances.pairs.extend(distance.filter(|&distance| distance >= 0.0).map(|distance| Pair {
                set,
                element,
                distance,
            }));
        }
    }
    distances.reach(input, options, source, &mut question)?;
    match known {
        Some((rows, ground)) => source.decide(rows.decision(ground)),
        None if question.is_symmetric() => {}
        None => source.ask(Travel::doubt("OSRM's sources may be the sites, or its destinations")),
    }
    Ok(question)
}
