//! Swap search with incremental gains (Whitaker; Resende and Werneck), on neighbour lists.
//!
//! Opening one site and closing another saves the first's *gain*, less the second's *loss*, plus an
//! *extra* for the places that would go from the one to the other. Gains and losses are kept up to date.
//! The extras of an open site are added up when it is looked at, which is only after a change near it.

use ateam_search::IndexSet;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::openings::Openings;
use super::table::{Link, Table};
use crate::SitingModel;

const NO_SITE: u32 = u32::MAX;
/// A saving below this share of the cost may be the drift of the running sums.
const NOISE: f64 = 1e-11;
/// A kick moves up to this many neighbouring sites.
const LONGEST_KICK: usize = 3;
/// In one kick of this many, a site that is little missed goes to where one is much wanted, each the best of a sample.
const LEAP_EVERY: u32 = 4;
const SAMPLES: usize = 8;

#[derive(Clone, Copy)]
struct Swap {
    saving: f64,
    closing: Option<u32>,
    opening: Option<u32>,
}

const NO_SWAP: Swap = Swap { saving: f64::NEG_INFINITY, closing: None, opening: None };

pub(crate) struct Swaps {
    table: Table,
    openings: Openings,
    fallbacks: Vec<f64>,
    /// For each place, its nearest and its second-nearest open site.
    served: Vec<[Link; 2]>,
    /// What opening each site would save, and what closing each open one would cost, its own cost included.
    gains: Vec<f64>,
    losses: Vec<f64>,
    extras: Vec<f64>,
    touched: Vec<u32>,
    /// The open sites near which something has changed.
    unsettled: IndexSet,
    /// The sites that have opened or closed since the last mark.
    journal: Vec<u32>,
    pub cost: f64,
    pub work: usize,
}

impl Swaps {
    /// Starts from some of the model's sites, which the table must have.
    pub fn new(model: &SitingModel, table: Table, open: &[u32]) -> Self {
        let costs: Vec<f64> = table.sites.iter().map(|&site| model.siting().opening_cost(site)).collect();
        let mut search = Self {
            openings: Openings::none(model, &table),
            fallbacks: table.fallbacks(model),
            served: vec![[Link { cost: 0.0, to: NO_SITE }; 2]; model.place_count()],
            gains: costs.iter().map(|cost| -cost).collect(),
            losses: costs.iter().map(|cost| -cost).collect(),
            extras: vec![0.0; costs.len()],
            touched: Vec::new(),
            unsettled: IndexSet::new(costs.len()),
            journal: Vec::new(),
            cost: 0.0,
            work: table.work(),
            table,
        };
        for site in open.iter().filter_map(|&site| search.table.number(site)) {
            search.openings.toggle(model, &search.table, site);
            search.cost += costs[site as usize];
        }
        for place in model.siting().place_ids() {
            search.serve(place, search.nearest_two(place));
        }
        search
    }

    pub fn open_sites(&self) -> Vec<u32> {
        self.openings.sites(&self.table)
    }

    pub fn noise(&self) -> f64 {
        NOISE * self.cost.abs() + f64::MIN_POSITIVE
    }

    fn nearest_two(&self, place: u32) -> [Link; 2] {
        let fallback = Link { cost: self.fallbacks[place as usize], to: NO_SITE };
        let mut open = self
            .table
            .rows
            .of(place)
            .iter()
            .filter(|link| self.openings.open.contains(link.to) && link.cost < fallback.cost);
        [(); 2].map(|()| open.next().copied().unwrap_or(fallback))
    }

