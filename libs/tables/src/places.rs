//! Points on a plane or on the earth, and which of them lie near which.

mod cells;
mod columns;
mod geojson;
mod located;
mod shape;
mod system;

use std::convert::Infallible;

use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde::{Deserialize, Serialize};

pub use self::columns::Lines;
pub use self::geojson::{as_table, is_geojson};
pub use self::located::Located;

type Site = GeomWithData<[f64; 3], u32>;

/// The mean radius of the earth, in metres.
pub const EARTH: f64 = 6_371_008.8;
/// The index works on straight lines through space. Within this share of the radius, rounding could
/// matter, and the distance itself decides.
const BORDER: f64 = 1e-6;
/// Enough centres to estimate the number of pairs to within a tenth or so.
const SAMPLED_CENTRES: usize = 300;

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
pub fn on_sphere(longitude: f64, latitude: f64) -> [f64; 3] {
    [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
}

/// The metres between two longitudes and latitudes, by the haversine form, which stays accurate for near points.
#[inline]
pub fn great_circle(a: [f64; 2], b: [f64; 2]) -> f64 {
    let [across, up] = [a[0] - b[0], a[1] - b[1]].map(|angle| (0.5 * angle.to_radians()).sin().powi(2));
    let haversine = up + a[1].to_radians().cos() * b[1].to_radians().cos() * across;
    2.0 * EARTH * haversine.sqrt().min(1.0).asin()
}

impl Places {
    /// These points: `x` and `y`, or if `geographic` longitude and latitude.
    pub fn new(points: Vec<[f64; 2]>, geographic: bool) -> Self {
        Self { points, geographic }
    }

    /// Other points of the same kind.
    pub fn with_points(&self, points: Vec<[f64; 2]>) -> Self {
        Self { points, geographic: self.geographic }
    }

    /// How far apart two points of this kind are.
    pub fn distance(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        if self.geographic { great_circle(a, b) } else { ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt() }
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
    pub fn each_within(&self, centres: &Self, radius: f64, mut visit: impl FnMut(&mut Vec<u32>)) {
        let Ok(()) = self.try_each_within(centres, radius, |found| {
            visit(found);
            Ok::<(), Infallible>(())
        });
    }

    /// Like [`each_within`](Self::each_within), until `visit` fails.
    pub fn try_each_within<E>(
        &self,
        centres: &Self,
        radius: f64,
        visit: impl FnMut(&mut Vec<u32>) -> Result<(), E>,
    ) -> Result<(), E> {
        // An index that also splits along a third, flat axis has boxes that overlap, and is far slower.
        if self.geographic {
            self.search(centres, radius, |point| self.in_space(point), visit)
        } else {
            self.search(centres, radius, |point| point, visit)
        }
    }

    /// About how many pairs [`each_within`](Self::each_within) would find, from a sample of the centres.
    pub fn estimate_pairs(&self, centres: &Self, radius: f64) -> f64 {
        let stride = centres.points.len().div_ceil(SAMPLED_CENTRES).max(1);
        let sample = centres.with_points(centres.points.iter().copied().step_by(stride).collect());
        let mut pairs = 0;
        self.each_within(&sample, radius, |found| pairs += found.len());
        pairs as f64 * centres.points.len() as f64 / sample.points.len().max(1) as f64
    }

    fn search<const AXES: usize, E>(
        &self,
        centres: &Self,
        radius: f64,
        in_space: impl Fn([f64; 2]) -> [f64; AXES],
        mut visit: impl FnMut(&mut Vec<u32>) -> Result<(), E>,
    ) -> Result<(), E> {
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
            visit(&mut found)?;
        }
        Ok(())
    }

    /// For each of `others`, the nearest of these places, and the distance to it. There must be a place.
    pub fn nearest(&self, others: impl Iterator<Item = [f64; 2]>) -> Vec<(u32, f64)> {
        let index = self.index();
        let nearest = |point: [f64; 2]| {
            let site = index.nearest_neighbor(self.in_space(point))?.data;
            Some((site, self.distance(point, self.points[site as usize])))
        };
        others.filter_map(nearest).collect()
    }

    /// The distance between two corners of the box around them.
    pub fn span(&self) -> f64 {
        let corner = |pick: fn(f64, f64) -> f64| {
            self.points.iter().copied().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default()
        };
        self.distance(corner(f64::min), corner(f64::max))
    }

    /// The greatest rise from any of them to its nearest neighbour, as a share of the distance.
    fn steepest(&self, heights: &[f64]) -> f64 {
        let index = self.index();
        let slope = |(own, &point): (u32, &[f64; 2])| {
            let other = index.nearest_neighbor_iter(self.in_space(point)).find(|site| site.data != own)?.data as usize;
            Some((heights[own as usize] - heights[other]).abs() / self.distance(point, self.points[other]))
        };
        (0..).zip(&self.points).filter_map(slope).fold(0.0, f64::max)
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
