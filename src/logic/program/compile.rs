//! The compiler from a clause's syntax tree to operands and instructions.
//!
//! It makes one pass, and leaves the terms to `terms.rs`. Control constructs become jumps and choice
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
//! end:   Call t/0, as the last
//! ```

use std::slice;

use super::clauses::Clause;
use super::predicates::Predicates;
use super::terms::{TermCompiler, count_variables};
use crate::logic::code::{
    Address, Code, Comparison, Expression, Formula, Guard, Instruction, Matcher, Operand,
    PredicateId, Slot, Turn, TypeTest,
};
use crate::logic::expand_goal;
use crate::syntax::expand::{Expander, conjunction};
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, Term, sym};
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

    for node in arguments.iter().chain(&plain_body) {
        node.walk(&mut |node| {
            code.mentions_nb_setarg |= matches!(node.callable(), Some((sym::NB_SETARG, _)));
        });
    }

    let (terms, matcher) = TermCompiler::for_clause(arguments, plain_body.as_ref());
    let compiler = Compiler { predicates, code, terms, span: Span::default() };
    let clause = compiler.clause(matcher, arguments.len(), plain_body.as_ref())?;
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
    terms: TermCompiler,
    /// The goal that is being compiled.
    span: Span,
}

impl Compiler<'_> {
    fn clause(
        mut self,
        head: Matcher,
        arity: usize,
        body: Option<&Node>,
    ) -> Result<Clause, String> {
        let mut start = Address::PROCEED;
        if let Some(body) = body {
            start = self.code.end();
            self.goal(body, Context { is_last: true, cut_to: None })?;
        }
        let slot_count = self.terms.slot_count();
        self.code.end_clause(slot_count);
        Ok(Clause {
            head,
            arity: arity as u32,
            body: start,
            commits: matches!(self.code.instructions()[start.index()], Instruction::Cut),
            slot_count: slot_count as u32,
            body_term: body.map(|body| Box::new(self.terms.into_pattern(body))),
        })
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
                let formula = Box::new(self.formula(expression));
                Some(self.assignment(result, |slot| Instruction::Evaluate { slot, formula }))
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
        let arguments = arguments.iter().map(|argument| self.operand(argument)).collect();
        let turn = if context.is_last { Turn::Last } else { Turn::Inner };
        self.emit(Instruction::Call { predicate, arguments, turn });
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

    /// Compiles `left = right`, and gives the last instruction, which is yet to be emitted.
    fn equation(&mut self, left: &Node, right: &Node) -> Instruction {
        // Matching against a value that is there already builds nothing, and neither does
        // matching a variable's first occurrence.
        let builds_right = self.terms.written_slot(left).is_none()
            && (left.variable().is_some() || self.terms.written_slot(right).is_some());
        let [built, matched] = if builds_right { [right, left] } else { [left, right] };

        let term = self.operand(built);
        let is_first_occurrence =
            matched.variable().is_some() && self.terms.written_slot(matched).is_none();
        match term {
            Operand::Slot(slot) if !is_first_occurrence => {
                Instruction::Match(self.terms.matcher(slot, matched))
            }
            _ => self.assignment(matched, |slot| Instruction::Put { slot, term }),
        }
    }

    /// Compiles the unification of `target` with the value that an instruction puts in a slot.
    /// Gives the last instruction, which is yet to be emitted.
    fn assignment(&mut self, target: &Node, put: impl FnOnce(Slot) -> Instruction) -> Instruction {
        if let Some(slot) = self.terms.take_fresh_slot(target) {
            return put(slot);
        }
        let slot = self.terms.new_slot();
        self.emit(put(slot));
        Instruction::Match(self.terms.matcher(slot, target))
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
            (text @ ("@<" | "@=<" | "@>" | "@>="), [left, right]) => {
                let comparison = Comparison::named(text.trim_start_matches('@'))?;
                Guard::Order { comparison, sides: [self.operand(left), self.operand(right)] }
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
        let written_before = self.terms.written.clone();
        let mut jumps_to_end = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let is_final = index + 1 == branches.len();
            let jump_to_next = match branch.condition {
                Some(condition) => Some(self.condition(condition)?),
                None if is_final => None,
                None => Some(self.emit(Instruction::Fork(UNPATCHED))),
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
            self.terms.written.clone_from(&written_before);
        }
        for jump in jumps_to_end {
            self.code.patch_jump(jump);
        }
        Ok(())
    }

    /// Makes the variables that first occur in a disjunction and also occur outside it, so that
    /// their slots are written whichever branch is taken.
    fn declare_shared_variables(&mut self, disjunction: &Node) {
        let inside = count_variables([disjunction]);
        disjunction.walk(&mut |node| {
            let Some(name) = node.variable() else { return };
            if inside[&name] < self.terms.occurrences(name)
                && let Some(slot) = self.terms.take_fresh_slot(node)
            {
                self.emit(Instruction::Put { slot, term: Operand::Void });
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
        let slot = self.terms.new_slot();
        self.emit(Instruction::SaveLevel(slot));
        slot
    }

    fn formula(&mut self, node: &Node) -> Formula {
        let quick = Expression::compile(node, &mut |variable| self.terms.written_slot(variable));
        Formula { quick, term: self.operand(node) }
    }

    fn operand(&mut self, node: &Node) -> Operand {
        self.terms.operand(node)
    }
}
