//! Reads the MRS out of a sign, where the settings say that it is.
//!
//! ```text
//! semantics_path: { hook: {ltop: H, index: E},
//!                   rels: <{pred: "_rain_v", lbl: H, arg0: E}>,
//!                   hcons: <{harg: _, larg: _}>,  icons: <...> }
//! ```
//!
//! A value whose type is at or below `semarg_type` is a variable, and the values at the ends of its
//! paths are its properties. `mapping` turns those into the ones that the MRS shows.

mod mapping;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use mapping::Mapping;

use super::{Settings, at_path, list_items};
use crate::grammar::Grammar;
use crate::semantics::mrs::{Argument, Constraint, Mrs, Predication, Variable, normal_predicate};
use crate::term::types::Hierarchy;
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::{Diagnostic, SharedSort, with_stack};

const SEMANTICS_PATH: &str = "semantics_path";
/// What TDL calls the most general type.
const TOP_TYPE: &str = "*top*";

/// Whether the settings say where a sign has its MRS.
pub fn has_mrs(grammar: &Grammar) -> bool {
    grammar.types.is_some() && grammar.signs.settings.values(SEMANTICS_PATH).is_some()
}

/// The error for asking a grammar that has none for an MRS.
pub fn no_mrs() -> Diagnostic {
    Diagnostic::error("the grammar does not say where its signs have their MRS")
        .hint("a typed grammar sets `semantics-path`, as in `semantics-path := SYNSEM LOCAL CONT.`")
}

/// The MRS of a sign on `heap`, which need not have the grammar's types.
pub fn mrs_of(grammar: &Grammar, heap: &Heap, sign: Term) -> Result<Mrs, Diagnostic> {
    let settings = &grammar.signs.settings;
    let (Some(declared), Some(span)) = (&grammar.types, settings.span(SEMANTICS_PATH)) else {
        return Err(no_mrs());
    };
    let mut reader = Reader {
        heap,
        settings,
        hierarchy: &declared.types.hierarchy,
        mapping: grammar.signs.mapping.as_ref(),
        variables: FxHashMap::default(),
        variable_count: 0,
    };
    reader.read(sign).map_err(|Malformed(reason)| {
        Diagnostic::error(format!("the parse has no MRS, since {reason}"))
            .label(grammar.sources.place(span), "it is looked for here")
    })
}

/// Why a structure is no MRS.
struct Malformed(String);

struct Reader<'a> {
    heap: &'a Heap,
    settings: &'a Settings,
    hierarchy: &'a Hierarchy,
    mapping: Option<&'a Mapping>,
    /// The variable that each structure has become.
    variables: FxHashMap<Term, Arc<Variable>>,
    variable_count: usize,
}

