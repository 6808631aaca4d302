//! Every heading that a table reader understands, and the part that its column plays.
//!
//! Headings match by [`heading_is`](ateam::input::heading_is), and earlier ones in a list win. A word may stand for several
//! roles, such as `weight`; it goes to the first that a reader asks for.

use std::path::Path;

use ateam::input::{Source, heading_letters, is_named_by};

/// The part that a column plays.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the table below says what each is called")]
pub enum Role {
    Set,
    Element,
    Elements,
    Cost,
    Presence,
    Status,
    Required,
    Forbidden,
    Weight,
    Times,
    Demand,
    Penalty,
    Distance,
    Place,
    From,
    To,
    EdgeCost,
    X,
    Y,
    Price,
    Latitude,
    Longitude,
    VertexWeight,
    Geometry,
    Capacity,
    Load,
    Group,
}

/// Each role, what messages call it, the option that names its column, and its usual headings.
#[rustfmt::skip]
const HEADINGS: [(Role, &str, Option<&str>, &str); 27] = [
    (Role::Set, "sets", Some("set-column"),
        "set sets subset column site facility depot station store test testcase crew pairing shift option candidate name id"),
    (Role::Element, "elements", Some("element-column"),
        "element item requirement member customer client flight task row element1 item1"),
    (Role::Elements, "elements", Some("element-column"),
        "elements items requirements members customers clients flights tasks rows covers"),
    (Role::Cost, "costs", Some("cost-column"), "cost costs setcost totalcost price weight value profit"),
    (Role::Presence, "presence", Some("presence-column"), "covered covers iscovered cover coverage present presence inrange within reachable hit"),
    (Role::Status, "status", None, "status"),
    (Role::Required, "required", None, "required lockedin lockin mandatory forced fixed existing mustinclude musthave predefined preselected"),
    (Role::Forbidden, "forbidden", None, "forbidden lockedout lockout excluded exclude banned blocked unavailable"),
    (Role::Weight, "weights", Some("weight-column"), "population pop weight"),
    (Role::Times, "times", Some("times-column"), "times multiplicity"),
    (Role::Demand, "demand", None, "demand"),
    (Role::Penalty, "penalties", Some("penalty-column"), "penalty"),
    (Role::Distance, "distances", Some("distance-column"), "distance dist traveltime"),
    (Role::Place, "names", None, "name vertex vertices node central point place site city town id"),
    (Role::From, "first ends", None, "from source origin start u node1 vertex1"),
    (Role::To, "second ends", None, "to target destination end v node2 vertex2"),
    (Role::EdgeCost, "costs", Some("cost-column"), "cost weight distance length price"),
    (Role::X, "x", None, "x xcoord xcoordinate easting xloc"),
    (Role::Y, "y", None, "y ycoord ycoordinate northing yloc"),
    // Costs where `weight` and `value` could as well be about the elements.
    (Role::Price, "costs", Some("cost-column"), "cost costs setcost totalcost price"),
    (Role::Latitude, "latitudes", None, "lat latitude"),
    (Role::Longitude, "longitudes", None, "lon longitude lng long"),
    (Role::VertexWeight, "weights", Some("weight-column"), "weight cost value"),
    (Role::Geometry, "shapes", None, "geometry wkt geom thegeom wktgeom wktgeometry geometrywkt"),
    (Role::Capacity, "capacities", Some("capacity-column"), "capacity capacities"),
    (Role::Load, "loads", Some("load-column"), "load"),
    (Role::Group, "groups", Some("group-column"), "group"),
];

/// What pandas and R head the row numbers that they write.
pub(super) const INDEX: [&str; 6] = ["", "Unnamed: 0", "Unnamed: 0.1", "index", "X", "...1"];

impl Role {
    fn row(self) -> (Self, &'static str, Option<&'static str>, &'static str) {
        HEADINGS[self as usize]
    }

    /// What messages call it.
    pub fn title(self) -> &'static str {
        self.row().1
    }

    /// The option that names its column.
    pub fn option(self) -> Option<&'static str> {
        self.row().2
    }

    pub(super) fn headings(self) -> impl Iterator<Item = &'static str> {
        self.row().3.split(' ')
    }

    /// Whether this is one of its usual headings.
    pub fn is_headed(self, heading: &str) -> bool {
        let letters = heading_letters(heading);
        self.headings().any(|usual| self.is_spelt(&letters, usual))
    }

    /// `site_id` names a site, but `demand_id` is no demand.
    pub(super) fn is_spelt(self, letters: &str, usual: &str) -> bool {
        let holds_names =
            matches!(self, Self::Set | Self::Element | Self::Elements | Self::Place | Self::From | Self::To);
        letters == usual || holds_names && is_named_by(letters, usual)
    }
}

/// Whether a file is the settings of a Marxan project, or one of its tables. Other readers must leave those alone.
pub fn is_marxan(source: &Source) -> bool {
    let text = source.text();
    let first = text.lines().next().unwrap_or_default().to_lowercase();
    let has = |heading: &str| first.split([',', '\t', ' ', ';']).any(|cell| cell.trim_matches('"') == heading);
    let names_units = |line: &str| line.split_whitespace().next() == Some("PUNAME") && line.trim() != "PUNAME";
    let stem = Path::new(source.name()).file_stem().unwrap_or_default();
    text.len() < 1 << 16 && text.lines().any(names_units)
        || ["species", "pu", "amount"].into_iter().all(has)
        || (stem == "pu" || stem == "spec") && has("id")
}

#[test]
fn the_table_is_in_the_order_of_the_roles() {
    assert!(HEADINGS.iter().enumerate().all(|(position, row)| row.0 as usize == position));
}
