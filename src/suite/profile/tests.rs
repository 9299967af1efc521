use std::io::{self, Cursor, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::{Suite, read_profile};
use crate::text::{Diagnostic, Encoding, Files};

const RELATIONS: &str =
    "item:\n i-id :integer :key # the number\n i-input :string\n i-wf :integer\n
parse:\n parse-id :integer\n i-id :integer\n readings :integer\n
result:\n parse-id :integer\n mrs :string\n";
const ITEM: &str = "1@a\\sb \\\\s@1\n2@b\r@1\n3@c@0\r\n4@d@2\n5@@1\n6@e@1\n";
const PARSE: &str = "10@1@1\n11@1@2\n12@2@0\n13@6@-1\n";
const RESULT: &str = "10@[ TOP: h1 ]\n11@[ TOP: h2 ]\n11@\n";

#[derive(Clone)]
struct Memory(Vec<(&'static str, Vec<u8>)>);

impl Memory {
    fn sound() -> Memory {
        let texts =
            [("relations", RELATIONS), ("item", ITEM), ("parse", PARSE), ("result", RESULT)];
        Memory(texts.map(|(name, text)| (name, text.into())).into())
    }

    fn bytes(&self, path: &Path) -> Option<&Vec<u8>> {
        self.0.iter().find(|(name, _)| path.ends_with(name)).map(|(_, bytes)| bytes)
    }

    fn read(&self) -> Result<Suite, Diagnostic> {
        read_profile(self, Path::new("gold"), Encoding::default(), &mut Vec::new())
    }
}

impl Files for Memory {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>> {
        Ok(Box::new(Cursor::new(self.bytes(path).ok_or(io::ErrorKind::NotFound)?.clone())))
    }

    fn size(&self, path: &Path) -> Option<u64> {
        Some(self.bytes(path)?.len() as u64)
    }
}

fn with_compressed_items() -> Memory {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(ITEM.as_bytes()).unwrap();
    let mut files = Memory::sound();
    files.0[1] = ("item.gz", encoder.finish().unwrap());
    files
}

#[test]
fn the_last_run_counts_and_else_the_judgement_of_the_item() {
    for files in [Memory::sound(), with_compressed_items()] {
        let mut described = Vec::new();
        for case in files.read().unwrap().cases {
            let count = case.count.map_or("some".into(), |count| count.to_string());
            let meanings: String = case.meanings.iter().map(ToString::to_string).collect();
            described.push(format!("{} {} {count}{meanings}", case.line, case.text));
        }
        let first = "1 a@b \\s 2[ LTOP: h2 RELS: < > HCONS: < > ]";
        assert_eq!(described, [first, "2 b 0", "3 c 0", "6 e some"]);
    }
}

#[test]
fn each_fault_has_its_place() {
    for (file, text, said) in [
        (0, "item:\n i-id\n", "relations:3:1: this does not describe"),
        (0, "item:\n i-id :a\n i-input :a\n wf :a\n", "item no field `i-wf`"),
        (1, "1@a@1\n2@b\n", "item:2:1: `relations` gives this table 3 fields, and this row has 2"),
        (1, "1@a@1\n1@b@1\n", "item:2:1: an earlier item has this number"),
        (2, "10@1@many\n", "parse:1:6: expected a whole number"),
        (2, "10@9@1\n", "parse:1:4: no item has this number"),
        (3, "9@[ ]\n", "result:1:1: no parse has this number"),
        (3, "12@[ ]\n", "result:1:1: this parse has more results than readings"),
        (3, "11@[ \"\\s\" ] ?\n", "result:1:13: this is not an MRS"),
    ] {
        let mut files = Memory::sound();
        files.0[file].1 = text.into();
        let error = files.read().unwrap_err().to_string();
        assert!(error.contains(said), "{error}");
    }
}

#[test]
fn a_damaged_profile_is_read_or_refused_with_the_name_of_a_file() {
    let mut random = fastrand::Rng::with_seed(19);
    let sound = [Memory::sound(), with_compressed_items()];
    let mut refused = 0;
    for round in 0..1000 {
        let mut files = sound[round % 2].clone();
        let bytes = &mut files.0[random.usize(..4)].1;
        let at = random.usize(..bytes.len() - 3);
        bytes.splice(at..at + random.usize(..3), random.choice(*b"@\\\n:#-9 [\xff\xc3"));
        if let Err(error) = files.read() {
            assert!(error.to_string().contains("gold"), "{error}");
            refused += 1;
        }
    }
    assert!((200..950).contains(&refused), "{refused}");
}
