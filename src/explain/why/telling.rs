//! A fault of a nearest miss, put into words and pointed at in the sentence and in the grammar.

use serde_json::{Value, json};

use super::disjunctions::Death;
use super::ledger::{Clash, Origin, PathStep, Side};
use super::nearest::Vertices;
use super::places::{conjunct_span, value_span};
use super::replay::{Failure, Fault, Miss};
use super::words::{Words, listed};
use super::{Finding, unknown};
use crate::chart::{Making, Move};
use crate::grammar::{Grammar, Pc, Start};
use crate::term::Symbol;
use crate::text::{Diagnostic, Span};

/// The most dead disjuncts that are pointed at, and the most words that are marked for one value.
const MAX_DEATHS: usize = 8;
const MAX_WORDS: usize = 3;

pub struct Teller<'a> {
    pub grammar: &'a Grammar,
    pub start: &'a Start,
    pub words: &'a Words<'a>,
    pub miss: &'a Miss,
}

/// The labels of one note. Remarks on one place are joined.
#[derive(Default)]
struct Labels {
    words: Vec<(Vertices, Vec<String>)>,
    spans: Vec<(Span, Vec<String>)>,
}

fn add<P: PartialEq>(labels: &mut Vec<(P, Vec<String>)>, place: P, remark: String) {
    match labels.iter_mut().find(|known| known.0 == place) {
        Some((_, remarks)) if remarks.contains(&remark) => {}
        Some((_, remarks)) => remarks.push(remark),
        None => labels.push((place, vec![remark])),
    }
}

/// The features that lead to a clash, joined by dots, or else its argument.
fn path(clash: &Clash) -> Option<String> {
    let features = clash.path.iter().filter_map(|step| match step {
        PathStep::Feature(name) => Some(name.name()),
        _ => None,
    });
    let named =
        || clash.sides.iter().flat_map(|side| &side.origins).find_map(|origin| origin.feature);
    match (features.collect::<Vec<_>>().join("."), clash.path.first()) {
        (path, _) if !path.is_empty() => Some(path),
        (_, Some(PathStep::Argument(index))) => Some(format!("argument {}", index + 1)),
        _ => named().map(|name| name.to_string()),
    }
}

/// A value with its feature, as in `num: sg`.
fn with_feature(feature: Option<Symbol>, text: &str) -> String {
    feature.map_or(text.into(), |name| format!("{name}: {text}"))
}

/// A disjunction among plain values that all die of one thing is told as a single clash.
fn as_one_clash(origin: &Origin, deaths: &[Death]) -> Option<Clash> {
    let first = &deaths.first()?.clash;
    let is_alike = |death: &Death| {
        let [own, other] = &death.clash.sides;
        let is_bare = (death.span.end_byte - death.span.start_byte) as usize == own.text.len();
        is_bare && other.text == first.sides[1].text && path(&death.clash) == path(first)
    };
    let values: Vec<&str> = deaths.iter().map(|death| death.clash.sides[0].text.as_str()).collect();
    let origins = vec![Origin { feature: first.sides[0].origins[0].feature, ..origin.clone() }];
    let text = values.join(" | ");
    let sides =
        [Side { given: text.clone(), text, constant: None, origins }, first.sides[1].clone()];
    deaths.iter().all(is_alike).then(|| Clash { path: first.path.clone(), sides, is_cycle: false })
}

