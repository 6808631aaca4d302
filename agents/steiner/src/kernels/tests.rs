//! Each kernel and each reduction against an enumeration of vertex sets, on small seeded networks.

use std::sync::LazyLock;

use ateam::Rng;
use rand::seq::IndexedRandom;
use rand::{Rng as _, SeedableRng};

use super::ascent::ascend;
use super::dijkstra_steiner::Programme;
use super::exchange::descend;
use super::flows::Flows;
use super::moats::Moats;
use super::network::{Cost, INFINITE, NONE, Network, REQUIRED, Wire};
use super::primal_dual::primal_dual;
use super::reduce::{Reduced, Test};
use super::reducer::{Incumbent, Means};
use super::region::Region;
use super::search::Search;
use super::spanning::Spanning;
use super::starts::first_tree;
use super::subtree::Subtree;

const CASES: u64 = 4000;

/// Sparse or dense, with many ties and zeros or with few; with terminals, prizes or both.
fn case(seed: u64) -> (Network, Rng) {
    let mut rng = Rng::seed_from_u64(seed);
    if seed.is_multiple_of(7) {
        return (cover(&mut rng), rng);
    }
    let order: u32 = rng.random_range(1..=13);
    let costs = [0..3, 1..3, 1..10, 10..100, 10..14].choose(&mut rng).unwrap().clone();
    let density = rng.random_range(1.5..5.0) / f64::from(order);
    let (required, prized) = [(0.4, 0.0), (0.25, 0.0), (0.0, 0.5), (0.0, 1.0), (0.15, 0.4)][seed as usize % 5];
    let prize = |_| match rng.random::<f64>() {
        chance if chance < required => REQUIRED,
        chance if chance < required + prized => rng.random_range(0..2 * costs.end),
        _ => 0,
    };
    let prizes: Vec<Cost> = (0..order).map(prize).collect();
    // Without edges between terminals, little can be reduced, and bounds are weak.
    let is_hard = rng.random_bool(0.3);
    let mut wires = Vec::new();
    for ends in (0..order).flat_map(|to| (0..to).map(move |from| [from, to])) {
        let terminals = ends.iter().filter(|&&end| prizes[end as usize] > 0).count();
        if rng.random::<f64>() < if is_hard { [0.5, 1.5, 0.0][terminals] * density } else { density } {
            wires.push(Wire { ends, cost: rng.random_range(costs.clone()) });
        }
    }
    (Network::new(prizes, wires, 7), rng)
}

/// Terminals that each hang on a few of six hubs. Dual ascent often falls short on these.
fn cover(rng: &mut Rng) -> Network {
    const HUBS: [u32; 6] = [1, 2, 3, 4, 5, 6];
    let prize = *[REQUIRED, REQUIRED, REQUIRED, REQUIRED, 25].choose(rng).unwrap();
    let mut wires = HUBS.map(|hub| Wire { ends: [0, hub], cost: rng.random_range(8..12) }).to_vec();
    for terminal in 7..14 {
        let count = rng.random_range(2..4);
        for &hub in HUBS.choose_multiple(rng, count) {
            wires.push(Wire { ends: [hub, terminal], cost: rng.random_range(12..16) });
        }
    }
    Network::new([&[prize][..], &[0; 6], &[prize; 7]].concat(), wires, 7)
}

/// The value of the cheapest tree on exactly these vertices, by Prim's method.
fn value_on(network: &Network, set: u32) -> Option<Cost> {
    let (mut joined, mut value) = (set & set.wrapping_neg(), network.offset());
    for vertex in network.vertices().filter(|vertex| set >> vertex & 1 == 0) {
        value += Some(network.prize(vertex)).filter(|&prize| prize != REQUIRED)?;
    }
    while joined != set {
        let bits = |wire: &Wire| 1 << wire.ends[0] | 1 << wire.ends[1];
        let leaves = |wire: &&Wire| bits(wire) & !set == 0 && (bits(wire) & joined).count_ones() == 1;
        let next = network.wires().iter().filter(leaves).min_by_key(|wire| wire.cost)?;
        (joined, value) = (joined | bits(next), value + next.cost);
    }
    Some(value)
}

/// The least value, and the vertices that have it.
fn optimum(network: &Network) -> Option<(Cost, Vec<bool>)> {
    let required: u32 = network.required().iter().map(|vertex| 1 << vertex).sum();
    let sets = (1..1 << network.order()).filter(|set| set & required == required);
    let (value, set) = sets.filter_map(|set| Some((value_on(network, set)?, set))).min()?;
    Some((value, network.vertices().map(|vertex| set >> vertex & 1 == 1).collect()))
}

