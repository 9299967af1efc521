//! The directive `preferences/2`, which gives new weights to a disjunction that is written
//! elsewhere.
//!
//! ```prolog
//! :- preferences((sheep := n), (n{num: sg} @ 3 | n{num: pl} @ 1)).
//! ```
//!
//! The first argument names the *owner*, an entry or a rule, and the second lists disjuncts by the
//! names of `analysis::naming`. Of the owner's disjunctions, those that have the most of the listed
//! disjuncts get the weights. The grammar may have been edited since the preferences were learned,
//! so what is not found gets only a warning.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::disjunction::{Disjunction, DisjunctionId};
use crate::grammar::analysis::naming::{Backbone, BodySymbol, NamedDisjunction, Namer};
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::fault::Fault;
use crate::grammar::compile::weight::{Shares, preference};
use crate::grammar::signature::Signature;
use crate::grammar::{Grammar, RuleId};
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Heap, Symbol, Term, sym};
use crate::text::{Diagnostic, SharedSort, Span};

const EXAMPLE: &str = "write :- preferences((sheep := n), (n{num: sg} @ 3 | n{num: pl} @ 1)).";

/// Applies all the `preferences/2` among `statements`.
pub fn apply(draft: &mut Draft, statements: &[Statement]) {
    let mut directives: Vec<Directive> = statements.iter().filter_map(Directive::of).collect();
    if directives.is_empty() {
        return;
    }
    // What names one homograph comes after what would fit them all, and so overrides it.
    directives.shared_sort_by_key(|directive| node_count(directive.owner));

    let mut reweigher =
        Reweigher { namer: Namer::new(&draft.grammar), separated: FxHashSet::default() };
    for directive in directives {
        match reweigher.apply(&mut draft.grammar, &directive) {
            Ok(warnings) => draft.diagnostics.extend(warnings),
            Err(fault) => draft.report(fault),
        }
    }
}

fn node_count(root: &Node) -> usize {
    let mut count = 0;
    root.walk(&mut |_| count += 1);
    count
}

/// The two arguments of a directive, as they are written.
struct Directive<'a> {
    owner: &'a Node,
    disjuncts: &'a [Node],
}

impl Directive<'_> {
    fn of(statement: &Statement) -> Option<Directive<'_>> {
        let Statement::Directive { goal, .. } = statement else { return None };
        match goal.callable()? {
            (name, [owner, disjunction]) if name.name() == "preferences" => {
                Some(Directive { owner, disjuncts: disjunction.operands(sym::BAR) })
            }
            _ => None,
        }
    }
}

/// Applies directives, one after another.
struct Reweigher {
    namer: Namer,
    /// The rules that have been given disjunctions of their own. Alike entries share theirs at
    /// first.
    separated: FxHashSet<RuleId>,
}

impl Reweigher {
    /// Returns a warning for each thing that the directive names and the grammar lacks.
    fn apply(
        &mut self,
        grammar: &mut Grammar,
        directive: &Directive,
    ) -> Result<Vec<Diagnostic>, Fault> {
        let mut listed = Vec::new();
        for disjunct in directive.disjuncts {
            listed.push(ListedDisjunct::read(disjunct, &mut self.namer)?);
        }
        let owner_span = directive.owner.span;
        let owner = Owner::read(directive.owner, grammar, self.namer.heap())
            .ok_or_else(|| Fault::new(owner_span, "this names no entry or rule", EXAMPLE))?;

        let rules = self.namer.find(grammar, &owner.backbone, &owner.categories);
        let matches = self.best_matches(grammar, &rules, &listed);
        for matched in &matches {
            matched.reweigh(&mut grammar.disjunctions[matched.id.0 as usize], &listed);
        }

        let kind = if owner.backbone.is_entry { "entry" } else { "rule" };
        let name = grammar.sources.text(owner_span).trim_start_matches('(').trim_end_matches(')');
        let left_out = |span: Span, message: String| {
            Diagnostic::warning(message)
                .label(grammar.sources.place(span), "what is preferred here is left out")
                .hint("train the preferences again, or delete this")
        };
        let Some(first) = matches.first() else {
            let message = if rules.is_empty() {
                format!("there is no {kind} `{name}` with a disjunction")
            } else {
                format!("the {kind} `{name}` has no such disjunction")
            };
            return Ok(vec![left_out(owner_span, message)]);
        };

        let mut warnings = Vec::new();
        for (index, disjunct) in listed.iter().enumerate() {
            if first.pairs.iter().all(|pair| pair.listed != index) {
                let message = format!("the {kind} `{name}` has no such disjunct");
                warnings.push(left_out(disjunct.span, message));
            }
        }
        Ok(warnings)
    }

