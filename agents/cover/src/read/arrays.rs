//! A matrix that a program already holds, taken with one copy.

use ateam::input::{Input, MOST_COST};
use ateam::{Error, Loaded, Result};
use ateam_cover_model::Kind;
use ateam_search::sparse::Lists;

use super::{Options, Pose, Question};
use crate::CoverInstance;

/// Sets and elements as compressed sparse lines, numbered from 0.
#[derive(Debug, Clone, Copy)]
pub struct SparseInput<'a> {
    /// The number of elements.
    pub elements: usize,
    /// One for each set.
    pub costs: &'a [f64],
    /// Whether a line lists the sets of an element, and not the elements of a set.
    pub by_element: bool,
    /// Where each line starts in `entries`, and then where the last ends.
    pub starts: &'a [u32],
    /// The lines, each ascending.
    pub entries: &'a [u32],
}

impl SparseInput<'_> {
    /// Poses the question that the options and side files of `input` ask about these sets.
    pub fn load(self, input: &Input, options: &Options, pose: Pose) -> Result<Loaded> {
        if options.is_on_graph() || options.has_distances {
            return Err(Error::new("a matrix of sets has no graph and no distances"));
        }
        let sets = CoverInstance::unnamed(Kind::Cover, self.elements, self.costs.to_vec(), self.columns()?);
        let mut question = Question::from(sets);
        if options.is_hitting() {
            question.turn_round(input.source());
        }
        question.read_side_files(input, options, options.is_hitting())?;
        question.pose("a matrix", input, options, pose)
    }

    fn columns(&self) -> Result<Lists> {
        let Self { elements, costs, by_element, starts, entries } = *self;
        if let Some(set) = costs.iter().position(|cost| cost.is_nan() || cost.abs() > MOST_COST) {
            return Err(Error::new(format!("the cost at index {set} must be a number within {MOST_COST:e}")));
        }
        let (line_count, width) = if by_element { (elements, costs.len()) } else { (costs.len(), elements) };
        if starts.len() != line_count + 1 || !starts.is_sorted() || starts[line_count] as usize > entries.len() {
            return Err(Error::new("the starts of the lines do not fit the matrix"));
        }
        let lines = || starts.windows(2).map(|ends| &entries[ends[0] as usize..ends[1] as usize]);
        let is_valid =
            |line: &[u32]| line.is_sorted_by(|a, b| a < b) && line.last().is_none_or(|&last| (last as usize) < width);
        if let Some(line) = lines().position(|line| !is_valid(line)) {
            return Err(Error::new(format!("the indices of line {line} must ascend, from 0 to below {width}")));
        }
        if by_element {
            return Ok(Lists::holders_of(|| lines().map(|line| line.iter().copied()), width));
        }
        let mut columns = Lists::with_capacity(line_count, entries.len());
        for line in lines() {
            columns.push(line.iter().copied());
        }
        Ok(columns)
    }
}
