//! Loading grammars, parsing, and reading the values on trees.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use kakari::input::Sentence;
use kakari::{
    Binder, Connective, Constraint, Count, Equation, Error, Exhausted, Files, Grammar, LambdaView,
    LoadOptions, Node, ParseOptions, Parser, Parses, Remedy, Severity, Source, Tree, Value, View,
};

/// Whether "x" has a first parse, found on a thread with a quarter of the usual stack.
fn parse_on_small_stack(text: &str) -> Result<bool, Error> {
    let grammar = Grammar::from_text("g.dcg", text)?;
    let parse = || Ok(Parser::new(&grammar)?.parse("x")?.next().transpose()?.is_some());
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(512 << 10).spawn_scoped(scope, parse);
        thread.unwrap().join().unwrap()
    })
}

#[test]
fn parses_inside_parses_stop_at_their_limit_on_a_small_stack() {
    // It is the left recursion that makes each call of `phrase` start a parse.
    let error = parse_on_small_stack("s --> s, [y] | [W], { phrase(s, [W]) }.").unwrap_err();
    assert!(error.is_limit() && error.to_string().contains("inside one another"), "{error}");
}

#[test]
fn a_goal_may_decide_many_disjunctions_on_a_small_stack() {
    let features: Vec<String> = (0..2100).map(|at| format!("f{at}: (a | b)")).collect();
    let grammar = |goal, count| {
        format!("s --> w{{head: H}}, {goal}. x := w{{head: {{{}}}}}.", features[..count].join(", "))
    };
    assert!(parse_on_small_stack(&grammar("&{ H \\== none }", 1500)).unwrap());
    assert!(parse_on_small_stack(&grammar("{ H \\== none }", 2100)).unwrap_err().is_limit());
}

fn grammar(text: &str) -> Grammar {
    Grammar::from_text("g.dcg", text).unwrap()
}

fn best(grammar: &Grammar, sentence: &str) -> Tree {
    Parser::new(grammar).unwrap().parse(sentence).unwrap().next().unwrap().unwrap()
}

fn texts(values: &[Value]) -> Vec<String> {
    values.iter().map(Value::to_string).collect()
}

/// Files that are nowhere on the disk.
struct Memory(&'static [(&'static str, &'static str)]);

impl Memory {
    fn text(&self, path: &Path) -> Option<&'static str> {
        self.0.iter().find(|(name, _)| Path::new(name) == path).map(|&(_, text)| text)
    }
}

impl Files for Memory {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>> {
        Ok(Box::new(self.text(path).ok_or(io::ErrorKind::NotFound)?.as_bytes()))
    }

    fn size(&self, path: &Path) -> Option<u64> {
        self.text(path).map(|text| text.len() as u64)
    }
}

#[test]
fn the_types_can_cross_threads() {
    fn is_send_and_sync<T: Send + Sync>() {}
    fn is_send<T: Send>() {}
    is_send_and_sync::<(Grammar, Tree, Node, Count, Value, Error, LoadOptions, ParseOptions)>();
    is_send::<(Parser, Parses)>();
}

#[test]
fn a_grammar_is_put_together_from_any_files_and_texts() {
    let mut options = LoadOptions::default();
    options.files = Arc::new(Memory(&[
        ("farm/main.dcg", "s --> np, vp. np --> n, n. :- include('verbs.lex')."),
        ("farm/verbs.lex", "graze := vp."),
        ("nouns.lex", "sheep := n."),
    ]));
    options.lexicons.push("nouns.lex".into());
    options.texts.push(Arc::new(Source::new("typed.dcg", "hill := n.")));
    options.start = Some("np".into());

    let loaded = options.load(Path::new("farm/main.dcg"));
    assert_eq!(loaded.files, ["farm/main.dcg", "farm/verbs.lex", "nouns.lex"].map(Path::new));
    let grammar = loaded.into_grammar().unwrap();
    assert_eq!(best(&grammar, "hill sheep").to_string(), "(np (n hill) (n sheep))");
}

#[test]
fn loading_gives_errors_and_lints_as_data() {
    let error = Grammar::from_text("g.dcg", "s --> [a].\ns --> (.").unwrap_err();
    let fault = &error.diagnostics()[0];
    assert_eq!(fault.severity, Severity::Error);
    assert_eq!(fault.labels[0].place.line_and_column().0, 2);

    let loaded = LoadOptions::default().load_text("g.dcg", ":- write(hello). s --> missing.");
    assert!(loaded.grammar.is_some());
    assert_eq!(loaded.output, "hello");
    assert!(loaded.lints()[0].message.contains("missing"));
}

