//! Applying the look-ahead: finding the one for each vertex, and testing states against it.
//!
//! A dotted edge is worth adding only if one of its rules can go on with what comes next, or can
//! end before it. Both the look-ahead of a token and the last verdict on a state are cached, from
//! one sentence to the next.

use super::chart::{Chart, Extent};
use crate::chart::arena::{Arena, Id, IdRange};
use crate::chart::automaton::{Catalogue, CompletedId, GotoId, Pushback, StateId, States};
use crate::chart::lookahead::{Lookahead, LookaheadId, Lookaheads, Seeds};
use crate::chart::settings::Settings;
use crate::chart::workspace::{TokenId, Workspace};
use crate::corpus::Lattice;
use crate::grammar::{Grammar, NonterminalId};

/// Whether a state could go on, the last time that it was tested.
#[derive(Clone, Copy)]
struct Verdict {
    lookahead: LookaheadId,
    is_viable: bool,
}

/// The look-ahead filter of one recogniser, whose start category must always have the same name.
pub struct Filter {
    lookaheads: Lookaheads,
    /// The look-ahead before each token, where it is the only word that comes next.
    before_token: Arena<TokenId, Option<LookaheadId>>,
    verdicts: Arena<StateId, Option<Verdict>>,

    /// The nonterminal of the start category, or `None` if nothing is to be filtered.
    start: Option<NonterminalId>,
    extent: Extent,
}

impl Filter {
    pub fn new(grammar: &Grammar) -> Filter {
        Filter {
            lookaheads: Lookaheads::new(&grammar.first_follow),
            before_token: Arena::default(),
            verdicts: Arena::default(),
            start: None,
            extent: Extent::Whole,
        }
    }

    /// Prepares for another sentence.
    pub fn reset(&mut self, start: NonterminalId, extent: Extent, settings: &Settings) {
        let is_on = settings.filters && extent != Extent::Everything;
        self.start = is_on.then_some(start);
        self.extent = extent;
    }

    pub fn size_bytes(&self) -> usize {
        self.lookaheads.size_bytes()
    }

    #[inline]
    pub fn lookahead(&self, id: LookaheadId) -> &Lookahead {
        self.lookaheads.get(id)
    }

    /// The look-ahead at a position of the lattice.
    pub fn at_position(
        &mut self,
        workspace: &Workspace,
        chart: &Chart,
        lattice: &Lattice,
        position: u32,
    ) -> LookaheadId {
        let tokens = &chart.tokens[lattice.leaving(position)];
        if let &[only] = tokens
            && self.extent == Extent::Whole
        {
            return self.before_only_token(workspace, only);
        }

        let mut seeds = seeds_of_tokens(workspace, tokens);
        if let Some(start) = self.start
            && (position == lattice.end || self.extent == Extent::Prefix)
        {
            seeds.add_end_of_sentence(start);
        }
        self.close(&workspace.grammar, seeds)
    }

    fn before_only_token(&mut self, workspace: &Workspace, token: TokenId) -> LookaheadId {
        if let Some(&Some(known)) = self.before_token.get(token) {
            return known;
        }
        let id = self.close(&workspace.grammar, seeds_of_tokens(workspace, &[token]));
        self.before_token.resize(workspace.tokens.count(), None);
        self.before_token[token] = Some(id);
        id
    }

    /// The look-ahead at a vertex where a pushback symbol comes next.
    pub fn before_pushback(
        &mut self,
        workspace: &Workspace,
        catalogue: &Catalogue,
        symbol: Pushback,
    ) -> LookaheadId {
        let mut seeds = Seeds::default();
        match symbol {
            Pushback::Word(token) => seeds = seeds_of_tokens(workspace, &[token]),
            Pushback::Category(category) => seeds.add_category(catalogue[category].nonterminal),
        }
        if let Some(start) = self.start
            && self.extent == Extent::Prefix
        {
            seeds.add_end_of_sentence(start);
        }
        self.close(&workspace.grammar, seeds)
    }

    fn close(&mut self, grammar: &Grammar, seeds: Seeds) -> LookaheadId {
        match self.start {
            Some(_) => self.lookaheads.intern(&grammar.first_follow, seeds),
            None => Lookaheads::anything(),
        }
    }

    /// The first of some goto entries whose category can start at a vertex with this look-ahead.
    /// A large grammar's states have hundreds, of which few can.
    #[inline]
    pub fn first_startable(
        &self,
        states: &States,
        gotos: IdRange<GotoId>,
        lookahead: LookaheadId,
    ) -> Option<GotoId> {
        let next = self.lookaheads.get(lookahead);
        for (offset, &nonterminal) in states.awaited(gotos).iter().enumerate() {
            if next.can_start(nonterminal) {
                return Some(GotoId::from_index(gotos.start().index() + offset));
            }
        }
        None
    }

    /// Whether any rule of a state can go on or end, at a vertex with this look-ahead.
    #[inline]
    pub fn is_viable(
        &mut self,
        grammar: &Grammar,
        states: &States,
        state: StateId,
        lookahead: LookaheadId,
    ) -> bool {
        match self.verdicts.get(state) {
            Some(Some(verdict)) if verdict.lookahead == lookahead => verdict.is_viable,
            _ => self.judge(grammar, states, state, lookahead),
        }
    }

    #[inline(never)]
    fn judge(
        &mut self,
        grammar: &Grammar,
        states: &States,
        id: StateId,
        lookahead: LookaheadId,
    ) -> bool {
        let state = &states[id];
        let next = self.lookaheads.get(lookahead);
        // What comes next after a rule with pushback is its own symbols, and not the input.
        let can_end = |id: CompletedId| {
            let item = &states[id];
            item.pushback.is_some() || next.can_end(grammar.rule(item.rule).head)
        };
        let is_viable = state.reads_words
            || self.first_startable(states, state.gotos, lookahead).is_some()
            || state.completed.iter().any(can_end);

        if id.index() >= self.verdicts.len() {
            self.verdicts.resize(states.state_count(), None);
        }
        self.verdicts[id] = Some(Verdict { lookahead, is_viable });
        is_viable
    }
}

/// The seeds for a vertex at which any of `tokens` can come next.
fn seeds_of_tokens(workspace: &Workspace, tokens: &[TokenId]) -> Seeds {
    let mut seeds = Seeds::default();
    for &token in tokens {
        seeds.add_word(&workspace.grammar.first_follow, &workspace.tokens.get(token).keys());
    }
    seeds
}
