//! Pictures of solutions: points or cells and the lines between them, or bars along a day.

use crate::{Cell, Naming};

/// What a mark is to the solution. They are drawn in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emphasis {
    /// Not in the solution.
    Unused,
    /// Ruled out by the user.
    Forbidden,
    /// In the solution, or served by it.
    Used,
    /// Wanted, but not reached.
    Uncovered,
    /// A hub of the solution, or a chosen cell.
    Central,
    /// A chosen site. Each is named, however many there are.
    Site,
    /// Likewise for one that the user required.
    Existing,
}

/// Something that a [`Drawing`] shows at a position.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mark {
    /// Its x, and its y, which runs upward.
    pub position: [f64; 2],
    /// Its name.
    pub name: Cell,
    /// What that is the name of.
    pub naming: Naming,
    /// Its part in the solution.
    pub emphasis: Emphasis,
    /// Marks of one group, such as a cluster, share a colour.
    pub group: Option<usize>,
    /// The radius of a ring around it, or zero.
    pub reach: f64,
    /// The name of the site that serves it.
    pub served_by: Option<Cell>,
    /// That site's number among the marks, if it is drawn. A line joins them, and they share a colour.
    pub site: Option<usize>,
    /// The corners of its cell, if it is drawn as one.
    pub corners: Vec<[f64; 2]>,
    /// Further properties, for GeoJSON.
    pub notes: Vec<(String, Cell)>,
}

impl Mark {
    /// A plain point, which is one of the choices.
    pub fn new(position: [f64; 2], name: impl Into<Cell>, emphasis: Emphasis) -> Self {
        let (naming, group, reach, served_by, site, corners, notes) = Default::default();
        Self { position, name: name.into(), naming, emphasis, group, reach, served_by, site, corners, notes }
    }
}

/// How a [`Bar`] is painted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shade {
    /// The work itself. Bars of one number share a colour, and neighbours of different numbers never do.
    Work(usize),
    /// What goes with it, such as travel.
    Overhead,
    /// A rest.
    Pause,
    /// Time off.
    Absence,
    /// Work that nobody does.
    Missed,
}

/// A span of time in one lane of a Gantt chart.
#[derive(Debug, Clone)]
pub struct Bar {
    /// Its start and its end, in hours after midnight.
    pub hours: [f64; 2],
    /// How it is painted.
    pub shade: Shade,
    /// What a pointer shows, and a search finds.
    pub name: String,
}

/// What a drawing's positions are.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum Surface {
    #[default]
    Sketch,
    /// With its unit, if that is known.
    Plane(Option<String>),
    Earth,
}

#[derive(Debug, Clone)]
pub(crate) struct Gantt {
    pub lanes: Vec<(String, Vec<Bar>)>,
    pub key: Vec<(Shade, String)>,
}

/// Marks and the lines between them. The default is a sketch, which is not to scale.
#[derive(Debug, Clone, Default)]
pub struct Drawing {
    pub(crate) surface: Surface,
    pub(crate) marks: Vec<Mark>,
    pub(crate) lines: Vec<[usize; 2]>,
    pub(crate) streets: Vec<[[f64; 2]; 2]>,
    /// What the key calls each sort of mark, in place of the usual words.
    pub(crate) meanings: Vec<(Emphasis, String)>,
    pub(crate) chart: Option<Gantt>,
}

impl Drawing {
    /// A map: positions are longitude and latitude in degrees, and radii are in metres.
    pub fn map() -> Self {
        Self { surface: Surface::Earth, ..Self::default() }
    }

    /// A plane, whose positions and radii are in this unit.
    pub fn plane(unit: Option<&str>) -> Self {
        Self { surface: Surface::Plane(unit.map(str::to_owned)), ..Self::default() }
    }

    /// A Gantt chart: named lanes from the top down, and what the key calls each shade. It shows no marks.
    pub fn gantt(lanes: Vec<(String, Vec<Bar>)>, key: &[(Shade, &str)]) -> Self {
        let key = key.iter().map(|&(shade, meaning)| (shade, meaning.to_owned())).collect();
        Self { chart: Some(Gantt { lanes, key }), ..Self::default() }
    }

    /// Adds a mark, and gives its number.
    pub fn add(&mut self, mark: Mark) -> usize {
        self.marks.push(mark);
        self.marks.len() - 1
    }

    /// Joins two marks, by their numbers.
    pub fn line(&mut self, from: usize, to: usize) {
        self.lines.push([from, to]);
    }

    /// Draws a faint line between two positions, under all else.
    pub fn street(&mut self, from: [f64; 2], to: [f64; 2]) {
        self.streets.push([from, to]);
    }

    /// Sets what the key calls one sort of mark.
    pub fn set_meaning(&mut self, emphasis: Emphasis, meaning: impl Into<String>) {
        self.meanings.push((emphasis, meaning.into()));
    }

    pub(crate) fn is_geographic(&self) -> bool {
        self.surface == Surface::Earth
    }
}
