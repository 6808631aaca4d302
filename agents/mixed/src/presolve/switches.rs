//! Switches that are settled, or that a row can stand for.

use super::Infeasible;
use super::draft::Draft;
use crate::program::{Change, TOLERANCE};

/// With a larger coefficient than this on its 0-1 variable, a row is met by a value that only looks whole.
const MOST_REACH: f64 = 1e6;

impl Draft {
    pub(super) fn reduce_switches(&mut self, may_add_rows: bool) -> Result<(), Infeasible> {
        // Settling one may fix a variable of another.
        while (0..self.switches.len())
            .try_fold(false, |any, number| Ok(self.reduce_switch(number, may_add_rows)? || any))?
        {}
        Ok(())
    }

    /// Says whether it is gone.
    fn reduce_switch(&mut self, number: usize, may_add_rows: bool) -> Result<bool, Infeasible> {
        let Some(switch) = self.switches[number] else { return Ok(false) };
        let (binary, then, column) = (switch.binary as usize, switch.then, switch.then.column as usize);
        let bounds = self.columns[column].bounds;
        let (far, is_impossible) = (bounds[then.side], then.excess(bounds[1 - then.side]) > TOLERANCE);
        let is_settled = self.columns[binary].is_fixed();
        let needs_row = !is_settled && !is_impossible && then.excess(far) > 0.0 && !self.columns[column].is_fixed();
        if needs_row && (!may_add_rows || then.excess(far) > MOST_REACH) {
            return Ok(false);
        }
        self.switches[number] = None;
        self.changes += 1;
        for own in [binary, column] {
            self.columns[own].switches.retain(|&other| other as usize != number);
            self.columns[own].is_dirty = true;
        }
        if self.columns[binary].bounds == [f64::from(switch.on); 2] {
            self.tighten(then);
            return if is_impossible { Err(Infeasible(None)) } else { Ok(true) };
        } else if is_impossible {
            self.tighten(Change::new(binary, usize::from(switch.on), f64::from(!switch.on)));
        } else if needs_row {
            let is_slack = self.is_free_to_move(column, then.side) && then.excess(bounds[1 - then.side]) <= 0.0;
            let (entries, limits) = switch.as_row(far);
            // A variable that nothing else holds back may as well be as far as the row lets it.
            let row = self.add_row(entries, if is_slack { [limits[then.side]; 2] } else { limits });
            if is_slack {
                let entries = self.entries(column);
                self.eliminate(column, (row, 1.0), &entries, bounds);
            }
        }
        Ok(true)
    }

    /// Whether no row, switch or cost keeps a continuous variable from one of its sides.
    fn is_free_to_move(&mut self, column: usize, side: usize) -> bool {
        let entries = self.entries(column);
        let own = &self.columns[column];
        let is_open =
            |&(row, value): &(u32, f64)| self.rows[row as usize].limits[side ^ usize::from(value < 0.0)].is_infinite();
        own.cost == 0.0 && !own.is_integer && own.switches.is_empty() && entries.iter().all(is_open)
    }
}
