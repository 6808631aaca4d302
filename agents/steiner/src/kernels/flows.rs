//! The LP of the directed cuts, in its form with a unit flow from the root to each terminal, by a first-order method.
//!
//! An arc costs as much as its greatest flow. The dual shares each arc's cost out among the terminals, and its bound is
//! the sum of their shortest paths. Dual ascent gives such shares, but can never take one back. This starts from them,
//! and moves by the primal-dual hybrid gradient, reflected and anchored as by Lu and Yang. Its floats only suggest the
//! shares: the bound is worked out from those in whole numbers.

use wide::f32x8 as Lanes;

use super::moats::Moats;
use super::network::{Cost, NONE, Network};
use super::subtree::Subtree;

/// The floats that a processor adds at once.
const LANES: usize = 8;

/// How far potentials may move for a unit of flow, in median edges. At 2, proofs took over twice as long, and at 0.03
/// they stalled.
const MOST_WEIGHT: f32 = 0.3;
/// The anchor moves up once steps have shrunk to the first share of their length; or to the second, and then grow; or
/// when it has stood for the third share of all iterations. The first two are those of PDLP.
const AMPLE_DECAY: f32 = 0.2;
const SOME_DECAY: f32 = 0.8;
const LONGEST_SPELL: f32 = 0.25;

/// A point of the method: by arc, and by vertex, a number for each terminal.
#[derive(Clone)]
struct Point {
    flows: Vec<Lanes>,
    /// Each vertex's distance to the terminal.
    potentials: Vec<Lanes>,
}

pub(crate) struct Flows {
    /// The root comes last.
    terminals: Vec<u32>,
    /// The place among those of each lane's terminal.
    order: Vec<usize>,
    /// Whether a chunk of an arc's flows may have any that is not zero.
    is_live: Vec<bool>,
    /// The chunks of lanes that hold all terminals but the root.
    width: usize,
    /// The cost that a 1.0 stands for.
    unit: f64,
    /// By arc: its ends, its cost and its greatest flow.
    ends: Vec<[u32; 2]>,
    costs: Vec<f32>,
    levels: Vec<f32>,
    /// By vertex, 1 over its number of arcs.
    paces: Vec<f32>,
    point: Point,
    anchor: Point,
    imbalances: Vec<Lanes>,
    /// How far the potentials move for a flow's unit.
    weight: f32,
    /// Since the anchor was set, and in all.
    steps: usize,
    pub iterations: usize,
    /// How far the first step from the anchor went, and the last that was measured.
    residuals: [f32; 2],
}

/// What every arc into a terminal costs. That is the first moat around it, and is kept out of the floats.
fn toll(network: &Network, root: u32, vertex: u32) -> Cost {
    let is_entered = network.is_required(vertex) && vertex != root;
    if is_entered { network.cheapest(vertex) } else { 0 }
}

/// The places of the terminals in the order of a walk round a tree, so that those of one chunk lie close together.
fn depth_first(network: &Network, up: &[u32], root: u32, terminals: &[u32]) -> Vec<usize> {
    let (mut order, mut stack) = (Vec::new(), vec![root]);
    while let Some(vertex) = stack.pop() {
        order.extend(terminals.binary_search(&vertex));
        stack.extend(
            network.links(vertex).iter().filter(|link| up[link.head as usize] == link.edge()).map(|link| link.head),
        );
    }
    order
}

