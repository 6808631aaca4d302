//! The shape with a mark wherever a set has an element, or with the distance between the two.

use ateam::Result;
use ateam::input::{Columns, Input, Role, Row, excerpt, heading_is};
use ateam_sparse::Lists;

use super::Reader;
use crate::question::{Attribute, Facts, Question, Side};

/// Whether a row is zeros and ones after its name, and so no header. A data frame's header may be
/// 0 and 1 too, but starts with an empty cell.
pub(super) fn is_data(row: &Row) -> bool {
    row.width() > 1
        && !row.cell(0).is_empty()
        && (1..row.width()).all(|column| row.is_number(column) && row.flag(column).is_some())
}

/// Whether a row is entries from its first cell on.
pub(super) fn is_bare(input: &Input, row: &Row) -> bool {
    let is_entry =
        |column: usize| row.is_number(column) && (input.option("radius").is_some() || row.flag(column).is_some());
    row.width() > 1 && (0..row.width()).all(is_entry)
}

/// Where the parts of a matrix lie.
struct Layout<'a> {
    names: Option<usize>,
    cost_row: Option<usize>,
    is_transposed: bool,
    entries: Vec<usize>,
    /// About the rows.
    facts: Facts,
    columns: Option<Columns<'a>>,
}

impl<'a> Reader<'a> {
    fn is_entry(&self, row: &Row, column: usize) -> bool {
        match self.input.option("radius") {
            Some(_) => row.is_number(column) || row.cell(column).is_empty(),
            None => row.flag(column).is_some(),
        }
    }

    fn is_cost_label(&self, cell: &str) -> bool {
        match self.input.option("cost-column") {
            Some(name) => name != "none" && heading_is(cell, &[name]),
            None => Role::Cost.is_headed(cell),
        }
    }

    fn names_column(&self, columns: &mut Columns) -> Result<Option<usize>> {
        let holds_names = |column: usize| self.table.rows().iter().any(|row| !self.is_entry(row, column));
        let header = columns.header();
        let first =
            columns.open().first().copied().filter(|&column| column < 2 && !self.is_cost_label(header.cell(column)));
        let is_corner = |&column: &usize| {
            let heading = header.cell(column);
            heading.is_empty()
                || Role::Element.is_headed(heading)
                || Role::Place.is_headed(heading)
                || holds_names(column) && (column == 0 || !columns.holds_numbers(column))
        };
        let headed = columns.clone().take(Role::Set)?.filter(|&column| column < 2 || holds_names(column));
        let found = headed.or(first.filter(is_corner)).or(columns.index());
        found.inspect(|&column| columns.assign(column, Role::Place));
        Ok(found)
    }

