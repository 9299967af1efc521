//! The blocks of unit tests, from `:- begin_tests(Unit).` to `:- end_tests(Unit).`
//!
//! A block is a module of its own, which can use all of the module around it. Its tests are kept as
//! facts for `run_tests/0`, and so are no part of the grammar:
//!
//! ```prolog
//! test(empty, true(N == 0)) :- length([], N).
//! '$test'(lists, empty, plunit_lists, true(N == 0), length([], N)).
//! ```

use super::{Reader, call, compound, spelt};
use crate::logic::modules::user;
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};

/// The block that is being read.
#[derive(Clone)]
pub struct Unit {
    name: Node,
    /// The module around it.
    outer: Symbol,
}

impl Reader<'_, '_> {
    /// Obeys `begin_tests(Name)`.
    pub(super) fn begin_unit(&mut self, name: &Node) {
        self.end_unit();
        let Kind::Atom(unit) = name.kind else { return };
        let module = Symbol::new(&format!("plunit_{unit}"));
        let outer = self.module;
        self.modules_mut().nest(module, outer);
        self.dialects.insert(module, self.dialect.clone());
        self.enter(module);
        self.text_mut().unit = Some(Unit { name: name.clone(), outer });
    }

    /// Goes back to the module around the block, if one is being read.
    pub(super) fn end_unit(&mut self) {
        if let Some(Unit { outer, .. }) = self.text_mut().unit.take() {
            self.enter(outer);
        }
    }

    /// Makes a fact of a test. The body of any other clause or rule is given the block's module.
    pub(super) fn rewrite_in_unit(&self, term: &mut Node) {
        let Some(unit) = &self.text().unit else { return };
        let span = term.span;
        let module = compound(span, self.module, Vec::new());
        let (head, body) = match term.callable() {
            Some((sym::NECK, [head, body])) => (head, body.clone()),
            _ => (&*term, compound(span, sym::TRUE, Vec::new())),
        };

        if let Some(("test", [name, options @ ..])) = spelt(head)
            && options.len() <= 1
        {
            let no_options = Node { span, kind: Kind::List(Vec::new(), None) };
            let options = options.first().cloned().unwrap_or(no_options);
            let fact =
                call(span, "$test", vec![unit.name.clone(), name.clone(), module, options, body]);
            *term = compound(span, sym::MODULE, vec![compound(span, user(), Vec::new()), fact]);
        } else if let Some((&mut (sym::NECK | sym::RULE), [_, body])) = term.callable_mut() {
            *body = compound(body.span, sym::MODULE, vec![module, body.clone()]);
        }
    }
}
