//! Solving, verifying, and the exit codes.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn a_result_is_saved_traced_and_verified() {
    let folder = Folder::new();
    let run = folder.succeed("solve examples/depots.csv --json -o r.json --trace t.jsonl");
    let result = run.json();
    assert!(run.stderr.contains("12 sets, 18 elements") && !run.stderr.contains('\x1b'));
    assert_eq!(
        (&result["status"], &result["gap"], &result["bound"]),
        (&json!("optimal"), &json!(0.0), &result["objective"])
    );
    assert_eq!(folder.read("r.json"), run.stdout);
    let last: Value = serde_json::from_str(folder.read("t.jsonl").lines().last().unwrap()).unwrap();
    assert_eq!((&last["objective"], &last["bound"]), (&result["objective"], &result["bound"]));
    folder.succeed("verify examples/depots.csv r.json");

    let tampered = [
        ("objective", json!(1), "states the objective 1"),
        ("bound", json!(9999), "beats its bound"),
        ("bound", json!(1), "says optimal"),
        ("solution", json!({ "columns": [1] }), "is not covered"),
        ("solution", json!({ "columns": [0] }), "no column 0"),
    ];
    for (field, value, message) in tampered {
        let mut forged = result.clone();
        forged[field] = value;
        folder.write("forged.json", forged.to_string());
        folder.run("verify examples/depots.csv forged.json").assert_fails(1, message);
    }
}

#[test]
fn every_tree_problem_is_solved_verified_and_drawn() {
    let folder = Folder::new();
    for (problem, options) in TREE_PROBLEMS {
        let solve = format!("solve examples/towns.csv --problem {problem} {options} --threads 1 --max-steps 50");
        let result = folder.succeed(&format!("{solve} --json -o r.json")).json();
        let tree = &result["solution"];
        assert_eq!(tree["names"].as_array().unwrap().len(), tree["edges"].as_array().unwrap().len() + 1);
        folder.succeed(&format!("verify examples/towns.csv r.json {options}"));
        folder.succeed(&format!("{solve} --start r.json -o tree.svg"));
        assert_eq!(folder.read("tree.svg").matches("<line").count(), tree["edges"].as_array().unwrap().len());
    }
}

#[test]
fn generated_instances_solve() {
    let folder = Folder::new();
    let classes = [
        ("balas-ho", ""),
        ("unicost", ""),
        ("euclidean", ""),
        ("lucena", "--problem packing"),
        ("steiner", ""),
        ("rail", ""),
        ("md-mst", "--problem md-mst --min-degree 5"),
        ("mdf-mst", "--problem mdf-mst --centrals g.centrals.csv"),
        ("l-gmst", "--problem l-gmst"),
        ("p-gmst", "--problem p-gmst --prizes g.prizes.csv --quotas g.quotas.csv"),
    ];
    for (class, options) in classes {
        folder.succeed(&format!("generate {class} -o g.txt"));
        folder.succeed(&format!("solve g.txt {options} --threads 1 --max-steps 60 --time 1h -o r.json"));
        folder.succeed(&format!("verify g.txt r.json {options}"));
    }
    // Fulkerson, Nemhauser and Trotter's optimum for 27 points.
    let steiner = folder.shell("ateam generate steiner --power 3 | ateam solve - --json --time 1h").json();
    assert_eq!((&steiner["status"], &steiner["objective"]), (&json!("optimal"), &json!(18)));
}