impl Teller<'_> {
    /// The first of the faults in full, and the features of the others.
    pub fn tell(&self, matter: &[Fault]) -> Finding {
        let (fault, mut labels) = (&matter[0], Labels::default());
        let mut finding = match &fault.failure {
            Failure::Clash(clash) if clash.is_cycle => self.cycle(fault, clash, &mut labels),
            Failure::Clash(clash) => self.clash(fault, clash, &mut labels),
            Failure::Disjunction(origin, deaths) => match as_one_clash(origin, deaths) {
                Some(clash) => self.clash(fault, &clash, &mut labels),
                None => self.disjunction(fault, origin, deaths, &mut labels),
            },
            Failure::Goal { text, part, bindings } => {
                self.goal(fault, (text, *part), bindings, &mut labels)
            }
        };
        let others = matter[1..].iter().filter_map(|other| match &other.failure {
            Failure::Clash(clash) => Some(format!("`{}`", path(clash)?)),
            _ => None,
        });
        let others = listed(others, MAX_WORDS, " and ");
        if !others.is_empty() {
            finding.note.message += &format!("; there is a clash at {others} too");
        }
        if labels.words.is_empty() {
            let phrase = fault.at.map_or(0, |at| at.0);
            labels.words.push((
                self.miss.derivation.phrases[phrase].vertices.clone(),
                vec![format!("this `{}`", self.name(phrase))],
            ));
        }
        let words = labels
            .words
            .into_iter()
            .map(|(words, remarks)| (self.words.place(&words), remarks.join(", ")));
        let spans = labels
            .spans
            .into_iter()
            .map(|(span, remarks)| (self.grammar.sources.place(span), remarks.join("; ")));
        finding.note = words
            .chain(spans)
            .fold(finding.note, |note: Diagnostic, (place, remark)| note.label(place, remark));
        if finding.note.hint.is_none() {
            finding.note.hint = fault.at.and_then(|(phrase, _)| self.reading(phrase));
        }
        let numbers: Vec<usize> =
            self.miss.blamed(fault).iter().flat_map(|words| self.words.numbers(words)).collect();
        let rule = fault.at.map_or(self.start.span, |(_, pc)| self.grammar.rule_at(pc).span);
        finding
            .fact("words", numbers)
            .fact("rule", self.grammar.sources.place(rule).to_string())
            .fact("relaxed", self.miss.faults.len())
    }

    fn name(&self, phrase: usize) -> Symbol {
        self.grammar.nonterminal(self.miss.derivation.phrases[phrase].nonterminal).name
    }

    fn rule_of(&self, phrase: Option<usize>) -> String {
        phrase.map_or("the start category".into(), |phrase| {
            format!("a rule for `{}`", self.name(phrase))
        })
    }

    /// The word that a value came from, or else the rule.
    fn giver(&self, origin: &Origin) -> String {
        let words = self.miss.words_of(origin);
        words.map_or_else(
            || self.rule_of(origin.phrase),
            |words| format!("`{}`", self.words.text(&words)),
        )
    }

    /// Whether a value is asked for, of a daughter or of the sentence, rather than given.
    fn is_demand(&self, origin: &Origin) -> bool {
        let Some(phrase) = origin.phrase else { return true };
        let Making::Rule(_, moves) = &self.miss.derivation.phrases[phrase].making else {
            return false;
        };
        moves
            .iter()
            .any(|each| matches!(*each, Move::Phrase(pc, _) if self.span(pc).contains(origin.span)))
    }

    fn verb(&self, origin: &Origin) -> &'static str {
        match self.miss.words_of(origin) {
            _ if self.is_demand(origin) => "needs",
            Some(_) => "has",
            None => "gives",
        }
    }

    fn span(&self, pc: Pc) -> Span {
        self.grammar.code[pc as usize].span
    }

    /// How the words were divided among a phrase's daughters.
    fn reading(&self, index: usize) -> Option<String> {
        let phrases = &self.miss.derivation.phrases;
        let Making::Rule(_, moves) = &phrases[index].making else { return None };
        moves.iter().find(|each| matches!(each, Move::Phrase(..)))?;
        let daughters = moves.iter().filter_map(|each| match each {
            Move::Word(_, vertices, _) => Some(self.words.text(vertices)),
            &Move::Phrase(_, at) => {
                Some(format!("{}[{}]", self.name(at), self.words.text(&phrases[at].vertices)))
            }
            _ => None,
        });
        Some(format!(
            "this reads the words as {} --> {}",
            self.name(index),
            listed(daughters, 6, " ")
        ))
    }

    /// Marks the words that have a value.
    fn mark(&self, side: &Side, labels: &mut Labels) {
        let origins = [self.miss.main_origin(side)].into_iter().chain(&side.origins);
        let words = origins.filter_map(|origin| Some((self.miss.words_of(origin)?, origin)));
        for (words, origin) in words
            .filter(|each| each.1.word.is_none() || each.1.feature.is_some())
            .take(MAX_WORDS + 1)
        {
            let value = with_feature(origin.feature, &side.given);
            add(
                &mut labels.words,
                words,
                if self.is_demand(origin) { format!("needs {value}") } else { value },
            );
        }
    }

    fn bury(&self, deaths: &[Death], labels: &mut Labels) {
        for Death { span, clash } in deaths.iter().take(MAX_DEATHS) {
            let ([own, other], killer) = (&clash.sides, self.miss.main_origin(&clash.sides[1]));
            let at = path(clash).map(|path| format!("{path}: ")).unwrap_or_default();
            let (giver, verb) = (self.giver(killer), self.verb(killer));
            add(
                &mut labels.spans,
                *span,
                format!("not this: it has `{at}{}`, but {giver} {verb} `{}`", own.text, other.text),
            );
            if let Some(words) = self.miss.words_of(killer) {
                add(&mut labels.words, words, with_feature(killer.feature, &other.given));
            }
        }
    }

    /// Points at the step that failed, unless something in it is pointed at already.
    fn point_at_step(&self, fault: &Fault, remark: &str, labels: &mut Labels) {
        let span = fault.at.map_or(self.start.span, |(_, pc)| self.span(pc));
        if !labels.spans.iter().any(|known| span.contains(known.0)) {
            add(&mut labels.spans, span, remark.into());
        }
    }

    fn side_fact(&self, side: &Side) -> Value {
        let origin = self.miss.main_origin(side);
        let place = self.grammar.sources.place(value_span(self.grammar, origin, &side.given));
        let words: Vec<usize> =
            self.miss.words_of(origin).iter().flat_map(|words| self.words.numbers(words)).collect();
        json!({"value": side.text, "words": words, "place": place.to_string()})
    }

    fn cycle(&self, fault: &Fault, clash: &Clash, labels: &mut Labels) -> Finding {
        let (path, [one, other]) = (path(clash), &clash.sides);
        let value = match &path {
            Some(path) if path.contains(' ') => path.clone(),
            Some(path) => format!("`{path}`"),
            None => "a value".into(),
        };
        let message = format!(
            "in {}, the unification would build a cycle: {value} would have to contain itself",
            self.rule_of(fault.at.map(|at| at.0))
        );
        self.point_at_step(fault, &format!("`{}` meets `{}` here", one.text, other.text), labels);
        Finding::new("clash", message)
            .fact("path", path)
            .fact("values", vec![self.side_fact(one), self.side_fact(other)])
    }

    fn clash(&self, fault: &Fault, clash: &Clash, labels: &mut Labels) -> Finding {
        let mut sides = clash.sides.each_ref().map(|side| (side, self.miss.main_origin(side)));
        let start = |origin| self.miss.words_of(origin).map_or(u32::MAX, |words| words.start);
        sides.sort_by_key(|&(_, origin)| (self.is_demand(origin), start(origin)));
        let (path, [(one, first), (other, second)]) = (path(clash), sides);
        let rule = self.rule_of(fault.at.map(|at| at.0));
        let message = if sides.iter().all(|side| self.verb(side.1) == "has")
            && start(first) != start(second)
        {
            let place = match &path {
                Some(path) if path.contains(' ') => format!(" in {path}"),
                Some(path) => format!(" in `{path}`"),
                None => String::new(),
            };
            let (givers, values) =
                ([first, second].map(|origin| self.giver(origin)), [&one.text, &other.text]);
            format!(
                "{} and {} disagree{place}: `{}` against `{}`, in {rule}",
                givers[0], givers[1], values[0], values[1]
            )
        } else {
            let value = match &path {
                Some(path) if path.contains(' ') => format!("`{}` as {path}", one.text),
                Some(path) => format!("`{path}: {}`", one.text),
                None => format!("`{}`", one.text),
            };
            let (giver, verb) = (self.giver(first), self.verb(first));
            format!(
                "{giver} {verb} {value}, but {} {} `{}`",
                self.giver(second),
                self.verb(second),
                other.text
            )
        };
        let message = match fault.at {
            None => format!("the sentence is one `{}`, yet {message}", self.name(0)),
            Some(_) => message,
        };
        for (side, origin) in sides {
            self.mark(side, labels);
            if self.miss.words_of(origin).is_none()
                && let Some(phrase) = origin.phrase.filter(|_| !self.is_demand(origin))
            {
                let remark = format!(
                    "as `{}`, {}",
                    self.name(phrase),
                    with_feature(origin.feature, &side.given)
                );
                add(
                    &mut labels.words,
                    self.miss.derivation.phrases[phrase].vertices.clone(),
                    remark,
                );
            }
            let remark = match self.verb(origin) {
                "has" => format!("{} has `{}` from here", self.giver(origin), side.given),
                verb => format!("this {verb} `{}`", side.given),
            };
            add(&mut labels.spans, value_span(self.grammar, origin, &side.given), remark);
        }
        for decision in sides.iter().filter_map(|side| self.miss.decisions.get(side.1.decision?)) {
            self.bury(&decision[..decision.len().min(MAX_DEATHS / 2)], labels);
        }
        self.point_at_step(fault, "the two meet here", labels);
        Finding::new("clash", message)
            .fact("path", path)
            .fact("values", sides.map(|side| self.side_fact(side.0)).to_vec())
    }

    fn disjunction(
        &self,
        fault: &Fault,
        origin: &Origin,
        deaths: &[Death],
        labels: &mut Labels,
    ) -> Finding {
        if let Some(words) = self.miss.words_of(origin) {
            add(&mut labels.words, words, "no alternative fits".into());
        }
        self.bury(deaths, labels);
        if fault.at.is_some() {
            self.point_at_step(fault, "the last of them fails here", labels);
        }
        let mut killers: Vec<String> = Vec::new();
        for death in deaths {
            let killer = self.giver(self.miss.main_origin(&death.clash.sides[1]));
            killers.extend((!killers.contains(&killer)).then_some(killer));
        }
        let mut paths: Vec<String> =
            deaths.iter().filter_map(|death| Some(format!("`{}`", path(&death.clash)?))).collect();
        paths.sort();
        paths.dedup();
        let mut message = format!(
            "no alternative of {} fits {}",
            self.giver(origin),
            listed(killers.into_iter(), 3, " and ")
        );
        if !paths.is_empty() {
            message += &format!(": they fail at {}", listed(paths.into_iter(), 4, " or "));
        }
        let fact = |death: &Death| {
            let values = death.clash.sides.each_ref().map(|side| self.side_fact(side));
            json!({"place": self.grammar.sources.place(death.span).to_string(), "path": path(&death.clash), "values": values})
        };
        let mut finding = Finding::new("disjunction", message)
            .fact("disjuncts", deaths.iter().map(fact).collect::<Vec<_>>());
        if deaths.len() > MAX_DEATHS {
            finding.note.advise(crate::text::Remedy::SeeAllAlternatives(deaths.len() - MAX_DEATHS));
        }
        finding
    }

    fn goal(
        &self,
        fault: &Fault,
        (text, part): (&str, usize),
        bindings: &[(Symbol, Side)],
        labels: &mut Labels,
    ) -> Finding {
        let message =
            format!("the goal `{text}` fails, in {}", self.rule_of(fault.at.map(|at| at.0)));
        let (span, variables) = conjunct_span(
            self.grammar,
            fault.at.map_or(self.start.span, |at| self.span(at.1)),
            part,
        );
        let (mut finding, mut facts, mut shown) =
            (Finding::new("goal", message), serde_json::Map::new(), Vec::new());
        for (name, side) in bindings.iter().filter(|each| variables.contains(&each.0)) {
            let (binding, origin) =
                (format!("{name} = {}", side.text), self.miss.main_origin(side));
            let phrase =
                origin.phrase.map(|phrase| self.miss.derivation.phrases[phrase].vertices.clone());
            let words = self.miss.words_of(origin).filter(|_| origin.word.is_some()).or(phrase);
            if let Some(words) = words.filter(|words| !words.is_empty()) {
                finding.note.hint =
                    finding.note.hint.or_else(|| unknown::hint(self.grammar, self.words, &words));
                add(&mut labels.words, words, binding.clone());
            }
            facts.insert(name.to_string(), side.text.clone().into());
            shown.push(binding);
        }
        let remark = match shown.is_empty() {
            true => "this has no solution".into(),
            false => format!("this has no solution for {}", listed(shown.into_iter(), 4, ", ")),
        };
        add(&mut labels.spans, span, remark);
        finding.fact("goal", text).fact("bindings", facts)
    }

    /// For a derivation in which nothing fails: the rules that have a meaning only in Prolog's order.
    pub fn commitments(&self) -> Option<Finding> {
        let message = "the rules fit the words only if `!`, `->` and `\\+` are left aside";
        let (mut finding, mut seen) = (Finding::new("commitment", message), Vec::new());
        for phrase in &self.miss.derivation.phrases {
            let nonterminal = self.grammar.nonterminal(phrase.nonterminal);
            let mut rules = nonterminal.rules.iter().map(|&rule| self.grammar.rule(rule));
            if seen.len() < MAX_WORDS
                && !seen.contains(&phrase.nonterminal)
                && let Some(rule) = rules.find(|rule| rule.is_procedural)
            {
                seen.push(phrase.nonterminal);
                finding.note = (finding.note)
                    .label(
                        self.words.place(&phrase.vertices),
                        format!("this would be a `{}`", nonterminal.name),
                    )
                    .label(self.grammar.sources.place(rule.body_span), "this can rule it out");
            }
        }
        (!seen.is_empty()).then_some(finding)
    }
}
