//! The side files: terminals and prizes, each at a vertex or near one, and the edges that exist.

use ateam::Result;
use ateam::input::{Doubt, Input, Row, Source, Table, excerpt};
use ateam_graph::{Edge, Labels};
use ateam_tables::{Attribute, Columns, Facts, Located, Role, Side, as_table, joined, without_totals};

/// Headings that can only mean a vertex of the graph. A `name` or an `id` may be a building's own.
const VERTEX: &[&str] = &["vertex", "vertices", "node", "nodes", "junction", "node id", "vertex id"];
const NAME: &[&str] = &["terminal", "terminals", "building", "gene", "protein"];
const PRIZE: &[&str] = &["prize", "prizes", "profit", "reward", "value"];

pub(super) fn terminals(input: &Input, vertices: &mut Side, labels: &mut Labels) -> Result<Vec<u32>> {
    let source = as_table(input, &input.side_file("terminals")?)?;
    let table = read(input, &source, vertices, "terminals")?;
    let Some(header) = table.header() else {
        // One to a line, or all on one. Several columns of several lines could be anything.
        if let Some(row) = table.rows().iter().find(|row| row.width() > 1 && table.rows().len() > 1) {
            return Err(table.error(row, "a table of terminals needs a header, such as `vertex` or `name,x,y`"));
        }
        let cells = table.rows().iter().flat_map(|row| row.cells().map(move |name| (row, name)));
        return cells.filter(|cell| !cell.1.is_empty()).map(|(row, name)| find(&table, row, name, vertices)).collect();
    };
    let mut columns = Columns::new(input, &table, header);
    if Role::Prize.find(input, header).is_some_and(|column| columns.open().contains(&column)) {
        let doubt =
            Doubt::new("these terminals have prizes").assuming("each is required, whatever its prize", "all-required");
        source.ask(doubt.otherwise("give this file as --prizes").on_line(header.line()));
        columns.take(Role::Prize)?;
    }
    let naming = header.find(VERTEX).is_none() && header.width() == 1;
    let facts = if naming { Facts::default() } else { Facts::of_statuses(&table, &mut columns)? };
    let facts = if header.find(VERTEX).is_some() { facts.with_terminals(&table, &mut columns)? } else { facts };
    let rows = places(input, &table, columns, vertices)?;
    rows.label(&table, labels);
    let found = rows.vertices;
    let mut rows = Side::listed(found.len(), None);
    (0..found.len()).try_for_each(|index| facts.tell(&table, index, &mut rows, index as u32))?;
    let statuses = rows.take(Attribute::Status).unwrap_or_else(|| vec![None; found.len()]);
    // Where some rows are marked as required, the others are not.
    let has_marks = statuses.contains(&Some(1.0));
    let is_required = |status: Option<f64>| if has_marks { status == Some(1.0) } else { status.is_none() };
    Ok(found.into_iter().zip(statuses).filter(|own| is_required(own.1)).map(|own| own.0).collect())
}

pub(super) fn prizes(input: &Input, vertices: &mut Side, labels: &mut Labels) -> Result<Vec<f64>> {
    let source = as_table(input, &input.side_file("prizes")?)?;
    let table = read(input, &source, vertices, "prizes")?;
    let (column, rows) = match table.header() {
        None => {
            table.expect_width(2)?;
            (1, Rows { vertices: by_name(&table, &[0], vertices)?, own_names: Vec::new(), are_apart: false })
        }
        Some(header) => {
            let mut columns = Columns::new(input, &table, header);
            let only_other = header.find(VERTEX).filter(|_| header.width() == 2).map(|column| 1 - column);
            let column = header.find(PRIZE).or(only_other);
            let column = column.ok_or_else(|| table.error(header, "no column is headed `prize`"))?;
            columns.settle(column);
            (column, places(input, &table, columns, vertices)?)
        }
    };
    rows.label(&table, labels);
    let (mut prizes, mut first_lines) = (vec![0.0; vertices.count()], vec![None; vertices.count()]);
    for ((row, vertex), prize) in table.rows().iter().zip(rows.vertices).zip(table.required_numbers(column, "prize")?) {
        if prize < 0.0 {
            return Err(table.error(row, format!("the prize must be zero or more, not {prize}")));
        }
        match first_lines[vertex as usize].replace(row.line()) {
            Some(line) if !rows.are_apart && !input.assumes("sum-prizes") => {
                let cause = format!("the vertex `{}` has a prize on line {line} too", vertices.label(vertex));
                let doubt = Doubt::new(cause).assuming("the prizes of a vertex add up", "sum-prizes");
                source.ask(doubt.otherwise("keep one line for each vertex").on_line(row.line()));
            }
            _ => {}
        }
        prizes[vertex as usize] += prize;
    }
    Ok(prizes)
}

