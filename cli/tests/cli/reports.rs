//! What a planner is handed: the answer in the user's words, and beside other plans.

use serde_json::{Value, json};

use crate::support::*;

/// Along a road, so that every distance can be worked out by hand. `Mill` is there already.
const ROAD: &str =
    "name,x,y,population,existing\nMill,0,0,10,yes\nFord,1,0,10,no\nGate,10,0,30,no\nHill,12,0,20,no\nPier,30,0,5,no\n";

fn with_road() -> Folder {
    let folder = Folder::new();
    folder.write("road.csv", ROAD);
    folder
}

fn lines(text: &str) -> Vec<&str> {
    text.lines().collect()
}

#[test]
fn a_crew_plan_has_its_flights_in_order_what_is_unflown_and_the_users_columns() {
    let folder = Folder::new();
    folder.write("duties.csv", "duty,cost,base,flights\nA,10,LHR,F3;F4\nB,1,MAN,F2;F1;F3;F4\nC,50,LHR,F5\n");
    folder.write("flights.csv", "flight,penalty,to\nF1,,Oslo\nF2,,Rome\nF3,,Bern\nF4,,Cork\nF5,7,Riga\n");
    let outputs = "-o plan.csv -o plan_uncovered.csv -o plan_assignment.csv";
    let run = folder.succeed(&format!("solve duties.csv -p partition --elements flights.csv {outputs}"));
    assert!(
        run.stdout.contains("1 duty covers 4 of 5 flights\n") && run.stdout.contains("flights not covered (1): F5"),
        "{run:?}"
    );
    assert_eq!(lines(&folder.read("plan.csv")), ["duty,cost,flights,base", "B,1,F2; F1; F3; F4,MAN"]);
    assert_eq!(lines(&folder.read("plan_uncovered.csv")), ["flight,penalty,to", "F5,7,Riga"]);
    assert!(folder.read("plan_assignment.csv").starts_with("flight,duty,to\nF3,B,Bern\n"));
}

#[test]
fn sites_and_places_have_units_and_their_names_join_back() {
    let folder = Folder::new();
    folder.write(
        "trips.csv",
        "site,customer,distance_km\nS,060750479.01,1.23456789\nS,007,2\nT,007,9\nT,060750479.01,9\n",
    );
    let run = folder.succeed("solve trips.csv -p p-median --max-sets 1 -o plan_assignment.csv");
    assert!(
        run.stdout.contains("total distance 3.23457 km") && run.stdout.contains("mean distance 1.617 km"),
        "{run:?}"
    );
    assert_eq!(
        lines(&folder.read("plan_assignment.csv")),
        ["place,site,distance (km)", "060750479.01,S,1.234568", "007,S,2"]
    );
}

#[test]
fn a_run_ends_with_its_answer_and_shows_its_agents_only_on_request() {
    let folder = Folder::with_hard_instance();
    folder.write("mine.toml", folder.succeed("teams cover").stdout);
    for (options, has_agents) in
        [("", false), ("--team primal", false), ("-v", true), ("--team mine.toml", true), ("--without merge", true)]
    {
        let printed = folder.succeed(&format!("solve hard.txt --max-steps 5 {options}")).stdout;
        assert_eq!(printed.starts_with("agent "), has_agents, "{options}: {printed}");
        assert!(printed.ends_with("--output answer.csv saves them all\n"), "{printed}");
    }
    let progress = folder.succeed("solve examples/depots.csv --max-sets 2").stderr;
    assert!(progress.contains("s value ") && !progress.contains("s cost "), "{progress}");
}

#[test]
fn every_output_of_an_infeasible_run_has_the_cause_and_the_remedy() {
    let folder = with_road();
    let run = folder.run("solve road.csv -p cover --radius 2 --max-new 1 -o plan.html -o plan.xlsx --threads 1");
    let remedy = "--max-new 2 is the least that would do";
    assert!(run.code == Some(1) && run.stdout.contains(remedy) && folder.read("plan.html").contains(remedy), "{run:?}");
    let book = ateam::input::Source::open(folder.path("plan.xlsx")).unwrap();
    assert!(book.text().contains(remedy));
}

