//! Wong's dual ascent, which gives the Lagrangian its first cuts and multipliers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::program::{Program, SOURCE};
use crate::{Cut, Dual};

/// A fraction of a second. An ascent that is cut short is still a valid dual, and the subgradient goes on from it.
const MOST_WORK: usize = 200_000_000;

/// Grows a moat around each terminal, the one with the fewest entering arcs first, until arcs of
/// zero slack lead to it from the source. Also returns the work done.
pub(crate) fn ascend(program: &Program) -> (Dual, usize) {
    let mut dual = Dual::first_guess(program);
    let mut work = 0;
    let mut slacks: Vec<f64> = program.costs.iter().map(|cost| cost.max(0.0)).collect();
    let mut inside = vec![false; program.entering.len()];
    let mut boundary = Vec::new();
    let mut queue: BinaryHeap<_> = (0..program.terminals.len()).map(|terminal| Reverse((0, terminal))).collect();
    while let Some(Reverse((_, terminal))) = queue.pop().filter(|_| work < MOST_WORK) {
        let (commodity, row) = program.terminals[terminal];
        let mut nodes: Vec<u32> = program.demands[commodity].iter().map(|demand| demand.0).collect();
        for &node in &nodes {
            inside[node as usize] = true;
        }
        boundary.clear();
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            next += 1;
            for &(tail, variable) in &program.entering[node as usize] {
                if slacks[variable as usize] > 0.0 || tail == SOURCE {
                    boundary.push((tail, variable));
                } else if !inside[tail as usize] {
                    inside[tail as usize] = true;
                    nodes.push(tail);
                }
            }
        }
        work += 50 + 4 * boundary.len();
        boundary.retain(|&(tail, _)| inside.get(tail as usize) != Some(&true));
        for &node in &nodes {
            inside[node as usize] = false;
        }

        let rise = boundary.iter().map(|&(_, variable)| slacks[variable as usize]).fold(f64::INFINITY, f64::min);
        if rise == 0.0 || rise == f64::INFINITY {
            continue;
        }
        if queue.peek().is_none_or(|Reverse((size, _))| boundary.len() <= size + size / 4) {
            for &(_, variable) in &boundary {
                slacks[variable as usize] -= rise;
            }
            if let Some(row) = row {
                dual.rows[row.0] += rise;
            }
            nodes.sort_unstable();
            dual.cuts.push((Arc::new(Cut { nodes, commodity: commodity as u32 }), rise));
        }
        queue.push(Reverse((boundary.len(), terminal)));
    }
    (dual, work)
}
