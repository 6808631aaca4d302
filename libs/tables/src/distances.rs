//! How far each place is from each site: by coordinates, or by a list of pairs.

mod tree;

use ateam::input::Input;
use ateam::{Error, Granularity, Result, unknown};
use serde::{Deserialize, Serialize};
use tree::Tree;

use crate::{EARTH, Places, on_sphere};

const NO_SITE: u32 = u32::MAX;

/// What `--round-distances` says.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Rounding {
    /// They stay as they are.
    None,
    /// To the whole number below.
    Down,
    /// To the nearest whole number.
    Nearest,
}

impl Rounding {
    /// That of the options.
    pub fn of(input: &Input) -> Result<Self> {
        match input.option("round-distances") {
            None => Ok(Self::None),
            Some("down") => Ok(Self::Down),
            Some("nearest") => Ok(Self::Nearest),
            Some(other) => Err(Error::new(unknown("value of --round-distances", other, ["down", "nearest"]))),
        }
    }

    /// A distance, rounded.
    #[inline]
    pub fn apply(self, distance: f64) -> f64 {
        // Casts, as `floor` is a library call on baseline x86-64.
        match self {
            Self::None => distance,
            Self::Down => distance as i64 as f64,
            Self::Nearest => (distance + 0.5) as i64 as f64,
        }
    }
}

/// For each place, the sites that have a route to it, nearest first.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Pairs {
    starts: Vec<usize>,
    sites: Vec<u32>,
    lengths: Vec<f64>,
}

impl Pairs {
    /// Takes a place, a site and their distance for each pair. Of a repeated pair, the shortest counts.
    pub fn new(places: usize, mut pairs: Vec<(u32, u32, f64)>) -> Self {
        pairs.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
        pairs.dedup_by_key(|pair| (pair.0, pair.1));
        let starts: Vec<usize> =
            (0..=places).map(|place| pairs.partition_point(|pair| (pair.0 as usize) < place)).collect();
        for ends in starts.windows(2) {
            pairs[ends[0]..ends[1]].sort_by(|a, b| a.2.total_cmp(&b.2));
        }
        Self {
            starts,
            sites: pairs.iter().map(|pair| pair.1).collect(),
            lengths: pairs.iter().map(|pair| pair.2).collect(),
        }
    }

    /// The same for at least as many places. The new ones have no route.
    #[must_use]
    pub fn for_places(mut self, places: usize) -> Self {
        self.starts.resize(places + 1, self.sites.len());
        self
    }

    /// Those of some places, numbered in this order.
    #[must_use]
    pub fn of_places(&self, places: &[u32]) -> Self {
        let pairs =
            (0..).zip(places).flat_map(|(new, &old)| self.of(old).map(move |(site, length)| (new, site, length)));
        Self::new(places.len(), pairs.collect())
    }

    fn of(&self, place: u32) -> impl Iterator<Item = (u32, f64)> {
        let range = self.starts[place as usize]..self.starts[place as usize + 1];
        self.sites[range.clone()].iter().copied().zip(self.lengths[range].iter().copied())
    }
}

/// The distances of a question.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Distances {
    /// Straight lines, or great circles. Only near pairs are ever listed.
    Points {
        /// Where the sites lie.
        sites: Places,
        /// Where the places lie.
        places: Places,
        /// What becomes of each distance.
        rounding: Rounding,
    },
    /// Given, or worked out from roads.
    Pairs(Pairs),
}

fn in_space(places: &Places, index: u32) -> [f64; 3] {
    let [x, y] = places.points[index as usize];
    if places.geographic { on_sphere(x.to_radians(), y.to_radians()) } else { [x, y, 0.0] }
}

/// The distance that goes with the square of a straight line through space.
#[inline]
fn length(squared: f64, geographic: bool, rounding: Rounding) -> f64 {
    rounding.apply(if geographic { 2.0 * EARTH * (0.5 * squared.sqrt()).min(1.0).asin() } else { squared.sqrt() })
}

