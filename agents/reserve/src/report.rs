//! What people, and the tools around Marxan, are told of a reserve.

use std::collections::BTreeSet;
use std::rc::Rc;

use ateam::input::{Source, excerpt};
use ateam::{
    Allowance, Column, Conflict, Description, Drawing, Emphasis, Mark, Naming, Report, Restriction, Sheet, Shown,
    Wording, short,
};
use ateam_binary::toolkit::InfeasibleSubsystem;
use ateam_tables::{Answer, Noun, Roll, Side};

use crate::Reserve;
use crate::instance::Target;
use crate::kernels::patches::Neighbours;

const BOUNDARY: &str = "boundary length";
const WITH_BOUNDARY: &str = "cost with boundary";
const MET: &str = "features met";

/// To nine digits, which hides the rounding of a sum.
fn rounded(value: f64) -> f64 {
    format!("{value:.8e}").parse().unwrap_or(value)
}

/// Some chosen units.
struct Chosen<'a> {
    reserve: &'a Reserve,
    units: Vec<u32>,
    is_chosen: Vec<bool>,
    /// For each unit its patch, from 0 for the largest, if there are boundaries.
    patch_of: Option<Vec<Option<usize>>>,
}

impl<'a> Chosen<'a> {
    fn new(reserve: &'a Reserve, units: Vec<u32>) -> Self {
        let is_chosen = reserve.flags(&units);
        let patch_of = (!reserve.boundaries.is_empty()).then(|| {
            let mut patches = Neighbours::of(reserve, 0.0).patches(&is_chosen);
            patches.sort_by_key(|patch| std::cmp::Reverse(patch.len()));
            let mut patch_of = vec![None; is_chosen.len()];
            for (number, patch) in patches.into_iter().enumerate() {
                patch.into_iter().for_each(|unit| patch_of[unit as usize] = Some(number));
            }
            patch_of
        });
        Self { reserve, units, is_chosen, patch_of }
    }

    fn missed(&self) -> impl Iterator<Item = &'a Target> {
        self.reserve.targets.iter().filter(|target| !target.is_met(&self.is_chosen))
    }

    fn list_units(&self) -> Sheet {
        let (reserve, units) = (self.reserve, self.units.iter().map(|&unit| unit as usize));
        let lock = |unit: usize| (reserve.statuses[unit] == Some(true)).then_some("locked in");
        Sheet::default()
            .with_column(Column::names("unit", Naming::Choices), units.clone().map(|unit| &*reserve.names[unit]))
            .with_column("cost", units.clone().map(|unit| reserve.costs[unit]))
            .with_any(
                "patch",
                self.patch_of.as_ref().map(|of| units.clone().map(|unit| of[unit].map(|patch| patch + 1))),
            )
            .with_any("lock", reserve.statuses.contains(&Some(true)).then(|| units.map(lock)))
    }

    fn list_features(&self, targets: &[&Target]) -> Sheet {
        let each = || targets.iter();
        Sheet::default()
            .with_column(Column::names("feature", Naming::Elements), each().map(|target| &*target.name))
            .with_column("target", each().map(|target| rounded(target.least)))
            .with_column("held", each().map(|target| rounded(target.held(&self.is_chosen).nearest())))
            .with_column("met", each().map(|target| if target.is_met(&self.is_chosen) { "yes" } else { "no" }))
    }

    fn drawing(&self) -> Option<Drawing> {
        let (reserve, places) = (self.reserve, self.reserve.places.as_ref()?);
        let mut drawing = reserve.terms.canvas(places);
        drawing.set_meaning(Emphasis::Central, "in the reserve");
        drawing.set_meaning(Emphasis::Existing, "locked in");
        drawing.set_meaning(Emphasis::Forbidden, "locked out");
        for (unit, corners) in places.cells().into_iter().enumerate() {
            let emphasis = match (reserve.statuses[unit], self.is_chosen[unit]) {
                (Some(true), _) => Emphasis::Existing,
                (Some(false), _) => Emphasis::Forbidden,
                (None, true) => Emphasis::Central,
                (None, false) => Emphasis::Unused,
            };
            let mut mark = Mark::new(places.points[unit], &*reserve.names[unit], emphasis);
            (mark.corners, mark.group) = (corners, self.patch_of.as_ref().and_then(|of| of[unit]));
            mark.notes.extend(mark.group.map(|patch| ("patch".to_owned(), (patch + 1).into())));
            drawing.add(mark);
        }
        Some(drawing)
    }
}

impl Reserve {
    /// Every unit, with the number of answers that have it, as Marxan writes that.
    fn count_units(&self, [names, number]: [&str; 2], answers: &[Vec<u32>]) -> Sheet {
        let mut counts = vec![0_usize; self.names.len()];
        for &unit in answers.iter().flatten() {
            counts[unit as usize] += 1;
        }
        let sheet =
            Sheet::default().with_column(Column::names(names, Naming::Choices), self.names.iter().map(String::as_str));
        sheet.with_column(number, counts)
    }

    fn is_priced(&self) -> bool {
        self.blm > 0.0 && !self.boundaries.is_empty() && self.budget.is_none()
    }
}

impl Report<Answer> for Reserve {
    fn sample(&self) -> Vec<String> {
        let in_words = |target: &Target| {
            format!("`{}` needs {}, and is in {} units", excerpt(&target.name), target.least, target.amounts.len())
        };
        self.targets.iter().take(4).map(in_words).collect()
    }

