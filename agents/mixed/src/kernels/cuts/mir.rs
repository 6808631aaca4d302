//! Complemented mixed-integer rounding (Marchand and Wolsey) of a sum of rows.
//!
//! Let `Σ a z - s <= b`, where each `z` is whole, no `z` or `s` is negative, and `b` has the fraction `f`. Then
//! `Σ (floor(a) + max(0, frac(a) - f) / (1 - f)) z - s / (1 - f) <= floor(b)`. Any sum takes that form once each
//! variable is measured from one of its bounds, and continuous terms that cannot be negative are left out.

use super::sum::{Sum, Vertex};
use crate::kernels::simplex::power_of_two;
use crate::matrix::dot;
use crate::program::{LOWER, ROUNDING, UPPER, WAY, WIDE};

/// A right-hand side nearer than this to a whole number could owe its fraction to rounding.
const LEAST_FRACTION: f64 = 1e-3;
/// A variable this near a bound is at it.
pub const NEAR: f64 = 1e-6;
/// So many coefficients are tried as the divisor, and then these shares of the best.
const MOST_DIVISORS: usize = 6;
const SHARES: [f64; 3] = [0.5, 0.25, 0.125];
/// A cut that passes nearer than this to the LP's solution moves it too little.
const LEAST_DEPTH: f64 = 1e-4;
/// A cut loses each entry below this share of its largest, which would make the LPs unstable.
const LEAST_ENTRY: f64 = 1e-5;

/// Its entries come to at most `limit` in every solution.
pub struct Cut {
    pub entries: Vec<(u32, f64)>,
    pub limit: f64,
    pub norm: f64,
    /// Its distance from the point that it cuts off.
    pub depth: f64,
}

/// Which bound each continuous variable is measured from.
#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Nearest,
    /// The one that lets it be left out. On a network, that gives a cut on the 0-1 variables alone.
    Dropping,
}

/// A row with one continuous variable and one integer, as a bound on the former.
#[derive(Clone, Copy)]
struct VariableBound {
    row: u32,
    entry: f64,
    distance: f64,
}

/// A variable as its distance from one of its bounds.
#[derive(Clone, Copy)]
struct Term {
    variable: usize,
    side: usize,
    coefficient: f64,
    distance: f64,
}

/// The terms come to at most the limit.
#[derive(Default)]
struct Knapsack {
    /// Those that are at their bound come last.
    whole: Vec<Term>,
    off_bound: usize,
    continuous: Vec<Term>,
    /// What the continuous terms come to, and the sum of their coefficients' squares.
    rest: (f64, f64),
    limit: f64,
}

/// What rounding makes of a coefficient, times `1 - fraction`.
#[inline]
fn rounded(coefficient: f64, fraction: f64) -> f64 {
    let floor = coefficient.floor();
    floor * (1.0 - fraction) + (coefficient - floor - fraction).max(0.0)
}

impl Knapsack {
    fn fraction(&self, divisor: f64) -> Option<f64> {
        let limit = self.limit / divisor;
        Some(limit - limit.floor())
            .filter(|fraction| (LEAST_FRACTION..1.0 - LEAST_FRACTION).contains(fraction) && limit.abs() < WIDE)
    }

    /// That of the cut from one divisor, or 0.
    fn depth(&self, divisor: f64) -> f64 {
        let Some(fraction) = self.fraction(divisor) else { return 0.0 };
        let coefficient = |term: &Term| divisor * rounded(term.coefficient / divisor, fraction);
        let whole: f64 = self.whole[..self.off_bound].iter().map(|term| coefficient(term) * term.distance).sum();
        let excess = whole + self.rest.0 - divisor * rounded(self.limit / divisor, fraction);
        if excess <= NEAR * divisor {
            return 0.0;
        }
        excess / (self.rest.1 + self.whole.iter().map(|term| coefficient(term).powi(2)).sum::<f64>()).sqrt()
    }

    /// Measures a whole term from its other bound.
    fn flip(&mut self, at: usize, range: f64) {
        let term = &mut self.whole[at];
        self.limit -= term.coefficient * range;
        (term.side, term.coefficient, term.distance) = (1 - term.side, -term.coefficient, range - term.distance);
    }

