//! How an agent tells the scheduler what it is likely to be worth.

/// An agent's own judgement of its chances on an instance. It sets the agent's first share of the CPU,
/// which the scheduler then raises or cuts by what the agent gains for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Outlook {
    /// It wants only enough to notice if that changes: a twentieth of the usual share.
    Hopeless,
    /// Others are likely to do better: a quarter.
    Poor,
    /// What an agent has until it says otherwise.
    Fair,
    /// It leads, or others wait for its work: four times as much.
    Good,
    /// It is about to end the run, or nothing else comes close: sixteen times.
    Decisive,
}

impl Outlook {
    /// Finer grades than these made no difference that five seeds could show.
    pub(crate) fn priority(self) -> f64 {
        match self {
            Self::Hopeless => 0.05,
            Self::Poor => 0.25,
            Self::Fair => 1.0,
            Self::Good => 4.0,
            Self::Decisive => 16.0,
        }
    }
}
