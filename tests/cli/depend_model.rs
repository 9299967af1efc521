//! `kakari train dependency`, and what `depend`, `eval` and a grammar do with the model.

use std::fs;
use std::process::Command;

use crate::support::{Folder, Run, shared};

/// CoNLL-U for sentences written as `form/UPOS/XPOS/head/label ...`.
fn conllu(sentences: &[&str]) -> String {
    let row = |(id, word): (usize, &str)| {
        let [form, upos, xpos, head, label] = word.split('/').collect::<Vec<_>>()[..] else {
            panic!()
        };
        format!("{id}\t{form}\t_\t{upos}\t{xpos}\t_\t{head}\t{label}\t_\t_\n")
    };
    sentences
        .iter()
        .map(|words| (1..).zip(words.split(' ')).map(row).collect::<String>() + "\n")
        .collect()
}

fn english() -> String {
    conllu(&[
        "the/DET/DT/2/det owl/NOUN/NN/3/nsubj sleeps/VERB/VBZ/0/ROOT",
        "a/DET/DT/2/det cat/NOUN/NN/3/nsubj sees/VERB/VBZ/0/ROOT the/DET/DT/5/det owl/NOUN/NN/3/obj",
        "cats/NOUN/NNS/2/nsubj see/VERB/VBP/0/ROOT a/DET/DT/4/det mouse/NOUN/NN/2/obj ./PUNCT/./2/punct",
        "a/DET/DT/2/det talk/NOUN/NN/3/nsubj began/VERB/VBD/0/ROOT on/ADP/IN/5/case owls/NOUN/NNS/2/nmod",
    ])
    .repeat(10)
}

fn japanese() -> String {
    let morpheme = |word| match word {
        "まず" => "副詞 8 * 0 * 0 * 0",
        "この" => "指示詞 7 連体詞形態指示詞 2 * 0 * 0",
        "を" | "が" => "助詞 9 格助詞 1 * 0 * 0",
        "読む" | "見る" => "動詞 2 * 0 母音動詞 1 基本形 2",
        _ => "名詞 6 普通名詞 1 * 0 * 0",
    };
    let line = |item: &'static str| match item.ends_with('D') {
        true => format!("* {item}\n+ {item}\n"),
        false => format!("{item} {item} {item} {} NIL\n", morpheme(item)),
    };
    let sentences = [
        "3D まず 3D 猫 が 3D 鳥 を -1D 見る",
        "1D この 3D 猫 が 3D 本 を -1D 読む",
        "3D 鳥 が 2D この 3D 猫 を -1D 見る",
    ];
    sentences
        .map(|items| items.split(' ').map(line).collect::<String>() + "EOS\n")
        .concat()
        .repeat(10)
}

/// A folder with a `corpus` and the `model` trained on it.
fn trained(corpus: &str) -> (Folder, Run) {
    let folder = Folder::with(&[("corpus", corpus)]);
    let run = folder.run(&["train", "dependency", "corpus", "-o", "model"]);
    assert_eq!(run.status, 0, "{run:?}");
    (folder, run)
}

fn score(run: &Run, name: &str) -> f64 {
    let line = run.out.lines().find_map(|line| line.strip_prefix(name));
    line.unwrap_or_else(|| panic!("{run:?}")).split('%').next().unwrap().trim().parse().unwrap()
}

#[test]
fn training_counts_crossing_trees_and_repeats_to_the_byte() {
    let (folder, run) = trained(&english());
    assert!(run.err.contains("40 sentences, 180 words; 10 non-projective"), "{run:?}");
    let with_seed = |seed| {
        folder.run(&["train", "dependency", "corpus", "-o", "other", "--seed", seed]);
        fs::read(folder.path().join("other")).unwrap()
    };
    let model = fs::read(folder.path().join("model")).unwrap();
    assert!(with_seed("1") == model && with_seed("2") != model);
    // Each crossing tree loses the one link that no projective tree can have.
    let run = folder.run(&["eval", "model", "corpus"]);
    assert_eq!((score(&run, "unlabelled attachment"), score(&run, "exact match")), (94.44, 75.0));
}

#[test]
fn words_are_parsed_from_either_tag_or_from_none() {
    let (folder, _) = trained(&english());
    let rows = conllu(&["the/DET/DT/2/det mouse/NOUN/NN/3/nsubj sleeps/VERB/VBZ/0/ROOT"]);
    let expected = format!("# sent_id = 1\n# text = the mouse sleeps\n{rows}");
    for input in
        ["the/DET mouse/NOUN sleeps/VERB", "the/DT mouse/NN sleeps/VBZ", "the mouse sleeps"]
    {
        let run = folder.run(&["depend", "model", input, "--format", "conllu"]);
        assert_eq!((&*run.out, &*run.err), (&*expected, ""));
    }
    let run =
        folder.pipe(&["depend", "model", "--format", "heads"], "the/D owl/N sleeps/V\n".repeat(2));
    assert_eq!((&*run.out, run.err.matches("does not know").count()), ("2 3 0\n2 3 0\n", 1));
}

