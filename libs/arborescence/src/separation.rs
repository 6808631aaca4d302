//! Finds violated cuts by maximum flow, one commodity at a time.
//!
//! These are also the feasibility cuts of Benders decomposition of the multiflow formulation,
//! whose subproblems are just these flows.

use crate::Cut;
use crate::program::{Program, SOURCE};

const UNREACHED: u32 = u32::MAX;
const START: u32 = u32::MAX - 1;
/// An unused node lies within a set when more than this share of its arcs lead there.
const WITHIN: f64 = 0.6;

#[derive(Clone, Copy)]
struct Link {
    /// The search runs from the demands back to the source, so this is an arc's tail.
    to: u32,
    twin: u32,
    room: f64,
    /// False for the link by which flow is sent back.
    is_arc: bool,
}

/// The arcs in use at some point, as a residual network.
pub(crate) struct Separator {
    starts: Vec<u32>,
    links: Vec<Link>,
    /// The link by which the search reached each node.
    via: Vec<u32>,
    reached: Vec<u32>,
    changed: Vec<(u32, f64)>,
    inside: Vec<bool>,
    /// For each node, the heads of its arcs, in use or not.
    heads: Vec<Vec<u32>>,
    pull: Vec<u32>,
    unused: Vec<bool>,
    tolerance: f64,
    /// A search that has reached this many nodes counts as having reached the source. So only
    /// smaller cuts are found, and the time for each does not grow with the graph.
    pub horizon: usize,
    pub work: usize,
}

impl Separator {
    /// Cuts must be violated by more than `tolerance`; flows much smaller are ignored.
    pub fn new(program: &Program, values: &[f64], tolerance: f64) -> Self {
        let nodes = program.entering.len();
        let mut arcs = Vec::new();
        let mut heads = vec![Vec::new(); nodes];
        let mut unused = vec![true; nodes];
        for (head, entering) in (0..).zip(&program.entering) {
            for &(tail, variable) in entering {
                if tail != SOURCE {
                    heads[tail as usize].push(head);
                }
                if values[variable as usize] > 0.1 * tolerance {
                    arcs.push((head, tail.min(nodes as u32), values[variable as usize]));
                    unused[head as usize] = false;
                }
            }
        }
        // Wide arcs first, so that the first paths found carry most.
        arcs.sort_by(|a, b| b.2.total_cmp(&a.2));
        let mut starts = vec![0; nodes + 3];
        for end in arcs.iter().flat_map(|arc| [arc.0, arc.1]) {
            starts[end as usize + 2] += 1;
        }
        for node in 2..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut links = vec![Link { to: 0, twin: 0, room: 0.0, is_arc: false }; 2 * arcs.len()];
        for &(head, tail, room) in &arcs {
            let [back, forth] = [head, tail].map(|end| {
                starts[end as usize + 1] += 1;
                starts[end as usize + 1] - 1
            });
            links[back as usize] = Link { to: tail, twin: forth, room, is_arc: true };
            links[forth as usize] = Link { to: head, twin: back, room: 0.0, is_arc: false };
        }
        let work = 10 * program.costs.len() + 50 * arcs.len();
        let via = vec![UNREACHED; nodes + 1];
        let inside = vec![false; nodes];
        let pull = vec![0; nodes];
        Self {
            starts,
            links,
            via,
            reached: Vec::new(),
            changed: Vec::new(),
            inside,
            heads,
            pull,
            unused,
            tolerance,
            horizon: usize::MAX,
            work,
        }
    }

    /// Up to `most` violated cuts of a commodity. The first is nearest its demands, and each later
    /// one lies around the last and shares no arc in use with it (Koch and Martin's nested cuts).
    pub fn separate(&mut self, program: &Program, values: &[f64], commodity: usize, most: usize) -> Vec<Cut> {
        let demands = program.demands[commodity].iter().map(|&(node, variable)| (node, values[variable as usize]));
        let mut unmet: Vec<(u32, f64)> = demands.filter(|demand| demand.1 > 0.1 * self.tolerance).collect();
        let mut cuts = Vec::new();
        while cuts.len() < most && unmet.iter().map(|demand| demand.1).sum::<f64>() > self.tolerance {
            if self.augment(&mut unmet) {
                continue;
            }
            let cut = Cut { nodes: self.widened(program, commodity), commodity: commodity as u32 };
            let mut violation = 0.0;
            program.visit_cut(&cut, &mut self.inside, |variable, sign| violation -= sign * values[variable as usize]);
            if violation <= self.tolerance {
                break;
            }
            cuts.push(cut);
            if !self.open_cut() {
                break;
            }
        }
        for (link, room) in self.changed.drain(..).rev() {
            self.links[link as usize].room = room;
        }
        cuts
    }

