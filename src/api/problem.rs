//! What a crate implements to add a problem.

use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Allowance, Conflict, Drawing, Former, Formula, Granularity, Premise, Proof, Sheet};

/// A problem as the user stated it. It is the judge of every final answer.
///
/// Its serde form is what remote workers receive and what ties a checkpoint to its instance.
pub trait Instance: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// What the team works on, after presolve.
    type Model: Model;
    /// A solution in the user's numbering: the `solution` field of a result.
    type Answer: Serialize + DeserializeOwned;

    /// The name under which the problem is registered.
    fn problem(&self) -> &str;

    /// The registered problem whose model and default team solve it, where options or its form
    /// make that another than [`problem`](Self::problem).
    fn solved_as(&self) -> &str {
        self.problem()
    }

    /// The size in a few words, such as `1000 sets, 200 elements`.
    fn describe(&self) -> String;

    /// Its first few sets or vertices in words, by which `ateam inspect` lets a user check the reading.
    fn sample(&self) -> Vec<String> {
        Vec::new()
    }

    /// Checks an answer from scratch, and gives its objective or says what is wrong.
    fn check(&self, answer: &Self::Answer) -> Result<f64, String>;

    /// Builds the model, or says why there is no solution. It must give the same model each
    /// time, as workers and resumed runs repeat it.
    fn presolve(self: &Arc<Self>) -> Result<Self::Model, String>;

    /// The model as it was when checkpoints had this format version, for a run that resumes from
    /// one: its items are in that model's terms. Only a problem whose presolve has changed needs it.
    fn presolve_as_of(self: &Arc<Self>, _checkpoint_version: u32) -> Result<Self::Model, String> {
        self.presolve()
    }

    /// The serde form that an earlier release gave this instance, if that differs, so that its checkpoints open.
    fn former(&self) -> Option<Former> {
        None
    }

    /// Translates a solution of the model for the user.
    fn answer(&self, model: &Self::Model, solution: &<Self::Model as Model>::Solution) -> Self::Answer;

    /// Turns an earlier answer, perhaps to slightly different data, into a solution of the model.
    fn adopt(&self, _model: &Self::Model, _answer: &Self::Answer) -> Option<<Self::Model as Model>::Solution> {
        None
    }

    /// Whether the model has variables of its own that can make a solution cost more than its answer does. Each
    /// new best solution is then [adopted](Self::adopt) afresh from its answer, which must set those at their best.
    /// A starting answer loses any helpers that it lists by way of [`to_ones`](Self::to_ones) and back.
    fn has_helpers(&self) -> bool {
        false
    }

    /// A quick answer, for instances whose presolve would keep the user waiting.
    fn first_answer(&self) -> Option<Self::Answer> {
        None
    }

    /// For an instance that is known to have no solution: a few rules that cannot all hold.
    fn conflict(&self, _allowance: &Allowance) -> Option<Conflict> {
        None
    }

    /// Whether more is better. Models always minimise, so such a model negates the objective.
    fn maximises(&self) -> bool {
        false
    }

    /// The step between objective values, by which bounds round up.
    fn granularity(&self) -> Granularity {
        Granularity::NONE
    }

    /// Which of `csv`, `svg`, `geojson` and `sol` its answers can be saved as, through
    /// [`sheet`](Self::sheet), [`drawing`](Self::drawing) and [`solution_text`](Self::solution_text).
    /// A wrong `--output` then fails before the run.
    fn renders(&self) -> &'static [&'static str] {
        &[]
    }

    /// A checked answer as a table, for CSV files, the terminal and the web page.
    fn sheet(&self, _answer: &Self::Answer) -> Option<Sheet> {
        None
    }

    /// The names of the further [tables](Self::table) that it has. A workbook gets a sheet for each, and
    /// a file whose name ends in one, such as `plan_assignment.csv`, gets that table.
    fn table_names(&self) -> &'static [&'static str] {
        &[]
    }

    /// One of those tables, for a checked answer and then its alternatives.
    fn table(&self, _name: &str, _answers: &[Self::Answer]) -> Option<Sheet> {
        None
    }

    /// A checked answer as a picture.
    fn drawing(&self, _answer: &Self::Answer) -> Option<Drawing> {
        None
    }

    /// What the terminal says of a checked answer: some lines, and a table that may show more than
    /// the [`sheet`](Self::sheet) does.
    fn summary(&self, answer: &Self::Answer) -> (Vec<String>, Option<Sheet>) {
        (Vec::new(), self.sheet(answer))
    }

    /// A checked answer as a `.sol` file.
    fn solution_text(&self, _answer: &Self::Answer) -> Option<String> {
        None
    }

    /// The answer in a `.sol` file, not yet checked.
    fn parse_solution(&self, _text: &str) -> Result<Self::Answer, String> {
        Err(format!("a solution of {} has no .sol form", self.problem()))
    }

    /// The names of what an answer chooses, to be counted among alternatives.
    fn choices(&self, _answer: &Self::Answer) -> Vec<String> {
        Vec::new()
    }

    /// What a checked answer leaves out, for the web page: each name with a word such as `not chosen`.
    /// Give no more than about `most` of each sort.
    fn left_out(&self, _answer: &Self::Answer, _most: usize) -> Vec<(String, &'static str)> {
        Vec::new()
    }

    /// About `count` answers like this one. They fill the list of alternatives where presolve or
    /// a quick proof has left the memories short of them, and are checked like any others.
    fn variations(&self, _answer: &Self::Answer, _count: usize) -> Vec<Self::Answer> {
        Vec::new()
    }

    /// The share of its choices in which each alternative is to differ from each other, unless the user says.
    fn usual_difference(&self) -> f64 {
        0.0
    }

    /// A good answer that differs from each of some checked ones in about this share of its
    /// [choices](Self::choices). It is checked like any other.
    fn distant_answer(&self, _earlier: &[Self::Answer], _share: f64, _allowance: &Allowance) -> Option<Self::Answer> {
        None
    }

    /// Two named parts of a checked answer's objective that pull against each other. A sweep plots the second against the first.
    fn trade_off(&self, _answer: &Self::Answer) -> Option<[(&'static str, f64); 2]> {
        None
    }

    /// The instance as a certificate states it, or why it has none. One that has also implements the next three.
    fn formula(&self) -> Result<Formula, String> {
        Err(format!("{} has no certificate; covers, partitions, packings and 0-1 models do", self.problem()))
    }

    /// The formula's variables at 1 for a checked answer.
    fn to_ones(&self, _answer: &Self::Answer) -> Vec<u32> {
        Vec::new()
    }

    /// The answer for a solution of the formula.
    fn answer_of_ones(&self, _ones: Vec<u32>) -> Option<Self::Answer> {
        None
    }

    /// Logs why there is no solution, until the proof [is finished](Proof::is_finished). It is called
    /// where presolve has found that, as no agent runs then.
    fn log_refutation(&self, _proof: &Proof) {}

    /// The instance as the text of a file, for `ateam convert`.
    fn export(&self, format: &str) -> Result<String, String> {
        Err(format!("a {} instance cannot be written as {format}", self.problem()))
    }
}

