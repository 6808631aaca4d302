//! `ateam inspect`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::load::Reading;
use super::{Invocation, print};
use crate::api::text::{printable, safe_json};
use crate::{Result, input};

#[derive(Args)]
pub(super) struct Inspect {
    /// The instance
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// Print the reading as JSON; or if the file is refused, the `error` and its `advice`
    #[arg(long)]
    json: bool,
}

impl Inspect {
    pub fn run(self, invocation: &Invocation) -> Result<()> {
        let loaded =
            self.reading.input(invocation, &self.file, None).and_then(|input| invocation.registry.read(&input));
        if let Some(error) = loaded.as_ref().err().filter(|_| self.json) {
            let refusal = json!({ "error": error.reason(), "file": error.file(), "line": error.line(), "advice": error.advice() });
            print::result(&(safe_json(&refusal) + "\n"))?;
        }
        let reading = loaded?.reading();
        print::result(&if self.json { safe_json(&reading) + "\n" } else { in_words(&reading) })
    }
}

fn in_words(reading: &input::Reading) -> String {
    let section = |title: &str, lines: &[String]| match lines {
        [] => String::new(),
        _ => format!("\n{title}\n") + &lines.iter().map(|line| format!("  {}\n", printable(line))).collect::<String>(),
    };
    let has_side_files = reading.decisions.windows(2).any(|pair| pair[0].file != pair[1].file);
    let decision = |decision: &input::Decision| {
        let file = if has_side_files { format!("{}: ", decision.file) } else { String::new() };
        format!("{:<8} {file}{}", decision.ground.to_string(), decision.finding)
    };

    [
        format!("Format   {}\nProblem  {}: {}\n", reading.format, reading.problem, printable(&reading.size)),
        section("Decisions, each with its ground:", &reading.decisions.iter().map(decision).collect::<Vec<_>>()),
        section("It begins:", &reading.sample),
        section("Warnings:", &reading.warnings),
        section("To solve it:", std::slice::from_ref(&reading.command)),
    ]
    .concat()
}
