//! Finds which columns hold the sets, the elements and the costs.

use ateam::input::{Input, Row, Source, Table, excerpt, heading_is};
use ateam::{Result, unknown};

const SET: &[&str] = &[
    "set", "sets", "subset", "column", "site", "facility", "depot", "station", "test", "testcase", "crew", "pairing",
    "shift", "option", "name", "id",
];
const ELEMENT: &[&str] = &["element", "item", "requirement", "member", "customer", "flight", "task", "row"];
const ELEMENTS: &[&str] =
    &["elements", "items", "requirements", "members", "customers", "flights", "tasks", "rows", "covers"];
const COST: &[&str] = &["cost", "costs", "setcost", "totalcost", "price", "weight", "value", "profit"];

/// The headings that the user named, if any.
pub(super) struct Headings<'a> {
    set: Option<&'a str>,
    element: Option<&'a str>,
    cost: Option<&'a str>,
}

pub(super) struct Columns {
    pub set: usize,
    pub element: usize,
    pub cost: Option<usize>,
    /// The heading suggests several elements to a line.
    pub plural: bool,
    /// The header's width; further cells can only be more elements.
    pub width: usize,
}

impl Columns {
    pub fn by_position(line_per_set: bool) -> Self {
        let (element, cost) = if line_per_set { (2, 1) } else { (1, 2) };
        Self { set: 0, element, cost: Some(cost), plural: line_per_set, width: 3 }
    }
}

/// The column that the user named, exactly or loosely, or else one with a usual heading.
fn find(header: &Row, named: Option<&str>, usual: &[&str]) -> Option<usize> {
    match named {
        Some(name) => header.cells().position(|cell| cell == name).or_else(|| header.find(&[name])),
        None => header.find(usual),
    }
}

impl<'a> Headings<'a> {
    pub fn new(input: &'a Input) -> Self {
        Self {
            set: input.option("set-column"),
            element: input.option("element-column"),
            cost: input.option("cost-column"),
        }
    }

    pub fn set(&self, header: &Row) -> Option<usize> {
        find(header, self.set, SET)
    }

    pub fn element(&self, header: &Row) -> Option<usize> {
        find(header, self.element, &[ELEMENT, ELEMENTS, &["element1", "item1"]].concat())
    }

    pub fn cost(&self, header: &Row) -> Option<usize> {
        find(header, self.cost, COST).filter(|_| self.cost != Some("none"))
    }

    pub fn is_cost(&self, heading: &str) -> bool {
        self.cost.map_or_else(|| heading_is(heading, COST), |name| name != "none" && heading_is(heading, &[name]))
    }

    pub fn is_header(&self, row: &Row) -> bool {
        [self.set(row), self.element(row), self.cost(row)].iter().flatten().count() >= 2
    }

    /// Fails if the user named a column that is not there.
    pub fn check_named(&self, table: &Table, header: &Row) -> Result<()> {
        let named = [self.set, self.element, self.cost.filter(|&name| name != "none")];
        match named.into_iter().flatten().find(|name| find(header, Some(name), &[]).is_none()) {
            Some(name) => Err(table.error(header, unknown("column", name, header.cells().take(30)))),
            None => Ok(()),
        }
    }

    pub fn columns(&self, source: &Source, table: &Table) -> Result<Columns> {
        let advice = "name them with --set-column and --element-column, or add a header such as `set,element,cost`; \
                      for a file with no header, use --format csv-pairs or csv-sets";
        let header = table.header().ok_or_else(|| {
            source.error_on_line(
                table.rows()[0].line(),
                format!("this is in no known format, and has no CSV header: {advice}"),
            )
        })?;
        self.check_named(table, header)?;
        let cost = self.cost(header);
        let element = self.element(header).filter(|&column| Some(column) != cost);
        let set = self.set(header).filter(|&column| Some(column) != cost && Some(column) != element);
        // With the other found, a single column left over must be the missing one.
        let others: Vec<usize> =
            (0..header.width()).filter(|&column| ![set, element, cost].contains(&Some(column))).collect();
        let spare =
            Some(&others[..]).filter(|others| others.len() == 1 && set.or(element).is_some()).map(|others| others[0]);
        let (Some(set), Some(element)) = (set.or(spare), element.or(spare)) else {
            let found = excerpt(&header.cells().collect::<Vec<_>>().join(", "));
            return Err(table.error(
                header,
                format!("cannot tell which columns hold the sets and the elements among `{found}`: {advice}"),
            ));
        };
        for twin in (0..header.width()).filter(|&column| column != set && column != element && Some(column) != cost) {
            if [Some(set), cost]
                .iter()
                .flatten()
                .any(|&column| header.cell(column).eq_ignore_ascii_case(header.cell(twin)))
            {
                return Err(table.error(header, format!("two columns are headed `{}`", excerpt(header.cell(twin)))));
            }
        }

        let numbered = |column: usize| {
            header.cell(column).ends_with(|c: char| c.is_ascii_digit()) || header.cell(column).is_empty()
        };
        let continues = (element + 1..header.width()).all(numbered) && element > set && cost < Some(element);
        let width = if continues { element + 1 } else { header.width() };
        let is_numeric = |&column: &usize| {
            column != set && column != element && table.rows().iter().all(|row| row.is_number(column))
        };
        if let Some(column) = (0..width).find(is_numeric).filter(|_| cost.is_none() && self.cost.is_none()) {
            let heading = excerpt(header.cell(column));
            return Err(table.error(header, format!("the column `{heading}` holds numbers; pass --cost-column '{heading}' if they are costs, or --cost-column none")));
        }
        let heading = header.cell(element);
        let plural = heading_is(heading, ELEMENTS)
            || !heading_is(heading, ELEMENT) && heading.ends_with(['s', 'S'])
            || continues && numbered(element);
        Ok(Columns { set, element, cost, plural, width })
    }
}
