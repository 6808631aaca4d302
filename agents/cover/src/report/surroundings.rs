//! Who a cover's sets serve, and how far away.

use std::borrow::Cow;

use ateam::{Cell, Sheet};
use ateam_binary::FixingRows;
use ateam_tables::{Answer, Distances, Rounding};

use super::{Members, Service};
use crate::CoverInstance;

/// What only reports use. It is no part of an instance's serde form, to which checkpoints are tied.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Surroundings {
    /// Where distances were given, those within the radius.
    pub distances: Option<Distances>,
    /// The user's other columns, of the sets and of the elements.
    pub own_columns: [Vec<(String, Vec<String>)>; 2],
    pub fixing_rows: FixingRows,
}

impl CoverInstance {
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

    pub(crate) fn has_distances(&self) -> bool {
        self.surroundings.distances.is_some()
            || self.map.as_ref().is_some_and(|map| map.radius.is_some() && map.sets.is_some() && map.elements.is_some())
    }

    fn sides(&self) -> [Members; 2] {
        let points = self.map.as_ref().map_or([None, None], |map| [map.sets.clone(), map.elements.clone()]);
        let [sets, elements] = self.surroundings.own_columns.clone();
        let [set_points, element_points] = points;
        [
            Members { names: self.column_names.clone(), points: set_points, columns: sets },
            Members { names: self.row_names.clone(), points: element_points, columns: elements },
        ]
    }

    /// Hands `report` the service of an answer's sets, if there are distances. Each covered element goes to its nearest.
    pub(crate) fn with_service<T>(
        &self,
        answer: &Answer,
        weights: Option<&[f64]>,
        report: impl FnOnce(Service) -> T,
    ) -> Option<T> {
        let (distances, [sites, places]) = (self.distances()?, self.sides());
        let mut open = answer.indices();
        open.sort_unstable();
        let counts = self.coverage(open.iter().copied());
        let mut service =
            Service::nearest(&sites, (&places, self.row_count), &distances, open, self.map.as_ref()?.radius?);
        for (trip, count) in service.trips.iter_mut().zip(counts) {
            trip.take_if(|_| count == 0);
        }
        Some(report(Service { existing: self.required.clone(), weights, loads: weights, ..service }))
    }

    /// An answer with its assignment, if there are distances.
    pub(crate) fn assigned(&self, mut answer: Answer) -> Answer {
        let positions =
            |service: Service| service.trips.iter().map(|trip| trip.map(|trip| trip.0 as usize + 1)).collect();
        answer.assignment = self.with_service(&answer, None, positions);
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

    /// Adds the distances and the loads to a summary.
    pub(crate) fn summarise(
        &self,
        mut lines: Vec<String>,
        sheet: Sheet,
        answer: &Answer,
        weights: Option<&[f64]>,
    ) -> (Vec<String>, Option<Sheet>) {
        let (spread, described) = self
            .with_service(answer, weights, |service| (service.spread(), service.describe_sites(sheet.clone(), false)))
            .unzip();
        lines.extend(spread.flatten());
        (lines, described.or(Some(sheet)))
    }

    /// Adds to a table of an answer's sets whom each serves, or in a partition its elements; and the user's own columns.
    pub(crate) fn in_full(&self, sheet: Sheet, answer: &Answer, weights: Option<&[f64]>) -> Sheet {
        self.with_service(answer, weights, |service| service.describe_sites(sheet.clone(), true)).unwrap_or_else(|| {
            let elements = |&column: &u32| -> Cell {
                Members::list(self.columns.get(column).iter().map(|&row| self.element_name(row as usize)))
            };
            let listed = if self.kind == ateam_cover_model::Kind::Partition {
                sheet.with_column("elements", answer.indices().iter().map(elements))
            } else {
                sheet
            };
            self.sides()[0].with_own_columns(listed, &answer.indices())
        })
    }
}
