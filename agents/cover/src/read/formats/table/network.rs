//! `--network`: the pairs are two-way roads, and distances are shortest paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ateam::input::{Decision, Ground, Input};
use ateam::{Granularity, Result};
use ateam_tables::Side;

use super::Pair;
use crate::read::Options;
use crate::read::question::Question;

/// A run holds some 60 bytes for each.
const MOST_PAIRS: usize = 40_000_000;

/// Replaces the question's sides by the junctions, or by those that `--sets` and `--elements` list, and
/// gives their distances up to `limit`.
pub(super) fn shortest_paths(
    input: &Input,
    options: &Options,
    question: &mut Question,
    roads: &[Pair],
    limit: f64,
) -> Result<Vec<Pair>> {
    let source = input.source();
    let mut junctions = Side::default();
    let mut ways: Vec<Vec<(u32, f64)>> = Vec::new();
    for road in roads {
        let [from, to] =
            [question.sets.name(road.set), question.elements.name(road.element)].map(|name| junctions.add(&name));
        ways.resize(junctions.count(), Vec::new());
        ways[from as usize].push((to, road.distance));
        ways[to as usize].push((from, road.distance));
    }
    if question.sets.has_values() || question.elements.has_values() {
        return Err(source
            .error("a line of roads cannot describe a site or a place; give those columns in --sets and --elements"));
    }
    let side = |option: &str| match input.option(option) {
        Some(_) => Side::default(),
        None => Side::listed(junctions.count(), junctions.names().map(<[String]>::to_vec)),
    };
    (question.sets, question.elements) = (side("sets"), side("elements"));
    question.read_side_files(input, options, false)?;
    let finding = format!(
        "{} of the {} junctions are sites, and {} are places",
        question.sets.count(),
        junctions.count(),
        question.elements.count()
    );
    source.note(&finding);
    source.decide(Decision::new(Ground::Told, finding));
    let locate = |side: &Side| -> Result<Vec<u32>> {
        let find = |member: u32| {
            junctions
                .find(&side.name(member))
                .ok_or_else(|| source.error(format!("`{}` is on no road", side.label(member))))
        };
        (0..side.count() as u32).map(find).collect()
    };
    let mut elements = vec![None; junctions.count()];
    for (element, junction) in (0..).zip(locate(&question.elements)?) {
        elements[junction as usize] = Some(element);
    }
    // Sums of decimals stay decimals.
    let granularity = Granularity::of(roads.iter().map(|road| road.distance).filter(|distance| distance.is_finite()));
    let mut pairs = Vec::new();
    let mut distances = vec![f64::INFINITY; junctions.count()];
    for (set, start) in (0..).zip(locate(&question.sets)?) {
        source.check_stop()?;
        for junction in reach_from(start, &ways, limit, &mut distances) {
            let distance = granularity.tidy(std::mem::replace(&mut distances[junction as usize], f64::INFINITY));
            pairs.extend(elements[junction as usize].map(|element| Pair { set, element, distance }));
        }
        if pairs.len() > MOST_PAIRS {
            return Err(source.error(format!("there are more than {MOST_PAIRS} routes from a site to a place; give --radius, or list fewer sites in --sets")));
        }
    }
    Ok(pairs)
}

/// Dijkstra's search. It returns the junctions within the limit, and leaves their distances.
fn reach_from(start: u32, ways: &[Vec<(u32, f64)>], limit: f64, distances: &mut [f64]) -> Vec<u32> {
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
        for &(next, length) in &ways[junction as usize] {
            if distance + length < distances[next as usize] && distance + length <= limit {
                distances[next as usize] = distance + length;
                queue.push(Reverse(((distance + length).to_bits(), next)));
            }
        }
    }
    reached
}
