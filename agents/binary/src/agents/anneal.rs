//! Simulated annealing of sites: each in turn is lifted, and set down again by the heat-bath rule.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::coverage::{Coverage, Tally};
use crate::{Assignment, BinaryModel};

/// On census blocks, half or twice the default does clearly worse: sites must be able to leave a street, but not a district.
const HEAT: Param<f64> =
    Param::real("heat", 0.12, 0.0..=10.0, "the highest starting temperature, as a share of what a chosen set earns");
/// A set's likenesses are the sets that share most with it: for sites, those just around it.
const LIKENESSES: usize = 48;
const CANDIDATES: usize = 6;
/// Where a set's best likeness shares less than this with it, there is no geometry to slide along.
const LEAST_LIKENESS: f64 = 0.5;
/// A cooling ends at this share of its first temperature.
const LAST_HEAT: f64 = 0.03;
/// A cooling moves about this many sets, and in one of `WHOLE_EVERY` all of them.
const REGION: std::ops::Range<usize> = 6..30;
const WHOLE_EVERY: usize = 12;
/// Moves for each set, at first and at most. Coolings lengthen as the quick gains are used up.
const FIRST_SWEEPS: f64 = 30.0;
const MOST_SWEEPS: f64 = 3000.0;
const SWEEP_GROWTH: f64 = 1.02;
/// Sets sampled when one is moved to another region, for the one to take and for its new place.
const SAMPLES: usize = 20;

pub(super) fn kind() -> AgentKind {
    let build = |model: &BinaryModel, params: &Params| Anneal {
        heat: params.get(&HEAT),
        likenesses: Likenesses::new(model.coverage.as_ref().map_or(0, Coverage::set_count)),
        sweeps: FIRST_SWEEPS,
        coolings: 0,
        walk: None,
    };
    let kind = AgentKind::define("anneal", "Slides the chosen sets of a coverage model, region by region", build);
    kind.reads::<Assignment>().writes::<Assignment>().param(&HEAT).into()
}

/// Reads a solution, reheats one region of it after another, keeps each that ends better, and
/// writes the result. It leaves unless the sets overlap as sites on a map do.
struct Anneal {
    heat: f64,
    likenesses: Likenesses,
    sweeps: f64,
    coolings: usize,
    walk: Option<Walk>,
}

struct Walk {
    tally: Tally,
    cooling: Option<Cooling>,
    is_improved: bool,
    /// Coolings left before it reads another solution.
    coolings_left: usize,
}

struct Cooling {
    /// The sets that move, as they were and as they are.
    before: Vec<u32>,
    active: Vec<u32>,
    value_before: f64,
    temperature: f64,
    factor: f64,
    sweeps_left: usize,
}

/// Worked out for each set when it is first chosen, as most never are.
pub(super) struct Likenesses {
    lists: Vec<Vec<u32>>,
    shared: Vec<u32>,
    work: usize,
}

impl Likenesses {
    fn new(sets: usize) -> Self {
        Self { lists: vec![Vec::new(); sets], shared: vec![0; sets], work: 0 }
    }

    /// Every set that overlaps this one, with the share of their union that they have in common.
    fn overlaps(&mut self, coverage: &Coverage, set: u32) -> Vec<(f64, u32)> {
        let elements = coverage.elements_of.line(set).ones;
        let mut others = Vec::new();
        for &other in elements.iter().flat_map(|&element| coverage.sets_of.line(element).ones) {
            if self.shared[other as usize] == 0 {
                others.push(other);
            }
            self.shared[other as usize] += 1;
            self.work += 2;
        }
        let likeness = |other: u32| {
            let shared = std::mem::take(&mut self.shared[other as usize]) as usize;
            (shared as f64 / (elements.len() + coverage.elements_of.line(other).len() - shared) as f64, other)
        };
        let mut ranked: Vec<(f64, u32)> = others.into_iter().map(likeness).filter(|entry| entry.1 != set).collect();
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        ranked
    }

    fn of(&mut self, coverage: &Coverage, set: u32) -> &[u32] {
        if self.lists[set as usize].is_empty() {
            let nearest = self.overlaps(coverage, set).into_iter().take(LIKENESSES).map(|entry| entry.1);
            self.lists[set as usize] = nearest.chain([set]).collect();
        }
        &self.lists[set as usize]
    }
}

