//! Changing a run while it goes, and carrying one on.

use std::time::Duration;

use ateam::{Event, Solver, Status};

use crate::toy::*;

#[test]
fn agents_join_and_leave() {
    let run = solver(&registry(), &[("guess", ""), ("idle", "")]).start().unwrap();
    let control = run.control();
    wait_until(|| control.progress().objective.is_some());
    control.remove_agent("guess").unwrap();
    control.set_share("idle", Some(0.5)).unwrap();
    let late = "[agent.late]\nkind = 'lower'\nreads = ['numbers']\nwrites = ['numbers']";
    control.add_agents(late).unwrap();
    assert!(control.add_agents(late).unwrap_err().to_string().contains("already"));
    assert!(control.remove_agent("idel").unwrap_err().to_string().contains("did you mean `idle`"));
    assert!(control.set_share("idle", Some(-1.0)).is_err());
    wait_until(|| control.progress().objective == Some(LIMIT as f64));
    control.stop();
    assert!(report(&run.wait().unwrap(), "late").improvements > 0);
}

#[test]
fn a_pause_holds_the_agents_and_the_budget() {
    let run = solver(&registry(), &[("guess", "")]).start().unwrap();
    let control = run.control();
    control.pause();
    let before = control.progress();
    std::thread::sleep(Duration::from_millis(50));
    let during = control.progress();
    assert!(during.paused && during.steps <= before.steps + 1 && during.limit > before.limit + 0.04);
    control.extend(Duration::from_secs(100));
    assert!(control.progress().limit > during.limit + 99.0);
    control.resume();
    wait_until(|| control.progress().steps > during.steps + 10);
}

#[tokio::test]
async fn a_run_can_be_awaited_and_observed() {
    let (sender, events) = std::sync::mpsc::channel();
    let solver = solver(&registry(), &[("guess", ""), ("lower", "")]).target(1500.0).on_event(move |event| {
        if let Event::Improvement(improvement) = event {
            sender.send(improvement.objective.unwrap()).unwrap();
        }
    });
    let outcome = solver.start().unwrap().await.unwrap();
    let objectives: Vec<f64> = events.iter().collect();
    assert!(objectives.is_sorted_by(|a, b| a > b));
    assert_eq!((objectives.last().copied(), outcome.objective), (Some(1500.0), Some(1500.0)));
}

#[test]
fn a_checkpoint_carries_over_to_another_team_but_not_another_instance() {
    let folder = tempfile::tempdir().unwrap();
    let registry = registry();
    let path = folder.path().join("run.checkpoint");
    let first = solver(&registry, &[("guess", ""), ("lower", "")]).max_steps(200).checkpoint(&path).solve().unwrap();
    let second = solver(&registry, &[("idle", "")]).max_steps(1).resume(&path).solve().unwrap();
    assert_eq!((second.status, second.objective), (Status::Feasible, first.objective));

    let other = Solver::new(&registry, AtLeast(7)).team(team(&registry, &[("idle", "")])).resume(&path).solve();
    assert!(other.unwrap_err().to_string().contains("another instance"));
}
