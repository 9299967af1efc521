//! What other Prologs have, and whether kakari has it too.
//!
//! The predicates of every library that kakari provides are always there, so importing one changes
//! little. A library that it lacks still brings its operators, so that the file can be read and
//! the rest of it works. A goal that then calls into such a library, or that would reach outside
//! the program, gets an error that says why its predicate is missing.

use crate::term::Fixity::{self, Fx, Fy, Xfx, Xfy, Yfx};

/// What importing a library does.
#[derive(Clone, Copy)]
pub struct Library {
    /// Whether kakari has its predicates, or needs none since it only tunes another Prolog.
    pub is_provided: bool,
    /// Whether it has nonterminals, which a grammar gets only if it asks for them.
    pub has_nonterminals: bool,
    /// Whether only Scryer Prolog and its relatives have it. There, `"ab"` is the list `[a, b]`.
    pub implies_chars: bool,
    pub operators: &'static [LibraryOperators],
}

/// Some operators of one priority and fixity.
pub struct LibraryOperators {
    pub priority: u16,
    pub fixity: Fixity,
    pub names: &'static [&'static str],
}

const fn op(priority: u16, fixity: Fixity, names: &'static [&'static str]) -> LibraryOperators {
    LibraryOperators { priority, fixity, names }
}

#[rustfmt::skip]
const PROVIDED: &[&str] = &[
    "aggregate", "ansi_term", "apply", "apply_macros", "assoc", "backcomp", "basics", "between",
    "charsio", "codesio", "ctypes", "dcg/basics", "dcg/high_order", "dcg_basics", "dcgs", "debug",
    "dif", "edinburgh", "error", "format", "freeze", "gensym", "http/dcg_basics", "iso_ext",
    "lambda", "listing", "lists", "main", "occurs", "option", "ordsets", "pairs", "pcre", "pio",
    "plunit", "porter_stem", "portray_text", "pure_input", "quintus", "random", "rbtrees",
    "readutil", "reif", "si", "solution_sequences", "sort", "statistics", "strings", "system",
    "tabling", "terms", "time", "varnumbers", "when", "writef", "yall",
];

const WITH_NONTERMINALS: &[&str] =
    &["dcg/basics", "dcg/high_order", "dcg_basics", "dcgs", "http/dcg_basics"];

const OF_SCRYER: &[&str] = &["dcgs", "iso_ext", "si"];

const FINITE_DOMAIN_OPERATORS: &[LibraryOperators] = &[
    op(760, Yfx, &["#<==>", "#<=>"]),
    op(750, Xfy, &["#==>", "#=>"]),
    op(750, Yfx, &["#<==", "#<="]),
    op(740, Yfx, &["#\\/"]),
    op(730, Yfx, &["#\\"]),
    op(720, Yfx, &["#/\\"]),
    op(710, Fy, &["#\\"]),
    op(700, Xfx, &["#>", "#<", "#>=", "#=<", "#=", "#\\=", "in", "ins", "in_set"]),
    op(450, Xfx, &[".."]),
    op(150, Fx, &["#"]),
];

const CHR_OPERATORS: &[LibraryOperators] = &[
    op(1200, Xfx, &["@"]),
    op(1190, Xfx, &["pragma"]),
    op(1180, Xfx, &["==>", "<=>"]),
    op(1150, Fx, &["chr_constraint", "chr_type", "chr_declaration", "chr_preprocessor"]),
    op(1150, Fx, &["constraints", "handler", "rules", "?"]),
    op(1130, Xfx, &["--->"]),
    op(1100, Xfx, &["\\"]),
    op(500, Yfx, &["#"]),
];

impl Library {
    /// The library that `library(Name)` names, with a name such as `lists` or `dcg/basics`.
    pub fn named(name: &str) -> Library {
        Library {
            is_provided: PROVIDED.contains(&name),
            has_nonterminals: WITH_NONTERMINALS.contains(&name),
            implies_chars: OF_SCRYER.contains(&name),
            operators: operators_of(name),
        }
    }
}

