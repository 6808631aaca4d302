//! The test of whether a linear model is a cover, a partition or a packing, which have quicker teams.

use ateam::Result;
use ateam::input::{Source, excerpt};
use ateam_cover_model::Kind;
use ateam_linear::{Constraint, Relation};
use ateam_search::sparse::Lists;

use super::{Stated, complaint};
use crate::question::{Options, Question, Side};

const CONTEXT: &str = "this is not a covering, partitioning or packing model: ";

impl Stated {
    /// The model as sets and elements, or the first row or column that does not fit.
    pub(super) fn special_case(&self, source: &Source, options: &Options) -> Result<Question> {
        let kinds: Vec<Result<Kind, String>> = self.rows.iter().map(|row| self.kind_of(row)).collect();
        let is_idle: Vec<bool> = self.rows.iter().map(|row| self.is_idle(row)).collect();
        let first_kind =
            |idle: bool| kinds.iter().zip(&is_idle).find_map(|(kind, &own)| kind.clone().ok().filter(|_| own == idle));
        let usual = if self.maximise { Kind::Packing } else { Kind::Cover };
        let kind = options.kind.or(first_kind(false)).or(first_kind(true)).unwrap_or(usual);

        let mut rows = Lists::default();
        let mut names = Vec::new();
        for (((row, name), own), is_idle) in self.rows.iter().zip(self.row_names.list()).zip(kinds).zip(is_idle) {
            let cause = match own {
                Ok(own) if own == kind => {
                    rows.push(row.entries.iter().map(|entry| entry.0));
                    names.push(name.clone());
                    continue;
                }
                _ if is_idle => continue,
                Ok(own) if options.kind.is_some() => {
                    format!("is a {} row, but the problem asked for is {}", own.name(), kind.name())
                }
                Ok(own) => format!("is a {} row among {} rows", own.name(), kind.name()),
                Err(cause) => cause,
            };
            return Err(source.error_on_line(row.line, format!("{CONTEXT}row `{}` {cause}", excerpt(name))));
        }
        let members = rows.transposed(self.columns.len());
        if let Some(column) =
            (0..self.columns.len()).find(|&column| !self.acts_as_binary(column, kind, members.get(column as u32)))
        {
            return Err(self.column_error(source, column, CONTEXT, &complaint(&self.columns[column])));
        }

        // Packing always maximises, so a model that minimises is turned round, unless it is asked for as it stands.
        let is_turned =
            kind == Kind::Packing && !self.maximise && options.problem != Some("binary") && !options.keeps_sense;
        if kind == Kind::Packing
            && !self.maximise
            && !options.keeps_sense
            && self.columns.iter().all(|column| column.cost >= 0.0)
        {
            source.warn(&source.error(
                "this packing minimises costs of zero or more, so taking nothing is best; was it meant to maximise?",
            ));
        }
        let (sets, offset) = self.variables(if is_turned { -1.0 } else { 1.0 });
        let elements = Side::listed(names.len(), Some(names));
        Ok(Question {
            sets,
            elements,
            members,
            has_whole_names: true,
            kind: Some(kind),
            maximise: Some(self.maximise || is_turned),
            offset,
            ..Question::default()
        })
    }

    fn kind_of(&self, row: &Constraint) -> Result<Kind, String> {
        let (relation, side) = row.one_sided().ok_or("has a range")?;
        if let Some(&(column, value)) = row.entries.iter().find(|entry| entry.1 != side) {
            let name = excerpt(&self.column_names.list()[column as usize]);
            return Err(format!(
                "has the right-hand side {side} but the coefficient {value} for `{name}`; all must be 1"
            ));
        }
        match (relation, side > 0.0) {
            _ if side == 0.0 => Err("has the right-hand side 0".to_owned()),
            (Relation::Exactly, _) => Ok(Kind::Partition),
            (Relation::AtLeast, true) | (Relation::AtMost, false) => Ok(Kind::Cover),
            _ => Ok(Kind::Packing),
        }
    }

    /// Whether every value within the variables' bounds meets the row, as when a fixed site covers it.
    fn is_idle(&self, row: &Constraint) -> bool {
        let extreme = |pick: fn(f64, f64) -> f64| -> ateam_search::SafeSum {
            let term = |&(variable, value): &(u32, f64)| {
                let column = &self.columns[variable as usize];
                pick(value * column.lower, value * column.upper)
            };
            row.entries.iter().map(term).sum()
        };
        let [lower, upper] = row.limits();
        lower.is_none_or(|lower| extreme(f64::min).lower() >= lower)
            && upper.is_none_or(|upper| extreme(f64::max).upper() <= upper)
    }

    /// A whole number with no upper bound is as good as binary if no optimum gains by a 2.
    fn acts_as_binary(&self, column: usize, kind: Kind, rows: &[u32]) -> bool {
        let column = &self.columns[column];
        let pays = if self.maximise { column.cost > 0.0 } else { column.cost < 0.0 };
        let could_exceed_one = column.upper >= 2.0 && pays && (kind == Kind::Cover || rows.is_empty());
        column.fixed_value().is_some()
            || column.integer && column.lower.ceil() == 0.0 && column.upper >= 1.0 && !could_exceed_one
    }
}
