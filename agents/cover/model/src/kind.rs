//! The three problems that share a model.

use serde::{Deserialize, Serialize};

/// How often each element must be in a chosen set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// At least once, at least cost.
    Cover,
    /// Exactly once, at least cost.
    Partition,
    /// At most once, for the greatest value.
    Packing,
}

impl Kind {
    /// The problem's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cover => "cover",
            Self::Partition => "partition",
            Self::Packing => "packing",
        }
    }

    /// Whether a row may be covered this many times.
    pub fn allows(self, times_covered: u32) -> bool {
        match self {
            Self::Cover => times_covered >= 1,
            Self::Partition => times_covered == 1,
            Self::Packing => times_covered <= 1,
        }
    }
}
