//! Roads, from any graph file: distances are shortest paths between the junctions of the sites and of the places.

use ateam::input::{Decision, Ground, Input};
use ateam::{Error, Result};
use ateam_graph::{MatrixMarket, Network};
use ateam_tables::{Attribute, Side, as_table, is_geojson};

use super::distances::{Distances, Pair};
use crate::read::Options;
use crate::read::question::{Question, SideTable, side_file};

/// A run holds some 60 bytes for each.
const MOST_PAIRS: usize = 40_000_000;
const OF_SITES: &[Attribute] = &[Attribute::Cost, Attribute::Status, Attribute::Capacity];
const OF_PLACES: &[Attribute] = &[Attribute::Weight, Attribute::Times, Attribute::Penalty, Attribute::Load];

/// Whether an option, the format or the headings say that the file is a graph of roads.
pub(super) fn is_meant(input: &Input, options: &Options) -> Result<bool> {
    let source = input.source();
    let is_told = ["network", "vertices"].iter().any(|option| input.option(option).is_some());
    if is_told || !options.has_distances || input.assumes("no-route") {
        return Ok(is_told);
    } else if is_geojson(source) {
        return Ok(source.text().contains("LineString") && ateam_graph::has_roads(input, &as_table(input, source)?));
    }
    Ok(ateam_graph::is_graph(source) || ateam_graph::has_roads(input, source))
}

/// Adds to a refusal that the file may be roads, if it could be a graph.
pub(super) fn offered(input: &Input, options: &Options, refusal: Error) -> Error {
    match options.has_distances && (MatrixMarket::is_one(input.source()) || ateam_graph::is_edge_list(input.source())) {
        true => input.advise(refusal, "its edges are roads", vec![("network".to_owned(), String::new())]),
        false => refusal,
    }
}

pub(super) fn read(input: &Input, options: &Options) -> Result<(Question, &'static str)> {
    let source = input.source();
    if !options.has_distances {
        return Err(source.error("roads need --radius, or a problem of distances such as p-median"));
    }
    let mut network = Network::read(input, options.purpose())?;
    let mut question = Question::typed_in(source);
    let sites = members(input, options, &mut question, &network.junctions, SideTable::Sets)?;
    let places = members(input, options, &mut question, &network.junctions, SideTable::Elements)?;
    let count = network.junctions.count();
    let finding = format!("{} sites and {} places lie at {count} junctions", sites.len(), places.len());
    source.note(&finding);
    source.decide(Decision::new(Ground::Forced, finding));

    let mut distances = Distances { unit: network.unit, are_paths: true, ..Distances::default() };
    // Spacing may be wider than the radius, and rounding may bring a distance within it.
    let radius = distances.radius(input)?.filter(|_| input.option("min-spacing").is_none());
    let limit = radius.map_or(f64::MAX, |radius| radius * (1.0 + 1e-9) + 1.0);
    let mut places_at = vec![Vec::new(); count];
    for (element, junction) in (0..).zip(places) {
        places_at[junction as usize].push(element);
    }
    input.expect_work(sites.len().saturating_mul(count))?;
    for (set, site) in (0..).zip(sites) {
        source.check_stop()?;
        for (junction, distance) in network.reach(site, limit) {
            distances.pairs.extend(places_at[junction as usize].iter().map(|&element| Pair { set, element, distance }));
        }
        if distances.pairs.len() > MOST_PAIRS {
            return Err(source.error(format!("there are more than {MOST_PAIRS} routes from a site to a place; give --radius, or list fewer sites in --sets")));
        }
    }
    distances.reach(input, options, source, &mut question)?;
    Ok((question, network.format))
}

/// Gives a question its sites, or its places: those of a side file, or else all junctions. Returns the junction of each.
fn members(
    input: &Input,
    options: &Options,
    question: &mut Question,
    junctions: &Side,
    which: SideTable,
) -> Result<Vec<u32>> {
    let (own, others) = if which == SideTable::Sets { (OF_SITES, OF_PLACES) } else { (OF_PLACES, OF_SITES) };
    if input.option(which.option()).is_none() {
        let side = question.side_mut(which);
        *side = junctions.clone();
        others.iter().for_each(|&attribute| drop(side.take(attribute)));
        return Ok((0..junctions.count() as u32).collect());
    }
    let source = side_file(input, which.option())?;
    question.read_side_table(input, &source, options, which)?;
    let side = question.side_mut(which);
    if let Some((mut located, spots)) = side.located().zip(junctions.located()) {
        let nearest = located.join(&source, spots, |member| side.label(member as u32))?;
        side.locate_all(&located);
        return Ok(nearest);
    }
    let hint = if side.located().is_some() {
        "; to join it to the nearest, give the junctions' coordinates with --vertices"
    } else {
        ""
    };
    let find = |member: u32| {
        junctions
            .find(&side.name(member))
            .ok_or_else(|| source.error(format!("`{}` is on no road{hint}", side.label(member))))
    };
    let found = (0..side.count() as u32).map(find).collect::<Result<Vec<u32>>>()?;
    // What the side file does not say is as the graph has it.
    let mut inherited = junctions.select(&found);
    for &attribute in own {
        if let Some(values) = inherited.take(attribute).filter(|_| side.values(attribute).iter().all(Option::is_none)) {
            side.put(attribute, values);
        }
    }
    inherited.located().into_iter().for_each(|located| side.locate_all(&located));
    Ok(found)
}
