//! The variables' bounds as a search narrows them, and what the rows make of that.

use std::collections::VecDeque;

use crate::program::{Change, LEAST_MOVE, LOWER, Program, TOLERANCE, UPPER, USEFUL, WAY};

/// Whole variables with wide bounds can push one another a unit at a time, so one call makes about this many passes.
const MOST_PASSES: usize = 10;

/// The least that one side of a row can come to, when it is written as an upper limit.
#[derive(Clone, Copy, Default)]
struct Least {
    finite: f64,
    infinite: i32,
    is_queued: bool,
}

impl Least {
    #[inline]
    fn add(&mut self, term: f64, times: i32) {
        if term.is_finite() {
            self.finite += f64::from(times) * term;
        } else {
            self.infinite += times;
        }
    }
}

/// Bounds that can be narrowed, and widened again in reverse order.
pub struct Domain {
    bounds: Vec<[f64; 2]>,
    /// Each change, with the value that it replaced.
    trail: Vec<Change>,
    /// These drift, and only say when a row is worth a visit. The visit adds it up afresh.
    leasts: Vec<[Least; 2]>,
    /// The most that one variable can move each row by. With more slack than that, it implies nothing.
    reaches: Vec<f64>,
    queue: VecDeque<(u32, usize)>,
    /// For each variable, the switches that it is in, if there are any; and those to look at.
    switches: Vec<Vec<u32>>,
    switch_queue: Vec<u32>,
    /// The row that failed last.
    pub culprit: Option<u32>,
    work: usize,
}

impl Domain {
    /// The program's own bounds. The first [`propagate`](Self::propagate) looks at every row.
    pub fn new(program: &Program) -> Self {
        let range = |&(column, value): &(u32, f64)| {
            value.abs() * (program.bounds[column as usize][UPPER] - program.bounds[column as usize][LOWER])
        };
        let mut switches = vec![Vec::new(); if program.switches.is_empty() { 0 } else { program.costs.len() }];
        for (number, switch) in (0..).zip(&program.switches) {
            switches[switch.binary as usize].push(number);
            switches[switch.then.column as usize].push(number);
        }
        let mut own = Self {
            bounds: program.bounds.clone(),
            trail: Vec::new(),
            leasts: vec![Default::default(); program.rows.len()],
            reaches: program.rows.lines().map(|row| row.iter().map(range).fold(0.0, f64::max)).collect(),
            queue: VecDeque::new(),
            switches,
            switch_queue: (0..program.switches.len() as u32).collect(),
            culprit: None,
            work: 4 * program.size(),
        };
        for row in 0..program.rows.len() {
            for side in [LOWER, UPPER].into_iter().filter(|&side| program.limits[row][side].is_finite()) {
                own.leasts[row][side] = own.add_up(program, row, side).0;
                own.enqueue(program, row, side);
            }
        }
        own
    }

    /// Each variable's bounds.
    pub fn bounds(&self) -> &[[f64; 2]] {
        &self.bounds
    }

    /// Whether a variable has one value left.
    pub fn is_fixed(&self, column: usize) -> bool {
        self.bounds[column][LOWER] == self.bounds[column][UPPER]
    }

    /// A point to [`undo`](Self::undo) to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// The variables whose bounds have changed since a mark, perhaps with repeats.
    pub fn changed_since(&self, mark: usize) -> impl Iterator<Item = usize> {
        self.trail[mark..].iter().map(|change| change.column as usize)
    }

    /// Takes back every change since a mark.
    pub fn undo(&mut self, program: &Program, mark: usize) {
        for (row, side) in self.queue.drain(..) {
            self.leasts[row as usize][side].is_queued = false;
        }
        self.switch_queue.clear();
        while self.trail.len() > mark
            && let Some(earlier) = self.trail.pop()
        {
            self.set(program, earlier, false);
        }
    }

    /// Narrows a bound, unless it is already narrower. Returns false if that leaves no value.
    pub fn tighten(&mut self, program: &Program, mut change: Change) -> bool {
        let bounds = self.bounds[change.column as usize];
        let (own, other) = (bounds[change.side], bounds[1 - change.side]);
        if change.excess(other) > TOLERANCE {
            return false;
        } else if change.excess(other) > 0.0 {
            change.value = other;
        }
        if change.excess(own) > 0.0 {
            self.trail.push(Change { value: own, ..change });
            self.set(program, change, true);
            self.switch_queue.extend(self.switches.get(change.column as usize).into_iter().flatten());
        }
        true
    }

    /// Gives a variable one value, and propagates that.
    pub fn fix(&mut self, program: &Program, column: usize, value: f64) -> bool {
        [LOWER, UPPER].into_iter().all(|side| self.tighten(program, Change::new(column, side, value)))
            && self.propagate(program)
    }

