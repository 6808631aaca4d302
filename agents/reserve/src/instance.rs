//! A reserve question as the user stated it, and the check of an answer against it.

use std::sync::Arc;

use ateam::input::excerpt;
use ateam::{Allowance, Alternatives, Annex, Former, Granularity, Instance, Registry, Report, Solver};
use ateam_binary::toolkit::Subprogram;
use ateam_search::SafeSum;
use ateam_tables::{Answer, Places, Terms};
use serde::{Deserialize, Serialize};

use crate::kernels::patches::Neighbours;
use crate::{ReserveModel, Selection};

/// Alternatives that share more than the rest of their units are no choice at all.
const USUAL_DIFFERENCE: f64 = 0.2;

/// What a feature asks for: an amount, or a number of units in which it occurs.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Target {
    /// The feature, from 0. One with two targets is met when both are.
    pub feature: usize,
    /// What messages call it.
    pub name: String,
    /// The units that count toward it, each with its amount.
    pub amounts: Vec<(u32, f64)>,
    /// The least that the chosen units must hold.
    pub least: f64,
}

impl Target {
    pub(crate) fn held(&self, is_chosen: &[bool]) -> SafeSum {
        self.amounts.iter().filter(|entry| is_chosen[entry.0 as usize]).map(|entry| entry.1).sum()
    }

    /// The target, less the room by which decimals as floats can seem to miss it.
    pub(crate) fn demand(&self) -> f64 {
        let inexact =
            self.amounts.iter().map(|entry| entry.1).chain([self.least]).filter(|amount| amount.fract() != 0.0);
        (SafeSum::from(self.least) - f64::EPSILON * inexact.map(f64::abs).sum::<f64>()).lower()
    }

    pub(crate) fn is_met(&self, is_chosen: &[bool]) -> bool {
        !SafeSum::from(self.demand()).exceeds(self.held(is_chosen))
    }
}

/// Planning units, numbered from 0.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Reserve {
    /// Each unit's id.
    pub names: Vec<String>,
    /// What each costs.
    pub costs: Vec<f64>,
    /// Whether each is locked in or out.
    pub statuses: Vec<Option<bool>>,
    /// Where they lie.
    pub places: Option<Places>,
    /// Those of one feature need not be together.
    pub targets: Vec<Target>,
    /// Two units and the length that they share, or one unit twice and its outer edge. No length is negative.
    pub boundaries: Vec<(u32, u32, f64)>,
    /// The price of a unit of boundary length. It is not negative.
    pub blm: f64,
    /// Whether the chosen units must form one patch.
    pub connected: bool,
    /// With a limit on the units' cost, the objective is the number of features that are met.
    pub budget: Option<f64>,
    /// The unit of its map.
    #[serde(skip)]
    pub terms: Terms,
}

impl Reserve {
    pub(crate) fn flags(&self, units: &[u32]) -> Vec<bool> {
        let mut is_chosen = vec![false; self.costs.len()];
        for &unit in units {
            is_chosen[unit as usize] = true;
        }
        is_chosen
    }

    pub(crate) fn cost(&self, is_chosen: &[bool]) -> SafeSum {
        self.costs.iter().zip(is_chosen).filter(|(_, is_chosen)| **is_chosen).map(|(&cost, _)| cost).sum()
    }

    /// The lengths that count: those with a chosen unit on just one side.
    pub(crate) fn exposed(&self, is_chosen: &[bool]) -> impl Iterator<Item = f64> {
        let counts = |&&(a, b, _): &&(u32, u32, f64)| {
            if a == b { is_chosen[a as usize] } else { is_chosen[a as usize] != is_chosen[b as usize] }
        };
        self.boundaries.iter().filter(counts).map(|boundary| boundary.2)
    }

    pub(crate) fn feature_count(&self) -> usize {
        self.targets.iter().map(|target| target.feature + 1).max().unwrap_or(0)
    }

    /// The budget, with the room by which decimals as floats can seem to pass it.
    pub(crate) fn allowance(&self) -> Option<f64> {
        let noise = |budget: &f64| {
            f64::EPSILON
                * self
                    .costs
                    .iter()
                    .chain([budget])
                    .filter(|cost| cost.fract() != 0.0)
                    .map(|cost| cost.abs())
                    .sum::<f64>()
        };
        self.budget.map(|budget| (SafeSum::from(budget) + noise(&budget)).upper())
    }

    /// The objective as a minimisation, or the rule that is broken. `patches` counts those, and is called only if that matters.
    pub(crate) fn judge(&self, is_chosen: &[bool], patches: impl FnOnce() -> usize) -> Result<f64, String> {
        if let Some(unit) = (0..is_chosen.len()).find(|&unit| self.statuses[unit] == Some(!is_chosen[unit])) {
            return Err(format!(
                "the unit `{}` is locked {}",
                excerpt(&self.names[unit]),
                if is_chosen[unit] { "out" } else { "in" }
            ));
        } else if let Some(patches) = self.connected.then(patches).filter(|&patches| patches > 1) {
            return Err(format!("the units form {patches} patches"));
        }
        let cost = self.cost(is_chosen);
        let mut missed = self.targets.iter().filter(|target| !target.is_met(is_chosen));
        match self.allowance() {
            Some(allowance) if cost.exceeds(allowance) => {
                Err(format!("the units cost {}, above the budget", cost.nearest()))
            }
            Some(_) => {
                let missed: std::collections::BTreeSet<usize> = missed.map(|target| target.feature).collect();
                Ok(missed.len() as f64 - self.feature_count() as f64)
            }
            None => match missed.next() {
                Some(target) => Err(format!(
                    "`{}` has {}, below its target",
                    excerpt(&target.name),
                    target.held(is_chosen).nearest()
                )),
                None => Ok((cost
                    + self.exposed(is_chosen).map(|length| SafeSum::product(length, self.blm)).sum::<SafeSum>())
                .nearest()),
            },
        }
    }

