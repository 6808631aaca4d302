//! The places of a table's rows: from two columns of coordinates, or from one of WKT.

use ateam::input::{Decision, Ground, Input, MOST_COST, Row, Table, excerpt};
use ateam::{Error, Result};

use super::shape::{Shape, centres_assumed};
use crate::{Columns, Places, Radius, Role};

type Point = [f64; 2];

/// The EPSG codes of the usual systems in degrees, which agree to a few metres: WGS 84, NAD83, ETRS89, GDA94 and GDA2020.
pub(crate) const DEGREE_SYSTEMS: [&str; 5] = ["4326", "4269", "4258", "4283", "7844"];

fn is_on_earth(point: &Point) -> bool {
    point[0].abs() <= 360.0 && point[1].abs() <= 90.0
}

/// Planar coordinates mostly start near zero, or are large. Degrees are small and have fractions, and
/// lie in a patch away from zero, or else span the globe.
fn look_like_degrees(points: &[Point]) -> bool {
    let range = |axis: usize| {
        let values = points.iter().map(|point| point[axis]);
        (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max))
    };
    let ranges = [range(0), range(1)];
    let is_apart = |&(low, high): &(f64, f64)| low.max(-high) > (0.5 * (high - low)).max(1.0);
    let spans_globe = |&(low, high): &(f64, f64)| low < -90.0 && high > 90.0;
    let fits = |latitude: usize| {
        points.iter().all(|point| point[latitude].abs() <= 90.0 && point[1 - latitude].abs() <= 180.0)
    };
    let with_fractions = points.as_flattened().iter().filter(|value| value.fract() != 0.0).count();
    (fits(0) || fits(1))
        && with_fractions > points.len()
        && ranges.iter().any(|range| is_apart(range) || spans_globe(range))
}

/// What `--geographic` or `--planar` says.
pub(crate) fn told_geographic(input: &Input) -> Result<Option<bool>> {
    match (input.option("geographic"), input.option("planar")) {
        (Some(_), Some(_)) => Err(Error::new("give --geographic or --planar, not both")),
        (geographic, planar) => Ok(geographic.map(|_| true).or(planar.map(|_| false))),
    }
}

fn on_plane(ground: Ground) -> Decision {
    let decision = Decision::new(ground, "the coordinates lie on a plane, though they look like degrees");
    decision.settled_by("planar", "").or("they are longitude and latitude", "geographic", "")
}

fn on_earth(ground: Ground) -> Decision {
    let decision = Decision::new(ground, "the coordinates are longitude and latitude");
    decision.settled_by("geographic", "").or("they lie on a plane", "planar", "")
}

impl Places {
    /// Whether a row could head a table of places.
    pub fn is_header(input: &Input, row: &Row) -> bool {
        let has = |role: Role| role.find(input, row).is_some();
        has(Role::X) && has(Role::Y) || has(Role::Latitude) && has(Role::Longitude) || has(Role::Geometry)
    }

    /// The places of a table's rows, if it has columns for them.
    pub fn take(input: &Input, table: &Table, columns: &mut Columns) -> Result<Option<Self>> {
        let mut found = None;
        for roles in [[Role::Longitude, Role::Latitude], [Role::X, Role::Y]] {
            let mut trial = columns.clone();
            let (Some(across), Some(up)) = (trial.take(roles[0])?, trial.take(roles[1])?) else { continue };
            *columns = trial;
            found = Some(Self::of_coordinates(input, table, [across, up], roles[0] == Role::Longitude)?);
            break;
        }
        match (columns.take(Role::Geometry)?, &found) {
            (Some(column), None) => found = Some(Self::of_wkt(input, table, column)?),
            (Some(column), Some(_)) => columns.ignore(column, ", as other columns give the coordinates"),
            (None, _) => {}
        }
        let degrees = found.iter().filter(|places| places.geographic).flat_map(|places| &places.points);
        if let Some(([longitude, latitude], row)) = degrees.zip(table.rows()).find(|(point, _)| !is_on_earth(point)) {
            let cause = format!(
                "latitude {latitude} and longitude {longitude} are not degrees on the earth; are they swapped?"
            );
            return Err(table.error(row, cause));
        }
        Ok(found)
    }

    fn of_coordinates(input: &Input, table: &Table, [across, up]: [usize; 2], are_degrees: bool) -> Result<Self> {
        let titles = if are_degrees { ["longitude", "latitude"] } else { ["x coordinate", "y coordinate"] };
        let xs = table.required_numbers(across, titles[0])?;
        let points: Vec<Point> = xs.into_iter().zip(table.required_numbers(up, titles[1])?).map(Into::into).collect();
        let geographic = are_degrees || told_geographic(input)? == Some(true);
        if !are_degrees && geographic {
            table.source().decide(on_earth(Ground::Told));
        } else if !geographic && look_like_degrees(&points) {
            table.source().decide(on_plane(Ground::Assumed));
        }
        Ok(Self { points, geographic })
    }

    fn of_wkt(input: &Input, table: &Table, column: usize) -> Result<Self> {
        let mut points = Vec::new();
        let mut system = None;
        let mut first_other_shape = None;
        for row in table.rows() {
            let cell = table.filled(row, column, "geometry")?;
            // PostGIS puts the system first, as in `SRID=4326;POINT(1 2)`.
            let (own_system, text) = cell.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')).unzip();
            if *system.get_or_insert(own_system) != own_system {
                return Err(table.error(row, "this geometry has another SRID than the first"));
            }
            let shape = Shape::of_wkt(text.unwrap_or(cell));
            let centre = shape
                .as_ref()
                .and_then(Shape::centre)
                .filter(|centre| centre.iter().all(|value| value.abs() <= MOST_COST));
            let fault = || table.error(row, format!("`{}` is no point, line or polygon in WKT", excerpt(cell)));
            points.push(centre.ok_or_else(fault)?);
            if shape.is_some_and(|shape| !shape.is_point()) {
                first_other_shape.get_or_insert(row.line());
            }
        }
        if let Some(line) = first_other_shape {
            table.source().decide(centres_assumed(line));
        }
        let has_unit =
            input.option("radius").is_some_and(|text| Radius::parse(text).is_ok_and(|radius| radius.unit.is_some()));
        let ground = match (told_geographic(input)?, system.flatten()) {
            (Some(told), _) => told.then_some(Ground::Told),
            (_, Some(code)) => DEGREE_SYSTEMS.contains(&code).then_some(Ground::Headed),
            // Only the earth gives a unit a meaning.
            _ if look_like_degrees(&points) => Some(if has_unit { Ground::Forced } else { Ground::Assumed }),
            _ => (has_unit && points.iter().all(is_on_earth)).then_some(Ground::Assumed),
        };
        if let Some(ground) = ground {
            table.source().decide(on_earth(ground));
        }
        Ok(Self { points, geographic: ground.is_some() })
    }
}