impl Reader<'_> {
    fn read(&mut self, sign: Term) -> Result<Mrs, Malformed> {
        let semantics = self.value_at(sign, &self.path(SEMANTICS_PATH, &[]))?;
        let hook = self.value_at(semantics, &self.path("hook_path", &["hook"]))?;

        let mut mrs = Mrs::default();
        let invents_top =
            self.settings.value("invent_ltop").is_none() || self.settings.is_on("invent_ltop");
        if invents_top {
            let sort = self.settings.value("handle_type").map_or("h", Symbol::name);
            mrs.top = Some(self.new_variable(sort.into(), Vec::new()));
        }
        let local_top = self.variable_at(hook, &[Symbol::new("ltop")])?;
        match mrs.top.clone() {
            Some(left) => {
                let qeq = Constraint { left, relation: "qeq".into(), right: local_top };
                mrs.handle_constraints.push(qeq);
            }
            None => mrs.top = Some(local_top),
        }
        mrs.index = Some(self.variable_at(hook, &[Symbol::new("index")])?);

        for relation in self.list(semantics, "mrs_rels_list", "rels")? {
            mrs.predications.push(self.predication(relation)?);
        }
        let sides = [vec![Symbol::new("harg")], vec![Symbol::new("larg")]];
        for item in self.list(semantics, "mrs_hcons_list", "hcons")? {
            mrs.handle_constraints.push(self.constraint(item, &sides)?);
        }
        if self.settings.is_on("enable_icons") {
            let left = self.path("icons_left", &["ic-left"]);
            let sides = [left, self.path("icons_right", &["ic-right"])];
            for item in self.list(semantics, "mrs_icons_list", "icons")? {
                mrs.individual_constraints.push(self.constraint(item, &sides)?);
            }
        }
        Ok(mrs)
    }

    /// The path that a setting gives, or else the usual one.
    fn path(&self, key: &str, usual: &[&str]) -> Vec<Symbol> {
        match self.settings.values(key) {
            Some(path) => path.to_vec(),
            None => usual.iter().copied().map(Symbol::new).collect(),
        }
    }

    fn value_at(&self, structure: Term, path: &[Symbol]) -> Result<Term, Malformed> {
        at_path(self.heap, structure, path).ok_or_else(|| {
            Malformed(format!("a `{}` in it has no {}", self.text_of(structure), dotted(path)))
        })
    }

    /// The items of the list that a setting points to, or else of the one at the feature `usual`.
    fn list(&self, semantics: Term, key: &str, usual: &str) -> Result<Vec<Term>, Malformed> {
        // It is what wraps a difference list that knows where the list ends.
        let mut path = self.path(key, &[usual]);
        path.pop_if(|last| last.name() == "list");
        Ok(list_items(self.heap, self.value_at(semantics, &path)?))
    }

    fn predication(&mut self, relation: Term) -> Result<Predication, Malformed> {
        let value = self.value_at(relation, &[Symbol::new("pred")])?;
        let label = self.variable_at(relation, &[Symbol::new("lbl")])?;

        let mut roles = self.shown_features(relation);
        roles.retain(|(role, _)| !matches!(role.name(), "pred" | "lbl"));
        // The custom is ARG0, ARG1, RSTR, BODY, CARG.
        roles.shared_sort_by_key(|(role, _)| matches!(role.name(), "body" | "carg"));
        let mut arguments = Vec::new();
        for (role, filler) in roles {
            let argument = match self.variable(filler)? {
                Some(variable) => Argument::Variable(variable),
                None => Argument::Constant(self.text_of(filler)),
            };
            arguments.push((dotted(&[role]), argument));
        }

        let mut predicate = self.text_of(value);
        let mut is_quoted = value.is(Tag::String);
        if self.settings.value("semantic_interface_2016").is_some() {
            predicate = normal_predicate(&predicate);
            is_quoted = false;
        }
        Ok(Predication { label, predicate, arguments, is_quoted })
    }

    /// The relation of a constraint is its type. `sides` has the paths of its two variables.
    fn constraint(
        &mut self,
        item: Term,
        sides: &[Vec<Symbol>; 2],
    ) -> Result<Constraint, Malformed> {
        let left = self.variable_at(item, &sides[0])?;
        let right = self.variable_at(item, &sides[1])?;
        Ok(Constraint { left, relation: self.text_of(item), right })
    }

    fn variable_at(&mut self, whole: Term, path: &[Symbol]) -> Result<Arc<Variable>, Malformed> {
        let value = self.value_at(whole, path)?;
        self.variable(value)?.ok_or_else(|| {
            Malformed(format!(
                "the {} of a `{}` is a `{}`, which is no `{}`",
                dotted(path),
                self.text_of(whole),
                self.text_of(value),
                self.variable_type()
            ))
        })
    }

    fn variable_type(&self) -> Symbol {
        self.settings.value("semarg_type").unwrap_or_else(|| Symbol::new("semarg"))
    }

    /// The variable that a value is, if its type is that of one.
    fn variable(&mut self, value: Term) -> Result<Option<Arc<Variable>>, Malformed> {
        if let Some(known) = self.variables.get(&value) {
            return Ok(Some(known.clone()));
        }
        let own_type = self.text_of(value);
        let general = self.variable_type();
        if value.is(Tag::String) || !subsumes(self.hierarchy, general.name(), &own_type) {
            return Ok(None);
        }
        if !value.is(Tag::Structure) {
            return Err(Malformed(format!(
                "one `{own_type}` cannot be told from another unless `{general}` has a feature, \
                 such as INSTLOC"
            )));
        }

        let mut properties = Vec::new();
        self.add_properties(value, &mut Vec::new(), &mut properties);
        let variable = match self.mapping {
            Some(mapping) => self.new_variable(
                mapping.sort(self.hierarchy, &own_type),
                mapping.properties(self.hierarchy, &own_type, &properties),
            ),
            None => self.new_variable(own_type, properties),
        };
        self.variables.insert(value, variable.clone());
        Ok(Some(variable))
    }

    fn new_variable(&mut self, sort: String, properties: Vec<(String, String)>) -> Arc<Variable> {
        let number = self.variable_count;
        self.variable_count += 1;
        Arc::new(Variable { sort, number, properties })
    }

    /// Adds each path below `value` that ends in something without features, with what that is.
    fn add_properties(&self, value: Term, path: &mut Vec<Symbol>, all: &mut Vec<(String, String)>) {
        let skolem = self.settings.value("skolem_feature").map_or("instloc", Symbol::name);
        for (feature, inner) in self.shown_features(value) {
            if feature.name() == skolem {
                continue;
            }
            path.push(feature);
            if self.heap.features(inner).iter().all(|[key, _]| key.symbol() == sym::NAME) {
                all.push((dotted(path), self.text_of(inner)));
            } else {
                with_stack(|| self.add_properties(inner, path, all));
            }
            path.pop();
        }
    }

    /// The features of a structure that `mrs_deleted_roles` leaves, in alphabetical order.
    fn shown_features(&self, structure: Term) -> Vec<(Symbol, Term)> {
        let deleted = self.settings.values("mrs_deleted_roles").unwrap_or_default();
        let mut features = Vec::new();
        for &[key, value] in self.heap.features(structure) {
            if key.symbol() != sym::NAME && !deleted.contains(&key.symbol()) {
                features.push((key.symbol(), self.heap.dereference(value)));
            }
        }
        features.shared_sort_by_key(|(name, _)| name.name());
        features
    }

    /// The text of a string or a number, or the name of a value's type.
    fn text_of(&self, value: Term) -> String {
        let name = self.heap.feature(value, sym::NAME).unwrap_or(value);
        match name.tag() {
            Tag::Atom | Tag::String => name.symbol().text().into_owned(),
            Tag::Integer => name.value().to_string(),
            _ => TOP_TYPE.into(),
        }
    }
}

/// A path as TDL and SimpleMRS write it: `PNG.NUM`.
fn dotted(path: &[Symbol]) -> String {
    let names: Vec<String> = path.iter().map(|name| name.name().to_uppercase()).collect();
    names.join(".")
}

/// Whether both names are those of types, and the second is at or below the first.
fn subsumes(hierarchy: &Hierarchy, general: &str, specific: &str) -> bool {
    let find = |name| hierarchy.find(Symbol::existing(name)?);
    find(general).zip(find(specific)).is_some_and(|(upper, lower)| hierarchy.subsumes(upper, lower))
}
