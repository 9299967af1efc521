//! A network with one hidden layer, after Pei, Ge and Chang (2015) but with rectified units.
//!
//! Each feature has a vector. A link's hidden layer is the sum of the vectors of its modifier, of
//! its head and of the link itself, with the negative parts cut off; the first two sums are made
//! once for each unit. The score is the dot product of that layer and an output vector. The layer
//! finds the combinations of features that no template lists.

use fastrand::Rng;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::feature::Feature;

/// The size of the hidden layer.
const WIDTH: usize = 64;

/// The first values of the features' vectors and of the output vector are random, up to these
/// sizes.
const FIRST_FEATURE_SIZE: f32 = 0.03;
const FIRST_OUTPUT_SIZE: f32 = 0.5;

/// AdaGrad's sums start above zero, which keeps the first update in proportion to its gradient.
const FIRST_SQUARED_GRADIENT: f32 = 0.1;

pub type Vector = [f32; WIDTH];

pub const ZERO: Vector = [0.0; WIDTH];

/// The index of one of a network's vectors.
#[derive(Clone, Copy)]
pub struct RowId(u32);

impl RowId {
    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// The rows of some features. One that was rare in training has none, and counts for nothing.
pub type Rows = SmallVec<[RowId; 64]>;

/// The loops over vectors use indexes. With `zip`, whether they become vector instructions would
/// depend on how the compiler happens to divide the crate.
#[inline]
pub fn add_scaled(sum: &mut Vector, vector: &Vector, scale: f32) {
    for at in 0..WIDTH {
        sum[at] += scale * vector[at];
    }
}

/// It is summed in lanes, in a fixed order, so that the compiler can use vector instructions.
#[inline]
pub fn dot(a: &Vector, b: &Vector) -> f32 {
    const LANES: usize = 8;
    let mut lanes = [0.0; LANES];
    for chunk in 0..WIDTH / LANES {
        for (lane, sum) in lanes.iter_mut().enumerate() {
            *sum += a[chunk * LANES + lane] * b[chunk * LANES + lane];
        }
    }
    lanes.iter().sum()
}

/// The vectors of the features, and the output vector.
pub struct Network {
    rows: HashTable<(Feature, RowId)>,
    /// A vector for each feature, and last the output vector.
    vectors: Vec<Vector>,
}

/// A feature is a hash already, whose upper bits are the better ones. The table looks at both ends.
#[inline]
fn table_hash(feature: Feature) -> u64 {
    feature ^ (feature >> 32)
}

/// A row for each different feature.
fn number_rows(features: &[Feature]) -> HashTable<(Feature, RowId)> {
    let mut rows = HashTable::with_capacity(features.len());
    for (index, &feature) in features.iter().enumerate() {
        let is_same = |&(other, _): &(Feature, RowId)| other == feature;
        let entry = rows.entry(table_hash(feature), is_same, |&(other, _)| table_hash(other));
        entry.insert((feature, RowId(index as u32)));
    }
    rows
}

impl Network {
    /// `None` unless the features are distinct, and there is a vector for each and one for the
    /// output.
    pub fn new(features: &[Feature], vectors: Vec<Vector>) -> Option<Network> {
        let rows = number_rows(features);
        let is_sound = rows.len() == features.len() && vectors.len() == rows.len() + 1;
        is_sound.then_some(Network { rows, vectors })
    }

    /// The features in the order of their vectors.
    pub fn features(&self) -> Vec<Feature> {
        let mut features = vec![0; self.rows.len()];
        for &(feature, row) in &self.rows {
            features[row.index()] = feature;
        }
        features
    }

    pub fn vectors(&self) -> &[Vector] {
        &self.vectors
    }

    #[inline]
    pub fn output(&self) -> &Vector {
        &self.vectors[self.rows.len()]
    }

    #[inline]
    pub fn row(&self, feature: Feature) -> Option<RowId> {
        let &(_, row) = self.rows.find(table_hash(feature), |&(other, _)| other == feature)?;
        Some(row)
    }

    /// Finding all rows before adding any lets the processor wait for several of them at once.
    #[inline]
    pub fn rows(&self, features: impl Iterator<Item = Feature>) -> Rows {
        let mut rows = Rows::new();
        for feature in features {
            if let Some(row) = self.row(feature) {
                rows.push(row);
            }
        }
        rows
    }

    /// Adds the vectors of some rows to a sum.
    #[inline]
    pub fn add_rows(&self, mut sum: Vector, rows: &[RowId]) -> Vector {
        for row in rows {
            add_scaled(&mut sum, &self.vectors[row.index()], 1.0);
        }
        sum
    }

    /// The hidden layer for a link, from the sums of its two ends and from its own features.
    #[inline]
    pub fn hidden(&self, modifier: &Vector, head: &Vector, link: &[Feature]) -> Vector {
        let mut ends = *modifier;
        add_scaled(&mut ends, head, 1.0);
        let mut sum = self.add_rows(ends, &self.rows(link.iter().copied()));
        for value in &mut sum {
            *value = if *value > 0.0 { *value } else { 0.0 };
        }
        sum
    }
}

/// A network while it learns, by AdaGrad with one learning rate for each vector.
pub struct NetworkTrainer {
    network: Network,
    /// For each vector, the sum of the mean squares of its gradients so far.
    squared_gradients: Vec<f32>,
}

impl NetworkTrainer {
    /// The features must be distinct.
    pub fn new(features: &[Feature], rng: &mut Rng) -> Self {
        let mut vectors = Vec::with_capacity(features.len() + 1);
        for _ in features {
            vectors.push(random_vector(FIRST_FEATURE_SIZE, rng));
        }
        vectors.push(random_vector(FIRST_OUTPUT_SIZE, rng));

        let squared_gradients = vec![FIRST_SQUARED_GRADIENT; vectors.len()];
        let network = Network { rows: number_rows(features), vectors };
        NetworkTrainer { network, squared_gradients }
    }

    #[inline]
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Moves the vectors of some rows against a gradient.
    pub fn update(&mut self, rows: &[RowId], gradient: &Vector, rate: f32) {
        let mean_square = dot(gradient, gradient) / WIDTH as f32;
        for row in rows {
            self.squared_gradients[row.index()] += mean_square;
            let scale = -rate / self.squared_gradients[row.index()].sqrt();
            add_scaled(&mut self.network.vectors[row.index()], gradient, scale);
        }
    }

    pub fn update_output(&mut self, gradient: &Vector, rate: f32) {
        let output = RowId(self.network.rows.len() as u32);
        self.update(&[output], gradient, rate);
    }

    pub fn finish(self) -> Network {
        self.network
    }
}

/// A vector whose values lie evenly between `-size` and `size`.
fn random_vector(size: f32, rng: &mut Rng) -> Vector {
    let mut vector = ZERO;
    for value in &mut vector {
        *value = size * (2.0 * rng.f32() - 1.0);
    }
    vector
}
