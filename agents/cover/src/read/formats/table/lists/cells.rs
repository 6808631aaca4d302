//! Whether the cells that name the elements, or the sets, hold one name each or many.

use ateam::Result;
use ateam::input::{Decision, Ground, Row, excerpt};
use ateam_tables::Role;

use super::ListReading;
use crate::read::formats::printed;
use crate::read::formats::separator::Separator;
use crate::read::formats::table::survey::{Survey, stem};
use crate::read::formats::table::{Misfit, setting};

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

    fn separated(&self, decisions: &mut Vec<Decision>) -> Result<Cells> {
        let lists = self.survey.table.rows().iter().map(|row| (row.line(), row.cell(self.column)));
        let (separator, decision) = Separator::of(self.survey.input, lists)?;
        decisions.push(decision);
        Ok(Cells::Separated(separator))
    }

    fn is_one_name(&self, row: &Row) -> Decision {
        let decision = Decision::new(Ground::Assumed, format!("`{}` is one name", excerpt(row.cell(self.column))));
        decision.settled_by("format", "csv-pairs").or("it is a list", "format", "csv-sets").on_line(row.line())
    }

    fn unclear(&self, row: &Row) -> Misfit {
        let cause = format!("`{}` may be one element or several", excerpt(row.cell(self.column)));
        let meanings = [("it is a list", "csv-sets"), ("it is one name", "csv-pairs")];
        let meanings = meanings.map(|(meaning, format)| (meaning.to_owned(), vec![setting("format", format)]));
        Misfit { error: self.survey.table.error(row, cause), meanings: meanings.into() }
    }
}

impl ListReading<'_> {
    pub(super) fn cells(&mut self, survey: &Survey) -> Result<(Cells, Listed), Misfit> {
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
                if !RARE_MARKS.iter().any(|mark| mark.occurs_in(row.cell(column))) {
                    self.decisions.push(Self::are_lists(row, column));
                }
            }
            (Some(row), _) if !is_told => self.decisions.push(Self::are_lists(row, column)),
            (_, Some(_)) if is_told && is_alone && (is_plural || elements.first_marked(&any_marks).is_none()) => {}
            // No element is in two sets, unless these are lists.
            _ => {
                self.decisions.extend(
                    sets.first_marked(&MARKS).filter(|_| is_alone && !is_told).map(|row| sets.is_one_name(row)),
                );
                return Ok(None);
            }
        }
        sets.separated(&mut self.decisions).map(Some)
    }

    fn are_lists(row: &Row, column: usize) -> Decision {
        let decision = Decision::assumed("lists-of-sets", format!("`{}` is a list of sets", excerpt(row.cell(column))));
        decision.or("it is one name", "format", "csv-pairs").on_line(row.line())
    }

    fn lists_of_elements(&mut self, survey: &Survey) -> Result<Cells, Misfit> {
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
                return Err(survey.table.error(row, cause).into());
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
            (Some(_), _) | (_, Some(_)) if is_plural => Ok(elements.separated(&mut self.decisions)?),
            _ if survey.input.option("separator").is_some() => Ok(elements.separated(&mut self.decisions)?),
            (Some(row), _) if !repeats => Err(elements.unclear(row)),
            _ => {
                self.decisions.extend(elements.first_marked(&RARE_MARKS).map(|row| elements.is_one_name(row)));
                Ok(Cells::One)
            }
        }
    }
}
