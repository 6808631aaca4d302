//! How to reach the broker. Credentials end here: no message or log ever holds them.

use std::time::Duration;

use async_nats::{Client, ConnectOptions, Event, ServerAddr, ServerError};
use percent_encoding::percent_decode_str;
use tokio::sync::mpsc;

use super::Broker;
use super::protocol::INBOXES;
use crate::{Error, Result};

/// What the broker has refused, such as a subject. It says so only as events, apart from any call.
pub(super) type Refusals = mpsc::UnboundedReceiver<String>;

impl Broker {
    pub(super) async fn connect(&self) -> Result<(Client, Refusals)> {
        let urls = self.nats.as_deref().unwrap_or_default().split(',').map(str::trim).filter(|url| !url.is_empty());
        // A comma in a password would make a host of its first half, and messages name hosts.
        if urls.clone().skip(1).any(|url| url.contains('@') && !url.contains("://")) {
            return Err(malformed());
        }
        let (addresses, servers): (Vec<_>, Vec<_>) = urls.map(parse).collect::<Result<_>>()?;
        // The servers of one cluster take the same credentials, so any URL may carry them.
        let address = addresses.iter().find(|address| address.username().is_some()).or(addresses.first());
        let address = address.ok_or_else(malformed)?;
        let decode = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let mut options = match (address.username(), address.password()) {
            (Some(user), Some(password)) => ConnectOptions::with_user_and_password(decode(user), decode(password)),
            (Some(token), None) => ConnectOptions::with_token(decode(token)),
            _ => ConnectOptions::new(),
        };
        if let Some(path) = &self.nats_creds {
            let loaded = options.credentials_file(path).await;
            options = loaded.map_err(|error| {
                Error::in_file(path.display(), format!("cannot use these credentials: {}", error.kind()))
            })?;
        }
        if let Some(authority) = &self.nats_ca {
            options = options.add_root_certificates(authority.clone()).require_tls(true);
        }
        if let Some((certificate, key)) = self.nats_cert.clone().zip(self.nats_key.clone()) {
            options = options.add_client_certificate(certificate, key).require_tls(true);
        }
        let backoff = |attempts: usize| Duration::from_millis(50 * attempts.saturating_sub(1).min(10) as u64);
        let (report, refusals) = mpsc::unbounded_channel();
        let options = options.event_callback(move |event| {
            if let Event::ServerError(ServerError::Other(cause)) = event
                && is_lasting(&cause)
            {
                let _ = report.send(format!("the broker refuses: {cause}; ateam needs the subjects `ateam.>`"));
            }
            std::future::ready(())
        });
        let options = options.name("ateam").custom_inbox_prefix(INBOXES);
        let connected = options.max_reconnects(None).reconnect_delay_callback(backoff).connect(&servers[..]).await;
        let unreachable = |error| Error::io(format!("cannot connect to the broker at {}: {error}", servers.join(", ")));
        Ok((connected.map_err(unreachable)?, refusals))
    }
}

/// Whether a broker's error will come again however often the client connects. Any other, such as a stale
/// connection after a suspend, ends only the connection, which the client then makes again.
fn is_lasting(cause: &str) -> bool {
    ["permissions violation", "maximum subscriptions", "invalid subject"]
        .iter()
        .any(|lasting| cause.to_lowercase().contains(lasting))
}

fn malformed() -> Error {
    Error::new("--nats is not a URL such as nats://HOST:4222; percent-encode any punctuation in a password")
}

/// An address, and its URL without credentials.
fn parse(text: &str) -> Result<(ServerAddr, String)> {
    let address: ServerAddr = text.parse().map_err(|_| malformed())?;
    let mut url = address.clone().into_inner();
    // A stray `/`, `?` or `#` in a password would leave part of it in the host or the path.
    if url.path().len() > 1 || url.query().is_some() || url.fragment().is_some() {
        return Err(malformed());
    }
    url.set_password(None).and(url.set_username("")).map_err(|()| malformed())?;
    Ok((address, url.into()))
}
