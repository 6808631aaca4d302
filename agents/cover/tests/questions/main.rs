//! Every problem and mix of options against enumeration, from the text of a file to the result.
//! Numbers are whole millionths here, so that the judge never rounds.

mod clauses;
mod conflicts;
mod graphs;
mod integers;
mod judge;
mod models;
mod rules;
mod tables;
mod tolerance;
mod writers;
