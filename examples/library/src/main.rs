//! Chooses the cheapest tests that exercise every requirement, watching the bounds as they close.

use std::time::Duration;

use ateam::{Event, Registry, Solver};
use ateam_cover::{Answer, CoverInstance, Kind};

fn cheapest_tests() -> ateam::Result<Option<Vec<String>>> {
    let tests = [
        ("smoke", 2.0, vec!["login", "search"]),
        ("basket", 2.0, vec!["search", "payment"]),
        ("refund", 3.0, vec!["login", "payment"]),
    ];
    let outcome =
        Solver::new(&Registry::new().with(ateam_cover::register), CoverInstance::from_named_sets(Kind::Cover, tests)?)
            .time(Duration::from_secs(5))
            .on_event(|event| {
                if let Event::Improvement(now) = event {
                    println!("{}: cost {:?}, bound {:?}", now.agent, now.objective, now.bound);
                }
            })
            .solve()?;
    Ok(outcome.answer::<Answer>().and_then(|answer| answer.names))
}

fn main() -> ateam::Result<()> {
    println!("run {:?}", cheapest_tests()?.unwrap_or_default());
    Ok(())
}

#[test]
fn takes_the_two_cheap_tests() {
    assert_eq!(cheapest_tests().unwrap().unwrap(), ["smoke", "basket"]);
}
