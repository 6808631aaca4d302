//! What the memories hold, beside the duals and cuts of `ateam-arborescence`.

use ateam::Item;
use ateam_graph::Tree;

use crate::ClusterModel;

impl Item<ClusterModel> for Tree {
    const KIND: &'static str = "primal";

    fn check(&self, model: &ClusterModel) -> Result<f64, String> {
        model.instance.check_tree(self)
    }

    /// By vertices alone: trees on the same ones at the same cost differ only in ties.
    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(self.vertices())
    }

    fn distance(&self, other: &Self) -> Option<f64> {
        Some(self.vertices().iter().filter(|vertex| other.vertices().binary_search(vertex).is_err()).count() as f64)
    }
}
