//! Trains on toy treebanks, and parses with the grammars that result.

use super::{Pcfg, PcfgOptions, train};
use crate::chart::{Parser, Settings};
use crate::corpus::formats::penn::treebank;
use crate::corpus::{Sentence, Value};
use crate::grammar::Loader;

const TREES: &str = "
(S (NP-SBJ (D a) (N girl)) (VP (V saw) (NP (D the) (A big) (N moon))))
(S (NP-SBJ (N girls)) (VP (V saw) (NP (D a) (N girl))))";

fn grammar(options: PcfgOptions) -> Pcfg {
    train(&treebank(TREES), options, &mut |_| ()).unwrap()
}

#[test]
fn the_plain_grammar_holds_relative_frequencies() {
    let text = grammar(PcfgOptions::PLAIN).to_string();
    let nouns = "'NP' --> 'D', 'N' @ 0.5.\n'NP' --> 'D', 'A', 'N' @ 0.25.\n'NP' --> 'N' @ 0.25.\n";
    for part in ["'ROOT' --> 'S' @ 1.0.\n", nouns, "a := 'D' @ 0.666667.\n"] {
        assert!(text.contains(part), "{text}");
    }
    assert!(!text.contains("unknown_word"));
}

#[test]
fn markovisation_names_the_mother_and_the_next_sister() {
    let text =
        grammar(PcfgOptions { vertical: 2, horizontal: Some(1), ..PcfgOptions::PLAIN }).to_string();
    for rule in ["'NP^VP' --> '@NP|N', 'N^NP' @ 1.0.", "'@NP|N' --> '@NP|A', 'A^NP' @ 0.333333."] {
        assert!(text.contains(rule), "{text}");
    }
}

#[test]
fn every_category_is_a_distribution() {
    let Pcfg { rules, lexicon, .. } = grammar(PcfgOptions::default());
    let mut sums = std::collections::BTreeMap::new();
    let of_rules = rules.iter().flat_map(|(mother, row)| row.values().map(move |p| (mother, p)));
    for (category, share) in of_rules.chain(lexicon.entries.values().flatten()) {
        *sums.entry(category).or_insert(0.0) += share;
    }
    assert!(sums.values().all(|sum: &f64| (sum - 1.0).abs() < 1e-9), "{sums:?}");
    let mut daughters = rules.values().flat_map(|row| row.keys()).flatten();
    assert!(daughters.all(|daughter| sums.contains_key(daughter)));
}

#[test]
fn a_word_that_predicts_its_context_becomes_a_mark() {
    let trees = "(S (N x) (PP (P of) (N y)))\n(S (SBAR (N y) (P if)) (V z))\n".repeat(200);
    let grammar = train(&treebank(&trees), PcfgOptions::default(), &mut |_| ()).unwrap();
    assert!(
        grammar.lexicon.entries["if"].keys().eq(["P^SBAR+if"]),
        "{:?}",
        grammar.lexicon.entries["if"]
    );
}

#[test]
fn a_word_without_a_tag_is_placed() {
    let error = train(&treebank("(S (N a))\n(S (N a) b c)"), PcfgOptions::PLAIN, &mut |_| ()).err();
    assert!(error.unwrap().to_string().starts_with("test:2:1: the word `b` has no tag"));
}

#[test]
fn the_grammars_own_clauses_give_the_trainers_classes() {
    let rare = (0..20)
        .map(|n| char::from(b'a' + n))
        .map(|c| format!("(N {c}ing) (N Z{c}és) (N 漢{c}) (N {c}-ed)"));
    let trees = format!("(S {} (-LRB- -LRB-))", rare.collect::<String>());
    let trained = train(&treebank(&trees), PcfgOptions::default(), &mut |_| ()).unwrap();
    let grammar = Loader::of_text("test.dcg", &trained.to_string()).load().grammar.unwrap();
    let mut parser = Parser::new(&grammar, Settings::default()).unwrap();
    let mut substitute = |word: &str| {
        parser.parse(Sentence::of_words([word]).lattice(&grammar).unwrap()).unwrap();
        assert!(parser.next_tree().unwrap().unwrap().words().eq([word]));
        let Value::Spelt(Some(read_as)) = parser.lattice().words[0].value else { panic!() };
        read_as.name()
    };
    assert_eq!(
        ["walking", "Cafés", "1,000", "("].map(&mut substitute),
        ["<unk-lower-ing>", "<unk-capital-és>", "<unk-number>", "-LRB-"]
    );
    let mut random = fastrand::Rng::with_seed(9);
    let pieces = [
        "ing", "ng", "és", "É", "Q", "q", "-", "ed", "7", "７", "の", "カ", "漢", "'", "ß", "Σ",
        "İ", "ǅ", "[]", ".",
    ];
    for _ in 0..1000 {
        let word: String = (0..random.usize(1..4)).flat_map(|_| random.choice(pieces)).collect();
        let class = trained.lexicon.classes.as_ref().unwrap().of(&word);
        assert!(
            trained.lexicon.entries.contains_key(&word) || substitute(&word) == class,
            "{word}"
        );
    }
}

#[test]
fn words_and_tags_that_look_like_syntax_read_back() {
    let odd = ["[]", "{}", "!", ",", "|", ".", ";", "-->", ":-", "is", "'", "\\", "%", "_", "007"];
    let trees: String = odd.iter().map(|name| format!("(S ({name} {name}) (N x))\n")).collect();
    for options in [PcfgOptions::PLAIN, PcfgOptions::default()] {
        let text = train(&treebank(&trees), options, &mut |_| ()).unwrap().to_string();
        let loaded = Loader::of_text("test.dcg", &text).load();
        let grammar = loaded.grammar.unwrap_or_else(|| panic!("{}", loaded.diagnostics[0]));
        let mut parser = Parser::new(&grammar, Settings::default()).unwrap();
        for word in odd {
            parser.parse(Sentence::of_words([word, "x"]).lattice(&grammar).unwrap()).unwrap();
            assert!(parser.next_tree().unwrap().is_some(), "{word}");
        }
    }
}