#[test]
fn all_but_the_links_passes_through_and_given_heads_are_never_read() {
    let (folder, _) = trained(&english());
    let sentence = |[a, b, c]: [&str; 3]| {
        format!(
            "# sent_id = 1\n1-2\ttheowl\t_\t_\t_\t_\t_\t_\t_\t_\n1\tthe\tthe\tDET\t_\tA=B\t{a}\t2:det\tX\n\
             2\towl\towl\tNOUN\tNN\t_\t{b}\t_\t_\n2.1\tis\t_\t_\t_\t_\t_\t_\t3:x\t_\n\
             3\tsleeps\tsleep\tVERB\tVBZ\t_\t{c}\t_\tSpaceAfter=No\n\n"
        )
    };
    let input = sentence(["0\tx", "9\ty", "3\tz"]) + "1\tbroken\n\n" + &sentence(["_\t_"; 3]);
    let run = folder.pipe(&["depend", "model", "--format", "conllu"], input);
    assert_eq!(run.out, sentence(["2\tdet", "3\tnsubj", "0\tROOT"]).repeat(2));
    assert!(run.status == 2 && run.err.contains("<stdin>:8"), "{run:?}");
}

const JUMAN: &str = "まず\t副詞,*,*,*,まず,まず,*\nこの\t指示詞,連体詞形態指示詞,*,*,この,この,*\n\
    本\t名詞,普通名詞,*,*,本,ほん,*\nを\t助詞,格助詞,*,*,を,を,*\n読む\t動詞,*,子音動詞マ行,基本形,読む,よむ,*\nEOS\n";

#[test]
fn bunsetsu_are_found_in_mecab_output_and_written_as_cabocha_does() {
    let (folder, _) = trained(&japanese());
    let run = folder.pipe(&["depend", "model", "--format", "cabocha"], format!("EOS\n{JUMAN}"));
    let (chunks, others): (Vec<_>, Vec<_>) =
        run.out.lines().partition(|line| line.starts_with("* "));
    let chunks: Vec<_> = chunks.iter().map(|line| line.rsplit_once(' ').unwrap().0).collect();
    assert_eq!(chunks, ["* 0 3D 0/0", "* 1 2D 0/0", "* 2 3D 0/1", "* 3 -1D 0/0"]);
    assert_eq!((others.join("\n") + "\n", &*run.err, run.status), (format!("EOS\n{JUMAN}"), "", 0));

    let ipadic = "この\t連体詞,*,*,*,*,*,この,コノ,コノ\n本\t名詞,一般,*,*,*,*,本,ホン,ホン\n\
        を\t助詞,格助詞,一般,*,*,*,を,ヲ,ヲ\n見\t動詞,自立,*,*,一段,連用形,見る,ミ,ミ\n\
        た\t助動詞,*,*,*,特殊・タ,基本形,た,タ,タ\nEOS\n";
    let run = folder.pipe(&["depend", "model", "--format", "json"], ipadic);
    assert!(
        run.out.contains(r#"["この","本を","見た"]"#) && run.out.contains("[2,3,0]"),
        "{run:?}"
    );
    assert!(run.status == 0 && run.err.contains("JUMAN"), "{run:?}");

    let run = folder.run(&["depend", "model", "本を読む"]);
    assert!(run.status == 2 && run.err.contains("mecab"), "{run:?}");
}

#[test]
fn a_grammar_constrains_the_models_preferences() {
    let (folder, _) = trained(&english());
    let penalties = "penalty(M, H, _, Cost) :- allowed(M, H), link_score(M, H, P), Cost is -log(P).
        root_penalty(W, Cost) :- link_score(W, 0, P), Cost is -log(P).";
    for (allowed, heads) in [
        ("allowed(_, _).", "2 3 0\n"),
        ("allowed(M, H) :- M.index + 1 =\\= H.index ; M.index = 2.", "3 3 0\n"),
    ] {
        fs::write(folder.path().join("g.dcg"), format!("{penalties}\n{allowed}")).unwrap();
        let run = folder.run(&[
            "depend",
            "g.dcg",
            "the owl sleeps",
            "--model",
            "model",
            "--format",
            "heads",
        ]);
        assert_eq!(run.out, heads, "{run:?}");
    }
}

#[test]
fn link_scores_weigh_rules_and_belong_to_their_own_sentence() {
    let (folder, _) = trained(&english());
    let grammar = "s(Head) --> [_], [_], [_], rest, { weight(Head, P) } @ P.
        rest --> [] | [_], rest.
        weight(Head, P) :- ( has_link_model -> member(Head, [0, 1, 3]), link_score(2, Head, P) ; Head = none, P = 1 ).";
    fs::write(folder.path().join("g.dcg"), grammar).unwrap();
    let mut arguments = vec!["parse", "g.dcg", "--input", "words", "--format", "category"];
    let input = "the owl sleeps\ncats see a mouse\n";
    assert_eq!(folder.pipe(&arguments, input).out, "s(none)\ns(none)\n");
    arguments.extend(["--model", "model"]);
    assert_eq!(folder.pipe(&arguments, input).out, "s(3)\ns(0)\n");
}

#[test]
fn a_faulty_corpus_is_named_by_line_and_leaves_the_old_model() {
    let corpus = english().replacen("\tVERB\tVBZ", " VERB", 1).replacen("\t3\tobj", "\t33\tobj", 1);
    let folder = Folder::with(&[("bad.conllu", &corpus), ("model", "old")]);
    let run = folder.run(&["train", "dependency", "bad.conllu", "-o", "model"]);
    assert!(
        run.status == 2 && run.err.contains("bad.conllu:3") && run.err.contains("bad.conllu:9"),
        "{run:?}"
    );
    assert_eq!(fs::read_to_string(folder.path().join("model")).unwrap(), "old");

    let (_, run) = trained(&japanese().replacen("* 3D", "* 0D", 1));
    assert!(run.err.contains("corpus:1") && run.err.contains("29 sentences"), "{run:?}");
}

#[test]
fn a_damaged_model_is_refused() {
    let (folder, _) = trained(&japanese());
    let model = fs::read_to_string(folder.path().join("model")).unwrap();
    let mut lines: Vec<_> = model.lines().collect();
    lines.remove(5);
    for (text, message) in [
        (model[..model.len() / 2].to_owned(), "truncated"),
        (model[..20].to_owned(), "truncated"),
        (lines.join("\n"), "damaged"),
        (model.replacen("format 1", "format 2", 1), "update kakari"),
        (model.replacen("dependency", "tags", 1), "is a tags model"),
        ("\u{1}\0\0binary".into(), "model"),
    ] {
        fs::write(folder.path().join("model"), text).unwrap();
        let run = folder.pipe(&["depend", "model"], JUMAN);
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(message), "{run:?}");
    }
}

