//! Neighbour lists: for each place, what it costs to go to each of some sites near it.

use std::sync::OnceLock;

use rand::seq::IndexedRandom;

use crate::SitingModel;

/// A search has about this many links, unless the sites that it must have need more.
const SEARCH_LINKS: usize = 2_500_000;
/// A place's list reaches to its third-nearest open site, and a little beyond.
const LISTED_OPEN_SITES: usize = 3;
const MARGIN: f64 = 1.15;
/// With capacities a place may have to pass many full sites.
const LISTED_WITH_CAPACITIES: usize = 7;
/// Up to this many pairs in all are simply all listed.
const FEW_PAIRS: usize = 200_000;
/// Beside the sites that it must have, a search gets at most this many for each open one.
const SITES_PER_OPEN: std::ops::Range<usize> = 15..80;
/// The size of a table is guessed from this many places.
const SAMPLED_PLACES: usize = 200;

/// A site of a table, or a place, with the cost of the trip.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct Link {
    pub cost: f64,
    pub to: u32,
}

#[derive(Default)]
pub(crate) struct Links {
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl Links {
    #[inline]
    pub fn of(&self, owner: u32) -> &[Link] {
        &self.links[self.starts[owner as usize]..self.starts[owner as usize + 1]]
    }

    fn end_list(&mut self) {
        self.starts.push(self.links.len());
    }
}

/// Its sites are numbered by their places in `sites`.
pub(crate) struct Table {
    /// In rising order.
    pub sites: Vec<u32>,
    /// For each place, cheapest first.
    pub rows: Links,
    /// For each place, no trip that is not listed costs less, and nor does leaving it out.
    pub horizons: Vec<f64>,
    columns: OnceLock<Links>,
}

impl Table {
    /// Lists each place's sites as far as its radius, and where they are cheaper than leaving it out.
    pub fn new(model: &SitingModel, sites: Vec<u32>, radius: impl Fn(u32) -> f64) -> Self {
        let siting = model.siting();
        let finder = siting.distances.among(&sites);
        let mut rows = Links { starts: vec![0], links: Vec::new() };
        let mut horizons = Vec::new();
        for place in siting.place_ids() {
            let (rate, forfeit) = (siting.rate(place), siting.forfeit(place).upper());
            let radius = radius(place).min(forfeit / rate * (1.0 + 1e-9)).min(model.longest);
            let start = rows.links.len();
            finder.within(place, radius, |to, distance| rows.links.push(Link { cost: distance, to }));
            // Distances are never negative, so their bits sort as they do.
            rows.links[start..].sort_unstable_by_key(|link| { link.cost }.to_bits());
            rows.links[start..].iter_mut().for_each(|link| link.cost *= rate);
            let is_complete = radius >= model.longest || rows.links.len() - start == sites.len();
            horizons.push(siting.forfeit(place).lower().min(if is_complete {
                f64::INFINITY
            } else {
                (rate * radius).next_down().max(0.0)
            }));
            rows.end_list();
        }
        rows.links.shrink_to_fit();
        Self { sites, rows, horizons, columns: OnceLock::new() }
    }

    /// For each place, how far a search from these open sites need look.
    pub fn radii(model: &SitingModel, open: &[u32]) -> Vec<f64> {
        if model.place_count() * model.candidates.len() <= FEW_PAIRS {
            return vec![f64::INFINITY; model.place_count()];
        }
        let finder = model.siting().distances.among(open);
        let rank = if model.has_capacities() { LISTED_WITH_CAPACITIES } else { LISTED_OPEN_SITES } - 1;
        // Where distance costs nothing, any site in reach is as good as another.
        let is_cut = |place: &u32| {
            model.siting().radius.is_none() && model.siting().has_lengths || model.siting().rate(*place) > 0.0
        };
        let radius = |place| {
            Some(place)
                .filter(is_cut)
                .and_then(|place| finder.nearest(place, rank))
                .map_or(f64::INFINITY, |(_, distance)| MARGIN * distance)
        };
        model.siting().place_ids().map(radius).collect()
    }

    /// A table for a search from some open sites. It has those, the `favoured` ones as far as they fit, and a sample of others.
    pub fn around(model: &SitingModel, open: &[u32], favoured: &[u32], rng: &mut ateam::Rng) -> Self {
        let listed = if model.has_capacities() { LISTED_WITH_CAPACITIES } else { LISTED_OPEN_SITES } + 1;
        let affordable = (SEARCH_LINKS / (listed * model.place_count()).max(1)).max(3);
        let room = (open.len() + 1) * affordable.min(rand::Rng::random_range(rng, SITES_PER_OPEN));
        let mut sites = open.to_vec();
        sites.extend(favoured.choose_multiple(rng, 2 * room / 3));
        let is_small = model.place_count() * model.candidates.len() <= SEARCH_LINKS;
        sites.extend(
            model
                .candidates
                .choose_multiple(rng, if is_small { model.candidates.len() } else { room.saturating_sub(sites.len()) }),
        );
        Self::for_search(model, open, sites)
    }

