//! Row weighting on a core of a cover, by moves that keep to its rules.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_binary::{Assignment, BinaryModel, Dual};
use ateam_cover_model::Kind;
use ateam_cover_model::toolkit::{Part, core};

use super::rules::Rules;
use super::split::Split;
use crate::agents::improve::kernels::weighting::{MOVES_PER_CHECK, Moves, PATIENCE_PER_SUCCESS, Weighting};

/// As for a plain cover.
const COLUMNS_PER_ROW: usize = 5;
/// A price can make a set free, and the search divides by costs. This share of the mean is as good as nothing.
const LEAST_COST: f64 = 1e-3;
/// The first round ends after this many passes' worth of work with no improvement, and each later one is more patient.
const FIRST_PATIENCE: f64 = 500.0;
const PATIENCE_GROWTH: f64 = 1.3;

pub(super) fn kind() -> AgentKind {
    let summary = "Row weighting for a cover with rules, by moves that keep to them";
    let build = |model: &BinaryModel, _: &_| RuledWeighting {
        split: Split::of(model).filter(|split| split.kind == Kind::Cover),
        patience: FIRST_PATIENCE,
        round: None,
    };
    AgentKind::define("row-weighting", summary, build)
        .reads::<Dual>()
        .may_read::<Assignment>()
        .writes::<Assignment>()
        .into()
}

/// Reads a dual for its prices and its core, and a solution to start from. Writes better solutions.
struct RuledWeighting {
    split: Option<Split>,
    patience: f64,
    round: Option<Round>,
}

struct Round {
    core: Part,
    search: Weighting,
    rules: Rules,
    /// The rule that kept the last column out.
    obstacle: u32,
    improved_at: usize,
}

impl Round {
    fn begin(split: &Split, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Option<Self> {
        let dual = cx.best::<Dual>()?;
        cx.set_outlook(split.outlook(dual.multipliers()));
        let start = cx.read::<Assignment>().map_or(Vec::new(), |start| start.ones().to_vec());
        let mean_cost = model.costs().iter().map(|cost| cost.abs()).sum::<f64>() / model.costs().len() as f64;
        let (matrix, multipliers) = split.matrix(model, dual.multipliers(), LEAST_COST * mean_cost + f64::MIN_POSITIVE);
        cx.spend(12 * matrix.size());
        let core = core(&matrix, &matrix.reduced_costs(&multipliers).collect::<Vec<_>>(), COLUMNS_PER_ROW, &start);
        let (start, mut rules) = (core.lower(&start), Rules::new(model, &split.rules, &core.columns, &[]));
        start.iter().for_each(|&column| rules.flip(column));
        let search = Weighting::new(&core.matrix, Moves::Flips, 1, &start);
        Some(Self { core, search, obstacle: rules.objective(), rules, improved_at: 0 })
    }
}

impl Agent<BinaryModel> for RuledWeighting {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let Some(split) = &self.split else { return cx.leave("most rows of the model are not those of a cover") };
        let Some(mut round) = self.round.take().or_else(|| Round::begin(split, model, cx)) else { return Step::Sleep };
        let Round { core, search, rules, obstacle, improved_at } = &mut round;
        let mut best = None;
        loop {
            let before = search.work;
            for _ in 0..MOVES_PER_CHECK {
                if search.step_within(&core.matrix, rules, obstacle, cx.rng()) {
                    let ones = core.lift(rules.chosen.members());
                    rules.limit_cost(model.room(model.granularity().cutoff(model.total(&ones).nearest())).nearest());
                    (best, *improved_at) = (Some(ones), search.work);
                }
            }
            if !cx.spend(search.work - before) {
                break;
            }
        }
        if let Some(solution) = best.and_then(|ones| model.solution(ones)) {
            cx.write(solution);
        }
        if ((search.work - *improved_at) as f64)
            < (self.patience * core.matrix.size() as f64).max(PATIENCE_PER_SUCCESS * *improved_at as f64)
        {
            self.round = Some(round);
        } else {
            self.patience *= PATIENCE_GROWTH;
        }
        Step::Continue
    }
}
