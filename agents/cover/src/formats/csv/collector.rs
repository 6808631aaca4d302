//! Gathers named sets from lines that may each give only part of one.

use ateam::Result;
use ateam::input::{Names, Row, Source, Table, excerpt};

use crate::lists::Lists;
use crate::{CoverInstance, Kind};

#[derive(Default)]
pub(super) struct Collector {
    set_names: Names,
    element_names: Names,
    /// Each set's cost, with the line that gave it.
    costs: Vec<Option<(f64, usize)>>,
    members: Vec<Vec<u32>>,
}

impl Collector {
    /// The position of a set, whose cost must agree with any given before.
    pub fn set(&mut self, table: &Table, row: &Row, name: &str, cost: Option<f64>) -> Result<usize> {
        let set = self.set_names.add(name) as usize;
        if set == self.costs.len() {
            self.costs.push(None);
            self.members.push(Vec::new());
        }
        match (self.costs[set], cost) {
            (Some((earlier, line)), Some(cost)) if earlier != cost => Err(table
                .error(row, format!("the set `{}` costs {cost} here, but {earlier} on line {line}", excerpt(name)))),
            (None, Some(cost)) => {
                self.costs[set] = Some((cost, row.line()));
                Ok(set)
            }
            _ => Ok(set),
        }
    }

    pub fn element(&mut self, name: &str) -> u32 {
        self.element_names.add(name)
    }

    pub fn join(&mut self, set: usize, element: u32) {
        self.members[set].push(element);
    }

    pub fn finish(self, source: &Source, kind: Kind) -> CoverInstance {
        self.set_names.warn_of_lookalikes(source, "sets");
        self.element_names.warn_of_lookalikes(source, "elements");
        let costs = self.costs.iter().map(|cost| cost.map_or(1.0, |(cost, _)| cost)).collect();
        CoverInstance::unnamed(kind, self.element_names.list().len(), costs, Lists::of_sets(self.members))
            .named(self.set_names, self.element_names)
    }
}
