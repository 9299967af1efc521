//! Turns scores into probabilities, and gives the gradient of the log loss.

/// A gradient smaller than this is not worth the time that applying it takes.
pub const NEGLIGIBLE_GRADIENT: f32 = 0.003;

/// Turns scores into the natural logarithms of probabilities.
pub fn log_softmax(scores: &mut [f32]) {
    let top = scores.iter().copied().fold(f32::MIN, f32::max);
    let log_total = scores.iter().map(|score| (score - top).exp()).sum::<f32>().ln();
    for score in scores {
        *score = *score - top - log_total;
    }
}

/// The index and the gradient of each score that has one worth applying, if the score at `right`
/// should have won.
pub fn gradients(mut scores: Vec<f32>, right: usize) -> impl Iterator<Item = (usize, f32)> {
    log_softmax(&mut scores);
    let gradient = move |(at, score): (usize, f32)| (at, score.exp() - f32::from(at == right));
    let all = scores.into_iter().enumerate().map(gradient);
    all.filter(|(_, gradient)| gradient.abs() > NEGLIGIBLE_GRADIENT)
}