/// The cases that have a tree, each with its optimum. They are connected if any vertex is required.
fn cases() -> impl Iterator<Item = (u64, Network, Cost, Rng)> {
    static SOLVED: LazyLock<Vec<(u64, Network, Cost, Rng)>> = LazyLock::new(|| (0..CASES).filter_map(solved).collect());
    SOLVED.iter().cloned()
}

fn solved(seed: u64) -> Option<(u64, Network, Cost, Rng)> {
    let (network, rng) = case(seed);
    let value = optimum(&network)?.0;
    let mut parts = ateam_graph::UnionFind::new(network.order());
    let joins = network.wires().iter().filter(|wire| parts.join(wire.ends[0], wire.ends[1])).count();
    (network.required().is_empty() || joins + 1 == network.order()).then_some((seed, network, value, rng))
}

fn assert_is_tree(network: &Network, tree: &Subtree, seed: u64) {
    let set = tree.vertices.iter().map(|vertex| 1 << vertex).sum();
    assert!(value_on(network, set).is_some_and(|least| least <= tree.value), "{seed}");
    assert_eq!(tree.value, network.baseline() + tree.cost(network) - tree.prizes(network), "{seed}");
}

fn root(network: &Network, rng: &mut Rng) -> u32 {
    network.required().choose(rng).copied().unwrap_or(NONE)
}

#[test]
fn each_reduction_keeps_an_optimum_that_lifts() {
    const NAMES: [&str; 6] = ["degrees", "walks", "bottlenecks", "links", "regions", "slacks"];
    let (mut bites, work) = ([0; NAMES.len()], &mut 0);
    for (seed, network, best, mut rng) in cases() {
        for first in 0..NAMES.len() {
            let mut reduced = Reduced::new(network.clone());
            // Each test has the untouched network once, and then those that others leave.
            for which in [first, rng.random_range(1..6), rng.random_range(1..6)] {
                let (before, limit) = (reduced.network().clone(), best + rng.random_range(0..2));
                let dual = ascend(&before, root(&before, &mut rng), &[], INFINITE, work, |_| {});
                let tests = [
                    Test::Degrees,
                    Test::Walks,
                    Test::Bottlenecks,
                    Test::Links,
                    Test::Regions(limit),
                    Test::Slacks(&dual, limit),
                ];
                assert!(reduced.apply(tests[which], work), "{seed}: {} left nothing", NAMES[which]);
                bites[which] += usize::from(reduced.network().size() < before.size());
                let (value, flags) = optimum(reduced.network()).unwrap();
                assert_eq!(value, best, "{seed}: {} on {:?} {:?}", NAMES[which], before.prizes(), before.wires());
                let tree = Subtree::spanning(reduced.network(), &flags, work).unwrap();
                assert_eq!(reduced.lift(&network, &tree, work).value, best, "{seed}: {}", NAMES[which]);
            }
        }
    }
    assert!(bites.iter().all(|&count| count > 500), "{bites:?}");
}

#[test]
fn required_vertices_that_are_apart_leave_nothing() {
    let apart = (0..CASES).map(|seed| case(seed).0).filter(|network| optimum(network).is_none());
    let refused = apart.map(|network| assert!(!Reduced::new(network).apply(Test::Degrees, &mut 0)));
    assert!(refused.count() > 100);
}

#[test]
fn a_dual_bounds_every_tree_by_its_slacks() {
    let mut tight = 0;
    for (seed, network, best, mut rng) in cases() {
        let (root, first) = (root(&network, &mut rng), first_tree(&network, &mut 0).unwrap());
        let guide = if root != NONE && rng.random() { first.hung_from(&network, root) } else { Vec::new() };
        let dual = ascend(&network, root, &guide, INFINITE, &mut 0, |_| {});
        assert!(dual.bound <= best && dual.slacks.iter().chain(&dual.forfeits).all(|&slack| slack >= 0), "{seed}");
        tight += usize::from(dual.bound == best);
        for &(root, mut paid) in dual.roots.iter().filter(|root| first.vertices.contains(&root.0)) {
            for (vertex, edge) in (0..).zip(first.hung_from(&network, root)) {
                paid += match edge {
                    NONE => Cost::from(vertex != root) * dual.forfeits[vertex as usize],
                    _ => dual.slacks[2 * edge as usize + usize::from(network.wire(edge).ends[0] == vertex)],
                };
            }
            assert!(dual.bound + paid <= first.value, "{seed}");
        }
    }
    assert!(10 * tight > 8 * cases().count());
}

