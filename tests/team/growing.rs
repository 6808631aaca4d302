//! An inner team that moves to another instance.

use ateam::{Solver, Step, Subteam};

use crate::toy::*;

#[test]
fn a_grown_team_goes_on_from_its_items_and_its_record_and_shows_in_the_result() {
    let outer: Behaviour = |cx| {
        let registry = registry();
        let lowering = |limit: u64| {
            Solver::new(&registry, AtLeast(limit)).team(team(&registry, &[("guess", "after = 1000"), ("lower", "")]))
        };
        let mut inner = Subteam::start(lowering(LIMIT + 5).start_at(&Number(LIMIT + 9))).unwrap();
        while inner.incumbent() > (LIMIT + 5) as f64 {
            inner.step(cx);
        }
        // With no start of its own, it has only the memory to go on from.
        inner.grow(lowering(LIMIT)).unwrap();
        inner.show(cx);
        for _ in 0..5 {
            inner.step(cx);
        }
        cx.write(inner.answer::<Number>().unwrap());
        Step::Done
    };
    let registry = registry().with(|registry| _ = registry.add_agent(scripted("outer", outer)));
    let outcome = solver(&registry, &[("outer", "")]).max_steps(1).solve().unwrap();
    assert_eq!((outcome.objective, report(&outcome, "outer/lower").writes), (Some(LIMIT as f64), 9));
}
