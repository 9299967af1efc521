//! Tests of lambda terms, concatenations and sets, from reading them to writing their values.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::term;
use crate::semantics::{Evaluator, same_lambda};
use crate::syntax::{Kind, Node, write_lambda};
use crate::term::{Heap, Symbol, Term, View, sym};
use crate::text::{Diagnostic, Severity};

/// Builds a tree on the heap, with the given values for its variables.
fn build(heap: &mut Heap, node: &Node, variables: &mut FxHashMap<Symbol, Term>) -> Term {
    let mut all = |nodes: Vec<&Node>| {
        nodes.into_iter().map(|node| build(heap, node, variables)).collect::<Vec<_>>()
    };
    match &node.kind {
        Kind::Atom(name) => Term::atom(*name),
        Kind::Variable(name) => *variables.entry(*name).or_insert_with(|| heap.new_variable()),
        Kind::Compound(name, arguments) => {
            let arguments = all(arguments.iter().collect());
            heap.new_compound(*name, &arguments)
        }
        Kind::List(items, _) => {
            let items = all(items.iter().collect());
            heap.new_list(&items, Term::NIL)
        }
        Kind::Structure(structure) => {
            let values = all(structure
                .name
                .iter()
                .chain(structure.features.iter().map(|feature| &feature.value))
                .collect());
            let names = structure.features.iter().map(|feature| feature.name);
            heap.new_structure([sym::NAME].into_iter().chain(names).zip(values))
        }
        other => panic!("{other:?}"),
    }
}

fn show(heap: &Heap, term: Term) -> String {
    let all =
        |terms: &[Term]| terms.iter().map(|&term| show(heap, term)).collect::<Vec<_>>().join(",");
    match heap.view(term) {
        View::Atom(name) => name.to_string(),
        View::Compound(sym::LAMBDA, _) => write_lambda(heap, term, &mut |other| show(heap, other)),
        View::Compound(sym::CONS, _) => format!("[{}]", all(&heap.items(term).0)),
        View::Compound(name, arguments) => format!("{name}({})", all(arguments)),
        View::Structure(_) => [sym::NAME, sym::ITEMS]
            .map(|name| show(heap, heap.feature(term, name).unwrap()))
            .concat(),
        _ => "_".into(),
    }
}

/// Evaluates `text` where the variables `A`, `B`, ... have these `values`.
fn evaluate(text: &str, values: &[&str]) -> Result<String, Diagnostic> {
    let heap = &mut Heap::default();
    let variables = &mut FxHashMap::default();
    let read = |text| term(&format!("({text})")).unwrap();
    for (name, value) in ["A", "B", "C"].into_iter().zip(values) {
        let value = build(heap, &read(*value), variables);
        variables.insert(Symbol::new(name), value);
    }
    let root = build(heap, &read(text), variables);
    Evaluator::default().evaluate(heap, root).map(|result| show(heap, result))
}

#[test]
fn results_are_written_as_nltk_writes_them() {
    let every = r"<\P Q.all x.(P(x) implies Q(x))>";
    for (text, values, expected) in [
        ("<?a(dog, ?b)>", &[every, r"<\x.bark(x)>"][..], "all x.(dog(x) -> bark(x))"),
        ("<app(?a, dog)>", &[every], r"\Q.all x.(dog(x) -> Q(x))"),
        ("<a and (b ^ c) or not d iff x != y>", &[], "(((a & b & c) | -d) <-> -(x = y))"),
        ("<some x y.see(x)(y) = z & w>", &[], "(exists x y.(see(x,y) = z) & w)"),
        (r"< (\y x.see(x,y))(x)>", &[], r"\x1.see(x1,x)"),
        ("<all x.see(x, ?a, ?b)>", &["x", "<x>"], "all x1.see(x1,x,x)"),
        ("f([<?a(?b, ?c)>])", &["p", "g(<a>)"], "f([p(g(a),?_)])"),
        ("<f(@x, @y, @x)>", &[], "f(z1,z2,z1)"),
        (r"< (\x.a)((\x.x(x))(\x.x(x)))>", &[], "a"),
        ("concat{items: [A, w, B]}", &["[a, [b]]", "concat{items: [[], c]}"], "[a,[b],w,c]"),
        ("concat{items: [A, [w]]}", &["concat{items: [X, c]}"], "concat[_,c,[w]]"),
        ("union{items: [A, b, set{items: [c, a]}]}", &["set{items: [c]}"], "set[a,b,c]"),
    ] {
        assert_eq!(evaluate(text, values).unwrap(), expected);
    }
}

