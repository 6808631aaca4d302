//! Every choice of four integers, each with the exact LP of two continuous variables.

use std::ops::RangeInclusive;

use ateam::Rng;
use rand::seq::index::sample;
use rand::{Rng as _, SeedableRng};

use crate::{exact, expect, solver, team_of, terms};

/// The first two are 0 or 1, the next two whole, and the last two continuous.
const COUNT: usize = 6;
const WHOLE: usize = 4;

struct Row {
    entries: [i64; COUNT],
    /// The signs of its two sides: 1 for at most, and -1 for at least.
    signs: &'static [i64],
    side: i64,
    condition: Option<(usize, i64)>,
}

struct Model {
    costs: [i64; COUNT],
    bounds: [[Option<i64>; 2]; COUNT],
    semi: Option<usize>,
    rows: Vec<Row>,
    set: Option<(usize, Vec<usize>)>,
}

impl Model {
    fn draw(rng: &mut Rng) -> Self {
        let has_choices = rng.random_bool(0.5);
        let semi = Some(rng.random_range(2..COUNT)).filter(|_| has_choices && rng.random());
        let mut planted = [0; COUNT];
        let bounds = std::array::from_fn(|at| {
            let lower = if semi == Some(at) { 2 } else { rng.random_range(-2..=0) * i64::from(at > 1) };
            let upper = lower + if at > 1 { rng.random_range(1..=4) } else { 1 };
            planted[at] = rng.random_range(lower..=upper);
            [lower, upper].map(|bound| Some(bound).filter(|_| at < WHOLE || semi == Some(at) || rng.random_bool(0.6)))
        });
        let numbers = |rng: &mut Rng| [0; COUNT].map(|_| rng.random_range(-5..=5) * i64::from(rng.random_bool(0.6)));
        let row = |rng: &mut Rng| {
            let mut entries = numbers(rng);
            let signs = [&[1][..], &[-1], &[1], &[-1], &[1, -1]][rng.random_range(0..5)];
            let condition =
                Some((rng.random_range(0..2), rng.random_range(0..2))).filter(|_| has_choices && rng.random());
            match condition {
                Some((binary, _)) => entries[binary] = 0,
                None => entries[0] *= [1, 1, 1, 10_000][rng.random_range(0..4)],
            }
            let side =
                entries.iter().zip(planted).map(|(a, b)| a * b).sum::<i64>() + signs[0] * rng.random_range(-1..4);
            Row { entries, signs, side, condition }
        };
        let rows = (0..rng.random_range(1..=5)).map(|_| row(rng)).collect();
        let set = (has_choices && rng.random()).then(|| (rng.random_range(1..=2), sample(rng, COUNT, 4).into_vec()));
        Self { costs: numbers(rng), bounds, semi, rows, set }
    }

    /// Each row and each continuous variable is in a unit of its own, which changes no answer. Rows are also divided
    /// into so many parts, and rounded.
    fn text(&self, powers: RangeInclusive<i32>, parts: f64, rng: &mut Rng) -> String {
        let units: [i32; COUNT] =
            std::array::from_fn(|at| if at < WHOLE { 0 } else { rng.random_range(powers.clone()) });
        let number = |value: i64, power: i32| format!("{value}e{power}").parse::<f64>().unwrap();
        let part = |value: f64, parts: f64| {
            format!("{:.9}", value / parts).parse().ok().filter(|_| parts > 1.0).unwrap_or(value)
        };
        let sum = |values: &[i64], power: i32, parts: f64| {
            terms((0..COUNT).map(|at| (at, part(number(values[at], power - units[at]), parts))))
        };
        let mut file = format!("Minimize\n{}\nSubject To\n", sum(&self.costs, 0, 1.0));
        for Row { entries, signs, side, condition } in &self.rows {
            let power = rng.random_range(powers.clone());
            let relation = if signs.len() > 1 {
                "="
            } else if signs[0] > 0 {
                "<="
            } else {
                ">="
            };
            file.extend(condition.map(|(binary, value)| format!(" x{binary} = {value} ->")));
            file += &format!("{} {relation} {}\n", sum(entries, power, parts), part(number(*side, power), parts));
        }
        file += "Bounds\n";
        for (at, bounds) in self.bounds.iter().enumerate().skip(2) {
            let [lower, upper] = bounds.map(|bound| bound.map(|bound| number(bound, units[at])));
            file +=
                &format!(" {} <= x{at} <= {}\n", lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY));
        }
        file += "Binaries\n x0 x1\nGenerals\n x2 x3\n";
        file.extend(self.semi.map(|at| format!("Semi-continuous\n x{at}\n")));
        if let Some((width, members)) = &self.set {
            let members: String = (1..).zip(members).map(|(weight, at)| format!(" x{at}:{weight}")).collect();
            file += &format!("SOS\n set: S{width}::{members}\n");
        }
        file + "End\n"
    }

    /// The least cost within some bounds, where no variable is semi-continuous or in a set.
    fn least_within(&self, bounds: &[[Option<i64>; 2]; COUNT]) -> f64 {
        let values = |at: usize| bounds[at][0].unwrap()..=bounds[at][1].unwrap();
        let extended = |lists: Vec<Vec<i64>>, at| {
            lists.iter().flat_map(|list| values(at).map(move |value| [&list[..], &[value]].concat())).collect()
        };
        let cost = |whole: Vec<i64>| {
            let sum = |entries: &[i64]| entries.iter().zip(&whole).map(|(a, b)| a * b).sum::<i64>();
            let mut rows: Vec<exact::Row> = Vec::new();
            for row in self.rows.iter().filter(|row| row.condition.is_none_or(|(binary, value)| whole[binary] == value))
            {
                let own = [row.entries[WHOLE], row.entries[WHOLE + 1], row.side - sum(&row.entries)];
                rows.extend(row.signs.iter().map(|sign| own.map(|value| sign * value)));
            }
            for ([lower, upper], [a, b]) in bounds[WHOLE..].iter().zip([[1, 0], [0, 1]]) {
                rows.extend(lower.map(|lower| [-a, -b, -lower]).into_iter().chain(upper.map(|upper| [a, b, upper])));
            }
            sum(&self.costs) as f64 + exact::least([self.costs[WHOLE], self.costs[WHOLE + 1]], &rows)
        };
        (0..WHOLE).fold(vec![Vec::new()], extended).into_iter().map(cost).fold(f64::INFINITY, f64::min)
    }

    fn least(&self) -> f64 {
        let (width, members) = self.set.clone().unwrap_or_default();
        let mut least = f64::INFINITY;
        for (is_off, first) in [false, true].into_iter().flat_map(|is_off| (0..4).map(move |first| (is_off, first))) {
            let mut bounds = self.bounds;
            if let Some(at) = self.semi.filter(|_| is_off) {
                bounds[at] = [Some(0); 2];
            }
            for (_, &at) in members.iter().enumerate().filter(|(place, _)| !(first..first + width).contains(place)) {
                bounds[at] = [Some(bounds[at][0].unwrap_or(0).max(0)), Some(bounds[at][1].unwrap_or(0).min(0))];
            }
            least = least.min(self.least_within(&bounds));
        }
        least
    }
}

