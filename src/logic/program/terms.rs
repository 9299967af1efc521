//! Compiling the terms of one clause, and giving its variables their slots.
//!
//! A call puts its arguments into the first slots of the new frame, so a variable that is an
//! argument of the head has its value from the start. Other variables get the next slots, except
//! for those that occur only once, which need none.
//!
//! Terms must be compiled in the order in which they will be run. The compiler keeps track of which
//! slots have been written so far, and so tells a variable's first occurrence from the later ones.

use std::mem;

use rustc_hash::FxHashMap;

use crate::logic::code::{
    GeneralTerm, MatchStep, Matcher, Occurrence, Operand, Slot, Template, WholeCompound,
};
use crate::syntax::Node;
use crate::syntax::expand::Slots;
use crate::term::lambda::LAMBDA;
use crate::term::{Pattern, Symbol, Tag, Term, sym};

/// A term that is nested deeper is left to its pattern, since a match keeps a template for each
/// compound inside it.
const MAX_COMPILED_DEPTH: usize = 12;

/// How often each variable occurs in some nodes.
pub fn count_variables<'a>(nodes: impl IntoIterator<Item = &'a Node>) -> FxHashMap<Symbol, usize> {
    let mut counts = FxHashMap::default();
    for node in nodes {
        node.walk(&mut |node| {
            if let Some(name) = node.variable() {
                *counts.entry(name).or_default() += 1;
            }
        });
    }
    counts
}

pub struct TermCompiler {
    slots: Slots,
    /// Which slots hold a value on every path to the code being written.
    pub written: Vec<bool>,
    /// How often each variable occurs in the clause.
    occurrences: FxHashMap<Symbol, usize>,
    /// Slots that have held a part of a term during a match, and are free for another.
    spare: Vec<Slot>,
}

/// A term as a pattern, whose variables from the number `first_void` on occur only once.
struct Source {
    pattern: Pattern,
    first_void: usize,
}

impl TermCompiler {
    /// Gives the variables of a clause their slots, and compiles its head.
    pub fn for_clause(arguments: &[Node], body: Option<&Node>) -> (TermCompiler, Matcher) {
        let mut compiler = TermCompiler {
            slots: Slots::default(),
            written: vec![true; arguments.len()],
            occurrences: count_variables(arguments.iter().chain(body)),
            spare: Vec::new(),
        };
        let mut to_match = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let named = argument.variable().map(|name| compiler.slots.slot(name));
            if named != Some(index) {
                to_match.push((compiler.new_slot(), argument));
            }
        }
        for node in arguments.iter().chain(body) {
            node.walk(&mut |node| {
                compiler.variable_slot(node);
            });
        }