impl Flows {
    /// From some moats, and a good tree.
    pub fn new(network: &Network, moats: &Moats, tree: &Subtree) -> Self {
        let terminals = moats.terminals.clone();
        let (&root, others) = terminals.split_last().expect("there is a root");
        let width = others.len().div_ceil(LANES);
        let (mut ends, mut costs) = (Vec::new(), Vec::new());
        for wire in network.wires() {
            for [tail, head] in [wire.ends, [wire.ends[1], wire.ends[0]]] {
                ends.push([tail, head]);
                costs.push(wire.cost - toll(network, root, head));
            }
        }
        let mut sizes: Vec<Cost> = network.wires().iter().map(|wire| wire.cost).collect();
        let middle = sizes.len() / 2;
        let unit = (*sizes.select_nth_unstable(middle).1).max(1) as f64;

        let mut point = Point {
            flows: vec![Lanes::ZERO; ends.len() * width],
            potentials: vec![Lanes::ZERO; network.order() * width],
        };
        let up = tree.hung_from(network, root);
        let order = depth_first(network, &up, root, others);
        for (lane, &place) in order.iter().enumerate() {
            let terminal = others[place];
            for vertex in network.vertices() {
                let distance = (moats.entries(vertex)[place] - toll(network, root, terminal)).max(0);
                point.potentials[vertex as usize * width + lane / LANES].as_mut_array()[lane % LANES] =
                    (distance as f64 / unit) as f32;
            }
            let mut vertex = terminal;
            while up[vertex as usize] != NONE {
                let wire = network.wire(up[vertex as usize]);
                let arc = 2 * up[vertex as usize] as usize + usize::from(wire.ends[0] == vertex);
                point.flows[arc * width + lane / LANES].as_mut_array()[lane % LANES] = 1.0;
                vertex = wire.other(vertex);
            }
        }
        Self {
            terminals,
            order,
            is_live: vec![true; point.flows.len()],
            width,
            unit,
            levels: vec![0.0; ends.len()],
            ends,
            costs: costs.into_iter().map(|cost| (cost as f64 / unit) as f32).collect(),
            paces: network.vertices().map(|vertex| 0.5 / network.links(vertex).len() as f32).collect(),
            imbalances: vec![Lanes::ZERO; point.potentials.len()],
            anchor: point.clone(),
            point,
            weight: MOST_WEIGHT,
            steps: 0,
            iterations: 0,
            residuals: [0.0; 2],
        }
    }

    /// Takes some steps.
    pub fn iterate(&mut self, work: &mut usize) {
        const BATCH: usize = 20;
        for _ in 0..BATCH {
            let pull = 1.0 / (self.steps + 2) as f32;
            let residual = step(self, pull, 1.0, work);
            if self.steps == 0 {
                self.residuals = [residual; 2];
            }
            (self.steps, self.iterations) = (self.steps + 1, self.iterations + 1);
            if self.steps.is_multiple_of(BATCH) {
                let [first, last] = self.residuals;
                self.residuals[1] = residual;
                if residual < AMPLE_DECAY * first
                    || residual < SOME_DECAY * first && residual > last
                    || self.steps as f32 > LONGEST_SPELL * self.iterations as f32
                {
                    self.restart(work);
                }
            }
        }
    }

    fn restart(&mut self, work: &mut usize) {
        step(self, 0.0, 0.0, work);
        let moved = |now: &[Lanes], before: &[Lanes]| {
            let differences = now.iter().zip(before).map(|(&a, &b)| f64::from(((a - b) * (a - b)).reduce_add()));
            differences.sum::<f64>().sqrt()
        };
        let mean_pace = self.paces.iter().sum::<f32>() / self.paces.len() as f32;
        let ratio = (moved(&self.point.potentials, &self.anchor.potentials)
            / moved(&self.point.flows, &self.anchor.flows)) as f32
            * (0.5 / mean_pace).sqrt();
        if ratio.is_normal() {
            self.weight = (self.weight * ratio).sqrt().min(MOST_WEIGHT);
        }
        self.anchor.flows.copy_from_slice(&self.point.flows);
        self.anchor.potentials.copy_from_slice(&self.point.potentials);
        self.steps = 0;
    }

    /// By arc, how far the LP's solution uses it.
    pub fn levels(&self) -> &[f32] {
        &self.levels
    }

    /// The moats of the shares that the potentials ask for, as far as the arcs can bear them.
    pub fn moats(&self, network: &Network, work: &mut usize) -> Moats {
        let (&root, others) = self.terminals.split_last().expect("there is a root");
        let potentials = |vertex: u32| {
            self.point.potentials[vertex as usize * self.width..][..self.width]
                .iter()
                .flat_map(|lanes| lanes.to_array())
                .take(others.len())
        };
        let mut shares = vec![0; others.len() * self.ends.len()];
        for (arc, &[tail, head]) in self.ends.iter().enumerate() {
            let asked = || potentials(tail).zip(potentials(head)).map(|(from, to)| f64::from(from - to).max(0.0));
            let mut left = network.wire(arc as u32 / 2).cost - toll(network, root, head);
            let factor = self.unit.min(left as f64 / asked().sum::<f64>());
            for (&place, share) in self.order.iter().zip(asked()).filter(|own| own.1 > 0.0) {
                let share = ((share * factor) as Cost).min(left);
                (shares[place * self.ends.len() + arc], left) = (share, left - share);
            }
        }
        for (place, &terminal) in others.iter().enumerate() {
            for link in network.links(terminal) {
                shares[place * self.ends.len() + (link.arc ^ 1) as usize] += toll(network, root, terminal);
            }
        }
        *work += 4 * shares.len();
        Moats::of_shares(network, self.terminals.clone(), &shares, work)
    }
}

