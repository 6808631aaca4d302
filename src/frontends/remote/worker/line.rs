//! A worker's requests to one host.

use std::time::{Duration, Instant};

use async_nats::connection::State;
use async_nats::{Client, Subject, Subscriber};
use futures::StreamExt;

use super::Departure;
use crate::frontends::remote::parts::{self, Joiner};
use crate::frontends::remote::protocol::subject;

/// How long to wait for the first try's answer; later tries wait longer, as a host may be busy.
const FIRST_WAIT: Duration = Duration::from_millis(500);
/// A host that stays silent for this long, or whose broker stays down, is taken to be lost.
pub(super) const PATIENCE: Duration = Duration::from_secs(30);

pub(super) struct Line {
    client: Client,
    run: u64,
    inbox: Subject,
    answers: Subscriber,
    end: Subscriber,
    number: u32,
}

impl Line {
    pub async fn open(client: &Client, run: u64) -> Result<Self, Departure> {
        let inbox = Subject::from(client.new_inbox());
        let answers = client.subscribe(inbox.clone()).await.map_err(|_| Departure::HostLost)?;
        let end = client.subscribe(subject(run, "end")).await.map_err(|_| Departure::HostLost)?;
        Ok(Self { client: client.clone(), run, inbox, answers, end, number: 0 })
    }

    /// Asks until an answer comes, through restarts of the broker.
    pub async fn ask(&mut self, topic: &str, request: &[u8]) -> Result<Vec<u8>, Departure> {
        self.number += 1;
        let silent_since = Instant::now();
        let mut wait = FIRST_WAIT;
        let mut joiner = Joiner::default();
        while silent_since.elapsed() < PATIENCE {
            if self.client.connection_state() == State::Connected {
                parts::publish(
                    &self.client,
                    subject(self.run, topic).into(),
                    Some(self.inbox.clone()),
                    self.number,
                    request,
                )
                .await;
            } else {
                wait = FIRST_WAIT / 4;
            }
            loop {
                let part = tokio::select! {
                    _ = self.end.next() => return Err(Departure::RunEnded),
                    part = tokio::time::timeout(wait, self.answers.next()) => part,
                };
                let Ok(Some(part)) = part else { break };
                if let Some((_, answer)) = joiner.add(&part.payload).filter(|(number, _)| *number == self.number) {
                    return Ok(answer);
                }
            }
            wait = (2 * wait).min(8 * FIRST_WAIT);
        }
        Err(Departure::HostLost)
    }

    /// Waits, unless the run ends first.
    pub async fn rest(&mut self, time: Duration) -> Result<(), Departure> {
        tokio::time::timeout(time, self.end.next()).await.map_or(Ok(()), |_| Err(Departure::RunEnded))
    }
}
