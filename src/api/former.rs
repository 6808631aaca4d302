//! What ties the checkpoints of an earlier release to an instance whose serde form has changed since.

use serde::Serialize;

/// An instance as an earlier release had it. See [`Instance::former`](crate::Instance::former).
pub struct Former {
    pub(crate) form: Vec<u8>,
    /// Why the bounds and searches of that form do not hold for the present one.
    pub(crate) objection: Option<&'static str>,
}

impl Former {
    /// The earlier serde form of the same question, with the same model.
    pub fn new(form: &impl Serialize) -> Self {
        // A form that JSON cannot hold was in no checkpoint.
        Self { form: serde_json::to_vec(form).unwrap_or_default(), objection: None }
    }

    /// Says why the question has gained solutions since. A checkpoint then keeps its items, which are all
    /// checked again, and loses its claim and its searches.
    #[must_use]
    pub fn without_proofs(self, why: &'static str) -> Self {
        Self { objection: Some(why), ..self }
    }
}
