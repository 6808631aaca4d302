//! Teams that extend others, changes, and islands.

use ateam::*;

use crate::toy::*;

const BASE: &str = "problem = 'toy'
memory.numbers.holds = 'primal'
memory.floors.holds = 'dual'
agent.guess = { kind = 'guess', writes = ['numbers', 'floors'] }
agent.lower = { kind = 'lower', reads = { numbers = 'best' }, writes = ['numbers'], params = { stride = 2 }, share = 3 }
agent.absent = { kind = 'absent' }";

fn with_base() -> Registry {
    let mut registry = registry();
    registry.add_team("base", BASE);
    registry
}

fn table(team: &Team) -> toml::Table {
    team.to_toml().parse().unwrap()
}

#[test]
fn tables_merge_key_by_key_through_files_and_changes() {
    let (registry, folder) = (with_base(), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("a.toml"), "extends = 'base'\nagent.lower.params.stride = 5").unwrap();
    std::fs::write(folder.path().join("b.toml"), "extends = 'a.toml'\nmemory.floors.enabled = false").unwrap();
    let changes = Changes::new().set("agent.lower.reads.numbers=favor-best").set("agent.lower.copies=2");
    let team = Team::load_with(&registry, folder.path().join("b.toml").to_str().unwrap(), &changes).unwrap();
    let expected = "problem = 'toy'
        memory.numbers.holds = 'primal'
        agent.guess = { kind = 'guess', writes = ['numbers'] }
        agent.lower = { kind = 'lower', reads = { numbers = 'favor-best' }, writes = ['numbers'], params = { stride = 5 }, share = 3, copies = 2 }";
    assert_eq!(table(&team), expected.parse().unwrap());
    assert_eq!(table(&Team::parse(&registry, "again", team.to_toml()).unwrap()), table(&team));
}

#[test]
fn an_error_names_the_layer_that_has_it() {
    let (registry, folder) = (with_base(), tempfile::tempdir().unwrap());
    let error = |changes: Changes| Team::load_with(&registry, "base", &changes).unwrap_err().to_string();
    assert!(
        error(Changes::new().set("agent.lower.params.stride=99")).starts_with("--set agent.lower.params.stride=99")
    );
    assert!(error(Changes::new().without("lowr")).contains("did you mean `lower`"));
    assert!(error(Changes::new().set("agent.lowr.share=2")).contains("did you mean `lower`"));
    assert!(error(Changes::new().without("guess")).contains("never produce a solution"));
    let path = folder.path().join("self.toml");
    std::fs::write(&path, "\nextends = 'self.toml'").unwrap();
    let circle = Team::load(&registry, path.to_str().unwrap()).unwrap_err();
    assert!(circle.line() == Some(2) && circle.reason().contains("circle"), "{circle}");
}

#[test]
fn islands_are_repeated_and_linked() {
    let registry = with_base();
    let team = |link: &str| {
        let islands = format!("islands = {{ count = 3, memories = ['numbers'], agents = ['lower'], link = '{link}' }}");
        Team::parse(&registry, "islands", &format!("extends = 'base'\n{islands}")).unwrap()
    };
    let agents =
        |link: &str| table(&team(link))["agent"].as_table().unwrap().keys().cloned().collect::<Vec<_>>().join(" ");
    assert_eq!(agents("ring"), "guess lower-1 lower-2 lower-3 numbers-1-to-2 numbers-2-to-3 numbers-3-to-1");
    assert!(agents("star").ends_with("numbers-1-to-2 numbers-2-to-1 numbers-1-to-3 numbers-3-to-1"));
    assert_eq!(table(&team("ring"))["agent"]["guess"]["writes"].as_array().unwrap().len(), 4);
    let outcome = Solver::new(&registry, AtLeast(LIMIT)).team(team("ring")).threads(1).max_steps(3000).solve().unwrap();
    assert!(report(&outcome, "numbers-3-to-1").read_from["lower-3"] > 0, "{outcome:?}");
}
