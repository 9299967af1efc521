//! Categories that the start does not lead to, and those that lead to no words.

use rustc_hash::FxHashSet;

use super::{Linter, calls, cyclic_components, is_defined};
use crate::grammar::analysis::lengths;
use crate::grammar::{Grammar, NonterminalId};
use crate::logic::called_goals;
use crate::syntax::{Node, Statement};
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, suggest};

/// For each nonterminal, how it can come to be used.
pub struct Use {
    /// Whether a goal or a variable body may call it, in ways that cannot be followed.
    pub is_named_by_goal: Vec<bool>,
    pub is_reachable: Vec<bool>,
}

/// Marks `todo` and all that it leads to.
fn mark_below(grammar: &Grammar, mut todo: Vec<NonterminalId>, marked: &mut [bool]) {
    while let Some(id) = todo.pop() {
        if !std::mem::replace(&mut marked[id.index()], true) {
            let rules = grammar.nonterminal(id).rules.iter().map(|&rule| grammar.rule(rule));
            todo.extend(rules.flat_map(|rule| calls(grammar, rule)).map(|call| call.1.nonterminal));
        }
    }
}

/// Where goals can parse or a body can be a variable, any name in a term may be a category's.
fn named_by_goals(grammar: &Grammar) -> Vec<bool> {
    let (mut names, mut can_call) = (FxHashSet::<Symbol>::default(), false);
    can_call |= grammar.rules.iter().any(|rule| rule.is_procedural);
    for statement in &grammar.statements {
        super::undefined::goals_of(statement, &mut |goal| {
            called_goals(goal, &mut |name, arity, _| {
                can_call |= name == sym::CALL || name.name() == "phrase";
                names.extend(
                    arity.checked_sub(2).and_then(|arity| grammar.find(name, arity)).map(|_| name),
                );
            })
        });
    }
    for statement in grammar.statements.iter().filter(|_| can_call) {
        let mut note = |node: &Node| names.extend(node.callable().map(|named| named.0));
        match statement {
            Statement::Rule { heads, body, .. } => {
                heads.iter().chain([body]).for_each(|node| terms_in(node, &mut note))
            }
            Statement::Clause { head, body, .. } => {
                terms_in(head, &mut note);
                body.iter().for_each(|body| body.walk(&mut note));
            }
            Statement::Directive { goal, .. } => goal.walk(&mut note),
            Statement::Entry(_) => {}
        }
    }
    grammar.nonterminals.iter().map(|each| names.contains(&each.name)).collect()
}

/// Visits all in a rule's body but its categories' own names, and its words.
fn terms_in<'a>(body: &'a Node, visit: &mut impl FnMut(&'a Node)) {
    use crate::syntax::Kind;
    match &body.kind {
        Kind::Chain(_, parts) => parts.iter().for_each(|part| terms_in(part, visit)),
        Kind::Compound(_, parts) => parts.iter().for_each(|part| part.walk(visit)),
        Kind::Structure(structure) => {
            structure.name.iter().for_each(|name| terms_in(name, visit));
            structure.features.iter().for_each(|feature| feature.value.walk(visit));
        }
        _ => {}
    }
}

impl Use {
    pub fn of(grammar: &Grammar) -> Use {
        let mut is_named_by_goal = named_by_goals(grammar);
        // A dependency grammar looks every entry up, and one without rules is only a lexicon.
        let has_penalties = (4..=5)
            .any(|arity| grammar.parsing_program().user_defines(Symbol::new("penalty"), arity));
        if has_penalties || grammar.rules.iter().all(|rule| rule.is_entry) {
            is_named_by_goal.fill(true);
        }
        let roots = grammar.nonterminal_ids().filter(|id| is_named_by_goal[id.index()]);
        let roots = roots.chain(grammar.start.as_ref().map(|start| start.nonterminal));
        let mut is_reachable = vec![false; grammar.nonterminals.len()];
        mark_below(grammar, roots.collect(), &mut is_reachable);
        Use { is_named_by_goal, is_reachable }
    }
}

