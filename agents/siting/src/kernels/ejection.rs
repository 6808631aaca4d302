//! Search with capacities: ruin and recreate (Schrimpf and others), in which a place that finds its
//! sites full makes room by an ejection chain (Yagiura, Ibaraki and Glover).

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::openings::Openings;
use super::table::{Link, Table};
use crate::{Plan, SitingModel};

const NO_SITE: u32 = u32::MAX;
/// A ruin takes out up to this many places near one site.
const MOST_RUINED: usize = 14;
/// A chain tries this many of a place's full sites, and has up to this many ejections.
const FULL_SITES_TRIED: usize = 2;
const LONGEST_CHAIN: usize = 2;
/// The shares of the moves that also move a site a little, and that open, close or move one anywhere.
const SLIDES: f64 = 0.25;
const LEAPS: f64 = 0.06;
/// A site slides to one of this many nearest of one of its places.
const SLIDE_REACH: usize = 6;
/// A place passes over a site with room this often, so that the same order does not give the same result.
const BLINK: f64 = 0.02;

pub(crate) struct Ejection {
    table: Table,
    openings: Openings,
    fallbacks: Vec<f64>,
    /// Each place's site, and each site's places and free room.
    served: Vec<Link>,
    members: Vec<Vec<u32>>,
    rooms: Vec<f64>,
    /// What the present move has changed: places with their earlier sites, and sites that opened or closed.
    moved: Vec<(u32, Link)>,
    toggled: Vec<u32>,
    waiting: Vec<u32>,
    pub cost: f64,
    pub work: usize,
}

impl Ejection {
    /// Starts from some of the model's sites, and their places if those are known.
    pub fn new(
        model: &SitingModel,
        table: Table,
        open: &[u32],
        served_by: Option<&[Option<u32>]>,
        rng: &mut ateam::Rng,
    ) -> Self {
        let fallbacks = table.fallbacks(model);
        let mut search = Self {
            openings: Openings::none(model, &table),
            served: fallbacks.iter().map(|&cost| Link { cost, to: NO_SITE }).collect(),
            members: vec![Vec::new(); table.sites.len()],
            rooms: ateam_search::sparse::pick(&model.rooms, &table.sites),
            moved: Vec::new(),
            toggled: Vec::new(),
            waiting: Vec::new(),
            cost: fallbacks.iter().sum(),
            work: table.work(),
            fallbacks,
            table,
        };
        for &site in open {
            if let Some(site) = search.table.number(site) {
                search.toggle(model, site);
            }
        }
        for place in model.siting().place_ids() {
            let site = served_by.and_then(|sites| search.table.number(sites[place as usize]?));
            match search.table.rows.of(place).iter().find(|link| Some(link.to) == site) {
                Some(&link) => search.send(model, place, link),
                None => search.waiting.push(place),
            }
        }
        search.recreate(model, rng);
        // The fallbacks that have come and gone are large, and leave their rounding behind.
        let openings = search.openings.sites(&search.table).into_iter().map(|site| model.siting().opening_cost(site));
        search.cost = search.served.iter().map(|link| link.cost).chain(openings).sum();
        search
    }

    pub fn plan(&self, model: &SitingModel) -> Plan {
        let site = |link: &Link| self.table.sites.get(link.to as usize).copied();
        model.plan(self.openings.sites(&self.table), self.served.iter().map(site).collect())
    }

    /// What a typical place or site adds to the cost, as a scale for temperatures.
    pub fn typical_cost(&self, model: &SitingModel) -> f64 {
        let is_real =
            |&(place, link): &(u32, &Link)| link.to != NO_SITE || model.siting().forfeit(place).nearest().is_finite();
        let trips: f64 = (0..).zip(&self.served).filter(is_real).map(|(_, link)| link.cost).sum();
        let openings: f64 =
            self.openings.sites(&self.table).into_iter().map(|site| model.siting().opening_cost(site).abs()).sum();
        (trips + openings) / self.served.len() as f64
    }

