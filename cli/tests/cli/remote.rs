//! A real broker on a loopback port, real worker processes, and the death of each.

use futures::StreamExt;
use serde_json::{Value, json};

use crate::network::*;
use crate::support::*;

/// A host whose own agent writes one poor cover and leaves, so that all else must come from workers.
/// The form is randomised, so that no two of them write the same cover.
fn idle_host(folder: &Folder, arguments: &str) -> Process {
    folder.write("team.toml", "memory.m.holds = 'primal'\nagent.first = { kind = 'greedy', writes = ['m'], params = { covers = 1, form = 'randomised', noise = 10 } }");
    let mut host = folder.spawn(&format!("solve {arguments} --team team.toml --threads 1 --time 2m --json"));
    host.wait_for(if arguments.starts_with("large") { "presolve" } else { "first" });
    host
}

#[test]
fn the_run_outlives_workers_and_the_broker() {
    let folder = Folder::with_hard_instance();
    let port = free_port();
    let first_broker = broker(port, &[]);
    let nats = format!("--nats nats://127.0.0.1:{port}");
    let mut host = idle_host(&folder, &format!("hard.txt {nats} --trace trace.jsonl"));
    let worker = || folder.spawn(&format!("worker {nats} --threads 1"));

    let doomed = worker();
    host.wait_for("joined");
    drop(doomed);
    let mut survivor = worker();
    survivor.wait_for("joined");
    host.wait_for("joined");
    drop(first_broker);
    let _second_broker = broker(port, &[]);
    let mut latecomer = worker();
    latecomer.wait_for("joined");
    host.wait_for("joined");
    std::thread::sleep(std::time::Duration::from_secs(2));

    let result = stop(host);
    let best_traced = folder
        .read("trace.jsonl")
        .lines()
        .filter_map(|line| serde_json::from_str::<Value>(line).unwrap()["objective"].as_u64())
        .min();
    assert_eq!(result["objective"].as_u64(), best_traced);
    assert!(result["agents"][0]["writes"].as_u64().unwrap() >= 3, "{result}");
    assert_eq!([survivor, latecomer].map(|worker| worker.finish().code), [Some(0); 2]);
}

#[test]
fn runs_share_a_broker_and_large_messages_pass() {
    let folder = Folder::with_hard_instance();
    let port = free_port();
    folder.succeed("generate rail --rows 2000 --columns 150000 -o large.txt");
    let _broker = broker(port, &[]);
    let nats = format!("--nats nats://127.0.0.1:{port}");
    let hosts = [("hard.txt", "a"), ("large.txt", "b")]
        .map(|(file, name)| idle_host(&folder, &format!("{file} {nats} --run {name}")));
    for (name, size) in [("b", "150000 sets"), ("a", "500 sets")] {
        assert!(folder.spawn(&format!("worker {nats} --run {name} --threads 1")).wait_for("joined").contains(size));
    }
    assert!(hosts.map(stop).iter().all(|result| result["status"] == "feasible"));
}

/// With a limit of 1 KiB, the instance, the team and every dual are all split into parts.
#[test]
fn every_problem_works_through_a_tiny_message_limit() {
    let folder = Folder::with_hard_instance();
    let port = free_port();
    folder.write("tiny.conf", "max_payload: 1024");
    let _broker = broker(port, &["-c", &folder.path("tiny.conf").display().to_string()]);
    let nats = format!("--nats nats://127.0.0.1:{port}");
    folder.succeed("generate md-mst --vertices 400 -o points.tsp");
    for instance in [
        "hard.txt",
        "hard.txt --problem packing",
        "hard.txt --max-sets 20",
        "hard.txt --times 2",
        "points.tsp --problem dc-mst --max-degree 2",
        "points.tsp --problem md-mst --min-degree 6",
        "points.tsp --problem l-gmst --grid 8",
    ] {
        let mut host = folder.spawn(&format!("solve {instance} {nats} --threads 1 --time 2m --json"));
        let worker = folder.spawn(&format!("worker {nats} --threads 1"));
        host.wait_for("joined");
        std::thread::sleep(std::time::Duration::from_secs(1));
        assert!(stop(host)["agents"].as_array().unwrap().iter().all(|agent| agent["rejected"] == 0));
        assert_eq!(worker.finish().code, Some(0));
    }
}

#[test]
fn credentials_pass_through_tls_and_are_never_shown() {
    let folder = Folder::with_hard_instance();
    let port = free_port();
    let made = folder.shell(
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:false",
    );
    assert_eq!(made.code, Some(0), "{made:?}");
    let [certificate, key] = ["cert.pem", "key.pem"].map(|name| folder.path(name).display().to_string());
    let _broker =
        broker(port, &["--user", "crew", "--pass", "sesame/1", "--tls", "--tlscert", &certificate, "--tlskey", &key]);
    let nats = |password: &str| format!("--nats tls://crew:{password}@127.0.0.1:{port} --nats-ca cert.pem");

    let mut host = idle_host(&folder, &format!("hard.txt {}", nats("sesame%2F1")));
    let worker = std::thread::scope(|scope| {
        let worker = scope.spawn(|| folder.shell(&format!("RUST_LOG=trace ateam worker {}", nats("sesame%2F1"))));
        host.wait_for("joined");
        std::thread::sleep(std::time::Duration::from_millis(300));
        host.signal(libc::SIGTERM);
        worker.join().unwrap()
    });
    let refused =
        [folder.run(&format!("worker {}", nats("sesame2"))), folder.run(&format!("worker {}", nats("sesame/1")))];
    refused[0].assert_fails(2, "cannot connect");
    refused[1].assert_fails(2, "not a URL");
    assert!([host.finish(), worker].iter().chain(&refused).all(|run| !format!("{run:?}").contains("sesame")));
}

