//! The clauses that a nonterminal has besides those of its rules.
//!
//! For an `np//1` with features and entries they are these, where `7` is its id:
//!
//! ```prolog
//! np(T, S0, S) :- '$call_dcg'(np(T), usual, S0, S).
//! '$np//1'(T, F, _, K0, K, S0, S) :- '$look_up'(7, np(T, F), _, [], S0, S), K0 = K.
//! '$np//1 recorded'(T, F, _, K0, K, S0, S) :- '$look_up'(7, np(T, F), K0, K, S0, S).
//! '$nonterminal'(np(T), F, 7, np(T, F), goals-'$np//1'(T, F), how(pure, ends)).
//! '$recorded'(7, np(T, F), '$np//1 recorded'(T, F)).
//! ```
//!
//! The first lets a goal call it as a predicate. The next two find its entries, which are not
//! translated. The last two tell `phrase.pl` about it.
//!
//! Where ordinary clauses define a nonterminal together with rules, each form gets a copy of them
//! among the rules, so that they keep their places and their cuts reach the rules.

use super::builder::ClauseBuilder;
use super::call::how;
use super::form::{Form, owns_predicate};
use super::rule::{Point, difference_lists};
use crate::grammar::{Grammar, Nonterminal, NonterminalId, Step};
use crate::syntax::Node;
use crate::syntax::expand::Expander;
use crate::term::{Symbol, sym};
use crate::text::Span;

/// Does what must come before the nonterminal's rules are added.
pub fn begin(builder: &mut ClauseBuilder, grammar: &Grammar, id: NonterminalId) {
    let nonterminal = grammar.nonterminal(id);
    let predicate = nonterminal.signature().as_predicate();
    let is_direct = Form::plain(grammar, nonterminal) == Form::Direct;
    builder.begin_statement(nonterminal.span, Expander::default());

    if merges_clauses(grammar, nonterminal) {
        builder.program.remove_clauses(predicate.name, predicate.arity);
        if grammar.dynamic.contains(&predicate) {
            NonterminalClauses::new(builder, grammar, id).add_call_of_changed_predicate();
        }
    } else if !builder.program.defines(predicate.name, predicate.arity) {
        // Loading has warned of it. It has no solutions, until a goal asserts some.
        builder.program.declare_dynamic(predicate.name, predicate.arity);
    }
    if is_direct && nonterminal.is_tabled {
        builder.program.declare_tabled(predicate.name, predicate.arity);
    }
}

/// Adds the clauses that come after the nonterminal's rules.
pub fn end(builder: &mut ClauseBuilder, grammar: &Grammar, id: NonterminalId) {
    let nonterminal = grammar.nonterminal(id);
    let plain = Form::plain(grammar, nonterminal);
    let merges = merges_clauses(grammar, nonterminal);
    let calls_predicate = !merges && owns_predicate(grammar, nonterminal);
    let has_entries = nonterminal.rules.iter().any(|&rule| grammar.rule(rule).is_entry);
    builder.begin_statement(nonterminal.span, Expander::default());

    let mut clauses = NonterminalClauses::new(builder, grammar, id);
    for form in [plain, Form::Recorded] {
        if calls_predicate && form != Form::Direct {
            clauses.add_call_of_predicate(form, Vec::new());
        }
        if nonterminal.can_be_pushed_back {
            clauses.add_reading_of_pushback(form);
        }
        // A predicate without any clause would be an unknown one.
        if has_entries || (nonterminal.rules.is_empty() && !calls_predicate) {
            clauses.add_look_up(form);
        }
    }
    if merges && plain == Form::Extended {
        clauses.add_predicate();
    }
    clauses.add_descriptions(plain);

    if is_shown(grammar, nonterminal) {
        let predicate = nonterminal.signature().as_predicate();
        builder.program.show_as(
            predicate.name,
            predicate.arity,
            Form::Shown.predicate(nonterminal),
        );
    }
}

/// The forms to which a nonterminal's rules are translated.
pub fn forms(grammar: &Grammar, nonterminal: &Nonterminal) -> Vec<Form> {
    let mut forms = vec![Form::plain(grammar, nonterminal), Form::Recorded];
    if is_shown(grammar, nonterminal) {
        forms.push(Form::Shown);
    }
    forms
}

