//! Changing, tracing and comparing teams from the command line.

use serde_json::Value;

use crate::support::*;

#[test]
fn a_comparison_ablates_and_resumes() {
    let folder = Folder::with_hard_instance();
    folder.write("best.csv", "File;Best known\nhard.txt;30\nother.txt;7\n");
    let compare = |seeds: u32| {
        let limits = "--threads 1 --max-steps 8 --reference best.csv --runs runs.csv --report teams.html";
        folder.succeed(&format!("compare ./hard.txt --team primal --ablate --seeds {seeds} {limits}"))
    };
    let first = compare(1);
    assert!(
        first.stdout.contains("primal without tabu") && first.stderr.contains("without greedy cannot run"),
        "{first:?}"
    );
    let rows = folder.read("runs.csv").lines().count() - 1;
    let second = compare(2);
    assert_eq!([second.stderr.matches("seed 1").count(), second.stderr.matches("seed 2").count()], [0, rows]);
    let runs = folder.read("runs.csv");
    assert!(
        runs.lines().count() == 2 * rows + 1
            && runs.lines().skip(1).all(|run| run.contains(",steps,") && run.contains(",30,"))
    );
    assert!(folder.read("teams.html").contains("primal without tabu"));

    folder.run("compare examples/depots.csv --reference best.csv").assert_fails(2, "no row is for");
    folder.run("compare hard.txt --runs best.csv").assert_fails(2, "no file of runs");
}

#[test]
fn a_merged_team_is_printed_and_runs_the_same() {
    let folder = Folder::with_hard_instance();
    let changes = "--set islands.count=2 --without merge --set agent.cft.reads.covers=uniform";
    folder.write("merged.toml", folder.succeed(&format!("teams islands {changes}")).stdout);
    let run =
        |team: &str| folder.succeed(&format!("solve hard.txt --team {team} --threads 1 --max-steps 60 --json")).json();
    let (changed, merged) = (run(&format!("islands {changes}")), run("merged.toml"));
    assert!(changed["solution"] == merged["solution"] && changed["agents"].to_string().contains("covers-2-to-1"));
}

#[test]
fn check_warns_of_dead_ends() {
    let folder = Folder::new();
    let ferry = "agent.ferry = { kind = 'migrate', reads = ['covers'], writes = ['cuts'] }";
    folder.write("team.toml", format!("extends = 'primal'\nmemory.cuts.holds = 'cut'\n{ferry}"));
    let notes = folder.succeed("check team.toml").stderr;
    assert!(
        notes.contains("line 2: nobody reads `cuts`") && notes.contains("line 3: `ferry` can never write"),
        "{notes}"
    );
    folder.write("team.toml", "extends = 'martinez'\nagent.blind = { kind = 'lagrangian', writes = ['trees'] }");
    assert!(folder.succeed("check team.toml").stderr.contains("`blind` can never write, as it reads no fractional"));
}

#[test]
fn agents_lists_the_range_of_every_parameter() {
    let kinds = Folder::new().succeed("agents --json").json();
    let params: Vec<&Value> =
        kinds.as_array().unwrap().iter().flat_map(|kind| kind["params"].as_array().unwrap()).collect();
    let is_in_range = |param: &&Value| match param["choices"].as_array() {
        Some(choices) => choices.contains(&param["default"]),
        None => (param["min"].as_f64()..=param["max"].as_f64()).contains(&param["default"].as_f64()),
    };
    assert!(params.len() > 30 && params.iter().all(is_in_range));
}

#[test]
fn logs_name_the_agent_and_the_memory_and_a_trace_names_its_run() {
    let folder = Folder::with_hard_instance();
    let run = folder
        .shell("RUST_LOG=trace ateam solve hard.txt --team primal --max-steps 30 --trace t.jsonl --log-format json -q");
    let events: Vec<Value> = run.stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let has = |message: &str, key: &str, name: &str| {
        events.iter().any(|event| event["fields"]["message"] == message && event["span"][key] == name)
    };
    assert!(has("stepped", "agent", "greedy") && has("takes", "memory", "covers"), "{run:?}");

    let lines: Vec<Value> = folder.read("t.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines[0]["run"]["team"] == "primal" && lines[lines.len() - 1]["end"]["stopped_by"] == "steps", "{lines:?}");
}
