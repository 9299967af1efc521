//! The order of types against sets of subtypes, and unification by example.

use std::sync::Arc;

use fastrand::Rng;

use super::{Declaration, DeclaredPart, Hierarchy, TypeFault, Types, Unfinished};
use crate::semantics::Writer;
use crate::syntax::expand::Slots;
use crate::syntax::{Dialect, read_term};
use crate::term::{Heap, Operators, Symbol, Term, sym};
use crate::text::{FileId, Source};

fn read(heap: &mut Heap, text: &str) -> Term {
    let source = Arc::new(Source::new("test", text));
    let node = read_term(&source, FileId::default(), &Dialect::default()).unwrap();
    let mut slots = Slots::default();
    slots.pattern(&node).build(heap, &mut vec![Term::UNSET; slots.names.len()])
}

/// The types of lines such as `headed{dtr: sign} < sign other`.
fn types(lines: &[&str]) -> Result<Arc<Types>, Vec<TypeFault>> {
    let name_of = |line: &str| Symbol::new(line.split(['{', ' ']).next().unwrap());
    let index_of =
        |name: &str| lines.iter().position(|line| name_of(line) == name_of(name)).unwrap();
    let declare = |line: &&str| {
        let (description, parents) = line.split_once(" < ").unwrap_or((line, ""));
        let mut heap = Heap::default();
        let description = read(&mut heap, description);
        Declaration {
            name: name_of(line),
            parents: parents.split_whitespace().map(index_of).collect(),
            parts: vec![DeclaredPart { terms: heap.store(&[description]), equation_count: 0 }],
            is_open: false,
        }
    };
    Types::new(&lines.iter().map(declare).collect::<Vec<_>>())
}

/// The unification of the two descriptions in `Left = Right`.
fn unified(types: &Arc<Types>, equation: &str) -> Result<String, Option<Unfinished>> {
    let mut heap = Heap::default();
    heap.set_types(Some(types.clone()));
    let equation = read(&mut heap, equation);
    let [left, right] = heap.destructure(equation, sym::UNIFY).unwrap();
    match (heap.well_typed(left), heap.well_typed(right)) {
        (Some(left), Some(right)) if heap.unify(left, right) => {
            Ok(Writer::new(&Operators::default()).write(&heap, left))
        }
        _ => Err(heap.take_unfinished()),
    }
}

const SIGNS: [&str; 12] = [
    "case",
    "nom < case",
    "oblique < case",
    "direct < case",
    "acc < oblique direct",
    "dat < oblique",
    "string",
    "sign{case: case}",
    "noun{case: direct} < sign",
    "verb{form: string} < sign",
    "gerund{case: oblique} < noun verb",
    "headed{case: C, dtr: sign{case: C}} < sign",
];

#[test]
fn values_become_their_greatest_common_subtype_with_its_constraint() {
    let types = types(&SIGNS).unwrap();
    for (equation, expected) in [
        ("oblique = direct", Some("acc")),
        ("case = dat", Some("dat")),
        ("nom = oblique", None),
        ("oblique = other", None),
        ("string = \"owl\"", Some("\"owl\"")),
        ("case = \"owl\"", None),
        ("noun = verb{form: \"ing\"}", Some("gerund{case: acc, form: \"ing\"}")),
        ("noun = verb{case: dat}", None),
        ("{dtr: noun} = {case: oblique}", Some("headed{case: acc, dtr: noun{case: acc}}")),
        ("{dtr: _} = noun", None),
        ("oblique{free: 1} = case", Some("oblique{free: 1}")),
        ("oblique{free: 1} = acc", None),
        ("f(X, X, [X]) = f(oblique, direct, _)", Some("f(acc,acc,[acc])")),
    ] {
        assert_eq!(unified(&types, equation).ok().as_deref(), expected, "{equation}");
    }
}

