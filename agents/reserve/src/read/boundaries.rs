//! Marxan's table of boundary lengths.

use ateam::Result;
use ateam::input::{Decision, Input, Source};
use ateam_tables::Side;

use super::{accounted, table};

const HEADINGS: [&[&str]; 3] = [
    &["id1", "pu1", "puid1", "from"],
    &["id2", "pu2", "puid2", "to"],
    &["boundary", "length", "bound", "connectivity", "value"],
];

/// Each pair once, with the lower unit first.
pub(super) fn read(input: &Input, source: &Source, units: &Side) -> Result<Vec<(u32, u32, f64)>> {
    let (table, needed) = table(source, &HEADINGS)?;
    accounted(input, &table, &needed).finish(&[])?;
    if table.rows().is_empty() {
        return Err(source.error("there are no boundaries below the header"));
    }
    let mut boundaries = Vec::with_capacity(table.rows().len());
    for (row, length) in table.rows().iter().zip(table.required_numbers(needed[2], "boundary")?) {
        let find = |column: usize| {
            units.find(row.cell(column)).ok_or_else(|| table.error(row, units.no_such(row.cell(column))))
        };
        let (a, b) = (find(needed[0])?, find(needed[1])?);
        if length < 0.0 {
            return Err(table.error(row, "a boundary cannot be shorter than 0"));
        }
        boundaries.push((a.min(b), a.max(b), length));
    }
    boundaries.sort_by_key(|&(a, b, _)| (a, b));
    // A unit may well have several outer edges.
    if let Some(twice) =
        boundaries.windows(2).find(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1) && pair[0].0 != pair[0].1)
    {
        let finding = format!(
            "the lengths add up where a pair is given twice, as `{}` and `{}` are",
            units.label(twice[0].0),
            units.label(twice[0].1)
        );
        source.decide(Decision::assumed("boundaries-add", finding).otherwise("give each pair once"));
    }
    Ok(boundaries)
}
