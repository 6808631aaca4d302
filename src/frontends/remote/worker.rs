//! Finds a run on the broker and works for it.

mod courier;
mod line;
mod replica;

use std::convert::Infallible;
use std::io::Read;
use std::time::{Duration, Instant};

use async_nats::Client;
use futures::StreamExt;
use line::Line;
use replica::Replica;
use tokio::runtime::Runtime;

use super::broker::Refusals;
use super::protocol::{Advert, DISCOVER, VERSION};
use super::{Broker, Departure};
use crate::files::checkpoint::digest;
use crate::frontends::service;
use crate::runtime::board::Board;
use crate::{CancellationToken, Error, Event, Loaded, Registry, Result, Run, Solver, Team};

/// How long hosts have to answer a discovery: above a round trip between continents.
const LISTEN: Duration = Duration::from_millis(150);
/// Often enough to work from fresh solutions, and seldom enough for one host to serve many workers.
const EXCHANGE_INTERVAL: Duration = Duration::from_millis(100);
/// With large items, exchanges are spaced so that they take at most this share of one core.
const MOST_CPU: f64 = 0.03;

/// A departure, or a fault that the user must mend.
enum Stop {
    Left(Departure),
    Fault(Error),
}

impl From<Departure> for Stop {
    fn from(departure: Departure) -> Self {
        Self::Left(departure)
    }
}

fn unusable(cause: impl std::fmt::Display) -> Stop {
    Stop::Fault(Error::new(format!("this worker cannot serve the run: {cause}")))
}

/// Lends this machine's cores to runs on a broker.
pub struct Worker<'a> {
    registry: &'a Registry,
    runtime: Runtime,
    client: Client,
    refusals: tokio::sync::Mutex<Refusals>,
    wanted_run: Option<&'a str>,
    threads: Option<usize>,
    say: fn(&str),
    instance: Option<Loaded>,
    stop: CancellationToken,
}

impl<'a> Worker<'a> {
    /// Connects to the broker. `say` gets a line for each thing that the user should hear.
    pub fn connect(registry: &'a Registry, broker: &'a Broker, threads: Option<usize>, say: fn(&str)) -> Result<Self> {
        let runtime = service::runtime()?;
        let (client, refusals) = runtime.block_on(broker.connect())?;
        Ok(Self {
            registry,
            runtime,
            client,
            refusals: refusals.into(),
            wanted_run: broker.run.as_deref(),
            threads,
            say,
            instance: None,
            stop: CancellationToken::new(),
        })
    }

    /// Works on this instance, for a problem that has parts which cannot be sent. A run of any other is refused.
    #[must_use]
    pub fn for_instance(self, instance: Loaded) -> Self {
        Self { instance: Some(instance), ..self }
    }

    /// Leaves, with an error, when the token is cancelled.
    #[must_use]
    pub fn stop_on(self, token: &CancellationToken) -> Self {
        Self { stop: token.clone(), ..self }
    }

    /// Waits for a run, and works for it to its end.
    pub fn serve_one_run(&self) -> Result<Departure> {
        (self.say)("waiting for a run");
        let Some(advert) = self.unless_refused(self.find_run())?? else {
            (self.say)("the broker no longer answers");
            return Ok(Departure::HostLost);
        };
        let Err(stop) = self.unless_refused(self.work(&advert))?;
        match stop {
            Stop::Fault(error) => Err(error),
            Stop::Left(departure) => {
                let what = if matches!(departure, Departure::RunEnded) { "has ended" } else { "no longer answers" };
                (self.say)(&format!("run {} {what}", advert.name));
                Ok(departure)
            }
        }
    }

    /// A worker that may not use its subjects would otherwise wait for ever.
    fn unless_refused<T>(&self, work: impl Future<Output = T>) -> Result<T> {
        self.runtime.block_on(async {
            let mut refusals = self.refusals.lock().await;
            tokio::select! {
                output = work => Ok(output),
                Some(refusal) = refusals.recv() => Err(Error::io(refusal)),
                () = self.stop.cancelled() => Err(Error::io("the worker was stopped")),
            }
        })
    }

