//! Steiner trees, as a planner meets them.

use serde_json::Value;

use crate::support::*;

/// A path a-b-c-d, and a dear edge round it.
const ROADS: &str = "from,to,cost\na,b,1\nb,c,2\nc,d,4\na,d,9\n";
const JUNCTIONS: &str = "vertex,x,y\na,0,0\nb,10,0\nc,20,0\nd,30,0\n";
const STP: &str = "33D32945 STP File, STP Format Version 1.0\n# A remark\nSection Comment\nName \"end\"\nEnd\n\n\
    SECTION Graph\nNodes 4\nEdges 4\nE 1 2 1\nE 2 3 2\ne 3 4 4\nE 1 4 9\nEND\n\n\
    SECTION Terminals\nTerminals 3\nRootP 1\nTP 3 10\nTP 4 3.5\nEND\n\nEOF\n";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("roads.csv", ROADS);
    folder.write("junctions.csv", JUNCTIONS);
    folder
}

fn proved(folder: &Folder, arguments: &str) -> f64 {
    let result = folder.succeed(&format!("solve {arguments} --time 5m --strict --json")).json();
    assert_eq!(result["status"], "optimal", "{arguments}");
    result["objective"].as_f64().unwrap()
}

#[test]
fn terminals_and_prizes_come_in_any_usual_table() {
    let folder = folder();
    for (option, text, objective) in [
        ("terminals", "a\nc\n", 3.0),
        ("terminals", "a,c\n", 3.0),
        ("terminals", "terminal\na\nc\n", 3.0),
        ("terminals", "school,node\nNorth,a\nSouth,c\nEast,c\n", 3.0),
        ("terminals", "vertex,required\na,1\nc,1\nd,0\n", 3.0),
        ("terminals", "name,x,y\nNorth,1,1\nSouth,19,-2\n", 3.0),
        ("prizes", "vertex,prize\na,5\nc,5\nd,3\n", 6.0),
        ("prizes", "a,5\nc,5\nd,3\n", 6.0),
        ("prizes", "building,x,y,prize\nh1,0,1,5\nh2,20,1,5\nh3,29,1,3\nh4,31,0,3\n", 7.0),
        ("prizes", "house,junction,prize\nh1,a,5\nh2,c,5\nh3,d,3\nh4,d,3\n", 7.0),
    ] {
        folder.write("side.csv", text);
        let found = proved(&folder, &format!("roads.csv -p steiner --vertices junctions.csv --{option} side.csv"));
        assert_eq!(found, objective, "{text}");
    }
    folder.write("side.csv", "vertex,terminal,prize\na,yes,\nb,no,\nc,no,4\nd,no,1\n");
    assert_eq!(proved(&folder, "roads.csv -p steiner --vertices side.csv"), 4.0);
    assert_eq!(proved(&folder, "roads.csv -p steiner --vertices side.csv --root d"), 7.0);
    assert_eq!(proved(&folder, "roads.csv -p steiner --vertices side.csv --budget 6.9"), 4.0);
    assert_eq!(proved(&folder, "roads.csv -p mst"), 7.0);
}

#[test]
fn what_is_unclear_or_wrong_is_refused_with_its_place() {
    let folder = folder();
    for (option, text, words) in [
        ("terminals", "vertex\na\ne\n", "side.csv: line 3"),
        ("terminals", "a,1\nc,2\n", "needs a header"),
        ("terminals", "vertex,prize\na,1\nc,2\n", "--prizes"),
        ("terminals", "name,x,y\na,0,0\nd,19,0\n", "--assume by-name"),
        ("terminals", "name,x,y\nNorth,0,0\nSouth,500,0\n", "from the nearest junction"),
        ("terminals", "vertex\n", "no rows"),
        ("prizes", "vertex,prize\na,5\nd,4\nd,4\n", "line 3 too"),
        ("prizes", "vertex,prize\na,-5\n", "zero or more"),
        ("root a --existing", "from,to\n", "no rows"),
        ("root a --existing", "from,to,existing\na,b,yes\nb,c,no\n", "--assume all-exist"),
    ] {
        folder.write("side.csv", text);
        folder
            .run(&format!("solve roads.csv -p steiner --vertices junctions.csv --{option} side.csv"))
            .assert_fails(2, words);
    }
    folder.run("solve roads.csv -p steiner").assert_fails(2, "--problem mst");
    folder.run("solve roads.csv -p steiner --root a --budget 3").assert_fails(2, "no prizes");
    folder.run("solve roads.csv -p steiner --root e").assert_fails(2, "--root");
    folder.write("roads.csv", ROADS.replace(",2\n", ",-2\n"));
    folder.run("solve roads.csv -p steiner --root a").assert_fails(2, "no negative costs");
}

