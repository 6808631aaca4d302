//! The line of descent of an item: who made it from what, back to one that was made from nothing.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::text::serialize_objective;

/// Two agents can pass a solution back and forth for hours. So a chain that grows past this keeps only its two ends.
const MOST_LINKS: usize = 40;
const FIRST_KEPT: usize = 8;
const LAST_KEPT: usize = 16;

/// The agents and items that led to a run's best solution, and to its bound. Each list begins with the earliest.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FoundBy {
    /// It ends with the best solution, and is empty if there is none.
    pub solution: Vec<Contribution>,
    /// It ends with the item or the claim that gave the bound.
    pub bound: Vec<Contribution>,
}

/// An item, as a [`FoundBy`] knows it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Made {
    /// Its author; or `presolve`, `start`, `resume` or `program`.
    pub agent: String,
    /// Its kind, such as `primal` or `dual`; or for a bound with no item, an exact agent's `claim` or the model's `floor`.
    pub item: String,
    /// Its objective, or the bound that it proves, if it has either.
    #[serde(serialize_with = "serialize_objective")]
    pub value: Option<f64>,
    /// When it was written. A worker's item has no time until it reaches the host.
    pub seconds: Option<f64>,
}

/// One link of a chain: what an agent made after it had read the item of the link before.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contribution {
    /// The item.
    #[serde(flatten)]
    pub made: Made,
    /// How many items in a row this agent made, each from the one before. This is the last of them.
    pub count: u64,
    /// Its other parents: what else the agent had last read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub with: Vec<Made>,
    /// How many links before it are left out of a long chain.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub skipped: u64,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

/// Items share the links of their common ancestors.
#[derive(Clone)]
pub(crate) struct Chain(Arc<Node>);

struct Node {
    link: Contribution,
    before: Option<Chain>,
    length: usize,
}

impl From<Made> for Chain {
    fn from(made: Made) -> Self {
        Self::of(made, &[])
    }
}

impl Chain {
    /// It goes on from the first parent of the item's own kind, or else from the first of any.
    pub fn of(made: Made, parents: &[&Self]) -> Self {
        let main = parents.iter().position(|parent| parent.made().item == made.item).unwrap_or(0);
        let others = parents.iter().enumerate().filter(|(place, _)| *place != main);
        let with = others.map(|(_, parent)| parent.made().clone()).collect();
        let link = Contribution { made, count: 1, with, skipped: 0 };
        let Some(&parent) = parents.get(main) else { return Self::after(None, link) };
        let last = &parent.0.link;
        if last.made.agent == link.made.agent && last.made.item == link.made.item {
            let link = Contribution { count: last.count.saturating_add(1), skipped: last.skipped, ..link };
            Self::after(parent.0.before.clone(), link)
        } else if parent.0.length < MOST_LINKS {
            Self::after(Some(parent.clone()), link)
        } else {
            Self::after(Self::from_links(shortened(parent.links())), link)
        }
    }

    fn after(before: Option<Self>, link: Contribution) -> Self {
        Self(Arc::new(Node { length: 1 + before.as_ref().map_or(0, |before| before.0.length), link, before }))
    }

    /// `None` if there are none, or more than a chain can have.
    pub fn from_links(links: Vec<Contribution>) -> Option<Self> {
        if links.len() > MOST_LINKS {
            return None;
        }
        links.into_iter().fold(None, |before, link| Some(Self::after(before, link)))
    }

    /// The item at its end.
    pub fn made(&self) -> &Made {
        &self.0.link.made
    }

    pub fn links(&self) -> Vec<Contribution> {
        let nodes = std::iter::successors(Some(self), |chain| chain.0.before.as_ref());
        let mut links: Vec<Contribution> = nodes.map(|chain| chain.0.link.clone()).collect();
        links.reverse();
        links
    }
}

fn shortened(mut links: Vec<Contribution>) -> Vec<Contribution> {
    let middle = FIRST_KEPT..links.len() - LAST_KEPT;
    let skipped = links.drain(middle).fold(0, |sum: u64, link| sum.saturating_add(link.skipped).saturating_add(1));
    links[FIRST_KEPT].skipped = links[FIRST_KEPT].skipped.saturating_add(skipped);
    links
}

#[test]
fn a_chain_follows_its_own_kind_and_accounts_for_every_link() {
    let made = |agent: &str, item: &str| Made { agent: agent.into(), item: item.into(), value: None, seconds: None };
    let dual = Chain::from(made("bound", "dual"));
    let mut chain = Chain::of(made("build", "primal"), &[&dual]);
    for round in 0..3000 {
        chain = Chain::of(made(["a", "a", "b"][round % 3], "primal"), &[&dual, &chain]);
    }
    let links = chain.links();
    let heads: Vec<_> = links[..4].iter().map(|link| (&*link.made.agent, link.count, link.with.len())).collect();
    assert_eq!(heads, [("bound", 1, 0), ("build", 1, 0), ("a", 2, 1), ("b", 1, 1)]);
    assert!(links.len() <= MOST_LINKS);
    assert_eq!(links.iter().map(|link| 1 + link.skipped).sum::<u64>(), 2 + 2000);
}
