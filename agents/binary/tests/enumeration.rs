//! This family alone, with no other to take its special cases, against enumeration. The tests of `ateam-cover` try
//! the two together, in exact arithmetic.

use ateam::input::{Input, Source};
use ateam::rand::{Rng as _, SeedableRng};
use ateam::testkit::{Conformance, subsets};
use ateam::{Registry, Rng};
use serde_json::json;

const VARIABLES: usize = 9;

/// An OPB file with both signs and both relations. Some have no solution.
fn model(seed: u64) -> Input {
    let rng = &mut Rng::seed_from_u64(seed);
    let mut terms = |most: i32| -> String {
        (1..=VARIABLES).map(|variable| format!("{:+} x{variable} ", rng.random_range(-most..=most))).collect()
    };
    let mut text = format!("min: {};\n", terms(20));
    for relation in [">= 2", ">= -1", ">= 3", "= 1"] {
        text += &format!("{}{relation};\n", terms(4));
    }
    Input::new(Source::from_text(format!("{seed}.opb"), text))
}

#[test]
fn random_models_get_their_optimum() {
    let registry = Registry::new().with(ateam_binary::register);
    let answers = || subsets(VARIABLES).map(|columns| json!({ "columns": columns }));
    let suite = (0..12).fold(Conformance::new(&registry), |suite, seed| suite.small(model(seed), answers()));
    suite.check().unwrap();
}
