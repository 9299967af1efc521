//! Writes what a parse declares beside its tree: its dependencies and its semantic network.

use serde_json::{Value, json};

use super::format::Style;
use crate::options::Format;
use kakari::corpus::{DependencyTree, Sentence};
use kakari::dependency::declared::dependencies;
use kakari::forest::Tree;
use kakari::grammar::Grammar;
use kakari::render::arcs;
use kakari::render::arcs::svg as arcs_svg;
use kakari::render::network::{self, Network};
use kakari::text::Diagnostic;

impl Format {
    /// Whether it shows nothing but dependencies.
    pub fn is_for_links(self) -> bool {
        matches!(self, Format::Heads | Format::Conllu | Format::Cabocha | Format::KatoEhara)
    }
}

/// The lines of a format for links. With no `tree`, they keep the sentence's place in the output.
pub fn links_text(format: Format, sentence: &Sentence, tree: Option<DependencyTree>) -> String {
    use arcs::lines::{self, LineFormat};
    let format = match format {
        Format::Conllu => LineFormat::Conllu,
        Format::Cabocha => LineFormat::Cabocha,
        Format::KatoEhara => LineFormat::KatoEhara,
        _ => LineFormat::Heads,
    };
    match tree {
        Some(tree) => lines::write(format, sentence, &tree, &[]),
        None => lines::placeholder(format, sentence),
    }
}

pub struct Declared {
    /// The sentence as the parse cuts it, and its dependencies.
    links: Option<(Sentence, DependencyTree)>,
    network: Option<Network>,
}

impl Declared {
    /// What the style's format can show of it. `linker` is the grammar, if that declares links.
    pub fn of(style: &Style, linker: Option<&Grammar>, tree: &Tree) -> Result<Self, Diagnostic> {
        let shows_both = matches!(style.format, Format::Tree | Format::Json | Format::Html);
        let linker = linker.filter(|_| shows_both || style.format.is_for_links());
        let shows_network = shows_both || matches!(style.format, Format::Svg | Format::Dot);
        Ok(Declared {
            links: linker.map(|grammar| dependencies(grammar, style.sentence, tree)).transpose()?,
            network: if shows_network { network::read(tree, style.operators)? } else { None },
        })
    }

    pub fn network(&self) -> Option<&Network> {
        self.network.as_ref()
    }

    pub fn links_text(self, format: Format) -> String {
        let text = |(sentence, tree)| links_text(format, &sentence, Some(tree));
        self.links.map(text).unwrap_or_default()
    }

    /// An analysis into bunsetsu is shown by its links; the tree is then only how they were found.
    fn replaces_tree(&self) -> bool {
        self.links.as_ref().is_some_and(|(sentence, _)| sentence.bunsetsu.is_some())
    }

    /// For the terminal: the tree, the links and the network, one below the other.
    pub fn drawing(&self, width: usize, tree: impl FnOnce() -> String) -> String {
        let parts = [
            (!self.replaces_tree()).then(tree),
            self.links.as_ref().map(|(sentence, tree)| arcs::draw(sentence, tree, width)),
            self.network.as_ref().map(network::terminal::draw),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join("\n")
    }

    /// The same for a web page. `tree` gives a figure, and `caption` is safe as HTML.
    pub fn figures(&self, caption: &str, tree: impl FnOnce() -> String) -> String {
        let links = self.links.as_ref().map(|(sentence, tree)| arcs_svg::svg(&[(sentence, tree)]));
        let pictures: String = links
            .into_iter()
            .chain(self.network().map(|it| network::svg::draw(it).document("")))
            .collect();
        match self.replaces_tree() {
            true => format!("<figure>\n{pictures}<figcaption>{caption}</figcaption>\n</figure>\n"),
            false => tree() + &pictures,
        }
    }

    /// Further members of a parse's object, each after a comma.
    pub fn json_members(&self) -> String {
        let mut members: Vec<(&str, Value)> = Vec::new();
        if let Some((sentence, tree)) = &self.links {
            let units = 0..tree.heads.len();
            members.push(("words", units.clone().map(|unit| sentence.unit_text(unit)).collect()));
            members.push(("heads", json!(tree.heads)));
            if !tree.labels.is_empty() {
                members.push(("labels", units.map(|unit| tree.label(unit)).collect()));
            }
        }
        members.extend(self.network().map(|network| ("network", network::markup::json(network))));
        members.iter().map(|(name, value)| format!(r#", "{name}": {value}"#)).collect()
    }
}
