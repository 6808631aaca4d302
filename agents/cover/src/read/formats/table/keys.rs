//! Which columns of a list name the sets and the elements.

use ateam::Result;
use ateam::input::{Decision, Ground, excerpt};
use ateam_tables::{Columns, Places, Role};
use rustc_hash::FxHashSet;

use super::survey::{Survey, is_vague, stem};
use super::writers::Writer;
use super::{Misfit, setting};
use crate::read::formats::printed;

/// A refusal offers this many pairs of columns as the keys, each both ways round, from among the first few.
const MOST_KEY_PAIRS: usize = 2;
const MOST_KEY_COLUMNS: usize = 16;

pub(super) struct Keys {
    /// None, if each line is a set with no name. Several are one name together.
    pub set: Vec<usize>,
    pub element: Vec<usize>,
    /// They are the two ends of journeys among the same places.
    pub are_ends: bool,
    /// An option or a heading gave both.
    pub are_headed: bool,
    pub decisions: Vec<Decision>,
}

impl<'a> Survey<'a> {
    /// The columns that are headed as the two ends of a journey.
    pub(super) fn ends(&self, columns: &Columns) -> Option<[usize; 2]> {
        let header = columns.header();
        let find = |role: Role| role.find(self.input, header);
        let found = Writer::of(header)
            .and_then(|writer| writer.ends(header))
            .or_else(|| Some([find(Role::From)?, find(Role::To)?]));
        found.filter(|_| self.has_distances())
    }

    fn holds_printed_lists(&self, column: usize) -> bool {
        self.cells(column).all(|cell| printed::unwrapped(cell).is_some())
    }

    pub(super) fn keys(&self, columns: &mut Columns<'a>) -> Result<Keys, Misfit> {
        let is_told = |option: &str| self.input.option(option).is_some();
        let untouched = columns.clone();
        let mut element = columns.take_all(Role::Element)?;
        if element.is_empty() {
            element.extend(columns.take(Role::Elements)?);
        }
        let before_set = columns.clone();
        let mut set = columns.take_all(Role::Set)?;
        let is_vague_set =
            |set: &[usize]| !is_told("set-column") && set.first().is_none_or(|&column| is_vague(self.heading(column)));
        if let Some(ends) = self.ends(columns) {
            if is_vague_set(&set) {
                (*columns, set) = (before_set, Vec::new());
            }
            if set.is_empty() && element.is_empty() {
                return self.same_places(columns, ends);
            }
            // With one side known, an end that is left is the other.
            let left: Vec<usize> = ends.into_iter().filter(|end| columns.open().contains(end)).collect();
            for (side, role) in [(&mut set, Role::Set), (&mut element, Role::Element)] {
                if let ([], &[end]) = (&side[..], &left[..]) {
                    columns.give(end, role, Ground::Headed);
                    side.push(end);
                }
            }
        }
        // A data frame of subsets has their elements under `subset`, and its index for their names.
        if let ([], &[column]) = (&element[..], &set[..])
            && !is_told("set-column")
            && self.holds_printed_lists(column)
        {
            columns.give(column, Role::Elements, Ground::Forced);
            (element, set) = (set, columns.take_all(Role::Set)?);
        }
        let are_headed = !set.is_empty() && !element.is_empty();
        let mut keys = Keys { set, element, are_ends: false, are_headed, decisions: Vec::new() };
        match self.complete(columns, &mut keys) {
            true => Ok(keys),
            false => Err(self.unclear_keys(&untouched, &keys)),
        }
    }

