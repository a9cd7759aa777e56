//! Numbers that look as an instrument would store them.

/// `number` without the last digits, where arithmetic leaves its noise.
pub(super) fn tidy(number: f64) -> f64 {
    format!("{number:.14e}").parse().map_or(number, |tidied: f64| tidied + 0.0)
}

/// The number nearest to `estimate` that a reader turns into exactly what is wanted, if one does.
pub(super) fn exact(estimate: f64, is_exact: impl Fn(f64) -> bool) -> f64 {
    let near = [tidy(estimate), estimate, estimate.next_up(), estimate.next_down()];
    near.into_iter().find(|&number| is_exact(number)).unwrap_or(estimate)
}

/// The rate whose reciprocal is `step`.
pub(super) fn rate_of(step: f64) -> f64 {
    exact(1.0 / step, |rate| 1.0 / rate == step)
}

/// The smallest 1, 2 or 5 times a power of ten that is at least `least`.
pub(super) fn one_two_five(least: f64) -> f64 {
    let exponent = libm::log10(least).floor();
    let steps = [1, 2, 5, 10].into_iter().filter_map(|digit| format!("{digit}e{exponent}").parse().ok());
    steps.into_iter().find(|&step| step >= least).unwrap_or(least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scales_round_up_to_one_two_five() {
        assert_eq!([1.0, 1.01, 2.0, 0.003, 5.1e-7, 999.0].map(one_two_five), [1.0, 2.0, 2.0, 0.005, 1e-6, 1000.0]);
    }

    #[test]
    fn a_round_step_gives_a_round_rate() {
        assert_eq!([1e-9, 4e-5, 0.3].map(rate_of), [1e9, 25_000.0, 1.0 / 0.3]);
    }
}
