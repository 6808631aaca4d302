//! What every covering question offers: verifying, starting, resuming, maps and sweeps.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::*;

const QUESTIONS: [&str; 9] = [
    "examples/places.csv --radius 450m --max-sets 8",
    "examples/places.csv --radius 450m --coverage 90%",
    "examples/tests.txt --budget 4 --times 2",
    "examples/tests.txt --problem hitting-set",
    "examples/streets.txt --problem dominating-set",
    "examples/streets.txt --problem vertex-cover",
    "examples/streets.txt --problem independent-set",
    "examples/shifts.lp",
    "examples/reserve/pu.dat",
];

#[test]
fn every_question_is_verified_restarted_and_resumed() {
    for question in QUESTIONS {
        let folder = Folder::new();
        let solve = |options: &str| folder.succeed(&format!("solve {question} --json --threads 1 {options}")).json();
        let first = solve("--max-steps 40 -o first.json --checkpoint run.ckpt");
        folder.succeed(&format!("verify {question} first.json"));
        for again in ["--start first.json", "--resume run.ckpt"] {
            assert_eq!(solve(&format!("--max-steps 0 {again}"))["objective"], first["objective"], "{question} {again}");
        }
    }
}

#[test]
fn a_pace_solution_is_written_and_verified() {
    let folder = Folder::new();
    folder.write("path.gr", "p ds 3 2\n1 2\n2 3\n");
    folder.succeed("solve path.gr -o best.sol");
    assert_eq!(folder.read("best.sol"), "1\n2\n");
    folder.succeed("verify path.gr best.sol");
    folder.write("short.sol", "1\n1\n");
    assert_eq!(folder.run("verify path.gr short.sol").code, Some(1));
}

#[test]
fn a_map_has_longitude_first_and_what_is_out_of_reach_is_named() {
    let folder = Folder::new();
    folder.write("places.csv", "name,lat,lon\nnear,50,1\nfar,51,1\n");
    folder.write("sites.csv", "name,lat,lon\ndepot,50,1\n");
    let unreached = folder.run("solve places.csv --sets sites.csv --radius 100km --json").json();
    // One degree of latitude is 111,195 m.
    assert!(["far", "111"].iter().all(|part| unreached["reason"].as_str().unwrap().contains(part)), "{unreached}");
    folder.succeed("solve places.csv --sets sites.csv --radius 112km -o map.geojson");
    let map: Value = serde_json::from_str(&folder.read("map.geojson")).unwrap();
    let is_far = |feature: &Value| feature["geometry"]["coordinates"][1] == 51.0;
    assert!(map["features"].as_array().unwrap().iter().any(is_far), "{map}");
}

#[test]
fn a_sweep_gives_a_row_for_each_value() {
    let folder = Folder::new();
    folder.succeed("sweep examples/tests.txt --max-sets 1..3 -o table.csv -o plot.svg");
    let table = folder.read("table.csv");
    let objectives: Vec<&str> = table.lines().skip(1).map(|line| line.split(',').nth(2).unwrap()).collect();
    assert_eq!(objectives, ["4", "6", "7"]);
    assert!(folder.read("plot.svg").contains("<svg"));
}

#[test]
fn groups_that_look_alike_are_named() {
    let folder = Folder::new();
    for other in ["North", "ｎｏｒｔｈ"] {
        folder.write("sets.csv", format!("set,elements,base\na,x;y,north\nb,y;z,{other}\n"));
        folder
            .run("solve sets.csv --group-column base --per-group ..1")
            .assert_fails(2, "look alike, among the groups");
    }
}

#[test]
fn no_alternative_is_another_in_other_words() {
    let folder = Folder::new();
    folder.succeed("solve examples/depots.csv -o start.sol");
    let trees = TREE_PROBLEMS.map(|(problem, options)| format!("examples/towns.csv --problem {problem} {options}"));
    let others = ["examples/depots.csv --start start.sol", "examples/places.csv --problem p-median --max-sets 4"];
    for question in QUESTIONS.into_iter().chain(others).chain(trees.iter().map(String::as_str)) {
        let options = "--solutions 20 --min-difference 0 --threads 1 --max-steps 60 --json";
        let result = folder.succeed(&format!("solve {question} {options}")).json();
        let solutions = result["alternatives"].as_array().unwrap().iter().chain([&result]);
        let choice = |each: &Value| {
            let solution = &each["solution"];
            let edges = serde_json::from_value::<Vec<BTreeSet<u64>>>(solution["edges"].clone()).unwrap_or_default();
            let members = ["columns", "vertices"]
                .map(|field| serde_json::from_value::<BTreeSet<u64>>(solution[field].clone()).ok());
            (members, BTreeSet::from_iter(edges), solution["values"].to_string())
        };
        assert_eq!(solutions.clone().map(choice).collect::<BTreeSet<_>>().len(), solutions.count(), "{question}");
    }
}
