//! Most entries of a large lexicon are written like an earlier one, but for some constants. Such an
//! entry is not read again: the earlier one's tree is given its constants and its places.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::term::TermReader;
use super::{Rule, Token};
use crate::syntax::{DoubleQuotes, Entry, Kind, Node, Statement};
use crate::term::sym;
use crate::text::Span;

/// No more outlines are learned once they have this much text. They are all forgotten, to make room,
/// after this many entries for each, so learning costs little even where no two entries are alike.
const MAX_BYTES: usize = 1 << 18;
const ENTRIES_FOR_EACH: usize = 16;
/// Where no more are learned and this many entries in a row have been new, one in as many is looked at.
const MAX_MISSES: usize = 32;

/// A point of an outline: so many bytes after the end of so many constants.
#[derive(Clone, Copy)]
struct Point {
    constants: u32,
    bytes: u32,
}

struct Outline {
    statement: Statement,
    /// Both ends of the entry, and of each of its nodes' places.
    places: Vec<[Point; 2]>,
}

#[derive(Default)]
pub struct Outlines {
    known: FxHashMap<Box<[u8]>, Outline>,
    bytes: usize,
    entries: usize,
    misses: usize,
    /// Of the latest statement, if it may be an entry: its text with a mark for each constant, its
    /// constants, and where it starts and each of those ends.
    key: Vec<u8>,
    constants: Vec<Node>,
    anchors: Vec<u32>,
}

/// The value of a token, if another of its kind in its place would leave the rest as it is. An
/// operator would not.
#[inline]
fn constant(reader: &TermReader, token: Token) -> Option<Node> {
    let is_string = token.rule == Rule::quoted && reader.text(token).starts_with('"');
    match token.rule {
        Rule::number => reader.number(token, None).ok(),
        Rule::quoted if is_string => {
            (reader.dialect.double_quotes == DoubleQuotes::String).then_some(())?;
            reader.string(token).ok()
        }
        _ => {
            let name = reader.atom_name(token).ok()?;
            let is_operator = token.rule == Rule::name && reader.dialect.operators.contains(name);
            (name != sym::NIL && !is_operator)
                .then_some(Node { span: token.span, kind: Kind::Atom(name) })
        }
    }
}

fn is_constant(node: &Node) -> bool {
    matches!(
        node.kind,
        Kind::Atom(_) | Kind::String(_) | Kind::Integer(_) | Kind::Big(_) | Kind::Float(_)
    )
}

impl Outlines {
    /// The entry that the reader's tokens spell, if its outline is known. Only the tokens of a plain
    /// statement are looked at.
    pub fn recall(&mut self, reader: &TermReader, is_plain: bool) -> Option<&Statement> {
        self.key.clear();
        let is_neck = |&token: &Token| token.rule == Rule::symbols && reader.text(token) == ":=";
        (is_plain && reader.tokens.iter().any(is_neck)).then_some(())?;
        (self.entries, self.misses) = (self.entries + 1, self.misses + 1);
        let is_futile = self.bytes > MAX_BYTES && self.misses > MAX_MISSES;
        (!is_futile || self.misses.is_multiple_of(MAX_MISSES)).then_some(())?;
        self.look_at(reader);
        let Outline { statement, places } = self.known.get_mut(&*self.key)?;
        let Statement::Entry(entry) = statement else { return None };
        self.misses = 0;
        let (anchors, mut places, file) = (&self.anchors, places.iter(), entry.span.file);
        let mut next = || {
            let byte = |point: Point| anchors[point.constants as usize] + point.bytes;
            let [start_byte, end_byte] = places.next().map_or([0; 2], |ends| ends.map(byte));
            Span { file, start_byte, end_byte }
        };
        let mut constants = self.constants.iter_mut().peekable();
        entry.span = next();
        entry.walk_mut(&mut |node| {
            node.move_places(&mut next);
            if let Some(constant) = constants.next_if(|it| it.span == node.span) {
                std::mem::swap(node, constant);
            }
        });
        Some(statement)
    }

    fn look_at(&mut self, reader: &TermReader) {
        let (text, tokens) = (reader.input.source.text.as_bytes(), &*reader.tokens);
        let mut done_byte = tokens[0].span.start_byte;
        self.constants.clear();
        self.anchors.clear();
        self.anchors.push(done_byte);
        for pair in tokens.windows(2) {
            let Token { rule, span } = pair[0];
            if matches!(rule, Rule::name | Rule::quoted | Rule::number)
                && !matches!(pair[1].rule, Rule::colon | Rule::group | Rule::braces)
                && let Some(constant) = constant(reader, pair[0])
            {
                self.key.extend_from_slice(&text[done_byte as usize..span.start_byte as usize]);
                // These bytes occur in no text.
                self.key.push(match (rule, &constant.kind) {
                    (Rule::name, _) => 0xfc,
                    (Rule::number, _) => 0xfd,
                    (_, Kind::Atom(_)) => 0xfe,
                    _ => 0xff,
                });
                done_byte = span.end_byte;
                self.constants.push(constant);
                self.anchors.push(done_byte);
            }
        }
        let end_byte = tokens[tokens.len() - 1].span.end_byte;
        self.key.extend_from_slice(&text[done_byte as usize..end_byte as usize]);
    }

