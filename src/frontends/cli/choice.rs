//! On a terminal, the meanings of an unclear file are offered as a choice.

use std::io::{IsTerminal, Write, stderr, stdin};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::{Invocation, print};
use crate::{Error, Result};

/// Soon enough to feel at once.
const LOOK_AT_STOP: Duration = Duration::from_millis(20);

impl Invocation<'_> {
    /// Asks which meaning of a file is right, and keeps the answer. Fails with the refusal if there is none.
    pub(super) fn ask(&self, path: &Path, refusal: Error, must_stop: impl FnMut() -> bool) -> Result<()> {
        let offers = refusal.advice();
        if offers.is_empty()
            || path == Path::new("-")
            || !stdin().is_terminal()
            || !stderr().is_terminal()
            || super::logging::is_json()
        {
            return Err(refusal);
        }
        print::aside(refusal.clone().with_advice(Vec::new()));
        for (number, offer) in (1..).zip(offers) {
            print::aside(format_args!("  {number}. {}", offer.meaning));
        }
        let _ = write!(stderr(), "Which is right? Type its number, or just Enter for none: ");
        let answer = self.typed_line(must_stop).and_then(|line| line.trim().parse::<usize>().ok());
        let Some(offer) = answer.and_then(|number| offers.get(number.checked_sub(1)?)) else { return Err(refusal) };
        print::aside(format_args!("To be asked nothing next time: {}", offer.command));
        self.answers.borrow_mut().entry(path.to_owned()).or_default().extend(offer.options.iter().cloned());
        Ok(())
    }

    /// Ctrl-C has a handler by now, and would not end a plain wait.
    fn typed_line(&self, mut must_stop: impl FnMut() -> bool) -> Option<String> {
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || sender.send(stdin().lines().next())).ok()?;
        loop {
            self.started.set(Instant::now());
            match receiver.recv_timeout(LOOK_AT_STOP) {
                Err(RecvTimeoutError::Timeout) if !must_stop() => {}
                typed => return typed.ok()??.ok(),
            }
        }
    }
}
