//! Lays one team over another, and takes out what is not enabled.

use super::document::{Node, Value};
use crate::{Result, unknown};

impl Node {
    /// Tables merge key by key. Any other value replaces the one below it.
    pub fn merge(&mut self, over: Self) {
        match (&mut self.value, over.value) {
            (Value::Table(entries), Value::Table(others)) => {
                for other in others {
                    match entries.iter_mut().find(|entry| entry.name == other.name) {
                        Some(entry) => entry.merge(other),
                        None => entries.push(other),
                    }
                }
            }
            (_, value) => *self = Self { value, ..over },
        }
    }

    /// Replaces each memory that an agent reads or writes by those that `rename` gives for it.
    pub(super) fn rewire(&mut self, rename: impl Fn(&str) -> Vec<String>) -> Result<()> {
        for side in ["reads", "writes"] {
            let Some(wires) = self.get_mut(side) else { continue };
            let mut renamed = Vec::new();
            for (name, node, policy) in wires.names()? {
                renamed.extend(rename(name).into_iter().map(|name| match policy {
                    Some(policy) => node.derive(name, policy.value.clone()),
                    None => node.derive(side, Value::Plain(name.into())),
                }));
            }
            wires.value = if wires.entries().is_ok() { Value::Table(renamed) } else { Value::List(renamed) };
        }
        Ok(())
    }

    pub(super) fn members_mut(&mut self, section: &str) -> impl Iterator<Item = &mut Self> {
        self.get_mut(section).and_then(Self::children_mut).into_iter().flatten()
    }
}

/// The names of the agents and the memories that it has taken out.
pub(super) fn drop_disabled(team: &mut Node) -> Result<[Vec<String>; 2]> {
    let agents = drop_from(team, "agent", "kind")?;
    let memories = drop_from(team, "memory", "holds")?;
    let is_kept = |name: &&str| memories.iter().all(|gone| gone != name);
    for agent in team.members_mut("agent") {
        agent.rewire(|name| Some(name).filter(is_kept).map(str::to_owned).into_iter().collect())?;
    }
    Ok([agents, memories])
}

/// A table that lacks its `essential` key only changes another, so its name may be a slip.
fn drop_from(team: &mut Node, section: &str, essential: &str) -> Result<Vec<String>> {
    let whole = team.members_mut(section).filter(|member| member.get(essential).is_some());
    let known: Vec<String> = whole.map(|member| member.name.clone()).collect();
    let has_base =
        team.members_mut(section).any(|member| member.get(essential).is_some_and(|key| key.place.is_built_in));
    let mut dropped = Vec::new();
    for member in team.members_mut(section) {
        let is_enabled = member.take("enabled").map_or(Ok(true), |enabled| enabled.flag())?;
        if !known.contains(&member.name) && (has_base || !is_enabled) {
            let cause = unknown(section, &member.name, known.iter().map(String::as_str));
            return Err(member.error(format!("{cause}; a new one needs `{essential}`")));
        } else if !is_enabled {
            dropped.push(member.name.clone());
        }
    }
    if let Some(members) = team.get_mut(section).and_then(Node::children_mut) {
        members.retain(|member| !dropped.contains(&member.name));
    }
    Ok(dropped)
}
