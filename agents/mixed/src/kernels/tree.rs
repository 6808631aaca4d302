//! Branch and bound on the simplex method: a proof, a dive, or the search of a neighbourhood.

mod branching;
mod path;

use std::sync::Arc;

use ateam::Context;
use ateam_search::{Frontier, Lease, Node, Order};
use branching::Pseudocosts;
pub use branching::Rule;
pub use path::Branch;
use path::Path;

use super::domain::Domain;
use super::simplex::{Basis, Lp, LpStatus, SLICE};
use crate::MixedModel;
use crate::program::{Change, LOWER, Pricing, Program, UPPER};

/// A value this near a whole number is rounded. If that gives no solution, the node is divided after all.
const INTEGRALITY: f64 = 1e-6;
/// A proven bound that lies this share below the LP's own cost is worth a second, sharper solve.
const LOOSE: f64 = 1e-6;
/// With the bytes of open nodes that a tree may hold before it goes depth first.
const BEST_FIRST: Order = Order::BestFirst { room: 200_000_000 };
/// An integer with no bound can be branched on for ever, so a plunge ends this far below one level for each integer.
const EXTRA_DEPTH: usize = 100;

/// What a step of a [`Tree`] has come to.
pub enum Event {
    /// Nothing to tell.
    Worked,
    /// The LP of the root is solved. These are its multipliers, if the tree is exact.
    Root(Vec<f64>),
    /// These values should be a solution. The next step must have the cutoff that follows from it.
    Found(Vec<f64>),
    /// No node is open.
    Idle,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Solving,
    /// The LP's word that it passes the cutoff could not be proved.
    SolvingToEnd,
    /// The LP is unbounded, and any point of it is sought.
    Seeking,
    Solved,
    /// Its point has been offered.
    Offered,
}

struct Visit {
    lease: Lease<Branch>,
    stage: Stage,
    is_sharp: bool,
    /// How many nodes the plunge has had.
    depth: usize,
}

/// One searcher of a tree. An exact one discards a node only by a bound that [`Program::price`] has checked.
pub struct Tree {
    frontier: Frontier<Branch>,
    is_exact: bool,
    rule: Rule,
    lp: Lp,
    domain: Domain,
    /// The variables whose bounds the LP must be told of. Its rows imply those of the others.
    told: Vec<u32>,
    /// The domain's mark once the program's own bounds are propagated, unless they have no solution.
    root: Option<usize>,
    visit: Option<Visit>,
    pricing: Pricing,
    pseudocosts: Pseudocosts,
    /// The ways in which an unbounded LP's cost may fall, for [`Program::is_endless`].
    pub rays: Vec<Vec<f64>>,
    /// How often it has taken a node from the frontier.
    pub plunges: usize,
    work: usize,
}

impl Tree {
    /// The one open node of a tree that has not been searched.
    pub fn frontier(is_depth_first: bool) -> Frontier<Branch> {
        Frontier::new(Branch::default(), if is_depth_first { Order::DepthFirst } else { BEST_FIRST })
    }

    /// The same for a proof that the agent's checkpoints keep, or else the one that the run resumes.
    pub fn kept(model: &MixedModel, cx: &mut Context<MixedModel>) -> Frontier<Branch> {
        Frontier::kept(cx, Branch::default(), BEST_FIRST, |_, decisions| Branch::decided(model.program(), decisions))
    }

    /// A searcher of a frontier, which others may share.
    pub fn new(program: &Program, frontier: Frontier<Branch>, rule: Rule, is_exact: bool) -> Self {
        let mut domain = Domain::new(program);
        let switched = program.switches.iter().map(|switch| switch.then.column);
        Self {
            frontier,
            is_exact,
            rule,
            lp: Lp::new(program),
            root: domain.propagate(program).then(|| domain.mark()),
            domain,
            told: program.integers.iter().copied().chain(switched).collect(),
            visit: None,
            pricing: Pricing::default(),
            pseudocosts: Pseudocosts::new(program.costs.len()),
            rays: Vec::new(),
            plunges: 0,
            work: 0,
        }
    }

    /// Begins another tree on the same program, and keeps what it has learnt.
    pub fn restart(&mut self, frontier: Frontier<Branch>, rule: Rule) {
        (self.visit, self.frontier, self.rule, self.plunges) = (None, frontier, rule, 0);
    }

    /// Lets the next LP, or the present one, start from a basis.
    pub fn load(&mut self, basis: &Basis) {
        self.lp.load(basis);
    }

    /// Whether it is solving the LP of the root.
    pub fn is_at_root(&self) -> bool {
        self.visit.as_ref().is_some_and(|visit| visit.lease.decision.is_none() && visit.stage == Stage::Solving)
    }