    /// Finds the divisor, and the bounds, that give the deepest cut. Returns the divisor and how many it has tried.
    fn tune(&mut self, vertex: &Vertex) -> (Option<f64>, usize) {
        let mut divisors = Vec::with_capacity(MOST_DIVISORS);
        for term in &self.whole[..self.off_bound] {
            let size = term.coefficient.abs();
            if divisors.len() < MOST_DIVISORS && size > NEAR && !divisors.contains(&size) {
                divisors.push(size);
            }
        }
        let deeper = |best: (f64, f64), divisor: f64| {
            Some((self.depth(divisor), divisor)).filter(|own| own.0 > best.0 + NEAR).unwrap_or(best)
        };
        let first = divisors.iter().copied().fold((0.0, 0.0), deeper);
        if first.0 == 0.0 {
            return (None, divisors.len());
        }
        let (mut depth, divisor) = SHARES.iter().map(|share| share * first.1).fold(first, deeper);
        let flips = self.off_bound.min(2 * MOST_DIVISORS);
        for at in 0..flips {
            let [lower, upper] = vertex.bounds[self.whole[at].variable];
            if upper - lower <= WIDE {
                let before = (self.whole[at], self.limit);
                self.flip(at, upper - lower);
                match self.depth(divisor) {
                    flipped if flipped > depth + NEAR => depth = flipped,
                    _ => (self.whole[at], self.limit) = before,
                }
            }
        }
        (Some(divisor), divisors.len() + SHARES.len() + flips)
    }
}

/// Rounds sums at one solution of the LP.
pub struct Rounder<'a> {
    vertex: &'a Vertex<'a>,
    /// Each variable's nearest on each side, unless its own bound is nearer.
    variable_bounds: Vec<[Option<VariableBound>; 2]>,
    /// Whether each variable is an integer between its bounds, or has a variable bound with one.
    leads_to_divisor: Vec<bool>,
    knapsack: Knapsack,
    scratch: Sum,
}

impl<'a> Rounder<'a> {
    pub fn new(vertex: &'a Vertex<'a>) -> Self {
        let program = vertex.program;
        let mut variable_bounds = vec![[None::<VariableBound>; 2]; program.costs.len()];
        let is_between = |at: usize| vertex.is_integer(at) && vertex.distances(at).iter().all(|&own| own > NEAR);
        let mut leads_to_divisor: Vec<bool> = (0..vertex.values.len()).map(is_between).collect();
        for (row, entries) in program.rows.lines().enumerate() {
            let Some((column, entry)) = program.bounded_by(entries) else { continue };
            leads_to_divisor[column] |= entries.iter().any(|entry| is_between(entry.0 as usize));
            for (side, slack) in vertex.distances(vertex.of_row(row)).into_iter().enumerate() {
                let (side, distance) = (side ^ usize::from(entry < 0.0), slack / entry.abs());
                let best = &mut variable_bounds[column][side];
                if distance < best.map_or(vertex.distances(column)[side] + NEAR, |best| best.distance) {
                    *best = Some(VariableBound { row: row as u32, entry, distance });
                }
            }
        }
        Self { vertex, variable_bounds, leads_to_divisor, knapsack: Knapsack::default(), scratch: Sum::default() }
    }

    pub fn work(&self) -> usize {
        self.scratch.work
    }

    /// How far a variable lies from its nearest bound on each side, of either sort.
    pub fn distances(&self, column: usize) -> [f64; 2] {
        let (own, bounds) = (self.vertex.distances(column), &self.variable_bounds[column]);
        [LOWER, UPPER].map(|side| bounds[side].map_or(own[side], |bound| bound.distance))
    }

    /// The deepest cut from a sum that is 0 at every point.
    pub fn cut(&mut self, sum: &Sum) -> Option<Cut> {
        let mut best: Option<Cut> = None;
        self.scratch.work += sum.len();
        // Only an integer between its bounds gives a divisor.
        sum.terms().find(|term| self.leads_to_divisor[term.0])?;
        for sign in [1.0, -1.0] {
            for choice in [Choice::Dropping, Choice::Nearest] {
                let differs = self.substitute(sum, sign, choice);
                let cut = self.shift().and_then(|()| self.round());
                best = cut.filter(|cut| best.as_ref().is_none_or(|best| cut.depth > best.depth)).or(best);
                if !differs {
                    break;
                }
            }
        }
        best
    }

    /// Puts variable bounds in place of continuous variables. Returns whether the other choice would differ.
    fn substitute(&mut self, sum: &Sum, sign: f64, choice: Choice) -> bool {
        self.scratch.copy_from(self.vertex, sum, sign);
        self.knapsack.continuous.clear();
        let mut differs = false;
        for (variable, coefficient) in sum.terms().filter(|term| self.vertex.is_continuous_column(term.0)) {
            let (distances, dropping) = (self.distances(variable), usize::from(sign * coefficient < 0.0));
            let nearest = nearest(distances, dropping);
            let may_drop = distances[dropping] < WIDE;
            differs |= may_drop && nearest != dropping;
            let side = if choice == Choice::Dropping && may_drop { dropping } else { nearest };
            match self.variable_bounds[variable][side] {
                Some(bound) => self.scratch.add_row(self.vertex, bound.row as usize, -sign * coefficient / bound.entry),
                None => self.knapsack.continuous.push(Term { variable, side, coefficient: 0.0, distance: 0.0 }),
            }
        }
        differs
    }

