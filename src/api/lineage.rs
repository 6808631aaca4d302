//! Who contributed to an item, so that an improvement rewards the whole chain.

use std::sync::Arc;

use parking_lot::Mutex;

/// Each step back along the chain halves the credit.
const FADE: f64 = 0.5;
/// A sixth would get a thirty-second part at most.
const MOST_CONTRIBUTORS: usize = 5;

/// An agent, as the items that it had a hand in know it.
#[derive(Default)]
pub(crate) struct Author {
    pub name: String,
    pub credit: Mutex<Credit>,
}

#[derive(Clone, Default)]
pub(crate) struct Credit {
    /// Its own items that improved the objective or the bound.
    pub improvements: u64,
    /// Its recent part in any improvements. The scheduler lets it fade.
    pub reward: f64,
}

/// Contributors with their shares of the credit, the author first.
#[derive(Clone, Default)]
pub(crate) struct Lineage(Vec<(Arc<Author>, f64)>);

impl Lineage {
    pub fn of<'a>(author: &Arc<Author>, sources: impl IntoIterator<Item = &'a Lineage>) -> Self {
        let mut inherited: Vec<_> = sources.into_iter().flat_map(|source| &source.0).collect();
        inherited.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut chain = vec![(author.clone(), 1.0)];
        for (contributor, share) in inherited {
            if chain.len() < MOST_CONTRIBUTORS && chain.iter().all(|(known, _)| !Arc::ptr_eq(known, contributor)) {
                chain.push((contributor.clone(), share * FADE));
            }
        }
        Self(chain)
    }

    pub fn author(&self) -> Option<&Author> {
        self.0.first().map(|(author, _)| &**author)
    }

    /// Records an improvement that is worth `reward`.
    pub fn credit(&self, reward: f64) {
        for (place, (contributor, share)) in self.0.iter().enumerate() {
            let mut credit = contributor.credit.lock();
            credit.reward += reward * share;
            credit.improvements += u64::from(place == 0);
        }
    }
}