#[test]
fn a_model_that_is_no_grammar_is_refused() {
    let mut options = LoadOptions::default();
    options.files = Arc::new(Memory(&[("m", "% kakari tags model, format 1\n% end of model\n")]));
    let error = options.load(Path::new("m")).into_grammar().unwrap_err();
    assert_eq!(error.diagnostics()[0].remedy.as_deref(), Some(&Remedy::LoadAsModel("tags".into())));
}

#[test]
fn another_notation_is_converted_whole_or_not_at_all() {
    let converted = kakari::convert(Source::new("g.cfg", "S -> 'a'\n"));
    assert!(converted.text.unwrap().contains("--> [a]."));

    let converted = kakari::convert(Source::new("g.dcg", "s --> [a]. s --> (."));
    assert!(converted.text.is_none() && !converted.diagnostics.is_empty());
}

#[test]
fn a_limit_stops_a_parse_and_says_which_it_was() {
    let mut options = ParseOptions::default();
    options.limits.edges = 10;
    let mut parser = Parser::with_options(&grammar("s --> s, s | [a]."), &options).unwrap();
    let error = parser.parse(&"a ".repeat(200)).unwrap_err();
    assert!(error.is_limit());
    let remedy = error.diagnostics()[0].remedy.as_deref();
    assert_eq!(remedy, Some(&Remedy::RaiseLimit(Exhausted::Edges)));
}

#[test]
fn one_parse_can_have_several_readings() {
    let grammar = grammar("s{num: N} --> n{num: N}. sheep := n{num: (sg | pl)}.");
    let mut options = ParseOptions::default();
    options.readings = true;
    let mut parser = Parser::with_options(&grammar, &options).unwrap();

    let mut parses = parser.parse("sheep").unwrap();
    assert_eq!(parses.total(), Count::from(1));
    assert_eq!(parses.total_trees().unwrap(), Count::from(2));
    let number = |tree: Result<Tree, Error>| tree.unwrap().root().feature(&["num"]).unwrap();
    assert_eq!(parses.next().map(number).unwrap(), "sg");
    assert_eq!(parser.parses().map(number).collect::<Vec<_>>(), ["pl"]);
}

#[test]
fn weights_are_summed_over_all_parses() {
    let grammar = grammar("s --> a @ 0.3. s --> b @ 0.1. a --> [x]. b --> [x].");
    let mut parser = Parser::new(&grammar).unwrap();
    let parses = parser.parse("x").unwrap();
    assert!((parses.log_probability().unwrap().exp() - 0.4).abs() < 1e-9);

    let posteriors = parses.posteriors().unwrap();
    let phrase = posteriors.iter().find(|phrase| phrase.label == "a").unwrap();
    assert_eq!(phrase.span, 0..1);
    assert!((phrase.probability - 0.75).abs() < 1e-9);
}

#[test]
fn what_goals_write_is_kept_until_the_next_sentence() {
    let mut parser = Parser::new(&grammar("s --> [W], { write(W) }.")).unwrap();
    parser.parse("a").unwrap();
    parser.parse("b").unwrap();
    assert_eq!(parser.take_output(), "b");
    assert_eq!(parser.take_output(), "");
}

#[test]
fn the_shortcut_finds_the_best_parse_of_a_large_weighted_grammar() {
    let mut rules = String::new();
    for index in 1..=600 {
        let weight = f64::from(index) / 1000.0;
        rules += &format!("s --> c{index}, c{index} @ {weight}. c{index} --> [a].\n");
    }
    let mut parser = Parser::new(&grammar(&rules)).unwrap();
    assert!(parser.has_best_shortcut());

    let best = parser.parse_best(&Sentence::from_words(["a", "a"])).unwrap().unwrap();
    assert_eq!(best.to_string(), "(s (c600 a) (c600 a))");
    assert!(parser.parse_best(&Sentence::from_words(["a"])).unwrap().is_none());

    // `parse` still finds them all.
    let mut parses = parser.parse("a a").unwrap();
    assert_eq!(parses.total(), Count::from(600));
    assert_eq!(parses.next().unwrap().unwrap().to_string(), best.to_string());
}

