//! Each agent that logs, alone, with VeriPB as the judge of its proof.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use rand::seq::index::sample;

use super::graphs::graph_case;
use super::*;

/// Long enough never to be what ends a test.
const AMPLE: Duration = Duration::from_secs(120);

/// The result, and the proof that VeriPB has accepted with the result's bounds.
fn certify(instance: CoverInstance, problem: &str, kind: &str, steps: u64) -> (Outcome, String) {
    let (registry, folder) = (registry(), tempfile::tempdir().unwrap());
    // A team that has an agent named `certify` is given no other.
    let agent = match kind {
        // It is added for this one, which leaves at once as it cannot log.
        "certify" => "agent.a = { kind = 'branch-and-bound', writes = ['m'] }".to_owned(),
        _ => format!("agent.certify = {{ kind = '{kind}', writes = ['m'] }}"),
    };
    let team =
        Team::parse(&registry, "alone", &format!("problem = '{problem}'\nmemory.m.holds = 'primal'\n{agent}")).unwrap();
    let solver = Solver::new(&registry, instance).team(team).threads(1).max_steps(steps);
    let outcome = solver.time(AMPLE).certificate(folder.path()).solve().unwrap();
    let proof = checked_proof(folder.path(), &outcome);
    (outcome, proof)
}

fn checked_proof(folder: &Path, outcome: &Outcome) -> String {
    let checker = Command::new("veripb").args(["model.opb", "proof.pbp"]).current_dir(folder).output();
    let checked = checker.expect("this test needs `cargo install veripb`, which `make test` does");
    assert!(String::from_utf8_lossy(&checked.stdout).contains("s VERIFIED BOUNDS"), "{checked:?} of {outcome:?}");
    assert!(checked.stderr.is_empty() && outcome.warnings.is_empty(), "{checked:?} of {outcome:?}");
    std::fs::read_to_string(folder.join("proof.pbp")).unwrap()
}

fn assert_certified(outcome: &Outcome, optimum: f64) {
    assert!(
        (outcome.certified_bound.unwrap() - optimum).abs() <= 1e-9 * optimum.abs(),
        "{outcome:?} against {optimum}"
    );
}

#[test]
fn the_cores_of_max_sat_certify_the_optimum() {
    let graphs = (0..300).map(|seed| graph_case(Kind::Cover, seed, [0.0, 0.3, 1.0][seed as usize % 3]));
    // These have free columns, forced ones, and costs below zero.
    let others = (0..300).filter(|seed| seed % 5 != 4).map(|seed| case(Kind::Cover, seed));
    let (mut with_counters, mut with_dominance) = (0, 0);
    for case in graphs.chain(others) {
        let Some(optimum) = case.optimum else { continue };
        let (outcome, proof) = certify(case.instance, "cover", "max-sat", 2000);
        if outcome.agents[0].reason.as_ref().is_none_or(|reason| !reason.contains("twice as many sets")) {
            assert_certified(&outcome, optimum);
        }
        with_counters += usize::from(proof.contains(" s;"));
        with_dominance += usize::from(proof.contains("red 1 ~x"));
    }
    assert!(with_counters > 150 && with_dominance > 100, "{with_counters} and {with_dominance}");
}

/// Large enough for the SAT solver to forget clauses, and for a run to end between two bounds.
fn hard_cover(seed: u64) -> CoverInstance {
    let mut rng = Rng::seed_from_u64(seed);
    let mut set =
        || (f64::from(rng.random_range(2..5)), sample(&mut rng, 600, 12).iter().map(|row| row as u32).collect());
    let sets = (0..300).map(|_| set()).chain((0..600).map(|row| (9.0, vec![row])));
    CoverInstance::new(Kind::Cover, 600, sets).unwrap()
}

#[test]
fn max_sat_certifies_the_bound_so_far() {
    for (seed, steps) in [(1, 3), (2, 40), (3, 150)] {
        let (outcome, proof) = certify(hard_cover(seed), "cover", "max-sat", steps);
        assert!(outcome.status != Status::Optimal && outcome.certified_bound > Some(100.0), "{outcome:?}");
        assert!(steps < 150 || proof.lines().any(|line| line.starts_with("del") && line.len() > 10_000));
    }
}

/// Its second search would name new variables as the first did, so the two cannot share a proof.
#[test]
fn an_agent_that_is_removed_and_added_again_spoils_no_certificate() {
    for (kind, writes) in [("max-sat", "['m']"), ("certify", "[]")] {
        let (registry, folder) = (registry(), tempfile::tempdir().unwrap());
        let agent = format!("agent.certify = {{ kind = '{kind}', writes = {writes} }}");
        // A team needs a source of solutions. This one leaves at once, as it cannot log.
        let rest = "memory.m.holds = 'primal'\nagent.a = { kind = 'branch-and-bound', writes = ['m'] }";
        let team = Team::parse(&registry, "alone", &format!("{rest}\n{agent}")).unwrap();
        let solver = Solver::new(&registry, hard_cover(1)).team(team).threads(1).time(AMPLE).stay_when_idle();
        let run = solver.certificate(folder.path()).start().unwrap();
        let (control, began) = (run.control(), Instant::now());
        let wait_for_steps = |count: u64| {
            let goal = control.progress().steps + count;
            while control.progress().steps < goal {
                assert!(began.elapsed() < AMPLE, "{kind} has stopped");
                std::thread::sleep(Duration::from_millis(1));
            }
        };
        wait_for_steps(10);
        control.remove_agent("certify").unwrap();
        control.add_agents(&agent).unwrap();
        wait_for_steps(30);
        control.stop();
        let outcome = run.wait().unwrap();
        checked_proof(folder.path(), &outcome);
        assert!(outcome.certified_bound > Some(100.0), "{outcome:?}");
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 2, "the proof that lost is left behind");
    }
}

#[test]
fn cuts_take_part_in_certificates() {
    for (problem, kind) in [("cover", Kind::Cover), ("packing", Kind::Packing)] {
        let (mut with_cliques, mut with_halves) = (0, 0);
        for seed in 0..150 {
            let case = graph_case(kind, seed, [0.0, 0.3][seed as usize % 2]);
            let (outcome, proof) = certify(case.instance, problem, "certify", 20_000);
            assert_certified(&outcome, case.optimum.unwrap());
            let sums = || proof.lines().filter(|line| line.starts_with("pol") && line.ends_with(" 2 d;"));
            with_cliques += usize::from(sums().any(|line| line.contains(" 1 * ")));
            with_halves += usize::from(sums().any(|line| !line.contains('*')));
        }
        assert!(with_cliques > 30 && with_halves > 30, "{problem}: {with_cliques} and {with_halves}");
    }
}
