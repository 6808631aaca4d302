//! Every heading that a table reader understands, and the part that its column plays.
//!
//! Headings match by [`heading_is`](ateam::input::heading_is), and earlier ones in a list win. A word may stand for several
//! roles, such as `weight`; it goes to the first that a reader asks for.

use std::path::Path;

use ateam::input::{Input, Source, heading_is, heading_letters, is_named_by};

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
    Closed,
    Available,
    Needed,
    Height,
    Prize,
    OneWay,
    ReverseCost,
    Terminal,
    Existing,
}

/// Each role, what messages call it, the option that names its column, and its usual headings.
#[rustfmt::skip]
const HEADINGS: [(Role, &str, Option<&str>, &str); 36] = [
    (Role::Set, "sets", Some("set-column"),
        "set sets subset column site facility depot station store test testcase crew pairing shift option candidate name id \
        warehouse plant hub supplier duty route sensor"),
    (Role::Element, "elements", Some("element-column"),
        "element item requirement member customer client flight task row element1 item1 \
        demandid demandpoint demandnode trip mutant"),
    (Role::Elements, "elements", Some("element-column"),
        "elements items requirements members customers clients flights tasks rows covers trips legs mutants"),
    (Role::Cost, "costs", Some("cost-column"), "cost costs setcost totalcost price weight value profit fixedcost openingcost"),
    (Role::Presence, "presence", Some("presence-column"), "covered covers iscovered cover coverage present presence inrange within reachable hit"),
    (Role::Status, "status", None, "status"),
    (Role::Required, "marks of what must be chosen", Some("required-column"),
        "required lockedin lockin mandatory forced fixed existing mustinclude musthave predefined preselected"),
    (Role::Forbidden, "marks of what must not be chosen", Some("forbidden-column"),
        "forbidden lockedout lockout excluded exclude banned blocked unavailable"),
    (Role::Weight, "weights", Some("weight-column"), "population pop weight inhabitants residents"),
    (Role::Times, "times", Some("times-column"), "times multiplicity"),
    (Role::Demand, "demand", None, "demand demands"),
    (Role::Penalty, "penalties", Some("penalty-column"), "penalty"),
    (Role::Distance, "distances", Some("distance-column"), "distance dist traveltime"),
    (Role::Place, "names", Some("name-column"), "name vertex vertices node central point place site city town id junction"),
    (Role::From, "first ends", Some("from-column"),
        "from source origin start u node1 vertex1 fromnode startnode initnode sourcenode anode src tail"),
    (Role::To, "second ends", Some("to-column"),
        "to target destination end v node2 vertex2 tonode endnode termnode targetnode bnode dst head"),
    (Role::EdgeCost, "costs", Some("cost-column"), "cost weight distance length price dist len"),
    (Role::X, "x", None, "x xcoord xcoordinate easting xloc"),
    (Role::Y, "y", None, "y ycoord ycoordinate northing yloc"),
    // Costs where `weight` and `value` could as well be about the elements.
    (Role::Price, "costs", Some("cost-column"), "cost costs setcost totalcost price fixedcost openingcost"),
    (Role::Latitude, "latitudes", None, "lat latitude"),
    (Role::Longitude, "longitudes", None, "lon longitude lng long"),
    (Role::VertexWeight, "weights", Some("weight-column"), "weight cost price"),
    (Role::Geometry, "shapes", None, "geometry wkt geom thegeom wktgeom wktgeometry geometrywkt"),
    (Role::Capacity, "capacities", Some("capacity-column"), "capacity capacities"),
    (Role::Load, "loads", Some("load-column"), "load"),
    (Role::Group, "groups", Some("group-column"), "group"),
    (Role::Closed, "marks of what is closed", None, "closed isclosed disabled inactive"),
    (Role::Available, "marks of what may be chosen", Some("available-column"),
        "available isavailable active isactive enabled allowed eligible"),
    (Role::Needed, "times", None, "required needed need requirement staff staffneeded staffrequired requiredstaff minstaff"),
    (Role::Height, "heights", None, "z zcoord zcoordinate elevation altitude"),
    (Role::Prize, "prizes", None, "prize profit reward"),
    (Role::OneWay, "directions", None, "oneway isoneway directed direction dir"),
    (Role::ReverseCost, "costs of the way back", None, "reversecost rcost costreverse"),
    (Role::Terminal, "marks of terminals", None, "terminal terminals isterminal"),
    (Role::Existing, "marks of what exists", None, "existing isexisting exists built"),
];

/// Words that lean to one side, though a school may as well be served as serve. One alone only orders the
/// meanings that are offered.
const LIKELY_SETS: &str = "school clinic hospital shop centre center office ambulance camera antenna tower team worker \
    driver vehicle tour pattern vendor provider service";
const LIKELY_ELEMENTS: &str = "zone ward tract block district area region village town city home household resident \
    person student pupil patient skill topic period hour slot line feature demand";

/// The last words of headings over numbers that only label.
const LABELS: &str =
    "id ids no nr code key fid gid oid uid osmid objectid geoid zip zipcode postcode fips phone address street";

/// A heading's last word, in small letters: `id` in `SiteID` and in `site_id`.
fn last_word(heading: &str) -> String {
    let last = heading.split(|c: char| !c.is_alphanumeric()).rfind(|word| !word.is_empty()).unwrap_or_default();
    let pairs = last.char_indices().skip(1).zip(last.chars());
    let hump = pairs.filter(|((_, own), before)| own.is_uppercase() && before.is_lowercase()).last();
    last[hump.map_or(0, |((at, _), _)| at)..].to_lowercase()
}

/// Whether a heading says that its cells are ids or codes, and no amounts.
pub fn is_id_heading(heading: &str) -> bool {
    let last = last_word(heading);
    LABELS.split(' ').any(|label| label == last)
}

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
        self.row().3.split_whitespace()
    }

    /// Whether this is one of its usual headings.
    pub fn is_headed(self, heading: &str) -> bool {
        let letters = heading_letters(heading);
        self.headings().any(|usual| self.is_spelt(&letters, usual))
    }

    /// Whether an option gives this role to a heading, or with no option, whether it is a usual one.
    pub fn is_named(self, input: &Input, heading: &str) -> bool {
        match self.option().and_then(|option| input.option(option)) {
            Some(name) => name != "none" && heading_is(heading, &[name]),
            None => self.is_headed(heading),
        }
    }

    /// Whether a heading, in the singular or the plural, suggests the sets or the elements.
    pub fn is_hinted(self, heading: &str) -> bool {
        let likely = if self == Self::Set { LIKELY_SETS } else { LIKELY_ELEMENTS };
        let letters = heading_letters(heading);
        let is_one = |word| is_named_by(&letters, word) || letters.strip_suffix('s') == Some(word);
        self.headings().filter(|word| !["name", "id"].contains(word)).chain(likely.split_whitespace()).any(is_one)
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
