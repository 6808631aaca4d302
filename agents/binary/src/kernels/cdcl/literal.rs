//! A variable with a value.

use serde::{Deserialize, Serialize};

/// The statement that a variable has a value. `!` gives the opposite one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Literal(u32);

impl Literal {
    /// The statement that this variable is 1, or that it is 0.
    #[inline]
    pub fn new(variable: u32, value: bool) -> Self {
        Self(2 * variable + u32::from(value))
    }

    /// Its variable.
    #[inline]
    pub fn variable(self) -> u32 {
        self.0 / 2
    }

    /// Whether it says that the variable is 1.
    #[inline]
    pub fn value(self) -> bool {
        self.0 % 2 == 1
    }

    /// Its place in a table with two entries for each variable.
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
