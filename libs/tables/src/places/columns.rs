//! The places of a table's rows: from two columns of coordinates, or from one of WKT.

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, Input, MOST_COST, Row, Table, excerpt};

use super::located::{is_on_earth, told_geographic};
use super::shape::{Shape, lines_of_wkt};
use super::system::System;
use crate::{Columns, Located, Places, Role};

type Point = [f64; 2];

/// Coordinates that are written out beside a geometry are rounded: by a metre or so, in degrees and on a grid.
const ROUNDING: f64 = 1e-5;

/// The cells of a column of WKT, and the system that they name. PostGIS writes `SRID=4326;POINT(1 2)`.
fn texts<'t>(table: &'t Table, column: usize) -> Result<(Vec<&'t str>, Option<&'t str>)> {
    let mut system = None;
    let mut texts = Vec::new();
    for row in table.rows() {
        let cell = row.cell(column);
        let (own, text) = cell.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')).unzip();
        if !cell.is_empty() && *system.get_or_insert(own) != own {
            return Err(table.error(row, "this geometry has another SRID than the first"));
        }
        texts.push(text.unwrap_or(cell));
    }
    Ok((texts, system.flatten().filter(|&code| code != "0")))
}

/// The geometries of a table's rows as lines.
pub struct Lines<'t> {
    /// For each row, its parts, each with two points or more. A row with no line has none.
    pub of_rows: Vec<Vec<Vec<Point>>>,
    /// The system that they name, for [`Located::of`].
    pub system: Option<&'t str>,
}

impl<'t> Lines<'t> {
    /// Those of a column of WKT.
    pub fn read(table: &'t Table, column: usize) -> Result<Self> {
        let (texts, system) = texts(table, column)?;
        Ok(Self { of_rows: texts.into_iter().map(lines_of_wkt).collect(), system })
    }
}

impl Located {
    /// Whether a row could head a table of places.
    pub fn is_header(input: &Input, row: &Row) -> bool {
        let has = |role: Role| role.find(input, row).is_some();
        has(Role::X) && has(Role::Y) || has(Role::Latitude) && has(Role::Longitude) || has(Role::Geometry)
    }

    /// The places of a table's rows, if it has columns for them.
    pub fn take(input: &Input, table: &Table, columns: &mut Columns) -> Result<Option<Self>> {
        let (degrees, plane) = (take_pair(columns, [Role::Longitude, Role::Latitude])?, [Role::X, Role::Y]);
        let pair = if degrees.is_some() { degrees } else { take_pair(columns, plane)? };
        let titles = if degrees.is_some() { ["longitude", "latitude"] } else { ["x coordinate", "y coordinate"] };
        let mut found = match (pair, columns.take(Role::Geometry)?) {
            (None, None) => return Ok(None),
            (None, Some(column)) => Self::of_wkt(input, table, column)?,
            (Some(pair), geometry) => {
                let (xs, ys) =
                    (table.required_numbers(pair[0], titles[0])?, table.required_numbers(pair[1], titles[1])?);
                let points: Vec<Point> = xs.into_iter().zip(ys).map(Into::into).collect();
                match geometry {
                    _ if degrees.is_some() => {
                        geometry
                            .into_iter()
                            .for_each(|column| columns.ignore(column, ", as others give the coordinates"));
                        Places::new(points, true).into()
                    }
                    Some(column) => Self::beside_geometry(input, table, columns, points, [pair[0], pair[1], column])?,
                    None => Self::of(input, table.source(), points, None, false)?,
                }
            }
        };
        if let Some(column) = columns.clone().take(Role::Height)?.filter(|&column| columns.holds_numbers(column)) {
            let heights: Vec<f64> = table.numbers(column)?.into_iter().map(Option::unwrap_or_default).collect();
            found = found.with_heights(table.source(), &heights);
            columns.ignore(column, ", as distances are level");
        }
        let degrees = found.places.points.iter().zip(table.rows());
        match degrees.take_while(|_| found.places.geographic).find(|(point, _)| !is_on_earth(point)) {
            Some(([longitude, latitude], row)) => Err(table.error(
                row,
                format!(
                    "latitude {latitude} and longitude {longitude} are not degrees on the earth; are they swapped?"
                ),
            )),
            None => Ok(Some(found)),
        }
    }

    /// `x` and `y` are in the geometry's system if they are its points. They are often left from an earlier one.
    fn beside_geometry(
        input: &Input,
        table: &Table,
        columns: &mut Columns,
        points: Vec<Point>,
        [x, y, geometry]: [usize; 3],
    ) -> Result<Self> {
        let (texts, system) = texts(table, geometry)?;
        let agrees = |(text, point): (&&str, &Point)| {
            Shape::of_wkt(text, false).is_some_and(|shape| shape.spans(*point, ROUNDING))
        };
        if !texts.iter().zip(&points).all(agrees) {
            let ignoring = |column: usize| ("ignore-column".to_owned(), columns.name(column));
            let doubt = Doubt::new(format!("{} is not where x and y say", columns.label(geometry)));
            let doubt = doubt.or_all("the geometry is right", vec![ignoring(x), ignoring(y)]);
            table.source().ask(doubt.or_all("x and y are right", vec![ignoring(geometry)]));
        }
        columns.ignore(geometry, ", as others give the coordinates");
        Self::of(input, table.source(), points, system, false)
    }

    fn of_wkt(input: &Input, table: &Table, column: usize) -> Result<Self> {
        let source = table.source();
        let (texts, system) = texts(table, column)?;
        let has_degrees = told_geographic(input)?.or(system.and_then(System::named).map(|own| own.has_degrees()));
        let (mut points, mut heights, mut first_of) = (Vec::new(), Vec::new(), [None; 3]);
        for (row, text) in table.rows().iter().zip(texts) {
            let cell = table.filled(row, column, "geometry")?;
            let shape = Shape::of_wkt(text, has_degrees == Some(true)).unwrap_or_default();
            let centre = shape.centre().filter(|centre| centre.iter().all(|value| value.abs() <= MOST_COST));
            let fault = || table.error(row, format!("`{}` is no point, line or polygon in WKT", excerpt(cell)));
            points.push(centre.ok_or_else(fault)?);
            heights.push(shape.height);
            if !shape.is_point() {
                first_of[shape.dimension()].get_or_insert(row.line());
            }
        }
        if let Some(line) = first_of[1] {
            let mut doubt = Doubt::new("this is a line, and no place");
            if input.option("network").is_none() {
                doubt = doubt.or("the lines are roads", "network", "");
            }
            source.ask(doubt.assuming("each line is a place at its centre", "centres").on_line(line));
        } else if let Some(line) = first_of[2].or(first_of[0]) {
            source.decide(
                Decision::new(Ground::Headed, "a polygon or a group of points lies at its centre").on_line(line),
            );
        }
        Ok(Self::of(input, source, points, system, true)?.with_heights(source, &heights))
    }
}

fn take_pair(columns: &mut Columns, roles: [Role; 2]) -> Result<Option<[usize; 2]>> {
    let mut trial = columns.clone();
    let (Some(across), Some(up)) = (trial.take(roles[0])?, trial.take(roles[1])?) else { return Ok(None) };
    *columns = trial;
    Ok(Some([across, up]))
}
