//! Random landscapes, as Marxan's tables.

use std::fmt::Write;

use ateam::{Generated, Generator, Param, Params};
use rand::Rng;

const UNITS: Param<usize> =
    Param::whole("units", 2500, 4..=10_000_000, "about how many planning units, in a square grid");
const FEATURES: Param<usize> = Param::whole("features", 20, 1..=10_000, "how many features, each with a target of 30%");
/// A feature lives in this many round ranges, whose radii are these shares of the landscape's side.
const RANGES: usize = 3;
const RADII: std::ops::Range<f64> = 0.04..0.12;
/// The cost of land rises and falls this many times across the landscape.
const WAVES: f64 = 4.0;

pub(crate) fn landscape() -> Generator {
    Generator::new("landscape", "A grid of planning units for `reserve`; solve it with --blm", generate)
        .param(&UNITS)
        .param(&FEATURES)
}

fn generate(params: &Params, rng: &mut ateam::Rng) -> Result<Generated, String> {
    let side = params.get(&UNITS).isqrt();
    let (mut units, mut boundaries) = ("id,cost,xloc,yloc\n".to_owned(), "id1,id2,boundary\n".to_owned());
    for unit in 0..side * side {
        let (x, y, id) = (unit % side, unit / side, unit + 1);
        let wave = |along: usize| (WAVES * std::f64::consts::TAU * along as f64 / side as f64).sin();
        let _ = writeln!(units, "{id},{:.0},{x},{y}", 50.0 + 25.0 * wave(x) * wave(y) + rng.random_range(-20.0..20.0));
        let outer_sides = [x, y].iter().filter(|&&along| along == 0 || along == side - 1).count();
        for (other, length) in
            [(id + 1, usize::from(x + 1 < side)), (id + side, usize::from(y + 1 < side)), (id, outer_sides)]
        {
            if length > 0 {
                let _ = writeln!(boundaries, "{id},{other},{length}");
            }
        }
    }
    let (mut features, mut amounts) = ("id,prop\n".to_owned(), "species,pu,amount\n".to_owned());
    for feature in 1..=params.get(&FEATURES) {
        let _ = writeln!(features, "{feature},0.3");
        let ranges = [(); RANGES]
            .map(|()| [rng.random(), rng.random(), rng.random_range(RADII)].map(|share: f64| share * side as f64));
        for unit in 0..side * side {
            let is_inside = |[x, y, radius]: &[f64; 3]| {
                ((unit % side) as f64 - x).powi(2) + ((unit / side) as f64 - y).powi(2) <= radius.max(1.5).powi(2)
            };
            if ranges.iter().any(is_inside) {
                let _ = writeln!(amounts, "{feature},{},{}", unit + 1, rng.random_range(1..10));
            }
        }
    }
    Ok((amounts, vec![("sets", units), ("elements", features), ("boundaries", boundaries)]))
}
