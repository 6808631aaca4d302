//! Tables that hold a graph: a line for each edge, a line for each point, or a matrix.

use ateam::Result;
use ateam::input::{Doubt, Input, Row, Source, Table, excerpt};
use ateam_tables::{Columns, Facts, Located, Role, Side, joined, with_commas, without_totals};

use super::matrix::Square;
use super::{Body, Format, Listing, edges};
use crate::Graph;
use crate::read::Need;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Edges,
    Points,
    Matrix,
}

/// A data row may well name its vertices u and v, or x and y, but then it has a number too.
fn is_words(row: &Row) -> bool {
    !(0..row.width()).any(|column| row.is_number(column))
}

fn is_header(input: &Input, shape: Option<Shape>, row: &Row) -> bool {
    let has_edges = edges::is_header(input, row) || Role::Geometry.find(input, row).is_some();
    (shape != Some(Shape::Points) && has_edges || shape != Some(Shape::Edges) && Located::is_header(input, row))
        && is_words(row)
}

/// The format of a file that might pass for a plain list of edges, if it is a table.
pub(super) fn spaced_or_delimited(input: &Input) -> Option<Format> {
    let source = input.source();
    let mut lines = source.text().lines().filter(|line| !line.trim().is_empty() && !line.starts_with(['#', '%']));
    let first = lines.next()?;
    let width = first.split_whitespace().count();
    let is_headed = |role: Role| first.split_whitespace().any(|word| word.len() > 1 && role.is_headed(word));
    // So many lines that a large list of edges is not read twice.
    let may_be_square = width > 2 && lines.take(width + 1).count() <= width;
    let is_square = |source: &Source| Table::read(source, |_| false).is_ok_and(|table| Square::of(&table).is_some());
    if first.contains([',', ';']) {
        None
    } else if first.contains('\t') {
        let is_table = Table::has_header(source, |row| is_header(input, None, row) && !row.cell(0).starts_with('#'));
        (is_table || may_be_square && is_square(source)).then_some(Format::Table(None))
    } else {
        let has_header = is_headed(Role::From) && is_headed(Role::To);
        (has_header || may_be_square && is_square(&with_commas(input, source))).then_some(Format::Spaced)
    }
}

pub(super) fn read(input: &Input, source: &Source, need: Need, shape: Option<Shape>) -> Result<Listing> {
    let is_header = |row: &Row| is_header(input, shape, row) && input.option("no-header").is_none();
    let mut table = Table::read(source, is_header)?;
    let first = table.rows().first().ok_or_else(|| source.error("there are no vertices"))?.clone();
    if table.header().is_none() {
        if let Some(square) = Square::of(&table).filter(|_| matches!(shape, None | Some(Shape::Matrix))) {
            return square.read(input, table, need);
        } else if shape == Some(Shape::Matrix) {
            return Err(table.error(&first, "a graph's matrix is square, and its rows are named as its columns are"));
        }
        // Under unknown headings, words above numbers are a header.
        let has_words = is_words(&first) && table.rows().get(1).is_some_and(|row| !is_words(row));
        if input.option("header").is_some()
            || has_words && shape != Some(Shape::Points) && input.option("no-header").is_none()
        {
            table = table.headed_by(|_| true);
        }
    }
    table.expect_width(table.header().map_or(3, Row::width))?;
    let table = without_totals(table);
    match (table.header(), shape) {
        (Some(header), _) if shape != Some(Shape::Points) && edges::fit(input, &table, header) => {
            edges::read(input, &table, need, edges::Known::default())
        }
        (Some(header), _) => headed_points(input, &table, header, need),
        (None, Some(Shape::Edges)) => {
            // A header of unknown words would become an edge.
            let recurs = |name: &str| table.rows()[1..].iter().any(|row| row.cell(0) == name || row.cell(1) == name);
            if first.width() == 2
                && is_words(&first)
                && !first.cells().any(recurs)
                && input.option("no-header").is_none()
            {
                let doubt =
                    Doubt::new("the first line may be a header").assuming("the first line is an edge", "no-header");
                source.ask(doubt.otherwise("head the columns `from,to`").on_line(first.line()));
            }
            edges::by_position(input, &table, need)
        }
        (None, Some(_)) => {
            let (xs, ys) = (table.required_numbers(1, "x coordinate")?, table.required_numbers(2, "y coordinate")?);
            let located = Located::of(input, source, xs.into_iter().zip(ys).map(Into::into).collect(), None, false)?;
            points(&table, &located, &[0], &[])
        }
        (None, None) => {
            let cause =
                "this is in no known graph format; CSV needs the header `from,to,cost`, `name,x,y` or `name,lat,lon`";
            let mut refusal = table.error(&first, cause);
            for (columns, format) in [("from, to and any cost", "csv-edges"), ("name, x and y", "csv-points")] {
                if table.rows().iter().all(|row| row.width() > 1) {
                    refusal = input.advise(
                        refusal,
                        format!("the columns are {columns}"),
                        vec![("format".into(), format.into())],
                    );
                }
            }
            Err(refusal)
        }
    }
}

fn headed_points(input: &Input, table: &Table, header: &Row, need: Need) -> Result<Listing> {
    let mut columns = Columns::new(input, table, header);
    let located = Located::take(input, table, &mut columns)?;
    let located = located.ok_or_else(|| table.error(header, "the coordinates cannot be left out"))?;
    let mut name = Side::default().name_columns(table, &mut columns, &[Role::Place])?;
    // Row numbers say no more than positions do.
    name.retain(|&column| Columns::new(input, table, header).index() != Some(column));
    let facts = crate::read::VertexTable::Beside { may_grow: false }.facts(table, &mut columns, need)?;
    columns.finish(&[])?;
    points(table, &located, &name, &facts)
}

fn points(table: &Table, located: &Located, name: &[usize], facts: &[Facts]) -> Result<Listing> {
    located.measure(table.source());
    let mut vertices = if name.is_empty() { Side::listed(table.rows().len(), None) } else { Side::default() };
    for (index, row) in table.rows().iter().enumerate() {
        if let Some(&column) = name.first() {
            table.filled(row, column, "name")?;
            let first = vertices.add(&joined(row, name)) as usize;
            if first != index {
                let line = table.rows()[first].line();
                return Err(
                    table.error(row, format!("the point `{}` is already on line {line}", excerpt(row.cell(column))))
                );
            }
        }
        facts.iter().try_for_each(|facts| facts.tell(table, index, &mut vertices, index as u32))?;
    }
    vertices.locate_all(located);
    Ok(Listing::new(Body::Whole(Graph::from_places(located.places.clone())?.into()), vertices, "CSV points"))
}