    /// A table of exactly these sites, for a search from some of them.
    pub fn for_search(model: &SitingModel, open: &[u32], mut sites: Vec<u32>) -> Self {
        sites.sort_unstable();
        sites.dedup();
        let radii = Self::radii(model, open);
        Self::new(model, sites, |place| radii[place as usize])
    }

    /// A table for a bound. Each place lists its sites up to the cost `reach`, times the first of some factors
    /// with which there are at most `most_links`. `None` if there are more with all.
    pub fn for_bound(
        model: &SitingModel,
        sites: Vec<u32>,
        reach: impl Fn(u32) -> f64,
        factors: &[f64],
        most_links: usize,
    ) -> Option<Self> {
        let siting = model.siting();
        // Where distance costs nothing, a place needs its sites only if some may fail it.
        let any_will_do = siting.radius.is_none() && siting.has_lengths && !model.has_capacities();
        let radius = |place: u32| match siting.rate(place) {
            0.0 if any_will_do => 0.0,
            0.0 => model.longest,
            rate => (reach(place) / rate).min(model.longest),
        };
        let radii: Vec<f64> = siting.place_ids().map(radius).collect();
        let finder = siting.distances.among(&sites);
        let stride = model.place_count().div_ceil(SAMPLED_PLACES);
        let fits = |factor: &f64| {
            let mut links = 0;
            for place in siting.place_ids().step_by(stride) {
                finder.within(place, factor * radii[place as usize], |_, _| links += stride);
            }
            links <= most_links
        };
        let factor = factors.iter().copied().find(fits)?;
        Some(Self::new(model, sites, |place| factor * radii[place as usize]))
    }

    /// The same with only some of its sites, given in its own numbering and in rising order.
    pub fn restricted(&self, kept: &[u32]) -> Self {
        let mut numbers = vec![None; self.sites.len()];
        for (number, &site) in (0..).zip(kept) {
            numbers[site as usize] = Some(number);
        }
        let mut rows = Links { starts: vec![0], links: Vec::new() };
        for place in 0..self.horizons.len() as u32 {
            rows.links.extend(
                self.rows
                    .of(place)
                    .iter()
                    .filter_map(|link| Some(Link { to: numbers[link.to as usize]?, cost: link.cost })),
            );
            rows.end_list();
        }
        Self {
            sites: ateam_search::sparse::pick(&self.sites, kept),
            rows,
            horizons: self.horizons.clone(),
            columns: OnceLock::new(),
        }
    }

    /// For each site, the places that list it.
    pub fn columns(&self) -> &Links {
        self.columns.get_or_init(|| {
            let mut starts = vec![0; self.sites.len() + 2];
            for link in &self.rows.links {
                starts[link.to as usize + 2] += 1;
            }
            for site in 2..starts.len() {
                starts[site] += starts[site - 1];
            }
            let mut links = self.rows.links.clone();
            for place in 0..self.horizons.len() as u32 {
                for link in self.rows.of(place) {
                    let next = &mut starts[link.to as usize + 1];
                    links[*next] = Link { cost: link.cost, to: place };
                    *next += 1;
                }
            }
            Links { starts, links }
        })
    }

    pub fn site_ids(&self) -> std::ops::Range<u32> {
        0..self.sites.len() as u32
    }

    /// Its number for one of the model's sites.
    pub fn number(&self, site: u32) -> Option<u32> {
        self.sites.binary_search(&site).ok().map(|number| number as u32)
    }

    pub fn size(&self) -> usize {
        self.rows.links.len() + 4 * (self.sites.len() + self.horizons.len())
    }

    /// What building it took.
    pub fn work(&self) -> usize {
        40 * self.size() + 400 * self.horizons.len()
    }

    /// What a search charges for each place that no listed site serves. For one that must be served,
    /// that is more than any trip of its own and any site.
    pub fn fallbacks(&self, model: &SitingModel) -> Vec<f64> {
        let siting = model.siting();
        let dearest_site = self.sites.iter().map(|&site| siting.opening_cost(site).abs()).fold(0.0, f64::max);
        let dearest_trip = |place: u32| self.rows.of(place).last().map_or(0.0, |link| link.cost);
        let all_trips: f64 = siting.place_ids().map(dearest_trip).sum();
        let fallback = |place: u32| match self.horizons[place as usize] {
            // With no radius or capacity there is always some site, only farther than the list goes.
            horizon
                if horizon.is_finite() && siting.radius.is_none() && !model.has_capacities() && siting.has_lengths =>
            {
                3.0 * horizon
            }
            _ => 1.0 + 4.0 * dearest_site + all_trips,
        };
        let price = |place: u32| {
            Some(siting.forfeit(place).nearest())
                .filter(|forfeit| forfeit.is_finite())
                .unwrap_or_else(|| fallback(place))
        };
        siting.place_ids().map(price).collect()
    }
}
