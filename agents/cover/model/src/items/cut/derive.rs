//! The inequality that each recipe proves. A recipe may come from a file, so nothing in it is trusted.

use ateam_search::SafeSum;

use super::Inequality;
use crate::{CoverModel, Kind};

/// For each column, the weight of those of the rows that it has.
fn loads(model: &CoverModel, weights: &[(u32, f64)]) -> Result<Vec<SafeSum>, String> {
    let sound = |&(row, weight): &(u32, f64)| (row as usize) < model.row_count() && weight >= 0.0 && weight.is_finite();
    if model.kind != Kind::Cover || weights.is_empty() || !weights.iter().all(sound) {
        return Err("a cut needs a covering model and some of its rows, with prices of zero or more".to_owned());
    }
    let mut loads = vec![SafeSum::ZERO; model.column_count()];
    for &(row, weight) in weights {
        for &column in model.columns_of(row) {
            loads[column as usize] += weight;
        }
    }
    Ok(loads)
}

/// A cover's loads sum to the total price at least. If none exceeded its column's cost, so would the costs.
pub(super) fn bellmore_ratliff(model: &CoverModel, prices: &[(u32, f64)]) -> Result<Inequality, String> {
    let loads = loads(model, prices)?;
    let total: SafeSum = prices.iter().map(|&(_, price)| price).sum();
    let columns = model.matrix.column_ids().filter(|&column| loads[column as usize].upper() > model.cost(column));
    Ok(Inequality { columns: columns.collect(), demand: 1.0, ceiling: (model.constant + total).lower() })
}

/// A column that has all the rows counts twice, and one that has some counts once.
pub(super) fn balas_ng(model: &CoverModel, rows: &[u32]) -> Result<Inequality, String> {
    let loads = loads(model, &rows.iter().map(|&row| (row, 1.0)).collect::<Vec<_>>())?;
    let coefficient = |load: f64| usize::from(load > 0.0) + usize::from(load == rows.len() as f64);
    let columns = (0..).zip(loads).flat_map(|(column, load)| std::iter::repeat_n(column, coefficient(load.nearest())));
    Ok(Inequality { columns: columns.collect(), demand: 2.0, ceiling: f64::INFINITY })
}

/// Rounding the halved coefficients the weakening way keeps the sum valid. Its left side is then
/// whole, so its right side may be rounded the strengthening way.
pub(super) fn zero_half(model: &CoverModel, rows: &[u32]) -> Result<Inequality, String> {
    if rows.is_empty() || rows.iter().any(|&row| row as usize >= model.row_count()) {
        return Err("a zero-half cut needs some of the model's rows".to_owned());
    }
    let half = |count: usize| if model.kind == Kind::Cover { count.div_ceil(2) } else { count / 2 };
    let mut entries: Vec<u32> = rows.iter().flat_map(|&row| model.columns_of(row)).copied().collect();
    entries.sort();
    let columns = entries.chunk_by(u32::eq).flat_map(|repeats| &repeats[..half(repeats.len())]);
    Ok(Inequality { columns: columns.copied().collect(), demand: half(rows.len()) as f64, ceiling: f64::INFINITY })
}

pub(super) fn clique(model: &CoverModel, columns: &[u32]) -> Result<Inequality, String> {
    let is_cover = model.kind == Kind::Cover;
    let conflict = |a: u32, b: u32| {
        let binds = |row: &[u32]| (!is_cover || row.len() == 2) && row.binary_search(&b).is_ok();
        a < b && model.rows_of(a).iter().any(|&row| binds(model.columns_of(row)))
    };
    let are_columns = !columns.is_empty() && ateam_search::sparse::are_below(columns, model.column_count());
    if !are_columns || !(1..).zip(columns).all(|(later, &a)| columns[later..].iter().all(|&b| conflict(a, b))) {
        return Err("a clique cut needs columns of the model that conflict two by two".to_owned());
    }
    let demand = if is_cover { columns.len() - 1 } else { 1 };
    Ok(Inequality { columns: columns.to_vec(), demand: demand as f64, ceiling: f64::INFINITY })
}
