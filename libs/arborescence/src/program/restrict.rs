//! A program with fewer variables.

use super::{Program, Row, Star, Variable};

impl Program {
    /// Keeps the variables that are flagged, less those whose star loses its hub or cannot fill
    /// its slots. Rows, nodes and commodities stay. Also returns where each variable came from.
    pub(crate) fn restricted(&self, keep: &[bool]) -> (Self, Vec<Variable>) {
        self.restricted_opening(keep, &[])
    }

    /// Likewise, and the stars of the hubs `opened` must be open. Each gets a group of its own for
    /// that, which takes one of the old group's places.
    pub(crate) fn restricted_opening(&self, keep: &[bool], opened: &[Variable]) -> (Self, Vec<Variable>) {
        let mut smaller = Self { equalities: self.equalities, ..Self::default() };
        let mut origins = Vec::new();
        let kept = |variable: &Variable| keep[*variable as usize];
        let mut groups = Vec::new();
        for group in &self.groups {
            let (mut own, mut others) = (Vec::<&Star>::new(), Vec::new());
            for star in &self.stars[group.stars.clone()] {
                if opened.contains(&star.hub) && own.len() < group.most { &mut own } else { &mut others }.push(star);
            }
            let quota = group.quota.saturating_sub(own.iter().map(|star| star.size).sum());
            groups.push((group.least.saturating_sub(own.len()), group.most - own.len(), quota, others));
            groups.extend(own.into_iter().map(|star| (1, 1, 0, vec![star])));
        }
        for (least, most, quota, stars) in groups {
            smaller.group(least, most);
            smaller.quota(quota);
            for star in stars.into_iter().filter(|star| kept(&star.hub) && most > 0) {
                let slots = || {
                    self.slots[star.slots.clone()]
                        .iter()
                        .filter(|slot| slot.options.clone().any(|option| kept(&option)))
                };
                if slots().filter(|slot| slot.counts).count() < star.least {
                    continue;
                }
                smaller.star(star.least, self.costs[star.hub as usize], self.meanings[star.hub as usize]);
                smaller.size(star.size);
                origins.push(star.hub);
                for slot in slots() {
                    smaller.slot(slot.counts);
                    for option in slot.options.clone().filter(kept) {
                        smaller.option(self.costs[option as usize], self.meanings[option as usize]);
                        origins.push(option);
                    }
                }
            }
        }

        let mut renumbered = vec![None; self.costs.len()];
        for (variable, &origin) in (0..).zip(&origins) {
            renumbered[origin as usize] = Some(variable);
        }
        let links = |list: &Vec<(u32, Variable)>| {
            list.iter().filter_map(|&(node, variable)| Some((node, renumbered[variable as usize]?))).collect()
        };
        let entries = |row: &Row| {
            row.entries.iter().filter_map(|&(variable, value)| Some((renumbered[variable as usize]?, value))).collect()
        };
        smaller.entering = self.entering.iter().map(links).collect();
        smaller.demands = self.demands.iter().map(links).collect();
        smaller.rows = self.rows.iter().map(|row| Row { entries: entries(row), ..*row }).collect();
        (smaller, origins)
    }
}
