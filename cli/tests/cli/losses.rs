//! No command loses a file, a search or an answer.

use crate::support::*;

/// Runs a shell command that must be refused, and leave a file as it was.
#[track_caller]
fn assert_spares(folder: &Folder, command: &str, file: &str, message: &str) {
    let before = std::fs::read(folder.path(file)).unwrap();
    folder.shell(&command.replace("FILE", file)).assert_fails(2, message);
    assert_eq!(std::fs::read(folder.path(file)).unwrap(), before, "{command}");
}

#[test]
fn no_command_writes_over_a_file_that_it_reads() {
    let folder = Folder::new();
    folder.write("sets.csv", "set,cost\n");
    folder.write("base.toml", "extends = 'cover'");
    folder.write("team.toml", "extends = 'base.toml'");
    folder.write("model.opb", "min: +1 x1 +1 x2 ;\n+1 x1 +1 x2 >= 1 ;\n");
    folder.write("key.creds", "secret");
    folder.succeed("solve examples/depots.csv --trace run.jsonl -o start.json");
    std::fs::hard_link(folder.path("examples/depots.csv"), folder.path("linked.csv")).unwrap();
    let (depots, units) = ("examples/depots.csv", "examples/landscape/input/pu.dat");
    for (command, file) in [
        ("solve examples/depots.csv --sets sets.csv -o ./FILE", "sets.csv"),
        ("solve examples/depots.csv --team team.toml -o FILE", "base.toml"),
        ("solve examples/depots.csv --start FILE --trace FILE", "start.json"),
        ("solve examples/depots.csv --nats 127.0.0.1:1 --nats-creds FILE -o FILE", "key.creds"),
        ("solve FILE --trace linked.csv", depots),
        ("solve - -o FILE < FILE", depots),
        ("solve FILE --certificate .", "model.opb"),
        ("solve examples/landscape/input.dat -o FILE", units),
        ("solve examples/landscape/input.dat --trace FILE", "examples/landscape/input/bound.dat"),
        ("solve examples/reserve/pu.dat --report FILE", "examples/reserve/spec.dat"),
        ("sweep examples/depots.csv --max-sets 1..2 --sets FILE -o FILE", "sets.csv"),
        ("sweep FILE --max-sets 1..2 -o FILE", depots),
        ("sweep examples/landscape/input.dat --blm 1,2 -o FILE", units),
        ("convert examples/depots.csv --sets FILE -o FILE", "sets.csv"),
        ("convert examples/reserve/pu.dat --to mps -o FILE", "examples/reserve/puvspr.dat"),
        ("compare FILE --team cover -o FILE", depots),
        ("compare examples/depots.csv examples/landscape/input.dat -o FILE", units),
        ("report FILE -o FILE", "run.jsonl"),
    ] {
        assert_spares(&folder, &format!("ateam {command}"), file, "uses the file for something else");
    }
    let twice = "solve examples/depots.csv --certificate . -o examples/../proof.pbp";
    folder.run(twice).assert_fails(2, "uses the file for something else");
}

#[test]
fn a_file_that_nobody_named_is_never_replaced() {
    let folder = Folder::new();
    folder.write("model.opb", "* mine\nmin: +1 x1 ;\n");
    assert_spares(&folder, "ateam solve examples/depots.csv --certificate .", "model.opb", "no certificate of ateam's");
    for _ in 0..2 {
        folder.succeed("solve examples/depots.csv --certificate proof");
        folder.succeed("generate mdf-mst -o graph.txt");
    }
    folder.write("graph.centrals.csv", "mine");
    assert_spares(&folder, "ateam generate mdf-mst -o graph.txt", "graph.centrals.csv", "a side file would replace");
}

#[test]
fn a_new_search_does_not_replace_an_earlier_one() {
    let folder = Folder::with_hard_instance();
    folder.succeed("solve hard.txt --max-steps 20 --checkpoint run.ckpt --trace run.jsonl");
    folder.succeed("solve hard.txt --max-steps 1 --checkpoint other.ckpt");
    for (options, file) in [("", "run.ckpt"), ("--resume other.ckpt", "run.ckpt"), ("--trace run.jsonl", "run.jsonl")] {
        let command = format!("ateam solve hard.txt --max-steps 1 --checkpoint run.ckpt {options}");
        assert_spares(&folder, &command, file, "this holds an earlier search");
    }
    folder.succeed("solve hard.txt --max-steps 1 --resume ./run.ckpt --checkpoint run.ckpt");
}

#[test]
fn a_start_gives_way_only_to_a_solution() {
    let folder = Folder::new();
    let question = "solve examples/depots.csv --problem cover";
    folder.succeed(&format!("{question} -o best.json"));
    let before = folder.read("best.json");
    folder
        .run(&format!("{question} --budget 50 --start best.json -o best.json"))
        .assert_fails(1, "keeps the earlier one");
    assert_eq!(folder.read("best.json"), before);
    folder.succeed(&format!("{question} --seed 7 --start best.json -o best.json"));
    assert!(folder.read("best.json").contains("\"seed\":7"));
}

#[test]
fn comparisons_may_share_a_file_of_runs() {
    let folder = Folder::new();
    let compare = |team: &str| {
        folder.spawn(&format!("compare examples/depots.csv --team {team} --seeds 40 --max-steps 5 -q --runs runs.csv"))
    };
    for process in ["cover", "primal", "primal-dual"].map(compare) {
        assert_eq!(process.finish().code, Some(0));
    }
    assert_eq!(folder.read("runs.csv").lines().count(), 1 + 3 * 40);
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_that_cannot_be_written_is_saved_elsewhere() {
    let folder = Folder::new();
    for (command, content) in [
        ("solve examples/depots.csv --names -o /dev/full", "\"solution\":{"),
        ("solve examples/depots.csv > /dev/full", "\"solution\":{"),
        ("sweep examples/depots.csv --max-sets 1..2 -o /dev/full", "\"runs\":["),
        ("compare examples/depots.csv -o /dev/full", "depots.csv,cover"),
    ] {
        let run = folder.shell(&format!("TMPDIR=$PWD ateam {command}"));
        run.assert_fails(2, "the result is saved as ");
        let saved = std::fs::read_to_string(run.stderr.trim_end().rsplit("saved as ").next().unwrap()).unwrap();
        assert!(saved.contains(content), "{command}: {saved}");
    }
}

#[test]
fn a_sweep_keeps_its_runs_when_a_later_value_is_refused() {
    let folder = Folder::new();
    folder.run("sweep examples/depots.csv --max-sets 1,2,2.5 -o table.csv").assert_fails(2, "--max-sets must be");
    assert_eq!(folder.read("table.csv").lines().count(), 3);
}