fn operators_of(library: &str) -> &'static [LibraryOperators] {
    match library {
        "clpfd" | "clp/clpfd" | "clpz" | "bounds" | "clp/bounds" => FINITE_DOMAIN_OPERATORS,
        "chr" => CHR_OPERATORS,
        "clpb" | "clp/clpb" => const { &[op(300, Fy, &["~"]), op(500, Yfx, &["#"])] },
        "coinduction" => const { &[op(1150, Fx, &["coinductive"])] },
        "http/html_write" => const { &[op(1150, Fx, &["html_meta"])] },
        "lambda" => const { &[op(201, Xfx, &["+\\"])] },
        "persistency" => const { &[op(1150, Fx, &["persistent"])] },
        "record" => const { &[op(1150, Fx, &["record"])] },
        "xpath" => const { &[op(400, Fx, &["//", "/"]), op(200, Fy, &["@"])] },
        _ => &[],
    }
}

/// Predicates that reach outside the program, and are left out on purpose.
#[rustfmt::skip]
const WITHHELD: &[&str] = &[
    // Streams and files.
    "open", "close", "see", "seen", "seeing", "tell", "told", "telling", "set_input", "set_output",
    "set_stream", "stream_property", "current_input", "at_end_of_stream", "phrase_from_file",
    "phrase_from_stream", "phrase_to_file", "stream_to_lazy_list", "exists_file", "delete_file",
    "exists_directory", "directory_files", "absolute_file_name", "expand_file_name",
    "working_directory", "access_file", "csv_read_file",
    // Input.
    "read", "read_term", "get", "get0", "get_byte", "get_char", "get_code", "get_single_char",
    "peek_byte", "peek_char", "peek_code", "readln", "read_string", "read_line_to_string",
    "read_line_to_codes", "read_stream_to_codes", "read_file_to_string", "read_file_to_codes",
    "read_file_to_terms",
    // Programs.
    "consult", "reconsult", "ensure_loaded", "load_files", "use_module", "make", "qsave_program",
    "load_foreign_library", "use_foreign_library", "shell", "process_create", "getenv", "setenv",
];

/// The parts of SWI-Prolog that kakari lacks, each with the predicates that programs begin with.
#[rustfmt::skip]
const LACKING: &[(&str, &[&str])] = &[
    ("library(clpfd)", &[
        "#=", "#\\=", "#<", "#>", "#=<", "#>=", "#<==>", "#==>", "#<==", "#\\/", "#/\\", "#\\",
        "in", "ins", "label", "labeling", "indomain", "all_different", "all_distinct", "zcompare",
        "tuples_in", "global_cardinality", "fd_dom",
    ]),
    ("library(clpb)", &["sat", "taut", "sat_count"]),
    ("library(chr)", &["chr_constraint", "chr_option", "chr_type", "find_chr_constraint"]),
    ("library(heaps)", &["empty_heap", "add_to_heap", "get_from_heap", "list_to_heap"]),
    ("library(pprint)", &["print_term"]),
    ("library(ugraphs)", &["vertices_edges_to_ugraph", "top_sort", "transitive_closure"]),
    ("attributed variables", &["put_attr", "get_attr", "del_attr", "get_attrs", "put_attrs"]),
    ("dicts", &["get_dict", "put_dict", "del_dict", "dict_pairs", "dict_create", "is_dict"]),
    ("delimited continuations", &["reset", "shift"]),
    ("streams on strings", &["open_string", "new_memory_file", "atom_to_memory_file"]),
    ("threads", &["thread_create", "thread_self", "thread_send_message", "engine_create"]),
];

/// Why kakari has no predicate of a name that other Prologs have.
pub fn why_missing(name: &str) -> Option<String> {
    if WITHHELD.contains(&name) {
        return Some("a grammar cannot read input, open files or start programs".into());
    }
    let (part, _) = LACKING.iter().find(|(_, names)| names.contains(&name))?;
    Some(format!("it needs {part}, which kakari does not have"))
}
