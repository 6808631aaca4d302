//! Partition crossover for coverage: where two solutions differ in separate places, take the better of each.

use std::collections::BTreeMap;

use ateam::{Agent, AgentKind, Context, Step};
use rand::Rng;

use crate::coverage::{Coverage, Tally};
use crate::{Assignment, BinaryModel};

/// Pairs tried before it sleeps. Most fail, and a new solution in memory is a better prospect.
const TRIES: usize = 8;
/// Two sets are in one patch if they share more than a drawn part of their worth, up to this one.
/// Sites overlap a little almost everywhere, so with no tolerance there would be a single patch.
const MOST_TOLERANCE: f64 = 0.25;
/// Pairs of patches are tried among this many of the most promising.
const MOST_PATCHES: usize = 60;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("merge", "Gives a solution each patch in which another covers more", |_, _| Merge);
    kind.reads::<Assignment>().writes::<Assignment>().into()
}

/// Reads two solutions of a coverage model, and writes the better one with patches of the other.
struct Merge;

/// Sets of the base solution, and those that the other has in their place.
#[derive(Default)]
struct Patch {
    own: Vec<u32>,
    others: Vec<u32>,
}

impl Agent<BinaryModel> for Merge {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let Some(coverage) = model.coverage.as_ref().filter(|coverage| coverage.quota.is_none()) else {
            return cx.leave("the model is not one of sets that cover elements, or it has a quota");
        };
        for _ in 0..TRIES {
            let first = if cx.rng().random_bool(0.5) { cx.best::<Assignment>() } else { cx.read::<Assignment>() };
            let Some((first, second)) = first.zip(cx.read::<Assignment>()) else { break };
            let (base, other) = if first.value() <= second.value() { (first, second) } else { (second, first) };
            let own = coverage.sets_among(base.ones());
            let others = coverage.sets_among(other.ones());
            let tolerance = cx.rng().random_range(0.0..MOST_TOLERANCE);

            let mut tally = Tally::new(coverage, &own);
            let has_gained = graft(coverage, &mut tally, &patches(coverage, &own, &others, tolerance));
            let may_go_on = cx.spend(50 * coverage.elements.len());
            if has_gained {
                super::offer(model, cx, tally.ones(coverage));
                return Step::Continue;
            } else if !may_go_on {
                break;
            }
        }
        Step::Sleep
    }
}

/// Groups the sets that only one solution has, by the worth that they compete for.
fn patches(coverage: &Coverage, own: &[u32], others: &[u32], tolerance: f64) -> Vec<Patch> {
    let (common, mut differing): (Vec<u32>, Vec<u32>) = own.iter().partition(|set| others.contains(set));
    let own_count = differing.len();
    differing.extend(others.iter().filter(|set| !own.contains(set)));
    let open = Tally::new(coverage, &common).open;

    let mut holders = vec![Vec::new(); open.len()];
    let mut worths = vec![0.0; differing.len()];
    let mut shared: BTreeMap<(usize, usize), f64> = BTreeMap::new();
    for (index, &set) in differing.iter().enumerate() {
        for &element in coverage.elements_of.line(set).ones {
            let worth = open[element as usize];
            if worth > 0.0 {
                worths[index] += worth;
                for &earlier in &holders[element as usize] {
                    *shared.entry((earlier, index)).or_default() += worth;
                }
                holders[element as usize].push(index);
            }
        }
    }

    let mut groups: Vec<usize> = (0..differing.len()).collect();
    for ((a, b), worth) in shared {
        let (kept, merged) = (groups[a], groups[b]);
        if kept != merged && worth > tolerance * worths[a].min(worths[b]) {
            for group in groups.iter_mut().filter(|group| **group == merged) {
                *group = kept;
            }
        }
    }
    let mut patches: BTreeMap<usize, Patch> = BTreeMap::new();
    for (index, (set, group)) in differing.into_iter().zip(groups).enumerate() {
        let patch = patches.entry(group).or_default();
        if index < own_count { patch.own.push(set) } else { patch.others.push(set) }
    }
    patches.into_values().collect()
}

fn exchange(coverage: &Coverage, tally: &mut Tally, leaving: &[u32], entering: &[u32]) {
    for &set in leaving {
        tally.remove(coverage, set);
    }
    for &set in entering {
        tally.add(coverage, set);
    }
}

/// Takes patches alone, or in pairs of which one makes room for the other. Says whether any gained.
fn graft(coverage: &Coverage, tally: &mut Tally, patches: &[Patch]) -> bool {
    let (start, rooms) = (tally.value, tally.rooms.clone());
    let mut trials = Vec::new();
    for patch in patches {
        exchange(coverage, tally, &patch.own, &patch.others);
        let changes = tally.rooms.iter().zip(&rooms).map(|(after, before)| after - before);
        let freed: BTreeMap<usize, f64> = changes.enumerate().filter(|change| change.1 != 0.0).collect();
        trials.push((tally.value - start, freed, patch));
        exchange(coverage, tally, &patch.others, &patch.own);
    }
    trials.sort_by(|a, b| b.0.total_cmp(&a.0));
    trials.truncate(MOST_PATCHES);

    // The running value drifts, which must not pass for a gain.
    let noise = 1e-12 * start.abs();
    let mut is_taken = vec![false; trials.len()];
    for first in 0..trials.len() {
        for second in first..trials.len() {
            let chosen = &[first, second][..if first == second { 1 } else { 2 }];
            let mut changed = chosen.iter().flat_map(|&index| trials[index].1.keys().copied());
            let fits = |limit: usize| {
                tally.rooms[limit] + chosen.iter().filter_map(|&index| trials[index].1.get(&limit)).sum::<f64>() >= 0.0
            };
            let estimate: f64 = chosen.iter().map(|&index| trials[index].0).sum();
            if is_taken[first] || is_taken[second] || estimate <= noise || !changed.all(fits) {
                continue;
            }
            // Patches still share a little, so the estimate is put to the test.
            let before = tally.value;
            for &index in chosen {
                exchange(coverage, tally, &trials[index].2.own, &trials[index].2.others);
            }
            let has_gained = tally.value > before + noise;
            for &index in chosen {
                is_taken[index] = has_gained;
                if !has_gained {
                    exchange(coverage, tally, &trials[index].2.others, &trials[index].2.own);
                }
            }
        }
    }
    is_taken.contains(&true)
}
