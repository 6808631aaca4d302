//! An undirected graph: points under a distance rule, or a list of edges.

use ateam::input::{MOST_COST, excerpt};
use ateam::{Error, Granularity, Result};
use ateam_tables::Terms;
use serde::{Deserialize, Serialize};

use crate::Edge;

/// How two points give a cost. All but `Exact` and `Sphere` are TSPLIB's rules.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Distance {
    Exact,
    Rounded,
    Ceiling,
    Att,
    Geo,
    /// Great-circle metres between longitudes and latitudes.
    Sphere,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Edges {
    Complete(Distance),
    /// For each vertex, its neighbours in rising order, with costs.
    Listed(Vec<Vec<(u32, f64)>>),
}

/// Vertices are numbered from 0 here, and from 1 for users.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Graph {
    pub(crate) edges: Edges,
    /// Empty if the file gave no coordinates.
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) names: Option<Vec<String>>,
    /// Whether the coordinates of a graph whose edges are listed are longitudes and latitudes.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_on_earth: bool,
    /// The units of its costs and of its coordinates.
    #[serde(skip)]
    pub terms: Terms,
}

/// TSPLIB writes an angle as degrees, a point and minutes, and has its own pi.
#[expect(clippy::approx_constant, reason = "published distances depend on this value")]
pub(crate) fn geo_radians(angle: f64) -> f64 {
    3.141592 * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0
}

impl Distance {
    #[inline]
    pub(crate) fn between(self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let squared = (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2);
        match self {
            Self::Exact => squared.sqrt(),
            // A cast, as `floor` is a library call on baseline x86-64.
            Self::Rounded => (squared.sqrt() + 0.5) as i64 as f64,
            Self::Ceiling => squared.sqrt().ceil(),
            Self::Att => (squared / 10.0).sqrt().ceil(),
            Self::Sphere => ateam_tables::great_circle(a, b),
            Self::Geo => {
                let a = a.map(geo_radians);
                let b = b.map(geo_radians);
                let q1 = (a[1] - b[1]).cos();
                let q2 = (a[0] - b[0]).cos();
                let q3 = (a[0] + b[0]).cos();
                (6378.388 * (0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)).clamp(-1.0, 1.0).acos() + 1.0).floor()
            }
        }
    }
}

impl Graph {
    /// The complete graph on some points, with unrounded Euclidean costs.
    pub fn from_points(points: Vec<[f64; 2]>) -> Result<Self> {
        if points.is_empty() || !points.as_flattened().iter().all(|coordinate| coordinate.abs() <= MOST_COST) {
            return Err(Error::new(format!("a graph needs a point or more, with coordinates within {MOST_COST:e}")));
        }
        Ok(Self::complete(points, Distance::Exact))
    }

    /// The complete graph on some places.
    pub fn from_places(places: crate::Places) -> Result<Self> {
        let distance = if places.geographic { Distance::Sphere } else { Distance::Exact };
        Ok(Self { edges: Edges::Complete(distance), ..Self::from_points(places.points)? })
    }

    /// The vertices' names, if the file gave any.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// Whether every two vertices are joined because they are points, and not by a list.
    pub fn is_geometric(&self) -> bool {
        matches!(self.edges, Edges::Complete(_))
    }

