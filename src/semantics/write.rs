//! Terms as text that reads back, with the spacing of SWI-Prolog's `writeq/1`.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::by_name;
use crate::syntax::write_lambda;
use crate::term::{
    Heap, Number, Operators, Symbol, Term, View, is_name_char, is_symbol_char, quote_atom,
    quote_string, repeats, repeats_naming_disjunctions, sym,
};

const ARGUMENT: u16 = 999;
/// Shared subterms can make a small term's text exponentially long, so every text has an end.
const DEFAULT_MAX_BYTES: usize = 1 << 28;
/// Lambda terms are written by recursion, so those inside this many others are written plainly.
const MAX_NESTED_LAMBDAS: usize = 16;

/// Writes terms, and gives each variable one name in all of them.
pub struct Writer {
    operators: Operators,
    quoted: bool,
    priority: u16,
    max_bytes: usize,
    /// Whether `{name: value}` would be read as a term in braces, as it is in a `.pl` file.
    prolog_braces: bool,
    pub ignore_operators: bool,
    /// Whether `'$VAR'(0)` is written `A`.
    pub number_variables: bool,
    /// Whether a space follows each comma.
    pub spaced: bool,
    pub variable_prefix: &'static str,
    names: FxHashMap<Term, String>,
    taken: FxHashSet<String>,
    generated: usize,
    /// Whether each variable and structure in the roots given to `singletons` occurs again.
    repeats: Option<FxHashMap<Term, bool>>,
    /// The structures whose features have been written.
    opened: FxHashSet<Term>,
    nested_lambdas: usize,
    /// A `|` has spaces round it while this is not 0, as it is inside a structure.
    spaced_bars: usize,
    /// Whether variables are named `#1`, `#2` and so on.
    numbered_tags: bool,
}

enum Task {
    Term(Term, u16),
    /// A term beside an operator, where an atom that is an operator needs brackets.
    Operand(Term, u16),
    /// What follows an item of a list.
    Rest(Term),
    Text(&'static str),
    Infix(Symbol),
    Name(Symbol),
    /// The variable that stands for a shared structure.
    Tag(Term),
    EndOfStructure,
}

/// Text in which two tokens never run together.
#[derive(Default)]
struct Tokens {
    text: String,
    after_prefix_operator: bool,
}

impl Tokens {
    /// Says whether the token needed a space before it.
    fn push(&mut self, token: &str) -> bool {
        let after_prefix_operator = std::mem::take(&mut self.after_prefix_operator);
        let apart = match (self.text.chars().next_back(), token.chars().next()) {
            (Some(last), Some(first)) => {
                is_name_char(last) && (is_name_char(first) || first == '(')
                    || is_symbol_char(last) && is_symbol_char(first)
                    || first == '\'' && (last == '\'' || last.is_ascii_digit())
                    || after_prefix_operator && matches!(first, '(' | '{')
                    || after_prefix_operator && last == '-' && first.is_ascii_digit()
            }
            _ => false,
        };
        self.text.extend(apart.then_some(' '));
        self.text.push_str(token);
        apart
    }
}

impl Writer {
    /// A writer that quotes, and puts no brackets round a whole term.
    pub fn new(operators: &Operators) -> Writer {
        Writer {
            operators: operators.clone(),
            quoted: true,
            priority: 1200,
            max_bytes: DEFAULT_MAX_BYTES,
            prolog_braces: false,
            ignore_operators: false,
            number_variables: true,
            spaced: false,
            variable_prefix: "_",
            names: FxHashMap::default(),
            taken: FxHashSet::default(),
            generated: 0,
            repeats: None,
            opened: FxHashSet::default(),
            nested_lambdas: 0,
            spaced_bars: 0,
            numbered_tags: false,
        }
    }

    pub fn quoted(self, quoted: bool) -> Writer {
        Writer { quoted, ..self }
    }

    /// Brackets a term whose operator has a higher priority than this.
    pub fn priority(self, priority: u16) -> Writer {
        Writer { priority, ..self }
    }

    /// Ends a text that grows longer than this with `...`.
    pub fn max_bytes(self, max_bytes: usize) -> Writer {
        Writer { max_bytes, ..self }
    }

    /// Writes a structure without a name as `_{...}`, as a `.pl` file needs it.
    pub fn prolog_braces(self, prolog_braces: bool) -> Writer {
        Writer { prolog_braces, ..self }
    }

    /// Writes `_` for a variable that occurs once in `roots`, and shows the structures that are
    /// shared between them.
    pub fn singletons(self, heap: &Heap, roots: &[Term]) -> Writer {
        Writer { repeats: Some(repeats(heap, roots)), ..self }
    }