    /// Gives a place other nearest sites, and passes the change on to the gains and the losses.
    fn serve(&mut self, place: u32, new: [Link; 2]) {
        let old = std::mem::replace(&mut self.served[place as usize], new);
        for ([first, second], sign) in [(old, -1.0), (new, 1.0)] {
            if first.to != NO_SITE {
                self.losses[first.to as usize] += sign * (second.cost - first.cost);
                self.unsettled.set(first.to, true);
            }
        }
        let (before, after) = (old[0].cost, new[0].cost);
        self.work += 40;
        if before != after {
            self.cost += after - before;
            for link in self.table.rows.of(place).iter().take_while(|link| link.cost < before.max(after)) {
                self.gains[link.to as usize] += (after - link.cost).max(0.0) - (before - link.cost).max(0.0);
                self.work += 4;
            }
        }
    }

    fn toggle(&mut self, model: &SitingModel, site: u32) {
        self.openings.toggle(model, &self.table, site);
        self.journal.push(site);
        let is_open = self.openings.open.contains(site);
        self.cost += model.siting().opening_cost(self.table.sites[site as usize]) * if is_open { 1.0 } else { -1.0 };
        for index in 0..self.table.columns().of(site).len() {
            let Link { cost, to: place } = self.table.columns().of(site)[index];
            let [first, second] = self.served[place as usize];
            let own = Link { cost, to: site };
            if is_open && cost < second.cost {
                self.serve(place, if cost < first.cost { [own, first] } else { [first, own] });
            } else if !is_open && (first.to == site || second.to == site) {
                self.work += self.table.rows.of(place).len();
                self.serve(place, self.nearest_two(place));
            }
            self.work += 3;
        }
        self.unsettled.set(site, is_open);
    }

    fn apply(&mut self, model: &SitingModel, swap: Swap) {
        for site in swap.opening.into_iter().chain(swap.closing) {
            self.toggle(model, site);
        }
    }

    /// The best way to close an open site: alone, or with a site that is `eligible` opening near it.
    fn best_closing(&mut self, model: &SitingModel, site: u32, eligible: impl Fn(u32) -> bool) -> Swap {
        for &Link { to: place, .. } in self.table.columns().of(site) {
            let [first, second] = self.served[place as usize];
            if first.to == site {
                for link in self.table.rows.of(place).iter().take_while(|link| link.cost < second.cost) {
                    let extra = &mut self.extras[link.to as usize];
                    if *extra == 0.0 {
                        self.touched.push(link.to);
                    }
                    *extra += second.cost - { link.cost }.max(first.cost);
                    self.work += 3;
                }
            }
            self.work += 2;
        }
        let loss = self.losses[site as usize];
        let mut best = NO_SWAP;
        for opening in self.touched.drain(..).map(Some).chain([None]) {
            let saving = opening
                .map_or(0.0, |other| self.gains[other as usize] + std::mem::take(&mut self.extras[other as usize]))
                - loss;
            let is_closed = |other: u32| !self.openings.open.contains(other) && eligible(other);
            if saving > best.saving
                && opening.map_or(saving > 0.0, is_closed)
                && self.openings.allows(model, &self.table, Some(site), opening)
            {
                best = Swap { saving, closing: Some(site), opening };
            }
        }
        best
    }

    /// Looks at one unsettled site, and swaps it if that saves. Returns false if none is left.
    pub fn settle_one(&mut self, model: &SitingModel) -> bool {
        let Some(&site) = self.unsettled.members().last() else { return false };
        self.unsettled.remove(site);
        if self.openings.open.contains(site) {
            let swap = self.best_closing(model, site, |_| true);
            if swap.saving > self.noise() {
                self.apply(model, swap);
            }
        }
        true
    }

    /// Opens the site that gains most, alone or in place of one far away that is little missed. Says whether that saved.
    pub fn open_best(&mut self, model: &SitingModel) -> bool {
        let by_loss = |&a: &u32, &b: &u32| self.losses[a as usize].total_cmp(&self.losses[b as usize]);
        let is_free = |&site: &u32| model.siting().statuses[self.table.sites[site as usize] as usize].is_none();
        let weakest = self.openings.open.members().iter().copied().filter(is_free).min_by(by_loss);
        let mut best = Swap { saving: self.noise(), ..NO_SWAP };
        for site in self.table.site_ids() {
            for closing in [None, weakest] {
                let saving = self.gains[site as usize] - closing.map_or(0.0, |other| self.losses[other as usize]);
                if saving > best.saving
                    && !self.openings.open.contains(site)
                    && self.openings.allows(model, &self.table, closing, Some(site))
                {
                    best = Swap { saving, closing, opening: Some(site) };
                }
            }
        }
        self.work += 20 * self.table.sites.len();
        self.apply(model, best);
        best.opening.is_some()
    }

