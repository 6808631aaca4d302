//! Regrets along paths from the source, which eliminate far more than each variable's own.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Meaning, Program, SOURCE};

/// Each addition is shrunk by this factor, which more than covers its rounding.
const ROUNDED_DOWN: f64 = 1.0 - 4.0 * f64::EPSILON;

impl Program {
    /// Raises regrets, none of them negative, by what it takes to reach each variable.
    ///
    /// A tree that has an arc also has a path from the source to its tail, and one that has a vertex
    /// has a path to that. So the regret is at least the greatest on the best such path. Where the
    /// arcs of a path lie in different groups, which the subproblem solves apart, it is their sum.
    pub(crate) fn add_paths(&self, regrets: &mut [f64]) {
        let adds_up = self.paths_meet_each_group_once();
        let extend = |path: f64, regret: f64| path.max(if adds_up { (path + regret) * ROUNDED_DOWN } else { regret });
        let mut leaving = vec![Vec::new(); self.entering.len()];
        // Numbers that are not negative have the order of their bits.
        let mut queue = BinaryHeap::new();
        for (head, arcs) in (0..).zip(&self.entering) {
            for &(tail, arc) in arcs {
                match tail {
                    SOURCE => queue.push(Reverse((regrets[arc as usize].abs().to_bits(), head))),
                    _ => leaving[tail as usize].push((head, arc)),
                }
            }
        }
        let mut distances = vec![f64::INFINITY; self.entering.len()];
        while let Some(Reverse((bits, node))) = queue.pop() {
            let distance = f64::from_bits(bits);
            if distance < distances[node as usize] {
                distances[node as usize] = distance;
                let onward = leaving[node as usize].iter().filter(|arc| distances[arc.0 as usize] > distance);
                queue.extend(
                    onward.map(|&(head, arc)| Reverse((extend(distance, regrets[arc as usize]).abs().to_bits(), head))),
                );
            }
        }

        for (arcs, &distance) in leaving.iter().zip(&distances) {
            for &(_, arc) in arcs {
                regrets[arc as usize] = extend(distance, regrets[arc as usize]);
            }
        }
        for star in &self.stars {
            if let Meaning::Vertex(node) = self.meanings[star.hub as usize] {
                regrets[star.hub as usize] = regrets[star.hub as usize].max(distances[node as usize]);
            }
        }
    }

    /// True if each group opens one star at most, and each arc is in the star of its head.
    fn paths_meet_each_group_once(&self) -> bool {
        let head_of = |arc| {
            let star = &self.stars[self.stars.partition_point(|star| star.hub <= arc) - 1];
            self.meanings[star.hub as usize]
        };
        let are_own =
            |(node, arcs): (u32, &Vec<(u32, u32)>)| arcs.iter().all(|arc| head_of(arc.1) == Meaning::Vertex(node));
        self.groups.iter().all(|group| group.most <= 1) && (0..).zip(&self.entering).all(are_own)
    }
}