#[test]
fn infeasibility_comes_with_its_reason() {
    let folder = Folder::new();
    folder.write("gap.txt", "2 2\n1 1\n2 1 2\n0\n");
    folder.write("odd.csv", "set,elements\nA,x y\nB,y z\nC,x z\n");
    folder.write("apart.csv", "from,to,cost\na,b,1\nc,d,1\n");
    folder.write("greedy.csv", "cluster,quota\nMoors,99\n");
    let cases = [
        ("gap.txt", "row 2"),
        ("odd.csv --problem partition", ""),
        ("apart.csv --problem md-mst --min-degree 3", "disconnected"),
        ("examples/towns.csv --problem md-mst --min-degree 18", "18 neighbours"),
        (
            "examples/towns.csv --problem p-gmst --clusters examples/regions.csv --prizes examples/prizes.csv --quotas greedy.csv",
            "Moors",
        ),
    ];
    for (arguments, reason) in cases {
        let run = folder.run(&format!("solve {arguments} --json"));
        assert_eq!(
            (run.code, &run.json()["status"], &run.json()["objective"]),
            (Some(1), &json!("infeasible"), &Value::Null)
        );
        assert!(run.json()["reason"].as_str().unwrap().contains(reason), "{run:?}");
    }
    assert_eq!(folder.run("solve odd.csv --problem partition --max-steps 0 --json").json()["status"], "unknown");
}

#[test]
fn bad_usage_is_refused_before_the_run() {
    let folder = Folder::with_hard_instance();
    folder.write("two.csv", "vertex,cluster\nLeeds,a\nLeeds,b\n");
    folder.write("few.csv", "vertex,cluster\nLeeds,a\n");
    folder.write("typo.csv", "vertex,min_degree\nLeads,2\n");
    folder.write("bare.csv", "vertex,prize\n");
    let cases = [
        ("missing.txt", "missing.txt: cannot read it"),
        ("hard.txt -o no/such/r.json", "no/such/r.json: cannot write here"),
        ("hard.txt -o hard.txt", "uses the file for something else"),
        ("hard.txt -o cover.svg", "no svg form"),
        ("hard.txt --team primal --problem packing", "this is for cover"),
        ("hard.txt --team primal-duel", "did you mean `primal-dual`"),
        ("hard.txt --min-degree 3", "use --problem md-mst"),
        ("hard.txt --threads 0", "from 1 to 1024"),
        ("examples/towns.csv --problem md-mst", "needs --min-degree"),
        (
            "examples/towns.csv --problem gmst --clusters two.csv",
            "line 3: vertex `Leeds` has the cluster `b` here, but `a` on line 2",
        ),
        ("examples/towns.csv --problem gmst --clusters few.csv", "vertex `York` is in no cluster"),
        ("examples/towns.csv --problem pc-gmst --grid 3 --prizes bare.csv", "bare.csv: the file gives no prize"),
        (
            "examples/towns.csv --problem mdf-mst --centrals typo.csv",
            "line 2: unknown vertex `Leads`; did you mean `Leeds`?",
        ),
    ];
    for (arguments, message) in cases {
        folder.run(&format!("solve {arguments} --time 1h")).assert_fails(2, message);
    }
}

#[test]
fn randomised_greedy_does_not_repeat_itself() {
    let folder = Folder::with_hard_instance();
    folder.write(
        "team.toml",
        "memory.m = { holds = 'primal', capacity = 300 }
        agent.a = { kind = 'greedy', writes = ['m'], params = { form = 'randomised', score = 'ratio', covers = 300 } }",
    );
    let result = folder.succeed("solve hard.txt --team team.toml --threads 1 --time 1h --json").json();
    assert_eq!(result["agents"][0]["writes"], 300);
}

#[test]
fn one_thread_repeats_exactly() {
    let folder = Folder::with_hard_instance();
    for arguments in [
        "hard.txt",
        "hard.txt --team primal-dual-cuts",
        "hard.txt --problem packing",
        "examples/towns.csv --problem md-mst --min-degree 3",
    ] {
        let run = || {
            let mut result = folder
                .succeed(&format!("solve {arguments} --threads 1 --seed 7 --max-steps 150 --time 1h --json"))
                .json();
            for agent in result["agents"].as_array_mut().unwrap().iter_mut() {
                // A run does not wait for its last write to wake those who sleep.
                for field in ["seconds", "state", "reason"] {
                    agent[field] = Value::Null;
                }
            }
            ["solution", "bound", "agents"].map(|field| result[field].take())
        };
        assert_eq!(run(), run(), "{arguments}");
    }
}

