//! Large neighbourhood search: the best tree within one region after another.

use ateam::{Agent, AgentKind, Context, Outlook, Params, Step};
use ateam_graph::Tree;
use rand::seq::IndexedRandom;

use super::anneal::suits_annealing;
use super::recombine::union;
use super::stall::Stall;
use crate::SteinerModel;
use crate::kernels::exchange::descend;
use crate::kernels::network::Network;
use crate::kernels::reducer::DESCENT_ROUNDS;
use crate::kernels::region::Region;
use crate::kernels::subtree::Subtree;

/// The vertices in the first region, and in the least.
const FIRST_SIZE: f64 = 150.0;
const LEAST_SIZE: f64 = 20.0;
/// A region is given up after this much work for each of its vertices.
const WORK_PER_VERTEX: f64 = 40_000.0;
/// The size grows after a region that held nothing better, and shrinks after one that was given up.
const GROWTH: f64 = 1.02;
const SHRINKAGE: f64 = 0.95;
/// A walk ends once regions with no gain have held the network this many times over.
const IDLE_SWEEPS: f64 = 2.0;
/// Gains are written once finding them has taken this many times the work of writing.
const WORK_PER_WRITE: usize = 10;

pub(super) fn kind() -> AgentKind {
    let build = |model: &SteinerModel, _: &Params| {
        let outlook = match model.has_limits() {
            true => Outlook::Hopeless,
            false if suits_annealing(model.network()) => Outlook::Fair,
            false => Outlook::Good,
        };
        Regions { stall: Stall::default(), outlook, size: FIRST_SIZE, walk: None, swept: f64::INFINITY }
    };
    AgentKind::define("regions", "Solves one region of a tree after another exactly", build)
        .reads::<Tree>()
        .writes::<Tree>()
        .into()
}

struct Regions {
    stall: Stall,
    outlook: Outlook,
    /// The value of the team's best tree when a walk from that last ended.
    swept: f64,
    size: f64,
    walk: Option<Walk>,
}

struct Walk {
    tree: Subtree,
    /// The region that is being searched, and whether it is the union with the team's best tree.
    region: Option<(Region, bool)>,
    /// Whether it goes on from the team's best. It then takes in the gains of others as they come.
    is_leading: bool,
    /// The last tree that it has taken in. One from a larger network may come out worse in this one, and is not
    /// tried twice.
    last_read: u64,
    has_news: bool,
    work_since_write: usize,
    idle_vertices: f64,
}

impl Agent<SteinerModel> for Regions {
    fn step(&mut self, model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Step {
        let network = model.network();
        self.stall.set_outlook(cx, self.outlook);
        // A new best tree goes before any other. Under limits, the best is not the network's.
        let is_news = cx.incumbent() < self.swept && !model.has_limits();
        let walk = self.walk.take().filter(|walk| walk.is_leading || !is_news);
        let Some(mut walk) = walk.or_else(|| Walk::begin(model, is_news, cx)) else { return Step::Sleep };
        loop {
            let work = self.advance(network, &mut walk, cx);
            walk.work_since_write += work;
            let is_over = walk.idle_vertices > IDLE_SWEEPS * network.order() as f64;
            let is_due = walk.work_since_write > WORK_PER_WRITE * model.whole.network.search_work() / 4;
            if walk.region.is_none() && (is_over || is_due) {
                walk.report(model, cx);
            }
            if is_over && walk.is_leading {
                self.swept = cx.incumbent();
            }
            if !cx.spend(work) || is_over {
                self.walk = Some(walk).filter(|_| !is_over);
                return Step::Continue;
            }
        }
    }
}

impl Regions {
    /// Takes one step in a region, and returns its work.
    fn advance(&mut self, network: &Network, walk: &mut Walk, cx: &mut Context<SteinerModel>) -> usize {
        let Some((region, is_union)) = &mut walk.region else {
            let centre = *walk.tree.vertices.choose(cx.rng()).expect("a tree has a vertex");
            let region = Region::around(network, centre, self.size as usize, &walk.tree);
            return walk.region.insert((region, false)).0.work;
        };
        let before = region.work;
        let has_more = region.step(cx.rng());
        let mut work = region.work - before;
        let size = if *is_union { self.size.max(walk.tree.vertices.len() as f64 / 10.0) } else { self.size };
        if has_more && (region.work as f64) < WORK_PER_VERTEX * size {
            return work;
        }
        let found = region.found(network, &walk.tree, &mut work);
        let has_gained = found.is_some();
        if !*is_union {
            let factor = if has_more {
                SHRINKAGE
            } else if has_gained {
                1.0
            } else {
                GROWTH
            };
            self.size = (self.size * factor).min(network.order() as f64).max(LEAST_SIZE);
        }
        walk.idle_vertices = if has_gained { 0.0 } else { walk.idle_vertices + self.size };
        walk.has_news |= has_gained;
        walk.region = None;
        if let Some(found) = found {
            walk.tree = found;
        }
        work
    }
}

impl Walk {
    fn begin(model: &SteinerModel, from_best: bool, cx: &mut Context<SteinerModel>) -> Option<Self> {
        let (start, mut work) = (if from_best { cx.best::<Tree>() } else { cx.read::<Tree>() }?, 0);
        let mut tree = model.project(&start, &mut work);
        if !model.has_limits() && model.whole.scale.bound(tree.value - model.network().step()) >= start.value() {
            tree = descend(model.network(), tree, DESCENT_ROUNDS, &mut work);
        }
        cx.spend(work);
        let is_leading = from_best || start.value() <= cx.incumbent();
        Some(Self {
            tree,
            region: None,
            is_leading,
            last_read: start.serial(),
            has_news: false,
            work_since_write: 0,
            idle_vertices: 0.0,
        })
    }

    fn report(&mut self, model: &SteinerModel, cx: &mut Context<SteinerModel>) {
        if std::mem::take(&mut self.has_news) {
            model.write(cx, &self.tree);
        }
        self.work_since_write = 0;
        let own = model.whole.scale.bound(self.tree.value);
        let Some(best) = cx.best::<Tree>().filter(|best| best.value() < own && !model.has_limits()) else {
            self.is_leading = true;
            return;
        };
        if self.is_leading && std::mem::replace(&mut self.last_read, best.serial()) != best.serial() {
            let mut work = 0;
            let other = model.project(&best, &mut work);
            let (region, better) = union(model.network(), vec![self.tree.clone(), other]);
            cx.spend(work + region.work);
            (self.tree, self.region) = (better, Some((region, true)));
        }
    }
}
