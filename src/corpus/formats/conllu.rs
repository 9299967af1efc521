//! CoNLL-U, and CoNLL-X before it: ten columns a word, and a blank line after each sentence.

use std::fmt::Write;

use smallvec::SmallVec;

use super::cabocha;
use crate::corpus::sentence::reader::{Draft, Malformed};
use crate::corpus::sentence::token::columns;
use crate::corpus::{DependencyTree, Field, InputFormat, Sentence, Token};

const COLUMNS: usize = 10;
const HEAD: usize = 6;
const DEPREL: usize = 7;

/// Whether `id` is a range, `3-4`, or an empty node, `3.1`.
fn is_other_id(id: &str) -> bool {
    id.split_once(['-', '.']).is_some_and(|(a, b)| [a, b].iter().all(|n| n.parse::<u32>().is_ok()))
}

pub(crate) fn is_word_line(line: &str) -> bool {
    let id = line.split('\t').next().unwrap_or_default();
    (id.parse::<u32>().is_ok() || is_other_id(id)) && line.split('\t').count() > 3
}

pub(crate) fn add_line(draft: &mut Draft, line: String, number: usize) -> Result<(), Malformed> {
    if line.starts_with('#') {
        draft.keep(line);
        return Ok(());
    }
    let ranges: SmallVec<[_; COLUMNS]> = columns(line.trim_ascii_end(), b'\t').collect();
    if ranges.len() != COLUMNS {
        let message = format!("a CoNLL-U line has {COLUMNS} columns, not {}", ranges.len());
        return Err(Malformed { line, message, hint: "tabs divide the columns; `_` fills one" });
    }
    let column = |index: usize| &line[ranges[index].clone()];
    if is_other_id(column(0)) {
        draft.keep(line);
        return Ok(());
    }
    let expected = draft.sentence.tokens.len() + 1;
    if column(0).parse() != Ok(expected) {
        let message = format!("expected word {expected}, found `{}`", column(0));
        let hint = "words count from 1, and a blank line ends a sentence";
        return Err(Malformed { line, message, hint });
    }
    if column(1).is_empty() {
        let message = "this word has no form".into();
        return Err(Malformed { line, message, hint: "the second column holds the word" });
    }
    let given = |index| Some(column(index)).filter(|&value| value != "_");
    let head = given(HEAD).map(|head| head.trim().parse().ok());
    draft.gold.push(head, given(DEPREL).unwrap_or_default(), number);

    let mut token = Token::of_line(line);
    token.mark(Field::Form, ranges[1].clone());
    let fields = [Field::Lemma, Field::Tag, Field::Subtag, Field::Features];
    for (field, range) in fields.into_iter().zip(&ranges[2..]) {
        token.mark_unless("_", field, range.clone());
    }
    draft.sentence.tokens.push(token);
    Ok(())
}

/// The `# text` comment, or else the words.
pub(crate) fn text(sentence: &Sentence) -> String {
    let comment = sentence.other_lines.iter().find_map(|(_, line)| line.strip_prefix("# text = "));
    let words = || sentence.tokens.iter().map(Token::form).collect::<Vec<_>>().join(" ");
    comment.map_or_else(words, |text| text.trim().to_owned())
}

/// Writes one row for each unit. Of CoNLL-U input only HEAD and DEPREL change; with no tree they
/// are left blank.
pub fn write(out: &mut String, sentence: &Sentence, tree: Option<&DependencyTree>) {
    let passes_through = sentence.format == InputFormat::Conllu && sentence.bunsetsu.is_none();
    let mut others = sentence.other_lines.iter().peekable();
    if !passes_through {
        let comments = others.by_ref().filter(|(_, line)| line.starts_with('#'));
        comments.for_each(|(_, line)| out.extend([line, "\n"]));
        if !sentence.other_lines.iter().any(|(_, line)| line.starts_with("# text = ")) {
            let words = || Sentence::of_tokens(sentence.tokens.clone()).text;
            let is_tagged = sentence.format == InputFormat::Tagged;
            let text = if is_tagged { words() } else { sentence.text.clone() };
            let _ = writeln!(out, "# text = {}", text.replace('\n', " "));
        }
    }
    for index in 0..sentence.unit_count() {
        while let Some((_, line)) = others.next_if(|(before, _)| *before <= index) {
            out.extend([line, "\n"]);
        }
        let head = tree.map_or("_".into(), |tree| tree.heads[index].to_string());
        let unnamed = tree.map_or("_", |tree| if tree.heads[index] == 0 { "root" } else { "dep" });
        let label = tree.and_then(|tree| tree.label(index)).unwrap_or(unnamed);
        let (id, form) = ((index + 1).to_string(), sentence.unit_text(index));
        let mut row: SmallVec<[&str; COLUMNS]> = if passes_through {
            sentence.tokens[index].line().trim_ascii_end().split('\t').collect()
        } else {
            let unit = sentence.unit(index);
            let word = &unit[cabocha::HeadWords::of(unit).content];
            let (lemma, features) = (word.get(Field::Lemma), word.get(Field::Features));
            [&id, &*form, lemma, word.tag(), word.subtag(), features, "", "", "", ""].into()
        };
        (row[HEAD], row[DEPREL]) = (&head, label);
        for (column, value) in row.iter().enumerate() {
            let value = if value.is_empty() { "_" } else { value };
            out.extend(value.chars().map(|c| if matches!(c, '\t' | '\n') { ' ' } else { c }));
            out.push(if column + 1 == COLUMNS { '\n' } else { '\t' });
        }
    }
    others.for_each(|(_, line)| out.extend([line, "\n"]));
    out.push('\n');
}
