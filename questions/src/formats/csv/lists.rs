//! The shapes that list elements by name: one to a line, or all of a set's on its line.

mod layout;

use std::borrow::Cow;
use std::collections::HashSet;

use ateam::Result;
use ateam::input::{Row, excerpt};
use ateam_sparse::Lists;
use layout::Layout;

use super::{Reader, cells};
use crate::question::Question;

/// In order of preference; with none of them, spaces separate.
const SEPARATORS: [char; 4] = [';', '|', '\n', ','];

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Pairs,
    FollowingCells,
    Separated(char),
    Spaced,
    /// As a program prints a list; with whether that is R.
    Printed(bool),
}

impl Reader<'_> {
    pub(super) fn read_lists(&self, is_positional: bool) -> Result<(Question, &'static str)> {
        let table = self.table;
        let mut layout = if is_positional { self.layout_by_position()? } else { self.layout()? };
        let shape = self.shape(&layout)?;
        if shape != Shape::FollowingCells {
            table.expect_width(layout.width)?;
        }
        layout.finish(self, shape == Shape::Pairs)?;

        let mut question = Question::default();
        let mut members: Vec<Vec<u32>> = Vec::new();
        let mut distances = Vec::new();
        for (index, row) in table.rows().iter().enumerate() {
            if row.cell(layout.element).is_empty() && layout.set.is_some_and(|column| table.is_total(index, column)) {
                break;
            }
            let number = (index + 1).to_string();
            let set = question
                .sets
                .add(layout.set.map_or(Ok(&*number), |column| table.filled(row, column, "name of the set"))?);
            members.resize(question.sets.count(), Vec::new());
            layout.of_sets.tell(table, index, &mut question.sets, set)?;
            for name in self.names(row, layout.element, shape)?.iter().filter(|name| !name.is_empty()) {
                let element = question.elements.add(name);
                layout.of_elements.tell(table, index, &mut question.elements, element)?;
                match &layout.distances {
                    _ if layout.presence.as_ref().is_some_and(|flags| !flags[index]) => {}
                    Some(all) => distances.extend(all[index].map(|distance| (set, element, distance))),
                    None => members[set as usize].push(element),
                }
            }
        }
        question.members = Lists::of_sets(members);
        if layout.distances.is_some() {
            self.reach_by_pairs(&mut question, distances, layout.has_ends)?;
            return Ok((question, "CSV, a distance for each pair"));
        }
        Ok((question, if shape == Shape::Pairs { "CSV, a line for each pair" } else { "CSV, a line for each set" }))
    }

    fn names<'r>(&self, row: &'r Row, column: usize, shape: Shape) -> Result<Vec<Cow<'r, str>>> {
        let cell = row.cell(column);
        Ok(match shape {
            Shape::Pairs => vec![cell.into()],
            Shape::FollowingCells => row.cells().skip(column).map(Cow::from).collect(),
            Shape::Separated(separator) => {
                cell.split(separator).map(|name| name.trim().trim_matches(['\'', '"']).into()).collect()
            }
            Shape::Spaced => cell.split_whitespace().map(Cow::from).collect(),
            Shape::Printed(is_r) => cells::items(cell, is_r)
                .map_err(|cause| self.table.error(row, cause))?
                .into_iter()
                .map(Cow::from)
                .collect(),
        })
    }

    fn shape(&self, layout: &Layout) -> Result<Shape> {
        let table = self.table;
        let with = |test: &dyn Fn(&str) -> bool| table.rows().iter().find(|row| test(row.cell(layout.element)));
        let separated =
            SEPARATORS.iter().find_map(|&separator| Some((separator, with(&|cell| cell.contains(separator))?)));
        let mut seen = HashSet::new();
        let repeats =
            table.rows().iter().filter(|row| layout.set.is_some_and(|column| !seen.insert(row.cell(column)))).count();
        let is_last = layout.element + 1 == layout.width;
        let overflows = is_last && table.rows().iter().any(|row| row.width() > layout.width);
        let ambiguous = |row: &Row| {
            let cell = excerpt(row.cell(layout.element));
            Err(table.error(
                row,
                format!("`{cell}` may be one element or several; choose with --format csv-pairs or --format csv-sets"),
            ))
        };
        let is_plural = self.format == "csv-sets" || layout.is_plural;
        let spaced = with(&|cell| cell.contains(char::is_whitespace));
        // A pair such as `(3, 4)` may well be one element, a cell of a grid.
        let printed =
            with(&|cell| cells::unwrapped(cell).is_some() && (is_plural || repeats == 0 && !cell.starts_with('(')));
        let is_r = with(&|cell| cell.starts_with("c(") || cell.ends_with("(0)")).is_some();
        let has_other_lists = with(&|cell| cells::unwrapped(cell).is_none() && cell.contains(SEPARATORS)).is_some();
        match (separated, spaced) {
            _ if self.format == "csv-pairs" || layout.distances.is_some() => Ok(Shape::Pairs),
            _ if overflows && with(&|cell| cell.starts_with(['[', '{']) && !cell.ends_with([']', '}'])).is_some() => {
                Ok(Shape::Printed(is_r))
            }
            // A cell after a whole list is no further element, whatever else it is.
            _ if printed.is_some_and(|row| row.cell(layout.element).starts_with('[')) && !has_other_lists => {
                Ok(Shape::Printed(is_r))
            }
            _ if overflows && (is_plural || repeats == 0) => Ok(Shape::FollowingCells),
            _ if printed.is_some() && !has_other_lists => Ok(Shape::Printed(is_r)),
            (Some((separator, _)), _) if is_plural => Ok(Shape::Separated(separator)),
            (Some((_, row)), _) if repeats == 0 => ambiguous(row),
            // A few repeated sets are a slip in a list of sets; many suggest pairs.
            (None, Some(row)) if layout.is_plural && self.format != "csv-sets" && 2 * repeats > seen.len() => {
                ambiguous(row)
            }
            (None, Some(row)) if is_plural => {
                let are_numbers =
                    with(&|cell| cell.split_whitespace().any(|word| word.parse::<f64>().is_err())).is_none();
                if self.format != "csv-sets" && !are_numbers {
                    let cell = excerpt(row.cell(layout.element));
                    table.warn(row, format!("`{cell}` is split at its spaces; if it is one name, use --format csv-pairs, or put `;` between names"));
                }
                Ok(Shape::Spaced)
            }
            _ => Ok(Shape::Pairs),
        }
    }
}