#[test]
fn existing_edges_are_free_and_a_saved_tree_can_give_them() {
    let folder = folder();
    folder.write("first.txt", "a\nc\n");
    folder.write("second.txt", "a\nd\n");
    folder.succeed("solve roads.csv --terminals first.txt --output built.csv");
    assert_eq!(proved(&folder, "roads.csv --terminals second.txt --existing built.csv"), 4.0);
    for (heading, yes, no) in [("existing", "yes", "no"), ("status", "existing", "proposed")] {
        folder
            .write("marked.csv", format!("from,to,cost,{heading}\na,b,1,{no}\nb,c,2,{no}\nc,d,4,{no}\na,d,9,{yes}\n"));
        assert_eq!(proved(&folder, "marked.csv --terminals second.txt"), 0.0);
        assert_eq!(proved(&folder, "marked.csv --terminals first.txt"), 3.0);
    }
    folder.write("marked.csv", "from,to,cost,required\na,b,1,no\nb,c,2,yes\n");
    folder.run("solve marked.csv --terminals first.txt").assert_fails(2, "line 3");
}

#[test]
fn an_stp_file_implies_the_problem_and_is_read_whole_or_refused() {
    let folder = Folder::new();
    folder.write("own.stp", STP);
    assert_eq!(proved(&folder, "own.stp"), 6.5);
    assert_eq!(proved(&folder, "own.stp --problem mst"), 7.0);
    folder.write("own.stp", STP.replace("EOF", "SECTION MaximumDegrees\nMD 1\nMD 1\nMD 2\nMD 2\nEND\nEOF"));
    assert_eq!(proved(&folder, "own.stp"), 13.0);
    for (old, new, words) in [
        ("Edges 4", "Edges 5", "claims 5 lines"),
        ("TP 4 3.5\nEND\n\nEOF\n", "", "truncated"),
        ("TP 4 3.5", "T 4 3.5", "more on this line"),
        ("TP 4 3.5", "TP 5 1", "out of range"),
        ("E 1 4 9", "E 1 4", "no cost"),
        ("EOF", "SECTION NodeWeights\nNW 1\nEND", "not modelled"),
    ] {
        folder.write("own.stp", STP.replace(old, new));
        folder.run("solve own.stp").assert_fails(2, words);
    }
}

#[test]
fn the_map_has_the_streets_the_tree_and_what_is_left_out() {
    let folder = Folder::new();
    let question = "streets.csv -p steiner --vertices junctions.csv --prizes buildings.csv --root C1";
    let solve = format!(
        "cd examples/fibre; ateam solve {question} -o ../../map.geojson -o ../../map.svg -o ../../plan_omitted.csv --json"
    );
    let tree = folder.shell(&solve).json()["solution"]["edges"].as_array().unwrap().len();
    let map: Value = serde_json::from_str(&folder.read("map.geojson")).unwrap();
    let count = |role: Value| {
        map["features"].as_array().unwrap().iter().filter(|own| own["properties"]["role"] == role).count()
    };
    assert_eq!(count(Value::Null), tree);
    assert_eq!(count("street".into()) + tree, folder.read("examples/fibre/streets.csv").lines().count() - 1);
    assert_eq!(count("chosen".into()) + count("uncovered".into()), 31);
    assert_eq!(folder.read("plan_omitted.csv").matches("house ").count(), count("uncovered".into()));
    assert!(["edge that is not used", "terminal left out"].iter().all(|words| folder.read("map.svg").contains(words)));
}