    /// The forms in which its trees can be saved.
    pub fn renders(&self) -> &'static [&'static str] {
        if self.points.is_empty() { &["csv", "svg"] } else { &["csv", "svg", "geojson"] }
    }

    /// A graph of `vertices` vertices and these edges. Of parallel edges the cheapest counts.
    pub fn from_edges(vertices: usize, edges: impl IntoIterator<Item = (u32, u32, f64)>) -> Result<Self> {
        let mut lists = vec![Vec::new(); vertices];
        for (from, to, cost) in edges {
            if from.max(to) as usize >= vertices || cost.is_nan() || cost.abs() > MOST_COST {
                return Err(Error::new(format!(
                    "the edge from {from} to {to} needs ends below {vertices} and a cost within {MOST_COST:e}"
                )));
            }
            if from != to {
                lists[from as usize].push((to, cost));
                lists[to as usize].push((from, cost));
            }
        }
        for list in &mut lists {
            list.sort_unstable_by(|a: &(u32, f64), b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            list.dedup_by_key(|edge| edge.0);
        }
        match vertices {
            0 => Err(Error::new("a graph needs a vertex or more")),
            _ => Ok(Self {
                edges: Edges::Listed(lists),
                points: Vec::new(),
                names: None,
                is_on_earth: false,
                terms: Terms::default(),
            }),
        }
    }

    pub(crate) fn complete(points: Vec<[f64; 2]>, distance: Distance) -> Self {
        Self { edges: Edges::Complete(distance), points, names: None, is_on_earth: false, terms: Terms::default() }
    }

    /// The same without the coordinates that only serve to draw it, as earlier checkpoints have it. `None` if it
    /// has none such.
    pub fn undrawn(&self) -> Option<Self> {
        let has_any = !self.is_geometric() && !self.points.is_empty();
        has_any.then(|| Self { points: Vec::new(), is_on_earth: false, ..self.clone() })
    }

    /// The same graph, in which these edges cost nothing. Any of them that it lacks is added.
    #[must_use]
    pub fn with_free_edges(self, free: &[Edge]) -> Self {
        let edges = self.edges().chain(free.iter().map(|&[from, to]| (from, to, 0.0)));
        let listed = Self::from_edges(self.order(), edges).expect("the edges join vertices of the graph");
        let is_on_earth = self.is_on_earth || self.edges == Edges::Complete(Distance::Sphere);
        let mut terms = self.terms.clone();
        terms.unit = self.cost_unit().map(str::to_owned);
        Self { edges: listed.edges, is_on_earth, terms, ..self }
    }

    /// Each edge once, with its lower end first, and its cost.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32, f64)> + '_ {
        let upward =
            |from| self.edges_at(from).filter(move |edge| edge.0 > from).map(move |(to, cost)| (from, to, cost));
        self.vertices().flat_map(upward)
    }

    /// How many vertices there are.
    pub fn order(&self) -> usize {
        match &self.edges {
            Edges::Complete(_) => self.points.len(),
            Edges::Listed(lists) => lists.len(),
        }
    }

    /// All vertices.
    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.order() as u32
    }

    /// How many edges meet a vertex.
    pub fn degree(&self, vertex: u32) -> usize {
        match &self.edges {
            Edges::Complete(_) => self.order() - 1,
            Edges::Listed(lists) => lists[vertex as usize].len(),
        }
    }

    /// The cost of the edge between two different vertices, or infinity if there is none.
    #[inline]
    pub fn cost(&self, from: u32, to: u32) -> f64 {
        match &self.edges {
            Edges::Complete(distance) => distance.between(self.points[from as usize], self.points[to as usize]),
            Edges::Listed(lists) => {
                let list = &lists[from as usize];
                list.binary_search_by_key(&to, |edge| edge.0).map_or(f64::INFINITY, |position| list[position].1)
            }
        }
    }

    /// Every neighbour of a vertex, with the cost of the edge.
    pub fn edges_at(&self, vertex: u32) -> impl Iterator<Item = (u32, f64)> + '_ {
        let (computed, listed) = match &self.edges {
            Edges::Complete(_) => (self.vertices(), &[][..]),
            Edges::Listed(lists) => (0..0, &lists[vertex as usize][..]),
        };
        computed
            .filter(move |&other| other != vertex)
            .map(move |other| (other, self.cost(vertex, other)))
            .chain(listed.iter().copied())
    }

    /// No edge's cost is further from zero than this.
    pub fn largest_cost(&self) -> f64 {
        match &self.edges {
            Edges::Complete(Distance::Geo) => 20_040.0,
            Edges::Complete(Distance::Sphere) => std::f64::consts::PI * ateam_tables::EARTH,
            Edges::Complete(distance) => {
                let corner = |pick: fn(f64, f64) -> f64| {
                    self.points.iter().copied().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default()
                };
                distance.between(corner(f64::min), corner(f64::max))
            }
            Edges::Listed(lists) => lists.iter().flatten().map(|edge| edge.1.abs()).fold(0.0, f64::max),
        }
    }

    /// The common step of all edge costs and of `others`.
    pub fn granularity(&self, others: &[f64]) -> Granularity {
        let others = others.iter().copied();
        match &self.edges {
            Edges::Complete(Distance::Exact | Distance::Sphere) => Granularity::NONE,
            Edges::Complete(_) => Granularity::of(others.chain([1.0])),
            Edges::Listed(lists) => Granularity::of(others.chain(lists.iter().flatten().map(|edge| edge.1))),
        }
    }

    /// The coordinates as the file gave them, if it gave any.
    pub fn points(&self) -> Option<&[[f64; 2]]> {
        Some(&self.points[..]).filter(|points| !points.is_empty())
    }

    /// A vertex's name, or else its number from 1.
    pub fn name(&self, vertex: u32) -> String {
        self.names.as_ref().map_or_else(|| (vertex + 1).to_string(), |names| names[vertex as usize].clone())
    }

    /// A vertex as messages name it.
    pub fn label(&self, vertex: u32) -> String {
        match &self.names {
            Some(names) => format!("vertex `{}`", excerpt(&names[vertex as usize])),
            None => format!("vertex {}", vertex + 1),
        }
    }

    /// Its first few vertices in words, for [`Report::sample`](ateam::Report::sample).
    pub fn sample(&self) -> Vec<String> {
        const SHOWN: usize = 3;
        let in_words = |vertex: u32| {
            let edges =
                self.edges_at(vertex).take(SHOWN).map(|(other, cost)| format!("{} at {cost}", self.label(other)));
            format!(
                "{} has {} edges, first to {}",
                self.label(vertex),
                self.degree(vertex),
                edges.collect::<Vec<_>>().join(", ")
            )
        };
        self.vertices().take(SHOWN).map(in_words).collect()
    }

    /// The size in a few words.
    pub fn describe(&self) -> String {
        format!(
            "{} vertices, {} edges",
            self.order(),
            self.vertices().map(|vertex| self.degree(vertex)).sum::<usize>() / 2
        )
    }
}
