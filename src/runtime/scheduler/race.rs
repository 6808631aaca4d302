//! Takes CPU from agents that others outdo.

use super::tuning::*;

/// An agent's recent record.
#[derive(Clone, Copy, Default)]
pub(super) struct Form {
    pub reward: f64,
    /// Its reward for its effort.
    pub merit: f64,
}

/// The part of its weight that an agent of this merit keeps, with any budget.
pub(super) fn ration(own: f64, best_rival: f64) -> f64 {
    let failure = if own < FAILING * best_rival { 1.0 - own / (FAILING * best_rival) } else { 0.0 };
    1.0 - (1.0 - STARVED) * failure * (best_rival / FULL_MERIT).min(1.0)
}

/// Successive halving (Karnin, Koren and Somekh, 2013): whether an improver is outside the places that are left, now
/// that the improvers have had `share` of the budget. Nobody is out for good, as forms change during a search.
pub(super) fn is_outrun(own: Form, rivals: &[Form], share: f64) -> bool {
    let heats = ((share / FIRST_HEAT).log2().floor() + 1.0).max(0.0);
    let places = ((rivals.len() + 1) as f64 / heats.exp2()).ceil() as usize;
    let ahead = rivals.iter().filter(|rival| rival.merit > own.merit && rival.reward > FRESH_REWARD).count();
    // One that has gained next to nothing holds no place, however many are free.
    ahead >= places.max(1) || heats > 0.0 && ahead > 0 && own.reward < FAILING * FRESH_REWARD
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_agent_starves_only_while_it_fails_and_a_rival_succeeds() {
        assert!(ration(0.0, 20.0) < 0.2);
        assert_eq!([ration(3.0, 20.0), ration(0.0, 0.0), ration(20.0, 0.0)], [1.0; 3]);
        assert!(ration(0.0, 0.01) > 0.99);
    }

    #[test]
    fn the_field_halves_until_the_leader_is_alone_or_stalls() {
        let left = |scale: f64, share: f64| {
            let field: Vec<Form> =
                (1..=8).map(|rank| Form { reward: scale * f64::from(rank), merit: rank.into() }).collect();
            let is_in = |&own: &usize| !is_outrun(field[own], &[&field[..own], &field[own + 1..]].concat(), share);
            (0..8).filter(is_in).count()
        };
        assert_eq!([0.5, 1.1, 2.1, 4.1, 9.0].map(|heats| left(1.0, heats * FIRST_HEAT)), [8, 4, 2, 1, 1]);
        assert_eq!(left(0.01, 1.0), 8);
    }
}
