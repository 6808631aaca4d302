//! Pictures of solutions: points joined by lines, or ringed by what they reach.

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
}

#[derive(Debug, Clone)]
pub(crate) struct Point {
    pub position: [f64; 2],
    pub label: String,
    pub group: Option<usize>,
    pub emphasis: Emphasis,
    /// The radius of its ring, or zero.
    pub reach: f64,
}

/// Points and the lines between them.
#[derive(Debug, Clone, Default)]
pub struct Drawing {
    pub(crate) points: Vec<Point>,
    pub(crate) lines: Vec<[usize; 2]>,
    pub(crate) geographic: bool,
}

impl Drawing {
    /// A map: positions are longitude and latitude in degrees, and radii are in metres.
    pub fn map() -> Self {
        Self { geographic: true, ..Self::default() }
    }

    /// Adds a chosen site, with a ring at the distance that it reaches.
    pub fn site(&mut self, position: [f64; 2], label: impl Into<String>, reach: f64) {
        self.points.push(Point { position, label: label.into(), group: None, emphasis: Emphasis::Central, reach });
    }

    /// Adds a point; y runs upward. Points of one group share a colour.
    pub fn point(&mut self, position: [f64; 2], label: impl Into<String>, group: Option<usize>, emphasis: Emphasis) {
        self.points.push(Point { position, label: label.into(), group, emphasis, reach: 0.0 });
    }

    /// Joins two points, numbered from 0 in the order they were added.
    pub fn line(&mut self, from: usize, to: usize) {
        self.lines.push([from, to]);
    }
}
