//! Which column of a list of pairs holds the distances.

use ateam::input::{Ground, heading_is};
use ateam::{Error, Result};
use ateam_tables::{Columns, Dimension, Radius, Role, Unit};

use super::setting;
use super::survey::Survey;
use super::writers::Writer;
use crate::read::formats::distances::is_distance;

/// What a column of distances may be headed, beside a unit.
const DISTANCE_WORDS: [&str; 5] = ["distance", "dist", "traveltime", "duration", "time"];

impl Survey<'_> {
    /// The column of distances that an option, a writer or a heading gives.
    pub(super) fn headed_distances(&self, columns: &mut Columns) -> Result<Option<usize>> {
        if self.input.option("distance-column").is_some() {
            return columns.take(Role::Distance);
        }
        let writer = Writer::of(columns.header());
        let is_headed = |&column: &usize| {
            let heading = self.heading(column);
            let first_word = heading.split(|c: char| !c.is_alphanumeric()).next().unwrap_or(heading);
            let has_words = heading_is(heading, &DISTANCE_WORDS)
                || Dimension::of_heading(heading).is_some() && self.holds_distances(column)
                || self.unit_of(column).is_some() && heading_is(first_word, &DISTANCE_WORDS);
            writer.map_or(has_words && !ateam_tables::is_id_heading(heading), |writer| writer.is_distance(heading))
        };
        let mut found: Vec<usize> = columns.open().into_iter().filter(is_headed).collect();
        // A radius in minutes is no distance in metres.
        let radius = self.input.option("radius").map(Radius::parse).transpose()?;
        if let Some(own) = radius.and_then(|radius| radius.unit).filter(|_| found.len() > 1) {
            let (like, unlike): (Vec<usize>, Vec<usize>) =
                found.iter().partition(|&&column| self.unit_of(column).is_none_or(|unit| unit.is_like(own)));
            if !like.is_empty() {
                unlike.into_iter().for_each(|column| columns.skip(column));
                found = like;
            }
        }
        match found[..] {
            [] => Ok(None),
            [column] => {
                columns.give(column, Role::Distance, Ground::Headed);
                Ok(Some(column))
            }
            _ => Err(self.unclear_distances(columns, &found)),
        }
    }

    pub(super) fn unit_of(&self, column: usize) -> Option<Unit> {
        let writer = self.table.header().and_then(Writer::of).filter(|writer| writer.is_distance(self.heading(column)));
        Unit::of_heading(self.heading(column)).or(writer.and_then(|writer| writer.unit))
    }

    pub(super) fn holds_distances(&self, column: usize) -> bool {
        self.sample.iter().all(|row| is_distance(row, column)) && self.sample.iter().any(|row| row.is_number(column))
    }

    pub(super) fn unclear_distances(&self, columns: &Columns, candidates: &[usize]) -> Error {
        let meaning = |&column: &usize| {
            (
                format!("{} holds the distances", columns.label(column)),
                vec![setting("distance-column", columns.name(column))],
            )
        };
        let cause = match candidates {
            [] => "this needs distances or coordinates, and no column holds any",
            _ => "cannot tell which column holds the distances",
        };
        self.unclear(cause, candidates.iter().map(meaning))
    }
}
