//! Certificates, from `solve` to `verify` and the real checker.

use crate::support::*;

fn refusal(folder: &Folder, command: &str) -> String {
    let run = folder.shell(&format!("ateam {command}"));
    assert_eq!(run.code, Some(1), "{run:?}");
    run.stderr
}

#[test]
fn an_optimum_is_certified_and_no_forgery_passes() {
    let folder = Folder::new();
    folder.succeed("generate balas-ho --rows 60 --columns 200 --output a.txt");
    folder.succeed("generate balas-ho --rows 60 --columns 200 --seed 2 --output b.txt");
    let result = folder.succeed("solve a.txt --certificate c --time 2m --output a.json --json").json();
    assert_eq!(result["certified_bound"], result["objective"]);
    assert!(folder.succeed("verify a.txt a.json --certificate c").stdout.contains("proves that it is optimal"));
    folder.succeed("solve b.txt --output b.json");
    assert!(refusal(&folder, "verify b.txt b.json --certificate c").contains("not the model of this file"));

    let (model, proof) = (folder.read("c/model.opb"), folder.read("c/proof.pbp"));
    let optimum = result["objective"].as_i64().unwrap();
    let solution = proof.lines().rfind(|line| line.starts_with("soli")).unwrap();
    assert_eq!(std::fs::read_dir(folder.path("c")).unwrap().count(), 2);
    let forged = |steps: &str| {
        format!(
            "pseudo-Boolean proof version 3.0\n{solution}\n{steps}output NONE;\nconclusion BOUNDS {optimum} {optimum};\nend pseudo-Boolean proof;\n"
        )
    };
    let raised = proof.replace(&format!("BOUNDS {optimum}"), &format!("BOUNDS {}", optimum + 1));
    for forgery in [raised, forged(""), forged("a >= 1;\n")] {
        folder.write("c/proof.pbp", &forgery);
        assert!(refusal(&folder, "verify a.txt a.json --certificate c").contains("VeriPB does not accept"));
    }
    folder.write("c/proof.pbp", &proof);
    folder.write("c/model.opb", model.replacen("min: +", "min: +1", 1));
    assert!(refusal(&folder, "verify a.txt a.json --certificate c").contains("not the model of this file"));
}

#[test]
fn a_run_that_is_cut_short_certifies_its_gap() {
    let folder = Folder::with_hard_instance();
    let result =
        folder.succeed("solve hard.txt --certificate c --threads 1 --max-steps 400 --time 2m -o r.json --json").json();
    let bound = result["certified_bound"].as_f64().unwrap();
    assert!(0.0 < bound && bound < result["objective"].as_f64().unwrap(), "{result}");
    assert!(result["agents"].to_string().contains("cannot log"), "{result}");
    assert!(folder.succeed("verify hard.txt r.json --certificate c").stdout.contains("nothing is better than"));
    let stated = |bound: f64| format!("\"certified_bound\":{bound}");
    folder.write("r.json", folder.read("r.json").replace(&stated(bound), &stated(bound + 1.0)));
    assert!(refusal(&folder, "verify hard.txt r.json --certificate c").contains("but the proof shows"));
}

#[test]
fn ctrl_c_closes_the_proof_that_has_got_furthest() {
    let folder = Folder::with_hard_instance();
    let solver = folder.spawn("solve hard.txt --certificate c --time 2m --output r.json --json");
    wait_until(|| folder.path("c/proof.1.part").exists());
    wait_until(|| folder.read("c/proof.pbp").contains("pol"));
    solver.signal(libc::SIGINT);
    let result = solver.finish().json();
    assert!(result["stopped_by"] == "signal" && result["certified_bound"].as_f64() > Some(0.0), "{result}");
    assert!(folder.succeed("verify hard.txt r.json --certificate c").stdout.contains("nothing is better than"));
    assert_eq!(std::fs::read_dir(folder.path("c")).unwrap().count(), 2);
}

#[test]
fn a_cover_with_required_and_forbidden_sets_is_certified_by_its_cores() {
    let folder = Folder::new();
    folder.succeed("generate unicost --rows 600 --columns 200 --density 0.013 --output a.txt");
    let question = "a.txt --require 7 --forbid 9 --certificate c";
    let result = folder
        .succeed(&format!("solve {question} --threads 1 --max-steps 99999 --time 2m --output r.json --json"))
        .json();
    assert!(result["certified_bound"] == result["objective"] && folder.read("c/proof.pbp").contains("red"), "{result}");
    assert!(folder.succeed(&format!("verify {question} r.json")).stdout.contains("proves that it is optimal"));
}

#[test]
fn infeasibility_is_certified_and_a_tree_is_refused() {
    let folder = Folder::new();
    let question = "examples/depots.csv --problem cover --budget 50 --certificate c";
    refusal(&folder, &format!("solve {question} --output r.json"));
    assert!(folder.succeed(&format!("verify {question} r.json")).stdout.contains("there is no solution"));
    let tree = folder.shell("ateam solve examples/towns.csv --problem dc-mst --max-degree 2 --certificate t");
    assert!(tree.code == Some(2) && tree.stderr.contains("no certificate") && !folder.path("t").exists(), "{tree:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_loses_the_certificate_and_not_the_answer() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("c")).unwrap();
    std::os::unix::fs::symlink("/dev/full", folder.path("c/proof.pbp")).unwrap();
    let result = folder.succeed("solve examples/depots.csv --certificate c --json").json();
    assert!(result["status"] == "optimal" && result["certified_bound"].is_null(), "{result}");
    assert!(result["warnings"].to_string().contains("could not be written") && !folder.path("c/model.opb").exists());
}
