//! Matrices of distances among one group of places: triangles, and blank diagonals.

use ateam::input::{Decision, Ground};

use crate::read::formats::distances::{Distances, Pair};
use crate::read::question::Question;

/// With fewer places, one missing route looks like a triangle.
const LEAST_PLACES: usize = 3;

/// By how many places the elements' names run ahead of the sets', if they are the same names. R writes
/// a triangle without its diagonal, which leaves each side one place short.
fn shift(question: &Question) -> Option<i64> {
    let Question { sets, elements, .. } = question;
    if elements.count() != sets.count() || sets.count() < LEAST_PLACES {
        return None;
    }
    let count = sets.count() as i64;
    let agrees = |shift: &i64| {
        let overlap = (0..count).filter(|place| (0..count).contains(&(place + shift)));
        overlap.into_iter().all(|place| sets.name((place + shift) as u32) == elements.name(place as u32))
    };
    [0, 1, -1].into_iter().find(agrees)
}

/// Completes a triangle or a diagonal, if the matrix needs that, and says so.
pub(super) fn complete(question: &mut Question, distances: &mut Distances) -> Option<Decision> {
    let shift = shift(question)?;
    let side = |pair: &Pair| (i64::from(pair.element) + shift - i64::from(pair.set)).signum();
    let all = |own: i64, test: fn(f64) -> bool| {
        distances.pairs.iter().filter(|pair| side(pair) == own).all(|pair| test(pair.distance))
    };
    let is_mostly_given = |own: i64| {
        let given = distances
            .pairs
            .iter()
            .filter(|pair| side(pair) == own)
            .map(|pair| pair.distance > 0.0 && pair.distance.is_finite());
        given.map(|is_given| if is_given { 1 } else { -1 }).sum::<i64>() > 0
    };
    let has_own_diagonal = all(0, |distance| distance == 0.0 || distance.is_infinite());
    let empty_half = |test: fn(f64) -> bool| {
        [1, -1].into_iter().find(|&own| has_own_diagonal && all(own, test) && is_mostly_given(-own))
    };
    let (dropped, decision) = match (empty_half(f64::is_infinite), empty_half(|distance| distance == 0.0)) {
        (Some(half), _) => {
            (half, Decision::new(Ground::Forced, "the matrix is a triangle, so each distance holds both ways"))
        }
        (_, Some(half)) => (
            half,
            Decision::new(Ground::Forced, "the zeros in half the matrix stand for the distances in the other half"),
        ),
        _ if shift == 0 && all(0, f64::is_infinite) => {
            (0, Decision::new(Ground::Forced, "each place reaches itself, though the diagonal is blank"))
        }
        _ => return None,
    };
    distances.pairs.retain(|pair| side(pair) != dropped && side(pair) != 0);
    distances.join_places(question, dropped != 0);
    Some(decision)
}