    /// Gives room to the arcs that enter the nodes reached. Returns whether there are any.
    fn open_cut(&mut self) -> bool {
        let before = self.changed.len();
        for &node in &self.reached {
            for index in self.starts[node as usize]..self.starts[node as usize + 1] {
                let link = &mut self.links[index as usize];
                if link.is_arc && self.via[link.to as usize] == UNREACHED {
                    self.changed.push((index, std::mem::replace(&mut link.room, 1.0)));
                }
            }
        }
        self.changed.len() > before
    }

    /// Sends flow along one shortest path. If there is none, `reached` is the cut.
    fn augment(&mut self, unmet: &mut [(u32, f64)]) -> bool {
        let source = self.via.len() - 1;
        let least = 0.01 * self.tolerance;
        for node in self.reached.drain(..) {
            self.via[node as usize] = UNREACHED;
        }
        for &(node, _) in unmet.iter().filter(|demand| demand.1 > 0.0) {
            if std::mem::replace(&mut self.via[node as usize], START) == UNREACHED {
                self.reached.push(node);
            }
        }
        let mut next = 0;
        while self.via[source] == UNREACHED && (next == 0 || self.reached.len() <= self.horizon) {
            let Some(&node) = self.reached.get(next) else { return false };
            next += 1;
            let links = self.starts[node as usize]..self.starts[node as usize + 1];
            self.work += 6 + 3 * links.len();
            for index in links {
                let link = self.links[index as usize];
                if link.room > least && self.via[link.to as usize] == UNREACHED {
                    self.via[link.to as usize] = index;
                    self.reached.push(link.to);
                }
            }
        }
        let mut node = if self.via[source] == UNREACHED { self.reached[self.reached.len() - 1] } else { source as u32 };
        let mut amount = f64::INFINITY;
        let first_change = self.changed.len();
        while self.via[node as usize] != START {
            let index = self.via[node as usize];
            let Link { twin, room, .. } = self.links[index as usize];
            self.changed.extend([(index, room), (twin, self.links[twin as usize].room)]);
            (node, amount) = (self.links[twin as usize].to, amount.min(room));
        }
        let Some(demand) = unmet.iter_mut().find(|demand| demand.0 == node && demand.1 > 0.0) else { return false };
        amount = amount.min(demand.1);
        demand.1 -= amount;
        for pair in self.changed[first_change..].chunks(2) {
            self.links[pair[0].0 as usize].room -= amount;
            self.links[pair[1].0 as usize].room += amount;
        }
        true
    }

    /// The nodes reached, and the unused nodes that lie more within them than without. Those
    /// change nothing at this point, but keep the next one from slipping round the cut.
    fn widened(&mut self, program: &Program, commodity: usize) -> Vec<u32> {
        let mut nodes = self.reached.clone();
        for &node in &nodes {
            self.inside[node as usize] = true;
        }
        let is_pure_demand = |&&(node, variable): &&(u32, u32)| {
            self.unused[node as usize] && !matches!(program.meanings[variable as usize], crate::Meaning::Edge(_))
        };
        for &(node, _) in program.demands[commodity].iter().filter(is_pure_demand) {
            if !self.inside[node as usize] {
                self.inside[node as usize] = true;
                nodes.push(node);
            }
        }
        let mut next = 0;
        let mut pulled = Vec::new();
        while let Some(&node) = nodes.get(next) {
            next += 1;
            self.work += 8 * program.entering[node as usize].len();
            let tails = program.entering[node as usize].iter().map(|arc| arc.0).filter(|&tail| tail != SOURCE);
            for other in tails.chain(self.heads[node as usize].iter().copied()).map(|other| other as usize) {
                if self.unused[other] && !self.inside[other] {
                    pulled.push(other);
                    self.pull[other] += 1;
                    if f64::from(self.pull[other])
                        > WITHIN * (program.entering[other].len() + self.heads[other].len()) as f64
                    {
                        self.inside[other] = true;
                        nodes.push(other as u32);
                    }
                }
            }
        }
        for node in pulled {
            self.pull[node] = 0;
        }
        for &node in &nodes {
            self.inside[node as usize] = false;
        }
        nodes.sort_unstable();
        nodes
    }
}
