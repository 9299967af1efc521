//! Reads a rule's syntax tree into its normal form.
//!
//! This is the one reading of the notation: it decides which terms in a body are words, categories,
//! control constructs and goals. Making a term plain yields constraints, which are put just before
//! the element that the term is in. Those of the heads are put at the start of the body.

mod meanings;

use rustc_hash::FxHashSet;

use super::any_order::{Item, MAX_ITEMS, is_any_order, twins};
use super::element::{Element, NormalRule, WrittenCategory};
use super::fault::Fault;
use super::goal::{has_packed_part, has_transparent_cut, is_constraint, is_if_then};
use super::paths::absorb_paths;
use super::unfold::Unfolder;
use super::weight::number;
use crate::grammar::signature::{Signature, rule_heads};
use crate::grammar::{Conventions, Grammar};
use crate::logic::{Program, expand_goal};
use crate::syntax::expand::{Expander, conjunction, structure};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, sym};
use meanings::postpone_in_daughters;
pub use meanings::postpone_in_head;

/// What a grammar defines, as far as that changes how its rules are read. A grammar's own `opt//1`
/// or `position/1`, for example, wins over the one that is built in.
pub struct Definitions<'a> {
    rule_heads: FxHashSet<Signature>,
    clauses: Program,
    pub unfolder: Unfolder<'a>,
    conventions: Conventions,
    is_prolog: bool,
}

impl<'a> Definitions<'a> {
    /// The grammar must have its clauses already.
    pub fn new(statements: &'a [Statement], grammar: &Grammar) -> Self {
        Definitions {
            rule_heads: rule_heads(statements),
            clauses: grammar.clauses.clone(),
            unfolder: Unfolder::new(statements, &grammar.dynamic),
            conventions: grammar.conventions,
            is_prolog: grammar.dialect.prolog,
        }
    }

    fn has_nonterminal(&self, nonterminal: Signature) -> bool {
        let predicate = nonterminal.as_predicate();
        self.rule_heads.contains(&nonterminal)
            || self.clauses.user_defines(predicate.name, predicate.arity)
    }
}

/// Normalises one statement. The default one knows no definitions, which is enough for a statement
/// that calls nothing.
#[derive(Default)]
pub struct Normaliser<'a> {
    /// Names the new variables, which must be unique within the statement.
    pub expander: Expander,
    definitions: Option<&'a Definitions<'a>>,
    unfolder: Option<&'a Unfolder<'a>>,
}

/// The constructs of a body that are written as compounds.
#[derive(Clone, Copy)]
enum Control {
    /// `{ Goal }`
    Goals,
    /// `&{ Goal }`
    Deferred,
    /// `Body @ Weight`
    Weighted,
    /// `Condition -> Then` or `Condition *-> Then`
    IfThen {
        arrow: Symbol,
    },
    /// `\+ Body`
    Not,
    Opt,
    Plus,
    Star,
    AnyOrder,
}

impl<'a> Normaliser<'a> {
    pub fn new(definitions: &'a Definitions<'a>) -> Self {
        Normaliser { unfolder: Some(&definitions.unfolder), ..Self::without_unfolding(definitions) }
    }

    /// A normaliser that leaves every call of a predicate to the solver.
    pub fn without_unfolding(definitions: &'a Definitions<'a>) -> Self {
        Normaliser { definitions: Some(definitions), ..Normaliser::default() }
    }

    /// Normalises `heads --> body`, where `body` is one of the rule's alternatives.
    pub fn rule(&mut self, heads: &[Node], body: &Node) -> Result<NormalRule, Fault> {
        let mut heads = heads.to_vec();
        let mut body = body.clone();
        let mut nodes: Vec<&mut Node> = heads.iter_mut().chain([&mut body]).collect();
        absorb_paths(&mut nodes, &mut self.expander);
        let weight = take_numeric_weight(&mut body);

        let mut heads = heads.into_iter();
        let mut constraints = Vec::new();
        let first = heads.next().unwrap_or_else(|| body.clone());
        let head = self.category(first, &mut constraints)?;
        let mut pushback = Vec::new();
        for mut further in heads {
            if matches!(further.kind, Kind::List(_, None) | Kind::String(_)) {
                self.add_words(further, &mut pushback, &mut constraints);
            } else if is_known_only_later(&further) || self.is_prolog_nonterminal(&further) {
                self.expander.term(&mut further, &mut constraints);
                pushback.push(Element::Dynamic(further));
            } else {
                pushback.push(Element::Call(self.category(further, &mut constraints)?));
            }
        }

        let mut elements = Vec::new();
        self.add_body(body, &mut elements)?;
        postpone_in_daughters(&mut elements, &mut self.expander);

        // A given first word stays first, so that the rule can be indexed by it.
        let begins_with_word =
            matches!(elements.first(), Some(Element::Word(Node { kind: Kind::Atom(_), .. })));
        insert_constraints(&mut elements, usize::from(begins_with_word), constraints);
        Ok(NormalRule { head, pushback, body: Element::Sequence(elements), weight })
    }

