//! The Japanese example: raw text, the pair table, the shape of its forest, and tagged input.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

use crate::support::{Folder, Run, case, example, shared};

const MARATHON: &str = "彼はマラソンと綱引きに参加する。";

fn parse(arguments: &[&str], input: &str) -> Run {
    Folder::with(&[]).pipe(&[&["parse", &example("japanese.dcg")], arguments].concat(), input)
}

fn answers(arguments: &[&str], input: &str) -> Vec<Value> {
    let run = parse(&[arguments, &["--format", "json"]].concat(), input);
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn joined(list: &Value) -> String {
    let text = |item: &Value| item.as_str().map_or_else(|| item.to_string(), str::to_owned);
    list.as_array().unwrap().iter().map(text).collect::<Vec<_>>().join(" ")
}

/// A parse's network, each arc written `from role to`.
fn arcs(parse: &Value) -> BTreeSet<String> {
    let network = &parse["network"];
    let name = |id: &Value| network["nodes"][id.as_u64().unwrap() as usize - 1]["name"].clone();
    let arc =
        |arc: &Value| joined(&[name(&arc["from"]), arc["role"].clone(), name(&arc["to"])].into());
    network["arcs"].as_array().unwrap().iter().map(arc).collect()
}

/// The figure on a line of what `kakari eval` printed.
fn percent(run: &Run, name: &str) -> f64 {
    let row = run.out.lines().find_map(|line| line.strip_prefix(name));
    row.unwrap_or_else(|| panic!("{run:?}")).split('%').next().unwrap().trim().parse().unwrap()
}

#[test]
fn the_papers_sentence_has_an_agent_and_a_group() {
    let drawing = "    彼は─────┐  agt:が
マラソンと─┐ │  conj
    綱引きに─┤  goal:に
    参加する。

(参加する)
├─ agt:が → [彼]
└─ goal:に → {マラソン, 綱引き}  junction: and
   ├─ member → [マラソン]
   └─ member → [綱引き]
";
    let run = parse(&[MARATHON], "");
    assert!(run.out.starts_with(drawing) && run.err.is_empty(), "{}{}", run.out, run.err);
    assert_eq!(parse(&[MARATHON, "--all", "--format", "heads"], "").out, "4 3 4 0\n4 4 4 0\n");
}

#[test]
fn the_suite_passes() {
    let run =
        Folder::with(&[]).run(&["test", &example("japanese.dcg"), &example("japanese.suite")]);
    assert_eq!(run.status, 0, "{}{}", run.out, run.err);
}

#[test]
fn a_failure_is_laid_to_the_link_that_cannot_be_made() {
    for (sentence, goal) in [("この読む。", "`depends("), ("彼が私が食べる。", "`takes(")]
    {
        let run = parse(&[sentence], "");
        assert!(run.status == 1 && run.err.contains(goal), "{}", run.err);
    }
}

#[test]
fn raw_text_is_cut_into_bunsetsu() {
    let best = &answers(&[], "まずこの本を読む\n")[0]["parses"][0];
    assert_eq!(joined(&best["words"]), "まず この 本を 読む");
    assert_eq!(joined(&best["heads"]), "4 3 4 0");
    let answers =
        answers(&[], "私が読んでいます。\n花が赤くない。\n大学図書館へ行く\n今日学校へ行く\n");
    let cuts: Vec<_> = answers.iter().map(|answer| joined(&answer["parses"][0]["words"])).collect();
    assert_eq!(
        cuts,
        ["私が 読んでいます。", "花が 赤くない。", "大学図書館へ 行く", "今日 学校へ 行く"]
    );
}

/// Checks the best analysis of each sentence, which is written as its bunsetsu with their heads.
fn assert_analyses(cases: &[(&str, &str)]) {
    let input: String = cases.iter().map(|(words, _)| words.replace(' ', "") + "\n").collect();
    let answers = answers(&[], &input);
    assert_eq!(answers.len(), cases.len());
    for (answer, &(words, heads)) in answers.iter().zip(cases) {
        let best = answer["parses"].get(0).expect(words);
        assert_eq!((&*joined(&best["words"]), &*joined(&best["heads"])), (words, heads));
    }
}

#[test]
fn everyday_sentences_are_analysed() {
    let cases = [
        ("今日は いい 天気ですね。", "3 3 0"),
        ("駅まで どのくらい かかりますか。", "3 3 0"),
        ("すみません、 トイレは どこですか。", "3 3 0"),
        ("この ケーキは とても おいしいです。", "2 4 4 0"),
        ("日本語を 少し 話すことができます。", "3 3 0"),
        ("窓を 開けても いいですか。", "2 3 0"),
        ("電車が 遅れたので、 会議に 間に合いませんでした。", "2 4 4 0"),
        ("田中さんは 東京に 住んでいます。", "3 3 0"),
        ("これは いくらですか。", "2 0"),
        ("そろそろ 帰りましょう。", "2 0"),
    ];
    let sentences = cases.map(|(words, _)| words.replace(' ', "") + "\n").concat();
    assert_eq!(sentences, std::fs::read_to_string(case("files/japanese.txt")).unwrap());
    assert_analyses(&cases);
}

#[test]
fn unknown_words_are_read_by_their_script_and_their_endings() {
    assert_analyses(&[
        ("冷蔵庫に 餃子が 三つしか ない。", "4 4 4 0"),
        ("財布を 盗まれて、 困っています。", "2 3 0"),
        ("珍しい 漢字の 読み方を 尋ねた。", "2 3 4 0"),
        ("ねこが ソファーで ねている。", "3 3 0"),
        ("宿題 やった？", "2 0"),
        ("とうきょうと", "0"),
        ("何を 思ったんだべ。", "2 0"),
    ]);
    let best = &answers(&[], "泥棒が金庫を動かした。\n")[0]["parses"][0];
    assert_eq!(Vec::from_iter(arcs(best)), ["動かす agt:が 泥棒", "動かす obj:を 金庫"]);
}

#[test]
fn web_text_is_analysed() {
    assert_analyses(&[
        ("詳しくは https://example.com/a?b=1を ご覧ください。", "3 3 0"),
        ("ｺﾝﾋﾞﾆで ｱｲｽを 買った😊", "3 3 0"),
        ("「行ってきます」と 言った…", "2 0"),
        ("・お会計は 3,500円です(^^)", "2 0"),
        ("楽しかった！ また 行こうね。", "3 3 0"),
        ("明日の 天気は", "2 0"),
    ]);
}

#[test]
fn a_negated_copula_is_one_bunsetsu() {
    let endings = ["ではありません", "ではない", "じゃなかった", "でもありませんでした", "でない"];
    let input = endings.map(|ending| format!("私は学生{ending}。\n")).concat();
    for (answer, ending) in answers(&[], &input).iter().zip(endings) {
        let best = &answer["parses"][0];
        assert_eq!(joined(&best["words"]), format!("私は 学生{ending}。"));
        assert_eq!(Vec::from_iter(arcs(best)), ["学生 subj:が 私"]);
        let nodes = best["network"]["nodes"].as_array().unwrap();
        assert!(nodes.iter().any(|node| node["properties"]["polarity"] == "no"), "{best}");
    }
}

#[test]
fn a_failure_names_the_stretch_at_fault() {
    let run = parse(&["私は本ををを読む。"], "");
    assert!(run.status == 1 && run.err.contains("`を`"), "{}", run.err);
}

#[test]
fn meanings_gather_into_one_network() {
    let cases: [(&str, &[&str]); 5] = [
        ("私が借りた本を読む。", &["借りる agt:が 私", "借りる obj 本", "読む obj:を 本"]),
        ("魚が猫に食べられた。", &["食べる obj:が 魚", "食べる agt:に 猫"]),
        ("パンは彼が食べる。", &["食べる obj:を パン", "食べる agt:が 彼"]),
        ("明日公園で彼と遊ぶ。", &["遊ぶ time 明日", "遊ぶ loc:で 公園", "遊ぶ with:と 彼"]),
        ("犬、猫、鳥", &["犬, 猫, 鳥 member 犬", "犬, 猫, 鳥 member 猫", "犬, 猫, 鳥 member 鳥"]),
    ];
    let answers = answers(&[], &cases.map(|(sentence, _)| sentence).join("\n"));
    for (index, (sentence, expected)) in cases.into_iter().enumerate() {
        let expected = expected.iter().map(|&arc| arc.to_owned()).collect();
        assert_eq!(arcs(&answers[index]["parses"][0]), expected, "{sentence}");
    }
}

#[test]
fn a_modifier_is_inside_a_coordination_or_outside_it() {
    let parses = &answers(&["--all"], "赤い花や蝶\n")[0]["parses"];
    assert!(arcs(&parses[0]).contains("赤い subj 花"));
    assert!(arcs(&parses[1]).contains("赤い subj 花, 蝶"));
}

/// The rows of the pair table that the links in a tree have reached, in pre-order.
fn rows_below(node: &Value, rows: &mut Vec<String>) {
    let category = node["category"].as_str().unwrap_or_default();
    rows.extend(category.split_once("row(").map(|(_, row)| row.trim_end_matches(')').into()));
    node["children"].as_array().into_iter().flatten().for_each(|child| rows_below(child, rows));
}

#[test]
fn each_row_of_the_pair_table_is_reached() {
    // A phrase, the heads of one of its analyses, and the rows that its links reach in that one.
    let cases = [
        ("私が食べる", "2 0", "1"),
        ("私が物を食べる", "3 3 0", "2 1"),
        ("若い人が食べる", "2 3 0", "1 3"),
        ("若い人が物を彼に与える", "2 5 5 5 0", "1 4 2 1"),
        ("彼と歩く", "2 0", "5"),
        ("彼と速く歩く", "3 3 0", "6 1"),
        ("物も家もある", "2 3 0", "13 7"),
        ("物も家も彼は持つ", "2 4 4 0", "13 8 1"),
        ("食べる物も", "2 0", "9"),
        ("食べる物も家も", "3 3 0", "10 13"),
        ("私が食べる物も家も", "2 4 4 0", "1 11 13"),
        ("私が食べる物も", "2 3 0", "1 12"),
        ("花と森も", "2 0", "13"),
        ("小さくて赤い花と", "2 3 0", "5 14"),
        ("花とかわいい蝶と", "3 3 0", "15 9"),
        ("小さくて赤い花と蝶と", "2 4 4 0", "5 16 13"),
    ];
    let answers = answers(&["--all"], &cases.map(|(phrase, ..)| phrase).join("\n"));
    for (index, (phrase, heads, expected)) in cases.into_iter().enumerate() {
        let mut parses = answers[index]["parses"].as_array().unwrap().iter();
        let parse = parses.find(|parse| joined(&parse["heads"]) == heads).expect(phrase);
        let mut rows = Vec::new();
        rows_below(&parse["tree"], &mut rows);
        assert_eq!(rows.join(" "), expected, "{phrase}");
        assert!(rows.contains(&(index + 1).to_string()), "{phrase}");
    }
}

#[test]
fn pair_check_chooses_as_the_papers_table_does() {
    // For W1 and W2: whether it is coordinate, and whether it has gathered. Then X and Y.
    let table = [
        "-- -- own own",
        "-- -g own gathered",
        "-g -- gathered own",
        "-g -g gathered gathered",
        "c- -- own own",
        "c- -g own gathered",
        "cg -- gathered own",
        "cg -g gathered gathered",
        "-- c- own own",
        "-- cg own own",
        "-g cg gathered own",
        "-g c- gathered own",
        "c- c- own own",
        "cg c- gathered own",
        "c- cg own gathered",
        "cg cg gathered gathered",
    ];
    let pair = |state: &str| {
        let joins = if state.starts_with('c') { "and" } else { "none" };
        let has = if state.ends_with('g') { "[modifier]" } else { "[]" };
        format!(
            "pair(s({{joins: {joins}, half: own}}, []), s({{joins: {joins}, half: gathered}}, {has}))"
        )
    };
    let (mut goals, mut expected) = (Vec::new(), String::new());
    for (row, number) in table.iter().zip(1..) {
        let [one, other, x, y] = row.split(' ').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let (one, other) = (pair(one), pair(other));
        goals
            .push(format!("pair_check({one}, {other}, s({{half: X}}, _), s({{half: Y}}, _), Row)"));
        expected += &format!("X = {x}, Y = {y}, Row = {number}\n");
    }
    let run = Folder::with(&[]).run(&["query", &example("japanese.dcg"), &goals.join(" ; ")]);
    assert_eq!(run.out, expected, "{}", run.err);
}

#[test]
fn if_everything_is_allowed_each_structure_comes_once() {
    let anything = "depends(_, _, _, 1).  takes(S, _, dep, 1, S).  passes(_, _, _, 1).
        comp_syn(_, _, _, _, _) :- fail.  conjoins(_, _) :- fail.";
    let rules = std::fs::read_to_string(example("japanese.dcg")).unwrap();
    let rules = rules.replace("'japanese/decision.dcg'", "'anything.dcg'");
    let rules = rules.replace("'japanese/", &format!("'{}", example("japanese/")));
    let folder = Folder::with(&[("japanese.dcg", &rules), ("anything.dcg", anything)]);
    let input: String = (2..=8).map(|n| "本を".repeat(n) + "\n").collect();
    let run = folder.pipe(&["parse", "japanese.dcg", "--all", "--format", "heads"], input);
    let heads = |line: &str| line.split(' ').map(|head| head.parse().unwrap()).collect();
    let all: Vec<Vec<usize>> = run.out.lines().map(heads).collect();
    for (n, catalan) in (2..).zip([1, 2, 5, 14, 42, 132, 429]) {
        let found = all.iter().filter(|tree| tree.len() == n);
        let trees: BTreeSet<_> = found.clone().collect();
        assert_eq!((found.count(), trees.len()), (catalan, catalan), "{}", run.err);
        for tree in trees {
            assert_eq!(tree[n - 1], 0);
            for (unit, &head) in (1..n).zip(tree) {
                assert!(head > unit && tree[unit..head - 1].iter().all(|&inner| inner <= head));
            }
        }
    }
}

const IPADIC: &str = "まず\t副詞,一般,*,*,*,*,まず,マズ,マズ
この\t連体詞,*,*,*,*,*,この,コノ,コノ
専門\t名詞,一般,*,*,*,*,専門,センモン,センモン
書\t名詞,接尾,一般,*,*,*,書,ショ,ショ
を\t助詞,格助詞,一般,*,*,*,を,ヲ,ヲ
読ん\t動詞,自立,*,*,五段・マ行,連用タ接続,読む,ヨン,ヨン
だ\t助動詞,*,*,*,特殊・タ,基本形,だ,ダ,ダ
EOS
";

const JUMAN: &str = "まず\t副詞,*,*,*,まず,まず,*
この\t指示詞,連体詞形態指示詞,*,*,この,この,*
専門\t名詞,普通名詞,*,*,専門,せんもん,*
書\t名詞,普通名詞,*,*,書,しょ,*
を\t助詞,格助詞,*,*,を,を,*
読んだ\t動詞,*,子音動詞マ行,タ形,読む,よんだ,*
EOS
";

#[test]
fn both_tag_sets_give_the_same_analysis() {
    let answers = answers(&["--input", "mecab"], &[IPADIC, JUMAN].concat());
    for best in answers.iter().map(|answer| &answer["parses"][0]) {
        assert_eq!(joined(&best["words"]), "まず この 専門書を 読んだ");
        assert_eq!(joined(&best["heads"]), "4 3 4 0");
        assert_eq!(best["network"], answers[1]["parses"][0]["network"]);
    }
}

#[test]
fn given_bunsetsu_are_kept_and_given_heads_are_not_read() {
    let sentence = |heads: [&str; 3]| {
        format!(
            "* {}D\n専門 せんもん 専門 名詞 6 普通名詞 1 * 0 * 0\n\
             * {}D\n書 しょ 書 名詞 6 普通名詞 1 * 0 * 0\nを を を 助詞 9 格助詞 1 * 0 * 0\n\
             * {}D\n読む よむ 読む 動詞 2 * 0 子音動詞マ行 9 基本形 2\nEOS\n",
            heads[0], heads[1], heads[2]
        )
    };
    let input = sentence(["2", "2", "-1"]) + &sentence(["-1", "0", "7"]);
    assert_eq!(parse(&["--input", "knp", "--format", "heads"], &input).out, "2 3 0\n2 3 0\n");
}

#[test]
fn words_that_look_like_mark_up_read_back() {
    let word = |word| format!("{word}\t名詞,普通名詞,*,*,*,*,*\nと\t助詞,格助詞,*,*,と,と,*\n");
    let input = ["#", "*", "+", ";", "EOS", "　"].map(word).concat() + "EOS\n";
    let arguments = ["--input", "mecab", "--format", "cabocha"];
    let first = parse(&arguments, &input);
    assert_eq!(first.out.lines().filter(|line| line.starts_with("* ")).count(), 6, "{first:?}");
    assert_eq!(parse(&arguments, &first.out).out, first.out);
    assert_eq!(parse(&["彼は  本を  読む。", "--format", "heads"], "").out, "3 3 0\n");
    let marked = parse(&["--format", "heads"], "# 本を読む\n*\nEOS\n本を読む\n");
    assert_eq!((marked.out.as_str(), marked.status), ("2 0\n0\n0\n2 0\n", 0));
}

#[test]
fn cabocha_output_of_raw_text_marks_coordination() {
    let out = parse(&[MARATHON, "--format", "cabocha"], "").out;
    let links: Vec<_> = out.lines().filter_map(|line| line.strip_prefix("* ")?.get(..8)).collect();
    assert_eq!(links, ["0 3D 0/1", "1 2P 0/1", "2 3D 0/1", "3 -1D 0/"]);
}

#[test]
#[ignore = "needs mecab with the JUMAN and IPADIC dictionaries"]
fn mecab_itself_feeds_the_grammar() {
    let text = format!("{MARATHON}\n太郎は花子が読んでいる本を次郎に渡した。\n# * + ;  EOS\n");
    let folder = Folder::with(&[("text", &text)]);
    for dictionary in ["juman-utf8", "ipadic-utf8"] {
        let mut mecab = Command::new("mecab");
        mecab.arg("-d").arg(format!("/var/lib/mecab/dic/{dictionary}"));
        let tagged = mecab.arg(folder.path().join("text")).output().unwrap().stdout;
        let run =
            parse(&["--input", "mecab", "--format", "heads"], &String::from_utf8(tagged).unwrap());
        assert!(run.status == 0 && run.out.starts_with("4 3 4 0\n6 3 4 6 6 0\n"), "{run:?}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_sentence_of_wac_gets_an_analysis_and_most_heads_are_right() {
    let dev = shared("treebanks/wac/dev.knp");
    let run = Folder::with(&[]).run(&["eval", &example("japanese.dcg"), &dev]);
    assert_eq!(percent(&run, "coverage"), 100.0);
    assert!(percent(&run, "unlabelled attachment") >= 80.0, "{}", run.out);
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_trained_model_ranks_what_the_grammar_allows() {
    let (folder, train) = (Folder::with(&[]), shared("treebanks/wac/train.knp"));
    assert_eq!(folder.run(&["train", "dependency", &train, "-o", "wac.model"]).status, 0);
    let dev = shared("treebanks/wac/dev.knp");
    let run = folder.run(&["eval", &example("japanese.dcg"), &dev, "--model", "wac.model"]);
    assert_eq!(percent(&run, "coverage"), 100.0);
    assert!(percent(&run, "unlabelled attachment") >= 88.0, "{}", run.out);
}

/// The bunsetsu of each sentence of a corpus in KNP's format.
fn gold_bunsetsu(path: &str) -> Vec<Vec<String>> {
    let corpus = std::fs::read_to_string(path).unwrap();
    let mut sentences = Vec::new();
    for block in corpus.split_terminator("\nEOS\n") {
        let mut bunsetsu: Vec<String> = Vec::new();
        for line in block.lines() {
            match line.split(' ').collect::<Vec<_>>()[..] {
                [form, _, _, _, code, _, _, _, _, _, _, ..] if code.parse::<u8>().is_ok() => {
                    *bunsetsu.last_mut().unwrap() += form;
                }
                ["*", ..] => bunsetsu.push(String::new()),
                _ => {}
            }
        }
        sentences.push(bunsetsu);
    }
    sentences
}

/// Where each of some bunsetsu starts and ends, in characters other than spaces.
fn offsets(bunsetsu: &[String]) -> BTreeSet<[usize; 2]> {
    let mut offsets = BTreeSet::new();
    let mut start = 0;
    for text in bunsetsu {
        let end = start + text.chars().filter(|letter| !letter.is_whitespace()).count();
        offsets.insert([start, end]);
        start = end;
    }
    offsets
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_raw_text_of_wac_is_cut_into_its_bunsetsu() {
    let gold = gold_bunsetsu(&shared("treebanks/wac/dev.knp"));
    let input: String = gold.iter().map(|sentence| sentence.concat() + "\n").collect();
    let answers = answers(&[], &input);
    assert_eq!(answers.len(), gold.len());

    let mut analysed = 0;
    let mut shared_count = 0;
    let mut total_count = 0;
    for (answer, gold) in answers.iter().zip(&gold) {
        let found: Vec<String> =
            serde_json::from_value(answer["parses"][0]["words"].clone()).unwrap_or_default();
        analysed += usize::from(!found.is_empty());
        shared_count += offsets(&found).intersection(&offsets(gold)).count();
        total_count += found.len() + gold.len();
    }
    assert!(100 * analysed >= 99 * gold.len(), "{analysed} of {}", gold.len());
    let f1 = 200.0 * shared_count as f64 / total_count as f64;
    assert!(f1 >= 88.0, "{f1}");
}
