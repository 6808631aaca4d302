//! The way to the functions of a problem that is defined in Python. One Python thread answers for them.

use std::sync::mpsc::{Receiver, Sender, channel};

use parking_lot::Mutex;
use pyo3::prelude::*;

/// What is asked (`cost`, `start`, `move`, `bound` or `price`), of which indices and which part of them, with which
/// seed, and of which multipliers.
pub(crate) type Question = (&'static str, Vec<u32>, usize, u128, Vec<f64>);
/// Some indices with a number, or a traceback.
type Answer = Result<(Vec<u32>, f64), String>;
type Asked = (Question, Sender<Answer>);

/// The solver's end. It cannot leave the process, so a copy that has come over the network reaches nothing.
#[derive(Clone, Default)]
pub(crate) struct Functions(Option<Sender<Asked>>);

impl Functions {
    pub fn new() -> (Self, Questions) {
        let (python, inbox) = channel();
        (Self(Some(python)), Questions { inbox: Mutex::new(inbox), asker: Mutex::default() })
    }

    pub fn ask(&self, question: Question) -> Answer {
        let (asker, answer) = channel();
        let sent = self.0.as_ref().and_then(|python| python.send((question, asker)).ok());
        sent.and_then(|()| answer.recv().ok()).ok_or("the problem's functions cannot be reached")?
    }
}

/// The runtime retires an agent that unwinds. This way skips the panic hook, which would print.
pub(crate) fn retire<T>(traceback: String) -> T {
    std::panic::resume_unwind(Box::new(traceback))
}

/// Where the problem's Python thread waits.
#[pyclass(frozen, module = "ateam._native")]
pub(crate) struct Questions {
    inbox: Mutex<Receiver<Asked>>,
    asker: Mutex<Option<Sender<Answer>>>,
}

#[pymethods]
impl Questions {
    /// Waits for the next. `None` once the problem is gone.
    fn next(&self, py: Python) -> Option<Question> {
        let (question, asker) = py.detach(|| self.inbox.lock().recv().ok())?;
        *self.asker.lock() = Some(asker);
        Some(question)
    }

    fn answer(&self, values: Vec<u32>, objective: f64) {
        self.send(Ok((values, objective)));
    }

    fn fail(&self, traceback: String) {
        self.send(Err(traceback));
    }
}

impl Questions {
    fn send(&self, answer: Answer) {
        if let Some(asker) = self.asker.lock().take() {
            let _ = asker.send(answer);
        }
    }
}
