//! Pictures of solutions: points joined by lines, or ringed by what they reach.

use crate::Cell;

/// How much a point matters to the solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emphasis {
    /// Not in the solution.
    Unused,
    /// In the solution.
    Used,
    /// A hub of the solution.
    Central,
    /// Wanted, but not reached by the solution.
    Uncovered,
    /// A hub that was there before.
    Existing,
}

#[derive(Debug, Clone)]
pub(crate) struct Point {
    pub position: [f64; 2],
    pub label: String,
    pub group: Option<usize>,
    pub emphasis: Emphasis,
    /// The radius of its ring, or zero.
    pub reach: f64,
    /// Further properties, for GeoJSON.
    pub notes: Vec<(String, Cell)>,
}

/// Points and the lines between them.
#[derive(Debug, Clone, Default)]
pub struct Drawing {
    pub(crate) points: Vec<Point>,
    pub(crate) lines: Vec<[usize; 2]>,
    /// From a place to the site that serves it.
    pub(crate) trips: Vec<[usize; 2]>,
    pub(crate) title: Option<String>,
    /// What the key calls each sort of point, in place of the usual words.
    pub(crate) meanings: Vec<(Emphasis, &'static str)>,
    pub(crate) geographic: bool,
}

impl Drawing {
    /// A map: positions are longitude and latitude in degrees, and radii are in metres.
    pub fn map() -> Self {
        Self { geographic: true, ..Self::default() }
    }

    /// Adds a chosen site, with a ring at the distance that it reaches.
    pub fn site(&mut self, position: [f64; 2], label: impl Into<String>, reach: f64) {
        self.points.push(Point {
            position,
            label: label.into(),
            group: None,
            emphasis: Emphasis::Central,
            reach,
            notes: Vec::new(),
        });
    }

    /// Adds a point; y runs upward. Points of one group share a colour.
    pub fn point(&mut self, position: [f64; 2], label: impl Into<String>, group: Option<usize>, emphasis: Emphasis) {
        self.points.push(Point { position, label: label.into(), group, emphasis, reach: 0.0, notes: Vec::new() });
    }

    /// Says that the last point is a site that was there before.
    pub fn mark_existing(&mut self) {
        if let Some(point) = self.points.last_mut() {
            point.emphasis = Emphasis::Existing;
        }
    }

    /// Gives the last point a property, which a GeoJSON file shows.
    pub fn note(&mut self, name: &str, value: Cell) {
        if let Some(point) = self.points.last_mut() {
            point.notes.push((name.to_owned(), value));
        }
    }

    /// Gives it a title, and a scale with that.
    pub fn set_title(&mut self, title: impl Into<String>) {
        self.title = Some(title.into());
    }

    /// Sets what the key calls one sort of point.
    pub fn set_meaning(&mut self, emphasis: Emphasis, meaning: &'static str) {
        self.meanings.push((emphasis, meaning));
    }

    /// Draws a thin line from a place to the site that serves it. Points are numbered as for [`line`](Self::line).
    pub fn trip(&mut self, place: usize, site: usize) {
        self.trips.push([place, site]);
    }

    /// Joins two points, numbered from 0 in the order they were added.
    pub fn line(&mut self, from: usize, to: usize) {
        self.lines.push([from, to]);
    }
}