/// Whether typical sets have others much like them.
pub(super) fn is_geometric(coverage: &Coverage) -> bool {
    let mut likenesses = Likenesses::new(coverage.set_count());
    let sample: Vec<u32> = (0..coverage.set_count() as u32).step_by(coverage.set_count().div_ceil(SAMPLES)).collect();
    let has_likeness =
        |&&set: &&u32| likenesses.overlaps(coverage, set).first().is_some_and(|best| best.0 >= LEAST_LIKENESS);
    coverage.quota.is_none() && 2 * sample.iter().filter(has_likeness).count() > sample.len()
}

impl Agent<BinaryModel> for Anneal {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let is_suited = |coverage: &&Coverage| self.coolings > 0 || is_geometric(coverage);
        let Some(coverage) = model.coverage.as_ref().filter(is_suited) else {
            return cx.leave("the model has no sets that overlap as nearby sites do");
        };
        let Some(mut walk) = self.walk.take().or_else(|| Walk::begin(coverage, cx)) else { return Step::Sleep };
        loop {
            let mut cooling = walk.cooling.take().unwrap_or_else(|| self.reheat(coverage, &mut walk, cx.rng()));
            let work = cooling.sweep(coverage, &mut walk.tally, &mut self.likenesses, cx.rng());
            if cooling.sweeps_left > 0 {
                walk.cooling = Some(cooling);
            } else {
                walk.conclude(coverage, &cooling);
                // A write passes over the whole model, which on a large one is worth many coolings.
                let is_cheap = cooling.active.len() * self.sweeps as usize * CANDIDATES > coverage.set_count();
                if walk.coolings_left == 0 || walk.is_improved && is_cheap {
                    walk.is_improved = false;
                    super::offer(model, cx, walk.tally.ones(coverage));
                }
                if walk.coolings_left == 0 {
                    return Step::Continue;
                }
            }
            if !cx.spend(work + std::mem::take(&mut self.likenesses.work)) {
                self.walk = Some(walk);
                return Step::Continue;
            }
        }
    }
}

impl Walk {
    fn begin(coverage: &Coverage, cx: &mut Context<BinaryModel>) -> Option<Self> {
        let sets = coverage.sets_among(cx.read::<Assignment>()?.ones());
        cx.spend(coverage.elements.len() + coverage.set_count());
        let coolings_left = WHOLE_EVERY + sets.len() / REGION.start;
        Some(Self { tally: Tally::new(coverage, &sets), cooling: None, is_improved: false, coolings_left })
    }

    /// Keeps a cooling that ended no worse. One of all the sets is kept anyway, as a new start.
    fn conclude(&mut self, coverage: &Coverage, cooling: &Cooling) {
        self.coolings_left -= 1;
        self.is_improved |= self.tally.value > cooling.value_before;
        let is_new_start = cooling.before.len() > REGION.end + 1;
        if self.tally.value < cooling.value_before && !is_new_start {
            for &set in &cooling.active {
                self.tally.remove(coverage, set);
            }
            for &set in &cooling.before {
                self.tally.add(coverage, set);
            }
        }
    }
}