    /// Measures each variable from a bound. `None` if one has no bound.
    fn shift(&mut self) -> Option<()> {
        let (vertex, sum, knapsack) = (self.vertex, &self.scratch, &mut self.knapsack);
        let mut chosen = std::mem::take(&mut knapsack.continuous).into_iter().peekable();
        let (mut limit, mut size) = (0.0, 0.0);
        knapsack.whole.clear();
        for (variable, coefficient) in sum.terms() {
            let distances = vertex.distances(variable);
            let side = match chosen.next_if(|term| term.variable == variable) {
                Some(term) => term.side,
                None => nearest(distances, usize::from(coefficient < 0.0)),
            };
            let bound = Some(vertex.bounds[variable][side]).filter(|bound| bound.is_finite())?;
            (limit, size) = (limit - coefficient * bound, size + (coefficient * bound).abs());
            let term = Term { variable, side, coefficient: -WAY[side] * coefficient, distance: distances[side] };
            if vertex.is_integer(variable) {
                knapsack.whole.push(term);
            } else if term.coefficient < 0.0 {
                knapsack.continuous.push(term);
            }
        }
        knapsack.whole.sort_by_key(|term| term.distance <= NEAR);
        knapsack.off_bound = knapsack.whole.partition_point(|term| term.distance > NEAR);
        let add = |(value, squares): (f64, f64), term: &Term| {
            (value + term.coefficient * term.distance, squares + term.coefficient.powi(2))
        };
        knapsack.rest = knapsack.continuous.iter().fold((0.0, 0.0), add);
        knapsack.limit = limit + sum.doubt(vertex) + ROUNDING * size;
        Some(())
    }

    /// The knapsack's best cut, in the program's own variables.
    fn round(&mut self) -> Option<Cut> {
        let (vertex, sum, knapsack) = (self.vertex, &mut self.scratch, &mut self.knapsack);
        let (divisor, tries) = knapsack.tune(vertex);
        sum.work += 20 * sum.len() + 4 * tries * knapsack.whole.len() + 100;
        let divisor = divisor?;
        let fraction = knapsack.fraction(divisor)?;
        let mut limit = divisor * rounded(knapsack.limit / divisor, fraction);
        // A rounded coefficient can be far smaller than the one that its error comes from.
        let mut size = knapsack.limit.abs() + divisor;
        let whole = knapsack.whole.iter().map(|term| (term, divisor * rounded(term.coefficient / divisor, fraction)));
        sum.clear(vertex);
        for (term, coefficient) in whole.chain(knapsack.continuous.iter().map(|term| (term, term.coefficient))) {
            let (own, bound) = (-WAY[term.side] * coefficient, vertex.bounds[term.variable][term.side]);
            limit += own * bound;
            size += (own.abs() + term.coefficient.abs()) * (vertex.reach(term.variable) + bound.abs());
            sum.add(term.variable, own);
            if let Some(row) = term.variable.checked_sub(vertex.of_row(0)) {
                sum.add_row(vertex, row, own);
            }
        }
        tidied(vertex, sum, limit, sum.doubt(vertex) + ROUNDING * size)
    }
}

/// The side of the nearer bound, or `preferred` if they are equally near.
fn nearest(distances: [f64; 2], preferred: usize) -> usize {
    if distances[preferred] <= distances[1 - preferred] + NEAR { preferred } else { 1 - preferred }
}

/// The cut that a sum is at most `limit` and `doubt`, with each tiny term put at its least, and scaled by a power of two.
fn tidied(vertex: &Vertex, sum: &Sum, mut limit: f64, doubt: f64) -> Option<Cut> {
    let largest = sum.terms().fold(0.0, |largest, term| term.1.abs().max(largest));
    let (scale, mut entries) = (1.0 / power_of_two(largest), Vec::new());
    for (column, value) in sum.terms() {
        if value.abs() >= LEAST_ENTRY * largest {
            entries.push((column as u32, scale * value));
        } else {
            let least = value * vertex.bounds[column][usize::from(value < 0.0)];
            limit -= least - ROUNDING * least.abs();
        }
    }
    entries.sort_unstable_by_key(|entry| entry.0);
    let norm = entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
    let limit = scale * (limit + doubt);
    let depth = (dot(&entries, &vertex.values) - limit) / norm;
    let is_sound = !entries.is_empty() && scale * doubt < NEAR && limit.abs() < WIDE;
    (is_sound && depth > LEAST_DEPTH).then_some(Cut { entries, limit, norm, depth })
}
