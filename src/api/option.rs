//! The options that a problem declares.

/// Those that every problem takes.
pub(crate) const GENERAL_OPTIONS: [&str; 6] = ["problem", "format", "sheet", "encoding", "strict", "assume"];

/// An option of the command line, which a reader finds in its [`Input`](crate::input::Input).
#[derive(Debug, Clone, Copy)]
pub struct ProblemOption {
    pub(crate) name: &'static str,
    pub(crate) value_name: Option<&'static str>,
    pub(crate) help: &'static str,
    pub(crate) repeats: bool,
    pub(crate) axis: Option<Axis>,
}

/// What an option's value comes to, in the unit that all of its sort share, such as 1000 and `m` for `1km`.
pub type Amount = fn(&str) -> Option<(f64, &'static str)>;

/// How a sweep shows an option.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Axis {
    pub title: &'static str,
    pub amount: Amount,
}

impl ProblemOption {
    /// `--name VALUE`. With the value name `FILE`, no output may replace that file.
    pub const fn value(name: &'static str, value_name: &'static str, help: &'static str) -> Self {
        Self { name, value_name: Some(value_name), help, repeats: false, axis: None }
    }

    /// `--name VALUE`, which may be given many times.
    pub const fn repeated(name: &'static str, value_name: &'static str, help: &'static str) -> Self {
        Self { repeats: true, ..Self::value(name, value_name, help) }
    }

    /// `--name`, with no value.
    pub const fn flag(name: &'static str, help: &'static str) -> Self {
        Self { name, value_name: None, help, repeats: false, axis: None }
    }

    /// Lets `ateam sweep` give it a range of numbers. In the title of its axis, `sets` stands for whatever is chosen.
    #[must_use]
    pub const fn swept(self, title: &'static str) -> Self {
        self.swept_in_units(title, |text| Some((text.trim().parse().ok()?, "")))
    }

    /// Likewise, for values that may have units.
    #[must_use]
    pub const fn swept_in_units(self, title: &'static str, amount: Amount) -> Self {
        Self { axis: Some(Axis { title, amount }), ..self }
    }
}