        let mut steps = Vec::new();
        for (slot, argument) in to_match {
            compiler.add_match(slot, argument, &mut steps);
        }
        (compiler, Matcher(steps.into()))
    }

    pub fn slot_count(&self) -> usize {
        self.slots.names.len()
    }

    /// A slot that belongs to no variable.
    pub fn new_slot(&mut self) -> Slot {
        Slot::new(self.slots.slot(sym::ANONYMOUS))
    }

    /// How often a variable occurs in the clause.
    pub fn occurrences(&self, name: Symbol) -> usize {
        self.occurrences[&name]
    }

    /// The slot of a node, if it is a variable that occurs more than once.
    pub fn variable_slot(&mut self, node: &Node) -> Option<Slot> {
        let name = node.variable()?;
        let is_repeated = name != sym::ANONYMOUS && self.occurrences(name) > 1;
        if is_repeated { Some(Slot::new(self.slots.slot(name))) } else { None }
    }

    /// The slot of a node, if it is a variable that has occurred before.
    pub fn written_slot(&mut self, node: &Node) -> Option<Slot> {
        self.variable_slot(node).filter(|slot| self.written.get(slot.index()) == Some(&true))
    }

    /// The slot of a node that is the first of several occurrences of a variable. The slot counts
    /// as written from then on.
    pub fn take_fresh_slot(&mut self, node: &Node) -> Option<Slot> {
        let slot = self.variable_slot(node)?;
        if self.note_written(slot) { Some(slot) } else { None }
    }

    /// Notes that a slot holds a value, and says whether that is new.
    fn note_written(&mut self, slot: Slot) -> bool {
        if self.written.len() <= slot.index() {
            self.written.resize(slot.index() + 1, false);
        }
        !mem::replace(&mut self.written[slot.index()], true)
    }

    /// A node as a pattern, with a slot for each of its variables.
    pub fn into_pattern(mut self, node: &Node) -> Pattern {
        self.slots.pattern(node)
    }

    /// Compiles a term that is to be built.
    pub fn operand(&mut self, node: &Node) -> Operand {
        let source = match self.source(node) {
            Ok(source) => source,
            Err(general) => return Operand::General(general),
        };
        let root = source.pattern.root();
        match root.tag() {
            Tag::Slot => match self.occurrence(&source, Slot::new(root.payload())) {
                Occurrence::Only => Operand::Void,
                Occurrence::First(slot) => Operand::Fresh(slot),
                Occurrence::Later(slot) => Operand::Slot(slot),
            },
            Tag::Compound => Operand::Compound(self.template(&source, root)),
            _ => Operand::Constant(root),
        }
    }

    /// Compiles the unification of a slot with a term. If that is a variable, it must not be the
    /// first of several occurrences.
    pub fn matcher(&mut self, slot: Slot, node: &Node) -> Matcher {
        let mut steps = Vec::new();
        self.add_match(slot, node, &mut steps);
        Matcher(steps.into())
    }

    fn add_match(&mut self, slot: Slot, node: &Node, steps: &mut Vec<MatchStep>) {
        let source = match self.source(node) {
            Ok(source) => source,
            Err(term) => return steps.push(MatchStep::General { slot, term }),
        };
        let root = source.pattern.root();
        match root.tag() {
            Tag::Slot if root.payload() >= source.first_void => {}
            Tag::Slot => steps.push(MatchStep::Same { slot, other: Slot::new(root.payload()) }),
            Tag::Compound => self.add_compound(&source, root, slot, steps),
            _ => steps.push(MatchStep::Constant { slot, constant: root }),
        }
    }

    /// Adds the steps that unify a slot with a part of a pattern that is a compound. They meet the
    /// variables in the same order as its template does.
    fn add_compound(
        &mut self,
        source: &Source,
        part: Term,
        slot: Slot,
        steps: &mut Vec<MatchStep>,
    ) {
        let template = self.template(source, part);
        for slot in template.writes() {
            self.written[slot.index()] = false;
        }
        let checked = template.reads().collect();
        let functor = template.functor();
        let start = steps.len();
        let whole = Box::new(WholeCompound { template, checked, step_count: 0 });
        steps.push(MatchStep::Compound { slot, functor, whole });

        let mut inner_compounds = Vec::new();
        for (index, &argument) in (0..).zip(source.pattern.arguments(part)) {
            steps.push(match argument.tag() {
                Tag::Slot => match self.occurrence(source, Slot::new(argument.payload())) {
                    Occurrence::Only => continue,
                    Occurrence::First(slot) => MatchStep::Take { index, slot },
                    Occurrence::Later(slot) => MatchStep::SameArgument { index, slot },
                },
                Tag::Compound => {
                    let slot = self.spare.pop().unwrap_or_else(|| self.new_slot());
                    inner_compounds.push((slot, argument));
                    MatchStep::Take { index, slot }
                }
                _ => MatchStep::ConstantArgument { index, constant: argument },
            });
        }
        for (slot, inner) in inner_compounds {
            // Its step reads the slot before any other can write it.
            self.spare.push(slot);
            self.add_compound(source, inner, slot, steps);
        }

        let step_count = steps.len() - start - 1;
        if let MatchStep::Compound { whole, .. } = &mut steps[start] {
            whole.step_count = step_count;
        }
    }

    fn template(&mut self, source: &Source, compound: Term) -> Template {
        Template::of(&source.pattern, compound, &mut |slot| self.occurrence(source, slot))
    }

    /// Notes an occurrence of a pattern's variable.
    fn occurrence(&mut self, source: &Source, slot: Slot) -> Occurrence {
        if slot.index() >= source.first_void {
            Occurrence::Only
        } else if self.note_written(slot) {
            Occurrence::First(slot)
        } else {
            Occurrence::Later(slot)
        }
    }

    /// The pattern of a term that can be compiled further, or else the term in its general form.
    fn source(&mut self, node: &Node) -> Result<Source, Box<GeneralTerm>> {
        let first_void = self.slot_count();
        let pattern = self.slots.pattern(node);
        if is_simple(&pattern, pattern.root(), MAX_COMPILED_DEPTH) {
            self.slots.truncate(first_void);
            return Ok(Source { pattern, first_void });
        }

        let mut fresh = Vec::new();
        for slot in pattern.slots().map(Slot::new) {
            if self.note_written(slot) {
                fresh.push(slot);
            }
        }
        Err(Box::new(GeneralTerm { pattern, fresh: fresh.into() }))
    }
}

/// Whether a part of a pattern has no feature structure and no lambda term, and has compounds only
/// down to `depth`.
fn is_simple(pattern: &Pattern, part: Term, depth: usize) -> bool {
    match part.tag() {
        Tag::Structure => false,
        Tag::Compound if depth == 0 || pattern.functor(part) == LAMBDA => false,
        _ => pattern.arguments(part).iter().all(|&inner| is_simple(pattern, inner, depth - 1)),
    }
}
