//! Makes rules and entries of instances.
//!
//! All signs are categories of one nonterminal. Its argument says whether a sign is a word or a
//! phrase, and whether it is an entry or has been made by a rule. A rule first describes its mother
//! and its daughters all together, and then reads the daughters:
//!
//! ```text
//! sign(phrase - rule){M} --> {the instance, as M, A and B}, sign(_){A}, sign(_){B}.
//! sign(word - rule){M}   --> {the instance, as M and A}, sign(word - _){A}, ["+plural"].
//! ```
//!
//! A rule that changes a spelling reads one word more, its [`affix`]. The lattice has `cats` as
//! `cat` and `+plural`, so the rule applies just where the spelling calls for it.

use super::spelling::folded;
use super::{Instance, Status, affix, at_path, list_items};
use crate::disjunction::Description;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::fault::Fault;
use crate::grammar::rule::RESERVED_SLOTS;
use crate::grammar::signature::Signature;
use crate::grammar::{Category, Constraint, Finish, NonterminalId, Pc, Rule, Slot, Step};
use crate::term::types::Unfinished;
use crate::term::{Heap, Pattern, PatternBuilder, Symbol, Tag, Term, sym};
use crate::text::{Diagnostic, Sources, Span};

const MOTHER_SLOT: usize = RESERVED_SLOTS;

/// The nonterminal of all signs, which is added if it is not there yet.
pub fn sign(draft: &mut Draft, span: Span) -> NonterminalId {
    let id = draft.nonterminal(Signature { name: Symbol::new("sign"), arity: 1 }, span);
    draft.nonterminal_mut(id).has_features = true;
    id
}

/// The structure of an instance, or why it has none.
pub fn structure_of(
    instance: &Instance,
    heap: &mut Heap,
    sources: &Sources,
) -> Result<Term, Diagnostic> {
    instance.build(heap).ok_or_else(|| {
        let place = sources.place(instance.span);
        match heap.take_unfinished() {
            Some(Unfinished::Endless(name)) => {
                Diagnostic::limit(format!("the constraint of the type `{name}` expands for ever"))
                    .label(place, format!("in `{}`", instance.name))
            }
            _ => Diagnostic::error(format!("the description of `{}` cannot hold", instance.name))
                .label(place, "here")
                .hint("make what it says agree with the constraints of its types"),
        }
    })
}

/// Adds the rule or the entry that an instance is. Its structure is on `heap`.
pub fn add(
    draft: &mut Draft,
    instance: &Instance,
    structure: Term,
    heap: &mut Heap,
) -> Result<(), Fault> {
    let span = instance.span;
    let head = sign(draft, span);
    let start = draft.next_pc();
    let mut compiler = Compiler { draft, heap, instance, head };
    let is_entry = instance.status == Status::Entry;
    let slots = if is_entry {
        compiler.emit_entry(structure)?;
        Vec::new()
    } else {
        compiler.emit_rule(structure)?
    };

    draft.add_rule(Rule {
        head,
        start,
        end: draft.next_pc(),
        log_weight: 0.0,
        span,
        body_span: span,
        slots: slots.into(),
        is_entry,
        is_procedural: false,
        has_side_effects: false,
    });
    Ok(())
}

struct Compiler<'a> {
    draft: &'a mut Draft,
    heap: &'a mut Heap,
    instance: &'a Instance,
    head: NonterminalId,
}

