//! What users' tables say, for every family: which column plays which part, where places lie, in what units, and
//! the [`Answer`] that names some of their rows. [`ateam::input`] splits a file into cells, and knows no heading.

mod answer;
mod cells;
mod columns;
mod distances;
mod headings;
pub mod options;
mod places;
mod roll;
mod side;
mod terms;
mod totals;
mod travel;
mod units;

pub use answer::{Answer, Label};
pub use cells::{cell_of_json, flag, flags, is_no_route, with_commas};
pub use columns::Columns;
pub use distances::{Distances, Finder, Pairs, Rounding};
pub use headings::{Role, is_id_heading, is_marxan};
pub use places::{EARTH, Lines, Located, Places, as_table, great_circle, is_geojson, on_sphere};
pub use roll::Roll;
pub use side::{Attribute, Facts, Purpose, Side, joined};
pub use terms::{Noun, Terms};
pub use totals::{ALL_ROWS, is_total_column, without_totals};
pub use travel::{Travel, are_same_length};
pub use units::{Dimension, Radius, Unit};
