//! Core-guided MaxSAT for covering: the OLL algorithm (Andres, Kaufmann, Matheis and Schaub;
//! Morgado, Dodaro and Marques-Silva), with delayed relaxation (Berg and Järvisalo).
//!
//! A cover costs `bound`, plus the weights of the *penalties* that are true in it. At first these
//! are the columns. A *core* is a set of penalties of which one at least must be true. Its least
//! weight moves from each of them into the bound, and new penalties charge that weight for the
//! second, third and further true ones. No cover's cost changes, so the bound is always valid, and
//! a cover with no true penalty is optimal.
//!
//! In a proof, each core has an *account*: the constraint that its penalties number at least what went
//! into the bound, and one more for each of its new penalties that is true. The accounts and the
//! penalties, times their weights, add up to the statement that the cost is at least the bound.

mod history;
mod log;
mod sat;
mod totalizer;

use std::cmp::Reverse;

use ateam_cover_model::toolkit::{Matrix, extend_clique, partners};
use ateam_search::sparse::{pick, positions};
pub(crate) use history::Event;
use log::Id;
pub(crate) use log::Log;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;
use sat::{Allowance, Lit, Sat, Verdict};
use totalizer::Totalizer;

use crate::agents::bound::kernels::disjoint_rows::rows_by_promise;

/// One call for a core. Shorter calls lose the solver's longer restarts; longer ones hold up a core.
const SEEKING: Allowance = Allowance { conflicts: 2000, calm: u64::MAX };

/// One try at a smaller core. If it runs long without a conflict, the rest is very likely no core.
const SHRINKING: Allowance = Allowance { conflicts: 100, calm: 300 };
/// The work of passing one assumption to the solver.
const ASSUMPTION_WORK: usize = 30;

#[derive(Clone, Copy)]
struct Penalty {
    weight: u64,
    /// Penalties that are near in the instance are near in this number.
    place: u32,
    /// If it counts a core: which counter, and how many true inputs it lets pass.
    counts: Option<(usize, usize)>,
}

struct Counter {
    totalizer: Totalizer,
    weight: u64,
    place: u32,
    /// The next count that has no penalty yet.
    next: usize,
    account: Option<Id>,
}

/// A core on its way to being minimal, as assumptions.
struct Shrinking {
    needed: Vec<Lit>,
    untried: Vec<Lit>,
}

pub(crate) enum Progress {
    Working,
    /// A cover, which need not be a good one.
    Found(Vec<u32>),
    /// A cover that costs just the bound.
    Optimal(Vec<u32>),
}

pub(crate) struct MaxSat {
    sat: Sat,
    columns: Vec<Lit>,
    penalties: FxHashMap<Lit, Penalty>,
    counters: Vec<Counter>,
    /// In a proof, the account of each clique, with its weight.
    clique_accounts: Vec<(Id, u64)>,
    /// Counters whose next penalty waits until no further core is found, so that cores stay disjoint and small.
    delayed: Vec<usize>,
    shrinking: Option<Shrinking>,
    /// Lighter penalties are not assumed false yet, so that heavy cores come first.
    stratum: u64,
    assumed: usize,
    history: Vec<Event>,
    pub bound: u64,
}

impl MaxSat {
    /// `weights` are the columns' costs as positive whole numbers. The proof of a log must imply each row
    /// by unit propagation.
    pub fn new(matrix: &Matrix, weights: &[u64], log: Option<Log>) -> Self {
        let mut sat = Sat::new(log);
        let columns: Vec<Lit> = matrix.column_ids().map(|_| sat.variable()).collect();
        let rows = rows_by_promise(matrix);
        for &row in &rows {
            sat.add(pick(&columns, matrix.row(row)));
        }
        let penalty = |(&weight, place)| Penalty { weight, place, counts: None };
        let penalties =
            columns.iter().copied().zip(weights.iter().zip(depth_first_places(matrix)).map(penalty)).collect();
        let mut search = Self {
            sat,
            columns,
            penalties,
            counters: Vec::new(),
            clique_accounts: Vec::new(),
            delayed: Vec::new(),
            shrinking: None,
            stratum: weights.iter().copied().max().unwrap_or(1),
            assumed: 0,
            history: Vec::new(),
            bound: 0,
        };
        search.pay_for_rows(matrix, &rows);
        // Every search of this matrix begins so.
        search.history.clear();
        search
    }

