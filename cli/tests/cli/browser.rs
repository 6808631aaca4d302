//! The page, in Chromium, against the real server.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;
use std::time::Duration;

use fantoccini::wd::WebDriverCompatibleCommand;
use fantoccini::{Client, ClientBuilder, Locator};
use serde_json::json;

use crate::support::*;

const HOSTILE_NAME: &str = "</script><img src=x onerror=document.title='broken'>";

const WIDE: u32 = 1400;
const NARROW: u32 = 390;
/// Nothing sticks out sideways, and no text that shows is under 10 px, whatever scales it.
const IS_LEGIBLE: &str = "document.documentElement.scrollWidth <= innerWidth && [...document.querySelectorAll('body *')].every((node) =>
    !node.checkVisibility() || node.matches('title') || ![...node.childNodes].some((child) => child.nodeType == 3 && child.data.trim())
    || parseFloat(getComputedStyle(node).fontSize) * (node.getScreenCTM?.().a ?? 1) >= 10)";

/// A window cannot be as narrow as a phone, so the screen is emulated.
async fn resize(page: &Client, width: u32) {
    let metrics = json!({ "width": width, "height": 1000, "deviceScaleFactor": 1, "mobile": width == NARROW });
    page.issue_cmd(DevTools("Emulation.setDeviceMetricsOverride", metrics)).await.unwrap();
    expect(page, &format!("innerWidth == {width}")).await;
}

/// A command of Chromium's own protocol, and its parameters.
#[derive(Debug)]
struct DevTools(&'static str, serde_json::Value);

impl WebDriverCompatibleCommand for DevTools {
    fn endpoint(&self, base: &url::Url, session: Option<&str>) -> Result<url::Url, url::ParseError> {
        base.join(&format!("session/{}/goog/cdp/execute", session.unwrap_or_default()))
    }

    fn method_and_body(&self, _: &url::Url) -> (http::Method, Option<String>) {
        (http::Method::POST, Some(json!({ "cmd": self.0, "params": self.1 }).to_string()))
    }
}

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
        "$('status').textContent == 'running' && /%/.test($('gap').textContent) && $('tables').querySelector('td')",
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

    // On a phone too, an agent's name stays beside its controls and what they answer.
    resize(&page, NARROW).await;
    page.find(Locator::Css("#agents input")).await.unwrap().send_keys("\u{e009}a\u{e000}-1\u{e007}").await.unwrap();
    let is_beside = "[...$('agents').tBodies[0].rows[0].querySelectorAll('td:first-child, input, button'), $('reply').firstChild]
        .map((part) => part.getBoundingClientRect()).every((box, _, [name]) => box.left >= 0 && box.right <= innerWidth && box.top < name.bottom + 90)";
    expect(&page, &format!("$('reply').querySelector('.error') && {is_beside} && {IS_LEGIBLE}")).await;
    resize(&page, WIDE).await;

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
    let is_text = "$('tables').textContent.includes('<img src=x') && !document.querySelector('img') && document.title != 'broken'";

    open("cover.html").await;
    expect(&page, &format!("$('status').textContent == 'optimal' && {is_text}")).await;
    page.find(Locator::Id("search")).await.unwrap().send_keys("onerror").await.unwrap();
    expect(&page, "$('tables').querySelectorAll('[data-name=solution] tr').length == 2").await;
    open("tree.html").await;
    expect(&page, &format!("$('picture').querySelectorAll('line').length == 17 && {is_text}")).await;
    click(&page, "#zoom-in").await;
    expect(&page, "viewBox && /inner vertex/.test($('key').textContent) && figure(0.00003) == '0.00003'").await;
    open("both.html").await;
    expect(&page, "plots.size == 2 && /2 different questions/.test($('warnings').textContent)").await;
    expect(&page, "/b.jsonl bound/.test($('results').textContent) && /optimal/.test($('results').textContent)").await;
    open("cover.html").await;

    // A tick loop that does not end would hold this script until the driver gives up.
    let sweep = "let drawn = 0;
        const draw = (history, now) => { drawChart($('chart'), { runs: [{ history }] }, now, true); return new Promise((done) => setTimeout(done)); };
        const event = (seconds, objective, bound) => ({ seconds, objective, bound, agent: 'a' });
        for (const power of [1e-5, 0.01, 0.1, 100])
          for (const first of [1, 1.056, 1.08, 1.111, 9.99])
            for (const [cost, bound] of [[176, 160], [3e-5, 0], [1e15, 1e15 - 1], [0, 0], [-5, null]])
              await draw([event(first * power, cost, bound)], first * power * (1 + (drawn++ % 3) * 50));
        await draw(Array.from({ length: 5000 }, (_, index) => event(0.108 + index / 100, 9000 - index, index / 2)), 60);
        return plots.get($('chart')).plot.axes.every((axis) => axis._splits.length > 1) && drawn;";
    assert_eq!(page.execute(&format!("return (async () => {{ {sweep} }})()"), Vec::new()).await.unwrap(), 100);
    page.close().await.unwrap();
}

