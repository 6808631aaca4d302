//! Means, spreads a paired test, and its correction for many comparisons.

pub(super) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// The standard deviation of a sample.
pub(super) fn deviation(values: &[f64]) -> Option<f64> {
    let mean = mean(values).filter(|_| values.len() > 1)?;
    Some((values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64).sqrt())
}

/// Wilcoxon's signed-rank test, exact and two-sided: the chance of differences this one-sided if each
/// were as likely to have either sign. Zeros are left out.
pub(super) fn signed_rank_test(differences: &[f64]) -> f64 {
    let mut differences: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    differences.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Ranks are doubled, so that the mean rank of ties is whole. `chances[sum]` is that of the positive ones.
    let mut chances = vec![1.0];
    let (mut before, mut positive) = (0, 0);
    for ties in differences.chunk_by(|a, b| a.abs() == b.abs()) {
        let rank = 2 * before + ties.len() + 1;
        for &difference in ties {
            positive += if difference > 0.0 { rank } else { 0 };
            chances.resize(chances.len() + rank, 0.0);
            for sum in (0..chances.len()).rev() {
                chances[sum] = (chances[sum] + sum.checked_sub(rank).map_or(0.0, |rest| chances[rest])) / 2.0;
            }
        }
        before += ties.len();
    }
    let tail = positive.min(chances.len() - 1 - positive);
    (2.0 * chances[..=tail].iter().sum::<f64>()).min(1.0)
}

/// Holm's correction: p-values that can each be held against 0.05, with that chance of any false finding among them all.
pub(super) fn corrected(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut greatest) = (p_values.to_vec(), 0.0_f64);
    for (rank, test) in order.into_iter().enumerate() {
        greatest = greatest.max(p_values[test] * (p_values.len() - rank) as f64);
        corrected[test] = greatest.min(1.0);
    }
    corrected
}

#[test]
fn the_correction_steps_down_and_keeps_the_order() {
    assert_eq!(corrected(&[0.125, 0.03125, 0.75, 0.15625]), [0.375, 0.125, 0.75, 0.375]);
}

#[test]
fn the_test_agrees_with_counting_all_signs() {
    // The sizes have the ranks 1.5, 1.5, 3, 4, 5 and 6, and those of the negative ones add up to 4.5.
    let ranks = [1.5, 1.5, 3.0, 4.0, 5.0, 6.0];
    let sum = |signs: u32| (0..6).filter(|place| signs >> place & 1 == 1).map(|place| ranks[place]).sum::<f64>();
    let as_extreme = (0..64).filter(|&signs| sum(signs) <= 4.5 || sum(signs) >= 21.0 - 4.5).count();
    assert_eq!(signed_rank_test(&[1.0, -1.0, 0.0, -2.0, 3.0, 5.0, 8.0]), as_extreme as f64 / 64.0);
    assert_eq!([signed_rank_test(&[]), signed_rank_test(&[1.0; 5])], [1.0, 0.0625]);
}