    /// The disjunctions of `rules` that have the most of the listed disjuncts, and then the fewest
    /// others.
    fn best_matches(
        &mut self,
        grammar: &mut Grammar,
        rules: &[RuleId],
        listed: &[ListedDisjunct],
    ) -> Vec<Match> {
        let mut matches = Vec::new();
        for &rule in rules {
            let is_still_shared = self.separated.insert(rule);
            if is_still_shared {
                grammar.separate_disjunctions(rule);
            }
            for disjunction in self.namer.disjunctions(grammar, rule) {
                matches.push(Match::new(&disjunction, listed));
            }
        }

        let quality = |matched: &Match| (matched.pairs.len(), Reverse(matched.disjunct_count));
        let best = matches.iter().map(quality).max();
        matches.retain(|matched| !matched.pairs.is_empty() && Some(quality(matched)) == best);
        matches
    }
}

/// The name of an entry or a rule, taken apart.
struct Owner {
    backbone: Backbone,
    /// What the name says of each category, with the head last.
    categories: Vec<Term>,
}

impl Owner {
    /// Reads `Words := Head` or `Head --> Body`.
    fn read(node: &Node, grammar: &Grammar, heap: &mut Heap) -> Option<Owner> {
        let (is_entry, head, parts) = match node.callable()? {
            (sym::ENTRY, [words, head]) => (true, head, std::slice::from_ref(words)),
            (arrow, [head, body]) if arrow.name() == "-->" => {
                (false, head, body.operands(sym::COMMA))
            }
            _ => return None,
        };

        let mut body = Vec::new();
        let mut categories = Vec::new();
        for part in parts {
            match &part.kind {
                Kind::List(words, None) => {
                    for word in words {
                        body.push(BodySymbol::Word(build(word, heap)));
                    }
                }
                // An entry for unknown words has no given word.
                Kind::Variable(_) | Kind::Compound(..) if is_entry => {}
                _ if is_entry => body.push(BodySymbol::Word(build(part, heap))),
                _ => {
                    body.push(BodySymbol::Category(name_in_backbone(part, grammar)?));
                    categories.push(build(part, heap));
                }
            }
        }

        categories.push(build(head, heap));
        let head = name_in_backbone(head, grammar)?;
        Some(Owner { backbone: Backbone { is_entry, head, body }, categories })
    }
}

/// The name of a category, or that of its family if it is a type.
fn name_in_backbone(category: &Node, grammar: &Grammar) -> Option<Symbol> {
    let written = Signature::of_category(category)?;
    let shared = grammar.types.as_ref().and_then(|types| types.nonterminal_for(written));
    Some(shared.unwrap_or(written).name)
}

/// A disjunct as a directive lists it.
struct ListedDisjunct {
    name: String,
    preference: f64,
    span: Span,
}

impl ListedDisjunct {
    fn read(node: &Node, namer: &mut Namer) -> Result<ListedDisjunct, Fault> {
        let Some((sym::WEIGHT, [name, weight])) = node.callable() else {
            return Err(Fault::new(node.span, "this disjunct has no weight", EXAMPLE));
        };
        let term = build(name, namer.heap());
        Ok(ListedDisjunct {
            name: namer.text(term),
            preference: preference(weight)?,
            span: name.span,
        })
    }
}

fn build(node: &Node, heap: &mut Heap) -> Term {
    let mut slots = Slots::default();
    let pattern = slots.pattern(node);
    pattern.build(heap, &mut vec![Term::UNSET; slots.names.len()])
}

/// A disjunction of the grammar, and which of the listed disjuncts it has.
struct Match {
    id: DisjunctionId,
    disjunct_count: usize,
    pairs: Vec<Pair>,
}

/// The indexes that one disjunct has in the directive and in the disjunction.
struct Pair {
    listed: usize,
    disjunct: usize,
}

impl Match {
    /// Disjuncts with equal names are paired off in order.
    fn new(disjunction: &NamedDisjunction, listed: &[ListedDisjunct]) -> Match {
        let mut unpaired: Vec<_> = disjunction.disjuncts.iter().map(Option::as_deref).collect();
        let mut pairs = Vec::new();
        for (index, wanted) in listed.iter().enumerate() {
            if let Some(disjunct) = unpaired.iter().position(|&name| name == Some(&wanted.name)) {
                unpaired[disjunct] = None;
                pairs.push(Pair { listed: index, disjunct });
            }
        }
        Match { id: disjunction.id, disjunct_count: unpaired.len(), pairs }
    }

    /// Shares out anew among the listed disjuncts what they had together. Any other keeps its
    /// share.
    fn reweigh(&self, disjunction: &mut Disjunction, listed: &[ListedDisjunct]) {
        let old_share = |pair: &Pair| disjunction.disjuncts[pair.disjunct].log_preference.exp();
        let total: f64 = self.pairs.iter().map(old_share).sum();

        let preferences: Vec<f64> =
            self.pairs.iter().map(|pair| listed[pair.listed].preference).collect();
        let shares = Shares::new(&preferences);
        for (pair, preference) in self.pairs.iter().zip(preferences) {
            let Some(share) = shares.of(preference) else { return };
            disjunction.disjuncts_mut()[pair.disjunct].log_preference = (total * share).ln();
        }
    }
}
