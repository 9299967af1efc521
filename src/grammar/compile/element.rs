//! The normal form of a rule: its body as a tree of elements, with every term plain.

use rustc_hash::FxHashSet;

use super::template::Templates;
use super::variables::{Occurrences, absorb_paths};
use crate::grammar::load::build::Key;
use crate::logic::{Program, expand_goal};
use crate::syntax::expand::{Expander, conjunction, structure};
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};
use crate::text::Span;

/// A mistake in a statement: its place, what it is, and a hint.
pub struct Fault(pub Span, pub String, pub &'static str);

/// A category, taken apart.
#[derive(Clone)]
pub struct Written {
    pub name: Symbol,
    pub arguments: Vec<Node>,
    /// A structure without a name.
    pub features: Option<Node>,
    pub whole: Option<Node>,
    pub span: Span,
}

pub enum Element {
    Sequence(Vec<Element>),
    Choice(Vec<Element>),
    /// Once or more.
    Repeat(Box<Element>),
    Word(Node),
    Character(char, Span),
    Unknown(Node),
    Call(Written),
    /// An equation, an exclusion, or a `|` chain of conjunctions of them.
    Constraint(Node),
    Goal(Node),
    Deferred(Node),
    Position(Node),
    Annotation(Node),
    Weight(Node),
    // The rest have a meaning only in Prolog's order.
    /// A goal with a cut that reaches the rule; `!` itself is one.
    Cutting(Node),
    /// `->` or `*->`.
    If(Symbol, Box<[Element; 2]>),
    Not(Box<Element>),
    /// A variable or a `call(...)`, which is known only when it runs.
    Dynamic(Node),
}

pub struct NormalRule {
    pub head: Written,
    /// `Word`s, `Character`s and `Call`s.
    pub pending: Vec<Element>,
    pub body: Element,
    /// The weight that ends the rule, if that is a number.
    pub weight: Option<(f64, Span)>,
}

/// Normalises one statement.
pub struct Normaliser<'a> {
    pub expander: Expander,
    pub templates: &'a Templates<'a>,
    /// The heads of the grammar's rules, and its clauses. These win over what is built in.
    pub own: Option<(&'a FxHashSet<Key>, &'a Program)>,
    pub conventions: crate::grammar::Conventions,
}

/// The alternatives of a rule's body, each of which is compiled as a rule of its own.
pub fn alternatives(body: &Node) -> &[Node] {
    match &body.kind {
        Kind::Chain(sym::BAR | sym::SEMICOLON, operands) if !operands.iter().any(is_if) => operands,
        _ => std::slice::from_ref(body),
    }
}

fn is_if(node: &Node) -> bool {
    matches!(node.callable(), Some((sym::IF | sym::SOFT_IF, [_, _])))
}

pub fn number(node: &Node) -> Option<f64> {
    match &node.kind {
        Kind::Integer(value) => Some(*value as f64),
        Kind::Big(value) => Some(crate::term::Number::Big((**value).clone()).to_f64()),
        Kind::Float(value) => Some(*value),
        _ => None,
    }
}

/// Whether a goal only unifies.
pub fn is_constraint(goal: &Node) -> bool {
    match &goal.kind {
        Kind::Chain(sym::COMMA | sym::BAR, goals) => goals.iter().all(is_constraint),
        _ => match goal.callable() {
            Some((sym::WEIGHT, [goal, _])) => is_constraint(goal),
            Some((sym::UNIFY | sym::EXCLUDE, [_, _]) | (sym::TRUE, [])) => true,
            _ => false,
        },
    }
}

fn has_transparent_cut(goal: &Node) -> bool {
    match &goal.kind {
        Kind::Chain(_, goals) => goals.iter().any(has_transparent_cut),
        Kind::Compound(sym::IF | sym::SOFT_IF, goals) => {
            goals.iter().skip(1).any(has_transparent_cut)
        }
        kind => matches!(kind, Kind::Atom(sym::CUT)),
    }
}