/// Whether a nonterminal of a Prolog program is extended only to watch its left recursion, so that
/// Prolog's own translation says all that its rules do.
fn is_shown(grammar: &Grammar, nonterminal: &Nonterminal) -> bool {
    let is_plain = |each: &Nonterminal| !each.has_features && owns_predicate(grammar, each);
    let has_plain_daughters = || {
        let rules = nonterminal.rules.iter().map(|&rule| grammar.rule(rule));
        rules.flat_map(|rule| grammar.steps(rule)).all(|(_, step)| match step {
            Step::Call(category) => is_plain(grammar.nonterminal(category.nonterminal)),
            _ => true,
        })
    };
    grammar.dialect.prolog
        && Form::plain(grammar, nonterminal) == Form::Extended
        && merges_clauses(grammar, nonterminal)
        && is_plain(nonterminal)
        && !nonterminal.reaches.deferred_goals
        && has_plain_daughters()
}

/// Adds a clause of the text once more, if it is one of those that go among a nonterminal's rules.
pub fn add_written_clause(
    builder: &mut ClauseBuilder,
    grammar: &Grammar,
    span: Span,
    head: &Node,
    body: Option<&Node>,
) {
    let Some((name, [arguments @ .., input, rest])) = head.callable() else { return };
    let Some(id) = grammar.find(name, arguments.len()) else { return };
    let nonterminal = grammar.nonterminal(id);
    if !merges_clauses(grammar, nonterminal) {
        return;
    }

    builder.begin_statement(span, Expander::default());
    let mut clauses = NonterminalClauses::new(builder, grammar, id);
    clauses.arguments = arguments.to_vec();
    for form in forms(grammar, nonterminal) {
        if !form.has_room() {
            let all = [arguments, &[input.clone(), rest.clone()]].concat();
            let head = clauses.builder.compound(form.predicate(nonterminal), all);
            clauses.builder.add_clause(head, body.into_iter().cloned().collect());
            continue;
        }
        let mut goals = vec![
            clauses.builder.equal(&clauses.start.input, input.clone()),
            clauses.builder.equal(&clauses.end.input, rest.clone()),
        ];
        goals.extend(clauses.record_of_words(form));
        goals.extend(body.cloned());
        clauses.add(form, goals);
    }
}

/// Whether the nonterminal's predicate is made anew, of its rules and its ordinary clauses together.
/// Goals must be able to change a dynamic predicate, so it cannot become a mere way in.
fn merges_clauses(grammar: &Grammar, nonterminal: &Nonterminal) -> bool {
    let has_rules = !nonterminal.rules.is_empty() || nonterminal.can_be_pushed_back;
    if !has_rules || !owns_predicate(grammar, nonterminal) {
        return false;
    }
    Form::plain(grammar, nonterminal) == Form::Direct
        || !grammar.dynamic.contains(&nonterminal.signature().as_predicate())
}

/// Writes the clauses of one nonterminal, which all use the same variables.
struct NonterminalClauses<'a> {
    builder: &'a mut ClauseBuilder,
    nonterminal: &'a Nonterminal,
    id: Node,
    arguments: Vec<Node>,
    features: Node,
    start: Point,
    end: Point,
}

impl<'a> NonterminalClauses<'a> {
    fn new(builder: &'a mut ClauseBuilder, grammar: &'a Grammar, id: NonterminalId) -> Self {
        let nonterminal = grammar.nonterminal(id);
        let arguments = (0..nonterminal.arity).map(|_| builder.fresh_variable()).collect();

        // These meet the variables of written clauses, so they have names that no text can have.
        let variable = |name| builder.variable(Symbol::new(name));
        NonterminalClauses {
            id: builder.integer(id.index()),
            arguments,
            features: variable("_#F"),
            start: Point { derivation: Some(variable("_#K0")), input: variable("_#S0") },
            end: Point { derivation: Some(variable("_#K")), input: variable("_#S") },
            builder,
            nonterminal,
        }
    }

    /// `np(T)`
    fn without_features(&self) -> Node {
        self.builder.compound(self.nonterminal.name, self.arguments.clone())
    }

    /// `T, F`
    fn parts(&self) -> Vec<Node> {
        let mut parts = self.arguments.clone();
        if self.nonterminal.has_features {
            parts.push(self.features.clone());
        }
        parts
    }

    /// `np(T, F)`
    fn category(&self) -> Node {
        self.builder.compound(self.nonterminal.name, self.parts())
    }

    /// `'$np//1'(T, F)`
    fn closure(&self, form: Form) -> Node {
        self.builder.compound(form.predicate(self.nonterminal), self.parts())
    }

