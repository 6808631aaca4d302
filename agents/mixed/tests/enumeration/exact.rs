//! An LP of two variables in whole numbers, by Fourier-Motzkin elimination.

/// `[a, b, c]` says that `a x + b y <= c`.
pub type Row = [i64; 3];

/// The least that `costs` can come to. It is infinite if there is no solution, or no least cost.
pub fn least(costs: [i64; 2], rows: &[Row]) -> f64 {
    // A third variable lies above the cost.
    let mut rows: Vec<[i64; 4]> =
        rows.iter().map(|&[a, b, c]| [a, b, 0, c]).chain([[costs[0], costs[1], -1, 0]]).collect();
    for gone in 0..2 {
        let with_sign = |sign: i64| rows.iter().copied().filter(move |row| row[gone].signum() == sign);
        let sum = |a: [i64; 4], b: [i64; 4]| [0, 1, 2, 3].map(|at| a[gone] * b[at] - b[gone] * a[at]);
        rows = with_sign(0).chain(with_sign(1).flat_map(|a| with_sign(-1).map(move |b| sum(a, b)))).collect();
    }
    if rows.iter().any(|row| row[2] == 0 && row[3] < 0) {
        return f64::INFINITY;
    }
    rows.iter().filter(|row| row[2] < 0).map(|row| row[3] as f64 / row[2] as f64).fold(f64::NEG_INFINITY, f64::max)
}
