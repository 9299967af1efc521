//! NLTK's booleans, which are Python's: `+FIN` equals `FIN=1`, and differs from `FIN='+'`.
//!
//! A boolean is read as the atom `+` or `-`. Where a feature can meet a boolean, its values `1` and
//! `0` therefore become those atoms too, and its quoted `'+'` and `'-'` become strings. A feature
//! can meet a boolean if it has one somewhere in the file, or shares a variable with a feature that
//! can. All other features keep their values, so `PER=1` stays a number.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::syntax::ast::{Kind, Node, Statement};
use crate::syntax::notation::input::Input;
use crate::term::{Symbol, sym};

/// Makes the values in a file's statements equal exactly where Python has them equal.
pub fn identify(input: Input, statements: &mut [Statement]) {
    let mut survey = Survey::new(input);
    for statement in statements.iter_mut() {
        survey.features_of_variables.clear();
        visit_values(statement, &mut |feature, value| survey.add(feature, value));
    }

    let mut is_boolean = vec![false; survey.features.len()];
    for feature in survey.features.iter().filter(|feature| feature.has_boolean) {
        is_boolean[survey.groups.find(feature.member)] = true;
    }
    let meets_boolean = |feature: &Feature| is_boolean[survey.groups.find(feature.member)];
    if !survey.features.iter().any(|feature| feature.has_lookalike && meets_boolean(feature)) {
        return;
    }

    for statement in statements {
        visit_values(statement, &mut |feature, value| {
            if meets_boolean(&survey.features[survey.members[&feature]])
                && let Some(kind) = beside_booleans(input, value)
            {
                value.kind = kind;
            }
        });
    }
}

/// What a value has to become if it can meet a boolean, unless it can stay as it is.
fn beside_booleans(input: Input, value: &Node) -> Option<Kind> {
    match value.kind {
        Kind::Integer(1) => Some(Kind::Atom(Symbol::new("+"))),
        Kind::Integer(0) => Some(Kind::Atom(sym::MINUS)),
        Kind::Atom(sign) if is_sign(sign) && is_quoted(input, value) => Some(Kind::String(sign)),
        _ => None,
    }
}

fn is_sign(name: Symbol) -> bool {
    name == sym::MINUS || name.name() == "+"
}

fn is_quoted(input: Input, value: &Node) -> bool {
    matches!(input.all().as_bytes()[value.span.end_byte as usize - 1], b'\'' | b'"')
}

/// What is known of the values of one feature.
struct Feature {
    /// Its number in the groups.
    member: usize,
    has_boolean: bool,
    /// Whether it has a value that [`beside_booleans`] would change.
    has_lookalike: bool,
}

/// The features of a file, grouped by the variables that they share.
struct Survey<'a> {
    input: Input<'a>,
    features: Vec<Feature>,
    members: FxHashMap<Symbol, usize>,
    groups: UnionFind<usize>,
    /// A feature that has each variable of the present statement as its value.
    features_of_variables: FxHashMap<Symbol, usize>,
}

impl<'a> Survey<'a> {
    fn new(input: Input<'a>) -> Self {
        Survey {
            input,
            features: Vec::new(),
            members: FxHashMap::default(),
            groups: UnionFind::new_empty(),
            features_of_variables: FxHashMap::default(),
        }
    }

    fn add(&mut self, feature: Symbol, value: &Node) {
        let member = *self.members.entry(feature).or_insert_with(|| self.groups.new_set());
        if member == self.features.len() {
            self.features.push(Feature { member, has_boolean: false, has_lookalike: false });
        }

        if let Kind::Variable(name) = value.kind {
            let other = *self.features_of_variables.entry(name).or_insert(member);
            if other != member {
                self.groups.union(member, other);
            }
        } else if beside_booleans(self.input, value).is_some() {
            self.features[member].has_lookalike = true;
        } else if matches!(value.kind, Kind::Atom(name) if is_sign(name)) {
            self.features[member].has_boolean = true;
        }
    }
}

/// Calls `visit` with each value in a statement and the feature that it lies under.
fn visit_values(statement: &mut Statement, visit: &mut dyn FnMut(Symbol, &mut Node)) {
    let mut visit_structure = |node: &mut Node| {
        if let Kind::Structure(structure) = &mut node.kind {
            for feature in &mut structure.features {
                visit_items(feature.name, &mut feature.value, visit);
            }
        }
    };
    match statement {
        Statement::Rule { heads, body, .. } => {
            for node in heads.iter_mut().chain([body]) {
                node.walk_mut(&mut visit_structure);
            }
        }
        Statement::Directive { goal, .. } => goal.walk_mut(&mut visit_structure),
        _ => {}
    }
}

/// Visits a value that could be or meet a boolean, or each such item if it is a list.
fn visit_items(feature: Symbol, value: &mut Node, visit: &mut dyn FnMut(Symbol, &mut Node)) {
    match &mut value.kind {
        Kind::List(items, _) => {
            for item in items {
                visit_items(feature, item, visit);
            }
        }
        Kind::Variable(_) | Kind::Integer(0 | 1) => visit(feature, value),
        &mut Kind::Atom(name) if is_sign(name) => visit(feature, value),
        _ => {}
    }
}
