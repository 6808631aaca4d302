//! Ranges and lists of an option's values.

use std::collections::BTreeMap;

use crate::api::option::Axis;
use crate::input::Input;
use crate::{Error, Registry, Result};

/// With no step, a range of up to this many whole numbers takes each; any other takes ten steps.
const MOST_UNSTEPPED: f64 = 20.0;
const MOST_VALUES: f64 = 10_000.0;

/// The option that has a range.
#[derive(Clone)]
pub(super) struct Swept {
    pub option: &'static str,
    pub axis: Axis,
    /// As they are typed, from the least up.
    pub values: Vec<String>,
}

impl Swept {
    pub fn of(registry: &Registry, input: &Input) -> Result<Self> {
        let declared = registry.problems.iter().flat_map(|problem| &problem.options);
        let axes: BTreeMap<&str, Axis> = declared.filter_map(|option| Some((option.name, option.axis?))).collect();
        let text_of = |option: &str| input.option(option).filter(|text| is_range(text));
        let mut ranged = axes.iter().filter_map(|(&option, &axis)| Some((option, axis, text_of(option)?)));
        let (Some((option, axis, text)), None) = (ranged.next(), ranged.next()) else {
            let options = axes.keys().copied().collect::<Vec<_>>().join(", --");
            let cause =
                format!("give exactly one of --{options} a range such as 10..50:10, or a list such as 10,20,50");
            return Err(Error::new(cause));
        };
        let mut values = values(text).map_err(|cause| Error::new(format!("--{option} {text}: {cause}")))?;
        // One that is no amount goes last, where its refusal costs no other run.
        let amount = |value: &str| (axis.amount)(value).map_or(f64::INFINITY, |amount| amount.0);
        values.sort_by(|a, b| amount(a).total_cmp(&amount(b)));
        Ok(Self { option, axis, values })
    }

    /// Each value as a number, and their unit: the one in which all are typed, or else the one that they share.
    pub fn amounts(&self) -> (Vec<f64>, &str) {
        let typed: Vec<(f64, &str)> = self.values.iter().map_while(|value| split_unit(value)).collect();
        let shared = || self.values.iter().map_while(|value| (self.axis.amount)(value)).collect();
        let amounts: Vec<(f64, &str)> = if typed.iter().all(|own| own.1 == typed[0].1) { typed } else { shared() };
        let unit = amounts.iter().map(|own| own.1).find(|unit| !unit.is_empty()).unwrap_or_default();
        (amounts.into_iter().map(|own| own.0).collect(), unit)
    }
}

fn is_range(text: &str) -> bool {
    text.contains([',', ':']) || text.contains("..")
}

/// The number at the start of a value, and the unit after it.
fn split_unit(text: &str) -> Option<(f64, &str)> {
    let number = text.trim().trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
    Some((number.trim().parse().ok().filter(|number: &f64| number.is_finite())?, &text.trim()[number.len()..]))
}

/// Reads `A,B,C`, or `FROM..TO` with an optional `:STEP`. Both ends are included.
fn values(text: &str) -> Result<Vec<String>, String> {
    if text.contains(',') {
        return Ok(text.split(',').map(|value| value.trim().to_owned()).collect());
    }
    let parts: Option<Vec<(f64, &str)>> = text.split(':').flat_map(|part| part.split("..")).map(split_unit).collect();
    let parts = parts.filter(|parts| matches!(parts.len(), 2 | 3)).ok_or("expected FROM..TO or FROM..TO:STEP")?;
    let unit = parts.iter().map(|part| part.1).find(|unit| !unit.is_empty()).unwrap_or_default();
    if parts.iter().any(|part| !part.1.is_empty() && part.1 != unit) {
        return Err("use one unit throughout".to_owned());
    }
    let from = parts[0].0;
    let to = parts[1].0;
    let length = (to - from).abs();
    let step = match parts.get(2) {
        Some(&(step, _)) => step,
        None if from.fract() != 0.0 || to.fract() != 0.0 => length / 10.0,
        None if length < MOST_UNSTEPPED => 1.0,
        None => (length / 10.0).round(),
    };
    if step <= 0.0 || length / step > MOST_VALUES {
        return Err(format!("the step must be positive, and give at most {MOST_VALUES} values"));
    }
    // The last step may be short. Rounding removes the float error of the multiples.
    let count = (length / step - 1e-9).ceil() as usize;
    let inner = (0..count).map(|index| from + (index as f64 * step).copysign(to - from));
    Ok(inner.chain([to]).map(|value| format!("{}{unit}", (1e9 * value).round() / 1e9)).collect())
}

#[cfg(test)]
mod tests {
    use super::values;

    #[test]
    fn ranges_include_both_ends() {
        assert_eq!(values("1..3").unwrap(), ["1", "2", "3"]);
        assert_eq!(values("0.1..0.3km:0.1").unwrap(), ["0.1km", "0.2km", "0.3km"]);
        assert_eq!(values("50..10:25").unwrap(), ["50", "25", "10"]);
        assert!(values("1m..2km").is_err() && values("1..2:0").is_err());
    }
}
