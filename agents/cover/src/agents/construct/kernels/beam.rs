//! Beam search for partitions of at most 128 rows, each set of rows one machine word or two.
//!
//! Partial partitions compete with those that cover as many rows. Each is judged by its reduced
//! cost so far, plus each open row's least reduced cost per row among the columns that still fit.
//! That sum is a lower bound for any multipliers, so it also prunes.

use ateam_cover_model::toolkit::Matrix;
use multiversion::multiversion;
use rustc_hash::FxHashSet;

pub(crate) const MOST_ROWS: usize = u128::BITS as usize;
const NO_PARENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Column {
    rows: u128,
    /// Its reduced cost, and that for each of its rows.
    cost: f32,
    share: f32,
    index: u32,
}

#[derive(Clone, Copy)]
struct State {
    open: u128,
    cost: f32,
    estimate: f32,
    /// Where in the trail its parent is, and the column that it added.
    parent: u32,
    column: u32,
}

/// The states that cover one number of rows.
#[derive(Clone)]
struct Layer {
    states: Vec<State>,
    /// A state with a greater estimate would not make the cut.
    threshold: f32,
}

impl Layer {
    /// Keeps the best `width` distinct states, best last.
    fn trim(&mut self, width: usize) -> bool {
        self.states.sort_unstable_by(|a, b| a.estimate.total_cmp(&b.estimate));
        let mut seen = FxHashSet::default();
        self.states.retain(|state| seen.insert(state.open));
        let is_cut = self.states.len() > width;
        if is_cut {
            self.threshold = self.states[width].estimate;
            self.states.truncate(width);
        }
        self.states.reverse();
        is_cut
    }
}

pub(crate) struct Beam {
    /// By rising share.
    columns: Vec<Column>,
    fitting: Vec<Column>,
    layers: Vec<Layer>,
    covered: usize,
    /// The parent and the column of each state that was expanded.
    trail: Vec<(u32, u32)>,
    width: usize,
    /// Only a partition of less reduced cost than this is wanted.
    room: f32,
    best: Option<Vec<u32>>,
    /// Whether any state was dropped for want of width.
    pub was_cut: bool,
}

impl Beam {
    /// Looks for a partition that costs less than `cutoff`.
    pub fn new(matrix: &Matrix, multipliers: &[f64], cutoff: f64, width: usize) -> Self {
        let column = |((index, rows), cost): ((u32, &[u32]), f64)| Column {
            rows: rows.iter().fold(0, |set, &row| set | 1 << row),
            cost: cost as f32,
            share: (cost / rows.len() as f64) as f32,
            index,
        };
        let priced = (0..).zip(matrix.columns().iter()).zip(matrix.reduced_costs(multipliers));
        let mut columns: Vec<Column> = priced.map(column).collect();
        columns.sort_unstable_by(|a, b| a.share.total_cmp(&b.share));
        let mut layers = vec![Layer { states: Vec::new(), threshold: f32::INFINITY }; matrix.row_count()];
        let open = u128::MAX >> (MOST_ROWS - matrix.row_count());
        layers[0].states.push(State { open, cost: 0.0, estimate: f32::NEG_INFINITY, parent: NO_PARENT, column: 0 });
        let room = (cutoff - multipliers.iter().sum::<f64>()) as f32;
        Self {
            columns,
            fitting: Vec::new(),
            layers,
            covered: 0,
            trail: Vec::new(),
            width,
            room,
            best: None,
            was_cut: false,
        }
    }

    /// The best partition found since the last call.
    pub fn take_solution(&mut self) -> Option<Vec<u32>> {
        self.best.take()
    }

    /// Expands one state, and returns the work done; `None` when there are no more.
    pub fn advance(&mut self) -> Option<usize> {
        loop {
            if let Some(state) = self.layers.get_mut(self.covered)?.states.pop() {
                return Some(expand(self, state));
            }
            self.layers[self.covered].states = Vec::new();
            self.covered += 1;
            self.was_cut |= self.layers.get_mut(self.covered)?.trim(self.width);
        }
    }

    /// The open row that the fewest fitting columns have, as a set.
    #[inline(always)]
    fn scarcest_row(&self, open: u128) -> u128 {
        // Each row's count, in binary across these words, so that a column is added to all rows at once.
        let mut digits = [0_u128; 32];
        for column in &self.fitting {
            let mut carry = column.rows;
            for digit in &mut digits {
                (*digit, carry) = (*digit ^ carry, *digit & carry);
                if carry == 0 {
                    break;
                }
            }
        }
        let least = digits.iter().rev().fold(open, |rows, digit| if rows & !digit == 0 { rows } else { rows & !digit });
        1 << least.trailing_zeros()
    }

    fn record(&mut self, last: State) {
        self.room = last.cost;
        let mut columns = vec![last.column];
        let mut link = self.trail[last.parent as usize];
        while link.0 != NO_PARENT {
            columns.push(link.1);
            link = self.trail[link.0 as usize];
        }
        self.best = Some(columns);
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+popcnt"))]
fn expand(beam: &mut Beam, state: State) -> usize {
    if state.estimate >= beam.room {
        return 1;
    }
    let parent = beam.trail.len() as u32;
    beam.trail.push((state.parent, state.column));
    // No other column of the partition can lower the cost by more than the least share does for every row.
    let most_relief = beam.columns.first().map_or(0.0, |first| first.share.min(0.0)) * state.open.count_ones() as f32;
    let dearest = beam.room - state.cost - most_relief;
    beam.fitting.clear();
    beam.fitting.extend(beam.columns.iter().filter(|column| column.rows & !state.open == 0 && column.cost < dearest));
    let row = beam.scarcest_row(state.open);
    let mut work = 100 + beam.columns.len() + 10 * beam.fitting.len();
    for place in 0..beam.fitting.len() {
        let column = beam.fitting[place];
        if column.rows & row == 0 {
            continue;
        }
        let cost = state.cost + column.cost;
        let mut child = State { open: state.open & !column.rows, cost, estimate: cost, parent, column: column.index };
        let covered = beam.layers.len() - child.open.count_ones() as usize;
        let Some(layer) = beam.layers.get_mut(covered) else {
            if cost < beam.room {
                beam.record(child);
            }
            continue;
        };
        if let Some(rest) = least_rest(&beam.fitting, child.open, beam.room.min(layer.threshold) - cost, &mut work) {
            child.estimate += rest;
            layer.states.push(child);
            if layer.states.len() > 2 * beam.width {
                beam.was_cut |= layer.trim(beam.width);
            }
        }
    }
    work
}

/// The sum of the open rows' least shares; `None` if a row has no column, or the sum reaches `limit`.
#[inline(always)]
fn least_rest(columns: &[Column], open: u128, limit: f32, work: &mut usize) -> Option<f32> {
    let mut unpriced = open;
    let mut sum = 0.0;
    for column in columns {
        *work += 1;
        if column.rows & !open == 0 && column.rows & unpriced != 0 {
            // Shares only rise from here.
            if sum + column.share * unpriced.count_ones() as f32 >= limit {
                return None;
            }
            sum += column.share * (column.rows & unpriced).count_ones() as f32;
            unpriced &= !column.rows;
            if unpriced == 0 {
                return Some(sum);
            }
        }
    }
    None
}
