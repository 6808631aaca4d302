//! Longo's consensus, left as a partial cover for others to complete.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::{CoverModel, Partial, Selection};
use rand::Rng;

const COVERS: Param<usize> = Param::whole("covers", 2, 1..=100, "how many covers must all have a column");
const DOUBT: Param<f64> = Param::real("doubt", 0.2, 0.0..=1.0, "the greatest share of the agreed columns to leave out");

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| Agree { covers: params.get(&COVERS), doubt: params.get(&DOUBT) };
    let kind = AgentKind::define("agree", "Writes the columns that several covers share, as a partial cover", build);
    kind.only_for(crate::agents::COVER).reads::<Selection>().writes::<Partial>().param(&COVERS).param(&DOUBT).into()
}

/// Reads some covers, and writes one partial cover each time that there is news.
struct Agree {
    covers: usize,
    doubt: f64,
}

impl Agent<CoverModel> for Agree {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let covers: Vec<_> = (0..self.covers).map_while(|_| cx.read::<Selection>()).collect();
        let Some(first) = covers.first() else { return Step::Sleep };
        // Without doubt, covers that agree would only be rebuilt.
        let doubt = self.doubt * cx.rng().random::<f64>();
        let mut agreed = first.columns().to_vec();
        agreed.retain(|&column| covers.iter().all(|cover| cover.contains(column)) && !cx.rng().random_bool(doubt));
        cx.spend(model.row_count() + model.entries(first.columns()));
        if !agreed.is_empty() {
            cx.write(Partial::new(agreed));
        }
        Step::Sleep
    }
}