impl Linter<'_> {
    /// The category that was probably meant as the start: the first that leads to the default
    /// start and is not reached from it, or failing that from any other such category.
    fn meant_start(&self) -> Option<NonterminalId> {
        let grammar = self.grammar;
        let start = grammar.start.as_ref().filter(|start| !start.is_declared)?.nonterminal;
        let callers = grammar.callers();
        let others = |id: NonterminalId| {
            callers[id.index()].iter().map(|rule| rule.head).filter(move |&head| head != id)
        };
        others(start).next()?;
        let (used, mut above) = (Use::of(grammar), vec![false; callers.len()]);
        let mut todo = vec![start];
        while let Some(id) = todo.pop() {
            todo.extend(
                others(id).filter(|head| !std::mem::replace(&mut above[head.index()], true)),
            );
        }
        let hidden = grammar.nonterminal_ids().filter(|&id| {
            above[id.index()] && !used.is_reachable[id.index()] && self.first_head(id).is_some()
        });
        hidden.min_by_key(|&id| (others(id).next().is_some(), id))
    }

    /// The place of its first rule, unless it has none or is the library's.
    fn first_head(&self, id: NonterminalId) -> Option<crate::text::Span> {
        let rule = self.grammar.rule(*self.grammar.nonterminal(id).rules.first()?);
        Some(self.head_span(rule)).filter(|&span| self.is_own(span))
    }

    pub(super) fn hidden_start(&mut self) {
        self.warn(Vec::from_iter(self.meant_start()), |this, meant| {
            let start = this.grammar.start.as_ref()?;
            let (hidden, default) = (this.name(meant), this.name(start.nonterminal));
            let warning = Diagnostic::warning(format!(
                "{hidden} cannot be reached from the default start {default}"
            ));
            let written = crate::term::quote_atom(this.grammar.nonterminal(meant).name.name());
            Some(
                warning
                    .label(this.place(this.first_head(meant)?), "no sentence is parsed as this")
                    .label(this.place(start.span), "the first rule's head is the start")
                    .hint(format!("add `:- start({written}).`, or put its rule first")),
            )
        });
    }

    /// One warning for each top of what is out of reach.
    pub(super) fn unreachable(&mut self, used: &Use) {
        let (grammar, callers) = (self.grammar, self.grammar.callers());
        let Some(start) = &grammar.start else { return };
        let (mut covered, mut tops) = (used.is_reachable.clone(), Vec::new());
        mark_below(grammar, Vec::from_iter(self.meant_start()), &mut covered);
        let is_called = |id: NonterminalId| callers[id.index()].iter().any(|rule| rule.head != id);
        let mut ids: Vec<_> = grammar.nonterminal_ids().collect();
        ids.sort_by_key(|&id| is_called(id));
        for id in ids {
            if let Some(span) = self.first_head(id).filter(|_| !covered[id.index()]) {
                tops.push((id, span));
                mark_below(grammar, vec![id], &mut covered);
            }
        }
        let name_of = |id| grammar.nonterminal(id).name.name();
        let reachable = grammar.nonterminal_ids().filter(|id| used.is_reachable[id.index()]);
        let (defined, undefined): (Vec<_>, Vec<_>) =
            reachable.partition(|&id| is_defined(grammar, id));
        self.warn(tops, |this, (id, span)| {
            let (name, start) = (name_of(id), this.name(start.nonterminal));
            // The warning about the call that misses it says all.
            let missed = || undefined.iter().map(|&id| name_of(id));
            if missed().any(|other| other == name) || suggest(name, missed()).is_some() {
                return None;
            }
            let namesake = defined.iter().find(|&&other| name_of(other) == name);
            let hint = match (namesake, suggest(name, defined.iter().map(|&id| name_of(id)))) {
                (Some(&other), _) => {
                    format!("did you mean {}, of another arity?", this.name(other))
                }
                (_, Some(near)) => format!("did you mean `{near}`?"),
                _ => "use it in a rule, or remove it".into(),
            };
            let message = format!("{} cannot be reached from the start {start}", this.name(id));
            Some(
                Diagnostic::warning(message)
                    .label(this.place(span), "no parse can have this")
                    .hint(hint),
            )
        });
    }

    /// Names the cycles that have no way out, rather than all that depends on them.
    pub(super) fn unproductive(&mut self) {
        let grammar = self.grammar;
        let lengths = lengths::shortest(grammar, |id| !is_defined(grammar, id));
        let is_barren = |id: NonterminalId| lengths[id.index()].is_none();
        let rules = grammar.rules.iter().filter(|rule| is_barren(rule.head));
        let edges: Vec<(u32, u32)> = rules
            .flat_map(|rule| calls(grammar, rule).map(|call| (rule.head, call.1.nonterminal)))
            .filter_map(|(head, daughter)| is_barren(daughter).then_some((head.0, daughter.0)))
            .collect();
        let mut components = cyclic_components(lengths.len(), &edges);
        // A cycle that only waits for another one is not at fault.
        let mut component_of = vec![None; lengths.len()];
        for (index, members) in components.iter().enumerate() {
            members.iter().for_each(|member| component_of[member.index()] = Some(index));
        }
        components.retain(|members| {
            let own = component_of[members[0].index()];
            let rules = members.iter().flat_map(|&id| &grammar.nonterminal(id).rules);
            rules.map(|&rule| grammar.rule(rule)).all(|rule| {
                calls(grammar, rule).any(|call| component_of[call.1.nonterminal.index()] == own)
            })
        });
        self.warn(components, |this, members| {
            let name = this.name(members[0]);
            let others =
                if members.len() > 1 { "a category that needs it in turn" } else { "itself" };
            let warning = Diagnostic::warning(format!("{name} can never be completed")).label(
                this.place(this.first_head(members[0])?),
                format!("each of its rules needs {others}"),
            );
            Some(warning.hint("add a rule or an entry that ends the recursion"))
        });
    }
}
