//! Random timetables under random rules, which between them use every word of the vocabulary.

use ateam::Rng;
use ateam::input::Input;
use rand::seq::IndexedRandom;
use rand::{Rng as _, SeedableRng};

pub struct Case {
    pub input: Input,
    /// Each trip's start and end in seconds, in rising order.
    pub times: Vec<[i32; 2]>,
    pub depots: usize,
    pub kinds: usize,
    pub rules: String,
}

struct Dice(Rng);

impl Dice {
    fn number(&mut self, range: std::ops::RangeInclusive<i32>) -> i32 {
        self.0.random_range(range)
    }

    /// The text, or with the other chances nothing.
    fn maybe(&mut self, chance: f64, text: impl FnOnce(&mut Self) -> String) -> String {
        if self.0.random_bool(chance) { text(self) } else { String::new() }
    }

    fn key(&mut self, chance: f64, key: &str, range: std::ops::RangeInclusive<i32>) -> String {
        self.maybe(chance, |dice| format!("{key} = {}\n", dice.number(range)))
    }

    fn keys(&mut self, heading: &str, keys: &[(f64, &str, i32, i32)]) -> String {
        keys.iter().fold(format!("{heading}\n"), |text, &(chance, key, least, most)| {
            text + &self.key(chance, key, least..=most)
        })
    }

    fn breaks(&mut self) -> String {
        let count = self.number(0..=3);
        let mut text = String::new();
        for number in 0..count {
            let work = *["from_work", "above_work"].choose(&mut self.0).unwrap();
            let keys = [
                (1.0, work, 150, 400),
                (0.7, "length", 5, 40),
                (0.3, "in_all", 20, 60),
                (0.3, "begins_from", 20, 120),
                (0.4, "begins_by", 120, 300),
            ];
            text += &self.keys(&format!("[[break]]\nname = 'b{number}'"), &keys);
            text += &self.maybe(0.25, |_| "at = ['s0', 's1']\n".into());
            text += &self.maybe(0.3, |_| "splits_count = true\n".into());
        }
        text + &self.maybe(0.7, |dice| {
            let central = |dice: &mut Self| {
                format!(
                    "central = {{ length = {}, margin = {}, most = {} }}\n",
                    dice.number(10..=30),
                    dice.number(30..=150),
                    dice.number(60..=100)
                )
            };
            dice.keys("[unpaid]", &[(0.8, "margin", 10, 120), (0.7, "least", 5, 25), (1.0, "most", 20, 60)])
                + &dice.maybe(if count > 0 { 0.6 } else { 0.0 }, |_| "needs = ['b0']\n".into())
                + &dice.maybe(0.6, central)
        })
    }

    fn kinds(&mut self, count: usize) -> String {
        let kind = |number: usize| match number {
            0 => {
                self.keys(
                    "[[kind]]\nname = 'first'",
                    &[
                        (0.7, "splits", 0, 1),
                        (0.3, "starts_by", 450, 600),
                        (0.2, "starts_from", 300, 450),
                        (0.3, "spread", 200, 500),
                        (0.2, "ends_by", 700, 900),
                        (0.3, "work", 200, 400),
                        (0.2, "most", 1, 3),
                        (0.1, "least", 1, 1),
                    ],
                ) + &self.maybe(0.4, |dice| format!("most_share = 0.{}\n", dice.number(2..=7)))
            }
            _ => {
                self.keys("[[kind]]\nname = 'other'", &[(0.3, "splits", 0, 0), (0.2, "work", 300, 500)])
                    + &self.maybe(0.2, |_| "least_share = 0.5\n".into())
            }
        };
        (0..count).map(kind).collect()
    }

    fn rules(&mut self, depots: usize, kinds: usize) -> String {
        let limits = [
            (0.7, "spread", 300, 800),
            (0.5, "driving", 120, 400),
            (0.8, "work", 200, 550),
            (0.4, "spells", 1, 8),
            (0.3, "splits", 0, 3),
        ];
        let stint = |dice: &mut Self| {
            let ends = format!(
                "ends_at = [{{ gap = {} }}, {{ gap = {}, times = {} }}]\n",
                dice.number(25..=50),
                dice.number(8..=24),
                dice.number(2..=3)
            );
            dice.keys("[stint]", &[(1.0, "most", 70, 200)]) + &ends + &dice.maybe(0.3, |_| "counts = 'time'\n".into())
        };
        let pay = [
            (0.3, "duty", 1, 300),
            (1.0, "work", 1, 3),
            (0.7, "guarantee", 60, 400),
            (0.5, "spread", 0, 2),
            (0.5, "ride", 0, 2),
            (0.7, "change", 0, 40),
            (0.7, "split", 0, 200),
            (0.3, "trip_left_out", 100, 1500),
        ];
        let parts = [
            self.keys("[limits]", &limits),
            self.maybe(0.7, stint),
            self.keys("[gaps]", &[(0.8, "rest", 5, 20), (if kinds > 0 { 1.0 } else { 0.8 }, "split", 60, 180)]),
            self.breaks(),
            self.kinds(kinds),
            (0..depots)
                .map(|depot| self.keys(&format!("[[depot]]\nstop = 's{depot}'"), &[(0.4, "most", 1, 4)]))
                .collect(),
            self.keys("[pay]", &pay),
            self.maybe(0.4, |dice| format!("overtime = 0.5\novertime_after = {}\n", dice.number(100..=400))),
        ];
        parts.concat()
    }
}

/// `count` trips over about `hours`. One case in five has times to the second, and some trips take no time.
pub fn case(seed: u64, count: usize, hours: i32) -> Case {
    let mut dice = Dice(Rng::seed_from_u64(seed));
    let unit = if seed % 5 == 4 { 1 } else { 60 };
    let mut times: Vec<[i32; 2]> = Vec::new();
    for _ in 0..count {
        let start = 6 * 3600 + unit * dice.number(0..=hours * 3600 / unit);
        times.push([
            start,
            start + if dice.number(0..=30) == 0 { 0 } else { unit * dice.number(600 / unit..=4500 / unit) },
        ]);
    }
    times.sort_unstable();
    let clock = |time: i32| format!("{}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60);
    let row = |(number, [start, end]): (usize, &[i32; 2])| {
        format!(
            "t{number},b{},s{},s{},{},{}\n",
            dice.number(0..=2),
            dice.number(0..=2),
            dice.number(0..=2),
            clock(*start),
            clock(*end)
        )
    };
    let trips: String = times.iter().enumerate().map(row).collect();
    let transfer = |pair: i32| {
        dice.maybe(if pair == 0 { 1.0 } else { 0.9 }, |dice| {
            format!("s{},s{},{}\n", pair / 3, pair % 3, dice.number(0..=if pair % 4 == 0 { 8 } else { 30 }))
        })
    };
    let transfers = "from,to,minutes\n".to_owned() + &(0..9).map(transfer).collect::<String>();
    let stops = (0..3).fold("stop,sign_on,sign_off\n".to_owned(), |text, stop| {
        text + &format!("s{stop},{},{}\n", dice.number(0..=15), dice.number(0..=10))
    });
    let (depots, kinds) = ([0, 0, 1, 2][dice.number(0..=3) as usize], [0, 2][dice.number(0..=1) as usize]);
    let rules = dice.rules(depots, kinds);
    let input = crate::input(
        &format!("trip,block,from,to,start,end\n{trips}"),
        &[("transfers", &transfers), ("stops", &stops), ("rules", &rules)],
    );
    Case { input, times, depots, kinds, rules }
}
