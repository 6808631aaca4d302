//! Siting questions, from the text of a file to the result.

mod conflicts;
mod enumeration;
mod large;
