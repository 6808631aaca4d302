//! A broker on a loopback port, and what a test needs to speak to a host itself.

use std::process::Command;

use serde_json::Value;

use crate::support::*;

pub fn broker(port: u16, extra: &[&str]) -> Process {
    let path = format!("{}:/usr/sbin", std::env::var("PATH").unwrap());
    let mut broker = Process::start(
        Command::new("nats-server").env("PATH", path).args(["-a", "127.0.0.1", "-p", &port.to_string()]).args(extra),
    );
    broker.wait_for("Server is ready");
    broker
}

pub fn stop(host: Process) -> Value {
    host.signal(libc::SIGTERM);
    host.finish().json()
}

/// One message in one part.
pub fn framed(message: &[u8]) -> Vec<u8> {
    [&[1, 0, 1].map(u32::to_le_bytes).concat(), message].concat()
}

/// Waits for a host, and gives its subject for a topic.
pub async fn subject_of_run(client: &async_nats::Client, topic: &str) -> String {
    let advert = loop {
        if let Ok(reply) = client.request("ateam.discover", "".into()).await {
            break serde_json::from_slice::<Value>(&reply.payload).unwrap();
        }
    };
    format!("ateam.run.{:016x}.{topic}", advert["run"].as_u64().unwrap())
}
