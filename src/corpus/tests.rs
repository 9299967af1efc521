//! Tests of reading and writing sentences in each format.

use crate::corpus::formats::{cabocha, conllu};
use crate::corpus::{DependencyTree, Field, InputFormat, Sentence, SentenceReader, TagSet};
use crate::text::Lines;

fn read(text: &str, format: InputFormat) -> Vec<Result<Sentence, String>> {
    let reader = SentenceReader::new(Lines::of_text("in", text), format);
    reader.map(|sentence| sentence.map_err(|error| error.to_string())).collect()
}

fn one(text: &str, format: InputFormat) -> Sentence {
    let [sentence] = read(text, format).try_into().unwrap();
    sentence.unwrap()
}

fn forms(sentence: &Sentence) -> Vec<&str> {
    sentence.tokens.iter().map(|token| token.form()).collect()
}

const CONLLU: &str = "# text = Don't #\n\
    1-2\tDon't\t_\t_\t_\t_\t_\t_\t_\t_\n\
    1\tDo\tdo\tAUX\tVB\tMood=Imp|VerbForm=Fin\t0\troot\t0:root\tA=b\n\
    2\tn't\tnot\tPART\tRB\t_\t1\tadvmod\t_\t_\n\
    2.1\tgo\tgo\tVERB\tVB\t_\t_\t_\t1:x\t_\n\
    3\t#\t_\tSYM\t_\t_\t1\tdep\t_\t_\n\n";

const KNP: &str = "# S-ID:1\n* 1P <x>\n+ 1D\n\
    # # # 特殊 1 記号 5 * 0 * 0 NIL\n* * * 特殊 1 記号 5 * 0 * 0\n+ + + 特殊 1 記号 5 * 0 * 0\n\
    \\  \\  \\  特殊 1 空白 6 * 0 * 0 NIL\n; ; ; 特殊 1 記号 5 * 0 * 0\n\
    * -1D\n+ -1D\nEOS EOS EOS 名詞 6 普通名詞 1 * 0 * 0 NIL\n\
    読んだ よんだ 読む 動詞 2 * 0 子音動詞マ行 9 タ形 10 \"代表表記:読む/よむ 他\"\n\
    @ 読んだ よんだ 詠む 動詞 2 * 0 子音動詞マ行 9 タ形 10 NIL\nEOS\n";

const IPADIC: &str =
    "EOS\t名詞,一般,*,*,*,*,*\n読ん\t動詞,自立,*,*,五段・マ行,連用タ接続,読む,ヨン,ヨン\nEOS\n";

#[test]
fn conllu_passes_through_unchanged() {
    let sentence = one(CONLLU, InputFormat::Conllu);
    assert_eq!(forms(&sentence), ["Do", "n't", "#"]);
    assert_eq!(sentence.tokens[0].features().last(), Some(("VerbForm", "Fin")));
    assert_eq!(sentence.tokens[2].lemma(), "#");
    let mut out = String::new();
    conllu::write(&mut out, &sentence, Some(sentence.gold().unwrap()));
    assert_eq!(out, CONLLU);
}

#[test]
fn the_root_is_the_word_with_head_0_whatever_its_label() {
    for label in ["root", "ROOT", "null", "_"] {
        let sentence = one(&CONLLU.replace("\troot", &format!("\t{label}")), InputFormat::Conllu);
        assert_eq!(sentence.gold().unwrap().heads, [0, 1, 1]);
    }
}

#[test]
fn bad_heads_trouble_only_those_who_ask_for_them() {
    for (head, why) in [("9", "outside"), ("2", "cycle"), ("x", "not a number")] {
        let text = CONLLU.replace("1\tadvmod", &format!("{head}\tadvmod"));
        let error = one(&text, InputFormat::Conllu).gold().unwrap_err().to_string();
        assert!(error.starts_with("in:4:") && error.contains(why), "{error}");
    }
}

#[test]
fn words_that_look_like_mark_up_are_words_and_read_back() {
    let sentence = one(KNP, InputFormat::Knp);
    assert_eq!(forms(&sentence), ["#", "*", "+", " ", ";", "EOS", "読んだ"]);
    assert_eq!(sentence.bunsetsu, Some(vec![0..5, 5..7]));
    let gold = sentence.gold().unwrap();
    assert_eq!(*gold, DependencyTree { heads: vec![2, 0], labels: vec!["P".into(), "D".into()] });

    let mut out = String::new();
    cabocha::write(&mut out, &sentence, Some(gold), &[]);
    let again = one(&out, InputFormat::Mecab);
    assert_eq!((forms(&again), &again.bunsetsu), (forms(&sentence), &sentence.bunsetsu));
    assert_eq!(again.gold().unwrap(), gold);
    assert_eq!(again.tokens[6].get(Field::ConjugationForm), "タ形");
}

