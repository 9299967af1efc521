//! Compiled rules: short programs whose steps read a word or a category, or run a goal.

use smallvec::SmallVec;

use crate::disjunction::{Description, OpenDisjunction};
use crate::term::{Heap, Pattern, Symbol, Tag, Term, sym};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NonterminalId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub u32);

impl NonterminalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl RuleId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place in the grammar's code: the dot of a dotted rule.
pub type Pc = u32;

/// In every rule, the slot that carries what a type-0 rule's heads share.
pub const THREAD_SLOT: usize = 0;
/// In every rule, the slot that holds the call, if its category is called with its inputs.
pub const INPUT_SLOT: usize = 1;

/// How the chart finds a category.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    /// Predicted by name alone, and unified with what the caller wants afterwards.
    #[default]
    ByName,
    /// Predicted with its arguments, once for each variant of them.
    WithInputs,
    /// Left to the solver, in Prolog's order.
    Procedural,
}

/// A category's name and number of arguments, and what is known of it.
///
/// On the heap a category is `name(Arguments..., Features)`, without the last argument if the
/// grammar never gives this nonterminal features.
#[derive(Debug)]
pub struct Nonterminal {
    pub name: Symbol,
    pub arity: usize,
    pub has_features: bool,
    /// Where it is first named.
    pub span: Span,
    /// Its rules and its entries.
    pub rules: Vec<RuleId>,
    /// Those that do not begin with a given word.
    pub unindexed_rules: Vec<RuleId>,
    pub mode: Mode,
    /// Whether ordinary clauses, with two more arguments, define it.
    pub has_clauses: bool,
    /// Whether a type-0 rule leaves it in front of the input.
    pub can_be_pending: bool,
    pub is_left_recursive: bool,
    /// Whether it or anything below it is left-recursive.
    pub reaches_left_recursion: bool,
    /// Whether something below it depends on the order in which rules are tried.
    pub reaches_effects: bool,
    /// Whether something below it may act on whether a unification succeeds, and so has to be told
    /// what its inputs cannot be.
    pub may_commit: bool,
}

impl Nonterminal {
    /// The category with these arguments, to which an empty structure is added if need be.
    pub fn category(&self, heap: &mut Heap, parts: &[Term]) -> Term {
        if parts.len() > self.arity || !self.has_features {
            return heap
                .new_compound(self.name, &parts[..self.arity + usize::from(self.has_features)]);
        }
        let features = heap.new_structure([]);
        heap.new_compound(self.name, &[parts, &[features]].concat())
    }

    /// The category that an entry or a start describes. Adds its disjunctions to `open`.
    pub fn instantiate(
        &self,
        description: &Description,
        heap: &mut Heap,
        open: &mut Vec<OpenDisjunction>,
    ) -> Term {
        let parts =
            SmallVec::<[Term; 8]>::from_slice(description.instantiate(heap, self.arity + 1, open));
        self.category(heap, &parts)
    }

    /// A category as the language writes it: `name(Arguments...){...}`. If its structure has been
    /// replaced by a `|` of structures, it is a `|` of categories.
    pub fn written(&self, heap: &mut Heap, category: Term) -> Term {
        let category = heap.dereference(category);
        let Some((&(mut rest), arguments)) =
            heap.arguments(category).split_last().filter(|_| self.has_features)
        else {
            return category;
        };
        let arguments = arguments.to_vec();
        let (name, mut others) = (heap.new_compound(self.name, &arguments), Vec::new());
        while let Some([first, next]) = heap.destructure(rest, sym::BAR) {
            others.push(first);
            rest = next;
        }
        let named = |heap: &mut Heap, structure: Term| {
            let structure = heap.dereference(structure);
            let pairs = heap.features(structure).iter().map(|pair| (pair[0].symbol(), pair[1]));
            let pairs: Vec<_> = pairs.filter(|pair| pair.0 != sym::NAME).collect();
            match pairs.is_empty() {
                true if structure.is(Tag::Atom) => structure,
                true => name,
                false => heap.new_structure(pairs.into_iter().chain([(sym::NAME, name)])),
            }
        };
        let last = named(heap, rest);
        others.into_iter().rev().fold(last, |rest, structure| {
            let first = named(heap, structure);
            heap.new_compound(sym::BAR, &[first, rest])
        })
    }
}