fn cases(count: u64) -> impl Iterator<Item = (String, f64)> {
    (0..count).map(|seed| {
        let rng = &mut Rng::seed_from_u64(seed);
        let model = Model::draw(rng);
        (model.text(if seed % 2 == 0 { 0..=0 } else { -3..=3 }, 1.0, rng), model.least())
    })
}

#[test]
fn the_team_decides_each_model_rightly() {
    let mut endings = [0; 3];
    for (file, least) in cases(2500) {
        expect(&solver(&file).solve().unwrap(), least, &file);
        endings[usize::from(least == f64::INFINITY) + 2 * usize::from(least == f64::NEG_INFINITY)] += 1;
    }
    assert!(endings.iter().all(|&count| count > 100), "{endings:?}");
}

/// Only bounded models count, as two rows that rounding has made not quite parallel meet far away.
///
/// A checked bound allows for the rounding, so now and then it ends a hair short of a proof.
#[test]
fn a_rounded_third_counts_as_a_third() {
    let mut unproved = 0;
    for seed in 0..8000 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut model = Model::draw(rng);
        for [lower, upper] in &mut model.bounds {
            (*lower, *upper) = (lower.or(Some(-9)), upper.or(Some(9)));
        }
        let file = model.text(0..=0, [3.0, 7.0][seed as usize % 2], rng);
        let (outcome, least) = (solver(&file).solve().unwrap(), model.least());
        if outcome.status == ateam::Status::Feasible {
            let is_near = |value: Option<f64>| (value.unwrap() - least).abs() <= 1e-6 * least.abs().max(1.0);
            assert!(is_near(outcome.objective) && is_near(outcome.bound), "{file}\n{outcome:?} against {least}");
            unproved += 1;
        } else {
            expect(&outcome, least, &file);
        }
    }
    assert!(unproved <= 4, "{unproved}");
}

#[test]
fn branch_and_bound_needs_no_help() {
    for (file, least) in cases(2500) {
        expect(&solver(&file).team(team_of(&["branch-and-bound"])).solve().unwrap(), least, &file);
    }
}

/// HiGHS is believed only of some models, so it need not decide them all.
#[cfg(feature = "highs")]
#[test]
fn highs_alone_claims_nothing_false() {
    let mut searched = 0;
    for (file, least) in cases(1500) {
        let outcome = solver(&file).team(team_of(&["mip"])).solve().unwrap();
        assert!(outcome.bound.is_none_or(|bound| bound <= least + 1e-6 * least.abs().max(1.0)), "{file}{outcome:?}");
        if matches!(outcome.status, ateam::Status::Optimal | ateam::Status::Infeasible) {
            expect(&outcome, least, &file);
            searched += usize::from(outcome.agents.iter().any(|agent| agent.writes > 0));
        }
    }
    assert!(searched > 100, "{searched}");
}
