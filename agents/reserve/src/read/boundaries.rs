//! Marxan's table of boundary lengths.

use ateam::Result;
use ateam::input::{Decision, Ground, Input, Source};
use ateam_tables::Side;

use super::{expect_only, positional_table};

const HEADINGS: [&[&str]; 3] = [
    &["id1", "pu1", "puid1", "from"],
    &["id2", "pu2", "puid2", "to"],
    &["boundary", "length", "bound", "connectivity", "value"],
];

/// Each pair with the lower unit first. Of a pair that is listed again, in either order, Marxan keeps the first
/// length (`readConnections` in its source), though its manual says that they add up. Outer edges do add up.
pub(super) fn read(input: &Input, source: &Source, units: &Side) -> Result<Vec<(u32, u32, f64)>> {
    let (table, needed) = positional_table(source, &HEADINGS)?;
    expect_only(input, &table, &needed)?;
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
    let is_repeat = |later: &(u32, u32, f64), first: &(u32, u32, f64)| {
        (later.0, later.1) == (first.0, first.1) && first.0 != first.1
    };
    if boundaries.windows(2).any(|pair| is_repeat(&pair[1], &pair[0])) {
        let (adds, name) = ("the lengths of a pair that is listed twice add up", "boundaries-add");
        if input.assumes(name) {
            source.decide(Decision::new(Ground::Told, adds).settled_by("assume", name));
        } else {
            let decision = Decision::new(Ground::Headed, "a pair that is listed twice counts once, as in Marxan");
            source.decide(decision.or(adds, "assume", name));
            boundaries.dedup_by(|later, first| is_repeat(later, first));
        }
    }
    Ok(boundaries)
}
