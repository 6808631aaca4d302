//! Draws a team as the A-Team literature does: memories as boxes, agents as arrows.

use std::fmt::Write;

use super::{Team, Wire};
use crate::api::text::printable;

/// An end of an arrow. An agent that reads or writes nothing starts or ends at a dot.
enum End {
    Memory(usize),
    Dot(usize),
}

impl std::fmt::Display for End {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Memory(index) => write!(out, "m{index}"),
            Self::Dot(index) => write!(out, "a{index}"),
        }
    }
}

/// How one language writes the parts of a diagram.
struct Syntax {
    head: &'static str,
    tail: &'static str,
    memory: fn(&End, &str, &str) -> String,
    dot: fn(&End) -> String,
    arrow: fn(&End, &End, &str) -> String,
}

impl Team {
    pub(crate) fn to_dot(&self) -> String {
        fn quote(text: &str) -> String {
            printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
        }
        self.draw(&Syntax {
            head: "digraph team {\n    rankdir=LR;\n",
            tail: "}\n",
            memory: |id, name, holds| format!("{id} [shape=box, label=\"{}\\n({holds})\"];", quote(name)),
            dot: |id| format!("{id} [shape=point];"),
            arrow: |from, to, name| format!("{from} -> {to} [label=\"{}\"];", quote(name)),
        })
    }

    pub(crate) fn to_mermaid(&self) -> String {
        fn quote(text: &str) -> String {
            let plain = |c: char| c.is_alphanumeric() || " -_.".contains(c);
            printable(text).chars().map(|c| if plain(c) { c.to_string() } else { format!("#{};", c as u32) }).collect()
        }
        self.draw(&Syntax {
            head: "flowchart LR\n",
            tail: "",
            memory: |id, name, holds| format!("{id}[\"{} ({holds})\"]", quote(name)),
            dot: |id| format!("{id}((\" \"))"),
            arrow: |from, to, name| format!("{from} -->|\"{}\"| {to}", quote(name)),
        })
    }

    fn draw(&self, syntax: &Syntax) -> String {
        let mut lines = Vec::new();
        for (index, memory) in self.memories.iter().enumerate() {
            lines.push((syntax.memory)(&End::Memory(index), &memory.name, &memory.holds));
        }
        for (index, agent) in self.agents.iter().enumerate() {
            let ends = |wires: &[Wire]| -> Vec<End> {
                let position = |wire: &Wire| self.memories.iter().position(|memory| memory.name == wire.memory);
                if wires.is_empty() {
                    vec![End::Dot(index)]
                } else {
                    wires.iter().filter_map(position).map(End::Memory).collect()
                }
            };
            if agent.reads.is_empty() || agent.writes.is_empty() {
                lines.push((syntax.dot)(&End::Dot(index)));
            }
            for from in ends(&agent.reads) {
                lines.extend(ends(&agent.writes).iter().map(|to| (syntax.arrow)(&from, to, &agent.name)));
            }
        }
        let mut text = syntax.head.to_owned();
        for line in lines {
            let _ = writeln!(text, "    {line}");
        }
        text + syntax.tail
    }
}
