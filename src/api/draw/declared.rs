//! What a parse declares beside its tree: its dependencies, its semantic network and its MRS.

use serde_json::{Value, json};

use super::Format;
use crate::api::input::Sentence;
use crate::api::{Error, Tree};
use crate::corpus::{self, DependencyTree};
use crate::dependency::declared::dependencies;
use crate::grammar::signs::has_mrs;
use crate::render::network::{self, Network};
use crate::render::{arcs, mrs};
use crate::semantics::mrs::Mrs;
use crate::text::Diagnostic;

/// As much of what a parse declares as one format can show.
pub struct Declared {
    dependencies: Option<Dependencies>,
    network: Option<Network>,
    /// The MRS, or why a parse has none although its grammar says where it should be.
    mrs: Option<Result<Mrs, Diagnostic>>,
}

struct Dependencies {
    /// The sentence as the parse cuts it.
    sentence: corpus::Sentence,
    tree: DependencyTree,
}

impl Declared {
    pub fn of(tree: &Tree, sentence: &Sentence, format: Format) -> Result<Declared, Error> {
        let mut declared = Declared { dependencies: None, network: None, mrs: None };
        let Some(grammar) = tree.grammar() else { return Ok(declared) };
        format.check(grammar)?;

        let shows_both = matches!(format, Format::Tree | Format::Json | Format::Html);
        let shows_dependencies = shows_both || format.line_format().is_some();
        if shows_dependencies && grammar.declares_dependencies() {
            let (sentence, tree) = dependencies(grammar.inner(), sentence.inner(), tree.inner())?;
            declared.dependencies = Some(Dependencies { sentence, tree });
        }
        if shows_both || matches!(format, Format::Svg | Format::Dot) {
            declared.network = network::read(tree.inner(), &tree.operators())?;
        }
        if format == Format::Tree && has_mrs(grammar.inner()) {
            declared.mrs = Some(tree.inner().mrs(grammar.inner()));
        }
        Ok(declared)
    }

    pub fn network(&self) -> Option<&Network> {
        self.network.as_ref()
    }

    /// The text in a format that shows nothing but dependencies.
    pub fn dependency_lines(&self, format: Format) -> String {
        match (&self.dependencies, format.line_format()) {
            (Some(Dependencies { sentence, tree }), Some(format)) => {
                arcs::lines::write(format, sentence, tree, &[])
            }
            _ => String::new(),
        }
    }

    /// For a terminal: the tree, the dependencies, the network and the MRS, one below the other.
    pub fn drawing(&self, width: usize, draw_tree: &dyn Fn() -> String) -> String {
        let mut parts = Vec::new();
        if !self.replaces_tree() {
            parts.push(draw_tree());
        }
        if let Some(Dependencies { sentence, tree }) = &self.dependencies {
            parts.push(arcs::draw(sentence, tree, width));
        }
        if let Some(network) = &self.network {
            parts.push(network::terminal::draw(network));
        }
        match &self.mrs {
            Some(Ok(meaning)) => parts.push(mrs::draw(meaning, width)),
            Some(Err(reason)) => parts.push(format!("{}\n", reason.message)),
            None => {}
        }
        parts.join("\n")
    }

    /// The same for a web page. `caption` must be safe as HTML.
    pub fn figures(&self, caption: &str, tree_figure: &dyn Fn() -> String) -> String {
        let mut pictures = String::new();
        if let Some(Dependencies { sentence, tree }) = &self.dependencies {
            pictures += &arcs::svg::document(&[(sentence, tree)]);
        }
        if let Some(network) = &self.network {
            pictures += &network::svg::draw(network).document("");
        }

        if self.replaces_tree() {
            format!("<figure>\n{pictures}<figcaption>{caption}</figcaption>\n</figure>\n")
        } else {
            tree_figure() + &pictures
        }
    }

    /// Further members of a parse's JSON object, each after a comma.
    pub fn json_members(&self) -> String {
        let mut members = String::new();
        let mut add = |name: &str, value: Value| members += &format!(r#", "{name}": {value}"#);
        if let Some(Dependencies { sentence, tree }) = &self.dependencies {
            let units = 0..tree.heads.len();
            add("words", units.clone().map(|unit| sentence.unit_text(unit)).collect());
            add("heads", json!(tree.heads));
            if !tree.labels.is_empty() {
                add("labels", units.map(|unit| tree.label(unit)).collect());
            }
        }
        if let Some(network) = &self.network {
            add("network", network::markup::json(network));
        }
        members
    }

    /// An analysis into bunsetsu is shown by its dependencies alone. The tree is then only how they
    /// were found.
    fn replaces_tree(&self) -> bool {
        self.dependencies.as_ref().is_some_and(|declared| declared.sentence.bunsetsu.is_some())
    }
}
