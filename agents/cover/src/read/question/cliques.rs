//! Pairs of sets that exclude each other, gathered into fewer rows with a better relaxation.

/// Some sets, as the words of a bit set that are not zero, each after its place. That suits a site with a few
/// neighbours among many, and one that lies near a good part of them all.
type Bits = Vec<(u32, u64)>;

fn bits_of(sorted: &[u32]) -> Bits {
    let word = |run: &[u32]| (run[0] / 64, run.iter().fold(0, |bits, set| bits | 1 << (set % 64)));
    sorted.chunk_by(|a, b| a / 64 == b / 64).map(word).collect()
}

/// Combines each word with the other's word of the same place, and drops those that come to zero.
fn combine(own: &mut Bits, other: &Bits, operation: impl Fn(u64, u64) -> u64) {
    let mut next = 0;
    own.retain_mut(|(place, bits)| {
        while other.get(next).is_some_and(|word| word.0 < *place) {
            next += 1;
        }
        *bits = operation(*bits, other.get(next).filter(|word| word.0 == *place).map_or(0, |word| word.1));
        *bits != 0
    });
}

/// Lists of sets that all exclude one another, such that each pair is in some list. Checkpoints are tied to these
/// very lists, in this order.
pub(super) fn cliques(count: usize, pairs: Vec<[u32; 2]>) -> Vec<Vec<u32>> {
    let mut lists: Vec<Vec<u32>> = vec![Vec::new(); count];
    for [a, b] in pairs.into_iter().filter(|[a, b]| a != b) {
        lists[a as usize].push(b);
        lists[b as usize].push(a);
    }
    let sorted_bits = |mut list: Vec<u32>| {
        list.sort_unstable();
        bits_of(&list)
    };
    let rivals: Vec<Bits> = lists.into_iter().map(sorted_bits).collect();
    // The rivals that no list pairs with each set yet. They go first.
    let mut unlisted = rivals.clone();
    let mut cliques = Vec::new();
    for set in 0..count {
        while !unlisted[set].is_empty() {
            let mut clique = vec![set as u32];
            let (mut preferred, mut allowed) = (unlisted[set].clone(), rivals[set].clone());
            while let Some(&(place, bits)) = preferred.first().or(allowed.first()) {
                let member = 64 * place + bits.trailing_zeros();
                clique.push(member);
                for candidates in [&mut preferred, &mut allowed] {
                    combine(candidates, &rivals[member as usize], |own, other| own & other);
                }
            }
            clique.sort_unstable();
            let members = bits_of(&clique);
            for &member in &clique {
                combine(&mut unlisted[member as usize], &members, |own, other| own & !other);
            }
            cliques.push(clique);
        }
    }
    cliques
}

#[test]
fn they_are_those_of_the_plain_greedy_rule() {
    use std::collections::HashSet;

    use ateam::rand::{Rng, SeedableRng};

    let mut rng = ateam::Rng::seed_from_u64(1);
    for (count, density) in [(5, 0.5), (70, 0.9), (150, 0.3), (300, 0.01)] {
        let all = (0..count).flat_map(|a| (0..a).map(move |b| [a, b]));
        let pairs: Vec<[u32; 2]> = all.filter(|_| rng.random_bool(density)).collect();
        let rivals: HashSet<[u32; 2]> = pairs.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
        let (mut unlisted, mut expected) = (rivals.clone(), Vec::new());
        for set in 0..count {
            while (0..count).any(|other| unlisted.contains(&[set, other])) {
                let mut order = Vec::from_iter(0..count);
                order.sort_by_key(|&other| !unlisted.contains(&[set, other]));
                let mut clique = vec![set];
                for other in order {
                    if clique.iter().all(|&member| rivals.contains(&[member, other])) {
                        clique.push(other);
                    }
                }
                unlisted.retain(|pair| !pair.iter().all(|set| clique.contains(set)));
                clique.sort_unstable();
                expected.push(clique);
            }
        }
        assert_eq!(cliques(count as usize, pairs), expected);
    }
}