impl Compiler<'_> {
    fn emit(&mut self, step: Step) -> Pc {
        self.draft.emit(step, self.instance.span)
    }

    fn fault(&self, lack: &str, hint: &'static str) -> Fault {
        Fault {
            span: self.instance.span,
            message: format!("`{}` {lack}", self.instance.name),
            hint,
        }
    }

    /// The list at the path that a setting gives, or else at the feature `usual`.
    fn list_at(&self, structure: Term, key: &str, usual: &str) -> Option<Vec<Term>> {
        let usual = [Symbol::new(usual)];
        let path = self.draft.grammar.signs.settings.values(key).unwrap_or(&usual);
        let list = at_path(self.heap, structure, path)?;
        let items = if list.is(Tag::String) { vec![list] } else { list_items(self.heap, list) };
        Some(items).filter(|items| !items.is_empty())
    }

    fn emit_entry(&mut self, structure: Term) -> Result<(), Fault> {
        let words = self.list_at(structure, "orth_path", "stem");
        let Some(words) = words.filter(|words| words.iter().all(|word| word.is(Tag::String)))
        else {
            let hint = "an entry has a list of strings at the path that `orth_path` sets";
            return Err(self.fault("has no spelling", hint));
        };
        for word in words {
            let word = Term::atom(Symbol::new(&folded(word.symbol().name())));
            self.emit(Step::Word(Pattern::leaf(word)));
        }
        let kind = kind(atom("word"), atom("entry")).build(self.heap, &mut []);
        let description = Description::capture(self.heap, &[kind, structure], &[]);
        self.emit(Step::Entry { description, log_preference: 0.0 });
        Ok(())
    }

    /// Returns the rule's slots.
    fn emit_rule(&mut self, structure: Term) -> Result<Vec<Slot>, Fault> {
        let is_lexical = self.instance.status == Status::LexicalRule;
        let Some(daughters) = self.list_at(structure, "args_path", "args") else {
            return Err(self.fault("has no daughters", "a rule lists them in its feature `args`"));
        };
        if is_lexical && daughters.len() > 1 {
            return Err(self.fault("has several daughters", "a lexical rule has one"));
        }

        let signs = &self.draft.grammar.signs;
        let changes_spelling = is_lexical && signs.spelling.rules.contains_key(&self.instance.name);
        let deleted = signs.settings.values("deleted_daughters").unwrap_or_default();
        let mut described = vec![self.heap.with_features(structure, |it| !deleted.contains(&it))];
        described.extend(&daughters);
        let constraint = Constraint {
            slots: (MOTHER_SLOT..MOTHER_SLOT + described.len()).collect(),
            description: Description::capture(self.heap, &described, &[]),
        };
        self.emit(Step::Constrain(Box::new(constraint)));

        let kept = Slot { name: sym::ANONYMOUS, last_use: Pc::END };
        let mut slots = vec![kept; MOTHER_SLOT + described.len()];
        for slot in MOTHER_SLOT + 1..slots.len() {
            let any = Term::slot(slots.len());
            let level = if is_lexical { kind(atom("word"), any) } else { Pattern::leaf(any) };
            let last_use = self.emit(Step::Call(Box::new(self.category(level, slot))));
            slots[slot].last_use = last_use;
            slots.push(Slot { last_use, ..kept });
        }
        if changes_spelling {
            self.emit(Step::Word(Pattern::leaf(affix(self.instance.name))));
        }

        let level = kind(atom(if is_lexical { "word" } else { "phrase" }), atom("rule"));
        let head = self.category(level, MOTHER_SLOT);
        self.emit(Step::Finish(Box::new(Finish { head, pushback: Vec::new() })));
        Ok(slots)
    }

    fn category(&self, level: Pattern, slot: usize) -> Category {
        let arguments = [level].into();
        Category { nonterminal: self.head, arguments, features: None, whole: Some(slot) }
    }
}

/// The argument of a sign.
fn kind(level: Term, origin: Term) -> Pattern {
    let mut builder = PatternBuilder::default();
    let root = builder.compound(Symbol::new("-"), 2, |_, index| [level, origin][index]);
    builder.finish(root)
}

/// Builds the argument of any sign that a rule has made.
pub fn made_by_rule(heap: &mut Heap) -> Term {
    kind(Term::slot(0), atom("rule")).build(heap, &mut [Term::UNSET])
}

fn atom(name: &str) -> Term {
    Term::atom(Symbol::new(name))
}
