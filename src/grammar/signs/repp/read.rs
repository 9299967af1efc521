//! Makes a tokeniser of the resources `preprocessor` and `preprocessor_modules`.

use std::path::Path;

use fancy_regex::Regex;
use kakari_dsl::repp::{Grammar, Rule as Syntax};
use pest::Parser;
use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::{Action, Expression, Group, Piece, Repp, Rule};
use crate::grammar::compile::fault::Fault;
use crate::grammar::signs::settings::{Line, Resource, Settings};
use crate::text::{Diagnostic, Sources, Span};

/// The grammar's tokeniser, if it has one and that has no fault.
pub fn read(
    settings: &Settings,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Repp> {
    let main = settings.resources("preprocessor").next()?;
    let modules: Vec<&Resource> =
        std::iter::once(main).chain(settings.resources("preprocessor_modules")).collect();
    let mut reader = Reader {
        groups: modules.iter().map(|_| Group::default()).collect(),
        modules: &modules,
        separator: None,
        token_rules: Vec::new(),
    };

    let mut faults = Vec::new();
    for index in 0..modules.len() {
        reader.read_module(index, &mut faults);
    }
    if reader.separator.is_none() && faults.is_empty() {
        let hint = "add a line such as `:[ \\t]+`";
        faults.push(Fault::new(main.span, "the tokeniser does not say where to split", hint));
    }
    if let Some(&first) = reader.token_rules.first() {
        let message = format!("{} rules on tokens are left out", reader.token_rules.len());
        let warning = Diagnostic::warning(message).label(sources.place(first), "the first");
        diagnostics.push(warning.hint("REPP has no `^`, `+` or `-`: rewrite the text with `!`"));
    }

    let is_sound = faults.is_empty();
    diagnostics.extend(faults.into_iter().map(|fault| fault.into_diagnostic(sources)));
    let separator = reader.separator.filter(|_| is_sound)?;
    Some(Repp { groups: reader.groups, separator })
}

struct Reader<'a> {
    modules: &'a [&'a Resource],
    /// One for each module, and then the numbered ones.
    groups: Vec<Group>,
    separator: Option<Expression>,
    token_rules: Vec<Span>,
}

/// What is known of the groups of the module that is being read.
#[derive(Default)]
struct Scope {
    /// The module and the groups that are open in it, each with the place where it begins.
    open: Vec<(usize, Span)>,
    numbered: FxHashMap<&'static str, Numbered>,
}

struct Numbered {
    group: usize,
    first_mention: Span,
    is_defined: bool,
}

