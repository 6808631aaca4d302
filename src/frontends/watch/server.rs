//! Serves the page, streams the state to it, and takes its commands.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Query, Request, State};
use axum::http::StatusCode;
use axum::middleware::{self, Next};
use axum::response::sse::{self, Sse};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use futures::Stream;
use serde::Deserialize;
use serde_json::Value;
use tokio::net::TcpListener;
use tokio::runtime::Runtime;

use super::view::{Seen, View};
use crate::frontends::service::{self, Service};
use crate::{CancellationToken, Control, Error, Result};

const REFRESH: Duration = Duration::from_millis(500);

pub(crate) struct Server {
    runtime: Runtime,
    listener: TcpListener,
    address: SocketAddr,
    token: String,
}

struct Site {
    control: Control,
    view: View,
    token: String,
    ending: CancellationToken,
}

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case")]
enum Command {
    Pause,
    Resume,
    Stop,
    Extend { seconds: f64 },
    Add { toml: String },
    Remove { agent: String },
    Share { agent: String, share: Option<f64> },
}

impl Server {
    pub fn bind(address: SocketAddr) -> Result<Self> {
        let runtime = service::runtime()?;
        let bound =
            runtime.block_on(TcpListener::bind(address)).and_then(|listener| Ok((listener.local_addr()?, listener)));
        let (address, listener) = bound.map_err(|error| Error::io(format!("cannot listen on {address}: {error}")))?;
        Ok(Self { runtime, listener, address, token: format!("{:032x}", rand::random::<u128>()) })
    }

    pub fn url(&self) -> String {
        format!("http://{}/?token={}", self.address, self.token)
    }

    pub fn serve(self, control: &Control, view: &View) -> Result<Service> {
        let control = control.clone();
        let view = view.clone();
        Service::spawn(self.runtime, |ending| async move {
            let site = Arc::new(Site { control, view, token: self.token, ending: ending.clone() });
            let routes = Router::new()
                .route("/state", get(state))
                .route("/events", get(events))
                .route("/steer", post(steer))
                .route_layer(middleware::from_fn_with_state(site.clone(), require_token))
                .route("/", get(async || ([("x-frame-options", "DENY")], Html(super::page(&Value::Null)))))
                .with_state(site);
            let _ = axum::serve(self.listener, routes).with_graceful_shutdown(ending.cancelled_owned()).await;
        })
    }
}

#[derive(Deserialize)]
struct Access {
    token: Option<String>,
}

/// Reading needs the token too, as the state holds the user's data.
async fn require_token(
    State(site): State<Arc<Site>>,
    Query(access): Query<Access>,
    request: Request,
    next: Next,
) -> Response {
    let given = access.token.unwrap_or_default();
    // Every byte is compared, so that timing reveals nothing.
    let difference = given.bytes().zip(site.token.bytes()).fold(0, |difference, (a, b)| difference | (a ^ b));
    match given.len() == site.token.len() && difference == 0 {
        true => next.run(request).await,
        false => (StatusCode::FORBIDDEN, "use the address that ateam printed, with its token").into_response(),
    }
}

async fn state(State(site): State<Arc<Site>>) -> Json<Value> {
    Json(site.view.state(&site.control, &mut Seen::default(), site.view.is_finished()))
}

async fn events(State(site): State<Arc<Site>>) -> Sse<impl Stream<Item = Result<sse::Event, Infallible>>> {
    Sse::new(futures::stream::unfold(Some((site, Seen::default(), Duration::ZERO)), async |more| {
        let (site, mut seen, pause) = more?;
        let finished = tokio::time::timeout(pause, site.ending.cancelled()).await.is_ok() || site.view.is_finished();
        let event = sse::Event::default().data(site.view.state(&site.control, &mut seen, finished).to_string());
        Some((Ok(event), (!finished).then_some((site, seen, REFRESH))))
    }))
}

async fn steer(State(site): State<Arc<Site>>, Json(command): Json<Command>) -> Response {
    // Some commands wait for presolve.
    match tokio::task::spawn_blocking(move || obey(&site.control, command)).await {
        Ok(Ok(())) => StatusCode::NO_CONTENT.into_response(),
        Ok(Err(error)) => (StatusCode::BAD_REQUEST, error.to_string()).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

fn obey(control: &Control, command: Command) -> Result<()> {
    match command {
        Command::Pause => control.pause(),
        Command::Resume => control.resume(),
        Command::Stop => control.stop(),
        Command::Extend { seconds } => control.extend(Duration::try_from_secs_f64(seconds).map_err(Error::new)?),
        Command::Add { toml } => control.add_agents(&toml)?,
        Command::Remove { agent } => control.remove_agent(&agent)?,
        Command::Share { agent, share } => control.set_share(&agent, share)?,
    }
    Ok(())
}
