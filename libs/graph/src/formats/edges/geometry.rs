//! The lines of a table of roads: their lengths, and where their junctions lie.

use std::ops::Range;

use ateam::Result;
use ateam::input::{Input, Source, Table};
use ateam_tables::{Lines, Located, Side, Unit};
use rustc_hash::FxHashMap;

/// A stretch of road between two junctions: its row, its ends, and its length on the ground if it has a line.
pub(super) type Stretch = (usize, [u32; 2], Option<f64>);

/// Lines meet where they have the very same point.
type Spot = [u64; 2];

pub(super) struct Geometry {
    /// Every point of every line, as it is written and as it is measured.
    written: Vec<[f64; 2]>,
    located: Located,
    /// For each row, the points of each of its parts.
    parts: Vec<Vec<Range<usize>>>,
}

impl Geometry {
    /// `None` if no row has a line.
    pub fn new(input: &Input, source: &Source, lines: Lines) -> Result<Option<Self>> {
        let mut written = Vec::new();
        let mut add = |part: Vec<[f64; 2]>| {
            let start = written.len();
            written.extend(part);
            start..written.len()
        };
        let parts = lines.of_rows.into_iter().map(|parts| parts.into_iter().map(&mut add).collect()).collect();
        if written.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self { located: Located::of(input, source, written.clone(), lines.system, true)?, written, parts }))
    }

    /// Says that its lengths are used, and gives their unit.
    pub fn measure(&self, source: &Source) -> Option<Unit> {
        self.located.measure(source);
        self.located.unit()
    }

    fn spot(&self, point: usize) -> Spot {
        // Adding zero makes the two zeros one.
        self.written[point].map(|coordinate| (coordinate + 0.0).to_bits())
    }

    fn along(&self, points: Range<usize>) -> f64 {
        let places = &self.located.places;
        places.points[points].windows(2).map(|step| places.distance(step[0], step[1])).sum()
    }

    pub fn length(&self, row: usize) -> Option<f64> {
        self.parts[row].iter().map(|part| self.along(part.clone())).reduce(|a, b| a + b)
    }

    /// Cuts the lines at their junctions, which are named by their coordinates. A junction is the end of a line,
    /// or a point from which more than two ways lead.
    pub fn stretches(&self, table: &Table, junctions: &mut Side) -> Result<Vec<Stretch>> {
        let mut neighbours: FxHashMap<Spot, Vec<Option<Spot>>> = FxHashMap::default();
        for part in self.parts.iter().flatten() {
            for point in part.clone() {
                let beside =
                    [point.checked_sub(1), Some(point + 1)].map(|other| other.filter(|other| part.contains(other)));
                let known = neighbours.entry(self.spot(point)).or_default();
                for other in beside.map(|other| other.map(|other| self.spot(other))) {
                    if other != Some(self.spot(point)) && !known.contains(&other) && known.len() < 3 {
                        known.push(other);
                    }
                }
            }
        }
        let is_junction = |point: &usize| {
            let known = &neighbours[&self.spot(*point)];
            known.len() > 2 || known.contains(&None)
        };
        let mut stretches = Vec::new();
        for (index, row) in table.rows().iter().enumerate() {
            if self.parts[index].is_empty() {
                return Err(table.error(row, "this road's geometry is no line"));
            }
            for part in &self.parts[index] {
                let cuts: Vec<usize> = part.clone().filter(is_junction).collect();
                for cut in cuts.windows(2).filter(|cut| cut[1] > cut[0] + 1 || self.spot(cut[0]) != self.spot(cut[1])) {
                    let ends = [cut[0], cut[1]].map(|point| {
                        let junction = junctions.add(&format!(
                            "{} {}",
                            self.written[point][0] + 0.0,
                            self.written[point][1] + 0.0
                        ));
                        junctions.locate(junction, &self.located, point);
                        junction
                    });
                    stretches.push((index, ends, Some(self.along(cut[0]..cut[1] + 1))));
                }
            }
        }
        Ok(stretches)
    }

    /// Puts each named junction where its lines end. A line may be drawn against its road's direction, so the
    /// end that most of them share decides, and the direction only between equals.
    pub fn locate(&self, stretches: &[Stretch], junctions: &mut Side) {
        const ALONG: u32 = 3;
        const AGAINST: u32 = 2;
        let mut votes: FxHashMap<(u32, Spot), (u32, usize)> = FxHashMap::default();
        for &(row, ends, _) in stretches {
            let Some((first, last)) = self.parts[row].first().zip(self.parts[row].last()) else { continue };
            for (side, junction) in ends.into_iter().enumerate() {
                for (tip, point) in [first.start, last.end - 1].into_iter().enumerate() {
                    votes.entry((junction, self.spot(point))).or_insert((0, point)).0 +=
                        if tip == side { ALONG } else { AGAINST };
                }
            }
        }
        let mut ranked: Vec<(u32, usize, u32)> =
            votes.into_iter().map(|(key, (count, point))| (count, point, key.0)).collect();
        ranked.sort_unstable();
        for (_, point, junction) in ranked {
            junctions.locate(junction, &self.located, point);
        }
    }
}
