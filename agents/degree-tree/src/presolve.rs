//! Settles the instances that need no search, and builds the model for the others.

use std::sync::OnceLock;

use ateam_graph::{Costs, Edge, Graph};
use ateam_search::SafeSum;

use crate::instance::Rule;
use crate::{DegreeInstance, DegreeModel};

/// Up to this many vertices, every edge is a candidate.
const SMALL: usize = 110;
/// Neighbour lists are cut so that they hold about this many entries in all.
const MOST_CANDIDATES: usize = 2_000_000;

pub(crate) fn presolve(instance: &DegreeInstance) -> Result<DegreeModel, String> {
    let DegreeInstance { graph, rule } = instance;
    let all: Vec<u32> = graph.vertices().collect();
    let spanning = graph.spanning_forest(&all);
    if let Some([a, b]) = graph.separated_pair(&all, &spanning) {
        return Err(format!("the graph is disconnected: no path joins {} and {}", graph.label(a), graph.label(b)));
    }
    let (relaxed, typical_degree) = match rule {
        Rule::Free(degree) => (spanning, *degree as usize),
        Rule::Fixed(degrees) if degrees.iter().all(Option::is_none) && graph.order() <= 2 => (spanning, 0),
        Rule::Fixed(degrees) => (fixed_relaxation(graph, degrees)?, 3),
    };
    let count = if graph.order() <= SMALL {
        SMALL
    } else {
        (4 * typical_degree + 12).min(MOST_CANDIDATES / graph.order()).max(8)
    };
    let near = graph.neighbours(count, |vertex| rule.least_degree(vertex).is_some()).symmetric();
    let costs = Costs::new(graph.clone(), 0.0);
    let mut model = DegreeModel {
        graph: graph.clone(),
        rule: rule.clone(),
        costs,
        near,
        relaxed,
        solved: None,
        program: OnceLock::new(),
    };

    // The cheapest tree of a relaxation is optimal if it happens to keep the rule.
    model.solved = model.tree(model.relaxed.clone());
    if let (&Rule::Free(degree), None) = (rule, &model.solved) {
        if graph.vertices().all(|vertex| graph.degree(vertex) < degree as usize) {
            return Err(format!(
                "a tree on {} vertices needs a central, but no vertex has {degree} neighbours",
                graph.order()
            ));
        }
        if model.most_centrals() == 1 {
            let star = best_star(graph).ok_or(format!(
                "with least degree {degree} only a star is possible, but no vertex is next to all others"
            ))?;
            model.solved = model.tree(star);
        }
    }
    Ok(model)
}

fn best_star(graph: &Graph) -> Option<Vec<Edge>> {
    let hubs = graph.vertices().filter(|&hub| graph.degree(hub) + 1 == graph.order());
    let (_, hub) = hubs
        .map(|hub| (graph.edges_at(hub).map(|edge| edge.1).sum::<SafeSum>().nearest(), hub))
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(graph.edges_at(hub).map(|(leaf, _)| [hub, leaf]).collect())
}

/// The centrals' own cheapest tree, with each leaf on its nearest central; or why there is no solution.
fn fixed_relaxation(graph: &Graph, degrees: &[Option<u32>]) -> Result<Vec<Edge>, String> {
    let is_central = |vertex: u32| degrees[vertex as usize].is_some();
    let (centrals, leaves): (Vec<u32>, Vec<u32>) = graph.vertices().partition(|&vertex| is_central(vertex));
    if centrals.is_empty() {
        return Err(format!("a tree on {} vertices needs a central, but none is given", graph.order()));
    }
    let least = |central: u32| degrees[central as usize].unwrap_or(0) as usize;
    if let Some(&central) = centrals.iter().find(|&&central| least(central) > graph.degree(central)) {
        return Err(format!(
            "{} needs degree {}, but has only {} neighbours",
            graph.label(central),
            least(central),
            graph.degree(central)
        ));
    }
    let needed = centrals.iter().map(|&central| least(central).max(1)).sum::<usize>();
    let available = 2 * (centrals.len() - 1) + leaves.len();
    if needed > available && graph.order() > 1 {
        return Err(format!(
            "the centrals' least degrees sum to {needed}, but in any tree their degrees sum to {available}"
        ));
    }

    let mut edges = graph.spanning_forest(&centrals);
    if let Some([a, b]) = graph.separated_pair(&centrals, &edges) {
        return Err(format!(
            "the centrals are disconnected: no path of centrals joins {} and {}",
            graph.label(a),
            graph.label(b)
        ));
    }
    let nearest = graph.neighbours(1, is_central).lists;
    for leaf in leaves {
        let &(central, _) = nearest[leaf as usize]
            .first()
            .ok_or_else(|| format!("{} must be a leaf, but is next to no central", graph.label(leaf)))?;
        edges.push([central, leaf]);
    }
    Ok(edges)
}
