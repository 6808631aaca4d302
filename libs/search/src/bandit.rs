//! Chooses among the shapes of a large neighbourhood, by what each has lately gained for its work, and sizes each.

use rand::seq::IndexedRandom;

/// Below this size a neighbourhood has nothing to exchange.
const LEAST_SIZE: f64 = 3.0;
/// A finished search lets the next grow by the first, and an unfinished one shrinks it by the second.
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.85;
/// One that propagation settles alone was far too small.
const LEAP: f64 = 1.5;
/// A shape's record fades by this factor with each draw of it.
const FADING: f64 = 0.9;
/// The gain that every shape is credited with, so that each is tried now and then.
const HOPE: f64 = 0.2;

/// How the search of a neighbourhood ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// There was nothing left to search.
    Settled,
    /// It got through.
    Finished,
    /// Its work ran out.
    Unfinished,
}

struct Arm<S> {
    shape: S,
    size: f64,
    gains: f64,
    work: f64,
}

/// The record of some shapes of type `S`.
pub struct Bandit<S> {
    arms: Vec<Arm<S>>,
    most_size: f64,
    /// The arm of the last draw, and whether that has gained.
    current: usize,
    has_gained: bool,
}

impl<S: Copy> Bandit<S> {
    /// Each shape starts at `size`, and never exceeds `most_size`.
    pub fn new(shapes: &[S], size: usize, most_size: usize) -> Self {
        let arms = shapes.iter().map(|&shape| Arm { shape, size: size as f64, gains: 0.0, work: 1.0 }).collect();
        Self { arms, most_size: most_size as f64, current: 0, has_gained: false }
    }

    /// Gives `make` one shape and its size after another, the likely ones first, until it makes something.
    pub fn draw<M: ateam::Model, T>(
        &mut self,
        cx: &mut ateam::Context<M>,
        mut make: impl FnMut(S, usize, &mut ateam::Context<M>) -> Option<T>,
    ) -> Option<T> {
        let mut untried: Vec<usize> = (0..self.arms.len()).collect();
        loop {
            let promise = |&arm: &usize| (HOPE + self.arms[arm].gains) / self.arms[arm].work;
            self.current = *untried.choose_weighted(cx.rng(), promise).ok()?;
            untried.retain(|&arm| arm != self.current);
            let arm = &self.arms[self.current];
            if let Some(made) = make(arm.shape, arm.size as usize, cx) {
                return Some(made);
            }
        }
    }

    /// Notes that the last draw has led to a new best solution.
    pub fn reward(&mut self) {
        self.has_gained = true;
    }

    /// Records how the search of the last draw ended, and all its work.
    pub fn conclude(&mut self, ending: Ending, work: usize) {
        let arm = &mut self.arms[self.current];
        let factor = match ending {
            Ending::Settled => LEAP,
            Ending::Finished => GROWTH,
            Ending::Unfinished => SHRINKAGE,
        };
        arm.size = (arm.size * factor).min(self.most_size).max(LEAST_SIZE);
        arm.gains = FADING * arm.gains + f64::from(std::mem::take(&mut self.has_gained));
        arm.work = FADING * arm.work + work as f64;
    }
}

/// The positions of the `count` greatest keys.
pub fn greatest(keys: &[f32], count: usize) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..keys.len()).collect();
    if count < keys.len() {
        positions.select_nth_unstable_by(count, |&a, &b| keys[b].total_cmp(&keys[a]));
        positions.truncate(count);
    }
    positions
}
