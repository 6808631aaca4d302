//! Where sets and elements lie, for pictures and for advice on the radius.

use ateam::{Drawing, Emphasis};
use ateam_tables::{Answer, Label, Places};
use serde::{Deserialize, Serialize};

use super::Service;
use crate::CoverInstance;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Map {
    pub sets: Option<Places>,
    pub elements: Option<Places>,
    pub radius: Option<f64>,
    /// The least radius at which every element has a set, where the one given leaves some out.
    pub radius_needed: Option<f64>,
}

impl CoverInstance {
    pub(crate) fn has_picture(&self) -> bool {
        self.map.as_ref().is_some_and(|map| map.sets.is_some() || map.elements.is_some())
    }

    /// The elements, covered or not, under the chosen sets.
    pub(crate) fn picture(
        &self,
        answer: &Answer,
        problem: &str,
        weights: Option<&[f64]>,
        is_covered: impl Fn(u32) -> bool,
    ) -> Option<Drawing> {
        let draw = |mut service: Service| {
            for (row, trip) in (0..).zip(&mut service.trips) {
                trip.take_if(|_| !is_covered(row));
            }
            service.drawing(problem)
        };
        if let Some(drawing) = self.with_service(answer, weights, draw) {
            return drawing;
        }
        let map = self.map.as_ref()?;
        let mut drawing = map.sets.as_ref().or(map.elements.as_ref())?.canvas();
        for (row, &point) in (0..).zip(map.elements.iter().flat_map(|places| &places.points)) {
            let emphasis = if is_covered(row) { Emphasis::Used } else { Emphasis::Uncovered };
            drawing.point(point, Label::of(self.row_names.as_deref(), row).to_string(), None, emphasis);
        }
        if let Some(sites) = &map.sets {
            for column in answer.indices() {
                let label = Label::of(self.column_names.as_deref(), column).to_string();
                drawing.site(sites.points[column as usize], label, map.radius.unwrap_or(0.0));
            }
        }
        Some(drawing)
    }

    /// Why there is no solution, when these elements have too few sets.
    pub(crate) fn out_of_reach(&self, rows: &[u32]) -> String {
        const MOST_NAMED: usize = 5;
        let named: Vec<String> = rows.iter().take(MOST_NAMED).map(|&row| self.row_label(row)).collect();
        let mut reason = format!("no set covers {}", named.join(", "));
        if rows.len() > MOST_NAMED {
            reason += &format!(" and {} more", rows.len() - MOST_NAMED);
        }
        if let Some(needed) = self.map.as_ref().and_then(|map| map.radius_needed) {
            // Rounded up, so that the advice works as typed.
            reason += &format!("; --radius {} would reach all {}", (needed * 100.0).ceil() / 100.0, rows.len());
        }
        reason
    }
}
