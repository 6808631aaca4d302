//! What people are shown of a graph and of its trees.

use ateam::input::Source;
use ateam::{Description, Report, Result, Wording, short};
use ateam_graph::{Roles, TreeAnswer};

use crate::SteinerInstance;

const WITH_PENALTY: &str = "with prizes left out";

impl SteinerInstance {
    fn is_terminal(&self, vertex: u32) -> bool {
        self.prize(vertex) > 0.0 || self.required.binary_search(&vertex).is_ok()
    }

    fn degrees_in_words(&self) -> String {
        match self.max_degrees.first() {
            None => String::new(),
            Some(first) if self.max_degrees.iter().all(|own| own == first) => {
                format!(", with at most {first} edges at each vertex")
            }
            Some(_) => ", in which no vertex passes its greatest degree".to_owned(),
        }
    }
}

impl Report<TreeAnswer> for SteinerInstance {
    fn sample(&self) -> Vec<String> {
        const SHOWN: usize = 3;
        let in_words = |vertex: u32| match self.required.binary_search(&vertex) {
            Ok(_) => format!("{} is required", self.graph.label(vertex)),
            Err(_) => format!("{} has the prize {}", self.graph.label(vertex), self.prize(vertex)),
        };
        let terminals = self.graph.vertices().filter(|&vertex| self.is_terminal(vertex)).take(SHOWN);
        self.graph.sample().into_iter().chain(terminals.map(in_words)).collect()
    }

    fn renders(&self) -> &'static [&'static str] {
        self.graph.renders()
    }

    fn read_answer(&self, table: &Source) -> Result<TreeAnswer> {
        self.graph.read_answer(table)
    }

    fn wording(&self) -> Option<Wording> {
        let (graph, degrees, choices) = (&self.graph, self.degrees_in_words(), ["vertex", "vertices"]);
        let word = graph.cost_word();
        Some(match self.budget {
            Some(budget) => {
                let budget =
                    [Some(&*short(budget)), graph.cost_unit()].into_iter().flatten().collect::<Vec<_>>().join(" ");
                Wording::new(
                    format!("The tree with the most prize for a {word} of at most {budget}{degrees}"),
                    "prizes",
                    choices,
                )
            }
            None if self.prizes.is_empty() => graph.wording(&format!("that joins the terminals{degrees}")),
            None => {
                let question =
                    format!("The tree with the least sum of its {word} and the prizes that it leaves out{degrees}");
                Wording::new(question, format!("{word} {WITH_PENALTY}"), choices)
            }
        })
    }

    fn description(&self, answer: TreeAnswer, _: Vec<TreeAnswer>) -> Option<Description<'_>> {
        let roles = Roles {
            central: Some((Box::new(|vertex, _| self.is_terminal(vertex)), ["terminal", "junction in the tree"])),
            prizes: (!self.prizes.is_empty()).then_some(&self.prizes),
            wanted: Some(self.graph.vertices().map(|vertex| self.is_terminal(vertex)).collect()),
            existing: &self.existing,
            labels: Some(&self.labels).filter(|labels| !labels.is_empty()),
            ..Roles::default()
        };
        let tree = answer.to_tree(&self.graph).ok().filter(|_| !self.prizes.is_empty());
        let missed = tree.map(|tree| self.prizes_of(&tree)[1].nearest());
        Some(self.graph.description(&answer, roles).figure("prizes left out", missed, None))
    }
}
