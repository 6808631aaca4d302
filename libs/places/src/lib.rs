//! Points on a plane or on the earth: which lie near which, how files give them, and units.
//!
//! `ateam-graph` re-exports [`Places`]. The rest is internal to ateam, and may change in any release.

mod columns;
mod geojson;
mod places;
mod shape;
mod units;

pub use geojson::{as_table, is_geojson};
pub use places::{EARTH, Places, great_circle, on_sphere};
pub use units::{Radius, Unit};
