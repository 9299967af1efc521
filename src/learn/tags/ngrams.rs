//! N-grams over tags and the split mark, which divide a sequence that was never seen as a phrase.
//!
//! A division is read as a string: `N P | V` is the four terminals `N`, `P`, `|` and `V`. An unseen
//! sequence is cut where the split marks make its string likeliest.
//!
//! The paper pools all phrases into one interpolated model (its equation 7), and suggests grouping
//! similar ones (its figure 1). By default we do both, and take the geometric mean. The second
//! model groups phrases by their last two tags, and knows how near their end it is. A rule then
//! counts once however often it was seen, since unseen sequences resemble the rare ones.

use rustc_hash::FxHashMap;

use super::grammar::{TagGrammar, Terminal};
use super::options::TagsOptions;
use super::witten_bell::{Conditions, Event, WittenBell};

/// How many conditions the grouped model has.
const GROUP_DEPTH: usize = 5;

/// The grouped model tells the distances to the end apart up to this one.
const MAX_NEARNESS: usize = 4;

/// A way to divide a sequence, with its score.
#[derive(Clone)]
pub(super) struct ScoredCuts {
    pub cuts: Vec<u32>,
    pub log_score: f64,
}

/// A point in the string of a division, between two terminals.
#[derive(Clone, Copy, PartialEq)]
struct State {
    /// The latest terminals, the last one first. It is padded with boundaries.
    history: Conditions,
    /// How many terminals of the sequence are still to come.
    remaining: usize,
    /// Whether a split mark has come.
    is_cut: bool,
}

impl State {
    fn start(sequence: &[Terminal]) -> State {
        let history = [Terminal::BOUNDARY; TagsOptions::MAX_ORDER - 1];
        State { history, remaining: sequence.len(), is_cut: false }
    }

    fn after(mut self, terminal: Terminal, order: usize) -> State {
        if order > 1 {
            self.history[..order - 1].rotate_right(1);
            self.history[0] = terminal;
        }
        if terminal == Terminal::SPLIT {
            self.is_cut = true;
        } else {
            self.remaining = self.remaining.saturating_sub(1);
        }
        self
    }

    /// What the grouped model conditions on. A sequence has two terminals or more.
    fn group(&self, sequence: &[Terminal]) -> Conditions {
        let [last, before_last, ..] = self.history;
        let from_end = |back: usize| sequence[sequence.len() - back];
        // The nearness is only ever compared with another, so it can pass for a terminal.
        let nearness = Terminal(self.remaining.min(MAX_NEARNESS) as u32);
        let unused = Terminal::BOUNDARY;
        [last, nearness, from_end(1), from_end(2), before_last, unused, unused]
    }
}

/// The string of a division: its sequence with a split mark at each cut, and a boundary at the end.
fn string(sequence: &[Terminal], cuts: &[u32]) -> Vec<Terminal> {
    let mut string = Vec::with_capacity(sequence.len() + cuts.len() + 1);
    for (position, &terminal) in (0..).zip(sequence) {
        if cuts.binary_search(&position).is_ok() {
            string.push(Terminal::SPLIT);
        }
        string.push(terminal);
    }
    string.push(Terminal::BOUNDARY);
    string
}

/// A cut on some path of the search. Paths share their earlier cuts.
struct Cut {
    position: u32,
    /// The index of the path's cut before this one.
    previous: Option<usize>,
}

/// The best way to a state.
#[derive(Clone, Copy)]
struct Path {
    state: State,
    log_score: f64,
    /// An index into the search's list of cuts.
    last_cut: Option<usize>,
}

impl Path {
    fn start(sequence: &[Terminal]) -> Path {
        Path { state: State::start(sequence), log_score: 0.0, last_cut: None }
    }
}

/// Adds a path, unless one that is as good leads to the same state.
fn keep_best(paths: &mut Vec<Path>, path: Path) {
    match paths.iter_mut().find(|rival| rival.state == path.state) {
        Some(rival) if rival.log_score < path.log_score => *rival = path,
        Some(_) => {}
        None => paths.push(path),
    }
}

/// The one or two models of the strings of divisions.
pub(super) struct Ngrams {
    order: usize,
    pooled: WittenBell,
    grouped: Option<WittenBell>,
}

impl Ngrams {
    /// The grammar's order must be at least 1.
    pub fn new(grammar: &TagGrammar) -> Ngrams {
        let order = grammar.options().order;
        let has_groups = !grammar.options().pooled;
        let mut pooled: FxHashMap<Event, f64> = FxHashMap::default();
        let mut grouped: FxHashMap<Event, f64> = FxHashMap::default();

        for (sequence, divisions) in grammar.rules() {
            for division in divisions {
                let count = if has_groups { 1.0 } else { division.count as f64 };
                let mut state = State::start(sequence);
                for terminal in string(sequence, &division.cuts) {
                    *pooled.entry(Event { conditions: state.history, terminal }).or_default() +=
                        count;
                    if has_groups {
                        let conditions = state.group(sequence);
                        *grouped.entry(Event { conditions, terminal }).or_default() += count;
                    }
                    state = state.after(terminal, order);
                }
            }
        }
        Ngrams {
            order,
            pooled: WittenBell::new(pooled, order - 1),
            grouped: has_groups.then(|| WittenBell::new(grouped, GROUP_DEPTH)),
        }
    }

    /// The likeliest way to cut two or more terminals at least once, by Viterbi's algorithm.
    pub fn divide(&self, sequence: &[Terminal]) -> Option<ScoredCuts> {
        let mut all_cuts: Vec<Cut> = Vec::new();
        let mut paths = vec![Path::start(sequence)];
        for (position, &terminal) in (0..).zip(sequence) {
            for path in std::mem::take(&mut paths) {
                keep_best(&mut paths, self.extend(sequence, path, terminal));
                if position > 0 {
                    let mut cut_here = self.extend(sequence, path, Terminal::SPLIT);
                    cut_here.last_cut = Some(all_cuts.len());
                    all_cuts.push(Cut { position, previous: path.last_cut });
                    keep_best(&mut paths, self.extend(sequence, cut_here, terminal));
                }
            }
        }

        let cut_paths = paths.iter().filter(|path| path.state.is_cut);
        let ended = cut_paths.map(|&path| self.extend(sequence, path, Terminal::BOUNDARY));
        let best = ended.max_by(|a, b| a.log_score.total_cmp(&b.log_score))?;

        let chain = std::iter::successors(best.last_cut, |&index| all_cuts[index].previous);
        let mut cuts: Vec<u32> = chain.map(|index| all_cuts[index].position).collect();
        cuts.reverse();
        Some(ScoredCuts { cuts, log_score: best.log_score })
    }

    /// A path with one more terminal.
    fn extend(&self, sequence: &[Terminal], path: Path, terminal: Terminal) -> Path {
        let mut log_score = self.pooled.log_probability(path.state.history, terminal);
        if let Some(grouped) = &self.grouped {
            let in_group = grouped.log_probability(path.state.group(sequence), terminal);
            log_score = (log_score + in_group) / 2.0;
        }
        Path {
            state: path.state.after(terminal, self.order),
            log_score: path.log_score + log_score,
            last_cut: path.last_cut,
        }
    }

    /// The log score of a given division.
    #[cfg(test)]
    pub fn score(&self, sequence: &[Terminal], cuts: &[u32]) -> f64 {
        let mut path = Path::start(sequence);
        for terminal in string(sequence, cuts) {
            path = self.extend(sequence, path, terminal);
        }
        path.log_score
    }
}
