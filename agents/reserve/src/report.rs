//! What people, and the tools around Marxan, are told of a reserve.

use ateam::{Cell, Drawing, Emphasis, Sheet};

use crate::Reserve;

/// To nine digits, which hides the rounding of a sum.
fn rounded(value: f64) -> f64 {
    format!("{value:.8e}").parse().unwrap_or(value)
}

impl Reserve {
    pub(crate) fn headline(&self, units: &[u32]) -> String {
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

    pub(crate) fn list_units(&self, units: &[u32]) -> Sheet {
        let row = |&unit: &u32| {
            vec![
                Cell::Text(self.names[unit as usize].clone()),
                Cell::Number(self.costs[unit as usize]),
                Cell::Number(f64::from(unit + 1)),
            ]
        };
        Sheet::new(&["unit", "cost", "position"], units.iter().map(row))
    }

    pub(crate) fn list_features(&self, is_chosen: &[bool]) -> Sheet {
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
    pub(crate) fn count_units(&self, header: [&str; 2], choices: &[Vec<bool>]) -> Sheet {
        let count = |unit: usize| choices.iter().filter(|is_chosen| is_chosen[unit]).count() as f64;
        Sheet::new(
            &header,
            self.names.iter().enumerate().map(|(unit, name)| vec![Cell::Text(name.clone()), Cell::Number(count(unit))]),
        )
    }

    pub(crate) fn map(&self, units: &[u32]) -> Option<Drawing> {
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