#[test]
fn endless_and_explosive_terms_reach_a_limit() {
    let twice = r"<\F x.F(F(x))>";
    for text in
        [r"< (\x.x(x))(\x.x(x))>", r"< (\x.x(x,x))(\x.x(x,x))>", r"<?a(?a, ?a, ?a, \x.(x & x), a)>"]
    {
        assert_eq!(evaluate(text, &[twice]).unwrap_err().severity, Severity::Limit);
    }
}

#[test]
fn a_deep_chain_of_meanings_is_shared_and_needs_no_stack() {
    let heap = &mut Heap::default();
    let length = 50_000;
    let node = term("(<w & ?rest>)").unwrap();
    let root = (0..length).fold(Term::atom(Symbol::new("end")), |rest, _| {
        build(heap, &node, &mut [(Symbol::new("Rest"), rest)].into_iter().collect())
    });
    let result = Evaluator::default().evaluate(heap, root).unwrap();
    assert_eq!(show(heap, result), format!("({}end)", "w & ".repeat(length)));
}

#[test]
fn sameness_ignores_only_bound_names() {
    assert!(same_lambda(r"\x.exists y.see(x,y)", r"\y.exists z83.see(y,z83)"));
    assert!(!same_lambda(r"\x y.see(x,y)", r"\x y.see(y,x)"));
    assert!(!same_lambda(r"\x.see(x,y)", r"\y.see(y,y)"));
    assert!(!same_lambda("all x.p(x)", "exists x.p(x)"));
    assert!(same_lambda("(a, , b)", "(a, , b)") && !same_lambda("(a, , b)", "(a, b)"));
}

/// The reference: the textbook's substitution, which renames every binder that it passes.
#[derive(Clone)]
enum Plain {
    Name(String),
    Apply(Box<Plain>, Box<Plain>),
    Binder(&'static str, String, Box<Plain>),
}

impl Plain {
    fn random(rng: &mut Rng, depth: usize) -> Plain {
        let name = ["x", "y", "x1"][rng.usize(..3)].to_owned();
        let kind = if depth == 0 { 0 } else { rng.u8(..8) };
        let mut part = || Box::new(Plain::random(rng, depth - 1));
        match kind {
            0 => Plain::Name(name),
            1 => Plain::Binder("all ", name, part()),
            2..=4 => Plain::Binder("\\", name, part()),
            _ => Plain::Apply(part(), part()),
        }
    }

    fn text(&self) -> String {
        match self {
            Plain::Name(name) => name.clone(),
            Plain::Apply(function, argument) => {
                format!("(({})({}))", function.text(), argument.text())
            }
            Plain::Binder(binder, name, body) => format!("({binder}{name}.{})", body.text()),
        }
    }

    fn replace(&self, old: &str, new: &Plain, steps: &mut usize) -> Option<Plain> {
        *steps = steps.checked_sub(1)?;
        Some(match self {
            Plain::Name(name) if name == old => new.clone(),
            Plain::Name(_) => self.clone(),
            Plain::Apply(f, a) => {
                Plain::Apply(f.replace(old, new, steps)?.into(), a.replace(old, new, steps)?.into())
            }
            Plain::Binder(binder, name, body) => {
                let fresh = format!("v{steps}");
                let body = body.replace(name, &Plain::Name(fresh.clone()), steps)?;
                Plain::Binder(binder, fresh, body.replace(old, new, steps)?.into())
            }
        })
    }

    fn reduce(&self, steps: &mut usize) -> Option<Plain> {
        match self {
            Plain::Name(_) => Some(self.clone()),
            Plain::Binder(binder, name, body) => {
                Some(Plain::Binder(binder, name.clone(), body.reduce(steps)?.into()))
            }
            Plain::Apply(function, argument) => match function.reduce(steps)? {
                Plain::Binder("\\", name, body) => {
                    body.replace(&name, argument, steps)?.reduce(steps)
                }
                function => Some(Plain::Apply(function.into(), argument.reduce(steps)?.into())),
            },
        }
    }
}

#[test]
fn reduction_agrees_with_plain_substitution() {
    let mut compared = 0;
    for seed in 0..2000 {
        let plain = Plain::random(&mut Rng::with_seed(seed), 5);
        if let Some(expected) = plain.reduce(&mut 500) {
            let result = evaluate(&format!("< {}>", plain.text()), &[]).unwrap();
            assert!(same_lambda(&result, &expected.text()), "{} gave {result}", plain.text());
            compared += 1;
        }
    }
    assert!(compared > 1500);
}
