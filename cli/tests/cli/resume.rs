//! Checkpoints, and the stored samples that every later release must still open.

use crate::support::*;

#[test]
fn a_checkpoint_survives_a_kill_and_resumes_with_another_team() {
    let folder = Folder::with_hard_instance();
    for delay in [0, 300, 1000] {
        let _ = std::fs::remove_file(folder.path("run.ckpt"));
        let solver = folder.spawn("solve hard.txt --team primal-dual-cuts --time 2m --checkpoint run.ckpt --quiet");
        wait_until(|| folder.path("run.ckpt").exists());
        std::thread::sleep(std::time::Duration::from_millis(delay));
        solver.signal(libc::SIGKILL);
        solver.finish();
        let resumed = folder.succeed("solve hard.txt --resume run.ckpt --max-steps 0 --json");
        assert!(resumed.json()["objective"].is_number() && !resumed.stderr.contains("left out"), "{resumed:?}");
    }
}

#[test]
fn the_last_save_has_the_final_cost_and_bound() {
    let folder = Folder::with_hard_instance();
    let first = folder
        .succeed("solve hard.txt --team primal-dual --max-steps 200 --time 2m --checkpoint run.ckpt --json")
        .json();
    let second = folder
        .succeed("solve hard.txt --team primal --resume run.ckpt --checkpoint run.ckpt --max-steps 0 --json")
        .json();
    assert_eq!((&first["objective"], &first["bound"]), (&second["objective"], &second["bound"]));
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_alone() {
    let folder = Folder::with_hard_instance();
    folder.succeed("solve hard.txt --max-steps 5 --checkpoint run.ckpt");
    let sound = std::fs::read(folder.path("run.ckpt")).unwrap();
    let mut flipped = sound.clone();
    flipped[sound.len() / 2] ^= 4;
    let cases = [
        (&flipped[..], "hard.txt", "damaged"),
        (&sound[..sound.len() - 9], "hard.txt", "damaged"),
        (&sound, "examples/depots.csv", "another instance"),
    ];
    for (bytes, instance, message) in cases {
        folder.write("bad.ckpt", bytes);
        folder.run(&format!("solve {instance} --resume bad.ckpt --checkpoint bad.ckpt")).assert_fails(2, message);
        assert_eq!(std::fs::read(folder.path("bad.ckpt")).unwrap(), bytes);
    }
}

#[test]
fn items_are_checked_again_as_they_load() {
    let folder = Folder::with_hard_instance();
    folder.succeed("solve hard.txt --max-steps 100 --checkpoint run.ckpt");
    let edited = folder.shell(r#"gzip -dc < run.ckpt | sed 's/"multipliers":\[/&9,/g' > edited.ckpt; ateam solve hard.txt --resume edited.ckpt --max-steps 0"#);
    assert!(edited.stderr.contains("left out; the first because it has 401 multipliers"), "{edited:?}");
}

/// The graph shrinks further under version 2's presolve, so each version's duals fit only its own model.
#[test]
fn a_checkpoint_of_either_version_resumes_with_its_cost_and_bound() {
    let folder = Folder::new();
    let stored = |name: &str| repository().join("cli/tests/stored").join(name);
    let instance = stored("v1/graph.hgr").display().to_string();
    for version in [1, 2] {
        std::fs::copy(stored(&format!("v{version}/graph.ckpt")), folder.path("run.ckpt")).unwrap();
        let saved = std::fs::read_to_string(stored(&format!("v{version}/graph.json"))).unwrap();
        let saved: serde_json::Value = serde_json::from_str(&saved).unwrap();
        // The second run opens what the first has saved.
        for _ in 0..2 {
            let resumed = folder
                .succeed(&format!("solve {instance} --resume run.ckpt --checkpoint run.ckpt --max-steps 0 --json"));
            assert!(!resumed.stderr.contains("left out"), "{resumed:?}");
            assert_eq!(
                (&resumed.json()["objective"], &resumed.json()["bound"]),
                (&saved["objective"], &saved["bound"])
            );
        }
    }
}

#[test]
fn samples_of_version_1_still_open_whole() {
    let folder = Folder::new();
    let stored = |name: &str| repository().join("cli/tests/stored/v1").join(name).display().to_string();
    let samples = [
        ("cover", stored("cover.txt"), String::new()),
        ("mdf-mst", stored("towns.csv"), format!("--centrals {}", stored("centrals.csv"))),
        ("gmst", stored("towns.csv"), "--grid 3".to_owned()),
    ];
    for (problem, instance, options) in samples {
        let [result, trace, checkpoint] =
            ["json", "jsonl", "ckpt"].map(|extension| stored(&format!("{problem}.{extension}")));
        folder.succeed(&format!("verify {instance} {result} {options}"));
        folder.succeed(&format!("report {trace}"));
        let resumed = folder.succeed(&format!(
            "solve {instance} --problem {problem} {options} --resume {checkpoint} --max-steps 0 --json"
        ));
        let saved: serde_json::Value = serde_json::from_str(&std::fs::read_to_string(result).unwrap()).unwrap();
        assert!(
            !resumed.stderr.contains("left out") && resumed.json()["objective"] == saved["objective"],
            "{resumed:?}"
        );
    }
}

/// Version 2 read this project without its boundaries, as `binary`. Version 3 has a stronger presolve for models.
#[test]
fn stored_runs_of_binary_models_verify_and_resume() {
    let folder = Folder::new();
    for (instance, name) in
        [("examples/landscape/input.dat", "v2/marxan"), ("cli/tests/stored/v3/model.lp", "v3/model")]
    {
        let instance = repository().join(instance).display().to_string();
        let stored = repository().join("cli/tests/stored").join(name).display().to_string();
        folder.succeed(&format!("verify {instance} {stored}.json"));
        let resumed = folder.succeed(&format!("solve {instance} --resume {stored}.ckpt --max-steps 0 --json"));
        let saved: serde_json::Value =
            serde_json::from_str(&std::fs::read_to_string(format!("{stored}.json")).unwrap()).unwrap();
        assert!(
            !resumed.stderr.contains("of the checkpoint") && resumed.json()["bound"].as_f64() > Some(0.0),
            "{resumed:?}"
        );
        assert_eq!(
            (&resumed.json()["problem"], &resumed.json()["objective"]),
            (&saved["problem"], &saved["objective"])
        );
    }
}

/// It was begun over bits, where a new run would go to the team for mixed models.
#[test]
fn a_stored_run_of_wide_integers_verifies_and_resumes() {
    let (folder, stored) = (Folder::new(), repository().join("cli/tests/stored/v3/wide").display().to_string());
    folder.succeed(&format!("verify {stored}.lp {stored}.json"));
    let resume = |options: &str| folder.succeed(&format!("solve {stored}.lp --resume {stored}.ckpt --json {options}"));
    let resumed = resume("--max-steps 0");
    assert!(!resumed.stderr.contains("checkpoint"), "{resumed:?}");
    assert_eq!((&resumed.json()["objective"], &resumed.json()["bound"]), (&4883.into(), &4908.into()));
    assert_eq!(resume("--time 5m").json()["objective"], 4901);
}

#[test]
fn the_bound_of_an_exact_search_survives_a_restart() {
    let folder = Folder::new();
    // Its LP bound is 9, and its optimum 18.
    folder.succeed("generate steiner --power 3 --output triples.txt");
    let question = "solve triples.txt --time 2m --json";
    let first = folder.succeed(&format!("{question} --checkpoint run.ckpt")).json();
    let resumed = folder.succeed(&format!("{question} --resume run.ckpt --max-steps 0")).json();
    assert_eq!((&first["bound"], &first["status"]), (&resumed["bound"], &resumed["status"]));
}

/// The stored run took the rounded thirds as they stand, and proved 5.
#[test]
fn a_stored_proof_that_did_not_allow_for_the_tolerance_starts_over() {
    let stored = repository().join("cli/tests/stored/v3/thirds").display().to_string();
    let resume =
        |options: &str| Folder::new().succeed(&format!("solve {stored}.lp --resume {stored}.ckpt --json {options}"));
    assert_eq!(resume("--max-steps 0").json()["objective"], 5);
    let resumed = resume("");
    assert!(resumed.json()["objective"] == 3 && resumed.stderr.contains("its proof starts over"), "{resumed:?}");
}

/// The stored solutions list the helper variables of the clauses too.
#[test]
fn a_stored_run_of_weighted_clauses_verifies_and_resumes() {
    let folder = Folder::new();
    let stored = repository().join("cli/tests/stored/v3/clauses").display().to_string();
    folder.succeed(&format!("verify {stored}.wcnf {stored}.json"));
    let resumed = folder.succeed(&format!("solve {stored}.wcnf --resume {stored}.ckpt --max-steps 0 --json"));
    assert!(!resumed.stderr.contains("checkpoint") && !resumed.stdout.contains("unmet"), "{resumed:?}");
    assert_eq!((&resumed.json()["objective"], &resumed.json()["bound"]), (&909.into(), &104.into()));
}

#[test]
fn a_result_that_pays_for_a_clause_that_it_meets_is_not_verified() {
    let folder = Folder::new();
    folder.write("f.wcnf", "h 1 2 0\n3 -1 -2 0\n");
    let solution = r#"{"columns": [1, 3], "names": ["x1", "unmet2"]}"#;
    let fields = r#""format_version": 1, "problem": "binary", "status": "feasible", "objective": 3"#;
    folder.write("result.json", format!(r#"{{{fields}, "solution": {solution}}}"#));
    folder.run("verify f.wcnf result.json").assert_fails(1, "states the objective 3, but the solution's is 0");
}