    /// Each row is a core, and needs no solver to find it.
    fn pay_for_rows(&mut self, matrix: &Matrix, rows: &[u32]) {
        let partners = partners(matrix);
        for cliques_only in [true, false] {
            for &row in rows {
                let is_charged = |column: u32| self.penalties.contains_key(&self.columns[column as usize]);
                let mut members = matrix.row(row).to_vec();
                if !members.iter().copied().all(is_charged) {
                    continue;
                }
                if !cliques_only {
                    self.pay(pick(&self.columns, &members));
                } else if members.len() == 2 {
                    extend_clique(&partners, &mut members, is_charged, |column| Reverse(partners.get(column).len()));
                    if members.len() > 2 {
                        self.pay_for_clique(&pick(&self.columns, &members));
                    }
                }
            }
        }
    }

    /// Of columns that make a row two by two, all but one are true. A new penalty charges for the last.
    fn pay_for_clique(&mut self, clique: &[Lit]) {
        let (weight, place) = self.discharge(clique);
        self.bound += weight * (clique.len() as u64 - 1);
        let all_true = self.sat.variable();
        if let Some(log) = self.sat.log() {
            let meaning = log.define(all_true, clique, clique.len());
            let all_but_one = log.proof.all_but_one(&clique.iter().map(|&member| log.name(member)).collect::<Vec<_>>());
            self.clique_accounts.push((log.extend_account(all_but_one, meaning.implies_count, clique.len()), weight));
            log.proof.forget(&[all_but_one, meaning.implies_count]);
        }
        self.sat.add(clique.iter().map(|&member| !member).chain([all_true]));
        self.penalties.insert(all_true, Penalty { weight, place, counts: None });
    }

    /// With a log: the steps of a `pol` rule that add the constraint that the columns weigh at least the bound.
    pub fn bound_steps(&self) -> Option<String> {
        let cores = self.counters.iter().filter_map(|counter| Some((counter.account?, counter.weight)));
        let penalties = self.penalties.iter().map(|(&literal, penalty)| (literal, penalty.weight));
        Some(self.sat.log()?.sum(cores.chain(self.clique_accounts.iter().copied()), penalties))
    }

    pub fn work(&self) -> usize {
        self.sat.work() + ASSUMPTION_WORK * self.assumed
    }

    /// One call of the solver. Only covers that weigh at most `cutoff` are of interest.
    pub fn advance(&mut self, cutoff: u64, rng: &mut ateam::Rng) -> Progress {
        if let Some(shrinking) = self.shrinking.take() {
            self.shrink(shrinking);
            return Progress::Working;
        }
        let assumptions = self.assumptions(rng);
        self.assumed += assumptions.len();
        match self.sat.solve(&assumptions, SEEKING) {
            Verdict::Refuted(core) if self.bound + self.stratum > cutoff => {
                // Whatever its size, this core ends the proof.
                self.pay(core.into_iter().map(|assumption| !assumption).collect());
            }
            Verdict::Refuted(mut core) => {
                core.shuffle(rng);
                self.shrinking = Some(Shrinking { needed: Vec::new(), untried: core });
            }
            Verdict::Unknown => self.relax(),
            Verdict::Satisfied => {
                let cover = positions(&self.columns, |&column| self.sat.holds(column));
                if self.delayed.is_empty() && assumptions.len() == self.penalties.len() {
                    return Progress::Optimal(cover);
                }
                if self.delayed.is_empty() {
                    self.lower_stratum(self.stratum.div_ceil(2));
                }
                self.relax();
                return Progress::Found(cover);
            }
        }
        Progress::Working
    }

    fn lower_stratum(&mut self, weight: u64) {
        self.stratum = weight;
        self.history.push(Event::Stratum(weight));
    }

