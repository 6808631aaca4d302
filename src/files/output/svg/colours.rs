//! A colour for each group, such that neighbours differ.

use std::collections::BTreeMap;

use super::projection::Point;
use crate::Mark;

/// Hues that can be told apart side by side. None is red or grey, which mark what is missed and what is not used.
pub(super) const PALETTE: [&str; 8] =
    ["#2f6fd9", "#f08c1a", "#2ca05a", "#9457c9", "#1fb5c4", "#8c5a3c", "#c9b50f", "#ee82c3"];
/// A group is kept apart from this many of the latest, so that a vast number of them takes no longer than the rest.
const MOST_RIVALS: usize = 3000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Given(usize),
    /// A site, by its number among the marks, and those that it serves.
    Catchment(usize),
}

/// For each mark, that of its group, if it is in one. Each group in turn takes the colour whose nearest use is farthest off.
pub(super) fn of(marks: &[Mark], points: &[Point]) -> Vec<Option<&'static str>> {
    let mut groups: Vec<Option<Group>> =
        marks.iter().map(|mark| mark.group.map(Group::Given).or(mark.site.map(Group::Catchment))).collect();
    for site in marks.iter().filter_map(|mark| mark.site) {
        groups[site] = Some(Group::Catchment(site));
    }
    let mut sums: BTreeMap<Group, [f64; 3]> = BTreeMap::new();
    for (group, [x, y]) in groups.iter().zip(points).filter_map(|(group, point)| Some(((*group)?, point))) {
        let sum = sums.entry(group).or_default();
        *sum = [sum[0] + x, sum[1] + y, sum[2] + 1.0];
    }
    let mut centres: Vec<(Group, Point)> =
        sums.into_iter().map(|(group, [x, y, count])| (group, [x / count, y / count])).collect();
    // From the top down, each has only a few coloured neighbours when its turn comes.
    centres.sort_by(|a, b| a.1[1].total_cmp(&b.1[1]));
    let mut coloured: Vec<(Point, usize)> = Vec::new();
    let mut colours = BTreeMap::new();
    for (group, [x, y]) in centres {
        let mut nearest = [f64::INFINITY; PALETTE.len()];
        for &(other, colour) in coloured.iter().rev().take(MOST_RIVALS) {
            nearest[colour] = nearest[colour].min((other[0] - x).powi(2) + (other[1] - y).powi(2));
        }
        let colour = (0..PALETTE.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        coloured.push(([x, y], colour));
        colours.insert(group, PALETTE[colour]);
    }
    groups.into_iter().map(|group| colours.get(&group?).copied()).collect()
}

#[test]
fn no_two_neighbours_on_a_grid_share_a_colour() {
    let points: Vec<Point> = (0..100).map(|cell| [f64::from(cell % 10), f64::from(cell / 10)]).collect();
    let mark = |(group, &point)| Mark { group: Some(group), ..Mark::new(point, "", crate::Emphasis::Used) };
    let colours = of(&points.iter().enumerate().map(mark).collect::<Vec<_>>(), &points);
    for (a, b) in (0..100).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let distance = (points[a][0] - points[b][0]).hypot(points[a][1] - points[b][1]);
        assert!(distance > 1.5 || colours[a] != colours[b], "{a} and {b}");
    }
}
