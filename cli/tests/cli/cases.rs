//! Small files of the kinds that people bring, each with the right result in `cases/cases.csv`.

use crate::support::*;

/// What is wrong with the run of one line of `cases.csv`, if anything.
fn fault(folder: &Folder, line: &str) -> Option<String> {
    let [file, arguments, objective, or_names] = line.split(',').take(4).collect::<Vec<_>>()[..] else {
        return Some(format!("`{line}` has too few cells"));
    };
    let path = repository().join("cli/tests/cases").join(file);
    let run = folder.run(&format!("solve {} {arguments} --json --threads 1 --max-steps 300", path.display()));
    let result = (run.code == Some(0)).then(|| run.json());

    let said = result.as_ref().map_or(run.stderr.clone(), |result| result["warnings"].to_string());
    let is_named = !or_names.is_empty() && said.replace(file, "").contains(or_names);
    let found = result.and_then(|result| result["objective"].as_f64());
    // Lengths on the globe are listed to a tenth of a metre.
    let tolerance = if file.contains("lat-lon") { 0.05 } else { 0.0 };
    let is_right = found.zip(objective.parse::<f64>().ok()).is_some_and(|(a, b)| (a - b).abs() <= tolerance);
    (!is_named && !is_right).then(|| format!("{line}: {run:?}"))
}

#[test]
fn every_case_gives_its_result_or_names_the_trouble() {
    let folder = Folder::new();
    let list = std::fs::read_to_string(repository().join("cli/tests/cases/cases.csv")).unwrap();
    let faults: Vec<String> = list.lines().skip(1).filter_map(|line| fault(&folder, line)).collect();
    assert!(list.lines().count() > 30 && faults.is_empty(), "{faults:#?}");
}

/// `written/README.md` says how each file was made. All hold one of two models.
#[test]
fn models_are_read_as_their_writers_mean_them() {
    let folder = Folder::new();
    let files = std::fs::read_dir(repository().join("cli/tests/written")).unwrap().flatten().map(|entry| entry.path());
    let models: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|kind| kind == "lp" || kind == "mps")).collect();
    assert!(models.len() >= 10);
    for path in models {
        let result = folder.succeed(&format!("solve {} --json", path.display())).json();
        let expected = if path.file_name().unwrap().to_string_lossy().contains("max-cover") { 19 } else { 17 };
        assert!(result["objective"] == expected && result["status"] == "optimal", "{}: {result}", path.display());
    }
}

/// Whether a line of a folder's `cases.csv` gets its objective, or else what the line allows in its place.
fn misread(folder: &str, line: &str) -> Option<String> {
    let [file, arguments, objective, also_allowed] = line.split(',').take(4).collect::<Vec<_>>()[..] else {
        return Some(format!("`{line}` has too few cells"));
    };
    let mut command = std::process::Command::new(BINARY);
    command.current_dir(repository().join("cli/tests/cases").join(folder));
    let run = Process::start(command.args(["solve", file, "--json"]).args(arguments.split_whitespace())).finish();
    let is_fine = match run.code {
        Some(2) => !also_allowed.is_empty() && !run.stderr.contains("panicked"),
        _ => {
            let result = run.json();
            let is_right = objective.parse::<f64>().is_ok_and(|objective| {
                result["objective"].as_f64().is_some_and(|found| (found - objective).abs() < 5e-4)
            });
            is_right || also_allowed == "assumption" && result["assumptions"].get(0).is_some()
        }
    };
    (!is_fine).then(|| format!("{line}: {}", run.stderr))
}

fn check_cases(folder: &str, least: usize) {
    let list = std::fs::read_to_string(repository().join(format!("cli/tests/cases/{folder}/cases.csv"))).unwrap();
    let faults: Vec<String> = list.lines().skip(1).filter_map(|line| misread(folder, line)).collect();
    assert!(list.lines().count() > least && faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_everyday_file_is_misread_in_silence() {
    check_cases("reading", 40);
}

#[test]
fn models_with_other_variables_and_in_other_formats_are_solved() {
    check_cases("linear", 7);
}

#[test]
fn siting_questions_are_answered() {
    check_cases("siting", 6);
}

#[test]
fn marxan_projects_are_read_whole() {
    check_cases("reserves", 6);
}

#[test]
fn models_that_invite_a_false_claim_get_their_optimum() {
    check_cases("claims", 6);
}

/// The presolve of HiGHS 1.16.0 calls both infeasible. Enumeration gives -22.
#[cfg(feature = "highs")]
#[test]
fn no_claim_rests_on_the_presolve_of_highs() {
    let cases = repository().join("cli/tests/cases/claims");
    for model in ["highs-tiny.lp", "highs-false-infeasible.opb"] {
        let [model, team] = [model, "mip-only.toml"].map(|file| cases.join(file).display().to_string());
        let result =
            Folder::new().succeed(&format!("solve {model} --problem binary --team {team} -t 5m --json")).json();
        assert!(result["status"] == "optimal" && result["objective"] == -22, "{result}");
    }
}

#[test]
fn a_conflict_names_the_ban_on_a_set_that_may_repeat() {
    let file = repository().join("cli/tests/cases/claims/forbid.csv");
    let options = "--problem cover --repeat --times 3 --max-sets 6 --forbid big --json";
    let result = Folder::new().run(&format!("solve {} {options}", file.display())).json();
    assert_eq!(result["conflict"], serde_json::json!(["a", "b", "c", "--max-sets", "forbid big"]));
}