#[tokio::test]
async fn each_familys_page_tells_its_answer_at_both_widths() {
    let folder = Folder::new();
    let rows: String = (0..2500).map(|place| format!("p{place},{},{}\n", place % 50, place / 50)).collect();
    folder.write("grid.csv", format!("name,x,y\n{rows}"));
    let pages = [
        ("examples/pairings.csv -p partition", "solution", "LS101; LS104; LS105"),
        ("examples/shifts.lp", "solution", "long_late"),
        ("examples/plants.lp", "solution", "York_Selby"),
        ("examples/places.csv -p p-median --max-sets 5", "assignment", "block 160"),
        ("examples/landscape/input.dat --require 1 --forbid 2", "solution", "locked in"),
        ("examples/towns.csv -p dc-mst --max-degree 2", "solution", "Leeds"),
        ("examples/towns.csv -p gmst --grid 3", "omitted", "cluster"),
        (
            "examples/fibre/streets.csv -p steiner --vertices examples/fibre/junctions.csv --prizes examples/fibre/buildings.csv",
            "omitted",
            "prize",
        ),
        ("examples/feed --date 2027-03-01", "events", "sign on"),
        ("grid.csv --radius 1 --max-sets 40", "uncovered", "2,300"),
    ];
    let (_driver, page) = browser().await;
    for (question, table, words) in pages {
        let printed = folder.succeed(&format!("solve {question} --max-steps 60 --threads 1 -t 5m -o page.html")).stdout;
        for width in [WIDE, NARROW] {
            resize(&page, width).await;
            page.goto(&format!("file://{}", folder.path("page.html").display())).await.unwrap();
            let headline = json!(printed.lines().nth(1));
            let has_words = format!("document.querySelector('[data-name={table}]').textContent.includes('{words}')");
            expect(&page, &format!("$('headline').textContent == {headline} && {has_words} && {IS_LEGIBLE}")).await;
            let names = "[...document.querySelectorAll('#picture .label')]";
            expect(
                &page,
                &format!("innerWidth == {NARROW} || {names}.every((name) => name.style.visibility != 'hidden')"),
            )
            .await;
        }
    }
    // The last lists more than is shown at once.
    let left_out = "document.querySelector('[data-name=uncovered] .scroll')";
    page.execute(&format!("{left_out}.scrollTop = 1e6"), Vec::new()).await.unwrap();
    expect(&page, &format!("{left_out}.querySelectorAll('tbody tr').length == 2300")).await;
    page.close().await.unwrap();
}

