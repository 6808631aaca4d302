//! What one agent keeps in checkpoints, beside the memories.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;
use serde_json::value::RawValue;

use crate::api::context::SaveState;
use crate::api::error::panic_message;

#[derive(Default)]
pub(crate) struct Keeper {
    /// From the checkpoint that the run resumes, until the agent takes it.
    pub resumed: Mutex<Option<Box<RawValue>>>,
    pub save: Mutex<Option<Arc<SaveState>>>,
    /// The agent wrote a solution when the run had ended. Its search may have gone on as if that had counted.
    pub has_lost_solution: AtomicBool,
}

impl Keeper {
    /// The agent's state, if it keeps one that a later run can rely on.
    pub fn state(&self) -> Result<Option<Box<RawValue>>, String> {
        let Some(save) = self.save.lock().clone() else { return Ok(None) };
        let saved = catch_unwind(AssertUnwindSafe(|| save())).map_err(|panic| panic_message(&*panic))?;
        let state = saved.map_err(|error| error.to_string())?;
        // Only now, as a step may have been running all the while.
        let is_sound = !self.has_lost_solution.load(Ordering::SeqCst);
        Ok((is_sound && state.get() != "null").then_some(state))
    }
}
