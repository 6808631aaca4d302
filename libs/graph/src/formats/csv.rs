//! Spreadsheets of edges (`from,to,cost`) or of points (`name,x,y` or `name,lat,lon`).

use ateam::Result;
use ateam::input::{Decision, Ground, Input, Names, Row, Source, Table, excerpt};
use ateam_tables::{Columns, Role};

use super::{EdgeList, GraphFile, needs_costs, two_costs};
use crate::{Graph, Places};

fn has_ends(input: &Input, row: &Row) -> bool {
    Role::From.find(input, row).is_some() && Role::To.find(input, row).is_some()
}

fn table<'a>(input: &Input, source: &'a Source, format: &str) -> Result<Table<'a>> {
    // A data row may well name its vertices u and v, or x and y, but then it has a number too.
    Table::read(source, |row| {
        let is_known =
            format != "csv-points" && has_ends(input, row) || format != "csv-edges" && Places::is_header(input, row);
        is_known && !(0..row.width()).any(|column| row.is_number(column))
    })
}

pub(super) fn has_header(input: &Input) -> bool {
    let first = input.source().text().lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let headed = |role: Role| first.split_whitespace().any(|word| word.len() > 1 && role.is_headed(word));
    headed(Role::From) && headed(Role::To)
        || first.contains('\t') && table(input, input.source(), "csv").is_ok_and(|table| table.header().is_some())
}

pub(super) fn read(input: &Input, source: &Source, format: &str) -> Result<GraphFile> {
    let table = table(input, source, format)?;
    let first = table.rows().first().ok_or_else(|| input.source().error("there are no vertices"))?;
    table.expect_width(table.header().map_or(3, Row::width))?;
    let Some(header) = table.header() else {
        // A header of unknown words would become an edge.
        let recurs = |name: &str| table.rows()[1..].iter().any(|row| row.cell(0) == name || row.cell(1) == name);
        if format == "csv-edges" && first.width() == 2 && !recurs(first.cell(0)) && !recurs(first.cell(1)) {
            source.decide(
                Decision::assumed("no-header", "the first line is an edge, and no header").on_line(first.line()),
            );
        }
        return match format {
            "csv-edges" => edges(input, &table, [0, 1], (first.width() > 2).then_some(2)),
            "csv-points" => {
let xs = table.required_numbers(1, "x coordinate")?;
let ys = table.required_numbers(2, "y coordinate")?;
                let points = xs.into_iter().zip(ys).map(Into::into).collect();
                named_points(&table, Places::new(points, input.option("geographic").is_some()), Some(0))
            }
            _ => Err(table.error(first, "this is in no known graph format; CSV needs the header `from,to,cost`, `name,x,y` or `name,lat,lon`, or else --format csv-edges or csv-points")),
        };
    };

    let mut columns = Columns::new(input, &table, header);
    columns.check_named(&[Role::EdgeCost])?;
    if format != "csv-points" && has_ends(input, header) {
        let ends = [columns.take(Role::From)?, columns.take(Role::To)?];
        let cost = columns.take(Role::EdgeCost)?;
        columns.finish(&[Role::EdgeCost])?;
        let [Some(from), Some(to)] = ends else {
            return Err(table.error(header, "the edges' ends cannot be left out"));
        };
        if cost.is_none() && needs_costs(input) {
            let decision = Decision::new(Ground::Assumed, "every edge costs 1, as there is no column of costs");
            source.decide(decision.settled_by("cost-column", "none").on_line(header.line()));
        }
        return edges(input, &table, [from, to], cost);
    }
    let places = Places::take(input, &table, &mut columns)?
        .ok_or_else(|| table.error(header, "the coordinates cannot be left out"))?;
    let name = columns.take(Role::Place)?.or_else(|| {
        let text = columns.open().into_iter().find(|&column| !columns.holds_numbers(column))?;
        columns.assign(text, Role::Place);
        Some(text)
    });
    for role in [Role::Weight, Role::Demand] {
        if let Some(column) = columns.take(role)? {
            columns.ignore(column, ", as it does not bear on this problem");
        }
    }
    columns.finish(&[])?;
    named_points(&table, places, name)
}

fn edges(input: &Input, table: &Table, ends: [usize; 2], cost: Option<usize>) -> Result<GraphFile> {
    let costs = cost.map(|column| table.required_numbers(column, "cost")).transpose()?;
    let mut names = Names::default();
    let mut edges = EdgeList::default();
    for (index, row) in table.rows().iter().enumerate() {
        let from = names.add(table.filled(row, ends[0], "first vertex")?);
        let to = names.add(table.filled(row, ends[1], "second vertex")?);
        let cost = costs.as_ref().map_or(1.0, |costs| costs[index]);
        edges
            .add(from, to, cost, row.line())
            .map_err(|(earlier, line)| table.error(row, two_costs(cost, earlier, line)))?;
    }
    names.warn_of_lookalikes(input.source(), "vertices");
    let file = edges.into_file(names.list().len(), "CSV edges")?;
    Ok(GraphFile { graph: file.graph.named(names), ..file })
}

fn named_points(table: &Table, places: Places, name: Option<usize>) -> Result<GraphFile> {
    let graph = Graph::from_places(places)?;
    let Some(column) = name else { return Ok(GraphFile::new(graph, "CSV points")) };
    let mut names = Names::default();
    for (index, row) in table.rows().iter().enumerate() {
        let name = table.filled(row, column, "name")?;
        if ateam_tables::is_total(table, index, column) {
            return Err(
                table.error(row, "this looks like a row of totals, not a point; remove it, or rename the point")
            );
        }
        let first = names.add(name) as usize;
        if first != index {
            let cause = format!("the point `{}` is already on line {}", excerpt(name), table.rows()[first].line());
            return Err(table.error(row, cause));
        }
    }
    Ok(GraphFile::new(graph.named(names), "CSV points"))
}
