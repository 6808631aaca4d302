//! Rows that shut out a solution, with all that are plainly no cheaper.
//!
//! Where costs have no common step, HiGHS cannot tell a solution from one that is a hair cheaper. But it can show that
//! there is no *other* solution up to a cutoff that is safely dearer, and the known ones are then compared exactly.

use crate::Row;

/// Costs this close, for their size, are in one *class*. Equal areas that were worked out from coordinates differ by less.
const SAME_COST: f64 = 1e-9;

/// Adds rows, and variables of no cost, that shut out the solution with `ones` at 1. Returns the least that any solution
/// which they shut out can cost, as a list of variables that cost as much.
///
/// They keep each solution that has fewer of some class of positive costs, or more of one of negative costs: each class
/// gets a variable that may be 1 only if that is so, and one of those must be 1. Any other solution costs no less than
/// the cheapest of each class do, as many of them as this one has.
pub(super) fn exclude(costs: &mut Vec<f64>, rows: &mut Vec<Row>, ones: &[u32]) -> Vec<u32> {
    let mut variables: Vec<u32> = (0..).zip(&*costs).filter(|(_, cost)| **cost != 0.0).map(|entry| entry.0).collect();
    variables.sort_by(|&a, &b| costs[a as usize].total_cmp(&costs[b as usize]));
    let (mut reasons, mut cheapest) = (Vec::new(), Vec::new());
    let are_close = |&a: &u32, &b: &u32| costs[b as usize] - costs[a as usize] <= SAME_COST * costs[a as usize].abs();
    for class in variables.chunk_by(are_close) {
        let size = class.len() as f64;
        let taken = class.iter().filter(|variable| ones.binary_search(variable).is_ok()).count() as f64;
        cheapest.extend(&class[..taken as usize]);
        // With the reason at 1, the sum of the class is at most `taken - 1`, or at least `taken + 1`.
        let (is_possible, amount, lower, upper) = if costs[class[0] as usize] > 0.0 {
            (taken > 0.0, size - taken + 1.0, f64::NEG_INFINITY, size)
        } else {
            (taken < size, -(taken + 1.0), 0.0, f64::INFINITY)
        };
        if is_possible {
            let reason = (costs.len() + reasons.len()) as u32;
            let entries = class.iter().map(|&variable| (variable, 1.0)).chain([(reason, amount)]).collect();
            rows.push(Row { entries, lower, upper });
            reasons.push((reason, 1.0));
        }
    }
    costs.resize(costs.len() + reasons.len(), 0.0);
    rows.push(Row { entries: reasons, lower: 1.0, upper: f64::INFINITY });
    cheapest
}

#[test]
fn what_it_shuts_out_costs_no_less_than_it_says() {
    let own = [2.0, 2.0 + 2_f64.powi(-40), 3.5, -1.25, -1.25, 0.0];
    let at_one = |mask: u32| (0..u32::BITS).filter(move |bit| mask >> bit & 1 == 1);
    let cost = |mask: u32| at_one(mask).map(|variable| own[variable as usize]).sum::<f64>();
    for excluded in 0..1 << own.len() {
        let (mut costs, mut rows) = (own.to_vec(), Vec::new());
        let cheapest = exclude(&mut costs, &mut rows, &at_one(excluded).collect::<Vec<_>>());
        let least: f64 = cheapest.iter().map(|&variable| own[variable as usize]).sum();
        assert!((0.0..1e-9).contains(&(cost(excluded) - least)));
        let meets = |mask: u32, row: &Row| {
            let sum: f64 = row.entries.iter().map(|&(variable, amount)| amount * f64::from(mask >> variable & 1)).sum();
            (row.lower..=row.upper).contains(&sum)
        };
        for choice in 0..1 << own.len() {
            let mut completions = (0..1 << (costs.len() - own.len())).map(|reasons| choice | reasons << own.len());
            let is_kept = completions.any(|mask| rows.iter().all(|row| meets(mask, row)));
            assert!(if is_kept { (cost(choice) - cost(excluded)).abs() > 1e-9 } else { cost(choice) >= least });
        }
    }
}
