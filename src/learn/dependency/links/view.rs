//! What the link scorers see of a sentence: the features of each unit, and of each possible link.

use std::ops::Range;

use crate::learn::dependency::classifier::{Feature, mix};

/// A sentence as features. Its units count from 0.
pub trait View {
    fn unit_count(&self) -> usize;

    /// Adds the network's features for a unit.
    fn describe_unit(&self, unit: usize, out: &mut Vec<Feature>);

    /// Adds every head that a unit may have, with the features of that link.
    fn list_candidates(&self, modifier: usize, out: &mut Candidates);
}

/// The end of a link at which a unit stands. The network has a vector for a unit's feature in each
/// role. The numbers go into the features' hashes.
#[derive(Clone, Copy)]
pub enum Role {
    Modifier = 1,
    Head = 2,
}

impl Role {
    /// A unit's feature, when the unit has this role.
    #[inline]
    pub fn qualify(self, feature: Feature) -> Feature {
        mix(feature, self as u64)
    }
}

/// The possible links of one unit. Its buffers are reused from unit to unit.
#[derive(Default)]
pub struct Candidates {
    /// The linear model's features, for all the links in turn.
    pub linear: Vec<Feature>,
    /// The network's features, likewise.
    pub network: Vec<Feature>,
    links: Vec<Link>,
}

/// A link with the ranges of its features.
struct Link {
    head: usize,
    linear: Range<usize>,
    network: Range<usize>,
}

/// A possible link with its features.
pub struct Candidate<'a> {
    /// As a tree writes it: from 1, or 0 for the root.
    pub head: usize,
    pub linear: &'a [Feature],
    pub network: &'a [Feature],
}

impl Candidates {
    /// Says that the features added since the last call are those of a link to the unit `head`.
    #[inline]
    pub fn finish_link(&mut self, head: usize) {
        self.finish(head + 1);
    }

    /// Says that the features added since the last call are those of being the root.
    #[inline]
    pub fn finish_root(&mut self) {
        self.finish(0);
    }

    #[inline]
    fn finish(&mut self, head: usize) {
        let previous = self.links.last();
        let linear = previous.map_or(0, |link| link.linear.end)..self.linear.len();
        let network = previous.map_or(0, |link| link.network.end)..self.network.len();
        self.links.push(Link { head, linear, network });
    }

    /// Forgets the last unit's links, and lists those of `modifier`.
    pub fn refill(&mut self, view: &dyn View, modifier: usize) -> Vec<Candidate<'_>> {
        self.linear.clear();
        self.network.clear();
        self.links.clear();
        view.list_candidates(modifier, self);

        let candidate = |link: &Link| Candidate {
            head: link.head,
            linear: &self.linear[link.linear.clone()],
            network: &self.network[link.network.clone()],
        };
        self.links.iter().map(candidate).collect()
    }
}
