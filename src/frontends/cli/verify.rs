//! `ateam verify`.

mod certificate;

use std::path::{Path, PathBuf};

use clap::Args;

use super::load::{Reading, Stored};
use super::{Exit, Invocation, print};
use crate::api::reading::{Options, quoted, settings};
use crate::api::text::printable;
use crate::files::result::{is_json, recheck};
use crate::input::{Source, split_sheet};
use crate::runtime::outcome::checked_objective;
use crate::{Loaded, Outcome, Result};

#[derive(Args)]
pub(super) struct Verify {
    /// The instance
    file: PathBuf,
    /// A result that `solve` wrote as JSON, whose options count unless you give others; or a solution as a table or .sol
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
        let (mut fitting, mut asked, mut audit) = (None, None, Vec::new());
        let verdict = if is_json(&source) {
            let outcome = Outcome::read(&source)?;
            let certificate =
                self.certificate.iter().flat_map(|folder| ["--certificate".into(), folder.display().to_string()]);
            let words = [self.result.display().to_string()].into_iter().chain(certificate).collect();
            let stored = outcome.clone();
            let opens = Box::new(move |loaded: &Loaded| recheck(loaded.instance.clone(), &stored).is_ok());
            self.reading.stored = Some(Stored { verb: ("verify", words), opens });
            self.reading.stored_options = self.located(invocation, outcome.options.clone());
            let implied = Some((source.name(), &*outcome.problem));
            let loaded = self.reading.instance(invocation, &self.file, implied)?;
            let question = loaded.instance.wording().question;
            asked = Some(if loaded.options.is_empty() {
                question
            } else {
                format!("{question} ({})", quoted(&settings(&loaded.options)))
            });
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
            let loaded = self.reading.instance(invocation, &self.file, None)?;
            let answer = loaded.whole_answer_in(&source)?;
            let checked = checked_objective(&*loaded.instance, &answer);
            if checked.is_err() {
                audit = loaded.instance.report().audit(&answer);
            }
            checked.map(in_words)
        };
        match verdict {
            Ok(finding) => {
                let asked = asked.map_or(String::new(), |asked| format!("question: {}\n", printable(&asked)));
                print::result(&format!("valid: {finding}\n{asked}"))?;
                Ok(Exit::Success)
            }
            Err(cause) => {
                print::aside(format_args!("not verified: {}: {}", source.name(), printable(&cause)));
                print::result(&audit.iter().map(|line| printable(line) + "\n").collect::<String>())?;
                if let Some(advice) = fitting {
                    print::aside(format_args!("  It holds if {}:", advice.meaning));
                    print::aside(format_args!("    {}", advice.command));
                }
                Ok(Exit::Failure)
            }
        }
    }

    /// A result's options, with each side file that is no longer where it was looked for beside the instance.
    fn located(&self, invocation: &Invocation, mut options: Options) -> Options {
        let declared = invocation.registry.problems.iter().flat_map(|problem| &problem.options);
        for option in declared.filter(|option| option.value_name == Some("FILE")) {
            for path in options.get_mut(option.name).into_iter().flatten() {
                let exists = |path: &Path| split_sheet(path).0.exists();
                let beside = self.file.with_file_name(Path::new(path).file_name().unwrap_or_default());
                if !exists(Path::new(path)) && exists(&beside) {
                    *path = beside.display().to_string();
                }
            }
        }
        options
    }
}

fn in_words(objective: f64) -> String {
    format!("the solution is feasible and its objective is {objective}")
}
