//! Saves a run's checkpoint, at intervals and at the end.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread::Builder;
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::GzEncoder;
use parking_lot::Mutex;

use super::{Checkpoint, Recorder};
use crate::api::erased::AnyInstance;
use crate::files::ledger::is_same;
use crate::files::output::file;
use crate::runtime::{Shared, background};
use crate::{Error, Result};

/// The most work that a crash loses, unless saving is slow.
const INTERVAL: Duration = Duration::from_secs(1);
/// Saves are spaced so that they take at most this share of one core.
const MOST_CPU: f64 = 0.02;

pub(crate) struct Saver {
    path: PathBuf,
    recorder: Recorder,
    /// Held during a save. Once true, the last save is made and none may follow it.
    finished: Mutex<bool>,
}

impl Saver {
    /// `resumed` is the checkpoint that the run goes on from, with its path. It is known to be of this instance.
    pub fn new(path: PathBuf, instance: &dyn AnyInstance, resumed: Option<&(PathBuf, Checkpoint)>) -> Result<Self> {
        file::ensure_writable(&path)?;
        let is_resumed = resumed.is_some_and(|(source, _)| is_same(source, &path));
        if !is_resumed && file::has_content(&path) {
            Checkpoint::open(&path)
                .and_then(|earlier| earlier.of_instance(&path, instance))
                .map_err(|error| error.followed_by(". It is left as it is; save to another path"))?;
            let cause = "this holds an earlier search, which is left as it is; to go on with it, give it to --resume too, \
                and to start afresh, delete it or save to another path";
            return Err(Error::in_file(path.display(), cause));
        }
        let recorder = Recorder::new(resumed.map(|(_, checkpoint)| checkpoint));
        // Now, so that the last save never waits for it.
        recorder.digest(instance).map_err(Error::new)?;
        Ok(Self { path, recorder, finished: Mutex::new(false) })
    }

    pub fn keep_saving(self, run: &Arc<Shared>) -> Result<Arc<Self>> {
        let saver = Arc::new(self);
        let periodic = saver.clone();
        let run = Arc::downgrade(run);
        background::spawn(Builder::new(), move || {
            let mut pause = INTERVAL / 4;
            loop {
                std::thread::sleep(pause);
                let finished = periodic.finished.lock();
                let began = Instant::now();
                let Some(run) = run.upgrade().filter(|_| !*finished) else { return };
                periodic.save(&run);
                pause = INTERVAL.max(began.elapsed().div_f64(MOST_CPU));
            }
        })?;
        Ok(saver)
    }

    pub fn save_last(&self, run: &Shared) {
        let mut finished = self.finished.lock();
        *finished = true;
        self.save(run);
    }

    fn save(&self, run: &Shared) {
        // Until the board is ready, the file may hold more than the memories do.
        let Some(board) = run.ready_board() else { return };
        let bytes =
            self.recorder.record(run, board).and_then(pack).map_err(|error| Error::in_file(self.path.display(), error));
        if let Err(error) = bytes.and_then(|bytes| file::replace(&self.path, &bytes)) {
            run.score.warn(format!("the checkpoint was not saved: {error}"));
        }
    }
}

fn pack(checkpoint: Checkpoint) -> std::io::Result<Vec<u8>> {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(&serde_json::to_vec(&checkpoint)?)?;
    gzip.finish()
}
