//! Changing, tracing and comparing teams from the command line.

use serde_json::Value;

use crate::support::*;

/// The team and the seed of each run that a comparison has made.
fn runs_made(run: &Finished) -> Vec<String> {
    run.stderr
        .lines()
        .filter(|line| line.contains(", seed "))
        .map(|line| line.split(':').next().unwrap().to_owned())
        .collect()
}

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

#[test]
fn shards_share_the_runs_evenly_and_make_each_once() {
    let folder = Folder::with_hard_instance();
    let compare =
        "compare hard.txt --team primal --team primal-dual --seeds 3..7 --threads 1 --max-steps 4 --runs runs.csv";
    let mut made = Vec::new();
    for shard in [3, 1, 2] {
        let own = runs_made(&folder.succeed(&format!("{compare} --shard {shard}/3")));
        assert!((3..=4).contains(&own.len()), "{own:?}");
        made.extend(own);
    }
    made.sort();
    let all = ["primal", "primal-dual"].map(|team| (3..=7).map(move |seed| format!("{team}, seed {seed}")));
    assert_eq!(made, Vec::from_iter(all.into_iter().flatten()));
    let whole = folder.succeed(compare);
    assert!(runs_made(&whole).is_empty() && folder.read("runs.csv").lines().count() == 11, "{whole:?}");

    // Only the second team has a bound worth the name.
    let row =
        whole.stdout.lines().map(|line| Vec::from_iter(line.split_whitespace())).rfind(|row| row.len() > 8).unwrap();
    assert_eq!(row[..3], ["primal-dual", "primal-dual", "5"]);
    folder.run("compare hard.txt --shard 0/3").assert_fails(2, "from 1/10");
    folder.run("compare hard.txt --seeds 5..3").assert_fails(2, "such as 3..5");
}

#[test]
fn stored_runs_are_kept_whole_and_not_made_again() {
    let folder = Folder::new();
    for name in ["cover.txt", "runs.csv"] {
        std::fs::copy(repository().join("cli/tests/stored/v1").join(name), folder.path(name)).unwrap();
    }
    let before = folder.read("runs.csv");
    let run = folder.succeed(
        "compare cover.txt --team primal --team primal-dual --seeds 3 --threads 1 --max-steps 10 --runs runs.csv",
    );
    assert_eq!(runs_made(&run), ["primal, seed 3", "primal-dual, seed 3"]);
    let after = folder.read("runs.csv");
    for (old, new) in before.lines().zip(after.lines()) {
        // The primal integral is worked out anew.
        let cells = |line: &str| {
            Vec::from_iter(
                line.split(',').take(15).enumerate().filter(|cell| cell.0 != 11).map(|cell| cell.1.to_owned()),
            )
        };
        assert_eq!(cells(old), cells(new));
    }
    let last = after.lines().last().unwrap();
    assert!(last.contains(concat!(",10,10,1,", env!("CARGO_PKG_VERSION"))) && last.contains("subgradient"), "{last}");
}

#[test]
fn the_chain_leads_to_the_answer_through_its_authors() {
    let folder = Folder::with_hard_instance();
    folder.write(
        "relay.toml",
        "memory = { rough.holds = 'primal', fine.holds = 'primal', duals.holds = 'dual' }
         agent.bound = { kind = 'subgradient', reads = ['duals'], writes = ['duals'] }
         agent.build = { kind = 'greedy', writes = ['rough'], params = { form = 'randomised', covers = 1 } }
         agent.ferry = { kind = 'migrate', reads = ['rough'], writes = ['fine'] }
         agent.polish = { kind = 'tabu', reads = ['fine'], writes = ['fine'] }",
    );
    let run = folder
        .succeed("solve hard.txt --team relay.toml --threads 1 --max-steps 60 --trace t.jsonl -o r.json -o r.html");
    let result: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    for (chain, figure, authors) in
        [("solution", "objective", &["build", "polish"][..]), ("bound", "bound", &["bound"])]
    {
        let links = result["found_by"][chain].as_array().unwrap();
        assert_eq!(Vec::from_iter(links.iter().map(|link| link["agent"].as_str().unwrap())), authors);
        assert_eq!(links.last().unwrap()["value"].as_f64().map(|value| (value - 1e-6).ceil()), result[figure].as_f64());
    }
    assert!(!result["agents"][3]["read_from"].to_string().contains("ferry"));
    let end: Value = serde_json::from_str(folder.read("t.jsonl").lines().last().unwrap()).unwrap();
    assert_eq!(end["end"]["found_by"], result["found_by"]);
    assert!([run.stdout, folder.read("r.html")].iter().all(|text| text.contains("how the solution was found")));
}

#[test]
fn a_log_of_json_holds_nothing_else() {
    let folder = Folder::with_hard_instance();
    let commands = [
        ("solve hard.txt --max-steps 20 --watch --trace /dev/full", "INFO", "watch at"),
        ("compare hard.txt --team primal --ablate --seeds 1 --max-steps 2", "INFO", "cannot run"),
        ("sweep examples/depots.csv --max-sets 1,2", "INFO", "--max-sets 2"),
        ("solve examples/places.csv --radius 1km --forbid nowhere", "ERROR", "nowhere"),
        ("solve hard.txt --time soon", "ERROR", "expected a time"),
    ];
    for (command, level, text) in commands {
        let run = folder.run(&format!("{command} --log-format json"));
        let events: Vec<Value> = run.stderr.lines().map(|line| serde_json::from_str(line).expect(line)).collect();
        let is_meant =
            |event: &Value| event["level"] == level && event["fields"]["message"].as_str().unwrap().contains(text);
        assert!(events.iter().any(is_meant), "{run:?}");
    }
}
