//! The covering and partitioning teams, on a 0-1 model that is theirs but for some further rows.

use std::sync::LazyLock;

use ateam::rand::Rng;
use ateam::{Agent, AgentKind, Context, Outlook, Registry, Role, Solver, Step, Subteam};
use ateam_binary::{Assignment, BinaryModel, Dual};
use ateam_cover_model::Kind;
use ateam_search::SafeSum;
use ateam_tables::Answer;

use crate::CoverInstance;

static REGISTRY: LazyLock<Registry> = LazyLock::new(|| Registry::new().with(crate::register));

/// With a smaller share of its rows plain, a model is more its rules than a cover.
const LEAST_PLAIN_SHARE: f64 = 0.5;
/// A team whose best answer breaks a rule gets this many steps to find one that does not: about a tenth of a second.
const FIRST_PATIENCE: usize = 40;
const PATIENCE_GROWTH: f64 = 1.3;
/// The price of a rule that is broken grows by this factor, and that of one with room to spare shrinks by its root.
const PRICE_GROWTH: f64 = 1.5;
/// A broken rule's price is at least this share of a chosen set's mean cost, for an entry of its greatest size.
const LEAST_PRICE: f64 = 0.02;

pub(super) fn kind() -> AgentKind {
    let summary = "Runs the covering or partitioning team, with any further rows priced into the costs";
    let kind = AgentKind::define("priced", summary, |model: &BinaryModel, _| Priced::new(model));
    kind.may_read::<Assignment>().may_read::<Dual>().writes::<Assignment>().exact().role(Role::Improver).into()
}

/// Reads the best solution to start from, and the best dual for its prices. Writes the inner team's answers that keep
/// to the rules or can be mended, and claims that team's bound.
struct Priced {
    /// `None` if the model has too few plain rows.
    kind: Option<Kind>,
    /// The rows that say that an element is covered.
    plain: Vec<u32>,
    /// The other rows, each with its price.
    rules: Vec<(u32, f64)>,
    round: Option<Round>,
    patience: f64,
}

struct Round {
    team: Subteam,
    /// What the prices earn on the rules' demands, with the model's constant.
    constant: SafeSum,
    /// The team's best answer, and its cost at these prices.
    ones: Vec<u32>,
    cost: f64,
    /// The steps since it last had an answer that keeps to the rules and that the outer team wants.
    idle_steps: usize,
    is_wanted: bool,
}

impl Priced {
    fn new(model: &BinaryModel) -> Self {
        let rows = || 0..model.demands().len() as u32;
        let is_unit = |&row: &u32| model.demands()[row as usize] == 1.0 && model.row(row).all(|entry| entry.1 == 1.0);
        let (exact, least): (Vec<u32>, Vec<u32>) =
            rows().filter(is_unit).partition(|&row| (row as usize) < model.equalities());
        let (kind, plain) = if exact.len() > least.len() { (Kind::Partition, exact) } else { (Kind::Cover, least) };
        let rules = rows().filter(|row| plain.binary_search(row).is_err()).map(|row| (row, 0.0)).collect();
        let kind = (!plain.is_empty() && plain.len() as f64 >= LEAST_PLAIN_SHARE * rows().len() as f64).then_some(kind);
        Self { kind, plain, rules, round: None, patience: FIRST_PATIENCE as f64 }
    }

