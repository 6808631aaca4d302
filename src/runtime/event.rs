//! The stream that the terminal, the trace file and the web page all observe.

use futures::Stream;
use futures::channel::mpsc::{UnboundedSender, unbounded};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::api::text::serialize_objective;

/// Something that happened in a run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Event {
    /// The objective or the bound got better.
    Improvement(Improvement),
    /// Something the user should hear, such as a retired agent.
    Notice(String),
    /// Something that is no cause for worry, such as a worker that has joined.
    News(String),
    /// About ten times a second.
    Tick(Progress),
}

/// The state just after an improvement, in the user's terms.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Improvement {
    /// Time since the start.
    pub seconds: f64,
    /// The agent that made it; or `presolve`, `start` or `resume`.
    pub agent: String,
    /// The best objective so far.
    #[serde(serialize_with = "serialize_objective")]
    pub objective: Option<f64>,
    /// The best bound so far.
    #[serde(serialize_with = "serialize_objective")]
    pub bound: Option<f64>,
}

/// Where a run stands, in the user's terms.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Progress {
    /// Time since the start.
    pub seconds: f64,
    /// When the run will end, counted from its start.
    pub limit: f64,
    /// The best objective so far.
    pub objective: Option<f64>,
    /// The best bound so far.
    pub bound: Option<f64>,
    /// Steps that all agents have taken.
    pub steps: u64,
    /// Whether the run is paused.
    pub paused: bool,
    /// How much of `seconds` and of `limit` has been spent in pauses. Results and improvements leave that out.
    pub paused_seconds: f64,
}

/// Keeps a run's events, so that a stream has them all however late it is opened.
#[derive(Default)]
pub(crate) struct Journal(Mutex<Pages>);

#[derive(Default)]
struct Pages {
    /// All but the ticks.
    past: Vec<Event>,
    readers: Vec<UnboundedSender<Event>>,
    is_finished: bool,
}

impl Journal {
    pub fn stream(&self) -> impl Stream<Item = Event> + Send + Unpin + use<> {
        let (reader, stream) = unbounded();
        let mut pages = self.0.lock();
        for event in &pages.past {
            let _ = reader.unbounded_send(event.clone());
        }
        if !pages.is_finished {
            pages.readers.push(reader);
        }
        stream
    }

    pub fn recorder(&self) -> Recorder<'_> {
        Recorder(self)
    }
}

/// The writing end of a journal. Dropping it ends every stream.
pub(crate) struct Recorder<'a>(&'a Journal);

impl Recorder<'_> {
    pub fn record(&self, event: Event) {
        let mut pages = self.0.0.lock();
        pages.readers.retain(|reader| reader.unbounded_send(event.clone()).is_ok());
        if !matches!(event, Event::Tick(_)) {
            pages.past.push(event);
        }
    }
}

impl Drop for Recorder<'_> {
    fn drop(&mut self) {
        let mut pages = self.0.0.lock();
        pages.is_finished = true;
        pages.readers.clear();
    }
}

/// The distance from objective to bound, as a fraction of the objective.
pub(crate) fn gap(objective: Option<f64>, bound: Option<f64>) -> Option<f64> {
    let objective = objective?;
    let bound = bound?;
    if objective == bound {
        return Some(0.0);
    }
    Some((objective - bound).abs() / objective.abs()).filter(|gap| gap.is_finite())
}
