//! Positions in the user's input. Presolve drops and renumbers, so they are not the model's.

/// A set's position in the user's input, from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UserSet(pub u32);

/// An element's position in the user's input, from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UserElement(pub u32);
