//! Which columns of a list name the sets and the elements.

mod offers;

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, heading_is};
use ateam_tables::{Columns, Located, Role, Travel, is_id_heading};
use rustc_hash::FxHashSet;

use super::survey::{Survey, is_vague, only, stem};
use super::writers::Writer;
use crate::read::formats::{Finding, printed};
use crate::read::question::SideTable;

pub(super) struct Keys {
    /// None, if each line is a set with no name. Several are one name together.
    pub set: Vec<usize>,
    pub element: Vec<usize>,
    /// They are the two ends of journeys among the same places.
    pub are_ends: bool,
    /// An option or a heading gave both.
    pub are_headed: bool,
    pub findings: Vec<Finding>,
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

    pub(super) fn keys(&self, columns: &mut Columns<'a>) -> Result<Keys> {
        let is_told = |option: &str| self.input.option(option).is_some();
        let untouched = columns.clone();
        let [known_set, known_element] = self.by_evidence(columns);
        let mut element = known_element.map_or_else(|| columns.take_all(Role::Element), |column| Ok(vec![column]))?;
        if element.is_empty() && !self.counts_elements(columns)? {
            element.extend(columns.take(Role::Elements)?);
        }
        let before_set = columns.clone();
        let mut set = known_set.map_or_else(|| columns.take_all(Role::Set), |column| Ok(vec![column]))?;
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
        let only_counts = is_vague_set(&set) && set.first().is_some_and(|&column| self.counts_up(column));
        let are_headed = !set.is_empty() && !element.is_empty() && !only_counts;
        let mut keys = Keys { set, element, are_ends: false, are_headed, findings: Vec::new() };
        match self.complete(columns, &mut keys) {
            true => {
                if let (&[set], &[element], true) =
                    (&keys.set[..], &keys.element[..], known_set.or(known_element).is_some())
                {
                    let (meaning, options) = self.way(columns, [element, set]);
                    let decision = Decision::new(Ground::Forced, self.way(columns, [set, element]).0);
                    keys.findings.push(Finding::Decided(decision.or_all(meaning, options)));
                }
                Ok(keys)
            }
            false => Err(self.unclear_keys(&untouched, &keys)),
        }
    }

    /// Whether the column under a heading such as `trips` may only count them, as another could name them.
    fn counts_elements(&self, columns: &Columns) -> Result<bool> {
        let mut trial = columns.clone();
        let Some(column) = trial.take(Role::Elements)? else { return Ok(false) };
        trial.take(Role::Set)?;
        let has_rival = trial.labels().iter().any(|&other| !trial.holds_numbers(other));
        Ok(has_rival && self.cells(column).all(|cell| cell.parse::<u64>().is_ok()))
    }

    pub(super) fn holds_lists(&self, column: usize) -> bool {
        !self.has_distances()
            && (self.cells(column).any(|cell| cell.contains([';', '|'])) || self.holds_printed_lists(column))
    }

    /// The columns that could be keys: all that are no facts, and hold words or whole numbers.
    fn candidates(&self, columns: &Columns) -> Vec<usize> {
        let mut candidates = columns.unclaimed();
        candidates
            .retain(|&column| !self.is_fact(column) && (!columns.holds_numbers(column) || self.could_name(column)));
        candidates
    }

