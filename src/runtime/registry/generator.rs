//! What a family adds to `ateam generate` and `ateam new-agent`.

use std::any::TypeId;
use std::sync::Arc;

use crate::api::param::{Param, ParamSpec, ParamValue};
use crate::{Model, Params, Rng};

/// The text of a generated instance, and of its side files by the option that takes each.
pub type Generated = (String, Vec<(&'static str, String)>);

type Generate = dyn Fn(&Params, &mut Rng) -> Result<Generated, String> + Send + Sync;

/// A class of random instances.
#[derive(Clone)]
pub struct Generator {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) params: Vec<ParamSpec>,
    pub(crate) generate: Arc<Generate>,
}

impl Generator {
    /// A class that `generate` draws from.
    pub fn new(
        name: &'static str,
        summary: &'static str,
        generate: impl Fn(&Params, &mut Rng) -> Result<Generated, String> + Send + Sync + 'static,
    ) -> Self {
        Self { name, summary, params: Vec::new(), generate: Arc::new(generate) }
    }

    /// Adds a parameter, which becomes a command-line option.
    #[must_use]
    pub fn param<T: ParamValue>(mut self, param: &Param<T>) -> Self {
        self.params.push(param.spec.clone());
        self
    }
}

/// The crate that `ateam new-agent` writes for a family of problems.
#[derive(Clone)]
pub struct Template {
    pub(crate) family: &'static str,
    pub(crate) family_folder: &'static str,
    pub(crate) files: &'static [(&'static str, &'static str)],
    /// The model that its agent is for. With none, it serves any problem.
    pub(crate) model: Option<TypeId>,
}

impl Template {
    /// A crate that depends on the crate `family`, whose source was in `family_folder` when it
    /// was built. In `files`, as path and text, the agent is `my-agent`, `my_agent` or `MyAgent`.
    /// The problem's own crate is `my_family`; it needs a function `register` and a feature `highs`, which may be empty.
    /// They are `src/lib.rs`, with a function `register`, and any tests. Files that it has replace the usual ones.
    pub fn new(
        family: &'static str,
        family_folder: &'static str,
        files: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self { family, family_folder, files, model: None }
    }

    /// Keeps it to the problems of one model. The registry holds one template for each.
    #[must_use]
    pub fn for_model<M: Model>(self) -> Self {
        Self { model: Some(TypeId::of::<M>()), ..self }
    }
}
