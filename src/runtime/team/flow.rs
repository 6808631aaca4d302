//! Checks that items can really flow through a team.

use std::collections::HashSet;

use super::document::Place;
use super::{AgentSpec, MemorySpec, Team};
use crate::api::erased::Role;
use crate::{Problem, Registry, Result};

/// Fails if the team cannot work, and returns warnings if part of it is idle.
pub(super) fn check(registry: &Registry, problem: &Problem, team: &Team) -> Result<Vec<String>> {
    let needs = |agent: &AgentSpec| registry.agent_kind(problem, &agent.kind).map_or(&[][..], |kind| &kind.needs);
    let mut warnings = Vec::new();

    let written: HashSet<&str> = team.agents.iter().flat_map(|agent| &agent.writes).map(|wire| &*wire.memory).collect();
    for agent in &team.agents {
        for wire in agent.reads.iter().filter(|wire| !written.contains(&*wire.memory)) {
            let name = &agent.name;
            let memory = &wire.memory;
            let cause =
                format!("`{name}` reads `{memory}`, which is never filled; add an agent with writes = [\"{memory}\"]");
            let error = wire.place.error(cause);
            if team.memory(memory).is_ok_and(|memory| needs(agent).contains(&&*memory.holds)) {
                return Err(error);
            }
            if !wire.place.is_built_in {
                warnings.push(error.to_string());
            }
        }
    }

    let mut filled: HashSet<&str> = HashSet::new();
    let mut waiting: Vec<&AgentSpec> = team.agents.iter().collect();
    let can_start = |agent: &AgentSpec, filled: &HashSet<&str>| {
        let only_copies = registry.agent_kind(problem, &agent.kind).is_ok_and(|kind| kind.takes_any_item);
        let has_source = agent.reads.iter().any(|wire| filled.contains(&*wire.memory));
        (has_source || !only_copies)
            && needs(agent).iter().all(|kind| team.wired(&agent.reads, kind).any(|memory| filled.contains(memory)))
    };
    while let Some(index) = waiting.iter().position(|agent| can_start(agent, &filled)) {
        filled.extend(waiting.remove(index).writes.iter().map(|wire| &*wire.memory));
    }

    let primal = problem.solution.name;
    if !team.memories.iter().any(|memory| memory.holds == primal && filled.contains(&*memory.name)) {
        let builders =
            registry.agent_kinds(problem).filter(|kind| kind.needs.is_empty() && kind.writes.contains(&primal));
        let cause = format!(
            "this team can never produce a solution: no agent that can start from nothing leads to a {primal} memory; add one of {}",
            builders.map(|kind| kind.name).collect::<Vec<_>>().join(", ")
        );
        let agent = waiting.first().copied().or(team.agents.first());
        return Err(
            agent.map_or_else(|| crate::Error::at_line(&team.name, 1, &cause), |agent| agent.place.error(&cause))
        );
    }
    match waiting.first() {
        Some(agent) => {
            let cause = format!(
                "`{}` can never start: what it reads is never filled first; add an agent that builds it",
                agent.name
            );
            Err(agent.place.error(cause))
        }
        None => Ok(warnings),
    }
}

/// Warnings of memories whose items go nowhere, and of agents that have nothing to write to theirs.
pub(super) fn dead_ends(registry: &Registry, problem: &Problem, team: &Team) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut warn =
        |place: &Place, cause: String| warnings.extend((!place.is_built_in).then(|| place.error(cause).to_string()));
    let read: HashSet<&str> = team.agents.iter().flat_map(|agent| &agent.reads).map(|wire| &*wire.memory).collect();
    for memory in team.memories.iter().filter(|memory| !read.contains(&*memory.name)) {
        // Solutions and bounds count for the result as they are written.
        if registry.item_kind(problem, &memory.holds).is_ok_and(|kind| kind.role == Role::Other) {
            warn(
                &memory.place,
                format!("nobody reads `{0}`; add an agent with reads = [\"{0}\"], or remove it", memory.name),
            );
        }
    }
    for agent in &team.agents {
        let Ok(kind) = registry.agent_kind(problem, &agent.kind) else { continue };
        if kind.needs_some_memory && agent.reads.is_empty() {
            let kinds = kind.may_read.join(" or ");
            warn(&agent.place, format!("`{}` can never write, as it reads no {kinds} memory", agent.name));
        }
        for wire in agent.writes.iter().filter(|_| kind.takes_any_item) {
            let Ok(MemorySpec { name, holds, .. }) = team.memory(&wire.memory) else { continue };
            if team.wired(&agent.reads, holds).next().is_none() {
                warn(
                    &wire.place,
                    format!("`{}` can never write to `{name}`, as it reads no {holds} memory", agent.name),
                );
            }
        }
    }
    warnings
}
