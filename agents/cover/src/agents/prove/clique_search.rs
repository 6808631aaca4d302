//! Branching on bitsets, for packings and vertex covers of equal costs.

use std::sync::{Arc, OnceLock};

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::toolkit::Conflicts;
use ateam_cover_model::{CoverModel, Selection};

use crate::agents::prove::kernels::bits::words_for;
use crate::agents::prove::kernels::deepening::{self, Scale};
use crate::agents::prove::kernels::independent_set::{BitGraph, IndependentSet};

pub(super) fn kind() -> AgentKind {
    let summary = "Proves independent sets of the conflict graph largest, with bounds from cliques";
    let kind = AgentKind::define("clique-search", summary, |_, _| AnyWidth(None));
    kind.only_for(&["cover", "packing"]).writes::<Selection>().exact().into()
}

/// Chooses the narrowest bitsets that hold the graph, as fixed widths are twice as fast.
struct AnyWidth(Option<Box<dyn Agent<CoverModel>>>);

impl Agent<CoverModel> for AnyWidth {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let Some(graph) = model.conflicts().filter(|graph| graph.has_equal_gains()) else {
            return cx.leave("the model is not a graph whose vertices all cost the same");
        };
        let search = match (&mut self.0, words_for(graph.gains.len())) {
            (Some(search), _) => search,
            (empty, 1..=4) => empty.insert(CliqueSearch::<4>::boxed(graph, cx)),
            (empty, 5..=8) => empty.insert(CliqueSearch::<8>::boxed(graph, cx)),
            (empty, 9..=16) => empty.insert(CliqueSearch::<16>::boxed(graph, cx)),
            (empty, 17..=32) => empty.insert(CliqueSearch::<32>::boxed(graph, cx)),
            // Larger graphs are far beyond a proof by branching.
            _ => return cx.leave("the graph has more than 2048 vertices"),
        };
        search.step(model, cx)
    }
}

/// Refutes ever smaller sizes of independent set, and claims each as a bound. Its copies search together.
struct CliqueSearch<const W: usize>(IndependentSet<W>);

impl<const W: usize> CliqueSearch<W> {
    fn boxed(graph: &Conflicts, cx: &Context<CoverModel>) -> Box<dyn Agent<CoverModel>> {
        let shared = cx.shared::<OnceLock<Arc<BitGraph<W>>>>();
        Box::new(Self(IndependentSet::new(shared.get_or_init(|| Arc::new(BitGraph::new(&graph.neighbours))).clone())))
    }
}

impl<const W: usize> Agent<CoverModel> for CliqueSearch<W> {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let Some(graph) = model.conflicts() else { return cx.leave("the model is not a graph") };
        let scale = Scale { base: graph.base, unit: graph.gains[0], counts: (-(graph.gains.len() as i64), 0) };
        deepening::step(&mut self.0, scale, |vertices| graph.solution(model, &vertices), cx)
    }
}