#[test]
fn a_category_is_data() {
    let rule = r#"s(f(X, X, _)){list: [1, 2.5, "t" | _], big: 36893488147419103232} --> [a]."#;
    let tree = best(&grammar(rule), "a");
    let category = tree.root().features().unwrap();
    let View::Structure { name: Some(name), features } = category.view() else { panic!() };
    assert_eq!(features.iter().map(|&(name, _)| name).collect::<Vec<_>>(), ["big", "list"]);
    assert!(matches!(features[0].1.view(), View::BigInteger(it) if it == "36893488147419103232"));

    let View::List { items, tail: Some(_) } = features[1].1.view() else { panic!() };
    let items: Vec<View> = items.iter().map(Value::view).collect();
    assert!(matches!(items[..], [View::Integer(1), View::Float(2.5), View::String("t")]));

    let View::Compound { name: "s", arguments } = name.view() else { panic!() };
    let View::Compound { name: "f", arguments } = arguments[0].view() else { panic!() };
    assert!(arguments[0].is_same(&arguments[1]) && !arguments[0].is_same(&arguments[2]));
    assert!(tree.root().children().next().unwrap().features().is_none());
}

#[test]
fn open_disjunctions_and_exclusions_are_data() {
    let tree = best(&grammar("s{agr: {num: (sg | pl)}, case: not(gen)} --> [a]."), "a");
    let category = tree.root().value();

    let number = category.at(&["agr", "num"]).unwrap();
    let View::Disjunction { alternatives, is_complete: true } = number.view() else { panic!() };
    assert_eq!(texts(&alternatives), ["sg", "pl"]);

    let case = category.get("case").unwrap();
    let View::Exclusion(excluded) = case.view() else { panic!("{case}") };
    assert_eq!(texts(&excluded), ["gen"]);
}

#[test]
fn a_choice_that_ties_two_arguments_is_a_constraint() {
    let tree = best(&grammar("s(X, Y) --> [a], { X = p, Y = q | X = q, Y = p }."), "a");
    let category = tree.root().value();
    let View::Compound { name: "s", arguments } = category.view() else { panic!("{category}") };

    let constraints = tree.root().constraints();
    let [Constraint::OneOf { alternatives, .. }] = &constraints[..] else { panic!() };
    let of_first = |equations: &Vec<Equation>| {
        let equation = equations.iter().find(|equation| equation.part.is_same(&arguments[0]));
        equation.unwrap().value.to_string()
    };
    assert_eq!(alternatives.iter().map(of_first).collect::<Vec<_>>(), ["p", "q"]);
}

#[test]
fn a_lambda_term_is_data() {
    let tree = best(&grammar(r"s{sem: <all x.(owl(x) -> hoot(x))>} --> [a]."), "a");
    let meaning = tree.root().value().get("sem").unwrap();
    let View::Lambda(formula) = meaning.view() else { panic!() };
    let LambdaView::Binding { binder: Binder::All, variable: "x", body } = formula.view() else {
        panic!()
    };
    let LambdaView::Connection { connective: Connective::Implies, left, .. } = body.view() else {
        panic!()
    };
    let LambdaView::Application { function, .. } = left.view() else { panic!() };
    assert!(matches!(function.view(), LambdaView::Name("owl")));
}

#[test]
fn a_goals_own_not_and_bar_are_plain_terms_beside_open_disjunctions() {
    let rule = "s{num: (sg | pl), own: X, bar: Y} --> [a], { X =.. [not, a], Y =.. ['|', a, b] }.";
    let category = best(&grammar(rule), "a").root().value();
    assert!(matches!(category.get("num").unwrap().view(), View::Disjunction { .. }));
    assert!(matches!(category.get("own").unwrap().view(), View::Compound { name: "not", .. }));
    assert!(matches!(category.get("bar").unwrap().view(), View::Compound { name: "|", .. }));
}

#[test]
fn goals_that_still_wait_are_constraints() {
    let tree = best(&grammar("s(X, Y) --> [a], { dif(X, Y), freeze(X, atom(Y)) }."), "a");
    let constraints = tree.root().constraints();
    let [Constraint::Waiting { goal: first }, Constraint::Waiting { goal: second }] =
        &constraints[..]
    else {
        panic!("{constraints:?}")
    };
    assert!(matches!(first.view(), View::Compound { name: "dif", .. }));
    assert!(matches!(second.view(), View::Compound { name: "freeze", .. }));
}