#[test]
fn the_search_and_the_programme_find_the_optimum() {
    for (seed, network, best, mut rng) in cases() {
        let work = &mut 0;
        let mut incumbent = Incumbent::within(INFINITE - 1);
        let mut search = Search::new(&network, vec![false; network.order()], 1, work);
        while search.step(&mut Means { base: &network, incumbent: &mut incumbent, rng: &mut rng, work }) {}
        let found = incumbent.tree.unwrap();
        assert_is_tree(&network, &found, seed);
        assert_eq!(found.value, best, "{seed}");

        for limit in
            [best - 1, best, INFINITE - 1].into_iter().filter(|_| !network.has_prizes() && network.required().len() > 1)
        {
            let mut programme =
                Programme::new(&network, Moats::ascend(&network, root(&network, &mut rng), &[], work), work);
            let found = std::iter::repeat_with(|| programme.step(&network, limit, work)).flatten().next().unwrap();
            assert_eq!(found.map(|tree| tree.value), (limit >= best).then_some(best), "{seed}");
            assert!(programme.bound <= best, "{seed}");
        }
    }
}

#[test]
fn the_flows_mend_what_dual_ascent_has_missed() {
    const STEP: Cost = 1 << 20;
    let (mut short, mut mended, work) = (0, 0, &mut 0);
    for (seed, network, best, mut rng) in cases().filter(|case| !case.1.has_prizes() && case.1.required().len() > 1) {
        let wires = network.wires().iter().map(|wire| Wire { cost: STEP * wire.cost, ..*wire }).collect();
        let network = Network::new(network.prizes().to_vec(), wires, STEP * network.offset());
        let moats = Moats::ascend(&network, root(&network, &mut rng), &[], work);
        let mut flows = Flows::new(&network, &moats, &first_tree(&network, work).unwrap());
        (0..20).for_each(|_| flows.iterate(work));
        let dual = flows.moats(&network, work).dual;
        assert!(dual.bound <= STEP * best && dual.slacks.iter().all(|&slack| slack >= 0), "{seed}");
        let mut reduced = Reduced::new(network.clone());
        assert!(reduced.apply(Test::Slacks(&dual, STEP * best), work), "{seed}");
        assert_eq!(optimum(reduced.network()).unwrap().0, STEP * best, "{seed}");
        short += usize::from(moats.dual.bound < STEP * best);
        mended += usize::from(moats.dual.bound < STEP * best && dual.bound > STEP * (best - 1));
    }
    assert!(short > 50 && 2 * mended >= short, "{mended} of {short}");
}

#[test]
fn heuristics_give_trees_and_mostly_the_best() {
    let (mut optimal, mut gains, work) = (0, 0, &mut 0);
    for (seed, network, best, mut rng) in cases() {
        let moats = primal_dual(&network, 1.0, work).unwrap();
        assert_is_tree(&network, &moats, seed);
        assert!(moats.value <= 2 * best + 2 * network.order() as Cost, "{seed}");

        let all = Subtree::spanning(&network, &vec![true; network.order()], work).unwrap();
        let local = descend(&network, all.clone(), 99, work);
        assert_is_tree(&network, &local, seed);
        optimal += usize::from(local.value == best);

        let mut region = Region::around(&network, all.vertices[0], rng.random_range(2..14), &all);
        while region.step(&mut rng) {}
        let found = region.found(&network, &all, work);
        gains += found.inspect(|tree| assert_is_tree(&network, tree, seed)).iter().count();
        let mut whole = Region::among(&network, &vec![true; network.order()], &all);
        while whole.step(&mut rng) {}
        assert_eq!(whole.found(&network, &all, work).map_or(all.value, |tree| tree.value), best, "{seed}");
    }
    assert!(100 * optimal > 90 * cases().count() && gains > 300, "{optimal} {gains}");
}

#[test]
fn a_spanning_tree_stays_the_cheapest_as_vertices_come_and_go() {
    for (seed, network, _, mut rng) in cases() {
        let mut spanning = Spanning::new(&network, &first_tree(&network, &mut 0).unwrap());
        let value = |spanning: &Spanning| {
            value_on(&network, (0..).zip(spanning.flags()).map(|(bit, is_in)| u32::from(is_in) << bit).sum())
        };
        if value(&spanning) != Some(spanning.value) {
            continue;
        }
        for _ in 0..30 {
            let (vertex, before) = (rng.random_range(network.vertices()), spanning.now());
            _ = if spanning.has(vertex) {
                spanning.remove(&network, vertex)
            } else {
                spanning.insert(&network, vertex)
            };
            if rng.random_bool(0.3) {
                spanning.undo(before)
            } else {
                spanning.commit()
            }
            assert_eq!(value(&spanning), Some(spanning.value), "{seed}");
        }
    }
}
