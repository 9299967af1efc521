//! The library's non-terminals, such as `blanks//0` and `number//1`, for grammars that name them.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashSet;

use super::build::{Builder, Key, category_key, rule_heads};
use crate::grammar::compile::element::categories;
use crate::logic::{BASICS, called_goals};
use crate::syntax;
use crate::syntax::{Dialect, Kind, Node, Statement};
use crate::term::Symbol;
use crate::text::Source;

static SOURCE: LazyLock<Arc<Source>> = LazyLock::new(|| Arc::new(Source::new("basics.pl", BASICS)));

/// The non-terminals that a statement may call.
fn calls(statement: &Statement, visit: &mut dyn FnMut(Key)) {
    match statement {
        Statement::Rule { body, .. } => {
            categories(body, &mut |node| category_key(node).into_iter().for_each(&mut *visit))
        }
        Statement::Clause { body: Some(body), .. } => {
            called_goals(body, &mut |name, arity, _| {
                arity.checked_sub(2).into_iter().for_each(|arity| visit((name, arity)))
            });
        }
        _ => {}
    }
}

impl Builder {
    /// Adds the library's rules that the grammar names and does not define; with `use_module`,
    /// all of them. Where the grammar does define one, the library keeps its own under another name.
    pub fn add_library(&mut self, statements: &mut Vec<Statement>) {
        let mut own = rule_heads(statements);
        own.extend(
            self.grammar.by_name.keys().copied().chain(self.waiting_categories.iter().copied()),
        );
        let clauses = &self.grammar.clauses;
        let is_own = |key: Key| own.contains(&key) || clauses.user_defines(key.0, key.1 + 2);
        let mut wanted = Vec::new();
        for statement in statements.iter() {
            calls(statement, &mut |key| {
                if !is_own(key)
                    && !clauses.defines(key.0, key.1 + 2)
                    && !wanted.contains(&key)
                    && BASICS.contains(key.0.name())
                {
                    wanted.push(key);
                }
            });
        }
        if wanted.is_empty() && !self.uses_basics {
            return;
        }
        let (file, mut library) = (self.grammar.sources.add(SOURCE.clone()), Vec::new());
        self.grammar.library = Some(file);
        syntax::read(
            &SOURCE,
            file,
            &mut Dialect::default(),
            &mut self.diagnostics,
            &mut |statement, _| library.push(statement.into_owned()),
        );
        let known = rule_heads(&library);
        let mut rules: Vec<(Key, Statement)> = Vec::new();
        for mut statement in library {
            let Statement::Rule { heads, body, .. } = &mut statement else { continue };
            let mut spans = FxHashSet::from_iter([heads[0].span]);
            categories(body, &mut |node| _ = spans.insert(node.span));
            let mut hide = |node: &mut Node| {
                if spans.contains(&node.span)
                    && category_key(node).is_some_and(|key| known.contains(&key) && is_own(key))
                    && let Kind::Atom(name) | Kind::Compound(name, _) = &mut node.kind
                {
                    *name = Symbol::new(&format!("basics:{name}"));
                }
            };
            [&mut heads[0], body].into_iter().for_each(|node| node.walk_mut(&mut hide));
            rules.extend(category_key(&heads[0]).map(|key| (key, statement)));
        }
        wanted.extend(
            rules.iter().map(|rule| rule.0).filter(|key| self.uses_basics && known.contains(key)),
        );
        while let Some(key) = wanted.pop() {
            for (_, statement) in rules.extract_if(.., |rule| rule.0 == key) {
                calls(&statement, &mut |key| wanted.push(key));
                statements.push(statement);
            }
        }
    }
}
