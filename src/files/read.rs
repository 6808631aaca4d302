//! From an input to an instance, by the reader of its problem.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::Builder;
use std::time::Duration;

use tokio_util::sync::CancellationToken;

use super::inquiry::Inquiry;

use crate::input::Input;
use crate::runtime::background;
use crate::runtime::registry::{Takers, listed};
use crate::{Error, Loaded, Problem, Registry, Result, unknown};

/// Soon enough to feel at once.
const LOOK_AT_STOP: Duration = Duration::from_millis(20);
/// As much as a main thread has.
const READER_STACK: usize = 8 << 20;

impl Registry {
    /// Reads an instance of the input's `problem`, or else of the first, as the command line does.
    pub fn read(&self, input: &Input) -> Result<Loaded> {
        Inquiry { registry: self, input, read: &|input| (self.reader_of(input)?.read)(input) }.run()
    }

    /// Like [`read`](Self::read), with a reader of your own in place of the problem's. If that has a doubt, it is
    /// called again for each meaning.
    pub fn read_with(&self, input: &Input, read: impl Fn(&Input) -> Result<Loaded>) -> Result<Loaded> {
        Inquiry { registry: self, input, read: &|input| self.reader_of(input).and_then(|_| read(input)) }.run()
    }

    /// The options with which an input is read as it was when something was stored, which `opens` tells.
    #[cfg(feature = "command")]
    pub(crate) fn find_reading(&self, input: &Input, opens: &dyn Fn(&Loaded) -> bool) -> Option<crate::input::Advice> {
        Inquiry { registry: self, input, read: &|input| (self.reader_of(input)?.read)(input) }.find(opens)
    }

    /// The options that take a file, of the problem that an input asks for.
    pub(super) fn table_options(&self, input: &Input) -> Vec<&'static str> {
        let asked = input.option("problem").map_or(self.problems.first(), |name| self.problem(name).ok());
        let options = asked.into_iter().flat_map(|problem| &problem.options);
        options.filter(|option| option.value_name == Some("FILE")).map(|option| option.name).collect()
    }

    /// Whether an option may be given many times.
    pub(crate) fn repeats(&self, option: &str) -> bool {
        let mut options = self.problems.iter().flat_map(|problem| &problem.options);
        option == "assume" || options.any(|own| own.name == option && own.repeats)
    }

    /// Opens and reads on a thread of its own, and gives up, with `None`, once `must_stop` says so.
    /// It is asked many times a second, so it can watch a clock or a signal.
    pub fn read_until(
        &self,
        open: impl FnOnce() -> Result<Input> + Send + 'static,
        mut must_stop: impl FnMut() -> bool,
    ) -> Option<Result<Loaded>> {
        let stop = CancellationToken::new();
        let _stop_on_return = stop.clone().drop_guard();
        let registry = self.clone();
        let (sender, receiver) = mpsc::channel();
        let read = move || {
            let loaded = open().and_then(|input| {
                input.source().remarks.lock().stop = stop;
                registry.read(&input)
            });
            let _ = sender.send(loaded);
        };
        if let Err(error) = background::spawn(Builder::new().stack_size(READER_STACK), read) {
            return Some(Err(error));
        }
        loop {
            match receiver.recv_timeout(LOOK_AT_STOP) {
                Ok(loaded) => return Some(loaded),
                Err(RecvTimeoutError::Disconnected) => return Some(Err(Error::internal("the reader panicked"))),
                Err(RecvTimeoutError::Timeout) if must_stop() => return None,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// The problem that is to read an input, if all the input's options are known to that or to the one asked for.
    fn reader_of(&self, input: &Input) -> Result<&Problem> {
        let asked = match input.option("problem") {
            Some(name) => self.problem(name).map_err(Error::new)?,
            None => self.problems.first().ok_or_else(|| Error::new("no problem is registered"))?,
        };
        let implied = self.problems.iter().rfind(|problem| (problem.is_implied_by)(input));
        let reader = implied.map_or_else(|| input.source().expect_single().map(|()| asked), Ok)?;
        let Some(option) = input.first_foreign(|option| asked.takes(option) || reader.takes(option)) else {
            return Ok(reader);
        };
        Err(Error::new(match self.takers_of(option) {
            Takers::Problems(names) if names.is_empty() => {
                unknown("option", option, asked.options.iter().map(|option| option.name))
            }
            Takers::Problems(names) => {
                format!("--{option} is not an option of {}; use --problem {}", asked.name, listed(&names, "or"))
            }
            families => format!("--{option} is not an option of {}; it is for {families}", asked.name),
        }))
    }
}
