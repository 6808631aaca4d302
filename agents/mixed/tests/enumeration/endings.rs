//! What a run says when there is no best solution, or when it stops short of one.

use ateam::{Status, StoppedBy};

use crate::members::plants;
use crate::{expect, solver};

#[test]
fn an_unbounded_model_names_what_moves() {
    let file = "Maximize\n 2 sold - bought\nSubject To\n sold - bought <= 3.5\nGenerals\n bought\nEnd\n";
    let outcome = solver(file).solve().unwrap();
    assert_eq!((outcome.status, outcome.objective, outcome.bound), (Status::Unbounded, None, None));
    assert!(outcome.solution.is_none() && outcome.reason.unwrap().contains("rises"));
}

#[test]
fn an_unbounded_lp_does_not_make_a_model_without_solutions_unbounded() {
    let file =
        "Minimize\n - z\nSubject To\n 2 x + 4 y = 7\n z - x >= 0\nBounds\n x <= 9\n y <= 9\nGenerals\n x y\nEnd\n";
    expect(&solver(file).solve().unwrap(), f64::INFINITY, file);
}

#[test]
fn a_conflict_names_only_the_rows_and_sets_that_it_needs() {
    let rows = "need: x + y >= 7.5\n idle: x - z <= 2\n cap: y <= 5\n rule: open = 1 -> x <= 6\n must: open >= 1";
    let file = format!("Minimize\n x + y + z\nSubject To\n {rows}\nBinaries\n open\nSOS\n one: S1:: x:1 y:2\nEnd\n");
    assert_eq!(solver(&file).solve().unwrap().conflict, ["need", "cap", "rule", "must", "one"]);
}

#[test]
fn a_run_stops_at_an_absolute_gap() {
    let outcome = solver(&plants(80, 2)).absolute_gap(2500.0).solve().unwrap();
    let gap = outcome.objective.unwrap() - outcome.bound.unwrap();
    assert!(outcome.stopped_by == Some(StoppedBy::Gap) && gap > 0.0 && gap <= 2500.0, "{outcome:?}");
}

/// A solver that lets a 0-1 variable be 0.000001 would send the load through a closed plant.
#[test]
fn a_huge_switch_lets_nothing_leak() {
    let rows = "a + b >= 2.5\n a - 1000000000 open <= 0\n a - c = 0";
    let file = format!("Minimize\n 100 open + a + 90 b\nSubject To\n {rows}\nBounds\n c free\nBinaries\n open\nEnd\n");
    expect(&solver(&file).solve().unwrap(), 102.5, &file);
}

#[test]
fn a_quick_proof_still_gives_alternatives() {
    let rows = "x + y + z >= 3.5\n rule: b = 0 -> x <= 4";
    let file = format!("Minimize\n x + 2 y + 9 z + 5 b\nSubject To\n {rows}\nBinaries\n b\nGenerals\n x y\nEnd\n");
    let outcome = solver(&file).solutions(4).solve().unwrap();
    assert_eq!((outcome.objective, outcome.alternatives.len()), (Some(4.0), 3));
}
