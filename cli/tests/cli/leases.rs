//! Proofs that workers help with: honest ones, dead ones, stuck ones and liars.

use std::process::Command;

use futures::StreamExt;
use serde_json::{Value, json};

use crate::network::*;
use crate::support::*;

const CHECKED: &str = "checked a worker's nodes";

/// The search alone, so that it must find the optimum itself.
fn solve(folder: &Folder, question: &str, problem: &str) -> String {
    let team = format!(
        "problem = '{problem}'\nmemory.m.holds = 'primal'\nagent.a = {{ kind = 'branch-and-bound', writes = ['m'] }}"
    );
    folder.write("team.toml", team);
    format!("solve {question} --team team.toml --threads 1 --time 5m --json")
}

/// A host that logs what becomes of its leases.
fn host(folder: &Folder, arguments: &str) -> Process {
    let mut command = Command::new(BINARY);
    command.args(arguments.split_whitespace()).env("RUST_LOG", "ateam_lagrangian=debug");
    Process::start(command.current_dir(folder.path("")))
}

#[test]
fn a_proof_ends_at_the_optimum_whatever_becomes_of_its_workers() {
    let (folder, port) = (Folder::new(), free_port());
    let _broker = broker(port, &[]);
    let nats = format!("--nats nats://127.0.0.1:{port}");
    for (size, options, problem) in [
        ("--rows 220 --columns 150 --density 0.05", "", "cover"),
        ("--rows 170 --columns 125 --density 0.1", "--times 2", "multicover"),
    ] {
        folder.succeed(&format!("generate unicost {size} --output input"));
        let solve = solve(&folder, &format!("input {options}"), problem);
        let alone = folder.succeed(&solve).json();
        for fate in [None, Some(libc::SIGKILL), Some(libc::SIGSTOP)] {
            let mut worker = folder.spawn(&format!("worker {nats} --threads 1"));
            worker.wait_for("waiting for a run");
            let mut host = host(&folder, &format!("{solve} {nats}"));
            host.wait_for(CHECKED);
            if let Some(signal) = fate {
                worker.signal(signal);
            }
            let helped = host.finish().json();
            assert_eq!((&helped["status"], &helped["objective"]), (&alone["status"], &alone["objective"]));
            assert_eq!((&helped["agents"][0]["rejected"], &helped["warnings"]), (&json!(0), &json!([])));
        }
    }
}

/// The host goes through a worker's nodes with its own code, so each family must narrow them alike on both.
#[test]
fn sites_reserves_and_capped_trees_lease_their_nodes() {
    let (folder, port) = (Folder::new(), free_port());
    let _broker = broker(port, &[]);
    let nats = format!("--nats nats://127.0.0.1:{port}");
    folder.succeed("generate landscape --units 196 --features 6 --seed 3 --output land");
    folder.succeed("generate md-mst --vertices 130 --seed 2 --output points");
    folder.succeed("generate md-mst --vertices 300 --output places.csv");
    folder.points_to_places("places.csv", None);
    for (question, without) in [
        ("places.csv --problem p-median --max-sets 80", "--without swap --without relink --without program"),
        (
            "land --blm 1 --sets land.sets.csv --elements land.elements.csv --boundaries land.boundaries.csv",
            "--without anneal --without program",
        ),
        ("points --problem dc-mst --max-degree 2", ""),
    ] {
        let solve = format!("solve {question} --threads 1 --time 5m --json");
        let known = folder.succeed(&format!("{solve} --max-steps 300")).json()["objective"].as_f64().unwrap();
        let mut worker = folder.spawn(&format!("worker {nats} --threads 1"));
        worker.wait_for("waiting for a run");
        let mut host = host(&folder, &format!("{solve} {without} --set agent.branch-and-bound.share=20 {nats}"));
        for _ in 0..5 {
            host.wait_for(CHECKED);
        }
        let helped = stop(host);
        assert!(helped["bound"].as_f64().unwrap() <= known && helped["warnings"] == json!([]), "{helped}");
    }
}

#[test]
fn a_lease_goes_back_from_a_silent_worker_and_outlives_the_broker() {
    let (folder, port) = (Folder::with_hard_instance(), free_port());
    let first_broker = broker(port, &[]);
    let nats = format!("--nats nats://127.0.0.1:{port}");
    let mut host = host(&folder, &format!("{} {nats}", solve(&folder, "hard.txt", "cover")));
    let worker = folder.spawn(&format!("worker {nats} --threads 1"));
    host.wait_for(CHECKED);
    drop(first_broker);
    host.wait_for("takes a lease back");
    let _second_broker = broker(port, &[]);
    host.wait_for(CHECKED);
    assert_eq!(stop(host)["agents"][0]["rejected"], 0);
    drop(worker);
}

#[tokio::test]
async fn a_worker_that_lies_is_refused() {
    let (folder, port) = (Folder::with_hard_instance(), free_port());
    let _broker = broker(port, &[]);
    let url = format!("nats://127.0.0.1:{port}");
    let mut host = host(&folder, &format!("{} --nats {url}", solve(&folder, "hard.txt", "cover")));
    host.wait_for("bound");
    let client = async_nats::connect(url).await.unwrap();
    let subject = subject_of_run(&client, "letter").await;
    let lies = [
        ("Settled", 0.0, None, "gave no dual"),
        ("Closed", 0.0, None, "too weak"),
        ("Closed", -1.0_f32, None, "negative"),
        ("Closed", 0.0, Some(-1.0), "lower cutoff"),
    ];
    for (worker, (claim, multiplier, cutoff, cause)) in (1..).zip(lies) {
        let inbox = client.new_inbox();
        let mut letters = client.subscribe(inbox.clone()).await.unwrap();
        let send = async |head: Value, multipliers: &[u8]| {
            let letter = [format!("{}\n{head}\n", json!(["a", worker, 0])).as_bytes(), multipliers].concat();
            client.publish_with_reply(subject.clone(), inbox.clone(), framed(&letter).into()).await.unwrap();
            client.flush().await.unwrap();
        };
        send(Value::Null, &[]).await;
        let letter = letters.next().await.unwrap().payload;
        let job: Value = serde_json::from_slice(letter.rsplit(|&byte| byte == b'\n').next().unwrap()).unwrap();
        let report =
            json!({ "loan": job["Job"]["loan"], "number": 0, "cutoff": cutoff, "transcript": { "moves": [claim] } });
        send(report, &multiplier.to_le_bytes().repeat(400)).await;
        assert!(host.wait_for("gets no more work").contains(cause));
    }
    let result = stop(host);
    assert!(result["agents"][0]["rejected"] == 4 && result["status"] != "optimal", "{result}");
}