    /// Only the targets and the locks are searched, so there is none where the fault lies in being connected.
    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        let mut program = self.program();
        if self.budget.is_some() {
            program = Self { targets: Vec::new(), ..self.clone() }.program();
            program.add_row((0..).zip(self.costs.iter().copied()), None, self.budget);
        }
        let restriction = |row: usize| match self.budget {
            Some(_) => Some(Restriction::named("--budget")),
            None => Some(Restriction::among("targets", &self.targets[row].name)),
        };
        let subsystem = InfeasibleSubsystem::new(&program, restriction, |unit| self.names[unit as usize].clone());
        program.presolve().is_err().then(|| subsystem.conflict(allowance))
    }

    fn renders(&self) -> &'static [&'static str] {
        if self.places.is_some() { &["csv", "svg", "geojson"] } else { &["csv"] }
    }

    fn wording(&self) -> Option<Wording> {
        let units = if self.connected { "connected units" } else { "units" };
        let (question, objective) = match self.budget {
            Some(budget) => {
                (format!("The {units} that meet the most features' targets on a budget of {}", short(budget)), MET)
            }
            None if self.is_priced() => (
                format!("The {units} that meet every target at the least cost plus {} times their boundary", self.blm),
                WITH_BOUNDARY,
            ),
            None => (format!("The cheapest {units} that meet every target"), "cost"),
        };
        let mut wording = Wording::new(question, objective, ["unit", "units"]);
        wording.trade_off = (!self.boundaries.is_empty()).then_some(("blm", [BOUNDARY, "cost"]));
        Some(wording)
    }

    fn description(&self, answer: Answer, alternatives: Vec<Answer>) -> Option<Description<'_>> {
        let Answer { cost, boundary, patches, .. } = self.answer_with(&answer.indices());
        let own = Rc::new(Chosen::new(self, answer.indices()));
        let missed: BTreeSet<usize> = own.missed().map(|target| target.feature).collect();
        let met = self.feature_count() - missed.len();
        let shape = patches.map_or(String::new(), |patches| format!(", in {}", Noun::new("patch").counted(patches)));
        let features = Noun::new("feature").some_of(met, self.feature_count());
        let priced = cost.zip(boundary).filter(|_| self.is_priced()).map(|(cost, boundary)| cost + self.blm * boundary);
        let answers: Vec<Vec<u32>> = [&answer].into_iter().chain(&alternatives).map(Answer::indices).collect();
        let [units, features_of, missed, best, map] = [(); 5].map(|()| own.clone());
        let description = Description::new(format!(
            "{} the targets of {features}{shape}",
            Noun::new("unit").doing(own.units.len(), "meet")
        ))
        .stated("number of units", own.units.len() as f64)
        .figure("cost", cost, None)
        .figure(BOUNDARY, boundary, None)
        .figure(WITH_BOUNDARY, priced, None)
        .stated("patches", patches.map(|patches| patches as f64))
        .stated(MET, met as f64)
        .table("solution", "chosen units", Shown::OnPage, move || units.list_units())
        .table("features", "features", Shown::Always, move || features_of.list_features(&Vec::from_iter(&self.targets)))
        .table("missed", "targets not met", Shown::LeftOut, move || {
            missed.list_features(&Vec::from_iter(missed.missed()))
        })
        .table("best", "", Shown::Never, move || {
            self.count_units(["PUID", "SOLUTION"], std::slice::from_ref(&best.units))
        })
        .table("ssoln", "", Shown::Never, move || self.count_units(["planning_unit", "number"], &answers));
        Some(description.drawing(move || map.drawing()))
    }

    /// The features of which more is held, or less.
    fn compare(&self, before: &Answer, after: &Answer) -> Option<(String, Sheet)> {
        let flags = [before, after].map(|answer| self.flags(&answer.indices()));
        let held = |target: &'_ Target| flags.each_ref().map(|flags| rounded(target.held(flags).nearest()));
        let changed: Vec<(&Target, [f64; 2])> =
            self.targets.iter().map(|target| (target, held(target))).filter(|(_, held)| held[0] != held[1]).collect();
        let gains = changed.iter().filter(|(_, held)| held[1] > held[0]).count();
        let [better, worse] = [gains, changed.len() - gains].map(|count| Noun::new("feature").counted(count));
        let sheet = Sheet::default()
            .with_column(Column::names("feature", Naming::Elements), changed.iter().map(|own| &*own.0.name))
            .with_column("change", changed.iter().map(|(_, held)| if held[1] > held[0] { "better" } else { "worse" }))
            .with_column("target", changed.iter().map(|own| rounded(own.0.least)))
            .with_column("held before", changed.iter().map(|own| own.1[0]))
            .with_column("held now", changed.iter().map(|own| own.1[1]));
        Some((format!("better off than under the baseline: {better}; worse off: {worse}"), sheet))
    }

    fn read_answer(&self, table: &Source) -> ateam::Result<Answer> {
        let units = Side::listed(self.names.len(), Some(self.names.clone()));
        Ok(self.answer_with(&Roll::read(table, &units, "unit")?.members()))
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        let name = |unit: u32| self.names.get(unit as usize).cloned().unwrap_or_default();
        answer.names.clone().unwrap_or_else(|| answer.indices().into_iter().map(name).collect())
    }
}