    /// Whether a further head is one that Prolog would run, to push back the words that it gives.
    fn is_prolog_nonterminal(&self, head: &Node) -> bool {
        let Some((own, nonterminal)) = self.definitions.zip(Signature::of_goal(head)) else {
            return false;
        };
        own.is_prolog && own.has_nonterminal(nonterminal)
    }

    /// Takes a category apart. Adds to `constraints` what its plain terms no longer say.
    pub fn category(
        &mut self,
        node: Node,
        constraints: &mut Vec<Node>,
    ) -> Result<WrittenCategory, Fault> {
        let span = node.span;
        let mut features = None;
        let mut whole = None;
        let name = match node.kind {
            Kind::Structure(mut written) => {
                self.expander.features(&mut written.features, constraints);
                features = Some(structure(span, written.features));
                whole = written.whole;
                written.name.map(|name| name.kind)
            }
            kind => Some(kind),
        };

        let (name, mut arguments) = match name {
            Some(Kind::Atom(name)) => (name, Vec::new()),
            Some(Kind::Compound(name, arguments)) => (name, arguments),
            _ => {
                let hint = "a category is written np, np(T) or np{num: sg}, and a word in brackets: [word]";
                return Err(Fault::new(span, "this is not a category", hint));
            }
        };
        for argument in &mut arguments {
            self.expander.term(argument, constraints);
        }
        Ok(WrittenCategory { name, arguments, features, whole, span })
    }

    /// Adds what stands in `{ }`, or in an entry's body.
    pub fn add_goals(&mut self, mut goal: Node, elements: &mut Vec<Element>) {
        if has_transparent_cut(&goal) {
            expand_goal(&mut self.expander, &mut goal);
            elements.push(Element::Cutting(goal));
            return;
        }

        if let Some(unfolder) = self.unfolder {
            unfolder.unfold(&mut goal, &mut self.expander);
        }
        expand_goal(&mut self.expander, &mut goal);
        add_expanded_goal(goal, elements);
    }

    /// Adds the words of a list, or the characters of a string.
    fn add_words(&mut self, node: Node, elements: &mut Vec<Element>, constraints: &mut Vec<Node>) {
        match node.kind {
            Kind::String(text) => {
                for character in text.name().chars() {
                    elements.push(Element::Character(character, node.span));
                }
            }
            Kind::List(words, _) => {
                for mut word in words {
                    self.expander.term(&mut word, constraints);
                    elements.push(Element::Word(word));
                }
            }
            _ => {}
        }
    }

    fn sequence(&mut self, body: Node) -> Result<Element, Fault> {
        let mut elements = Vec::new();
        self.add_body(body, &mut elements)?;
        postpone_in_daughters(&mut elements, &mut self.expander);
        Ok(Element::Sequence(elements))
    }

    fn add_body(&mut self, mut node: Node, elements: &mut Vec<Element>) -> Result<(), Fault> {
        let span = node.span;
        let start = elements.len();
        let mut constraints = Vec::new();
        match node.kind {
            Kind::Chain(sym::COMMA, parts) => {
                for part in parts {
                    self.add_body(part, elements)?;
                }
            }
            Kind::Chain(_, parts) => {
                let mut branches = Vec::new();
                for part in parts {
                    branches.push(self.sequence(part)?);
                }
                elements.push(Element::Choice(branches));
            }
            Kind::List(_, None) | Kind::String(_) => {
                self.add_words(node, elements, &mut constraints);
            }
            _ if is_known_only_later(&node) => {
                self.expander.term(&mut node, &mut constraints);
                elements.push(Element::Dynamic(node));
            }
            Kind::List(..) => {
                let hint = "list the words one by one, as in [First, Second]";
                return Err(Fault::new(
                    span,
                    "the tail of a list of words must be a variable",
                    hint,
                ));
            }
            Kind::Atom(sym::CURLY) => {}
            Kind::Atom(sym::CUT) => elements.push(Element::Cutting(node)),
            _ => match (self.control(&node), node.kind) {
                (Some(control), Kind::Compound(_, operands)) => {
                    self.add_control(control, operands, elements, &mut constraints)?;
                }
                (_, kind) => {
                    let category = self.category(Node { span, kind }, &mut constraints)?;
                    elements.push(Element::Call(category));
                }
            },
        }
        insert_constraints(elements, start, constraints);
        Ok(())
    }

