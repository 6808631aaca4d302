//! Path relinking (Resende and Werneck), one neighbourhood at a time.

use std::collections::VecDeque;

use ateam::{Agent, AgentKind, Context, Step};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::kernels::swaps::Swaps;
use crate::kernels::table::Table;
use crate::{Plan, SitingModel};

/// A path from one site takes up to this many steps. Two good plans differ in chains of about this length.
const LONGEST_PATH: usize = 40;
/// After this many pairs in a row with no gain, it waits for a new plan.
const FRUITLESS_PAIRS: usize = 4;

pub(super) fn kind() -> AgentKind {
    let kind =
        AgentKind::define("relink", "Walks from a plan toward another, and keeps each stretch that gains", |_, _| {
            Relink { walk: None, fruitless: 0 }
        });
    kind.reads::<Plan>().writes::<Plan>().only_for(super::SUMS).into()
}

/// Reads the best plan and another, and writes the best with parts of the other.
struct Relink {
    walk: Option<Walk>,
    fruitless: usize,
}

struct Walk {
    search: Swaps,
    /// Whether the other plan has each site of the table.
    guide: Vec<bool>,
    /// The sites from which a path has yet to start.
    starts: Vec<u32>,
    first_cost: f64,
}

impl Agent<SitingModel> for Relink {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        if model.has_capacities() {
            return cx.leave(super::WITH_CAPACITIES);
        }
        let Some(mut walk) = self.walk.take().or_else(|| Walk::begin(model, cx)) else { return Step::Sleep };
        while let Some(site) = walk.starts.pop() {
            walk.follow_path(model, site, cx.rng());
            if !cx.spend(std::mem::take(&mut walk.search.work)) {
                self.walk = Some(walk);
                return Step::Continue;
            }
        }
        while walk.search.open_best(model) | walk.search.settle_one(model)
            && walk.search.work < 100 * model.check_work()
        {}
        let has_gained = walk.search.cost < walk.first_cost - walk.search.noise();
        if has_gained {
            super::offer(model, cx, Plan::new(walk.search.open_sites(), None));
        }
        self.fruitless = if has_gained { 0 } else { (self.fruitless + 1) % FRUITLESS_PAIRS };
        if has_gained || self.fruitless > 0 { Step::Continue } else { Step::Sleep }
    }
}

impl Walk {
    fn begin(model: &SitingModel, cx: &mut Context<SitingModel>) -> Option<Self> {
        let base = cx.best::<Plan>()?;
        let other = (0..FRUITLESS_PAIRS).filter_map(|_| cx.read::<Plan>()).find(|other| other.open() != base.open())?;
        let table = Table::for_search(model, base.open(), [base.open(), other.open()].concat());
        let guide: Vec<bool> = table.sites.iter().map(|site| other.open().binary_search(site).is_ok()).collect();
        let mut starts = ateam_search::sparse::positions(&guide, |is_guide| !is_guide);
        starts.shuffle(cx.rng());
        let mut search = Swaps::new(model, table, base.open());
        let first_cost = search.cost;
        while search.settle_one(model) {}
        Some(Self { search, guide, starts, first_cost })
    }

    /// Swaps a site, and then its neighbours in turn, for the guide's. It keeps the result if that is no worse after a descent.
    fn follow_path(&mut self, model: &SitingModel, start: u32, rng: &mut ateam::Rng) {
        let search = &mut self.search;
        let before = search.cost;
        search.begin_journal();
        let mut queue = VecDeque::from([start]);
        let mut steps_left = rng.random_range(2..=LONGEST_PATH);
        while let Some(site) = queue.pop_front().filter(|_| steps_left > 0 && search.cost >= before - search.noise()) {
            if search.is_open(site) && !self.guide[site as usize] {
                queue.extend(search.neighbours(site));
                if let Some(opened) = search.step_toward(model, &self.guide, site) {
                    queue.extend(search.neighbours(opened));
                }
                steps_left -= 1;
            }
        }
        while search.settle_one(model) {}
        if search.cost > before + search.noise() {
            search.undo(model);
        }
    }
}
