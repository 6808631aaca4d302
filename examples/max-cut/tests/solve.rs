//! The binary finds a cut whose weight is known.

use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn the_petersen_graph_has_a_cut_of_twelve_edges() {
    let spoke = |v: u32| format!("{v} {}\n{v} {}\n{} {}\n", (v + 1) % 5, v + 5, v + 5, (v + 2) % 5 + 5);
    let mut solver = Command::new(env!("CARGO_BIN_EXE_max-cut"))
        .args(["solve", "-", "--json", "--threads", "1", "--max-steps", "20"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    write!(solver.stdin.take().unwrap(), "{}", (0..5).map(spoke).collect::<String>()).unwrap();
    let result = String::from_utf8(solver.wait_with_output().unwrap().stdout).unwrap();
    assert!(result.contains(r#""objective":12,"#), "{result}");
}
