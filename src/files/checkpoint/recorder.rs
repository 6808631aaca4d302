//! Makes one checkpoint after another of a run in progress.

use std::sync::OnceLock;

use parking_lot::Mutex;

use super::{Checkpoint, SavedAgent, SavedMemory, digest};
use crate::api::erased::{AnyInstance, Role};
use crate::runtime::Shared;
use crate::runtime::board::Board;

/// A memory is saved best first until it has taken this much, which keeps the last save quick.
const BYTES_PER_MEMORY: usize = 4 << 20;

pub(crate) struct Recorder {
    digest: OnceLock<Result<String, String>>,
    /// The last state of each agent, also of one that has yet to start or is not in this team.
    agents: Mutex<Vec<SavedAgent>>,
}

impl Recorder {
    pub fn new(resumed: Option<&Checkpoint>) -> Self {
        let agents = Mutex::new(resumed.map_or(Vec::new(), |checkpoint| checkpoint.agents.clone()));
        Self { digest: OnceLock::new(), agents }
    }

    /// It takes a pass over the instance, so it is made once.
    pub fn digest(&self, instance: &dyn AnyInstance) -> std::io::Result<String> {
        let digest = self.digest.get_or_init(|| digest(instance).map_err(|error| error.to_string()));
        digest.clone().map_err(std::io::Error::other)
    }

    fn agents_now(&self, run: &Shared) -> Vec<SavedAgent> {
        let mut agents = self.agents.lock();
        for member in run.scheduler.members() {
            match member.keeper.state() {
                Ok(None) => {}
                Ok(Some(state)) => {
                    agents.retain(|saved| !saved.is_of(&member));
                    agents.push(SavedAgent {
                        name: member.name().to_owned(),
                        kind: member.kind.name.to_owned(),
                        state,
                    });
                }
                Err(cause) => run.score.warn(format!("the state of `{}` was not saved: {cause}", member.name())),
            }
        }
        if run.score.trusts_claims() { agents.clone() } else { Vec::new() }
    }

    pub fn record(&self, run: &Shared, board: &Board) -> std::io::Result<Checkpoint> {
        // Before the best solution, which must be no older than the searches that have pruned by it.
        let agents = self.agents_now(run);
        let mut memories = Vec::new();
        for memory in &board.memories {
            let mut items = Vec::new();
            let mut bytes = 0;
            for entry in &memory.read().entries {
                let json = match memory.kind.role {
                    Role::Solution => {
                        serde_json::value::to_raw_value(&run.instance.answer(&*board.model.model, &*entry.item))?
                    }
                    _ => (memory.kind.encode)(&*entry.item)?,
                };
                bytes += json.get().len();
                items.push(json);
                if bytes > BYTES_PER_MEMORY {
                    break;
                }
            }
            memories.push(SavedMemory { name: Some(memory.name.clone()), holds: memory.kind.name.to_owned(), items });
        }
        let problem = run.instance.problem().to_owned();
        Ok(Checkpoint {
            format_version: run.settings.checkpoint_version,
            problem,
            instance: self.digest(&*run.instance)?,
            claim: run.score.claim(),
            best: run.best_answer(),
            memories,
            agents,
            objection: None,
        })
    }
}
