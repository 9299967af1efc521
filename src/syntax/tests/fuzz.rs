//! Seeded fuzzing. On any text a reader gives spans that lie in the text, every error has a place,
//! and whatever reads without errors reads the same after `convert`.
//!
//! `KAKARI_FUZZ_ROUNDS` makes the runs longer.

use std::sync::Arc;

use fastrand::Rng;

use super::{File, parts, shape, term};
use crate::syntax::{Feature, Kind, Node, PathFeature, convert, print_node};
use crate::term::{Operators, Symbol, sym};
use crate::text::{Source, Span};

fn rounds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("KAKARI_FUZZ_ROUNDS").map_or(default, |rounds| rounds.parse().unwrap())
}

const PIECES: &str = r#"( ) [ ] { } < > , | ; . : :- := --> -> @ & - + = == \ \+ ' " ` % # /* */ / ? ! ^ _ a b f( X Y.a 0 1 0' 2.5 1e9 dynamic table mod n{ a: sem:< \x. all ?x @x (1) ->(1) [0.5] :OR :LIST <!M 猫 。 “ é op(200,xf,a) op(700,fy,-)"#;

fn piece(rng: &mut Rng) -> &'static str {
    let all: Vec<_> = PIECES.split(' ').chain([" ", " ", "\n", "\t", "\u{3000}", "\0"]).collect();
    all[rng.usize(..all.len())]
}

/// Checks the properties in this module's header on one text.
fn check(name: &str, text: &str) {
    let file = File::read(name, text);
    let assert_in_text = |span: Span| {
        assert!(text.get(span.start_byte as usize..span.end_byte as usize).is_some(), "{text:?}");
    };
    for statement in &file.statements {
        assert_in_text(statement.span());
        for part in parts(statement).into_iter().flatten() {
            part.walk(&mut |node| assert_in_text(node.span));
        }
    }
    for diagnostic in &file.diagnostics {
        assert!(text.get(diagnostic.labels[0].place.range_byte.clone()).is_some(), "{text:?}");
    }

    if file.diagnostics.is_empty() {
        let converted = convert(&Arc::new(Source::new(name, text)), &mut Vec::new());
        let again = File::read("converted.dcg", &converted);
        let errors = &again.diagnostics;
        assert!(errors.is_empty(), "{name}: {text:?} became {converted:?}: {}", errors[0]);
        assert_eq!(file.shapes(), again.shapes(), "{name}: {text:?} became {converted:?}");
    }
}

/// Replaces a few characters of `text`, or none, with a random piece or with nothing.
fn mutate(text: &mut String, rng: &mut Rng) {
    let offsets: Vec<_> = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
    let first = rng.usize(..offsets.len());
    let length = [0, 0, 1, 2, 8][rng.usize(..5)];
    let last = (first + length).min(offsets.len() - 1);
    let replacement = if rng.u8(..4) == 0 { "" } else { piece(rng) };
    text.replace_range(offsets[first]..offsets[last], replacement);
}

#[test]
fn mutated_files() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/syntax/ok");
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.display().to_string();
        if name.ends_with(".snap") {
            continue;
        }
        let original = std::fs::read_to_string(&path).unwrap();
        check(&name, &original);

        for seed in rounds(300) {
            let rng = &mut Rng::with_seed(seed);
            let mut text = original.clone();
            for _ in 0..rng.usize(1..3) {
                mutate(&mut text, rng);
            }
            check(&name, &text);
        }
    }
}

#[test]
fn random_texts() {
    for (name, before, after) in [
        ("g.dcg", "", ""),
        ("g.dcg", "a --> ", " ."),
        ("g.pl", "p(", ")."),
        ("g.dcg", "w := n{sem: <", ">}."),
        ("g.pcfg", "S -> ", ""),
        ("g.fcfg", "S[a=", "] -> 'w'"),
        ("g.lex", "(DEFLEX w n (<!M a> == ", "))"),
        ("g.csv", "word,cat,f\nw,n,", ""),
        ("g.csv", "word;cat;", "\nw;n;x"),
    ] {
        for seed in rounds(3000) {
            let rng = &mut Rng::with_seed(seed);
            let middle: String = (0..rng.usize(1..8)).map(|_| piece(rng)).collect();
            check(name, &format!("{before}{middle}{after}"));
        }
    }
}

/// A tree of at most this depth, with names that are awkward to print.
fn random_tree(rng: &mut Rng, depth: usize) -> Node {
    const NAMES: &str =
        r"a - + \+ & @ : = < =.. ^ * :- --> := -> dynamic mod $ , ; | {} [] ! . A 猫 → /* ' <- :<";
    let names: Vec<_> = NAMES.split(' ').chain(["", "a b", "\n"]).collect();
    let name = |rng: &mut Rng| Symbol::new(names[rng.usize(..names.len())]);
    let some = |rng: &mut Rng, count: usize| {
        (0..count).map(|_| random_tree(rng, depth - 1)).collect::<Vec<_>>()
    };
    let span = Span::default();
    let count = rng.usize(1..4);
    let variable = Symbol::new("X");

    let kind = match rng.u8(..if depth == 0 { 7 } else { 16 }) {
        0 | 1 => return Node::atom(span, name(rng)),
        2 => Kind::Variable(variable),
        3 => Kind::Integer(rng.i64(-2..3)),
        4 => Kind::Float([-0.5, 1e300, 1e-7, f64::NEG_INFINITY][rng.usize(..4)]),
        5 if rng.bool() => Kind::String(name(rng)),
        5 => Kind::Path(variable, vec![PathFeature { name: name(rng), name_span: span }]),
        6 => {
            let texts = ["a", r"\x.f(x)", "-a", "(a | b) & ?X", r"(\x.x)(a,b)", "(all x.x) = a"];
            return term(&format!("(< {}>)", texts[rng.usize(..texts.len())])).unwrap();
        }
        7 => return Node::list(span, some(rng, count), some(rng, count % 2).pop()),
        8 => Kind::Chain(
            [sym::COMMA, sym::SEMICOLON, sym::BAR][rng.usize(..3)],
            some(rng, count + 1),
        ),
        9 | 10 => {
            let values = some(rng, count - 1).into_iter();
            let features =
                values.map(|value| Feature { name: name(rng), name_span: span, value }).collect();
            let name = rng.bool().then(|| Node::atom(span, name(rng)));
            let whole = rng.bool().then(|| Node::named_variable(span, variable));
            return Node::structure(span, name, whole, features);
        }
        _ => return Node::compound(span, name(rng), some(rng, count.min(2))),
    };
    Node { span, kind }
}

#[test]
fn printed_trees_read_back() {
    for seed in rounds(5000) {
        let tree = random_tree(&mut Rng::with_seed(seed), 1 + seed as usize % 3);
        let text = print_node(&tree, &Operators::default());
        let read = term(&text).map_or_else(|errors| errors[0].to_string(), |node| shape(&node));
        assert_eq!(read, shape(&tree), "{text}");
    }
}
