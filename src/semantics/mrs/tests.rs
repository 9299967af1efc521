use super::{Difference, Mrs, read};
use crate::text::{Diagnostic, Place};

const OWLS: &str = r#"[ LTOP: h0 INDEX: e2 [ e TENSE: pres ] RELS: < [ "udef_q"<-1:-1> LBL: h4 ARG0: x3 [ x NUM: pl ] RSTR: h5 BODY: h6 ] [ named<-1:-1> LBL: h7 ARG0: x3 CARG: "a \"b\" \\" ] [ "_hoot_v"<-1:-1> LBL: h1 ARG0: e2 ARG1: x3 ] > HCONS: < h0 qeq h1 h5 qeq h7 > ICONS: < e2 focus x3 > ]"#;

fn try_read(text: &str) -> Result<Mrs, Diagnostic> {
    read(text, &|at| Place { range_byte: at..at, ..Place::line("mrs", 1, text) })
}

fn mrs(text: &str) -> Mrs {
    try_read(text).unwrap()
}

#[test]
fn what_is_read_is_written_back() {
    assert_eq!(mrs(OWLS).to_string(), OWLS);
}

#[test]
fn names_order_links_and_the_spelling_of_predicates_do_not_count() {
    let other = r#"[ <0:9> "Owls hoot" TOP: h10 INDEX: e1
        RELS: < [ _Hoot_v_rel<5:9> "hoot" LBL: h3 ARG1: x2 ARG0: e1 [ e tense: PRES ] ]
                [ "named_rel" LBL: h5 CARG: "a \"b\" \\" ARG0: x2 [ x NUM: pl ] ]
                [ udef_q<@1> LBL: h6 BODY: h0 RSTR: h4 ARG0: x2 [ x NUM: pl ] ] >
        HCONS: < h4 qeq h5 h10 QEQ h3 > ICONS: < e1 focus x2 > ]"#;
    assert!(mrs(OWLS).is_isomorphic_to(&mrs(other)));
}

#[test]
fn everything_else_counts_and_is_named() {
    for (old, new, said) in [
        ("_hoot_v", "_toot_v", "the predicate _toot_v"),
        (r#""a \"b\" \\""#, r#""c""#, r#"the predicate named("c")"#),
        ("TENSE: pres", "TENSE: past", "ARG0 of _hoot_v has TENSE: past"),
        ("ARG1: x3", "ARG1: x9", "ARG1 of _hoot_v is a variable of the sort x"),
        ("ARG1: x3", "ARG1: e2", "ARG1 of _hoot_v is ARG0 of _hoot_v"),
        ("BODY: h6", "BODY: u6", "BODY of udef_q is a variable of the sort u"),
        ("h0 qeq h1", "h0 qeq h4", "the top qeq LBL of udef_q"),
        ("h0 qeq h1", "h0 qeq h1 h0 qeq h1", "the top qeq LBL of _hoot_v"),
        ("e2 focus x3", "e2 topic e2", "ARG0 of _hoot_v topic ARG0 of _hoot_v"),
        ("LTOP: h0", "LTOP: h1", "the top is LBL of _hoot_v"),
    ] {
        let changed = mrs(&OWLS.replace(old, new));
        assert!(!mrs(OWLS).is_isomorphic_to(&changed), "{new}");
        assert_eq!(Difference::between(&mrs(OWLS), &changed).only_found[0], said);
    }
}

/// An MRS with one predication for each arc.
fn of_arcs(arcs: &[(usize, usize)]) -> Mrs {
    let predication =
        |&(from, to): &(usize, usize)| format!("[ p LBL: h9 ARG0: x{from} ARG1: x{to} ]");
    mrs(&format!("[ RELS: < {} > ]", arcs.iter().map(predication).collect::<String>()))
}

fn permutations(count: usize) -> Vec<Vec<usize>> {
    let Some(last) = count.checked_sub(1) else { return vec![Vec::new()] };
    let mut all = Vec::new();
    for shorter in permutations(last) {
        for position in 0..count {
            all.push([&shorter[..position], &[last], &shorter[position..]].concat());
        }
    }
    all
}

/// Every variable has as many arcs in and out as any other, so colours alone decide little.
#[test]
fn isomorphism_agrees_with_trying_every_renaming() {
    let mut random = fastrand::Rng::with_seed(19);
    let renamings = permutations(5);
    let mut isomorphic_count = 0;
    for round in 0..120 {
        let mut random_arcs = || {
            let mut arcs = Vec::new();
            for _ in 0..=round % 2 {
                arcs.extend(renamings[random.usize(..renamings.len())].iter().copied().zip(0..));
            }
            arcs.sort_unstable();
            arcs
        };
        let one = random_arcs();
        let other = random_arcs();

        let is_isomorphic = renamings.iter().any(|new| {
            let mut arcs: Vec<_> = one.iter().map(|&(from, to)| (new[from], new[to])).collect();
            arcs.sort_unstable();
            arcs == other
        });
        assert_eq!(of_arcs(&one).is_isomorphic_to(&of_arcs(&other)), is_isomorphic, "{one:?}");
        isomorphic_count += usize::from(is_isomorphic);
    }
    assert!((5..100).contains(&isomorphic_count), "{isomorphic_count}");
}

#[test]
fn a_fault_is_placed() {
    for (text, column, remark) in [
        ("[ RELS: < [ p ARG0: x1 ] > ]", 15, "expected `LBL:`"),
        ("[ INDEX: e1 [ e A: b A: c ] ]", 22, "e1 has A: b already"),
        ("[ ] ]", 5, "expected the end"),
    ] {
        let label = &try_read(text).unwrap_err().labels[0];
        assert_eq!((label.place.line_and_column().1, label.message.as_str()), (column, remark));
    }
}

#[test]
fn a_damaged_text_is_refused_or_else_survives_being_written() {
    let mut random = fastrand::Rng::with_seed(19);
    let spare: Vec<char> = "[]<>:\"\\ x1é".chars().collect();
    let mut read_count = 0;
    for _ in 0..300 {
        let mut text: Vec<char> = OWLS.chars().collect();
        let at = random.usize(..text.len() - 3);
        text.splice(at..at + random.usize(..3), random.choice(spare.iter().copied()));
        if let Ok(damaged) = try_read(&String::from_iter(text)) {
            assert!(damaged.is_isomorphic_to(&mrs(&damaged.to_string())), "{damaged}");
            read_count += 1;
        }
    }
    assert!((20..280).contains(&read_count), "{read_count}");
}
