//! Spreadsheets of edges (`from,to,cost`) or of points (`name,x,y`).

use ateam::Result;
use ateam::input::{Names, Row, Source, Table, excerpt};

use super::{EdgeList, two_costs};
use crate::{Graph, SideFile};

const FROM: &[&str] = &["from", "source", "origin", "start", "u", "node1", "vertex1"];
const TO: &[&str] = &["to", "target", "destination", "end", "v", "node2", "vertex2"];
const COST: &[&str] = &["cost", "weight", "distance", "length", "price"];
const X: &[&str] = &["x", "xcoord", "xcoordinate", "easting"];
const Y: &[&str] = &["y", "ycoord", "ycoordinate", "northing"];

fn pair(row: &Row, first: &[&str], second: &[&str]) -> Option<[usize; 2]> {
    Some([row.find(first)?, row.find(second)?])
}

pub(super) fn read(source: &Source, format: &str) -> Result<(Graph, &'static str)> {
    let ends = |row: &Row| pair(row, FROM, TO).filter(|_| format != "csv-points");
    let axes = |row: &Row| pair(row, X, Y).filter(|_| format != "csv-edges");
    // A data row may well name its vertices u and v, or x and y, but then it has a number too.
    let table = Table::read(source, |row| {
        ends(row).or(axes(row)).is_some() && !(0..row.width()).any(|column| row.is_number(column))
    })?;
    let first = table.rows().first().ok_or_else(|| source.error("there are no vertices"))?;
    table.expect_width(table.header().map_or(3, Row::width))?;
    let Some(header) = table.header() else {
        return match format {
            "csv-edges" => edges(source, &table, [0, 1], Some(2)),
            "csv-points" => points(&table, Some(0), [1, 2]),
            _ => Err(table.error(first, "this is in no known graph format; CSV needs the header `from,to,cost` or `name,x,y`, or else --format csv-edges or csv-points")),
        };
    };
    let rest = |known: [usize; 2]| (0..header.width()).filter(move |column| !known.contains(column));
    if let Some(axes) = axes(header).filter(|_| ends(header).is_none()) {
        return points(&table, header.find(SideFile::VERTEX).or(rest(axes).next()), axes);
    }
    let ends = ends(header).unwrap_or([0, 1]);
    match (header.find(COST), &rest(ends).collect::<Vec<_>>()[..]) {
        (Some(cost), _) | (None, &[cost]) => edges(source, &table, ends, Some(cost)),
        (None, []) => edges(source, &table, ends, None),
        (None, _) => Err(table.error(header, "cannot tell which column holds the costs; head it `cost`")),
    }
}

fn edges(source: &Source, table: &Table, ends: [usize; 2], cost: Option<usize>) -> Result<(Graph, &'static str)> {
    let costs = cost.map(|column| table.required_numbers(column, "cost")).transpose()?;
    let (mut names, mut edges) = (Names::default(), EdgeList::default());
    for (index, row) in table.rows().iter().enumerate() {
        let (from, to) = (
            names.add(table.filled(row, ends[0], "first vertex")?),
            names.add(table.filled(row, ends[1], "second vertex")?),
        );
        let cost = costs.as_ref().map_or(1.0, |costs| costs[index]);
        edges
            .add(from, to, cost, row.line())
            .map_err(|(earlier, line)| table.error(row, two_costs(cost, earlier, line)))?;
    }
    names.warn_of_lookalikes(source, "vertices");
    Ok((edges.into_graph(names.list().len())?.named(names), "CSV edges"))
}

fn points(table: &Table, name: Option<usize>, axes: [usize; 2]) -> Result<(Graph, &'static str)> {
    let (xs, ys) = (table.required_numbers(axes[0], "x coordinate")?, table.required_numbers(axes[1], "y coordinate")?);
    let graph = Graph::from_points(xs.into_iter().zip(ys).map(Into::into).collect())?;
    let Some(column) = name else { return Ok((graph, "CSV points")) };
    let mut names = Names::default();
    for (index, row) in table.rows().iter().enumerate() {
        let name = table.filled(row, column, "name")?;
        if table.is_total(index, column) {
            return Err(
                table.error(row, "this looks like a row of totals, not a point; remove it, or rename the point")
            );
        }
        let first = names.add(name) as usize;
        if first != index {
            return Err(table.error(
                row,
                format!("the point `{}` is already on line {}", excerpt(name), table.rows()[first].line()),
            ));
        }
    }
    Ok((graph.named(names), "CSV points"))
}