#[test]
fn the_subjects_of_the_manual_are_enough_and_a_refusal_is_shown() {
    let folder = Folder::with_hard_instance();
    let port = free_port();
    folder.write(
        "users.conf",
        r#"authorization { users = [
            { user: crew, password: a, permissions: { publish: "ateam.>", subscribe: "ateam.>" } }
            { user: guest, password: b, permissions: { publish: "other.>", subscribe: "other.>" } }
        ] }"#,
    );
    let _broker = broker(port, &["-c", &folder.path("users.conf").display().to_string()]);
    // The list begins with a server that is down.
    let nats = format!("--nats nats://127.0.0.1:{},nats://crew:a@127.0.0.1:{port}", free_port());
    let mut host = idle_host(&folder, &format!("hard.txt {nats}"));
    let _worker = folder.spawn(&format!("worker {nats} --threads 1"));
    host.wait_for("joined");
    folder.spawn(&format!("worker --nats nats://guest:b@127.0.0.1:{port}")).wait_for("Permissions Violation");
}

#[test]
fn a_worker_leaves_a_broker_that_stays_down() {
    let folder = Folder::with_hard_instance();
    let port = free_port();
    let broker = broker(port, &[]);
    let nats = format!("--nats nats://127.0.0.1:{port}");
    let _host = idle_host(&folder, &format!("hard.txt {nats}"));
    let mut worker = folder.spawn(&format!("worker {nats} --threads 1"));
    worker.wait_for("joined");
    drop(broker);
    assert!(worker.finish().code.is_some());
}

#[test]
fn an_empty_variable_means_no_broker() {
    assert_eq!(Folder::new().shell("ATEAM_NATS= ateam solve examples/depots.csv --json").json()["status"], "optimal");
}

#[tokio::test]
async fn remote_writes_are_checked_like_local_ones() {
    let folder = Folder::with_hard_instance();
    let port = free_port();
    let _broker = broker(port, &[]);
    let url = format!("nats://127.0.0.1:{port}");
    let host = idle_host(&folder, &format!("hard.txt --nats {url}"));
    let client = async_nats::connect(url).await.unwrap();
    let parcel = |item: Value| json!({ "memory": "m", "author": "first", "value": 1, "item": item });
    let delivery = json!({ "worker": 1, "seen": 0, "efforts": [], "parcels": [parcel(json!({ "columns": [0] })), parcel(json!("nonsense"))] });
    client
        .request(subject_of_run(&client, "exchange").await, framed(delivery.to_string().as_bytes()).into())
        .await
        .unwrap();
    let result = stop(host);
    assert!(result["agents"][0]["rejected"] == 2 && result["objective"].as_u64().unwrap() > 10, "{result}");
}

#[tokio::test(flavor = "current_thread")]
async fn a_worker_of_another_version_is_told_so() {
    let port = free_port();
    let _broker = broker(port, &[]);
    let url = format!("nats://127.0.0.1:{port}");
    let client = async_nats::connect(&url).await.unwrap();
    let mut discoveries = client.subscribe("ateam.discover").await.unwrap();
    tokio::spawn(async move {
        while let Some(message) = discoveries.next().await {
            let advert = json!({ "version": "0.0.0", "name": "old", "run": 1, "workers": 0 });
            client.publish(message.reply.unwrap(), advert.to_string().into()).await.unwrap();
        }
    });
    let worker = tokio::task::spawn_blocking(move || Folder::new().run(&format!("worker --nats {url}")));
    worker.await.unwrap().assert_fails(2, "run old uses ateam version 0.0.0");
}

#[test]
fn a_worker_that_was_suspended_comes_back() {
    let folder = Folder::with_hard_instance();
    folder.write("broker.conf", "ping_interval: \"200ms\"\nping_max: 1\n");
    let port = free_port();
    let mut broker = broker(port, &["-D", "-c", folder.path("broker.conf").to_str().unwrap()]);
    let nats = format!("--nats nats://127.0.0.1:{port}");
    let mut worker = folder.spawn(&format!("worker {nats} --threads 1 --keep"));
    worker.wait_for("waiting for a run");
    worker.signal(libc::SIGSTOP);
    broker.wait_for("Stale");
    worker.signal(libc::SIGCONT);
    let _host = idle_host(&folder, &format!("hard.txt {nats}"));
    worker.wait_for("joined");
}

#[test]
fn a_url_in_the_wrong_place_keeps_its_password_to_itself() {
    let folder = Folder::new();
    for url in [
        "nats://ann:hunter2@127.0.0.1:1",
        "tls://hunter2@127.0.0.1:1",
        "ann:hunter2@127.0.0.1:1",
        "ann:hunter2@x@127.0.0.1:1",
    ] {
        let mut commands =
            vec!["worker URL", "URL", "worker --nat=URL", "worker --threads URL", "solve examples/depots.csv URL"];
        if url.contains("://") {
            commands.extend(["solve URL", "solve examples/depots.csv --team=URL"]);
        }
        for command in commands {
            let run = folder.run(&command.replace("URL", url));
            assert!(run.code == Some(2) && !(run.stderr + &run.stdout).contains("hunter2"), "{command} with {url}");
        }
    }
}
