//! The compiler from a clause's syntax tree to operands and instructions.
//!
//! It makes one pass, and keeps track of which slots have been written so far, so that it can tell
//! a variable's first occurrence from the later ones. Control constructs become jumps and choice
//! points inside the clause. `p(X) :- ( q(X) -> r ; s ), t.` compiles to:
//!
//! ```text
//!        SaveLevel L
//!        Try else
//!        Call q/1
//!        CutTo L
//!        Call r/0
//!        Jump end
//! else:  Call s/0
//! end:   Execute t/0
//! ```

use std::{mem, slice};

use rustc_hash::FxHashMap;

use super::clauses::Clause;
use super::predicates::Predicates;
use crate::logic::code::{
    Address, Code, Comparison, Equation, Evaluation, Expression, Formula, Guard, Instruction, Leaf,
    NestedOperand, Operand, PredicateId, Slot, TypeTest,
};
use crate::logic::expand_goal;
use crate::syntax::expand::{Expander, Slots, conjunction};
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, Tag, Term, sym};
use crate::text::Span;

/// The target of a jump until [`Code::patch_jump`] gives it the real one.
const UNPATCHED: Address = Address::FAIL;

/// The modules whose names reach the library's own predicates, as in `lists:append(...)`.
const LIBRARY_MODULES: [&str; 3] = ["system", "lists", "apply"];

/// A clause that is compiled, and not yet added to its predicate.
pub struct CompiledClause {
    pub functor: Term,
    pub clause: Clause,
    /// The body that was compiled, with the goals that paths and disjunctions of values stand for.
    pub plain_body: Option<Node>,
}

/// Compiles a clause, whose instructions go to the end of `code`. An error is a message for the
/// user.
pub fn clause(
    predicates: &mut Predicates,
    code: &mut Code,
    mut head: Node,
    body: Option<Node>,
    span: Span,
) -> Result<CompiledClause, String> {
    while let Some((sym::MODULE, [_, inner])) = head.callable() {
        head = inner.clone();
    }
    let plain_body = make_plain(&mut head, body, span);
    let (name, arguments) =
        head.callable().ok_or("the head of a clause must be an atom or a compound term")?;

    let compiler = Compiler {
        predicates,
        code,
        slots: Slots::default(),
        written: Vec::new(),
        occurrences: plain_body.as_ref().map(count_variables).unwrap_or_default(),
        span: Span::default(),
    };
    let clause = compiler.clause(arguments, plain_body.as_ref())?;
    Ok(CompiledClause { functor: Term::functor(name, arguments.len()), clause, plain_body })
}

/// Makes the terms of a clause plain, and gives its new body. A fact may get a body in this way.
fn make_plain(head: &mut Node, body: Option<Node>, span: Span) -> Option<Node> {
    let mut expander = Expander::default();
    let mut goals = Vec::new();
    expander.term(head, &mut goals);
    if let Some(mut body) = body {
        expand_goal(&mut expander, &mut body);
        goals.push(body);
    }
    if goals.is_empty() { None } else { Some(conjunction(span, goals)) }
}

/// How often each variable occurs in a node.
fn count_variables(node: &Node) -> FxHashMap<Symbol, usize> {
    let mut counts = FxHashMap::default();
    node.walk(&mut |node| {
        if let Some(name) = node.variable() {
            *counts.entry(name).or_default() += 1;
        }
    });
    counts
}

fn contains_cut(goal: &Node) -> bool {
    let mut found = false;
    goal.walk(&mut |node| found |= matches!(node.kind, Kind::Atom(sym::CUT)));
    found
}

/// Where in its clause a goal stands.
#[derive(Clone, Copy)]
struct Context {
    /// Whether nothing follows the goal, so that its code must end the clause.
    is_last: bool,
    /// Inside a condition, the slot with the level that a cut goes back to.
    cut_to: Option<Slot>,
}

/// One branch of a disjunction.
struct Branch<'a> {
    condition: Option<Condition<'a>>,
    body: &'a Node,
}

