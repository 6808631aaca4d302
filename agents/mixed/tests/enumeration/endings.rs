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

/// Presolve takes the huge terms out, and leaves a limit that has lost its last digits. The one solution lies at a corner.
#[cfg(feature = "highs")]
#[test]
fn highs_allows_for_the_rounding_of_presolve() {
    let rows = [
        "-0.5 a - n + 0.5 b - 0.5 m - 1000000000 on = -1000000002.5",
        "3 m - 3 k - 10000 on <= -10012",
        "-8 a - 9 k - 9 n + 4 b = -43",
        "10000 on - 7 a + 0.8 j - 0.6 c = 10019.3",
        "-2 k - 100000 on <= -100002.75",
        "2 m - 5 c + d + k - 0.5 a - 1000000 on >= -1000008.75",
        "-2 j - 4 n - 0.5 d + 2 e - 3 b >= -33.875",
        "-3 c + 9 k - 7 n >= -267",
    ];
    let bounds =
        "-3 <= a <= -2\n b <= 1\n c <= 1\n -3 <= d <= 997\n e <= 10\n j <= 1000\n -3 <= k <= 997\n -3 <= m <= -2";
    let file = format!(
        "Minimize\n - 0.6 j + 2 e + d + 7 a - 6 m + 3 b - 3 c + 5 n\nSubject To\n {}\nBounds\n {bounds}\n -3 <= n <= 7\n\
         Binaries\n on\nGenerals\n j k m n\nEnd\n",
        rows.join("\n ")
    );
    let outcome = solver(&file).team(crate::team_of(&["mip"])).solve().unwrap();
    assert!(outcome.status != Status::Infeasible && outcome.bound.unwrap() < 18.925 + 1e-6, "{outcome:?}");
}

/// On an unbounded model, HiGHS's solutions run off toward infinity.
#[cfg(feature = "highs")]
#[test]
fn huge_values_are_no_solution() {
    let rows = "-0.1 z - 2 x - y <= 24.6\n -0.4 x - z <= -4.8\nBounds\n y >= -3\n -inf <= z <= 1000";
    let file = format!("Minimize\n -0.2 x - 0.8 y + 0.8 z\nSubject To\n {rows}\nGenerals\n x y z\nEnd\n");
    let outcome = solver(&file).team(crate::team_of(&["mip"])).solve().unwrap();
    assert!(outcome.warnings.is_empty() && outcome.bound.is_none(), "{outcome:?}");
}
