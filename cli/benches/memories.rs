//! Reads and writes a second through handles, when all writers share one memory and when each has its own.

use std::time::{Duration, Instant};

use ateam::{MemoryHandle, Registry, Solver, Team};
use ateam_cover::{CoverInstance, Kind, Selection};

const PERIOD: Duration = Duration::from_secs(2);
const POSTS: u32 = 40;

/// Writes covers of the ring, and reads after each. Gives how many rounds it made.
async fn exchange(memory: MemoryHandle<Selection>, writer: u32) -> u32 {
    let began = Instant::now();
    let mut rounds = 0;
    while began.elapsed() < PERIOD {
        // Every other post covers the ring. The spare ones make the covers distinct.
        let spare = rounds * 64 + writer;
        let columns = (0..POSTS).filter(|post| post % 2 == 0 || spare >> (post / 2) & 1 == 1);
        memory.write(Selection::new(columns.collect())).await.expect("the cover is valid");
        std::hint::black_box(memory.read().await);
        rounds += 1;
    }
    rounds
}

async fn rounds_a_second(writers: u32, memories: u32) -> ateam::Result<f64> {
    let registry = Registry::new().with(ateam_cover::register);
    let names: Vec<String> = (0..memories).map(|memory| format!("m{memory}")).collect();
    let mut team: String = names.iter().map(|name| format!("memory.{name}.holds = 'primal'\n")).collect();
    team += &format!("agent.first = {{ kind = 'greedy', writes = {names:?}, params = {{ covers = 1 }} }}");
    let ring = (0..POSTS).map(|post| (1.0, (post..post + 3).map(|seen| seen % POSTS).collect()));
    let run = Solver::new(&registry, CoverInstance::new(Kind::Cover, POSTS as usize, ring)?)
        .team(Team::parse(&registry, "team", &team)?)
        .time(10 * PERIOD)
        .stay_when_idle()
        .start()?;

    let mut tasks = Vec::new();
    for writer in 0..writers {
        let memory = run.control().memory(&names[(writer % memories) as usize]).await?;
        tasks.push(tokio::spawn(exchange(memory, writer)));
    }
    let rounds: u32 = futures::future::join_all(tasks).await.into_iter().flatten().sum();
    run.control().stop();
    Ok(f64::from(rounds) / PERIOD.as_secs_f64())
}

#[tokio::main]
async fn main() -> ateam::Result<()> {
    println!("writers,one_memory,a_memory_each");
    for writers in [2, 16, 64] {
        println!("{writers},{:.0},{:.0}", rounds_a_second(writers, 1).await?, rounds_a_second(writers, writers).await?);
    }
    Ok(())
}