#[tokio::test]
async fn the_map_marks_a_place_and_its_site_zooms_and_lets_a_swipe_scroll() {
    let folder = Folder::new();
    folder.write(
        "places.csv",
        "name,x,y,existing\nMill,0,0,yes\nFord,1,0,no\nGate,10,9,no\nHill,12,9,no\nPier,11,10,no\n",
    );
    folder.succeed("solve places.csv -p p-median --max-sets 2 --forbid Mill --require Gate -o page.html");
    let (_driver, page) = browser().await;
    page.goto(&format!("file://{}", folder.path("page.html").display())).await.unwrap();
    resize(&page, NARROW).await;
    expect(&page, "/overrides/.test($('warnings').textContent) && $('warnings').offsetTop < $('objective').offsetTop")
        .await;

    page.execute("$('picture').scrollIntoView({ block: 'center' }); window.before = scrollY", Vec::new())
        .await
        .unwrap();
    page.issue_cmd(DevTools("Emulation.setTouchEmulationEnabled", json!({ "enabled": true }))).await.unwrap();
    for (kind, y) in
        [("touchStart", 500), ("touchMove", 470), ("touchMove", 440), ("touchMove", 410), ("touchEnd", 410)]
    {
        let touch = json!({ "type": kind, "touchPoints": [{ "x": NARROW / 2, "y": y }] });
        page.issue_cmd(DevTools("Input.dispatchTouchEvent", touch)).await.unwrap();
    }
    expect(&page, "scrollY > before && !viewBox").await;

    page.find(Locator::Id("search")).await.unwrap().send_keys("hill").await.unwrap();
    expect(
        &page,
        "$('found').textContent == 'Hill is served by Gate.' && $('matches').querySelectorAll('circle').length == 2",
    )
    .await;
    let height = "document.querySelector('#picture .label text').getBoundingClientRect().height";
    page.execute(&format!("window.before = {height}"), Vec::new()).await.unwrap();
    for _ in 0..3 {
        click(&page, "#zoom-in").await;
    }
    expect(&page, &format!("wholeBox[2] > 3 * viewBox[2] && Math.abs({height} - before) < 1.5")).await;
    page.close().await.unwrap();
}

#[tokio::test]
async fn runs_share_a_chart_only_if_they_ask_the_same_and_a_comparison_says_what_it_compares() {
    let folder = Folder::new();
    for (trace, radius) in [("a", "400m"), ("b", "800m"), ("c", "0.4km")] {
        folder.succeed(&format!("solve examples/places.csv --radius {radius} --trace {trace}.jsonl"));
    }
    // These are as a killed run, or the first release, leaves them.
    folder.shell("for trace in a b; do grep -v digest $trace.jsonl | sed 's/\"question\":\"[^\"]*\",//' > old-$trace.jsonl; done");
    folder.succeed("report a.jsonl b.jsonl c.jsonl -o new.html");
    folder.succeed("report old-a.jsonl old-b.jsonl -o old.html");
    folder
        .succeed("compare examples/depots.csv --team cover --team primal --seeds 1 --max-steps 20 --report teams.html");
    let (_driver, page) = browser().await;
    let runs = "state.charts.map((chart) => chart.runs.length)";
    let pages = [
        ("new.html", format!("{runs} == '2,1' && /within 800 m/.test($('results').textContent)")),
        ("old.html", format!("{runs} == '1,1'")),
        ("teams.html", "/cover, primal.*depots.csv.*Lower is better/.test($('description').textContent)".to_owned()),
    ];
    for (name, condition) in pages {
        for width in [WIDE, NARROW] {
            resize(&page, width).await;
            page.goto(&format!("file://{}", folder.path(name).display())).await.unwrap();
            expect(&page, &format!("{condition} && {IS_LEGIBLE}")).await;
        }
    }
    page.close().await.unwrap();
}

#[tokio::test]
async fn stop_leaves_the_page_up_on_a_terminal() {
    let folder = Folder::with_hard_instance();
    let mut terminal = Terminal::start(&folder, "solve hard.txt --threads 1 --time 2m --watch --quiet");
    terminal.read_to("watch at ");
    let url = terminal.read_to("\n");
    let (_driver, page) = browser().await;
    page.goto(url.trim()).await.unwrap();
    expect(&page, "$('tables').querySelector('td')").await;
    click(&page, "#stop").await;
    terminal.read_to("its page stays until you press Ctrl-C");
    page.refresh().await.unwrap();
    expect(&page, "$('status').textContent == 'feasible' && $('tables').querySelector('td')").await;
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