    /// Takes what the tokens that were not recalled have been read as, and hands it back.
    pub fn remember(&mut self, statement: Statement) -> Cow<'_, Statement> {
        let is_due = self.bytes > MAX_BYTES && self.entries > ENTRIES_FOR_EACH * self.known.len();
        // A directive may change how text is read.
        if is_due || matches!(statement, Statement::Directive { .. }) {
            (self.known, self.bytes, self.entries) = Default::default();
        }
        let places = match &statement {
            Statement::Entry(entry) if !self.key.is_empty() && self.bytes <= MAX_BYTES => {
                self.places(entry)
            }
            _ => None,
        };
        let Some(places) = places else { return Cow::Owned(statement) };
        self.bytes += self.key.len();
        let outline = self.known.entry(self.key.as_slice().into());
        Cow::Borrowed(&outline.insert_entry(Outline { statement, places }).into_mut().statement)
    }

    /// `None` unless the entry has all the tokens, and each constant has become a node by itself.
    fn places(&self, entry: &Entry) -> Option<Vec<[Point; 2]>> {
        (entry.span.start_byte == self.anchors[0]).then_some(())?;
        let point = |byte: u32| {
            let constants = self.anchors[1..].partition_point(|&end| end <= byte);
            Point { constants: constants as u32, bytes: byte - self.anchors[constants] }
        };
        let ends = |span: Span| [span.start_byte, span.end_byte].map(point);
        let (mut places, mut constants) =
            (vec![ends(entry.span)], self.constants.iter().peekable());
        let mut visit = |node: &Node| {
            node.places(|span| places.push(ends(span)));
            constants.next_if(|it| it.span == node.span && is_constant(node));
        };
        entry.parts().for_each(|part| part.walk(&mut visit));
        constants.next().is_none().then_some(places)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::syntax::{Dialect, read};
    use crate::text::{FileId, Source};

    /// Each statement with its places, and each error.
    fn readings(text: &str, dialect: &mut Dialect) -> (Vec<String>, Vec<String>) {
        let (source, mut found, mut errors) =
            (Arc::new(Source::new("w.lex", text)), vec![], vec![]);
        read(&source, FileId(0), dialect, &mut errors, &mut |statement, _| {
            found.push(format!("{statement:?}"))
        });
        (found, errors.iter().map(|error| error.message.clone()).collect())
    }

    #[test]
    fn an_entry_reads_the_same_after_similar_ones_as_alone() {
        const LINES: &[&str] = &[
            "# := n{N, f: (# | # @ #), g: {h:#}} @ #.",
            "[#, #] := f(#){a: [# | #]} :- X.p.q = #, (#), - #.",
            "# := n{aux:+, b: #} :- # # #.",
            "# := # :- -#, #{a: #}, #(#) % why\n , {#}.",
            "# := n{f: #}.",
            "# := n{f: #}.",
            ":- op(200, xfy, b).",
            ":- op(0, xfy, b), set_prolog_flag(double_quotes, codes).",
            ":- set_prolog_flag(double_quotes, string).",
        ];
        const VALUES: &str = r#"a b long_name 猫 mod dynamic 'A' '[]' 'mod' "s" "" 1 25 0.5 99999999999999999999 X []"#;
        let (values, mut entries) = (VALUES.split(' ').collect::<Vec<_>>(), 0);
        for seed in 0..150 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (usual, mut text) = (LINES[rng.usize(..5)], String::new());
            let (mut alone, mut dialect) = ((vec![], vec![]), Dialect::default());
            for _ in 0..20 {
                let mut line =
                    if rng.u8(..6) == 0 { rng.choice(LINES).unwrap() } else { usual }.to_owned();
                while line.contains('#') {
                    let choice = if rng.u8(..8) == 0 { values.len() } else { 4 };
                    line = line.replacen('#', values[rng.usize(..choice)], 1);
                }
                let (found, errors) =
                    readings(&format!("{}{line}\n", " ".repeat(text.len())), &mut dialect);
                alone.0.extend(found);
                alone.1.extend(errors);
                text += &format!("{line}\n");
            }
            assert_eq!(readings(&text, &mut Dialect::default()), alone, "{text}");
            entries += alone.0.iter().filter(|found| found.starts_with("Entry")).count();
        }
        assert!(entries > 1500, "{entries}");
    }
}
