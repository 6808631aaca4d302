//! Where the names in a picture go: none over another, and none over a site.

use rustc_hash::FxHashSet;

use super::projection::{Frame, Point};
use super::symbols::{FONT_SIZE, Style, is_site};
use crate::input::excerpt;
use crate::{Emphasis, Mark};

/// More names than this, of marks that are no sites, would bury the picture. Every mark has its name as a tooltip.
const MOST_LABELS: usize = 60;
/// Not even a large map could be read with more.
const MOST_SITES: usize = 3000;
/// What is taken is kept in squares of this side.
const GRAIN: f64 = 3.0;
/// A name that finds no room tries again this much farther out, with a line to its mark.
const STRIDE: f64 = 12.0;
/// From this many strides on, that line may cross other names.
const TIDY_STRIDES: usize = 12;
/// The directions that are tried, in turns, the likeliest to read well first.
const DIRECTIONS: [f64; 16] =
    [0.0, 0.5, 0.875, 0.125, 0.625, 0.375, 0.75, 0.25, 0.9375, 0.0625, 0.5625, 0.4375, 0.8125, 0.1875, 0.6875, 0.3125];

pub(super) struct Label {
    pub text: String,
    pub frame: Frame,
    /// Where its mark is.
    pub point: Point,
    /// Where a line from there meets it, if it stands apart.
    pub leader: Option<Point>,
}

/// What a text takes in the widest of the usual fonts.
pub(super) fn width(text: &str) -> f64 {
    let of = |letter: char| match letter {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | ' ' => 0.34,
        'f' | 'r' | 't' | '-' | '(' | ')' | '/' => 0.42,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '…' => 1.0,
        'A'..='Z' | '&' | '#' | '+' | '=' | '<' | '>' => 0.8,
        _ if letter.is_ascii() => 0.64,
        '\u{2e80}'.. => 1.1,
        _ => 0.8,
    };
    FONT_SIZE * text.chars().map(of).sum::<f64>()
}

type Square = [i32; 2];

fn square([x, y]: Point) -> Square {
    [x, y].map(|coordinate| (coordinate / GRAIN).floor() as i32)
}

fn squares_of(frame: Frame) -> impl Iterator<Item = Square> {
    let ([left, top], [right, bottom]) = (square([frame.left, frame.top]), square([frame.right, frame.bottom]));
    (left..=right).flat_map(move |x| (top..=bottom).map(move |y| [x, y]))
}

fn squares_along(from: Point, to: Point) -> impl Iterator<Item = Square> {
    let steps = ((to[0] - from[0]).hypot(to[1] - from[1]) / GRAIN).ceil().max(1.0);
    (0..=steps as usize)
        .map(move |step| square([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f64 / steps)))
}

#[derive(Default)]
struct Room {
    /// The squares under names, and those under any name, mark or leader.
    written: FxHashSet<Square>,
    taken: FxHashSet<Square>,
}

impl Room {
    /// The nearest free place for a name. The picture grows to hold it, so there always is one.
    fn take(&mut self, text: String, point: Point, clearance: f64) -> Label {
        let size = [width(&text) + 2.0, 1.2 * FONT_SIZE];
        for strides in 0.. {
            for direction in DIRECTIONS {
                let (sin, cos) = (direction * std::f64::consts::TAU).sin_cos();
                let distance = clearance + STRIDE * strides as f64;
                let end = [point[0] + distance * cos, point[1] + distance * sin];
                let lean = [cos, sin].map(|part| (2.0 * part).clamp(-1.0, 1.0));
                let frame = Frame::at([0, 1].map(|axis| end[axis] + lean[axis] * size[axis] / 2.0), size);
                let crosses = || squares_along(point, end).any(|square| self.written.contains(&square));
                if squares_of(frame).any(|square| self.taken.contains(&square)) || strides < TIDY_STRIDES && crosses() {
                    continue;
                }
                self.written.extend(squares_of(frame));
                self.taken.extend(squares_of(frame).chain(squares_along(point, end)));
                return Label { text, frame, point, leader: (strides > 0).then_some(end) };
            }
        }
        unreachable!("only so many squares are taken")
    }
}

/// Names every site. It names all other points if they are few, or else the central ones if those are.
pub(super) fn placed(marks: &[Mark], lines: &[[usize; 2]], points: &[Point], radius: f64) -> Vec<Label> {
    let those = |test: &dyn Fn(&Mark) -> bool| -> Vec<usize> {
        (0..marks.len()).filter(|&number| marks[number].corners.is_empty() && test(&marks[number])).collect()
    };
    let mut named = those(&is_site);
    let (others, centrals) = (those(&|mark| !is_site(mark)), those(&|mark| mark.emphasis == Emphasis::Central));
    if named.len() > MOST_SITES {
        return Vec::new();
    } else if others.len() <= MOST_LABELS {
        named.extend(others);
    } else if centrals.len() <= MOST_LABELS {
        named.extend(centrals);
    }
    let radius_of = |number: usize| Style::of(marks[number].emphasis, radius).radius + 1.0;
    let mut room = Room::default();
    for &number in &named {
        room.taken.extend(squares_of(Frame::at(points[number], [2.0 * radius_of(number); 2])));
    }
    for &[from, to] in lines.iter().filter(|_| marks.len() <= MOST_LABELS) {
        room.taken.extend(squares_along(points[from], points[to]));
    }
    // A place that is also a site is two marks.
    let mut seen = FxHashSet::default();
    named.retain(|&number| seen.insert((marks[number].name.to_string(), points[number].map(f64::to_bits))));
    let label = |number: usize| {
        room.take(excerpt(&marks[number].name.to_string()), points[number], radius_of(number) + GRAIN + 0.5)
    };
    named.into_iter().map(label).collect()
}

#[test]
fn every_site_of_a_crowd_is_named_and_none_is_hidden() {
    let points: Vec<Point> = (0..200).map(|site| [f64::from(site * 37 % 101), f64::from(site * 53 % 211)]).collect();
    let site = |(number, &point): (usize, &Point)| Mark::new(point, format!("Station {number}"), Emphasis::Site);
    let mut marks: Vec<Mark> = points.iter().enumerate().map(site).collect();
    marks.push(Mark { emphasis: Emphasis::Used, ..marks[0].clone() });
    let labels = placed(&marks, &[], &[&points[..], &points[..1]].concat(), 2.0);
    assert_eq!(labels.len(), points.len());
    let overlap = |a: Frame, b: Frame| a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    for (place, label) in labels.iter().enumerate() {
        assert!(labels[..place].iter().all(|other| !overlap(label.frame, other.frame)));
        assert!(points.iter().all(|&point| !overlap(label.frame, Frame::at(point, [13.0; 2]))));
    }
}
