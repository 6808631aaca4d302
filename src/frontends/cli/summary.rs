//! A result for a terminal: what each agent contributed, and the answer.

use super::print;
use crate::api::sheet::abridged;
use crate::api::text::printable;
use crate::files::output::document::Document;
use crate::{AgentReport, Loaded, Outcome, Shown};

const MOST_ROWS: usize = 25;
const MOST_SOURCES: usize = 3;
/// What is left out is named for about a line.
const LONGEST_LIST: usize = 60;

impl Loaded {
    /// A result as `ateam solve` prints it.
    pub fn summary(&self, outcome: &Outcome) -> String {
        let document = Document::new(self, outcome);
        let further = document.figures().filter(|own| !own.is_in_headline);
        let figures: Vec<String> = further.map(|own| format!("{} {}", own.name, own.shown())).collect();
        let mut lines = vec![document.verdict()];
        lines.extend(document.headline().map(str::to_owned));
        lines.extend((!figures.is_empty()).then(|| figures.join(", ")));
        let mut tables = Vec::new();
        for (listing, sheet) in document.shown_tables(|shown| matches!(shown, Shown::Always | Shown::LeftOut)) {
            if listing.shown == Shown::LeftOut {
                let names: Vec<_> = sheet.rows.iter().map(|row| row[0].clone()).collect();
                lines.push(format!("{} ({}): {}", listing.title, names.len(), abridged(&names, LONGEST_LIST)));
                continue;
            }
            let is_first = listing.name == "solution";
            let title = if is_first { String::new() } else { printable(&listing.title) + ":\n" };
            let file = if is_first { "answer".to_owned() } else { format!("answer_{}", listing.name) };
            let rest = match sheet.rows.len().saturating_sub(MOST_ROWS) {
                0 => String::new(),
                hidden => format!("and {hidden} more; --output {file}.csv saves them all\n"),
            };
            tables.extend((!sheet.rows.is_empty()).then(|| title + &print::sheet(&sheet, MOST_ROWS) + &rest));
        }
        lines.extend(document.remarks.iter().cloned());
        if document.headline().is_none() {
            let others = outcome.alternatives.iter().map(|other| &other.solution);
            tables.extend(outcome.solution.iter().chain(others).map(|answer| printable(&answer.to_string()) + "\n"));
        }
        let lines: String = lines.iter().map(|line| printable(line) + "\n").collect();
        [lines].into_iter().chain(tables).collect::<Vec<_>>().join("\n")
    }
}

/// What the solution chooses, a name to a line.
pub(super) fn names(loaded: &Loaded, outcome: &Outcome) -> String {
    let names = outcome.solution.iter().flat_map(|answer| loaded.instance.report().choices(answer));
    names.map(|name| printable(&name) + "\n").collect()
}

/// What each agent did, and which of them led to the answer.
pub(super) fn team(outcome: &Outcome) -> String {
    let chains =
        outcome.found_by.tables().map(|(title, sheet)| format!("{title}:\n{}", print::sheet(&sheet, usize::MAX)));
    [agents(&outcome.agents)].into_iter().chain(chains).map(|part| part + "\n").collect()
}

fn agents(agents: &[AgentReport]) -> String {
    let header =
        ["agent", "steps", "seconds", "writes", "improvements", "duplicates", "rejected"].map(String::from).to_vec();
    let row = |agent: &AgentReport| {
        let name = agent.name.clone() + if agent.failure.is_some() { " (retired)" } else { "" };
        let counts =
            [agent.writes, agent.improvements, agent.duplicates, agent.rejected].map(|count| count.to_string());
        [name, agent.steps.to_string(), format!("{:.2}", agent.seconds)].into_iter().chain(counts).collect()
    };
    let counts =
        print::table(&[header].into_iter().chain(agents.iter().map(row)).collect::<Vec<_>>(), |column| column > 0);
    let remarks = ["state".to_owned()].into_iter().chain(agents.iter().map(remark));
    counts.lines().zip(remarks).map(|(counts, remark)| format!("{counts}  {}\n", printable(&remark))).collect()
}

/// Its state with the reason, and whose items it read most.
fn remark(agent: &AgentReport) -> String {
    let mut sources: Vec<_> = agent.read_from.iter().collect();
    sources.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let names: Vec<&str> = sources.iter().take(MOST_SOURCES).map(|(name, _)| name.as_str()).collect();
    let read = if names.is_empty() { String::new() } else { format!(" (read {})", names.join(", ")) };
    format!("{}{}{read}", agent.state, agent.reason.as_ref().map_or(String::new(), |reason| format!(": {reason}")))
}
