//! The toy problem: find the smallest number that is at least a limit.

use std::sync::Arc;
use std::time::Duration;

use ateam::rand::Rng;
use ateam::*;
use serde::{Deserialize, Serialize};

pub const LIMIT: u64 = 1000;
/// Long enough never to be what ends a test.
pub const AMPLE: Duration = Duration::from_secs(120);

#[derive(Clone, Serialize, Deserialize)]
pub struct AtLeast(pub u64);

#[derive(Clone, Serialize, Deserialize)]
pub struct Number(pub u64);

#[derive(Serialize, Deserialize)]
pub struct Floor(pub u64);

impl Item<AtLeast> for Number {
    const KIND: &'static str = "primal";

    fn check(&self, limit: &AtLeast) -> Result<f64, String> {
        if self.0 >= limit.0 { Ok(self.0 as f64) } else { Err("it is too small".to_owned()) }
    }

    fn fingerprint(&self) -> u64 {
        self.0
    }
}

impl Item<AtLeast> for Floor {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, limit: &AtLeast) -> Result<f64, String> {
        if self.0 <= limit.0 { Ok(self.0 as f64) } else { Err("it is too large".to_owned()) }
    }

    fn fingerprint(&self) -> u64 {
        self.0
    }
}

impl Model for AtLeast {
    type Solution = Number;
}

impl Instance for AtLeast {
    type Model = Self;
    type Answer = Number;

    fn problem(&self) -> &str {
        "toy"
    }

    fn describe(&self) -> String {
        format!("limit {}", self.0)
    }

    fn granularity(&self) -> Granularity {
        Granularity::WHOLE
    }

    fn check(&self, answer: &Number) -> Result<f64, String> {
        answer.check(self)
    }

    fn presolve(self: &Arc<Self>) -> Result<Self, String> {
        Ok(Self(self.0))
    }

    fn answer(&self, _: &Self, solution: &Number) -> Number {
        solution.clone()
    }

    fn adopt(&self, _: &Self, answer: &Number) -> Option<Number> {
        Some(Number(answer.0.max(self.0)))
    }
}

pub type Behaviour = fn(&mut Context<AtLeast>) -> Step;

struct Scripted(Behaviour);

impl Agent<AtLeast> for Scripted {
    fn step(&mut self, _: &AtLeast, cx: &mut Context<AtLeast>) -> Step {
        self.0(cx)
    }
}

pub fn scripted(name: &'static str, behaviour: Behaviour) -> AgentDefinition<AtLeast> {
    AgentKind::define(name, "for tests", move |_, _| Scripted(behaviour))
        .may_read::<Number>()
        .writes::<Number>()
        .writes::<Floor>()
}

const STRIDE: Param<usize> = Param::whole("stride", 1, 1..=9, "unused");

/// `guess` writes large random numbers, `lower` takes one off the best, and `idle` does nothing.
pub fn registry() -> Registry {
    let guess: Behaviour = |cx| {
        let number = cx.rng().random_range(2 * LIMIT..1000 * LIMIT);
        cx.write(Number(number));
        Step::Continue
    };
    let lower: Behaviour = |cx| match cx.best::<Number>().filter(|best| best.0 > LIMIT) {
        Some(best) => {
            cx.write(Number(best.0 - 1));
            Step::Continue
        }
        None => Step::Sleep,
    };
    let mut registry = Registry::new();
    registry
        .add_problem(Problem::new("toy", |_| Ok((AtLeast(LIMIT), "toy"))))
        .add_memory_kind::<AtLeast, Floor>()
        .add_agent(scripted("guess", guess))
        .add_agent(
            AgentKind::define("lower", "for tests", move |_, _| Scripted(lower))
                .reads::<Number>()
                .writes::<Number>()
                .param(&STRIDE),
        )
        .add_agent(scripted("idle", |_| Step::Continue))
        .add_agent(AgentKind::missing::<AtLeast>("absent", "extra"));
    registry
}

pub const MEMORIES: &str = "problem = 'toy'\nmemory.numbers.holds = 'primal'\nmemory.floors.holds = 'dual'\n";

/// Agents named for their kinds, each with further keys.
pub fn team(registry: &Registry, agents: &[(&str, &str)]) -> Team {
    let table = |(kind, extra): &(&str, &str)| {
        let writes = if *kind == "lower" { "['numbers']" } else { "['numbers', 'floors']" };
        format!("[agent.{kind}]\nkind = '{kind}'\nreads = {{ numbers = 'best' }}\nwrites = {writes}\n{extra}\n")
    };
    Team::parse(registry, "team.toml", &(MEMORIES.to_owned() + &agents.iter().map(table).collect::<String>())).unwrap()
}

pub fn solver(registry: &Registry, agents: &[(&str, &str)]) -> Solver {
    Solver::new(registry, AtLeast(LIMIT)).team(team(registry, agents)).threads(1).time(AMPLE)
}

pub fn report<'a>(outcome: &'a Outcome, name: &str) -> &'a AgentReport {
    outcome.agents.iter().find(|agent| agent.name == name).unwrap()
}

pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let began = std::time::Instant::now();
    while !condition() {
        assert!(began.elapsed() < AMPLE, "the condition never held");
        std::thread::sleep(Duration::from_millis(1));
    }
}
