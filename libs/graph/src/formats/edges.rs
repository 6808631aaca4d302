//! A table with a line for each edge or road. Every format with named attributes is read as one.

mod directions;
mod ends;
mod geometry;
mod lengths;
mod states;

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, Input, Row, Source, Table, excerpt, heading_is};
use ateam_tables::{Columns, Lines, Role, Side, Unit, is_no_route};
use directions::Ways;
use geometry::Geometry;
use lengths::Lengths;
use states::{State, states};

use super::{Body, Listing};
use crate::links::{Directions, Links};
use crate::read::Need;

/// What a road may have beside its length, and no problem here has a use for.
const EXTRAS: &[&str] = &[
    "capacity",
    "speed",
    "speed_kph",
    "maxspeed",
    "free_speed",
    "lanes",
    "width",
    "grade",
    "bearing",
    "reversed",
    "bridge",
    "tunnel",
    "x1",
    "y1",
    "x2",
    "y2",
];

/// A program that writes roads. All its other columns are extras.
struct Writer {
    name: &'static str,
    /// Headings that it has, each under one of its spellings.
    signature: &'static [&'static [&'static str]],
    directions: Directions,
    /// The units of its columns.
    units: &'static [(&'static str, Unit)],
}

const WRITERS: [Writer; 4] = [
    Writer {
        name: "OSMnx",
        signature: &[&["osmid"], &["oneway", "highway", "key"]],
        directions: Directions::Unstated,
        units: &[("length", Unit::METRE), ("travel_time", Unit::SECOND)],
    },
    Writer { name: "pgRouting", signature: &[&["reverse_cost"]], directions: Directions::Roads, units: &[] },
    Writer { name: "GMNS", signature: &[&["link_id"], &["from_node_id"]], directions: Directions::Roads, units: &[] },
    Writer { name: "TNTP", signature: &[&["init_node"], &["term_node"]], directions: Directions::Roads, units: &[] },
];

impl Writer {
    fn of(header: &Row) -> Option<&'static Self> {
        WRITERS.iter().find(|writer| writer.signature.iter().all(|headings| header.find(headings).is_some()))
    }
}

/// What the format that a table was made from has settled.
#[derive(Default)]
pub(super) struct Known {
    /// The vertices that it declares. Its first two columns are then the ends.
    pub vertices: Option<Side>,
    pub directions: Directions,
}

pub(super) fn is_header(input: &Input, row: &Row) -> bool {
    ends::headed(input, row).is_some()
}

/// Whether a table is of edges, and not of points.
pub(super) fn fit(input: &Input, table: &Table, header: &Row) -> bool {
    let has_lines =
        |column: usize| table.rows().first().is_some_and(|row| row.cell(column).to_uppercase().contains("LINESTRING"));
    is_header(input, header)
        || !ateam_tables::Located::is_header(input, header)
        || Role::Geometry.find(input, header).is_some_and(has_lines) && !input.assumes("centres")
}

/// Whether a table's headings name the two ends of each line.
pub fn has_edges(input: &Input, source: &Source) -> bool {
    Table::has_header(source, |row| is_header(input, row))
}

/// Whether a table's headings say that its lines are roads, and not the distances of pairs.
pub fn has_roads(input: &Input, source: &Source) -> bool {
    let has_roads = |row: &Row| {
        let has_ends = [Role::From, Role::To].iter().all(|role| role.find(input, row).is_some());
        has_ends && (Writer::of(row).is_some() || row.find(&["oneway"]).is_some())
    };
    Table::has_header(source, has_roads)
}

/// `from,to` and any cost, with no header.
pub(super) fn by_position(input: &Input, table: &Table, need: Need) -> Result<Listing> {
    let column = table.rows().iter().any(|row| row.width() > 2).then_some(2);
    let mut vertices = Side::typed_in(input.source());
    let mut links = Links { has_costs: column.is_some(), ..Links::default() };
    let lengths = Lengths::in_column(table, need, column)?;
    for (index, row) in table.rows().iter().enumerate() {
        let [from, to] = add_ends(table, row, [0, 1], &mut vertices)?;
        lengths[index].into_iter().for_each(|cost| links.add(from, to, cost, row.line()));
    }
    ask_of_names(input.source(), &vertices);
    Ok(Listing::new(Body::Links(links), vertices, "CSV edges"))
}

/// Among vertices that are numbers, `NaN` or `#REF!` is more likely a lost one than a name.
fn ask_of_names(source: &Source, vertices: &Side) {
    vertices.ask_of_lookalikes(source, "vertices");
    let words: Vec<&String> =
        vertices.names().into_iter().flatten().filter(|name| !name.starts_with(char::is_numeric)).collect();
    let is_mark = |name: &&String| is_no_route(name) || name.starts_with('#');
    if let Some(mark) = words.first().filter(|_| words.iter().all(is_mark) && 2 * words.len() < vertices.count()) {
        let doubt = Doubt::new(format!("an edge ends at `{}`, where the others end at numbers", excerpt(mark)));
        source.ask(doubt.assuming("that is a vertex like the others", "odd-names").otherwise("mend its line"));
    }
}

