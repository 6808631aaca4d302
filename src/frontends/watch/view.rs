//! The state of a run as the page wants it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde_json::{Value, json};

use crate::api::description::Listing;
use crate::api::erased::Role;
use crate::files::output::document::Document;
use crate::memories::Memory;
use crate::runtime::Shared;
use crate::runtime::event::gap;
use crate::{AgentKind, Control, Event, Improvement, Outcome, Sheet, Shown};

/// A longer history is thinned, so that memory stays flat.
const MOST_EVENTS: usize = 2000;
/// A large solution is redrawn so seldom that it takes at most this share of one core.
const MOST_DRAWING_CPU: f64 = 0.01;

#[derive(Default)]
struct Record {
    history: Vec<Improvement>,
    events: u64,
    notices: Vec<String>,
    /// The result, once the run has ended.
    outcome: Option<Arc<Outcome>>,
}

#[derive(Clone)]
pub(crate) struct View {
    title: String,

    record: Arc<Mutex<Record>>,
}

/// What one browser already has.
#[derive(Default)]
pub(super) struct Seen {
    events: Option<u64>,
    solution: Option<u64>,
    next_drawing: Option<Instant>,
}

impl View {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), record: Arc::default() }
    }

    pub fn finish(&self, outcome: &Outcome) {
        self.record.lock().outcome = Some(Arc::new(outcome.clone()));
    }

    pub(super) fn is_finished(&self) -> bool {
        self.record.lock().outcome.is_some()
    }

    pub fn observer(&self) -> impl FnMut(&Event) + Send + 'static {
        let record = self.record.clone();
        move |event| match (event, &mut *record.lock()) {
            (Event::Improvement(improvement), record) => {
                if record.history.len() == MOST_EVENTS {
                    record.history = record.history.drain(..).step_by(2).collect();
                }
                record.history.push(improvement.clone());
                record.events += 1;
            }
            (Event::Notice(notice) | Event::News(notice), record) if record.notices.len() < 50 => {
                record.notices.push(notice.clone())
            }
            _ => {}
        }
    }

    /// The page for a finished run, as one file.
    pub fn report(&self, control: &Control) -> String {
        super::page(&self.state(control, &mut Seen::default(), true))
    }

    /// The parts that change seldom are left out when the browser has them.
    pub(super) fn state(&self, control: &Control, seen: &mut Seen, finished: bool) -> Value {
        let run = &*control.0;
        let mut progress = control.progress();
        let pauses = std::mem::take(&mut progress.paused_seconds);
        progress.limit -= pauses;
        progress.seconds -= pauses;
        let outcome = self.record.lock().outcome.clone();
        if let Some(outcome) = &outcome {
            (progress.seconds, progress.objective, progress.bound) =
                (outcome.seconds, outcome.objective, outcome.bound);
        }
        let mut state = json!({
            "title": self.title,
            "description": format!("{}, {}", run.instance.problem(), run.instance.describe()),
            "command": run.loaded.command(),
            "finished": finished,
            "status": outcome.as_ref().map(|outcome| outcome.status),
            "stopped_by": run.score.stopped_by(),
            "infeasible": outcome.as_ref().map_or_else(|| run.score.infeasible(), |outcome| outcome.reason.clone()),
            "gap": gap(progress.objective, progress.bound),
            "progress": progress,
            "memories": run.ready_board().iter().flat_map(|board| &board.memories).map(|held| memory(run, held)).collect::<Value>(),
            "agents": agents(run),
        });
        let record = self.record.lock();
        let found_by = outcome.as_ref().map_or_else(|| run.score.found_by(), |outcome| outcome.found_by.clone());
        state["chains"] = found_by.tables().map(|(title, sheet)| super::table(title, "", &sheet)).collect();
        let so_far = || [run.loaded.warnings.clone(), run.score.warnings()].concat();
        let warnings = outcome.as_ref().map_or_else(so_far, |outcome| outcome.warnings.clone());
        state["notices"] = record.notices.iter().filter(|notice| !warnings.contains(notice)).cloned().collect();
        (state["warnings"], state["assumptions"]) = (json!(warnings), json!(run.loaded.assumptions));
        if seen.events.is_none() && !finished {
            state["kinds"] = kinds(run);
        }
        if seen.events.replace(record.events) != Some(record.events) {
            state["runs"] = json!([{ "history": record.history }]);
        }
        drop(record);

        let version = run.score.version.get();
        let began = Instant::now();
        let is_due = seen.solution != Some(version) && seen.next_drawing.is_none_or(|next| began >= next);
        if is_due || finished {
            let so_far = || Arc::new(Outcome::so_far(run));
            state["solution"] = solution(&Document::new(&run.loaded, &outcome.unwrap_or_else(so_far)));
            let pause = began.elapsed().div_f64(MOST_DRAWING_CPU).min(Duration::from_secs(30));
            (seen.solution, seen.next_drawing) = (Some(version), Some(began + pause));
        }
        state
    }
}

fn solution(document: &Document) -> Value {
    let table = |(listing, sheet): (&Listing, Sheet)| {
        let mut table = super::table(&listing.title, "", &sheet);
        table["name"] = json!(listing.name);
        table
    };
    let mut solution = document.overview();
    solution["svg"] = json!(document.svg());
    solution["tables"] = document.shown_tables(|shown| shown != Shown::Never).map(table).collect();
    solution
}

fn memory(run: &Shared, memory: &Memory) -> Value {
    let entries = &memory.read().entries;
    let best = entries.first().filter(|_| memory.kind.role != Role::Other).map(|entry| run.score.flip(entry.value));
    json!({ "name": memory.name, "holds": memory.kind.name, "size": entries.len(), "capacity": memory.capacity, "best": best })
}

fn agents(run: &Shared) -> Value {
    let members = run.scheduler.members();
    let rows = members.iter().zip(run.agent_reports()).map(|(member, report)| {
        let mut row = json!(report);
        row["kind"] = json!(member.kind.name);
        row["removed"] = json!(member.is_removed());
        row["share"] = json!(member.account.lock().share);
        row["from"] =
            member.reads.iter().map(|wire| json!({ "memory": wire.memory.name, "count": wire.count.get() })).collect();
        row["to"] =
            member.writes.iter().map(|wire| json!({ "memory": wire.memory.name, "count": wire.count.get() })).collect();
        row
    });
    rows.collect()
}

/// The kinds that could join, each with the memories it could read and write.
fn kinds(run: &Shared) -> Value {
    let memories = |kinds: &[&str]| -> Vec<&str> {
        run.team.memories.iter().filter(|memory| kinds.contains(&&*memory.holds)).map(|memory| &*memory.name).collect()
    };
    let wiring = |kind: &AgentKind| match memories(&["primal"]) {
        solutions if kind.takes_any_item => {
            (solutions.iter().copied().take(1).collect(), solutions.into_iter().skip(1).collect())
        }
        _ => (memories(&kind.readable()), memories(&kind.writes)),
    };
    let fits = |kind: &&AgentKind| {
        let has_needs = kind.needs.iter().all(|need| !memories(&[need]).is_empty());
        kind.build.is_ok() && has_needs && (kind.exact || !wiring(kind).1.is_empty())
    };
    let kinds = run
        .registry
        .problem(&run.team.problem)
        .into_iter()
        .flat_map(|problem| run.registry.agent_kinds(problem))
        .filter(fits);
    kinds.map(|kind| json!({ "name": kind.name, "summary": kind.summary, "reads": wiring(kind).0, "writes": wiring(kind).1 })).collect()
}
