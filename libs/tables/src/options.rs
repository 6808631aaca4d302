//! The options that several families take.

use ateam::input::Input;
use ateam::{Error, ProblemOption, Result};

/// Those of [`Columns`](crate::Columns).
pub const COLUMNS: &[ProblemOption] = &[
    ProblemOption::value("cost-column", "HEADING", "The column of costs, or `none`"),
    ProblemOption::value("name-column", "HEADING", "The column that names the places or the vertices, or `none`"),
    ProblemOption::repeated("ignore-column", "HEADING", "A column that does not matter"),
    ProblemOption::flag("ignore-other-columns", "Columns that no option or known heading names do not matter"),
];

/// Those of [`Located`](crate::Located).
pub const COORDINATES: &[ProblemOption] = &[
    ProblemOption::flag("geographic", "Columns x and y are longitude and latitude"),
    ProblemOption::flag("planar", "Columns x and y are not degrees, though they look it"),
];

/// The tables of each [`Side`](crate::Side).
pub const SIDE_FILES: &[ProblemOption] = &[
    ProblemOption::value(
        "elements",
        "FILE",
        "A table of all elements: `element`, and any of weight, times, penalty, coordinates",
    ),
    ProblemOption::value(
        "sets",
        "FILE",
        "A table of sets: `set`, and any of cost, status, coordinates; or JUnit XML, for run times",
    ),
];

/// Those of [`Side::fixed`](crate::Side::fixed).
pub const FIXING: &[ProblemOption] = &[
    ProblemOption::repeated(
        "require",
        "NAME",
        "A set that must be chosen: its name, or its position if there are no names",
    ),
    ProblemOption::repeated("forbid", "NAME", "A set that must not be chosen"),
    ProblemOption::value("required-column", "HEADING", "The column that is true for the sets that must be chosen"),
    ProblemOption::value("forbidden-column", "HEADING", "The column that is true for those that must not"),
    ProblemOption::value("available-column", "HEADING", "The column that is false for those that must not"),
];

/// The first of the [`Limits`].
pub const BUDGET: &[ProblemOption] = &[ProblemOption::value(
    "budget",
    "B",
    "A limit on the total cost; on a cover with no --problem it implies max-cover",
)
.swept("budget")];

/// The second of the [`Limits`].
pub const MAX_SETS: &[ProblemOption] = &[
    ProblemOption::value("max-sets", "K", "A limit on the number of sets; with no --problem it implies max-cover")
        .swept("number of sets allowed"),
    ProblemOption::value("max-new", "K", "The same, but existing and required ones do not count")
        .swept("number of new sets allowed"),
];

/// The limits on a whole choice.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The most that it may cost.
    pub budget: Option<f64>,
    /// The most members that it may have: in all, or beside those that are required.
    pub most: Option<usize>,
    /// Whether that is the latter.
    pub counts_new: bool,
}

impl Limits {
    /// Those that the options give.
    pub fn of(input: &Input) -> Result<Self> {
        let count =
            |option| input.number(option, "a whole number from 0 up", |most| most >= 0.0 && most.fract() == 0.0);
        let (all, new) = (count("max-sets")?, count("max-new")?);
        if all.and(new).is_some() {
            return Err(Error::new("give --max-sets or --max-new, not both"));
        }
        let budget = input.number("budget", "a number", |_| true)?;
        Ok(Self { budget, most: all.or(new).map(|most| most as usize), counts_new: new.is_some() })
    }

    /// Whether there is either.
    pub fn is_any(self) -> bool {
        self.budget.is_some() || self.most.is_some()
    }

    /// The most members in all, where this many are required.
    pub fn max_sets(self, required: usize) -> Option<usize> {
        self.most.map(|most| if self.counts_new { most + required } else { most })
    }
}
