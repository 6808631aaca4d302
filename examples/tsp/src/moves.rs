//! The moves: Croes's 2-opt, and Or's shift of a few cities. Each joins a city to a near one.

use ateam::Rng;
use ateam::rand::Rng as _;
use ateam_generic::Moves;

use crate::problem::{Map, NEIGHBOURS, Tour};

/// The most cities that a shift carries.
const LONGEST_SHIFT: usize = 3;

/// Each letter is a city, and the tour runs through them in the order given, one way round or the other.
pub enum Move {
    /// `a b ... c d` becomes `a c ... b d`.
    Uncross([u32; 4]),
    /// `a b ... c d ... e f` becomes `a d ... e b ... c f`.
    Shift([u32; 6]),
    Stay,
}

impl Tour {
    fn beside(&self, city: u32, forward: bool) -> u32 {
        let (place, last) = (self.places[city as usize], self.order.len() - 1);
        self.order[match forward {
            true if place == last => 0,
            true => place + 1,
            false if place == 0 => last,
            false => place - 1,
        }]
    }

    /// Reverses the way from `b` to `c`, or the rest of the tour if that is shorter.
    fn uncross(&mut self, [a, b, c, d]: [u32; 4]) {
        let count = self.order.len();
        let span =
            |[first, last]: [u32; 2]| (self.places[last as usize] + count - self.places[first as usize]) % count + 1;
        let sides = if self.beside(a, true) == b { [[b, c], [d, a]] } else { [[c, b], [a, d]] };
        let side = if span(sides[0]) <= span(sides[1]) { sides[0] } else { sides[1] };
        let [mut left, mut right] = side.map(|city| self.places[city as usize]);
        for _ in 0..span(side) / 2 {
            self.order.swap(left, right);
            self.places[self.order[left] as usize] = left;
            self.places[self.order[right] as usize] = right;
            left = if left + 1 == count { 0 } else { left + 1 };
            right = if right == 0 { count - 1 } else { right - 1 };
        }
    }
}

impl Moves for Map {
    type Move = Move;

    fn parts(&self) -> usize {
        self.near.len()
    }

    fn moves_per_part(&self) -> usize {
        4 * NEIGHBOURS
    }

    /// From a random city, always to the nearest that is left.
    fn start(&self, rng: &mut Rng) -> Tour {
        let mut order: Vec<u32> = (0..self.parts() as u32).collect();
        order.swap(0, rng.random_range(0..self.parts()));
        for next in 1..order.len() {
            let distance = |place: &usize| self.costs.get(order[next - 1], order[*place]);
            let nearest = (next..order.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(next);
            order.swap(next, nearest);
        }
        Tour::new(order)
    }

    fn propose(&self, tour: &Tour, city: usize, rng: &mut Rng) -> (Move, f64) {
        const NO_MOVE: (Move, f64) = (Move::Stay, f64::INFINITY);
        let cost = |from, to| self.costs.get(from, to);
        let (near, new_edge) = self.near[city][rng.random_range(0..self.near[city].len())];
        let (city, forward) = (city as u32, rng.random());
        if rng.random() {
            let [a, b, c, d] = [city, tour.beside(city, forward), near, tour.beside(near, forward)];
            let rise = new_edge + cost(b, d) - cost(a, b) - cost(c, d);
            return if b == c || d == a { NO_MOVE } else { (Move::Uncross([a, b, c, d]), rise) };
        }
        let [a, b, e, f] = [tour.beside(city, !forward), city, near, tour.beside(near, forward)];
        let mut c = b;
        for _ in 0..rng.random_range(0..LONGEST_SHIFT) {
            c = tour.beside(c, forward);
            if c == e {
                return NO_MOVE;
            }
        }
        let d = tour.beside(c, forward);
        let rise = cost(a, d) + new_edge + cost(c, f) - cost(a, b) - cost(c, d) - cost(e, f);
        if e == a || f == a { NO_MOVE } else { (Move::Shift([a, b, c, d, e, f]), rise) }
    }

    fn apply(&self, tour: &mut Tour, change: Move) {
        match change {
            Move::Uncross(cities) => tour.uncross(cities),
            Move::Shift([a, b, c, d, e, f]) => {
                tour.uncross([a, b, e, f]);
                tour.uncross([a, e, d, c]);
                tour.uncross([e, c, b, f]);
            }
            Move::Stay => {}
        }
    }
}
