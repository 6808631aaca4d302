//! A general linear model, and the test of whether it is one of the three problems.

use ateam::Result;
use ateam::input::{MOST_COST, Names, Source, excerpt};

use crate::lists::Lists;
use crate::{CoverInstance, Kind};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    AtLeast,
    Exactly,
    AtMost,
}

pub(super) struct Constraint {
    pub relation: Relation,
    pub right_side: f64,
    pub has_range: bool,
    pub line: usize,
}

pub(super) struct Variable {
    pub cost: f64,
    pub lower: f64,
    pub upper: f64,
    pub integer: bool,
    pub entries: Vec<(u32, f64)>,
    pub line: usize,
}

#[derive(Default)]
pub(super) struct Linear {
    pub maximise: bool,
    pub offset: f64,
    pub row_names: Names,
    pub rows: Vec<Constraint>,
    pub column_names: Names,
    pub columns: Vec<Variable>,
}

impl Linear {
    /// The variable of this name, which is made if it is new.
    pub fn variable(&mut self, name: &str, line: usize) -> &mut Variable {
        let position = self.column_names.add(name) as usize;
        if position == self.columns.len() {
            self.columns.push(Variable {
                cost: 0.0,
                lower: 0.0,
                upper: f64::INFINITY,
                integer: false,
                entries: Vec::new(),
                line,
            });
        }
        &mut self.columns[position]
    }

    /// Adds a row, unless the name is taken.
    pub fn add_row(&mut self, name: &str, relation: Relation, line: usize) -> Result<&mut Constraint, String> {
        let position = self.row_names.add(name) as usize;
        if let Some(first) = self.rows.get(position) {
            return Err(format!("the row `{}` is already defined on line {}", excerpt(name), first.line));
        }
        self.rows.push(Constraint { relation, right_side: 0.0, has_range: false, line });
        Ok(&mut self.rows[position])
    }

    pub fn into_instance(mut self, source: &Source, wanted: Option<Kind>) -> Result<CoverInstance> {
        for column in &mut self.columns {
            column.entries.sort_by_key(|entry| entry.0);
            column.entries = column
                .entries
                .chunk_by(|a, b| a.0 == b.0)
                .map(|run| (run[0].0, run.iter().map(|entry| entry.1).sum()))
                .collect();
            column.entries.retain(|entry| entry.1 != 0.0);
        }
        let refuse = |line, what: &str, name: &str, cause: String| {
            source.error_on_line(
                line,
                format!("this is not a covering, partitioning or packing model: {what} `{}` {cause}", excerpt(name)),
            )
        };
        let kind = self
            .kind(wanted)
            .map_err(|(row, cause)| refuse(self.rows[row].line, "row", &self.row_names.list()[row], cause))?;
        for (column, name) in self.columns.iter().zip(self.column_names.list()) {
            self.check_binary(column, kind).map_err(|cause| refuse(column.line, "column", name, cause))?;
        }

        // Packing always maximises, so a model that minimises is turned round.
        let sign = if kind == Kind::Packing && !self.maximise { -1.0 } else { 1.0 };
        let mut lists = Lists::default();
        self.columns.iter().for_each(|column| lists.push(column.entries.iter().map(|entry| entry.0)));
        let costs = self.columns.iter().map(|column| sign * column.cost + 0.0).collect();
        let instance =
            CoverInstance::unnamed(kind, self.rows.len(), costs, lists).named(self.column_names, self.row_names);
        Ok(CoverInstance {
            maximise: self.maximise || kind == Kind::Packing,
            offset: sign * self.offset + 0.0,
            ..instance
        })
    }

    /// The problem that all rows share, or the first row that does not fit and why.
    fn kind(&self, wanted: Option<Kind>) -> Result<Kind, (usize, String)> {
        let mut misfits = vec![None; self.rows.len()];
        for (column, variable) in self.columns.iter().enumerate() {
            for &(row, value) in
                variable.entries.iter().filter(|&&(row, value)| value != self.rows[row as usize].right_side)
            {
                misfits[row as usize].get_or_insert((column, value));
            }
        }
        let mut kind = wanted;
        for (position, (row, misfit)) in self.rows.iter().zip(misfits).enumerate() {
            let own = match (row.relation, row.right_side > 0.0) {
                (Relation::Exactly, _) => Kind::Partition,
                (Relation::AtLeast, true) | (Relation::AtMost, false) => Kind::Cover,
                _ => Kind::Packing,
            };
            let cause = match (misfit, *kind.get_or_insert(own)) {
                (Some((column, value)), _) => {
                    let name = excerpt(&self.column_names.list()[column]);
                    format!(
                        "has the right-hand side {} but the coefficient {value} for `{name}`; all must be 1",
                        row.right_side
                    )
                }
                _ if row.has_range => "has a range".to_owned(),
                _ if row.right_side == 0.0 => "has the right-hand side 0".to_owned(),
                (_, kind) if kind != own && wanted.is_some() => {
                    format!("is a {} row, but the problem asked for is {}", own.name(), kind.name())
                }
                (_, kind) if kind != own => format!("is a {} row among {} rows", own.name(), kind.name()),
                _ => continue,
            };
            return Err((position, cause));
        }
        Ok(kind.unwrap_or(if self.maximise { Kind::Packing } else { Kind::Cover }))
    }

    fn check_binary(&self, column: &Variable, kind: Kind) -> Result<(), String> {
        let pays = if self.maximise { column.cost > 0.0 } else { column.cost < 0.0 };
        let could_exceed_one = column.upper >= 2.0 && pays && (kind == Kind::Cover || column.entries.is_empty());
        if !column.integer {
            Err("is continuous, not binary".to_owned())
        } else if column.lower.ceil() != 0.0 || column.upper < 1.0 || could_exceed_one {
            Err(format!("has the bounds {} and {}, not 0 and 1", column.lower, column.upper))
        } else if column.cost.abs() > MOST_COST {
            Err(format!("has a cost beyond the limit of {MOST_COST:e}"))
        } else {
            Ok(())
        }
    }
}
