//! The predicates that goals can call: the built-ins, the prelude's and the user's.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::analysis::Summary;
use super::builtins::Builtin;
use super::clauses::Clauses;
use super::code::{Address, Instruction, PredicateId};
use super::compile::compile;
use super::{builtins, expand_goal};
use crate::syntax::expand::{Expander, conjunction};
use crate::syntax::{Dialect, DoubleQuotes, Node, Statement, read};
use crate::term::{Operators, Symbol, Term, quote_atom, sym};
use crate::text::{FileId, Source, Span};

const PRELUDE: [(&str, &str); 4] = [
    ("phrase.pl", include_str!("../../grammar-dsl/phrase.pl")),
    ("prelude.pl", include_str!("../../grammar-dsl/prelude.pl")),
    ("text.pl", include_str!("../../grammar-dsl/text.pl")),
    ("lists.pl", include_str!("../../grammar-dsl/lists.pl")),
];

/// Control constructs and the core of ISO Prolog, which a program cannot redefine.
const PROTECTED: &str = r"
    ,/2 ;/2 |/2 ->/2 *->/2 \+/1 !/0 :/2 true/0 fail/0 false/0 call/1 call/2 call/3 call/4 call/5
    call/6 call/7 call/8 catch/3 throw/1 once/1 repeat/0 halt/0 halt/1 findall/3 bagof/3 setof/3
    =/2 \=/2 ==/2 \==/2 @</2 @>/2 @=</2 @>=/2 compare/3 is/2 </2 >/2 =</2 >=/2 =:=/2 =\=/2
    var/1 nonvar/1 atom/1 number/1 atomic/1 compound/1 integer/1 float/1 callable/1 ground/1
    functor/3 arg/3 =../2 copy_term/2 term_variables/2 unify_with_occurs_check/2 sort/2 keysort/2
    asserta/1 assertz/1 retract/1 retractall/1 abolish/1 clause/2 current_predicate/1
    atom_length/2 atom_concat/3 sub_atom/5 atom_chars/2 atom_codes/2 char_code/2 number_chars/2
    number_codes/2 write/1 writeq/1 write_canonical/1 write_term/2 nl/0 put_char/1 op/3
    current_op/3 $exclude/2";

/// Compiled predicates. A clone shares them until either is changed.
#[derive(Clone)]
pub struct Program(pub(super) Arc<Contents>);

#[derive(Clone, Default)]
pub(super) struct Contents {
    pub predicates: Vec<Predicate>,
    /// By `Term::functor`.
    pub ids: FxHashMap<Term, PredicateId>,
    /// The library's own predicates of the names that the user may redefine.
    pub library_ids: FxHashMap<Term, PredicateId>,
    pub code: Vec<Instruction>,
    /// The goal that each instruction comes from.
    pub spans: Vec<Span>,
    /// Where the library's code ends and the user's starts.
    pub user_code: Address,
    pub dialect: Dialect,
    pub hooks: Hooks,
}

/// The predicates that the solver calls by itself.
#[derive(Clone, Copy, Default)]
pub(super) struct Hooks {
    pub call: PredicateId,
    pub body: PredicateId,
    pub catch: PredicateId,
    pub tabled: PredicateId,
    pub is: PredicateId,
}

#[derive(Clone)]
pub(super) struct Predicate {
    pub functor: Term,
    pub definition: Definition,
    pub owner: Owner,
    pub dynamic: bool,
    pub tabled: bool,
    summary: Option<Box<Summary>>,
}

#[derive(Clone)]
pub(super) enum Definition {
    Clauses(Arc<Clauses>),
    Builtin(Builtin),
    /// `call/N`.
    Call,
    /// Calls the clauses of a tabled goal.
    Untabled,
    /// Finds the clauses that match a head and a body, and their numbers.
    Inspect,
    Foreign,
    Undefined,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    System,
    /// The user's name for a predicate of the library, or for none, until the user defines it.
    Nobody,
    User,
}

impl Contents {
    pub fn id(&mut self, name: Symbol, arity: usize) -> PredicateId {
        let functor = Term::functor(name, arity);
        *self.ids.entry(functor).or_insert_with(|| {
            self.predicates.push(Predicate {
                functor,
                definition: Definition::Undefined,
                owner: Owner::Nobody,
                dynamic: false,
                tabled: false,
                summary: None,
            });
            self.predicates.len() as PredicateId - 1
        })
    }

