//! Small files of the kinds that people bring. Each line of a `cases.csv` has the one right outcome of a command:
//! an objective, or a refusal with some of its words.

use crate::support::*;

/// What is wrong with the run of one line, if anything.
fn fault(folder: &str, line: &str) -> Option<String> {
    let [file, arguments, objective, refusal] = line.split(',').collect::<Vec<_>>()[..] else {
        return Some(format!("`{line}` needs four cells"));
    };
    let mut command = std::process::Command::new(BINARY);
    command.current_dir(repository().join("cli/tests/cases").join(folder));
    command.args(["solve", file, "--json", "--threads", "1", "--max-steps", "2000", "--time", "5m"]);
    let run = Process::start(command.args(arguments.split_whitespace())).finish();
    let is_right = match (objective, refusal) {
        ("", "") => false,
        ("", words) => run.code == Some(2) && run.stderr.contains(words),
        (objective, "") => {
            run.code == Some(0) && run.json()["objective"].as_f64().is_some_and(|found| is_written_as(found, objective))
        }
        _ => false,
    };
    (!is_right).then(|| format!("{line}: {run:?}"))
}

/// A whole number is exact, and any other is rounded to the digits that it shows.
fn is_written_as(found: f64, listed: &str) -> bool {
    match listed.split_once('.') {
        Some((_, decimals)) => format!("{found:.*}", decimals.len()).parse::<f64>() == listed.parse(),
        None => listed.parse() == Ok(found),
    }
}

fn check_cases(folder: &str, least: usize) {
    let list = std::fs::read_to_string(repository().join("cli/tests/cases").join(folder).join("cases.csv")).unwrap();
    let faults: Vec<String> = list.lines().skip(1).filter_map(|line| fault(folder, line)).collect();
    assert!(list.lines().count() > least && faults.is_empty(), "{faults:#?}");
}

#[test]
fn awkward_numbers_tables_and_graphs_get_their_results() {
    check_cases("", 30);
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

#[test]
fn no_everyday_file_is_misread_in_silence() {
    check_cases("reading", 40);
}

#[test]
fn textbook_tables_roads_graphs_and_projects_are_read_or_asked_about() {
    check_cases("readers", 80);
}

#[test]
fn models_with_other_variables_and_in_other_formats_are_solved() {
    check_cases("linear", 7);
}

#[test]
fn mixed_models_indicators_sets_and_products_are_solved() {
    check_cases("mixed", 20);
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
