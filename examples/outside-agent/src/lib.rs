//! An agent in a crate of its own.

use ateam::rand::seq::IndexedRandom;
use ateam::{Agent, AgentKind, Context, Registry, Step};
use ateam_cover::{CoverModel, Selection};

/// Reads a cover, forces a rival of one of its columns in, drops that column, and repairs the rest.
struct ForceRival;

impl Agent<CoverModel> for ForceRival {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let Some(cover) = cx.read::<Selection>() else { return Step::Sleep };
        let rng = cx.rng();
        let victim = cover.columns().choose(rng).copied();
        let rival = victim.and_then(|column| model.columns_of(*model.rows_of(column).choose(rng)?).choose(rng));
        let columns = cover.columns().iter().filter(|&&column| Some(column) != victim).chain(rival);
        if let Some(repaired) = model.repair(columns.copied().collect()) {
            cx.write(repaired);
        }
        Step::Continue
    }
}

/// Adds the agent, and a team that uses it.
pub fn register(registry: &mut Registry) {
    let kind = AgentKind::define("force-rival", "Swaps a column for a rival, and repairs", |_, _| ForceRival);
    registry.add_agent(kind.reads::<Selection>().writes::<Selection>());
    registry.add_team("rivals", include_str!("../team.toml"));
}
