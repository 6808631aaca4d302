//! A tree as people are shown it, for every problem of trees.

use std::collections::BTreeMap;
use std::rc::Rc;

use ateam::input::{Row, Source, Table};
use ateam::{Cell, Column, Description, Drawing, Emphasis, Mark, Naming, Result, Sheet, Shown, Wording};
use ateam_search::SafeSum;
use ateam_tables::{Label, Noun, Role, Side};

use crate::graph::{Distance, Edges, geo_radians};
use crate::{Edge, Graph, Tree, TreeAnswer};

/// Takes a vertex and its degree.
pub type IsCentral<'a> = Box<dyn Fn(u32, u32) -> bool + 'a>;

/// For some vertices, the names of the things there, such as buildings.
pub type Labels = BTreeMap<u32, Vec<String>>;

/// What a problem says of the vertices, beside their degrees.
#[derive(Default)]
pub struct Roles<'a> {
    /// The vertices that stand out, and what the key calls those and the others.
    pub central: Option<(IsCentral<'a>, [&'static str; 2])>,
    /// Each vertex's cluster, and the clusters' names.
    pub clusters: Option<(&'a [u32], &'a [String])>,
    /// Each vertex's prize.
    pub prizes: Option<&'a [f64]>,
    /// Where a tree need not reach every vertex: whether each is wanted. The others are only junctions.
    pub wanted: Option<Vec<bool>>,
    /// The edges that were there already, in the order of a [`Tree`]'s.
    pub existing: &'a [Edge],
    /// What lies at the vertices.
    pub labels: Option<&'a Labels>,
}

struct Shape<'a> {
    graph: &'a Graph,
    tree: Tree,
    degrees: Vec<u32>,
    roles: Roles<'a>,
}

impl Graph {
    fn cell(&self, vertex: u32) -> Cell {
        Label::of(self.names(), vertex).into()
    }

    /// That of the edges' costs, if it is known.
    pub fn cost_unit(&self) -> Option<&str> {
        match self.edges {
            Edges::Complete(Distance::Sphere) => Some("m"),
            Edges::Complete(Distance::Geo) => Some("km"),
            Edges::Complete(_) => self.terms.plane_unit.as_deref(),
            Edges::Listed(_) => self.terms.unit.as_deref(),
        }
    }

    /// What the edges' costs are called.
    pub fn cost_word(&self) -> &'static str {
        match self.cost_unit() {
            Some(_) if self.terms.measure() == "time" => "time",
            Some(_) => "length",
            None => "cost",
        }
    }

    /// That of a problem, given what its tree must be, as in `with at most 3 edges at each vertex`.
    pub fn wording(&self, condition: &str) -> Wording {
        let least = if self.cost_word() == "cost" { "cheapest" } else { "shortest" };
        Wording::new(format!("The {least} tree {condition}"), self.cost_word(), ["vertex", "vertices"])
            .in_unit(self.cost_unit())
    }

    /// What one of its trees comes to.
    pub fn description<'a>(&'a self, answer: &TreeAnswer, roles: Roles<'a>) -> Description<'a> {
        let tree = answer.by_position();
        let (vertex, unit) = (Noun::new("vertex"), self.cost_unit());
        let costs = || tree.edges().iter().map(|&[from, to]| self.cost(from, to));
        let degrees = tree.degrees(self);
        let prizes = roles
            .prizes
            .map(|prizes| tree.vertices().iter().map(|&vertex| prizes[vertex as usize]).sum::<SafeSum>().nearest());
        let joined = match &roles.wanted {
            Some(wanted) => {
                let all = wanted.iter().filter(|&&is_wanted| is_wanted).count();
                let reached = tree.vertices().iter().filter(|&&vertex| wanted[vertex as usize]).count();
                Noun::new("terminal").some_of(reached, all)
            }
            None => vertex.some_of(tree.vertices().len(), self.order()),
        };
        let left_out = if roles.wanted.is_some() { "terminals left out" } else { "vertices not in the tree" };
        let clusters = roles
            .clusters
            .map_or(String::new(), |(_, names)| format!(", for {}", Noun::new("cluster").counted(names.len())));
        let description =
            Description::new(format!("{} {joined}{clusters}", Noun::new("edge").doing(tree.edges().len(), "join")))
                .figure(self.cost_word(), costs().sum::<SafeSum>().nearest(), unit)
                .figure("prizes", prizes, None)
                .figure(if unit.is_some() { "longest edge" } else { "dearest edge" }, costs().reduce(f64::max), unit)
                .figure("leaves", degrees.iter().filter(|&&degree| degree == 1).count() as f64, None)
                .figure("greatest degree", degrees.iter().copied().max().map(f64::from), None);
        let own = Rc::new(Shape { graph: self, tree, degrees, roles });
        let [edges, others, vertices, map] = [(); 4].map(|()| own.clone());
        description
            .table("solution", "edges", Shown::Always, move || edges.list_edges())
            .table("omitted", left_out, Shown::LeftOut, move || others.list_vertices(false))
            .table("vertices", "vertices in the tree", Shown::OnPage, move || vertices.list_vertices(true))
            .drawing(move || Some(map.drawing()))
    }

    /// The edges of a table `from,to`. One that the graph lacks is left out, with a warning.
    pub fn read_answer(&self, source: &Source) -> Result<TreeAnswer> {
        let ends = |row: &Row| [Role::From, Role::To].map(|role| row.cells().position(|cell| role.is_headed(cell)));
        let table = Table::read(source, |row| ends(row).iter().all(Option::is_some))?;
        let Some([Some(from), Some(to)]) = table.header().map(ends) else {
            return Err(
                source.error("this is no JSON result of ateam, nor a table of edges with the columns `from` and `to`")
            );
        };
        let known = Side::listed(self.order(), self.names.clone());
        let (mut vertices, mut edges) = (Vec::new(), Vec::new());
        for row in table.rows() {
            let names = [from, to].map(|column| row.cell(column));
            match names.map(|name| known.find(name)) {
                [Some(only), None] if names[1].is_empty() => vertices.push(only),
                [Some(from), Some(to)] if from != to && self.cost(from, to).is_finite() => edges.push([from, to]),
                [Some(_), Some(_)] => source.warn(&table.error(row, "the graph has no such edge")),
                [first, _] => source.warn(&table.error(row, known.no_such(names[usize::from(first.is_some())]))),
            }
        }
        vertices.extend(edges.as_flattened());
        vertices.sort_unstable();
        vertices.dedup();
        Ok(Tree::new(vertices, edges).to_answer(self))
    }
}

