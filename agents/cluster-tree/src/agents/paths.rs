//! The methods of Steiner trees, for graphs so sparse that a tree needs many vertices only to pass through.

use ateam::{Agent, AgentKind, Context, Outlook, Params, Role, Step};
use ateam_graph::Tree;
use ateam_steiner::toolkit::{Growth, Network, REQUIRED, Region, Subtree, improved, network_of};
use rand::seq::{IndexedRandom, SliceRandom};

use crate::ClusterModel;
use crate::model::Choice;

const PROBLEMS: &[&str] = &["l-gmst", "p-gmst"];
/// In a denser graph, most trees have a direct edge wherever a path would serve.
const MOST_MEAN_DEGREE: usize = 50;
/// The vertices in a region that is solved exactly, and the work at which one is given up.
const REGION: usize = 600;
const REGION_WORK: usize = 10_000_000;
/// A tree is written after the regions have held the graph once, or this many of them.
const MOST_REGIONS: usize = 30;

pub(super) fn kinds() -> [AgentKind; 2] {
    let define = |name, summary, reads: bool| {
        let build = move |_: &ClusterModel, _: &Params| Paths { reads, network: None, walk: None };
        AgentKind::define(name, summary, build).writes::<Tree>().only_for(PROBLEMS)
    };
    [
        define("shortest-paths", "Joins the nearest cluster that is not yet served, again and again", false)
            .role(Role::Start)
            .into(),
        define("key-paths", "Seeks the Steiner tree of the vertices by which a tree serves the clusters", true)
            .reads::<Tree>()
            .into(),
    ]
}

struct Paths {
    reads: bool,
    /// Its required vertices are those by which the walk's tree serves the clusters.
    network: Option<Network>,
    walk: Option<Walk>,
}

struct Walk {
    tree: Subtree,
    is_local_optimum: bool,
    regions_left: usize,
}

impl Agent<ClusterModel> for Paths {
    fn step(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>) -> Step {
        let graph = model.graph();
        if self.network.is_none()
            && graph.vertices().map(|own| graph.degree(own)).sum::<usize>() > MOST_MEAN_DEGREE * graph.order()
        {
            return cx.leave("the graph is dense");
        }
        cx.set_outlook(if self.reads { Outlook::Good } else { Outlook::Fair });
        let (Some(network), Some(walk)) = (&self.network, &mut self.walk) else { return self.begin(model, cx) };
        let mut work = 0;
        let better = if walk.is_local_optimum {
            let centre = *walk.tree.vertices.choose(cx.rng()).expect("a tree has a vertex");
            let mut region = Region::around(network, centre, REGION, &walk.tree);
            while region.step(cx.rng()) && region.work < REGION_WORK {}
            (walk.regions_left, work) = (walk.regions_left - 1, region.work);
            region.found(network, &walk.tree, &mut work)
        } else {
            improved(network, &walk.tree, &mut work)
        };
        cx.spend(work);
        match better {
            Some(better) => walk.tree = better,
            None => walk.is_local_optimum = true,
        }
        if walk.is_local_optimum && walk.regions_left == 0 {
            cx.write(walk.tree.to_tree(network));
            self.walk = None;
        }
        Step::Continue
    }
}

impl Paths {
    fn begin(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>) -> Step {
        let network = self.network.get_or_insert_with(|| network_of(model.graph()));
        let mut work = 0;
        let vertices = if self.reads { read(model, cx) } else { Some(grow(model, network, cx, &mut work)) };
        let Some(vertices) = vertices else { return Step::Sleep };
        let (mut choice, mut prizes) = (Choice::new(model), vec![0; network.order()]);
        for &vertex in &vertices {
            if helps(model, &choice, vertex) {
                choice.take(model, vertex);
                prizes[vertex as usize] = REQUIRED;
            }
        }
        *network = network.clone().with_prizes(prizes);
        let tree =
            Subtree::spanning(network, &network.flags(vertices), &mut work).expect("the vertices are those of a tree");
        if !self.reads && cx.incumbent() == f64::INFINITY {
            cx.write(tree.to_tree(network));
        }
        let regions_left = if self.reads { network.order().div_ceil(REGION).min(MOST_REGIONS) } else { 0 };
        self.walk = Some(Walk { tree, is_local_optimum: false, regions_left });
        cx.spend(work);
        Step::Continue
    }
}

/// Whether a vertex brings its cluster nearer to being served.
fn helps(model: &ClusterModel, choice: &Choice, vertex: u32) -> bool {
    let cluster = model.cluster_of(vertex);
    choice.is_wanting(model, cluster) && (model.prize(vertex) > 0.0 || model.is_served(cluster, 1, 0.0))
}

/// The vertices of a tree from memory, in the order in which they are to serve. Its leaves come last, so that a branch
/// goes if the rest serves its clusters.
fn read(model: &ClusterModel, cx: &mut Context<ClusterModel>) -> Option<Vec<u32>> {
    let tree = cx.read::<Tree>()?;
    let (mut vertices, degrees) = (tree.vertices().to_vec(), tree.degrees(model.graph()));
    vertices.shuffle(cx.rng());
    vertices.sort_by_key(|&vertex| degrees[vertex as usize] == 1);
    Some(vertices)
}

/// Presolve has left only vertices from which every cluster can be served.
fn grow(model: &ClusterModel, network: &Network, cx: &mut Context<ClusterModel>, work: &mut usize) -> Vec<u32> {
    let cluster = model.clusters().choose(cx.rng()).expect("there is a cluster");
    let root = *cluster.choose(cx.rng()).expect("a cluster has a vertex");
    let (mut growth, mut choice, mut vertices) = (Growth::new(network, root), Choice::new(model), vec![root]);
    choice.take(model, root);
    while let Some(vertex) = growth.nearest(|_, link| link.cost, |vertex| helps(model, &choice, vertex)) {
        for &joined in growth.join(vertex).iter().rev() {
            choice.take(model, joined);
            vertices.push(joined);
        }
    }
    *work += growth.work;
    vertices
}