impl Distances {
    /// `None` if there is no route.
    #[inline]
    pub fn between(&self, place: u32, site: u32) -> Option<f64> {
        match self {
            Self::Points { sites, places, rounding } => Some(length(
                tree::squared_distance(in_space(places, place), in_space(sites, site)),
                sites.geographic,
                *rounding,
            )),
            Self::Pairs(pairs) => pairs.of(place).find(|pair| pair.0 == site).map(|pair| pair.1),
        }
    }

    /// No distance is greater.
    pub fn limit(&self) -> f64 {
        match self {
            Self::Points { sites, .. } if sites.geographic => 4.0 * EARTH,
            Self::Points { sites, places, .. } => {
                let extent = |axis: usize| {
                    let values = || sites.points.iter().chain(&places.points).map(|point| point[axis]);
                    values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
                };
                1.0 + extent(0) + extent(1)
            }
            Self::Pairs(pairs) => pairs.lengths.iter().copied().fold(0.0, f64::max),
        }
    }

    /// The step between distances.
    pub fn granularity(&self) -> Granularity {
        match self {
            Self::Points { rounding: Rounding::None, .. } => Granularity::NONE,
            Self::Points { .. } => Granularity::WHOLE,
            Self::Pairs(pairs) => Granularity::of(pairs.lengths.iter().copied()),
        }
    }

    /// Prepares to search among some distinct sites, which its answers number by their places in this list.
    pub fn among(&self, chosen: &[u32]) -> Finder<'_> {
        Finder(match self {
            Self::Points { sites, places, rounding } => Index::Points {
                tree: Tree::new(chosen.iter().map(|&site| in_space(sites, site))),
                places,
                rounding: *rounding,
            },
            Self::Pairs(pairs) => {
                let mut numbers = vec![NO_SITE; chosen.iter().max().map_or(0, |&last| last as usize + 1)];
                for (number, &site) in (0..).zip(chosen) {
                    numbers[site as usize] = number;
                }
                Index::Pairs { pairs, numbers }
            }
        })
    }
}

/// Finds the near ones among some sites.
pub struct Finder<'a>(Index<'a>);

enum Index<'a> {
    Points { tree: Tree, places: &'a Places, rounding: Rounding },
    Pairs { pairs: &'a Pairs, numbers: Vec<u32> },
}

fn numbered(numbers: &[u32], (site, distance): (u32, f64)) -> Option<(u32, f64)> {
    numbers.get(site as usize).filter(|&&number| number != NO_SITE).map(|&number| (number, distance))
}

impl Finder<'_> {
    /// Visits each site within a radius of a place, with its distance.
    #[inline]
    pub fn within(&self, place: u32, radius: f64, mut visit: impl FnMut(u32, f64)) {
        match &self.0 {
            Index::Points { tree, places, rounding } => {
                // The tree is asked for a little more, and the distance itself decides.
                let reach = (radius + f64::from(*rounding != Rounding::None)) * (1.0 + 1e-9);
                let straight = if places.geographic { reach / EARTH + 1e-15 } else { reach };
                tree.within(in_space(places, place), straight * straight, &mut |site, squared| {
                    let distance = length(squared, places.geographic, *rounding);
                    if distance <= radius {
                        visit(site, distance);
                    }
                });
            }
            Index::Pairs { pairs, numbers } => {
                let near = pairs.of(place).take_while(|pair| pair.1 <= radius);
                near.filter_map(|pair| numbered(numbers, pair)).for_each(|(site, distance)| visit(site, distance));
            }
        }
    }

    /// The site that is `rank` places after the nearest, with its distance.
    #[inline]
    pub fn nearest(&self, place: u32, rank: usize) -> Option<(u32, f64)> {
        match &self.0 {
            Index::Points { tree, places, rounding } => tree
                .nearest(in_space(places, place), rank)
                .map(|(site, squared)| (site, length(squared, places.geographic, *rounding))),
            Index::Pairs { pairs, numbers } => pairs.of(place).filter_map(|pair| numbered(numbers, pair)).nth(rank),
        }
    }
}