    fn assumptions(&self, rng: &mut ateam::Rng) -> Vec<Lit> {
        let heavy = self.penalties.iter().filter(|(_, penalty)| penalty.weight >= self.stratum);
        let mut assumptions: Vec<Lit> = heavy.map(|(&literal, _)| !literal).collect();
        // In a fixed order, the same few penalties would be in every core.
        assumptions.shuffle(rng);
        assumptions
    }

    /// Tries the core without one of its members. Small cores make small counters, and easy later proofs.
    fn shrink(&mut self, Shrinking { mut needed, mut untried }: Shrinking) {
        let Some(candidate) = untried.pop() else {
            self.pay(needed.into_iter().map(|assumption| !assumption).collect());
            return;
        };
        let rest = [&needed[..], &untried].concat();
        self.assumed += rest.len();
        match self.sat.solve(&rest, SHRINKING) {
            Verdict::Refuted(mut core) => {
                core.sort_unstable();
                needed.retain(|assumption| core.binary_search(assumption).is_ok());
                untried.retain(|assumption| core.binary_search(assumption).is_ok());
            }
            Verdict::Satisfied | Verdict::Unknown => needed.push(candidate),
        }
        self.shrinking = Some(Shrinking { needed, untried });
    }

    /// Moves a core's least weight into the bound.
    fn pay(&mut self, mut core: Vec<Lit>) {
        core.sort_by_key(|literal| self.penalties[literal].place);
        self.history.push(Event::Core(core.iter().map(|literal| literal.var().idx()).collect()));
        let (weight, place) = self.discharge(&core);
        self.bound += weight;
        let account = self.sat.log().map(|log| log.clause(&core));
        self.sat.add(core.iter().copied());
        self.delayed.push(self.counters.len());
        self.counters.push(Counter { totalizer: Totalizer::new(&core), weight, place, next: 1, account });
    }

    /// Takes their least weight off some penalties. Returns it, and the place of the middle one.
    fn discharge(&mut self, core: &[Lit]) -> (u64, u32) {
        let least = core.iter().map(|literal| self.penalties[literal].weight).min();
        let weight = least.expect("taking every column satisfies the clauses, so no core is empty");
        let place = self.penalties[&core[core.len() / 2]].place;
        for literal in core {
            let penalty = self.penalties.get_mut(literal).expect("a core holds only penalties");
            penalty.weight -= weight;
            // While a count's penalty is assumed false, the higher counts need none of their own.
            if let Some((counter, count)) = penalty.counts.take() {
                self.counters[counter].next = count + 1;
                self.delayed.push(counter);
            }
            if penalty.weight == 0 {
                self.penalties.remove(literal);
            }
        }
        (weight, place)
    }

    /// Gives each delayed counter its next penalty.
    fn relax(&mut self) {
        if self.delayed.is_empty() {
            return;
        }
        for index in std::mem::take(&mut self.delayed) {
            let Counter { ref mut totalizer, weight, place, next, ref mut account } = self.counters[index];
            if let Some(literal) = totalizer.more_than(&mut self.sat, next) {
                self.penalties.insert(literal, Penalty { weight, place, counts: Some((index, next)) });
                if let Some((log, account)) = self.sat.log().zip(account.as_mut()) {
                    let earlier =
                        std::mem::replace(account, log.extend_account(*account, totalizer.meanings[next], next + 1));
                    // The first is the core itself, which the solver has as a clause.
                    if next > 1 {
                        log.proof.forget(&[earlier]);
                    }
                }
            }
        }
        self.history.push(Event::Relaxed(self.sat.variable_count()));
    }
}

/// Each column's turn in a depth-first walk, which keeps neighbours together in a counter's tree.
fn depth_first_places(matrix: &Matrix) -> Vec<u32> {
    let mut places = vec![u32::MAX; matrix.column_count()];
    let mut row_seen = vec![false; matrix.row_count()];
    let mut stack: Vec<u32> = matrix.column_ids().collect();
    let mut next = 0;
    while let Some(column) = stack.pop() {
        if places[column as usize] != u32::MAX {
            continue;
        }
        places[column as usize] = next;
        next += 1;
        for &row in matrix.column(column) {
            if !std::mem::replace(&mut row_seen[row as usize], true) {
                stack.extend(matrix.row(row));
            }
        }
    }
    places
}
