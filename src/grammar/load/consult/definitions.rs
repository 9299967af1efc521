//! Gives each rule, entry and clause to its module, and keeps track of whose each predicate is.
//!
//! A predicate belongs to the Prolog file that gives it clauses. If another file gives it clauses
//! too, these replace the earlier ones, unless it is declared `multifile`. Included files, and
//! files in the other notations, add to what is there.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expansion::{GOAL_EXPANSION, TERM_EXPANSION};
use super::files::Manner;
use super::{Reader, call, compound, spelt, variable};
use crate::grammar::signature::Signature;
use crate::logic::modules::{Meaning, system, user};
use crate::syntax::expand::conjunction;
use crate::syntax::{Entry, Kind, Node, Statement};
use crate::term::{Symbol, Term, quote_atom, sym};
use crate::text::{Diagnostic, FileId, Span};

/// The predicates by which programs tell Prolog things. Any file may add to them.
const HOOKS: [&str; 7] = [
    TERM_EXPANSION,
    GOAL_EXPANSION,
    "file_search_path",
    "portray",
    "message",
    "message_hook",
    "$test",
];

/// What is known of the predicates so far, by their linked names.
#[derive(Default)]
pub struct Definitions {
    first_clauses: FxHashMap<Signature, FirstClause>,
    pub multifile: FxHashSet<Signature>,
    /// The predicates of the nonterminals that have entries.
    pub with_entries: FxHashSet<Signature>,
    /// The most general head of each predicate with `=>` that still lacks its last clause.
    pub single_sided: Vec<Node>,
    /// The head that was defined last, which the next one is likely to repeat.
    latest: Option<Latest>,
}

#[derive(Clone, Copy)]
struct FirstClause {
    head: Span,
    owner: Option<FileId>,
}

#[derive(Clone, Copy)]
struct Latest {
    written: WrittenHead,
    linked: Symbol,
}

#[derive(Clone, Copy, PartialEq)]
struct WrittenHead {
    file: FileId,
    module: Symbol,
    predicate: Signature,
    form: Form,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Clause,
    Rule,
    Entry,
}

impl Definitions {
    /// Whether a predicate has a clause, a rule or an entry.
    pub fn has(&self, name: Symbol, arity: usize) -> bool {
        self.first_clauses.contains_key(&Signature { name, arity })
    }
}

impl Reader<'_, '_> {
    /// Adds a rule, an entry or a clause to the program.
    #[inline]
    pub(super) fn define(&mut self, mut statement: Statement) {
        if let Some(predicate) = self.link_head(&mut statement)
            && self.builder.machine.database.defines(predicate.name, predicate.arity)
        {
            self.add_to_database(predicate, &statement);
        }
        self.builder.add(statement);
    }

    /// Notes what the body of a statement means for the modules. Only those of the language and of
    /// Prolog can mean anything.
    #[inline]
    pub(super) fn note_body(&mut self, statement: &Statement) {
        match statement {
            Statement::Rule { body, .. } => {
                self.note_qualified_categories(body);
                self.note_assertions(body);
            }
            Statement::Clause { body: Some(body), .. }
            | Statement::Entry(Entry { body: Some(body), .. }) => {
                self.note_assertions(body);
            }
            _ => {}
        }
    }

    /// Gives the head of a statement its linked name, and returns its predicate.
    #[inline]
    fn link_head(&mut self, statement: &mut Statement) -> Option<Signature> {
        let (head, form) = match statement {
            Statement::Clause { head, .. } => (head, Form::Clause),
            Statement::Rule { heads, .. } => (heads.first_mut()?, Form::Rule),
            Statement::Entry(entry) => (&mut entry.category, Form::Entry),
            Statement::Directive { .. } => return None,
        };

        // Outside Prolog files, `np:sg` may well be a category.
        let mut module = self.module;
        while let Some((named, inner)) = head.qualified()
            && (form == Form::Clause || (self.dialect.prolog && inner.callable().is_some()))
        {
            module = if named == system() { user() } else { named };
            *head = inner.clone();
        }

        let span = head.span;
        let name = match &mut head.kind {
            Kind::Structure(structure) => structure.name.as_mut()?,
            _ => head,
        };
        let (name, arguments) = name.callable_mut()?;
        let written = Signature { name: *name, arity: arguments.len() };
        let predicate = if form == Form::Clause { written } else { written.as_predicate() };
        let written = WrittenHead { file: span.file, module, predicate, form };
        *name = match self.definitions.latest {
            Some(latest) if latest.written == written => latest.linked,
            _ if form == Form::Entry && self.has_plain_entries(predicate) => predicate.name,
            _ => self.claim(written, span),
        };
        Some(Signature { name: *name, ..predicate })
    }

