//! One step of an exact agent whose copies search one tree.

use ateam::{Context, Model, Step};

use crate::{Frontier, Lease};

impl<T> Frontier<T> {
    /// Explores nodes until the step is spent, and claims the bound of what is left.
    ///
    /// The root must hold every solution that beats the incumbent. `explore` settles a node and returns
    /// its work, and must write any better solution before it closes the node that holds it.
    pub fn search_step<M: Model>(
        &self,
        cx: &mut Context<M>,
        mut explore: impl FnMut(&mut Context<M>, Lease<T>) -> usize,
    ) -> Step {
        let mut next = Step::Sleep;
        while let Some(lease) = self.take(cx.cutoff()) {
            let work = explore(cx, lease);
            if !cx.spend(work) {
                next = Step::Continue;
                break;
            }
        }
        // The frontier first: a solution lowers the incumbent before its node closes.
        let is_exhausted = self.is_exhausted();
        let open = self.bound();
        cx.claim_bound(open.min(cx.incumbent()));
        if self.waiting() > 0 {
            cx.wake_copies();
        }
        if is_exhausted { cx.leave("its search is complete") } else { next }
    }
}
