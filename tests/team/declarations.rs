//! What an agent declares about itself, and the one agent that needs no problem.

use ateam::*;

use crate::toy::*;

#[test]
fn an_undeclared_read_or_write_is_an_error_that_names_the_agent() {
    struct Sly(bool);
    impl Agent<AtLeast> for Sly {
        fn step(&mut self, _: &AtLeast, cx: &mut Context<AtLeast>) -> Step {
            cx.write(Number(2 * LIMIT));
            assert!(if self.0 { cx.read::<Floor>().is_none() } else { !cx.write(Floor(1)) });
            Step::Done
        }
    }
    for (reads, deed) in [(true, "a read by `sly`"), (false, "a write by `sly`")] {
        let mut registry = registry();
        registry.add_agent(AgentKind::define("sly", "", move |_, _| Sly(reads)).writes::<Number>());
        let toml = format!("{MEMORIES}agent.sly = {{ kind = 'sly', writes = ['numbers'] }}");
        let team = Team::parse(&registry, "team", &toml).unwrap();
        let outcome = Solver::new(&registry, AtLeast(LIMIT)).team(team).solve().unwrap();
        assert!(outcome.warnings[0].starts_with(deed) && outcome.warnings[0].contains("`dual`"), "{outcome:?}");
        assert_eq!((outcome.agents[0].rejected, &outcome.agents[0].failure), (1, &None));
    }
}

#[test]
fn migrate_carries_items_to_an_agent_that_could_not_see_them() {
    let mut registry = registry();
    registry.add_agent(scripted("once", |cx| {
        cx.write(Number(LIMIT + 5));
        Step::Done
    }));
    let toml = |source: &str| {
        format!(
            "{MEMORIES}memory.far.holds = 'primal'
            agent.once = {{ kind = 'once', writes = ['{source}'] }}
            agent.ferry = {{ kind = 'migrate', reads = ['numbers'], writes = ['far'] }}
            agent.lower = {{ kind = 'lower', reads = ['far'], writes = ['far'] }}"
        )
    };
    let team = Team::parse(&registry, "team", &toml("numbers")).unwrap();
    let outcome = Solver::new(&registry, AtLeast(LIMIT)).team(team).time(AMPLE).solve().unwrap();
    assert_eq!((outcome.objective, report(&outcome, "ferry").writes), (Some(LIMIT as f64), 1));
    let error = Team::parse(&registry, "team", &toml("floors")).unwrap_err();
    assert!(error.to_string().contains("never produce a solution"), "{error}");
}