    /// With one side found, a single column that has no known heading must be the other.
    fn complete(&self, columns: &mut Columns, keys: &mut Keys) -> bool {
        let mut spare = columns.open();
        spare.retain(|&column| !self.is_fact(column));
        if keys.element.is_empty() && !self.has_distances() {
            // `leg1`, `leg2` and so on, to the end of the header, are one list.
            let last = stem(self.heading(columns.header().width() - 1)).filter(|stem| !stem.is_empty());
            let run =
                spare.iter().rev().take_while(|&&column| last.is_some() && stem(self.heading(column)) == last).count();
            if run > 1 && !columns.holds_flags(spare[spare.len() - run]) {
                keys.element.push(spare[spare.len() - run]);
                columns.give(keys.element[0], Role::Elements, Ground::Forced);
                spare.truncate(spare.len() - run);
            }
        }
        let has_lists = keys
            .element
            .first()
            .is_some_and(|&column| Role::Elements.is_headed(self.heading(column)) || self.holds_printed_lists(column));
        let is_name = |column: usize| !(has_lists && columns.holds_numbers(column) && columns.index().is_some());
        match (&keys.set[..], &keys.element[..], &spare[..]) {
            (&[set], [], &[other]) if is_vague(self.heading(set)) && columns.ground(set) != Some(Ground::Told) => {
                let finding =
                    format!("{} holds the sets, and {} the elements", columns.label(set), columns.label(other));
                let decision = Decision::new(Ground::Assumed, finding).settled_by("set-column", columns.name(set));
                keys.decisions.push(decision.or("it is the other way round", "set-column", columns.name(other)));
                columns.settle(set);
                columns.settle(other);
                keys.element.push(other);
            }
            ([_, ..], [], &[other]) if !Places::is_header(self.input, columns.header()) => {
                columns.assign(other, Role::Element);
                keys.element.push(other);
            }
            ([], [_, ..], &[other]) if is_name(other) => {
                columns.assign(other, Role::Set);
                keys.set.push(other);
            }
            ([], [_, ..], _) if has_lists => {
                keys.set.extend(columns.index());
                keys.set.iter().for_each(|&index| columns.assign(index, Role::Set));
                return !keys.set.is_empty() || spare.is_empty();
            }
            // An `id` that counts the lines may name the sets, or just the lines.
            (&[set], [_, ..], [_, ..])
                if is_vague(self.heading(set)) && self.counts_up(set) && columns.ground(set) != Some(Ground::Told) =>
            {
                let decision = Decision::new(Ground::Assumed, format!("{} holds the sets", columns.label(set)));
                let instead = |decision: Decision, &other: &usize| {
                    decision.or(format!("{} does", columns.label(other)), "set-column", columns.name(other))
                };
                let others = spare.iter().filter(|&&other| self.could_name(other));
                keys.decisions.push(others.fold(decision.settled_by("set-column", columns.name(set)), instead));
                columns.settle(set);
            }
            _ => {}
        }
        !keys.set.is_empty() && !keys.element.is_empty()
    }

    /// Two ends are read with no option only if they are the same places. Else either could be the sets.
    fn same_places(&self, columns: &mut Columns, [from, to]: [usize; 2]) -> Result<Keys, Misfit> {
        let names = |column: usize| self.table.rows().iter().map(|row| row.cell(column)).collect::<FxHashSet<_>>();
        let (starts, ends) = (names(from), names(to));
        let shared = starts.intersection(&ends).count();
        // Half a table lacks one place at each end.
        let are_alike = shared + 1 >= starts.len().max(ends.len());
        let is_grid = starts.len() * ends.len() == self.table.rows().len() && starts != ends && starts.len() > 1;
        // Origins and destinations that are both numbered from 0 overlap only by chance.
        let are_numbered = starts.iter().all(|name| name.parse::<f64>().is_ok());
        if shared == 0 || is_grid || are_numbered && starts.len().abs_diff(ends.len()) > 1 {
            let error = self.error("the two ends are different places, and either could be the sets");
            let fewer_first = if starts.len() <= ends.len() { [from, to] } else { [to, from] };
            return Err(Misfit { error, meanings: self.both_ways(columns, fewer_first).into() });
        }
        let mut decisions = Vec::new();
        let finding =
            "both ends name the same places, each a set and an element, and a distance given one way holds both ways";
        let is_whole = starts == ends && starts.len() * starts.len() == self.table.rows().len();
        decisions.push(match is_whole || are_alike && !are_numbered {
            true => Decision::new(Ground::Forced, finding),
            false => {
                let other = |decision: Decision, end| {
                    decision.or(format!("only {} holds sets", columns.label(end)), "set-column", columns.name(end))
                };
                [from, to].into_iter().fold(Decision::assumed("same-places", finding), other)
            }
        });
        columns.give(from, Role::From, Ground::Headed);
        columns.give(to, Role::To, Ground::Headed);
        Ok(Keys { set: vec![from], element: vec![to], are_ends: true, are_headed: true, decisions })
    }