/// Other amounts, such as the costs in a tree that was saved, say nothing of an edge that is there.
pub(super) fn existing(source: &Source, vertices: &Side) -> Result<Vec<Edge>> {
    let ends = |row: &Row| [Role::From, Role::To].map(|role| row.cells().position(|cell| role.is_headed(cell)));
    let table = without_totals(Table::read(source, |row| ends(row).iter().all(Option::is_some))?);
    let columns = table.header().map_or([0, 1], |header| ends(header).map(Option::unwrap_or_default));
    if table.rows().is_empty() {
        return Err(source.error("the file gives no existing edges: it has no rows of data"));
    }
    if let Some(header) = table.header() {
        let is_state =
            |cell: &&str| [Role::Existing, Role::Status, Role::Closed].iter().any(|role| role.is_headed(cell));
        if let Some(heading) = header.cells().find(is_state) {
            let doubt =
                Doubt::new(format!("the column `{}` may say that some of these edges are not there", excerpt(heading)));
            let doubt = doubt.assuming("every edge in this file exists", "all-exist");
            source.ask(doubt.otherwise("list only those that do").on_line(header.line()));
        }
    }
    let mut edges = Vec::new();
    // A saved tree of one vertex has a line with that alone.
    for row in table.rows().iter().filter(|row| table.rows().len() > 1 || !row.cell(columns[1]).is_empty()) {
        let [from, to] = columns.map(|column| find(&table, row, table.filled(row, column, "vertex")?, vertices));
        edges.push([from?, to?]);
    }
    Ok(edges)
}

fn read<'a>(input: &Input, source: &'a Source, vertices: &mut Side, what: &str) -> Result<Table<'a>> {
    vertices.respell(source);
    let is_header = |row: &Row| {
        let roles = [Role::Place, Role::Element, Role::Set];
        let is_known = [VERTEX, NAME, PRIZE].iter().any(|headings| row.find(headings).is_some())
            || roles.iter().any(|role| role.find(input, row).is_some())
            || Located::is_header(input, row);
        let are_vertices = row.cells().all(|cell| vertices.find(cell).is_some());
        is_known && !are_vertices && !(0..row.width()).any(|column| row.is_number(column))
    };
    let table = without_totals(Table::read(source, is_header)?);
    if let Some(header) = table.header() {
        table.expect_width(header.width())?;
    }
    match table.rows().is_empty() {
        true => Err(source.error(format!("the file gives no {what}: it has no rows of data"))),
        false => Ok(table),
    }
}

fn find(table: &Table, row: &Row, name: &str, vertices: &Side) -> Result<u32> {
    vertices.find(name).ok_or_else(|| table.error(row, vertices.no_such(name)))
}

fn by_name(table: &Table, columns: &[usize], vertices: &Side) -> Result<Vec<u32>> {
    let vertex = |row: &Row| {
        table.filled(row, columns[0], "vertex")?;
        find(table, row, &joined(row, columns), vertices)
    };
    table.rows().iter().map(vertex).collect()
}

/// Where the rows of a table lie.
struct Rows {
    vertices: Vec<u32>,
    /// The columns that name them, where they have names of their own.
    own_names: Vec<usize>,
    /// Whether they are things of their own, such as buildings, of which several may lie at one vertex.
    are_apart: bool,
}

impl Rows {
    fn label(&self, table: &Table, labels: &mut Labels) {
        for (row, &vertex) in table.rows().iter().zip(&self.vertices).filter(|_| !self.own_names.is_empty()) {
            labels.entry(vertex).or_default().push(joined(row, &self.own_names).into_owned());
        }
    }
}

fn places(input: &Input, table: &Table, mut columns: Columns, vertices: &Side) -> Result<Rows> {
    let (source, header) = (table.source(), columns.header());
    let located = Located::take(input, table, &mut columns)?;
    let told = input.option("name-column").is_some_and(|name| name != "none");
    let stated = header.find(VERTEX).filter(|_| !told);
    let named = stated
        .or(header.find(NAME).filter(|_| !told))
        .or((columns.open().len() == 1 && located.is_none()).then(|| columns.open()[0]));
    named.into_iter().for_each(|column| columns.settle(column));
    let names = match named {
        Some(column) => vec![column],
        None => vertices.name_columns(table, &mut columns, &[Role::Place])?,
    };
    let other_name = columns.open().into_iter().find(|&column| columns.is_label(column) && columns.is_distinct(column));
    let named = |vertices| Rows { vertices, own_names: Vec::from_iter(other_name), are_apart: other_name.is_some() };
    let near = |vertices| Rows { vertices, own_names: names.clone(), are_apart: true };
    columns.finish(&[])?;

    let by_name = if names.is_empty() { None } else { Some(by_name(table, &names, vertices)) };
    match (located.filter(|_| stated.is_none()), vertices.located(), by_name) {
        (Some(mut located), Some(junctions), by_name) => {
            let label = |row: usize| match &table.rows()[row] {
                row if names.is_empty() => format!("line {}", row.line()),
                row => excerpt(&joined(row, &names)),
            };
            let nearest = located.join(source, junctions, label)?;
            let Some(Ok(found)) = by_name.filter(|found| found.as_ref().is_ok_and(|found| *found != nearest)) else {
                return Ok(near(nearest));
            };
            let doubt = Doubt::new("each row has the name of a vertex, and some lie nearer to another")
                .assuming("each row joins the nearest vertex", "nearest")
                .assuming("each row is the vertex of its name", "by-name");
            source.ask(doubt.on_line(header.line()));
            Ok(if input.assumes("by-name") { named(found) } else { near(nearest) })
        }
        (_, _, Some(Ok(found))) => Ok(named(found)),
        (Some(_), None, _) => {
            Err(source
                .error("to join these rows to the nearest vertices, give the vertices' coordinates with --vertices"))
        }
        (None, _, Some(Err(error))) => Err(error),
        (None, _, None) => Err(table.error(header, "no column names the vertices, or gives coordinates")),
    }
}