/// Presolve leaves these open: each terminal hangs on three of some hubs.
fn hubs(count: usize) -> String {
    let (terminals, order) = (3 * count, 4 * count + 1);
    let from_root = (0..count).map(|hub| format!("E 1 {} {}\n", hub + 2, 100 + hub * 7 % 11));
    let hubs =
        |own: usize| [own, own * 7 + own / count + 1, own * own + 3 * (own / count) + 5].map(|hub| hub % count + 2);
    let to_hubs = (0..terminals).flat_map(|own| hubs(own).map(|hub| format!("E {hub} {} 300\n", count + 2 + own)));
    let required = (count + 2..=order).map(|terminal| format!("T {terminal}\n"));
    let (edges, required): (String, String) = (from_root.chain(to_hubs).collect(), required.collect());
    format!("SECTION Graph\nNodes {order}\n{edges}END\nSECTION Terminals\nT 1\n{required}END\nEOF\n")
}

#[test]
fn a_search_goes_on_from_its_checkpoints() {
    for (kind, count) in [("branch-and-reduce", 44), ("flow-lp", 31)] {
        let folder = Folder::new();
        folder.write("hubs.stp", hubs(count));
        let agent = format!("agent.a = {{ kind = '{kind}', writes = ['m'] }}");
        folder.write("team.toml", format!("problem = 'steiner'\nmemory.m.holds = 'primal'\n{agent}"));
        let solve = "solve hubs.stp --team team.toml --threads 1 --time 5m --json";
        let whole = folder.succeed(&format!("{solve} --max-steps 100000")).json();
        let short =
            format!("{solve} --max-steps {} --checkpoint run.ckpt", whole["agents"][0]["steps"].as_u64().unwrap() / 2);
        let mut result = folder.succeed(&short).json();
        assert_eq!((&whole["status"], &result["status"]), (&"optimal".into(), &"feasible".into()), "{kind}");
        for seed in 2..40 {
            if result["status"] != "optimal" {
                result = folder.succeed(&format!("{short} --resume run.ckpt --seed {seed}")).json();
            }
        }
        let sample = repository().join(format!("cli/tests/stored/v3/searches/{kind}.ckpt"));
        let stored = folder.succeed(&format!("{solve} --resume {}", sample.display())).json();
        for field in ["status", "objective", "warnings"] {
            assert_eq!([&result[field], &stored[field]], [&whole[field]; 2], "{kind}");
        }
    }
}

#[test]
fn clustered_trees_follow_long_paths() {
    let folder = Folder::new();
    let (side, name) = (60, |row: usize, column: usize| format!("v{row}-{column}"));
    let cells = || (0..side).flat_map(|row| (0..side).map(move |column| (row, column)));
    let streets = cells()
        .flat_map(|(a, b)| [(a + 1, b), (a, b + 1)].map(|(c, d)| (a, b, c, d)))
        .filter(|own| own.2.max(own.3) < side);
    let streets = streets.map(|(a, b, c, d)| format!("{},{},{}\n", name(a, b), name(c, d), 10 + (a * 7 + d * 13) % 9));
    let is_terminal = |&(row, column): &(usize, usize)| (row * 31 + column * 17) % 211 == 0;
    let cluster = |cell| if is_terminal(&cell) { name(cell.0, cell.1) } else { "rest".to_owned() };
    let clusters = cells().map(|cell| format!("{},{}\n", name(cell.0, cell.1), cluster(cell)));
    folder.write("streets.csv", format!("from,to,cost\n{}", streets.collect::<String>()));
    folder.write("clusters.csv", format!("vertex,cluster\n{}", clusters.collect::<String>()));
    folder.write(
        "terminals.txt",
        cells().filter(is_terminal).map(|cell| name(cell.0, cell.1) + "\n").collect::<String>(),
    );
    folder.write("prizes.csv", "vertex,prize\nv0-0,1\n");
    folder.write("quotas.csv", "cluster,quota\nv0-0,1\n");
    let best = proved(&folder, "streets.csv --terminals terminals.txt");
    for options in ["-p l-gmst", "-p p-gmst --prizes prizes.csv --quotas quotas.csv"] {
        let solve =
            format!("solve streets.csv {options} --clusters clusters.csv --threads 1 --max-steps 40 --time 5m --json");
        let found = folder.succeed(&solve).json()["objective"].as_f64().unwrap();
        assert!(best <= found && found <= 1.03 * best, "{options}: {found} against {best}");
    }
}