#[test]
fn max_new_leaves_out_the_existing_sites_so_closing_one_is_no_gain() {
    let folder = with_road();
    let names =
        |options: &str| folder.succeed(&format!("solve road.csv {options} --json")).json()["solution"]["names"].clone();
    assert_eq!(names("-p p-median --max-new 1"), json!(["Mill", "Gate"]));
    assert_eq!(names("-p p-median --max-new 1 --forbid Mill"), json!(["Gate"]));
    assert_eq!(names("-p p-median --max-sets 1"), json!(["Mill"]));
    assert_eq!(names("--radius 0.5 --max-new 2"), json!(["Mill", "Gate", "Hill"]));
    folder.run("solve road.csv --radius 2 --max-new 1 --max-sets 2").assert_fails(2, "not both");
    let model = folder.succeed("solve examples/shifts.lp -p binary --require early --max-new 2 --json").json();
    assert_eq!(model["objective"], 16);
}

#[test]
fn a_baseline_is_priced_and_says_who_is_better_and_worse_off() {
    let folder = with_road();
    folder.succeed(
        "solve road.csv -p p-median --max-new 1 --require Pier --forbid Gate --forbid Hill --forbid Ford -o today.json",
    );
    let marked = "name,open\nMill,yes\nFord,no\nGate,no\nHill,no\nPier,yes\n";
    for (file, text) in [
        ("list.csv", "Clinic name\nMill\nPier\n"),
        ("bare.txt", "Mill\nPier\n"),
        ("marked.csv", marked),
        ("today.json", ""),
    ] {
        if !text.is_empty() {
            folder.write(file, text);
        }
        let outputs = "-o a_changes.csv -o a_baseline.csv -o a_moves.csv -o a.json";
        let run = folder.succeed(&format!("solve road.csv -p p-median --max-new 1 --baseline {file} {outputs}"));
        assert!(run.stdout.contains("2 places (50 people); worse off: 1 place (5 people)"), "{file}: {run:?}");
        let result: Value = serde_json::from_str(&folder.read("a.json")).unwrap();
        assert_eq!((&result["baseline"]["objective"], &result["objective"]), (&json!(550), &json!(150)));
        assert_eq!(lines(&folder.read("a_baseline.csv"))[1], "weighted distance,550,150,-400");
        assert_eq!(lines(&folder.read("a_moves.csv")), ["site,change", "Gate,added", "Pier,dropped"]);
        assert_eq!(
            lines(&folder.read("a_changes.csv"))[1..3],
            ["Pier,worse,Pier,0,Gate,20,5", "Gate,better,Mill,10,Gate,0,30"]
        );
    }
    folder.write("many.csv", "site\nMill\nFord\nPier\n");
    let run = folder.succeed("solve road.csv -p p-median --max-new 1 --baseline many.csv -o a_baseline.csv");
    assert!(
        run.stdout.contains("the baseline breaks a rule") && folder.read("a_baseline.csv").contains("distance,490,150"),
        "{run:?}"
    );
    for (text, cause) in [
        ("site\nMill\nPeir\n", "line 3"),
        ("name,kept\nMill,1\nFord,0\n", "`kept` may say"),
        ("a\nb\n", "names from the input"),
    ] {
        folder.write("slip.csv", text);
        folder.run("solve road.csv -p p-median --max-new 1 --baseline slip.csv").assert_fails(2, cause);
    }
}

#[test]
fn a_start_may_be_our_own_table_also_after_the_data_has_changed() {
    let folder = with_road();
    let question = "solve road.csv -p p-median --max-new 2 --json";
    let first = folder.succeed(&format!("{question} -o plan.csv -o plan_assignment.csv -o plan.xlsx")).json();
    for file in ["plan.csv", "plan_assignment.csv", "plan.xlsx"] {
        assert_eq!(
            folder.succeed(&format!("{question} --start {file} --max-steps 0")).json()["solution"],
            first["solution"]
        );
        folder.succeed(&format!("verify road.csv {file} -p p-median --max-new 2"));
    }
    folder.write("road.csv", ROAD.replace("Pier", "Quay"));
    assert!(folder.succeed(&format!("{question} --start plan.csv")).stderr.contains("`Pier`"));
}

