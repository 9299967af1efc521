//! Holds the order of imports that docs/architecture.md describes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The modules of the library. Each may name only those before it.
const LAYERS: &str = "text term disjunction syntax semantics logic grammar corpus forest chart \
    dependency learn explain generate suite render api";

/// The modules of `chart`, likewise.
const CHART: &str = "settings id_map arena lookahead workspace automaton earley readout engine prolog \
    inspect cky parser relaxed";

/// A module's path from the root of its crate, such as `["chart", "earley", "edges"]`.
type Module = Vec<String>;

/// One file's use of something in its own crate.
struct Import {
    file: PathBuf,
    from: Module,
    to: Module,
}

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The files of a crate, with their modules. Tests may import anything, and are left out.
fn files(folder: &Path, module: &Module, found: &mut Vec<(PathBuf, Module)>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name == "bin" || name.ends_with("tests") {
            continue;
        }
        let mut inner = module.clone();
        if !["mod", "lib", "main"].contains(&name) {
            inner.push(name.to_owned());
        }
        if path.is_dir() {
            files(&path, &inner, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push((path, inner));
        }
    }
}

/// A file without its comments, and without the tests at its end.
fn code(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap();
    let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = before_tests.lines().filter(|line| !line.trim_start().starts_with("//"));
    lines.collect::<Vec<_>>().join("\n")
}

/// Reads a path such as `a::{b::C, d}` from the front of `text`, and adds each of its leaves.
fn read_paths<'t>(text: &'t str, mut prefix: Module, paths: &mut Vec<Module>) -> &'t str {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.trim_start().starts_with('}') {
            rest = read_paths(rest, prefix.clone(), paths);
            rest = &rest[rest.find([',', '}']).unwrap()..];
            rest = rest.strip_prefix(',').unwrap_or(rest);
        }
        return &rest.trim_start()[1..];
    }

    let length = text.find(|each: char| !each.is_alphanumeric() && each != '_').unwrap();
    let (name, rest) = text.split_at(length);
    match name {
        "crate" => prefix.clear(),
        "super" => drop(prefix.pop()),
        _ => prefix.push(name.to_owned()),
    }
    if let Some(rest) = rest.strip_prefix("::") {
        return read_paths(rest, prefix, paths);
    }
    paths.push(prefix);
    rest
}

/// Every path in a crate that begins with `crate::` or `super::`.
fn imports(root: &Path) -> Vec<Import> {
    let mut all_files = Vec::new();
    files(root, &Module::new(), &mut all_files);

    let mut imports = Vec::new();
    for (file, from) in all_files {
        let code = code(&file);
        let mut paths = Vec::new();
        for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
            if !code[..at].ends_with("::") {
                read_paths(&code[at..], from.clone(), &mut paths);
            }
        }
        let import = |to| Import { file: file.clone(), from: from.clone(), to };
        imports.extend(paths.into_iter().map(import));
    }
    assert!(imports.len() > 50, "only {} imports were found", imports.len());
    imports
}

/// The child of `parent` that `module` lies in.
fn child_of<'m>(parent: &[&str], module: &'m Module) -> Option<&'m str> {
    let is_inside = module.len() > parent.len() && module[..parent.len()] == *parent;
    is_inside.then(|| module[parent.len()].as_str())
}

/// Checks that the children of `parent` import only earlier ones, and name them directly.
fn check_order(parent: &[&str], order: &str) {
    let rank = |name: &str| order.split_whitespace().position(|each| each == name);
    let mut faults = BTreeSet::new();
    for Import { file, from, to } in imports(&source_folder()) {
        let (Some(importer), Some(imported)) = (child_of(parent, &from), child_of(parent, &to))
        else {
            continue;
        };
        match (rank(importer), rank(imported)) {
            (Some(importer), Some(imported)) if imported <= importer => {}
            _ => drop(faults.insert(format!("{} imports {}", file.display(), to.join("::")))),
        }
    }
    assert!(faults.is_empty(), "the order is: {order}\n{faults:#?}");
}

#[test]
fn each_layer_imports_only_those_before_it() {
    check_order(&[], LAYERS);
}

#[test]
fn each_part_of_the_chart_imports_only_those_before_it() {
    check_order(&["chart"], CHART);
}

#[test]
fn the_modules_of_the_command_import_each_other_in_no_circle() {
    let imports = imports(&source_folder().join("bin/kakari"));
    let mut needs = BTreeMap::<&str, BTreeSet<&str>>::new();
    for Import { from, to, .. } in &imports {
        if let (Some(importer), Some(imported)) = (child_of(&[], from), child_of(&[], to))
            && importer != imported
        {
            needs.entry(importer).or_default().insert(imported);
        }
    }

    // Modules whose imports are all settled are taken away. What is left lies on or above a circle.
    while let Some((&settled, _)) =
        needs.iter().find(|(_, imported)| imported.iter().all(|each| !needs.contains_key(each)))
    {
        needs.remove(settled);
    }
    assert!(needs.is_empty(), "{needs:#?}");
}
