//! Frees a few columns of a plan, and generates columns for their rows alone (after Kletzander, Mannelli Mazzoli,
//! Musliu and Van Hentenryck, 2025). The columns that go together are those between which the master's solution
//! moves rows.

use std::sync::Arc;

use ateam::{Agent, AgentKind, Context, Outlook, Rng, Step};
use ateam_search::sparse::Lists;
use rand::Rng as _;
use rand::seq::IndexedRandom;

use crate::kernels::dive::{Care, Dive, Progress};
use crate::kernels::generation::Generation;
use crate::model::Costed;
use crate::{Column, ColumnModel, Fractional, Plan, Prices};

/// How many columns it frees. Small ones mend a rough plan quickly, and only large ones improve a good one.
const SIZES: [usize; 6] = [8, 14, 24, 36, 54, 80];
/// What a size has gained, and its work, count this much after each further try.
const FADING: f64 = 0.99;
/// Each size counts as having made this share of all the gains, so that none is forgotten.
const TRUST: f64 = 0.1;
/// It reads the master's state again after this many neighbourhoods.
const FRESH: usize = 20;
/// A walk that meets nothing new in this many steps jumps to any column.
const MOST_FAILURES: usize = 30;
/// A repair goes on while it expects to cost at most this share more than before. Such plans let the team drift.
const TOLERANCE: f64 = 0.001;
/// A plan is at a dead end once this many tries for each of its columns have failed in a row. An excursion then begins
/// with a rough repair of a large neighbourhood, which is taken whatever it costs, and goes on until that too is at
/// a dead end.
const PATIENCE: usize = 2;
const KICK: Care = Care { stride: 0.1, noise: 1.0 };
const KICK_SIZES: std::ops::Range<usize> = 20..80;
/// What any round costs beside its master and its pricing.
const WORK_PER_ROW: usize = 20;
/// Other strides and more noise did no better.
const CARE: Care = Care { stride: 0.1, noise: 0.1 };

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("neighbourhood", "Solves the rows of a few related columns again", |_, _| {
        Neighbourhood::default()
    });
    kind.reads::<Plan>().reads::<Prices>().may_read::<Column>().may_read::<Fractional>().writes::<Plan>().into()
}

/// Reads a plan, and writes it with the freed columns replaced, unless that is clearly dearer.
#[derive(Default)]
struct Neighbourhood {
    guide: Option<Guide>,
    repair: Option<Repair>,
    tried: usize,
    /// The plan that it works on in place of the memory's, with its cost.
    excursion: Option<(Arc<Plan>, f64)>,
    /// The tries since it last gained, or the incumbent changed; and that incumbent.
    failures: usize,
    incumbent: f64,
    /// For each size, its recent gain and its recent work.
    records: [(f64, f64); SIZES.len()],
}

/// The master's state.
struct Guide {
    multipliers: Vec<f64>,
    pool: Vec<(Costed, f64)>,
    /// For each row, the columns of the pool that hold it and that the master uses.
    used_for: Lists,
}

struct Repair {
    plan: Arc<Plan>,
    freed: Plan,
    /// What the freed rows may cost, with the plan's penalties.
    limit: f64,
    dive: Dive,
    /// Its place among the sizes, unless it is a kick.
    size: Option<usize>,
    work: usize,
}

impl Guide {
    fn read(model: &ColumnModel, cx: &mut Context<ColumnModel>, prices: &Prices) -> Self {
        let pool = super::pool(cx);
        let used =
            || pool.iter().map(|(costed, value)| if *value > 0.0 { costed.column.rows() } else { &[] }.iter().copied());
        Self { multipliers: prices.multipliers.clone(), used_for: Lists::holders_of(used, model.rows.count()), pool }
    }

    /// A walk from column to column of the plan, each time by a column of the master's solution that meets both.
    fn related(&self, model: &ColumnModel, plan: &Plan, size: usize, rng: &mut Rng) -> Plan {
        let columns = plan.columns();
        let holders =
            Lists::holders_of(|| columns.iter().map(|(column, _)| column.rows().iter().copied()), model.rows.count());
        let demanded_row = |column: &Column, rng: &mut Rng| {
            column.rows().choose(rng).copied().filter(|&row| model.rows.constraints[row as usize].is_demanded())
        };
        let mut left: Vec<u32> = columns.iter().map(|(_, times)| *times).collect();
        let mut freed: Vec<usize> = Vec::new();
        let mut failures = 0;
        let size = size.min(left.iter().map(|&times| times as usize).sum());
        while freed.len() < size {
            let neighbour = freed.choose(rng).filter(|_| failures < MOST_FAILURES).map(|&from| {
                let through = self.used_for.get(demanded_row(&columns[from].0, rng)?);
                let through = *through.choose_weighted(rng, |&place| self.pool[place as usize].1).ok()?;
                holders
                    .get(demanded_row(&self.pool[through as usize].0.column, rng)?)
                    .choose(rng)
                    .map(|&place| place as usize)
            });
            match neighbour.unwrap_or_else(|| Some(rng.random_range(0..columns.len()))).filter(|&place| left[place] > 0)
            {
                Some(place) => {
                    left[place] -= 1;
                    freed.push(place);
                    failures = 0;
                }
                None => failures += 1,
            }
        }
        freed.into_iter().map(|place| (columns[place].0.clone(), 1)).collect()
    }
}

