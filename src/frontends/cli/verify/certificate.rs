//! Checks a certificate: that its model is the file's, and then its proof, by VeriPB.

use std::path::Path;
use std::process::Command;

use crate::api::erased::AnyInstance;
use crate::api::text::figure;
use crate::files::certificate::files;
use crate::{Error, Formula, Outcome, Result, Status};

/// What the certificate proves, in words, or why it does not bear the result out.
pub(super) fn check(folder: &Path, instance: &dyn AnyInstance, outcome: &Outcome) -> Result<Result<String, String>> {
    let formula = instance.certifiable().and_then(|own| own.formula()).map_err(Error::new)?;
    let [model, proof] = files(folder);
    let unreadable = |path: &Path, error| Error::in_file(path.display(), format!("cannot read it: {error}"));
    let mut expected = Vec::new();
    formula.write_opb(&mut expected).map_err(Error::new)?;
    if std::fs::read(&model).map_err(|error| unreadable(&model, error))? != expected {
        return Ok(Err(format!("{} is not the model of this file with these options", model.display())));
    }
    std::fs::metadata(&proof).map_err(|error| unreadable(&proof, error))?;
    let checker =
        Command::new("veripb").args(["--opb", "--"]).args([&model, &proof]).env("RUST_BACKTRACE", "0").output();
    let output = checker.map_err(|error| {
        Error::new(format!("cannot run the checker `veripb`: {error}; install it with `cargo install veripb`"))
    })?;
    let said = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).concat();
    // It accepts a proof that assumes what it likes, with only a warning.
    let is_sound = output.status.success() && !said.contains("assumption");
    Ok(match lower_bound(&said, &formula).filter(|_| is_sound) {
        Some(cost) => compare(if instance.maximises() { 0.0 - cost } else { cost }, instance, outcome),
        None => {
            Err(format!("VeriPB does not accept its proof: {}", said.split_whitespace().collect::<Vec<_>>().join(" ")))
        }
    })
}

fn lower_bound(said: &str, formula: &Formula) -> Option<f64> {
    match said.lines().find_map(|line| line.strip_prefix("s VERIFIED BOUNDS "))?.split(' ').next()? {
        "INF" => Some(f64::INFINITY),
        value => Some(formula.cost(value.parse().ok()?)),
    }
}

fn compare(bound: f64, instance: &dyn AnyInstance, outcome: &Outcome) -> Result<String, String> {
    if bound.is_infinite() && outcome.solution.is_none() {
        return Ok("the certificate proves that there is no solution".to_owned());
    }
    let bound = Some(instance.granularity().tidy(bound));
    if outcome.status == Status::Infeasible {
        Err("it says infeasible, but its certificate does not get that far".to_owned())
    } else if outcome.certified_bound != bound {
        Err(format!(
            "it states a certified bound of {}, but the proof shows {}",
            figure(outcome.certified_bound),
            figure(bound)
        ))
    } else if bound == outcome.objective {
        Ok("the certificate proves that it is optimal".to_owned())
    } else {
        Ok(format!("the certificate proves that nothing is better than {}", figure(bound)))
    }
}
