//! Names: no result depends on the order in which they were met, and a stream frees those that it
//! makes.

use crate::support::{Folder, case};

#[test]
fn an_unrelated_fact_does_not_reorder_the_variables_of_a_structure() {
    let program = std::fs::read_to_string(case("exact/symbol-order.pl")).unwrap();
    let without_fact = program.replace("unrelated(aaa).", "");
    let folder = Folder::with(&[("with.pl", &program), ("without.pl", &without_fact)]);
    for file in ["with.pl", "without.pl"] {
        assert_eq!(folder.run(&["query", file, "go(L)"]).out, "L = [a,z]\n", "{file}");
    }
}

/// What a command prints for a grammar whose first line meets its features in this order.
fn with_names_met(order: [&str; 3], grammar: &str, arguments: &[&str]) -> String {
    let text = format!(":- _ = [{}].\n{grammar}", order.join(", "));
    let run = Folder::with(&[("g.dcg", &text)])
        .run(&[&[arguments[0], "g.dcg"], &arguments[1..]].concat());
    run.out + &run.err
}

/// The output of a command, which must be the same in whatever order the features were met. Two of
/// them begin alike, so that their order takes more than their first letters.
fn in_every_order(grammar: &str, arguments: &[&str]) -> String {
    let first = with_names_met(["agr_one", "agr_two", "zone"], grammar, arguments);
    for order in [["zone", "agr_two", "agr_one"], ["agr_two", "zone", "agr_one"]] {
        assert_eq!(
            with_names_met(order, grammar, arguments),
            first,
            "{arguments:?} after {order:?}"
        );
    }
    first
}

#[test]
fn every_walk_meets_the_features_in_the_order_of_their_names() {
    let program = "
        three({zone: Z, agr_two: T, agr_one: O}, Z, T, O).
        name(Z, T, O) :- Z = z, T = t, O = o.
        variables(L) :- three(S, Z, T, O), term_variables(S, L), name(Z, T, O).
        numbered(L) :- three(S, Z, T, O), numbervars(S, 0, _), format(atom(L), '~p', [[Z, T, O]]).
        ages(L) :- S = {zone: _, agr_two: _, agr_one: _}, copy_term(S, C), three(C, Z, T, O),
            msort([Z, T, O], L), name(Z, T, O).
        woken :- three(S, Z, T, O), freeze(Z, write(z)), freeze(T, write(t)), freeze(O, write(o)),
            S = {agr_two: 2, zone: 3, agr_one: 1}.
        sorted(L) :- msort([{zone: 1, agr_two: 2}, {zone: 2, agr_two: 1}], L).
        free(L) :- findall(K, bagof(K, member(K-{zone: _, agr_one: _}, [a-{zone: 1, agr_one: 2},
            b-{zone: 2, agr_one: 1}]), [K]), L).";
    let answer = |goal| in_every_order(program, &["query", goal]);
    assert_eq!(answer("variables(L)"), "L = [o,t,z]\n");
    assert_eq!(answer("numbered(L)"), "L = '[C,B,A]'\n");
    assert_eq!(answer("ages(L)"), "L = [o,t,z]\n");
    assert_eq!(answer("sorted([First, _])"), "First = {agr_two: 1, zone: 2}\n");
    assert!(answer("woken").contains("true"));
    assert!(answer("free(L)").starts_with("L = "));
}

#[test]
fn readings_and_clashes_come_in_one_order() {
    let grammar = "
        s --> n{zone: Z, agr_two: T, agr_one: O}, opt(v{zone: Z, agr_two: T, agr_one: O}).
        any := n{zone: (a | b), agr_two: (a | b), agr_one: (a | b)}.
        owl := n{zone: a, agr_two: a, agr_one: a}.
        hoot := v{zone: b, agr_two: b, agr_one: b}.";
    assert!(in_every_order(grammar, &["parse", "any", "--expand", "--all"]).contains("8 readings"));
    assert!(in_every_order(grammar, &["why", "owl hoot"]).contains("agr_one"));
}

#[cfg(target_os = "linux")]
mod memory {
    use std::io::Write;
    use std::process::{Command, Stdio};

    use crate::support::{Folder, case};

    /// The length of a name. Long names show a leak within a few hundred lines.
    const NAME_BYTES: usize = 20_000;
    const WARMING_LINES: usize = 250;
    const FURTHER_LINES: usize = 300;
    /// Half of what the further lines would add if one name of each were kept.
    const MAX_GROWTH_KB: usize = FURTHER_LINES * NAME_BYTES / 2 / 1024;

    /// Streams lines through a command, and fails if its peak memory goes on growing.
    fn assert_constant(grammar: &str, arguments: &[&str], line: &dyn Fn(usize) -> String) {
        let folder = Folder::with(&[("g.dcg", grammar)]);
        let mut child = Command::new(env!("CARGO_BIN_EXE_kakari"))
            .args(arguments)
            .current_dir(folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        let mut input = child.stdin.take().unwrap();
        let status_file = format!("/proc/{}/status", child.id());
        // A pipe holds little, so the lines have been read by the time that they are all written.
        let mut peak_kb_after = |lines: std::ops::Range<usize>| -> usize {
            lines.for_each(|number| input.write_all(line(number).as_bytes()).unwrap());
            let status = std::fs::read_to_string(&status_file).unwrap();
            let (_, rest) = status.split_once("VmHWM:").unwrap();
            rest.split_whitespace().next().unwrap().parse().unwrap()
        };

        let warm = peak_kb_after(0..WARMING_LINES);
        let later = peak_kb_after(WARMING_LINES..WARMING_LINES + FURTHER_LINES);
        drop(input);
        assert!(child.wait().unwrap().success());
        assert!(later < warm + MAX_GROWTH_KB, "{arguments:?} grew from {warm} kB to {later} kB");
    }

    fn long_word(number: usize) -> String {
        format!("w{number}{}", "x".repeat(NAME_BYTES))
    }

    #[test]
    fn the_atoms_that_goals_make_are_freed() {
        let grammar = std::fs::read_to_string(case("exact/stream-memory.dcg")).unwrap();
        let grammar = grammar.replace("bravo", &"b".repeat(NAME_BYTES / 5));
        let line = |number: usize| {
            let words = (0..10).map(|bit| if (number * 37) >> bit & 1 == 1 { "a " } else { "b " });
            // The spaces fill the pipe.
            format!("{}{}\n", words.collect::<String>(), " ".repeat(1000))
        };
        assert_constant(&grammar, &["parse", "g.dcg", "--format", "brackets"], &line);
    }

    #[test]
    fn so_are_the_words_that_a_variable_reads() {
        let line = |number| format!("the {}\n", long_word(number));
        let arguments = ["parse", "g.dcg", "--input", "words", "--count"];
        assert_constant("s(W) --> [the, W].", &arguments, &line);
    }

    #[test]
    fn and_those_of_a_dependency_grammar() {
        let line = |number| format!("the {}\n", long_word(number));
        let arguments = ["depend", "g.dcg", "--input", "words"];
        assert_constant("penalty(_, _, _, 1).", &arguments, &line);
    }
}