impl Neighbourhood {
    /// Sizes share the work by what each has lately gained for it.
    fn next_size(&self, columns: usize) -> usize {
        let usable = SIZES.iter().take_while(|&&size| size < columns).count().max(1);
        let gains: f64 = self.records.iter().map(|record| record.0).sum();
        let due = |&size: &usize| self.records[size].1 / (self.records[size].0 + TRUST * gains + f64::EPSILON);
        (0..usable).min_by(|a, b| due(a).total_cmp(&due(b))).unwrap_or(0)
    }

    fn begin(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Option<Repair> {
        let (plan, prices) = (cx.read::<Plan>()?, cx.best::<Prices>()?);
        cx.set_outlook(if super::is_settled(&prices) { Outlook::Good } else { Outlook::Poor });
        if self.tried.is_multiple_of(FRESH) {
            self.guide = Some(Guide::read(model, cx, &prices));
        }
        self.tried += 1;
        let guide = self.guide.as_ref()?;
        let count: usize = plan.columns().iter().map(|(_, times)| *times as usize).sum();
        if std::mem::replace(&mut self.incumbent, cx.incumbent()) != cx.incumbent() {
            (self.excursion, self.failures) = (None, 0);
        }
        let is_kick = self.failures > PATIENCE * plan.columns().len();
        if is_kick {
            (self.excursion, self.failures) = (None, 0);
        }
        let plan = self.excursion.as_ref().map_or(plan.shared(), |(own, _)| own.clone());
        let size = (!is_kick).then(|| self.next_size(count));
        let freed = guide.related(
            model,
            &plan,
            size.map_or_else(|| cx.rng().random_range(KICK_SIZES), |size| SIZES[size]),
            cx.rng(),
        );
        let mut rest = model.rows.constraints.clone();
        for (column, times) in plan.columns() {
            let kept = f64::from(times - freed.times(column));
            model
                .rows
                .each_entry(column.rows(), |row, amount| rest[row as usize] = rest[row as usize].less(amount * kept));
        }
        let mut generation = Generation::new(super::master_at(model, rest, &guide.multipliers));
        let mut cost = plan.penalties(model).ok()?.nearest();
        for (column, times) in freed.columns() {
            let costed = Costed { column: column.clone(), cost: model.cost(column).ok()? };
            cost += costed.cost * f64::from(*times);
            if !is_kick {
                generation.add(model, &costed, f64::from(*times));
            }
        }
        for (costed, _) in &guide.pool {
            generation.add(model, costed, 0.0);
        }
        let work = 20 * guide.pool.len() + 100 * model.rows.count();
        let (care, limit) = if is_kick { (KICK, f64::INFINITY) } else { (CARE, cost * (1.0 + TOLERANCE)) };
        Some(Repair { plan, freed, limit, dive: Dive::new(generation, care), size, work })
    }

    /// Puts new columns in place of the freed ones, and returns the gain.
    fn conclude(
        &mut self,
        model: &ColumnModel,
        cx: &mut Context<ColumnModel>,
        repair: &Repair,
        columns: Vec<(Column, u32)>,
    ) -> f64 {
        let freed = &repair.freed;
        // Another copy may have improved the best plan elsewhere.
        let has_freed = |plan: &Plan| freed.columns().iter().all(|(column, times)| plan.times(column) >= *times);
        let best =
            cx.best::<Plan>().filter(|best| self.excursion.is_none() && has_freed(best)).map(|best| best.shared());
        let kept = best.as_ref().unwrap_or(&repair.plan).columns().iter();
        let plan: Plan =
            kept.map(|(column, times)| (column.clone(), times - freed.times(column))).chain(columns).collect();
        let before = self.excursion.as_ref().map_or(cx.incumbent(), |(_, cost)| *cost);
        let Some(cost) = super::offer(model, cx, plan.clone()) else { return 0.0 };
        if repair.size.is_none() || self.excursion.is_some() && cost <= before {
            self.excursion = Some((Arc::new(plan), cost));
        }
        (before - cost).max(0.0)
    }

    fn record(&mut self, repair: &Repair, gain: f64) {
        self.failures = if gain > 0.0 { 0 } else { self.failures + 1 };
        if let Some(size) = repair.size {
            self.records.iter_mut().for_each(|record| *record = (FADING * record.0, FADING * record.1));
            self.records[size] = (self.records[size].0 + gain, self.records[size].1 + repair.work as f64);
        }
    }
}

impl Agent<ColumnModel> for Neighbourhood {
    fn step(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Step {
        loop {
            let Some(mut repair) = self.repair.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
            let (progress, work) = repair.dive.advance(model, cx, repair.limit);
            repair.work += work;
            match progress {
                Progress::Going => self.repair = Some(repair),
                Progress::Hopeless => self.record(&repair, 0.0),
                Progress::Ended(columns) => {
                    let gain = self.conclude(model, cx, &repair, columns);
                    self.record(&repair, gain);
                }
            }
            if !cx.spend(work + WORK_PER_ROW * model.rows.count()) {
                return Step::Continue;
            }
        }
    }
}