    /// Writes every `|` as it is written inside a structure.
    pub fn spaced_bars(self) -> Writer {
        Writer { spaced_bars: 1, ..self }
    }

    /// As `singletons`, with the numbered tags of a matrix, which a disjunction can have too.
    pub fn numbered_tags(self, heap: &Heap, roots: &[Term]) -> Writer {
        Writer {
            repeats: Some(repeats_naming_disjunctions(heap, roots)),
            numbered_tags: true,
            ..self
        }
    }

    /// The tag of a resolved structure or disjunction that is shared, and whether it is new.
    pub fn tag(&mut self, shared: Term) -> Option<(String, bool)> {
        let is_shared = *self.repeats.as_ref()?.get(&shared)?;
        is_shared.then(|| (self.variable(shared), self.opened.insert(shared)))
    }

    /// Gives a resolved variable or structure its name.
    pub fn name_variable(&mut self, variable: Term, name: &str) {
        self.names.insert(variable, name.into());
        self.taken.insert(name.into());
    }

    pub fn write(&mut self, heap: &Heap, term: Term) -> String {
        self.write_at(heap, term, self.priority)
    }

    fn write_at(&mut self, heap: &Heap, root: Term, priority: u16) -> String {
        let (mut out, mut tasks) = (Tokens::default(), vec![Task::Term(root, priority)]);
        let (mut own_repeats, spaced_bars) = (None, self.spaced_bars);
        while let Some(task) = tasks.pop() {
            if out.text.len() > self.max_bytes {
                self.spaced_bars = spaced_bars;
                return out.text + "...";
            }
            match task {
                Task::Text(text) => out.text.push_str(text),
                Task::Name(name) => drop(out.push(&self.atom(name))),
                Task::Tag(structure) => drop(out.push(&self.variable(structure))),
                Task::Infix(sym::COMMA) => out.text.push_str(self.comma()),
                Task::EndOfStructure => {
                    self.spaced_bars -= 1;
                    out.text.push('}');
                }
                Task::Infix(sym::BAR) if self.spaced_bars > 0 => out.text.push_str(" | "),
                Task::Infix(sym::BAR) => out.text.push('|'),
                Task::Infix(name) => {
                    let spaced = out.push(&self.atom(name));
                    out.text.extend(spaced.then_some(' '));
                }
                Task::Rest(rest) => match heap.destructure(rest, sym::CONS) {
                    Some([item, rest]) => {
                        out.text.push_str(self.comma());
                        tasks.extend([Task::Rest(rest), Task::Term(item, ARGUMENT)]);
                    }
                    None if heap.dereference(rest) == Term::NIL => out.text.push(']'),
                    None => {
                        tasks.extend([Task::Text("]"), Task::Term(rest, ARGUMENT), Task::Text("|")])
                    }
                },
                Task::Term(term, priority) | Task::Operand(term, priority) => match heap.view(term)
                {
                    View::Atom(name)
                        if matches!(task, Task::Operand(..)) && self.operators.contains(name) =>
                    {
                        out.push("(");
                        tasks.extend([Task::Text(")"), Task::Name(name)]);
                    }
                    View::Atom(name) => drop(out.push(&self.atom(name))),
                    View::String(text) if self.quoted => drop(out.push(&quote_string(text.name()))),
                    View::String(text) => drop(out.push(text.name())),
                    View::Number(number) => drop(out.push(&number.to_string())),
                    View::Variable(variable) => drop(out.push(&self.variable(variable))),
                    View::Compound(name, arguments) => {
                        self.compound(heap, (name, arguments), priority, &mut out, &mut tasks);
                    }
                    View::Structure(_) => {
                        let structure = heap.dereference(term);
                        let known = self.repeats.as_ref().and_then(|all| all.get(&structure));
                        let shared = *known.unwrap_or_else(|| {
                            &own_repeats.get_or_insert_with(|| repeats(heap, &[root]))[&structure]
                        });
                        self.structure(heap, structure, shared, &mut out, &mut tasks);
                    }
                },
            }
        }
        out.text
    }

    fn comma(&self) -> &'static str {
        if self.spaced { ", " } else { "," }
    }

