//! The problem `custom`, whose cost and moves are Python functions.

use std::sync::Arc;

use ateam::rand::Rng as _;
use ateam::{AgentDefinition, Context, Instance, Item, Model, Problem, Registry, Rng};
use ateam_generic::Moves;
use serde::{Deserialize, Serialize};

use crate::exposed::{Arrays, Exposed};
use crate::questions::{Functions, Question, Questions, retire};

/// A question to Python and its answer take some tens of microseconds.
const WORK_PER_QUESTION: usize = 30_000;

const TEAM: &str = "# The generic agents, for a problem that is defined in Python.
problem = 'custom'
memory.solutions = { holds = 'primal', capacity = 10 }
agent.anneal = { kind = 'anneal', reads = { solutions = 'best' }, writes = ['solutions'], share = 3 }
agent.ils = { kind = 'ils', reads = { solutions = 'favor-best' }, writes = ['solutions'] }
agent.tabu = { kind = 'tabu', reads = { solutions = 'favor-best' }, writes = ['solutions'], share = 0.3 }
";

pub(crate) fn register(registry: &mut Registry) {
    let problem =
        Problem::new::<Custom>("custom", |input| Err(input.source().error("use ateam.Custom for this problem")));
    registry.add_problem(problem).add_memory_kind::<Custom, Multipliers>().add_team("custom", TEAM);
    ateam_generic::register::<Custom>(registry);
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Custom {
    parts: usize,
    maximises: bool,
    /// The user's word that no solution is better.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bound: Option<f64>,
    /// It cannot leave the process.
    #[serde(skip)]
    python: Functions,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Values {
    values: Vec<u32>,
    /// What the last move left, so that a proposal needs only one call. A check does not trust it.
    #[serde(skip)]
    cost: Option<f64>,
}

impl Custom {
    pub fn new(parts: usize, maximises: bool, bound: Option<f64>) -> (Self, Questions) {
        let (python, questions) = Functions::new();
        (Self { parts, maximises, bound, python }, questions)
    }

    fn ask(&self, question: Question) -> Result<Values, String> {
        let (values, objective) = self.python.ask(question)?;
        Ok(Values { values, cost: Some(if self.maximises { -objective } else { objective }) })
    }

    fn ask_or_retire(&self, question: Question) -> Values {
        self.ask(question).unwrap_or_else(retire)
    }

    fn cost(&self, solution: &Values) -> Result<f64, String> {
        let cost = self.ask(("cost", solution.values.clone(), 0, 0, Vec::new()))?.cost;
        cost.filter(|cost| cost.is_finite()).ok_or("its cost is not a finite number".to_owned())
    }
}

impl Item<Custom> for Values {
    const KIND: &'static str = "primal";

    fn check(&self, model: &Custom) -> Result<f64, String> {
        model.cost(self)
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(&self.values)
    }
}

/// Whatever the user's function `bound` takes. That function is its check.
#[derive(Clone, Serialize, Deserialize)]
struct Multipliers(Vec<f64>);

impl Item<Custom> for Multipliers {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &Custom) -> Result<f64, String> {
        let bound = model.ask(("bound", Vec::new(), 0, 0, self.0.clone()))?.cost;
        bound.filter(|bound| bound.is_finite()).ok_or("its bound is not a finite number".to_owned())
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(Vec::from_iter(self.0.iter().map(|multiplier| multiplier.to_bits())))
    }
}

impl Model for Custom {
    type Solution = Values;

    fn floor(&self) -> f64 {
        self.bound.map_or(f64::NEG_INFINITY, |bound| if self.maximises { -bound } else { bound })
    }
}

impl Instance for Custom {
    type Model = Self;
    type Answer = Values;

    fn problem(&self) -> &str {
        "custom"
    }

    fn describe(&self) -> String {
        format!("{} parts", self.parts)
    }

    fn maximises(&self) -> bool {
        self.maximises
    }

    fn check(&self, answer: &Values) -> Result<f64, String> {
        self.cost(answer).map(|cost| if self.maximises { -cost } else { cost })
    }

    fn presolve(self: &Arc<Self>) -> Result<Self, String> {
        Ok(Self::clone(self))
    }

    fn answer(&self, _: &Self, solution: &Values) -> Values {
        solution.clone()
    }

    fn adopt(&self, _: &Self, answer: &Values) -> Option<Values> {
        Some(answer.clone())
    }
}

impl Moves for Custom {
    /// The solution after it.
    type Move = Values;

    fn parts(&self) -> usize {
        self.parts
    }

    fn work_per_move(&self) -> usize {
        WORK_PER_QUESTION
    }

    fn start(&self, rng: &mut Rng) -> Values {
        self.ask_or_retire(("start", Vec::new(), 0, rng.random(), Vec::new()))
    }

    fn propose(&self, solution: &Values, part: usize, rng: &mut Rng) -> (Values, f64) {
        let before = solution.cost.or_else(|| self.cost(solution).ok());
        let moved = self.ask_or_retire(("move", solution.values.clone(), part, rng.random(), Vec::new()));
        // A solution with no finite cost is forbidden, so the move to it is never made.
        let rise = moved.cost.zip(before).map(|(after, before)| after - before).filter(|rise| rise.is_finite());
        (moved, rise.unwrap_or(f64::INFINITY))
    }

    fn apply(&self, solution: &mut Values, moved: Values) {
        *solution = moved;
    }
}

impl Exposed for Custom {
    fn arrays(&self) -> Arrays {
        Arrays { kind: "custom", reals: Vec::new(), indices: vec![("indptr", vec![0]), ("indices", Vec::new())] }
    }

    fn encode(solution: &Values) -> Vec<u32> {
        solution.values.clone()
    }

    fn decode(&self, values: Vec<u32>) -> Values {
        Values { values, cost: None }
    }

    fn with_duals(definition: AgentDefinition<Self>) -> AgentDefinition<Self> {
        definition.may_read::<Multipliers>().writes::<Multipliers>()
    }

    fn best_dual(cx: &mut Context<Self>) -> Option<Vec<f64>> {
        cx.best::<Multipliers>().map(|dual| dual.0.clone())
    }

    fn write_dual(cx: &mut Context<Self>, multipliers: Vec<f64>) {
        cx.write(Multipliers(multipliers));
    }
}
