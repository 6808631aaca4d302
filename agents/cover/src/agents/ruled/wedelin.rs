//! Wedelin's heuristic on a partition and its rules.

use std::ops::Range;

use ateam::{Agent, AgentKind, Context, Step};
use ateam_binary::{Assignment, BinaryModel, Dual};
use ateam_cover_model::Kind;
use ateam_cover_model::toolkit::{Matrix, Part};
use ateam_search::sparse::{pick, positions};
use rand::Rng;

use super::rules::Rules;
use super::split::Split;
use crate::agents::construct::kernels::in_the_middle::{GREATEST_PUSH, InTheMiddle, QUICK_RATE, Temper};

/// The share of a solution's sets that a round keeps. With more, few other columns fit.
const KEPT_SHARE: Range<f64> = 0.1..0.6;
/// A round on the whole model is slower by a random power of ten from this range, as slow ones meet tight rules more often.
const SLOWING: Range<f32> = 0.0..1.0;

pub(super) fn kind() -> AgentKind {
    let summary = "Wedelin's heuristic for a partition with rules, each of which it visits as a row";
    let build = |model: &BinaryModel, _: &_| RuledWedelin {
        split: Split::of(model).filter(|split| split.kind == Kind::Partition).map(|split| {
            let matrix = Matrix::new(split.plain.len(), model.costs().to_vec(), split.sets(model));
            (split, matrix)
        }),
        round: None,
    };
    AgentKind::define("wedelin", summary, build).reads::<Dual>().may_read::<Assignment>().writes::<Assignment>().into()
}

/// Reads a dual to start from, and a solution of which it keeps a part. Writes solutions.
struct RuledWedelin {
    split: Option<(Split, Matrix)>,
    round: Option<Round>,
}

struct Round {
    part: Part,
    kept: Vec<u32>,
    search: InTheMiddle,
    rules: Rules,
    prices: Vec<f32>,
    push: f32,
    rate: f32,
}

impl Round {
    fn begin((split, matrix): &(Split, Matrix), model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Option<Self> {
        let dual = cx.best::<Dual>()?;
        cx.set_outlook(split.outlook(dual.multipliers()));
        let mut kept = cx.read::<Assignment>().map_or(Vec::new(), |start| start.ones().to_vec());
        let share = cx.rng().random_range(KEPT_SHARE);
        kept.retain(|_| cx.rng().random_bool(share));
        let rate = QUICK_RATE / if kept.is_empty() { 10_f32.powf(cx.rng().random_range(SLOWING)) } else { 1.0 };
        let counts = matrix.coverage(&kept);
        let fits = |&column: &u32| {
            !matrix.column(column).is_empty() && matrix.column(column).iter().all(|&row| counts[row as usize] == 0)
        };
        let part =
            Part::of(matrix, positions(&counts, |&count| count == 0), matrix.column_ids().filter(fits).collect());
        cx.spend(4 * matrix.column_count() + 10 * part.matrix.size());
        part.matrix.rows().iter().all(|row| !row.is_empty()).then_some(())?;
        let multipliers = pick(&pick(dual.multipliers(), &split.plain), &part.rows);
        let search = InTheMiddle::new(&part.matrix, &multipliers, Temper::random(cx.rng()));
        let rules = Rules::new(model, &split.rules, &part.columns, &kept);
        Some(Self { part, kept, search, prices: vec![0.0; rules.objective() as usize], rules, push: 0.0, rate })
    }
}

impl Agent<BinaryModel> for RuledWedelin {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let Some(split) = &self.split else { return cx.leave("most rows of the model are not those of a partition") };
        loop {
            let Some(mut round) = self.round.take().or_else(|| Round::begin(split, model, cx)) else {
                return Step::Sleep;
            };
            let mut work = 0;
            for (rule, price) in (0..).zip(&mut round.prices) {
                work += round.search.meet(round.rules.members(rule), -round.rules.surplus(rule), price);
            }
            work += round.search.sweep(&round.part.matrix, round.push, cx.rng());
            round.push += round.rate;
            let ones = round
                .search
                .partition(&round.part.matrix)
                .map(|columns| [round.part.lift(&columns), round.kept.clone()].concat());
            if let Some(solution) = ones.and_then(|ones| model.solution(ones)) {
                cx.write(solution);
            } else if round.push < GREATEST_PUSH {
                self.round = Some(round);
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
    }
}
