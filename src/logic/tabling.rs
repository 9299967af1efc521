//! The answer tables of tabled predicates, by linear tabling (Zhou, Sato and Shen).
//!
//! A call that meets a variant of itself takes the answers found so far. The oldest call of such
//! a loop runs its clauses again until a round adds no answer, and then the whole loop is complete.
//! The rounds themselves are `'$tabled'/1` in the prelude.

use rustc_hash::{FxHashMap, FxHashSet};

use super::database::stored_bytes;
use crate::term::Stored;

#[derive(Default)]
pub struct Tables {
    ids: FxHashMap<Stored, usize>,
    tables: Vec<Table>,
    /// The calls whose clauses are running, oldest first.
    running: Vec<Run>,
    /// The tables that have had their turn in this round, and wait for their loop to end.
    waiting: Vec<usize>,
    answers_added: usize,
    pub bytes: usize,
}

#[derive(Default)]
struct Table {
    answers: Vec<Stored>,
    known: FxHashSet<Stored>,
    state: State,
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Due,
    /// Its answers may grow while the call at this depth runs.
    Open(usize),
    Complete,
}

struct Run {
    table: usize,
    /// The least depth of an open call whose answers this round has used.
    depends_on: usize,
    answers_before: usize,
    waiting_before: usize,
}

impl Tables {
    pub fn depth(&self) -> usize {
        self.running.len()
    }

    /// The table of a goal, and whether the caller must now run the goal's clauses.
    pub fn enter(&mut self, goal: Stored) -> (usize, bool) {
        let id = *self.ids.entry(goal).or_insert_with_key(|goal| {
            self.bytes += stored_bytes(goal);
            self.tables.push(Table::default());
            self.tables.len() - 1
        });
        match self.tables[id].state {
            State::Due => {
                self.start_round(id);
                return (id, true);
            }
            State::Open(depth) => self.depend_on(depth),
            State::Complete => {}
        }
        (id, false)
    }

    fn start_round(&mut self, table: usize) {
        self.tables[table].state = State::Open(self.running.len());
        let (answers_before, waiting_before) = (self.answers_added, self.waiting.len());
        self.running.push(Run { table, depends_on: usize::MAX, answers_before, waiting_before });
    }

    fn depend_on(&mut self, depth: usize) {
        if let Some(run) = self.running.last_mut() {
            run.depends_on = run.depends_on.min(depth);
        }
    }

    /// Adds an answer to the newest running call.
    pub fn add(&mut self, answer: Stored) {
        let Some(run) = self.running.last() else { return };
        let table = &mut self.tables[run.table];
        if table.known.insert(answer.clone()) {
            self.bytes += stored_bytes(&answer);
            self.answers_added += 1;
            table.answers.push(answer);
        }
    }

    /// Ends the newest call's round, and says whether that was its last for now.
    pub fn end_round(&mut self) -> bool {
        let Some(run) = self.running.pop() else { return true };
        let depth = self.running.len();
        self.waiting.push(run.table);
        if run.depends_on < depth {
            for &table in &self.waiting[run.waiting_before..] {
                self.tables[table].state = State::Open(run.depends_on);
            }
            self.depend_on(run.depends_on);
            return true;
        }
        let again = run.depends_on == depth && self.answers_added > run.answers_before;
        self.settle(run.waiting_before, if again { State::Due } else { State::Complete });
        if again {
            self.start_round(run.table);
        } else {
            // A complete table's answers are no reason for an older loop to go round again.
            self.answers_added = run.answers_before;
        }
        !again
    }

    fn settle(&mut self, from: usize, state: State) {
        for table in self.waiting.drain(from..) {
            self.tables[table].state = state;
        }
    }

    /// Gives up the calls from `depth` on, which an error has cut short.
    #[inline]
    pub fn abandon(&mut self, depth: usize) {
        while self.running.len() > depth
            && let Some(run) = self.running.pop()
        {
            self.waiting.push(run.table);
            self.settle(run.waiting_before, State::Due);
        }
    }

    pub fn answer(&self, table: usize, index: usize) -> Option<&Stored> {
        self.tables.get(table)?.answers.get(index)
    }
}