    /// Whether it has solved the LP of a node, and is yet to branch.
    pub fn is_solved(&self) -> bool {
        self.visit.as_ref().is_some_and(|visit| visit.stage == Stage::Solved)
    }

    /// The LP of the present node.
    pub fn lp(&self) -> &Lp {
        &self.lp
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) + self.lp.take_work() + self.domain.take_work()
    }

    /// Works a little toward a solution that costs at most `cutoff`.
    pub fn step(&mut self, program: &Program, cutoff: f64) -> Event {
        let Some(visit) = self.visit.take() else {
            let Some(lease) = self.frontier.take(cutoff) else { return Event::Idle };
            self.enter(program, lease, 0);
            return Event::Worked;
        };
        match visit.stage {
            _ if visit.lease.bound() > cutoff => visit.lease.close(),
            Stage::Solving | Stage::SolvingToEnd => return self.solve(program, visit, cutoff),
            Stage::Seeking => self.seek(program, visit),
            Stage::Solved => return self.examine(program, visit, cutoff),
            Stage::Offered => self.divide_anyhow(program, visit),
        }
        Event::Worked
    }

    /// Below the top of a plunge, the domain and the LP are those of the node's parent.
    fn enter(&mut self, program: &Program, lease: Lease<Branch>, depth: usize) {
        self.plunges += usize::from(depth == 0);
        self.work += 1000;
        let Some(root) = self.root else { return lease.close() };
        if depth == 0 {
            self.domain.undo(program, root);
        }
        let inherited = lease.path.iter().filter(|_| depth == 0).flat_map(|path| path.changes());
        let holds = inherited.chain(lease.decision).all(|change| self.domain.tighten(program, change));
        if !holds || !self.domain.propagate(program) {
            return lease.close();
        }
        if let Some(basis) = lease.basis.as_ref().filter(|_| depth == 0) {
            self.lp.load(basis);
        }
        self.lp.set_bounds(&self.told, self.domain.bounds());
        self.visit = Some(Visit { lease, stage: Stage::Solving, is_sharp: false, depth });
    }

    fn solve(&mut self, program: &Program, mut visit: Visit, cutoff: f64) -> Event {
        let status = self.lp.solve(SLICE, if visit.stage == Stage::Solving { cutoff } else { f64::INFINITY });
        let (objective, mut event) = (self.lp.objective(), Event::Worked);
        let multipliers = match status {
            LpStatus::Unfinished => {
                self.visit = Some(visit);
                return event;
            }
            LpStatus::Unbounded => {
                self.rays = self.lp.rays();
                self.lp.set_costs(&vec![0.0; program.costs.len()]);
                self.visit = Some(Visit { stage: Stage::Seeking, ..visit });
                return event;
            }
            _ if self.is_exact => self.lp.prove(program, status, self.domain.bounds(), &mut self.pricing),
            _ => {
                self.pricing.bound = if status == LpStatus::Optimal { objective } else { f64::INFINITY };
                Vec::new()
            }
        };
        let bound = self.pricing.bound;
        visit.lease.raise(bound);
        if visit.stage == Stage::Solving && !visit.is_sharp {
            self.pseudocosts.learn(&visit.lease, status, objective, self.lp.pivots());
        }
        let is_loose = status != LpStatus::Optimal || objective - bound > LOOSE * objective.abs().max(1.0);
        if status == LpStatus::Optimal && visit.lease.decision.is_none() && (!is_loose || visit.is_sharp) {
            event = Event::Root(multipliers);
        }
        match status {
            _ if bound > cutoff || bound == f64::INFINITY => visit.lease.close(),
            LpStatus::Cut => self.visit = Some(Visit { stage: Stage::SolvingToEnd, ..visit }),
            _ if is_loose && !visit.is_sharp => self.sharpen(program, visit, status),
            LpStatus::Optimal => self.visit = Some(Visit { stage: Stage::Solved, ..visit }),
            _ => self.divide_anyhow(program, Visit { is_sharp: true, ..visit }),
        }
        event
    }

    fn sharpen(&mut self, program: &Program, visit: Visit, status: LpStatus) {
        self.lp.sharpen(program, status);
        self.visit = Some(Visit { stage: Stage::Solving, is_sharp: true, ..visit });
    }

    fn seek(&mut self, program: &Program, visit: Visit) {
        if self.lp.solve(SLICE, f64::INFINITY) == LpStatus::Unfinished {
            self.visit = Some(visit);
            return;
        }
        // The point stays where it is until the next solve.
        self.lp.set_costs(&program.costs);
        self.pricing.bound = f64::NEG_INFINITY;
        self.visit = Some(Visit { stage: Stage::Solved, ..visit });
    }

    /// Branches on the LP's point, or offers it.
    fn examine(&mut self, program: &Program, visit: Visit, cutoff: f64) -> Event {
        let (values, bounds) = (self.lp.values(), self.domain.bounds());
        self.work += 2 * values.len() + 6 * program.integers.len();
        let is_fractional = |&column: &usize| {
            let (value, [lower, upper]) = (values[column], bounds[column]);
            lower + INTEGRALITY < value && value < upper - INTEGRALITY && (value - value.round()).abs() > INTEGRALITY
        };
        let fractional: Vec<usize> =
            program.integers.iter().map(|&column| column as usize).filter(is_fractional).collect();
        let is_open = |switch: &&crate::program::Switch| !self.domain.is_fixed(switch.binary as usize);
        let broken = program.switches.iter().filter(|switch| switch.is_broken_by(&values)).find(is_open);
        if fractional.is_empty() && broken.is_none() {
            self.lp.refine();
            self.visit = Some(Visit { stage: Stage::Offered, ..visit });
            return Event::Found(program.rounded(self.lp.values()));
        }
        let fixings = self.fix_by_reduced_costs(program, cutoff);
        let (column, first) = match broken.filter(|_| fractional.is_empty()) {
            Some(switch) => (switch.binary as usize, usize::from(switch.on)),
            // With no bound, nothing is to be learnt from the LP.
            None if self.pricing.bound.is_infinite() => (fractional[0], usize::from(values[fractional[0]] < 0.0)),
            None => self.choose(program, &fractional, &values, cutoff),
        };
        self.branch(program, visit, fixings, column, values[column], first);
        Event::Worked
    }

    fn fix_by_reduced_costs(&self, program: &Program, cutoff: f64) -> Vec<Change> {
        let room = cutoff - self.pricing.bound;
        let limit = |&column: &u32| {
            let column = column as usize;
            let cost = if self.is_exact { self.pricing.reduced_costs[column] } else { self.lp.reduced_cost(column) };
            program.limit_by_cost(column, self.domain.bounds()[column], cost, room)
        };
        if room.is_finite() { program.integers.iter().filter_map(limit).collect() } else { Vec::new() }
    }

    /// The arithmetic has not settled the node. With fewer integers open, it may.
    fn divide_anyhow(&mut self, program: &Program, visit: Visit) {
        let values = self.lp.values();
        let leak = |&column: &usize| {
            let distance = (values[column] - values[column].round()).abs();
            let is_switch = program.switches.iter().any(|switch| switch.binary as usize == column);
            (distance * crate::matrix::largest(program.columns.line(column))).max(f64::from(is_switch))
        };
        let open =
            program.integers.iter().map(|&column| column as usize).filter(|&column| !self.domain.is_fixed(column));
        match open.map(|column| (leak(&column), column)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((leak, column)) if (leak > 0.0 || visit.is_sharp) && values[column].abs() < 1e15 => {
                self.branch(program, visit, Vec::new(), column, values[column], LOWER);
            }
            _ if !visit.is_sharp => self.sharpen(program, visit, LpStatus::Optimal),
            _ => visit.lease.give_up(),
        }
    }

    /// Divides a variable's range at a value, and goes on with the part on the side `first`.
    fn branch(
        &mut self,
        program: &Program,
        visit: Visit,
        mut changes: Vec<Change>,
        column: usize,
        value: f64,
        first: usize,
    ) {
        let [lower, upper] = self.domain.bounds()[column];
        let below = value.floor().min(upper - 1.0).max(lower);
        if !changes.iter().all(|&change| self.domain.tighten(program, change)) {
            return visit.lease.close();
        }
        changes.extend(visit.lease.decision);
        let size = 200 + size_of_val(&changes[..]) / 2 + program.costs.len() + program.rows.len();
        let path = Some(Arc::new(Path::new(visit.lease.path.clone(), changes)));
        let (basis, objective) = (Some(Arc::new(self.lp.basis())), self.lp.objective());
        let child = |way: usize| {
            let decision =
                if way == UPPER { Change::new(column, LOWER, below + 1.0) } else { Change::new(column, UPPER, below) };
            let origin = (objective, decision.excess(value));
            Node::new(
                f64::NEG_INFINITY,
                Branch { path: path.clone(), decision: Some(decision), basis: basis.clone(), origin },
            )
            .deciding(path::recorded(program, decision))
            .holding(size)
        };
        if let Some(next) = visit.lease.plunge([child(1 - first), child(first)])
            && visit.depth < program.integers.len() + EXTRA_DEPTH
        {
            self.enter(program, next, visit.depth + 1);
        }
    }
}