    fn toggle(&mut self, model: &SitingModel, site: u32) {
        self.openings.toggle(model, &self.table, site);
        self.toggled.push(site);
        let sign = if self.openings.open.contains(site) { 1.0 } else { -1.0 };
        self.cost += sign * model.siting().opening_cost(self.table.sites[site as usize]);
    }

    fn send(&mut self, model: &SitingModel, place: u32, link: Link) {
        let old = std::mem::replace(&mut self.served[place as usize], link);
        let load = model.siting().loads[place as usize];
        if let Some(members) = self.members.get_mut(old.to as usize) {
            members.swap_remove(members.iter().position(|&member| member == place).expect("a site lists its places"));
            self.rooms[old.to as usize] += load;
        }
        if let Some(members) = self.members.get_mut(link.to as usize) {
            members.push(place);
            self.rooms[link.to as usize] -= load;
        }
        self.cost += link.cost - old.cost;
        self.moved.push((place, old));
        self.work += 40;
    }

    fn unserved(&self, place: u32) -> Link {
        Link { cost: self.fallbacks[place as usize], to: NO_SITE }
    }

    fn take_out(&mut self, model: &SitingModel, place: u32) {
        if !self.waiting.contains(&place) {
            self.send(model, place, self.unserved(place));
            self.waiting.push(place);
        }
    }

    /// Makes one move, and keeps it if it raises the cost by less than `allowance`.
    pub fn step(&mut self, model: &SitingModel, allowance: f64, rng: &mut ateam::Rng) {
        self.moved.clear();
        self.toggled.clear();
        let before = self.cost;
        let seed = rng.random_range(model.siting().place_ids());
        let centre =
            self.move_sites(model, seed, rng).or(Some(self.served[seed as usize].to).filter(|&site| site != NO_SITE));
        self.take_out(model, seed);
        if let Some(site) = centre {
            self.ruin_around(model, site, rng);
        }
        self.recreate(model, rng);
        if self.cost > before + allowance {
            for (place, link) in std::mem::take(&mut self.moved).into_iter().rev() {
                self.send(model, place, link);
            }
            for site in std::mem::take(&mut self.toggled) {
                self.toggle(model, site);
            }
            self.cost = before;
        }
    }

    /// Now and then opens, closes or moves a site. Returns the one that has opened.
    fn move_sites(&mut self, model: &SitingModel, seed: u32, rng: &mut ateam::Rng) -> Option<u32> {
        let row = self.table.rows.of(seed);
        // Where all trips cost the same, a place's first sites are no better than its others.
        let reach = if row.last().is_some_and(|link| link.cost > 0.0) && rng.random_bool(0.8) {
            SLIDE_REACH
        } else {
            row.len()
        };
        let near = row[..reach.min(row.len())]
            .choose(rng)
            .map(|link| link.to)
            .filter(|&site| !self.openings.open.contains(site));
        let own = Some(self.served[seed as usize].to).filter(|&site| site != NO_SITE);
        let any = self.openings.open.members().choose(rng).copied();
        let ways = match rng.random::<f64>() {
            draw if draw < SLIDES && near.is_some() && own.is_some() => [(own, near); 2],
            draw if draw < SLIDES + LEAPS / 2.0 && near.is_some() => [(None, near), (any, near)],
            draw if draw > 1.0 - LEAPS / 2.0 && model.siting().opening_cost(self.table.sites[any? as usize]) > 0.0 => {
                [(any, None); 2]
            }
            _ => return None,
        };
        let (closing, opening) = ways.into_iter().find(|way| self.openings.allows(model, &self.table, way.0, way.1))?;
        for site in closing.into_iter().chain(opening) {
            self.toggle(model, site);
        }
        for place in closing.map_or(Vec::new(), |site| self.members[site as usize].clone()) {
            self.take_out(model, place);
        }
        // Those who would gain by the new site leave theirs, as far as it has room for about twice as many.
        let site = opening?;
        let mut room = 2.0 * self.rooms[site as usize];
        let column = self.table.columns().of(site);
        self.work += 3 * column.len();
        let mut gainers: Vec<u32> =
            column.iter().filter(|link| link.cost < self.served[link.to as usize].cost).map(|link| link.to).collect();
        gainers.shuffle(rng);
        for place in gainers {
            room -= model.siting().loads[place as usize];
            self.take_out(model, place);
            if room < 0.0 {
                break;
            }
        }
        opening
    }

