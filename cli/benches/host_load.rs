//! How many exchanges a second one host serves to 100 simulated workers.
//!
//! `cargo bench -p ateam-cli --bench host_load -- nats://127.0.0.1:PORT`, with one run hosted there.
//! Each worker sends back, as its own, the items that it was last given, so the host checks real ones.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

const WORKERS: u64 = 100;
const DURATION: Duration = Duration::from_secs(5);
/// Items in each delivery.
const PARCELS: usize = 2;
const HEADER: usize = 12;

async fn simulate(client: &async_nats::Client, subject: &str, worker: u64) -> u64 {
    let began = Instant::now();
    let mut served = 0;
    let mut seen = json!(0);
    let mut parcels = Vec::new();
    while began.elapsed() < DURATION {
        let delivery = json!({ "worker": worker, "seen": seen, "parcels": parcels, "efforts": [] });
        let payload = [[1, 0, 1].map(u32::to_le_bytes).concat(), delivery.to_string().into_bytes()].concat();
        let reply = client.request(subject.to_owned(), payload.into()).await.expect("the host answers");
        let update: Value = serde_json::from_slice(&reply.payload[HEADER..]).expect("the answer has one part");
        let news = update["parcels"].as_array().into_iter().flatten().take(PARCELS);
        parcels.splice(0..0, news.cloned());
        parcels.truncate(PARCELS);
        (seen, served) = (update["seen"].clone(), served + 1);
    }
    served
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let Some(url) = std::env::args().find(|argument| argument.contains("://")) else {
        return println!("host_load: give the URL of a broker on which a run is hosted");
    };
    let client = async_nats::connect(url).await.expect("a broker");
    let advert = client.request("ateam.discover", "".into()).await.expect("a hosted run");
    let run = serde_json::from_slice::<Value>(&advert.payload)
        .ok()
        .and_then(|advert| advert["run"].as_u64())
        .expect("an advert");
    let subject = format!("ateam.run.{run:016x}.exchange");
    let served: u64 =
        futures::future::join_all((1..=WORKERS).map(|worker| simulate(&client, &subject, worker))).await.iter().sum();
    println!("{:.0}", served as f64 / DURATION.as_secs_f64());
}
