//! What a reader asks, how a user answers, and what it must read without asking.

use crate::support::*;

/// Three tests as rows and two mutants as columns, or the other way round.
const UNHEADED_MATRIX: &str = "thing,a,b\nx,1,1\ny,1,0\nz,0,1\n";
const UNQUOTED: &str = "site,cost,elements\nHull,,a;b\nYork,4,a\nLeeds,3,b\n";

/// The commands that a refusal offers.
#[track_caller]
fn offers(refusal: &Finished) -> Vec<&str> {
    assert_eq!(refusal.code, Some(2), "{refusal:?}");
    refusal.stderr.lines().map(str::trim).filter(|line| line.starts_with("ateam ")).collect()
}

/// The objective under each of them.
#[track_caller]
fn offered_objectives(folder: &Folder, arguments: &str) -> Vec<Option<f64>> {
    let objective = |command: &&str| folder.shell(&format!("{command} --strict --json")).json()["objective"].as_f64();
    offers(&folder.run(arguments)).iter().map(objective).collect()
}

#[test]
fn two_readings_that_differ_are_a_question() {
    let folder = Folder::new();
    folder.write("m.csv", UNHEADED_MATRIX);
    assert_eq!(offered_objectives(&folder, "solve m.csv"), [Some(2.0), Some(1.0)]);
    let result = folder.succeed("solve m.csv --rows sets --json").json();
    assert!(result["assumptions"].get(0).is_none() && result["warnings"].get(0).is_none(), "{result}");
}

#[test]
fn a_terminal_offers_the_meanings_as_a_choice() {
    let folder = Folder::new();
    folder.write("sites.csv", UNQUOTED);
    let mut terminal = Terminal::start(&folder, "solve sites.csv --quiet");
    assert!(terminal.read_to("Type its number").contains("3. a blank cost is 1"));
    terminal.type_line("3");
    assert!(terminal.read_to("optimal: cost 1,").contains("--assume blank-cost"));
}

#[test]
fn what_assume_settles_is_listed_and_is_no_warning() {
    let folder = Folder::new();
    folder.write("sites.csv", UNQUOTED);
    assert_eq!(offered_objectives(&folder, "solve sites.csv"), [Some(7.0), Some(0.0), Some(1.0)]);
    let result = folder.succeed("solve sites.csv --assume no-quote --strict --json").json();
    assert!(result["assumptions"][0].as_str().unwrap().contains("`Hull` has no cost"), "{result}");
}

#[test]
fn ordinary_files_are_read_without_a_question_or_a_warning() {
    let duties = "duty,cost,type,sign_on,sign_off,trips\nD1,300,early,05:30,13:00,t1;t2\nD2,180,late,13:00,21:10,t3\n\
                  D3,500,split,06:00,19:00,t1;t2;t3\n";
    let people = "name,address,lat,lon,population\nA,12 Main,53.1,-1.1,\"4,000\"\nB,7 Elm,53.101,-1.1,900\nC,9 Oak,54,-1.1,100\n";
    let closed = "from,to,length,closed\nA,B,5,no\nB,C,5,yes\nA,C,20,no\n";
    let cases = [
        (duties, "-p partition", 480),
        (people, "--radius 500m --max-sets 1", 4900),
        ("name,x,y,capacity\nA,0,0,1\nB,1,0,1\nC,9,0,1\n", "-p p-median --max-sets 1 --capacity-column none", 9),
        ("set,cost,elements\nA,1,a;b\nB,3,b;c\nTotal,4,\n", "", 4),
        ("set,a,b,c,Total\nA,1,1,0,2\nB,0,1,1,2\nC,0,0,1,1\nTotal,1,2,2,5\n", "", 2),
        ("town,population,A,B,C\nA,100,0,5,9\nB,10,5,0,4\nC,1,9,4,0\n", "-p p-median --max-sets 1", 59),
        // Its rows and its columns pose one question.
        (",A,B,C\nA,0,5,9\nB,5,0,4\nC,9,4,0\n", "-p p-median --max-sets 1", 9),
        ("T2,T1,site\n9,1,North\n1,9,Quay\n2,30,demand\n", "-p p-median --max-sets 1", 48),
        (",A,B,C\na,0,5,9\nb,5,0,4\nc,9,4,0\n", "-p dc-mst --max-degree 2", 9),
        (closed, "-p dc-mst --max-degree 2", 25),
        ("p wcnf 2 2 9\n9 1 0\n3 -1 0\n", "", 3),
    ];
    let folder = Folder::new();
    for (text, options, objective) in cases {
        folder.write("file", text);
        let result = folder.succeed(&format!("solve file {options} --strict --json")).json();
        assert_eq!(result["objective"], objective, "{text}");
    }
}

