//! Whether the cells that name the elements, or the sets, hold one name each or many.

use ateam::input::{Doubt, Row, excerpt};
use ateam::{Error, Result};
use ateam_tables::Role;

use super::ListReading;
use crate::read::formats::separator::Separator;
use crate::read::formats::table::setting;
use crate::read::formats::table::survey::{Survey, stem};
use crate::read::formats::{Finding, printed};

const MARKS: [Separator; 4] = [Separator::Mark(';'), Separator::Mark('|'), Separator::Mark('\n'), Separator::Mark(',')];
/// Names often hold commas and spaces, and seldom these.
const RARE_MARKS: [Separator; 2] = [MARKS[0], MARKS[1]];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cells {
    One,
    /// The cell and all after it hold one name each.
    Following,
    Separated(Separator),
    /// As a program prints a list; with whether that is R.
    Printed(bool),
}

/// The side of which a line may name many.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Listed {
    Elements,
    Sets,
}

/// One column, as a possible column of lists.
struct Candidate<'s, 'a> {
    survey: &'s Survey<'a>,
    column: usize,
}

impl<'a> Candidate<'_, 'a> {
    fn first_with(&self, test: impl Fn(&str) -> bool) -> Option<&'a Row> {
        // Most names are plain, and there may be millions.
        let may_be_list = |cell: &str| !cell.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        self.survey.table.rows().iter().find(|row| may_be_list(row.cell(self.column)) && test(row.cell(self.column)))
    }

    fn first_marked(&self, marks: &[Separator]) -> Option<&'a Row> {
        self.first_with(|cell| marks.iter().any(|mark| mark.occurs_in(cell)))
    }

    fn printed(&self) -> Cells {
        Cells::Printed(self.first_with(|cell| cell.starts_with("c(") || cell.ends_with("(0)")).is_some())
    }

    fn separated(&self, findings: &mut Vec<Finding>) -> Result<Cells> {
        let lists = self.survey.table.rows().iter().map(|row| (row.line(), row.cell(self.column)));
        let (separator, finding) = Separator::of(self.survey.input, lists, false)?;
        findings.push(finding);
        Ok(Cells::Separated(separator))
    }

    /// Whether commas or spaces split its cells into names that recur in other places.
    fn recombines(&self) -> bool {
        [MARKS[3], Separator::Space]
            .iter()
            .find(|mark| self.first_marked(&[**mark]).is_some())
            .is_some_and(|mark| mark.recombines(self.survey.cells(self.column)))
    }

    fn doubt(&self, row: &Row) -> Doubt {
        Doubt::new(format!("`{}` may be one name or several", excerpt(row.cell(self.column)))).on_line(row.line())
    }

    fn may_be_list(&self, row: &Row) -> Finding {
        Finding::Unclear(self.doubt(row).or("such a cell is a list", "format", "csv-sets").or(
            "such a cell is one name",
            "format",
            "csv-pairs",
        ))
    }

    fn may_be_sets(&self, row: &Row) -> Finding {
        Finding::Unclear(self.doubt(row).assuming("such a cell is a list of sets", "lists-of-sets").or(
            "such a cell is one name",
            "format",
            "csv-pairs",
        ))
    }

    fn unclear(&self, row: &Row) -> Error {
        let cause = format!("`{}` may be one element or several", excerpt(row.cell(self.column)));
        let meanings = [("such a cell is a list", "csv-sets"), ("such a cell is one name", "csv-pairs")];
        let advise =
            |error, (meaning, format)| self.survey.input.advise(error, meaning, vec![setting("format", format)]);
        meanings.into_iter().fold(self.survey.table.error(row, cause), advise)
    }
}

