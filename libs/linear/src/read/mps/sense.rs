//! Whether an MPS file maximises. PuLP says so only in a comment, and its versions mean two things by that.

use ateam::Result;
use ateam::input::{Decision, Ground, Source, excerpt};

use crate::Linear;

/// PuLP writes every number with this many decimals and an exponent.
const PULP_DECIMALS: usize = 12;

pub(super) fn is_maximum(word: &str) -> Result<bool, String> {
    match &*word.to_uppercase() {
        "MAX" | "MAXIMIZE" | "MAXIMISE" => Ok(true),
        "MIN" | "MINIMIZE" | "MINIMISE" => Ok(false),
        _ => Err(format!("expected MAX or MIN, found `{}`", excerpt(word))),
    }
}

/// The exponent of a number that is spelt as PuLP spells them.
fn exponent(word: &str) -> Option<&str> {
    let (mantissa, exponent) = word.split_once('e')?;
    (mantissa.split_once('.')?.1.len() == PULP_DECIMALS && word.parse::<f64>().is_ok()).then_some(exponent)
}

/// Honours `*SENSE:Maximize`. PuLP 3 writes the costs under it as they are, and PuLP 4 negates them. Nothing
/// names the version, but PuLP 3 spells exponents as C does, `e+00` or `e-01`, and PuLP 4 as `e0` or `e-1`.
pub(super) fn follow_comment(source: &Source, model: &mut Linear) -> Result<()> {
    let comment = (1..).zip(source.text().lines()).find_map(|(line, text)| Some((line, text.strip_prefix("*SENSE:")?)));
    let Some((line, word)) = comment else { return Ok(()) };
    model.maximise = is_maximum(word.trim()).map_err(|cause| source.error_on_line(line, cause))?;
    if !model.maximise {
        return Ok(());
    }
    let exponents = || source.text().split_whitespace().filter_map(exponent);
    let is_of_3 = exponents().any(|exponent| exponent.starts_with('+') || exponent.starts_with("-0"));
    let is_of_4 = exponents()
        .any(|exponent| exponent.strip_prefix('-').map_or(!exponent.starts_with('+'), |digits| digits.len() == 1));
    if is_of_3 == is_of_4 && exponents().next().is_some() {
        let cause = "PuLP 4 negates the costs under this comment and PuLP 3 does not, and the numbers do not show \
            which wrote the file; write it with `with_objsense=True`, or put `OBJSENSE MAX` or `OBJSENSE MIN` before ROWS";
        return Err(source.error_on_line(line, cause));
    }
    if is_of_4 {
        model.offset = 0.0 - model.offset;
        for column in &mut model.columns {
            column.cost = 0.0 - column.cost;
        }
        let finding = "the model maximises, and its costs are written negated, as PuLP 4 writes them";
        source.decide(Decision::new(Ground::Headed, finding).on_line(line));
    }
    Ok(())
}
