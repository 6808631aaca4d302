//! Reads a team from TOML, with errors that point at the line.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{AgentSpec, MemorySpec, Team, Wire, check_share, flow};
use crate::api::policy::MOST_SIMILAR;
use crate::api::source::Source;
use crate::{AgentKind, Error, Params, Problem, Registry, Result, unknown};

const MOST_BYTES: usize = 1 << 18;

pub(super) fn team(registry: &Registry, source: &Source, built_in: bool) -> Result<Team> {
    let document = document(source)?;
    let root = Node { source, name: "the team", offset: 0, value: &document };
    root.only_keys(&["problem", "memory", "agent"])?;
    let problem = match root.get("problem") {
        Some(node) => node.lookup(|name| registry.problem(name))?,
        None => registry.problems.first().ok_or_else(|| root.error("no problem is registered"))?,
    };
    let memories = root.require("memory", "[memory.NAME] with holds = \"primal\"")?.entries()?;
    let mut team = Team {
        name: source.name().to_owned(),
        problem: problem.name.to_owned(),
        memories: memories.iter().map(|node| memory(registry, problem, node)).collect::<Result<_>>()?,
        agents: Vec::new(),
        warnings: Vec::new(),
    };
    let mut left_out = Vec::new();
    let mut lacking = "";
    for node in agent_nodes(&root)? {
        match kind_of(registry, problem, &node)?.build {
            Err(feature) if built_in => {
                left_out.push(node.name);
                lacking = feature;
            }
            _ => team.agents.push(agent(registry, problem, &team, &node)?),
        }
    }
    if !left_out.is_empty() {
        let names = left_out.join(", ");
        team.warnings.push(format!("this build lacks the feature `{lacking}`, so the team runs without {names}"));
    }
    let warnings = flow::check(registry, problem, &team)?;
    team.warnings.extend(warnings.into_iter().filter(|_| !built_in));
    Ok(team)
}

pub(super) fn agents(registry: &Registry, source: &Source, team: &Team) -> Result<Vec<AgentSpec>> {
    let document = document(source)?;
    let root = Node { source, name: "the text", offset: 0, value: &document };
    root.only_keys(&["agent"])?;
    let problem = registry.problem(&team.problem).map_err(Error::new)?;
    agent_nodes(&root)?.iter().map(|node| agent(registry, problem, team, node)).collect()
}

fn document(source: &Source) -> Result<DeValue<'_>> {
    if source.text().len() > MOST_BYTES {
        return Err(source.error(format!("a team file may hold at most {} KiB", MOST_BYTES >> 10)));
    }
    let table = DeTable::parse(source.text()).map_err(|error| {
        source
            .error_at(error.span().map_or(0, |span| span.start), format!("this is not valid TOML: {}", error.message()))
    })?;
    Ok(DeValue::Table(table.into_inner()))
}

fn agent_nodes<'a>(root: &Node<'a>) -> Result<Vec<Node<'a>>> {
    root.require("agent", "[agent.NAME] with a kind")?.entries()
}

fn memory(registry: &Registry, problem: &Problem, node: &Node) -> Result<MemorySpec> {
    node.only_keys(&["holds", "capacity", "destroy"])?;
    let holds = node.require("holds", "holds = \"primal\"")?.lookup(|name| registry.item_kind(problem, name))?;
    let destroy = node.get("destroy").map(|node| policy(registry, &node)).transpose()?;
    Ok(MemorySpec {
        name: node.name.to_owned(),
        holds: holds.name.to_owned(),
        capacity: node.get("capacity").map(|node| node.count(1_000_000)).transpose()?,
        destroy: destroy.unwrap_or("favor-worst".to_owned()),
    })
}

fn policy(registry: &Registry, node: &Node) -> Result<String> {
    node.lookup(|name| registry.policy(name).map(|_| name.to_owned()))
}

fn kind_of<'r>(registry: &'r Registry, problem: &'r Problem, node: &Node) -> Result<&'r AgentKind> {
    node.only_keys(&["kind", "reads", "writes", "copies", "share", "params"])?;
    node.require("kind", "kind = \"...\"; `ateam agents` lists the kinds")?
        .lookup(|name| registry.agent_kind(problem, name))
}

fn agent(registry: &Registry, problem: &Problem, team: &Team, node: &Node) -> Result<AgentSpec> {
    let kind = kind_of(registry, problem, node)?;
    kind.constructor().map_err(|cause| node.get("kind").unwrap_or(*node).error(cause))?;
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
    if writes.is_empty() && !kind.exact {
        return Err(node.error(format!("`{}` writes to no memory; add writes = [\"NAME\"]", node.name)));
    }
    let copies = match node.get("copies") {
        Some(copies) if copies.value.as_str() == Some("threads") => None,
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
        params: node.get("params").map(|params| self::params(kind, &params)).transpose()?.unwrap_or_default(),
        line: node.line(),
    })
}

