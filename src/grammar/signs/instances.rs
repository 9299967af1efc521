//! `:- instance(Status, Name, Description)`: a well-typed structure that has a name.

use rustc_hash::FxHashMap;

use super::is_instance;
use super::settings::text;
use crate::grammar::Grammar;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::fault::Fault;
use crate::grammar::typed::{DeclaredTypes, PartWriter, Written};
use crate::syntax::Node;
use crate::term::types::DeclaredPart;
use crate::term::{Heap, Symbol, Term};
use crate::text::{Diagnostic, Sources, Span};

/// What an instance is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    Rule,
    LexicalRule,
    Entry,
    /// Describes the phrases that a tree shows by one label.
    Label,
    /// It has no use of its own, but a setting may name it, as `parsing_roots` does.
    Other,
    /// A status that kakari does not act on.
    Foreign(Symbol),
}

impl Status {
    fn named(name: Symbol) -> Status {
        match name.name() {
            "rule" => Status::Rule,
            "lexical_rule" => Status::LexicalRule,
            "entry" => Status::Entry,
            "label" => Status::Label,
            "other" => Status::Other,
            _ => Status::Foreign(name),
        }
    }
}

pub struct Instance {
    pub name: Symbol,
    pub status: Status,
    /// The whole declaration.
    pub span: Span,
    pub name_span: Span,
    /// What it says, without what its types add.
    part: DeclaredPart,
}

impl Instance {
    /// Builds its well-typed structure on a heap that has the grammar's types, if it can hold.
    pub fn build(&self, heap: &mut Heap) -> Option<Term> {
        let value = heap.new_variable();
        if heap.satisfy(value, &self.part) { Some(heap.dereference(value)) } else { None }
    }
}

impl Grammar {
    /// The words that a text may have, in no fixed order. The vocabulary has the affixes too.
    pub fn words(&self) -> impl Iterator<Item = &'static str> + '_ {
        let is_affix = |word: &str| {
            let mut rules = self.signs.spelling.rules.keys();
            word.strip_prefix('+').is_some_and(|name| rules.any(|rule| rule.name() == name))
        };
        self.vocabulary.iter().filter(move |word| !is_affix(word))
    }
}

/// The instances among `directives`. Of two of one name, the later counts.
pub fn read_all(draft: &mut Draft, directives: &[Node]) -> Vec<Instance> {
    let grammar = &draft.grammar;
    let mut instances: Vec<Instance> = Vec::new();
    let mut writer = PartWriter::default();
    let mut indices: FxHashMap<(Status, Symbol), usize> = FxHashMap::default();
    for directive in directives.iter().filter(|directive| is_instance(directive)) {
        let instance = match read(directive, grammar.types.as_ref(), &mut writer, &grammar.sources)
        {
            Ok(instance) => instance,
            Err(error) => {
                draft.diagnostics.push(error);
                continue;
            }
        };
        let index = *indices.entry((instance.status, instance.name)).or_insert(instances.len());
        if let Some(earlier) = instances.get_mut(index) {
            let warning = Diagnostic::warning(format!("`{}` is defined twice", instance.name))
                .label(grammar.sources.place(instance.span), "this definition counts")
                .label(grammar.sources.place(earlier.span), "and this one does not")
                .hint("give them different names");
            draft.diagnostics.push(warning);
            *earlier = instance;
        } else {
            instances.push(instance);
        }
    }
    instances
}

fn read(
    directive: &Node,
    types: Option<&DeclaredTypes>,
    writer: &mut PartWriter,
    sources: &Sources,
) -> Result<Instance, Diagnostic> {
    let span = directive.span;
    let placed = |fault: Fault| fault.into_diagnostic(sources);
    let (Some(types), Some((_, [status, name, description, body @ ..]))) =
        (types, directive.callable())
    else {
        let hint = "declare them with `:- type(...)`; of a grammar in TDL, load its config.tdl";
        return Err(placed(Fault::new(span, "an instance needs types, and there are none", hint)));
    };

    let written = Written { description, body: body.first() };
    let is_type = |name| types.types.hierarchy.find(name).is_some();
    if let Some((name, span)) = written.unknown_name(is_type) {
        return Err(types.unknown(name, span, sources));
    }
    Ok(Instance {
        name: text(name).map_err(placed)?,
        status: Status::named(text(status).map_err(placed)?),
        span,
        name_span: name.span,
        part: writer.write(written).map_err(placed)?,
    })
}
