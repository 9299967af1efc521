//! Brings morphemes with IPADIC's or UniDic's tags near to JUMAN's, which Japanese models see.
//!
//! The dictionaries also cut differently: JUMAN's 読んだ and 静かな are two morphemes each in the
//! others, and are joined here. What remains different costs some accuracy.

use std::borrow::Cow;

use crate::corpus::{Field, TagSet, Token};

/// The tokens as JUMAN would have them. Each is one or more of the given ones, joined.
pub fn retag(tokens: &[Token], tag_set: Option<TagSet>) -> Cow<'_, [Token]> {
    if !matches!(tag_set, Some(TagSet::Ipadic | TagSet::Unidic)) {
        return tokens.into();
    }

    let mut out: Vec<Token> = Vec::with_capacity(tokens.len());
    for (at, token) in tokens.iter().enumerate() {
        let form = at.checked_sub(1).and_then(|before| joined_form(&tokens[before], token));
        match (form, out.last_mut()) {
            (Some(form), Some(word)) => *word = join(std::mem::take(word), token, form),
            _ => out.push(convert(token)),
        }
    }
    out.into()
}

/// A morpheme with JUMAN's tags and conjugated form.
fn convert(token: &Token) -> Token {
    let (tag, subtag) = tags(token);
    Token::new(token.form())
        .with(Field::Lemma, token.lemma())
        .with(Field::Tag, tag)
        .with(Field::Subtag, subtag)
        .with(Field::ConjugationForm, conjugation(token))
}

/// A converted word with an ending added, which puts it into the conjugated `form`.
fn join(word: Token, ending: &Token, form: &str) -> Token {
    let text = [word.form(), ending.form()].concat();
    let conjugates = !word.get(Field::ConjugationForm).is_empty();
    let word = if conjugates { word } else { na_adjective(&word) };
    word.with(Field::Form, &text).with(Field::ConjugationForm, form)
}

/// To JUMAN, a stem such as 静か is a part of the adjective 静かだ.
fn na_adjective(stem: &Token) -> Token {
    let word = Token::default().with(Field::Lemma, &[stem.form(), "だ"].concat());
    if stem.tag() == "接尾辞" {
        word.with(Field::Tag, "接尾辞").with(Field::Subtag, "形容詞性名詞接尾辞")
    } else {
        word.with(Field::Tag, "形容詞")
    }
}

/// JUMAN's part of speech and its subdivision, for a token with IPADIC's or UniDic's.
fn tags(token: &Token) -> (&str, &str) {
    match (token.tag(), token.subtag(), token.get(Field::Detail)) {
        ("記号" | "補助記号", "括弧開", _) => ("特殊", "括弧始"),
        ("記号" | "補助記号", "括弧閉", _) => ("特殊", "括弧終"),
        ("記号" | "補助記号", subtag @ ("句点" | "読点" | "空白"), _) => {
            ("特殊", subtag)
        }
        ("記号" | "補助記号" | "空白", ..) => ("特殊", "記号"),
        // IPADIC takes any symbol that it does not know for a verbal noun.
        ("名詞", ..) if !token.form().contains(char::is_alphanumeric) => match token.form() {
            "(" | "[" => ("特殊", "括弧始"),
            ")" | "]" => ("特殊", "括弧終"),
            "," => ("特殊", "読点"),
            _ => ("特殊", "記号"),
        },
        ("名詞", "サ変接続", _) | ("名詞", _, "サ変可能") => ("名詞", "サ変名詞"),
        ("名詞", "数" | "数詞", _) => ("名詞", "数詞"),
        ("名詞", "固有名詞", "人名") => ("名詞", "人名"),
        ("名詞", "固有名詞", "地域" | "地名") => ("名詞", "地名"),
        ("名詞", "固有名詞", "組織") => ("名詞", "組織名"),
        ("名詞", "固有名詞", _) => ("名詞", "固有名詞"),
        ("名詞", "副詞可能", _) => ("名詞", "時相名詞"),
        ("名詞", "非自立", "一般") | ("助詞", "準体助詞", _) => ("名詞", "形式名詞"),
        ("名詞", "非自立", _) => ("名詞", "副詞的名詞"),
        ("名詞", "接尾", "助数詞") | ("名詞", _, "助数詞可能") => {
            ("接尾辞", "名詞性名詞助数辞")
        }
        ("名詞", "接尾", _) | ("接尾辞", ..) => ("接尾辞", "名詞性名詞接尾辞"),
        ("名詞", "代名詞", _) | ("代名詞", ..) if is_demonstrative(token) => {
            ("指示詞", "名詞形態指示詞")
        }
        ("名詞" | "代名詞" | "形状詞", ..) => ("名詞", "普通名詞"),
        ("連体詞", ..) if is_demonstrative(token) => ("指示詞", "連体詞形態指示詞"),
        ("接頭詞" | "接頭辞", ..) => ("接頭辞", "名詞接頭辞"),
        ("動詞", "非自立" | "接尾", _) => ("接尾辞", "動詞性接尾辞"),
        ("形容詞", "非自立" | "接尾", _) => ("接尾辞", "形容詞性述語接尾辞"),
        ("助動詞", ..) => match token.lemma() {
            "だ" | "です" => ("判定詞", ""),
            "ない" | "たい" => ("接尾辞", "形容詞性述語接尾辞"),
            "ます" | "れる" | "られる" | "せる" | "させる" => {
                ("接尾辞", "動詞性接尾辞")
            }
            _ => ("助動詞", ""),
        },
        ("助詞", ..) if token.form() == "の" => ("助詞", "接続助詞"),
        ("助詞", ..) if token.form() == "と" => ("助詞", "格助詞"),
        ("助詞", "係助詞", _) => ("助詞", "副助詞"),
        ("助詞", subtag @ ("格助詞" | "副助詞" | "終助詞"), _) => ("助詞", subtag),
        ("助詞", ..) => ("助詞", "接続助詞"),
        ("接続詞", ..) if joins_nouns(token) => ("助詞", "接続助詞"),
        (tag, ..) => (tag, ""),
    }
}

