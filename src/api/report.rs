//! How an instance and its answers are shown to people.

use super::source::Source;
use crate::{Allowance, Conflict, Description, Result, Sheet, Wording};

/// What [`Instance::report`](crate::Instance::report) gives, for answers of type `A`.
pub trait Report<A> {
    /// Its first few sets or vertices in words, by which `ateam inspect` lets a user check the reading.
    fn sample(&self) -> Vec<String> {
        Vec::new()
    }

    /// For an instance that is known to have no solution: a few rules that cannot all hold.
    fn conflict(&self, _allowance: &Allowance) -> Option<Conflict> {
        None
    }

    /// What it asks.
    fn wording(&self) -> Option<Wording> {
        None
    }

    /// Which of `csv`, `svg`, `geojson` and `sol` its answers can be saved as. A wrong `--output` then fails before the run.
    fn renders(&self) -> &'static [&'static str] {
        &[]
    }

    /// What an answer comes to. It is a checked one, or one from [`read_answer`](Self::read_answer), which may break a rule.
    fn description(&self, _answer: A, _alternatives: Vec<A>) -> Option<Description<'_>> {
        None
    }

    /// For an answer that fails its check: what it comes to all the same, and each rule that it breaks, a line for
    /// each.
    fn audit(&self, _answer: &A) -> Vec<String> {
        Vec::new()
    }

    /// Who is better and who is worse off than under an earlier answer: a sentence, and a row for each.
    fn compare(&self, _before: &A, _after: &A) -> Option<(String, Sheet)> {
        None
    }

    /// The answer in a table such as its own `solution`, for `--start` and `--baseline`. A row that names something
    /// unknown is left out, with a [warning](Source::warn).
    fn read_answer(&self, table: &Source) -> Result<A> {
        Err(table.error("this is not a JSON result of ateam, and no table can give a solution of this problem"))
    }

    /// A checked answer as a `.sol` file.
    fn solution_text(&self, _answer: &A) -> Option<String> {
        None
    }

    /// The answer in a `.sol` file, not yet checked.
    fn parse_solution(&self, _text: &str) -> Result<A, String> {
        Err("a solution of this problem has no .sol form".to_owned())
    }

    /// The names of what an answer chooses, by which answers are told apart.
    fn choices(&self, _answer: &A) -> Vec<String> {
        Vec::new()
    }

    /// The instance as the text of a file, for `ateam convert`.
    fn export(&self, format: &str) -> Result<String, String> {
        Err(format!("an instance of this problem cannot be written as {format}"))
    }
}

impl<A> Report<A> for () {}
