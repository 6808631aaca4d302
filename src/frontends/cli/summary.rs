//! A result for people: the answer, and what each agent contributed.

use super::print;
use crate::api::erased::AnyInstance;
use crate::api::text::{figure, percent, printable};
use crate::{AgentReport, Cell, Outcome, Sheet, Status};

const MOST_ROWS: usize = 25;
const MOST_SOURCES: usize = 3;

pub(super) fn of(outcome: &Outcome, instance: &dyn AnyInstance, with_agents: bool) -> String {
    let mut parts = vec![headline(outcome, if instance.maximises() { "value" } else { "cost" })];
    if let Some(answer) = &outcome.solution {
        let (lines, sheet) = instance.report().summary(answer);
        parts[0].extend(lines.iter().map(|line| printable(line) + "\n"));
        parts.push(sheet.map_or_else(|| printable(&answer.to_string()) + "\n", |sheet| solution(&sheet)));
    }
    if !outcome.alternatives.is_empty() {
        parts.push(alternatives(outcome));
    }
    if with_agents && outcome.agents.iter().any(|agent| agent.steps > 0) {
        parts.push(agents(&outcome.agents));
    }
    parts.join("\n")
}

/// What the solution chooses, a name to a line.
pub(super) fn names(outcome: &Outcome, instance: &dyn AnyInstance) -> String {
    outcome
        .solution
        .iter()
        .flat_map(|answer| instance.report().choices(answer))
        .map(|name| printable(&name) + "\n")
        .collect()
}

fn alternatives(outcome: &Outcome) -> String {
    let objectives: Vec<String> = outcome.alternatives.iter().map(|other| figure(Some(other.objective))).collect();
    let total = objectives.len() + 1;
    let counts = outcome.occurrences.iter().take(MOST_ROWS);
    let rows = counts.map(|occurrence| vec![occurrence.name.clone(), format!("{} of {total}", occurrence.count)]);
    let table: Vec<Vec<String>> = [vec!["set".to_owned(), "occurs in".to_owned()]].into_iter().chain(rows).collect();
    let counts = if outcome.occurrences.is_empty() { String::new() } else { print::table(&table, 1) };
    format!("alternatives (--json has them whole): {}\n{counts}", objectives.join(", "))
}

pub(super) fn headline(outcome: &Outcome, measure: &str) -> String {
    let objective = figure(outcome.objective);
    let bound = figure(outcome.bound);
    let gap = percent(outcome.gap);
    let detail = match outcome.status {
        Status::Optimal | Status::Feasible => {
            format!(
                "{measure} {objective}, bound {bound}, gap {gap}; found at {:.2} s",
                outcome.seconds_to_best.unwrap_or(0.0)
            )
        }
        Status::Infeasible => printable(outcome.reason.as_deref().unwrap_or_default()),
        Status::Unknown => format!("no solution found and none ruled out; bound {bound}"),
    };
    let certified =
        outcome.certified_bound.map_or(String::new(), |bound| format!("; certified bound {}", figure(Some(bound))));
    format!("{}: {detail}{certified} (ran {:.2} s)\n", outcome.status, outcome.seconds)
}

fn solution(sheet: &Sheet) -> String {
    let cells = |row: &Vec<Cell>| row.iter().map(Cell::to_string).collect();
    let header = sheet.header.iter().map(|heading| heading.to_string()).collect();
    let rows: Vec<Vec<String>> = [header].into_iter().chain(sheet.rows.iter().take(MOST_ROWS).map(cells)).collect();
    let text_columns =
        sheet.rows.first().map_or(0, |row| row.iter().take_while(|cell| matches!(cell, Cell::Text(_))).count());
    let rest = match sheet.rows.len().saturating_sub(MOST_ROWS) {
        0 => String::new(),
        hidden => format!("and {hidden} more; --output answer.csv saves them all\n"),
    };
    print::table(&rows, text_columns) + &rest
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
    let counts = print::table(&[header].into_iter().chain(agents.iter().map(row)).collect::<Vec<_>>(), 1);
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
