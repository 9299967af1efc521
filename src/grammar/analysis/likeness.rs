//! Decides for each rule what it takes to tell its applications from others.
//!
//! Two applications count as one only if their mothers and their daughters are equal. Keeping the
//! daughters until a rule ends has a cost, which most rules can be spared:
//!
//! - If no daughter has an argument or a feature, the mother tells all.
//! - Equal applications of two rules would be a common instance of both. So if a rule unifies with
//!   no other, and there is only one way through it, each of its applications is unique. That is so
//!   of `s --> a{f: x}` and `s --> a{f: y}`.
//! - A rule or an entry that has a name is told from all others by that.

use std::convert::Infallible;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::grammar::{Grammar, Mode, NonterminalId, Progress, Rule, RuleId, Step, Strict};
use crate::term::lambda::Rewriter;
use crate::term::{Heap, Term, sym};
use crate::text::thresholds;

/// How the applications of a rule are compared with others over the same phrases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Likeness {
    /// They are equal if their mothers are.
    #[default]
    ByMother,
    /// They are equal if their mothers and their daughters are.
    ByDaughters,
    /// They are equal to no others.
    Unique,
}

/// What a rule without branches reads: a nonterminal for each category, and `None` for each word.
type Backbone = SmallVec<[Option<NonterminalId>; 8]>;

/// The likeness of each rule. The modes of the nonterminals must be known.
pub fn of_rules(grammar: &Grammar) -> Vec<Likeness> {
    let mut likenesses = vec![Likeness::ByMother; grammar.rules.len()];
    if !grammar.nonterminal_ids().any(|id| grammar.has_parts(id)) {
        return likenesses;
    }

    for nonterminal in &grammar.nonterminals {
        let mut rules = nonterminal.rules.clone();
        for id in rules.extract_if(.., |id| grammar.signs.instance_of(*id).is_some()) {
            likenesses[id.index()] = Likeness::Unique;
        }
        rules.retain(|&id| reads_parts(grammar, grammar.rule(id)));
        for id in &rules {
            likenesses[id.index()] = Likeness::ByDaughters;
        }
        // A rule with branches may read what any other reads.
        if rules.iter().any(|&id| grammar.has_step(grammar.rule(id), Step::branches)) {
            continue;
        }

        let mut by_backbone = FxHashMap::<Backbone, Vec<RuleId>>::default();
        for id in rules {
            by_backbone.entry(backbone(grammar, grammar.rule(id))).or_default().push(id);
        }
        for alike in by_backbone.values() {
            for id in without_common_instances(grammar, alike) {
                if has_one_way(grammar, grammar.rule(id)) {
                    likenesses[id.index()] = Likeness::Unique;
                }
            }
        }
    }
    likenesses
}

/// Whether a rule has a daughter with an argument or with features.
fn reads_parts(grammar: &Grammar, rule: &Rule) -> bool {
    daughters(grammar, rule).any(|id| grammar.has_parts(id))
}

fn daughters(grammar: &Grammar, rule: &Rule) -> impl Iterator<Item = NonterminalId> {
    grammar.steps(rule).filter_map(|(_, step)| match step {
        Step::Call(category) => Some(category.nonterminal),
        _ => None,
    })
}

fn backbone(grammar: &Grammar, rule: &Rule) -> Backbone {
    let mut backbone = Backbone::new();
    for (_, step) in grammar.steps(rule) {
        if let Step::Call(category) = step {
            backbone.push(Some(category.nonterminal));
        } else if step.reads_word() {
            backbone.push(None);
        }
    }
    backbone
}

/// Whether a rule without branches applies in at most one way to the same phrases. A goal may have
/// several solutions, and a call with inputs may have to split a disjunction.
fn has_one_way(grammar: &Grammar, rule: &Rule) -> bool {
    let is_by_name = |id| grammar.nonterminal(id).mode == Mode::ByName;
    is_by_name(rule.head)
        && daughters(grammar, rule).all(is_by_name)
        && !grammar.has_step(rule, |step| matches!(step, Step::Goal(_)))
}

/// Those of some rules with one backbone that are known to unify with none of the others.
fn without_common_instances(grammar: &Grammar, rules: &[RuleId]) -> Vec<RuleId> {
    if rules.len() == 1 {
        return rules.to_vec();
    }
    if rules.len() > thresholds().compared_rules {
        return Vec::new();
    }

    let mut heap = grammar.new_heap();
    let terms: Vec<_> = rules.iter().map(|&id| as_term(grammar, id, &mut heap)).collect();
    let mut is_alone = vec![true; rules.len()];
    for later in 1..rules.len() {
        for earlier in 0..later {
            let (Some(one), Some(other)) = (terms[earlier], terms[later]) else { continue };
            let snapshot = heap.snapshot();
            if heap.unify(one, other) {
                is_alone[earlier] = false;
                is_alone[later] = false;
            }
            heap.rollback(snapshot);
        }
    }
    rules.iter().zip(is_alone).filter(|&(_, is_alone)| is_alone).map(|(&id, _)| id).collect()
}

/// The list of a rule's daughters and its head, unless one of them contradicts itself.
fn as_term(grammar: &Grammar, id: RuleId, heap: &mut Heap) -> Option<Term> {
    let rule = grammar.rule(id);
    let mut slots = Progress::new(rule, rule.start).slots;
    let mut categories = Vec::new();
    for (_, step) in grammar.steps(rule) {
        let category = match step {
            Step::Call(category) => category,
            Step::Finish(finish) => &finish.head,
            _ => continue,
        };
        let nonterminal = grammar.nonterminal(category.nonterminal);
        categories.push(Strict(heap).category(category, nonterminal, &mut slots)?);
    }
    let list = heap.new_list(&categories, Term::NIL);
    Some(if grammar.has_semantics { without_lambda_terms(heap, list) } else { list })
}

/// A term with a new variable for each lambda term. Two of those that do not unify as they stand
/// may still be equal once their functions are known.
fn without_lambda_terms(heap: &mut Heap, term: Term) -> Term {
    let mut blank = |heap: &mut Heap, part: Term| {
        let is_lambda = heap.destructure::<1>(part, sym::LAMBDA).is_some();
        Ok::<Term, Infallible>(if is_lambda { heap.new_variable() } else { part })
    };
    let Ok(blanked) = Rewriter::default().rewrite(heap, term, &mut blank);
    blanked
}