fn add_ends(table: &Table, row: &Row, [from, to]: [usize; 2], vertices: &mut Side) -> Result<[u32; 2]> {
    Ok([vertices.add(table.filled(row, from, "first vertex")?), vertices.add(table.filled(row, to, "second vertex")?)])
}

pub(super) fn read(input: &Input, table: &Table, need: Need, known: Known) -> Result<Listing> {
    let source = table.source();
    let header = table.header().expect("a table of edges has a header");
    let mut columns = Columns::new(input, table, header);
    let writer = Writer::of(header);
    if let Some(writer) = writer {
        source.decide(Decision::new(Ground::Headed, format!("the roads are laid out as {} writes them", writer.name)));
    }
    let lines = columns.take(Role::Geometry)?.map(|column| Lines::read(table, column)).transpose()?;
    let geometry = lines.map(|lines| Geometry::new(input, source, lines)).transpose()?.flatten();
    let ends = match known.vertices {
        Some(_) => Some([0, 1]).inspect(|ends| ends.iter().for_each(|&end| columns.settle(end))),
        None => ends::take(input, table, &mut columns, geometry.is_some())?,
    };
    let stated = writer.map(|writer| writer.directions).filter(|_| known.directions == Directions::Unstated);
    let ways = Ways::take(table, &mut columns, stated.unwrap_or(known.directions))?;
    let lengths = Lengths::take(input, table, &mut columns, need, writer)?;
    let states = states(table, &mut columns, need)?;
    for column in columns.unclaimed() {
        // With the lengths found by a writer's layout or an option, no other amount has a part to play.
        let is_amount = columns.holds_numbers(column) && !columns.holds_flags(column);
        let is_extra =
            writer.is_some() && !heading_is(header.cell(column), &["status"]) || is_amount && lengths.are_settled;
        if is_extra || heading_is(header.cell(column), EXTRAS) {
            columns.skip(column);
        }
    }
    let has_amounts =
        columns.unused().into_iter().any(|column| columns.holds_numbers(column) && !columns.is_label(column));
    columns.finish(&[lengths::role(need)])?;
    if has_amounts && geometry.is_none() && !lengths.are_given() && !lengths.are_waived && need.has_lengths(input) {
        source.ask(Doubt::new("no column holds the edges' lengths").assuming("each edge costs 1", "unit-costs"));
    }

    let is_typed = known.vertices.is_none() && ends.is_some();
    let mut vertices = known.vertices.unwrap_or_else(|| Side::typed_in(source));
    let is_measured =
        geometry.as_ref().filter(|_| !lengths.are_given() && need.has_lengths(input) && !lengths.are_waived);
    let mut links = lengths.empty_links(ways.directions, is_measured.map(|geometry| geometry.measure(source)));
    // Each stretch of road: its row, its ends, and its length on the ground.
    let stretches = match (ends, &geometry) {
        (Some(ends), _) => {
            let stretch = |(index, row): (usize, &Row)| {
                let length = geometry.as_ref().and_then(|geometry| geometry.length(index));
                Ok((index, add_ends(table, row, ends, &mut vertices)?, length))
            };
            table.rows().iter().enumerate().map(stretch).collect::<Result<Vec<_>>>()?
        }
        (None, Some(geometry)) => geometry.stretches(table, &mut vertices)?,
        (None, None) => return Err(table.error(header, "the edges' ends cannot be left out")),
    };
    let is_paired = ways.are_paired(&stretches);
    let mut existing = Vec::new();
    for &(index, [from, to], on_ground) in stretches.iter().filter(|stretch| states[stretch.0] != State::Closed) {
        if states[index] == State::Existing {
            existing.push([from, to]);
        }
        let row = &table.rows()[index];
        let costs = match (is_measured, ends) {
            (Some(_), _) => {
                [Some(on_ground.ok_or_else(|| table.error(row, "this road has no line, and no length"))?); 2]
            }
            (None, Some(_)) => lengths.of(index),
            // A line that is cut at its junctions shares its length among its stretches.
            (None, None) => {
                let whole = geometry.as_ref().and_then(|geometry| geometry.length(index)).filter(|&whole| whole > 0.0);
                let share =
                    on_ground.zip(whole).filter(|_| lengths.are_given()).map_or(1.0, |(part, whole)| part / whole);
                lengths.of(index).map(|cost| cost.map(|cost| cost * share))
            }
        };
        let [forward, backward] = ways.of(index, is_paired);
        costs[0].filter(|_| forward).into_iter().for_each(|cost| links.add(from, to, cost, row.line()));
        costs[1].filter(|_| backward).into_iter().for_each(|cost| links.add(to, from, cost, row.line()));
    }
    if let Some(geometry) = geometry.as_ref().filter(|_| ends.is_some() && vertices.located().is_none()) {
        geometry.locate(&stretches, &mut vertices);
    }
    if vertices.count() == 0 {
        return Err(source.error("there are no vertices"));
    } else if is_typed {
        ask_of_names(source, &vertices);
    }
    Ok(Listing { existing, ..Listing::new(Body::Links(links), vertices, "CSV edges") })
}
