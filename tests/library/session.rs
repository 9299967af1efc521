//! `kakari::session`, as a notebook or an editor would use it: with files that are only in memory.

use std::collections::HashMap;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use kakari::input::Sentence;
use kakari::session::{
    self, Base, Change, Chart, Expected, GoalEffect, HighlightKind, Save, Session, Trace,
    Unification,
};
use kakari::{Files, LoadOptions, ParseOptions};

const OWLS: &str = "s --> np{num: N}, vp{num: N}.\nowls := np{num: pl}.\nhoot := vp{num: pl}.\n";

#[derive(Default)]
struct Memory(Mutex<HashMap<PathBuf, String>>);

impl Memory {
    fn append(&self, path: &Path, text: &str) {
        self.0.lock().unwrap().entry(path.into()).or_default().push_str(text);
    }

    fn text(&self, path: &Path) -> Option<String> {
        self.0.lock().unwrap().get(path).cloned()
    }
}

impl Files for Memory {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>> {
        Ok(Box::new(Cursor::new(self.text(path).ok_or(io::ErrorKind::NotFound)?)))
    }

    fn size(&self, path: &Path) -> Option<u64> {
        Some(self.text(path)?.len() as u64)
    }
}

/// A session on `owls.dcg`, and the files that it reads.
fn on_owls() -> (Session, Arc<Memory>) {
    let files = Arc::new(Memory::default());
    files.append(Path::new("owls.dcg"), OWLS);
    let mut options = LoadOptions::default();
    options.files = files.clone();
    let opened = Session::open(Base::File("owls.dcg".into()), options).unwrap();
    opened.loading.unwrap();
    (opened.session, files)
}

fn parses(session: &Session, sentence: &str) -> bool {
    let mut parser = session.parser(&ParseOptions::default()).unwrap();
    !parser.parse(sentence).unwrap().is_empty()
}

#[test]
fn a_change_with_errors_is_refused_and_the_others_can_be_undone() {
    let (mut session, _) = on_owls();
    session.add("wrens := np{num: pl}.").unwrap();
    assert!(session.add("larks := np{num: .").is_err());
    session.apply(Change::Start("np".into()), "start at np").unwrap();
    assert!(parses(&session, "wrens"));

    assert_eq!(session.undo().unwrap().description, "start at np");
    assert!(parses(&session, "wrens hoot"));
    session.undo().unwrap();
    assert!(!parses(&session, "wrens hoot"));
    assert!(session.undo().is_none());
}

#[test]
fn a_changed_file_is_noticed_and_a_broken_one_leaves_the_last_good_grammar() {
    let (mut session, files) = on_owls();
    let path = Path::new("owls.dcg");
    assert_eq!(session.changed_file(), None);

    files.append(path, "wrens := np{num: pl}");
    assert_eq!(session.changed_file(), Some(path));
    assert!(session.reload().is_err());
    assert!(parses(&session, "owls hoot"));

    files.append(path, ".\n");
    session.reload().unwrap();
    assert!(parses(&session, "wrens hoot"));
}

#[test]
fn what_a_query_asserts_lasts_only_if_it_is_kept() {
    let (mut session, _) = on_owls();
    session.add(":- dynamic bird/1.\nnp{num: pl} --> [W], { bird(W) }.").unwrap();
    let mut solver = session.solver(&ParseOptions::default());
    solver.answers("assertz(bird(wrens))").unwrap();
    assert!(!parses(&session, "wrens hoot"));

    assert_eq!(session.keep_effects(&solver, "a new bird"), GoalEffect::Clauses);
    assert!(parses(&session, "wrens hoot"));
    assert!(session.reload().unwrap().has_lost_assertions);
}

#[test]
fn saving_gives_the_text_and_goes_on_from_the_file() {
    let (mut session, files) = on_owls();
    session.add("wrens := np{num: pl}.").unwrap();
    let copy = Save::creating(&session, Path::new("new/more.dcg")).unwrap();
    assert_eq!(copy.text(), ":- include('../owls.dcg').\n\nwrens := np{num: pl}.\n");

    let save = Save::appending(&session).unwrap();
    assert_eq!(save.text(), "\nwrens := np{num: pl}.\n");
    files.append(save.path(), save.text());
    save.finish(&mut session).unwrap();
    assert_eq!(session.typed_count(), 0);
    assert!(parses(&session, "wrens hoot"));
}

#[test]
fn a_line_being_typed_is_completed_and_highlighted() {
    let grammar = on_owls().0.grammar();
    let completions = session::complete(&grammar, "s --> np{n", Expected::Terms);
    assert_eq!(completions.start_byte, 9);
    assert_eq!(completions.candidates, ["np", "num"]);

    let highlights = session::highlight(&grammar, "owls howl at");
    assert_eq!(highlights.len(), 1);
    assert_eq!(highlights[0].range_byte, 5..9);
    assert_eq!(highlights[0].kind, HighlightKind::UnknownWord);
}

#[test]
fn words_and_charts_can_be_inspected() {
    let (session, _) = on_owls();
    let options = ParseOptions::default();
    let entries = session::look_up(&session, "owls", &options).unwrap();
    assert_eq!(entries[0].text, "np{num: pl}");

    let sentence = Sentence::from_words(["owls", "hoot"]);
    let chart = Chart::new(&session, &sentence, &options, 100).unwrap();
    assert!(chart.has_parse());
    assert_eq!(chart.total(), 3);
    assert!(Trace::new(&session, &sentence, &options, 2).unwrap().is_cut());
}

#[test]
fn unification_gives_a_value_or_the_path_to_the_clash() {
    let unify = |left, right| session::unify(left, right, &ParseOptions::default()).unwrap();
    let Unification::Unified(result) = unify("{num: (sg | pl)}", "{num: pl, per: 3}") else {
        panic!("they unify");
    };
    assert_eq!(result.to_string(), "{num: pl, per: 3}");

    let Unification::Clash(clash) = unify("f({agr: {num: sg}})", "f({agr: {num: pl}})") else {
        panic!("they clash");
    };
    assert_eq!(clash.path, ["1", "agr", "num"]);
}
