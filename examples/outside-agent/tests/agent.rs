//! The agent passes the test kit, and its binary solves with it.

use ateam::{Registry, Team, testkit};
use ateam_cover::{CoverInstance, Kind};

#[test]
fn passes_the_test_kit() {
    let registry = Registry::new().with(ateam_cover::register).with(outside_agent::register);
    let ring = CoverInstance::new(
        Kind::Cover,
        200,
        (0..200).map(|set| (1.0, [0, 3, 17, 71].map(|step| (set + step) % 200).to_vec())),
    )
    .unwrap();
    assert!(
        testkit::check_agent(&registry, ring, Team::load(&registry, "rivals").unwrap(), "rival").unwrap().writes > 0
    );
}

#[test]
fn the_binary_knows_the_team() {
    let arguments = ["solve", "../depots.csv", "--team", "rivals", "--json"];
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_outside-agent")).args(arguments).output().unwrap();
    let result = String::from_utf8_lossy(&output.stdout);
    assert!(result.contains(r#""status":"optimal""#) && result.contains(r#""name":"rival""#), "{result}");
}
