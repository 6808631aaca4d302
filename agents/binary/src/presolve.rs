//! The reductions for general models, beyond what fixing does. Each keeps at least one optimum.
//!
//! They are limited by work, never by time, so that a model is the same on every machine. Rows of
//! real numbers take part only in probing.

mod cliques;
mod dominance;
mod probing;
mod rows;

use ateam_search::SafeSum;
use ateam_search::sparse::Sparse;
use probing::Findings;

use crate::kernels::cdcl::Literal;
use crate::system::{Part, System};

/// Later rounds find little, and each passes over the whole model several times.
const MOST_ROUNDS: usize = 4;
/// Another round follows only one that took away this share of the model.
const LEAST_GAIN: f64 = 0.05;

/// A variable that presolve has replaced: it is 1 exactly where the literal is true.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Alias {
    pub variable: u32,
    pub literal: Literal,
}

/// What is left, and the aliases in the outer numbering. `None` if there is no solution.
pub(crate) fn reduce(mut part: Part) -> Option<(Part, Vec<Alias>)> {
    let mut aliases = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let size = part.system.size();
        part.replace_rows(rows::simplified(&part.system));
        let Findings { fixings, aliases: found } = probing::probe(&part.system)?;
        let outer = |variable: u32| part.variables[variable as usize];
        aliases.extend(found.iter().map(|alias| Alias {
            variable: outer(alias.variable),
            literal: Literal::new(outer(alias.literal.variable()), alias.literal.value()),
        }));
        substitute(&mut part, &found);
        part = part.fixing(&fixings).ok()?;
        part = part.fixing(&dominance::dominated(&part.system)).ok()?;
        if part.system.size() as f64 >= (1.0 - LEAST_GAIN) * size as f64 {
            break;
        }
    }
    discount(&mut part);
    Some((part, aliases))
}

/// Exactly one variable of such a row is 1, so their least cost is paid in any case, and can go into the constant.
fn discount(part: &mut Part) {
    let system = &mut part.system;
    for row in system.row_ids() {
        let members = system.rows.line(row).ones;
        let least = members.iter().map(|&variable| system.costs[variable as usize]).fold(f64::INFINITY, f64::min);
        let is_exact = |&variable: &u32| {
            let rest = SafeSum::from(system.costs[variable as usize]) - least;
            rest.lower() == rest.upper()
        };
        if system.is_equality(row) && system.allows_one(row) && !members.is_empty() && members.iter().all(is_exact) {
            for &variable in members {
                system.costs[variable as usize] -= least;
            }
            part.cost += least;
        }
    }
}

/// Moves each alias's cost and entries to its literal. It is left in no row, at no cost, and so at 0.
fn substitute(part: &mut Part, aliases: &[Alias]) {
    if aliases.is_empty() {
        return;
    }
    let system = &part.system;
    let mut costs = system.costs.clone();
    let mut literals: Vec<Literal> = system.variables().map(|variable| Literal::new(variable, true)).collect();
    for &Alias { variable, literal } in aliases {
        literals[variable as usize] = literal;
        let cost = std::mem::take(&mut costs[variable as usize]);
        costs[literal.variable() as usize] += if literal.value() { cost } else { -cost };
        part.cost += SafeSum::from(if literal.value() { 0.0 } else { cost });
    }
    let mut rows = Sparse::default();
    let mut demands = system.demands.clone();
    for (line, demand) in system.rows.lines().zip(&mut demands) {
        let mut entries = Vec::with_capacity(line.len());
        for (variable, value) in line.iter() {
            let literal = literals[variable as usize];
            entries.push((literal.variable(), if literal.value() { value } else { -value }));
            *demand -= if literal.value() { 0.0 } else { value };
        }
        entries.sort_by_key(|entry| entry.0);
        let runs = entries.chunk_by(|a, b| a.0 == b.0);
        rows.push(runs.map(|run| (run[0].0, run.iter().map(|entry| entry.1).sum())));
    }
    part.replace_rows(System::new(costs, rows, demands, system.equalities));
}
