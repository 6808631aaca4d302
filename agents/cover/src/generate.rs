//! Random instances: the classes of Longo's thesis, and one like the Italian railways'.

use std::fmt::Write;

use ateam::{Generated, Generator, Param, Params, Registry};
use rand::Rng;
use rand::seq::index::sample;

const ROWS: Param<usize> = Param::whole("rows", 200, 1..=10_000_000, "elements");
const COLUMNS: Param<usize> = Param::whole("columns", 1000, 2..=20_000_000, "sets");
const DENSITY: Param<f64> = Param::real("density", 0.02, 0.0..=1.0, "the share of elements in a set");
const LENGTH: Param<usize> = Param::whole("length", 10, 2..=1000, "the mean number of elements in a set");
const POWER: Param<usize> = Param::whole("power", 3, 1..=7, "there are 3 to this power sets");
/// The text of a larger instance would near the limit on a file's size.
const MOST_ENTRIES: f64 = 2e8;

type Columns = Vec<Vec<u32>>;
type Shape = fn(&Params, &mut ateam::Rng) -> Columns;
type Price = fn(&Columns, usize, &mut ateam::Rng) -> Vec<f64>;

pub(crate) fn register(registry: &mut Registry) {
    let classes: [(_, _, Shape, Price); 4] = [
        ("balas-ho", "Covering: random entries, costs from 1 to 100", scattered, random_costs),
        ("unicost", "Covering: random entries, unit costs", scattered, unit_costs),
        ("euclidean", "Covering: random entries; a set costs the spanning tree of its points", scattered, tree_costs),
        (
            "lucena",
            "Covering: sets of equal size; a set costs the spanning tree of its points",
            equal_sized,
            tree_costs,
        ),
    ];
    for (name, summary, shape, price) in classes {
        let generate = move |params: &Params, rng: &mut ateam::Rng| {
            let rows = params.get(&ROWS);
            check_size(params.get(&COLUMNS) as f64 * rows as f64 * params.get(&DENSITY))?;
            let columns = cover_twice(shape(params, rng), rows, rng);
            Ok(file(rows, &price(&columns, rows, rng), &columns))
        };
        registry.add_generator(Generator::new(name, summary, generate).param(&ROWS).param(&COLUMNS).param(&DENSITY));
    }
    registry.add_generator(
        Generator::new("steiner", "Covering: a Steiner triple system, unit costs", steiner).param(&POWER),
    );
    registry.add_generator(
        Generator::new("rail", "Covering: duties of linked trips, costs 1 and 2", rail)
            .param(&ROWS)
            .param(&COLUMNS)
            .param(&LENGTH),
    );
}

fn check_size(entries: f64) -> Result<(), String> {
    if entries > MOST_ENTRIES {
        Err(format!("that would be {entries:.0} entries; the limit is {MOST_ENTRIES}"))
    } else {
        Ok(())
    }
}

/// OR-Library's column layout.
fn file(rows: usize, costs: &[f64], columns: &Columns) -> Generated {
    let mut text = format!("{rows} {}\n", columns.len());
    for (cost, column) in costs.iter().zip(columns) {
        let _ = write!(text, "{cost} {}", column.len());
        for row in column {
            let _ = write!(text, " {}", row + 1);
        }
        text.push('\n');
    }
    (text, Vec::new())
}

fn scattered(params: &Params, rng: &mut ateam::Rng) -> Columns {
    let rows = params.get(&ROWS);
    let log_miss = (1.0 - params.get(&DENSITY)).min(1.0 - 1e-12).ln();
    let column = |_| {
        // The gaps between independent hits are geometric.
        let mut gap = || ((1.0 - rng.random::<f64>()).ln() / log_miss).min(1e9) as usize;
        let hits: Vec<u32> = std::iter::successors(Some(gap()), |row| Some(row + 1 + gap()))
            .take_while(|&row| row < rows)
            .map(|row| row as u32)
            .collect();
        if hits.is_empty() { vec![rng.random_range(0..rows as u32)] } else { hits }
    };
    (0..params.get(&COLUMNS)).map(column).collect()
}

fn equal_sized(params: &Params, rng: &mut ateam::Rng) -> Columns {
    let rows = params.get(&ROWS);
    let size = ((rows as f64 * params.get(&DENSITY)).round() as usize).max(2).min(rows);
    (0..params.get(&COLUMNS)).map(|_| sample(rng, rows, size).into_iter().map(|row| row as u32).collect()).collect()
}

