//! What Japanese analysers write: MeCab's layouts, Juman++'s spaces, GiNZA's CoNLL-U.

use serde_json::Value;

use crate::support::{Folder, Run, case, example};

fn text_of(name: &str) -> String {
    std::fs::read_to_string(case(&format!("files/{name}"))).unwrap()
}

fn heads(format: &str, input: &str) -> Run {
    let grammar = example("japanese.dcg");
    Folder::with(&[]).pipe(&["parse", &grammar, "--input", format, "--format", "heads"], input)
}

fn depend(arguments: &[&str], input: &str) -> Run {
    let grammar = case("files/any.dcg");
    Folder::with(&[]).pipe(&[&["depend", &grammar, "--head-final"], arguments].concat(), input)
}

fn words(input: &str) -> Vec<String> {
    let run = depend(&["--format", "json"], input);
    let answer: Value = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}"));
    serde_json::from_value(answer["words"].clone()).unwrap()
}

/// What a grammar sees of each token: its word, lemma, tag, subtag and form.
fn fields(format: &str, input: &str) -> String {
    let grammar = "s(Ts) --> sequence(t, Ts).
        t(Fields) --> [{word: W, lemma: L, tag: T, subtag: S, form: F}],
            { include(nonvar, [W, L, T, S, F], Fields) }.";
    let arguments = ["parse", "g.dcg", "--input", format, "--format", "category"];
    Folder::with(&[("g.dcg", grammar)]).pipe(&arguments, input).out.replace('\'', "")
}

#[test]
fn each_of_mecabs_layouts_gives_the_same_heads() {
    let unidic = text_of("unidic.txt");
    let chasen = text_of("chasen.txt");
    let stripped =
        |text: &str| text.lines().map(|line| line.trim_end().to_owned() + "\r\n").collect();
    let inputs: [String; 5] =
        [text_of("juman-control.txt"), stripped(&unidic), stripped(&chasen), unidic, chasen];
    let run = heads("mecab", &inputs.concat());
    assert_eq!(run.out, "3 3 0\n".repeat(5), "{}", run.err);
}

#[test]
fn each_layout_has_its_fields_in_its_own_columns() {
    let verb = "s([[読ん,読む,動詞,一般,連用形-撥音便]])\n";
    let cases = [
        ("読ん\tヨン\tヨム\t読む\t動詞-一般\t五段-マ行\t連用形-撥音便\t1", verb),
        ("B\t読ん\tヨン\tヨム\t読む\t動詞-一般\t五段-マ行\t連用形-撥音便\t1", verb),
        ("読ん\tヨン\t読む\t動詞-一般\t五段・マ行\t連用形-撥音便", verb),
        ("読ん\t動詞,一般,*,*,五段-マ行,連用形-撥音便\t読む", verb),
        ("読ん\t動詞-自立", "s([[読ん,動詞,自立]])\n"),
        ("読ん\t動詞子音動詞マ行-タ系連用テ形", "s([[読ん,動詞,タ系連用テ形]])\n"),
        (
            "名詞\tメーシ\tメイシ\t名詞\t名詞-普通名詞-一般\t\t\t0",
            "s([[名詞,名詞,名詞,普通名詞]])\n",
        ),
        (
            "パン\tパン\tパン\tパン-pao\t名詞-普通名詞-一般\t\t\t1",
            "s([[パン,パン,名詞,普通名詞]])\n",
        ),
        (",\t,\t,\t名詞-サ変接続\t\t", "s([[,,,,名詞,サ変接続]])\n"),
    ];
    for (line, expected) in cases {
        assert_eq!(fields("mecab", line), expected, "{line}");
    }
}

#[test]
fn chamame_begins_each_sentence_with_a_mark() {
    let line =
        |mark, word| format!("{mark}\t{word}\tエー\tエー\t{word}\t名詞-普通名詞-一般\t\t\t1\n");
    let input = [line("B", "猫"), line("", "B"), line("B", "犬")].concat();
    let run = depend(&["--format", "json"], &input);
    let sentences: Vec<&str> =
        run.out.lines().map(|line| line.split('"').nth(3).unwrap()).collect();
    assert_eq!(sentences, ["猫B", "犬"]);
}

