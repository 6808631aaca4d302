//! A program may end while HiGHS is at work on other threads.

use std::process::Command;

use ateam_highs::{Column, MipStatus, Row, Search, Settings};

const IS_CHILD: &str = "ATEAM_TEST_EXIT";

fn solve_a_knapsack() {
    let columns = (0..12).map(|at| Column { cost: -f64::from(20 + at), bounds: [0.0, 1.0], is_integer: true });
    let row = Row { entries: (0..12).map(|at| (at, f64::from(17 + 2 * at))).collect(), lower: 0.0, upper: 150.0 };
    let settings = Settings { cutoff: f64::INFINITY, nodes: Some(9), seconds: f64::INFINITY, has_sub_mips: true };
    let mut search = Search::new(columns.collect(), vec![row], settings);
    while search.advance().status == MipStatus::Running {}
}

#[test]
fn the_exit_waits_until_highs_is_at_rest() {
    if std::env::var_os(IS_CHILD).is_some() {
        for _ in 0..4 {
            std::thread::spawn(|| {
                loop {
                    solve_a_knapsack()
                }
            });
        }
        (0..3).for_each(|_| solve_a_knapsack());
        std::process::exit(0);
    }
    for _ in 0..200 {
        let child = Command::new(std::env::current_exe().unwrap()).env(IS_CHILD, "1").output().unwrap();
        assert!(child.status.success(), "{child:?}");
    }
}
