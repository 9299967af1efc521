//! Finds the file that a directive means by `lexicon`, `'../words.pl'`, `parts/nouns` or
//! `data(nouns)`.
//!
//! A path is taken from the folder of the file that it stands in. A Prolog file may also mean one
//! in the working directory. An alias, such as `data` above, has the folders that the program's
//! `file_search_path/2` gives it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::goals::Ending;
use super::{Reader, call, compound, spelt, variable};
use crate::logic::modules::user;
use crate::syntax::{Kind, Node};
use crate::term::sym;

/// The endings that a name may lack, in the order in which they are tried.
const ENDINGS_IN_PROLOG: [&str; 6] = [".pl", ".prolog", "", ".pro", ".dcg", ".lex"];
const ENDINGS_ELSEWHERE: [&str; 5] = ["", ".dcg", ".lex", ".pl", ".prolog"];

/// An alias may lead to another, up to this many times.
const MAX_ALIASES: usize = 8;

/// What a directive names.
pub enum Named {
    File(PathBuf),
    /// A file that is not there, by the path at which it was most likely meant to be.
    Missing(PathBuf),
    /// One of the libraries of Prolog, by a name such as `dcg/basics`.
    Library(String),
    /// It is no name of a file, or has an alias without folders.
    Nothing,
}

impl Reader<'_, '_> {
    pub(super) fn find(&mut self, name: &Node) -> Named {
        let stems = self.stems(name, MAX_ALIASES);
        let mut endings = Vec::new();
        let own_extension = self.text().path.as_ref().and_then(|path| path.extension());
        let own_ending = own_extension.map(|extension| format!(".{}", extension.display()));
        if self.text().is_prolog {
            endings.extend(ENDINGS_IN_PROLOG);
        } else {
            endings.extend(ENDINGS_ELSEWHERE);
        }
        endings.extend(own_ending.as_deref());

        let files = &self.loader.files;
        let mut candidates =
            stems.iter().flat_map(|stem| endings.iter().map(|ending| with_ending(stem, ending)));
        if let Some(path) =
            candidates.find(|path| files.size(path).is_some() || files.is_stream(path))
        {
            return Named::File(path);
        }

        if let Some(("library", [library])) = spelt(name) {
            return relative_path(library).map_or(Named::Nothing, Named::Library);
        }
        match stems.into_iter().next() {
            Some(stem) if stem.extension().is_none() => {
                Named::Missing(with_ending(&stem, endings[0]))
            }
            Some(stem) => Named::Missing(stem),
            None => Named::Nothing,
        }
    }

    /// The paths that a name may stand for, perhaps without their endings.
    fn stems(&mut self, name: &Node, aliases_left: usize) -> Vec<PathBuf> {
        if let Some(relative) = relative_path(name) {
            let text = self.text();
            let folder = text.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
            let mut stems = vec![folder.join(&relative)];
            if text.is_prolog {
                stems.push(relative.into());
            }
            return stems;
        }

        let Some((alias, [inside])) = name.callable() else { return Vec::new() };
        let (Some(relative), Some(aliases_left)) =
            (relative_path(inside), aliases_left.checked_sub(1))
        else {
            return Vec::new();
        };
        let mut stems = Vec::new();
        for folder in self.folders_of(compound(name.span, alias, Vec::new())) {
            stems.extend(self.stems(&folder, aliases_left).iter().map(|stem| stem.join(&relative)));
        }
        stems
    }

    /// The folders that `file_search_path/2` gives an alias.
    fn folders_of(&mut self, alias: Node) -> Vec<Node> {
        let span = alias.span;
        let Some(predicate) = self.predicate_in(user(), "file_search_path", 2) else {
            return Vec::new();
        };
        let folder = variable(span, "Folder");
        let folders = variable(span, "Folders");
        let search = compound(span, predicate.name, vec![alias, folder.clone()]);
        let goal = call(span, "findall", vec![folder, search, folders.clone()]);
        match self.solve(&goal, &[folders]) {
            Ending::Solved(values) => values.iter().flat_map(Node::items).cloned().collect(),
            _ => Vec::new(),
        }
    }
}

/// The path that an atom, a string or `folder/name` spells.
fn relative_path(name: &Node) -> Option<String> {
    match &name.kind {
        Kind::Atom(text) | Kind::String(text) => Some(text.to_string()),
        Kind::Integer(number) => Some(number.to_string()),
        Kind::Compound(sym::SLASH, parts) if parts.len() == 2 => {
            Some(format!("{}/{}", relative_path(&parts[0])?, relative_path(&parts[1])?))
        }
        _ => None,
    }
}

fn with_ending(stem: &Path, ending: &str) -> PathBuf {
    let mut path = OsString::from(stem);
    path.push(ending);
    path.into()
}