    /// The column of the sets and that of the elements, where no option or plain heading gives it and other
    /// evidence does: the side files, what a cost or a demand goes with, words that lean both ways, or the only column of lists.
    fn by_evidence(&self, columns: &mut Columns) -> [Option<usize>; 2] {
        let header = columns.header();
        let is_plain = |role: &Role| {
            role.option().is_some_and(|option| self.input.option(option).is_some())
                || role.find(self.input, header).is_some_and(|column| !is_vague(self.heading(column)))
        };
        let is_open = [!is_plain(&Role::Set), ![Role::Element, Role::Elements].iter().any(is_plain)];
        if is_open == [false; 2] || self.ends(columns).is_some() || Located::is_header(self.input, header) {
            return [None; 2];
        }
        let mut candidates = self.candidates(columns);
        let is_keyed = |heading| [Role::Set, Role::Element, Role::Elements].iter().any(|role| role.is_headed(heading));
        candidates.retain(|&column| is_vague(self.heading(column)) || !is_keyed(self.heading(column)));
        let mut found = [None; 2];
        if !self.mentions().is_empty() {
            let groups: Vec<_> = candidates.iter().map(|&column| self.group(column)).collect();
            found = [SideTable::Sets, SideTable::Elements]
                .map(|which| Some(candidates[self.mentions().find(which, &groups)?]));
        }
        let only = |test: &dyn Fn(usize) -> bool| only(candidates.iter().copied().filter(|&column| test(column)));
        if let (true, &[a, b]) = (found[0] == found[1], &candidates[..]) {
            // A cost goes with a set, and a demand with an element.
            let owner = |roles: &[Role]| {
                let fact = roles
                    .iter()
                    .find_map(|role| role.find(self.input, header))
                    .filter(|&fact| !heading_is(self.heading(fact), &["weight"]))?;
                only(&|column| self.follows(fact, &[column]))
            };
            if !self.holds_lists(a) && !self.holds_lists(b) {
                found = [owner(&[Role::Price, Role::Capacity]), owner(&[Role::Weight, Role::Demand, Role::Times])];
            }
        }
        if found[0] == found[1] {
            let hinted = [Role::Set, Role::Element].map(|role| only(&|column| role.is_hinted(self.heading(column))));
            let lists = only(&|column| self.holds_lists(column));
            // A line with a cost is a set's.
            let has_costs = Role::Price.find(self.input, header).is_some();
            found = match (hinted, lists) {
                ([Some(set), Some(element)], _) if set != element && is_open == [true; 2] => hinted,
                ([Some(set), _], Some(lists)) if set == lists && !is_open[1] => [Some(set), None],
                (_, Some(lists)) if has_costs => [None, Some(lists)],
                ([None, None], Some(lists)) if !is_open[0] => [None, Some(lists)],
                ([Some(set), None], Some(lists)) if set != lists => [Some(set), Some(lists)],
                _ => [None; 2],
            };
        }
        [0, 1].map(|side| {
            let column = found[side].filter(|_| is_open[side])?;
            columns.give(column, [Role::Set, Role::Element][side], Ground::Forced);
            Some(column)
        })
    }

    /// With one side found, a single column that has no known heading must be the other.
    fn complete(&self, columns: &mut Columns, keys: &mut Keys) -> bool {
        let mut spare = columns.open();
        spare.retain(|&column| !self.is_fact(column));
        // An id that counts the lines is no key, if there are enough others.
        let is_line_id = |&column: &usize| is_id_heading(self.heading(column)) && self.counts_up(column);
        let missing = usize::from(keys.set.is_empty()) + usize::from(keys.element.is_empty());
        if spare.iter().filter(|column| !is_line_id(column)).count() >= missing.max(1) {
            spare.retain(|column| !is_line_id(column));
        }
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
            .is_some_and(|&column| Role::Elements.is_headed(self.heading(column)) || self.holds_lists(column));
        let is_name = |column: usize| !(has_lists && columns.holds_numbers(column) && columns.index().is_some());
        match (&keys.set[..], &keys.element[..], &spare[..]) {
            (&[set], [], &[other]) if is_vague(self.heading(set)) && columns.ground(set) == Some(Ground::Headed) => {
                let ways = self.both_ways(columns, [set, other]);

                let doubt = Doubt::new(format!("{} does not say what it names", columns.label(set)));
                keys.findings
                    .push(Finding::Unclear(ways.into_iter().fold(doubt, |doubt, way| doubt.or_all(way.0, way.1))));
                columns.settle(set);
                columns.settle(other);
                keys.element.push(other);
            }
            ([_, ..], [], &[other]) if !Located::is_header(self.input, columns.header()) => {
                columns.assign(other, Role::Element);
                keys.element.push(other);
            }
            ([], [_, ..], &[other]) if is_name(other) => {
                columns.assign(other, Role::Set);
                keys.set.push(other);
            }
            // Each line is then a set, and only its name is at stake.
            ([], [_, ..], _) if has_lists => {
                let is_own_name = |column: &usize| columns.is_label(*column) && columns.is_distinct(*column);
                keys.set.extend(columns.index().or_else(|| spare.iter().copied().find(is_own_name)));
                keys.set.iter().for_each(|&index| columns.assign(index, Role::Set));
                return !keys.set.is_empty() || spare.is_empty();
            }
            // An `id` that counts the lines of pairs would give each set one element.
            (&[set], [_, ..], [_, ..])
                if !has_lists
                    && is_vague(self.heading(set))
                    && self.counts_up(set)
                    && columns.ground(set) == Some(Ground::Headed) =>
            {
                let holds = |doubt: Doubt, &other: &usize| {
                    doubt.or(format!("{} holds the sets", columns.label(other)), "set-column", columns.name(other))
                };
                let others = spare.iter().filter(|&&other| self.could_name(other)).chain([&set]);
                let doubt = Doubt::new(format!("{} may only count the lines", columns.label(set)));
                keys.findings.push(Finding::Unclear(others.fold(doubt, holds)));
                columns.settle(set);
            }
            _ => {}
        }
        !keys.set.is_empty() && !keys.element.is_empty()
    }