#[test]
fn constraints_compute_and_a_computation_without_end_is_stopped() {
    let types = types(&[
        "list",
        "cons{first: _, rest: list} < list",
        "null < list",
        "copied{copy: list} < list",
        "copied_null{copy: null} < copied null",
        "copied_cons{first: F, rest: copied{copy: R}, copy: cons{first: F, rest: R}} < copied cons",
    ])
    .unwrap();
    let copy =
        unified(&types, "copied = cons{first: 1, rest: cons{first: 2, rest: null}}").unwrap();
    assert!(
        copy.starts_with("copied_cons{copy: ") && copy.contains("first: 2, rest: null"),
        "{copy}"
    );
    assert_eq!(unified(&types, "f(L, L, L) = f(copied, cons{rest: M}, M)"), Err(None));
}

#[test]
fn a_variable_is_shared_whichever_of_its_places_is_deeper() {
    let deep_first = "pair{left: headed{dtr: {case: C}}, right: sign{case: C}}";
    let deep_last = "pair{left: sign{case: C}, right: headed{dtr: {case: C}}}";
    for pair in [deep_first, deep_last] {
        let types = types(&[&SIGNS[..], &[pair]].concat()).unwrap();
        assert_eq!(unified(&types, "pair{left: {case: nom}} = {right: {case: dat}}"), Err(None));
    }
}

#[test]
fn faulty_declarations_name_their_types() {
    let [a, b, f] = ["a", "b", "f"].map(Symbol::new);
    for (lines, fault) in [
        (&["a < b", "b < a"][..], TypeFault::Cycle(vec![a, b])),
        (&["a{f: _}", "b{f: _}"], TypeFault::IntroducedTwice { feature: f, types: [a, b] }),
        (
            &["a{f: 1}", "b{f: 2} < a", "c < b"],
            TypeFault::Unsatisfiable {
                name: b,
                clash: super::TypeClash {
                    path: vec![Symbol::new("f")],
                    values: ["1", "2"].map(Symbol::new),
                },
                origins: [Some(Symbol::new("a")), None],
            },
        ),
        (&["a{f: b}", "b{g: a}"], TypeFault::Endless(vec![a, b])),
    ] {
        assert_eq!(types(lines).err(), Some(vec![fault]));
    }
}

#[test]
fn the_meet_has_exactly_the_common_declared_subtypes() {
    let mut supplied = 0;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let count = if seed % 30 == 0 { 80 } else { rng.usize(1..14) };
        let names: Vec<Symbol> =
            (0..count).map(|index| Symbol::new(&format!("t{index}"))).collect();
        let mut parents = vec![Vec::new(); count];
        // For each declared type, whether it is at or below each other.
        let mut is_below = vec![vec![false; count]; count];
        for child in (0..count).rev() {
            is_below[child][child] = true;
            for parent in (child + 1..count).filter(|_| rng.usize(..count) < 3) {
                parents[child].push(parent);
                let inherited = is_below[parent].clone();
                for (own, inherited) in is_below[child].iter_mut().zip(inherited) {
                    *own |= inherited;
                }
            }
        }

        let hierarchy = Hierarchy::new(&names, &parents).unwrap();
        supplied += hierarchy.ids().len() - count;
        let declared: Vec<_> = names.iter().map(|&name| hierarchy.find(name).unwrap()).collect();
        for (&one, row) in declared.iter().zip(&is_below) {
            assert!(declared.iter().map(|&other| hierarchy.subsumes(other, one)).eq(row.clone()));
        }
        for one in hierarchy.ids() {
            for other in hierarchy.ids() {
                let meet = hierarchy.meet(one, other);
                for id in hierarchy.ids() {
                    let is_common = hierarchy.subsumes(one, id) && hierarchy.subsumes(other, id);
                    assert_eq!(meet.is_some_and(|meet| hierarchy.subsumes(meet, id)), is_common);
                }
            }
        }
    }
    assert!(supplied > 100, "{supplied}");
}
