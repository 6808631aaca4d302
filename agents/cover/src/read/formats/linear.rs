//! Linear models that are covers, partitions or packings, which have quicker teams.

use ateam::input::{Input, Source, excerpt};
use ateam::{Loaded, Result};
use ateam_binary::read::{Constraint, Linear, Relation, Stated, asks_for_values, variables};
use ateam_cover_model::Kind;
use ateam_search::sparse::Lists;
use ateam_tables::Side;

use crate::CoverInstance;
use crate::read::{Options, Pose, Question};

const CONTEXT: &str = "this is not a covering, partitioning or packing model: ";

/// The special case that a model is; or else the model as it stands.
pub(in crate::read) fn load(stated: Stated, input: &Input, options: &Options, pose: Pose) -> Result<Loaded> {
    let model = &stated.model;
    // Only a general model can put a limit on the user's variables alone.
    let limits_helpers = model.helpers > 0 && (options.goal.budget.is_some() || options.goal.max_sets.is_some());
    if !asks_for_values(input) && !limits_helpers && stated.is_plain() {
        match special_case(model, stated.keeps_sense, input.source(), options) {
            Ok(mut question) => {
                question.origin = stated.origin;
                question.read_side_files(input, options, false)?;
                return question.pose(stated.format, input, options, pose);
            }
            Err(misfit) if options.kind.is_some() && model.first_general().is_none() => {
                return Err(misfit.followed_by("; leave --problem out to solve it as a binary model"));
            }
            Err(_) => {}
        }
    }
    stated.load(input, |bits| as_cover(bits, input))
}

/// The bits of an integer model, if they are a cover.
fn as_cover(bits: &Linear, input: &Input) -> Option<CoverInstance> {
    let options = Options { kind: Some(Kind::Cover), ..Options::default() };
    let question = special_case(&without_loose_limits(bits), false, input.source(), &options).ok()?;
    question.members.first_missing(question.elements.count()).is_none().then_some(())?;
    Some(question.instance(input, &options).ok()?.sets)
}

/// With no cost below zero, some best cover is minimal, as every covering answer is. It has at most a
/// set for each row, so an upper limit that so many sets cannot reach is no limit.
fn without_loose_limits(bits: &Linear) -> Linear {
    let mut model = bits.clone();
    let sign = if model.maximise { -1.0 } else { 1.0 };
    let most_sets = model.rows.len() as f64;
    let none_pays = bits.columns.iter().all(|column| sign * column.cost >= 0.0);
    if !none_pays {
        return model;
    }
    for row in &mut model.rows {
        if row.entries.iter().all(|entry| entry.1 >= 0.0 && most_sets * entry.1 < row.upper) && row.upper >= 0.0 {
            row.upper = f64::INFINITY;
        }
    }
    model
}

/// The model as sets and elements, or the first row or column that does not fit.
fn special_case(model: &Linear, keeps_sense: bool, source: &Source, options: &Options) -> Result<Question> {
    // The first row that is not idle decides. If it has no kind, nothing else needs to be looked at.
    let is_of = |idle: bool| model.rows.iter().filter(move |row| is_idle(model, row) == idle);
    let first_kind = || match is_of(false).next() {
        Some(row) => kind_of(model, row).ok(),
        None => is_of(true).find_map(|row| kind_of(model, row).ok()),
    };
    let usual = if model.maximise { Kind::Packing } else { Kind::Cover };
    let kind = options.kind.or_else(first_kind).unwrap_or(usual);

    let mut rows = Lists::default();
    let mut names = Vec::new();
    for (row, name) in model.rows.iter().zip(model.row_names.list()) {
        let cause = match kind_of(model, row) {
            Ok(own) if own == kind => {
                rows.push(row.entries.iter().map(|entry| entry.0));
                names.push(name.clone());
                continue;
            }
            _ if is_idle(model, row) => continue,
            Ok(own) if options.kind.is_some() => {
                format!("is a {} row, but the problem asked for is {}", own.name(), kind.name())
            }
            Ok(own) => format!("is a {} row among {} rows", own.name(), kind.name()),
            Err(cause) => cause,
        };
        return Err(source.error_on_line(row.line, format!("{CONTEXT}row `{}` {cause}", excerpt(name))));
    }
    let members = rows.transposed(model.columns.len());
    if let Some(column) =
        (0..model.columns.len()).find(|&column| !acts_as_binary(model, column, kind, members.get(column as u32)))
    {
        return Err(model.column_error(source, column, CONTEXT, &model.columns[column].complaint()));
    }

    // Packing always maximises, so a model that minimises is turned round, unless it is asked for as it stands.
    let is_turned = kind == Kind::Packing && !model.maximise && options.disguise != Some("binary") && !keeps_sense;
    if kind == Kind::Packing && !model.maximise && !keeps_sense && model.columns.iter().all(|column| column.cost >= 0.0)
    {
        source.warn(&source.error(
            "this packing minimises costs of zero or more, so taking nothing is best; was it meant to maximise?",
        ));
    }
    let (sets, offset) = variables(model, if is_turned { -1.0 } else { 1.0 });
    let elements = Side::listed(names.len(), Some(names));
    Ok(Question {
        sets,
        elements,
        members,

        kind: Some(kind),
        maximise: Some(model.maximise || is_turned),
        offset,
        ..Question::default()
    })
}

fn kind_of(model: &Linear, row: &Constraint) -> Result<Kind, String> {
    let (relation, side) = row.one_sided().ok_or("has a range")?;
    if let Some(&(column, value)) = row.entries.iter().find(|entry| entry.1 != side) {
        let name = excerpt(&model.column_names.list()[column as usize]);
        return Err(format!("has the right-hand side {side} but the coefficient {value} for `{name}`; all must be 1"));
    }
    match (relation, side > 0.0) {
        _ if side == 0.0 => Err("has the right-hand side 0".to_owned()),
        (Relation::Exactly, _) => Ok(Kind::Partition),
        (Relation::AtLeast, true) | (Relation::AtMost, false) => Ok(Kind::Cover),
        _ => Ok(Kind::Packing),
    }
}

/// Whether every value within the variables' bounds meets the row, as when a fixed site covers it.
fn is_idle(model: &Linear, row: &Constraint) -> bool {
    let extreme = |pick: fn(f64, f64) -> f64| -> ateam_search::SafeSum {
        let term = |&(variable, value): &(u32, f64)| {
            let column = &model.columns[variable as usize];
            pick(value * column.lower, value * column.upper)
        };
        row.entries.iter().map(term).sum()
    };
    let [lower, upper] = row.limits();
    lower.is_none_or(|lower| extreme(f64::min).lower() >= lower)
        && upper.is_none_or(|upper| extreme(f64::max).upper() <= upper)
}

/// A whole number with no upper bound is as good as binary if no optimum gains by a 2.
fn acts_as_binary(model: &Linear, column: usize, kind: Kind, rows: &[u32]) -> bool {
    let column = &model.columns[column];
    let pays = if model.maximise { column.cost > 0.0 } else { column.cost < 0.0 };
    let could_exceed_one = column.upper >= 2.0 && pays && (kind == Kind::Cover || rows.is_empty());
    column.fixed_value().is_some()
        || column.integer && column.lower.ceil() == 0.0 && column.upper >= 1.0 && !could_exceed_one
}