impl Reader<'_> {
    fn read_module(&mut self, index: usize, faults: &mut Vec<Fault>) {
        let module = self.modules[index];
        let mut scope = Scope { open: vec![(index, module.span)], ..Scope::default() };
        for line in &module.lines {
            faults.extend(self.read_line(line, &mut scope).err());
        }

        if let [_, .., (_, span)] = scope.open[..] {
            faults.push(Fault::new(span, "this group is not closed", "end it with a line `#`"));
        }
        let undefined = scope.numbered.values().filter(|numbered| !numbered.is_defined);
        if let Some(first) = undefined.min_by_key(|numbered| numbered.group) {
            let hint = "a group stands between the lines `#1` and `#`, in the file that calls it";
            faults.push(Fault::new(first.first_mention, "there is no such group", hint));
        }
    }

    fn read_line(&mut self, line: &Line, scope: &mut Scope) -> Result<(), Fault> {
        let span = line.span;
        let pair = Grammar::parse(Syntax::line, line.text).ok().and_then(|mut pairs| pairs.next());
        let Some(pair) = pair else {
            let hint = "a rule is `!`, an expression, a tab and the replacement";
            return Err(Fault::new(span, "this is not a line of REPP", hint));
        };
        let kind = pair.as_rule();
        let mut operands = pair.into_inner();
        let first = operands.next().map_or("", |operand| operand.as_str());

        let action = match kind {
            Syntax::rewrite => {
                let pieces = operands.flat_map(Pair::into_inner).map(piece).collect();
                Action::Rewrite(expression(first, span)?, pieces)
            }
            Syntax::mask => Action::Mask(expression(first, span)?),
            Syntax::call if first.bytes().all(|byte| byte.is_ascii_digit()) => {
                Action::Call(self.numbered(first, span, scope).group)
            }
            Syntax::call => {
                let is_named =
                    |it: &&Resource| Path::new(it.file_name).file_stem() == Some(first.as_ref());
                // A module that the settings do not list is switched off.
                let Some(module) = self.modules.iter().position(is_named) else { return Ok(()) };
                Action::Call(module)
            }
            _ => return self.declare(kind, first, span, scope),
        };
        if let Some(&(group, _)) = scope.open.last() {
            self.groups[group].rules.push(Rule { span, action });
        }
        Ok(())
    }

    /// Takes a line that is no rule.
    fn declare(
        &mut self,
        kind: Syntax,
        operand: &'static str,
        span: Span,
        scope: &mut Scope,
    ) -> Result<(), Fault> {
        match kind {
            Syntax::separator if self.separator.is_none() => {
                self.separator = Some(expression(operand, span)?);
            }
            Syntax::open_group => {
                let numbered = self.numbered(operand, span, scope);
                numbered.is_defined = true;
                let group = numbered.group;
                scope.open.push((group, span));
            }
            Syntax::close_group if scope.open.len() == 1 => {
                return Err(Fault::new(span, "no group is open", "open one with a line `#1`"));
            }
            Syntax::close_group => drop(scope.open.pop()),
            Syntax::token_rule => self.token_rules.push(span),
            _ => {}
        }
        Ok(())
    }

    fn numbered<'s>(
        &mut self,
        name: &'static str,
        span: Span,
        scope: &'s mut Scope,
    ) -> &'s mut Numbered {
        scope.numbered.entry(name).or_insert_with(|| {
            self.groups.push(Group { rules: Vec::new(), is_repeated: true });
            Numbered { group: self.groups.len() - 1, first_mention: span, is_defined: false }
        })
    }
}

fn piece(pair: Pair<'static, Syntax>) -> Piece {
    let text = pair.as_str();
    match (pair.as_rule(), text.as_bytes()) {
        (Syntax::reference, &[_, digit]) => Piece::Captured(usize::from(digit - b'0')),
        _ => Piece::Literal(text),
    }
}

fn expression(text: &str, span: Span) -> Result<Expression, Fault> {
    let regex = Regex::new(&from_perl(text)).map_err(|error| {
        let message = format!("this is not a regular expression: {error}");
        Fault { span, message, hint: "REPP's expressions are Perl's" }
    })?;
    Ok(Expression { regex, span })
}

/// Escapes what is plain in a class of Perl's, and would be an operator in one of Rust's.
fn from_perl(expression: &str) -> String {
    let mut out = String::new();
    // How many items of a class have been passed, if one is open.
    let mut class_len: Option<usize> = None;
    let mut rest = expression;
    while let Some(character) = rest.chars().next() {
        let mut len = character.len_utf8();
        match (character, class_len) {
            ('\\', _) => len += rest[1..].chars().next().map_or(0, char::len_utf8),
            ('[', Some(_)) if rest.starts_with("[:") && rest.contains(":]") => {
                len = rest.find(":]").map_or(len, |at| at + 2);
            }
            (']', Some(0)) | ('[' | '&' | '~', Some(_)) => out.push('\\'),
            ('[', None) if rest.starts_with("[^") => len = 2,
            _ => {}
        }
        class_len = match (character, class_len) {
            ('[', None) => Some(0),
            (']', Some(1..)) | (_, None) => None,
            (_, Some(count)) => Some(count + 1),
        };
        out += &rest[..len];
        rest = &rest[len..];
    }
    out
}
