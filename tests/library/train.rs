//! Training grammars and models.

use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use kakari::depend::{DependencyParser, Model};
use kakari::input::{InputFormat, Lines, Reader, Sentence};
use kakari::train::{
    DependencyOptions, DependencyTreebank, Method, ModelKind, Observer, PreferenceTrainer,
    TagsModel, TagsOptions, TagsParser, Treebank, WeightTrainer,
};
use kakari::{Files, Grammar, LoadOptions, ParseOptions, Parser, Source};

/// A file system in which every path leads to the same text.
struct OneFile(String);

impl Files for OneFile {
    fn open(&self, _: &Path) -> io::Result<Box<dyn Read + Send>> {
        Ok(Box::new(Cursor::new(self.0.clone())))
    }

    fn size(&self, _: &Path) -> Option<u64> {
        Some(self.0.len() as u64)
    }
}

fn treebank(text: &str) -> Treebank {
    Treebank::read(Source::new("corpus", text), None).unwrap()
}

fn owl_model() -> Model {
    let conllu =
        "1\towls\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\thoot\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n";
    let mut treebank = DependencyTreebank::default();
    for sentence in
        Reader::new(Lines::of_text("toy.conllu", &conllu.repeat(5)), InputFormat::Conllu)
    {
        treebank.add(sentence.unwrap()).unwrap();
    }

    let mut done = 0;
    let model = treebank.train(DependencyOptions::default(), &mut |progress| done = progress.done);
    assert_eq!(done, 8 * 5);
    model.unwrap()
}

#[test]
fn a_dependency_model_loads_through_files_and_parses() {
    let files = OneFile(owl_model().file_text());
    let path = Path::new("toy.model");
    assert_eq!(ModelKind::of_file(&files, path), Some(ModelKind::Dependency));
    assert!(TagsModel::load(&files, path).is_err());

    let mut parser = DependencyParser::from_model(&Model::load(&files, path).unwrap());
    let tree = parser.parse(Sentence::from_words(["owls", "hoot"])).unwrap().best().unwrap();
    assert_eq!((tree.heads(), tree.label(0)), (&[2, 0][..], Some("nsubj")));
}

#[test]
fn two_parsers_on_one_thread_each_ask_a_model_about_their_own_sentence() {
    let mut options = LoadOptions::default();
    options.link_model = Some(owl_model());
    let rules = "s --> [owls, hoot], &{ link_score(1, 2, P), P > 0.5 }.  s --> [hoot].";
    let grammar = options.load_text("scored.dcg", rules).into_grammar().unwrap();

    let mut first = Parser::new(&grammar).unwrap();
    let mut parses = first.parse_words(["owls", "hoot"]).unwrap();
    Parser::new(&grammar).unwrap().parse_words(["hoot"]).unwrap();
    assert!(parses.next().unwrap().is_ok());
}

#[test]
fn a_tags_model_reads_back_and_parses() {
    let treebank = treebank("((owls/N ga/P) hoot/V)");
    let model = TagsModel::train(&treebank, &TagsOptions::default(), &mut |_| ()).unwrap();
    let parser = TagsParser::new(TagsModel::from_text("tags.model", &model.file_text()).unwrap());

    let sentence = Sentence::new("mice/N ga/P run/V", InputFormat::Tagged).unwrap();
    let tree = parser.parse(&sentence).unwrap().unwrap();
    assert_eq!(tree.to_string(), "(X (X (N mice) (P ga)) (V run))");
    assert!(parser.unknown_tag(&sentence).is_none());

    let mut options = TagsOptions::default();
    options.order = TagsOptions::MAX_ORDER + 1;
    assert!(TagsModel::train(&treebank, &options, &mut |_| ()).is_err());
}

#[test]
fn em_writes_the_corpus_proportions_into_the_grammar() {
    struct Figures(Vec<f64>);

    impl Observer for Figures {
        fn round(&mut self, _: usize, figure: f64) {
            self.0.push(figure);
        }
    }

    let grammar = Grammar::from_text("coin.dcg", "s --> [heads] | [tails].\n").unwrap();
    let treebank = treebank("heads\nheads\nheads\ntails\nedge\n");
    let mut trainer =
        WeightTrainer::new(&grammar, &ParseOptions::default(), &treebank, &mut ()).unwrap();
    assert!(trainer.unparsed().unwrap().message.contains("1 of 5"));

    let mut figures = Figures(Vec::new());
    let text = trainer.train(Method::Em { seed: None }, 10, &mut figures).unwrap();
    assert!(text.contains("s --> [heads] @ 0.75 | [tails] @ 0.25."), "{text}");
    assert!(figures.0[1] > figures.0[0]);
    assert!(trainer.train(Method::Loglinear { l2: f64::NAN }, 10, &mut ()).is_err());
}

#[test]
fn preferences_put_the_commoner_reading_first() {
    let rules = "s --> n{num: N}, v{num: N}.
                 sheep := n{num: (sg | pl)}.  graze := v{num: pl}.  grazed := v.";
    let grammar = Grammar::from_text("farm.dcg", rules).unwrap();
    let corpus = vec![Sentence::from_words(["sheep", "graze"]); 3];
    let mut trainer =
        PreferenceTrainer::new(grammar.clone(), &ParseOptions::default(), corpus).unwrap();
    assert!(trainer.round(&mut |_| ()).unwrap().unparsed.is_none());

    let mut load_options = LoadOptions::default();
    load_options.texts.push(Arc::new(Source::new("farm.prefs", trainer.preferences().file_text)));
    let preferring = load_options.load_text("farm.dcg", rules).into_grammar().unwrap();
    let mut options = ParseOptions::default();
    options.readings = true;
    let first_number = |grammar| {
        let mut parser = Parser::with_options(grammar, &options).unwrap();
        let tree = parser.parse("sheep grazed").unwrap().next().unwrap().unwrap();
        tree.root().children().next().unwrap().feature(&["num"]).unwrap()
    };
    assert_eq!([first_number(&grammar), first_number(&preferring)], ["sg", "pl"]);
}
