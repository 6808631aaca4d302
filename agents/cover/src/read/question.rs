//! What a user asks, gathered from a file, its side files and the options, before it is known
//! which model that needs.

mod cliques;
pub(crate) mod junit;
mod rules;
mod sense;
mod side_files;

use std::collections::BTreeMap;

use ateam::input::{Doubt, Input, Source};
use ateam::{Loaded, Result};
use ateam_binary::read::Origin;
use ateam_cover_model::Kind;
use ateam_search::sparse::Lists;
use ateam_tables::options::Limits;
use ateam_tables::{Attribute, Distances, Pairs, Role, Rounding, Side, Terms};
pub(crate) use rules::as_spacing;
use rustc_hash::FxHashSet;
pub(crate) use sense::Scale;
pub(crate) use side_files::{SideTable, places_table, side_file, side_names};

use super::{Options, Pose};
use crate::instance::DemandInstance;
use crate::report::{Map, Surroundings};
use crate::{CoverInstance, Goal};

/// The roles whose columns say something about a set or an element.
pub(crate) const FACT_ROLES: [Role; 8] =
    [Role::Cost, Role::Weight, Role::Times, Role::Demand, Role::Penalty, Role::Status, Role::Required, Role::Forbidden];

/// Sets and elements, with all that is said of them.
#[derive(Default)]
pub struct Question {
    /// The sets, or the sites.
    pub sets: Side,
    /// The elements, or the places.
    pub elements: Side,
    /// For each of the first sets, its elements.
    pub members: Lists,
    /// The name of the file's format.
    pub format: &'static str,
    /// How far a set reaches.
    pub radius: Option<f64>,
    /// A set that lists one element twice, and that element.
    pub(super) first_repeat: Option<(u32, u32)>,
    /// The elements of each set that does not list them in rising order.
    pub(super) orders: BTreeMap<u32, Vec<u32>>,
    /// Whether people may have typed the names, and whether an element's name may be a list that was not split.
    pub(super) is_typed: bool,
    pub(super) may_have_lists: bool,
    pub(super) scale: Option<Scale>,
    /// Whether the distances are the objective, and those between the same two places differ by direction.
    pub(super) has_unequal_ways: bool,
    /// What a model or a JSON file says about itself.
    pub(super) kind: Option<Kind>,
    pub(super) maximise: Option<bool>,
    pub(super) offset: f64,
    pub(super) origin: Origin,
    pub(super) radius_needed: Option<f64>,
    /// Whether distances come from the coordinates; or else any that are given, within the radius.
    pub(super) is_on_points: bool,
    pub(super) pairs: Option<Pairs>,
    /// The sets that `--min-spacing` keeps apart, where given distances tell.
    pub(super) too_close: Option<Vec<[u32; 2]>>,
}

impl From<CoverInstance> for Question {
    fn from(instance: CoverInstance) -> Self {
        let mut sets = Side::listed(instance.costs.len(), instance.column_names);
        sets.fill(Attribute::Cost, instance.costs);
        let elements = Side::listed(instance.row_count, instance.row_names);
        Self { sets, elements, members: instance.columns, ..Self::default() }
    }
}

impl Question {
    /// No sets and no elements yet, for those that people have named in a file.
    pub(super) fn typed_in(source: &Source) -> Self {
        Self { sets: Side::typed_in(source), elements: Side::typed_in(source), is_typed: true, ..Self::default() }
    }

    pub(super) fn side_mut(&mut self, which: SideTable) -> &mut Side {
        if which == SideTable::Sets { &mut self.sets } else { &mut self.elements }
    }

    /// Each set as an element, if the two sides have the same names.
    pub(super) fn sets_as_elements(&self) -> Option<Vec<u32>> {
        let count = Some(self.sets.count()).filter(|&count| count == self.elements.count())?;
        let as_element: Vec<u32> =
            (0..count as u32).map(|set| self.elements.find(&self.sets.name(set))).collect::<Option<_>>()?;
        (as_element.iter().collect::<FxHashSet<_>>().len() == count).then_some(as_element)
    }

