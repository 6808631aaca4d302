//! Saves a run's checkpoint, at intervals and at the end.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::GzEncoder;
use parking_lot::Mutex;

use super::{Checkpoint, SavedAgent, SavedMemory, digest};
use crate::api::erased::{AnyInstance, Role};
use crate::files::output::file;
use crate::runtime::Shared;
use crate::runtime::board::Board;
use crate::{Error, Result};

/// The most work that a crash loses, unless saving is slow.
const INTERVAL: Duration = Duration::from_secs(1);
/// Saves are spaced so that they take at most this share of one core.
const MOST_CPU: f64 = 0.02;
/// A memory is saved best first until it has taken this much, which keeps the last save quick.
const BYTES_PER_MEMORY: usize = 4 << 20;

pub(crate) struct Saver {
    path: PathBuf,
    digest: String,
    /// Held during a save. Once true, the last save is made and none may follow it.
    finished: Mutex<bool>,
    /// The last state of each agent, also of one that has yet to start or is not in this team.
    agents: Mutex<Vec<SavedAgent>>,
}

impl Saver {
    pub fn new(path: PathBuf, instance: &dyn AnyInstance, resumed: Option<&Checkpoint>) -> Result<Self> {
        file::ensure_writable(&path)?;
        if std::fs::metadata(&path).is_ok_and(|file| file.len() > 0) {
            Checkpoint::open(&path)
                .and_then(|earlier| earlier.of_instance(&path, instance))
                .map_err(|error| error.followed_by(". It is left as it is; save to another path"))?;
        }
        let agents = Mutex::new(resumed.map_or(Vec::new(), |checkpoint| checkpoint.agents.clone()));
        Ok(Self { path, digest: digest(instance)?, finished: Mutex::new(false), agents })
    }

    pub fn keep_saving(self, run: &Arc<Shared>) -> Arc<Self> {
        let saver = Arc::new(self);
        let periodic = saver.clone();
        let run = Arc::downgrade(run);
        std::thread::spawn(move || {
            let mut pause = INTERVAL / 4;
            loop {
                std::thread::sleep(pause);
                let finished = periodic.finished.lock();
                let began = Instant::now();
                let Some(run) = run.upgrade().filter(|_| !*finished) else { return };
                periodic.save(&run);
                pause = INTERVAL.max(began.elapsed().div_f64(MOST_CPU));
            }
        });
        saver
    }

    pub fn save_last(&self, run: &Shared) {
        let mut finished = self.finished.lock();
        *finished = true;
        self.save(run);
    }

    fn save(&self, run: &Shared) {
        // Until the board is ready, the file may hold more than the memories do.
        let Some(board) = run.ready_board() else { return };
        let bytes = self.encode(run, board).map_err(|error| Error::in_file(self.path.display(), error));
        if let Err(error) = bytes.and_then(|bytes| file::replace(&self.path, &bytes)) {
            run.score.warn(format!("the checkpoint was not saved: {error}"));
        }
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
        agents.clone()
    }

    fn encode(&self, run: &Shared, board: &Board) -> std::io::Result<Vec<u8>> {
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
        let checkpoint = Checkpoint {
            format_version: run.settings.checkpoint_version,
            problem,
            instance: self.digest.clone(),
            claim: run.score.claim(),
            best: run.best_answer(),
            memories,
            agents,
        };
        let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
        gzip.write_all(&serde_json::to_vec(&checkpoint)?)?;
        gzip.finish()
    }
}
