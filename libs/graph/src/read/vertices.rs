//! Tables with a row for each vertex.

use ateam::Result;
use ateam::input::{Doubt, Input, Row, Source, Table, excerpt, heading_is};
use ateam_tables::{Attribute, Columns, Facts, Located, Role, Side, joined, without_totals};

use super::Need;

/// What OSMnx and networkx say of vertices by themselves, and a second pair of coordinates.
const EXTRAS: &[&str] = &["street_count", "ref", "bipartite", "x", "y"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum VertexTable {
    /// The attributes that a graph file gives its vertices, after their names. They may be about anything.
    Own,
    /// `--vertices`, which may add vertices to a graph that can grow.
    Beside { may_grow: bool },
}

impl VertexTable {
    /// Gives the vertices what a table says of them.
    pub fn read(self, input: &Input, source: &Source, need: Need, vertices: &mut Side) -> Result<()> {
        let table = match self {
            Self::Own => Table::read(source, |_| true)?,
            Self::Beside { .. } => without_totals(Table::read(source, |row| is_header(input, row))?),
        };
        let header = table.header().ok_or_else(|| source.error("this table needs a header, such as `vertex,x,y`"))?;
        table.expect_width(header.width())?;
        let mut columns = Columns::new(input, &table, header);
        let name = match self {
            Self::Own => vec![0],
            Self::Beside { .. } => {
                vertices.respell(source);
                vertices.name_columns(&table, &mut columns, &[Role::Place])?
            }
        };
        name.iter().filter(|_| self == Self::Own).for_each(|&column| columns.settle(column));
        let located = Located::take(input, &table, &mut columns)?;
        let facts = self.facts(&table, &mut columns, need)?;
        let labels = columns.labels();
        columns.finish(match need {
            Need::Tree | Need::Steiner => &[],
            Need::Neighbours(_) => &[Role::VertexWeight, Role::Required, Role::Forbidden],
            Need::Routes(_) => &[Role::Weight, Role::Cost, Role::Required, Role::Forbidden],
        })?;
        if name.is_empty() && table.rows().len() != vertices.count() {
            return Err(table.error(header, "no column names the vertices, and there is not a row for each"));
        } else if name.is_empty() && !vertices.are_numbered() {
            source
                .ask(Doubt::new("no column names the vertices").assuming("the rows are in their order", "row-numbers"));
        }
        // A choice of vertices is drawn only where `--vertices` asks for that.
        let located = located.filter(|_| self != Self::Own || !matches!(need, Need::Neighbours(_)));
        for (index, row) in table.rows().iter().enumerate() {
            let vertex = if name.is_empty() { Some(index as u32) } else { self.vertex(&table, row, &name, vertices)? };
            let Some(vertex) = vertex else { continue };
            facts.iter().try_for_each(|facts| facts.tell(&table, index, vertices, vertex))?;
            located.iter().for_each(|located| vertices.locate(vertex, located, index));
            vertices.keep_cells(header, row, &labels, vertex);
        }
        if self != Self::Own {
            vertices.ask_of_lookalikes(source, "vertices");
        }
        Ok(())
    }

    /// Takes the columns that bear on the problem, and sets aside those that are known not to.
    pub fn facts<'a>(self, table: &'a Table, columns: &mut Columns, need: Need) -> Result<Vec<Facts<'a>>> {
        let facts = match need {
            Need::Tree if self == Self::Own => vec![Facts::default().with_prizes(table, columns)?],
            Need::Tree => vec![Facts::of_statuses(table, columns)?.with_prizes(table, columns)?],
            Need::Steiner => {
                vec![Facts::of_statuses(table, columns)?.with_terminals(table, columns)?.with_prizes(table, columns)?]
            }
            Need::Neighbours(purpose) => vec![Facts::of_sets(table, columns, Role::VertexWeight, purpose)?],
            Need::Routes(purpose) => {
                let has_capacities = columns.clone().take(Role::Capacity)?.is_some();
                let purpose = if has_capacities { purpose.with_capacities() } else { purpose };
                vec![
                    Facts::of_sets(table, columns, Role::Price, purpose)?,
                    Facts::of_elements(table, columns, purpose)?,
                ]
            }
        };
        for role in [Role::Weight, Role::Demand, Role::Prize] {
            if let Some(column) = columns.take(role)? {
                columns.ignore(column, ", as it does not bear on this problem");
            }
        }
        let is_weighed = facts.iter().any(|facts| facts.has(Attribute::Weight) || facts.has(Attribute::Cost));
        for column in columns.unclaimed() {
            let is_amount = columns.holds_numbers(column) && !columns.holds_flags(column);
            let is_spare = need.is_tree() || is_amount && (is_weighed || columns.is_waived(Role::Weight));
            if self == Self::Own && is_spare || heading_is(columns.header().cell(column), EXTRAS) {
                columns.skip(column);
            }
        }
        Ok(facts)
    }

    /// `None` if the row is to be left out.
    fn vertex(self, table: &Table, row: &Row, name: &[usize], vertices: &mut Side) -> Result<Option<u32>> {
        table.filled(row, name[0], "vertex")?;
        let name = joined(row, name);
        let known = vertices.count();
        match (self, vertices.find(&name)) {
            (Self::Own, _) if vertices.add(&name) as usize != known => {
                Err(table.error(row, format!("the vertex `{}` is given twice", excerpt(&name))))
            }
            (Self::Own, _) => Ok(Some(known as u32)),
            (_, Some(vertex)) => Ok(Some(vertex)),
            (Self::Beside { may_grow: false }, None) => Err(table.error(row, vertices.no_such(&name))),
            (Self::Beside { may_grow: true }, None) => {
                // It names no row, so that it is one doubt however many there are.
                let doubt = Doubt::new("this table has vertices that no edge meets")
                    .assuming("vertices with no edge are left out", "only-linked")
                    .assuming("vertices with no edge count", "isolated");
                table.source().ask(doubt.otherwise("spell the names as the graph does"));
                Ok(table.source().assumes("isolated").then(|| vertices.add(&name)))
            }
        }
    }
}

fn is_header(input: &Input, row: &Row) -> bool {
    let roles = [Role::Place, Role::Weight, Role::Demand, Role::Prize, Role::Required, Role::Price, Role::Terminal];
    let is_known = Located::is_header(input, row) || roles.iter().any(|role| role.find(input, row).is_some());
    is_known && !(0..row.width()).any(|column| row.is_number(column))
}