    /// Takes each set's elements as a file lists them, and notes a repeat.
    pub(super) fn set_members(&mut self, lists: Vec<Vec<u32>>) {
        self.members = Lists::with_capacity(lists.len(), lists.iter().map(Vec::len).sum());
        for (set, mut list) in (0..).zip(lists) {
            if !list.is_sorted() {
                self.orders.insert(set, list.clone());
            }
            list.sort_unstable();
            let repeated = || list.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| (set, pair[0]));
            self.first_repeat = self.first_repeat.or_else(repeated);
            if repeated().is_some() {
                let mut seen = FxHashSet::default();
                self.orders.entry(set).and_modify(|order| order.retain(|&element| seen.insert(element)));
            }
            self.members.push_set(&mut list);
        }
    }

    /// Whether the sets and the elements are the same places, and each has those that have it.
    pub(super) fn is_symmetric(&self) -> bool {
        let count = self.sets.count();
        let Some(as_element) =
            self.sets_as_elements().filter(|_| self.members.len() == count && !self.has_unequal_ways)
        else {
            return false;
        };
        let mut as_set = vec![0; count];
        for (set, &element) in (0..).zip(&as_element) {
            as_set[element as usize] = set;
        }
        let is_returned = |set: usize, element: u32| {
            self.members.get(as_set[element as usize]).binary_search(&as_element[set]).is_ok()
        };
        self.members.iter().enumerate().all(|(set, list)| list.iter().all(|&element| is_returned(set, element)))
    }

    /// Hitting set is covering with the sets and the elements the other way round.
    pub(super) fn turn_round(&mut self, source: &Source) {
        if self.sets.take(Attribute::Cost).is_some_and(|costs| costs.iter().flatten().any(|&cost| cost != 1.0)) {
            let doubt = Doubt::new("the sets have costs, and hitting-set chooses elements");
            source.ask(
                doubt
                    .assuming("the sets' costs do not matter", "no-set-costs")
                    .otherwise("give the elements' costs with --elements"),
            );
        }
        self.pad();
        self.members = self.members.transposed(self.elements.count());
        self.orders.clear();
        self.first_repeat = self.first_repeat.map(|(set, element)| (element, set));
        std::mem::swap(&mut self.sets, &mut self.elements);
        if let Some(weights) = self.sets.take(Attribute::Weight) {
            self.sets.put(Attribute::Cost, weights);
        }
    }

    /// Gives the sets that only a side file names their empty lists.
    fn pad(&mut self) {
        while self.members.len() < self.sets.count() {
            self.members.push([]);
        }
    }

    /// Checks the user's own wording for sense, and has it posed.
    pub(super) fn pose(mut self, format: &'static str, input: &Input, options: &Options, pose: Pose) -> Result<Loaded> {
        self.format = format;
        self.pad();
        self.check_sense(input, options);
        pose(self, input, options)
    }

    /// Whether any set has a capacity.
    pub fn has_capacities(&self) -> bool {
        self.sets.values(Attribute::Capacity).iter().any(Option::is_some)
    }

    /// Whether it asks for the least cost of sets that cover, with no constant.
    pub fn is_cover(&self, options: &Options) -> bool {
        self.kind.or(options.kind).is_none_or(|kind| kind == Kind::Cover)
            && !options.is_hitting()
            && self.maximise != Some(true)
            && self.offset == 0.0
    }

    /// The user's words for it.
    pub fn terms(&self, input: &Input, options: &Options) -> Terms {
        let mut terms = Terms::of(input, self.scale.as_ref().map(|scale| scale.unit));
        if options.is_hitting() {
            std::mem::swap(&mut terms.set, &mut terms.element);
        }
        if options.is_hitting() || options.is_on_graph() && !options.weighs_elements() {
            terms.cost = terms.weight.take().or(terms.cost);
        }
        match options.problem {
            _ if options.has_distances => terms.with_nouns("site", "place"),
            Some("dominating-set") => terms.with_nouns("vertex", "vertex"),
            Some("vertex-cover" | "independent-set") => terms.with_nouns("vertex", "edge"),
            _ => terms,
        }
    }

    /// The distances, if the input has any.
    pub fn take_distances(&mut self, rounding: Rounding) -> Option<Distances> {
        let on_points = self.sets.places().zip(self.elements.places()).filter(|_| self.is_on_points);
        let points = on_points.map(|(sites, places)| Distances::Points { sites, places, rounding });
        points.or_else(|| Some(Distances::Pairs(self.pairs.take()?.for_places(self.elements.count()))))
    }

    /// The instance of this family that it asks for.
    pub fn load(mut self, input: &Input, options: &Options) -> Result<Loaded> {
        if self.has_capacities() {
            let cause =
                "capacities are for cover, max-cover and the siting problems, in a program that has ateam-siting";
            return Err(input.source().error(cause));
        } else if self.is_on_points && Rounding::of(input)? != Rounding::None {
            return Err(input.source().error("--round-distances is for given distances, and for the siting problems"));
        }
        let (mut origin, format) = (std::mem::take(&mut self.origin), self.format);
        let mut instance = self.instance(input, options)?;
        instance.sets.surroundings.fixing_rows = std::mem::take(&mut origin.fixing_rows);
        Ok(if instance.is_plain() { origin.load(instance.sets, format) } else { Loaded::new(instance, format) })
    }

    pub(super) fn instance(mut self, input: &Input, options: &Options) -> Result<DemandInstance> {
        let source = input.source();
        let costs = self.sets.costs(input).unwrap_or_else(|| vec![1.0; self.sets.count()]);
        let (required, forbidden) = self.sets.fixed(input)?;
        let count = self.elements.count();
        let weights = self.elements.weights(input);
        let times = self.elements.times(input, options.times);
        let penalties = self.elements.take(Attribute::Penalty).unwrap_or_else(|| vec![None; count]);

        let kind = self.kind.or(options.kind).unwrap_or(Kind::Cover);
        let rules = self.rules(input)?;
        let surroundings = Surroundings {
            terms: self.terms(input, options),
            orders: std::mem::take(&mut self.orders),
            distances: self.pairs.is_some().then(|| self.take_distances(Rounding::None)).flatten(),
            own_columns: [&mut self.sets, &mut self.elements].map(|side| std::mem::take(&mut side.own_columns)),
            ..Surroundings::default()
        };
        let set_places = self.sets.places();
        let element_places = self.elements.places();
        let has_map = set_places.is_some() || element_places.is_some() || self.radius.is_some();
        let map =
            Map { sets: set_places, elements: element_places, radius: self.radius, radius_needed: self.radius_needed };
        let sets = CoverInstance {
            maximise: self.maximise.unwrap_or(kind == Kind::Packing),
            offset: self.offset,
            column_names: self.sets.into_names(),
            row_names: self.elements.into_names(),
            required,
            forbidden,
            posed_as: options.disguise.map(str::to_owned),
            map: has_map.then_some(map),
            surroundings,
            ..CoverInstance::unnamed(kind, count, costs, self.members)
        };

        let goal = Goal { max_sets: Limits::of(input)?.max_sets(sets.required.len()), ..options.goal.clone() };
        let may_leave = goal.max_cover || goal.coverage.is_some() || penalties.iter().any(Option::is_some);
        if may_leave && kind == Kind::Packing {
            return Err(source.error("a packing need not cover anything, so coverage and penalties mean nothing in it"));
        }
        let repeats = input.option("repeat").is_some();
        let pays = |set: &u32| {
            sets.sign() * sets.costs[*set as usize] < 0.0 && (kind == Kind::Cover || sets.columns.get(*set).is_empty())
        };
        if let Some(set) = (0..sets.costs.len() as u32).find(pays).filter(|_| repeats) {
            return Err(source.error(format!(
                "{} pays for itself, so with --repeat it could be taken without end",
                sets.column_label(set)
            )));
        }

        Ok(DemandInstance { sets, times, weights, penalties, goal, repeats, rules })
    }
}
