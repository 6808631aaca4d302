//! Products of literals. Each becomes a helper variable, with rows that make it equal to its product.

use std::collections::HashMap;

use crate::{Constraint, Linear, Literal};

/// Starts the name of a row that only says what a product is.
pub const PRODUCT_ROW: &str = "the product ";

/// Helpers come after all the user's variables. Until those are known, they are numbered from here.
const FIRST: u32 = 1 << 31;

struct Product {
    factors: Vec<Literal>,
    cost: f64,
    line: usize,
}

#[derive(Default)]
pub(super) struct Products {
    list: Vec<Product>,
    numbers: HashMap<Vec<Literal>, u32>,
}

impl Products {
    /// The number for now of the product of these literals, of distinct variables in rising order.
    pub fn variable(&mut self, factors: Vec<Literal>, line: usize) -> u32 {
        *self.numbers.entry(factors).or_insert_with_key(|factors| {
            self.list.push(Product { factors: factors.clone(), cost: 0.0, line });
            FIRST + self.list.len() as u32 - 1
        })
    }

    /// `None` for one of the user's variables.
    pub fn cost_of(&mut self, variable: u32) -> Option<&mut f64> {
        Some(&mut self.list[variable.checked_sub(FIRST)? as usize].cost)
    }

    pub fn added_to(self, mut model: Linear) -> Linear {
        let first = model.columns.len() as u32;
        for entry in model.rows.iter_mut().flat_map(|row| &mut row.entries).filter(|entry| entry.0 >= FIRST) {
            entry.0 = entry.0 - FIRST + first;
        }
        for Product { factors, cost, line } in self.list {
            let word = |&(variable, value): &Literal| {
                format!("{}{}", if value { "" } else { "~" }, model.column_names.list()[variable as usize])
            };
            // No name in the file has a space.
            let name = factors.iter().map(word).collect::<Vec<_>>().join(" ");
            let helper = model.binary(&name, line);
            model.columns[helper as usize].cost = cost;
            // As clauses: it implies each factor, and all of them imply it.
            let mut clauses: Vec<Vec<Literal>> = factors.iter().map(|&factor| vec![factor, (helper, false)]).collect();
            clauses.push(factors.iter().map(|&(variable, value)| (variable, !value)).chain([(helper, true)]).collect());
            for (number, clause) in (1..).zip(clauses) {
                model.row_names.add(&format!("{PRODUCT_ROW}{name}, row {number}"));
                model.rows.push(Constraint {
                    lower: 1.0 - clause.iter().filter(|literal| !literal.1).count() as f64,
                    upper: f64::INFINITY,
                    tolerance: 0.0,
                    line,
                    entries: clause
                        .iter()
                        .map(|&(variable, value)| (variable, if value { 1.0 } else { -1.0 }))
                        .collect(),
                    condition: None,
                });
            }
            model.products.push(factors);
            model.helpers += 1;
        }
        model
    }
}
