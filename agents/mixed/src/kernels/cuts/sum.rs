//! A sum of multiples of rows.

use crate::program::{LOWER, Program, ROUNDING, UPPER, WIDE};

/// A program's variables at an LP's solution, followed by one for what each row comes to.
pub struct Vertex<'a> {
    pub program: &'a Program,
    pub values: Vec<f64>,
    /// A row's are its limits, widened by its doubt.
    pub bounds: Vec<[f64; 2]>,
}

impl<'a> Vertex<'a> {
    pub fn new(program: &'a Program, mut values: Vec<f64>) -> Self {
        values.extend(program.activities(&values));
        let widened = |(&[lower, upper], doubt): (&[f64; 2], &f64)| [lower - doubt, upper + doubt];
        let bounds = program.bounds.iter().copied().chain(program.limits.iter().zip(&program.doubts).map(widened));
        Self { program, values, bounds: bounds.collect() }
    }

    pub fn of_row(&self, row: usize) -> usize {
        self.program.costs.len() + row
    }

    pub fn is_integer(&self, variable: usize) -> bool {
        self.program.is_integer.get(variable) == Some(&true)
    }

    /// A row's variable is none.
    pub fn is_continuous_column(&self, variable: usize) -> bool {
        self.program.is_integer.get(variable) == Some(&false)
    }

    /// How far a variable lies from each of its bounds.
    pub fn distances(&self, variable: usize) -> [f64; 2] {
        let (value, bounds) = (self.values[variable], self.bounds[variable]);
        [(value - bounds[LOWER]).max(0.0), (bounds[UPPER] - value).max(0.0)]
    }

    /// How far a row lies from its nearer limit.
    pub fn slack(&self, row: usize) -> f64 {
        let [below, above] = self.distances(self.of_row(row));
        below.min(above)
    }

    /// The size at which a variable's rounding errors are counted. A wide bound counts as none, as in a pricing.
    pub fn reach(&self, variable: usize) -> f64 {
        let sizes = self.bounds[variable].iter().map(|bound| bound.abs()).filter(|&size| size <= WIDE);
        sizes.fold(self.values[variable].abs().max(1.0), f64::max)
    }
}

/// A coefficient for each variable of a [`Vertex`].
#[derive(Default)]
pub struct Sum {
    /// Each with the sum of the sizes of its terms.
    coefficients: Vec<(f64, f64)>,
    touched: Vec<u32>,
    pub work: usize,
}

impl Sum {
    pub fn clear(&mut self, vertex: &Vertex) {
        self.touched.drain(..).for_each(|variable| self.coefficients[variable as usize] = (0.0, 0.0));
        self.coefficients.resize(vertex.values.len(), (0.0, 0.0));
    }

    pub fn copy_from(&mut self, vertex: &Vertex, other: &Self, sign: f64) {
        self.clear(vertex);
        self.touched.clone_from(&other.touched);
        for &variable in &other.touched {
            let (value, size) = other.coefficients[variable as usize];
            self.coefficients[variable as usize] = (sign * value, size);
        }
        self.work += 4 * other.touched.len();
    }

    pub fn add(&mut self, variable: usize, term: f64) {
        let (value, size) = &mut self.coefficients[variable];
        if *size == 0.0 && term != 0.0 {
            self.touched.push(variable as u32);
        }
        (*value, *size) = (*value + term, *size + term.abs());
    }

    /// Adds a multiple of a row less its own variable. That is 0 at every point, so the sum keeps its value.
    pub fn add_row(&mut self, vertex: &Vertex, row: usize, multiplier: f64) {
        let entries = vertex.program.rows.line(row);
        entries.iter().for_each(|&(column, value)| self.add(column as usize, multiplier * value));
        self.add(vertex.of_row(row), -multiplier);
        self.work += 4 * entries.len() + 8;
    }

    /// It is 0 if its terms have cancelled.
    pub fn coefficient(&self, variable: usize) -> f64 {
        let (value, size) = self.coefficients[variable];
        if value.abs() <= 0.5 * ROUNDING * size { 0.0 } else { value }
    }

    /// How many variables have had a term.
    pub fn len(&self) -> usize {
        self.touched.len()
    }

    /// Whether a variable has had a term.
    pub fn has_had(&self, variable: usize) -> bool {
        self.coefficients[variable].1 > 0.0
    }

    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        let all = self.touched.iter().map(|&variable| (variable as usize, self.coefficient(variable as usize)));
        all.filter(|term| term.1 != 0.0)
    }

    /// By how much its terms may miss the exact sum. Half of that is for what has cancelled, and half for rounding.
    pub fn doubt(&self, vertex: &Vertex) -> f64 {
        let size = |&variable: &u32| self.coefficients[variable as usize].1 * vertex.reach(variable as usize);
        ROUNDING * self.touched.iter().map(size).sum::<f64>()
    }
}
