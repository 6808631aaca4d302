//! A cell around each of some places, such as planning units of which only the centres are known.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Places;

type Point = [f64; 2];

/// Enough to bound a cell of squares or of hexagons on every side.
const NEIGHBOURS: usize = 8;
/// Places lie on a lattice if this share of them have their nearest at the usual distance, give or take `PLAY`.
const REGULAR_SHARE: f64 = 0.8;
const PLAY: f64 = 0.05;

fn length([x, y]: Point) -> f64 {
    x.hypot(y)
}

/// The part of a convex polygon that is nearer to the origin than to a rival.
fn clipped(corners: &[Point], rival: Point) -> Vec<Point> {
    let excess = |[x, y]: Point| x * rival[0] + y * rival[1] - 0.5 * length(rival).powi(2);
    // A side that only touches the border adds no corner.
    let slack = 1e-9 * length(rival).powi(2);
    let mut kept = Vec::new();
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (here, there) = (excess(from), excess(to));
        if here <= slack {
            kept.push(from);
        }
        if here.min(there) < -slack && here.max(there) > slack {
            kept.push([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * here / (here - there)));
        }
    }
    kept
}

impl Places {
    /// For each, the corners of the ground that is nearest to it. Where no neighbour bounds that, it ends as it does on the
    /// opposite side, so a grid of squares or of hexagons comes out exactly, at its edges and holes too.
    pub fn cells(&self) -> Vec<Vec<Point>> {
        let middle = self.points.iter().map(|point| point[1]).sum::<f64>() / self.points.len() as f64;
        let squeeze = if self.geographic { middle.to_radians().cos().max(0.05) } else { 1.0 };
        let flat: Vec<Point> = self.points.iter().map(|&[x, y]| [squeeze * x, y]).collect();
        let index = RTree::bulk_load(flat.iter().map(|&point| GeomWithData::new(point, ())).collect());
        let around = |&[x, y]: &Point| -> Vec<Point> {
            let others = index
                .nearest_neighbor_iter([x, y])
                .take(2 * NEIGHBOURS)
                .map(|other| [other.geom()[0] - x, other.geom()[1] - y]);
            others.filter(|&offset| length(offset) > 0.0).take(NEIGHBOURS).collect()
        };
        let rivals: Vec<Vec<Point>> = flat.iter().map(around).collect();
        let mut gaps: Vec<f64> = rivals.iter().filter_map(|rivals| rivals.first().copied().map(length)).collect();
        gaps.sort_by(f64::total_cmp);
        let usual = gaps.get(gaps.len() / 2).copied().unwrap_or(1.0);
        let is_near_usual = |gap: f64| (gap - usual).abs() <= PLAY * usual;
        let regular = gaps.iter().filter(|&&gap| is_near_usual(gap)).count();
        let is_lattice = regular as f64 >= REGULAR_SHARE * gaps.len() as f64;

        // A place at the edge of a lattice lacks some neighbours, which one in its midst has.
        let spread = |rivals: &&Vec<Point>| rivals.iter().copied().map(length).sum::<f64>();
        let is_usual = |rivals: &&Vec<Point>| rivals.first().is_some_and(|&nearest| is_near_usual(length(nearest)));
        let midst =
            rivals.iter().filter(is_usual).min_by(|a, b| spread(a).total_cmp(&spread(b))).filter(|_| is_lattice);

        let cell = |(rivals, &[x, y]): (&Vec<Point>, &Point)| {
            let reach = if is_lattice { usual } else { rivals.last().copied().map_or(usual, length) };
            let square = [[-reach, -reach], [reach, -reach], [reach, reach], [-reach, reach]].to_vec();
            let mut corners = rivals.iter().fold(square, |corners, &rival| clipped(&corners, rival));
            if is_lattice || corners.iter().any(|&corner| length(corner) >= reach) {
                let both_ways = midst.unwrap_or(rivals).iter().flat_map(|&[x, y]| [[x, y], [-x, -y]]);
                corners = both_ways.fold(corners, |corners, rival| clipped(&corners, rival));
            }
            // In a single row, nothing bounds a cell above or below.
            if let Some(&[x, y]) = rivals.first().filter(|_| corners.iter().any(|&corner| length(corner) >= reach)) {
                corners = clipped(&clipped(&corners, [y, -x]), [-y, x]);
            }
            corners.into_iter().map(|corner| [x + corner[0] / squeeze, y + corner[1]]).collect()
        };
        rivals.iter().zip(&self.points).map(cell).collect()
    }
}

#[test]
fn the_cells_of_a_lattice_with_a_hole_tile_it() {
    let area = |corners: &Vec<Point>| {
        0.5 * corners.iter().zip(corners.iter().cycle().skip(1)).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>()
    };
    for (rows, shift, height) in [(5, 0.0, 1.0), (5, 0.5, 0.75_f64.sqrt()), (1, 0.0, 1.0)] {
        let point = |cell: i32| [f64::from(cell % 5) + shift * f64::from(cell / 5 % 2), height * f64::from(cell / 5)];
        let cells = Places::new((0..5 * rows).filter(|&cell| cell != 12).map(point).collect(), false).cells();
        assert!(cells.iter().all(|cell| (area(cell) - height).abs() < 1e-6), "{cells:?}");
    }
}
