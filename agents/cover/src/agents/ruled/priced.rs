//! The whole covering or partitioning team, with the rules priced into the costs.

use std::sync::{Arc, LazyLock};

use ateam::rand::Rng;
use ateam::{Agent, AgentKind, Context, Outlook, Registry, Role, Solver, Step, Subteam};
use ateam_binary::{Assignment, BinaryModel, Dual};
use ateam_search::SafeSum;
use ateam_tables::Answer;
use parking_lot::Mutex;

use super::split::Split;
use crate::CoverInstance;

static REGISTRY: LazyLock<Registry> = LazyLock::new(|| Registry::new().with(crate::register));

/// A team whose best answer breaks a rule gets this many steps to find one that does not: about a tenth of a second.
const FIRST_PATIENCE: f64 = 40.0;
const PATIENCE_GROWTH: f64 = 1.3;
/// The price of a rule that is broken grows by this factor, and that of one with room to spare shrinks by its root.
const PRICE_GROWTH: f64 = 1.5;
/// A broken rule's price is at least this share of a chosen set's mean cost, for an entry of its greatest size.
const LEAST_PRICE: f64 = 0.02;

pub(super) fn kind() -> AgentKind {
    let summary = "Runs the covering or partitioning team, with any further rows priced into the costs";
    let kind = AgentKind::define("priced", summary, |model: &BinaryModel, _| Priced(Split::of(model)));
    kind.may_read::<Assignment>().may_read::<Dual>().writes::<Assignment>().exact().role(Role::Improver).into()
}

/// Reads the best solution to start from, and the best dual for its prices. Writes the inner team's answers that keep
/// to the rules or can be mended, and claims that team's bound.
struct Priced(Option<Split>);

/// What all copies share. They step one inner team together.
#[derive(Default)]
struct Pricing {
    /// For each rule; empty until one has been broken.
    prices: Vec<f64>,
    round: Option<Round>,
    rounds: i32,
}

struct Round {
    team: Arc<Subteam>,
    /// What the prices earn on the rules' demands, with the model's constant.
    constant: SafeSum,
    /// The team's best answer, and its cost at these prices.
    ones: Vec<u32>,
    cost: f64,
    /// The steps since it last had an answer that keeps to the rules.
    idle_steps: usize,
    keeps_rules: bool,
}

impl Pricing {
    fn is_free(&self) -> bool {
        self.prices.iter().all(|&price| price == 0.0)
    }

    /// The team at the present prices, which is started if there is none.
    fn team(&mut self, split: &Split, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Option<Arc<Subteam>> {
        if let Some(round) = &self.round {
            return Some(round.team.clone());
        }
        let earnings = split.rules.iter().zip(&self.prices);
        let earned: SafeSum =
            earnings.map(|(&row, &price)| SafeSum::product(price, model.demands()[row as usize])).sum();
        cx.spend(50 * model.system().size());
        let (costs, sets) = (split.costs(model, &self.prices), split.sets(model));
        // Rounded down, so that the inner bound holds for the exact costs.
        let sets = costs.iter().map(|cost| cost.lower()).zip(sets.iter().map(<[u32]>::to_vec));
        let sets = CoverInstance::new(split.kind, split.plain.len(), sets).ok()?;
        let mut solver = Solver::new(&REGISTRY, sets).seed(cx.rng().random());
        if let Some(best) = cx.best::<Assignment>().filter(|_| !self.is_free()) {
            solver = solver.start_at(&Answer::new(best.ones().to_vec(), None));
        }
        let (team, constant) = (Arc::new(Subteam::stand_in(solver, cx).ok()?), model.total(&[]) + earned);
        let (ones, cost) = (Vec::new(), f64::INFINITY);
        self.round = Some(Round { team: team.clone(), constant, ones, cost, idle_steps: 0, keeps_rules: true });
        Some(team)
    }

    /// Whether the round has had its chance. One with no prices whose answer keeps to the rules is the question itself.
    fn is_stale(&self, round: &Round) -> bool {
        let patience = FIRST_PATIENCE * PATIENCE_GROWTH.powi(self.rounds);
        !(round.keeps_rules && (self.is_free() || round.ones.is_empty())) && round.idle_steps as f64 >= patience
    }

    /// Moves each price by how the answer stands to its rule. A rule that is broken for the first time takes the dual's.
    fn reprice(&mut self, split: &Split, model: &BinaryModel, cx: &mut Context<BinaryModel>, ones: &[u32]) {
        let dual = cx.best::<Dual>();
        let mean_cost =
            ones.iter().map(|&one| model.costs()[one as usize].abs()).sum::<f64>() / ones.len().max(1) as f64;
        let mut activities = vec![0.0; model.demands().len()];
        for (row, amount) in ones.iter().flat_map(|&one| model.column(one)) {
            activities[row as usize] += amount;
        }
        self.prices.resize(split.rules.len(), 0.0);
        for (&row, price) in split.rules.iter().zip(&mut self.prices) {
            let shortfall = model.demands()[row as usize] - activities[row as usize];
            let is_broken = shortfall > 0.0 || shortfall < 0.0 && model.system().is_equality(row);
            if is_broken && *price * shortfall >= 0.0 {
                let largest = model.row(row).map(|entry| entry.1.abs()).fold(f64::MIN_POSITIVE, f64::max);
                let suggested = dual.as_ref().map_or(0.0, |dual| dual.multipliers()[row as usize] * shortfall.signum());
                let size = (PRICE_GROWTH * price.abs()).max(suggested).max(LEAST_PRICE * mean_cost / largest);
                *price = size.copysign(shortfall);
            } else if shortfall != 0.0 {
                *price /= PRICE_GROWTH.sqrt();
            }
        }
        self.rounds += 1;
    }
}

impl Round {
    /// Passes on the team's best answer and its bound.
    fn harvest(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) {
        let cost = self.team.incumbent();
        if cost < self.cost
            && let Some(answer) = self.team.answer::<Answer>()
        {
            (self.cost, self.ones) = (cost, answer.indices());
            let solution = model.solution(self.ones.clone());
            cx.spend(10 * (self.ones.len() + model.demands().len()));
            self.keeps_rules = solution.is_some();
            if let Some(solution) = solution {
                self.idle_steps = 0;
                cx.write(solution);
            }
        }
        // Every solution meets the plain rows. No price of an inequality is negative, so at these prices it costs no more.
        let bound = self.team.bound_for(cx);
        if bound > f64::NEG_INFINITY {
            cx.claim_bound(if bound.is_finite() { (self.constant + bound).lower() } else { bound });
        }
        self.idle_steps += 1;
    }
}

impl Agent<BinaryModel> for Priced {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let Some(split) = &self.0 else {
            return cx.leave("most rows of the model are not those of a cover or a partition");
        };
        let shared = cx.shared::<Mutex<Pricing>>();
        let Some(team) = shared.lock().team(split, model, cx) else {
            return cx.leave("its prices have grown too large");
        };
        cx.set_outlook(Outlook::Decisive);
        let goes_on = team.step(cx);
        let mut pricing = shared.lock();
        // Another copy may have ended the round meanwhile.
        let Some(mut round) = pricing.round.take_if(|round| Arc::ptr_eq(&round.team, &team)) else {
            return Step::Continue;
        };
        round.harvest(model, cx);
        if goes_on && !pricing.is_stale(&round) {
            pricing.round = Some(round);
            return Step::Continue;
        }
        if !round.keeps_rules
            && let Some(mended) = model.repair(&round.ones)
        {
            cx.write(mended);
        }
        pricing.reprice(split, model, cx, &round.ones);
        Step::Continue
    }
}
