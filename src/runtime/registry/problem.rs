//! A problem as the registry knows it, and an instance that has been read.

use std::any::TypeId;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::api::erased::{AnyInstance, ItemKind};
use crate::api::input::Input;
use crate::api::reading::{Advice, Decision, Ground, Options, Reading, Setting, arguments};
use crate::api::source::Remarks;
use crate::{AgentKind, Error, Instance, Model, ProblemOption, Registry, Result, Team};

type Read = dyn Fn(&Input) -> Result<Loaded> + Send + Sync;
/// Takes an instance's serde form, and its annex.
type Decode = fn(&[u8], Value) -> Result<Arc<dyn AnyInstance>>;

/// A problem's name, options and reader.
#[derive(Clone)]
pub struct Problem {
    pub(crate) name: &'static str,
    /// The problem whose agents and teams also serve this one; else its own name.
    pub(crate) base: &'static str,
    pub(crate) family: &'static str,
    pub(crate) is_only_derived: bool,
    pub(crate) is_implied_by: fn(&Input) -> bool,
    pub(crate) options: Vec<ProblemOption>,
    pub(crate) solution: ItemKind,
    pub(super) migrate: fn() -> AgentKind,
    pub(crate) read: Arc<Read>,
    pub(crate) decode: Decode,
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
            family: name,
            is_only_derived: false,
            is_implied_by: |_| false,
            options: Vec::new(),
            solution: ItemKind::of::<I::Model, <I::Model as Model>::Solution>(),
            migrate: super::migrate::kind::<I::Model>,
            read: Arc::new(read),
            decode: |json, annex| {
                let mut instance = serde_json::from_slice::<I>(json).map_err(Error::new)?;
                instance.set_annex(annex);
                Ok(Arc::new(instance))
            },
        }
    }

    /// Lets the agents and teams of another problem with the same model serve this one too.
    #[must_use]
    pub fn like(self, base: &'static str) -> Self {
        Self { base, ..self }
    }

    /// Says that no user asks for it: it is only what another problem's reader may find that a file is
    /// [solved as](Instance::solved_as). It is then in no list, and has the team of the problem that it is [like](Self::like).
    #[must_use]
    pub fn only_derived(self) -> Self {
        Self { is_only_derived: true, ..self }
    }

    /// Says what help and messages call it together with its like, such as `siting`.
    #[must_use]
    pub fn in_family(self, family: &'static str) -> Self {
        Self { family, ..self }
    }

    /// Has its reader take each input for which `test` holds, in place of that of the problem which is asked for or
    /// is the default. The options of both are let through, so it must [check](Input::check_options) them.
    #[must_use]
    pub fn implied_by(self, test: fn(&Input) -> bool) -> Self {
        Self { is_implied_by: test, ..self }
    }

    /// Adds `--name VALUE` to the command line; the reader finds it in its [`Input`].
    #[must_use]
    pub fn option(self, name: &'static str, value_name: &'static str, help: &'static str) -> Self {
        self.options(&[&[ProblemOption::value(name, value_name, help)]])
    }

    /// Adds some groups of options.
    #[must_use]
    pub fn options(mut self, groups: &[&[ProblemOption]]) -> Self {
        self.options.extend(groups.concat());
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
    /// The same question, as another team solves it.
    other_form: Option<Arc<dyn AnyInstance>>,
    format: String,
    /// The file and its format, in words.
    origin: String,
    notes: Vec<String>,
    decisions: Vec<Decision>,
    /// The options with which it was read, and the same as a command.
    settled: (Vec<Setting>, String),
    /// Those of them with which `verify` can read the file again.
    pub(crate) options: Options,
    /// What reports call the choices and the elements, in place of their positions.
    pub(crate) aliases: Arc<[Vec<String>; 2]>,
    pub(crate) assumptions: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// All that it was read from, which nothing may be saved over.
    pub(crate) files: Vec<PathBuf>,
}

const PACKED_VERSION: u32 = 1;

/// The first line of a packed problem. The instance's serde form follows it.
#[derive(Serialize, Deserialize)]
struct Packed {
    format_version: u32,
    solved_as: String,
    origin: String,
    notes: Vec<String>,
    assumptions: Vec<String>,
    warnings: Vec<String>,
    #[serde(default)]
    options: Options,
    #[serde(default)]
    annex: Value,
    /// What the other form is solved as, and its serde form.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    other_form: Option<(String, String)>,
}

impl Loaded {
    /// An instance that was found in a file of this format.
    pub fn new(instance: impl Instance, format: &str) -> Self {
        Self::erased(Arc::new(instance), format)
    }

    pub(crate) fn erased(instance: Arc<dyn AnyInstance>, format: &str) -> Self {
        let (notes, decisions, settled, options, aliases, assumptions, warnings, files) = Default::default();
        let format = format.to_owned();
        Self {
            instance,
            other_form: None,
            origin: format.clone(),
            format,
            notes,
            decisions,
            settled,
            options,
            aliases,
            assumptions,
            warnings,
            files,
        }
    }

