//! Graph colouring by column generation (Mehrotra and Trick, 1996). A column is the vertices of one colour.

use ateam::input::{Input, Tokens};
use ateam::{Granularity, Registry};
use ateam_columns::{Priced, Pricer, Request, Row, Rows};

/// A set of vertices is the bits of one number.
type Set = u128;
/// The branches that a pricing may try at the least effort.
const BRANCHES: usize = 2000;

#[derive(serde::Serialize, serde::Deserialize)]
struct Graph {
    count: u32,
    edges: Vec<[u32; 2]>,
}

/// The number of vertices and of edges, and then each edge's ends, from 1.
fn read(input: &Input) -> ateam::Result<Graph> {
    let mut tokens = Tokens::new(input.source());
    let mut whole = |what: &str, least: usize, most: usize| match tokens.whole(what)? {
        number if (least..=most).contains(&number) => Ok(number as u32),
        _ => Err(tokens.error(format!("{what} must be from {least} to {most}"))),
    };
    let count = whole("the number of vertices", 1, Set::BITS as usize)?;
    let mut edges = Vec::new();
    for _ in 0..whole("the number of edges", 0, 1 << 16)? {
        edges.push([whole("a vertex", 1, count as usize)? - 1, whole("a vertex", 1, count as usize)? - 1]);
    }
    Ok(Graph { count, edges })
}

/// Vertices that must share a colour, their neighbours, and their price.
struct Group(Set, Set, f64);

/// A depth-first search for the dearest groups of which no two are neighbours.
struct Search {
    groups: Vec<Group>,
    /// Each is dearer than the last, and than a colour.
    found: Vec<(Set, f64)>,
    branches: usize,
}

impl Search {
    /// Returns false if it ran out of branches.
    fn extend(&mut self, first: usize, Group(members, banned, price): Group) -> bool {
        if price > self.found.last().map_or(1.0, |best| best.1) {
            self.found.push((members, price));
        }
        let mut rest: f64 = self.groups[first..].iter().filter(|own| own.0 & banned == 0).map(|own| own.2).sum();
        for next in first..self.groups.len() {
            let Group(more, neighbours, gain) = self.groups[next];
            if more & banned != 0 || price + rest <= self.found.last().map_or(1.0, |best| best.1) {
                continue;
            }
            let Some(branches) = self.branches.checked_sub(1) else { return false };
            (self.branches, rest) = (branches, rest - gain);
            if !self.extend(next + 1, Group(members | more, banned | neighbours, price + gain)) {
                return false;
            }
        }
        true
    }
}

impl Pricer for Graph {
    fn rows(&self) -> Rows {
        (0..self.count).map(|_| Row::exactly(1)).collect()
    }

    fn cost(&self, column: &[u32]) -> Result<f64, String> {
        match self.edges.iter().find(|ends| ends.iter().all(|end| column.contains(end))) {
            Some([a, b]) => Err(format!("the vertices {} and {} are neighbours", a + 1, b + 1)),
            None => Ok(1.0),
        }
    }

    fn price(&self, request: &Request) -> Priced {
        let alone = |vertex: u32| Group(1 << vertex, 0, request.prices[vertex as usize]);
        let mut groups: Vec<Group> = (0..self.count).map(alone).collect();
        // Rows that must stay apart are one more edge, and rows that go together are one vertex.
        for &[a, b] in self.edges.iter().chain(request.apart) {
            groups[a as usize].1 |= 1 << b;
            groups[b as usize].1 |= 1 << a;
        }
        for &[a, b] in request.together {
            let (joined, others): (Vec<_>, _) = groups.into_iter().partition(|own| own.0 & (1 << a | 1 << b) != 0);
            groups = others;
            groups.extend(joined.into_iter().reduce(|x, y| Group(x.0 | y.0, x.1 | y.1, x.2 + y.2)));
        }
        groups.retain(|own| own.2 > 0.0 && own.0 & own.1 == 0);
        groups.sort_by(|a, b| b.2.total_cmp(&a.2));
        let mut search = Search { groups, found: Vec::new(), branches: BRANCHES << request.effort };
        let is_complete = search.extend(0, Group(0, 0, 0.0));
        let vertices = |set: Set| (0..self.count).filter(|vertex| set >> vertex & 1 == 1).collect();
        let columns = search.found.into_iter().map(|(set, _)| vertices(set)).collect();
        if is_complete { Priced::exact(columns) } else { Priced::heuristic(columns) }
    }

    fn cost_range(&self) -> std::ops::RangeInclusive<f64> {
        1.0..=1.0
    }

    fn granularity(&self) -> Granularity {
        Granularity::WHOLE
    }
}

fn main() {
    let mut registry = Registry::new();
    ateam_columns::add_problem(&mut registry, "colouring", read);
    ateam::cli::main(&registry)
}
