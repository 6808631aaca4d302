//! What follows from fixing some variables. This is both the presolve and the work at a tree's node.

use ateam_search::sparse::{Sparse, pick};
use ateam_search::{Fixing, SafeSum};

use super::{Part, System, rounding};

/// A row's room, under the fixings so far.
#[derive(Clone, Copy)]
struct Room {
    /// By how much its greatest possible activity exceeds its demand.
    surplus: f64,
    /// By how much its least possible activity falls short of it.
    shortfall: f64,
    largest: f64,
    rounding: f64,
}

struct Propagation<'a> {
    system: &'a System,
    values: Vec<Option<bool>>,
    rooms: Vec<Room>,
    /// Rows that may force a variable, or be broken.
    tight: Vec<u32>,
    is_tight: Vec<bool>,
}

impl System {
    /// The part that these fixings leave, with at least one of its optima. It fails with a row that
    /// cannot be met, or with none if two fixings clash.
    pub(crate) fn fixing(&self, fixings: &[Fixing]) -> Result<Part, Option<u32>> {
        let mut propagation = Propagation::new(self);
        for &Fixing { variable, value } in fixings {
            match propagation.values[variable as usize] {
                None => propagation.fix(variable, value),
                Some(earlier) if earlier != value => return Err(None),
                Some(_) => {}
            }
        }
        propagation.force()?;
        while propagation.fix_one_sided() {
            propagation.force()?;
        }
        Ok(propagation.remainder())
    }
}

impl<'a> Propagation<'a> {
    fn new(system: &'a System) -> Self {
        let room = |row: u32| {
            let line = system.rows.line(row);
            let most = line.ones.len() as f64 + line.values.iter().map(|value| value.max(0.0)).sum::<f64>();
            let least: f64 = line.values.iter().map(|value| value.min(0.0)).sum();
            let demand = system.demands[row as usize];
            Room {
                surplus: most - demand,
                shortfall: demand - least,
                largest: line.largest(),
                rounding: rounding(line),
            }
        };
        Self {
            system,
            values: vec![None; system.costs.len()],
            rooms: system.row_ids().map(room).collect(),
            tight: system.row_ids().collect(),
            is_tight: vec![true; system.demands.len()],
        }
    }

    fn fix(&mut self, variable: u32, value: bool) {
        self.values[variable as usize] = Some(value);
        self.system.columns.line(variable).visit(|row, coefficient| {
            let room = &mut self.rooms[row];
            let left = if (coefficient > 0.0) == value { &mut room.shortfall } else { &mut room.surplus };
            *left -= coefficient.abs();
            if *left < room.largest && !self.is_tight[row] {
                self.is_tight[row] = true;
                self.tight.push(row as u32);
            }
        });
    }

    /// A variable is forced if its other value would take more room than a row has.
    fn force(&mut self) -> Result<(), Option<u32>> {
        while let Some(row) = self.tight.pop() {
            self.is_tight[row as usize] = false;
            let room = self.rooms[row as usize];
            let below = room.surplus + room.rounding;
            let above = if self.system.is_equality(row) { room.shortfall + room.rounding } else { f64::INFINITY };
            if below < 0.0 || above < 0.0 {
                return Err(Some(row));
            } else if below.min(above) >= room.largest {
                continue;
            }
            for (variable, coefficient) in self.system.rows.line(row).iter() {
                if self.values[variable as usize].is_none() && coefficient.abs() > below.min(above) {
                    self.fix(variable, (coefficient > 0.0) == (coefficient.abs() > below));
                }
            }
        }
        Ok(())
    }

    /// Whether some value of the free variables could break a row.
    fn is_live(&self, row: u32) -> bool {
        let room = &self.rooms[row as usize];
        room.shortfall + room.rounding > 0.0 || self.system.is_equality(row) && room.surplus > 0.0
    }

    /// A value that costs no more and harms no live row is in some optimum. Returns whether any was fixed.
    fn fix_one_sided(&mut self) -> bool {
        let system = self.system;
        let mut any = false;
        for variable in system.variables() {
            if self.values[variable as usize].is_some() {
                continue;
            }
            let is_harmless = |value: bool| {
                let mut live = system.columns.line(variable).iter().filter(|&(row, _)| self.is_live(row));
                live.all(|(row, coefficient)| !system.is_equality(row) && (coefficient > 0.0) == value)
            };
            let cost = system.costs[variable as usize];
            let choices = [(false, cost >= 0.0), (true, cost <= 0.0)];
            if let Some((value, _)) = choices.into_iter().find(|&(value, is_free)| is_free && is_harmless(value)) {
                self.fix(variable, value);
                any = true;
            }
        }
        any
    }

    fn remainder(&self) -> Part {
        let system = self.system;
        let with =
            |value: Option<bool>| system.variables().filter(move |&variable| self.values[variable as usize] == value);
        let variables: Vec<u32> = with(None).collect();
        let ones: Vec<u32> = with(Some(true)).collect();
        let mut numbers = vec![u32::MAX; system.costs.len()];
        for (number, &variable) in (0..).zip(&variables) {
            numbers[variable as usize] = number;
        }

        let rows: Vec<u32> = system.row_ids().filter(|&row| self.is_live(row)).collect();
        let mut lines = Sparse::default();
        let mut demands = Vec::with_capacity(rows.len());
        for &row in &rows {
            let line = system.rows.line(row);
            let room = &self.rooms[row as usize];
            // A coefficient beyond the shortfall meets the row alone, and so does the shortfall itself.
            let cap = if room.rounding == 0.0 && !system.is_equality(row) { room.shortfall } else { f64::INFINITY };
            let free = line.iter().filter(|&(variable, _)| numbers[variable as usize] != u32::MAX);
            lines.push(free.map(|(variable, coefficient)| (numbers[variable as usize], coefficient.min(cap))));
            let taken = line.iter().filter(|&(variable, _)| self.values[variable as usize] == Some(true));
            demands.push(taken.fold(SafeSum::from(system.demands[row as usize]), |left, entry| left - entry.1).lower());
        }
        let equalities = rows.partition_point(|&row| system.is_equality(row));
        let cost = system.cost_of(&ones);
        Part {
            system: System::new(pick(&system.costs, &variables), lines, demands, equalities),
            rows,
            variables,
            ones,
            cost,
        }
    }
}
