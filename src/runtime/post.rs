//! Letters between an agent's copies on the host and on workers. A front end carries them.

use std::collections::{HashSet, VecDeque};

use parking_lot::Mutex;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::Shared;
use crate::Peer;

/// An agent that has left reads none, so beyond this many, its letters are lost.
const MOST_UNREAD: usize = 4096;

pub(crate) struct Letter {
    pub agent: String,
    /// The end of it that is on a worker, whichever way it goes.
    pub peer: Peer,
    pub body: Vec<u8>,
}

/// One agent's unread letters.
pub(crate) type Mailbox = Mutex<VecDeque<Letter>>;

pub(crate) struct Post {
    /// The number of the worker that this run is, unless it is a host.
    pub worker: Option<u64>,
    outbox: UnboundedSender<Letter>,
    outgoing: Mutex<Option<UnboundedReceiver<Letter>>>,
    refused_workers: Mutex<HashSet<u64>>,
}

impl Post {
    pub fn new(worker: Option<u64>) -> Self {
        let (outbox, outgoing) = unbounded_channel();
        Self { worker, outbox, outgoing: Mutex::new(Some(outgoing)), refused_workers: Mutex::default() }
    }

    pub fn send(&self, letter: Letter) {
        let _ = self.outbox.send(letter);
    }

    /// What the agents send, for the one who carries it.
    pub fn take_outgoing(&self) -> Option<UnboundedReceiver<Letter>> {
        self.outgoing.lock().take()
    }

    pub fn refuse(&self, worker: u64) {
        self.refused_workers.lock().insert(worker);
    }

    pub fn has_refused(&self, worker: u64) -> bool {
        self.refused_workers.lock().contains(&worker)
    }
}

impl Shared {
    /// Gives a letter from another machine to its agent, and wakes that.
    pub fn deliver(&self, letter: Letter) {
        let Some(member) = self.scheduler.member(&letter.agent).filter(|member| member.kind.leases) else { return };
        let mut mailbox = member.mailbox.lock();
        if mailbox.len() < MOST_UNREAD && !self.post.has_refused(letter.peer.worker) {
            mailbox.push_back(letter);
            drop(mailbox);
            member.calls.add(1);
            self.scheduler.wake();
        }
    }

    /// Wakes the agents that may be waiting for a letter that was lost.
    pub fn wake_correspondents(&self) {
        for member in self.scheduler.members().iter().filter(|member| member.kind.leases) {
            member.calls.add(1);
        }
        self.scheduler.wake();
    }
}