/// The level above which some wishes sum to `room`, or zero. Newton's method is exact here after a few steps.
#[inline]
fn level(wishes: &[(usize, Lanes)], room: f32, mut level: f32) -> f32 {
    const MOST_STEPS: usize = 8;
    const CLOSE: f32 = 1e-5;
    for _ in 0..MOST_STEPS {
        let (mut sums, mut counts) = (Lanes::ZERO, Lanes::ZERO);
        for (_, wish) in wishes {
            let above = *wish - Lanes::splat(level);
            sums += above.fast_max(Lanes::ZERO);
            counts += above.simd_gt(Lanes::ZERO) & Lanes::ONE;
        }
        let next = match counts.reduce_add() {
            0.0 if room > 0.0 => 0.0,
            0.0 => level,
            count => (level + (sums.reduce_add() - room) / count).max(0.0),
        };
        if (next - level).abs() < CLOSE {
            return next;
        }
        level = next;
    }
    level
}

/// One step, which goes `reflection` times its length further, and is then drawn `pull` of the way to the anchor.
/// Returns its length.
fn step(own: &mut Flows, pull: f32, reflection: f32, work: &mut usize) -> f32 {
    let (width, pace) = (own.width, 0.5 / own.weight);
    let blend = |old: Lanes, new: Lanes, anchor: Lanes| (new + (new - old) * reflection) * (1.0 - pull) + anchor * pull;
    let Point { flows, potentials } = &mut own.point;
    let (mut wishes, mut moved) = (Vec::with_capacity(width), [Lanes::ZERO; 2]);
    own.imbalances.fill(Lanes::ZERO);
    for (arc, &[tail, head]) in own.ends.iter().enumerate() {
        let [first, tail, head] = [arc, tail as usize, head as usize].map(|index| index * width);
        // Most terminals are far from an arc, and neither use it nor have a share in it.
        wishes.clear();
        let chunks = own.is_live[first..][..width].iter_mut().zip(&potentials[tail..]).zip(&potentials[head..]);
        for (chunk, ((is_live, &from), &to)) in chunks.enumerate() {
            if *is_live || from.simd_gt(to).any() {
                *is_live = true;
                wishes.push((chunk, flows[first + chunk] + (from - to) * pace));
            }
        }
        let top = level(&wishes, pace * own.costs[arc], own.levels[arc]);
        own.levels[arc] = top;
        *work += 12 + width + 5 * wishes.len();
        for &(chunk, wish) in &wishes {
            let (old, new) = (flows[first + chunk], wish.fast_max(Lanes::ZERO).fast_min(Lanes::splat(top)));
            let blended = blend(old, new, own.anchor.flows[first + chunk]);
            moved[0] += (new - old) * (new - old);
            flows[first + chunk] = blended;
            own.is_live[first + chunk] = blended.simd_ne(Lanes::ZERO).any();
            own.imbalances[tail + chunk] -= new + new - old;
            own.imbalances[head + chunk] += new + new - old;
        }
    }
    let (&root, others) = own.terminals.split_last().expect("there is a root");
    for (lane, &place) in own.order.iter().enumerate() {
        own.imbalances[root as usize * width + lane / LANES].as_mut_array()[lane % LANES] += 1.0;
        own.imbalances[others[place] as usize * width + lane / LANES].as_mut_array()[lane % LANES] -= 1.0;
    }
    let vertices = potentials.chunks_exact_mut(width).zip(own.anchor.potentials.chunks_exact(width));
    for (((potentials, anchors), imbalances), &pace) in vertices.zip(own.imbalances.chunks_exact(width)).zip(&own.paces)
    {
        for ((potential, &anchor), &imbalance) in potentials.iter_mut().zip(anchors).zip(imbalances) {
            let change = imbalance * (pace * own.weight);
            moved[1] += change * imbalance;
            *potential = blend(*potential, *potential + change, anchor);
        }
    }
    *work += 3 * potentials.len();
    (moved[0].reduce_add() / pace + moved[1].reduce_add()).sqrt()
}