/// The minimisation problem that agents see. Its optimum is that of its instance.
pub trait Model: Sized + Send + Sync + 'static {
    /// What `primal` memories hold.
    type Solution: Item<Self>;

    /// How many items a memory holds when the team does not say.
    fn capacity(&self) -> usize {
        50
    }

    /// A lower bound that presolve has proved.
    fn floor(&self) -> f64 {
        f64::NEG_INFINITY
    }

    /// A cost that no solution exceeds, so that a higher bound proves there is none.
    fn ceiling(&self) -> f64 {
        f64::INFINITY
    }

    /// A solution that presolve has found.
    fn known_solution(&self) -> Option<Self::Solution> {
        None
    }
}

/// Something a memory holds: a solution, a dual vector, a cut, or a kind of your own.
pub trait Item<M>: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// The word after `holds =` in a team. A model's solution uses `primal`.
    const KIND: &'static str;

    /// Whether the value that [`check`](Self::check) gives is a lower bound for the whole model.
    const PROVES_BOUND: bool = false;

    /// Recomputes the item's value, trusting nothing in it, or says why it is invalid.
    /// Solutions rank by lowest value, all other items by highest.
    fn check(&self, model: &M) -> Result<f64, String>;

    /// Whatever its [check](Self::check) has had to take on trust. A bound that rests on any is only a claim.
    fn premises(&self, _model: &M) -> Vec<Box<dyn Premise<M>>>
    where
        M: Model,
    {
        Vec::new()
    }

    /// Equal for equal items, so that memories can refuse duplicates.
    /// See [`fingerprint`](crate::fingerprint).
    fn fingerprint(&self) -> u64;

    /// How unlike another item this is, for `most-similar`. Without it, values are compared.
    fn distance(&self, _other: &Self) -> Option<f64> {
        None
    }
}
