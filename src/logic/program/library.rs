//! The library that every program starts from: the built-ins, and the prelude in `grammar-dsl/prelude/`.

use std::sync::Arc;

use super::predicates::{Definition, Predicates};
use super::{Compiled, compile};
use crate::logic::builtins;
use crate::logic::code::{Code, PredicateId};
use crate::syntax::{Dialect, Statement, read_statements};
use crate::term::{Symbol, Term};
use crate::text::{FileId, Source};

/// The control constructs that cannot be written as the head of a clause, each with the name under
/// which the prelude defines it. All have two arguments.
const CONTROL_CONSTRUCTS: [(&str, &str); 6] =
    [(",", "$,"), (";", "$;"), ("|", "$;"), ("->", "$->"), ("*->", "$*->"), (":", "$:")];

/// The greatest N of `call/N`.
const MAX_CALL_ARITY: usize = 12;

/// Control constructs and the core of ISO Prolog, which a program cannot redefine.
#[rustfmt::skip]
const PROTECTED: &[(&str, usize)] = &[
    // Control.
    (",", 2), (";", 2), ("|", 2), ("->", 2), ("*->", 2), ("\\+", 1), ("!", 0), (":", 2),
    ("true", 0), ("fail", 0), ("false", 0), ("once", 1), ("repeat", 0), ("halt", 0), ("halt", 1),
    ("call", 1), ("call", 2), ("call", 3), ("call", 4),
    ("call", 5), ("call", 6), ("call", 7), ("call", 8),
    ("catch", 3), ("throw", 1), ("findall", 3), ("bagof", 3), ("setof", 3),
    // Unification, order and arithmetic.
    ("=", 2), ("\\=", 2), ("unify_with_occurs_check", 2), ("==", 2), ("\\==", 2),
    ("@<", 2), ("@>", 2), ("@=<", 2), ("@>=", 2), ("compare", 3), ("sort", 2), ("keysort", 2),
    ("is", 2), ("<", 2), (">", 2), ("=<", 2), (">=", 2), ("=:=", 2), ("=\\=", 2),
    // Terms.
    ("var", 1), ("nonvar", 1), ("atom", 1), ("number", 1), ("atomic", 1), ("compound", 1),
    ("integer", 1), ("float", 1), ("callable", 1), ("ground", 1),
    ("functor", 3), ("arg", 3), ("=..", 2), ("copy_term", 2), ("term_variables", 2),
    // The database.
    ("asserta", 1), ("assertz", 1), ("retract", 1), ("retractall", 1), ("abolish", 1),
    ("clause", 2), ("current_predicate", 1), ("op", 3), ("current_op", 3),
    // Text and output.
    ("atom_length", 2), ("atom_concat", 3), ("sub_atom", 5), ("atom_chars", 2), ("atom_codes", 2),
    ("char_code", 2), ("number_chars", 2), ("number_codes", 2),
    ("write", 1), ("writeq", 1), ("write_canonical", 1), ("write_term", 2),
    ("nl", 0), ("put_char", 1),
];

/// The predicates that the solver calls, or must recognise, by itself.
#[derive(Clone, Copy)]
pub struct Hooks {
    /// `call/1`, which runs a goal that is given as a term.
    pub call: PredicateId,
    /// `'$body'/2`, which is `call/1` but for the control constructs.
    pub body: PredicateId,
    /// `'$control'/2`, which runs those.
    pub control: PredicateId,
    /// `'$asserted_body'/2`, which runs the body of an asserted clause.
    pub asserted_body: PredicateId,
    /// `'$catch'/4`, whose choice points are where errors go back to.
    pub catch: PredicateId,
    /// `'$tabled'/1`, which runs a tabled goal.
    pub tabled: PredicateId,
    /// `is/2`, which is named in errors of compiled arithmetic.
    pub is: PredicateId,
}

fn functor(name: &str, arity: usize) -> Term {
    Term::functor(Symbol::new(name), arity)
}

/// Whether the library may have a predicate of this name, as far as that shows without compiling it.
pub fn may_define(name: Symbol) -> bool {
    let name = name.name();
    // Any other name may be written with escapes.
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    !is_plain
        || kakari_dsl::prolog::PRELUDE.iter().any(|(_, text)| text.contains(name))
        || builtins::all().any(|(own, _)| own == name)
}

/// Whether a predicate may be protected, as far as that shows without compiling the library.
pub fn may_protect(functor: Term) -> bool {
    let name = functor.name().name();
    name.starts_with('$') || PROTECTED.contains(&(name, functor.arity()))
}

/// Compiles the library.
pub fn compile() -> Compiled {
    let mut predicates = Predicates::default();
    let mut code = Code::new();
    define_builtins(&mut predicates);
    for &(name, text) in kakari_dsl::prolog::PRELUDE {
        add_prelude_file(&mut predicates, &mut code, Source::new(name, text));
    }
    for (name, helper) in CONTROL_CONSTRUCTS {
        predicates.copy_definition(functor(helper, 2), functor(name, 2));
    }

    let hooks = Hooks {
        call: predicates.intern(functor("call", 1)),
        body: predicates.intern(functor("$body", 2)),
        control: predicates.intern(functor("$control", 2)),
        asserted_body: predicates.intern(functor("$asserted_body", 2)),
        catch: predicates.intern(functor("$catch", 4)),
        tabled: predicates.intern(functor("$tabled", 1)),
        is: predicates.intern(functor("is", 2)),
    };

    let protected: Vec<Term> =
        PROTECTED.iter().map(|&(name, arity)| functor(name, arity)).collect();
    predicates.seal_library(&protected);
    code.end_library();
    Compiled { predicates, code, dialect: Dialect::default(), hooks }
}

fn define_builtins(predicates: &mut Predicates) {
    let mut define = |name, arity, definition| {
        predicates.entry(functor(name, arity)).definition = definition;
    };
    for (name, builtin) in builtins::all() {
        define(name, builtin.arity(), Definition::Builtin(builtin));
    }
    for arity in 1..=MAX_CALL_ARITY {
        define("call", arity, Definition::MetaCall);
    }
    define("$body", 2, Definition::MetaCall);
    define("$untabled", 1, Definition::Untabled);
    define("clause", 2, Definition::Inspect);
    define("retract", 1, Definition::Retract);
    define("$clause", 3, Definition::Inspect);
}

fn add_prelude_file(predicates: &mut Predicates, code: &mut Code, source: Source) {
    let source = Arc::new(source);
    let mut faults = Vec::new();
    read_statements(
        &source,
        FileId::default(),
        &mut Dialect::default(),
        &mut faults,
        &mut |statement, _| {
            let Statement::Clause { span, head, body } = statement else { return };
            let compiled = compile::clause(predicates, code, head, body, span);
            let compiled = compiled.expect("the prelude compiles");
            let added = predicates.add_clause(compiled.functor, compiled.clause);
            added.expect("nothing is protected yet");
        },
    );
    assert!(faults.is_empty(), "the prelude reads: {}", faults[0]);
}
