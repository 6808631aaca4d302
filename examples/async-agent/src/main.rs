//! An agent that awaits a service on loopback, and a program that follows the memory it writes to.

mod service;

use std::error::Error;
use std::net::SocketAddr;

use ateam::rand::seq::SliceRandom;
use ateam::{AgentKind, AsyncAgent, Context, Outcome, Registry, Solver, Step, Team};
use ateam_cover::{CoverInstance, CoverModel, Kind, Selection};
use futures::StreamExt;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;

const TEAM: &str = "memory.covers.holds = 'primal'\nagent.ask = { kind = 'ask-service', writes = ['covers'] }";

struct AskService(SocketAddr);

impl AskService {
    async fn ask(&self, request: &service::Request) -> std::io::Result<Vec<u32>> {
        let mut stream = BufReader::new(TcpStream::connect(self.0).await?);
        stream.write_all((serde_json::to_string(request)? + "\n").as_bytes()).await?;
        let mut line = String::new();
        stream.read_line(&mut line).await?;
        Ok(serde_json::from_str(&line)?)
    }
}

impl AsyncAgent<CoverModel> for AskService {
    async fn step(&mut self, model: &CoverModel, cx: &mut Context<'_, '_, CoverModel>) -> Step {
        let offers = |row| model.columns_of(row).iter().map(|&column| (column, model.cost(column))).collect();
        let mut request: service::Request = (0..model.row_count() as u32).map(offers).collect();
        request.shuffle(cx.rng());
        // The team's other agents have the core while this one waits.
        let Ok(columns) = self.ask(&request).await else { return Step::Done };
        // A write checks the reply, so the service need not be trusted.
        cx.write(Selection::new(columns));
        Step::Continue
    }
}

/// Guards on a ring of 20 posts, each of whom sees the next two. Seven are needed.
async fn guard_a_ring() -> Result<Outcome, Box<dyn Error>> {
    let address = service::start().await?;
    let kind = AgentKind::define_async("ask-service", "Asks a service for a cover", move |_, _| AskService(address));
    let mut registry = Registry::new().with(ateam_cover::register);
    registry.add_agent(kind.writes::<Selection>());

    let guards = (0..20).map(|post| (1.0, (post..post + 3).map(|seen| seen % 20).collect()));
    let solver = Solver::new(&registry, CoverInstance::new(Kind::Cover, 20, guards)?);
    let run = solver.team(Team::parse(&registry, "team", TEAM)?).target(7.0).start()?;

    let mut covers = run.control().memory::<Selection>("covers").await?.subscribe();
    while let Some(cover) = covers.next().await {
        println!("the memory took a cover of cost {}", cover.value());
    }
    Ok(run.await?)
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    println!("best: {:?}", guard_a_ring().await?.objective);
    Ok(())
}

#[tokio::test]
async fn the_service_finds_seven_guards() {
    assert_eq!(guard_a_ring().await.unwrap().objective, Some(7.0));
}
