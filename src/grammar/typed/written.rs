//! A description as the declaration of a type or an instance writes it.

use crate::grammar::compile::fault::Fault;
use crate::syntax::expand::{Expander, Slots};
use crate::syntax::{Kind, Node};
use crate::term::types::DeclaredPart;
use crate::term::{Heap, Symbol, Term, sym};
use crate::text::Span;

/// A description, and the equations that go with it.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub description: &'a Node,
    pub body: Option<&'a Node>,
}

impl Written<'_> {
    /// The first atom for which `is_known` does not hold, and its place.
    pub fn unknown_name(&self, is_known: impl Fn(Symbol) -> bool) -> Option<(Symbol, Span)> {
        let mut first = None;
        for root in std::iter::once(self.description).chain(self.body) {
            root.walk(&mut |node| {
                if let Kind::Atom(name) = node.kind
                    && first.is_none()
                    && !is_known(name)
                {
                    first = Some((name, node.span));
                }
            });
        }
        first
    }
}

/// Turns what is written into terms. It is kept from one declaration to the next for its memory.
#[derive(Default)]
pub struct PartWriter {
    heap: Heap,
    slots: Slots,
}

impl PartWriter {
    pub fn write(&mut self, written: Written) -> Result<DeclaredPart, Fault> {
        let mut expander = Expander::default();
        let mut goals = Vec::new();
        let mut description = written.description.clone();
        expander.value(&mut description, &mut goals);
        for goal in written.body.into_iter().flat_map(|body| body.operands(sym::COMMA)) {
            let mut goal = goal.clone();
            if let Kind::Compound(sym::UNIFY, sides) = &mut goal.kind {
                for side in sides {
                    expander.value(side, &mut goals);
                }
            }
            goals.push(goal);
        }

        // A structure that has a variable for its whole comes after those inside it. Taken from the
        // outside in, each finds its place ready.
        let mut nodes = vec![&description];
        for goal in goals.iter().rev() {
            match &goal.kind {
                Kind::Compound(sym::UNIFY, sides) if sides.len() == 2 => nodes.extend(sides),
                _ => return Err(not_definite(goal.span)),
            }
        }

        self.heap.clear();
        self.slots.clear();
        let mut values = Vec::new();
        let mut roots = Vec::with_capacity(nodes.len());
        for node in nodes {
            let pattern = self.slots.pattern(node);
            values.resize(self.slots.names.len(), Term::UNSET);
            roots.push(pattern.build(&mut self.heap, &mut values));
        }
        Ok(DeclaredPart { terms: self.heap.store(&roots), equation_count: goals.len() })
    }
}

fn not_definite(span: Span) -> Fault {
    let hint = "give each alternative a subtype of its own, or say this in a rule or an entry";
    Fault::new(span, "a declaration can hold only structures, values and equations", hint)
}