/// The goal before `->` or `*->`.
#[derive(Clone, Copy)]
struct Condition<'a> {
    goal: &'a Node,
    /// Whether the arrow is `*->`, which keeps the goal's other solutions.
    is_soft: bool,
}

impl<'a> Branch<'a> {
    fn of(node: &'a Node) -> Self {
        match node.callable() {
            Some((arrow @ (sym::IF | sym::SOFT_IF), [goal, body])) => {
                Branch { condition: Some(Condition { goal, is_soft: arrow == sym::SOFT_IF }), body }
            }
            _ => Branch { condition: None, body: node },
        }
    }
}

struct Compiler<'a> {
    predicates: &'a mut Predicates,
    code: &'a mut Code,
    slots: Slots,
    /// Which slots hold a value on every path to the code being written.
    written: Vec<bool>,
    /// How often each variable occurs in the body.
    occurrences: FxHashMap<Symbol, usize>,
    /// The goal that is being compiled.
    span: Span,
}

impl Compiler<'_> {
    fn clause(mut self, arguments: &[Node], body: Option<&Node>) -> Result<Clause, String> {
        let head = self.operands(arguments);
        let mut start = Address::PROCEED;
        if let Some(body) = body {
            start = self.code.end();
            self.goal(body, Context { is_last: true, cut_to: None })?;
        }
        let slot_count = self.slots.names.len() as u32;
        let body_term = body.map(|body| Box::new(self.slots.pattern(body)));
        Ok(Clause { head, body: start, slot_count, body_term })
    }

    fn emit(&mut self, instruction: Instruction) -> Address {
        self.code.push(instruction, self.span)
    }

    fn goal(&mut self, goal: &Node, context: Context) -> Result<(), String> {
        self.span = goal.span;
        let (name, arguments) = match &goal.kind {
            Kind::Chain(sym::COMMA, goals) => return self.conjunction(goals, context),
            Kind::Chain(_, branches) => {
                let branches: Vec<Branch<'_>> = branches.iter().map(Branch::of).collect();
                return self.disjunction(goal, &branches, context);
            }
            Kind::Variable(_) => (sym::CALL, slice::from_ref(goal)),
            _ => goal.callable().ok_or("a goal must be an atom, a compound term or a variable")?,
        };

        let fail = Node { span: goal.span, kind: Kind::Atom(sym::FAIL) };
        let succeed = Node { span: goal.span, kind: Kind::Atom(sym::TRUE) };
        match (name, arguments) {
            // `If -> Then` is `( If -> Then ; fail )`.
            (sym::IF | sym::SOFT_IF, [_, _]) => {
                self.disjunction(goal, &[Branch::of(goal), Branch::of(&fail)], context)
            }
            // `\+ Goal` is `( Goal -> fail ; true )`.
            (sym::NEGATION, [negated]) => {
                let condition = Some(Condition { goal: negated, is_soft: false });
                let branches = [Branch { condition, body: &fail }, Branch::of(&succeed)];
                self.disjunction(goal, &branches, context)
            }
            (sym::MODULE, [module, inner]) => self.qualified_goal(module, inner, context),
            (sym::WEIGHT, [inner, _]) => self.goal(inner, context),
            _ => {
                self.simple_goal(goal, name, arguments, context);
                Ok(())
            }
        }
    }

    /// Compiles a goal that has no goals inside it: to an instruction of its own if there is one,
    /// and otherwise to a call.
    fn simple_goal(&mut self, goal: &Node, name: Symbol, arguments: &[Node], context: Context) {
        let instruction = match (name, arguments) {
            (sym::TRUE, []) => None,
            (sym::FAIL | sym::FALSE, []) => Some(Instruction::Fail),
            (sym::CUT, []) => Some(context.cut_to.map_or(Instruction::Cut, Instruction::CutTo)),
            (sym::UNIFY, [left, right]) => Some(self.equation(left, right)),
            (sym::IS, [result, expression]) => {
                let formula = self.formula(expression);
                let result = self.operand(result);
                Some(Instruction::Is(Box::new(Evaluation { result, formula })))
            }
            _ => {
                let Some(guard) = self.guard(goal) else {
                    let predicate = self.predicates.intern(Term::functor(name, arguments.len()));
                    return self.call(predicate, arguments, context);
                };
                Some(Instruction::Test { guard, otherwise: Address::FAIL })
            }
        };
        if let Some(instruction) = instruction {
            self.emit(instruction);
        }
        if context.is_last {
            self.emit(Instruction::Proceed);
        }
    }

    fn call(&mut self, predicate: PredicateId, arguments: &[Node], context: Context) {
        let arguments = self.operands(arguments);
        if context.is_last {
            self.emit(Instruction::Execute { predicate, arguments });
        } else {
            self.emit(Instruction::Call { predicate, arguments });
        }
    }

    /// Compiles `Module:Goal`. The library's modules reach its predicates whatever the user has
    /// defined, and any other module is ignored.
    fn qualified_goal(
        &mut self,
        module: &Node,
        goal: &Node,
        context: Context,
    ) -> Result<(), String> {
        if let Some((module, _)) = module.callable()
            && LIBRARY_MODULES.contains(&module.name())
            && let Some((name, arguments)) = goal.callable()
            && let Some(original) = self.predicates.library_id(Term::functor(name, arguments.len()))
        {
            self.call(original, arguments, context);
            return Ok(());
        }
        self.goal(goal, context)
    }

    fn equation(&mut self, left: &Node, right: &Node) -> Instruction {
        // Matching against a value that is there already builds nothing, and neither does
        // matching a variable's first occurrence.
        let builds_right = self.written_slot(left).is_none()
            && (left.variable().is_some() || self.written_slot(right).is_some());
        let [built, matched] = if builds_right { [right, left] } else { [left, right] };
        let built = self.operand(built);
        let matched = self.operand(matched);
        Instruction::Unify(Box::new(Equation { built, matched }))
    }

    /// Compiles a goal as a guard, if it is one.
    fn guard(&mut self, goal: &Node) -> Option<Box<Guard>> {
        let (name, arguments) = goal.callable()?;
        self.span = goal.span;
        let guard = match (name.name(), arguments) {
            ("==", [left, right]) => Guard::Identical([self.operand(left), self.operand(right)]),
            ("\\==", [left, right]) => {
                Guard::NotIdentical([self.operand(left), self.operand(right)])
            }
            (text, [left, right]) => {
                let comparison = Comparison::named(text)?;
                let sides = [self.formula(left), self.formula(right)];
                let predicate = self.predicates.intern(Term::functor(name, 2));
                Guard::Compare { predicate, comparison, sides }
            }
            (text, [only]) => {
                Guard::Type { test: TypeTest::named(text)?, term: self.operand(only) }
            }
            _ => return None,
        };
        Some(Box::new(guard))
    }

    fn conjunction(&mut self, goals: &[Node], context: Context) -> Result<(), String> {
        for (index, goal) in goals.iter().enumerate() {
            let is_last = context.is_last && index + 1 == goals.len();
            self.goal(goal, Context { is_last, ..context })?;
        }
        Ok(())
    }

    /// Compiles the `branches` of the goal `whole`.
    fn disjunction(
        &mut self,
        whole: &Node,
        branches: &[Branch<'_>],
        context: Context,
    ) -> Result<(), String> {
        self.declare_shared_variables(whole);
        let written_before = self.written.clone();
        let mut jumps_to_end = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let is_final = index + 1 == branches.len();
            let jump_to_next = match branch.condition {
                Some(condition) => Some(self.condition(condition)?),
                None if is_final => None,
                None => Some(self.emit(Instruction::Try(UNPATCHED))),
            };
            self.goal(branch.body, context)?;

            // The final branch's condition is left unpatched, and so fails.
            if !is_final {
                if !context.is_last {
                    jumps_to_end.push(self.emit(Instruction::Jump(UNPATCHED)));
                }
                if let Some(jump) = jump_to_next {
                    self.code.patch_jump(jump);
                }
            }
            self.written.clone_from(&written_before);
        }
        for jump in jumps_to_end {
            self.code.patch_jump(jump);
        }
        Ok(())
    }

    /// Makes the variables that first occur in a disjunction and also occur outside it, so that
    /// their slots are written whichever branch is taken.
    fn declare_shared_variables(&mut self, disjunction: &Node) {
        let inside = count_variables(disjunction);
        disjunction.walk(&mut |node| {
            let Some(name) = node.variable() else { return };
            if inside[&name] < self.occurrences[&name] {
                let slot = Slot::new(self.slots.slot(name));
                if self.note_occurrence(slot) {
                    self.emit(Instruction::Declare(slot));
                }
            }
        });
    }

    /// Compiles a condition, and gives the instruction that jumps if it fails.
    fn condition(&mut self, condition: Condition<'_>) -> Result<Address, String> {
        if let Some(guard) = self.guard(condition.goal) {
            return Ok(self.emit(Instruction::Test { guard, otherwise: UNPATCHED }));
        }
        let outer_level = self.save_level();
        let otherwise = self.emit(Instruction::Try(UNPATCHED));

        // A cut inside a condition is local to it.
        let cut_to = if contains_cut(condition.goal) { Some(self.save_level()) } else { None };
        self.goal(condition.goal, Context { is_last: false, cut_to })?;

        if condition.is_soft {
            self.emit(Instruction::SoftCut(outer_level));
        } else {
            self.emit(Instruction::CutTo(outer_level));
        }
        Ok(otherwise)
    }

    /// Emits the saving of the level in a new slot.
    fn save_level(&mut self) -> Slot {
        let slot = Slot::new(self.slots.slot(sym::ANONYMOUS));
        self.emit(Instruction::SaveLevel(slot));
        slot
    }

    fn formula(&mut self, node: &Node) -> Formula {
        let quick = Expression::compile(node, &mut |variable| self.written_slot(variable));
        Formula { quick, term: self.operand(node) }
    }

    fn operands(&mut self, nodes: &[Node]) -> Box<[Operand]> {
        nodes.iter().map(|node| self.operand(node)).collect()
    }

    /// Compiles a term. Terms must be compiled in the order in which they will be run.
    fn operand(&mut self, node: &Node) -> Operand {
        let pattern = self.slots.pattern(node);
        let root = pattern.root();
        let is_leaf = |part: &Term| part.is_constant() || part.is(Tag::Slot);
        match root.tag() {
            Tag::Slot => {
                let slot = Slot::new(root.payload());
                if self.note_occurrence(slot) { Operand::Fresh(slot) } else { Operand::Slot(slot) }
            }
            Tag::Compound if pattern.arguments(root).iter().all(is_leaf) => {
                let leaves = pattern.arguments(root).iter().map(|&part| self.leaf(part)).collect();
                Operand::Flat { functor: pattern.functor(root), leaves }
            }
            Tag::Compound | Tag::Structure => {
                let mut fresh = Vec::new();
                for slot in pattern.slots().map(Slot::new) {
                    if self.note_occurrence(slot) {
                        fresh.push(slot);
                    }
                }
                Operand::Nested(Box::new(NestedOperand { pattern, fresh: fresh.into() }))
            }
            _ => Operand::Constant(root),
        }
    }

    /// Compiles a part of a pattern that is a constant or a variable.
    fn leaf(&mut self, part: Term) -> Leaf {
        if part.is_constant() {
            return Leaf::constant(part);
        }
        let slot = Slot::new(part.payload());
        if self.note_occurrence(slot) { Leaf::fresh(slot) } else { Leaf::slot(slot) }
    }

    /// Notes an occurrence of a slot's variable, and says whether it is the first.
    fn note_occurrence(&mut self, slot: Slot) -> bool {
        if self.written.len() <= slot.index() {
            self.written.resize(slot.index() + 1, false);
        }
        let was_written = mem::replace(&mut self.written[slot.index()], true);
        !was_written
    }

    /// The slot of a node, if it is a variable that has occurred before.
    fn written_slot(&mut self, node: &Node) -> Option<Slot> {
        let index = self.slots.slot(node.variable()?);
        let is_written = self.written.get(index) == Some(&true);
        is_written.then_some(Slot::new(index))
    }
}
