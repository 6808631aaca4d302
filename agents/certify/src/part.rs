//! What is left of a formula once some variables are fixed. All of it is exact.

use ateam::Formula;
use ateam_search::sparse::Lists;

use crate::cuts::Cut;

#[derive(Default)]
pub(crate) struct Part {
    /// The free variables, in the formula's numbering.
    pub variables: Vec<u32>,
    /// The rows that may yet fail, by their ids in the proof.
    pub rows: Vec<u64>,
    pub costs: Vec<i64>,
    /// What each row still needs.
    pub needs: Vec<i64>,
    /// For each variable its rows, and then all their coefficients end to end.
    pub columns: Lists,
    pub coefficients: Vec<i64>,
    starts: Vec<usize>,
    /// The variables that are fixed at 1, and their cost.
    pub ones: Vec<u32>,
    pub fixed_cost: i64,
}

impl Part {
    /// The formula's rows, and then the cuts.
    pub fn whole(formula: &Formula, cuts: &[Cut]) -> Self {
        let rows = (1..).zip(&formula.rows).map(|(id, (terms, least))| (id, terms, *least));
        let mut columns = vec![Vec::new(); formula.costs.len()];
        let (mut ids, mut needs) = (Vec::new(), Vec::new());
        for (row, (id, terms, least)) in (0..).zip(rows.chain(cuts.iter().map(|cut| (cut.id, &cut.terms, cut.least)))) {
            for &(variable, coefficient) in terms {
                columns[variable as usize].push((row, coefficient));
            }
            ids.push(id);
            needs.push(least);
        }
        let mut part = Self::empty(ids, needs, Vec::new(), 0);
        for ((variable, column), &cost) in (0..).zip(columns).zip(&formula.costs) {
            part.push(variable, cost, column.into_iter());
        }
        part
    }

    fn empty(rows: Vec<u64>, needs: Vec<i64>, ones: Vec<u32>, fixed_cost: i64) -> Self {
        let (variables, costs, coefficients) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            variables,
            rows,
            costs,
            needs,
            columns: Lists::default(),
            coefficients,
            starts: vec![0],
            ones,
            fixed_cost,
        }
    }

    fn push(&mut self, variable: u32, cost: i64, entries: impl Iterator<Item = (u32, i64)>) {
        self.variables.push(variable);
        self.costs.push(cost);
        self.columns.push(entries.map(|(row, coefficient)| {
            self.coefficients.push(coefficient);
            row
        }));
        self.starts.push(self.coefficients.len());
    }

    /// Where a variable's entries lie among the coefficients.
    #[inline]
    pub fn span(&self, variable: usize) -> std::ops::Range<usize> {
        self.starts[variable]..self.starts[variable + 1]
    }

    #[inline]
    pub fn column(&self, variable: usize) -> impl Iterator<Item = (usize, i64)> {
        let rows = self.columns.get(variable as u32).iter().map(|&row| row as usize);
        rows.zip(self.coefficients[self.span(variable)].iter().copied())
    }

    /// The most that it can cost.
    pub fn ceiling(&self) -> i64 {
        self.fixed_cost + self.costs.iter().map(|&cost| cost.max(0)).sum::<i64>()
    }

    pub fn size(&self) -> usize {
        self.coefficients.len() + 4 * (self.variables.len() + self.rows.len())
    }

    /// Fixes whatever a single row forces, as the checker's unit propagation does. Returns false if a row fails.
    fn propagate(&self, values: &mut [Option<bool>]) -> bool {
        // How far each row's greatest possible sum lies above its need.
        let mut slacks: Vec<i64> = self.needs.iter().map(|need| -need).collect();
        for (variable, value) in values.iter().enumerate().filter(|(_, value)| **value != Some(false)) {
            self.column(variable)
                .for_each(|(row, entry)| slacks[row] += if value.is_some() { entry } else { entry.max(0) });
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) && slacks.iter().all(|&slack| slack >= 0) {
            for (variable, value) in values.iter_mut().enumerate().filter(|(_, value)| value.is_none()) {
                let Some((_, forcing)) = self.column(variable).find(|&(row, entry)| entry.abs() > slacks[row]) else {
                    continue;
                };
                (*value, has_changed) = (Some(forcing > 0), true);
                let losses = self.column(variable).filter(|(_, entry)| (*entry > 0) != (forcing > 0));
                losses.for_each(|(row, entry)| slacks[row] -= entry.abs());
            }
        }
        slacks.iter().all(|&slack| slack >= 0)
    }

    /// What these values and their consequences leave, and which of this one's rows it has. `None` if a row fails.
    pub fn narrowed(&self, mut values: Vec<Option<bool>>) -> Option<(Self, Vec<u32>)> {
        if !self.propagate(&mut values) {
            return None;
        }
        let (mut needs, mut ones, mut fixed_cost) = (self.needs.clone(), self.ones.clone(), self.fixed_cost);
        let mut least_sums = vec![0; needs.len()];
        for (variable, value) in values.iter().enumerate() {
            if *value == Some(true) {
                self.column(variable).for_each(|(row, entry)| needs[row] -= entry);
                ones.push(self.variables[variable]);
                fixed_cost += self.costs[variable];
            } else if value.is_none() {
                self.column(variable).for_each(|(row, entry)| least_sums[row] += entry.min(0));
            }
        }
        let kept: Vec<u32> =
            (0..needs.len() as u32).filter(|&row| least_sums[row as usize] < needs[row as usize]).collect();
        let mut numbers = vec![None; needs.len()];
        (0..).zip(&kept).for_each(|(number, &row)| numbers[row as usize] = Some(number));
        let mut part = Self::empty(
            ateam_search::sparse::pick(&self.rows, &kept),
            ateam_search::sparse::pick(&needs, &kept),
            ones,
            fixed_cost,
        );
        for variable in (0..values.len()).filter(|&variable| values[variable].is_none()) {
            let entries = self.column(variable).filter_map(|(row, entry)| Some((numbers[row]?, entry)));
            part.push(self.variables[variable], self.costs[variable], entries);
        }
        Some((part, kept))
    }
}
