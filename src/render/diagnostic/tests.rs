//! How diagnostics look, and that any label can be drawn.

use std::sync::Arc;

use super::DiagnosticWriter;
use super::snippet::KEPT_BYTES;
use crate::text::{Diagnostic, Place, Source};

fn draw(diagnostic: &Diagnostic) -> String {
    DiagnosticWriter::plain().write(diagnostic)
}

fn place(name: &str, text: &str, part: &str) -> Place {
    let start = text.find(part).unwrap();
    Place { source: Arc::new(Source::new(name, text)), range_byte: start..start + part.len() }
}

#[test]
fn marks_stand_under_wide_letters_in_several_files() {
    let diagnostic = Diagnostic::error("clash")
        .label(place("a.dcg", "\n\n名詞 --> [猫].", "猫"), "this")
        .label(Place::line("input", 70, "owls hoot"), "that")
        .hint("mend it");
    insta::assert_snapshot!(draw(&diagnostic), @r"
    error: clash
        ╭─[ a.dcg:3:9 ]
        │
      3 │ 名詞 --> [猫].
        │           ┬─
        │           ╰─── this
        ├─[ input:70:1 ]
        │
     70 │ owls hoot
        │ ────┬────
        │     ╰────── that
    ────╯
      hint: mend it
    ");
    assert_eq!(draw(&Diagnostic::warning("alone")), "warning: alone\n");
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let text = format!("{0}here{0}", "猫".repeat(100_000));
    let drawn = draw(&Diagnostic::error("x").label(place("long", &text, "here"), "y"));
    assert!(
        drawn.len() < 2000 && drawn.contains("long:1:100001") && drawn.contains("猫here猫"),
        "{drawn}"
    );
}

#[test]
fn far_marks_on_one_line_are_drawn_side_by_side() {
    let text = format!("{0}one{0}{0}two{0}", "-".repeat(200));
    let one = place("long", &text, "one");
    let two = Place { range_byte: place("long", &text, "two").range_byte, ..one.clone() };
    let drawn = draw(&Diagnostic::error("x").label(one, "1").label(two, "2"));
    let line = format!("…{0}one{0}…{0}two{0}…\n", "-".repeat(KEPT_BYTES));
    assert!(drawn.contains(&line) && drawn.contains("long:1:201"), "{drawn}");
}

#[test]
fn any_range_of_any_text_can_be_drawn() {
    for seed in 0..3000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let letters = ['a', ' ', '\n', '\t', '猫', '\x1b', '\u{2028}', '\u{85}', '\u{301}', '\r'];
        let text: String =
            (0..rng.usize(..12)).map(|_| letters[rng.usize(..letters.len())]).collect();
        let source = Arc::new(Source::new("f", &text));
        let diagnostic = (0..rng.usize(1..4)).fold(Diagnostic::error("x"), |diagnostic, _| {
            diagnostic.label(
                Place { source: source.clone(), range_byte: rng.usize(..20)..rng.usize(..20) },
                "y",
            )
        });
        let drawn = draw(&diagnostic);
        assert!(
            drawn.contains("[ f:") && !drawn.contains('\x1b'),
            "{text:?} {diagnostic:?}\n{drawn}"
        );
        assert!(DiagnosticWriter::coloured().write(&diagnostic).contains(" f:"));
    }
}
