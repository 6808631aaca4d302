//! `ateam verify`.

mod certificate;

use std::path::PathBuf;

use clap::Args;

use super::load::{Reading, Stored};
use super::{Exit, Invocation, print};
use crate::api::text::{figure, printable};
use crate::files::result::{is_json, recheck};
use crate::input::Source;
use crate::runtime::outcome::checked_objective;
use crate::{Loaded, Outcome, Result};

#[derive(Args)]
pub(super) struct Verify {
    /// The instance
    file: PathBuf,
    /// A result that `solve` wrote as JSON, or a solution in PACE's .sol form
    result: PathBuf,
    /// Also check the certificate in this folder, by the program `veripb`
    #[arg(long, value_name = "DIR")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Verify {
    pub fn run(mut self, invocation: &Invocation) -> Result<Exit> {
        let source = Source::open(&self.result)?;
        let mut fitting = None;
        let verdict = if is_json(&source) {
            let outcome = Outcome::read(&source)?;
            let certificate =
                self.certificate.iter().flat_map(|folder| ["--certificate".into(), folder.display().to_string()]);
            let words = [self.result.display().to_string()].into_iter().chain(certificate).collect();
            let stored = outcome.clone();
            let opens = Box::new(move |loaded: &Loaded| recheck(loaded.instance.clone(), &stored).is_ok());
            self.reading.stored = Some(Stored { verb: ("verify", words), opens });
            let implied = Some((source.name(), &*outcome.problem));
            let loaded = self.reading.instance(invocation, &self.file, implied)?;
            let solution = recheck(loaded.instance.clone(), &outcome);
            if solution.is_err() && outcome.solution.is_some() {
                fitting = self.reading.fitting(invocation, &self.file, implied);
            }
            match &self.certificate {
                Some(folder) if outcome.solution.is_none() => certificate::check(folder, &*loaded.instance, &outcome)?,
                Some(folder) if solution.is_ok() => certificate::check(folder, &*loaded.instance, &outcome)?
                    .and_then(|proved| Ok(format!("{}; {proved}", in_words(solution?)))),
                _ => solution.map(in_words),
            }
        } else if self.certificate.is_some() {
            return Err(source.error("a certificate goes with a result as JSON"));
        } else {
            let instance = self.reading.instance(invocation, &self.file, None)?.instance;
            let answer = instance.report().parse_solution(source.text()).map_err(|cause| source.error(cause))?;
            checked_objective(&*instance, &answer).map(in_words)
        };
        match verdict {
            Ok(finding) => {
                print::result(&format!("valid: {finding}\n"))?;
                Ok(Exit::Success)
            }
            Err(cause) => {
                print::aside(format_args!("not verified: {}: {}", source.name(), printable(&cause)));
                if let Some(advice) = fitting {
                    print::aside(format_args!("  It holds if {}:", advice.meaning));
                    print::aside(format_args!("    {}", advice.command));
                }
                Ok(Exit::Failure)
            }
        }
    }
}

fn in_words(objective: f64) -> String {
    format!("the solution is feasible and its objective is {}", figure(Some(objective)))
}