    fn matrix_layout(&self) -> Result<Layout<'a>> {
        let rows = self.table.rows();
        let is_asked = self.input.option("transpose").is_some();
        let Some(mut columns) = self.columns() else {
            let names = rows.iter().any(|row| !self.is_entry(row, 0) && !row.is_number(0)).then_some(0);
            let entries = (names.map_or(0, |_| 1)..rows.iter().map(Row::width).max().unwrap_or(0)).collect();
            return Ok(Layout {
                names,
                cost_row: None,
                is_transposed: is_asked,
                entries,
                facts: Facts::default(),
                columns: None,
            });
        };
        let header = columns.header();
        let names = self.names_column(&mut columns)?;
        let cost_row = names.and_then(|names| rows.iter().position(|row| self.is_cost_label(row.cell(names))));
        let corner_names_elements = names.is_some_and(|column| {
            Role::Element.is_headed(header.cell(column)) || Role::Elements.is_headed(header.cell(column))
        });
        let cost_column = columns.clone().take(Role::Cost)?;
        let is_weight =
            |column: &usize| (is_asked || corner_names_elements) && Role::Weight.is_headed(header.cell(*column));
        let cost_column = cost_column.filter(|column| !is_weight(column));
        let is_transposed = is_asked || cost_column.is_none() && (corner_names_elements || cost_row.is_some());
        if let Some(column) = cost_column.filter(|_| is_transposed) {
            let cause = format!(
                "`{}` is a column, but with sets as columns the costs must be a row",
                excerpt(header.cell(column))
            );
            return Err(self.table.error(header, cause));
        }
        let facts = match is_transposed {
            true => Facts::of_elements(self.table, &mut columns, self.options)?,
            false => Facts::of_sets(self.table, &mut columns, Role::Cost)?,
        };
        Ok(Layout {
            names,
            cost_row: cost_row.filter(|_| is_transposed),
            is_transposed,
            entries: columns.open(),
            facts,
            columns: Some(columns),
        })
    }

    /// Whether the table is mostly entries. One stray cell should be reported as such, not change the shape.
    pub(super) fn fits_matrix(&self) -> Result<bool> {
        let header = self.table.header();
        let has = |role: Role| header.and_then(|header| role.find(self.input, header));
        // A list's own faults are for its reader to report.
        let Ok(layout) = self.matrix_layout() else { return Ok(has(Role::Element).or(has(Role::Elements)).is_none()) };
        let sample =
            self.table.rows().iter().enumerate().filter(|(index, _)| Some(*index) != layout.cost_row).take(200);
        let cells = sample.flat_map(|(_, row)| layout.entries.iter().map(move |&column| (row, column)));
        let filled: Vec<(&Row, usize)> = cells.filter(|(row, column)| !row.cell(*column).is_empty()).collect();
        let entries = filled.iter().filter(|(row, column)| self.is_entry(row, *column)).count();
        let lists_elements =
            has(Role::Element).or(has(Role::Elements)).is_some_and(|column| Some(column) != layout.names);
        let is_list = has(Role::Distance).is_some()
            || has(Role::Presence).is_some() && layout.entries.len() <= 2
            || lists_elements && self.input.option("radius").is_some();
        Ok(!filled.is_empty()
            && !is_list
            && if lists_elements || layout.entries.len() < 2 {
                entries == filled.len() && layout.entries.len() > usize::from(lists_elements)
            } else {
                4 * entries >= 3 * filled.len() || self.has_only_entries_and_remarks(&layout)
            })
    }

    fn is_remark(&self, column: usize) -> bool {
        let mut filled = self.table.rows().iter().filter(|row| !row.cell(column).is_empty()).peekable();
        filled.peek().is_some() && filled.all(|row| !self.is_entry(row, column) && !row.is_number(column))
    }

    fn has_only_entries_and_remarks(&self, layout: &Layout) -> bool {
        let others: Vec<usize> = layout.entries.iter().copied().filter(|&column| !self.is_remark(column)).collect();
        others.len() >= 2 && others.iter().all(|&column| self.table.rows().iter().all(|row| self.is_entry(row, column)))
    }

    pub(super) fn read_matrix(&self) -> Result<(Question, &'static str)> {
        let table = self.table;
        let mut layout = self.matrix_layout()?;
        let top = table.header().unwrap_or(&table.rows()[0]);
        table.expect_width(top.width().max(layout.entries.last().map_or(0, |last| last + 1)))?;
        if let Some(mut columns) = layout.columns.take() {
            if layout.cost_row.is_none() {
                self.check_named(&columns)?;
            }
            layout.entries.retain(|&column| !self.is_remark(column));
            for &column in &layout.entries {
                columns.settle(column);
            }
            columns.finish(&[])?;
        } else if layout.names.is_none() && !layout.is_transposed {
            table.warn(
                top,
                "this matrix has no labels; its rows are taken as the sets. If they are the elements, pass --transpose",
            );
        }

        let mut across = self.headings(&layout, top)?;
        let mut down = Side::default();
        let mut entries = Vec::new();
        for (index, row) in table.rows().iter().enumerate().filter(|(index, _)| Some(*index) != layout.cost_row) {
            let number = (index + 1).to_string();
            let own = down.add(layout.names.map_or(Ok(&*number), |column| table.filled(row, column, "name"))?);
            layout.facts.tell(table, index, &mut down, own)?;
            for (place, value) in (0..).zip(self.entries(row, &layout, &across)?) {
                let (set, element) = if layout.is_transposed { (place, own) } else { (own, place) };
                entries.extend(value.map(|value| (set, element, value)));
            }
        }
        if let Some(row) = layout.cost_row.map(|index| &table.rows()[index]) {
            for (set, cost) in (0..).zip(table.numbers_across(row, &layout.entries)?) {
                across.record(table, row, set, Attribute::Cost, cost)?;
            }
        }

        let (sets, elements) = if layout.is_transposed { (across, down) } else { (down, across) };
        let mut question = Question { sets, elements, ..Question::default() };
        if self.input.option("radius").is_some() {
            self.reach_by_pairs(&mut question, entries, false)?;
        } else {
            let mut members = vec![Vec::new(); question.sets.count()];
            for (set, element, _) in entries {
                members[set as usize].push(element);
            }
            question.members = Lists::of_sets(members);
        }
        Ok((
            question,
            if layout.is_transposed { "CSV, a matrix with sets as columns" } else { "CSV, a matrix with sets as rows" },
        ))
    }

    fn headings(&self, layout: &Layout, top: &Row) -> Result<Side> {
        let mut side = Side::default();
        for (place, &column) in layout.entries.iter().enumerate() {
            let number = (place + 1).to_string();
            let name =
                self.table.header().map_or(Ok(&*number), |header| self.table.filled(header, column, "heading"))?;
            if side.add(name) as usize != place {
                return Err(self.table.error(top, format!("two columns are headed `{}`", excerpt(name))));
            }
        }
        Ok(side)
    }

    /// A row's distances; or with no radius, something wherever it has a mark.
    fn entries(&self, row: &Row, layout: &Layout, across: &Side) -> Result<Vec<Option<f64>>> {
        if self.input.option("radius").is_some() {
            let is_far = |column: &usize| ["inf", "na", "nan"].contains(&&*row.cell(*column).to_lowercase());
            // A column beyond the row's end is an empty cell.
            let places: Vec<usize> =
                layout.entries.iter().map(|column| if is_far(column) { usize::MAX } else { *column }).collect();
            return self.table.numbers_across(row, &places);
        }
        let mark = |(place, &column): (u32, &usize)| {
            let fault = || {
                let cell = excerpt(row.cell(column));
                let heading = across.label(place);
                self.table.error(row, format!("`{cell}` under `{heading}` is not 0 or 1; name costs with --cost-column, give --radius for distances, or use --ignore-column"))
            };
            row.flag(column).map(|is_marked| is_marked.then_some(0.0)).ok_or_else(fault)
        };
        (0..).zip(&layout.entries).map(mark).collect()
    }
}
