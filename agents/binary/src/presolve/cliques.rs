//! Cliques: lists of literals of which at most one is true.
//!
//! A literal that shares some clique with each member of another can join that one. The larger row has
//! the same 0-1 solutions and a better relaxation, and the cliques inside it are not needed any more.

use ateam_search::sparse::Lists;

use crate::kernels::cdcl::Literal;

/// About a tenth of a second.
const MOST_WORK: usize = 100_000_000;

struct Conflicts<'a> {
    cliques: &'a [Vec<Literal>],
    cliques_of: Lists,
    /// The last search that met each literal.
    stamps: Vec<usize>,
    searches: usize,
    work: usize,
}

impl Conflicts<'_> {
    fn degree(&self, literal: Literal) -> usize {
        self.cliques_of.get(literal.index() as u32).len()
    }

    /// The literals of other variables that cannot be true with this one. It stamps them.
    fn rivals(&mut self, literal: Literal) -> Vec<Literal> {
        self.searches += 1;
        let mut rivals = Vec::new();
        for &clique in self.cliques_of.get(literal.index() as u32) {
            self.work += 10 + 2 * self.cliques[clique as usize].len();
            for &other in self.cliques[clique as usize].iter().filter(|other| other.variable() != literal.variable()) {
                if std::mem::replace(&mut self.stamps[other.index()], self.searches) != self.searches {
                    rivals.push(other);
                }
            }
        }
        rivals
    }

    fn keep_rivals_of(&mut self, literal: Literal, candidates: &mut Vec<Literal>) {
        if !candidates.is_empty() {
            self.rivals(literal);
            candidates.retain(|other| self.stamps[other.index()] == self.searches);
        }
    }

    fn extended(&mut self, clique: &[Literal]) -> Vec<Literal> {
        let mut members = clique.to_vec();
        members.sort_by_key(|&literal| self.degree(literal));
        let mut candidates = self.rivals(members[0]);
        for &member in &members[1..] {
            self.keep_rivals_of(member, &mut candidates);
        }
        while let Some(newcomer) = candidates.iter().copied().max_by_key(|&literal| self.degree(literal)) {
            members.push(newcomer);
            self.keep_rivals_of(newcomer, &mut candidates);
        }
        members.sort_unstable();
        members
    }
}

/// Cliques that say what the given ones do. Those of `equalities` stay in the model, so they are not returned.
pub(super) fn merged(
    variables: usize,
    mut cliques: Vec<Vec<Literal>>,
    equalities: Vec<Vec<Literal>>,
) -> Vec<Vec<Literal>> {
    cliques.sort_by_key(|clique| std::cmp::Reverse(clique.len()));
    let given = equalities.len();
    let all = [equalities, cliques].concat();
    let cliques_of = Lists::holders_of(
        || all.iter().map(|clique| clique.iter().map(|literal| literal.index() as u32)),
        2 * variables,
    );
    let mut conflicts = Conflicts { cliques: &all, cliques_of, stamps: vec![0; 2 * variables], searches: 0, work: 0 };
    let mut is_inside = vec![false; all.len()];
    let mut shared = vec![0; all.len()];
    let mut merged = Vec::new();
    for (place, clique) in all.iter().enumerate() {
        if is_inside[place] {
            continue;
        } else if conflicts.work > MOST_WORK {
            if place >= given {
                merged.push(clique.clone());
            }
            continue;
        }
        let whole = if place < given { clique.clone() } else { conflicts.extended(clique) };
        let touched = || whole.iter().flat_map(|literal| conflicts.cliques_of.get(literal.index() as u32));
        for &other in touched() {
            shared[other as usize] += 1;
            is_inside[other as usize] |= shared[other as usize] == all[other as usize].len();
        }
        let visits = touched().map(|&other| shared[other as usize] = 0).count();
        conflicts.work += 6 * visits;
        if place >= given {
            merged.push(whole);
        }
    }
    merged
}
