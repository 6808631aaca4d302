//! Which ways each line of a table of roads may be travelled.

use ateam::Result;
use ateam::input::{Ground, Row, Table, heading_is, heading_letters};
use ateam_tables::{Columns, Role, flag};
use rustc_hash::FxHashSet;

use super::geometry::Stretch;
use crate::links::Directions;

/// Forward, from the first end to the second; and backward.
type Way = [bool; 2];

const FORWARD: Way = [true, false];
const BACKWARD: Way = [false, true];
const BOTH: Way = [true, true];

pub(super) struct Ways {
    pub directions: Directions,
    /// For each row, unless each is just one link.
    of_rows: Option<Vec<Way>>,
    /// Whether each row has its own length for the way back.
    has_reverse: bool,
}

/// The words of OpenStreetMap, Geofabrik, ArcGIS and TransCAD. Where a column has the words that only one of
/// these uses, `T`, `F` and `N` are that one's, and else they are true and false.
fn way(row: &Row, column: usize, has_word: impl Fn(&str) -> bool) -> Option<Way> {
    let cell = row.cell(column);
    Some(match &*heading_letters(cell) {
        _ if cell == "-1" || cell == "-1.0" => BACKWARD,
        // OSMnx lists the values of the streets that it has joined, and has a line for each way that is open.
        _ if cell.starts_with('[') => FORWARD,
        "f" if has_word("b") => FORWARD,
        "t" if has_word("b") => BACKWARD,
        "n" if has_word("ft") || has_word("tf") => [false; 2],
        "forward" | "forwards" | "ft" | "oneway" | "directed" => FORWARD,
        "backward" | "backwards" | "reverse" | "reversed" | "tf" => BACKWARD,
        "both" | "b" | "undirected" | "twoway" | "bidirectional" | "reversible" | "alternating" => BOTH,
        _ if flag(row, column)? => FORWARD,
        _ => BOTH,
    })
}

impl Ways {
    /// `stated` is what the format or the writer says where no column does.
    pub fn take(table: &Table, columns: &mut Columns, stated: Directions) -> Result<Self> {
        let rows = table.rows();
        // Gephi says so under `Type`.
        let is_typed =
            |&column: &usize| rows.iter().all(|row| heading_is(row.cell(column), &["directed", "undirected"]));
        let one_way = columns.clone().take(Role::OneWay)?.or(columns.unclaimed().into_iter().find(is_typed));
        if let Some(reverse) = columns.take(Role::ReverseCost)? {
            // To pgRouting, a negative cost means that there is no way.
            let open = |column: Option<usize>| -> Result<Vec<bool>> {
                let costs = column.map_or(Ok(vec![Some(0.0); rows.len()]), |column| table.numbers(column))?;
                Ok(costs.into_iter().map(|cost| cost.is_some_and(|cost| cost >= 0.0)).collect())
            };
            let of_rows = open(columns.header().find(&["cost"]))?.into_iter().zip(open(Some(reverse))?).map(Into::into);
            one_way.into_iter().for_each(|column| columns.ignore(column, ", as the costs give the directions"));
            return Ok(Self { directions: Directions::Roads, of_rows: Some(of_rows.collect()), has_reverse: true });
        }
        let unmarked = Self { directions: stated, of_rows: None, has_reverse: false };
        let Some(column) = one_way else { return Ok(unmarked) };
        let words: FxHashSet<String> = rows.iter().map(|row| heading_letters(row.cell(column))).collect();
        if stated == Directions::TwoWay || rows.iter().all(|row| row.cell(column).is_empty()) {
            columns.skip(column);
            return Ok(unmarked);
        }
        // A column whose words are not understood stays open, and is refused as a state.
        let Some(of_rows) = rows.iter().map(|row| way(row, column, |word| words.contains(word))).collect() else {
            return Ok(unmarked);
        };
        columns.give(column, Role::OneWay, Ground::Headed);
        Ok(Self { directions: Directions::Roads, of_rows: Some(of_rows), has_reverse: false })
    }

    /// Whether each two-way road has a line for each direction, as in OSMnx. Their lengths may then differ.
    pub fn are_paired(&self, stretches: &[Stretch]) -> bool {
        let Some(of_rows) = self.of_rows.as_ref().filter(|_| !self.has_reverse) else { return false };
        let two_way: FxHashSet<[u32; 2]> =
            stretches.iter().filter(|own| of_rows[own.0] == BOTH).map(|own| own.1).collect();
        two_way.iter().all(|&[from, to]| two_way.contains(&[to, from]))
    }

    /// The links that a row gives.
    pub fn of(&self, index: usize, are_paired: bool) -> Way {
        self.of_rows.as_ref().map(|ways| ways[index]).filter(|&way| way != BOTH || !are_paired).unwrap_or(FORWARD)
    }
}
