//! Points on a plane or on the earth, and which of them lie near which.

use ateam::input::{Columns, Input, Role, Row, Table, excerpt};
use ateam::{Drawing, Error, Result};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde::{Deserialize, Serialize};

use crate::graph::Distance;
use crate::nearby::Site;

/// The mean radius of the earth, in metres.
pub(crate) const EARTH: f64 = 6_371_008.8;
/// The index works on straight lines through space. Within this share of the radius, rounding could
/// matter, and the distance itself decides.
const BORDER: f64 = 1e-6;
const UNITS: [(&str, f64); 3] = [("km", 1000.0), ("mi", 1609.344), ("m", 1.0)];

/// Some points, all on a plane or all on the earth.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Places {
    /// `x` and `y`, or longitude and latitude in degrees.
    pub points: Vec<[f64; 2]>,
    /// Whether they are on the earth. Distances are then great-circle metres.
    pub geographic: bool,
}

/// A point of the unit sphere.
pub(crate) fn on_sphere(longitude: f64, latitude: f64) -> [f64; 3] {
    [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
}

impl Places {
    /// Whether a row could head a table of places.
    pub fn is_header(input: &Input, row: &Row) -> bool {
        let has = |role: Role| role.find(input, row).is_some();
        has(Role::X) && has(Role::Y) || has(Role::Latitude) && has(Role::Longitude)
    }

    /// The places of a table's rows, if it has columns for them.
    pub fn take(input: &Input, table: &Table, columns: &mut Columns) -> Result<Option<Self>> {
        let pairs = [
            ([Role::Longitude, Role::Latitude], ["longitude", "latitude"]),
            ([Role::X, Role::Y], ["x coordinate", "y coordinate"]),
        ];
        for (roles, titles) in pairs {
            let mut trial = columns.clone();
            let (Some(across), Some(up)) = (trial.take(roles[0])?, trial.take(roles[1])?) else { continue };
            *columns = trial;
            let xs = table.required_numbers(across, titles[0])?;
            let ys = table.required_numbers(up, titles[1])?;
            let geographic = roles[0] == Role::Longitude || input.option("geographic").is_some();
            let points: Vec<[f64; 2]> = xs.into_iter().zip(ys).map(Into::into).collect();
            let is_off_earth =
                |(point, _): &(&[f64; 2], &Row)| geographic && (point[0].abs() > 360.0 || point[1].abs() > 90.0);
            if let Some(([longitude, latitude], row)) = points.iter().zip(table.rows()).find(is_off_earth) {
                let cause = format!(
                    "latitude {latitude} and longitude {longitude} are not degrees on the earth; are they swapped?"
                );
                return Err(table.error(row, cause));
            }
            return Ok(Some(Self { points, geographic }));
        }
        Ok(None)
    }

    /// Other points of the same kind.
    pub fn with_points(&self, points: Vec<[f64; 2]>) -> Self {
        Self { points, geographic: self.geographic }
    }

    /// Reads a distance, which on the earth may end in `m`, `km` or `mi`.
    pub fn parse_radius(text: &str, geographic: bool) -> Result<f64> {
        let with_unit = UNITS.iter().find_map(|&(unit, metres)| Some((text.trim().strip_suffix(unit)?, metres)));
        let (number, unit) = with_unit.unwrap_or((text, 1.0));
        let fault = |cause: &str| Error::new(format!("--radius {}: {cause}", excerpt(text)));
        match number.trim().parse::<f64>().ok().filter(|radius| radius.is_finite() && *radius >= 0.0) {
            Some(_) if with_unit.is_some() && !geographic => Err(fault(
                "a unit needs latitudes and longitudes; give a bare number in the file's own unit, or --geographic if x and y are degrees",
            )),
            Some(radius) => Ok(radius * unit),
            None => Err(fault("expected a distance from 0 up, such as 400, 400m, 1.5km or 2mi")),
        }
    }

    /// An empty picture that suits these places.
    pub fn canvas(&self) -> Drawing {
        if self.geographic { Drawing::map() } else { Drawing::default() }
    }

    fn distance(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        if self.geographic { Distance::Sphere } else { Distance::Exact }.between(a, b)
    }

    fn in_space(&self, [x, y]: [f64; 2]) -> [f64; 3] {
        if self.geographic { on_sphere(x.to_radians(), y.to_radians()) } else { [x, y, 0.0] }
    }

    fn index(&self) -> RTree<Site> {
        RTree::bulk_load(
            (0..).zip(&self.points).map(|(number, &point)| Site::new(self.in_space(point), number)).collect(),
        )
    }

    /// Calls `visit` for each of `centres` in turn, with these places that lie within `radius` of it.
    pub fn each_within(&self, centres: &Self, radius: f64, visit: impl FnMut(&mut Vec<u32>)) {
        // An index that also splits along a third, flat axis has boxes that overlap, and is far slower.
        if self.geographic {
            self.search(centres, radius, |point| self.in_space(point), visit);
        } else {
            self.search(centres, radius, |point| point, visit);
        }
    }

    fn search<const AXES: usize>(
        &self,
        centres: &Self,
        radius: f64,
        in_space: impl Fn([f64; 2]) -> [f64; AXES],
        mut visit: impl FnMut(&mut Vec<u32>),
    ) {
        let straight =
            if self.geographic { 2.0 * (0.5 * radius / EARTH).min(std::f64::consts::FRAC_PI_2).sin() } else { radius };
        let surely_inside = (straight * (1.0 - BORDER) - 1e-14).max(0.0).powi(2);
        let surely_outside = (straight * (1.0 + BORDER) + 1e-14).powi(2);
        let sites = (0..).zip(&self.points).map(|(number, &point)| GeomWithData::new(in_space(point), number));
        let index: RTree<GeomWithData<[f64; AXES], u32>> = RTree::bulk_load(sites.collect());
        let mut found = Vec::new();
        for &centre in &centres.points {
            let from = in_space(centre);
            found.clear();
            for site in index.locate_within_distance(from, surely_outside) {
                let squared: f64 = site.geom().iter().zip(from).map(|(a, b)| (a - b) * (a - b)).sum();
                // Decimal coordinates are not exact, and 0.3 must still count as within 0.3.
                let slack = 4.0 * f64::EPSILON * (radius + centre[0].abs() + centre[1].abs());
                if squared < surely_inside || self.distance(centre, self.points[site.data as usize]) <= radius + slack {
                    found.push(site.data);
                }
            }
            visit(&mut found);
        }
    }

    /// For each of `others`, the distance to the nearest of these places.
    pub fn nearest_distances(&self, others: impl Iterator<Item = [f64; 2]>) -> Vec<f64> {
        let index = self.index();
        let nearest = |point: [f64; 2]| {
            let site = index.nearest_neighbor(self.in_space(point));
            site.map_or(f64::INFINITY, |site| self.distance(point, self.points[site.data as usize]))
        };
        others.map(nearest).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn the_index_agrees_with_all_pairs_across_the_date_line() {
        let mut rng = ateam::Rng::seed_from_u64(1);
        let mut point = || [(179.0 + rng.random_range(0.0..2.0) + 180.0) % 360.0 - 180.0, rng.random_range(60.0..61.0)];
        let places = Places { points: (0..300).map(|_| point()).collect(), geographic: true };
        let mut centres = places.points.iter();
        places.each_within(&places, 20_000.0, |found| {
            let &centre = centres.next().unwrap();
            found.sort_unstable();
            assert!(
                (0..300)
                    .filter(|&other| places.distance(centre, places.points[other as usize]) <= 20_000.0)
                    .eq(found.drain(..))
            );
        });
        // A degree of a meridian.
        assert!((places.distance([5.0, 0.0], [5.0, 1.0]) - 111_195.08).abs() < 0.01);
    }
}
