//! A square table of distances or of adjacency, with or without its vertices' names.

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, Input, Row, Table, excerpt};
use ateam_tables::{Side, Unit, is_no_route};

use super::{Body, Listing};
use crate::links::{Directions, Links};
use crate::read::Need;

/// Where the cells of a matrix stand in a table that has no header yet.
pub(super) struct Square {
    /// The place of the row that names the columns.
    header: Option<usize>,
    has_names: bool,
}

fn is_entry(row: &Row, column: usize) -> bool {
    row.is_number(column) || is_no_route(row.cell(column))
}

impl Square {
    pub fn of(table: &Table) -> Option<Self> {
        let rows = table.rows();
        let width = rows.iter().map(Row::width).max()?;
        let top = rows.iter().position(|row| row.width() == width)?;
        let (header, below) = (&rows[top], &rows[top + 1..]);
        let has_entries =
            |rows: &[Row], first: usize| rows.iter().all(|row| (first..width).all(|column| is_entry(row, column)));
        // The first column of a symmetric matrix with no names is its first row again, but has no blank corner.
        let names_rows = || {
            !header.is_number(0)
                && below.iter().all(|row| {
                    header.cells().skip(1).any(|name| !name.is_empty() && name.eq_ignore_ascii_case(row.cell(0)))
                })
        };
        let has_no_loops = |rows: &[Row]| {
            (0..).zip(rows).all(|(own, row)| is_no_route(row.cell(own)) || row.likely_number(own) == Some(0.0))
        };
        if width > 1 && below.len() + 1 == width && names_rows() {
            Some(Self { header: Some(top), has_names: true })
        } else if width > 2 && rows.len() == width && has_entries(rows, 0) && has_no_loops(rows) {
            Some(Self { header: None, has_names: false })
        } else {
            let fits = width > 2 && below.len() == width && has_entries(below, 0) && has_no_loops(below);
            fits.then_some(Self { header: Some(top), has_names: false })
        }
    }

    pub fn read(&self, input: &Input, table: Table, need: Need) -> Result<Listing> {
        let line = self.header.map(|place| table.rows()[place].line());
        let table = table.headed_by(|row| Some(row.line()) == line);
        let (first, order) = (usize::from(self.has_names), table.rows().len());
        let mut vertices = if table.header().is_some() { Side::default() } else { Side::listed(order, None) };
        for (header, column) in
            table.header().into_iter().flat_map(|header| (first..first + order).map(move |own| (header, own)))
        {
            let name = table.filled(header, column, "heading")?;
            if vertices.add(name) as usize + first != column {
                return Err(table.error(header, format!("two columns are headed `{}`", excerpt(name))));
            }
        }
        let numbers = table.numbers_in((first..first + order).collect());
        let unit = table.header().filter(|_| self.has_names).and_then(|header| Unit::of_heading(header.cell(0)));
        let mut links = Links { unit, ..Links::new(Directions::Arcs) };
        let (mut zeros, mut is_read) = (Vec::new(), vec![false; order]);
        for (place, row) in (0..).zip(table.rows()) {
            table.source().check_stop()?;
            let in_any_case =
                || (0..order as u32).find(|&vertex| vertices.name(vertex).eq_ignore_ascii_case(row.cell(0)));
            let from =
                if self.has_names { vertices.find(row.cell(0)).or_else(in_any_case).unwrap_or(place) } else { place };
            if std::mem::replace(&mut is_read[from as usize], true) {
                return Err(table.error(row, format!("`{}` has two rows", vertices.label(from))));
            }
            for (to, column) in (0..).zip(first..first + order).filter(|&(_, column)| !is_no_route(row.cell(column))) {
                match numbers.at(row, column)?.unwrap_or_default() {
                    0.0 if from != to => zeros.push([from, to]),
                    0.0 => {}
                    // As in any table of distances.
                    -1.0 => {}
                    cost => links.add(from, to, cost, row.line()),
                }
            }
        }
        add_zeros(input, need, &mut links, order, Some(zeros));
        links.directions = directions(&links, order, need);
        Ok(Listing::new(Body::Links(links), vertices, "a matrix"))
    }
}

fn is_triangle(links: &Links) -> bool {
    links.list.iter().all(|link| link.from <= link.to) || links.list.iter().all(|link| link.from >= link.to)
}

/// Half a matrix stands for the whole of a symmetric one if it is full; or in a tree, where scipy keeps graphs so.
/// Any other may well be that of a directed graph with no cycles.
pub(super) fn directions(links: &Links, order: usize, need: Need) -> Directions {
    let is_full = 2 * links.list.iter().filter(|link| link.from != link.to).count() == order * (order - 1);
    if is_triangle(links) && (is_full || need.is_tree()) { Directions::TwoWay } else { Directions::Arcs }
}

/// A zero off the diagonal means no edge, as it does to scipy and networkx. But it may be a distance, if the matrix
/// has another mark for no edge, or if it stands only between vertices that are alike in all else. With `None`,
/// every cell that has no link is such a zero.
pub(super) fn add_zeros(input: &Input, need: Need, links: &mut Links, order: usize, zeros: Option<Vec<[u32; 2]>>) {
    let mut rows = vec![vec![0.0; order]; order];
    for link in &links.list {
        rows[link.from as usize][link.to as usize] = link.cost;
    }
    let cells = (0..order as u32).flat_map(|from| (0..order as u32).map(move |to| [from, to]));
    let empty: Vec<[u32; 2]> =
        cells.filter(|&[from, to]| from != to && rows[from as usize][to as usize] == 0.0).collect();
    let has_other_mark = zeros.as_ref().is_some_and(|zeros| zeros.len() < empty.len()) && !is_triangle(links);
    let zeros = zeros.unwrap_or(empty);
    let is_adjacency = links.list.iter().all(|link| link.cost == 1.0);
    let Some(&[from, _]) = zeros.first().filter(|_| need.has_lengths(input) && !is_adjacency) else { return };
    let are_twins = |&[from, to]: &[u32; 2]| rows[from as usize] == rows[to as usize];
    let is_unclear = has_other_mark || zeros.iter().all(are_twins);
    // What `zeros` means is what each problem's earlier results mean by it.
    let names = if matches!(need, Need::Routes(_)) { ["zeros", "no-roads"] } else { ["zero-lengths", "zeros"] };
    let meanings = [("a zero is a distance", names[0]), ("a zero means no edge", names[1])];
    if is_unclear || input.assumes(meanings[0].1) {
        let doubt = Doubt::new(format!("row {} has a zero off the diagonal", from + 1));
        input.source().ask(meanings.into_iter().fold(doubt, |doubt, (meaning, name)| doubt.assuming(meaning, name)));
    } else {
        input.source().decide(Decision::new(Ground::Headed, meanings[1].0).or(meanings[0].0, "assume", meanings[0].1));
    }
    if input.assumes(meanings[0].1) {
        let place = links.list.first().map_or(1, |link| link.place);
        zeros.into_iter().for_each(|[from, to]| links.add(from, to, 0.0, place));
    }
}
