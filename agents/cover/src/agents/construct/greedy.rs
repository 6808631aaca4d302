//! Greedy construction, in the forms that Longo collects.

use ateam::{Agent, AgentKind, Context, Param, Params, Role, Step};
use ateam_cover_model::toolkit::{Greedy, lagrangian_score};
use ateam_cover_model::{CoverModel, Cut, Dual, Partial, Selection};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

const FORMS: &[&str] = &["mixed", "plain", "randomised", "row-first", "dual-guided"];
const SCORES: &[&str] = &["mixed", "ratio", "cost", "log2", "rows-log2", "rows-ln", "squared", "root-squared"];
pub(super) const FORM: Param<&str> = Param::choice("form", FORMS, "how the next column is looked for");
pub(super) const SCORE: Param<&str> =
    Param::choice("score", SCORES, "how its cost is weighed against the rows it adds");
pub(super) const NOISE: Param<f64> =
    Param::real("noise", 0.3, 0.0..=10.0, "how far scores are shaken, in all forms but plain");
const COVERS: Param<usize> =
    Param::whole("covers", 0, 0..=1_000_000_000, "covers to build before it leaves; 0 is no limit");

/// Few, as each column that a cut forces is a guess.
const STEERING_CUTS: usize = 3;
/// Enough to find a cheap column, and few enough that it is not always the same.
const STEERING_DRAWS: usize = 16;

pub(super) fn kind() -> AgentKind {
    let build =
        |_: &CoverModel, params: &Params| Builder { recipe: Recipe::new(params), built: 0, limit: params.get(&COVERS) };
    let kind = AgentKind::define("greedy", "Builds covers column by column", build)
        .only_for(crate::agents::COVER)
        .role(Role::Start);
    kind.may_read::<Dual>()
        .may_read::<Partial>()
        .may_read::<Cut>()
        .writes::<Selection>()
        .param(&FORM)
        .param(&SCORE)
        .param(&NOISE)
        .param(&COVERS)
        .into()
}

/// Starts from a partial cover, meets some cuts and follows a dual, where it has those to read, and
/// writes covers. The scores are those of Chvátal, of Balas and Ho,
/// and of Vasko and Wilson; `row-first` is Balas and Ho's form, and `dual-guided` Fisher and Kedia's.
struct Builder {
    recipe: Recipe,
    built: usize,
    limit: usize,
}

impl Agent<CoverModel> for Builder {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        loop {
            let mut start = cx.read::<Partial>().map_or_else(Vec::new, |partial| partial.columns().to_vec());
            meet_cuts(model, cx, &mut start);
            let cover = self.recipe.complete(model, cx, &start);
            cx.write(cover);
            self.built += 1;
            if self.built == self.limit || self.recipe.form == "plain" && self.recipe.score != "mixed" {
                return cx.leave(format!("it has built all its covers ({})", self.built));
            }
            if !cx.spend(2000) {
                return Step::Continue;
            }
        }
    }
}

/// Every better cover meets each cut, so a start that has no column of one gets the cheapest for its
/// rows of a few. This leads away from the covers that the cuts were made from.
fn meet_cuts(model: &CoverModel, cx: &mut Context<CoverModel>, start: &mut Vec<u32>) {
    for _ in 0..STEERING_CUTS {
        let Some(Ok(inequality)) = cx.read::<Cut>().map(|cut| cut.inequality(model)) else { return };
        cx.spend(10 * start.len());
        if start.iter().all(|column| inequality.columns.binary_search(column).is_err()) {
            let price = |column: u32| model.cost(column) / model.rows_of(column).len() as f64;
            let drawn = inequality.columns.choose_multiple(cx.rng(), STEERING_DRAWS).copied();
            start.extend(drawn.min_by(|&a, &b| price(a).total_cmp(&price(b))));
        }
    }
}

/// A way to complete a partial cover.
pub(super) struct Recipe {
    form: &'static str,
    score: &'static str,
    noise: f64,
    greedy: Greedy,
}

fn score_function(name: &str) -> fn(f64, f64) -> f64 {
    match name {
        "cost" => |cost, _| cost,
        "log2" => |cost, rows| cost / rows.log2().max(1.0),
        "rows-log2" => |cost, rows| cost / (rows * rows.log2().max(1.0)),
        "rows-ln" => |cost, rows| cost / (rows * rows.ln().max(1.0)),
        "squared" => |cost, rows| cost / (rows * rows),
        "root-squared" => |cost, rows| cost.sqrt() / (rows * rows),
        _ => |cost, rows| cost / rows,
    }
}

impl Recipe {
    pub fn new(params: &Params) -> Self {
        Self {
            form: params.get(&FORM),
            score: params.get(&SCORE),
            noise: params.get(&NOISE),
            greedy: Greedy::default(),
        }
    }

    pub fn complete(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>, start: &[u32]) -> Selection {
        let mut draw = |wish: &'static str, all: &[&'static str]| {
            if wish == "mixed" { all[1..].choose(cx.rng()).copied().unwrap_or(wish) } else { wish }
        };
        let form = draw(self.form, FORMS);
        let score = score_function(draw(self.score, SCORES));
        let salt = cx.rng().random::<u64>() | 1;
        let noise = if form == "plain" { 0.0 } else { self.noise };
        // Fixed for each column, so that scores still only rise as the cover grows.
        // The salt multiplies: the hash is nearly linear, so hashing it in would only shift one pattern.
        let shake = |column: u32| {
            let draw = ateam::fingerprint(u64::from(column) + 1).wrapping_mul(salt) >> 32;
            1.0 + noise * draw as f64 / f64::from(u32::MAX)
        };
        let shaken = |column, cost, rows| shake(column) * score(cost, f64::from(rows));

        let matrix = model.matrix();
        self.greedy.start(matrix, start);
        if form == "plain" || form == "randomised" {
            self.greedy.complete(matrix, None, shaken);
        } else {
            let mut order: Vec<u32> = matrix.row_ids().collect();
            order.shuffle(cx.rng());
            if let Some(dual) = cx.read::<Dual>().filter(|_| form == "dual-guided") {
                let urgency = |row: u32| dual.multipliers()[row as usize] * matrix.row(row).len() as f64;
                order.sort_by(|&a, &b| urgency(b).total_cmp(&urgency(a)));
                self.greedy.complete_by_rows(matrix, Some(dual.multipliers()), &order, |column, cost, rows| {
                    shake(column) * lagrangian_score(cost, rows)
                });
            } else {
                order.sort_by_key(|&row| matrix.row(row).len());
                self.greedy.complete_by_rows(matrix, None, &order, shaken);
            }
            cx.spend(50 * order.len());
        }
        let cover = self.greedy.pruned(matrix);
        cx.spend(self.greedy.take_work());
        Selection::new(cover)
    }
}