    /// Whether a nonterminal has entries already, in a program without modules. A further one then
    /// needs no bookkeeping.
    #[inline]
    fn has_plain_entries(&self, predicate: Signature) -> bool {
        !self.modules.is_used() && self.definitions.with_entries.contains(&predicate)
    }

    /// Makes a predicate one of its module and its file, and returns its linked name.
    fn claim(&mut self, written: WrittenHead, head: Span) -> Symbol {
        let Signature { name, arity } = written.predicate;
        let linked = self.own_predicate(written.module, Term::functor(name, arity), head);
        let predicate = Signature { name: linked, arity };
        if written.form == Form::Entry {
            self.definitions.with_entries.insert(predicate);
        }
        self.may_have_hooks |= matches!(name.name(), TERM_EXPANSION | GOAL_EXPANSION);

        let owner = self.text().owner;
        let own = FirstClause { head, owner };
        let first = *self.definitions.first_clauses.entry(predicate).or_insert(own);
        let is_shared =
            || self.definitions.multifile.contains(&predicate) || HOOKS.contains(&name.name());
        if let (Some(earlier_file), Some(file)) = (first.owner, owner)
            && earlier_file != file
            && written.form != Form::Entry
            && !is_shared()
        {
            self.remove_clauses(predicate, first.head, head);
            self.definitions.first_clauses.insert(predicate, own);
            self.outdate_file(earlier_file);
        }
        self.definitions.latest = Some(Latest { written, linked });
        linked
    }

    /// The linked name of a predicate that a head or a declaration at `span` gives to `module`.
    pub(super) fn own_predicate(&mut self, module: Symbol, functor: Term, span: Span) -> Symbol {
        if let Some(linked) = self.modules.defined(module, functor) {
            return linked;
        }
        let name = functor.name();
        if self.modules.is_protected(functor) || self.modules.qualified_name(name).name != name {
            return name;
        }

        // A lexicon adds to the grammar's categories, in whichever module they are.
        let is_added =
            self.open.first().is_some_and(|outermost| outermost.manner == Manner::Addition);
        if is_added && module == self.modules.root() && self.text().owner.is_none() {
            let definer = self.modules.only_definer(functor).unwrap_or(module);
            for module in [module, definer] {
                if let Meaning::Defined(linked) = self.modules.meaning(module, functor) {
                    return linked;
                }
            }
        }

        if let Some(source) = self.modules.imported(module, functor) {
            let meaning = self.modules.meaning(module, functor).symbol();
            if self
                .definitions
                .multifile
                .contains(&Signature { name: meaning, arity: functor.arity() })
            {
                return meaning;
            }
            let message =
                format!("this hides the {} of the module `{}`", shown(functor), source.module);
            let hint = "rename it, or leave that one out with use_module(File, except([...]))";
            self.warn(span, message, "it is imported too", hint);
        }
        self.modules_mut().define(module, functor)
    }

    /// Removes the clauses and the rules that another file has given a predicate.
    fn remove_clauses(&mut self, predicate: Signature, earlier_head: Span, head: Span) {
        let statements = &mut self.builder.statements;
        statements.retain(|statement| predicate_of(statement) != Some(predicate));
        self.stage.outdate();
        if self.builder.machine.database.defines(predicate.name, predicate.arity) {
            self.retract_all(predicate, head);
        }

        let [earlier, later] = [earlier_head, head].map(|span| self.sources().place(span));
        if earlier.source.name != later.source.name {
            let name = shown(Term::functor(predicate.name, predicate.arity));
            let warning = Diagnostic::warning(format!("this file replaces the clauses of {name}"))
                .label(later, "these take their place")
                .label(earlier, "these are dropped")
                .hint(format!("to keep both, write `:- multifile {name}.` before them"));
            self.diagnostics.push(warning);
        }
    }

