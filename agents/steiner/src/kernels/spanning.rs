//! A minimum spanning tree that follows its vertices as they come and go, and can go back.

use smallvec::SmallVec;

use super::network::{Cost, INFINITE, NONE, Network, SCAN};
use super::subtree::Subtree;

/// A vertex's way to the root.
#[derive(Clone, Copy, PartialEq)]
struct Hook {
    /// [`NONE`] outside the tree, and the root itself at the root.
    parent: u32,
    cost: Cost,
}

const OUTSIDE: Hook = Hook { parent: NONE, cost: 0 };

#[derive(Clone, Copy)]
pub(crate) struct Moment {
    changes: usize,
    pub value: Cost,
}

/// Its root stays for good.
pub(crate) struct Spanning {
    hooks: Vec<Hook>,
    pub value: Cost,
    /// What has changed since the last commit.
    log: Vec<(u32, Hook)>,
    /// A mark counts only if it is above `epoch`.
    marks: Vec<u64>,
    epoch: u64,
    orphans: Vec<u32>,
    /// Edges from the subtree of an orphan, as their cost, their end there, and their other end.
    bridges: Vec<(Cost, u32, u32)>,
    pub work: usize,
}

impl Spanning {
    pub fn new(network: &Network, tree: &Subtree) -> Self {
        let root = network.richest_of(&tree.vertices);
        let hook = |(vertex, edge): (u32, u32)| match edge {
            NONE if vertex == root => Hook { parent: root, cost: 0 },
            NONE => OUTSIDE,
            _ => Hook { parent: network.wire(edge).other(vertex), cost: network.wire(edge).cost },
        };
        Self {
            hooks: (0..).zip(tree.hung_from(network, root)).map(hook).collect(),
            value: tree.value,
            log: Vec::new(),
            marks: vec![0; network.order()],
            epoch: 0,
            orphans: Vec::new(),
            bridges: Vec::new(),
            work: SCAN * network.order(),
        }
    }

    #[inline]
    pub fn has(&self, vertex: u32) -> bool {
        self.parent(vertex) != NONE
    }

    #[inline]
    fn parent(&self, vertex: u32) -> u32 {
        self.hooks[vertex as usize].parent
    }

    pub fn flags(&self) -> Vec<bool> {
        self.hooks.iter().map(|hook| hook.parent != NONE).collect()
    }

    /// Makes all changes final.
    pub fn commit(&mut self) {
        self.log.clear();
    }

    /// What [`undo`](Self::undo) can go back to, until the next commit.
    pub fn now(&self) -> Moment {
        Moment { changes: self.log.len(), value: self.value }
    }

    pub fn undo(&mut self, moment: Moment) {
        for (vertex, hook) in self.log.drain(moment.changes..).rev() {
            self.hooks[vertex as usize] = hook;
        }
        self.value = moment.value;
    }

    #[inline]
    fn set(&mut self, vertex: u32, hook: Hook) -> Hook {
        let old = std::mem::replace(&mut self.hooks[vertex as usize], hook);
        self.log.push((vertex, old));
        self.value += hook.cost - old.cost;
        old
    }

    /// Hangs `vertex` by a new hook, and turns the path round from there up to `top`, whose own hook goes.
    fn rehang(&mut self, mut vertex: u32, mut hook: Hook, top: u32) {
        loop {
            let old = self.set(vertex, hook);
            if vertex == top {
                return;
            }
            (hook, vertex) = (Hook { parent: vertex, cost: old.cost }, old.parent);
        }
    }

    /// Adds an outsider. Returns false, with nothing changed, if it has no neighbour in the tree, or would be a
    /// useless leaf.
    pub fn insert(&mut self, network: &Network, vertex: u32) -> bool {
        let links = network.links(vertex);
        self.work += SCAN + links.len();
        let hooks = links.iter().filter(|link| self.has(link.head));
        let mut hooks: SmallVec<[Hook; 16]> = hooks.map(|link| Hook { parent: link.head, cost: link.cost }).collect();
        if hooks.len() < 2 - usize::from(network.is_terminal(vertex)) {
            return false;
        }
        hooks.sort_unstable_by_key(|hook| hook.cost);
        self.set(vertex, hooks[0]);
        self.value -= network.prize(vertex);
        for &hook in &hooks[1..] {
            self.offer(vertex, hook);
        }
        true
    }