    /// Moves a few sites at random, which starts a new journal.
    pub fn kick(&mut self, model: &SitingModel, rng: &mut ateam::Rng) {
        self.journal.clear();
        self.work += 200;
        let mut place = rng.random_range(model.siting().place_ids());
        for _ in 0..rng.random_range(1..=LONGEST_KICK) {
            let [first, second] = self.served[place as usize];
            let row = self.table.rows.of(place);
            let mut closing =
                Some(if rng.random_ratio(3, 4) { first.to } else { second.to }).filter(|&site| site != NO_SITE);
            let mut opening =
                row[..row.partition_point(|link| link.cost <= second.cost)].choose(rng).map(|link| link.to);
            if rng.random_ratio(1, LEAP_EVERY) {
                let open = self.openings.open.members().choose_multiple(rng, SAMPLES).copied();
                closing = open.min_by(|&a, &b| self.losses[a as usize].total_cmp(&self.losses[b as usize]));
                let anywhere = (0..SAMPLES).map(|_| rng.random_range(self.table.site_ids()));
                opening = anywhere.max_by(|&a, &b| self.gains[a as usize].total_cmp(&self.gains[b as usize]));
            }
            opening = opening.filter(|&site| !self.openings.open.contains(site));
            // Where the number of sites is free, that must be able to change.
            let ways = [(closing, opening), (None, opening), (closing, None)];
            let first_way = if model.siting().max_sets.is_some() { 0 } else { rng.random_range(0..ways.len()) };
            let allowed =
                ways[first_way..].iter().take(2).find(|way| self.openings.allows(model, &self.table, way.0, way.1));
            if let Some(&(closing, opening)) = allowed.filter(|way| way.1.is_some() || first_way > 0) {
                self.apply(model, Swap { saving: 0.0, closing, opening });
            }
            place = opening.and_then(|site| self.table.columns().of(site).choose(rng)).map_or(place, |link| link.to);
        }
    }

    /// Goes back to where the last kick began, which was a local optimum.
    pub fn undo(&mut self, model: &SitingModel) {
        let mut changed = std::mem::take(&mut self.journal);
        changed.sort_unstable();
        let net: Vec<u32> =
            changed.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        // Opening first keeps every place near some site.
        let (open, closed): (Vec<u32>, Vec<u32>) = net.into_iter().partition(|&site| self.openings.open.contains(site));
        for site in closed.into_iter().chain(open) {
            self.toggle(model, site);
        }
        self.unsettled.clear();
    }

    /// Path relinking: swaps a site that `guide` lacks for the best of the guide's near it.
    /// `guide` has a flag for each site of the table. Returns the site that has opened.
    pub fn step_toward(&mut self, model: &SitingModel, guide: &[bool], site: u32) -> Option<u32> {
        let swap = self.best_closing(model, site, |other| guide[other as usize]);
        self.apply(model, swap);
        swap.opening
    }

    pub fn begin_journal(&mut self) {
        self.journal.clear();
    }

    /// The open sites that the places of an open site would go to next.
    pub fn neighbours(&self, site: u32) -> impl Iterator<Item = u32> {
        let served = self.table.columns().of(site).iter().map(|link| self.served[link.to as usize]);
        served.filter(move |pair| pair[0].to == site).map(|pair| pair[1].to).filter(|&other| other != NO_SITE)
    }

    pub fn is_open(&self, site: u32) -> bool {
        self.openings.open.contains(site)
    }
}
