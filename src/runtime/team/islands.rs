//! Repeats a group of memories and agents, and links the copies by `migrate`.

use super::document::{Node, Value};
use crate::{Result, unknown};

const MOST_ISLANDS: usize = 64;
/// Islands are there to search apart, so by default only one write in this many is followed by a copy.
const USUAL_PERIOD: i64 = 20;

fn numbered(name: &str, island: usize) -> String {
    format!("{name}-{island}")
}

/// Replaces the table `[islands]` by what it stands for. `dropped` are the agents and memories that are not enabled.
pub(super) fn expand(team: &mut Node, dropped: &[Vec<String>; 2]) -> Result<()> {
    let Some(mut islands) = team.take("islands") else { return Ok(()) };
    islands.only_keys(&["count", "memories", "agents", "link", "every", "enabled"])?;
    if !islands.take("enabled").map_or(Ok(true), |enabled| enabled.flag())? {
        return Ok(());
    }
    let count = islands.require("count", "count = 4")?.count(MOST_ISLANDS)?;
    let agents = listed(team, "agent", islands.require("agents", "agents = [\"NAME\"]")?, &dropped[0])?;
    let memories = listed(team, "memory", islands.require("memories", "memories = [\"NAME\"]")?, &dropped[1])?;
    let copies_of = |name: &str, islands: std::ops::RangeInclusive<usize>| match memories.iter().any(|own| own == name)
    {
        true => islands.map(|island| numbered(name, island)).collect(),
        false => vec![name.to_owned()],
    };

    let mut all_memories = Vec::new();
    for memory in team.members_mut("memory") {
        all_memories.extend(copies_of(&memory.name, 1..=count).into_iter().map(|name| Node { name, ..memory.clone() }));
    }
    let mut all_agents = Vec::new();
    for agent in team.members_mut("agent") {
        if agents.contains(&agent.name) {
            for island in 1..=count {
                let mut copy = Node { name: numbered(&agent.name, island), ..agent.clone() };
                copy.rewire(|name| copies_of(name, island..=island))?;
                all_agents.push(copy);
            }
        } else {
            // An agent that is not repeated has every island's copy.
            agent.rewire(|name| copies_of(name, 1..=count))?;
            all_agents.push(agent.clone());
        }
    }
    for memory in &memories {
        all_agents.extend(links(&islands, count)?.into_iter().map(|link| migrant(&islands, memory, link)));
    }
    for (section, members) in [("memory", all_memories), ("agent", all_agents)] {
        if let Some(section) = team.get_mut(section) {
            section.value = Value::Table(members);
        }
    }
    Ok(())
}

fn listed(team: &Node, section: &str, list: &Node, dropped: &[String]) -> Result<Vec<String>> {
    let members = team.get(section).map_or(Ok(&[][..]), Node::entries)?;
    let mut names = Vec::new();
    for (name, node, _) in list.names()? {
        if members.iter().any(|member| member.name == name) {
            names.push(name.to_owned());
        } else if dropped.iter().all(|gone| gone != name) {
            return Err(node.error(unknown(section, name, members.iter().map(|member| &*member.name))));
        }
    }
    Ok(names)
}

/// From which island to which. The first is the hub of a star.
fn links(islands: &Node, count: usize) -> Result<Vec<[usize; 2]>> {
    let ring = || (1..=count).map(|from| [from, from % count + 1]).filter(|[from, to]| from != to).collect();
    islands.get("link").map_or_else(
        || Ok(ring()),
        |link| {
            link.lookup(|shape| match shape {
                "ring" => Ok(ring()),
                "star" => Ok((2..=count).flat_map(|rim| [[1, rim], [rim, 1]]).collect()),
                other => Err(unknown("link", other, ["ring", "star"])),
            })
        },
    )
}

fn migrant(islands: &Node, memory: &str, [from, to]: [usize; 2]) -> Node {
    let word = |key: &str, word: &str| islands.derive(key, Value::Plain(word.into()));
    let every = islands.get("every").cloned().unwrap_or(islands.derive("every", Value::Plain(USUAL_PERIOD.into())));
    let keys = vec![
        word("kind", "migrate"),
        islands.derive("reads", Value::Table(vec![word(&numbered(memory, from), "best")])),
        islands.derive("writes", Value::List(vec![word("writes", &numbered(memory, to))])),
        islands.derive("params", Value::Table(vec![every])),
    ];
    islands.derive(format!("{memory}-{from}-to-{to}"), Value::Table(keys))
}
