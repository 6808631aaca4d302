//! The question whether some sites can serve every place within a radius, put to a team of another family.

use std::sync::Arc;

use ateam::{Context, Granularity, Instance, Solver, Subteam};
use ateam_cover_model::toolkit::{Lists, SafeSum, UserSet};
use ateam_cover_model::{CoverModel, Kind, Selection, Statement};
use rand::Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::sample::Scope;
use crate::{Aim, Answer, Plan, REGISTRY, Siting, SitingModel};

/// For finding a cover: the weighting searches, from the last cover.
const SEARCH_TEAM: &str = r#"
problem = "cover"
memory = { covers.holds = "primal", duals = { holds = "dual", capacity = 2, destroy = "worst" } }
agent.greedy = { kind = "greedy", writes = ["covers"], params = { covers = 1 } }
agent.rows = { kind = "row-weighting", reads = { covers = "best" }, writes = ["covers"], share = 1 }
agent.swaps = { kind = "swap-weighting", reads = { covers = "best" }, writes = ["covers"], share = 3 }
"#;
/// A cover with more entries than this would take over a gigabyte.
const MOST_ENTRIES: usize = 30_000_000;

/// Its answer is a list of sets.
#[derive(Serialize, Deserialize)]
struct Cover {
    elements: usize,
    costs: Vec<f64>,
    sets: Lists,
    required: Vec<u32>,
    start: Vec<u32>,
}

fn user_sets(sets: &[u32]) -> Vec<UserSet> {
    sets.iter().copied().map(UserSet).collect()
}

impl Instance for Cover {
    type Model = CoverModel;
    type Answer = Vec<u32>;

    fn problem(&self) -> &str {
        "cover"
    }

    fn describe(&self) -> String {
        format!("{} sets", self.costs.len())
    }

    fn granularity(&self) -> Granularity {
        Granularity::of(self.costs.iter().copied())
    }

    fn check(&self, sets: &Vec<u32>) -> Result<f64, String> {
        let mut is_covered = vec![false; self.elements];
        for &element in sets.iter().flat_map(|&set| self.sets.get(set)) {
            is_covered[element as usize] = true;
        }
        let cost = sets.iter().map(|&set| self.costs[set as usize]).sum::<SafeSum>().nearest();
        (!is_covered.contains(&false)).then_some(cost).ok_or("it is no cover".to_owned())
    }

    fn presolve(self: &Arc<Self>) -> Result<CoverModel, String> {
        let statement = Statement {
            kind: Kind::Cover,
            elements: self.elements,
            costs: self.costs.clone(),
            constant: 0.0,
            sets: &self.sets,
            required: user_sets(&self.required),
            forbidden: Vec::new(),
            granularity: self.granularity(),
        };
        let has_all = self.sets.first_missing(self.elements).is_none();
        has_all.then(|| statement.presolve(u32::MAX).ok()).flatten().ok_or("there is no cover".to_owned())
    }

    fn answer(&self, model: &CoverModel, solution: &Selection) -> Vec<u32> {
        model.user_sets(solution).into_iter().map(|set| set.0).collect()
    }

    fn adopt(&self, model: &CoverModel, sets: &Vec<u32>) -> Option<Selection> {
        model.repair(model.columns_for(&user_sets(sets)))
    }

    fn first_answer(&self) -> Option<Vec<u32>> {
        (!self.start.is_empty()).then(|| self.start.clone())
    }
}

pub(crate) enum Finding {
    Plan(Plan),
    /// It is proved that there is none.
    Impossible,
    /// The team has nothing more to try.
    Stuck,
    Open,
}

pub(crate) struct Trial {
    team: Subteam,
    /// For a plain cover, the most that it may cost. Any other question has its limits in it.
    limit: Option<f64>,
    /// The sites that are its sets.
    sites: Vec<u32>,
    /// Its elements, unless those are all the places.
    places: Option<Vec<u32>>,
    pub radius: f64,
    pub steps: usize,
}

