//! Guesses the end of a proof that has no tree, by the pace of its bound.

/// Each unit of a bound is harder than the last, so the rest takes this many times what the latest pace suggests.
const SLOWDOWN: f64 = 2.5;

/// The pace at which a bound has lately risen.
#[derive(Default)]
pub struct Headway {
    /// The work and the bound at the last two times when the work had doubled.
    marks: Option<[(f64, f64); 2]>,
}

impl Headway {
    /// Notes the bound after so much work, and guesses the work that it needs to reach `goal`.
    pub fn work_left(&mut self, work: f64, bound: f64, goal: f64) -> f64 {
        let marks = self.marks.get_or_insert([(work, bound); 2]);
        if work > 2.0 * marks[1].0 {
            *marks = [marks[1], (work, bound)];
        }
        let (worked, risen) = (work - marks[0].0, bound - marks[0].1);
        if risen > 0.0 { SLOWDOWN * worked / risen * (goal - bound).max(0.0) } else { f64::INFINITY }
    }
}

#[test]
fn a_bound_that_stops_rising_has_no_end() {
    let mut headway = Headway::default();
    let guesses: Vec<f64> =
        (1..=100).map(f64::from).map(|work| headway.work_left(work, work.min(10.0), 20.0)).collect();
    assert_eq!((guesses[9], guesses[99]), (SLOWDOWN * 10.0, f64::INFINITY));
}
