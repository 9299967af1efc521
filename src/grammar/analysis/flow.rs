//! What can come first in a category, last in it, and next to it. The chart's look-ahead and the
//! other analyses are closures over these relations.

use rustc_hash::FxHashSet;

use crate::grammar::{Grammar, Mode, NonterminalId, Pc, Rule, Step};
use crate::term::ConstantMap;

type List = smallvec::SmallVec<[NonterminalId; 4]>;

/// The nonterminals that stand in some relation to one symbol.
#[derive(Clone, Default)]
pub struct SymbolRelations {
    /// Those that can begin with it.
    pub mothers: List,
    /// Those that it can come straight after, in a rule.
    pub before: List,
}

#[derive(Default)]
pub struct FirstFollow {
    pub nullable: Vec<bool>,
    pub of_nonterminal: Vec<SymbolRelations>,
    pub of_word: ConstantMap<SymbolRelations>,
    /// For a terminal that is not a given word.
    pub of_any_word: SymbolRelations,
    /// For what depends on the input in a way that cannot be foreseen, its end included.
    pub of_anything: SymbolRelations,
    /// For each nonterminal, those that can end it.
    pub last_daughters: Vec<List>,
}

impl Grammar {
    /// The steps that can read next from `pc` on, and the rule's last step if that is in reach,
    /// passing over categories that can be empty.
    pub fn next_steps(&self, pc: Pc, nullable: &[bool], mut visit: impl FnMut(Pc)) {
        let (mut todo, mut seen) =
            (smallvec::SmallVec::<[Pc; 8]>::from_elem(pc, 1), FxHashSet::default());
        while let Some(pc) = todo.pop() {
            let step = self.step(pc);
            let passes = match step {
                Step::Call(category) => nullable[category.nonterminal.index()],
                step => !step.reads_word(),
            };
            if !passes || matches!(step, Step::Call(_) | Step::Finish(_) | Step::Entry { .. }) {
                visit(pc);
            }
            if passes {
                todo.extend(step.successors(pc).filter(|&next| seen.insert(next)));
            }
        }
    }

    /// Whether a rule can end from `pc` on without reading a word.
    pub fn can_end_from(&self, rule: &Rule, pc: Pc, nullable: &[bool]) -> bool {
        let mut ends = false;
        self.next_steps(pc, nullable, |pc| ends |= pc + 1 == rule.end);
        ends
    }

    /// For each nonterminal, the rules that call it.
    pub fn callers(&self) -> Vec<Vec<&Rule>> {
        let mut callers = vec![Vec::new(); self.nonterminals.len()];
        for instruction in &self.code {
            if let Step::Call(category) = &instruction.step {
                callers[category.nonterminal.index()].push(self.rule(instruction.rule));
            }
        }
        callers
    }

    /// Which nonterminals can be empty, given that those in `nullable` can.
    pub(crate) fn close_nullable(&self, mut nullable: Vec<bool>) -> Vec<bool> {
        let callers = self.callers();
        let mut todo: Vec<&Rule> = self.rules.iter().filter(|rule| !rule.is_entry).collect();
        while let Some(rule) = todo.pop() {
            if !nullable[rule.head.index()] && self.can_end_from(rule, rule.start, &nullable) {
                nullable[rule.head.index()] = true;
                todo.extend(&callers[rule.head.index()]);
            }
        }
        nullable
    }
}

impl FirstFollow {
    pub(crate) fn of(grammar: &Grammar) -> FirstFollow {
        let procedural: Vec<bool> =
            grammar.nonterminals.iter().map(|each| each.mode == Mode::Procedural).collect();
        let count = procedural.len();
        let mut flow = FirstFollow {
            of_nonterminal: vec![SymbolRelations::default(); count],
            last_daughters: vec![List::new(); count],
            ..FirstFollow::default()
        };
        let nullable = grammar.close_nullable(procedural.clone());
        flow.of_anything
            .mothers
            .extend(grammar.nonterminal_ids().filter(|id| procedural[id.index()]));
        for rule in grammar.rules.iter().filter(|rule| !procedural[rule.head.index()]) {
            // After a rule that leaves symbols pending, the input itself may go on in any way.
            let pushes = matches!(grammar.step(rule.end - 1), Step::Finish(finish) if !finish.pending.is_empty());
            grammar.next_steps(rule.start, &nullable, |pc| match grammar.step(pc) {
                Step::Finish(_) if pushes => flow.of_anything.mothers.push(rule.head),
                step => flow.update(step, |neighbours| add(&mut neighbours.mothers, rule.head)),
            });
            for (pc, step) in grammar.steps(rule) {
                let Step::Call(category) = step else { continue };
                let daughter = category.nonterminal;
                grammar.next_steps(pc + 1, &nullable, |pc| match grammar.step(pc) {
                    Step::Finish(_) if pushes => flow.of_anything.before.push(daughter),
                    Step::Finish(_) => add(&mut flow.last_daughters[rule.head.index()], daughter),
                    step => flow.update(step, |neighbours| add(&mut neighbours.before, daughter)),
                });
            }
        }
        let all = flow
            .of_nonterminal
            .iter_mut()
            .chain(flow.of_word.values_mut())
            .chain([&mut flow.of_any_word, &mut flow.of_anything]);
        for list in all
            .flat_map(|each| [&mut each.mothers, &mut each.before])
            .chain(&mut flow.last_daughters)
        {
            list.sort_unstable();
            list.dedup();
        }
        FirstFollow { nullable, ..flow }
    }

    fn update(&mut self, step: &Step, change: impl Fn(&mut SymbolRelations)) {
        let keys = step.keys();
        match step {
            Step::Call(category) => change(&mut self.of_nonterminal[category.nonterminal.index()]),
            _ if keys.is_empty() && step.reads_word() => change(&mut self.of_any_word),
            _ => {
                keys.iter().for_each(|&key| change(self.of_word.get_or_add(key, Default::default)))
            }
        }
    }
}

fn add(list: &mut List, id: NonterminalId) {
    if list.last() != Some(&id) {
        list.push(id);
    }
}
