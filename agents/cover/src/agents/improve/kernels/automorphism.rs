//! Random symmetries of a matrix, by colour refinement and individualisation (McKay).
//!
//! Colours are hashes, so a result is a symmetry only with high probability. That is enough:
//! merging the columns of any permutation's cycles gives a restriction whose covers are real.

use ateam::fingerprint;
use ateam_cover_model::toolkit::Matrix;
use ateam_search::sparse::{Lists, positions};
use rand::seq::IndexedRandom;
use rustc_hash::{FxHashMap, FxHashSet};

/// Refinement soon tells all columns apart, so a search that goes deeper is lost.
const MOST_LEVELS: usize = 24;
/// There is no backtracking: where so many images fail, a fresh search is the cheaper way on.
const TRIES_PER_LEVEL: usize = 6;
/// Longer cycles merge so many columns that few covers are left.
const LARGEST_ORDER: usize = 13;

/// A colour for each column.
#[derive(Clone)]
struct Colouring {
    colours: Vec<u64>,
    classes: usize,
}

fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (value ^ value >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

fn sum(values: &[u64], places: &[u32]) -> u64 {
    places.iter().fold(0, |sum, &place| sum.wrapping_add(values[place as usize]))
}

impl Colouring {
    /// Splits classes by the colours around them, until none splits.
    fn refined(mut self, matrix: &Matrix, work: &mut usize) -> Self {
        loop {
            let rows: Vec<u64> = matrix.rows().iter().map(|columns| mix(sum(&self.colours, columns))).collect();
            for (colour, own) in self.colours.iter_mut().zip(matrix.columns().iter()) {
                *colour = mix(mix(*colour) ^ sum(&rows, own));
            }
            *work += 3 * matrix.size();
            let classes = self.colours.iter().collect::<FxHashSet<_>>().len();
            let has_split = classes > self.classes;
            self.classes = classes;
            if !has_split {
                return self;
            }
        }
    }

    fn singling_out(&self, column: u32, matrix: &Matrix, work: &mut usize) -> Self {
        let mut colouring = self.clone();
        colouring.colours[column as usize] = mix(!self.colours[column as usize]);
        colouring.refined(matrix, work)
    }

    fn signature(&self) -> u64 {
        self.colours.iter().fold(0, |sum, colour| sum.wrapping_add(*colour))
    }

    fn largest_class(&self) -> Option<u64> {
        let mut sizes = FxHashMap::<u64, usize>::default();
        for &colour in &self.colours {
            *sizes.entry(colour).or_default() += 1;
        }
        sizes
            .into_iter()
            .filter(|&(_, size)| size > 1)
            .max_by_key(|&(colour, size)| (size, colour))
            .map(|(colour, _)| colour)
    }
}

/// Each column's image under a random symmetry, if one turns up that could move most columns.
pub(crate) fn random_symmetry(matrix: &Matrix, rng: &mut ateam::Rng, work: &mut usize) -> Option<Vec<u32>> {
    let by_cost =
        Colouring { colours: matrix.costs().iter().map(|cost| mix(cost.to_bits() | 1)).collect(), classes: 0 };
    let mut left = by_cost.refined(matrix, work);
    if 2 * left.classes > matrix.column_count() {
        return None;
    }
    let mut right = left.clone();
    for _ in 0..MOST_LEVELS {
        let Some(colour) = left.largest_class() else {
            let image: FxHashMap<u64, u32> = right.colours.into_iter().zip(0..).collect();
            return left.colours.iter().map(|colour| image.get(colour).copied()).collect();
        };
        let [sources, targets] = [&left, &right].map(|side| positions(&side.colours, |&other| other == colour));
        left = left.singling_out(*sources.choose(rng)?, matrix, work);
        let mut attempts =
            targets.choose_multiple(rng, TRIES_PER_LEVEL).map(|&target| right.singling_out(target, matrix, work));
        right = attempts.find(|attempt| attempt.signature() == left.signature())?;
    }
    None
}

/// The cycles of a power of a permutation, whose order is a small prime.
pub(crate) fn short_cycles(permutation: &[u32], rng: &mut ateam::Rng) -> Option<Vec<Vec<u32>>> {
    let mut seen = vec![false; permutation.len()];
    let mut cycles = Vec::new();
    for first in 0..permutation.len() as u32 {
        let walk = std::iter::successors(Some(first), |&column| Some(permutation[column as usize]));
        let cycle: Vec<u32> = walk.take_while(|&column| !std::mem::replace(&mut seen[column as usize], true)).collect();
        if !cycle.is_empty() {
            cycles.push(cycle);
        }
    }
    let primes = (2..=LARGEST_ORDER).filter(|&order| (2..order).all(|divisor| order % divisor != 0));
    let &prime =
        primes.filter(|prime| cycles.iter().any(|cycle| cycle.len() % prime == 0)).collect::<Vec<_>>().choose(rng)?;
    // Only the cycles with the most factors of the prime are left moving by such a power.
    let factors =
        |length: usize| std::iter::successors(Some(length), |rest| (rest % prime == 0).then_some(rest / prime)).count();
    let most = cycles.iter().map(|cycle| factors(cycle.len())).max()?;
    let split = |cycle: Vec<u32>| {
        let stride = if factors(cycle.len()) == most { cycle.len() / prime } else { cycle.len() };
        (0..stride).map(move |start| cycle[start..].iter().copied().step_by(stride).collect())
    };
    Some(cycles.into_iter().flat_map(split).collect())
}

/// The matrix whose columns are these groups of columns, with rows that became equal kept once.
pub(crate) fn quotient(matrix: &Matrix, orbits: &[Vec<u32>]) -> Matrix {
    let mut orbit_of = vec![0; matrix.column_count()];
    for (orbit, columns) in (0..).zip(orbits) {
        for &column in columns {
            orbit_of[column as usize] = orbit;
        }
    }
    let mut rows = Lists::default();
    let mut seen = FxHashMap::default();
    let mut row = Vec::new();
    for columns in matrix.rows().iter() {
        row.clear();
        row.extend(columns.iter().map(|&column| orbit_of[column as usize]));
        row.sort_unstable();
        row.dedup();
        let twin = *seen.entry(fingerprint(&row)).or_insert(rows.len());
        if twin == rows.len() || rows.get(twin as u32) != row {
            rows.push(row.iter().copied());
        }
    }
    Matrix::new(
        rows.len(),
        orbits.iter().map(|columns| matrix.cost_of(columns)).collect(),
        rows.transposed(orbits.len()),
    )
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    fn cycle_graph(costs: Vec<f64>) -> Matrix {
        let order = costs.len() as u32;
        Matrix::new(
            costs.len(),
            costs,
            Lists::of_sets((0..order).map(|vertex| vec![vertex, (vertex + 1) % order]).collect()),
        )
    }

    #[test]
    fn finds_only_rotations_and_reflections_of_a_ring() {
        let matrix = cycle_graph(vec![1.0; 12]);
        let mut rng = ateam::Rng::seed_from_u64(1);
        for _ in 0..20 {
            let image = random_symmetry(&matrix, &mut rng, &mut 0).unwrap();
            assert!((0..12).all(|vertex| [1, 11].contains(&image[vertex].abs_diff(image[(vertex + 1) % 12]))));
        }
        assert_eq!(random_symmetry(&cycle_graph((1..=12).map(f64::from).collect()), &mut rng, &mut 0), None);
    }
}
