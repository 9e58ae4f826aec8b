//! Finds a quantile again after a few of the values have changed.

use multiversion::multiversion;

/// The power that would have the index `rank` if all were sorted. It takes a step for each one
/// between that and the `guess`, and no step has a branch, of which sorting guesses half wrong.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
pub(super) fn ranked<const LEN: usize>(powers: &[f32; LEN], rank: usize, guess: f32) -> f32 {
    let rank = rank.min(LEN - 1) as u32;
    // The bits of positive floats are in their order, and the compiler is free to reorder integers.
    let mut guess = guess.to_bits();
    loop {
        let mut below = 0;
        let mut up_to = 0;
        let mut next_lower = u32::MIN;
        let mut next_higher = u32::MAX;
        for power in powers {
            let bits = power.to_bits();
            below += u32::from(bits < guess);
            up_to += u32::from(bits <= guess);
            next_lower = next_lower.max(if bits < guess { bits } else { u32::MIN });
            next_higher = next_higher.min(if bits > guess { bits } else { u32::MAX });
        }
        if (below..up_to).contains(&rank) {
            return f32::from_bits(guess);
        }
        guess = if rank < below { next_lower } else { next_higher };
    }
}

#[cfg(test)]
mod tests {
    use super::ranked;

    #[test]
    fn any_guess_leads_to_what_sorting_gives() {
        let powers: [f32; 40] = std::array::from_fn(|index| (index * index % 23) as f32);
        let mut sorted = powers;
        sorted.sort_by(f32::total_cmp);
        for (rank, wanted) in sorted.into_iter().enumerate() {
            for guess in [0.0, 4.0, 7.5, 1e9, f32::INFINITY, f32::NAN] {
                assert_eq!(ranked(&powers, rank, guess), wanted);
            }
        }
    }
}
