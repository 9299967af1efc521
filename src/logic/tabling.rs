//! The answer tables of tabled predicates, by linear tabling (Zhou, Sato and Shen).
//!
//! A call that meets a variant of itself does not run its clauses again, but takes the answers
//! found so far. The oldest call of such a loop runs its clauses in *rounds* until a round adds no
//! answer, and then the whole loop is complete. With the edges a → b → c and
//!
//! ```text
//! reach(X, Z) :- reach(X, Y), edge(Y, Z).
//! reach(X, Z) :- edge(X, Z).
//! ```
//!
//! the call `reach(a, Z)` finds `b` in its first round, `c` in its second, and nothing new in its
//! third. This module keeps the books; the rounds themselves are `'$tabled'/1` in the prelude.

use rustc_hash::{FxHashMap, FxHashSet};

use super::database::stored_bytes;
use crate::term::Stored;

/// The number of a table. The prelude holds it as an integer.
#[derive(Clone, Copy)]
pub struct TableId(pub usize);

/// The tables of all tabled calls since a sentence or a query began.
#[derive(Default)]
pub struct Tables {
    /// The table of each goal, up to the names of its variables.
    ids: FxHashMap<Stored, TableId>,
    tables: Vec<Table>,
    /// The rounds that are under way, oldest first. A round's *depth* is its index here.
    running: Vec<Round>,
    /// The tables that have had their turn in this round, and wait for their loop to end.
    waiting: Vec<TableId>,
    answers_added: usize,
    bytes: usize,
}

/// What a call of a tabled goal is to do.
pub struct TabledCall {
    pub table: TableId,
    /// Whether it must run the goal's clauses before it reads the table.
    pub must_run: bool,
}

#[derive(Default)]
struct Table {
    /// The answers, in the order in which they were found.
    answers: Vec<Stored>,
    known: FxHashSet<Stored>,
    state: State,
}

#[derive(Clone, Copy, Default)]
enum State {
    /// The next call must run the clauses.
    #[default]
    Due,
    /// The answers may grow while the round at this depth runs.
    Open {
        depth: usize,
    },
    Complete,
}

/// One run through the clauses of a tabled goal.
struct Round {
    table: TableId,
    /// The least depth of an open call whose answers this round has used, or `usize::MAX`.
    depends_on: usize,
    /// `Tables::answers_added` when the round started.
    answers_before: usize,
    /// The length of `Tables::waiting` when the round started.
    waiting_before: usize,
}

impl Tables {
    /// The number of rounds that are under way.
    #[inline]
    pub fn depth(&self) -> usize {
        self.running.len()
    }

    /// About how much memory the tables take.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Starts a call of a goal, and with it a round if one is due.
    pub fn enter(&mut self, goal: Stored) -> TabledCall {
        let table = self.table_of(goal);
        let state = self.tables[table.0].state;
        match state {
            State::Due => self.start_round(table),
            State::Open { depth } => self.depend_on(depth),
            State::Complete => {}
        }
        TabledCall { table, must_run: matches!(state, State::Due) }
    }

    /// Makes later calls run their clauses again. A call that is reading a table goes on with it.
    pub fn forget_complete(&mut self) {
        self.ids.retain(|_, table| !matches!(self.tables[table.0].state, State::Complete));
    }

    fn table_of(&mut self, goal: Stored) -> TableId {
        if let Some(&table) = self.ids.get(&goal) {
            return table;
        }
        let table = TableId(self.tables.len());
        self.tables.push(Table::default());
        self.bytes += stored_bytes(&goal);
        self.ids.insert(goal, table);
        table
    }

    fn start_round(&mut self, table: TableId) {
        self.tables[table.0].state = State::Open { depth: self.depth() };
        self.running.push(Round {
            table,
            depends_on: usize::MAX,
            answers_before: self.answers_added,
            waiting_before: self.waiting.len(),
        });
    }

    /// Notes that the newest round uses answers that the round at `depth` may add to.
    fn depend_on(&mut self, depth: usize) {
        if let Some(round) = self.running.last_mut() {
            round.depends_on = round.depends_on.min(depth);
        }
    }

    /// Adds an answer to the table of the newest round.
    pub fn add(&mut self, answer: Stored) {
        let Some(round) = self.running.last() else { return };
        let table = &mut self.tables[round.table.0];
        if table.known.insert(answer.clone()) {
            self.bytes += stored_bytes(&answer);
            self.answers_added += 1;
            table.answers.push(answer);
        }
    }

    /// Ends the newest round, and says whether that was its call's last for now. If not, the
    /// next round has begun.
    pub fn end_round(&mut self) -> bool {
        let Some(round) = self.running.pop() else { return true };
        let depth = self.depth();
        self.waiting.push(round.table);

        // The call is part of an older call's loop, which decides when to stop.
        if round.depends_on < depth {
            for table in &self.waiting[round.waiting_before..] {
                self.tables[table.0].state = State::Open { depth: round.depends_on };
            }
            self.depend_on(round.depends_on);
            return true;
        }

        let is_loop = round.depends_on == depth;
        if is_loop && self.answers_added > round.answers_before {
            self.release_waiting(round.waiting_before, State::Due);
            self.start_round(round.table);
            return false;
        }

        self.release_waiting(round.waiting_before, State::Complete);
        // A complete table's answers are no reason for an older loop to go round again.
        self.answers_added = round.answers_before;
        true
    }

    /// Puts the waiting tables from the index `first` on into a state.
    fn release_waiting(&mut self, first: usize, state: State) {
        for table in self.waiting.drain(first..) {
            self.tables[table.0].state = state;
        }
    }

    /// Gives up the rounds from `depth` on, which an error has cut short.
    #[inline]
    pub fn abandon(&mut self, depth: usize) {
        while self.depth() > depth {
            let Some(round) = self.running.pop() else { return };
            self.waiting.push(round.table);
            self.release_waiting(round.waiting_before, State::Due);
        }
    }

    /// A table's answer at `index`, if it has that many so far.
    pub fn answer(&self, table: TableId, index: usize) -> Option<&Stored> {
        self.tables.get(table.0)?.answers.get(index)
    }
}
