//! Checks each memory and agent of a team, with errors that point at the line.

use super::document::Node;
use super::{AgentSpec, MemorySpec, Team, Wire, check_share, flow};
use crate::api::policy::MOST_SIMILAR;
use crate::{AgentKind, Error, Params, Problem, Registry, Result, unknown};

/// About a month.
const MOST_STEPS: usize = 1_000_000_000;

pub(super) fn team(registry: &Registry, name: &str, mut root: Node) -> Result<Team> {
    root.only_keys(&["problem", "extends", "memory", "agent", "islands"])?;
    let problem = problem_of(registry, &root)?;
    let memories = root.require("memory", "[memory.NAME] with holds = \"primal\"")?.entries()?;
    let mut team = Team {
        name: name.to_owned(),
        problem: problem.name.to_owned(),
        memories: memories.iter().map(|node| memory(registry, problem, node)).collect::<Result<_>>()?,
        agents: Vec::new(),
        warnings: Vec::new(),
        dead_ends: Vec::new(),
        toml: String::new(),
        files: Vec::new(),
    };
    team.warnings.extend(drop_unbuilt(registry, &mut root));
    for node in agent_nodes(&root)? {
        team.agents.push(agent(registry, problem, &team, node)?);
    }
    let warnings = flow::check(registry, problem, &team)?;
    team.warnings.extend(warnings);
    team.dead_ends = flow::dead_ends(registry, problem, &team);

    team.toml = toml::to_string(&root.to_toml()).map_err(Error::internal)?;
    Ok(team)
}

fn problem_of<'a>(registry: &'a Registry, root: &Node) -> Result<&'a Problem> {
    match root.get("problem") {
        Some(node) => node.lookup(|name| registry.problem(name)),
        None => registry.problems.first().ok_or_else(|| root.error("no problem is registered")),
    }
}

/// Takes out the agents of a built-in team that this build lacks, and gives a warning if there are any.
pub(crate) fn drop_unbuilt(registry: &Registry, root: &mut Node) -> Option<String> {
    let problem = problem_of(registry, root).ok()?;
    let lacks = |node: &Node| {
        kind_of(registry, problem, node).ok().filter(|_| node.place.is_built_in)?.build.as_ref().err().copied()
    };
    let agents = root.get_mut("agent")?.children_mut()?;
    let feature = agents.iter().find_map(lacks)?;
    let names: Vec<String> = agents.extract_if(.., |node| lacks(node).is_some()).map(|node| node.name).collect();
    let lacking = format!("this build lacks the feature `{feature}`, so the team runs without {}", names.join(", "));
    Some(format!("{lacking}; to have it, install again with `--features {feature}`"))
}

pub(super) fn agents(registry: &Registry, root: &Node, team: &Team) -> Result<Vec<AgentSpec>> {
    root.only_keys(&["agent"])?;
    let problem = registry.problem(&team.problem).map_err(Error::new)?;
    agent_nodes(root)?.iter().map(|node| agent(registry, problem, team, node)).collect()
}

fn agent_nodes(root: &Node) -> Result<&[Node]> {
    root.require("agent", "[agent.NAME] with a kind")?.entries()
}

fn memory(registry: &Registry, problem: &Problem, node: &Node) -> Result<MemorySpec> {
    node.only_keys(&["holds", "capacity", "destroy", "enabled"])?;
    let holds = node.require("holds", "holds = \"primal\"")?.lookup(|name| registry.item_kind(problem, name))?;
    let destroy = node.get("destroy").map(|node| policy(registry, node)).transpose()?;
    Ok(MemorySpec {
        name: node.name.to_owned(),
        holds: holds.name.to_owned(),
        capacity: node.get("capacity").map(|node| node.count(1_000_000)).transpose()?,
        destroy: destroy.unwrap_or(holds.destroy.to_owned()),
        place: node.place.clone(),
    })
}

fn policy(registry: &Registry, node: &Node) -> Result<String> {
    node.lookup(|name| registry.policy(name).map(|_| name.to_owned()))
}

