//! Checks both algorithms against brute force, on seeded random costs.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use fastrand::Rng;

use super::{Algorithm, Bracketings, Costs, Search, Wanted, is_projective};

/// Every tree of 0 to 7 words, sifted from all vectors of heads by the definition of projectivity.
static ALL_TREES: LazyLock<Vec<Vec<Vec<usize>>>> = LazyLock::new(|| {
    (0..=7).map(|n| head_vectors(n).filter(|h| is_tree(h) && has_no_gap(h)).collect()).collect()
});

fn head_vectors(n: usize) -> impl Iterator<Item = Vec<usize>> {
    let digit = move |code: usize, power| code / (n + 1).pow(power) % (n + 1);
    (0..(n + 1).pow(n as u32)).map(move |code| (0..n as u32).map(|at| digit(code, at)).collect())
}

fn descends(heads: &[usize], word: usize, ancestor: usize) -> bool {
    let path = std::iter::successors(Some(word), |&word| Some(heads[word.checked_sub(1)?]));
    path.take(heads.len() + 1).any(|word| word == ancestor)
}

fn is_tree(heads: &[usize]) -> bool {
    heads.iter().filter(|&&head| head == 0).count() == 1
        && (1..=heads.len()).all(|word| descends(heads, word, 0))
}

fn has_no_gap(heads: &[usize]) -> bool {
    (1..).zip(heads).all(|(m, &h)| (h.min(m) + 1..h.max(m)).all(|word| descends(heads, word, h)))
}

/// Whole numbers, so that sums are exact; a small `range` makes many ties.
fn random_costs(rng: &mut Rng, n: usize, range: i32, forbidden: f64) -> Costs {
    let mut costs = Costs::forbidding(n);
    for (modifier, head) in (0..n).flat_map(|m| (0..=n).map(move |h| (m, h))) {
        if head != modifier + 1 && rng.f64() >= forbidden {
            costs.allow(modifier, head, rng.i32(-1..range).into());
        }
    }
    costs
}

/// Random costs, each with all the trees that they allow, cheapest first.
fn cases() -> impl Iterator<Item = (Costs, Vec<Vec<usize>>)> {
    let mut rng = Rng::with_seed(7);
    (0..320).map(move |case| {
        let range = [2, 1000][rng.usize(..2)];
        let forbidden = [0.0, 0.2, 0.6][rng.usize(..3)];
        let mut costs = random_costs(&mut rng, case % 8, range, forbidden);
        if rng.usize(..4) == 0 {
            costs.keep_head_final();
        }
        let mut trees = ALL_TREES[costs.word_count()].clone();
        trees.retain(|tree| costs.total(tree).is_finite());
        trees.sort_by_cached_key(|tree| costs.total(tree) as i64);
        (costs, trees)
    })
}

fn found(costs: &Costs, algorithm: Algorithm, wanted: Wanted) -> Vec<Vec<usize>> {
    Search { algorithm, wanted }.trees(costs).unwrap().collect()
}

fn totals(costs: &Costs, trees: &[Vec<usize>]) -> Vec<f64> {
    trees.iter().map(|tree| costs.total(tree)).collect()
}

fn set(trees: &[Vec<usize>]) -> BTreeSet<&Vec<usize>> {
    trees.iter().collect()
}

#[test]
fn eisner_equals_brute_force() {
    for (costs, trees) in cases() {
        let all = found(&costs, Algorithm::Eisner, Wanted::Best(usize::MAX));
        assert_eq!(totals(&costs, &all), totals(&costs, &trees));
        assert_eq!(set(&all), set(&trees));
        for k in [1, 5] {
            assert_eq!(found(&costs, Algorithm::Eisner, Wanted::Best(k)), all[..k.min(all.len())]);
        }
        assert_eq!(Search::BEST.count(&costs).unwrap(), trees.len().into());

        let ties = Search { wanted: Wanted::Ties, ..Search::BEST };
        let tied = trees.partition_point(|tree| costs.total(tree) == costs.total(&trees[0]));
        assert_eq!(found(&costs, ties.algorithm, ties.wanted), all[..tied]);
        assert_eq!(ties.count(&costs).unwrap(), tied.into());
    }
}

