//! UniMorph's paradigm tables as lexicons.

use crate::support::{Folder, Run};

fn convert(text: &str) -> Run {
    Folder::with(&[("xyz", text)]).run(&["convert", "xyz"])
}

/// The categories of a row with these tags, without the lemma. A plain row comes before it.
fn categories(tags: &str) -> String {
    let run = convert(&format!("a\ta\tN\nl\tf\t{tags}\n"));
    assert_eq!((run.status, run.err.as_str()), (0, ""), "{tags}");
    let entries = run.out.split("f := ").skip(1);
    let category = |entry: &str| entry.trim_end().trim_end_matches('.').replace("lemma: l, ", "");
    entries.map(category).collect::<Vec<_>>().join(" and ")
}

#[test]
fn a_row_is_an_entry_with_the_schemas_names() {
    let run =
        convert("\nbarn\tbörnin\tN;DEF;NOM/ACC;PL\n\nlook up\tlooked up\tV;V.PTCP;PST\tlook|ed\n");
    let expected = "börnin := n{lemma: barn, definiteness: def, case: (nom | acc), number: pl}.\n\n\
                    [looked, up] := 'v.ptcp'{lemma: 'look up', tense: pst}.\n";
    assert_eq!((run.out.as_str(), run.err.as_str()), (expected, ""));
}

#[test]
fn every_dimension_has_its_feature() {
    for (tags, features) in [
        ("TEL;ANIM;ARGAC3S", "aktionsart: tel, animacy: anim, argument_marking: argac3s"),
        ("IPFV;ERG;SPRL;INDF", "aspect: ipfv, case: erg, comparison: sprl, definiteness: indf"),
        ("REMT;QUOT;NFIN", "deixis: remt, evidentiality: quot, finiteness: nfin"),
        ("BANTU5-6;FOC", "gender: 'bantu5-6', information_structure: foc"),
        ("INT;LGSPEC1;COND", "interrogativity: int, language_specific: lgspec1, mood: cond"),
        ("DU;3;NEG;INFM", "number: du, person: 3, polarity: neg, politeness: infm"),
        ("PSS1S;DS;1DAY", "possession: pss1s, switch_reference: ds, tense: '1day'"),
        ("CAUS;PASS;FEM;NO1S", "valency: caus, voice: pass, gender: fem, argument_marking: no1s"),
    ] {
        assert_eq!(categories(&format!("V;{tags}")), format!("v{{{features}}}"));
    }
}

#[test]
fn tags_combine_in_all_the_ways_that_the_data_has() {
    for (tags, expected) in [
        ("SG;N", "n{number: sg}"),
        ("N;IN+ESS;SG;SG;", "n{case: in + ess, number: sg}"),
        ("V;PRF;PROG", "v{aspect: prf + prog}"),
        ("V;PST+PRF", "v{tense: pst, aspect: prf}"),
        ("N;IN+ESS/DAT", "n{case: (in + ess | dat)}"),
        ("N;{NOM/ACC}", "n{case: (nom | acc)}"),
        ("N;non{NOM/ACC}", "n{case: not((nom | acc))}"),
        ("V;1/2;PST/PFV", "v{person: (1 | 2), tense: pst} and v{person: (1 | 2), aspect: pfv}"),
        ("N/ADJ;SG", "n{number: sg} and adj{number: sg}"),
        ("V;NOM(3,SG);ACC(1;PL)", "v{nom: {person: 3, number: sg}, acc: {person: 1, number: pl}}"),
        (
            "N;ALL(COM(SG));PSS(1,PL)",
            "n{case: all + com, number: sg, pss: {person: 1, number: pl}}",
        ),
    ] {
        assert_eq!(categories(tags), expected);
    }
}

#[test]
fn what_the_schema_lacks_is_kept_and_reported_once() {
    let run = convert("a\tb\tN;WEAK\na\tc\tN;WEAK;PL\na\td\tSG\n");
    assert!(run.out.contains("b := n{lemma: a, language_specific: weak}."), "{}", run.out);
    assert!(run.out.contains("d := x{lemma: a, number: sg}."), "{}", run.out);
    assert_eq!(run.err.matches("warning").count(), 2, "{}", run.err);
    assert!(run.err.contains("lacks `WEAK`\n") && run.err.contains("no part of speech"));
}

#[test]
fn a_faulty_row_is_refused_at_its_place() {
    let nested = format!("a\tb\tN;{}SG{}", "ALL(".repeat(99), ")".repeat(99));
    let many = format!("a\tb\tN{}", ";PST/PFV".repeat(20));
    for (row, message) in [
        ("a\tb", "has no tags"),
        ("a\t\tN", "has no form"),
        ("a\tb\tV;NOM(3", "do not pair up"),
        (&nested, "do not pair up"),
        (&many, "too many"),
    ] {
        let run = convert(&format!("a\ta\tN\n{row}\n"));
        assert!(run.err.contains(message) && run.err.contains("xyz:2:"), "{}", run.err);
        assert_eq!(run.status, 2);
    }
}

#[test]
fn why_points_at_the_tag_in_its_own_row() {
    let folder =
        Folder::with(&[("g.dcg", "s --> n{case: nom}."), ("xyz", "a\tb\tN;ACC\nc\td\tN;ACC\n")]);
    let run = folder.run(&["why", "g.dcg", "--lexicon", "xyz", "d"]);
    assert!(run.out.contains("xyz:2:"), "{}", run.out);
}

#[test]
fn a_header_and_quotes_may_come_with_it() {
    let run = convert("\"lemma\"\t\"form\"\t\"tag\"\n\"owl\"\t\"owls\"\t\"N;PL\"\n");
    assert_eq!(run.out, "owls := n{lemma: owl, number: pl}.\n");
}

#[test]
fn a_table_that_only_looks_like_it_stays_a_table() {
    assert_eq!(convert("WORD\tCAT\tNUM\nowl\tn\tsg\n").out, "owl := n{num: sg}.\n");
    assert_eq!(convert("word\tcat\ttag\nowl\tn\tN;SG\n").out, "owl := n{tag: 'N;SG'}.\n");
}
