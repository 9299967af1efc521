//! Explains why a sentence has no parse, and reads the feature structure of one that has:
//! `cargo run --example explain`.

use kakari::{Error, Grammar, Parser, Value, View};

const RULES: &str = "
s{agr: Agr, tense: Tense} --> np{agr: Agr}, vp{agr: Agr, tense: Tense}.

cows   := np{agr: {num: pl, per: 3}}.
sheep  := np{agr: {num: (sg | pl), per: 3}}.
grazes := vp{agr: {num: sg, per: 3}, tense: present}.
grazed := vp{tense: past}.
";

/// Prints each path of a structure with the value at its end, such as `agr.per = 3`.
fn print_paths(path: &[&str], value: &Value) {
    match value.view() {
        View::Structure { features, .. } => {
            for (feature, value) in features {
                print_paths(&[path, &[feature]].concat(), &value);
            }
        }
        View::Disjunction { alternatives, .. } => {
            let names: Vec<String> = alternatives.iter().map(Value::to_string).collect();
            println!("{} is still open: {}", path.join("."), names.join(" or "));
        }
        _ => println!("{} = {value}", path.join(".")),
    }
}

fn main() -> Result<(), Error> {
    let grammar = Grammar::from_text("farm.dcg", RULES)?;
    let mut parser = Parser::new(&grammar)?;

    // An explanation displays with its source lines, and its findings are data too.
    let explanation = parser.why("cows grazes")?;
    println!("{explanation}");
    for finding in explanation.findings() {
        println!("{:?}, at the words {:?}\n", finding.kind(), finding.words());
    }

    for tree in parser.parse("sheep grazed")? {
        let tree = tree?;
        println!("{tree}");
        if let Some(features) = tree.root().features() {
            print_paths(&[], &features);
        }
    }
    Ok(())
}
