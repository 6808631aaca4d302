//! What people, and the tools around Marxan, are told of a reserve.

use ateam::input::excerpt;
use ateam::{Allowance, Cell, Conflict, Drawing, Emphasis, Report, Restriction, Sheet};
use ateam_binary::toolkit::InfeasibleSubsystem;
use ateam_tables::Answer;

use crate::Reserve;
use crate::instance::Target;

/// To nine digits, which hides the rounding of a sum.
fn rounded(value: f64) -> f64 {
    format!("{value:.8e}").parse().unwrap_or(value)
}

impl Reserve {
    fn headline(&self, units: &[u32]) -> String {
        let answer = self.answer_with(units);
        let shape = answer.boundary.zip(answer.patches).map_or(String::new(), |(length, patches)| {
            format!(
                ", with a boundary of {}, in {patches} {}",
                rounded(length),
                if patches == 1 { "patch" } else { "patches" }
            )
        });
        format!("{} units of cost {}{shape}", units.len(), rounded(answer.cost.unwrap_or(0.0)))
    }

    fn list_units(&self, units: &[u32]) -> Sheet {
        let row = |&unit: &u32| {
            vec![
                Cell::Text(self.names[unit as usize].clone()),
                Cell::Number(self.costs[unit as usize]),
                Cell::Number(f64::from(unit + 1)),
            ]
        };
        Sheet::new(&["unit", "cost", "position"], units.iter().map(row))
    }

    fn list_features(&self, is_chosen: &[bool]) -> Sheet {
        let row = |target: &crate::Target| {
            let is_met = Cell::Text(if target.is_met(is_chosen) { "yes" } else { "no" }.to_owned());
            vec![
                Cell::Text(target.name.clone()),
                Cell::Number(rounded(target.least)),
                Cell::Number(rounded(target.held(is_chosen).nearest())),
                is_met,
            ]
        };
        Sheet::new(&["feature", "target", "held", "met"], self.targets.iter().map(row))
    }

    /// Every unit, with the number of choices that have it.
    fn count_units(&self, header: [&str; 2], choices: &[Vec<bool>]) -> Sheet {
        let count = |unit: usize| choices.iter().filter(|is_chosen| is_chosen[unit]).count() as f64;
        Sheet::new(
            &header,
            self.names.iter().enumerate().map(|(unit, name)| vec![Cell::Text(name.clone()), Cell::Number(count(unit))]),
        )
    }

    fn map(&self, units: &[u32]) -> Option<Drawing> {
        let places = self.places.as_ref()?;
        let mut drawing = places.canvas();
        drawing.set_title(self.headline(units));
        drawing.set_meaning(Emphasis::Central, "chosen");
        drawing.set_meaning(Emphasis::Existing, "locked in");
        for (unit, is_chosen) in self.flags(units).into_iter().enumerate() {
            drawing.point(
                places.points[unit],
                &self.names[unit],
                None,
                if is_chosen { Emphasis::Central } else { Emphasis::Unused },
            );
            if self.statuses[unit] == Some(true) {
                drawing.mark_existing();
            }
        }
        Some(drawing)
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

    fn sheet(&self, answer: &Answer) -> Option<Sheet> {
        Some(self.list_units(&answer.indices()))
    }

    fn table_names(&self) -> &'static [&'static str] {
        &["features", "best", "ssoln"]
    }

    fn table(&self, name: &str, answers: &[Answer]) -> Option<Sheet> {
        let choices: Vec<Vec<bool>> = answers.iter().map(|answer| self.flags(&answer.indices())).collect();
        let best = choices.first()?;
        Some(match name {
            "features" => self.list_features(best),
            "best" => self.count_units(["PUID", "SOLUTION"], &choices[..1]),
            _ => self.count_units(["planning_unit", "number"], &choices),
        })
    }

    fn drawing(&self, answer: &Answer) -> Option<Drawing> {
        self.map(&answer.indices())
    }

    fn summary(&self, answer: &Answer) -> (Vec<String>, Option<Sheet>) {
        (vec![self.headline(&answer.indices())], Some(self.list_features(&self.flags(&answer.indices()))))
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        answer.indices().into_iter().map(|unit| self.names[unit as usize].clone()).collect()
    }

    fn left_out(&self, answer: &Answer, most: usize) -> Vec<(String, &'static str)> {
        answer.left_out(self.names.len(), Some(&self.names), most)
    }

    fn trade_off(&self, answer: &Answer) -> Option<[(&'static str, f64); 2]> {
        Some([("boundary length", answer.boundary?), ("cost", answer.cost?)])
    }
}