#[test]
fn kato_ehara_gives_allowed_trees_and_is_never_cheaper() {
    for (costs, trees) in cases() {
        for wanted in [Wanted::Best(1), Wanted::Best(4), Wanted::Ties] {
            let theirs = found(&costs, Algorithm::KatoEhara, wanted);
            assert!(set(&theirs).len() == theirs.len() && set(&theirs).is_subset(&set(&trees)));
            let theirs = totals(&costs, &theirs);
            assert!(
                theirs.is_sorted() && (wanted != Wanted::Ties || theirs.first() == theirs.last())
            );
            assert!(
                wanted == Wanted::Ties
                    || theirs.iter().zip(totals(&costs, &trees)).all(|(a, b)| *a >= b)
            );
        }
        if costs.word_count() <= 5 {
            let all = found(&costs, Algorithm::KatoEhara, Wanted::Best(usize::MAX));
            assert_eq!(set(&all), set(&trees));
        }
    }
}

/// Theorem 4.1 as it is written: the cost and the head of the structure kept for a span.
fn theorem(costs: &Costs, first: usize, last: usize) -> (f64, usize) {
    let joins = (first..last).flat_map(|split| {
        let (left, x) = theorem(costs, first, split);
        let (right, y) = theorem(costs, split + 1, last);
        [(left + right + costs.link(x, y), y), (left + right + costs.link(y, x), x)]
    });
    joins.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, first))
}

#[test]
fn kato_ehara_is_the_theorem_and_misses_about_half_of_the_best_trees_at_7_words() {
    let mut rng = Rng::with_seed(1);
    let mut misses = 0;
    for _ in 0..400 {
        let mut costs = random_costs(&mut rng, 7, 1_000_000, 0.0);
        for word in 0..7 {
            costs.allow(word, 0, 0.0);
        }
        let [theirs, best] = [Algorithm::KatoEhara, Algorithm::Eisner]
            .map(|algorithm| costs.total(&found(&costs, algorithm, Wanted::Best(1))[0]));
        assert_eq!(theirs, theorem(&costs, 0, 6).0);
        misses += usize::from(theirs > best);
    }
    assert!((160..240).contains(&misses), "{misses}");
}

#[test]
fn costs_that_differ_only_by_rounding_tie() {
    let mut costs = Costs::forbidding(2);
    for (modifier, head, cost) in [(0, 0, 0.1), (1, 1, 0.2), (1, 0, 0.3), (0, 2, 0.0)] {
        costs.allow(modifier, head, cost);
    }
    for algorithm in [Algorithm::Eisner, Algorithm::KatoEhara] {
        assert_eq!(found(&costs, algorithm, Wanted::Ties).len(), 2);
    }
}

#[test]
fn too_many_ties_end_kato_ehara_at_a_limit_and_not_eisner() {
    let costs = random_costs(&mut Rng::with_seed(1), 30, 0, 0.0);
    assert!(
        Search { algorithm: Algorithm::KatoEhara, wanted: Wanted::Ties }.trees(&costs).is_err()
    );
    let ties = Search { wanted: Wanted::Ties, ..Search::BEST };
    assert_eq!(ties.trees(&costs).unwrap().take(1000).count(), 1000);
}

#[test]
fn projectivity_agrees_with_its_definition() {
    for heads in head_vectors(5).filter(|heads| is_tree(heads)) {
        assert_eq!(is_projective(&heads), has_no_gap(&heads), "{heads:?}");
    }
}

#[test]
fn each_bracketing_belongs_to_one_tree() {
    // 42 binary bracketings of six words, each with two directions at each of its five joins.
    let of_tree = |tree: &Vec<usize>| Bracketings::new(["a", "b", "c", "d", "e", "f"], tree);
    let all: Vec<_> = ALL_TREES[6].iter().flat_map(of_tree).collect();
    assert_eq!((all.len(), BTreeSet::from_iter(&all).len()), (42 * 32, 42 * 32));
    let three: Vec<_> = Bracketings::new(["x", "y", ">"], &[2, 0, 2]).collect();
    assert_eq!(three, ["[(<x> <y>) <\\>>]", "(<x> [<y> <\\>>])"]);
}