#[test]
fn verify_takes_the_options_from_the_result_unless_it_is_given_others() {
    let folder = Folder::new();
    folder.succeed("solve examples/places.csv --sets examples/clinics.csv --radius 900m --max-sets 2 --capacity-column none -o r.json");
    let run = folder.succeed("verify examples/places.csv r.json");
    assert!(run.stdout.contains("within 900 m") && run.stdout.contains("--max-sets 2"), "{run:?}");
    folder.run("verify examples/places.csv r.json --max-sets 1").assert_fails(1, "above the limit of 1");
    assert_eq!(folder.shell("cd examples && ateam verify places.csv ../r.json").code, Some(0));
}

#[test]
fn alternatives_differ_in_their_sites_and_reach_the_workbook() {
    let folder = Folder::new();
    folder.write("stores.csv", "name,x,y,capacity\nA,0,0,4\nB,1,0,4\nC,5,0,4\nD,6,0,4\nE,3,1,4\n");
    let result = folder.succeed("solve stores.csv -p p-median --max-sets 2 --solutions 4 -o a.xlsx --json").json();
    let others = result["alternatives"].as_array().unwrap().iter();
    let plans: std::collections::HashSet<String> =
        others.chain([&result]).map(|each| each["solution"]["names"].to_string()).collect();
    assert_eq!(plans.len(), 4, "{result}");
    let sheet = ateam::input::Source::open(folder.path("a.xlsx#alternatives")).unwrap();
    assert!(sheet.text().lines().count() == 5 && sheet.text().contains("chosen sites"), "{}", sheet.text());
}

/// `Far` alone sets the greatest distance, which leaves the second site free to go where the people are.
#[test]
fn p_center_takes_the_least_mean_among_its_optima() {
    let folder = Folder::new();
    folder.write("sites.csv", "name,x,y\nOut,90,0\nA,0,0\nB,3,0\nC,6,0\nD,9,0\n");
    for (heavy, site) in [("A", "A"), ("D", "D")] {
        let people = |name: &str| if name == heavy { 100 } else { 1 };
        folder.write(
            "places.csv",
            format!("name,x,y,population\nFar,100,0,1\nA,0,0,{}\nD,9,0,{}\n", people("A"), people("D")),
        );
        let result = folder
            .succeed(
                "solve places.csv --sets sites.csv -p p-center --max-sets 2 --threads 1 --max-steps 500 -t 5m --json",
            )
            .json();
        assert!(result["status"] == "optimal" && result["objective"] == 10, "{result}");
        assert_eq!(result["solution"]["names"], json!(["Out", site]));
    }
}

#[test]
fn a_sweep_is_sorted_and_gives_the_distances_the_changes_and_what_is_infeasible() {
    let folder = with_road();
    folder.succeed("sweep road.csv -p p-median --max-new 2,0,1 -o table.csv");
    let table = folder.read("table.csv");
    assert!(
        lines(&table)[0].ends_with("mean distance,90th percentile,greatest distance,adds,drops,chosen sites"),
        "{table}"
    );
    assert!(
        lines(&table)[2].starts_with("1,optimal,150,") && lines(&table)[2].ends_with(",2,2,20,Gate,,Mill; Gate"),
        "{table}"
    );
    let run =
        folder.succeed("sweep examples/places.csv -p cover --max-sets 9 --radius 1km,200m,800m -o plot.svg --json");
    let values: Vec<Value> = run.json()["runs"].as_array().unwrap().iter().map(|run| run["value"].clone()).collect();
    assert_eq!(values, ["200m", "800m", "1km"]);
    let plot = folder.read("plot.svg");
    assert!(
        ["radius (m)", "number of sites", "infeasible", "proved best"].iter().all(|words| plot.contains(words)),
        "{plot}"
    );
}