    /// Takes out some places of a site, and of the sites that those would go to next.
    fn ruin_around(&mut self, model: &SitingModel, mut site: u32, rng: &mut ateam::Rng) {
        for _ in 0..rng.random_range(1..=MOST_RUINED) {
            let Some(&place) = self.members[site as usize].choose(rng).or(self.waiting.choose(rng)) else { return };
            self.take_out(model, place);
            let open = self
                .table
                .rows
                .of(place)
                .iter()
                .map(|link| link.to)
                .filter(|&other| self.openings.open.contains(other));
            site = open.take(rng.random_range(1..=3)).last().unwrap_or(site);
            self.work += 60;
        }
    }

    fn recreate(&mut self, model: &SitingModel, rng: &mut ateam::Rng) {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.shuffle(rng);
        if rng.random_bool(0.5) {
            waiting.sort_by(|&a, &b| model.siting().loads[b as usize].total_cmp(&model.siting().loads[a as usize]));
        }
        for place in waiting {
            self.insert(model, place, LONGEST_CHAIN, rng);
        }
    }

    /// The cheapest open site but `barred` that has room for a place, if it costs less than `limit`.
    fn cheapest_with_room(
        &self,
        model: &SitingModel,
        place: u32,
        barred: u32,
        limit: f64,
        work: &mut usize,
    ) -> Option<Link> {
        let load = model.siting().loads[place as usize];
        let links = self.table.rows.of(place).iter().take_while(|link| link.cost < limit).inspect(|_| *work += 2);
        links.copied().find(|link| {
            self.openings.open.contains(link.to) && load <= self.rooms[link.to as usize] && link.to != barred
        })
    }

    /// Sends a place to its cheapest site with room; or to a cheaper full one, if ejecting one of its places is better.
    fn insert(&mut self, model: &SitingModel, place: u32, ejections: usize, rng: &mut ateam::Rng) {
        let loads = &model.siting().loads;
        let mut work = 0;
        let fallback = self.unserved(place);
        let mut direct = self.cheapest_with_room(model, place, NO_SITE, fallback.cost, &mut work).unwrap_or(fallback);
        if rng.random_bool(BLINK) {
            direct = self.cheapest_with_room(model, place, direct.to, fallback.cost, &mut work).unwrap_or(direct);
        }
        let mut best = (direct.cost, direct, None);
        let is_full =
            |link: &&Link| self.openings.open.contains(link.to) && self.rooms[link.to as usize] < loads[place as usize];
        let cheaper = self.table.rows.of(place).iter().take_while(|link| link.cost < direct.cost);
        for &link in cheaper.filter(is_full).take(if ejections > 0 { FULL_SITES_TRIED } else { 0 }) {
            let shortfall = loads[place as usize] - self.rooms[link.to as usize];
            for &other in self.members[link.to as usize].iter().filter(|&&other| loads[other as usize] >= shortfall) {
                let base = link.cost - self.served[other as usize].cost;
                let next = self.cheapest_with_room(model, other, link.to, best.0 - base, &mut work);
                // A smaller place is easier to fit, so it may take over a search that has failed.
                let is_progress = direct.to == NO_SITE && loads[other as usize] < loads[place as usize];
                let cost = base
                    + next.map_or(self.fallbacks[other as usize] * if is_progress { 0.999 } else { 1.0 }, |next| {
                        next.cost
                    });
                if cost < best.0 {
                    best = (cost, link, Some(other));
                }
            }
        }
        self.work += work;
        if let Some(other) = best.2 {
            self.send(model, other, self.unserved(other));
        }
        self.send(model, place, best.1);
        if let Some(other) = best.2 {
            self.insert(model, other, ejections - 1, rng);
        }
    }
}
