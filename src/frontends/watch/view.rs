//! The state of a run as the page wants it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde_json::{Value, json};

use crate::api::erased::Role;
use crate::memories::Memory;
use crate::runtime::Shared;
use crate::runtime::event::gap;
use crate::{AgentKind, Control, Event, Improvement, Outcome};

/// A longer history is thinned, so that memory stays flat.
const MOST_EVENTS: usize = 2000;
/// A large solution is redrawn so seldom that it takes at most this share of one core.
const MOST_DRAWING_CPU: f64 = 0.01;

/// Of the sets that are not chosen, and of the elements that are not covered, a page holds this many.
const MOST_LEFT_OUT: usize = 20_000;

#[derive(Default)]
struct Record {
    history: Vec<Improvement>,
    events: u64,
    notices: Vec<String>,
    /// How long the run took, once it has ended.
    seconds: Option<f64>,
}

#[derive(Clone)]
pub(crate) struct View {
    title: String,
    /// The command that asks the same.
    question: String,
    record: Arc<Mutex<Record>>,
}

/// What one browser already has.
#[derive(Default)]
pub(super) struct Seen {
    events: Option<u64>,
    solution: u64,
    next_drawing: Option<Instant>,
}

impl View {
    pub fn new(title: impl Into<String>, question: String) -> Self {
        Self { title: title.into(), question, record: Arc::default() }
    }

    pub fn finish(&self, outcome: &Outcome) {
        self.record.lock().seconds = Some(outcome.seconds);
    }

    pub(super) fn is_finished(&self) -> bool {
        self.record.lock().seconds.is_some()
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
            (Event::Notice(notice), record) if record.notices.len() < 50 => record.notices.push(notice.clone()),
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
        progress.seconds = self.record.lock().seconds.unwrap_or(progress.seconds);
        let mut state = json!({
            "title": self.title,
            "description": format!("{}, {}", run.instance.problem(), run.instance.describe()),
            "question": self.question,
            "finished": finished,
            "stopped_by": run.score.stopped_by(),
            "infeasible": run.score.infeasible(),
            "gap": gap(progress.objective, progress.bound),
            "progress": progress,
            "memories": run.ready_board().iter().flat_map(|board| &board.memories).map(|held| memory(run, held)).collect::<Value>(),
            "agents": agents(run),
        });
        let record = self.record.lock();
        state["notices"] = run.warnings.iter().chain(&record.notices).cloned().collect();
        if seen.events.is_none() && !finished {
            state["kinds"] = kinds(run);
        }
        if seen.events.replace(record.events) != Some(record.events) {
            state["runs"] = json!([{ "history": record.history }]);
        }
        drop(record);

        let version = run.score.version.get();
        let began = Instant::now();
        if version != seen.solution && (finished || seen.next_drawing.is_none_or(|next| began >= next)) {
            state["solution"] = solution(run);
            let pause = began.elapsed().div_f64(MOST_DRAWING_CPU).min(Duration::from_secs(30));
            (seen.solution, seen.next_drawing) = (version, Some(began + pause));
        }
        state
    }
}

fn solution(run: &Shared) -> Value {
    let Some(answer) = run.best_answer() else { return Value::Null };
    let (summary, sheet) = run.instance.report().summary(&answer);
    json!({
        "summary": summary,
        "svg": run.instance.report().drawing(&answer).map(|drawing| drawing.to_svg()),
        "sheet": sheet.or_else(|| run.instance.report().sheet(&answer)),
        "left_out": run.instance.report().left_out(&answer, MOST_LEFT_OUT),
        "most_left_out": MOST_LEFT_OUT,
    })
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
