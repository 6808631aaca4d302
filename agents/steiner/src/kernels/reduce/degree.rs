//! Tests that look only at the edges of one vertex. They follow every other test, until none applies.

use super::editor::Editor;
use crate::kernels::network::REQUIRED;

/// A vertex with more edges is not searched for its cheapest, as a hub is touched again with each neighbour.
const MOST_DEGREE: u32 = 100;

pub(super) fn apply(editor: &mut Editor) {
    let vertices = (0..editor.prizes.len() as u32).filter(|&vertex| !editor.is_gone[vertex as usize]);
    editor.touched = vertices.collect();
    // The best tree of one vertex is this one, so no other need be kept for its own sake.
    let Some(mut richest) = editor.touched.iter().copied().max_by_key(|&vertex| editor.prizes[vertex as usize]) else {
        return;
    };
    while let Some(vertex) = editor.touched.pop() {
        let (prize, degree) = (editor.prizes[vertex as usize], editor.degrees[vertex as usize]);
        if editor.is_gone[vertex as usize] || degree > MOST_DEGREE || degree > 2 && prize == 0 {
            continue;
        }
        let is_spare = prize != REQUIRED && vertex != richest;
        let rank = |&arc: &u32| (editor.cost(arc), -editor.prizes[editor.head(arc) as usize]);
        let Some(arc) = editor.arcs(vertex).min_by_key(rank) else {
            if is_spare {
                editor.delete_vertex(vertex);
            }
            continue;
        };
        let cost = editor.cost(arc);
        if is_spare && prize <= cost && degree <= 2 {
            // As a leaf it gains nothing, so a tree lacks it or passes through it.
            let other = editor.arcs(vertex).find(|&other| other != arc);
            match other {
                Some(other) => editor.bypass(vertex, &[[arc, other]]),
                None => editor.delete_vertex(vertex),
            }
        } else if degree == 1 && prize == REQUIRED && editor.required > 1 {
            editor.fix(arc / 2);
        } else if degree == 1 && is_spare || cost <= prize.min(editor.prizes[editor.head(arc) as usize]) {
            // A tree with one end loses nothing by taking the other, or cannot have it without. One with both has a
            // path between them, whose first edge at this vertex is no cheaper.
            let merged = editor.contract(arc / 2);
            if editor.prizes[merged as usize] >= editor.prizes[richest as usize] {
                richest = merged;
            }
        }
    }
}