    /// Takes an edge in place of the dearest on the cycle that it closes, if that is no cheaper.
    fn offer(&mut self, vertex: u32, hook: Hook) {
        let ends = [vertex, hook.parent];
        self.epoch += 2;
        let mut climbers = ends;
        let mut side = 0;
        // Both ends climb by turns, so the work is that of the cycle, however deep the tree is.
        let meeting = loop {
            let at = climbers[side];
            if self.marks[at as usize] == self.epoch + 1 - side as u64 {
                break at;
            }
            self.marks[at as usize] = self.epoch + side as u64;
            climbers[side] = self.parent(at);
            side = 1 - side;
            self.work += SCAN;
        };
        let (mut dearest, mut found) = (hook.cost, None);
        for (side, mut at) in ends.into_iter().enumerate() {
            while at != meeting {
                if self.hooks[at as usize].cost >= dearest {
                    (dearest, found) = (self.hooks[at as usize].cost, Some((side, at)));
                }
                at = self.parent(at);
            }
        }
        if let Some((side, top)) = found {
            self.rehang(ends[side], Hook { parent: ends[1 - side], cost: hook.cost }, top);
        }
    }

    /// Takes a vertex out. Returns false, with nothing changed, if it is required or the rest would fall apart.
    pub fn remove(&mut self, network: &Network, vertex: u32) -> bool {
        if network.is_required(vertex) || self.parent(vertex) == vertex {
            return false;
        }
        let children = network.links(vertex).iter().map(|link| link.head);
        let children: SmallVec<[u32; 16]> = children.filter(|&head| self.parent(head) == vertex).collect();
        self.work += SCAN + 3 * network.links(vertex).len();
        let has_other_edge =
            |&child: &u32| network.links(child).iter().any(|own| own.head != vertex && self.has(own.head));
        if !children.iter().all(has_other_edge) {
            return false;
        }
        self.find_bridges(network, vertex, &children);

        // Prim's method on the orphaned subtrees, from the rest of the tree.
        let mut is_joined: SmallVec<[bool; 16]> = SmallVec::from_elem(false, children.len());
        let mut chosen: SmallVec<[(Cost, u32, u32); 16]> = SmallVec::new();
        while chosen.len() < children.len() {
            let joined = |end: u32| self.orphanage(end).is_none_or(|part| is_joined[part]);
            let usable = self.bridges.iter().filter(|bridge| !joined(bridge.1) && joined(bridge.2));
            let bridge = usable.fold((INFINITE, NONE, NONE), |best, &bridge| best.min(bridge));
            self.work += 2 * self.bridges.len();
            let Some(part) = (bridge.1 != NONE).then(|| self.orphanage(bridge.1)).flatten() else { return false };
            is_joined[part] = true;
            chosen.push(bridge);
        }
        for (cost, end, parent) in chosen {
            let top = children[self.orphanage(end).expect("a bridge starts below an orphan")];
            self.rehang(end, Hook { parent, cost }, top);
        }
        self.set(vertex, OUTSIDE);
        self.value += network.prize(vertex);
        true
    }

    /// Which orphan's subtree a vertex is in.
    #[inline]
    fn orphanage(&self, vertex: u32) -> Option<usize> {
        let part = self.marks[vertex as usize].checked_sub(self.epoch - self.orphans.len() as u64)?;
        Some(part as usize)
    }

    fn find_bridges(&mut self, network: &Network, vertex: u32, children: &[u32]) {
        self.bridges.clear();
        self.orphans.clear();
        let first_mark = self.epoch + 2;
        for (mark, &child) in (first_mark..).zip(children) {
            let mut next = self.orphans.len();
            self.orphans.push(child);
            while let Some(&orphan) = self.orphans.get(next) {
                next += 1;
                self.marks[orphan as usize] = mark;
                self.work += 2 * SCAN + 3 * network.links(orphan).len();
                for link in network.links(orphan) {
                    match self.parent(link.head) {
                        parent if parent == orphan => self.orphans.push(link.head),
                        NONE => {}
                        _ if link.head == vertex || link.head == self.parent(orphan) => {}
                        _ => self.bridges.push((link.cost, orphan, link.head)),
                    }
                }
            }
        }
        self.epoch = first_mark + self.orphans.len() as u64;
    }
}

/// One pass of vertex insertion: each outsider comes in if the tree is no dearer for it.
pub(crate) fn insert_vertices(network: &Network, tree: &Subtree, work: &mut usize) -> Option<Subtree> {
    let mut spanning = Spanning::new(network, tree);
    let mut has_changed = false;
    for vertex in network.vertices() {
        let before = spanning.now();
        if !spanning.has(vertex) && spanning.insert(network, vertex) {
            if spanning.value <= before.value {
                spanning.commit();
                has_changed = true;
            } else {
                spanning.undo(before);
            }
        }
    }
    *work += spanning.work;
    has_changed.then(|| Subtree::spanning(network, &spanning.flags(), work)).flatten()
}
