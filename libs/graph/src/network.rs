//! Any graph as roads, along which distances are shortest paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ateam::input::Input;
use ateam::{Granularity, Result};
use ateam_tables::{Purpose, Side, Travel, Unit};

use crate::Graph;
use crate::formats::Body;
use crate::read::{Need, listing};

enum Ways {
    /// For each junction, where a search from a site goes on to, and how far that is.
    Roads(Vec<Vec<(u32, f64)>>),
    /// The file has the distance of each pair.
    Direct(Box<Graph>),
}

/// Junctions, and the ways between them.
pub struct Network {
    /// The junctions, with what is said of them.
    pub junctions: Side,
    /// That of the distances.
    pub unit: Option<Unit>,
    /// The name of the file's format.
    pub format: &'static str,
    ways: Ways,
    /// The junctions at which a trip may start or end, and through which none passes.
    are_zones: Vec<bool>,
    /// Sums of decimals stay decimals.
    granularity: Granularity,
    /// Infinite between searches.
    distances: Vec<f64>,
}

impl Network {
    /// Reads any graph file. `purpose` says which columns of its vertices count.
    pub fn read(input: &Input, purpose: Purpose) -> Result<Self> {
        let listing = listing(input, Need::Routes(purpose))?;
        let junctions = listing.vertices;
        let mut are_zones = vec![false; junctions.count()];
        for zone in listing.zones {
            are_zones[zone as usize] = true;
        }
        let (ways, unit, granularity) = match listing.body {
            Body::Whole(graph) => {
                (Ways::Direct(graph), junctions.located().and_then(|own| own.unit()), Granularity::NONE)
            }
            Body::Links(links) => {
                let travel = links.travel(input, &junctions)?;
                let mut ways = vec![Vec::new(); junctions.count()];
                for link in &links.list {
                    if link.cost < 0.0 {
                        let cause =
                            format!("a road from `{}` has the length {}", junctions.label(link.from), link.cost);
                        return Err(input.source().error(cause));
                    }
                    if travel != Some(Travel::ToSites) {
                        ways[link.from as usize].push((link.to, link.cost));
                    }
                    if travel != Some(Travel::FromSites) {
                        ways[link.to as usize].push((link.from, link.cost));
                    }
                }
                (Ways::Roads(ways), links.unit, Granularity::of(links.list.iter().map(|link| link.cost)))
            }
        };
        let distances = vec![f64::INFINITY; junctions.count()];
        Ok(Self { junctions, unit, format: listing.format, ways, are_zones, granularity, distances })
    }

    /// The junctions within `limit` of one that has a site, each with its distance in the direction of travel.
    pub fn reach(&mut self, site: u32, limit: f64) -> Vec<(u32, f64)> {
        let reached = match &self.ways {
            Ways::Direct(graph) => {
                return graph.edges_at(site).chain([(site, 0.0)]).filter(|edge| edge.1 <= limit).collect();
            }
            Ways::Roads(ways) => dijkstra(ways, &self.are_zones, site, limit, &mut self.distances),
        };
        let take = |junction: u32| {
            (junction, self.granularity.tidy(std::mem::replace(&mut self.distances[junction as usize], f64::INFINITY)))
        };
        reached.into_iter().map(take).collect()
    }
}

/// Returns the junctions within the limit, and leaves their distances.
fn dijkstra(ways: &[Vec<(u32, f64)>], are_zones: &[bool], start: u32, limit: f64, distances: &mut [f64]) -> Vec<u32> {
    // Distances are never negative, so their bits sort as they do.
    let mut queue = BinaryHeap::from([Reverse((0_u64, start))]);
    let mut reached = Vec::new();
    distances[start as usize] = 0.0;
    while let Some(Reverse((bits, junction))) = queue.pop() {
        let distance = f64::from_bits(bits);
        if distance > distances[junction as usize] {
            continue;
        }
        reached.push(junction);
        if are_zones[junction as usize] && junction != start {
            continue;
        }
        for &(next, length) in &ways[junction as usize] {
            if distance + length < distances[next as usize] && distance + length <= limit {
                distances[next as usize] = distance + length;
                queue.push(Reverse(((distance + length).to_bits(), next)));
            }
        }
    }
    reached
}