impl Anneal {
    fn reheat(&mut self, coverage: &Coverage, walk: &mut Walk, rng: &mut ateam::Rng) -> Cooling {
        let tally = &mut walk.tally;
        let chosen = tally.chosen.members().len();
        self.coolings += 1;
        self.sweeps = (self.sweeps * SWEEP_GROWTH.powf((100.0 / chosen as f64).min(1.0))).min(MOST_SWEEPS);
        let is_first = walk.coolings_left == WHOLE_EVERY + chosen / REGION.start;
        let is_whole = is_first && chosen < 20 * REGION.end && rng.random_bool(0.5);

        // A set that earns little, and a place where one would earn much.
        let losses =
            tally.chosen.members().choose_multiple(rng, SAMPLES / 2).map(|&set| (tally.loss(coverage, set), set));
        let weakest = losses.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, set)| set);
        let places = (0..SAMPLES).map(|_| rng.random_range(0..coverage.set_count() as u32));
        let gains = places.filter(|&set| !tally.chosen.contains(set)).map(|set| (tally.gain(coverage, set), set));
        let opening = gains.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, set)| set);
        let relocation = weakest.zip(opening).filter(|_| rng.random_bool(0.5));

        let size = rng.random_range(REGION);
        let mut before = match relocation {
            _ if is_whole => tally.chosen.members().to_vec(),
            Some((from, to)) => self.region(coverage, tally, &[from, to], size, rng),
            None => self.region(
                coverage,
                tally,
                Vec::from_iter(tally.chosen.members().choose(rng).copied()).as_slice(),
                size,
                rng,
            ),
        };
        before.sort_unstable();
        let typical = before.iter().map(|&set| tally.loss(coverage, set) + coverage.prices[set as usize]).sum::<f64>()
            / before.len().max(1) as f64;
        let sweeps_left = self.sweeps as usize;
        let mut cooling = Cooling {
            active: before.clone(),
            before,
            value_before: tally.value,
            temperature: self.heat * typical * rng.random_range(0.3..1.0) * if is_whole { 1.5 } else { 1.0 },
            factor: LAST_HEAT.powf(1.0 / sweeps_left as f64),
            sweeps_left,
        };
        if let Some((from, to)) = relocation {
            cooling.relocate(coverage, tally, from, to);
        }
        cooling
    }

    /// About `size` chosen sets around some seeds, found by wandering through likenesses.
    fn region(
        &mut self,
        coverage: &Coverage,
        tally: &Tally,
        seeds: &[u32],
        size: usize,
        rng: &mut ateam::Rng,
    ) -> Vec<u32> {
        let mut region: Vec<u32> = seeds.iter().copied().filter(|&set| tally.chosen.contains(set)).collect();
        let mut hubs = seeds.to_vec();
        for turn in 0..SAMPLES * size {
            let hop = |set: u32, rng: &mut ateam::Rng| {
                let &element = coverage.elements_of.line(set).ones.choose(rng)?;
                Some(coverage.sets_of.line(element).ones)
            };
            let Some(&hub) = hubs.get(turn / SAMPLES).filter(|_| region.len() < size) else { break };
            let between = hop(hub, rng).and_then(|sets| sets.choose(rng).copied());
            let beyond = between.and_then(|set| hop(set, rng)).unwrap_or_default();
            self.likenesses.work += beyond.len();
            if let Some(&set) = beyond.iter().find(|&&set| tally.chosen.contains(set) && !region.contains(&set)) {
                region.push(set);
                hubs.push(set);
            }
        }
        region
    }
}

impl Cooling {
    fn relocate(&mut self, coverage: &Coverage, tally: &mut Tally, from: u32, to: u32) {
        let Some(place) = self.active.iter().position(|&set| set == from) else { return };
        tally.remove(coverage, from);
        self.active[place] = if tally.fits(coverage, to) { to } else { from };
        tally.add(coverage, self.active[place]);
    }

    /// Lifts each active set once. Returns the work done.
    fn sweep(
        &mut self,
        coverage: &Coverage,
        tally: &mut Tally,
        likenesses: &mut Likenesses,
        rng: &mut ateam::Rng,
    ) -> usize {
        self.sweeps_left -= 1;
        self.temperature *= if self.sweeps_left < 2 { 0.0 } else { self.factor };
        let mut work = 50;
        let mut place = 0;
        // One more turn than there are sets, in which a further set may come in.
        while place <= self.active.len() {
            let lifted = self.active.get(place).copied();
            let anywhere = rng.random_range(0..coverage.set_count() as u32);
            if let Some(set) = lifted {
                tally.remove(coverage, set);
            }
            let near = likenesses.of(coverage, lifted.unwrap_or(anywhere));
            // The square favours the likest.
            let draws: [u32; CANDIDATES] =
                std::array::from_fn(|_| near[(rng.random::<f32>().powi(2) * near.len() as f32) as usize % near.len()]);
            // The greatest gain plus Gumbel noise is a draw by the heat-bath rule.
            let mut noise = || -self.temperature * f64::from((-rng.random::<f32>().max(1e-30).ln()).ln());
            let mut best = (noise(), None);
            for set in lifted.into_iter().chain(draws).chain([anywhere]) {
                if !tally.chosen.contains(set) && tally.fits(coverage, set) {
                    work += 20 + coverage.elements_of.line(set).len();
                    let merit = tally.gain(coverage, set) + noise();
                    if merit >= best.0 {
                        best = (merit, Some(set));
                    }
                }
            }
            if let Some(set) = best.1 {
                tally.add(coverage, set);
            }
            match (lifted, best.1) {
                (Some(_), Some(set)) => self.active[place] = set,
                (Some(_), None) => _ = self.active.swap_remove(place),
                (None, newcomer) => {
                    self.active.extend(newcomer);
                    break;
                }
            }
            place += 1;
        }
        work + work / 2
    }
}
