//! Random grammars whose disjunctions speak of nested and shared structures.
//!
//! A grammar here has one sentence, `w w`, and comes with a formula over `X`, `Y` and `Z` that its
//! roots must satisfy. The formula is spread over two entries and one or two rules, so that
//! packing, merging and splitting all have a part in the result.

use fastrand::Rng;

/// The start category of every grammar.
pub const HEAD: &str = "s{a: X, b: Y, c: Z}";

/// A formula whose conjunctions and disjunctions are nested at most `depth` deep.
fn formula(rng: &mut Rng, depth: usize) -> String {
    let variable = |rng: &mut Rng| rng.choice(["X", "Y", "Z"]).unwrap();
    let leaf =
        |rng: &mut Rng| rng.choice(["p", "q", "not(p)", "(p | r)", "X", "Y", "Z", "k(Z)"]).unwrap();
    match rng.u8(..if depth == 0 { 4 } else { 12 }) {
        0 | 1 => format!("_{{f: {}}} = _{{f: {}}}", variable(rng), leaf(rng)),
        2 => format!("{} = _{{{}: {}}}", variable(rng), rng.choice(["f", "g"]).unwrap(), leaf(rng)),
        3 => format!("{} = _{{f: {}, g: {}}}", variable(rng), leaf(rng), leaf(rng)),
        4..7 => format!("({}, {})", formula(rng, depth - 1), formula(rng, depth - 1)),
        _ => format!("({} | {})", formula(rng, depth - 1), formula(rng, depth - 1)),
    }
}

/// The text of a grammar for `w w`, and the formula that its roots satisfy.
pub fn grammar(rng: &mut Rng) -> (String, String) {
    let [first, second, own, other] = [3, 1, 2, 2].map(|depth| formula(rng, depth));
    let features = &HEAD[1..];
    let rule = |goals: &str| format!("{HEAD} --> x{features}, y{features}, {{ {goals} }}.\n");
    let split = rng.choice(["", "", ", \\+ X == w"]).unwrap();
    let (rules, body) = match rng.u8(..4) {
        0 => return (format!("[w, w] := {HEAD} :- {first}."), first),
        1 => (rule(&format!("true{split}")), "true".into()),
        2 => (rule(&format!("{own}{split}")), own),
        _ => (rule(&own) + &rule(&format!("{other}{split}")), format!("({own} | {other})")),
    };
    let entries = format!("w := x{features} :- {first}.\nw := y{features} :- {second}.");
    (rules + &entries, format!("{first}, {second}, {body}"))
}
