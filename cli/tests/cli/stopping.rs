//! What follows the team's search obeys a signal as that does, and inner teams stay out of the log.

use crate::support::*;

/// With an hour's budget, a run that ignored the signal would outlast any patience.
#[test]
fn a_signal_ends_the_search_for_alternatives() {
    let folder = Folder::with_hard_instance();
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let options = "--solutions 3 --min-difference 0.5 --max-steps 30 --time 1h --checkpoint run.ckpt --json";
        let _ = std::fs::remove_file(folder.path("run.ckpt"));
        let solver = folder.spawn(&format!("solve hard.txt {options} --threads 1"));
        wait_until(|| folder.path("run.ckpt").exists());
        std::thread::sleep(std::time::Duration::from_millis(500));
        solver.signal(signal);
        let run = solver.finish();
        assert!(run.code == Some(0) && run.json()["objective"].is_number(), "{run:?}");
    }
}

#[test]
fn the_log_has_only_the_runs_own_improvements() {
    let folder = Folder::new();
    for question in [
        "examples/places.csv --problem p-center --max-sets 9",
        "examples/depots.csv --solutions 3 --min-difference 0.3 --time 1",
        "examples/depots.csv --problem cover --budget 50",
    ] {
        let run = folder.run(&format!("solve {question} --max-steps 400 --quiet --log-format json --trace run.jsonl"));
        let figures = |event: &serde_json::Value| ["objective", "bound"].map(|field| event[field].as_f64());
        let events = |text: &str| {
            text.lines().filter_map(|line| serde_json::from_str(line).ok()).collect::<Vec<serde_json::Value>>()
        };
        let logged: Vec<_> = events(&run.stderr).iter().map(|event| figures(&event["fields"])).collect();
        let mut traced: Vec<_> = events(&folder.read("run.jsonl")).iter().map(figures).collect();
        assert!(traced.pop().is_some() && logged == traced, "{question}: {logged:?} against {traced:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn many_threads_under_a_limit_on_memory_still_give_an_answer() {
    let folder = Folder::with_hard_instance();
    for question in ["hard.txt", "examples/landscape/input.dat --blm 40"] {
        let run = folder
            .shell(&format!("ulimit -v 4000000; ateam solve {question} --threads 256 --max-steps 600 -t 1h --json"));
        assert!(run.code == Some(0) && !run.stderr.contains("panicked"), "{run:?}");
    }
}