fn kind_of<'r>(registry: &'r Registry, problem: &'r Problem, node: &Node) -> Result<&'r AgentKind> {
    node.only_keys(&["kind", "reads", "writes", "copies", "share", "after", "params", "enabled"])?;
    node.require("kind", "kind = \"...\"; `ateam agents` lists the kinds")?
        .lookup(|name| registry.agent_kind(problem, name))
}

fn agent(registry: &Registry, problem: &Problem, team: &Team, node: &Node) -> Result<AgentSpec> {
    let kind = kind_of(registry, problem, node)?;
    kind.constructor().map_err(|cause| node.get("kind").unwrap_or(node).error(cause))?;
    let reads = wires(registry, team, kind, &kind.readable(), node.get("reads"))?;
    let writes = wires(registry, team, kind, &kind.writes, node.get("writes"))?;
    if let Some(needed) = kind.needs.iter().find(|needed| team.wired(&reads, needed).next().is_none()) {
        let cause =
            format!("`{}` needs a {needed} memory to read; add it as reads = {{ NAME = \"uniform\" }}", node.name);
        return Err(node.error(cause));
    }
    if kind.takes_any_item && reads.is_empty() {
        return Err(node.error(format!("`{}` reads no memory; add reads = [\"NAME\"]", node.name)));
    }
    // A claim or a proof reaches the team without a memory.
    if writes.is_empty() && !kind.exact && !kind.logs {
        return Err(node.error(format!("`{}` writes to no memory; add writes = [\"NAME\"]", node.name)));
    }
    let copies = match node.get("copies") {
        Some(copies) if copies.word().is_ok_and(|word| word == "threads") => None,
        Some(copies) => Some(copies.count(1024)?),
        None => Some(1),
    };
    let share = node.get("share").map(|share| check_share(share.number()?).map_err(|cause| share.error(cause)));
    Ok(AgentSpec {
        name: node.name.to_owned(),
        kind: kind.name.to_owned(),
        reads,
        writes,
        copies,
        share: share.transpose()?,
        after: node.get("after").map(|after| after.whole(0..=MOST_STEPS)).transpose()?.map(|steps| steps as u64),
        params: node.get("params").map(|params| self::params(kind, params)).transpose()?.unwrap_or_default(),
        place: node.place.clone(),
    })
}

/// Reads a list of memories, or a table from memory to policy.
fn wires(
    registry: &Registry,
    team: &Team,
    kind: &AgentKind,
    allowed: &[&str],
    list: Option<&Node>,
) -> Result<Vec<Wire>> {
    let Some(list) = list else { return Ok(Vec::new()) };
    let mut wires: Vec<Wire> = Vec::new();
    for (name, node, policy) in list.names()? {
        let policy = policy.map(|node| self::policy(registry, node)).transpose()?;
        let holds = &team.memory(name).map_err(|cause| node.error(cause))?.holds;
        if !kind.takes_any_item && !allowed.contains(&holds.as_str()) {
            let instead = if allowed.is_empty() {
                "no memory".to_owned()
            } else {
                format!("only {} memories", allowed.join(" and "))
            };
            return Err(
                node.error(format!("`{name}` is a {holds} memory, but `{}` {} {instead}", kind.name, list.name))
            );
        }
        if list.name == "reads" && policy.as_deref() == Some(MOST_SIMILAR) {
            return Err(node.error("`most-similar` is for destruction only; to read, try `uniform`"));
        }
        if wires.iter().any(|wire| wire.memory == name) {
            return Err(node.error(format!("`{name}` is listed twice; remove one")));
        }
        wires.push(Wire { memory: name.to_owned(), policy, place: node.place.clone() });
    }
    Ok(wires)
}

fn params(kind: &AgentKind, table: &Node) -> Result<Params> {
    let mut params = Params::default();
    for node in table.entries()? {
        let known = kind.params.iter().find(|param| param.name == node.name);
        let names = kind.params.iter().map(|param| param.name);
        let spec = known.ok_or_else(|| node.error(unknown(&format!("{} parameter", kind.name), &node.name, names)))?;
        let number = || node.number().map_or(node.to_toml().type_str().to_owned(), |number| number.to_string());
        let text = node.word().map_or_else(|_| number(), str::to_owned);
        params.set(spec.name, spec.parse(&text).map_err(|cause| node.error(cause))?);
    }
    Ok(params)
}
