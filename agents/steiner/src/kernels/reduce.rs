//! Reductions: each test makes a network smaller, and keeps one of its best trees if any is within a limit.

mod best_two;
mod bottleneck;
mod bounds;
mod degree;
mod editor;
mod lift;
mod links;
mod walks;

use bounds::Detours;
pub(crate) use bounds::from_root;
use editor::Editor;
pub use lift::Reduced;

use super::ascent::Dual;
use super::network::{Cost, Network, SETTLE};

/// One pass over a network. The degree tests follow each.
#[derive(Clone, Copy)]
pub(crate) enum Test<'a> {
    Degrees,
    Walks,
    Bottlenecks,
    Links,
    /// With the greatest value that is of interest.
    Regions(Cost),
    Slacks(&'a Dual, Cost),
    /// No test, but a branch: each of these vertices is required, or deleted.
    Decide(&'a [(u32, bool)]),
}

impl Reduced {
    /// Returns false if no tree is left. It is then of no further use.
    #[must_use]
    pub(crate) fn apply(&mut self, test: Test, work: &mut usize) -> bool {
        let network: &Network = &self.network;
        let mut own = Editor::new(network, &mut self.lift);
        let editor = &mut own;
        match test {
            Test::Degrees => {}
            Test::Walks => walks::apply(network, editor, work),
            Test::Bottlenecks => bottleneck::apply(network, editor, work),
            Test::Links => links::apply(network, editor, work),
            Test::Regions(limit) => bounds::by_regions(network, editor, limit, work),
            Test::Slacks(dual, limit) => Detours::new(network, dual, limit, work).apply(editor, work),
            Test::Decide(decisions) => {
                for &(vertex, is_required) in decisions {
                    if is_required { editor.require(vertex) } else { editor.delete_vertex(vertex) }
                }
            }
        }
        *work += SETTLE * network.size() / 4;
        if editor.touched.is_empty() && !matches!(test, Test::Degrees) {
            return true;
        }
        degree::apply(editor);
        *work += SETTLE * network.size();
        own.finish().map(|network| self.network = network.in_steps_of(self.network.step())).is_some()
    }
}
