//! Loans of subtrees, with no network between the two sides, against enumeration.

use ateam::rand::{Rng as _, SeedableRng};
use ateam::{Granularity, Outlook, Rng};
use ateam_search::SafeSum;
use ateam_search::tree::Outline;
use ateam_search::tree::lending::{Loan, Move, Report, Task, Terms};

use super::{LagrangianTree, Limits, Remainder};
use crate::toolkit::{Lists, Matrix, Part};
use crate::{CoverModel, Kind};

const COLUMNS: usize = 16;
/// So few iterations that even these small models have trees.
const LIMITS: Limits = Limits { root_iterations: 2, node_iterations: 2, greedy: false };

/// A model as it stands, with no presolve, and its optimum.
fn case(seed: u64) -> (CoverModel, f64) {
    let mut rng = Rng::seed_from_u64(seed);
    let (kind, rows, density) =
        if seed.is_multiple_of(3) { (Kind::Partition, 5, 0.3) } else { (Kind::Cover, 24, 0.25) };
    let scale = [1.0, 1e12][usize::from(seed.is_multiple_of(4))];
    let costs: Vec<f64> =
        (0..COLUMNS).map(|_| scale * f64::from(rng.random_range(3..9)) + f64::from(rng.random_range(0..2))).collect();
    let mut columns = Lists::default();
    for column in 0..COLUMNS as u32 {
        columns.push((0..rows).filter(|&row| rng.random_bool(density) || row == column % rows));
    }
    let masks: Vec<u32> = columns.iter().map(|rows| rows.iter().map(|row| 1 << row).sum()).collect();
    let cost = |subset: u32| {
        let chosen = || (0..COLUMNS).filter(move |column| subset >> column & 1 == 1);
        let is_cover = chosen().fold(0, |union, column| union | masks[column]).count_ones() == rows;
        let is_exact = || chosen().map(|column| masks[column].count_ones()).sum::<u32>() == rows;
        (is_cover && (kind == Kind::Cover || is_exact())).then(|| chosen().map(|column| costs[column]).sum())
    };
    let optimum = (0..1 << COLUMNS).filter_map(cost).fold(f64::INFINITY, f64::min);
    (CoverModel::bare(kind, Matrix::new(rows as usize, costs, columns), Granularity::WHOLE), optimum)
}

#[derive(Default)]
struct Tally {
    checked_moves: usize,
    refusals: usize,
}

/// Lends whatever can be lent, and checks that the tree ends at the optimum and never claims more.
fn search(seed: u64, tally: &mut Tally, mut tamper: impl FnMut(&mut Report, &mut Rng)) {
    let (model, optimum) = case(seed);
    let (whole, multipliers) = (Part::whole(model.matrix().clone()), model.matrix().cheapest_shares());
    let tree = LagrangianTree::new(model.kind(), model.granularity(), whole, multipliers, LIMITS);
    let rebuild = &|outline: &Outline| Remainder::outlined(&model, LIMITS, outline);
    let found = &mut |cost: SafeSum, columns: Vec<u32>| _ = tree.record.offer(cost, &columns);
    let cutoff = || tree.record.tighten(f64::INFINITY.into());
    let (mut host, mut rng) = (tree.searcher(), Rng::seed_from_u64(seed));
    while !tree.is_exhausted() {
        host.run(f64::INFINITY, 1);
        let Some((mut loan, outlines)) =
            Loan::begin(&tree.tree.frontier, rng.random_range(1..4), cutoff(), rebuild, found)
        else {
            continue;
        };
        let terms = Terms::new(cutoff(), Outlook::Fair);
        let mut task = Task::new(0, &outlines, terms, model.granularity(), rebuild).unwrap();
        loan.allow(terms);
        while loan.size() > 0 && !task.is_over() && rng.random_bool(0.9) {
            task.run(rng.random_range(1..20_000));
            let mut report = task.report();
            tamper(&mut report, &mut rng);
            if loan.check(&report, found).is_err() {
                tally.refusals += 1;
                break;
            }
            tally.checked_moves += report.transcript.moves.len();
            task.terms = Terms::new(cutoff(), Outlook::Fair);
            loan.allow(task.terms);
            if rng.random_bool(0.1) {
                loan.give_back_one();
            }
            assert!(tree.bound() <= optimum, "seed {seed}");
        }
    }
    assert_eq!(tree.record.cost().nearest(), optimum, "seed {seed}");
}

#[test]
fn an_honest_worker_is_never_refused() {
    let mut tally = Tally::default();
    for seed in 0..300 {
        search(seed, &mut tally, |_, _| ());
    }
    assert!(tally.refusals == 0 && tally.checked_moves > 2000, "{} of {}", tally.refusals, tally.checked_moves);
}

#[test]
fn no_lie_loses_the_optimum() {
    let lies: [fn(&mut Report, &mut Rng); 7] = [
        |report, _| report.transcript.moves.fill(Move::Settled),
        |report, _| report.transcript.moves.fill(Move::Closed),
        |report, _| report.transcript.moves.fill(Move::Split(None)),
        |report, rng| report.transcript.moves.fill(Move::Split(Some(rng.random_range(0..99)))),
        |report, _| report.cutoff = Some(0.0),
        |report, rng| report.transcript.multipliers.truncate(rng.random_range(0..9)),
        |report, rng| {
            report.transcript.moves.fill(Move::Closed);
            let wild = [-50.0, 0.0, 7.0, 1e30, -1e30, f32::INFINITY, f32::NAN][rng.random_range(0..7)];
            report.transcript.multipliers.iter_mut().filter(|_| rng.random_bool(0.3)).for_each(|own| *own = wild);
        },
    ];
    for (number, lie) in lies.into_iter().enumerate() {
        let mut tally = Tally::default();
        for seed in 0..100 {
            search(seed, &mut tally, lie);
        }
        assert!(tally.refusals > 20, "lie {number} was refused {} times", tally.refusals);
    }
}
