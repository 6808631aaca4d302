//! How an instance and its answers are shown to people.

use crate::{Allowance, Conflict, Drawing, Sheet};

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

    /// Which of `csv`, `svg`, `geojson` and `sol` its answers can be saved as, through
    /// [`sheet`](Self::sheet), [`drawing`](Self::drawing) and [`solution_text`](Self::solution_text).
    /// A wrong `--output` then fails before the run.
    fn renders(&self) -> &'static [&'static str] {
        &[]
    }

    /// A checked answer as a table, for CSV files, the terminal and the web page.
    fn sheet(&self, _answer: &A) -> Option<Sheet> {
        None
    }

    /// The names of the further [tables](Self::table) that it has. A workbook gets a sheet for each, and
    /// a file whose name ends in one, such as `plan_assignment.csv`, gets that table.
    fn table_names(&self) -> &'static [&'static str] {
        &[]
    }

    /// One of those tables, for a checked answer and then its alternatives.
    fn table(&self, _name: &str, _answers: &[A]) -> Option<Sheet> {
        None
    }

    /// A checked answer as a picture.
    fn drawing(&self, _answer: &A) -> Option<Drawing> {
        None
    }

    /// What the terminal says of a checked answer: some lines, and a table that may show more than
    /// the [`sheet`](Self::sheet) does.
    fn summary(&self, answer: &A) -> (Vec<String>, Option<Sheet>) {
        (Vec::new(), self.sheet(answer))
    }

    /// A checked answer as a `.sol` file.
    fn solution_text(&self, _answer: &A) -> Option<String> {
        None
    }

    /// The answer in a `.sol` file, not yet checked.
    fn parse_solution(&self, _text: &str) -> Result<A, String> {
        Err("a solution of this problem has no .sol form".to_owned())
    }

    /// The names of what an answer chooses, to be counted among alternatives.
    fn choices(&self, _answer: &A) -> Vec<String> {
        Vec::new()
    }

    /// What a checked answer leaves out, for the web page: each name with a word such as `not chosen`.
    /// Give no more than about `most` of each sort.
    fn left_out(&self, _answer: &A, _most: usize) -> Vec<(String, &'static str)> {
        Vec::new()
    }

    /// Two named parts of a checked answer's objective that pull against each other. A sweep plots the second against the first.
    fn trade_off(&self, _answer: &A) -> Option<[(&'static str, f64); 2]> {
        None
    }

    /// The instance as the text of a file, for `ateam convert`.
    fn export(&self, format: &str) -> Result<String, String> {
        Err(format!("an instance of this problem cannot be written as {format}"))
    }
}

impl<A> Report<A> for () {}