    fn atom(&self, name: Symbol) -> Cow<'static, str> {
        if self.quoted { quote_atom(name.name()) } else { name.name().into() }
    }

    fn variable(&mut self, variable: Term) -> String {
        let once = self.repeats.as_ref().and_then(|all| all.get(&variable)) == Some(&false);
        while !self.names.contains_key(&variable) {
            if once {
                return "_".into();
            }
            let name = match self.numbered_tags {
                true => format!("#{}", self.generated + 1),
                false => format!("{}{}", self.variable_prefix, letters(self.generated)),
            };
            self.generated += 1;
            if !self.taken.contains(&name) {
                self.names.insert(variable, name);
            }
        }
        self.names[&variable].clone()
    }

    fn compound(
        &mut self,
        heap: &Heap,
        (name, arguments): (Symbol, &[Term]),
        priority: u16,
        out: &mut Tokens,
        tasks: &mut Vec<Task>,
    ) {
        match (name, arguments) {
            (sym::CONS, &[item, rest]) => {
                out.push("[");
                return tasks.extend([Task::Rest(rest), Task::Term(item, ARGUMENT)]);
            }
            (sym::CURLY, &[inside]) if !self.ignore_operators => {
                out.push("{");
                return tasks.extend([Task::Text("}"), Task::Term(inside, 1200)]);
            }
            (sym::NUMBERED, &[index]) if self.number_variables => {
                let name = match heap.view(index) {
                    View::Number(Number::Integer(index @ 0..)) => letters(index as usize),
                    View::Atom(name) => name.name().into(),
                    _ => String::new(),
                };
                if name.starts_with(|first: char| first == '_' || first.is_uppercase()) {
                    out.push(&name);
                    return;
                }
            }
            (sym::LAMBDA, &[expression]) if self.nested_lambdas < MAX_NESTED_LAMBDAS => {
                self.nested_lambdas += 1;
                let text = write_lambda(heap, expression, &mut |other| {
                    self.write_at(heap, other, ARGUMENT)
                });
                self.nested_lambdas -= 1;
                out.push(&format!("<{text}>"));
                return;
            }
            _ => {}
        }
        if self.ignore_operators || !self.operation((name, arguments), priority, out, tasks) {
            out.push(&self.atom(name));
            out.text.push('(');
            tasks.push(Task::Text(")"));
            for (index, &argument) in arguments.iter().enumerate().rev() {
                tasks.push(Task::Term(argument, ARGUMENT));
                tasks.extend((index > 0).then(|| Task::Text(self.comma())));
            }
        }
    }

    /// Writes a compound with its operator, if it has one.
    fn operation(
        &self,
        (name, arguments): (Symbol, &[Term]),
        allowed: u16,
        out: &mut Tokens,
        tasks: &mut Vec<Task>,
    ) -> bool {
        let prefix = self.operators.prefix(name).filter(|_| arguments.len() == 1);
        let operator = match arguments {
            [_] => prefix.or(self.operators.postfix(name)),
            [_, _] => self.operators.infix(name),
            _ => None,
        };
        let Some((priority, fixity)) = operator else { return false };
        if priority > allowed {
            out.push("(");
            tasks.push(Task::Text(")"));
        }
        let left = Task::Operand(arguments[0], fixity.left(priority));
        let right = Task::Operand(arguments[arguments.len() - 1], fixity.right(priority));
        if arguments.len() == 2 {
            tasks.extend([right, Task::Infix(name), left]);
        } else if prefix.is_some() {
            out.push(&self.atom(name));
            out.after_prefix_operator = true;
            tasks.push(right);
        } else {
            tasks.extend([Task::Name(name), left]);
        }
        true
    }

    fn structure(
        &mut self,
        heap: &Heap,
        structure: Term,
        shared: bool,
        out: &mut Tokens,
        tasks: &mut Vec<Task>,
    ) {
        if shared && !self.opened.insert(structure) {
            return tasks.push(Task::Tag(structure));
        }
        let name = heap.feature(structure, sym::NAME).filter(|&name| match heap.view(name) {
            View::Atom(_) => true,
            View::Compound(name, _) => !self.operators.contains(name) && name != sym::CONS,
            _ => false,
        });
        let mut features = by_name(heap.features(structure));
        features.retain(|feature| name.is_none() || feature[0] != Term::atom(sym::NAME));
        self.spaced_bars += 1;
        tasks.push(Task::EndOfStructure);
        for (index, &[feature, value]) in features.iter().enumerate().rev() {
            tasks.extend([
                Task::Term(value, ARGUMENT),
                Task::Text(": "),
                Task::Name(feature.symbol()),
            ]);
            tasks.extend((index > 0 || shared).then_some(Task::Text(", ")));
        }
        tasks.extend(shared.then_some(Task::Tag(structure)));
        match name {
            Some(name) => tasks.extend([Task::Text("{"), Task::Term(name, 0)]),
            None if self.prolog_braces || features.is_empty() => drop(out.push("_{")),
            None => drop(out.push("{")),
        }
    }
}

/// `A` to `Z`, then `A1` and so on.
fn letters(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26) }
}