    pub fn get(&self, functor: Term) -> Option<&Predicate> {
        self.ids.get(&functor).map(|&id| &self.predicates[id as usize])
    }

    /// The predicate as the user's own, in place of any of the library's; `None` if protected.
    fn claim(&mut self, name: Symbol, arity: usize) -> Option<&mut Predicate> {
        let id = self.id(name, arity);
        let predicate = &mut self.predicates[id as usize];
        if predicate.owner == Owner::Nobody {
            predicate.owner = Owner::User;
            predicate.definition = Definition::Clauses(Arc::default());
            predicate.summary = Some(Box::default());
        }
        (predicate.owner == Owner::User).then_some(predicate)
    }

    fn add_clause(&mut self, mut head: Node, body: Option<Node>, span: Span) -> Result<(), String> {
        while let Some((sym::MODULE, [_, inner])) = head.callable() {
            head = inner.clone();
        }
        let (mut expander, mut goals) = (Expander::default(), Vec::new());
        expander.term(&mut head, &mut goals);
        goals.extend(body.map(|mut body| {
            expand_goal(&mut expander, &mut body);
            body
        }));
        let body = (!goals.is_empty()).then(|| conjunction(span, goals));
        let (name, arguments) =
            head.callable().ok_or("the head of a clause must be an atom or a compound term")?;
        let clause = compile(self, arguments, body.as_ref())?;
        let shown = || format!("{}/{}", quote_atom(name.name()), arguments.len());
        let summarise = self.user_code > 0;
        match self.claim(name, arguments.len()) {
            Some(Predicate { definition: Definition::Clauses(clauses), summary, .. }) => {
                Arc::make_mut(clauses).push(clause);
                if let (true, Some(summary), Some(body)) = (summarise, summary, &body) {
                    summary.add(body);
                }
                Ok(())
            }
            _ => Err(format!("{} is built in and cannot be redefined", shown())),
        }
    }

    fn library() -> Contents {
        let code = vec![Instruction::Answer, Instruction::Proceed, Instruction::Fail];
        let spans = vec![Span::default(); code.len()];
        let mut library = Contents { code, spans, ..Contents::default() };
        for (name, arity, definition) in builtins::all() {
            let id = library.id(Symbol::new(name), arity);
            library.predicates[id as usize].definition = definition;
        }
        for (name, text) in PRELUDE {
            let (source, mut faults) = (Arc::new(Source::new(name, text)), Vec::new());
            read(&source, FileId(0), &mut Dialect::default(), &mut faults, &mut |statement, _| {
                if let Statement::Clause { span, head, body } = statement.into_owned() {
                    library.add_clause(head, body, span).expect("the prelude compiles");
                }
            });
            assert!(faults.is_empty(), "the prelude reads: {}", faults[0]);
        }
        for (name, helper) in
            [(",", "$,"), (";", "$;"), ("|", "$;"), ("->", "$->"), ("*->", "$*->"), (":", "$:")]
        {
            let [id, helper] = [name, helper].map(|name| library.id(Symbol::new(name), 2) as usize);
            library.predicates[id].definition = library.predicates[helper].definition.clone();
        }
        let mut hook = |name, arity| library.id(Symbol::new(name), arity);
        library.hooks = Hooks {
            call: hook("call", 1),
            body: hook("$body", 2),
            catch: hook("$catch", 4),
            tabled: hook("$tabled", 1),
            is: hook("is", 2),
        };
        library.seal();
        library
    }

    /// Gives the user a second name for each predicate that may be redefined, so that the
    /// library's own calls keep reaching the library.
    fn seal(&mut self) {
        self.user_code = self.code.len() as Address;
        let protected: rustc_hash::FxHashSet<Term> = (PROTECTED.split_whitespace())
            .filter_map(|indicator| {
                let (name, arity) = indicator.rsplit_once('/')?;
                Some(Term::functor(Symbol::new(name), arity.parse().ok()?))
            })
            .collect();
        for id in 0..self.predicates.len() {
            let predicate = &mut self.predicates[id];
            // `phrase` calls a few predicates that each grammar supplies.
            if matches!(predicate.definition, Definition::Undefined) {
                continue;
            }
            (predicate.owner, predicate.summary) = (Owner::System, None);
            let functor = predicate.functor;
            if !protected.contains(&functor) && !functor.name().name().starts_with('$') {
                let alias = Predicate { owner: Owner::Nobody, ..predicate.clone() };
                self.ids.insert(functor, self.predicates.len() as PredicateId);
                self.predicates.push(alias);
                self.library_ids.insert(functor, id as PredicateId);
            }
        }
    }
}

