//! Rules as Prolog clauses, for what must run in Prolog's order: cuts, side effects, generation.
//!
//! Each nonterminal gets a predicate `'name//arity'(Category, Kids, Input, Rest)`. `Kids` lists
//! what the rule read and did, so that these parses have trees as the chart's have.
//! `grammar-dsl/phrase.pl` holds the clauses that are the same for every grammar.

use rustc_hash::FxHashMap;

use super::element::{Element, Fault, NormalRule, Normaliser, Written, alternatives};
use super::template::Templates;
use super::variables::Occurrences;
use crate::disjunction::DisjunctionId;
use crate::grammar::load::build::rule_heads;
use crate::grammar::{Grammar, Mode, Nonterminal, NonterminalId, RuleId};
use crate::logic::Program;
use crate::syntax::expand::{Expander, conjunction, equation, structure};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, sym};
use crate::text::Span;

pub fn rules_predicate(nonterminal: &Nonterminal) -> Symbol {
    Symbol::new(&format!("{}//{}", nonterminal.name, nonterminal.arity))
}

/// The grammar's clauses, and its rules as clauses.
pub(crate) fn program(grammar: &Grammar) -> Program {
    let mut translator = Translator {
        grammar,
        program: grammar.clauses.clone(),
        expander: Expander::default(),
        span: Span::default(),
        loops: 0,
        disjuncts: FxHashMap::default(),
    };
    for (name, arity) in [("$entry", 5), ("$is_unknown", 1), ("$has_chart", 0), ("$chart", 5)] {
        translator.program.declare_foreign(Symbol::new(name), arity);
    }
    translator.program.declare_dynamic(Symbol::new("$nonterminal"), 6);
    translator.program.declare_dynamic(Symbol::new("$prefers_codes"), 0);
    translator.program.declare_dynamic(Symbol::new("$keeps_order"), 1);
    if grammar.vocabulary.prefers_codes {
        translator.add(translator.call("$prefers_codes", []), Vec::new());
    }
    let templates = Templates::new(&grammar.statements, &grammar.dynamic);
    let heads = rule_heads(&grammar.statements);
    let mut add = |id, span, normalise: &dyn Fn(&mut Normaliser) -> Result<NormalRule, Fault>| {
        translator.find_disjuncts(id);
        // Templates are unfolded only so that their disjuncts and exclusions can be noted.
        let is_packed =
            grammar.steps(grammar.rule(id)).any(|(_, step)| step.description().is_some());
        let mut normaliser = Normaliser {
            expander: Expander::default(),
            templates: if is_packed { &templates } else { &Templates::default() },
            own: Some((&heads, &grammar.clauses)),
            conventions: grammar.conventions,
        };
        if let Ok(rule) = normalise(&mut normaliser) {
            (translator.expander, translator.span) = (normaliser.expander, span);
            translator.rule(id, &rule);
        }
    };
    let mut ids = (0..).map(RuleId).zip(&grammar.rules).filter(|(_, rule)| !rule.is_entry);
    for statement in &grammar.statements {
        let Statement::Rule { span, heads: written, body } = statement else { continue };
        for (alternative, (id, _)) in alternatives(body).iter().zip(&mut ids) {
            add(id, *span, &|normaliser| normaliser.rule(written.clone(), alternative.clone()));
        }
    }
    for (id, entry) in &grammar.for_unknown_words {
        add(*id, entry.span, &|normaliser| entry.as_rule_for_unknown_words(normaliser));
    }
    grammar.nonterminal_ids().for_each(|id| translator.nonterminal(id));
    translator.program
}

struct Translator<'a> {
    grammar: &'a Grammar,
    program: Program,
    expander: Expander,
    span: Span,
    loops: usize,
    /// Those of the present rule, by their places.
    disjuncts: FxHashMap<Span, (DisjunctionId, usize)>,
}

/// The list of kids and the input, at one point of a rule.
#[derive(Clone)]
struct Point {
    kids: Node,
    input: Node,
}

