//! Fisher and Kedia's 3-opt move on a dual vector.

use ateam::{Agent, AgentKind, Context, Params, Step};
use ateam_cover_model::toolkit::{CUTS, Matrix, Relaxation};
use ateam_cover_model::{CoverModel, Cut, Dual};
use rand::Rng;
use rand::seq::IndexedRandom;

pub(super) fn kind() -> AgentKind {
    let build = |model: &CoverModel, params: &Params| ThreeOpt {
        cuts: params.get(&CUTS),
        slopes: vec![0.0; model.column_count()],
    };
    let kind = AgentKind::define("three-opt", "Lowers one multiplier so that two can rise", build)
        .only_for(crate::agents::COVER);
    kind.reads::<Dual>().may_read::<Cut>().writes::<Dual>().param(&CUTS).into()
}

/// Reads a dual and some cuts, and writes the dual if moves improve it. A move lowers one
/// multiplier and raises two by as much, as far as the columns' slack allows.
struct ThreeOpt {
    cuts: usize,
    /// Scratch: how fast the move uses up each column's slack.
    slopes: Vec<f64>,
}

impl Agent<CoverModel> for ThreeOpt {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let Some(start) = cx.read::<Dual>() else { return Step::Sleep };
        let (relaxation, mut multipliers) = Relaxation::draw(model, cx, Some(&start), self.cuts);
        let matrix = relaxation.matrix(model);
        let mut slacks: Vec<f64> = matrix.reduced_costs(&multipliers).collect();
        let mut moved = false;
        loop {
            let lowered = cx.rng().random_range(matrix.row_ids());
            let mut work = 50 + 3 * matrix.row(lowered).len();
            if let Some([second, third]) = blocked_rows(matrix, &slacks, lowered, cx.rng()) {
                // Dividing by the demand makes each row's change worth the same in the bound.
                let direction = [(lowered, -1.0), (second, 1.0), (third, 1.0)]
                    .map(|(row, sign)| (row, sign / relaxation.demands[row as usize]));
                moved |= self.advance(matrix, direction, &mut multipliers, &mut slacks);
                work += 8 * direction.iter().map(|&(row, _)| matrix.row(row).len()).sum::<usize>();
            }
            if !cx.spend(work) {
                break;
            }
        }
        if moved {
            cx.write(relaxation.dual(&multipliers));
        }
        Step::Continue
    }
}

/// Two rows that different tight columns of `row` hold back.
fn blocked_rows(matrix: &Matrix, slacks: &[f64], row: u32, rng: &mut ateam::Rng) -> Option<[u32; 2]> {
    let tight: Vec<u32> = matrix
        .row(row)
        .iter()
        .copied()
        .filter(|&column| slacks[column as usize] <= 1e-9 * matrix.cost(column))
        .collect();
    let [first, second] = tight.choose_multiple_array(rng)?.map(|column| matrix.column(column).choose(rng).copied());
    Some([first?, second?]).filter(|rows| !rows.contains(&row) && rows[0] != rows[1])
}

impl ThreeOpt {
    /// Moves as far as possible, and returns whether that was any distance.
    fn advance(
        &mut self,
        matrix: &Matrix,
        direction: [(u32, f64); 3],
        multipliers: &mut [f64],
        slacks: &mut [f64],
    ) -> bool {
        let entries = || {
            direction.iter().flat_map(|&(row, rate)| matrix.row(row).iter().map(move |&column| (column as usize, rate)))
        };
        for (column, rate) in entries() {
            self.slopes[column] += rate;
        }
        let limits = entries()
            .filter(|&(column, _)| self.slopes[column] > 0.0)
            .map(|(column, _)| slacks[column] / self.slopes[column]);
        let distance = limits.fold(multipliers[direction[0].0 as usize] / -direction[0].1, f64::min).max(0.0);
        for (column, _) in entries() {
            slacks[column] -= distance * std::mem::take(&mut self.slopes[column]);
        }
        for (row, rate) in direction {
            multipliers[row as usize] = (multipliers[row as usize] + distance * rate).max(0.0);
        }
        distance > 1e-9
    }
}