/// Reads a list of memories, or a table from memory to policy.
fn wires(
    registry: &Registry,
    team: &Team,
    kind: &AgentKind,
    allowed: &[&str],
    list: Option<Node>,
) -> Result<Vec<Wire>> {
    let Some(list) = list else { return Ok(Vec::new()) };
    let named: Vec<(&str, Node, Option<String>)> = match list.value {
        DeValue::Array(names) => {
            let nodes = names.iter().map(|name| list.child(list.name, name.span().start, name));
            nodes.map(|node| Ok((node.word()?, node, None))).collect::<Result<_>>()?
        }
        DeValue::String(name) => vec![(name, list, None)],
        _ => list
            .entries()?
            .into_iter()
            .map(|node| Ok((node.name, node, Some(policy(registry, &node)?))))
            .collect::<Result<_>>()?,
    };
    let mut wires: Vec<Wire> = Vec::new();
    for (name, node, policy) in named {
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
        wires.push(Wire { memory: name.to_owned(), policy, line: node.line() });
    }
    Ok(wires)
}

fn params(kind: &AgentKind, table: &Node) -> Result<Params> {
    let mut params = Params::default();
    for node in table.entries()? {
        let known = kind.params.iter().find(|param| param.name == node.name);
        let names = kind.params.iter().map(|param| param.name);
        let spec = known.ok_or_else(|| node.error(unknown(&format!("{} parameter", kind.name), node.name, names)))?;
        let text = match node.value {
            DeValue::String(word) => word.to_string(),
            other => node.number().map_or(other.type_str().to_owned(), |number| number.to_string()),
        };
        params.set(spec.name, spec.parse(&text).map_err(|cause| node.error(cause))?);
    }
    Ok(params)
}

/// A TOML value with its key and its place.
#[derive(Clone, Copy)]
struct Node<'a> {
    source: &'a Source,
    name: &'a str,
    offset: usize,
    value: &'a DeValue<'a>,
}

impl<'a> Node<'a> {
    fn child(&self, name: &'a str, offset: usize, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { source: self.source, name, offset, value: value.get_ref() }
    }

    fn line(&self) -> usize {
        self.source.line_at(self.offset)
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.source.error_at(self.offset, cause)
    }

    fn mistyped(&self, expected: &str) -> Error {
        self.error(format!("`{}` must be {expected}, but this is of type {}", self.name, self.value.type_str()))
    }

    /// In the order of the file.
    fn entries(&self) -> Result<Vec<Self>> {
        let table = self.value.as_table().ok_or_else(|| self.mistyped("a table"))?;
        let mut entries: Vec<_> =
            table.iter().map(|(key, value)| self.child(key.get_ref(), key.span().start, value)).collect();
        entries.sort_by_key(|entry| entry.offset);
        Ok(entries)
    }

    fn only_keys(&self, known: &[&str]) -> Result<()> {
        match self.entries()?.iter().find(|entry| !known.contains(&entry.name)) {
            Some(entry) => Err(entry.error(unknown("key", entry.name, known.iter().copied()))),
            None => Ok(()),
        }
    }

    fn get(&self, key: &str) -> Option<Self> {
        self.entries().ok()?.into_iter().find(|entry| entry.name == key)
    }

    fn require(&self, key: &str, fix: &str) -> Result<Self> {
        self.get(key).ok_or_else(|| self.error(format!("{} has no `{key}`; add {fix}", self.name)))
    }

    fn word(&self) -> Result<&'a str> {
        self.value.as_str().ok_or_else(|| self.mistyped("a word in quotes"))
    }

    fn lookup<T>(&self, find: impl FnOnce(&'a str) -> Result<T, String>) -> Result<T> {
        find(self.word()?).map_err(|cause| self.error(cause))
    }

    fn number(&self) -> Result<f64> {
        let number = match self.value {
            DeValue::Integer(whole) => {
                i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64)
            }
            DeValue::Float(real) => real.as_str().parse().ok(),
            _ => None,
        };
        number.ok_or_else(|| self.mistyped("a number"))
    }

    fn count(&self, most: usize) -> Result<usize> {
        let count = self.number()?;
        if count.fract() != 0.0 || !(1.0..=most as f64).contains(&count) {
            return Err(self.error(format!("`{}` must be a whole number from 1 to {most}, not {count}", self.name)));
        }
        Ok(count as usize)
    }
}
