//! A binary program made of stars, side rows and connectivity cuts.

mod knapsack;
mod paths;
mod restrict;
mod subproblem;

use std::ops::Range;

use ateam_graph::Edge;
pub(crate) use subproblem::Subproblem;

use crate::Cut;

/// A variable's position in its program.
pub type Variable = u32;

/// The tail of an arc that comes from outside every set of nodes.
pub(crate) const SOURCE: u32 = u32::MAX;

/// What a variable at 1 says about the tree.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Meaning {
    /// This vertex is chosen, or is a central.
    Vertex(u32),
    /// This edge is used.
    Edge(Edge),
    /// Some edge that has no variable of its own is used. Its cost is a floor under all such
    /// edges, which keeps a small program's bound valid for the complete graph.
    FarEdge,
    /// Nothing.
    Auxiliary,
}

/// A side row of a program.
#[derive(Debug, Clone, Copy)]
pub struct RowId(pub(crate) usize);

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub entries: Vec<(Variable, f64)>,
    pub demand: f64,
    pub first_multiplier: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Group {
    pub stars: Range<usize>,
    pub least: usize,
    pub most: usize,
    /// The sizes of its open stars must sum to this.
    pub quota: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Star {
    pub hub: Variable,
    pub slots: Range<usize>,
    pub least: usize,
    pub size: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Slot {
    pub options: Range<Variable>,
    pub counts: bool,
}

/// A minimisation with three kinds of constraint.
///
/// - **Stars**, which the Lagrangian subproblem keeps. A star is open when its hub is 1. An open
///   star takes at most one option from each of its slots, and fills some least number of the
///   slots that count. A group limits how many of its stars are open, and may have a quota for their sizes.
/// - **Side rows**, equalities and then lower limits.
/// - **Cuts.** Some variables are arcs between nodes, and each commodity has a demand at some
///   nodes. The arcs that enter any set of nodes must carry any commodity's demand inside it.
///   The other constraints must make the arcs into each node sum to its [`Meaning::Vertex`].
///
/// It is built in order: a group, then a star in it, then a slot of that, then its options.
#[derive(Debug, Clone, Default)]
pub struct Program {
    pub(crate) costs: Vec<f64>,
    pub(crate) meanings: Vec<Meaning>,
    pub(crate) groups: Vec<Group>,
    pub(crate) stars: Vec<Star>,
    pub(crate) slots: Vec<Slot>,
    pub(crate) rows: Vec<Row>,
    pub(crate) equalities: usize,
    /// For each node, the arcs into it, as tail and variable.
    pub(crate) entering: Vec<Vec<(u32, Variable)>>,
    /// For each commodity, its demands, as node and variable.
    pub(crate) demands: Vec<Vec<(u32, Variable)>>,
    pub(crate) terminals: Vec<(usize, Option<RowId>)>,
}

impl Program {
    /// An empty program over these numbers of nodes and commodities.
    pub fn new(nodes: usize, commodities: usize) -> Self {
        Self { entering: vec![Vec::new(); nodes], demands: vec![Vec::new(); commodities], ..Self::default() }
    }

    /// Adds a row that must equal `demand`, with a guess at its multiplier. Equalities come first.
    pub fn equality(&mut self, demand: f64, first_multiplier: f64) -> RowId {
        assert_eq!(self.equalities, self.rows.len(), "equalities come before other rows");
        self.equalities += 1;
        self.rows.push(Row { entries: Vec::new(), demand, first_multiplier });
        RowId(self.rows.len() - 1)
    }

    /// Adds a row that must reach `demand`.
    pub fn at_least(&mut self, demand: f64) -> RowId {
        self.rows.push(Row { entries: Vec::new(), demand, first_multiplier: 0.0 });
        RowId(self.rows.len() - 1)
    }

    /// Starts a group, of which between `least` and `most` stars are open.
    pub fn group(&mut self, least: usize, most: usize) {
        self.groups.push(Group { stars: self.stars.len()..self.stars.len(), least, most, quota: 0 });
    }

    /// Asks that the sizes of the last group's open stars sum to this or more. The subproblem then
    /// takes time in proportion. The LP does not see it, so add a row as well.
    pub fn quota(&mut self, quota: usize) {
        self.groups.last_mut().expect("a group comes first").quota = quota;
    }

    /// Gives the last star a size.
    pub fn size(&mut self, size: usize) {
        self.stars.last_mut().expect("a star comes first").size = size;
    }

    /// Starts a star that fills at least `least` counting slots, and returns its hub.
    pub fn star(&mut self, least: usize, cost: f64, meaning: Meaning) -> Variable {
        let hub = self.variable(cost, meaning);
        self.stars.push(Star { hub, slots: self.slots.len()..self.slots.len(), least, size: 0 });
        self.groups.last_mut().expect("a group comes first").stars.end += 1;
        hub
    }

    /// Starts a slot.
    pub fn slot(&mut self, counts: bool) {
        let next = self.costs.len() as Variable;
        self.slots.push(Slot { options: next..next, counts });
        self.stars.last_mut().expect("a star comes first").slots.end += 1;
    }

    /// Adds an option to the last slot.
    pub fn option(&mut self, cost: f64, meaning: Meaning) -> Variable {
        self.slots.last_mut().expect("a slot comes first").options.end += 1;
        self.variable(cost, meaning)
    }

    /// Gives a variable a coefficient in a row.
    pub fn coefficient(&mut self, row: RowId, variable: Variable, value: f64) {
        self.rows[row.0].entries.push((variable, value));
    }

    /// Makes a variable an arc. With no tail, it enters every set that holds its head.
    pub fn arc(&mut self, variable: Variable, tail: Option<u32>, head: u32) {
        self.entering[head as usize].push((tail.unwrap_or(SOURCE), variable));
    }

    /// Makes a variable a commodity's demand at a node.
    pub fn demand(&mut self, commodity: usize, node: u32, variable: Variable) {
        self.demands[commodity].push((node, variable));
    }

    /// Says that a commodity's demands always sum to 1, by a group or by this row, so that dual
    /// ascent can grow a moat around it.
    pub fn terminal(&mut self, commodity: usize, row: Option<RowId>) {
        self.terminals.push((commodity, row));
    }

    /// The most additions that any one reduced cost goes through in the subproblem.
    pub(crate) fn longest_sum(&self) -> usize {
        let slots = self.stars.iter().map(|star| star.slots.len()).max().unwrap_or(0);
        let stars = self.groups.iter().map(|group| group.stars.len()).max().unwrap_or(0);
        slots + stars + self.groups.len() + 4
    }

    fn variable(&mut self, cost: f64, meaning: Meaning) -> Variable {
        self.costs.push(cost);
        self.meanings.push(meaning);
        self.costs.len() as Variable - 1
    }

    /// Visits the coefficients of a cut, whose sum must not be negative. `inside` is scratch,
    /// false for every node.
    #[inline]
    pub(crate) fn visit_cut(&self, cut: &Cut, inside: &mut [bool], mut visit: impl FnMut(Variable, f64)) {
        for &node in &cut.nodes {
            inside[node as usize] = true;
        }
        for &(tail, variable) in cut.nodes.iter().flat_map(|&node| &self.entering[node as usize]) {
            if inside.get(tail as usize) != Some(&true) {
                visit(variable, 1.0);
            }
        }
        for demand in self.demands[cut.commodity as usize].iter().filter(|demand| inside[demand.0 as usize]) {
            visit(demand.1, -1.0);
        }
        for &node in &cut.nodes {
            inside[node as usize] = false;
        }
    }

    /// The tree of a whole-numbered solution, unless it uses an edge that has no variable.
    pub(crate) fn tree(&self, chosen: impl Iterator<Item = Variable>) -> Option<ateam_graph::Tree> {
        let mut vertices = Vec::new();
        let mut edges = Vec::new();
        for variable in chosen {
            match self.meanings[variable as usize] {
                Meaning::Vertex(vertex) => vertices.push(vertex),
                Meaning::Edge(edge) => edges.push(edge),
                Meaning::FarEdge => return None,
                Meaning::Auxiliary => {}
            }
        }
        vertices.extend(edges.as_flattened());
        vertices.sort_unstable();
        vertices.dedup();
        Some(ateam_graph::Tree::new(vertices, edges))
    }
}
