//! Reading users' files: what every problem's reader builds on.
//!
//! [`Source`] undoes compression and encodings, [`Tokens`] scans numeric formats, and [`Table`]
//! reads CSV as spreadsheets save it. Their errors name the file, the line and the cause.
//!
//! A reader never guesses. It records each [`Decision`] with its [`Ground`], and each [`Doubt`] with its likely
//! meanings. A doubt that no option settles ends in a refusal, which offers them.

mod bundle;
mod decode;
mod decompress;
mod duration;
mod names;
mod number;
mod open;
mod table;
mod tokens;
mod workbook;

pub use duration::duration;
pub use names::Names;
pub(crate) use open::split_sheet;
pub use table::{Numbers, Row, Table};
pub use tokens::Tokens;

pub use crate::api::doubt::Doubt;
pub use crate::api::input::{Input, MOST_COST, MOST_LISTED_HEADINGS, named_column};
pub use crate::api::reading::{Advice, Decision, Ground, Reading, Setting};
pub use crate::api::source::Source;
pub use crate::api::text::{excerpt, heading_is, heading_letters, is_named_by};