/// One alternative of a rule, or one entry.
#[derive(Debug)]
pub struct Rule {
    pub head: NonterminalId,
    pub start: Pc,
    pub end: Pc,
    /// The weight that ends the rule, if that is a number.
    pub log_weight: f64,
    /// The whole statement.
    pub span: Span,
    /// This alternative; for an entry, the whole statement again.
    pub body_span: Span,
    /// The rule's variables.
    pub slots: Box<[Slot]>,
    pub is_entry: bool,
    /// Whether it uses a construct that only has a meaning in Prolog's order. Its steps then tell
    /// no more than which categories it may call.
    pub is_procedural: bool,
}

impl Rule {
    /// The address of each of its steps, in order.
    #[inline]
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Pc> + Clone + use<> {
        self.start..self.end
    }

    /// The address of the `Finish` or the `Entry` that ends it.
    #[inline]
    pub fn last_step(&self) -> Pc {
        self.end - 1
    }

    pub fn slot_count(&self) -> usize {
        self.slots.len().max(INPUT_SLOT + 1)
    }
}

#[derive(Debug)]
pub struct Instruction {
    pub step: Step,
    pub rule: RuleId,
    pub span: Span,
}

#[derive(Debug)]
pub enum Step {
    /// Reads a word.
    Word(Pattern),
    /// Reads a character or its code.
    Character(char),
    /// Reads a word that the grammar does not know.
    Unknown(Pattern),
    /// Reads a category.
    Call(Box<Category>),
    Unify(Box<[Pattern; 2]>),
    /// Adds disjunctions or exclusions on these slots.
    Constrain(Box<Constraint>),
    /// Runs a goal, whose answers may depend on how far the listed slots are bound.
    Goal(Box<Goal>),
    /// Multiplies the weight.
    Weight(Pattern),
    /// A goal that runs when a parse is read out.
    Deferred(Pattern),
    /// When a parse is read out: the number of words before this point.
    Position(Pattern),
    /// When a parse is read out: a `link` or a `bunsetsu` to record.
    Annotate(Pattern),
    /// Goes on both with the next step and at the other place.
    Fork(Pc),
    Jump(Pc),
    /// Begins a round of `star` or `plus`, with new variables in these slots.
    Round(Box<[usize]>),
    /// Goes back to a `Round`, unless nothing has been read since.
    Repeat(Pc),
    Finish(Box<Finish>),
    /// Ends an entry: its arguments and its structure, and the preference of what its body decided.
    Entry {
        description: Description,
        log_preference: f64,
    },
}

/// A variable of a rule.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub name: Symbol,
    /// The last step that the chart needs its value for.
    pub last_use: Pc,
}

/// Disjunctions or exclusions on some of a rule's variables.
#[derive(Debug)]
pub struct Constraint {
    pub slots: Vec<usize>,
    /// Has one root for each of `slots`.
    pub description: Description,
}

/// A goal in a rule's body.
#[derive(Debug)]
pub struct Goal {
    pub term: Pattern,
    /// The slots on whose degree of binding its answers may depend. A goal that only unifies has none.
    pub mode_sensitive_slots: Vec<usize>,
}

/// The heads of a rule.
#[derive(Debug)]
pub struct Finish {
    pub head: Category,
    pub pending: Vec<Pushback>,
}

/// A further head, which is left in front of the input.
#[derive(Debug)]
pub enum Pushback {
    Word(Pattern),
    Category(Category),
}

/// A category as it stands in a rule.
#[derive(Debug)]
pub struct Category {
    pub nonterminal: NonterminalId,
    pub arguments: Box<[Pattern]>,
    pub features: Option<Pattern>,
    /// The slot that names the whole structure.
    pub whole: Option<usize>,
}

impl Category {
    /// Whether it says nothing but its name.
    pub fn is_bare(&self) -> bool {
        self.arguments.is_empty() && self.features.is_none() && self.whole.is_none()
    }