    /// The same, with another form of its question that takes the same answers. A run takes that form if its team
    /// or its checkpoint is for that one.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self { other_form: Some(other.instance), ..self }
    }

    /// In its other form, if only that passes a test.
    pub(crate) fn in_form_that(mut self, suits: impl Fn(&dyn AnyInstance) -> bool) -> Self {
        if let Some(other) = &mut self.other_form
            && !suits(&*self.instance)
            && suits(&**other)
        {
            std::mem::swap(&mut self.instance, other);
        }
        self
    }

    /// In the form that a team is for, if it has one.
    pub(crate) fn in_form_for(self, team: &Team, registry: &Registry) -> Self {
        self.in_form_that(|form| registry.are_alike(&team.problem, form.solved_as()))
    }

    pub(crate) fn heard_from(self, input: &Input) -> Self {
        let source = input.source();
        let decisions = input.decisions();
        let encoding = source.guessed_encoding.map_or(String::new(), |encoding| format!(" in {encoding}"));
        let Remarks { notes, files, warnings, .. } = source.remarks.lock().clone();
        Self {
            origin: format!("{} as {}{encoding}", source.name(), self.format),
            assumptions: decisions.iter().filter_map(Decision::as_assumption).collect(),
            settled: (input.settings(), input.command()),
            options: input.repeatable_options(),
            notes,
            files,
            decisions,
            warnings,
            ..self
        }
    }

    /// For one that was read with more options than these, where every other choice of those gave the same.
    pub(crate) fn credited_to(mut self, input: &Input) -> Self {
        let given = input.settings();
        for decision in self.decisions.iter_mut().filter(|decision| decision.ground == Ground::Told) {
            if decision.options.iter().any(|option| !given.contains(option)) {
                decision.ground = Ground::Forced;
                decision.finding += ", and any other meaning poses the same question";
            }
        }
        let assumptions = self.decisions.iter().filter_map(Decision::as_assumption).collect();
        Self { assumptions, settled: (given, input.command()), options: input.repeatable_options(), ..self }
    }

    /// The other ways in which the file could be read, one decision at a time.
    pub(crate) fn other_readings(&self) -> Vec<Advice> {
        let untold = self.decisions.iter().filter(|decision| decision.ground != Ground::Told);
        untold.flat_map(|decision| decision.alternatives.clone()).collect()
    }

    /// The instance and its warnings, for [`Registry::unpack`].
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let pack = |form: &Arc<dyn AnyInstance>| {
            let mut json = Vec::new();
            form.encode(&mut json).map_err(Error::internal)?;
            Ok((form.solved_as().to_owned(), String::from_utf8(json).map_err(Error::internal)?))
        };
        let packed = Packed {
            other_form: self.other_form.as_ref().map(pack).transpose()?,
            format_version: PACKED_VERSION,
            solved_as: self.solved_as().to_owned(),
            origin: self.origin.clone(),
            notes: self.notes.clone(),
            assumptions: self.assumptions.clone(),
            warnings: self.warnings.clone(),
            options: self.options.clone(),
            annex: self.instance.annex(),
        };
        let mut bytes = serde_json::to_vec(&packed).map_err(Error::internal)?;
        bytes.push(b'\n');
        self.instance.encode(&mut bytes).map_err(Error::internal)?;
        Ok(bytes)
    }

    pub(super) fn from_bytes(registry: &Registry, bytes: &[u8]) -> Result<Self> {
        let (head, instance) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0));
        let Packed { format_version, solved_as, origin, notes, assumptions, warnings, options, annex, other_form } =
            serde_json::from_slice(head).map_err(Error::new)?;
        if format_version != PACKED_VERSION {
            return Err(Error::new(format!(
                "this problem has format version {format_version}; this ateam reads {PACKED_VERSION}"
            )));
        }
        let decode = |name: &str, json, annex| (registry.problem(name).map_err(Error::new)?.decode)(json, annex);
        let instance = decode(&solved_as, instance, annex)?;
        let other_form =
            other_form.as_ref().map(|(name, json)| decode(name, json.as_bytes(), Value::Null)).transpose()?;
        Ok(Self { other_form, notes, assumptions, warnings, options, ..Self::erased(instance, &origin) })
    }

    /// The same, with names by which its reports call the choices and the elements that it knows only by their
    /// positions. Either list may be empty.
    #[must_use]
    pub fn with_aliases(self, choices: Vec<String>, elements: Vec<String>) -> Self {
        Self { aliases: Arc::new([choices, elements]), ..self }
    }

    /// The name of its problem.
    pub fn problem(&self) -> &str {
        self.instance.problem()
    }

    /// The name of the problem whose teams solve it.
    pub fn solved_as(&self) -> &str {
        self.instance.solved_as()
    }

    /// That name, and then the one of any [other form](Self::or).
    pub fn forms(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.instance).chain(&self.other_form).map(|form| form.solved_as())
    }

    /// Whether a greater objective is better.
    pub fn maximises(&self) -> bool {
        self.instance.maximises()
    }

    /// One line that says what was read, and which column played which part.
    pub fn describe(&self) -> String {
        let notes = if self.notes.is_empty() { String::new() } else { format!(" ({})", self.notes.join("; ")) };
        format!("read {}: {}, {}{notes}", self.origin, self.problem(), self.instance.describe())
    }

    /// What `--assume` has settled.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// How the file was read, and why.
    pub fn reading(&self) -> Reading {
        Reading {
            format: self.format.clone(),
            problem: self.problem().to_owned(),
            size: self.instance.describe(),
            decisions: self.decisions.clone(),
            assumptions: self.assumptions.clone(),
            warnings: self.warnings.clone(),
            sample: self.instance.report().sample(),
            options: arguments(&self.settled.0),
            command: self.settled.1.clone(),
        }
    }

    /// The command that reads the same, with all its options.
    pub(crate) fn command(&self) -> &str {
        &self.settled.1
    }

    /// What was odd about the input.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
