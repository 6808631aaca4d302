//! Clique and zero-half cuts on the formula's covering and packing rows, each logged as its recipe.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;

use ateam::rand::SeedableRng;
use ateam::{Formula, Proof, Rng, fingerprint};
use ateam_cover_model::toolkit::{Broken, Lists, Matrix, Separation, is_wide, partners, rivals};

/// Each separator gets the work of this many passes over its rows.
const SEPARATING: usize = 100;
/// A round's cuts may have this many entries, beyond half as many as their rows have.
const FREE_ENTRIES: usize = 20_000;
/// The recipe of a clique has a line for each pair, and a round's cliques may have this many.
const MOST_PAIRS: usize = 200_000;

/// A constraint that the proof has, in the form of a row of the formula.
pub(crate) struct Cut {
    pub id: u64,
    pub terms: Vec<(u32, i64)>,
    pub least: i64,
    /// Tells it from other cuts.
    recipe: u64,
}

/// The rows that ask for one of their variables at least, or else those that allow one at most.
struct Family {
    /// 1 or -1: each coefficient, and the right-hand side.
    sign: i64,
    matrix: Matrix,
    /// Each row's place in the formula.
    rows: Vec<usize>,
    conflicts: Option<Lists>,
}

pub(crate) struct Separator {
    families: Vec<Family>,
    rng: Rng,
}

impl Separator {
    pub fn new(formula: &Formula) -> Self {
        let families = [1, -1].into_iter().filter_map(|sign| Family::of(formula, sign)).collect();
        Self { families, rng: Rng::seed_from_u64(0) }
    }

    /// Logs the cuts that these values of the variables break most, and adds those that are new. Returns the work done.
    pub fn add_cuts(&mut self, values: &[f64], cuts: &mut Vec<Cut>, proof: &Proof) -> usize {
        let mut known: HashSet<u64> = cuts.iter().map(|cut| cut.recipe).collect();
        let mut work = 0;
        for family in &self.families {
            let separation = family.separate(values, &mut self.rng);
            work += separation.work();
            let (mut entries, mut pairs) = (0, 0);
            for mut broken in separation.cuts() {
                let (Broken::Clique(members) | Broken::ZeroHalf(members)) = &mut broken;
                members.sort_unstable();
                let recipe = fingerprint((family.sign, &broken));
                if !known.insert(recipe) {
                    continue;
                }
                let cut = match &broken {
                    Broken::Clique(variables) if pairs + variables.len().pow(2) / 2 > MOST_PAIRS => continue,
                    Broken::Clique(variables) => {
                        pairs += variables.len().pow(2) / 2;
                        family.clique(variables, recipe, proof)
                    }
                    Broken::ZeroHalf(rows) => family.zero_half(rows, recipe, proof),
                };
                entries += cut.terms.len();
                cuts.push(cut);
                if entries > FREE_ENTRIES + family.matrix.size() / 2 {
                    break;
                }
            }
        }
        work
    }
}

impl Family {
    fn of(formula: &Formula, sign: i64) -> Option<Self> {
        let (mut lists, mut rows) = (Lists::default(), Vec::new());
        for (row, (terms, least)) in formula.rows.iter().enumerate() {
            if *least == sign && terms.len() > 1 && terms.iter().all(|term| term.1 == sign) {
                lists.push(terms.iter().map(|term| term.0));
                rows.push(row);
            }
        }
        let count = formula.costs.len();
        let matrix = Matrix::new(rows.len(), vec![0.0; count], lists.transposed(count));
        // In a wide cover, some other column always slips round a cut.
        if rows.is_empty() || sign == 1 && is_wide(&matrix) {
            return None;
        }
        let conflicts = if sign == 1 { Some(partners(&matrix)) } else { rivals(&matrix, count) };
        Some(Self { sign, matrix, rows, conflicts })
    }

    fn separate(&self, values: &[f64], rng: &mut Rng) -> Separation {
        let mut separation = Separation::default();
        let budget = SEPARATING * self.matrix.size();
        if let Some(graph) = &self.conflicts {
            let weights: Vec<f64> =
                values.iter().map(|value| if self.sign == 1 { 1.0 - value } else { *value }).collect();
            separation.cliques(graph, &weights, budget, rng);
        }
        separation.zero_halves(&self.matrix, values, budget, rng);
        separation
    }

    /// A cover has all but one of them, and a packing lacks all but one.
    fn clique(&self, variables: &[u32], recipe: u64, proof: &Proof) -> Cut {
        let negation = if self.sign == 1 { "" } else { "~" };
        let literals: Vec<String> = variables.iter().map(|variable| format!("{negation}x{}", variable + 1)).collect();
        let least = if self.sign == 1 { variables.len() as i64 - 1 } else { -1 };
        let terms = variables.iter().map(|&variable| (variable, self.sign)).collect();
        Cut { id: proof.all_but_one(&literals), terms, least, recipe }
    }

    /// The sum of some rows, with `x >= 0` added wherever a coefficient is odd. All are then even, so
    /// half the left side is whole, and half the right side may be rounded up.
    fn zero_half(&self, rows: &[u32], recipe: u64, proof: &Proof) -> Cut {
        let mut rule = format!("pol {}", self.rows[rows[0] as usize] + 1);
        for &row in &rows[1..] {
            let _ = write!(rule, " {} +", self.rows[row as usize] + 1);
        }
        let mut sum = BTreeMap::<u32, i64>::new();
        for &variable in rows.iter().flat_map(|&row| self.matrix.row(row)) {
            *sum.entry(variable).or_default() += self.sign;
        }
        for (variable, _) in sum.iter().filter(|(_, coefficient)| *coefficient % 2 != 0) {
            let _ = write!(rule, " x{} +", variable + 1);
        }
        let half_up = |number: i64| (number + 1).div_euclid(2);
        let halves = sum.into_iter().map(|(variable, coefficient)| (variable, half_up(coefficient)));
        Cut {
            id: proof.derive(format_args!("{rule} 2 d")),
            terms: halves.filter(|term| term.1 != 0).collect(),
            least: half_up(self.sign * rows.len() as i64),
            recipe,
        }
    }
}