/// A trial's radius and steps, something of the agent's own, and the places if they are a sample.
#[derive(Serialize, Deserialize)]
struct Kept<T>(f64, usize, T, #[serde(default)] Option<Vec<u32>>);

/// Whether the question at a radius is no more than a cover with one limit.
pub(crate) fn is_plain(model: &SitingModel) -> bool {
    let siting = model.siting();
    siting.rules.is_empty() && !model.has_capacities() && (siting.max_sets.is_none() || siting.budget.is_none())
}

/// Whether the first limit is on the number of the sites, or on their cost.
pub(crate) fn has_limit(model: &SitingModel) -> bool {
    model.siting().max_sets.is_some() || model.siting().budget.is_some()
}

/// Whether the question is put as a plain cover. For a sample of the places, it is so whatever the other rules.
fn is_cover(model: &SitingModel, scope: &Scope) -> bool {
    is_plain(model) || has_limit(model) && scope.places.len() < model.place_count()
}

impl Trial {
    /// Asks for a plan with no trip longer than `radius`, in a scope that must have every site unless the question is plain.
    /// With a `start`, the team only searches; with none, it bounds too.
    pub fn begin(
        model: &SitingModel,
        radius: f64,
        scope: Scope,
        start: Option<&[u32]>,
        cx: &mut Context<SitingModel>,
    ) -> Option<Self> {
        let (solver, work) = Self::question(model, radius, &scope, start)?;
        cx.spend(work);
        Some(Self::of(model, Subteam::start(solver.seed(cx.rng().random())).ok()?, scope, radius, 0))
    }

    fn of(model: &SitingModel, team: Subteam, scope: Scope, radius: f64, steps: usize) -> Self {
        let limit = is_cover(model, &scope).then(|| model.limits[0]);
        let places = Some(scope.places).filter(|places| places.len() < model.place_count());
        Self { team, limit, sites: scope.sites, places, radius, steps }
    }

    /// A trial with no start and with every site, whose team was kept with something of the agent's own.
    pub fn resume<T: DeserializeOwned>(model: &SitingModel, cx: &mut Context<SitingModel>) -> Option<(Self, T)> {
        let (team, (scope, radius, steps, own)) = Subteam::resume(cx, |Kept(radius, steps, own, places): Kept<T>| {
            let scope = places.map_or_else(|| Scope::whole(model), |places| Scope::of_places(model, places));
            ateam_search::sparse::are_below(&scope.places, model.place_count()).then_some(())?;
            Some((Self::question(model, radius, &scope, None)?.0, (scope, radius, steps, own)))
        })?;
        Some((Self::of(model, team, scope, radius, steps), own))
    }

    pub fn keep(&self, cx: &mut Context<SitingModel>, own: impl Serialize + Send + Sync + 'static) {
        self.team.keep(cx, Kept(self.radius, self.steps, own, self.places.clone()));
    }

    /// Its places, if they are only some. A plan that it finds may then miss others.
    pub fn sample(&self) -> Option<&[u32]> {
        self.places.as_deref()
    }

    /// The solver, and the work of stating its question.
    fn question(model: &SitingModel, radius: f64, scope: &Scope, start: Option<&[u32]>) -> Option<(Solver, usize)> {
        if !is_cover(model, scope) {
            let question = Siting { aim: Aim::Cover, radius: Some(radius), ..model.siting().clone() };
            return Some((Solver::new(&REGISTRY, question), 0));
        }
        let cover = Self::cover(model, radius, scope, start.unwrap_or_default())?;
        let work = 100 * cover.sets.items().len();
        let team = start.and_then(|_| ateam::Team::parse(&REGISTRY, "search", SEARCH_TEAM).ok());
        Some((team.into_iter().fold(Solver::new(&REGISTRY, cover), Solver::team), work))
    }

    fn cover(model: &SitingModel, radius: f64, Scope { places, sites }: &Scope, start: &[u32]) -> Option<Cover> {
        let siting = model.siting();
        let finder = siting.distances.among(sites);
        let mut rows = Lists::default();
        let mut near = Vec::new();
        for &place in places {
            finder.within(place, radius, |site, _| near.push(site));
            rows.push(near.drain(..));
            (rows.items().len() <= MOST_ENTRIES).then_some(())?;
        }
        let statuses = ateam_search::sparse::pick(&siting.statuses, sites);
        Some(Cover {
            elements: places.len(),
            costs: if siting.max_sets.is_some() {
                vec![1.0; sites.len()]
            } else {
                ateam_search::sparse::pick(&siting.costs, sites)
            },
            sets: rows.transposed(sites.len()),
            required: ateam_search::sparse::positions(&statuses, Option::is_some),
            start: start.iter().filter_map(|site| sites.binary_search(site).ok()).map(|set| set as u32).collect(),
        })
    }

    pub fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Finding {
        self.steps += 1;
        let goes_on = self.team.step(cx);
        let limit = self.limit.unwrap_or(f64::MAX);
        if self.team.incumbent() <= limit {
            let of_cover = || {
                self.team
                    .answer::<Vec<u32>>()
                    .map(|sets| Plan::new(ateam_search::sparse::pick(&self.sites, &sets), None))
            };
            let of_siting = |answer: Answer| {
                let served_by = answer.assignment.into_iter().flatten().map(|site| site.map(|site| site as u32 - 1));
                model.plan(answer.columns.iter().map(|&site| site as u32 - 1).collect(), served_by.collect())
            };
            return if self.limit.is_some() { of_cover() } else { self.team.answer().map(of_siting) }
                .map_or(Finding::Stuck, Finding::Plan);
        }
        match goes_on {
            // With only some of the sites, that proves nothing.
            _ if self.team.bound() > limit && self.sites.len() < model.candidates.len() => Finding::Stuck,
            _ if self.team.bound() > limit => Finding::Impossible,
            true => Finding::Open,
            false => Finding::Stuck,
        }
    }
}