#[test]
fn mecab_dictionaries_give_the_same_view() {
    let juman = "EOS\t名詞,組織名,*,*,*,*,*\n読んだ\t動詞,*,子音動詞マ行,タ形,読む,よんだ,代表表記:読む/よむ\nEOS";
    for (text, tag_set, form) in
        [(IPADIC, TagSet::Ipadic, "連用タ接続"), (juman, TagSet::Juman, "タ形")]
    {
        let sentence = one(text, InputFormat::Mecab);
        assert_eq!(sentence.tag_set, Some(tag_set));
        let [unknown, verb] = &sentence.tokens[..] else { panic!() };
        assert_eq!((unknown.lemma(), unknown.tag()), ("EOS", "名詞"));
        assert_eq!((verb.lemma(), verb.get(Field::ConjugationForm)), ("読む", form));
    }
}

#[test]
fn the_last_slash_divides_word_from_tag() {
    let results = read("\n1/2/CD\u{3000}//SYM\n a/DT cat\n", InputFormat::Tagged);
    assert_eq!(forms(results[0].as_ref().unwrap()), ["1/2", "/"]);
    assert!(results[1].as_ref().unwrap_err().starts_with("in:3:7: `cat`"));
}

#[test]
fn a_malformed_line_costs_one_sentence_and_is_named() {
    for (good, format) in
        [(CONLLU, InputFormat::Conllu), (KNP, InputFormat::Knp), (IPADIC, InputFormat::Mecab)]
    {
        let bad = good.replacen('\n', "\nrubbish\n", 1);
        let results = read(&format!("{good}{bad}{good}"), format);
        let [Ok(_), Err(error), Ok(last)] = &results[..] else { panic!("{results:?}") };
        let lines = good.lines().count();
        assert!(error.starts_with(&format!("in:{}:1:", lines + 2)), "{error}");
        assert_eq!(last.line, 2 * lines + 2);
    }
}

#[test]
fn formats_are_told_from_their_first_lines() {
    for (text, format) in [
        (CONLLU, InputFormat::Conllu),
        (KNP, InputFormat::Knp),
        (IPADIC, InputFormat::Mecab),
        ("EOS\n* 0 -1D 0/0 0.0\n#\t特殊,記号,*,*,*,*,*\nEOS\n", InputFormat::Mecab),
        ("* 0 -1D\n本 ほん * 名詞 普通名詞 * *\nEOS\n", InputFormat::Knp),
        ("\nI/PRP see/VBP\n", InputFormat::Tagged),
        ("either and/or both\n", InputFormat::Text),
    ] {
        let reader = SentenceReader::detecting(Lines::of_text("in", text), InputFormat::Text);
        assert_eq!(reader.format(), format, "{text}");
        assert_eq!(reader.map(Result::unwrap).count(), 1);
    }
}

/// `text` with a few runs of characters replaced by others that mean something in some format.
fn damaged(text: &str, rng: &mut fastrand::Rng) -> String {
    let marks: Vec<char> = "\t\n ,\"*#012D名-".chars().collect();
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..6) {
        let start = rng.usize(..characters.len());
        let end = characters.len().min(start + rng.usize(..4));
        let replacement = (0..rng.usize(..=2)).map(|_| marks[rng.usize(..marks.len())]);
        characters.splice(start..end, replacement);
    }
    characters.into_iter().collect()
}

#[test]
fn damaged_input_never_panics() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut survivors = 0;
    for _ in 0..500 {
        for (text, format) in
            [(CONLLU, InputFormat::Conllu), (KNP, InputFormat::Knp), (IPADIC, InputFormat::Mecab)]
        {
            for sentence in read(&damaged(text, &mut rng), format).into_iter().flatten() {
                let gold = sentence.gold().ok();
                assert!(gold.is_none_or(|gold| gold.heads.len() == sentence.unit_count()));
                conllu::write(&mut String::new(), &sentence, gold);
                cabocha::write(&mut String::new(), &sentence, gold, &[]);
                survivors += 1;
            }
        }
    }
    assert!(survivors > 200, "too few damaged sentences could be read: {survivors}");
}