impl Shape<'_> {
    fn has(&self, vertex: u32) -> bool {
        self.tree.vertices().binary_search(&vertex).is_ok()
    }

    fn is_wanted(&self, vertex: u32) -> bool {
        self.roles.wanted.as_ref().is_none_or(|wanted| wanted[vertex as usize])
    }

    fn label(&self, vertex: u32) -> Option<String> {
        Some(self.roles.labels?.get(&vertex)?.join(Cell::SEPARATOR))
    }

    /// A tree of one vertex has a row with that alone.
    fn list_edges(&self) -> Sheet {
        let graph = self.graph;
        let mut rows: Vec<(u32, Option<u32>)> = self.tree.edges().iter().map(|&[from, to]| (from, Some(to))).collect();
        if rows.is_empty() {
            rows.extend(self.tree.vertices().iter().map(|&vertex| (vertex, None)));
        }
        let costs = rows.iter().map(|&(from, to)| to.map_or(0.0, |to| graph.cost(from, to)));
        let exists = |&(from, to): &(u32, Option<u32>)| {
            if to.is_some_and(|to| self.roles.existing.binary_search(&[from, to]).is_ok()) { "yes" } else { "no" }
        };
        Sheet::default()
            .with_column(Column::names("from", Naming::Choices), rows.iter().map(|row| graph.cell(row.0)))
            .with_column(Column::names("to", Naming::Choices), rows.iter().map(|row| row.1.map(|to| graph.cell(to))))
            .with_column(Column::measured(graph.cost_word(), graph.cost_unit()), costs)
            .with_any("existing", (!self.roles.existing.is_empty()).then(|| rows.iter().map(exists)))
    }

    fn list_vertices(&self, are_in_tree: bool) -> Sheet {
        let is_listed = move |&vertex: &u32| {
            if are_in_tree { self.has(vertex) } else { !self.has(vertex) && self.is_wanted(vertex) }
        };
        let vertices = self.graph.vertices().filter(is_listed).map(|vertex| vertex as usize);
        let clusters =
            self.roles.clusters.map(|(of, names)| vertices.clone().map(move |vertex| &*names[of[vertex] as usize]));
        Sheet::default()
            .with_column(
                Column::names("vertex", Naming::Choices),
                vertices.clone().map(|vertex| self.graph.cell(vertex as u32)),
            )
            .with_any(
                "at this vertex",
                self.roles.labels.map(|_| vertices.clone().map(|vertex| self.label(vertex as u32))),
            )
            .with_any("degree", are_in_tree.then(|| vertices.clone().map(|vertex| self.degrees[vertex] as usize)))
            .with_any("cluster", clusters)
            .with_any("prize", self.roles.prizes.map(|prizes| vertices.clone().map(|vertex| prizes[vertex])))
    }

    /// With no coordinates, the tree is laid out by depth.
    fn drawing(&self) -> Drawing {
        let graph = self.graph;
        let (mut drawing, positions): (_, Vec<Option<[f64; 2]>>) = match (graph.points(), &graph.edges) {
            (Some(points), Edges::Complete(Distance::Geo)) => {
                // Latitude comes first in such files.
                let degrees =
                    |&[north, east]: &[f64; 2]| Some([east, north].map(|angle| geo_radians(angle).to_degrees()));
                (Drawing::map(), points.iter().map(degrees).collect())
            }
            (Some(points), edges) => {
                let is_map = graph.is_on_earth || matches!(edges, Edges::Complete(Distance::Sphere));
                let drawing = if is_map { Drawing::map() } else { Drawing::plane(graph.terms.plane_unit.as_deref()) };
                (drawing, points.iter().copied().map(Some).collect())
            }
            (None, _) => (Drawing::default(), radial_layout(&self.tree, &self.degrees)),
        };
        let [central, other] = self.roles.central.as_ref().map_or(["in the tree"; 2], |central| central.1);
        drawing.set_meaning(Emphasis::Central, central);
        drawing.set_meaning(Emphasis::Used, other);
        drawing.set_meaning(Emphasis::Unused, "not in the tree");
        drawing.set_meaning(Emphasis::Uncovered, "terminal left out");
        let has_streets = self.roles.wanted.is_some() && graph.points().is_some() && !graph.is_geometric();
        if has_streets {
            let is_unused = |&(from, to, _): &(u32, u32, f64)| self.tree.edges().binary_search(&[from, to]).is_err();
            for (from, to, _) in graph.edges().filter(is_unused) {
                drawing.street(graph.points[from as usize], graph.points[to as usize]);
            }
        }
        let is_central = |vertex: u32| {
            self.roles.central.as_ref().is_none_or(|central| central.0(vertex, self.degrees[vertex as usize]))
        };
        let mut numbers = vec![0; graph.order()];
        for (vertex, position) in graph.vertices().filter_map(|vertex| Some((vertex, positions[vertex as usize]?))) {
            let emphasis = match self.has(vertex) {
                true if is_central(vertex) => Emphasis::Central,
                true => Emphasis::Used,
                false if self.roles.wanted.is_some() && self.is_wanted(vertex) => Emphasis::Uncovered,
                false if has_streets => continue,
                false => Emphasis::Unused,
            };
            let mut mark = Mark::new(position, graph.cell(vertex), emphasis);
            mark.group = self.roles.clusters.map(|(of, _)| of[vertex as usize] as usize);
            mark.notes.extend(self.label(vertex).map(|label| ("at this vertex".to_owned(), label.into())));
            numbers[vertex as usize] = drawing.add(mark);
        }
        for &[from, to] in self.tree.edges() {
            drawing.line(numbers[from as usize], numbers[to as usize]);
        }
        drawing
    }
}

/// Depth is the radius, and the order of a depth-first walk the angle.
fn radial_layout(tree: &Tree, degrees: &[u32]) -> Vec<Option<[f64; 2]>> {
    let mut positions = vec![None; degrees.len()];
    let mut neighbours = vec![Vec::new(); degrees.len()];
    for &[from, to] in tree.edges() {
        neighbours[from as usize].push(to);
        neighbours[to as usize].push(from);
    }
    let mut stack: Vec<(u32, f64)> = tree
        .vertices()
        .iter()
        .max_by_key(|&&vertex| degrees[vertex as usize])
        .map(|&root| (root, 0.0))
        .into_iter()
        .collect();
    let mut angle: f64 = 0.0;
    while let Some((vertex, depth)) = stack.pop() {
        positions[vertex as usize] = Some([depth * angle.cos(), depth * angle.sin()]);
        angle += std::f64::consts::TAU / tree.vertices().len() as f64;
        stack.extend(
            neighbours[vertex as usize]
                .iter()
                .filter(|&&next| positions[next as usize].is_none())
                .map(|&next| (next, depth + 1.0)),
        );
    }
    positions
}