    fn begin(&self, kind: Kind, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Option<Round> {
        let mut costs: Vec<SafeSum> = model.costs().iter().map(|&cost| cost.into()).collect();
        let mut constant = model.total(&[]);
        for &(row, price) in self.rules.iter().filter(|rule| rule.1 != 0.0) {
            constant += SafeSum::product(price, model.demands()[row as usize]);
            for (variable, amount) in model.row(row) {
                costs[variable as usize] -= SafeSum::product(price, amount);
            }
        }
        let mut elements = vec![Vec::new(); costs.len()];
        for (element, &row) in (0..).zip(&self.plain) {
            model.row(row).for_each(|(variable, _)| elements[variable as usize].push(element));
        }
        cx.spend(50 * model.system().size());
        // Rounded down, so that the inner bound holds for the exact costs.
        let sets =
            CoverInstance::new(kind, self.plain.len(), costs.iter().map(|cost| cost.lower()).zip(elements)).ok()?;
        let mut solver = Solver::new(&REGISTRY, sets).seed(cx.rng().random());
        if let Some(best) = cx.best::<Assignment>().filter(|_| self.rules.iter().any(|rule| rule.1 != 0.0)) {
            solver = solver.start_at(&Answer::new(best.ones().to_vec(), None));
        }
        let team = Subteam::start(solver).ok()?;
        Some(Round { team, constant, ones: Vec::new(), cost: f64::INFINITY, idle_steps: 0, is_wanted: true })
    }

    /// Moves each price by how the answer stands to its rule. A rule that is broken for the first time takes the dual's.
    fn reprice(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>, ones: &[u32]) {
        let dual = cx.best::<Dual>();
        let mean_cost =
            ones.iter().map(|&one| model.costs()[one as usize].abs()).sum::<f64>() / ones.len().max(1) as f64;
        let mut activities = vec![0.0; model.demands().len()];
        for (row, amount) in ones.iter().flat_map(|&one| model.column(one)) {
            activities[row as usize] += amount;
        }
        for (row, price) in &mut self.rules {
            let shortfall = model.demands()[*row as usize] - activities[*row as usize];
            let is_broken = shortfall > 0.0 || shortfall < 0.0 && (*row as usize) < model.equalities();
            if is_broken && *price * shortfall >= 0.0 {
                let largest = model.row(*row).map(|entry| entry.1.abs()).fold(f64::MIN_POSITIVE, f64::max);
                let suggested =
                    dual.as_ref().map_or(0.0, |dual| dual.multipliers()[*row as usize] * shortfall.signum());
                let size = (PRICE_GROWTH * price.abs()).max(suggested).max(LEAST_PRICE * mean_cost / largest);
                *price = size.copysign(shortfall);
            } else if shortfall != 0.0 {
                *price /= PRICE_GROWTH.sqrt();
            }
        }
    }
}

impl Agent<BinaryModel> for Priced {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let Some(kind) = self.kind else {
            return cx.leave("most rows of the model are not those of a cover or a partition");
        };
        let Some(mut round) = self.round.take().or_else(|| self.begin(kind, model, cx)) else {
            return cx.leave("its prices have grown too large");
        };
        cx.set_outlook(Outlook::Decisive);
        let goes_on = round.team.step(cx);
        if round.team.incumbent() < round.cost
            && let Some(answer) = round.team.answer::<Answer>()
        {
            (round.cost, round.ones) = (round.team.incumbent(), answer.indices());
            let solution = model.solution(round.ones.clone());
            cx.spend(10 * (round.ones.len() + model.demands().len()));
            round.is_wanted = solution.is_some();
            if let Some(solution) = solution {
                round.idle_steps = 0;
                cx.write(solution);
            }
        }
        // Every solution meets the plain rows. No price of an inequality is negative, so at these prices it costs no more.
        let bound = round.team.bound_for(cx);
        if bound > f64::NEG_INFINITY {
            cx.claim_bound(if bound.is_finite() { (round.constant + bound).lower() } else { bound });
        }
        round.idle_steps += 1;
        let is_priced = self.rules.iter().any(|rule| rule.1 != 0.0);
        if goes_on
            && (round.is_wanted && (!is_priced || round.ones.is_empty()) || (round.idle_steps as f64) < self.patience)
        {
            self.round = Some(round);
            return Step::Continue;
        }
        if !round.is_wanted
            && let Some(mended) = model.repair(&round.ones)
        {
            cx.write(mended);
        }
        self.reprice(model, cx, &round.ones);
        self.patience *= PATIENCE_GROWTH;
        Step::Continue
    }
}