#[test]
fn columns_are_detected_and_read_back_from_cabochas_format() {
    assert_eq!(
        words("3\t3\t3\t名詞-数\t\t\n人\tニン\t人\t名詞-接尾-助数詞\t\t\nEOS\n"),
        ["3", "人"]
    );
    for name in ["unidic.txt", "chasen.txt"] {
        let written = depend(&["--format", "cabocha"], &text_of(name)).out;
        assert_eq!(fields("mecab", &written), fields("mecab", &text_of(name)));
    }
}

#[test]
fn a_line_that_has_no_known_layout_is_refused() {
    let cases = [
        ("本\tホン\t本\n", "not a morpheme in MeCab's format"),
        ("本\tホン\n", "not a morpheme in MeCab's format"),
        ("本 を 読む\n", "not a morpheme in MeCab's format"),
        ("books\tbook\tNOUN\n", "not a morpheme in MeCab's format"),
        (&text_of("ginza.conllu"), "looks like CoNLL-U"),
        (&text_of("head.knp"), "looks like KNP's"),
    ];
    for (input, complaint) in cases {
        let run = depend(&["--input", "mecab"], input);
        assert!(run.status == 2 && run.err.contains(complaint), "{input}: {run:?}");
    }
    assert!(depend(&["--input", "knp"], &text_of("chasen.txt")).err.contains("looks like MeCab's"));
}

#[test]
fn ginzas_conllu_gives_bunsetsu_with_its_marks_or_without() {
    let marked = text_of("ginza.conllu");
    let unmarked = marked.replace("BunsetuBILabel=B", "_").replace("BunsetuBILabel=I", "_");
    let joined = marked.replacen("obj\t_\tBunsetuBILabel=B", "obj\t_\tBunsetuBILabel=I", 1);
    assert_eq!(heads("conllu", &[marked, unmarked, joined].concat()).out, "3 3 0\n3 3 0\n2 0\n");

    let verb =
        "1\t読ん\t読む\tVERB\t動詞-一般\t_\t0\troot\t_\tInf=五段-マ行,連用形-撥音便|Reading=ヨン\n";
    assert_eq!(fields("conllu", verb), "s([[読ん,読む,VERB,動詞-一般,連用形-撥音便]])\n");
}

#[test]
fn a_word_of_jumanpp_may_have_a_space() {
    assert_eq!(words(&text_of("jumanpp-space.txt")), ["Mac", " ", "OS", "を", "使う"]);
    assert_eq!(words(&text_of("jumanpp-space.knp")), ["どうも", "(o o)", "行く"]);
    for spelt in ["New\\␣York", "New\\ York", "New York"] {
        let line = format!("{spelt} {spelt} {spelt} 名詞 6 地名 4 * 0 * 0 NIL\nEOS\n");
        assert_eq!(words(&line), ["New York"], "{spelt}");
    }

    let uneven = depend(&["--input", "knp"], "a b えー a b 名詞 6 地名 4 * 0 * 0 NIL\nEOS\n");
    assert!(uneven.status == 2 && uneven.err.contains("not a morpheme"), "{uneven:?}");
}

#[test]
fn a_nouns_suffix_is_not_the_content_word() {
    let written = depend(&["--format", "cabocha"], &text_of("head.knp")).out;
    let positions = written.lines().filter_map(|line| line.strip_prefix("* ")?.split(' ').nth(2));
    assert_eq!(positions.collect::<Vec<_>>(), ["0/2", "1/1"]);

    let rows = depend(&["--format", "conllu"], &text_of("head.knp")).out;
    assert!(rows.contains("\t学生たちは\t学生\t") && rows.contains("\t友人だ\t友人\t"), "{rows}");
}
