//! Random grammars with disjunctions over flat features, and a reference parser for them.
//!
//! Each rule has a formula, such as `(V0 = x @ 1 | V0 = V1 @ 3)`. The reference packs nothing: it
//! parses top down, multiplies each formula out, and goes on with every consistent choice by
//! itself.

use fastrand::Rng;

use super::model::{ATOMS, Bindings, Category, NAMES, Symbol, Value, pick};

/// Sentences that take longer to multiply out are skipped.
const MAX_STEPS: usize = 1500;
const IDS: [&str; 7] = ["i0", "i1", "i2", "i3", "i4", "i5", "i6"];

/// Whether two applications with the same daughters can count as one.
#[derive(Clone, Copy, PartialEq)]
pub enum Mothers {
    /// They cannot, because each rule marks its mother with an id.
    Marked,
    MayBeEqual,
}

enum Formula {
    Equal(Value, Value),
    Not(Value, &'static str),
    And(Vec<Formula>),
    Or(Vec<Disjunct>),
}

struct Disjunct {
    formula: Formula,
    weight: u8,
}

/// One consistent way of choosing, with the product of its weights and preferences.
#[derive(Clone)]
pub struct Case {
    pub bindings: Bindings,
    pub score: f64,
}

impl Case {
    fn empty() -> Case {
        Case { bindings: Bindings::default(), score: 1.0 }
    }
}

impl Formula {
    fn random(rng: &mut Rng, depth: usize) -> Formula {
        let variable = Value::Variable(rng.usize(..4));
        match rng.u8(..if depth == 0 { 6 } else { 14 }) {
            0 => Formula::Equal(variable, Value::Variable(rng.usize(..4))),
            1 => Formula::Not(variable, pick(rng, &ATOMS)),
            2..6 => Formula::Equal(variable, Value::Atom(pick(rng, &ATOMS))),
            6..8 => Formula::And((0..2).map(|_| Formula::random(rng, depth - 1)).collect()),
            _ => {
                let mut disjuncts = Vec::new();
                for _ in 0..rng.usize(2..4) {
                    let formula = Formula::random(rng, depth - 1);
                    disjuncts.push(Disjunct { formula, weight: rng.u8(1..5) });
                }
                Formula::Or(disjuncts)
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Formula::Equal(one, other) => format!("{one} = {other}"),
            Formula::Not(value, atom) => format!("_{{v: {value}}} = _{{v: not({atom})}}"),
            Formula::And(parts) => {
                let parts: Vec<String> = parts.iter().map(Formula::text).collect();
                format!("({})", parts.join(", "))
            }
            Formula::Or(disjuncts) => {
                let text = |it: &Disjunct| format!("{} @ {}", it.formula.text(), it.weight);
                let disjuncts: Vec<String> = disjuncts.iter().map(text).collect();
                format!("({})", disjuncts.join(" | "))
            }
        }
    }

    /// Each way in which the formula can hold in a case, with its variables moved up by `offset`.
    fn solve(&self, offset: usize, mut case: Case) -> Vec<Case> {
        let holds = match self {
            Formula::Equal(one, other) => {
                case.bindings.unify(one.renamed(offset), other.renamed(offset))
            }
            Formula::Not(value, atom) => case.bindings.exclude(value.renamed(offset), atom),
            Formula::And(parts) => {
                let mut cases = vec![case];
                for part in parts {
                    cases = cases.into_iter().flat_map(|case| part.solve(offset, case)).collect();
                }
                return cases;
            }
            Formula::Or(disjuncts) => {
                let total: f64 = disjuncts.iter().map(|it| f64::from(it.weight)).sum();
                let mut cases = Vec::new();
                for Disjunct { formula, weight } in disjuncts {
                    let score = case.score * f64::from(*weight) / total;
                    cases.extend(formula.solve(offset, Case { score, ..case.clone() }));
                }
                return cases;
            }
        };
        if holds { vec![case] } else { Vec::new() }
    }
}

struct Rule {
    head: Category,
    /// One word, or one or two categories.
    body: Vec<Symbol>,
    formula: Formula,
    weight: f64,
}

impl Rule {
    /// The rule at `index` in a grammar. No rule is empty, and unary rules lead only to later
    /// names, so a sentence has finitely many trees.
    fn random(rng: &mut Rng, index: usize, mothers: Mothers) -> Rule {
        let level = if index < NAMES.len() { index } else { rng.usize(..NAMES.len()) };
        let mut head = Category::random(rng, NAMES[level], 0.9);
        if mothers == Mothers::Marked {
            head.features.insert("id", Value::Atom(IDS[index]));
        }

        let names = match rng.u8(..4) {
            _ if index == 2 => vec![],
            0 if level < 2 => vec![NAMES[rng.usize(level + 1..3)]],
            1 | 2 => vec![pick(rng, &NAMES), pick(rng, &NAMES[1..])],
            _ => vec![],
        };
        let mut body = Vec::new();
        for name in names {
            body.push(Symbol::Category(Category::random(rng, name, 0.7)));
        }
        if body.is_empty() {
            body.push(Symbol::Word(pick(rng, &["a", "a", "b"])));
        }

        let formula = Formula::And((0..rng.usize(1..3)).map(|_| Formula::random(rng, 2)).collect());
        Rule { head, body, formula, weight: pick(rng, &[1.0, 0.5]) }
    }