    fn both_ways(&self, columns: &Columns, [a, b]: [usize; 2]) -> [(String, Vec<ateam::input::Setting>); 2] {
        [[a, b], [b, a]].map(|[set, element]| {
            let meaning = format!("{} holds the sets and {} the elements", columns.label(set), columns.label(element));
            (meaning, vec![setting("set-column", columns.name(set)), setting("element-column", columns.name(element))])
        })
    }

    /// `found` has the side that is known, if one is.
    fn unclear_keys(&self, columns: &Columns, found: &Keys) -> Misfit {
        let header = columns.header();
        if Places::is_header(self.input, header) {
            return self
                .error("these are places; give --radius to cover them, or name a tree problem with --problem")
                .into();
        }
        let mut candidates = columns.open();
        let is_filled = |column: usize| !columns.holds_numbers(column) || self.could_name(column);
        candidates.retain(|&column| !self.is_fact(column) && is_filled(column));
        candidates.truncate(MOST_KEY_COLUMNS);
        let is_known = |column: &usize| !is_vague(self.heading(*column)) || self.input.option("set-column").is_some();
        let known_set = found.set.first().copied().filter(is_known);
        let known_element = found.element.first().copied();

        let mut pairs: Vec<[usize; 2]> = Vec::new();
        for (place, &a) in candidates.iter().enumerate() {
            pairs.extend(candidates[place + 1..].iter().map(|&b| [a, b]));
        }
        pairs.retain(|pair| known_set.iter().chain(&known_element).all(|known| pair.contains(known)));
        // Keys tell the rows apart, with as few names as can do so. Text is likelier than numbers.
        pairs.sort_by_cached_key(|&[a, b]| {
            let numeric = [a, b].into_iter().filter(|&column| columns.holds_numbers(column)).count();
            let is_row_id = |column: usize| {
                self.distinct(column) == self.sample.len() && (self.has_distances() || columns.holds_numbers(column))
            };
            (
                !self.are_unique_together(a, b),
                is_row_id(a) || is_row_id(b),
                numeric,
                self.distinct(a) * self.distinct(b),
            )
        });
        let mut meanings = Vec::new();
        for pair in pairs.into_iter().take(if known_set.or(known_element).is_some() {
            2 * MOST_KEY_PAIRS
        } else {
            MOST_KEY_PAIRS
        }) {
            let keeps_known = |[set, element]: [usize; 2]| {
                known_set.is_none_or(|known| known == set) && known_element.is_none_or(|known| known == element)
            };
            let ways = self.both_ways(columns, pair).into_iter().zip([pair, [pair[1], pair[0]]]);
            meanings.extend(ways.filter(|(_, way)| keeps_known(*way)).map(|(meaning, _)| meaning));
        }
        // An option that is given already would only be repeated, and then name two columns.
        for (_, settings) in &mut meanings {
            settings.retain(|(option, _)| self.input.option(option).is_none());
        }
        let headings = excerpt(&header.cells().collect::<Vec<_>>().join(", "));
        let is_graph = [Role::From, Role::To].iter().all(|role| role.find(self.input, header).is_some());
        let hint = match is_graph {
            true => "if it is a graph, name a problem on graphs with --problem",
            false => "if that line is data, pass --no-header with --format csv-pairs or csv-sets",
        };
        let cause = format!(
            "cannot tell which columns hold the sets and the elements among `{headings}`; name them with --set-column and --element-column; {hint}"
        );
        Misfit { error: self.error(cause), meanings }
    }
}
