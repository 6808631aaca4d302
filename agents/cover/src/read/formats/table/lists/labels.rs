//! The columns of free text in a list: whose they are, and whether one is part of a name.

use ateam::input::{Doubt, Setting, heading_is};
use ateam_tables::Columns;

use super::ListReading;
use super::cells::{Cells, Listed};
use crate::read::formats::table::setting;
use crate::read::formats::table::survey::Survey;

const REMARKS: &[&str] = &["note", "notes", "comment", "comments", "remark", "remarks", "description"];
/// What a line's number means nothing without.
const FILES: &[&str] = &["file", "filename", "path", "module", "class"];

impl ListReading<'_> {
    /// The options by which a column joins the name of the sets, or of the elements.
    pub(super) fn longer_name(
        &self,
        survey: &Survey,
        columns: &Columns,
        side: Listed,
        column: usize,
    ) -> (String, Vec<Setting>) {
        let (key, option, title) = match side {
            Listed::Sets => (&self.keys.set, "set-column", "sets"),
            Listed::Elements => (&self.keys.element, "element-column", "elements"),
        };
        let mut parts = if survey.input.option(option).is_some() { Vec::new() } else { key.clone() };
        parts.push(column);
        parts.sort_unstable();
        let options = parts.into_iter().map(|part| setting(option, columns.name(part))).collect();
        (format!("{} is part of the {title}' names", columns.label(column)), options)
    }

    /// The labels of the sets, and those of the elements. It asks about one that is of neither, as it may tell
    /// apart what the keys alone would join.
    pub(super) fn labels(&self, survey: &Survey, columns: &Columns) -> [Vec<usize>; 2] {
        let mut labels = [Vec::new(), Vec::new()];
        for column in columns.labels() {
            let is_of = |side: Listed, key: &[usize]| {
                self.describes(side) && (self.cells != Cells::One || survey.follows(column, key))
            };
            let (of_sets, of_elements) =
                (is_of(Listed::Sets, &self.keys.set), is_of(Listed::Elements, &self.keys.element));
            let heading = survey.heading(column);
            let is_remark = heading_is(heading, REMARKS) || survey.distinct(column) == survey.sample.len();
            // Journeys by several modes repeat their pairs.
            let pairs_repeat = || survey.repeats(&[&self.keys.set[..], &self.keys.element].concat());
            let is_unclear = match self.distance {
                _ if of_elements || self.cells != Cells::One => false,
                _ if heading_is(heading, FILES) => columns.holds_numbers(self.keys.element[0]),
                Some(_) => !of_sets && !is_remark && pairs_repeat(),
                None => !of_sets && !is_remark,
            };
            if is_unclear {
                let doubt = Doubt::new(format!("{} differs among the lines of one element", columns.label(column)));
                let [first, second] =
                    [Listed::Elements, Listed::Sets].map(|side| self.longer_name(survey, columns, side, column));
                let doubt = doubt.or_all(first.0, first.1).or(
                    format!("{} does not matter", columns.label(column)),
                    "ignore-column",
                    columns.name(column),
                );
                survey.table.source().ask(doubt.or_all(second.0, second.1).on_line(survey.top().line()));
            } else if of_sets || of_elements {
                labels[usize::from(!of_sets)].push(column);
            }
        }
        labels
    }
}