    /// The rule as an entry, or with its formula at a random step.
    fn text(&self, rng: &mut Rng) -> String {
        let Rule { head, body, formula, weight } = self;
        if let [Symbol::Word(word)] = &body[..]
            && rng.bool()
            && !formula.solve(0, Case::empty()).is_empty()
        {
            return format!("{word} := {head} @ {weight:?} :- {}.\n", formula.text());
        }

        let mut parts: Vec<String> = body.iter().map(Symbol::to_string).collect();
        parts.insert(rng.usize(..=parts.len()), format!("{{ {} }}", formula.text()));
        // A goal that looks at a value splits its disjunctions, and must change no reading.
        if rng.u8(..5) == 0 {
            parts.push("{ \\+ V0 == w }".into());
        }
        format!("{head} --> {} @ {weight:?}.\n", parts.join(", "))
    }
}

/// A grammar, both for the chart and for the reference.
pub struct RandomGrammar {
    pub text: String,
    rules: Vec<Rule>,
}

/// A derivation with all its choices made, or the beginning of one.
#[derive(Clone)]
pub struct Derivation {
    pub case: Case,
    pub brackets: String,
    /// The categories in pre-order.
    pub categories: Vec<Category>,
}

impl RandomGrammar {
    pub fn new(rng: &mut Rng, mothers: Mothers) -> RandomGrammar {
        let rules: Vec<Rule> =
            (0..IDS.len()).map(|index| Rule::random(rng, index, mothers)).collect();
        let mut text = String::from(":- start(s).\n");
        for rule in &rules {
            text += &rule.text(rng);
        }
        RandomGrammar { text, rules }
    }

    /// Every derivation of a sentence, unless they take too long to find.
    pub fn derivations(&self, words: &[&str]) -> Option<Vec<Derivation>> {
        let start = Category { name: "s", features: Default::default() };
        let nothing =
            Derivation { case: Case::empty(), brackets: String::new(), categories: vec![] };
        let mut search = Search { rules: &self.rules, steps: 0 };
        let derivations = search.derive(&start, words, &nothing);
        (search.steps <= MAX_STEPS).then_some(derivations)
    }
}

/// A top-down search, which is cut short after `MAX_STEPS` applications.
struct Search<'a> {
    rules: &'a [Rule],
    steps: usize,
}

impl Search<'_> {
    /// Each way of going on from `so_far` with a phrase that is `wanted`, over all of `words`.
    fn derive(
        &mut self,
        wanted: &Category,
        words: &[&str],
        so_far: &Derivation,
    ) -> Vec<Derivation> {
        let offset = 100 * (so_far.categories.len() + 1);
        let mut all = Vec::new();
        for rule in self.rules {
            let head = rule.head.renamed(offset);
            let mut case = so_far.case.clone();
            if rule.body.len() > words.len() || !case.bindings.unify_categories(&head, wanted) {
                continue;
            }
            case.score *= rule.weight;

            for case in rule.formula.solve(offset, case) {
                self.steps += 1;
                if self.steps > MAX_STEPS {
                    return all;
                }
                let brackets = format!("{} ({}", so_far.brackets, head.name);
                let categories = [&so_far.categories[..], std::slice::from_ref(&head)].concat();
                let begun = Derivation { case, brackets, categories };
                for mut ended in self.derive_body(&rule.body, offset, words, &begun) {
                    ended.brackets += ")";
                    all.push(ended);
                }
            }
        }
        all
    }

    /// The same for the body of a rule, whose variables are moved up by `offset`.
    fn derive_body(
        &mut self,
        body: &[Symbol],
        offset: usize,
        words: &[&str],
        so_far: &Derivation,
    ) -> Vec<Derivation> {
        match body {
            [Symbol::Word(word)] if words == [*word] => {
                let brackets = format!("{} {word}", so_far.brackets);
                vec![Derivation { brackets, ..so_far.clone() }]
            }
            [Symbol::Category(category)] => {
                let mut wanted = category.clone();
                for value in wanted.features.values_mut() {
                    *value = value.renamed(offset);
                }
                self.derive(&wanted, words, so_far)
            }
            [_, _] => {
                let mut all = Vec::new();
                for cut in 1..words.len() {
                    for left in self.derive_body(&body[..1], offset, &words[..cut], so_far) {
                        all.extend(self.derive_body(&body[1..], offset, &words[cut..], &left));
                    }
                }
                all
            }
            _ => Vec::new(),
        }
    }
}