    /// Two ends are read with no option only if they are the same places. Else either could be the sets.
    fn same_places(&self, columns: &mut Columns, [from, to]: [usize; 2]) -> Result<Keys> {
        let names = |column: usize| self.table.rows().iter().map(|row| row.cell(column)).collect::<FxHashSet<_>>();
        let (starts, ends) = (names(from), names(to));
        let shared = starts.intersection(&ends).count();
        // Half a table lacks one place at each end.
        let are_alike = shared + 1 >= starts.len().max(ends.len());
        let is_grid = starts.len() * ends.len() == self.table.rows().len() && starts != ends;
        // Origins and destinations that are both numbered from 0 may overlap only by chance.
        let are_numbered = starts.iter().all(|name| name.parse::<f64>().is_ok());
        if shared == 0 || is_grid {
            return self.different_places(columns, [from, to]);
        }
        let finding = "both ends name the same places, each a set and an element";
        let is_half = 2 * self.table.rows().len() == (shared + 2) * (shared + 1);
        let is_whole = starts == ends && (!are_numbered || self.has_zeros_at_home(columns, [from, to]));
        let finding = match is_whole || are_alike && (!are_numbered || is_half) {
            true => Finding::Decided(Decision::new(Ground::Forced, finding)),
            false => {
                let only = |doubt: Doubt, end| {
                    doubt.or(format!("only {} holds sets", columns.label(end)), "set-column", columns.name(end))
                };
                let doubt = Doubt::new("the two ends share only some names").assuming(finding, "same-places");
                Finding::Unclear([from, to].into_iter().fold(doubt.or("the lines are roads", "network", ""), only))
            }
        };
        columns.give(from, Role::From, Ground::Headed);
        columns.give(to, Role::To, Ground::Headed);
        Ok(Keys { set: vec![from], element: vec![to], are_ends: true, are_headed: true, findings: vec![finding] })
    }

    /// Whether each line from a number to itself has a distance of 0, as it would not between two numberings.
    fn has_zeros_at_home(&self, columns: &Columns, [from, to]: [usize; 2]) -> bool {
        let mut at_home = self.sample.iter().filter(|row| row.cell(from) == row.cell(to));
        at_home
            .all(|row| columns.column_of(Role::Distance).is_some_and(|column| row.likely_number(column) == Some(0.0)))
    }

    /// `--travel` says which end has the sites, and so may the side files.
    fn different_places(&self, columns: &mut Columns, ends: [usize; 2]) -> Result<Keys> {
        let told = Travel::told(self.input)?.map(|travel| (usize::from(travel == Travel::ToSites), Ground::Told));
        let mentioned = || Some((self.mentions().sets_among(&ends.map(|end| self.group(end)))?, Ground::Forced));
        let Some((sets, ground)) = told.or_else(mentioned) else {
            return Err(self.unclear(
                "the two ends are different places, and either could be the sets",
                self.both_ways(columns, ends),
            ));
        };
        columns.give(ends[sets], Role::Set, ground);
        columns.give(ends[1 - sets], Role::Element, ground);
        Ok(Keys {
            set: vec![ends[sets]],
            element: vec![ends[1 - sets]],
            are_ends: false,
            are_headed: true,
            findings: Vec::new(),
        })
    }
}