#[test]
fn a_right_offer_is_among_the_first_three() {
    let roads = "from,to,length\nA,Bridge,5\nBRIDGE,C,5\nA,C,20\n";
    let cases = [
        (roads, "--network -p p-center --max-sets 1", 5.0),
        ("set,cost,elements,in_stock\nA,1,a;b,no\nB,2,a,yes\nC,2,b,yes\n", "", 4.0),
        ("id,source,target,cost\n1,1,2,5\n2,2,3,-1\n3,1,3,9\n", "-p dc-mst --max-degree 2", 14.0),
        ("test,file,line\nt1,a.py,1\nt1,b.py,2\nt2,b.py,1\nt2,b.py,2\n", "", 2.0),
        ("depot_no,kunde,dauer\n1,7,5\n1,8,9\n1,9,40\n2,7,30\n2,8,35\n2,9,4\n", "-p p-median --max-sets 1", 54.0),
    ];
    let folder = Folder::new();
    for (text, options, objective) in cases {
        folder.write("file.csv", text);
        let offered = offered_objectives(&folder, &format!("solve file.csv {options}"));
        assert!(offered.iter().take(3).any(|&own| own == Some(objective)), "{text}: {offered:?}");
    }
}

#[test]
fn a_lost_cell_among_roads_is_asked_about() {
    let folder = Folder::new();
    for (line, words) in [("NaN,3,4", "ends at `NaN`"), ("1E+00,3,4", "look alike"), ("1,3,", "has no length")] {
        folder.write("roads.csv", format!("from,to,length\n1,2,5\n2,3,6\n{line}\n"));
        folder.run("solve roads.csv --network -p p-median --max-sets 1").assert_fails(2, words);
    }
}

#[test]
fn the_examples_ask_nothing() {
    let folder = Folder::new();
    for input in [
        "depots.csv",
        "places.csv --radius 450m",
        "tests.txt",
        "shifts.lp",
        "reserve/pu.dat",
        "towns.csv -p dc-mst --max-degree 2",
    ] {
        folder.succeed(&format!("inspect examples/{input} --strict"));
    }
}

#[test]
fn inspect_prints_a_command_that_reads_the_same() {
    let folder = Folder::new();
    folder.write("my table.csv", UNHEADED_MATRIX);
    let reading = folder.shell("ateam inspect 'my table.csv' --rows sets --json").json();
    assert!(reading["sample"][0].as_str().unwrap().contains("`x`"), "{reading}");
    assert_eq!(folder.shell(&format!("{} --strict --names", reading["command"].as_str().unwrap())).stdout, "x\n");
}

/// The release took the blank for a cost of 1.
#[test]
fn what_was_stored_under_an_assumption_opens_by_the_one_command_that_is_offered() {
    let folder = Folder::new();
    for ending in ["csv", "json", "ckpt"] {
        let name = format!("unquoted.{ending}");
        std::fs::copy(repository().join("cli/tests/stored/v3").join(&name), folder.path(&name)).unwrap();
    }
    let refusal = folder.run("verify unquoted.csv unquoted.json");
    let [command] = offers(&refusal)[..] else { panic!("{refusal:?}") };
    assert_eq!(folder.shell(command).code, Some(0));
    let refusal = folder.run("solve unquoted.csv --resume unquoted.ckpt");
    let [command] = offers(&refusal)[..] else { panic!("{refusal:?}") };
    assert_eq!(folder.shell(&format!("{command} --max-steps 0 --json")).json()["objective"], 10);
}
