//! The grid clustering of Fischetti, Salazar and Toth.

use std::collections::HashMap;

/// The search for a grid stops after placing this many points in all.
const MOST_PLACEMENTS: usize = 50_000_000;

/// Each point's cell in the coarsest square grid that has at least one occupied cell for every
/// `mean` points. Cells are numbered from 0 in the order of their first points.
pub(crate) fn cells(points: &[[f64; 2]], mean: f64) -> Result<Vec<u32>, String> {
    let wanted = points.len() as f64 / mean;
    let extents = [0, 1].map(|axis| {
        let values = || points.iter().map(|point| point[axis]);
        let low = values().fold(f64::INFINITY, f64::min);
        (low, values().fold(low, f64::max) - low)
    });
    let distinct = number(points.iter().map(|point| point.map(|value| (value + 0.0).to_bits()))).1;
    let sides = (wanted.sqrt() as u64).max(1)..;
    for side in sides.take(if (distinct as f64) < wanted { 0 } else { MOST_PLACEMENTS / points.len() }) {
        // An axis with no extent gives NaN, which casts to cell 0.
        let cell = |point: &[f64; 2]| {
            [0, 1].map(|axis| (((point[axis] - extents[axis].0) * side as f64 / extents[axis].1) as u64).min(side - 1))
        };
        let (cells, occupied) = number(points.iter().map(cell));
        if occupied as f64 >= wanted {
            return Ok(cells);
        }
    }
    Err(format!(
        "no grid has {} occupied cells, as too many points coincide or nearly do; use a larger --grid",
        wanted.ceil()
    ))
}

fn number(keys: impl Iterator<Item = [u64; 2]>) -> (Vec<u32>, usize) {
    let mut numbers = HashMap::new();
    let numbered = keys.map(|key| {
        let next = numbers.len() as u32;
        *numbers.entry(key).or_insert(next)
    });
    (numbered.collect(), numbers.len())
}

#[cfg(test)]
mod tests {
    use super::cells;

    #[test]
    fn takes_the_coarsest_grid_that_is_fine_enough() {
        let points = [[0.0, 0.0], [1.0, 0.0], [4.0, 0.0], [5.0, 0.0], [8.0, 0.0], [9.0, 0.0]];
        assert_eq!(cells(&points, 3.0).unwrap(), [0, 0, 0, 1, 1, 1]);
        assert_eq!(cells(&points, 2.0).unwrap(), [0, 0, 1, 1, 2, 2]);
        assert!(cells(&[[1.0, 1.0]; 4], 2.0).is_err());
    }
}
