//! Carries a worker's letters to the host and back, without waiting for an exchange.

use async_nats::connection::State;
use async_nats::{Client, Subject};
use futures::StreamExt;

use crate::Control;
use crate::frontends::remote::parts::{self, Joiner};
use crate::frontends::remote::protocol::{seal, subject, unseal};

/// Ends only if the broker gives it no inbox.
pub(super) async fn carry(client: &Client, run: u64, control: &Control) -> Option<()> {
    let inbox = Subject::from(client.new_inbox());
    let mut incoming = client.subscribe(inbox.clone()).await.ok()?;
    let mut outgoing = control.0.post.take_outgoing()?;
    let mut joiner = Joiner::default();
    loop {
        tokio::select! {
            letter = outgoing.recv() => {
                let sealed = seal(letter?);
                // By the time that the broker is back, it would be out of date.
                if client.connection_state() == State::Connected {
                    let topic = subject(run, "letter").into();
                    parts::publish(client, topic, Some(inbox.clone()), rand::random(), &sealed).await;
                }
            }
            part = incoming.next() => {
                if let Some(letter) = joiner.add(&part?.payload).and_then(|(_, sealed)| unseal(&sealed)) {
                    control.0.deliver(letter);
                }
            }
        }
    }
}
