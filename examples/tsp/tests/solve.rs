//! The binary finds and proves a tour whose length is known.

use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn a_grid_of_four_by_five_takes_twenty_steps() {
    let points: String = (0..20).map(|city| format!("{} {}\n", city % 4 * 10, city / 4 * 10)).collect();
    let mut solver = Command::new(env!("CARGO_BIN_EXE_tsp"))
        .args(["solve", "-", "--json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    write!(solver.stdin.take().unwrap(), "20 point\n{points}").unwrap();
    let result = String::from_utf8(solver.wait_with_output().unwrap().stdout).unwrap();
    assert!(result.contains(r#""status":"optimal""#) && result.contains(r#""objective":200,"#), "{result}");
}
