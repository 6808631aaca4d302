//! Serves a run's memories to workers.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use async_nats::{Client, Message, Subject};
use flate2::Compression;
use flate2::write::GzEncoder;
use futures::StreamExt;
use tokio::runtime::Runtime;

use super::Broker;
use super::broker::Refusals;
use super::parts::{self, Joiner};
use super::protocol::{Advert, DISCOVER, Delivery, Effort, RemoteItem, Update, VERSION, pack, seal, subject, unseal};
use crate::api::chain::Chain;
use crate::api::lineage::Lineage;
use crate::frontends::service::{self, Service};
use crate::runtime::board::{Board, Descent, Offer};
use crate::runtime::post::Letter;
use crate::runtime::team::AgentSpec;
use crate::{CancellationToken, Control, Result};

/// A worker that has been silent for this long is not counted in adverts.
const SILENCE: Duration = Duration::from_secs(10);

/// The side of a run that its workers report to.
pub struct Host {
    runtime: Runtime,
    client: Client,
    refusals: Refusals,
    run: u64,
    name: String,
}

struct Peer {
    heard: Instant,
    efforts: Vec<Effort>,
}

struct Exchange {
    control: Control,
    client: Client,
    run: u64,
    name: String,
    peers: HashMap<u64, Peer>,
    /// Where each worker takes letters.
    addresses: HashMap<u64, Subject>,
    /// Messages of which only some parts have come, by their sender's inbox.
    unfinished: HashMap<String, Joiner>,
    packed_instance: Option<Vec<u8>>,
}

impl Host {
    /// Connects to the broker.
    pub fn connect(broker: &Broker) -> Result<Self> {
        let runtime = service::runtime()?;
        let (client, refusals) = runtime.block_on(broker.connect())?;
        // Half the bits, so that any JSON reader holds it exactly.
        let run = u64::from(rand::random::<u32>());
        Ok(Self { runtime, client, refusals, run, name: broker.run.clone().unwrap_or(format!("{run:08x}")) })
    }

    /// The run's name on the broker.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Lets workers join a run. That should [stay when idle](crate::Solver::stay_when_idle), as they may bring it work.
    pub fn serve(self, control: &Control) -> Result<Service> {
        let Self { runtime, client, mut refusals, run, name } = self;
        let score = control.0.score.clone();
        runtime.spawn(async move {
            let mut told = std::collections::HashSet::new();
            while let Some(refusal) = refusals.recv().await {
                if told.insert(refusal.clone()) {
                    score.notice(refusal);
                }
            }
        });
        let exchange = Exchange {
            control: control.clone(),
            client,
            run,
            name,
            peers: HashMap::new(),
            addresses: HashMap::new(),
            unfinished: HashMap::new(),
            packed_instance: None,
        };
        Service::spawn(runtime, |ending| exchange.serve(ending))
    }
}

impl Exchange {
    async fn serve(mut self, ending: CancellationToken) {
        let subscribed = (self.client.subscribe(DISCOVER).await, self.client.subscribe(subject(self.run, "*")).await);
        let (Ok(discoveries), Ok(requests)) = subscribed else {
            return self.control.0.score.notice("the broker refused a subscription, so no worker can join");
        };
        let mut messages =
            std::pin::pin!(futures::stream::select(discoveries, requests).take_until(ending.cancelled()));
        let Some(mut outgoing) = self.control.0.post.take_outgoing() else { return };
        loop {
            tokio::select! {
                message = messages.next() => match message {
                    Some(message) => self.answer(message).await,
                    None => break,
                },
                Some(letter) = outgoing.recv() => self.post(letter).await,
            };
        }
        let _ = self.client.publish(subject(self.run, "end"), Default::default()).await;
        let _ = self.client.flush().await;
    }

    async fn post(&self, letter: Letter) -> Option<()> {
        let address = self.addresses.get(&letter.peer.worker)?.clone();
        parts::publish(&self.client, address, None, rand::random(), &seal(letter)).await
    }

