//! What the memories hold, beside the duals and cuts of `ateam-arborescence`.

use ateam::Item;
use ateam_graph::Tree;

use crate::SteinerModel;

/// A tree is in the user's own graph, whatever the reductions have made of that.
impl Item<SteinerModel> for Tree {
    const KIND: &'static str = "primal";

    fn check(&self, model: &SteinerModel) -> Result<f64, String> {
        let objective = model.instance.check_tree(self)?;
        Ok(if model.instance.budget.is_some() { -objective } else { objective })
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(self)
    }

    fn distance(&self, other: &Self) -> Option<f64> {
        let mut others = other.vertices().iter().peekable();
        let is_own = |&vertex: &&u32| {
            while others.next_if(|&other| other < vertex).is_some() {}
            others.peek() != Some(&vertex)
        };
        Some(self.vertices().iter().filter(is_own).count() as f64)
    }
}
