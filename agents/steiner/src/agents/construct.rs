//! The agents that build a tree, each in its own way, and then descend to a local optimum.

use ateam::{Agent, AgentDefinition, AgentKind, Context, Outlook, Params, Role, Step};
use ateam_arborescence::Fractional;
use ateam_graph::Tree;
use rand::Rng;
use rand::seq::IteratorRandom;

use super::stall::Stall;
use crate::SteinerModel;
use crate::kernels::ascent::ascend;
use crate::kernels::exchange::improved;
use crate::kernels::network::{Cost, INFINITE, Link, NONE, Network};
use crate::kernels::paths::{Noise, shortest_paths};
use crate::kernels::primal_dual::primal_dual;
use crate::kernels::starts::tree_of_dual;
use crate::kernels::subtree::Subtree;

/// Costs grow by up to this share. Without noise, the same few trees would come again and again.
const MOST_NOISE: f64 = 0.5;
/// The moats of the primal-dual method are paid for by prizes times a factor in this range.
const GREED: std::ops::Range<f64> = 0.7..2.0;

/// `None` if there is nothing to read.
type Build = fn(&SteinerModel, &mut Context<SteinerModel>, &mut usize) -> Option<Subtree>;

pub(super) fn kinds() -> [AgentKind; 5] {
    let define = |name, summary, build: Build| -> AgentDefinition<SteinerModel> {
        AgentKind::define(name, summary, move |_: &SteinerModel, _: &Params| Construct {
            stall: Stall::default(),
            build,
            tree: None,
        })
        .writes::<Tree>()
    };
    [
        define("shortest-paths", "Joins the nearest terminal again and again, from a random root", paths)
            .role(Role::Start),
        define("dual-paths", "Does the same along the arcs that dual ascent has used up", dual_paths),
        define("primal-dual", "Grows moats around the prizes, and prunes their forest", moats),
        define("rounding", "Joins the terminals along the edges that the relaxation favours", rounding)
            .reads::<Fractional>(),
        define("exchange", "Inserts vertices, and exchanges key paths and key vertices", from_memory).reads::<Tree>(),
    ]
    .map(Into::into)
}

struct Construct {
    stall: Stall,
    build: Build,
    tree: Option<Subtree>,
}

impl Agent<SteinerModel> for Construct {
    fn step(&mut self, model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Step {
        self.stall.set_outlook(cx, Outlook::Fair);
        loop {
            let mut work = 0;
            self.tree = match self.tree.take() {
                None => match (self.build)(model, cx, &mut work) {
                    None => return Step::Sleep,
                    built => built,
                },
                Some(tree) => {
                    let better = improved(model.network(), &tree, &mut work);
                    if better.is_none() {
                        model.write(cx, &tree);
                    }
                    better
                }
            };
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
    }
}

fn random_terminal(network: &Network, cx: &mut Context<SteinerModel>) -> u32 {
    let is_root =
        |&vertex: &u32| network.is_required(vertex) || network.required().is_empty() && network.is_terminal(vertex);
    network.vertices().filter(is_root).choose(cx.rng()).unwrap_or_else(|| network.richest())
}

fn noise(cx: &mut Context<SteinerModel>) -> Noise {
    Noise { seed: cx.rng().random(), size: MOST_NOISE * cx.rng().random::<f64>().powi(2) }
}

fn paths(model: &SteinerModel, cx: &mut Context<SteinerModel>, work: &mut usize) -> Option<Subtree> {
    let (network, noise) = (model.network(), noise(cx));
    let length = |_, link: &Link| noise.shake(link, link.cost - network.discount(link.head));
    shortest_paths(network, random_terminal(network, cx), length, |_| true, work)
}

fn dual_paths(model: &SteinerModel, cx: &mut Context<SteinerModel>, work: &mut usize) -> Option<Subtree> {
    let network = model.network();
    let root = if network.required().is_empty() { NONE } else { random_terminal(network, cx) };
    let dual = ascend(network, root, &[], INFINITE, work, |_| {});
    tree_of_dual(network, &dual, work)
}

fn moats(model: &SteinerModel, cx: &mut Context<SteinerModel>, work: &mut usize) -> Option<Subtree> {
    let network = model.network();
    network.has_prizes().then(|| primal_dual(network, cx.rng().random_range(GREED), work))?
}

/// Under limits the relaxation is of the whole graph, and its tree is projected from there.
fn rounding(model: &SteinerModel, cx: &mut Context<SteinerModel>, work: &mut usize) -> Option<Subtree> {
    let (network, point, noise) = (model.programmed(), cx.read::<Fractional>()?, noise(cx));
    let (mut shares, mut is_wanted) = (vec![0.0; network.wires().len()], vec![false; network.order()]);
    for &([from, to], share) in &point.edges {
        if let Some(link) = network.between(from, to) {
            shares[link.edge() as usize] = share.min(1.0);
        }
    }
    let threshold = cx.rng().random_range(0.1..0.7);
    for &(vertex, share) in &point.vertices {
        is_wanted[vertex as usize] = share > threshold;
    }
    let length = |_, link: &Link| noise.shake(link, (link.cost as f64 * (1.0 - shares[link.edge() as usize])) as Cost);
    let tree =
        shortest_paths(network, random_terminal(network, cx), length, |vertex| is_wanted[vertex as usize], work)?;
    if model.has_limits() { model.reduced.project(&tree.flags(network), work) } else { Some(tree) }
}

fn from_memory(model: &SteinerModel, cx: &mut Context<SteinerModel>, work: &mut usize) -> Option<Subtree> {
    Some(model.project(&*cx.read::<Tree>()?, work))
}
