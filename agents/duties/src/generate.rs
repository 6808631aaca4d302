//! A random timetable: buses that shuttle between a hub and some termini, with more of them at the peaks.

use std::fmt::Write;

use ateam::{Generator, Param};
use rand::Rng;

use crate::clock::{HOUR, MINUTE, shown};

const BLOCKS: Param<usize> = Param::whole("blocks", 12, 1..=1000, "vehicles");
const TERMINI: Param<usize> = Param::whole("termini", 5, 1..=200, "stops beside the hub");
/// The hours within which a vehicle that works all day, or one peak, begins and ends.
const DAYS: [[i32; 2]; 4] = [[5, 21], [6, 9], [6, 19], [15, 18]];

pub(crate) fn timetable() -> Generator {
    let generator = Generator::new("timetable", "Trips for --problem duties, with their transfers", |params, rng| {
        let radii: Vec<i32> =
            (0..=params.get(&TERMINI)).map(|stop| if stop == 0 { 0 } else { rng.random_range(20..=55) }).collect();
        let name = |stop: usize| if stop == 0 { "hub".to_owned() } else { format!("terminus {stop}") };
        let (mut trips, mut count) = ("trip,block,from,to,start,end\n".to_owned(), 0);
        for block in 1..=params.get(&BLOCKS) {
            let [mut time, last] =
                DAYS[(block - 1) % DAYS.len()].map(|hour| hour * HOUR + rng.random_range(0..90) * MINUTE);
            let mut ends = [0, rng.random_range(1..radii.len())];
            while time < last || ends[0] != 0 {
                let end = time + (radii[ends[0].max(ends[1])] + rng.random_range(0..5)) * MINUTE;
                count += 1;
                let _ = writeln!(
                    trips,
                    "t{count},bus {block},{},{},{},{}",
                    name(ends[0]),
                    name(ends[1]),
                    shown(time),
                    shown(end)
                );
                (time, ends) = (end + rng.random_range(3..=22) * MINUTE, [ends[1], ends[0]]);
            }
        }
        let mut transfers = "from,to,minutes\n".to_owned();
        for (from, to) in (0..radii.len()).flat_map(|from| (0..radii.len()).map(move |to| (from, to))) {
            let _ = writeln!(
                transfers,
                "{},{},{}",
                name(from),
                name(to),
                if from == to { 5 } else { (radii[from] + radii[to]) * 2 / 3 }
            );
        }
        Ok((trips, vec![("transfers", transfers)]))
    });
    generator.param(&BLOCKS).param(&TERMINI)
}
