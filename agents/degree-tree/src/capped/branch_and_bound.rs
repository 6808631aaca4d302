//! Branch-and-bound on edges, with Lagrangian bounds and elimination at every node.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_graph::Tree;
use ateam_search::ascent::{Pace, Volume};
use ateam_search::{Decision, Frontier, Lease, Node, Order};

use super::CappedModel;
use super::kruskal::offer;
use super::model::MOST_LINKS;
use super::relaxation::{Link, Penalties, Relaxation};

/// A node starts from its parent's penalties, so a short, brisk ascent is enough.
const ITERATIONS: usize = 60;
const PACE: Pace = Pace { step: 0.3, blend: 0.2, patience: 6 };
/// It waits until elimination leaves at most this many links for each vertex.
const MOST_LINKS_PER_VERTEX: usize = 12;
/// While the open nodes hold more links than this, about 300 MB, the search goes depth first.
const ROOM: usize = 15_000_000;
/// The first dual and the first trees come before it.
const FIRST_STEP: u64 = 20;

pub(super) fn kind() -> AgentKind {
    let summary = "Proves optimality by search, from the team's incumbent and duals";
    let kind = AgentKind::define("branch-and-bound", summary, |_, _| BranchAndBound);
    kind.may_read::<Penalties>().writes::<Tree>().exact().starts_after(FIRST_STEP).into()
}

/// Reads the best dual, and prunes by the incumbent. Writes trees, and claims the bound of what it
/// has yet to search. Its copies search one tree together.
struct BranchAndBound;

/// The trees that have the first `forced` of these links, and no others but the rest.
struct Branch {
    links: Vec<Link>,
    forced: usize,
    penalties: Arc<[f64]>,
}

impl Agent<CappedModel> for BranchAndBound {
    fn step(&mut self, model: &CappedModel, cx: &mut Context<CappedModel>) -> Step {
        let shared = cx.shared::<OnceLock<Frontier<Branch>>>();
        if shared.get().is_none() {
            let Some(links) = model.links() else {
                return cx.leave(format!("the graph has more than {MOST_LINKS} edges"));
            };
            let Some(root) = root(model, cx, links) else { return Step::Sleep };
            let node = |root: &Branch, decisions: &[Decision]| Some(decided(model, root, decisions));
            shared.get_or_init(|| Frontier::kept(cx, root, Order::BestFirst { room: ROOM }, node));
        }
        let Some(frontier) = shared.get() else { return Step::Sleep };
        cx.set_outlook(Outlook::Good);
        frontier.search_step(cx, |cx, lease| explore(model, cx, lease))
    }
}

/// What elimination leaves of the graph, if that is little enough to search.
fn root(model: &CappedModel, cx: &mut Context<CappedModel>, links: &[Link]) -> Option<Branch> {
    let order = model.graph().order();
    let penalties: Arc<[f64]> = cx.best::<Penalties>().map_or_else(|| vec![0.0; order], |dual| dual.0.clone()).into();
    let mut whole = Relaxation::new(links.to_vec(), 0);
    cx.spend(2 * whole.work());
    let survivors = whole.solve(model, &penalties).map(|bound| whole.survivors(bound, cx.cutoff())).unwrap_or_default();
    let links = survivors.iter().map(|&index| links[index as usize]).collect();
    (survivors.len() <= MOST_LINKS_PER_VERTEX * order).then_some(Branch { links, forced: 0, penalties })
}

/// A link as the subject of a decision.
fn subject(model: &CappedModel, link: &Link) -> usize {
    link.ends[0] as usize * model.graph().order() + link.ends[1] as usize
}

/// The root with some links forced and some dropped. A forced link that the root lacks has been eliminated
/// since, so no tree within the cutoff is lost if that decision is forgotten.
fn decided(model: &CappedModel, root: &Branch, decisions: &[Decision]) -> Node<Branch> {
    let values: HashMap<usize, bool> = decisions.iter().copied().collect();
    let values = &values;
    let with =
        |value: Option<bool>| root.links.iter().filter(move |link| values.get(&subject(model, link)).copied() == value);
    let links: Vec<Link> = with(Some(true)).chain(with(None)).copied().collect();
    let (forced, size) = (with(Some(true)).count(), links.len());
    Node::new(f64::NEG_INFINITY, Branch { links, forced, penalties: root.penalties.clone() }).holding(size)
}

/// A vertex that its forced links fill can have no other. `None` if they overfill one.
fn propagated(model: &CappedModel, branch: &Branch) -> Option<Relaxation> {
    let (forced, free) = branch.links.split_at(branch.forced);
    let mut spare = model.max_degrees().to_vec();
    for end in forced.iter().flat_map(|link| link.ends) {
        spare[end as usize] = spare[end as usize].checked_sub(1)?;
    }
    let possible = free.iter().filter(|link| link.ends.iter().all(|&end| spare[end as usize] > 0));
    Some(Relaxation::new(forced.iter().chain(possible).copied().collect(), forced.len()))
}

/// Bounds a node, and closes it or branches. Returns the work done.
fn explore(model: &CappedModel, cx: &mut Context<CappedModel>, mut lease: Lease<Branch>) -> usize {
    let Some(mut relaxation) = propagated(model, &lease) else {
        lease.close();
        return model.graph().order();
    };
    let mut volume = Volume::new(lease.penalties.to_vec(), 0);
    volume.set_pace(PACE);
    // How much of each link the averaged tree has.
    let mut shares = vec![0.0; relaxation.links.len()];
    let mut work = 0;
    for _ in 0..ITERATIONS {
        work += relaxation.work();
        let Some((bound, blend)) = relaxation.climb(model, &mut volume, cx.incumbent()) else { break };
        for share in &mut shares {
            *share *= 1.0 - blend;
        }
        for &place in &relaxation.chosen {
            shares[relaxation.ranking[place].1 as usize] += blend;
        }
        if bound > cx.cutoff() {
            break;
        }
    }

    let bound = relaxation.solve(model, volume.centre());
    let Some(bound) = bound.filter(|bound| !bound.exceeds(cx.cutoff())) else {
        lease.close();
        return work;
    };
    lease.raise(bound.lower());
    // If every link of the tree is forced, this writes that tree, which is the node's only one.
    offer(model, cx, (0..relaxation.links.len()).map(|place| relaxation.ranked(place)));
    let survivors = relaxation.survivors(bound, cx.cutoff());
    let (forced, free) = survivors.split_at(relaxation.forced);
    let doubt = |index: u32| shares[index as usize] * (1.0 - shares[index as usize]);
    let Some(&pivot) = free.iter().max_by(|&&a, &&b| doubt(a).total_cmp(&doubt(b))) else {
        lease.close();
        return work;
    };

    let penalties: Arc<[f64]> = volume.centre().into();
    lease.branch([None, Some(pivot)].map(|taken| {
        let rest = free.iter().copied().filter(|&index| index != pivot);
        let indices = forced.iter().copied().chain(taken).chain(rest);
        let links = indices.map(|index| relaxation.links[index as usize]).collect();
        let branch =
            Branch { links, forced: forced.len() + usize::from(taken.is_some()), penalties: penalties.clone() };
        let decision = (subject(model, &relaxation.links[pivot as usize]), taken.is_some());
        Node::new(bound.lower(), branch).holding(survivors.len()).deciding([decision])
    }));
    work
}
