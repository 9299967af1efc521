//! Which features the grammar uses with which values, and `:- features(...)`, which limits them.

use rustc_hash::FxHashSet;

use super::build::Builder;
use crate::grammar::compile::element::Fault;
use crate::syntax::{Entry, Kind, Node, Statement};
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::{Diagnostic, Span, suggest};

/// A feature at one place, with one of its values if that is an atom or a small integer. A large
/// lexicon has millions.
#[derive(Clone, Copy, Debug)]
pub struct FeatureUse {
    pub name: Symbol,
    pub name_span: Span,
    /// `Term::UNSET` if there is none.
    value: Term,
    value_bytes: [u32; 2],
}

impl FeatureUse {
    /// `value` is in the file that the name is in.
    pub(crate) fn new(name: Symbol, name_span: Span, value: Option<(Term, Span)>) -> FeatureUse {
        let (value, span) = value.unwrap_or((Term::UNSET, name_span));
        FeatureUse { name, name_span, value, value_bytes: [span.start_byte, span.end_byte] }
    }

    pub fn value(&self) -> Option<Term> {
        (self.value != Term::UNSET).then_some(self.value)
    }

    /// The value's place if there is one, or else the name's.
    pub fn span(&self) -> Span {
        let [start_byte, end_byte] = self.value_bytes;
        Span { start_byte, end_byte, ..self.name_span }
    }
}

fn constant(node: &Node) -> Option<Term> {
    match node.kind {
        Kind::Atom(name) => Some(Term::atom(name)),
        Kind::Integer(value) => Term::integer(value),
        _ => None,
    }
}

fn note_value(name: Symbol, name_span: Span, value: &Node, note: &mut impl FnMut(FeatureUse)) {
    match &value.kind {
        Kind::Chain(sym::BAR, values) => {
            values.iter().for_each(|value| note_value(name, name_span, value, note))
        }
        Kind::Compound(sym::WEIGHT | sym::NOT, parts) => {
            note_value(name, name_span, &parts[0], note)
        }
        _ => note(FeatureUse::new(name, name_span, constant(value).zip(Some(value.span)))),
    }
}

/// Notes the features in a statement. Tells whether it has semantics to work out.
pub fn note(statement: &Statement, uses: &mut Vec<FeatureUse>) -> bool {
    let mut has_semantics = false;
    let mut visit = |node: &Node| match &node.kind {
        Kind::Compound(sym::LAMBDA, _) | Kind::Atom(sym::SET | sym::UNION | sym::CONCAT) => {
            has_semantics = true
        }
        Kind::Structure(structure) => structure.features.iter().for_each(|each| {
            note_value(each.name, each.name_span, &each.value, &mut |it| uses.push(it))
        }),
        Kind::Path(_, path) => {
            uses.extend(path.iter().map(|&(name, span)| FeatureUse::new(name, span, None)))
        }
        Kind::Compound(sym::UNIFY, sides) if sides.len() == 2 => {
            for (path, value) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
                if let Kind::Path(_, path) = &path.kind
                    && let Some(&(name, name_span)) = path.last()
                {
                    note_value(name, name_span, value, &mut |it| {
                        uses.extend(it.value().map(|_| it))
                    });
                }
            }
        }
        _ => {}
    };
    match statement {
        Statement::Rule { heads, body, .. } => {
            heads.iter().chain([body]).for_each(|node| node.walk(&mut visit))
        }
        Statement::Entry(Entry { category: head, body, .. })
        | Statement::Clause { head, body, .. } => {
            [head].into_iter().chain(body).for_each(|node| node.walk(&mut visit));
        }
        Statement::Directive { goal, .. } => goal.walk(&mut visit),
    }
    has_semantics
}

/// Notes the values that an entry's body has given its features.
pub fn note_values(heap: &Heap, terms: &[Term], span: Span, uses: &mut Vec<FeatureUse>) {
    heap.visit_open(terms, &mut FxHashSet::default(), |place| {
        for &[name, value] in
            heap.features(place).iter().filter(|pair| pair[0].symbol() != sym::NAME)
        {
            let value = Some(heap.dereference(value))
                .filter(|value| value.is(Tag::Atom) || value.is(Tag::Integer));
            uses.extend(value.map(|it| FeatureUse::new(name.symbol(), span, Some((it, span)))));
        }
    });
}

impl Builder {
    /// Takes one argument of `:- features(num: [sg, pl], ...)`.
    pub fn declare_feature(&mut self, declaration: &Node) -> Result<(), Fault> {
        if let Some((
            colon,
            [Node { kind: Kind::Atom(name), .. }, Node { kind: Kind::List(values, None), .. }],
        )) = declaration.callable()
            && colon.name() == ":"
            && let Some(values) = values.iter().map(constant).collect::<Option<Vec<Term>>>()
        {
            self.grammar.declared_features.push(*name);
            self.declared_features
                .entry(*name)
                .or_insert((declaration.span, Vec::new()))
                .1
                .extend(values);
            return Ok(());
        }
        Err(Fault(
            declaration.span,
            "this is not a feature with a list of values".into(),
            "write :- features(num: [sg, pl], per: [1, 2, 3]).",
        ))
    }

    pub fn check_features(&mut self) {
        let (mut reported, sources) = (FxHashSet::default(), &self.grammar.sources);
        if self.declared_features.is_empty() {
            return;
        }
        for each @ &FeatureUse { name, name_span, .. } in &self.grammar.feature_uses {
            let (value, span) = (each.value(), each.span());
            let (Some(value), Some((declared_at, allowed))) =
                (value, self.declared_features.get(&name))
            else {
                continue;
            };
            // A value that a body supplied is not reported again if it was where it is written.
            if allowed.contains(&value)
                || value == Term::NIL
                || !reported.insert((name, value)) && span == name_span
            {
                continue;
            }
            let text = |value: Term| {
                if value.is(Tag::Atom) {
                    value.symbol().to_string()
                } else {
                    value.value().to_string()
                }
            };
            let (value, allowed): (_, Vec<String>) =
                (text(value), allowed.iter().copied().map(text).collect());
            let hint = match suggest(&value, allowed.iter().map(String::as_str)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("its values are {}", allowed.join(", ")),
            };
            let error =
                Diagnostic::error(format!("`{value}` is not a value of `{name}`")).hint(hint);
            self.diagnostics.push(
                error
                    .label(sources.place(span), "used here")
                    .label(sources.place(*declared_at), "declared here"),
            );
        }
    }
}
