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
}

impl ProblemOption {
    /// `--name VALUE`. With the value name `FILE`, no output may replace that file.
    pub const fn value(name: &'static str, value_name: &'static str, help: &'static str) -> Self {
        Self { name, value_name: Some(value_name), help, repeats: false }
    }

    /// `--name VALUE`, which may be given many times.
    pub const fn repeated(name: &'static str, value_name: &'static str, help: &'static str) -> Self {
        Self { repeats: true, ..Self::value(name, value_name, help) }
    }

    /// `--name`, with no value.
    pub const fn flag(name: &'static str, help: &'static str) -> Self {
        Self { name, value_name: None, help, repeats: false }
    }
}
