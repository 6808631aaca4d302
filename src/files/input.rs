//! Reading users' files: what every problem's reader builds on.
//!
//! [`Source`] undoes compression and encodings, [`Tokens`] scans numeric formats, and [`Table`]
//! reads CSV as spreadsheets save it. Their errors name the file, the line and the cause.
//!
//! A reader never guesses in silence: it records each [`Decision`] with its [`Ground`], and refuses
//! what is unclear with [advice](Input::advise).

mod columns;
mod decode;
mod decompress;
mod headings;
mod names;
mod number;
mod open;
mod table;
mod tokens;
mod workbook;

pub use columns::Columns;
pub use headings::Role;
pub use names::Names;
pub(crate) use open::split_sheet;
pub use table::{Numbers, Row, Table};
pub use tokens::Tokens;

pub use crate::api::input::Input;
pub use crate::api::reading::{Advice, Decision, Ground, Reading, Setting};
pub use crate::api::source::Source;
pub use crate::api::text::{excerpt, heading_is};

/// The greatest size of a cost. Sums of costs beyond it would lose whole units.
pub const MOST_COST: f64 = 1e15;
