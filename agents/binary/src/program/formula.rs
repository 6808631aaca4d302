//! A 0-1 program in whole numbers. Each number is taken as the decimal that it prints as.

use ateam::Formula;

use super::Program;

/// A row's sizes add up to less than this, so that any part of it and its limit fit one integer.
const MOST_TOTAL: i128 = 1 << 62;
/// The costs add up to less than this, so that a result can state every bound exactly.
const MOST_COST: i128 = 1 << 53;

/// The digits and the power of ten of a number's shortest decimal.
fn decimal(value: f64) -> (i128, i32) {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        return (value as i128, 0);
    }
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').expect("the format has an exponent");
    let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len()) as i32;
    let digits = mantissa.replace('.', "").parse().expect("a float has at most 17 digits");
    (digits, exponent.parse::<i32>().expect("an exponent is whole") - places)
}

/// A decimal times ten to the power of `places`, rounded up, or as near as a wide integer gets.
fn scaled((digits, exponent): (i128, i32), places: i32) -> i128 {
    let power = 10_i128.saturating_pow((exponent + places).unsigned_abs());
    if exponent + places >= 0 { digits.saturating_mul(power) } else { -(-digits).div_euclid(power) }
}

/// Some numbers times the least power of ten that makes all of them whole, and that power's exponent.
/// `None` if their sizes would add up to `most`.
fn whole(values: impl Iterator<Item = f64>, most: i128) -> Option<(Vec<i64>, i32)> {
    let decimals: Vec<(i128, i32)> = values.map(decimal).collect();
    let places = decimals.iter().map(|decimal| -decimal.1).fold(0, i32::max);
    let numbers = decimals.iter().map(|&decimal| scaled(decimal, places));
    let total = numbers.clone().fold(0, |total: i128, number| total.saturating_add(number.saturating_abs()));
    (total < most).then(|| (numbers.map(|number| number as i64).collect(), places))
}

impl Program {
    /// The same program, with an upper limit as a lower limit on minus the row, and each fixed variable as a row.
    pub fn formula(&self) -> Result<Formula, String> {
        let too_fine = |what: &str| {
            format!("there is no certificate, as {what} have too many digits to be whole numbers; round them")
        };
        let constant = self.granularity().tidy(self.constant());
        let costs = whole(self.costs().iter().copied().chain([constant]), MOST_COST);
        let (mut costs, places) = costs.ok_or_else(|| too_fine("the costs"))?;
        let constant = costs.pop().unwrap_or_default();
        let mut formula = Formula::new(costs, 10_f64.powi(places), constant);
        for (row, (entries, _)) in self.rows().enumerate() {
            let (variables, values): (Vec<u32>, Vec<f64>) = entries.unzip();
            let (values, places) = whole(values.into_iter(), MOST_TOTAL)
                .ok_or_else(|| too_fine(&format!("the entries of row {}", row + 1)))?;
            for (sign, limit) in [1, -1].into_iter().zip(self.allowed(row)) {
                let Some(limit) = limit else { continue };
                // A limit beyond the row's reach says the same as one just beyond it.
                let least = scaled(decimal(sign as f64 * limit), places).clamp(-MOST_TOTAL, MOST_TOTAL) as i64;
                formula.rows.push((
                    variables.iter().zip(&values).map(|(&variable, value)| (variable, sign * value)).collect(),
                    least,
                ));
            }
        }
        for &(variable, value) in self.fixed() {
            formula.rows.push(if value { (vec![(variable, 1)], 1) } else { (vec![(variable, -1)], 0) });
        }
        Ok(formula)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_become_whole_and_limits_round_inward() {
        let mut program = Program::new(vec![0.1, 2e3], 0.0);
        program.add_row([(0, 0.25), (1, -3.0)], Some(-0.019), Some(0.259));
        let formula = program.formula().unwrap();
        assert_eq!((formula.costs, formula.scale), (vec![1, 20_000], 10.0));
        assert_eq!(formula.rows, [(vec![(0, 25), (1, -300)], -1), (vec![(0, -25), (1, 300)], -25)]);
        assert!(Program::new(vec![1e-9, 1e12], 0.0).formula().is_err());
    }
}
