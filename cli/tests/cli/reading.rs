//! Outputs that read back, encodings, and the limits on reading.

use crate::support::*;

#[test]
fn several_outputs_are_saved_and_a_workbook_reads_back_by_its_sheet() {
    let folder = Folder::new();
    let result = folder.succeed("solve examples/depots.csv --json -o a.json -o a.xlsx -o a.html").json();
    assert!(folder.read("a.html").contains("<html") && folder.read("a.json").contains("optimal"));
    folder.run("inspect a.xlsx#Nowhere").assert_fails(2, "Nowhere");
    let names = folder.succeed("solve examples/depots.csv --names").stdout;
    assert_eq!(names.lines().count(), result["solution"]["names"].as_array().unwrap().len());
    folder.run("solve examples/depots.csv -o map.png").assert_fails(2, ".png");
    assert!(!folder.path("map.png").exists());
}

#[test]
fn a_radius_that_joins_too_many_places_is_refused() {
    let folder = Folder::new();
    let places = (0..50_000).map(|place| {
        format!("p{place},{},{}\n", 50.0 + f64::from(place % 250) / 4e3, 8.0 + f64::from(place / 250) / 4e3)
    });
    folder.write("city.csv", format!("name,lat,lon\n{}", places.collect::<String>()));
    folder.run("solve city.csv --radius 15km --time 1m").assert_fails(2, "100 million");
}

#[test]
fn the_time_limit_ends_a_reading_that_never_would() {
    let folder = Folder::new();
    let run = folder.shell("mkfifo slow.csv && exec 3<> slow.csv && ateam solve slow.csv --time 0.2");
    assert!(run.code != Some(0) && run.stderr.contains("being read"), "{run:?}");
}

#[test]
fn json_escapes_control_and_direction_characters() {
    let folder = Folder::new();
    let name = "a\u{202e}b\u{9b}c\u{7f}";
    folder.write("sets.json", serde_json::json!({"sets": [{"name": name, "elements": ["e"]}]}).to_string());
    let run = folder.succeed("solve sets.json --json");
    assert!(run.stdout.trim().chars().all(|character| (' '..='~').contains(&character)), "{run:?}");
    assert_eq!(run.json()["solution"]["names"][0], name);
}

#[test]
fn a_checkpoint_that_cannot_be_saved_is_a_warning() {
    let folder = Folder::with_hard_instance();
    std::fs::create_dir(folder.path("saves")).unwrap();
    let solver = folder.spawn("solve hard.txt --threads 1 --time 2m --checkpoint saves/run.ckpt --json");
    wait_until(|| folder.path("saves/run.ckpt").exists());
    std::fs::rename(folder.path("saves"), folder.path("moved")).unwrap();
    solver.signal(libc::SIGINT);
    assert!(solver.finish().json()["warnings"].to_string().contains("run.ckpt"));
}

#[test]
fn what_convert_writes_reads_back_whatever_the_names() {
    let folder = Folder::new();
    let names = ["RHS", "BOUND", "Name", "a;b", "$x", "*y", "two words", "MARKER", "ENDATA", "cost", "1e5", "[z]"];
    let set = |(place, name): (usize, &&str)| serde_json::json!({"name": name, "cost": place + 1, "elements": [name, names[(place + 1) % names.len()]]});
    folder.write(
        "odd.json",
        serde_json::json!({"sets": names.iter().enumerate().map(set).collect::<Vec<_>>()}).to_string(),
    );
    let answer = |file: &str| folder.succeed(&format!("solve {file} --strict --json")).json()["solution"].clone();
    for file in ["odd.mps", "odd.csv"] {
        folder.succeed(&format!("convert odd.json {file}"));
        assert_eq!(answer(file), answer("odd.json"), "{file}");
    }
}

#[test]
fn an_old_encoding_is_guessed_or_told() {
    let folder = Folder::new();
    let names = |options: &str| folder.succeed(&format!("solve sets.csv --names {options}")).stdout;
    folder.write("sets.csv", b"set,element\n\xcc\xee\xf1\xea\xe2\xe0,\xf1\xe5\xe2\xe5\xf0\n");
    assert_eq!(names(""), "Москва\n");
    folder.write("sets.csv", b"set,element\n\xa3\xf3d\x9f,a\n");
    assert_eq!(names("--encoding windows-1250 --strict"), "Łódź\n");
    folder.write("sets.csv", "set,element\nLeeds,a\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    folder.run("solve sets.csv").assert_fails(2, "--encoding utf-16le");
    assert_eq!(names("--encoding utf-16le"), "Leeds\n");
}

#[test]
fn options_belong_to_their_problems() {
    let folder = Folder::new();
    let help = folder.succeed("solve --problem reserve --help").stdout;
    assert!(
        help.contains("Options for reserve:") && help.contains("--blm") && !help.contains("--max-degree"),
        "{help}"
    );
    folder.run("solve examples/depots.csv --blm 3").assert_fails(2, "not an option of cover; use --problem reserve");
    let on_a_tree = folder.run("solve examples/towns.csv --problem dc-mst --max-degree 2 --radius 4");
    on_a_tree.assert_fails(2, "it is for covering and siting");
}
