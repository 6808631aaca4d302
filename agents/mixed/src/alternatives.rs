//! Other good answers, for when a quick proof has left the memories short of them.

use ateam::Alternatives;
use ateam_tables::Answer;

use crate::MixedInstance;
use crate::formulation::Formulation;

/// So many moves are tried for each answer that is wanted, as the rows allow some that a set or an indicator does not.
const TRIES: usize = 10;

impl Alternatives<Answer> for MixedInstance {
    /// One integer moves by one and all else stays, cheapest first; and if those are too few, moves from them.
    fn variations(&self, answer: &Answer, count: usize) -> Vec<Answer> {
        let statement = &self.statement;
        let plain = (0..statement.rows.len()).filter(|&row| statement.rows[row].condition.is_none());
        let program = Formulation::new(statement, self.sign(), plain, []).program;
        let (mut found, mut varied) = (vec![statement.values_of(answer)], 0);
        while varied < found.len() && found.len() <= count {
            let (values, activities) = (found[varied].clone(), program.activities(&found[varied]));
            let is_allowed = |&(column, way): &(usize, f64)| {
                let holds = |&(row, entry): &(u32, f64)| {
                    program.miss(row as usize, activities[row as usize] + way * entry)
                        <= program.tolerances[row as usize]
                };
                let [lower, upper] = program.bounds[column];
                (lower..=upper).contains(&(values[column] + way)) && program.columns.line(column).iter().all(holds)
            };
            let integers = (0..values.len()).filter(|&column| program.is_integer[column]);
            let mut moves: Vec<_> =
                integers.flat_map(|column| [(column, -1.0), (column, 1.0)]).filter(is_allowed).collect();
            moves.sort_by(|a, b| (a.1 * program.costs[a.0]).total_cmp(&(b.1 * program.costs[b.0])));
            for (column, way) in moves.into_iter().take(TRIES * count) {
                let mut moved = values.clone();
                moved[column] += way;
                if found.len() <= count && !found.contains(&moved) && statement.check(&moved).is_ok() {
                    found.push(moved);
                }
            }
            varied += 1;
        }
        found[1..].iter().map(|values| statement.answer_with(values)).collect()
    }
}
