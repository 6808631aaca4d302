//! What an agent is for, by which a run shares out its time.

/// An agent's part in a team.
///
/// A kind that [declares](crate::AgentDefinition::role) none is a proof if it is exact or logs a proof, an improver if
/// it writes solutions, and otherwise a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It makes a first solution quickly. It is favoured until the team has one, and is an improver from then on.
    Start,
    /// It looks for better solutions. Improvers race for the time.
    Improver,
    /// It raises the bound little by little, or makes what others steer by.
    Bound,
    /// It pays only once it has finished, so it should [forecast](crate::Context::forecast) its end.
    Proof,
}

impl Role {
    pub(crate) fn races(self) -> bool {
        matches!(self, Self::Start | Self::Improver)
    }
}

/// Kinds of agent, each with the number of steps that a team takes before that kind joins in.
pub type StartingOrder = &'static [(&'static str, u64)];