    /// The answer with these units.
    pub fn answer_with(&self, units: &[u32]) -> Answer {
        let is_chosen = self.flags(units);
        let has_boundaries = !self.boundaries.is_empty();
        let length =
            || Granularity::of(self.exposed(&is_chosen)).tidy(self.exposed(&is_chosen).sum::<SafeSum>().nearest());
        let mut answer = Answer::new(units.to_vec(), Some(&self.names));
        answer.cost = Some(Granularity::of(self.costs.iter().copied()).tidy(self.cost(&is_chosen).nearest()));
        answer.boundary = has_boundaries.then(length);
        answer.patches = has_boundaries.then(|| Neighbours::of(self, 0.0).patches(&is_chosen).len());
        answer
    }

    /// The targets and the locks as a 0-1 program, with each unit's cost and no boundaries.
    pub fn program(&self) -> ateam_binary::Program {
        let mut program = ateam_binary::Program::new(self.costs.clone(), 0.0);
        for target in &self.targets {
            program.add_row(target.amounts.iter().copied(), Some(target.least), None);
        }
        for (unit, &status) in (0..).zip(&self.statuses) {
            if let Some(value) = status {
                program.fix(unit, value);
            }
        }
        program
    }
}

impl Instance for Reserve {
    type Model = ReserveModel;
    type Answer = Answer;

    fn problem(&self) -> &str {
        "reserve"
    }

    fn describe(&self) -> String {
        let parts = [
            Some(format!(
                "{} units, {} features, {} boundaries",
                self.costs.len(),
                self.feature_count(),
                self.boundaries.len()
            )),
            Some(self.budget.map_or(format!("BLM {}", self.blm), |budget| format!("budget {budget}"))),
            self.connected.then(|| "connected".to_owned()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    fn maximises(&self) -> bool {
        self.budget.is_some()
    }

    fn granularity(&self) -> Granularity {
        // A product counts as a decimal where it is within a rounding of one.
        let price = |boundary: &(u32, u32, f64)| {
            let (price, decimal) = (self.blm * boundary.2, (self.blm * boundary.2 * 1e6).round() / 1e6);
            if (price - decimal).abs() <= 2.0 * f64::EPSILON * price { decimal } else { price }
        };
        if self.budget.is_some() {
            Granularity::WHOLE
        } else {
            Granularity::of(self.costs.iter().copied().chain(self.boundaries.iter().map(price)))
        }
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        let units = answer.checked(self.costs.len(), Some(&self.names))?;
        let own = self.answer_with(&units);
        let cost = self.judge(&self.flags(&units), || own.patches.unwrap_or(units.len()))?;
        if answer.cost.or(own.cost) != own.cost
            || answer.boundary.or(own.boundary) != own.boundary
            || answer.patches.or(own.patches) != own.patches
        {
            return Err("its cost, boundary or patches are not those of its units".to_owned());
        }
        Ok(if self.maximises() { -cost } else { cost })
    }

    fn presolve(self: &Arc<Self>) -> Result<ReserveModel, String> {
        crate::presolve::presolve(self.clone())
    }

    /// Python's reserves had no coordinates.
    fn former(&self) -> Option<Former> {
        self.places.as_ref().map(|_| Former::new(&Self { places: None, ..self.clone() }))
    }

    fn answer(&self, _: &ReserveModel, selection: &Selection) -> Answer {
        self.answer_with(selection.units())
    }

    fn adopt(&self, model: &ReserveModel, answer: &Answer) -> Option<Selection> {
        model.repair(Selection::new(answer.recognised(self.costs.len(), Some(&self.names))))
    }

    fn annex(&self) -> Annex {
        self.terms.to_annex()
    }

    fn set_annex(&mut self, annex: Annex) {
        self.terms.set_from(annex);
    }

    fn report(&self) -> &dyn Report<Answer> {
        self
    }

    fn alternatives(&self) -> &dyn Alternatives<Answer> {
        self
    }
}

impl Alternatives<Answer> for Reserve {
    fn usual_difference(&self) -> f64 {
        USUAL_DIFFERENCE
    }

    /// The rows that keep it distant become targets, which under a budget would only be counted.
    fn distant_answer(&self, earlier: &[Answer], share: f64, allowance: &Allowance) -> Option<Answer> {
        let mut other = self.budget.is_none().then(|| self.clone())?;
        for (entries, most) in earlier
            .iter()
            .flat_map(|answer| Subprogram::distance_rows(self.costs.len() as u32, &answer.indices(), share))
        {
            let amounts = entries.into_iter().map(|(unit, amount)| (unit, -amount)).collect();
            other.targets.push(Target {
                feature: other.feature_count(),
                name: "an earlier answer".to_owned(),
                amounts,
                least: -most,
            });
        }
        Solver::new(&Registry::new().with(crate::register), other).within(allowance).solve().ok()?.answer()
    }
}