    /// Adds a clause or a rule to a predicate that a directive has changed, and whose clauses are
    /// therefore in the database. Unless it is declared dynamic, the file's replace those.
    #[cold]
    fn add_to_database(&mut self, predicate: Signature, statement: &Statement) {
        let span = statement.span();
        let is_declared = self.builder.declarations.dynamic.contains(&predicate);
        let is_dynamic = is_declared || HOOKS.contains(&predicate.name.name());
        if !is_declared {
            self.builder.declarations.dynamic.push(predicate);
        }
        if !is_dynamic {
            self.retract_all(predicate, span);
            let name = shown(Term::functor(predicate.name, predicate.arity));
            let message = format!("this replaces what was asserted for {name}");
            self.warn(
                span,
                message,
                "here",
                &format!("to keep both, write `:- dynamic {name}.` first"),
            );
        }

        let goal = match statement {
            Statement::Clause { head, body: None, .. } => call(span, "assertz", vec![head.clone()]),
            Statement::Clause { head, body: Some(body), .. } => call(
                span,
                "assertz",
                vec![compound(span, sym::NECK, vec![head.clone(), body.clone()])],
            ),
            Statement::Rule { heads, body, .. } => {
                let rule =
                    compound(span, sym::RULE, vec![conjunction(span, heads.clone()), body.clone()]);
                let clause = variable(span, "Clause");
                let translation = call(span, "dcg_translate_rule", vec![rule, clause.clone()]);
                conjunction(span, vec![translation, call(span, "assertz", vec![clause])])
            }
            _ => return,
        };
        let ending = self.solve(&goal, &[]);
        self.report_ending(ending, span);
    }

    fn retract_all(&mut self, predicate: Signature, span: Span) {
        let anything = Node { span, kind: Kind::Variable(sym::ANONYMOUS) };
        let head = compound(span, predicate.name, vec![anything; predicate.arity]);
        let ending = self.solve_linked(&call(span, "retractall", vec![head]), &[]);
        self.report_ending(ending, span);
    }

    /// Notes the predicates that a goal asserts clauses for, since those are its module's own.
    pub(super) fn note_assertions(&mut self, goal: &Node) {
        goal.walk(&mut |node| {
            if let Kind::Compound(name, arguments) = &node.kind
                && let [clause] = &arguments[..]
                && matches!(name.name(), "assert" | "asserta" | "assertz" | "retractall")
            {
                self.note_assertion(self.module, clause);
            }
        });
    }

    fn note_assertion(&mut self, module: Symbol, clause: &Node) {
        if let Some((module, inner)) = clause.qualified() {
            return self.note_assertion(module, inner);
        }
        match clause.callable() {
            Some((sym::NECK, [head, _])) => self.note_assertion(module, head),
            Some((sym::MODULE, [_, _])) if !self.modules.is_used() => self.modules_mut().note_use(),
            Some((sym::MODULE, [_, _])) | None => {}
            Some((name, arguments)) => {
                let functor = Term::functor(name, arguments.len());
                if !self.modules.is_asserted(module, functor) && !self.modules.is_protected(functor)
                {
                    self.modules_mut().note_asserted(module, functor);
                }
            }
        }
    }

    /// Notes that the program has to be linked, if a body has `module:nonterminal` in it.
    fn note_qualified_categories(&mut self, body: &Node) {
        match (&body.kind, spelt(body)) {
            _ if self.modules.is_used() => {}
            (_, Some((":", [_, _]))) => self.modules_mut().note_use(),
            (
                Kind::Chain(_, parts)
                | Kind::Compound(sym::IF | sym::SOFT_IF | sym::NEGATION, parts),
                _,
            ) => {
                for part in parts {
                    self.note_qualified_categories(part);
                }
            }
            _ => {}
        }
    }
}

/// The predicate that a clause or a rule belongs to.
pub fn predicate_of(statement: &Statement) -> Option<Signature> {
    match statement {
        Statement::Clause { head, .. } => Signature::of_goal(head),
        Statement::Rule { heads, .. } => {
            Some(Signature::of_category(heads.first()?)?.as_predicate())
        }
        _ => None,
    }
}

/// `name/arity`
pub fn shown(functor: Term) -> String {
    format!("{}/{}", quote_atom(functor.name().name()), functor.arity())
}