    /// `np(T, S0, S)`
    fn as_predicate(&self) -> Node {
        let mut arguments = self.arguments.clone();
        arguments.extend([self.start.input.clone(), self.end.input.clone()]);
        self.builder.compound(self.nonterminal.name, arguments)
    }

    /// Adds a clause to the predicate of a form.
    fn add(&mut self, form: Form, goals: Vec<Node>) {
        if form == Form::Direct {
            return self.builder.add_clause(self.as_predicate(), goals);
        }
        let mut arguments = self.parts();
        arguments.push(self.builder.anything());
        arguments.extend(difference_lists(&self.start, &self.end));
        let head = self.builder.compound(form.predicate(self.nonterminal), arguments);
        self.builder.add_clause(head, goals);
    }

    /// The goal that puts an item into the derivation, in the form that has one.
    fn record(&self, form: Form, item: Node) -> Option<Node> {
        let before = self.start.derivation.as_ref()?;
        let after = self.end.derivation.as_ref()?;
        let items = match form {
            Form::Direct | Form::Shown => return None,
            Form::Extended => after.clone(),
            Form::Recorded => self.builder.list_before(vec![item], after),
        };
        Some(self.builder.equal(before, items))
    }

    /// Records all the words that an ordinary clause reads.
    fn record_of_words(&self, form: Form) -> Option<Node> {
        let lists = vec![self.start.input.clone(), self.end.input.clone()];
        self.record(form, self.builder.compound(sym::WORD, lists))
    }

    /// Lets goals call an extended nonterminal as a predicate.
    fn add_predicate(&mut self) {
        let builder = &*self.builder;
        let lists = [self.start.input.clone(), self.end.input.clone()];
        let mut arguments = vec![self.without_features(), builder.atom("usual")];
        arguments.extend(lists);
        self.builder.add_clause(self.as_predicate(), vec![builder.call("$call_dcg", arguments)]);
    }

    /// Lets rules call the predicate with two more arguments, once the `guard` has succeeded.
    fn add_call_of_predicate(&mut self, form: Form, guard: Vec<Node>) {
        let mut goals = guard;
        goals.extend(self.record_of_words(form));
        goals.push(self.as_predicate());
        self.add(form, goals);
    }

    /// Once goals have changed a dynamic nonterminal, only its predicate knows what clauses it has.
    fn add_call_of_changed_predicate(&mut self) {
        let is_changed = self.builder.call("$is_changed", vec![self.as_predicate()]);
        let cut = self.builder.compound(sym::CUT, Vec::new());
        self.add_call_of_predicate(Form::Recorded, vec![is_changed, cut]);
    }

    /// Lets the category be read where a type-0 rule has pushed it back onto the input. The input
    /// must be bound, or generation would make such categories up.
    fn add_reading_of_pushback(&mut self, form: Form) {
        let builder = &*self.builder;
        let pushed_back = builder.compound(sym::PENDING, vec![self.id.clone(), self.category()]);
        let input = builder.list_before(vec![pushed_back], &self.end.input);
        let mut goals = vec![
            builder.call("nonvar", vec![self.start.input.clone()]),
            builder.equal(&self.start.input, input),
        ];
        goals.extend(self.record(form, builder.compound(sym::PENDING, Vec::new())));
        self.add(form, goals);
    }

    /// Lets the category be read from the lexicon.
    fn add_look_up(&mut self, form: Form) {
        let builder = &*self.builder;
        let mut arguments = vec![self.id.clone(), self.category()];
        let mut goals = Vec::new();
        if form == Form::Recorded {
            arguments.extend(difference_lists(&self.start, &self.end));
        } else {
            arguments.extend([builder.anything(), builder.list(Vec::new())]);
            arguments.extend([self.start.input.clone(), self.end.input.clone()]);
            goals.extend(self.record_of_words(form));
        }
        goals.push(builder.call("$look_up", arguments));
        self.add(form, goals);
    }

    /// Adds the facts by which `phrase.pl` finds the nonterminal's predicates.
    fn add_descriptions(&mut self, plain: Form) {
        let builder = &*self.builder;
        let closure = vec![builder.atom(plain.name()), self.closure(plain)];
        let description = vec![
            self.without_features(),
            self.features.clone(),
            self.id.clone(),
            self.category(),
            builder.compound(sym::MINUS, closure),
            how(builder, self.nonterminal),
        ];
        let recorded = vec![self.id.clone(), self.category(), self.closure(Form::Recorded)];

        self.builder.add_fact(self.builder.call("$nonterminal", description));
        self.builder.add_fact(self.builder.call("$recorded", recorded));
    }
}
