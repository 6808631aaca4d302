//! Duties, as a scheduler meets them.

use serde_json::json;

use crate::network::*;
use crate::support::*;

#[test]
fn built_in_rules_print_as_a_file_that_check_explains_and_solve_takes() {
    let folder = Folder::new();
    let rules = folder.succeed("rules austria").stdout;
    folder.write("mine.toml", &rules);
    assert!(
        folder
            .succeed("check mine.toml")
            .stdout
            .contains("A duty has at most 14 h of spread, 9 h of driving and 10 h of work.")
    );
    let cost = |rules: &str| {
        folder.succeed(&format!("solve examples/trips.csv --rules {rules} --max-steps 0 --json")).json()["objective"]
            .clone()
    };
    assert_eq!(cost("mine.toml"), cost("austria"));
    assert_ne!(cost("mine.toml"), cost("basic"));

    folder.write("mine.toml", rules.replace("guarantee", "garantee"));
    folder.run("check mine.toml").assert_fails(2, "unknown key `garantee`; did you mean `guarantee`?");
    folder.run("solve examples/trips.csv --rules austira").assert_fails(2, "did you mean `austria`?");
    folder.run("solve examples/trips.csv --rules basic --date 2027-03-01").assert_fails(2, "does not take --date");
    folder.run("solve examples/landscape").assert_fails(2, "this is a folder");
}

#[test]
fn verify_prices_a_schedule_and_names_each_breach() {
    let folder = Folder::new();
    folder.write("trips.csv", "trip,block,from,to,start,end\na,1,X,Y,6:00,9:00\nb,1,Y,X,9:05,12:05\nc,2,X,X,12:07,13:00\nd,2,X,X,14:00,15:00\n");
    folder.write("today.csv", "Duty,Trip\nearly,a\nearly,b\nearly,c\n");
    let run = folder.run("verify trips.csv today.csv --rules austria");
    let expected = [
        "1 duty drives 3 of 4 trips, at a cost of 1290, with 5 breaches:",
        "  duty `early`: `c` cannot follow `b`, as a change of vehicle at `X` takes 5 min, and there is 2 min",
        "  duty `early`: its longest stint is 6 h 53 min, above the limit of 4 h",
        "  duty `early`: its work of 7 h needs the break `meal`: a rest of 30 min",
        "  duty `early`: its work of 7 h needs the break `early`: a rest, begun at most 6 h after sign-on",
        "  the trip `d` is in no duty",
    ];
    assert_eq!((run.code, Vec::from_iter(run.stdout.lines())), (Some(1), expected.to_vec()));

    let result = folder
        .succeed("solve trips.csv --rules austria --start today.csv --baseline today.csv --json -t 5m -o plan.json")
        .json();
    assert_eq!((&result["status"], &result["baseline"]["objective"]), (&json!("optimal"), &json!(null)));
    folder.succeed("verify trips.csv plan.json");
}

#[test]
fn names_stay_text_in_the_chart_and_a_feed_is_never_written_over() {
    let folder = Folder::new();
    folder.write("trips.csv", "trip,block,from,to,start,end\n<script>,=1+1,X,Y,6:00,9:00\n");
    folder.succeed("solve trips.csv --rules basic -t 5m -o plan.svg -o plan.csv");
    assert!(folder.read("plan.svg").contains("<title>&lt;script&gt; of =1+1, 06:00 to 09:00</title>"));
    assert!(folder.read("plan.csv").contains(",'=1+1,"));
    assert_eq!(folder.shell("cp -rL examples/feed feed").code, Some(0));
    folder.run("solve feed --date 2027-03-01 -o feed/trips.txt").assert_fails(2, "uses the file for something else");
}

#[test]
fn workers_price() {
    let (folder, port) = (Folder::new(), free_port());
    let _broker = broker(port, &[]);
    folder.succeed("generate timetable --blocks 120 -o trips.csv");
    // `swap` always has work for the host's one thread, so only the worker's second thread ever prices.
    folder.write(
        "team.toml",
        "problem = 'duties'
        memory = { plans.holds = 'primal', columns.holds = 'column', prices.holds = 'prices', mix.holds = 'fractional' }
        agent.master = { kind = 'master', reads = ['columns', 'plans'], writes = ['columns', 'prices', 'mix'] }
        agent.price = { kind = 'price', reads = ['prices'], writes = ['columns'], after = 1000000 }
        agent.swap = { kind = 'swap', reads = ['plans'], writes = ['plans'] }",
    );
    let nats = format!("--nats nats://127.0.0.1:{port}");
    let mut host =
        folder.spawn(&format!("solve trips.csv --rules austria --team team.toml {nats} --threads 1 --time 2m --json"));
    let worker = folder.spawn(&format!("worker {nats} --threads 2"));
    host.wait_for("joined");
    std::thread::sleep(std::time::Duration::from_secs(4));
    let result = stop(host);
    let price = result["agents"].as_array().unwrap().iter().find(|agent| agent["name"] == "price").unwrap();
    assert!(price["writes"].as_u64() > Some(0) && price["rejected"] == 0, "{price}");
    assert_eq!(worker.finish().code, Some(0));
}
