//! Shows a run as it goes: a bar in a terminal, plain lines in a pipe.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::print;
use crate::Event;
use crate::api::text::{figure, percent, printable};
use crate::runtime::event::gap;

fn standing(measure: &str, objective: Option<f64>, bound: Option<f64>) -> String {
    format!("{measure} {:<10} bound {:<10} gap {:<7}", figure(objective), figure(bound), percent(gap(objective, bound)))
}

pub(super) fn observer(maximises: bool) -> impl FnMut(&Event) + Send + 'static {
    let standing = move |objective, bound| standing(if maximises { "value" } else { "cost" }, objective, bound);
    let style =
        ProgressStyle::with_template("{prefix:>9} {msg} {wide_bar:.cyan/blue}").unwrap_or(ProgressStyle::default_bar());
    let bar = ProgressBar::new(1000).with_style(style.progress_chars("━╸─")).with_finish(ProgressFinish::AndClear);
    move |event| {
        let say = |line: String| bar.suspend(|| print::aside(line));
        match event {
            Event::Improvement(now) => {
                bar.set_message(standing(now.objective, now.bound));
                say(format!("{:>8.3}s {} {}", now.seconds, standing(now.objective, now.bound), printable(&now.agent)));
            }
            Event::Notice(message) | Event::News(message) => say(format!("note: {message}")),
            Event::Tick(now) => {
                bar.set_prefix(if now.paused { "paused".to_owned() } else { format!("{:.1}s", now.seconds) });
                bar.set_position((1000.0 * now.seconds / now.limit) as u64);
            }
        }
    }
}
