//! Which column holds the edges' costs, and what a blank in it means.

use ateam::Result;
use ateam::input::{Doubt, Ground, Input, Row, Table, heading_is, named_column};
use ateam_tables::{Columns, Dimension, Radius, Role, Unit, is_no_route};

use super::Writer;
use crate::links::{Directions, Links};
use crate::read::Need;

/// The role whose option names the column.
pub(super) fn role(need: Need) -> Role {
    if matches!(need, Need::Routes(_)) { Role::Distance } else { Role::EdgeCost }
}

pub(super) struct Lengths {
    /// For each row, `None` where there is no edge.
    forward: Vec<Option<f64>>,
    backward: Option<Vec<Option<f64>>>,
    heading: Option<String>,
    unit: Option<Unit>,
    /// Whether no other column could be them: as an option has spoken, or as none matters.
    pub are_settled: bool,
    /// Whether an option says that every edge costs 1.
    pub are_waived: bool,
}

impl Lengths {
    pub fn take(
        input: &Input,
        table: &Table,
        columns: &mut Columns,
        need: Need,
        writer: Option<&Writer>,
    ) -> Result<Self> {
        let header = columns.header();
        let unit_of = |column: usize| {
            let mut units = writer.into_iter().flat_map(|writer| writer.units);
            Unit::of_heading(header.cell(column)).or(units.find(|own| own.0 == header.cell(column)).map(|own| own.1))
        };
        // Beside a table of sites, `--cost-column` is about them.
        let is_of_sites =
            matches!(need, Need::Routes(_)) && input.option("sets").or(input.option("vertices")).is_some();
        let wish = input.option("distance-column").or(input.option("cost-column").filter(|_| !is_of_sites));
        let told = wish.and_then(|name| named_column(header.cells(), name)).filter(|_| wish != Some("none"));
        let are_waived =
            wish == Some("none") && (input.option("distance-column").is_some() || !matches!(need, Need::Routes(_)));
        let candidates = if are_waived { Vec::new() } else { candidates(input, columns, need, &unit_of)? };
        if let (None, [first, second, ..], true) = (told, &candidates[..], need.has_lengths(input)) {
            let (role, cause) =
                (role(need), format!("{} and {} could both be meant", columns.label(*first), columns.label(*second)));
            let meant = |doubt: Doubt, &column: &usize| {
                let meaning = format!("{} holds the {}", columns.label(column), role.title());
                doubt.or(meaning, role.option().unwrap_or_default(), columns.name(column))
            };
            table.source().ask(candidates.iter().fold(Doubt::new(cause), meant).on_line(header.line()));
        }
        let column = told.or(candidates.first().copied());
        for other in columns.unclaimed() {
            if is_measure(columns, other) {
                columns.skip(other);
            }
        }
        let mut backward = None;
        if let Some(column) = column {
            columns.give(column, role(need), if told.is_some() { Ground::Told } else { Ground::Headed });
            if let Some(reverse) = header.find(&[&format!("reverse {}", header.cell(column))]) {
                columns.settle(reverse);
                backward = Some(table.numbers(reverse)?);
            }
        }
        Ok(Self {
            forward: match column {
                // The signs of pgRouting's costs are directions, and a blank is no way.
                Some(column) if backward.is_some() => table.numbers(column)?,
                _ => Self::in_column(table, need, column)?,
            },
            backward,
            heading: column.map(|column| header.cell(column).to_owned()),
            unit: column.and_then(unit_of),
            are_settled: told.is_some() || are_waived || !need.has_lengths(input),
            are_waived,
        })
    }

