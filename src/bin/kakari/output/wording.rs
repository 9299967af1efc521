//! The library's advice, in terms of the command's options.

use kakari::{Diagnostic, Exhausted, Remedy};

/// A diagnostic whose hint names the option or the command that helps, if there is one.
pub fn worded(diagnostic: &Diagnostic) -> Diagnostic {
    let mut worded = diagnostic.clone();
    if let Some(hint) = diagnostic.remedy.as_deref().and_then(advice) {
        worded.hint = Some(hint);
    }
    worded
}

fn advice(remedy: &Remedy) -> Option<String> {
    let advice = match remedy {
        Remedy::RaiseLimit(limit) => &format!("{remedy} with {}", limit_option(*limit)?),
        Remedy::SaveAsText => &format!("{remedy} with --encoding"),
        Remedy::NameEncoding => "name the encoding with --encoding, or save the file as UTF-8",
        Remedy::NormalizeWeights => {
            "a cycle of rules must lose weight each time round; try --normalize"
        }
        Remedy::StartFrom(category) => &format!("to parse it as that, add --start {category}"),
        Remedy::ReadCharacters(word) => &format!(
            "a string in a rule reads single characters: add --input chars, or write [{word}] for a word"
        ),
        Remedy::SeeAllAlternatives(_) => &format!("{remedy}; --format json lists them all"),
        Remedy::SeeAllParses(_) => &format!("{remedy}; --format json lists them"),
        Remedy::GenerateAtRandom => {
            "a cut, a negation or a &{ } goal rejects them; try --random, or another --start"
        }
        Remedy::GiveMaxLength => "say how far to look with --max-length",
        Remedy::UseEisner => "--algorithm eisner finds trees one at a time",
        Remedy::GivePenalties => {
            "write penalty(Modifier, Head, Offset, Cost), or run `kakari train dependency`"
        }
        Remedy::DeclareDependencies => {
            "a rule declares one with &{ link(Dependent, Head) }; for penalties, use `kakari depend`"
        }
        Remedy::GiveWords => "use --input words, tagged, conllu, mecab or knp",
        Remedy::GiveTags => "write (TAG word) or word/TAG; `kakari train em` needs no tags",
        Remedy::TrainModel(kind) => &format!("`kakari train {kind}` makes one"),
        Remedy::LoadAsPreferences => "name the grammar first, and this file after --preferences",
        Remedy::LoadAsModel(kind) if kind == "tags" => {
            "`kakari parse` and `kakari eval` can use it"
        }
        Remedy::LoadAsModel(_) => "`kakari depend` and `kakari eval` can use it",
        Remedy::SaveRun => "`kakari test GRAMMAR SUITE --save FILE` writes one",
        Remedy::ReadSuiteAsText => {
            "`kakari parse` would accept it; a suite splits only at spaces and keeps capitals, unless it begins with `:- input(text).`"
        }
        _ => return None,
    };
    Some(advice.into())
}

fn limit_option(limit: Exhausted) -> Option<&'static str> {
    match limit {
        Exhausted::Edges => Some("--max-edges"),
        Exhausted::Inferences => Some("--max-inferences"),
        Exhausted::TermSize => Some("--max-term-size"),
        Exhausted::Categories => Some("--max-categories"),
        Exhausted::Memory => Some("--max-memory"),
        Exhausted::Time => Some("--max-seconds"),
        _ => None,
    }
}