    /// Waits for the named run, or else for the one with the fewest workers. `None` if the broker stays down.
    async fn find_run(&self) -> Result<Option<Advert>> {
        let mut connected_at = Instant::now();
        let inbox = self.client.new_inbox();
        let mut answers = self.client.subscribe(inbox.clone()).await.map_err(Error::new)?;
        loop {
            if self.client.connection_state() == async_nats::connection::State::Connected {
                connected_at = Instant::now();
                // If the connection has just dropped, the next round asks again.
                let _ = self.client.publish_with_reply(DISCOVER, inbox.clone(), Default::default()).await;
            } else if connected_at.elapsed() > line::PATIENCE {
                return Ok(None);
            }
            let heard: Vec<_> = answers.by_ref().take_until(tokio::time::sleep(LISTEN)).collect().await;
            let adverts = heard.iter().filter_map(|message| serde_json::from_slice::<Advert>(&message.payload).ok());
            let wanted = adverts.filter(|advert| self.wanted_run.is_none_or(|name| name == advert.name));
            match wanted.min_by_key(|advert| (advert.version != VERSION, advert.workers)) {
                Some(advert) if advert.version == VERSION => return Ok(Some(advert)),
                Some(Advert { name, version, .. }) => {
                    return Err(Error::new(format!(
                        "run {name} uses ateam version {version}, but this worker is {VERSION}; install the same version on both"
                    )));
                }
                None => {}
            }
        }
    }

    async fn work(&self, advert: &Advert) -> Result<Infallible, Stop> {
        let mut line = Line::open(&self.client, advert.run).await?;
        let worker = u64::from(rand::random::<u32>()) + 1;
        let run = self.join(&mut line, advert, worker).await?;
        let control = run.control();
        if let Some(Err(departure)) = control.0.presolved.run_until_cancelled(line.rest(Duration::MAX)).await {
            return Err(departure.into());
        }
        let Some(board) = control.0.ready_board() else {
            return Err(run.await.map_or_else(unusable, |_| Departure::RunEnded.into()));
        };
        (self.say)(&format!(
            "joined run {}: {}, {}",
            advert.name,
            control.0.instance.problem(),
            control.0.instance.describe()
        ));

        let replica = Replica::new(control.clone(), worker, self.say);
        tokio::select! {
            stop = Self::exchange(line, replica, board) => stop,
            _ = courier::carry(&self.client, advert.run, &control) => Err(Departure::HostLost.into()),
        }
    }

    async fn exchange(mut line: Line, mut replica: Replica, board: &Board) -> Result<Infallible, Stop> {
        loop {
            let began = Instant::now();
            let delivery = serde_json::to_vec(&replica.delivery(board)).map_err(unusable)?;
            let packing = began.elapsed();
            let answer = line.ask("exchange", &delivery).await?;
            let began = Instant::now();
            replica.apply(board, serde_json::from_slice(&answer).map_err(unusable)?);
            let pause = (packing + began.elapsed()).div_f64(MOST_CPU);
            line.rest(pause.clamp(EXCHANGE_INTERVAL, 20 * EXCHANGE_INTERVAL)).await?;
        }
    }

    /// Starts a run with the host's instance and memories. Its agents come with the first update.
    async fn join(&self, line: &mut Line, advert: &Advert, worker: u64) -> Result<Run, Stop> {
        let team: Team = serde_json::from_slice(&line.ask("team", b"{}").await?).map_err(unusable)?;
        let problem = self.registry.problem(&team.problem).map_err(unusable)?;
        let packed = line.ask("instance", b"{}").await?;
        let mut json = Vec::new();
        flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut json).map_err(unusable)?;
        let instance = (problem.decode)(&json, serde_json::Value::Null).map_err(unusable)?;

        let is_same = |own: &Loaded| digest(&*own.instance).ok() == digest(&*instance).ok();
        let loaded = match &self.instance {
            None => Loaded::erased(instance, "the host's"),
            Some(own) if is_same(own) => own.clone(),
            Some(_) => return Err(unusable(format!("the run has another problem: {}", instance.describe()))),
        };

        let team = Team { agents: Vec::new(), warnings: Vec::new(), ..team };
        let say = self.say;
        let mut solver =
            Solver::for_loaded(self.registry, loaded).team(team).seed(worker).time(Duration::MAX).on_event(
                move |event| {
                    if let Event::Notice(notice) = event {
                        say(&format!("note: {notice}"));
                    }
                },
            );
        solver.settings.threads = self.threads.unwrap_or(solver.settings.threads);
        solver.settings.linger = true;
        solver.settings.worker = Some(worker);
        solver.settings.checkpoint_version = advert.checkpoint_version.unwrap_or(1);
        solver.start().map_err(unusable)
    }
}