    /// Malformed and untimely requests get no answer, and their senders try again.
    async fn answer(&mut self, message: Message) -> Option<()> {
        let inbox = message.reply?;
        if message.subject.as_str() == DISCOVER {
            let workers = self.peers.values().filter(|peer| peer.heard.elapsed() < SILENCE).count();
            let checkpoint_version = Some(self.control.0.settings.checkpoint_version);
            let advert = Advert {
                version: VERSION.to_owned(),
                name: self.name.clone(),
                run: self.run,
                workers,
                checkpoint_version,
            };
            return self.client.publish(inbox, serde_json::to_vec(&advert).ok()?.into()).await.ok();
        }
        let mut joiner = self.unfinished.remove(inbox.as_str()).unwrap_or_default();
        let Some((number, request)) = joiner.add(&message.payload) else {
            self.unfinished.insert(inbox.to_string(), joiner);
            return None;
        };
        let answer = match message.subject.rsplit('.').next()? {
            "team" => serde_json::to_vec(&self.control.0.team).ok()?,
            "instance" => self.instance()?,
            "exchange" => serde_json::to_vec(&self.exchange(serde_json::from_slice(&request).ok()?).await?).ok()?,
            "letter" => {
                let letter = unseal(&request)?;
                self.addresses.insert(letter.peer.worker, inbox);
                self.control.0.deliver(letter);
                return Some(());
            }
            _ => return None,
        };
        parts::publish(&self.client, inbox, None, number, &answer).await
    }

    fn instance(&mut self) -> Option<Vec<u8>> {
        if self.packed_instance.is_none() {
            let mut gzip = std::io::BufWriter::new(GzEncoder::new(Vec::new(), Compression::fast()));
            self.control.0.instance.encode(&mut gzip).ok()?;
            self.packed_instance = gzip.into_inner().ok()?.finish().ok();
        }
        self.packed_instance.clone()
    }

    async fn exchange(&mut self, delivery: Delivery) -> Option<Update> {
        let run = self.control.0.clone();
        let board = run.ready_board()?;
        for parcel in &delivery.parcels {
            self.accept(board, parcel, delivery.worker).await;
        }
        self.count(delivery.worker, delivery.efforts);

        let (parcels, versions) = pack(board, &delivery.versions, |entry| entry.origin != Some(delivery.worker));
        let members = run.scheduler.members();
        let active = members.iter().filter(|member| !member.is_removed());
        let agents =
            active.map(|member| AgentSpec { share: member.account.lock().share, ..member.spec.clone() }).collect();
        Some(Update { versions, parcels, agents, paused: run.clock.is_paused() })
    }

    /// Checks a worker's item as if its author had written it here.
    async fn accept(&self, board: &Board, parcel: &RemoteItem, worker: u64) -> Option<()> {
        let member = self.control.0.scheduler.member(parcel.author.as_deref()?)?;
        let wire = member.writes.iter().find(|wire| wire.memory.name == parcel.memory)?;
        let kind = &wire.memory.kind;
        // Only its ancestors are the worker's word. Its own link has the value that is found here.
        let mut ancestors = parcel.chain.clone();
        ancestors.pop();
        let now = self.control.0.clock.elapsed().as_secs_f64();
        for link in &mut ancestors {
            for made in link.with.iter_mut().chain([&mut link.made]) {
                made.seconds.get_or_insert(now);
            }
        }
        let parent = Chain::from_links(ancestors);
        let parents = Vec::from_iter(&parent);
        let deliver = |item| {
            let lineage = Lineage::of(&member.author, []);
            let offer = Offer {
                lineage,
                descent: Descent::From(&parents),
                origin: Some(worker),
                ..Offer::new(kind, item, member.name())
            };
            board.deliver(offer, &wire.memory, wire.destroy.clone())
        };
        let item = (kind.decode)(&parcel.item).map_err(|error| error.to_string());
        let receipt = item.and_then(deliver).map_err(|cause| member.reject(&board.score, &cause)).ok()?;
        if receipt.await.ok()? == 0 {
            member.tally.duplicates.add(1);
        } else {
            member.tally.writes.add(1);
            wire.count.add(1);
        }
        Some(())
    }

    /// Adds a worker's steps and time to the host's record of each agent.
    fn count(&mut self, worker: u64, efforts: Vec<Effort>) {
        let run = &self.control.0;
        let before = self.peers.remove(&worker).map(|peer| peer.efforts).unwrap_or_else(|| {
            run.score.tell(format!("worker {worker:08x} joined"));
            Vec::new()
        });
        for (index, effort) in efforts.iter().enumerate() {
            let (steps, nanoseconds) = before.get(index).map_or((0, 0), |before| (before.steps, before.nanoseconds));
            if let Some(member) = run.scheduler.member(&effort.agent) {
                member.tally.steps.add(effort.steps.saturating_sub(steps));
                member.tally.nanoseconds.add(effort.nanoseconds.saturating_sub(nanoseconds));
            }
        }
        self.peers.insert(worker, Peer { heard: Instant::now(), efforts });
    }
}