#[test]
fn a_signal_keeps_the_best_answer() {
    let folder = Folder::with_hard_instance();
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let mut solver = folder.spawn("solve hard.txt --time 2m --json");
        // A gap means a solution. Which agent has the first depends on how the threads are run.
        solver.wait_for("%");
        solver.signal(signal);
        let run = solver.finish();
        assert_eq!((run.code, &run.json()["status"]), (Some(0), &json!("feasible")));
        assert_eq!(run.json()["stopped_by"], "signal");
    }
}

#[test]
fn a_signal_during_reading_ends_the_run() {
    let folder = Folder::new();
    folder.shell("mkfifo slow.csv");
    let solver = folder.spawn("solve slow.csv --json");
    // Opening returns once the solver has opened the other end.
    let _never_written = std::fs::File::create(folder.path("slow.csv")).unwrap();
    solver.signal(libc::SIGTERM);
    assert_eq!(solver.finish().json()["status"], "unknown");
}

#[test]
fn logs_go_to_standard_error_and_a_closed_pipe_is_no_fault() {
    let folder = Folder::new();
    let logged = folder.shell("RUST_LOG=info ateam solve examples/depots.csv --json --quiet");
    assert!(logged.stderr.contains("improvement") && logged.json()["status"] == "optimal");
    let piped = folder.shell("ateam generate rail --columns 100000 | head -n 1");
    assert_eq!((piped.code, &*piped.stdout, &*piped.stderr), (Some(0), "200 100000\n", ""));
}

#[test]
fn every_built_in_team_prints_as_a_valid_file() {
    let folder = Folder::new();
    for line in folder.succeed("teams").stdout.lines() {
        let name = line.split_whitespace().next().unwrap();
        folder.write("team.toml", folder.succeed(&format!("teams {name}")).stdout);
        folder.succeed("check team.toml");
        let is_borrowed = folder.read("team.toml").starts_with("# The team of ");
        assert!(is_borrowed || repository().join(format!("teams/{name}.toml")).is_file());
        assert!(folder.succeed("graph team.toml").stdout.contains("shape=box"));
    }
}

#[test]
fn teams_are_compared_on_equal_terms() {
    let table = Folder::new()
        .succeed("compare examples/depots.csv --team cover --team primal --seeds 2 --time 0.3 --csv")
        .stdout;
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        (rows.len(), &rows[1][1..3], rows[1][5], rows[1][7], rows[2][1]),
        (3, &["cover", "2"][..], "0", "2", "primal")
    );
}

#[test]
fn slips_in_names_are_not_read_silently() {
    let folder = Folder::new();
    folder.write("accents.csv", "set,element\nA,caf\u{e9}\nB,cafe\u{301}\n");
    assert!(folder.succeed("solve accents.csv").stderr.contains("2 sets, 1 element"));
    folder.write("case.csv", "set,element\nA,West\nB,west.\n");
    folder.run("solve case.csv").assert_fails(2, "`West` and `west.` look alike");
    folder.write("slips.json", r#"[["West", " West "], ["west."]]"#);
    folder.run("solve slips.json").assert_fails(2, "`West` and `west.` look alike");
    assert!(folder.succeed("solve slips.json --assume distinct-names").stderr.contains("2 sets, 2 elements"));
    folder.write("total.csv", "name,x,y\na,1,2\nb,3,1\nc,0,0\nTotal,4,3\n");
    assert!(folder.succeed("solve total.csv --problem md-mst --min-degree 2").stderr.contains("3 vertices"));
}

#[test]
fn thousands_of_points_in_three_spots_get_a_tree() {
    let folder = Folder::new();
    let points: String = (0..3000).map(|point| ["0,0\n", "100,0\n", "0,100\n"][point % 3]).collect();
    folder.write("spots.csv", format!("x,y\n{points}"));
    for limit in [2, 3] {
        let result = folder
            .succeed(&format!("solve spots.csv -p dc-mst --max-degree {limit} --target 300 --time 1m --json"))
            .json();
        assert!(result["objective"].as_f64().unwrap() <= 300.0, "{result}");
    }
}
