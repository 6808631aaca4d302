//! The covering team, at work on the columns so far.

use std::sync::{Arc, LazyLock};

use ateam::{Agent, AgentKind, Context, Granularity, Instance, Item, Outlook, Registry, Solver, Step, Subteam};
use ateam_cover::toolkit::Matrix;
use ateam_cover::{CoverModel, Kind, Selection};
use ateam_search::sparse::Lists;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::model::Costed;
use crate::{Column, ColumnModel, Plan, Prices, Row};

/// Each time, the team is given at most this many columns for each row, beside those of the plans. With more, its
/// steps are slow.
const COLUMNS_PER_ROW: usize = 4;
const LEAST_COLUMNS: usize = 1000;
/// It gets this many more steps between two such times than it had before, as the columns change less and less.
const PERIOD_GROWTH: usize = 20;

static COVERING: LazyLock<Registry> = LazyLock::new(|| Registry::new().with(ateam_cover::register));

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("recombine", "Has the covering team choose among the columns so far", |_, _| {
        Recombine::default()
    });
    kind.reads::<Column>().reads::<Prices>().may_read::<Plan>().writes::<Plan>().into()
}

/// The columns that the inner team has. They are only ever added to, so that its solutions and duals keep their
/// meaning.
#[derive(Clone, Serialize, Deserialize)]
struct Pool {
    kind: Kind,
    row_count: usize,
    costs: Vec<f64>,
    columns: Lists,
    granularity: Granularity,
}

impl Pool {
    fn model(&self) -> CoverModel {
        let matrix = Matrix::new(self.row_count, self.costs.clone(), self.columns.clone());
        CoverModel::unreduced(self.kind, matrix, self.granularity)
    }
}

impl Instance for Pool {
    type Model = CoverModel;
    type Answer = Vec<u32>;

    fn problem(&self) -> &str {
        if self.kind == Kind::Cover { "cover" } else { "partition" }
    }

    fn describe(&self) -> String {
        format!("{} columns", self.costs.len())
    }

    fn check(&self, columns: &Vec<u32>) -> Result<f64, String> {
        Selection::new(columns.clone()).check(&self.model())
    }

    fn presolve(self: &Arc<Self>) -> Result<CoverModel, String> {
        self.columns
            .transposed(self.row_count)
            .iter()
            .all(|holders| !holders.is_empty())
            .then(|| self.model())
            .ok_or("a row has no column".to_owned())
    }

    fn answer(&self, _: &CoverModel, solution: &Selection) -> Vec<u32> {
        solution.columns().to_vec()
    }

    fn adopt(&self, _: &CoverModel, columns: &Vec<u32>) -> Option<Selection> {
        Some(Selection::new(columns.clone()))
    }

    fn granularity(&self) -> Granularity {
        self.granularity
    }
}

/// Reads the columns and the plans, and writes each better choice among their columns.
#[derive(Default)]
struct Recombine {
    inner: Option<Inner>,
    team: Option<Subteam>,
    /// The steps until the team gets more columns, and the number that it had last time.
    wait: usize,
    period: usize,
}

struct Inner {
    pool: Pool,
    /// What each of its columns stands for; `None` for leaving a row out.
    origins: Vec<Option<Column>>,
    places: FxHashMap<u64, u32>,
    /// The pool's number for each row that is demanded.
    numbers: Vec<Option<u32>>,
}

impl Inner {
    /// `None` unless the rows are those of a cover or of a partition.
    fn new(model: &ColumnModel) -> Option<Self> {
        let rows = model.rows.own();
        let are_all =
            |sort: Row| rows.iter().all(|row| *row == Row::FREE || (row.least, row.most) == (sort.least, sort.most));
        let sorts = [(Kind::Cover, Row::at_least(1)), (Kind::Partition, Row::exactly(1))];
        let (kind, _) = sorts.into_iter().find(|(_, sort)| are_all(*sort) && !model.rows.has_limits())?;
        let mut pool =
            Pool { kind, row_count: 0, costs: Vec::new(), columns: Lists::default(), granularity: model.granularity };
        let mut numbers = vec![None; rows.len()];
        for (row, number) in rows.iter().zip(&mut numbers).filter(|(row, _)| row.is_demanded()) {
            *number = Some(pool.row_count as u32);
            pool.row_count += 1;
            if row.penalty.is_finite() {
                pool.costs.push(row.penalty);
                pool.columns.push(*number);
            }
        }
        Some(Self { origins: vec![None; pool.costs.len()], pool, places: FxHashMap::default(), numbers })
    }