fn is_demonstrative(token: &Token) -> bool {
    token.form().starts_with(['こ', 'そ', 'ど']) || matches!(token.form(), "あれ" | "あの")
}

/// Whether a conjunction is one that JUMAN takes for a particle.
fn joins_nouns(token: &Token) -> bool {
    matches!(
        token.form(),
        "および" | "及び" | "または" | "又は" | "あるいは" | "もしくは" | "ならびに"
    )
}

/// JUMAN's name for a token's conjugated form. It is empty if the token does not conjugate.
fn conjugation(token: &Token) -> &'static str {
    match (token.lemma(), token.form(), token.get(Field::ConjugationForm)) {
        (.., "") => "",
        ("だ", "で", _) => "ダ列タ系連用テ形",
        ("だ", "な", _) => "ダ列基本連体形",
        ("です", "です", _) => "デス列基本形",
        (.., form) if form.starts_with("連用") => "基本連用形",
        (.., form) if form.starts_with("未然") => "未然形",
        (.., form) if form.starts_with("仮定") => "基本条件形",
        (.., form) if form.starts_with("命令") => "命令形",
        _ => "基本形",
    }
}

/// The conjugated form that JUMAN sees where `next` is only an ending of `word`.
fn joined_form(word: &Token, next: &Token) -> Option<&'static str> {
    let is_ending = matches!(next.tag(), "助動詞" | "助詞");
    let conjugates = !word.get(Field::ConjugationForm).is_empty();
    let is_na_stem = [word.subtag(), word.get(Field::Detail)].contains(&"形容動詞語幹")
        || word.tag() == "形状詞";
    Some(match next.form() {
        _ if !is_ending => return None,
        "な" if is_na_stem => "ダ列基本連体形",
        "に" if is_na_stem => "ダ列基本連用形",
        "で" if is_na_stem => "ダ列タ系連用テ形",
        "だ" if is_na_stem => "基本形",
        _ if !conjugates => return None,
        "ある" if word.form() == "で" => "デアル列基本形",
        "あり" | "あっ" if word.form() == "で" => "デアル列基本連用形",
        "た" | "だ" if next.get(Field::ConjugationType).ends_with('タ') => "タ形",
        "て" | "で" if next.subtag() == "接続助詞" => "タ系連用テ形",
        "たり" | "だり" => "タ系連用タリ形",
        "たら" | "だら" => "タ系条件形",
        "ば" => "基本条件形",
        "う" => "意志形",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::retag;
    use crate::corpus::{Field, InputFormat, SentenceReader};
    use crate::text::Lines;

    #[test]
    fn ipadic_endings_join_their_words() {
        let text = "静か\t名詞,形容動詞語幹,*,*,*,*,静か,シズカ,シズカ\n\
            に\t助詞,副詞化,*,*,*,*,に,ニ,ニ\n\
            読ん\t動詞,自立,*,*,五段・マ行,連用タ接続,読む,ヨン,ヨン\n\
            だ\t助動詞,*,*,*,特殊・タ,基本形,だ,ダ,ダ\n\
            (\t名詞,サ変接続,*,*,*,*,*\n\
            の\t名詞,非自立,一般,*,*,*,の,ノ,ノ\n\
            は\t助詞,係助詞,*,*,*,*,は,ハ,ワ\nEOS\n";
        let mut reader = SentenceReader::new(Lines::of_text("", text), InputFormat::Mecab);
        let sentence = reader.next().unwrap().unwrap();
        let fields = [Field::Form, Field::Lemma, Field::Tag, Field::Subtag, Field::ConjugationForm];
        let tokens = retag(&sentence.tokens, sentence.tag_set);
        let shown = tokens.iter().map(|token| fields.map(|field| token.get(field)).join(","));
        let expected = [
            "静かに,静かだ,形容詞,,ダ列基本連用形",
            "読んだ,読む,動詞,,タ形",
            "(,(,特殊,括弧始,",
            "の,の,名詞,形式名詞,",
            "は,は,助詞,副助詞,",
        ];
        assert_eq!(shown.collect::<Vec<_>>(), expected);
    }
}
