//! Who contributed to an item, so that an improvement rewards the whole chain.

use std::sync::{Arc, Weak};

use crate::run::member::Member;

/// Each step back along the chain halves the credit.
const FADE: f64 = 0.5;
const MOST_CONTRIBUTORS: usize = 5;

/// Contributors with their shares of the credit, the author first.
#[derive(Clone, Default)]
pub(crate) struct Lineage(Vec<(Weak<Member>, f64)>);

impl Lineage {
    pub fn of<'a>(author: &Arc<Member>, sources: impl Iterator<Item = &'a Lineage>) -> Self {
        let mut inherited: Vec<_> = sources.flat_map(|source| &source.0).collect();
        inherited.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut chain = vec![(Arc::downgrade(author), 1.0)];
        for (member, credit) in inherited {
            if chain.len() < MOST_CONTRIBUTORS && chain.iter().all(|(known, _)| !known.ptr_eq(member)) {
                chain.push((member.clone(), credit * FADE));
            }
        }
        Self(chain)
    }

    pub fn author(&self) -> Option<Arc<Member>> {
        self.0.first()?.0.upgrade()
    }

    pub fn reward(&self, amount: f64) {
        for (member, credit) in &self.0 {
            if let Some(member) = member.upgrade() {
                member.account.lock().reward += amount * credit;
            }
        }
    }
}
