//! The example's own command, on graphs whose chromatic numbers are known.

use std::process::Command;

/// Mycielski's construction adds one to the colours that a graph needs, and leaves it free of triangles.
fn mycielski(count: usize, edges: &[[usize; 2]]) -> (usize, Vec<[usize; 2]>) {
    let shadows = edges.iter().flat_map(|&[a, b]| [[a, b], [a + count, b], [a, b + count]]);
    (2 * count + 1, shadows.chain((1..=count).map(|vertex| [vertex + count, 2 * count + 1])).collect())
}

fn queens(side: usize) -> (usize, Vec<[usize; 2]>) {
    let attacks = |&[a, b]: &[usize; 2]| {
        let (across, down) = ((a % side).abs_diff(b % side), (a / side).abs_diff(b / side));
        across == 0 || down == 0 || across == down
    };
    let pairs = (0..side * side).flat_map(|b| (0..b).map(move |a| [a, b]));
    (side * side, pairs.filter(attacks).map(|ends| ends.map(|end| end + 1)).collect())
}

#[test]
fn it_proves_chromatic_numbers_that_the_relaxation_falls_short_of() {
    let pentagon = mycielski(2, &[[1, 2]]);
    for ((count, edges), colours) in [(mycielski(pentagon.0, &pentagon.1), 4), (queens(6), 7)] {
        let folder = tempfile::tempdir().unwrap();
        let lines: String = edges.iter().map(|[a, b]| format!("{a} {b}\n")).collect();
        std::fs::write(folder.path().join("graph.txt"), format!("{count} {}\n{lines}", edges.len())).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_ateam-colouring"));
        let output =
            command.current_dir(&folder).args(["solve", "graph.txt", "--json", "--time", "10m"]).output().unwrap();
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((&result["status"], &result["objective"]), (&"optimal".into(), &colours.into()), "{result}");
    }
}
