//! Wong's dual ascent on the directed cuts, with prizes as in Leitner, Ljubić, Luipersbeck and Sinnl.
//!
//! A tree that hangs from a root enters each set of vertices that has one of its own and lacks the root. A *moat* is
//! such a set around a terminal. Its width is charged to the arcs that enter it, and to the prize of a vertex inside.
//! While no arc is charged more than its cost and no prize more than its size, a tree pays each moat at least once: by
//! an arc, or by the prize that it leaves out. What an arc or a prize has left, its *slack*, is paid on top.
//!
//! With no required vertex any may be the root, and a tree need not enter the moats around its own. So the bound
//! gives up the greatest sum of moats around one vertex.

use super::heaps::Queue;
use super::network::{Cost, INFINITE, NONE, Network, REQUIRED, SCAN, SETTLE};

/// A moat grows on while it has at most this many quarters of the arcs of the next smallest. Small moats go first, as
/// they use up the least slack, but each turn starts its search afresh.
const LEEWAY: Cost = 5;

/// What the moats prove.
pub(crate) struct Dual {
    /// No tree has a lower value.
    pub bound: Cost,
    pub slacks: Vec<Cost>,
    /// What a tree pays on top for each vertex that it leaves out.
    pub forfeits: Vec<Cost>,
    /// The vertices that may be the root, with what a tree pays on top for that.
    pub roots: Vec<(u32, Cost)>,
}

/// One spell of growth of a terminal's moat.
pub(crate) struct Spell<'a> {
    pub terminal: u32,
    pub members: &'a [u32],
    /// For each member, the width at which it came inside.
    pub times: &'a [Cost],
    pub width: Cost,
}

enum Ending {
    /// Another's turn has come.
    Paused(Cost),
    /// Arcs with no slack lead to it from this vertex of another group, whose moats now serve it too.
    Served(u32),
    /// Its prizes are used up.
    Spent,
    /// No arc enters it.
    Closed,
}

struct Ascent<'a> {
    network: &'a Network,
    /// The edge to each vertex's parent in a good tree, or nothing.
    guide: &'a [u32],
    dual: Dual,
    /// Terminals that share their moats for good, as disjoint sets.
    groups: Vec<u32>,
    /// Whether a group has a required vertex, and so is never spent.
    is_lasting: Vec<bool>,
    /// The group that serves each group for now, and those that each serves.
    servers: Vec<u32>,
    clients: Vec<Vec<u32>>,
    times: Vec<Cost>,
    is_inside: Vec<bool>,
    members: Vec<u32>,
    touched: Vec<u32>,
    payers: Vec<u32>,
    tight: Vec<u32>,
    frontier: Queue,
    /// With no root: the moats around each vertex, and the prized vertex that has the most.
    loads: Vec<Cost>,
    heaviest: u32,
    work: usize,
}

/// `root` is a required vertex, or [`NONE`] if there is none. `guide` is a tree
/// [hung](super::subtree::Subtree::hung_from) from it, or empty: moats that it enters only once go first, as only
/// those can be wide where the bound meets its value. It stops early once the bound exceeds `limit`.
pub(crate) fn ascend(
    network: &Network,
    root: u32,
    guide: &[u32],
    limit: Cost,
    work: &mut usize,
    mut observe: impl FnMut(Spell),
) -> Dual {
    let mut ascent = Ascent::new(network, root, guide);
    let mut turns = Queue::<u32>::default();
    for terminal in network.vertices().filter(|&vertex| vertex != root && network.prize(vertex) > 0) {
        turns.push(network.links(terminal).len() as Cost, terminal);
    }
    while let Some((size, terminal)) = turns.pop() {
        let next = turns.least();
        let stop_at = if root == NONE && next.is_none() { ascent.heaviest } else { NONE };
        let most = next.map_or(INFINITE, |next| next.max(size) * LEEWAY / 4);
        let (ending, width) = ascent.grow(terminal, most, stop_at);
        observe(Spell { terminal, members: &ascent.members, times: &ascent.times, width });
        ascent.charge(width);
        match ending {
            Ending::Paused(size) => turns.push(size, terminal),
            Ending::Served(server) => ascent.serve(terminal, server),
            Ending::Closed if ascent.is_lasting[terminal as usize] => ascent.dual.bound = INFINITE,
            Ending::Closed => {}
            Ending::Spent => {
                for client in std::mem::take(&mut ascent.clients[terminal as usize]) {
                    if ascent.groups[client as usize] == client {
                        ascent.servers[client as usize] = NONE;
                        turns.push(0, client);
                    }
                }
            }
        }
        if root != NONE && ascent.dual.bound > limit.min(INFINITE - 1) {
            break;
        }
    }
    *work += ascent.work;
    ascent.finish(root)
}