    /// Each occurrence of a variable.
    pub fn slots(&self) -> impl Iterator<Item = usize> + '_ {
        self.arguments.iter().chain(&self.features).flat_map(Pattern::slots).chain(self.whole)
    }

    /// `None` if the structure clashes with what its name is bound to.
    pub fn build(
        &self,
        nonterminal: &Nonterminal,
        heap: &mut Heap,
        slots: &mut [Term],
    ) -> Option<Term> {
        let mut parts = SmallVec::<[Term; 8]>::new();
        self.arguments.iter().for_each(|argument| parts.push(argument.build(heap, slots)));
        if nonterminal.has_features {
            let features = match &self.features {
                Some(features) => features.build(heap, slots),
                None => heap.new_structure([]),
            };
            parts.push(self.name_whole(features, heap, slots).then_some(features)?);
        }
        Some(heap.new_compound(nonterminal.name, &parts))
    }

    /// Unifies with a resolved category of the same nonterminal. If its structure `is_private`,
    /// so that nothing else will look at it, the features that it lacks are not added.
    pub fn unify(
        &self,
        category: Term,
        is_private: bool,
        heap: &mut Heap,
        slots: &mut [Term],
    ) -> bool {
        let mut arguments = self.arguments.iter().enumerate();
        if !arguments
            .all(|(index, argument)| argument.unify(heap.argument(category, index), heap, slots))
        {
            return false;
        }
        let Some(&structure) = heap.arguments(category).get(self.arguments.len()) else {
            return true;
        };
        let features = match &self.features {
            None => true,
            Some(features) if is_private && self.whole.is_none() => {
                features.unify_common(features.root(), heap.dereference(structure), heap, slots)
            }
            Some(features) => features.unify(structure, heap, slots),
        };
        features && self.name_whole(structure, heap, slots)
    }

    fn name_whole(&self, structure: Term, heap: &mut Heap, slots: &mut [Term]) -> bool {
        self.whole.is_none_or(|slot| {
            Pattern::leaf(Term::new(Tag::Slot, slot)).unify(structure, heap, slots)
        })
    }
}

impl Finish {
    /// The head and the pending categories.
    pub fn categories(&self) -> impl Iterator<Item = &Category> {
        let pending = self.pending.iter().filter_map(|pending| match pending {
            Pushback::Category(category) => Some(category),
            Pushback::Word(_) => None,
        });
        std::iter::once(&self.head).chain(pending)
    }

    pub fn pending_words(&self) -> impl Iterator<Item = &Pattern> {
        self.pending.iter().filter_map(|pending| match pending {
            Pushback::Word(word) => Some(word),
            Pushback::Category(_) => None,
        })
    }
}

impl Step {
    /// Calls `visit` on each occurrence of a variable that matters on the chart.
    pub fn visit_slots(&self, visit: impl FnMut(usize)) {
        match self {
            Step::Word(pattern) | Step::Unknown(pattern) | Step::Weight(pattern) => {
                pattern.slots().for_each(visit)
            }
            Step::Call(category) => category.slots().for_each(visit),
            Step::Unify(sides) => sides.iter().flat_map(Pattern::slots).for_each(visit),
            Step::Constrain(constraint) => constraint.slots.iter().copied().for_each(visit),
            Step::Goal(goal) => goal.term.slots().for_each(visit),
            Step::Finish(finish) => {
                let words = finish.pending_words().flat_map(Pattern::slots);
                finish.categories().flat_map(Category::slots).chain(words).for_each(visit);
            }
            _ => {}
        }
    }

    /// Where control can go from this step at `pc`.
    pub fn successors(&self, pc: Pc) -> impl Iterator<Item = Pc> + use<> {
        let targets = match *self {
            Step::Fork(other) => [Some(pc + 1), Some(other)],
            Step::Jump(target) | Step::Repeat(target) => [Some(target), None],
            Step::Finish(_) | Step::Entry { .. } => [None, None],
            _ => [Some(pc + 1), None],
        };
        targets.into_iter().flatten()
    }

    /// The description that holds this step's disjunctions, if it can have any.
    pub fn description(&self) -> Option<&Description> {
        match self {
            Step::Entry { description, .. } => Some(description),
            Step::Constrain(constraint) => Some(&constraint.description),
            _ => None,
        }
    }

    pub fn reads_word(&self) -> bool {
        matches!(self, Step::Word(_) | Step::Character(_) | Step::Unknown(_))
    }

    /// The constants of which a word must be one, if the step is that definite.
    #[inline]
    pub fn keys(&self) -> SmallVec<[Term; 2]> {
        match self {
            Step::Word(word) if word.root().is_constant() => {
                SmallVec::from_buf_and_len([word.root(); 2], 1)
            }
            Step::Character(character) => {
                let atom = Term::atom(Symbol::new(character.encode_utf8(&mut [0; 4])));
                SmallVec::from_buf([atom, Term::index(*character as usize)])
            }
            _ => SmallVec::new(),
        }
    }
}
