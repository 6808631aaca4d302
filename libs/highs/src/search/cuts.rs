//! The cuts of HiGHS's root, in the caller's variables.

use highs_sys::*;

use crate::{Column, Row};

/// Even without presolve, HiGHS scales each continuous variable, and gives its cuts in those units with no word of
/// them. This is the version whose rule is followed here. Any other gives no cuts.
const KNOWN_VERSION: [HighsInt; 3] = [1, 16, 0];

/// The power of two that brings a size nearest to 1, or 1 for none.
fn scale(largest: f64) -> f64 {
    if largest > 0.0 { (-largest.log2()).round().exp2() } else { 1.0 }
}

/// What one of each variable is worth. Rows are scaled by their continuous entries, and then those columns by theirs.
pub(super) fn units(columns: &[Column], rows: &[Row]) -> Option<Vec<f64>> {
    let mut largest = vec![0.0_f64; columns.len()];
    for row in rows {
        let continuous = || row.entries.iter().filter(|entry| !columns[entry.0 as usize].is_integer);
        let row_scale = scale(continuous().fold(0.0, |most, entry| entry.1.abs().max(most)));
        for &(column, value) in continuous() {
            largest[column as usize] = largest[column as usize].max(row_scale * value.abs());
        }
    }
    // SAFETY: these calls have no preconditions.
    let version = unsafe { [Highs_versionMajor(), Highs_versionMinor(), Highs_versionPatch()] };
    (version == KNOWN_VERSION).then(|| largest.into_iter().map(scale).collect())
}

/// # Safety
///
/// The data must be that of a call with the cut pool.
pub(super) unsafe fn of(data: &HighsCallbackDataOut, units: &[f64]) -> Vec<Row> {
    // SAFETY: the pool is a matrix by rows, with a start for each cut and one more.
    let cut = |cut: usize| unsafe {
        let entry = |at: usize| {
            let column = *data.cutpool_index.add(at);
            (column as u32, *data.cutpool_value.add(at) / units[column as usize])
        };
        let places = *data.cutpool_start.add(cut) as usize..*data.cutpool_start.add(cut + 1) as usize;
        Row {
            entries: places.map(entry).collect(),
            lower: *data.cutpool_lower.add(cut),
            upper: *data.cutpool_upper.add(cut),
        }
    };
    (0..data.cutpool_num_cut as usize).map(cut).collect()
}