impl Default for Program {
    fn default() -> Self {
        Program::new()
    }
}

impl Program {
    /// The built-ins and the prelude.
    pub fn new() -> Program {
        static LIBRARY: LazyLock<Program> = LazyLock::new(|| Program(Contents::library().into()));
        LIBRARY.clone()
    }

    fn change(&mut self) -> &mut Contents {
        Arc::make_mut(&mut self.0)
    }

    /// Adds a clause after the predicate's others. The first one hides the library's definition.
    pub fn add_clause(&mut self, head: Node, body: Option<Node>, span: Span) -> Result<(), String> {
        self.change().add_clause(head, body, span)
    }

    /// Gives the clauses that a predicate has so far a second name.
    pub fn copy_clauses(&mut self, name: Symbol, arity: usize, copy: Symbol) {
        let contents = self.change();
        let [from, to] = [name, copy].map(|name| contents.id(name, arity) as usize);
        contents.predicates[to].definition = contents.predicates[from].definition.clone();
    }

    /// Lets goals add and remove clauses of the predicate.
    pub fn declare_dynamic(&mut self, name: Symbol, arity: usize) {
        if let Some(predicate) = self.change().claim(name, arity) {
            predicate.dynamic = true;
        }
    }

    /// Makes the predicate remember its answers, so that it may be left-recursive.
    pub fn declare_tabled(&mut self, name: Symbol, arity: usize) {
        if let Some(predicate) = self.change().claim(name, arity) {
            predicate.tabled = true;
        }
    }

    /// Sends the calls of the predicate to the host, unless the user defines it.
    pub fn declare_foreign(&mut self, name: Symbol, arity: usize) {
        let contents = self.change();
        let id = contents.id(name, arity);
        let predicate = &mut contents.predicates[id as usize];
        if predicate.owner == Owner::Nobody {
            predicate.definition = Definition::Foreign;
        }
    }

    /// Whether the user, the library or the host defines the predicate.
    pub fn defines(&self, name: Symbol, arity: usize) -> bool {
        let predicate = self.0.get(Term::functor(name, arity));
        predicate.is_some_and(|predicate| !matches!(predicate.definition, Definition::Undefined))
    }

    pub fn user_defines(&self, name: Symbol, arity: usize) -> bool {
        self.0.get(Term::functor(name, arity)).is_some_and(|found| found.owner == Owner::User)
    }

    /// Each defined predicate but the library's helpers, in the order of their first mention.
    pub fn predicates(&self) -> impl Iterator<Item = (Symbol, usize)> + '_ {
        let visible = (0..).zip(&self.0.predicates).filter(|&(id, predicate)| {
            self.0.ids[&predicate.functor] == id
                && !matches!(predicate.definition, Definition::Undefined)
                && !predicate.functor.name().name().starts_with('$')
        });
        visible.map(|(_, predicate)| (predicate.functor.name(), predicate.functor.arity()))
    }

    /// The user's predicates, with what their bodies do and whether they are dynamic.
    pub(super) fn summaries(&self) -> impl Iterator<Item = ((Symbol, usize), &Summary, bool)> {
        self.0.predicates.iter().filter_map(|predicate| {
            let name = (predicate.functor.name(), predicate.functor.arity());
            Some((name, predicate.summary.as_deref()?, predicate.dynamic))
        })
    }

    pub fn operators(&self) -> &Operators {
        &self.0.dialect.operators
    }

    /// Sets the operators with which goals read and write terms.
    pub fn set_operators(&mut self, operators: Operators) {
        self.change().dialect.operators = operators;
    }

    /// Sets what `"text"` means in the terms that goals read.
    pub fn set_double_quotes(&mut self, double_quotes: DoubleQuotes) {
        self.change().dialect.double_quotes = double_quotes;
    }
}
