//! What a cover knows beside its question: where things lie, how far apart they are, and what the user calls them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use ateam_binary::FixingRows;
use ateam_tables::{Answer, Distances, Places, Rounding, Terms};
use serde::{Deserialize, Serialize};

use super::{Members, Trips};
use crate::CoverInstance;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Map {
    pub sets: Option<Places>,
    pub elements: Option<Places>,
    pub radius: Option<f64>,
    /// The least radius at which every element has a set, where the one given leaves some out.
    pub radius_needed: Option<f64>,
}

/// What only reports use. It is no part of an instance's serde form, to which checkpoints are tied.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Surroundings {
    pub terms: Terms,
    /// Where distances were given, those within the radius.
    pub distances: Option<Distances>,
    /// The user's other columns, of the sets and of the elements.
    pub own_columns: [Vec<(String, Vec<String>)>; 2],
    /// The elements of each set whose file does not list them in rising order, as a duty's trips are.
    pub orders: BTreeMap<u32, Vec<u32>>,
    pub fixing_rows: FixingRows,
}

impl CoverInstance {
    pub(crate) fn terms(&self) -> &Terms {
        &self.surroundings.terms
    }

    /// A set's elements, in the user's order.
    pub(super) fn as_listed(&self, set: u32) -> &[u32] {
        self.surroundings.orders.get(&set).map_or(self.columns.get(set), Vec::as_slice)
    }

    pub(super) fn has_picture(&self) -> bool {
        self.map.as_ref().is_some_and(|map| map.sets.is_some() || map.elements.is_some())
    }

    pub(crate) fn radius(&self) -> Option<f64> {
        self.map.as_ref()?.radius
    }

    fn distances(&self) -> Option<Cow<'_, Distances>> {
        let by_points = || {
            let map = self.map.as_ref().filter(|map| map.radius.is_some())?;
            Some(Distances::Points {
                sites: map.sets.clone()?,
                places: map.elements.clone()?,
                rounding: Rounding::None,
            })
        };
        self.surroundings.distances.as_ref().map(Cow::Borrowed).or_else(|| by_points().map(Cow::Owned))
    }

    pub(super) fn sides(&self) -> [Members; 2] {
        let points = self.map.as_ref().map_or([None, None], |map| [map.sets.clone(), map.elements.clone()]);
        let [sets, elements] = self.surroundings.own_columns.clone();
        let [set_points, element_points] = points;
        [
            Members { names: self.column_names.clone(), points: set_points, columns: sets },
            Members { names: self.row_names.clone(), points: element_points, columns: elements },
        ]
    }

    /// Each covered element at the nearest of some sets, if there are distances.
    pub(super) fn trips(&self, chosen: &[u32]) -> Option<Trips> {
        let distances = self.distances().filter(|_| self.radius().is_some())?;
        let (finder, counts) = (distances.among(chosen), self.coverage(chosen.iter().copied()));
        let trip = |(row, count): (u32, u32)| {
            finder.nearest(row, 0).filter(|_| count > 0).map(|(set, distance)| (chosen[set as usize], distance))
        };
        Some((0..).zip(counts).map(trip).collect())
    }

    /// An answer with its assignment, if there are distances.
    pub(crate) fn assigned(&self, mut answer: Answer) -> Answer {
        let positions = |trips: Trips| trips.iter().map(|trip| trip.map(|trip| trip.0 as usize + 1)).collect();
        answer.assignment = self.trips(&answer.indices()).map(positions);
        answer
    }

    /// Each element that an assignment gives a set must be in it, and that set chosen.
    pub(crate) fn check_assignment(&self, answer: &Answer, chosen: &[u32]) -> Result<(), String> {
        let serves = |(row, set): (u32, &Option<usize>)| {
            set.is_none_or(|set| {
                chosen.binary_search(&(set.wrapping_sub(1) as u32)).is_ok()
                    && self.columns.get(set as u32 - 1).binary_search(&row).is_ok()
            })
        };
        match &answer.assignment {
            Some(sets) if sets.len() != self.row_count || !(0..).zip(sets).all(serves) => {
                Err("its assignment is not one of its sets".to_owned())
            }
            _ => Ok(()),
        }
    }

    /// Why there is no solution, when these elements have too few sets.
    pub(crate) fn out_of_reach(&self, rows: &[u32]) -> String {
        const MOST_NAMED: usize = 5;
        let named: Vec<String> = rows.iter().take(MOST_NAMED).map(|&row| self.row_label(row)).collect();
        let mut reason = format!(
            "no {} {} {}",
            self.terms().set.one,
            if self.radius().is_some() { "reaches" } else { "covers" },
            named.join(", ")
        );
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