    /// The control construct that a node is, if it is one.
    fn control(&self, node: &Node) -> Option<Control> {
        let (name, operands) = node.callable()?;
        let is_redefined = || {
            let nonterminal = Signature { name, arity: operands.len() };
            self.definitions.is_some_and(|own| own.has_nonterminal(nonterminal))
        };
        Some(match (name, operands) {
            (sym::CURLY, [_]) => Control::Goals,
            (sym::DEFERRED, [goal]) if matches!(goal.callable(), Some((sym::CURLY, [_]))) => {
                Control::Deferred
            }
            (sym::WEIGHT, [_, _]) => Control::Weighted,
            (sym::IF | sym::SOFT_IF, [_, _]) => Control::IfThen { arrow: name },
            (sym::NEGATION, [_]) => Control::Not,
            (sym::OPT, [_]) if !is_redefined() => Control::Opt,
            (sym::PLUS, [_]) if !is_redefined() => Control::Plus,
            (sym::STAR, [_]) if !is_redefined() => Control::Star,
            _ if is_any_order(name, operands.len()) && !is_redefined() => Control::AnyOrder,
            _ => return None,
        })
    }

    /// Adds a construct, which has the one or two operands that `control` has seen.
    fn add_control(
        &mut self,
        control: Control,
        mut operands: Vec<Node>,
        elements: &mut Vec<Element>,
        constraints: &mut Vec<Node>,
    ) -> Result<(), Fault> {
        let optional = |element| Element::Choice(vec![element, Element::EMPTY]);
        let repeated = |element| Element::Repeat(Box::new(element));

        let first = operands.remove(0);
        match control {
            Control::Goals => self.add_goals(first, elements),
            Control::Deferred => {
                if let Kind::Compound(_, mut in_braces) = first.kind {
                    self.add_deferred(in_braces.remove(0), elements);
                }
            }
            Control::Weighted => {
                self.add_body(first, elements)?;
                let mut weight = operands.remove(0);
                self.expander.term(&mut weight, constraints);
                elements.push(Element::Weight(weight));
            }
            Control::IfThen { arrow } => {
                let condition = Box::new(self.sequence(first)?);
                let then = Box::new(self.sequence(operands.remove(0))?);
                elements.push(Element::If { arrow, condition, then });
            }
            Control::Not => elements.push(Element::Not(Box::new(self.sequence(first)?))),
            Control::Opt => elements.push(optional(self.sequence(first)?)),
            Control::Plus => elements.push(repeated(self.sequence(first)?)),
            Control::Star => elements.push(optional(repeated(self.sequence(first)?))),
            Control::AnyOrder => self.add_any_order(first, elements, constraints)?,
        }
        Ok(())
    }

    /// Adds `any_order(List)`. A list that is not written out in full is known only when it runs.
    fn add_any_order(
        &mut self,
        mut list: Node,
        elements: &mut Vec<Element>,
        constraints: &mut Vec<Node>,
    ) -> Result<(), Fault> {
        let span = list.span;
        let is_unknown = |node: &Node| matches!(node.kind, Kind::Variable(_) | Kind::Path(..));
        let has_unknown_tail = matches!(&list.kind, Kind::List(_, Some(tail)) if is_unknown(tail));
        if is_unknown(&list) || has_unknown_tail {
            self.expander.term(&mut list, constraints);
            let kind = Kind::Compound(Symbol::new("any_order"), vec![list]);
            elements.push(Element::Dynamic(Node { span, kind }));
            return Ok(());
        }

        let Kind::List(written, None) = list.kind else {
            let hint = "write any_order([np, v, [not]]), and alternatives in brackets: (np | pp)";
            return Err(Fault::new(span, "this is not a list of items", hint));
        };
        if written.len() > MAX_ITEMS {
            let message = format!("`any_order` has more than {MAX_ITEMS} items");
            return Err(Fault::new(span, &message, "group some of them under a category"));
        }

        let mut items = Vec::new();
        for (twin, item) in twins(&written).into_iter().zip(written) {
            items.push(Item { body: self.sequence(item)?, twin });
        }
        if !items.is_empty() {
            elements.push(Element::AnyOrder(items));
        }
        Ok(())
    }

