//! What the memories of a siting model hold.

use ateam::Item;
use ateam_search::Pricing;
use serde::{Deserialize, Serialize};

use crate::kernels::pricing;
use crate::{Aim, SitingModel};

/// A solution: the open sites, and with capacities each place's site.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Plan {
    open: Vec<u32>,
    served_by: Option<Vec<Option<u32>>>,
}

impl Plan {
    /// These sites, in any order. With no assignment, each place goes to its nearest.
    pub fn new(mut open: Vec<u32>, served_by: Option<Vec<Option<u32>>>) -> Self {
        open.sort_unstable();
        open.dedup();
        Self { open, served_by }
    }

    /// The open sites, in rising order.
    pub fn open(&self) -> &[u32] {
        &self.open
    }

    /// Each place's site, if that is not simply its nearest.
    pub fn served_by(&self) -> Option<&[Option<u32>]> {
        self.served_by.as_deref()
    }
}

impl Item<SitingModel> for Plan {
    const KIND: &'static str = "primal";

    fn check(&self, model: &SitingModel) -> Result<f64, String> {
        if !self.open.is_sorted_by(|a, b| a < b)
            || self.open.last().is_some_and(|&last| last as usize >= model.rooms.len())
        {
            return Err("a site is repeated or out of range".to_owned());
        }
        model.siting.judge(&self.open, &model.siting.trips(&self.open, self.served_by())?)
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(self)
    }

    /// The number of sites that only one of the two has.
    fn distance(&self, other: &Self) -> Option<f64> {
        let shared = self.open.iter().filter(|site| other.open.binary_search(site).is_ok()).count();
        Some((self.open.len() + other.open.len() - 2 * shared) as f64)
    }
}

/// Lagrange multipliers: what each place offers for being served, and then a price for each limit.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Dual {
    pub(crate) multipliers: Vec<f64>,
}

impl Dual {
    /// The bound, and the reduced cost of each candidate site in turn.
    pub fn price(&self, model: &SitingModel) -> Pricing {
        pricing::price_all(model, &self.multipliers)
    }
}

impl Item<SitingModel> for Dual {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &SitingModel) -> Result<f64, String> {
        if model.siting.aim == Aim::Center {
            return Err("a greatest distance has no duals".to_owned());
        } else if self.multipliers.len() != model.row_count() {
            return Err("it needs a multiplier for each place and each limit".to_owned());
        } else if !self.multipliers.iter().all(|multiplier| (0.0..1e100).contains(multiplier)) {
            return Err("a multiplier is negative or not a usable number".to_owned());
        }
        Ok(self.price(model).bound.lower())
    }

    fn fingerprint(&self) -> u64 {
        self.multipliers.iter().fold(0, |hash, multiplier| ateam::fingerprint((hash, multiplier.to_bits())))
    }
}

/// How far the relaxation opens each site that it opens at all, from 0 to 1.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Levels {
    pub(crate) sites: Vec<(u32, f32)>,
}

impl Levels {
    /// A site with a lower level than this is not worth telling of.
    pub(crate) const LEAST: f64 = 0.003;

    pub(crate) fn of(sites: &[u32], levels: &[f64]) -> Self {
        let notable = sites.iter().zip(levels).filter(|(_, level)| **level > Self::LEAST);
        Self { sites: notable.map(|(&site, &level)| (site, (level as f32).min(1.0))).collect() }
    }
}

impl Item<SitingModel> for Levels {
    const KIND: &'static str = "relaxed";

    /// The fewer sites it opens in part, the higher it ranks.
    fn check(&self, model: &SitingModel) -> Result<f64, String> {
        match self
            .sites
            .iter()
            .all(|(site, level)| model.candidates.binary_search(site).is_ok() && (0.0..=1.0).contains(level))
        {
            true => Ok(-(self.sites.len() as f64)),
            false => Err("it needs levels from 0 to 1, of sites that may open".to_owned()),
        }
    }

    fn fingerprint(&self) -> u64 {
        self.sites.iter().fold(0, |hash, (site, level)| ateam::fingerprint((hash, site, level.to_bits())))
    }
}