fn has_disjunction(goal: &Node) -> bool {
    let mut found = false;
    goal.walk(&mut |node| {
        found |= matches!(node.kind, Kind::Chain(sym::BAR, _) | Kind::Compound(sym::EXCLUDE, _))
    });
    found
}

impl Normaliser<'_> {
    pub fn rule(&mut self, mut heads: Vec<Node>, mut body: Node) -> Result<NormalRule, Fault> {
        absorb_paths(
            &mut heads.iter_mut().chain([&mut body]).collect::<Vec<_>>(),
            &mut self.expander,
        );
        let mut weight = None;
        if let Kind::Compound(sym::WEIGHT, parts) = &mut body.kind
            && let [_, written] = parts.as_slice()
            && let Some(value) = number(written)
        {
            weight = Some((value, written.span));
            body = parts.swap_remove(0);
        }
        let (mut heads, mut goals) = (heads.into_iter(), Vec::new());
        let first = heads.next().unwrap_or_else(|| body.clone());
        let head = self.category(first, &mut goals)?;
        let mut pending = Vec::new();
        for further in heads {
            match further.kind {
                Kind::List(_, None) | Kind::String(_) => {
                    self.words(further, &mut pending, &mut goals)
                }
                _ => pending.push(Element::Call(self.category(further, &mut goals)?)),
            }
        }
        let mut elements = Vec::new();
        self.body(body, &mut elements)?;
        // What the heads say comes after a first given word, by which the rule is then indexed.
        let at = usize::from(
            matches!(elements.first(), Some(Element::Word(word)) if matches!(word.kind, Kind::Atom(_))),
        );
        elements.splice(at..at, goals.into_iter().map(Element::Constraint));
        Ok(NormalRule { head, pending, body: Element::Sequence(elements), weight })
    }

    pub fn category(&mut self, node: Node, goals: &mut Vec<Node>) -> Result<Written, Fault> {
        let (span, mut features, mut whole) = (node.span, None, None);
        let name = match node.kind {
            Kind::Structure(written) => {
                let mut written = *written;
                self.expander.features(&mut written.features, goals);
                (features, whole) = (Some(structure(span, written.features)), written.whole);
                written.name.map(|name| name.kind)
            }
            kind => Some(kind),
        };
        let (name, mut arguments) = match name {
            Some(Kind::Atom(name)) => (name, Vec::new()),
            Some(Kind::Compound(name, arguments)) => (name, arguments),
            _ => {
                let hint = "a category is written np, np(T) or np{num: sg}, and a word in brackets: [word]";
                return Err(Fault(span, "this is not a category".into(), hint));
            }
        };
        arguments.iter_mut().for_each(|argument| self.expander.term(argument, goals));
        Ok(Written { name, arguments, features, whole, span })
    }

    fn words(&mut self, node: Node, elements: &mut Vec<Element>, goals: &mut Vec<Node>) {
        match node.kind {
            Kind::String(text) => {
                elements.extend(text.name().chars().map(|each| Element::Character(each, node.span)))
            }
            Kind::List(words, _) => elements.extend(words.into_iter().map(|mut word| {
                self.expander.term(&mut word, goals);
                Element::Word(word)
            })),
            _ => {}
        }
    }

    fn element(&mut self, node: Node) -> Result<Element, Fault> {
        let mut elements = Vec::new();
        self.body(node, &mut elements)?;
        Ok(Element::Sequence(elements))
    }

    fn body(&mut self, mut node: Node, elements: &mut Vec<Element>) -> Result<(), Fault> {
        let (span, start, mut goals) = (node.span, elements.len(), Vec::new());
        let nothing = || Element::Sequence(Vec::new());
        match node.kind {
            Kind::Chain(sym::COMMA, parts) => {
                return parts.into_iter().try_for_each(|part| self.body(part, elements));
            }
            Kind::Chain(_, parts) => {
                let parts = parts.into_iter().map(|part| self.element(part));
                elements.push(Element::Choice(parts.collect::<Result<_, _>>()?));
            }
            Kind::List(_, None) | Kind::String(_) => self.words(node, elements, &mut goals),
            Kind::List(..) => {
                let hint = "list the words one by one, as in [First, Second]";
                return Err(Fault(span, "a list of words cannot have a tail".into(), hint));
            }
            Kind::Atom(sym::CURLY) => {}
            Kind::Atom(sym::CUT) => elements.push(Element::Cutting(node)),
            Kind::Variable(_) | Kind::Path(..) | Kind::Compound(sym::CALL, _) => {
                self.expander.term(&mut node, &mut goals);
                elements.push(Element::Dynamic(node));
            }
            Kind::Compound(name, mut parts) if self.is_control(name, &parts) => {
                let first = parts.remove(0);
                match (name, parts.pop()) {
                    (sym::CURLY, _) => self.goals(first, elements),
                    (sym::DEFERRED, _) => {
                        let Kind::Compound(_, inner) = first.kind else { return Ok(()) };
                        inner.into_iter().for_each(|goal| self.deferred(goal, elements));
                    }
                    (sym::WEIGHT, Some(mut weight)) => {
                        self.body(first, elements)?;
                        self.expander.term(&mut weight, &mut goals);
                        elements.push(Element::Weight(weight));
                    }
                    (_, Some(then)) => elements.push(Element::If(
                        name,
                        Box::new([self.element(first)?, self.element(then)?]),
                    )),
                    (sym::NEGATION, _) => {
                        elements.push(Element::Not(Box::new(self.element(first)?)))
                    }
                    (sym::OPT, _) => {
                        elements.push(Element::Choice(vec![self.element(first)?, nothing()]))
                    }
                    (sym::PLUS, _) => {
                        elements.push(Element::Repeat(Box::new(self.element(first)?)))
                    }
                    _ => elements.push(Element::Choice(vec![
                        Element::Repeat(Box::new(self.element(first)?)),
                        nothing(),
                    ])),
                }
            }
            kind => elements.push(Element::Call(self.category(Node { span, kind }, &mut goals)?)),
        }
        elements.splice(start..start, goals.into_iter().map(Element::Constraint));
        Ok(())
    }

    fn is_control(&self, name: Symbol, parts: &[Node]) -> bool {
        match (name, parts) {
            (sym::CURLY | sym::NEGATION, [_]) | (sym::WEIGHT | sym::IF | sym::SOFT_IF, [_, _]) => {
                true
            }
            (sym::DEFERRED, [goal]) => matches!(goal.callable(), Some((sym::CURLY, [_]))),
            (sym::OPT | sym::STAR | sym::PLUS, [_]) => !self.own.is_some_and(|(heads, clauses)| {
                heads.contains(&(name, 1)) || clauses.user_defines(name, 3)
            }),
            _ => false,
        }
    }

    /// Adds what stands in `{ }`, or in an entry's body.
    pub fn goals(&mut self, mut goal: Node, elements: &mut Vec<Element>) {
        let cuts = has_transparent_cut(&goal);
        if !cuts {
            self.templates.unfold(&mut goal, &mut self.expander);
        }
        expand_goal(&mut self.expander, &mut goal);
        if cuts { elements.push(Element::Cutting(goal)) } else { sort_goals(goal, elements) }
    }

    /// `position/1`, `link/2,3` and `bunsetsu/2` are elements of their own, unless the grammar
    /// defines them. The other goals stay together, so that they can backtrack into each other.
    fn deferred(&mut self, mut goal: Node, elements: &mut Vec<Element>) {
        expand_goal(&mut self.expander, &mut goal);
        let (span, mut todo, mut others) = (goal.span, vec![goal], Vec::new());
        while let Some(part) = todo.pop() {
            let is_own = |name, arity| self.own.is_some_and(|own| own.1.user_defines(name, arity));
            let built_in =
                part.callable().filter(|(name, arguments)| !is_own(*name, arguments.len()));
            match (&part.kind, built_in.map(|(name, arguments)| (name.name(), arguments))) {
                (Kind::Chain(sym::COMMA, parts), _) => todo.extend(parts.iter().rev().cloned()),
                (_, Some(("position", [position]))) => {
                    elements.push(Element::Position(position.clone()))
                }
                _ if built_in.is_some_and(|(name, parts)| {
                    self.conventions.is_annotation(name, parts.len())
                }) =>
                {
                    elements.push(Element::Annotation(part))
                }
                _ => others.push(part),
            }
        }
        elements.extend((!others.is_empty()).then(|| Element::Deferred(conjunction(span, others))));
    }
}