/// Puts every element in two sets or more, as Balas and Ho do.
fn cover_twice(mut columns: Columns, rows: usize, rng: &mut ateam::Rng) -> Columns {
    let mut counts = vec![0; rows];
    for &row in columns.iter().flatten() {
        counts[row as usize] += 1;
    }
    for (row, mut count) in (0..).zip(counts) {
        while count < 2 {
            let column = rng.random_range(0..columns.len());
            if !columns[column].contains(&row) {
                columns[column].push(row);
                count += 1;
            }
        }
    }
    for column in &mut columns {
        column.sort_unstable();
    }
    columns
}

fn random_costs(columns: &Columns, _: usize, rng: &mut ateam::Rng) -> Vec<f64> {
    columns.iter().map(|_| rng.random_range(1..=100).into()).collect()
}

fn unit_costs(columns: &Columns, _: usize, _: &mut ateam::Rng) -> Vec<f64> {
    vec![1.0; columns.len()]
}

fn tree_costs(columns: &Columns, rows: usize, rng: &mut ateam::Rng) -> Vec<f64> {
    let points: Vec<[f64; 2]> =
        (0..rows).map(|_| [rng.random_range(0.0..100.0), rng.random_range(0.0..100.0)]).collect();
    let spanning_tree = |column: &Vec<u32>| {
        let mut outside: Vec<([f64; 2], f64)> =
            column.iter().map(|&row| (points[row as usize], f64::INFINITY)).collect();
        let mut length = 0.0;
        let mut newest = outside.pop();
        while let Some(([x, y], _)) = newest {
            for (point, distance) in &mut outside {
                *distance = distance.min((point[0] - x).hypot(point[1] - y));
            }
            newest = (0..outside.len())
                .min_by(|&a, &b| outside[a].1.total_cmp(&outside[b].1))
                .map(|nearest| outside.swap_remove(nearest));
            length += newest.map_or(0.0, |(_, distance)| distance);
        }
        f64::round(length).max(1.0)
    };
    columns.iter().map(spanning_tree).collect()
}

/// The lines of the affine space over three elements: three points are one when their digits
/// sum to zero in each place.
fn steiner(params: &Params, _: &mut ateam::Rng) -> Result<Generated, String> {
    let power = params.get(&POWER) as u32;
    let points = 3_usize.pow(power);
    let mut rows = 0;
    let mut columns = vec![Vec::new(); points];
    for (a, b) in (0..points).flat_map(|a| (a + 1..points).map(move |b| (a, b))) {
        let c: usize =
            (0..power).map(|place| 3_usize.pow(place)).map(|unit| (6 - a / unit % 3 - b / unit % 3) % 3 * unit).sum();
        if c > b {
            for point in [a, b, c] {
                columns[point].push(rows);
            }
            rows += 1;
        }
    }
    Ok(file(rows as usize, &vec![1.0; points], &columns))
}

/// Trips lie on a ring in order of departure, and each has a few that can follow it. A duty is a
/// walk along them. It costs 2, or 1 for a few of the short ones.
fn rail(params: &Params, rng: &mut ateam::Rng) -> Result<Generated, String> {
    /// The fewest trips that may follow one, so that duties still branch in a small instance.
    const FOLLOWERS: usize = 6;
    let rows = params.get(&ROWS);
    let length = params.get(&LENGTH);
    check_size((params.get(&COLUMNS) * length) as f64)?;
    let reach = (rows / (4 * length)).max(FOLLOWERS);
    let followers: Vec<[usize; FOLLOWERS]> =
        (0..rows).map(|trip| [(); FOLLOWERS].map(|()| (trip + rng.random_range(1..=reach)) % rows)).collect();
    let duty = |_| {
        let first = rng.random_range(0..rows);
        let trips = rng.random_range(length - length / 5..=length + length / 5);
        let walk = std::iter::successors(Some(first), |&trip| Some(followers[trip][rng.random_range(0..FOLLOWERS)]));
        let mut duty: Vec<u32> = walk.take(trips).map(|trip| trip as u32).collect();
        duty.sort_unstable();
        duty.dedup();
        duty
    };
    let duties = (0..params.get(&COLUMNS)).map(duty).collect();
    let columns = cover_twice(duties, rows, rng);
    let costs: Vec<f64> =
        columns.iter().map(|duty| if duty.len() < length && rng.random_bool(0.02) { 1.0 } else { 2.0 }).collect();
    Ok(file(rows, &costs, &columns))
}
