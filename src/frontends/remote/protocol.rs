//! What hosts and workers say to each other: JSON, but for the bodies of letters.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::api::entry::Entry;
use crate::runtime::board::Board;
use crate::runtime::post::Letter;
use crate::runtime::team::AgentSpec;
use crate::{Contribution, Peer};

/// Hosts and workers must be of one version, as each presolves for itself.
/// The last part changes whenever presolve does.
pub(super) const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+2");
/// Every host answers here with an [`Advert`]. Neither may ever change, so that a worker of any
/// version can be told what is wrong.
pub(super) const DISCOVER: &str = "ateam.discover";
/// Replies go below this, so that permission for `ateam.>` is all that is needed.
pub(super) const INBOXES: &str = "ateam.inbox";
/// Each exchange takes new items from a memory, best first, until it has this much.
const BYTES_PER_MEMORY: usize = 16 << 10;

/// Where a run takes requests: `instance` (the answer is gzipped), `team` or `exchange`.
/// On `letter` it takes letters, and its own go to the inbox that they name. On `end` it tells its workers to leave.
pub(super) fn subject(run: u64, topic: &str) -> String {
    format!("ateam.run.{run:016x}.{topic}")
}

#[derive(Serialize, Deserialize)]
pub(super) struct Advert {
    pub version: String,
    pub name: String,
    pub run: u64,
    pub workers: usize,
    /// Which presolve the run uses. An earlier host sends none, and must still be heard, to be refused.
    pub checkpoint_version: Option<u32>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct RemoteItem {
    pub memory: String,
    pub author: Option<String>,
    /// Workers take the host's word for it; the host recomputes it.
    pub value: f64,
    pub item: Box<RawValue>,
    /// It can be larger than the item, so only the best of each memory in an exchange has it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub chain: Vec<Contribution>,
}

/// An agent's totals on one worker, so that a repeated message counts nothing twice.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Effort {
    pub agent: String,
    pub steps: u64,
    pub nanoseconds: u64,
}

/// The request of `exchange`.
#[derive(Serialize, Deserialize)]
pub(super) struct Delivery {
    pub worker: u64,
    /// The version of each of the host's memories that the worker has been offered.
    #[serde(default)]
    pub versions: Vec<u64>,
    pub parcels: Vec<RemoteItem>,
    pub efforts: Vec<Effort>,
}

/// The answer to `exchange`.
#[derive(Serialize, Deserialize)]
pub(super) struct Update {
    pub versions: Vec<u64>,
    pub parcels: Vec<RemoteItem>,
    /// The team as it is now, after any steering.
    pub agents: Vec<AgentSpec>,
    pub paused: bool,
}

/// A letter is a line of JSON with its agent, worker and copy, and then its body.
pub(super) fn seal(Letter { agent, peer, body }: Letter) -> Vec<u8> {
    let mut sealed = serde_json::json!([agent, peer.worker, peer.copy]).to_string().into_bytes();
    sealed.push(b'\n');
    sealed.extend(body);
    sealed
}

pub(super) fn unseal(sealed: &[u8]) -> Option<Letter> {
    let end = sealed.iter().position(|&byte| byte == b'\n')?;
    let (agent, worker, copy) = serde_json::from_slice(&sealed[..end]).ok()?;
    Some(Letter { agent, peer: Peer { worker, copy }, body: sealed[end + 1..].to_vec() })
}

/// Packs the best items that are newer than `seen` and that `wanted` accepts, and returns the versions
/// reached. A memory never drops its best item, so that one always gets through in the end.
pub(super) fn pack(board: &Board, seen: &[u64], wanted: impl Fn(&Entry) -> bool) -> (Vec<RemoteItem>, Vec<u64>) {
    let mut parcels = Vec::new();
    let mut reached = Vec::new();
    for (index, memory) in board.memories.iter().enumerate() {
        let snapshot = memory.read();
        reached.push(snapshot.version);
        let mut bytes = 0;
        for entry in snapshot.since(seen.get(index).copied().unwrap_or(0)).filter(|entry| wanted(entry)) {
            let Ok(item) = (memory.kind.encode)(&*entry.item) else { continue };
            let chain = if bytes == 0 { entry.chain.links() } else { Vec::new() };
            bytes += item.get().len();
            let author = entry.lineage.author().map(|author| author.name.clone());
            parcels.push(RemoteItem { memory: memory.name.clone(), author, value: entry.value, item, chain });
            if bytes > BYTES_PER_MEMORY {
                break;
            }
        }
    }
    (parcels, reached)
}