/// Whether an element's last goal can be told where it is to end. A cut or a `{ }` must come first.
fn passes_end_on(element: &Element) -> bool {
    match element {
        Element::Sequence(parts) => parts.last().is_some_and(passes_end_on),
        Element::Call(_) | Element::Choice(_) | Element::If(..) | Element::Repeat(_) => true,
        _ => false,
    }
}

/// Adds the equations that end some goals. Before the last goal, they leave that a last call, so
/// that a solution deep in a right recursion does not return through every level.
fn end_with(goals: &mut Vec<Node>, ending: [Node; 2], before_last: bool) {
    let last = goals.pop_if(|_| before_last);
    goals.extend(ending.into_iter().chain(last));
}

impl Translator<'_> {
    fn node(&self, kind: Kind) -> Node {
        Node { span: self.span, kind }
    }

    fn compound(&self, name: Symbol, arguments: impl IntoIterator<Item = Node>) -> Node {
        let arguments: Vec<Node> = arguments.into_iter().collect();
        self.node(if arguments.is_empty() {
            Kind::Atom(name)
        } else {
            Kind::Compound(name, arguments)
        })
    }

    fn call(&self, name: &str, arguments: impl IntoIterator<Item = Node>) -> Node {
        self.compound(Symbol::new(name), arguments)
    }

    fn index(&self, index: usize) -> Node {
        self.node(Kind::Integer(index as i64))
    }

    fn list(&self, items: Vec<Node>, tail: Option<&Node>) -> Node {
        self.node(Kind::List(items, tail.cloned().map(Box::new)))
    }

    fn fresh(&mut self) -> Node {
        self.expander.fresh(self.span)
    }

    fn point(&mut self) -> Point {
        Point { kids: self.fresh(), input: self.fresh() }
    }

    fn equal(&self, left: &Node, right: Node) -> Node {
        equation(self.span, left.clone(), right)
    }

    fn add(&mut self, head: Node, goals: Vec<Node>) {
        // Only a built-in's name is refused, and those are not passed here.
        let _ = self.program.add_clause(
            head,
            (!goals.is_empty()).then(|| conjunction(self.span, goals)),
            self.span,
        );
    }

    /// The clauses that a nonterminal has besides those of its rules.
    fn nonterminal(&mut self, id: NonterminalId) {
        let nonterminal = self.grammar.nonterminal(id);
        (self.span, self.expander) = (nonterminal.span, Expander::default());
        let (name, predicate) = (nonterminal.name, rules_predicate(nonterminal));
        let arguments: Vec<Node> = (0..nonterminal.arity).map(|_| self.fresh()).collect();
        let [features, input, rest, kids] = std::array::from_fn(|_| self.fresh());
        let category = self.compound(
            name,
            arguments.iter().cloned().chain(nonterminal.has_features.then(|| features.clone())),
        );
        let plain = self.compound(name, [&arguments[..], &[input.clone(), rest.clone()]].concat());
        let head = |this: &Self, kids: Node, input: Node| {
            this.compound(predicate, [category.clone(), kids, input, rest.clone()])
        };
        if nonterminal.has_clauses {
            let words =
                self.list(vec![self.compound(sym::WORD, [input.clone(), rest.clone()])], None);
            let mut clauses = plain.clone();
            // The predicate gets the rules too, so the rules' side calls a copy without them.
            if !nonterminal.rules.is_empty()
                && !self.grammar.dynamic.contains(&(name, nonterminal.arity + 2))
                && let Kind::Compound(copy, parts) = &mut clauses.kind
            {
                *copy = Symbol::new(&format!("$clauses of {name}"));
                self.program.copy_clauses(name, parts.len(), *copy);
                let [rule, others] =
                    std::array::from_fn(|_| self.node(Kind::Variable(sym::ANONYMOUS)));
                let by_rule = self.list(vec![self.compound(sym::RULE_USED, [rule])], Some(&others));
                self.add(plain, vec![head(self, by_rule, input.clone())]);
            }
            self.add(head(self, words, input.clone()), vec![clauses]);
        } else if !self.program.defines(name, nonterminal.arity + 2) {
            let parts = [self.compound(name, arguments.clone()), input.clone(), rest.clone()];
            self.add(plain, vec![self.call("$phrase", parts)]);
        }
        if nonterminal.reaches_effects {
            self.add(self.call("$keeps_order", [self.index(id.index())]), Vec::new());
        }
        if nonterminal.can_be_pending {
            let pending = self.list(
                vec![self.compound(sym::PENDING, [self.index(id.index()), category.clone()])],
                Some(&rest),
            );
            let bound = self.call("nonvar", [input.clone()]);
            self.add(
                head(self, self.list(vec![self.compound(sym::PENDING, [])], None), input.clone()),
                vec![bound, self.equal(&input, pending)],
            );
        }
        let has_entries = nonterminal.rules.iter().any(|&rule| self.grammar.rule(rule).is_entry);
        if has_entries || nonterminal.rules.is_empty() {
            let look_up = self.call(
                "$look_up",
                [
                    self.index(id.index()),
                    category.clone(),
                    kids.clone(),
                    input.clone(),
                    rest.clone(),
                ],
            );
            self.add(head(self, kids, input), vec![look_up]);
        }
        let how = match nonterminal {
            Nonterminal { mode: Mode::Procedural, .. } => "procedural",
            Nonterminal { is_left_recursive: true, .. } => "left_recursive",
            _ => "pure",
        };
        let reach = if nonterminal.reaches_left_recursion { "may_loop" } else { "ends" };
        let how = self.call(how, [self.call(reach, [])]);
        let parts = [
            self.compound(name, arguments),
            features,
            category.clone(),
            self.index(id.index()),
            how,
            self.compound(predicate, []),
        ];
        self.add(self.call("$nonterminal", parts), Vec::new());
    }

    fn category(
        &mut self,
        written: &Written,
        goals: &mut Vec<Node>,
    ) -> Option<(NonterminalId, Node)> {
        let id = self.grammar.find(written.name, written.arguments.len())?;
        let mut parts = written.arguments.clone();
        if self.grammar.nonterminal(id).has_features {
            let features =
                written.features.clone().unwrap_or_else(|| structure(self.span, Vec::new()));
            match written.whole.as_ref().filter(|whole| whole.variable().is_some()) {
                Some(whole) => {
                    goals.push(self.equal(whole, features));
                    parts.push(whole.clone());
                }
                None => parts.push(features),
            }
        }
        Some((id, self.compound(written.name, parts)))
    }

    fn rule(&mut self, id: RuleId, rule: &NormalRule) {
        let (start, rest, mut goals) = (self.point(), self.fresh(), Vec::new());
        let Some((nonterminal, category)) = self.category(&rule.head, &mut goals) else { return };
        let end = self.element(&rule.body, &rule.occurrences(), start.clone(), &mut goals);
        let mut pending = Vec::new();
        for element in &rule.pending {
            pending.extend(match element {
                Element::Word(word) => Some(word.clone()),
                Element::Character(character, _) => Some(self.index(*character as usize)),
                Element::Call(written) => {
                    self.category(written, &mut goals).map(|(id, category)| {
                        self.compound(sym::PENDING, [self.index(id.index()), category])
                    })
                }
                _ => None,
            });
        }
        let input =
            if pending.is_empty() { end.input } else { self.list(pending, Some(&end.input)) };
        let ending = [self.equal(&end.kids, self.list(Vec::new(), None)), self.equal(&rest, input)];
        end_with(&mut goals, ending, rule.pending.is_empty() && passes_end_on(&rule.body));
        let kids = self
            .list(vec![self.compound(sym::RULE_USED, [self.index(id.index())])], Some(&start.kids));
        let predicate = rules_predicate(self.grammar.nonterminal(nonterminal));
        self.add(self.compound(predicate, [category, kids, start.input, rest]), goals);
    }

    /// An element as one goal that ends at `end`.
    fn goal(&mut self, element: &Element, all: &Occurrences, at: Point, end: &Point) -> Node {
        let mut goals = Vec::new();
        let reached = self.element(element, all, at, &mut goals);
        let ending = [self.equal(&end.kids, reached.kids), self.equal(&end.input, reached.input)];
        end_with(&mut goals, ending, passes_end_on(element));
        conjunction(self.span, goals)
    }

    fn kid(&mut self, name: Symbol, parts: Vec<Node>, at: Point, goals: &mut Vec<Node>) -> Point {
        let kids = self.fresh();
        goals.push(self.equal(&at.kids, self.list(vec![self.compound(name, parts)], Some(&kids))));
        Point { kids, ..at }
    }

    /// Adds the goals of an element that starts `at` a point, and gives the point where it ends.
    fn element(
        &mut self,
        element: &Element,
        all: &Occurrences,
        at: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        match element {
            Element::Sequence(parts) => {
                parts.iter().fold(at, |at, part| self.element(part, all, at, goals))
            }
            Element::Choice(parts) => {
                let end = self.point();
                let parts = parts
                    .iter()
                    .map(|part| self.alternative(part, all, at.clone(), &end))
                    .collect();
                goals.push(self.node(Kind::Chain(sym::SEMICOLON, parts)));
                end
            }
            Element::If(..) => {
                let end = self.point();
                goals.push(self.alternative(element, all, at, &end));
                end
            }
            Element::Not(part) => {
                let (start, end) =
                    (Point { kids: self.fresh(), input: at.input.clone() }, self.point());
                let goal = self.goal(part, all, start, &end);
                goals.push(self.compound(sym::NEGATION, [goal]));
                at
            }
            Element::Repeat(part) => self.repeat(part, all, at, goals),
            Element::Word(_) | Element::Unknown(_) | Element::Character(..) => {
                let (word, input) = (self.fresh(), self.fresh());
                goals.push(self.equal(&at.input, self.list(vec![word.clone()], Some(&input))));
                goals.push(match element {
                    Element::Character(character, _) => {
                        let spellings = [
                            self.index(*character as usize),
                            self.call(&character.to_string(), []),
                        ];
                        self.call("$character", [word.clone()].into_iter().chain(spellings))
                    }
                    Element::Word(written) => self.equal(&word, written.clone()),
                    Element::Unknown(written) => {
                        let is_unknown = self.call("$is_unknown", [word.clone()]);
                        conjunction(self.span, vec![is_unknown, self.equal(&word, written.clone())])
                    }
                    _ => self.compound(sym::FAIL, []),
                });
                self.kid(sym::WORD, vec![word], Point { input, ..at }, goals)
            }
            Element::Call(written) => {
                let Some((id, built)) = self.category(written, goals) else { return at };
                let [category, kids, input] = std::array::from_fn(|_| self.fresh());
                let nonterminal = self.grammar.nonterminal(id);
                let (predicate, parts) = (
                    rules_predicate(nonterminal),
                    [category.clone(), kids.clone(), at.input.clone(), input.clone()],
                );
                goals.push(self.equal(&category, built));
                let node = vec![self.index(id.index()), category, kids];
                let end = self.kid(sym::NODE, node, Point { input, ..at }, goals);
                goals.push(
                    if nonterminal.is_left_recursive && nonterminal.mode != Mode::Procedural {
                        self.call(
                            "$left_recursive",
                            [self.index(id.index()), self.compound(predicate, [])]
                                .into_iter()
                                .chain(parts),
                        )
                    } else {
                        self.compound(predicate, parts)
                    },
                );
                end
            }
            Element::Dynamic(body) => {
                let end = self.point();
                goals.push(self.call(
                    "$body",
                    [
                        body.clone(),
                        self.call("inner", []),
                        at.kids,
                        end.kids.clone(),
                        at.input,
                        end.input.clone(),
                    ],
                ));
                end
            }
            Element::Constraint(goal) => self.constraint(goal, at, goals),
            Element::Goal(goal) | Element::Cutting(goal) => {
                goals.push(goal.clone());
                at
            }
            Element::Weight(part) => self.kid(sym::WEIGHT, vec![part.clone()], at, goals),
            Element::Deferred(part) => self.kid(sym::DEFERRED, vec![part.clone()], at, goals),
            Element::Position(part) => self.kid(sym::POSITION, vec![part.clone()], at, goals),
            Element::Annotation(part) => self.kid(sym::ANNOTATION, vec![part.clone()], at, goals),
        }
    }

    fn find_disjuncts(&mut self, id: RuleId) {
        let descriptions =
            self.grammar.steps(self.grammar.rule(id)).filter_map(|it| it.1.description());
        let mut todo: Vec<DisjunctionId> =
            descriptions.flat_map(|each| &each.disjunctions).copied().collect();
        self.disjuncts.clear();
        while let Some(id) = todo.pop() {
            let Some(disjunction) = self.grammar.disjunctions.get(id.0 as usize) else { continue };
            for (index, disjunct) in disjunction.disjuncts.iter().enumerate() {
                self.disjuncts.insert(disjunction.span_of(index), (id, index));
                todo.extend(&disjunct.description.disjunctions);
            }
        }
    }

    /// As `element`. The solver tries disjuncts in turn, and the kids tell which it took.
    fn constraint(&mut self, goal: &Node, at: Point, goals: &mut Vec<Node>) -> Point {
        match &goal.kind {
            Kind::Chain(sym::BAR, disjuncts) => {
                let (end, mut branches) = (self.point(), Vec::new());
                for disjunct in disjuncts {
                    let (mut own, mut at) = (Vec::new(), at.clone());
                    if let Some(&(disjunction, index)) = self.disjuncts.get(&disjunct.span) {
                        let parts = vec![self.index(disjunction.0 as usize), self.index(index)];
                        at = self.kid(sym::OPEN, parts, at, &mut own);
                    }
                    let reached = self.constraint(disjunct, at, &mut own);
                    own.push(self.equal(&end.kids, reached.kids));
                    branches.push(conjunction(self.span, own));
                }
                goals.push(self.node(Kind::Chain(sym::SEMICOLON, branches)));
                Point { kids: end.kids, ..at }
            }
            Kind::Chain(_, parts) => {
                parts.iter().fold(at, |at, part| self.constraint(part, at, goals))
            }
            Kind::Compound(sym::WEIGHT, parts) => self.constraint(&parts[0], at, goals),
            Kind::Compound(sym::EXCLUDE, parts) => {
                goals.push(goal.clone());
                self.kid(sym::EXCLUDE, parts.clone(), at, goals)
            }
            _ => {
                goals.push(goal.clone());
                at
            }
        }
    }

    /// An if-then must stay bare, to take what follows it as its else.
    fn alternative(
        &mut self,
        element: &Element,
        all: &Occurrences,
        at: Point,
        end: &Point,
    ) -> Node {
        match element {
            Element::Sequence(parts) if parts.len() == 1 => {
                self.alternative(&parts[0], all, at, end)
            }
            Element::If(arrow, parts) => {
                let mut condition = Vec::new();
                let middle = self.element(&parts[0], all, at, &mut condition);
                let then = self.goal(&parts[1], all, middle, end);
                self.compound(*arrow, [conjunction(self.span, condition), then])
            }
            _ => self.goal(element, all, at, end),
        }
    }

    /// A loop is a predicate of its own, so that its local variables are new in each round.
    fn repeat(
        &mut self,
        part: &Element,
        all: &Occurrences,
        at: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        let mut inside = Occurrences::default();
        part.count_variables(&mut inside);
        let shared: Vec<Node> = inside
            .shared_and_local(all)
            .0
            .into_iter()
            .map(|name| self.node(Kind::Variable(name)))
            .collect();
        self.loops += 1;
        let name = Symbol::new(&format!("$loop {}", self.loops));
        let [start, middle, finish, end] = std::array::from_fn(|_| self.point());
        let call = |this: &Self, from: &Point, to: &Point| {
            this.compound(
                name,
                shared.iter().chain([&from.kids, &to.kids, &from.input, &to.input]).cloned(),
            )
        };
        let round = self.goal(part, all, start.clone(), &middle);
        let has_read = self.call("\\==", [start.input.clone(), middle.input.clone()]);
        let again = conjunction(self.span, vec![has_read, call(self, &middle, &finish)]);
        let stop = self.goal(&Element::Sequence(Vec::new()), all, middle, &finish);
        self.add(
            call(self, &start, &finish),
            vec![round, self.node(Kind::Chain(sym::SEMICOLON, vec![again, stop]))],
        );
        goals.push(call(self, &at, &end));
        end
    }
}
