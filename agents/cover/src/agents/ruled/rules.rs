//! How some chosen columns stand to the rules, as they change.

use ateam_binary::BinaryModel;
use ateam_search::IndexSet;
use ateam_search::sparse::{Line, Sparse};

/// Each rule is a sum of amounts that must reach a demand. An equality is two of them, and the last is the objective.
pub(crate) struct Rules {
    rules: Sparse,
    columns: Sparse,
    /// By how much each sum passes its demand.
    surpluses: Vec<f64>,
    most_cost: f64,
    pub broken: IndexSet,
    pub chosen: IndexSet,
}

impl Rules {
    /// These rows of the model, over some of its variables in rising order, of which none is chosen. Of the other
    /// variables, the `fixed` ones are at 1.
    pub fn new(model: &BinaryModel, rows: &[u32], variables: &[u32], fixed: &[u32]) -> Self {
        let mut numbers = vec![Vec::new(); model.demands().len()];
        let mut surpluses = Vec::new();
        for &row in rows {
            for sign in [1.0, -1.0].into_iter().take(1 + usize::from(model.system().is_equality(row))) {
                numbers[row as usize].push((surpluses.len() as u32, sign));
                surpluses.push(-sign * model.demands()[row as usize]);
            }
        }
        let objective = surpluses.len() as u32;
        // No choice costs more, so the objective starts out as no rule at all.
        let most_cost = model.costs().iter().map(|cost| cost.abs()).sum();
        surpluses.push(most_cost);
        let numbers = &numbers;
        let entries = |variable: u32| {
            let own = model.column(variable).flat_map(move |(row, amount)| {
                numbers[row as usize].iter().map(move |&(rule, sign)| (rule, sign * amount))
            });
            own.chain([(objective, -model.costs()[variable as usize])])
        };
        for (rule, amount) in fixed.iter().flat_map(|&variable| entries(variable)) {
            surpluses[rule as usize] += amount;
        }
        let mut columns = Sparse::default();
        variables.iter().for_each(|&variable| columns.push(entries(variable)));
        let mut broken = IndexSet::new(surpluses.len());
        (0..).zip(&surpluses).for_each(|(rule, &surplus)| broken.set(rule, surplus < 0.0));
        let (rules, chosen) = (columns.transposed(surpluses.len()), IndexSet::new(variables.len()));
        Self { rules, columns, surpluses, most_cost, broken, chosen }
    }

    pub fn objective(&self) -> u32 {
        self.surpluses.len() as u32 - 1
    }

    /// Demands that the chosen and the fixed variables cost at most this, if that is less than before.
    pub fn limit_cost(&mut self, most: f64) {
        let most = most.min(self.most_cost);
        let objective = self.objective();
        self.surpluses[objective as usize] += most - std::mem::replace(&mut self.most_cost, most);
        self.broken.set(objective, self.surplus(objective) < 0.0);
    }

    /// A rule's columns, with their amounts.
    pub fn members(&self, rule: u32) -> Line<'_> {
        self.rules.line(rule)
    }

    pub fn surplus(&self, rule: u32) -> f64 {
        self.surpluses[rule as usize]
    }

    pub fn flip(&mut self, column: u32) {
        let direction = self.direction(column);
        self.chosen.toggle(column);
        let Self { columns, surpluses, broken, .. } = self;
        columns.line(column).visit(|rule, amount| {
            surpluses[rule] += direction * amount;
            broken.set(rule as u32, surpluses[rule] < 0.0);
        });
    }

    /// A rule that flipping a column would break, or break further.
    pub fn obstacle(&self, column: u32) -> Option<u32> {
        let direction = self.direction(column);
        let is_hurt =
            |&(rule, amount): &(u32, f64)| direction * amount < 0.0 && self.surplus(rule) + direction * amount < 0.0;
        self.columns.line(column).iter().find(is_hurt).map(|entry| entry.0)
    }

    /// Whether flipping a column would raise a rule's surplus.
    pub fn is_helped_by(&self, rule: u32, column: u32) -> bool {
        self.columns.line(column).iter().any(|entry| entry.0 == rule && self.direction(column) * entry.1 > 0.0)
    }

    fn direction(&self, column: u32) -> f64 {
        if self.chosen.contains(column) { -1.0 } else { 1.0 }
    }
}
