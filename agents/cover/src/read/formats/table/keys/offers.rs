//! The pairs of columns that may be the keys, the likeliest first.

use ateam::Error;
use ateam::input::{Setting, excerpt};
use ateam_tables::{Columns, Located, Role, is_id_heading};

use super::Keys;
use crate::read::formats::table::setting;
use crate::read::formats::table::survey::{Survey, is_vague};

/// A refusal offers this many pairs of columns as the keys, each both ways round, from among the first few.
const MOST_KEY_PAIRS: usize = 2;
const MOST_KEY_COLUMNS: usize = 16;

impl Survey<'_> {
    /// Either of two columns as the sets. Headings that lean one way go first, then a column of lists as the
    /// elements, and then the column with fewer names as the sets.
    fn ordered(&self, [a, b]: [usize; 2]) -> [[usize; 2]; 2] {
        let mut ways = [[a, b], [b, a]];
        ways.sort_by_key(|&[set, element]| {
            let against = [(Role::Element, set), (Role::Set, element)];
            let hints = against.iter().filter(|(role, column)| role.is_hinted(self.heading(*column))).count();
            (hints, self.holds_lists(set), self.distinct(set) > self.distinct(element))
        });
        ways
    }

    pub(super) fn way(&self, columns: &Columns, [set, element]: [usize; 2]) -> (String, Vec<Setting>) {
        let meaning = format!("{} holds the sets and {} the elements", columns.label(set), columns.label(element));
        let mut options =
            vec![setting("set-column", columns.name(set)), setting("element-column", columns.name(element))];
        // An option that is given already would only be repeated, and then name two columns.
        options.retain(|(option, _)| self.input.option(option).is_none());
        (meaning, options)
    }

    pub(super) fn both_ways(&self, columns: &Columns, pair: [usize; 2]) -> [(String, Vec<Setting>); 2] {
        self.ordered(pair).map(|way| self.way(columns, way))
    }

    /// Keys tell the rows apart, with as few names as can do so. Text is likelier than numbers, ids likelier than
    /// amounts, and a line's id is no key.
    fn unlikeliness(&self, columns: &Columns, [a, b]: [usize; 2]) -> impl Ord + use<> {
        let count = |test: &dyn Fn(usize) -> bool| usize::from(test(a)) + usize::from(test(b));
        let is_line_id = |column: usize| {
            let is_numbered = columns.holds_numbers(column)
                && (is_id_heading(self.heading(column)) || !self.holds_lists(a + b - column));
            self.distinct(column) == self.sample.len() && (self.has_distances() || is_numbered)
        };
        (
            count(&|column| self.holds_lists(column)) != 1,
            !self.are_unique_together(a, b),
            count(&is_line_id),
            count(&|column| self.holds_lists(a + b - column) && self.distinct(column) < self.sample.len()),
            count(&|column| columns.holds_numbers(column) && !self.holds_lists(column)),
            count(&|column| self.holds_lists(a + b - column) && !columns.rises(column)),
            count(&|column| !self.is_evenly_spaced(column)),
            self.distinct(a) * self.distinct(b),
        )
    }

    /// `found` has the side that is known, if one is.
    pub(super) fn unclear_keys(&self, columns: &Columns, found: &Keys) -> Error {
        let header = columns.header();
        if Located::is_header(self.input, header) {
            return self.error("these are places; give --radius to cover them, or name a tree problem with --problem");
        }
        let is_known = |column: &usize| !is_vague(self.heading(*column)) || self.input.option("set-column").is_some();
        let known = [found.set.first().copied().filter(is_known), found.element.first().copied()];
        let mut candidates = self.candidates(columns);
        candidates.extend(columns.open().into_iter().filter(|column| known.contains(&Some(*column))));
        candidates.sort_unstable();
        candidates.dedup();
        candidates.truncate(MOST_KEY_COLUMNS);
        let mut pairs: Vec<[usize; 2]> = Vec::new();
        for (place, &a) in candidates.iter().enumerate() {
            pairs.extend(candidates[place + 1..].iter().map(|&b| [a, b]));
        }
        pairs.retain(|pair| known.iter().flatten().all(|known| pair.contains(known)));
        pairs.sort_by_cached_key(|&pair| self.unlikeliness(columns, pair));
        let keeps_known = |way: &[usize; 2]| (0..2).all(|side| known[side].is_none_or(|known| known == way[side]));
        let ways = pairs.iter().flat_map(|&pair| self.ordered(pair)).filter(keeps_known).take(2 * MOST_KEY_PAIRS);
        let headings = excerpt(&header.cells().collect::<Vec<_>>().join(", "));
        let hint = match [Role::From, Role::To].iter().all(|role| role.find(self.input, header).is_some()) {
            true => "if it is a graph, name a problem on graphs with --problem",
            false => "if that line is data, pass --no-header with --format csv-pairs or csv-sets",
        };
        let cause = format!("cannot tell which columns hold the sets and the elements among `{headings}`; {hint}");
        self.unclear(cause, ways.map(|way| self.way(columns, way)))
    }
}
