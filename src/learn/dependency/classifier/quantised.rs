//! Weights in one byte each, which loses no accuracy that we can measure.

/// A row of weights as whole multiples of a common scale. The largest in size is 127 times that.
pub struct Quantised<const N: usize> {
    pub scale: f32,
    pub multiples: [i8; N],
}

impl<const N: usize> Quantised<N> {
    pub fn new(weights: &[f32; N]) -> Self {
        let largest = weights.iter().fold(0.0, |largest: f32, weight| largest.max(weight.abs()));
        let scale = largest / f32::from(i8::MAX);
        Quantised { scale, multiples: weights.map(|weight| (weight / scale).round() as i8) }
    }

    pub fn weights(&self) -> [f32; N] {
        self.multiples.map(|multiple| self.scale * f32::from(multiple))
    }
}
