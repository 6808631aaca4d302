//! The crossover, and the ways to destroy and repair a tour.

use ateam::Rng;
use ateam::rand::Rng as _;
use ateam::rand::seq::SliceRandom;
use ateam_generic::{Crossover, Rebuild};

use crate::problem::{Map, Tour};

impl Crossover for Map {
    /// Davis's order crossover: a stretch of the first tour, and then the other cities as the second has them.
    fn cross(&self, first: &Tour, second: &Tour, rng: &mut Rng) -> Tour {
        let count = first.order.len();
        let (start, length) = (rng.random_range(0..count), rng.random_range(1..count));
        let mut order: Vec<u32> = first.order.iter().cycle().skip(start).take(length).copied().collect();
        let is_left = |city: &&u32| (first.places[**city as usize] + count - start) % count >= length;
        let joint = second.places[order[length - 1] as usize];
        order.extend(second.order.iter().cycle().skip(joint).take(count).filter(is_left));
        Tour::new(order)
    }
}

impl Rebuild for Map {
    /// The tour of the cities that are left, and those taken out.
    type Remains = (Vec<u32>, Vec<u32>);
    const DESTROYERS: usize = 2;

    /// Takes the cities nearest to a random one: along the tour, or on the map.
    fn destroy(&self, tour: &Tour, way: usize, count: usize, rng: &mut Rng) -> Self::Remains {
        let mut order = tour.order.clone();
        order.rotate_left(rng.random_range(0..tour.order.len()));
        let mut taken = order.clone();
        if way == 1 {
            let distance = |city: u32| if city == order[0] { 0.0 } else { self.costs.get(order[0], city) };
            taken.select_nth_unstable_by(count, |&a, &b| distance(a).total_cmp(&distance(b)));
        }
        taken.truncate(count);
        order.retain(|city| !taken.contains(city));
        (order, taken)
    }

    /// Puts each back where it adds least.
    fn repair(&self, (mut order, mut taken): Self::Remains, _: usize, rng: &mut Rng) -> Tour {
        taken.shuffle(rng);
        for city in taken {
            let detour = |place: usize| {
                let (before, after) = (order[place.checked_sub(1).unwrap_or(order.len() - 1)], order[place]);
                (self.costs.get(city, before) + self.costs.get(city, after) - self.costs.get(before, after), place)
            };
            let best = (0..order.len()).map(detour).min_by(|a, b| a.0.total_cmp(&b.0));
            order.insert(best.map_or(0, |best| best.1), city);
        }
        Tour::new(order)
    }
}
