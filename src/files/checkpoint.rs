//! Checkpoints: the memories and the agents' searches as gzipped JSON, whose checksum reveals damage.

mod recorder;
mod saver;

use std::io::Write;
use std::path::Path;

pub(crate) use recorder::Recorder;
pub(crate) use saver::Saver;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use super::input::Source;
use crate::api::erased::{AnyInstance, Role};
use crate::runtime::Shared;
use crate::runtime::board::Board;
use crate::runtime::member::Member;
use crate::{Error, Former, Loaded, Result};

/// Versions differ in the presolve whose numbering the items use.
pub(crate) const FORMAT_VERSION: u32 = 3;

#[derive(Deserialize)]
struct Header {
    format_version: u32,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    pub format_version: u32,
    pub problem: String,
    instance: String,
    /// Solutions are kept in the user's numbering, so that they outlive any change to presolve.
    best: Option<Value>,
    /// The bound of the exact agents, as a cost. Nothing can check it, so it comes back as a claim.
    claim: Option<f64>,
    memories: Vec<SavedMemory>,
    /// Their searches have pruned by `best`, so they hold only beside it.
    #[serde(default)]
    agents: Vec<SavedAgent>,
    /// Why its claim and its searches have been dropped.
    #[serde(skip)]
    objection: Option<&'static str>,
}

/// What an agent [keeps](crate::Context::keep).
#[derive(Clone, Serialize, Deserialize)]
struct SavedAgent {
    name: String,
    kind: String,
    state: Box<RawValue>,
}

impl SavedAgent {
    fn is_of(&self, member: &Member) -> bool {
        self.name == member.name() && self.kind == member.kind.name
    }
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

impl Digest {
    fn of(write: impl FnOnce(&mut Self) -> std::io::Result<()>) -> Result<String> {
        let mut digest = Self(0xcbf2_9ce4_8422_2325);
        write(&mut digest).map_err(Error::new)?;
        Ok(format!("{:016x}", digest.0))
    }
}

pub(crate) fn digest(instance: &dyn AnyInstance) -> Result<String> {
    Digest::of(|digest| Ok(instance.encode(digest)?))
}

/// What ties a checkpoint to its instance.
pub(crate) struct Stamp {
    problem: String,
    digest: String,
}

impl Stamp {
    /// An instance in the form that it was saved in, if it has that one.
    pub fn fitted(&self, loaded: Loaded) -> Loaded {
        loaded.in_form_that(|form| self.check(Path::new(""), form).is_ok())
    }

    /// Fails for any other instance. For an earlier form of this one, gives any reason why its proofs do not hold.
    pub fn check(&self, path: &Path, instance: &dyn AnyInstance) -> Result<Option<&'static str>> {
        let foreign =
            |more: &str| Error::in_file(path.display(), format!("this checkpoint belongs to another instance{more}"));
        if self.problem != instance.problem() {
            return Err(foreign(&format!(", of {}; read the file as that problem", self.problem)));
        } else if self.digest == digest(instance)? {
            return Ok(None);
        }
        let is_meant =
            |former: &Former| Digest::of(|digest| digest.write_all(&former.form)).is_ok_and(|own| own == self.digest);
        let former = instance.former().filter(is_meant);
        Ok(former.ok_or_else(|| foreign("; after a change of data, use --start with a result"))?.objection)
    }
}

impl Checkpoint {
    pub fn open(path: &Path) -> Result<Self> {
        let source = Source::open_trusting_ratio(path)?;
        let damaged = |error| source.error(format!("this is not a checkpoint, or it is damaged: {error}"));
        let Header { format_version } = serde_json::from_str(source.text()).map_err(damaged)?;
        if !(1..=FORMAT_VERSION).contains(&format_version) {
            return Err(source.error(format!(
                "this checkpoint has format version {format_version}; this ateam reads versions 1 to {FORMAT_VERSION}"
            )));
        }
        serde_json::from_str(source.text()).map_err(damaged)
    }

    pub fn stamp(&self) -> Stamp {
        Stamp { problem: self.problem.clone(), digest: self.instance.clone() }
    }

    /// Refuses a checkpoint of any other instance. `path` is where it was read.
    pub fn of_instance(mut self, path: &Path, instance: &dyn AnyInstance) -> Result<Self> {
        let objection = self.stamp().check(path, instance)?;
        if objection.is_some() && (self.claim.is_some() || !self.agents.is_empty()) {
            (self.claim, self.agents, self.objection) = (None, Vec::new(), objection);
        }
        if self.best.as_ref().is_some_and(|best| instance.check(best).is_err()) {
            self.agents.clear();
        }
        Ok(self)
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
        // The saved claim and searches may rest on whatever the saved items did.
        if board.premises.has_refuted_any() {
            run.score.distrust_claims();
        }
        for member in run.scheduler.members() {
            let saved = self.agents.iter().find(|saved| saved.is_of(&member));
            *member.keeper.resumed.lock() = saved.map(|saved| saved.state.clone());
        }
        if let Some(claim) = self.claim {
            run.score.offer_bare_bound(claim, false, "resume");
        }
        if let Some(why) = self.objection {
            run.score
                .warn(format!("the checkpoint's solutions and duals are kept, but its proof starts over, as {why}"));
        }
        if let Some(first) = refusals.first() {
            run.score
                .warn(format!("{} items of the checkpoint were left out; the first because {first}", refusals.len()));
        }
    }
}
