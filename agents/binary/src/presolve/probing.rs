//! Probing: each variable is tried at both values, and what follows is compared.

use ateam_search::{Fixing, SafeSum};

use super::Alias;
use crate::kernels::cdcl::{Cdcl, Literal};
use crate::system::System;

/// Probing gets this many passes' worth of work, and at most about a tenth of a second.
const PASSES: usize = 2000;
const MOST_WORK: usize = 150_000_000;
/// It stops after this share of that work with nothing found.
const PATIENCE: usize = 8;

pub(super) struct Findings {
    pub fixings: Vec<Fixing>,
    /// No variable of their literals is itself an alias.
    pub aliases: Vec<Alias>,
}

/// `None` if there is no solution.
pub(super) fn probe(system: &System) -> Option<Findings> {
    let mut cdcl = Cdcl::new(system);
    cdcl.restart();
    cdcl.take_work();
    let allowance = MOST_WORK.min(PASSES * system.size());
    let mut equal_pairs = Vec::new();
    let mut is_paired = vec![false; system.costs.len()];
    let mut follows_from = vec![u32::MAX; 2 * system.costs.len()];
    let (mut work, mut found_at) = (0, 0);
    let mut variables: Vec<u32> = system.variables().collect();
    variables.sort_by_key(|&variable| std::cmp::Reverse(system.columns.line(variable).len()));
    for variable in variables {
        work += cdcl.take_work();
        if cdcl.is_refuted() || work > allowance || work > found_at + allowance / PATIENCE {
            break;
        } else if cdcl.is_assigned(variable) || is_paired[variable as usize] {
            continue;
        }
        let findings_before = cdcl.certainties().len() + equal_pairs.len();
        let one = Literal::new(variable, true);
        match (cdcl.probe(one), cdcl.probe(!one)) {
            (None, _) => cdcl.add_clause(vec![!one]),
            (_, None) => cdcl.add_clause(vec![one]),
            (Some(at_one), Some(at_zero)) => {
                for literal in at_one {
                    follows_from[literal.index()] = variable;
                }
                for &literal in &at_zero[1..] {
                    if follows_from[literal.index()] == variable {
                        cdcl.add_clause(vec![literal]);
                    } else if follows_from[(!literal).index()] == variable {
                        is_paired[literal.variable() as usize] = true;
                        equal_pairs.push(Alias {
                            variable: literal.variable(),
                            literal: Literal::new(variable, !literal.value()),
                        });
                    }
                }
            }
        }
        cdcl.restart();
        if cdcl.certainties().len() + equal_pairs.len() > findings_before {
            found_at = work;
        }
    }
    equal_pairs.retain(|pair| !cdcl.is_assigned(pair.variable) && !cdcl.is_assigned(pair.literal.variable()));
    let fixing = |literal: &Literal| Fixing { variable: literal.variable(), value: literal.value() };
    let fixings = cdcl.certainties().iter().map(fixing).collect();
    (!cdcl.is_refuted()).then(|| Findings { fixings, aliases: substitutable(system, equal_pairs) })
}

/// The pairs that form no chain, and whose entries and costs add up with no rounding.
fn substitutable(system: &System, mut pairs: Vec<Alias>) -> Vec<Alias> {
    let is_whole: Vec<bool> = system.row_ids().map(|row| system.is_whole(row)).collect();
    let mut costs = system.costs.clone();
    let mut is_replaced = vec![false; costs.len()];
    let mut is_target = is_replaced.clone();
    pairs.retain(|&Alias { variable, literal }| {
        let (own, target) = (variable as usize, literal.variable() as usize);
        let cost = SafeSum::from(costs[target]) + if literal.value() { costs[own] } else { -costs[own] };
        let is_exact =
            cost.lower() == cost.upper() && system.columns.line(variable).iter().all(|(row, _)| is_whole[row as usize]);
        let is_kept = is_exact && !is_replaced[own] && !is_target[own] && !is_replaced[target];
        if is_kept {
            (is_replaced[own], is_target[target], costs[target]) = (true, true, cost.nearest());
        }
        is_kept
    });
    pairs
}
