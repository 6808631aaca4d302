//! The page, in Chromium, against the real server.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;
use std::time::Duration;

use fantoccini::{Client, ClientBuilder, Locator};
use serde_json::json;

use crate::support::*;

const HOSTILE_NAME: &str = "</script><img src=x onerror=document.title='broken'>";

async fn browser() -> (Process, Client) {
    let port = free_port();
    let driver = Process::start(Command::new("chromedriver").arg(format!("--port={port}")));
    wait_until(|| TcpStream::connect(("127.0.0.1", port)).is_ok());
    let mut arguments = vec![
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--window-size=1400,1200",
    ];
    // SAFETY: `geteuid` has no preconditions.
    if unsafe { libc::geteuid() } == 0 {
        arguments.push("--no-sandbox");
    }
    let capabilities = json!({ "goog:chromeOptions": { "args": arguments } }).as_object().unwrap().clone();
    let mut builder = ClientBuilder::new(hyper_util::client::legacy::connect::HttpConnector::new());
    (driver, builder.capabilities(capabilities).connect(&format!("http://127.0.0.1:{port}")).await.unwrap())
}

/// Waits until a JavaScript expression is true.
async fn expect(page: &Client, condition: &str) {
    for _ in 0..600 {
        if page.execute(&format!("return Boolean({condition})"), Vec::new()).await.is_ok_and(|value| value == true) {
            return;
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    let text = page.execute("return document.body.innerText", Vec::new()).await;
    page.clone().close().await.unwrap();
    panic!("never true: {condition}\n{text:?}");
}

async fn click(page: &Client, selector: &str) {
    page.find(Locator::Css(selector)).await.unwrap().click().await.unwrap();
}

fn watch(folder: &Folder) -> (Process, String) {
    let mut solver = folder.spawn("solve hard.txt --team primal-dual --threads 1 --time 2m --watch --json --quiet");
    let url = solver.wait_for("watch at").replace("watch at ", "");
    (solver, url)
}

#[tokio::test]
async fn the_live_page_shows_and_steers_the_run() {
    let folder = Folder::with_hard_instance();
    let ((solver, url), (_driver, page)) = (watch(&folder), browser().await);
    page.goto(&url).await.unwrap();
    expect(
        &page,
        "$('status').textContent == 'running' && /%/.test($('gap').textContent) && $('solution').querySelector('td')",
    )
    .await;
    expect(&page, "$('chart').querySelector('canvas') && $('diagram').querySelector('path') && /greedy/.test($('marks').textContent)").await;

    click(&page, "#pause").await;
    expect(&page, "$('status').textContent == 'paused'").await;
    click(&page, "#pause").await;
    click(&page, "#extend").await;
    expect(&page, "!state.progress.paused && state.progress.limit >= 150").await;
    page.find(Locator::Css("#agents input")).await.unwrap().send_keys("\u{e009}a\u{e000}2.5\u{e007}").await.unwrap();
    click(&page, "#agents tr:has([aria-label='Share of tabu']) button").await;
    click(&page, "summary").await;
    page.find(Locator::Id("kind")).await.unwrap().select_by_label("greedy").await.unwrap();
    click(&page, "#add").await;
    expect(&page, "state.agents[0].share == 2.5 && state.agents.find((agent) => agent.name == 'tabu').removed && state.agents.at(-1).name == 'greedy-2' && state.agents.at(-1).steps").await;
    expect(&page, "performance.getEntriesByType('resource').every((entry) => entry.name.startsWith(location.origin))")
        .await;

    // An error stands beside its control, and what was typed stays.
    page.find(Locator::Id("toml")).await.unwrap().send_keys("shar = 1").await.unwrap();
    click(&page, "#add").await;
    expect(&page, "/did you mean/.test($('add').nextSibling.textContent) && /shar =/.test($('toml').value)").await;
    let every_template =
        "for (const option of $('kind').options) { option.selected = true; $('toml').value += ' '; suggestAgent(); }";
    page.execute(&format!("$('toml').value = ''; {every_template}"), Vec::new()).await.unwrap();
    click(&page, "#add").await;
    expect(&page, "$('reply').textContent == 'Added.' && state.agents.length > state.kinds.length").await;

    click(&page, "#stop").await;
    let finished = solver.finish();
    assert!(finished.json()["stopped_by"] == "signal" && finished.stderr.contains("--report"), "{finished:?}");
    page.close().await.unwrap();
}

#[tokio::test]
async fn saved_pages_stand_alone_and_keep_names_as_text() {
    let folder = Folder::new();
    folder.write("sets.csv", folder.read("examples/depots.csv") + HOSTILE_NAME + ",1,Nowhere\n");
    folder.write("points.csv", folder.read("examples/towns.csv").replace("Leeds", HOSTILE_NAME));
    folder.succeed("solve sets.csv --report cover.html --trace a.jsonl");
    folder
        .succeed("solve points.csv --problem md-mst --min-degree 3 --max-steps 30 --report tree.html --trace b.jsonl");
    folder.succeed("report a.jsonl b.jsonl -o both.html");
    let (_driver, page) = browser().await;
    let open = async |name: &str| page.goto(&format!("file://{}", folder.path(name).display())).await.unwrap();
    let is_text = "$('solution').textContent.includes('<img src=x') && !document.querySelector('img') && document.title != 'broken'";

    open("cover.html").await;
    expect(&page, &format!("$('status').textContent == 'optimal' && {is_text}")).await;
    page.find(Locator::Id("search")).await.unwrap().send_keys("onerror").await.unwrap();
    expect(&page, "$('solution').querySelectorAll('tr').length == 2").await;
    open("tree.html").await;
    expect(&page, &format!("$('picture').querySelectorAll('line').length == 17 && {is_text}")).await;
    click(&page, "#zoom-in").await;
    expect(&page, "viewBox[0] > 0 && /inner vertex/.test($('picture').textContent)").await;
    page.set_window_size(390, 800).await.unwrap();
    expect(&page, "document.documentElement.scrollWidth <= innerWidth && figure(0.00003) == '0.00003'").await;
    open("both.html").await;
    expect(&page, "plot.series.length == 5 && $('chart').textContent.includes('b.jsonl bound')").await;
    expect(&page, "/different instances/.test($('message').textContent) && /optimal/.test($('results').textContent)")
        .await;
    expect(&page, "shown.data.slice(1).some((values) => values.at(-1) == null)").await;

    // A tick loop that does not end would hold this script until the driver gives up.
    let sweep = "let drawn = 0;
        const draw = (history, now) => { drawChart([{ history }], now, true); return new Promise((done) => setTimeout(done)); };
        const event = (seconds, objective, bound) => ({ seconds, objective, bound, agent: 'a' });
        for (const power of [1e-5, 0.01, 0.1, 100])
          for (const first of [1, 1.056, 1.08, 1.111, 9.99])
            for (const [cost, bound] of [[176, 160], [3e-5, 0], [1e15, 1e15 - 1], [0, 0], [-5, null]])
              await draw([event(first * power, cost, bound)], first * power * (1 + (drawn++ % 3) * 50));
        await draw(Array.from({ length: 5000 }, (_, index) => event(0.108 + index / 100, 9000 - index, index / 2)), 60);
        return plot.axes.every((axis) => axis._splits.length > 1) && drawn;";
    assert_eq!(page.execute(&format!("return (async () => {{ {sweep} }})()"), Vec::new()).await.unwrap(), 100);
    page.close().await.unwrap();
}

#[test]
fn data_and_steering_need_the_token() {
    let folder = Folder::with_hard_instance();
    let (solver, url) = watch(&folder);
    let (address, query) = url.trim_start_matches("http://").split_once('/').unwrap();
    assert!(address.starts_with("127.0.0.1:"));
    let status = |request: &str| {
        let mut stream = TcpStream::connect(address).unwrap();
        let mut response = [0; 12];
        let body = r#"{"action":"stop"}"#;
        write!(stream, "{request} HTTP/1.1\r\nhost: {address}\r\ncontent-type: application/json\r\ncontent-length: {}\r\n\r\n{body}", body.len()).unwrap();
        stream.read_exact(&mut response).unwrap();
        String::from_utf8_lossy(&response[9..]).into_owned()
    };
    for request in [
        "POST /steer",
        "POST /steer?token=",
        &format!("POST /steer?token={}", "0".repeat(32)),
        "GET /state",
        "GET /events",
    ] {
        assert_eq!(status(request), "403", "{request}");
    }
    assert_eq!(
        (status(&format!("GET /state{query}")), status(&format!("POST /steer{query}"))),
        ("200".into(), "204".into())
    );
    assert!(solver.finish().json()["seconds"].is_number());
}