    /// Adds what stands in `&{ }`. `position/1` and the annotations become elements of their own.
    /// The other goals stay together, so that they can backtrack into each other.
    fn add_deferred(&mut self, mut goal: Node, elements: &mut Vec<Element>) {
        expand_goal(&mut self.expander, &mut goal);
        let span = goal.span;

        let mut others = Vec::new();
        let mut todo = vec![goal];
        while let Some(part) = todo.pop() {
            if let Kind::Chain(sym::COMMA, parts) = part.kind {
                todo.extend(parts.into_iter().rev());
            } else if let Some(element) = self.position_or_annotation(&part) {
                elements.push(element);
            } else {
                others.push(part);
            }
        }
        if !others.is_empty() {
            elements.push(Element::Deferred(conjunction(span, others)));
        }
    }

    fn position_or_annotation(&self, goal: &Node) -> Option<Element> {
        let definitions = self.definitions?;
        let (name, arguments) = goal.callable()?;
        if definitions.clauses.user_defines(name, arguments.len()) {
            return None;
        }
        match (name.name(), arguments) {
            ("position", [position]) => Some(Element::Position(position.clone())),
            _ if definitions.conventions.is_annotation(name, arguments.len()) => {
                Some(Element::Annotation(goal.clone()))
            }
            _ => None,
        }
    }
}

/// Whether a part of a body is known only when it runs: a variable, a list whose tail is one,
/// `call//N`, or a call in which the module or the nonterminal is a variable.
fn is_known_only_later(node: &Node) -> bool {
    let is_variable = |node: &Node| matches!(node.kind, Kind::Variable(_) | Kind::Path(..));
    match &node.kind {
        Kind::List(_, Some(tail)) => is_variable(tail),
        Kind::Compound(sym::CALL, _) => true,
        Kind::Compound(sym::MODULE, parts) => parts.len() == 2 && parts.iter().any(is_variable),
        _ => is_variable(node),
    }
}

/// If `body` is `Inner @ Number`, replaces it by `Inner` and returns the number.
fn take_numeric_weight(body: &mut Node) -> Option<Node> {
    let Kind::Compound(sym::WEIGHT, operands) = &mut body.kind else { return None };
    if !matches!(operands.as_slice(), [_, weight] if number(weight).is_some()) {
        return None;
    }
    let weight = operands.pop();
    *body = operands.remove(0);
    weight
}

fn insert_constraints(elements: &mut Vec<Element>, index: usize, constraints: Vec<Node>) {
    if !constraints.is_empty() {
        elements.splice(index..index, constraints.into_iter().map(Element::Constraint));
    }
}

/// Adds an expanded goal, with its constraints set apart from what the solver has to run.
fn add_expanded_goal(goal: Node, elements: &mut Vec<Element>) {
    match goal.kind {
        Kind::Atom(sym::TRUE) => {}
        Kind::Chain(sym::COMMA, parts) => {
            for part in parts {
                add_expanded_goal(part, elements);
            }
        }
        _ if is_constraint(&goal) => elements.push(Element::Constraint(goal)),
        // The rule itself forks here, so that the disjunctions in each branch can stay packed.
        Kind::Chain(_, parts)
            if !parts.iter().any(is_if_then) && parts.iter().any(has_packed_part) =>
        {
            let mut branches = Vec::new();
            for part in parts {
                let mut branch = Vec::new();
                add_expanded_goal(part, &mut branch);
                branches.push(Element::Sequence(branch));
            }
            elements.push(Element::Choice(branches));
        }
        _ => add_solver_goal(goal, elements),
    }
}

/// Adds a goal for the solver. Adjacent ones are joined as `true, First, Second, ...`, so that the
/// solver is called once for all of them.
fn add_solver_goal(goal: Node, elements: &mut Vec<Element>) {
    if let Some(Element::Goal(Node { span, kind: Kind::Chain(sym::COMMA, parts) })) =
        elements.last_mut()
        && span.file == goal.span.file
    {
        // A goal that was unfolded from a clause may be written before the rule.
        if goal.span.end_byte > span.start_byte {
            *span = span.to(goal.span);
        }
        parts.push(goal);
        return;
    }

    let span = goal.span;
    let parts = vec![Node { span, kind: Kind::Atom(sym::TRUE) }, goal];
    elements.push(Element::Goal(Node { span, kind: Kind::Chain(sym::COMMA, parts) }));
}
