//! Checkpoints: the memories as gzipped JSON, whose checksum reveals damage.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::GzEncoder;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use super::input::Source;
use super::output::file;
use crate::api::erased::{AnyInstance, Role};
use crate::runtime::Shared;
use crate::runtime::board::Board;
use crate::{Error, Result};

/// Versions differ in the presolve whose numbering the items use.
pub(crate) const FORMAT_VERSION: u32 = 3;
/// The most work that a crash loses, unless saving is slow.
const INTERVAL: Duration = Duration::from_secs(1);
/// Saves are spaced so that they take at most this share of one core.
const MOST_CPU: f64 = 0.02;
/// A memory is saved best first until it has taken this much, which keeps the last save quick.
const BYTES_PER_MEMORY: usize = 4 << 20;

#[derive(Deserialize)]
struct Header {
    format_version: u32,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    pub format_version: u32,
    problem: String,
    instance: String,
    /// Solutions are kept in the user's numbering, so that they outlive any change to presolve.
    best: Option<Value>,
    /// The bound of the exact agents, as a cost. Nothing can check it, so it comes back as a claim.
    claim: Option<f64>,
    memories: Vec<SavedMemory>,
}

#[derive(Serialize, Deserialize)]
struct SavedMemory {
    /// Absent from the first release's files.
    name: Option<String>,
    holds: String,
    items: Vec<Box<RawValue>>,
}

/// FNV-1a, spelled out because stored files depend on it never changing.
struct Digest(u64);

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

pub(crate) fn digest(instance: &dyn AnyInstance) -> Result<String> {
    let mut digest = Digest(0xcbf2_9ce4_8422_2325);
    instance.encode(&mut digest).map_err(Error::new)?;
    Ok(format!("{:016x}", digest.0))
}

impl Checkpoint {
    pub fn open(path: &Path, instance: &dyn AnyInstance) -> Result<Self> {
        let source = Source::open_trusting_ratio(path)?;
        let damaged = |error| source.error(format!("this is not a checkpoint, or it is damaged: {error}"));
        let Header { format_version } = serde_json::from_str(source.text()).map_err(damaged)?;
        if !(1..=FORMAT_VERSION).contains(&format_version) {
            return Err(source.error(format!(
                "this checkpoint has format version {format_version}; this ateam reads versions 1 to {FORMAT_VERSION}"
            )));
        }
        let checkpoint: Self = serde_json::from_str(source.text()).map_err(damaged)?;
        if checkpoint.problem != instance.problem() {
            return Err(source.error(format!(
                "this checkpoint belongs to another instance, of {}; read the file as that problem",
                checkpoint.problem
            )));
        } else if checkpoint.instance != digest(instance)? {
            return Err(source.error(
                "this checkpoint belongs to another instance; after a change of data, use --start with a result",
            ));
        }
        Ok(checkpoint)
    }

    /// The problem of a checkpoint that can be read.
    pub fn problem_of(path: &Path) -> Option<String> {
        serde_json::from_str::<Self>(Source::open_trusting_ratio(path).ok()?.text())
            .ok()
            .map(|checkpoint| checkpoint.problem)
    }

    pub fn best_answer(&self) -> Option<Value> {
        self.best.clone()
    }

    /// Checks every item again, and offers it to the memory that it came from, or else to each of its kind.
    pub fn restore(&self, run: &Shared, board: &Board) {
        let restore = |memory: &SavedMemory, json: &RawValue| -> Result<(), String> {
            let kind = run.registry.item_kind(run.registry.problem(&run.team.problem)?, &memory.holds)?;
            let item = if kind.role == Role::Solution {
                let answer = serde_json::from_str(json.get()).map_err(|error| error.to_string())?;
                run.instance.check(&answer)?;
                run.instance.adopt(&*board.model.model, &answer).ok_or("this problem cannot adopt earlier answers")?
            } else {
                (kind.decode)(json).map_err(|error| error.to_string())?
            };
            board.seed_into(memory.name.as_deref(), &kind, item, "resume")
        };
        let items = self.memories.iter().flat_map(|memory| memory.items.iter().map(move |json| (memory, json)));
        let refusals: Vec<String> = items.filter_map(|(memory, json)| restore(memory, json).err()).collect();
        self.claim.inspect(|&claim| run.score.offer_bound(claim, false, "resume", |_| ()));
        if let Some(first) = refusals.first() {
            run.score
                .warn(format!("{} items of the checkpoint were left out; the first because {first}", refusals.len()));
        }
    }
}

pub(crate) struct Saver {
    path: PathBuf,
    digest: String,
    /// Held during a save. Once true, the last save is made and none may follow it.
    finished: Mutex<bool>,
}

impl Saver {
    pub fn new(path: PathBuf, instance: &dyn AnyInstance) -> Result<Self> {
        file::ensure_writable(&path)?;
        if std::fs::metadata(&path).is_ok_and(|file| file.len() > 0) {
            Checkpoint::open(&path, instance)
                .map_err(|error| error.followed_by(". It is left as it is; save to another path"))?;
        }
        Ok(Self { path, digest: digest(instance)?, finished: Mutex::new(false) })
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

    fn encode(&self, run: &Shared, board: &Board) -> std::io::Result<Vec<u8>> {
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
        };
        let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
        gzip.write_all(&serde_json::to_vec(&checkpoint)?)?;
        gzip.finish()
    }
}
