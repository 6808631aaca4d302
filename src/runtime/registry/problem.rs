//! A problem as the registry knows it, and an instance that has been read.

use std::any::TypeId;
use std::sync::Arc;

use crate::api::erased::{AnyInstance, ItemKind};
use crate::api::input::Input;
use crate::api::source::Source;
use crate::{AgentKind, Error, Instance, Model, Result};

type Read = dyn Fn(&Input) -> Result<Loaded> + Send + Sync;

/// A problem's name, options and reader.
#[derive(Clone)]
pub struct Problem {
    pub(crate) name: &'static str,
    /// The problem whose agents and teams also serve this one; else its own name.
    pub(crate) base: &'static str,
    pub(crate) options: Vec<ProblemOption>,
    pub(crate) solution: ItemKind,
    pub(crate) read: Arc<Read>,
    pub(crate) decode: fn(&[u8]) -> Result<Arc<dyn AnyInstance>>,
}

#[derive(Clone, Copy)]
pub(crate) struct ProblemOption {
    pub name: &'static str,
    pub value_name: Option<&'static str>,
    pub help: &'static str,
    pub repeats: bool,
}

impl Problem {
    /// A problem whose files `read` turns into an instance, and the name of the format it found.
    pub fn new<I: Instance>(
        name: &'static str,
        read: impl Fn(&Input) -> Result<(I, &'static str)> + Send + Sync + 'static,
    ) -> Self {
        Self::loaded_by::<I>(name, move |input| read(input).map(|(instance, format)| Loaded::new(instance, format)))
    }

    /// A problem whose instances are of type `I`, but whose reader may find that a file or its
    /// options pose another; see [`Instance::solved_as`].
    pub fn loaded_by<I: Instance>(
        name: &'static str,
        read: impl Fn(&Input) -> Result<Loaded> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            base: name,
            options: Vec::new(),
            solution: ItemKind::of::<I::Model, <I::Model as Model>::Solution>(),
            read: Arc::new(read),
            decode: |json| Ok(Arc::new(serde_json::from_slice::<I>(json).map_err(Error::new)?)),
        }
    }

    /// Lets the agents and teams of another problem with the same model serve this one too.
    #[must_use]
    pub fn like(self, base: &'static str) -> Self {
        Self { base, ..self }
    }

    /// Adds `--name VALUE` to the command line; the reader finds it in its [`Input`].
    #[must_use]
    pub fn option(mut self, name: &'static str, value_name: &'static str, help: &'static str) -> Self {
        self.options.push(ProblemOption { name, value_name: Some(value_name), help, repeats: false });
        self
    }

    /// Adds `--name VALUE`, which may be given many times.
    #[must_use]
    pub fn repeated_option(mut self, name: &'static str, value_name: &'static str, help: &'static str) -> Self {
        self.options.push(ProblemOption { name, value_name: Some(value_name), help, repeats: true });
        self
    }

    /// Adds `--name`, with no value.
    #[must_use]
    pub fn flag(mut self, name: &'static str, help: &'static str) -> Self {
        self.options.push(ProblemOption { name, value_name: None, help, repeats: false });
        self
    }

    pub(crate) fn model(&self) -> TypeId {
        self.solution.model
    }

    pub(crate) fn takes(&self, option: &str) -> bool {
        self.options.iter().any(|own| own.name == option)
    }

    pub(crate) fn is_served_by(&self, kind: &AgentKind) -> bool {
        let is_listed = kind.problems.contains(&self.name) || kind.problems.contains(&self.base);
        kind.model == self.model() && (kind.problems.is_empty() || is_listed)
    }
}

/// An instance of any problem, with what its reader had to say.
#[derive(Clone)]
pub struct Loaded {
    pub(crate) instance: Arc<dyn AnyInstance>,
    /// How the file was understood.
    pub(crate) reading: String,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl Loaded {
    /// An instance that was found in a file of this format.
    pub fn new(instance: impl Instance, format: &str) -> Self {
        Self::erased(Arc::new(instance), format)
    }

    pub(crate) fn erased(instance: Arc<dyn AnyInstance>, format: &str) -> Self {
        Self { instance, reading: format.to_owned(), notes: Vec::new(), warnings: Vec::new() }
    }

    pub(super) fn heard_from(self, source: &Source) -> Self {
        let remarks = source.remarks.lock();
        let encoding = source.guessed_encoding.map_or(String::new(), |encoding| format!(" in {encoding}"));
        let reading = format!("{} as {}{encoding}", source.name(), self.reading);
        Self { reading, notes: remarks.notes.clone(), warnings: remarks.warnings.clone(), ..self }
    }

    /// The name of its problem.
    pub fn problem(&self) -> &str {
        self.instance.problem()
    }

    /// The name of the problem whose teams solve it.
    pub fn solved_as(&self) -> &str {
        self.instance.solved_as()
    }

    /// One line that says what was read, and which column played which part.
    pub fn describe(&self) -> String {
        let notes = if self.notes.is_empty() { String::new() } else { format!(" ({})", self.notes.join("; ")) };
        format!("read {}: {}, {}{notes}", self.reading, self.problem(), self.instance.describe())
    }

    /// What may have been misread.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