    /// Narrows all that the rows and the switches imply. Returns false if they cannot be met; then undo.
    pub fn propagate(&mut self, program: &Program) -> bool {
        let end = self.work + MOST_PASSES * (program.size() + 1000);
        loop {
            let holds = if let Some(switch) = self.switch_queue.pop() {
                self.visit_switch(program, switch as usize)
            } else if let Some((row, side)) = self.queue.pop_front() {
                self.leasts[row as usize][side].is_queued = false;
                self.culprit = Some(row);
                self.work > end || self.visit(program, row as usize, side)
            } else {
                return true;
            };
            if !holds {
                return false;
            }
        }
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> usize {
        3 * std::mem::take(&mut self.work)
    }

    fn set(&mut self, program: &Program, change: Change, is_narrower: bool) {
        let old = std::mem::replace(&mut self.bounds[change.column as usize][change.side], change.value);
        let column = program.columns.line(change.column as usize);
        for &(row, value) in column {
            // A lower bound sets the least of an upper limit's row, if its entry is positive.
            let (row, side) = (row as usize, change.side ^ usize::from(value > 0.0));
            if program.limits[row][side].is_finite() {
                let least = &mut self.leasts[row][side];
                least.add(WAY[side] * value * old, -1);
                least.add(WAY[side] * value * change.value, 1);
                if is_narrower {
                    self.enqueue(program, row, side);
                }
            }
        }
        self.work += 4 + 2 * column.len();
    }

    #[inline]
    fn enqueue(&mut self, program: &Program, row: usize, side: usize) {
        let least = &mut self.leasts[row][side];
        let may_imply = least.infinite == 1
            || least.infinite == 0 && WAY[side] * program.limits[row][side] - least.finite < self.reaches[row];
        if may_imply && !least.is_queued {
            least.is_queued = true;
            self.queue.push_back((row as u32, side));
        }
    }

    /// Also gives the most that rounding can have moved the sum.
    fn add_up(&self, program: &Program, row: usize, side: usize) -> (Least, f64) {
        let (mut least, mut size) = (Least::default(), program.limits[row][side].abs());
        let entries = program.rows.line(row);
        for &(column, value) in entries {
            let value = WAY[side] * value;
            let term = value * self.bounds[column as usize][usize::from(value < 0.0)];
            least.add(term, 1);
            size += if term.is_finite() { term.abs() } else { 0.0 };
        }
        (least, program.doubts[row] + f64::EPSILON * (entries.len() + 2) as f64 * size)
    }

    /// No variable can take more than the slack that the others leave at their least.
    fn visit(&mut self, program: &Program, row: usize, side: usize) -> bool {
        let (least, error) = self.add_up(program, row, side);
        self.leasts[row][side] = least;
        let (slack, tolerance) =
            (WAY[side] * program.limits[row][side] - least.finite + error, program.tolerances[row]);
        let entries = program.rows.line(row);
        self.work += 6 + 2 * entries.len();
        if least.infinite == 0 && slack < -tolerance {
            return false;
        }
        for &(column, value) in entries.iter().filter(|_| least.infinite <= 1) {
            let (column, value) = (column as usize, WAY[side] * value);
            let moved = usize::from(value > 0.0);
            let (near, far) = (self.bounds[column][1 - moved], self.bounds[column][moved]);
            if near.is_finite() && (least.infinite == 1 || value * (far - near) <= slack) {
                continue;
            }
            // From here on, in the way in which the bound lies.
            let (near, far) = (WAY[moved] * near, WAY[moved] * far);
            let from = if near.is_finite() { near } else { 0.0 };
            let (bound, least_gain) = if program.is_integer[column] {
                ((from + (slack + tolerance) / value.abs()).next_up().floor().max(near), 0.0)
            } else {
                let scale = if (far - near).is_finite() { far - near } else { far.abs().min(USEFUL) };
                ((from + slack / value.abs()).max(near), LEAST_MOVE * scale + TOLERANCE)
            };
            if far - bound > least_gain && bound.abs() < USEFUL {
                self.tighten(program, Change::new(column, moved, WAY[moved] * bound + 0.0));
            }
        }
        true
    }

    fn visit_switch(&mut self, program: &Program, number: usize) -> bool {
        let switch = program.switches[number];
        let (binary, then) = (switch.binary as usize, switch.then);
        self.culprit = None;
        if self.bounds[binary] == [f64::from(switch.on); 2] {
            return self.tighten(program, then);
        }
        then.excess(self.bounds[then.column as usize][1 - then.side]) <= TOLERANCE
            || self.tighten(program, Change::new(binary, usize::from(switch.on), f64::from(!switch.on)))
    }
}