/// Calls `visit` on each category that a rule's body names.
pub fn categories<'a>(body: &'a Node, visit: &mut dyn FnMut(&'a Node)) {
    match &body.kind {
        Kind::Chain(_, parts)
        | Kind::Compound(
            sym::IF | sym::SOFT_IF | sym::NEGATION | sym::OPT | sym::STAR | sym::PLUS,
            parts,
        ) => {
            parts.iter().for_each(|part| categories(part, visit));
        }
        Kind::Compound(sym::WEIGHT, parts) => categories(&parts[0], visit),
        Kind::Atom(sym::CUT | sym::CURLY)
        | Kind::Compound(sym::CURLY | sym::DEFERRED | sym::CALL, _) => {}
        Kind::Atom(_) | Kind::Compound(..) | Kind::Structure(_) => visit(body),
        _ => {}
    }
}

/// Tells the constraints of an expanded goal from what the solver has to run.
fn sort_goals(goal: Node, elements: &mut Vec<Element>) {
    let is_choice = matches!(&goal.kind, Kind::Chain(_, goals) if !goals.iter().any(is_if));
    match goal.kind {
        Kind::Chain(sym::COMMA, goals) => {
            goals.into_iter().for_each(|goal| sort_goals(goal, elements))
        }
        Kind::Atom(sym::TRUE) => {}
        _ if is_constraint(&goal) => elements.push(Element::Constraint(goal)),
        Kind::Chain(_, goals) if is_choice && goals.iter().any(has_disjunction) => {
            let sorted = |goal| {
                let mut elements = Vec::new();
                sort_goals(goal, &mut elements);
                Element::Sequence(elements)
            };
            elements.push(Element::Choice(goals.into_iter().map(sorted).collect()));
        }
        _ => match elements.last_mut() {
            Some(Element::Goal(Node { span, kind: Kind::Chain(sym::COMMA, goals) }))
                if span.file == goal.span.file =>
            {
                *span =
                    if goal.span.end_byte > span.start_byte { span.to(goal.span) } else { *span };
                goals.push(goal);
            }
            _ => {
                let span = goal.span;
                let goals = vec![Node { span, kind: Kind::Atom(sym::TRUE) }, goal];
                elements.push(Element::Goal(Node { span, kind: Kind::Chain(sym::COMMA, goals) }));
            }
        },
    }
}