    /// Each row's cost, or 1 if there is no column.
    pub fn in_column(table: &Table, need: Need, column: Option<usize>) -> Result<Vec<Option<f64>>> {
        let Some(column) = column else { return Ok(vec![Some(1.0); table.rows().len()]) };
        let (source, numbers) = (table.source(), table.numbers_in(vec![column]));
        let cost = |row: &Row| if is_no_route(row.cell(column)) { Ok(None) } else { numbers.at(row, column) };
        let mut costs: Vec<Option<f64>> = table.rows().iter().map(cost).collect::<Result<_>>()?;
        if matches!(need, Need::Routes(_)) {
            // A road has a length, so a blank one is lost. Any other is no route, as in a table of distances.
            let are_lengths = table.header().is_some_and(|header| is_length(header.cell(column)));
            if let Some(row) = costs.iter().position(Option::is_none).filter(|_| are_lengths) {
                let doubt =
                    Doubt::new("this road has no length").assuming("a line with no length is no road", "no-edge");
                source.ask(doubt.otherwise("fill in the blanks").on_line(table.rows()[row].line()));
            }

            return Ok(costs.into_iter().map(|cost| cost.filter(|&cost| cost >= 0.0)).collect());
        }
        let line_of = |cost: Option<f64>| Some(table.rows()[costs.iter().position(|&own| own == cost)?].line());
        let are_marks = costs.iter().flatten().all(|&cost| cost >= 0.0 || cost == -1.0) && need.is_tree();
        let (blank, marked) = (line_of(None), line_of(Some(-1.0)).filter(|_| are_marks));
        if let Some(line) = blank {
            let doubt = Doubt::new("this edge has no cost").assuming("a line with no cost is no edge", "no-edge");
            let doubt = doubt
                .assuming("an edge with no cost costs 0", "free-edges")
                .assuming("an edge with no cost costs 1", "unit-costs");
            source.ask(doubt.otherwise("fill in the blanks").on_line(line));
        }
        if let Some(line) = marked {
            let doubt = Doubt::new("this edge costs -1, and none costs less").assuming("-1 means no edge", "no-edge");
            source.ask(doubt.assuming("-1 is a cost", "negative-costs").on_line(line));
        }
        let usual = [("free-edges", 0.0), ("unit-costs", 1.0)].into_iter().find(|meaning| source.assumes(meaning.0));
        let drops_marks = marked.is_some() && !source.assumes("negative-costs");
        for cost in &mut costs {
            *cost = cost.or(usual.map(|meaning| meaning.1)).filter(|&cost| cost != -1.0 || !drops_marks);
        }
        Ok(costs)
    }

    pub fn are_given(&self) -> bool {
        self.heading.is_some()
    }

    /// A row's cost forward, and backward.
    pub fn of(&self, index: usize) -> [Option<f64>; 2] {
        [self.forward[index], self.backward.as_ref().unwrap_or(&self.forward)[index]]
    }

    /// No links yet, with what is known of their costs. `measured` is the unit of lengths that come from lines.
    pub fn empty_links(&self, directions: Directions, measured: Option<Option<Unit>>) -> Links {
        Links {
            has_costs: self.are_given() || self.are_waived || measured.is_some(),
            are_lengths: self.heading.as_deref().is_some_and(is_length) || measured.is_some(),
            unit: measured.unwrap_or(self.unit),
            ..Links::new(directions)
        }
    }
}

fn is_length(heading: &str) -> bool {
    heading.to_lowercase().starts_with("len")
}

fn is_measure(columns: &Columns, column: usize) -> bool {
    let heading = columns.header().cell(column);
    (Role::EdgeCost.is_headed(heading) || Dimension::of_heading(heading).is_some()) && columns.holds_numbers(column)
}

/// The columns whose headings fit what the problem measures.
fn candidates(
    input: &Input,
    columns: &Columns,
    need: Need,
    unit_of: &dyn Fn(usize) -> Option<Unit>,
) -> Result<Vec<usize>> {
    let header = columns.header();
    let mut found = columns.open();
    found.retain(|&column| is_measure(columns, column) && !header.cell(column).starts_with("reverse"));
    let mut prefer = |test: &dyn Fn(usize) -> bool| {
        if found.iter().any(|&column| test(column)) {
            found.retain(|&column| test(column));
        }
    };
    let dimension = |column: usize| Dimension::of_heading(header.cell(column));
    if let Some(own) = input.option("radius").map(Radius::parse).transpose()?.and_then(|radius| radius.unit) {
        prefer(&|column| unit_of(column).is_some_and(|unit| unit.is_like(own)));
        prefer(&|column| dimension(column) == Some(own.dimension()));
    }
    // A tree is built, and not travelled; and pgRouting routes by `cost`.
    if need.is_tree() || Role::ReverseCost.find(input, header).is_some() {
        prefer(&|column| heading_is(header.cell(column), &["cost"]));
        prefer(&|column| dimension(column) != Some(Dimension::Time));
    }
    Ok(found)
}