#[test]
fn two_files_of_parses_are_compared() {
    let gold = conllu(&["a/X/X/2/det b/X/X/0/root c/X/X/2/obj d/X/X/3/nmod"]);
    let found = conllu(&["a/X/X/2/det b/X/X/0/ROOT c/X/X/2/obl d/X/X/2/nmod"]);
    let run = Folder::with(&[("gold", &gold), ("found", &found)]).run(&["eval", "found", "gold"]);
    assert_eq!(
        (score(&run, "unlabelled attachment"), score(&run, "labelled attachment")),
        (75.0, 50.0)
    );

    // Of 3 links scored, cutting 猫|が spoils only that of 猫が; the last bunsetsu is not scored.
    let gold = japanese().split_inclusive("EOS\n").next().unwrap().to_owned();
    let found = gold.replace("3D", "4D").replace("\nが", "\n* 4D\nが");
    let run = Folder::with(&[("gold", &gold), ("found", &found)]).run(&["eval", "found", "gold"]);
    assert_eq!(score(&run, "unlabelled attachment"), 66.67);
}

fn trained_on(corpus: &str, rounds: &str) -> Folder {
    let folder = Folder::with(&[]);
    let run =
        folder.run(&["train", "dependency", &shared(corpus), "-o", "model", "--rounds", rounds]);
    assert_eq!(run.status, 0, "{run:?}");
    folder
}

#[test]
#[ignore = "needs ../shared, and mecab with the JUMAN dictionary"]
fn wac_is_parsed_as_well_as_promised() {
    let folder = trained_on("treebanks/wac/train.knp", "8");
    let run = folder.run(&["eval", "model", &shared("treebanks/wac/dev.knp")]);
    assert!(score(&run, "unlabelled attachment") >= 90.0, "{run:?}");
    let bunsetsu_f1 = score(&run, "bunsetsu F1");

    fs::write(folder.path().join("text"), "まずこの本を読む\n彼はマラソンと綱引きに参加する。\n")
        .unwrap();
    let mut mecab = Command::new("mecab");
    mecab.args(["-d", "/var/lib/mecab/dic/juman-utf8", "text"]).current_dir(folder.path());
    let run =
        folder.pipe(&["depend", "model", "--format", "heads"], mecab.output().unwrap().stdout);
    assert_eq!((&*run.out, &*run.err), ("4 3 4 0\n4 3 4 0\n", ""));
    assert!(bunsetsu_f1 >= 98.4, "bunsetsu F1 is {bunsetsu_f1}");
}

#[test]
#[ignore = "needs ../shared"]
fn gum_is_parsed_as_well_as_promised() {
    let folder = trained_on("treebanks/gum/train.conllu", "3");
    let run = folder.run(&["eval", "model", &shared("treebanks/gum/dev.conllu")]);
    assert!(score(&run, "unlabelled attachment") >= 85.0, "{run:?}");
}