impl Written {
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.arguments.iter().chain(&self.features).chain(&self.whole)
    }
}

impl Element {
    /// Calls `visit` on this element and on those inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Element)) {
        visit(self);
        match self {
            Element::Sequence(parts) | Element::Choice(parts) => {
                parts.iter().for_each(|part| part.walk(visit))
            }
            Element::If(_, parts) => parts.iter().for_each(|part| part.walk(visit)),
            Element::Repeat(part) | Element::Not(part) => part.walk(visit),
            _ => {}
        }
    }

    pub fn count_variables(&self, occurrences: &mut Occurrences) {
        self.walk(&mut |element| match element {
            Element::Call(category) => category.nodes().for_each(|node| occurrences.add(node)),
            Element::Word(node)
            | Element::Unknown(node)
            | Element::Constraint(node)
            | Element::Goal(node)
            | Element::Deferred(node)
            | Element::Position(node)
            | Element::Annotation(node)
            | Element::Weight(node)
            | Element::Cutting(node)
            | Element::Dynamic(node) => occurrences.add(node),
            _ => {}
        });
    }
}

impl NormalRule {
    pub fn occurrences(&self) -> Occurrences {
        let mut occurrences = Occurrences::default();
        self.head.nodes().for_each(|node| occurrences.add(node));
        self.pending
            .iter()
            .chain([&self.body])
            .for_each(|element| element.count_variables(&mut occurrences));
        occurrences
    }
}