impl<'a> Ascent<'a> {
    fn new(network: &'a Network, root: u32, guide: &'a [u32]) -> Self {
        let order = network.order();
        let slacks = network.wires().iter().flat_map(|wire| [wire.cost; 2]).collect();
        Self {
            network,
            guide,
            dual: Dual { bound: network.offset(), slacks, forfeits: network.prizes().to_vec(), roots: Vec::new() },
            groups: network.vertices().collect(),
            is_lasting: network.flags(network.required().iter().copied()),
            servers: vec![NONE; order],
            clients: vec![Vec::new(); if network.has_prizes() { order } else { 0 }],
            times: vec![INFINITE; order],
            is_inside: vec![false; order],
            members: Vec::new(),
            touched: Vec::new(),
            payers: Vec::new(),
            tight: Vec::new(),
            frontier: Queue::default(),
            loads: vec![0; if root == NONE { order } else { 0 }],
            heaviest: if root == NONE { network.richest() } else { NONE },
            work: SCAN * network.size(),
        }
    }

    fn group(&mut self, mut vertex: u32) -> u32 {
        while self.groups[vertex as usize] != vertex {
            self.groups[vertex as usize] = self.groups[self.groups[vertex as usize] as usize];
            vertex = self.groups[vertex as usize];
        }
        vertex
    }

    /// Whether a vertex that the terminal's moat has reached is served by that terminal. Then arcs with no slack lead
    /// round through both, so that all on the way have the same moats from now on.
    fn absorbs(&mut self, terminal: u32, vertex: u32) -> bool {
        let mut last = self.group(vertex);
        while self.servers[last as usize] != NONE {
            last = self.group(self.servers[last as usize]);
            self.work += SCAN;
        }
        let mut group = self.group(vertex);
        while last == terminal && group != terminal {
            self.groups[group as usize] = terminal;
            self.is_lasting[terminal as usize] |= self.is_lasting[group as usize];
            let clients = std::mem::take(&mut self.clients[group as usize]);
            self.clients[terminal as usize].extend(clients);
            group = self.group(self.servers[group as usize]);
        }
        last == terminal
    }

    fn serve(&mut self, terminal: u32, server: u32) {
        let server = self.group(server);
        if self.is_lasting[server as usize] {
            self.groups[terminal as usize] = server;
        } else if server != terminal {
            self.servers[terminal as usize] = server;
            self.clients[server as usize].push(terminal);
        }
    }

