//! A frontier in a checkpoint.
//!
//! A node is saved as its decisions and its bound. What a search has deduced on the way there, such as
//! fixings by reduced costs, is left out. The node that comes back is the larger for that, but all that
//! it gains has been ruled out once, so the open nodes still hold what they must and their bounds stand.

use std::collections::HashMap;
use std::sync::Arc;

use ateam::{Context, Model};
use serde::{Deserialize, Serialize};

use crate::frontier::Sketch;
use crate::trail::{Stretch, Trail};
use crate::{Decision, Frontier, Node, Order};

/// The nodes of a tree that were not settled at some moment.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OpenNodes {
    /// Trail 0 is the root's. Trail `n + 1` is entry `n`: an earlier trail, and the decisions after it. A
    /// decision is twice its subject, and 1 more if it is true.
    trails: Vec<(usize, Vec<usize>)>,
    /// Each node's trail, its bound if it has one, and its share of the tree.
    nodes: Vec<(usize, Option<f64>, f32)>,
}

impl OpenNodes {
    fn of(sketches: &[Sketch]) -> Self {
        let mut saved = Self { trails: Vec::new(), nodes: Vec::new() };
        let mut numbers = HashMap::<*const Stretch, usize>::new();
        for Sketch { bound, share, trail } in sketches {
            let is_new = |stretch: &&Arc<Stretch>| !numbers.contains_key(&Arc::as_ptr(stretch));
            let new: Vec<&Arc<Stretch>> = trail.stretches().take_while(is_new).collect();
            let mut number = trail.stretches().nth(new.len()).map_or(0, |known| numbers[&Arc::as_ptr(known)]);
            for stretch in new.into_iter().rev() {
                let decisions = stretch.decisions.iter().map(|&(subject, value)| 2 * subject + usize::from(value));
                saved.trails.push((number, decisions.collect()));
                number = saved.trails.len();
                numbers.insert(Arc::as_ptr(stretch), number);
            }
            saved.nodes.push((number, Some(bound.min(f64::MAX)).filter(|bound| bound.is_finite()), *share as f32));
        }
        saved
    }

    /// The same nodes, with another number for each subject. `None` if one has none.
    pub(crate) fn renumbered(mut self, number: impl Fn(usize) -> Option<usize>) -> Option<Self> {
        for code in self.trails.iter_mut().flat_map(|(_, decisions)| decisions) {
            *code = 2 * number(*code / 2)? + *code % 2;
        }
        Some(self)
    }
}

impl<T> Frontier<T> {
    /// The nodes that are open, on loan or given up, by what their searchers [decided](Node::deciding).
    pub fn save(&self) -> OpenNodes {
        let sketches = self.0.lock().sketches();
        OpenNodes::of(&sketches)
    }

    /// The frontier that was saved. `node` makes the part of the root that some decisions leave, or gives
    /// `None` if they do not fit it; then there is no frontier.
    pub fn resume(
        saved: &OpenNodes,
        order: Order,
        mut node: impl FnMut(&[Decision]) -> Option<Node<T>>,
    ) -> Option<Self> {
        let mut trails = vec![Trail::default()];
        for (before, decisions) in &saved.trails {
            trails.push(trails.get(*before)?.then(decisions.iter().map(|code| (code / 2, code % 2 == 1)).collect()));
        }
        let rebuild = |&(trail, bound, share): &(usize, Option<f64>, f32)| {
            let trail = trails.get(trail)?.clone();
            let node = node(&trail.decisions())?;
            Some(Node { bound: bound.unwrap_or(f64::NEG_INFINITY), share: share.into(), trail, ..node })
        };
        Some(Self::of(saved.nodes.iter().map(rebuild).collect::<Option<_>>()?, order))
    }
}

impl<T: Send + 'static> Frontier<T> {
    /// A tree that the agent's checkpoints keep: the one that the run resumes, or else a new one from `root`.
    /// `decided` makes the part of the root that some decisions leave, as for [`resume`](Self::resume).
    pub fn kept<M: Model>(
        cx: &mut Context<M>,
        root: T,
        order: Order,
        decided: impl Fn(&T, &[Decision]) -> Option<Node<T>>,
    ) -> Self {
        let resumed = cx.resume(|saved| Self::resume(&saved, order, |decisions| decided(&root, decisions)));
        let frontier = resumed.unwrap_or_else(|| Self::new(root, order));
        let kept = frontier.clone();
        cx.keep(move || kept.save());
        frontier
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn node(decisions: &[Decision]) -> Option<Node<Vec<Decision>>> {
        Some(Node::new(f64::NEG_INFINITY, decisions.to_vec()))
    }

    fn through_json(frontier: &Frontier<()>) -> Frontier<Vec<Decision>> {
        let saved = serde_json::from_str(&serde_json::to_string(&frontier.save()).unwrap()).unwrap();
        Frontier::resume(&saved, Order::BestFirst { room: 9 }, node).unwrap()
    }

    #[test]
    fn all_but_the_closed_nodes_come_back_with_their_bounds() {
        let frontier = Frontier::new((), Order::DepthFirst);
        assert_eq!(through_json(&frontier).bound(), f64::NEG_INFINITY);
        let halves = |subject, bound| [false, true].map(|value| Node::new(bound, ()).deciding([(subject, value)]));
        let take = || frontier.take(9.0).unwrap();
        take().branch(halves(7, 1.0));
        take().branch(halves(8, 2.0));
        take().branch(halves(9, 3.0));
        take().close();
        take().give_up();
        let mut lent = take();
        lent.raise(4.0);

        let resumed = through_json(&frontier);
        assert_eq!(resumed.progress(), 0.125);
        let visit = |lease: crate::Lease<Vec<Decision>>| ((lease.bound(), lease.to_vec()), lease.close()).0;
        assert_eq!(
            std::iter::from_fn(|| resumed.take(9.0).map(visit)).collect::<Vec<_>>(),
            [
                (1.0, vec![(7, false)]),
                (3.0, vec![(7, true), (8, true), (9, false)]),
                (4.0, vec![(7, true), (8, false)])
            ]
        );
    }

    #[test]
    fn a_trail_that_leads_nowhere_is_refused() {
        for json in [r#"{"trails":[[1,[4]]],"nodes":[]}"#, r#"{"trails":[],"nodes":[[1,null,1]]}"#] {
            assert!(Frontier::resume(&serde_json::from_str(json).unwrap(), Order::DepthFirst, node).is_none());
        }
    }

    #[test]
    fn a_very_deep_node_is_saved_and_dropped() {
        let frontier = Frontier::new((), Order::DepthFirst);
        for subject in 0..200_000 {
            frontier.take(0.0).unwrap().branch([Node::new(0.0, ()).deciding([(subject, true)])]);
        }
        assert_eq!(through_json(&frontier).take(0.0).unwrap().len(), 200_000);
    }
}