impl ListReading<'_> {
    pub(super) fn cells(&mut self, survey: &Survey) -> Result<(Cells, Listed)> {
        let is_pair = self.distance.is_some() || self.presence.is_some() || self.keys.element.len() > 1;
        if is_pair || survey.input.option("format") == Some("csv-pairs") {
            return Ok((Cells::One, Listed::Elements));
        } else if let Some(cells) = self.lists_of_sets(survey)? {
            return Ok((cells, Listed::Sets));
        }
        Ok((self.lists_of_elements(survey)?, Listed::Elements))
    }

    fn are_lists_told(survey: &Survey) -> bool {
        survey.input.option("format") == Some("csv-sets") || survey.input.option("separator").is_some()
    }

    /// A line for each element, with the sets that have it, as in `mutant,killing tests`.
    fn lists_of_sets(&mut self, survey: &Survey) -> Result<Option<Cells>> {
        let &[column] = &self.keys.set[..] else { return Ok(None) };
        let sets = Candidate { survey, column };
        let elements = Candidate { survey, column: self.keys.element[0] };
        if survey.table.header().is_none()
            || survey.repeats(&self.keys.element)
            || Role::Elements.is_headed(survey.heading(elements.column))
            || elements.first_marked(&RARE_MARKS).or(elements.first_with(|cell| cell.starts_with(['[', '{']))).is_some()
        {
            return Ok(None);
        }
        if sets.first_with(|cell| cell.starts_with(['[', '{']) && printed::unwrapped(cell).is_some()).is_some() {
            return Ok(Some(sets.printed()));
        }
        let is_plural = survey.heading(column).ends_with(['s', 'S']);
        let is_told = Self::are_lists_told(survey);
        let told_mark = Separator::told(survey.input)?;
        let any_marks: Vec<Separator> = told_mark.map_or([&MARKS[..], &[Separator::Space]].concat(), |mark| vec![mark]);
        // Where both columns could be split, it is the elements that are listed.
        let is_alone = elements.first_marked(told_mark.as_ref().map_or(&MARKS[..], std::slice::from_ref)).is_none();
        match (sets.first_marked(&RARE_MARKS), sets.first_marked(&any_marks)) {
            (Some(row), _) | (_, Some(row)) if !is_told && is_plural && is_alone => {
                if sets.first_marked(&RARE_MARKS).is_none() && !sets.recombines() {
                    self.findings.push(sets.may_be_sets(row));
                }
            }
            (Some(row), _) if !is_told && !RARE_MARKS.iter().any(|mark| mark.recombines(survey.cells(column))) => {
                self.findings.push(sets.may_be_sets(row));
            }
            (Some(_), _) if !is_told => {}
            (_, Some(_)) if is_told && is_alone && (is_plural || elements.first_marked(&any_marks).is_none()) => {}
            // No element is in two sets, unless these are lists.
            _ => {
                let marked = sets.first_marked(&MARKS).filter(|_| is_alone && !is_told && sets.recombines());
                self.findings.extend(marked.map(|row| sets.may_be_list(row)));
                return Ok(None);
            }
        }
        sets.separated(&mut self.findings).map(Some)
    }

    fn lists_of_elements(&mut self, survey: &Survey) -> Result<Cells> {
        let column = self.keys.element[0];
        let elements = Candidate { survey, column };
        let heading = survey.heading(column);
        let is_last = column + 1 == self.width;
        let is_told = Self::are_lists_told(survey);
        let is_plural = is_told
            || Role::Elements.is_headed(heading)
            || !Role::Element.is_headed(heading) && (heading.ends_with(['s', 'S']) || Role::Set.is_headed(heading))
            || is_last && (stem(heading).is_some() || heading.is_empty());
        let repeats = survey.repeats(&self.keys.set);
        let overflows = is_last && survey.table.rows().iter().any(|row| row.width() > self.width);
        let is_cut_list = |cell: &str| cell.starts_with(['[', '{']) && !cell.ends_with([']', '}']);
        if overflows && elements.first_with(is_cut_list).is_some() {
            return Ok(elements.printed());
        }
        // A pair such as `(3, 4)` may well be one element, a cell of a grid.
        let printed = elements
            .first_with(|cell| printed::unwrapped(cell).is_some() && (is_plural || !repeats && !cell.starts_with('(')));
        let marked = elements.first_marked(&MARKS);
        let printed = printed.filter(|_| marked.is_none() && survey.input.option("separator").is_none());
        // A cell after a whole list is no further element, whatever else it is.
        if printed.is_some_and(|row| row.cell(column).starts_with('[')) {
            return Ok(elements.printed());
        } else if overflows && (is_plural || !repeats) {
            if let Some(row) = elements.first_marked(&RARE_MARKS) {
                let cause =
                    "this row has a list in one cell, and some row has more cells than the header; head every column";
                return Err(survey.table.error(row, cause));
            }
            return Ok(Cells::Following);
        } else if printed.is_some() {
            return Ok(elements.printed());
        }
        let spaced = elements.first_marked(&[Separator::Space]);
        // A few repeated sets are a slip in a list of sets; many suggest pairs.
        let looks_like_pairs =
            repeats && self.keys.set.first().is_some_and(|&set| 3 * survey.distinct(set) < 2 * survey.sample.len());
        match (marked, spaced) {
            (None, Some(row)) if is_plural && !is_told && looks_like_pairs => Err(elements.unclear(row)),
            (Some(_), _) | (_, Some(_)) if is_plural => elements.separated(&mut self.findings),
            _ if survey.input.option("separator").is_some() => elements.separated(&mut self.findings),
            // With a line for each set, a rare mark between names that recur can only be a list's.
            (Some(_), _) if !repeats && RARE_MARKS.iter().any(|mark| mark.recombines(survey.cells(column))) => {
                elements.separated(&mut self.findings)
            }
            (Some(row), _) if !repeats => Err(elements.unclear(row)),
            _ => {
                self.findings.extend(elements.first_marked(&RARE_MARKS).map(|row| elements.may_be_list(row)));
                Ok(Cells::One)
            }
        }
    }
}