    /// Returns its place, unless it holds a row twice.
    fn add(&mut self, Costed { column, cost }: Costed) -> Option<u32> {
        if let Some(&place) = self.places.get(&column.id()) {
            return Some(place);
        }
        let mut rows: Vec<u32> = column.rows().iter().filter_map(|&row| self.numbers[row as usize]).collect();
        if self.pool.kind == Kind::Partition && !rows.is_sorted_by(|a, b| a < b) {
            return None;
        }
        let place = self.origins.len() as u32;
        self.pool.columns.push_set(&mut rows);
        self.pool.costs.push(cost);
        self.places.insert(column.id(), place);
        self.origins.push(Some(column));
        Some(place)
    }

    /// Adds a plan's columns, and gives them with those for the rows that it leaves out.
    fn add_plan(&mut self, model: &ColumnModel, plan: &Plan) -> Vec<u32> {
        let place =
            |(column, _): &(Column, u32)| self.add(Costed { column: column.clone(), cost: model.cost(column).ok()? });
        let mut places: Vec<u32> = plan.columns().iter().filter_map(place).collect();
        let mut is_held = vec![false; self.pool.row_count];
        places.iter().flat_map(|&place| self.pool.columns.get(place)).for_each(|&row| is_held[row as usize] = true);
        let for_leaving_out =
            (0..).zip(&self.origins).take_while(|(_, origin)| origin.is_none()).map(|(place, _)| place);
        places.extend(for_leaving_out.filter(|&place| !is_held[self.pool.columns.get(place)[0] as usize]));
        places
    }
}

impl Recombine {
    /// Gives the team the columns that could be in a better plan.
    fn grow(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>, prices: &Prices) -> ateam::Result<()> {
        let Some(inner) = &mut self.inner else { return Ok(()) };
        let (before, row_prices) = (inner.origins.len(), model.rows.prices(&prices.multipliers));
        let plans: Vec<Vec<u32>> = cx.read_all::<Plan>().iter().map(|plan| inner.add_plan(model, plan)).collect();
        let reduced_cost =
            |own: &Costed| own.cost - own.column.rows().iter().map(|&row| row_prices[row as usize]).sum::<f64>();
        let mut columns: Vec<(f64, Costed)> =
            cx.read_all::<Column>().iter().map(super::costed).map(|own| (reduced_cost(&own), own)).collect();
        cx.spend(super::WORK_PER_COLUMN * (columns.len() + before));
        columns.sort_by(|a, b| a.0.total_cmp(&b.0));
        let room = cx.incumbent() - model.rows.worth(&prices.multipliers).nearest();
        let most = (COLUMNS_PER_ROW * model.rows.count()).max(LEAST_COLUMNS);
        for (_, costed) in columns.into_iter().take(most).take_while(|(reduced_cost, _)| *reduced_cost < room) {
            inner.add(costed);
        }
        // The covering model has no place for a column that costs nothing.
        let is_unfit = inner.pool.kind == Kind::Cover && inner.pool.costs.contains(&0.0);
        if inner.origins.len() == before || is_unfit {
            return Ok(());
        }
        let mut solver = Solver::new(&COVERING, inner.pool.clone());
        if let Some(best) = plans.first() {
            solver = solver.start_at(best);
        }
        match &mut self.team {
            Some(team) => team.grow(solver)?,
            None => self.team = Some(Subteam::start(solver)?),
        }
        self.team.iter().for_each(|team| team.show(cx));
        Ok(())
    }
}

impl Agent<ColumnModel> for Recombine {
    fn step(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Step {
        if self.inner.is_none() {
            self.inner = Inner::new(model);
            if self.inner.is_none() {
                return cx.leave("the rows are not those of a cover or a partition");
            }
        }
        cx.set_outlook(Outlook::Poor);
        if self.wait == 0 {
            let Some(prices) = super::settled_prices(cx) else { return Step::Sleep };
            match self.grow(model, cx, &prices) {
                Err(error) => return cx.leave(error.to_string()),
                Ok(()) => (self.period, self.wait) = (self.period + PERIOD_GROWTH, self.period + PERIOD_GROWTH),
            }
        }
        let (Some(team), Some(inner)) = (&self.team, &self.inner) else { return Step::Sleep };
        let goes_on = team.step(cx);
        self.wait = if goes_on { self.wait - 1 } else { 0 };
        if let Some(places) = (team.incumbent() <= cx.cutoff()).then(|| team.answer::<Vec<u32>>()).flatten() {
            let columns = places.into_iter().filter_map(|place| inner.origins[place as usize].clone());
            super::offer(model, cx, columns.map(|column| (column, 1)).collect());
        }
        if goes_on { Step::Continue } else { Step::Sleep }
    }
}