    /// Widens a moat, which is Dijkstra's search backwards on the slacks, until more than `most` arcs enter it.
    fn grow(&mut self, terminal: u32, most: Cost, stop_at: u32) -> (Ending, Cost) {
        let network = self.network;
        let (mut width, mut funds, mut arcs, mut crossings) = (0, 0, 0, 0);
        self.times[terminal as usize] = 0;
        self.touched.push(terminal);
        self.tight.push(terminal);
        loop {
            while let Some(vertex) = self.tight.pop() {
                let forfeit = self.dual.forfeits[vertex as usize];
                if self.is_inside[vertex as usize] {
                    continue;
                } else if vertex == stop_at {
                    return (Ending::Closed, width);
                } else if forfeit > 0 {
                    if !self.absorbs(terminal, vertex) {
                        return (Ending::Served(vertex), width);
                    }
                    funds = (funds + forfeit).min(INFINITE);
                    self.payers.push(vertex);
                }
                self.is_inside[vertex as usize] = true;
                self.members.push(vertex);
                let up = self.guide.get(vertex as usize).copied().unwrap_or(NONE);
                self.work += SETTLE / 2 + 2 * SCAN * network.links(vertex).len();
                for link in network.links(vertex) {
                    if self.is_inside[link.head as usize] {
                        arcs -= 1;
                        crossings -= Cost::from(self.guide.get(link.head as usize) == Some(&link.edge()));
                        continue;
                    }
                    arcs += 1;
                    crossings += Cost::from(up == link.edge());
                    let time = width + self.dual.slacks[link.arc as usize ^ 1];
                    let known = &mut self.times[link.head as usize];
                    if time < *known {
                        if std::mem::replace(known, time) == INFINITE {
                            self.touched.push(link.head);
                        }
                        if time == width { self.tight.push(link.head) } else { self.frontier.push(time, link.head) }
                    }
                }
            }
            let size = arcs + (crossings - 1).max(0) * network.wires().len() as Cost;
            let next = std::iter::from_fn(|| self.frontier.pop()).find(|next| !self.is_inside[next.1 as usize]);
            match next {
                None if funds == INFINITE => return (Ending::Closed, width),
                None => return (Ending::Spent, funds),
                Some((time, _)) if time > width && size > most && funds > width => {
                    return (Ending::Paused(size), width);
                }
                Some((time, _)) if time > funds => return (Ending::Spent, funds),
                Some((time, vertex)) => {
                    width = time;
                    self.tight.push(vertex);
                }
            }
        }
    }

    /// Charges the spell that has just ended, and clears its traces.
    fn charge(&mut self, width: Cost) {
        let (network, times) = (self.network, &self.times);
        self.dual.bound += width;
        for &member in self.members.iter().take_while(|&&member| times[member as usize] < width) {
            let since = times[member as usize];
            for link in network.links(member) {
                self.dual.slacks[link.arc as usize ^ 1] -= (times[link.head as usize].min(width) - since).max(0);
            }
            if !self.loads.is_empty() && network.prize(member) > 0 {
                self.loads[member as usize] += width - since;
                if self.loads[member as usize] > self.loads[self.heaviest as usize] {
                    self.heaviest = member;
                }
            }
        }
        // Each pays only for moats that hold it. Small prizes go first, which leaves the most to the large ones.
        let forfeits = &mut self.dual.forfeits;
        let lasting = self.payers.iter().find(|&&payer| forfeits[payer as usize] == REQUIRED);
        let mut owed = lasting.map_or(width, |&payer| times[payer as usize]);
        if owed > 0 {
            self.payers.sort_unstable_by_key(|&payer| (times[payer as usize], forfeits[payer as usize]));
            for &payer in &self.payers {
                let paid = owed.min(forfeits[payer as usize]);
                (forfeits[payer as usize], owed) = (forfeits[payer as usize] - paid, owed - paid);
            }
        }
        for vertex in self.touched.drain(..) {
            (self.times[vertex as usize], self.is_inside[vertex as usize]) = (INFINITE, false);
        }
        self.members.clear();
        self.payers.clear();
        self.tight.clear();
        self.frontier.clear();
    }

    fn finish(mut self, root: u32) -> Dual {
        if root == NONE {
            let most = self.loads[self.heaviest as usize];
            let prized =
                self.network.vertices().filter(|&vertex| self.network.prize(vertex) > 0 || vertex == self.heaviest);
            self.dual.roots = prized.map(|vertex| (vertex, most - self.loads[vertex as usize])).collect();
            self.dual.bound -= most;
        } else {
            self.dual.roots = vec![(root, 0)];
        }
        self.dual
    }
}
