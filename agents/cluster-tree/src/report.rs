//! What people are shown of a graph and of its trees.

use ateam::input::Source;
use ateam::{Description, Report, Result, Wording};
use ateam_graph::{Roles, TreeAnswer};

use crate::ClusterInstance;
use crate::instance::Variant;

impl Report<TreeAnswer> for ClusterInstance {
    fn sample(&self) -> Vec<String> {
        self.graph.sample()
    }

    fn renders(&self) -> &'static [&'static str] {
        self.graph.renders()
    }

    fn read_answer(&self, table: &Source) -> Result<TreeAnswer> {
        self.graph.read_answer(table)
    }

    fn wording(&self) -> Option<Wording> {
        let mut wording = self.graph.wording(match self.variant {
            Variant::ExactlyOne => "with exactly one vertex of each cluster",
            Variant::AtLeastOne => "with at least one vertex of each cluster",
            Variant::Prizes => "with exactly one vertex of each cluster, less their prizes",
            Variant::Quotas => "whose vertices' prizes meet each cluster's quota",
        });
        if self.variant == Variant::Prizes {
            (wording.objective, wording.unit) = (format!("{} less prizes", wording.objective), None);
        }
        Some(wording)
    }

    fn description(&self, answer: TreeAnswer, _: Vec<TreeAnswer>) -> Option<Description<'_>> {
        let prizes = matches!(self.variant, Variant::Prizes | Variant::Quotas).then_some(&self.prizes[..]);
        let clusters = Some((&self.cluster_of[..], &self.cluster_names[..]));
        Some(self.graph.description(&answer, Roles { clusters, prizes, ..Roles::default() }))
    }
}
