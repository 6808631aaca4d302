//! Stands in for a planning service of your own. It takes a line of JSON, and replies with one.

use std::io;
use std::net::SocketAddr;

use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

/// For each element, the sets that hold it, with their costs.
pub type Request = Vec<Vec<(u32, f64)>>;

/// Starts the service on a free loopback port.
pub async fn start() -> io::Result<SocketAddr> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(reply(stream));
        }
    });
    Ok(address)
}

async fn reply(stream: TcpStream) -> io::Result<()> {
    let mut stream = BufReader::new(stream);
    let mut line = String::new();
    stream.read_line(&mut line).await?;
    let request: Request = serde_json::from_str(&line)?;
    stream.write_all(format!("{:?}\n", plan(&request)).as_bytes()).await
}

/// The cheapest set for each element that is still bare, in the order asked.
fn plan(request: &Request) -> Vec<u32> {
    let mut chosen = Vec::new();
    for sets in request {
        if !sets.iter().any(|(set, _)| chosen.contains(set)) {
            chosen.extend(sets.iter().min_by(|a, b| a.1.total_cmp(&b.1)).map(|&(set, _)| set));
        }
    }
    chosen
}
