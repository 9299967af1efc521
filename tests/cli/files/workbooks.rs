//! Workbooks as lexicons, and what becomes of damaged and huge ones.

use std::io::{Cursor, Read, Write};
use std::path::Path;

use kakari::{Encoding, Files, input};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::support::{Folder, Run, case};

const SHEET: &str = "xl/worksheets/sheet1.xml";
const CONTENT: &str = "content.xml";

/// The parts of an archive, each with its name.
#[derive(Clone)]
struct Workbook(Vec<(String, String)>);

impl Workbook {
    fn open(name: &str) -> Workbook {
        let bytes = std::fs::read(case(&format!("files/{name}"))).unwrap();
        let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
        let mut parts = Vec::new();
        for name in archive.file_names().map(|name| name.unwrap().to_string()).collect::<Vec<_>>() {
            let mut text = String::new();
            archive.by_name(&name).unwrap().read_to_string(&mut text).unwrap();
            parts.push((name, text));
        }
        Workbook(parts)
    }

    /// Puts `text` before the first `mark` in a part.
    fn insert(mut self, part: &str, mark: &str, text: &str) -> Workbook {
        let (_, content) = self.0.iter_mut().find(|(name, _)| name == part).unwrap();
        content.insert_str(content.find(mark).unwrap(), text);
        self
    }

    fn with_part(mut self, name: &str, text: &str) -> Workbook {
        self.0.push((name.into(), text.into()));
        self
    }

    /// The archive. Its parts are not compressed, which keeps these tests quick.
    fn bytes(&self) -> Vec<u8> {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in &self.0 {
            writer.start_file(name, options).unwrap();
            writer.write_all(text.as_bytes()).unwrap();
        }
        writer.finish().unwrap().into_inner()
    }
}

fn xlsx_with_rows(rows: &str) -> Vec<u8> {
    Workbook::open("lex.xlsx").insert(SHEET, "</sheetData>", rows).bytes()
}

fn ods_with_row(row_attributes: &str, cell_attributes: &str, text: &str) -> Vec<u8> {
    let row = format!(
        "<table:table-row {row_attributes}><table:table-cell office:value-type='string' \
         {cell_attributes}><text:p>{text}</text:p></table:table-cell></table:table-row>"
    );
    Workbook::open("sheets.ods").insert(CONTENT, "<table:table-row", &row).bytes()
}

/// Converts a file, in 600 MB of address space where that can be set.
fn convert(bytes: &[u8]) -> Run {
    let folder = Folder::with(&[]);
    std::fs::write(folder.path().join("book"), bytes).unwrap();
    #[cfg(target_os = "linux")]
    return folder.run_within(600_000, "convert book");
    #[cfg(not(target_os = "linux"))]
    return folder.run(&["convert", "book"]);
}

fn assert_refused(bytes: &[u8], message: &str) {
    let run = convert(bytes);
    assert!(run.status >= 2 && run.out.is_empty() && run.err.contains(message), "{}", run.err);
}

/// The files were written by openpyxl and by odfpy. They have a sheet of prose, a title, a merged
/// cell, numbers, a truth value, a date, and sheets that are to be left out.
#[test]
fn every_sheet_with_a_header_is_read() {
    let expected = "\
        'Haus' := n{lemma: 'Haus', case: (nom | acc), per: 3, gloss: 'house (building)'} @ 0.5.\n\
        'Hauses' := n{lemma: 'Haus', case: gen, per: 3, gloss: '\"of the house\"'}.\n\
        true := adj.\n\n\
        sieht := v{subcat: [np, \"x\"], added: '2024-03-01'}.\n";
    for name in ["files/sheets.xlsx", "files/sheets.ods"] {
        let run = Folder::with(&[]).run(&["convert", &case(name)]);
        assert_eq!((run.out.as_str(), run.err.as_str()), (expected, ""), "{name}");
    }
}

#[test]
fn a_message_shows_the_row_by_its_number() {
    let run = convert(&xlsx_with_rows("<row><c r='A9' t='str'><v>owl</v></c></row>"));
    assert!(run.err.contains("has no category") && run.err.contains("book:9:1"), "{}", run.err);

    let row = "<row><c r='B7' t='str'><v>owl</v></c></row>";
    let book =
        Workbook::open("sheets.xlsx").insert("xl/worksheets/sheet3.xml", "</sheetData>", row);
    assert_refused(&book.bytes(), "Verbs!7");
}

#[test]
fn what_is_left_out_is_reported() {
    let book = Workbook::open("sheets.xlsx").insert("xl/worksheets/sheet3.xml", "word<", "s");
    let run = convert(&book.bytes());
    assert!(run.status == 0 && run.err.contains("sheet `Verbs` has no header"), "{}", run.err);

    let run = Folder::with(&[]).run(&["convert", &case("files/formula.xlsx")]);
    assert!(run.err.contains("the value of its formula in Sheet!C2"), "{}", run.err);
}

#[test]
fn a_cell_at_the_far_corner_is_refused_unless_it_is_empty() {
    assert_refused(&xlsx_with_rows("<row><c r='XFD1048576'><v>1</v></c></row>"), "!XFD1048576");
    assert_eq!(convert(&xlsx_with_rows("<row><c r='XFD1048576' s='0'/></row>")).status, 0);
}

#[test]
fn repeats_are_refused_before_they_are_written_out() {
    let rows = |count| format!("table:number-rows-repeated='{count}'");
    let columns = "table:number-columns-repeated='900'";
    assert_refused(&ods_with_row(&rows("1000000"), "", "owl"), "too large");
    assert_refused(&ods_with_row(&rows("99999999999999999999"), "", "owl"), "too large");
    assert_refused(&ods_with_row(&rows("100000"), columns, "owl"), "of memory");
    assert_refused(&ods_with_row(&rows("100000"), "", &"owl".repeat(9000)), "of memory");
    assert_refused(&ods_with_row(&rows("100000"), "", "<text:s text:c='30000'/>"), "of memory");

    let gap = "<table:table-cell table:number-columns-repeated='16000'/><table:table-cell/>";
    let empty_rows = format!("<table:table-row>{gap}</table:table-row>").repeat(4000);
    let book = Workbook::open("sheets.ods").insert(CONTENT, "</table:table>", &empty_rows);
    assert_refused(&book.bytes(), "of memory");
}

#[test]
fn huge_shared_strings_are_refused() {
    let with_string = |len: usize, uses: usize| {
        let strings =
            format!("<sst uniqueCount='4000000000'><si><t>{}</t></si></sst>", "a".repeat(len));
        let rows = "<row><c t='s'><v>0</v></c></row>".repeat(uses);
        let book = Workbook::open("lex.xlsx").with_part("xl/sharedStrings.xml", &strings);
        book.insert(SHEET, "</sheetData>", &rows).bytes()
    };
    assert_refused(&with_string(2 << 20, 1), "a text of more than 1 MiB");
    assert_refused(&with_string(500_000, 5000), "its cells hold more than");
}

#[test]
fn a_zip_bomb_is_refused_by_its_size() {
    // A header of the central directory has the unpacked size at this offset.
    const SIZE_OFFSET: usize = 24;
    let mut bytes = std::fs::read(case("files/lex.xlsx")).unwrap();
    let header = bytes.windows(4).position(|start| start == b"PK\x01\x02").unwrap();
    bytes[header + SIZE_OFFSET..][..4].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    assert_refused(&bytes, "unpacks to more than");
}

#[test]
fn a_damaged_workbook_is_refused_rather_than_misread() {
    let whole = xlsx_with_rows("");
    assert_refused(&whole[..whole.len() / 2], "book is damaged");

    let mut changed = whole.clone();
    changed[whole.windows(5).position(|word| word == b"opens").unwrap()] = b'O';
    assert_refused(&changed, "book is damaged");
    assert_refused(&xlsx_with_rows("<row><c t='s'><v>7</v></c></row>"), "book is damaged");
    assert_refused(&xlsx_with_rows(&"<row>".repeat(1000)), "not closed");
    assert_refused(&Workbook(Vec::new()).with_part("a.txt", "a").bytes(), "not a text file");
}

/// A file system with one file, under every name.
struct OneFile(Vec<u8>);

impl Files for OneFile {
    fn open(&self, _: &Path) -> std::io::Result<Box<dyn Read + Send>> {
        Ok(Box::new(Cursor::new(self.0.clone())))
    }

    fn size(&self, _: &Path) -> Option<u64> {
        Some(self.0.len() as u64)
    }
}

/// Replaces a value, a text or a tag of one part by something else.
fn damage(workbook: &mut Workbook, rng: &mut fastrand::Rng) {
    const PIECES: &str = "0 -1 4294967295 99999999999999999999 1e308 NaN A0 ZZZZ1 B9:A1 : s b d e \
                          猫 &#0; &x; \" < > <c/> <row/> <f/> <si> ../x /";
    let index = rng.usize(..workbook.0.len());
    let text = &mut workbook.0[index].1;
    let marks: Vec<usize> = text.match_indices(['"', '<', '>']).map(|(at, _)| at).collect();
    if let Some(pair) = rng.choice(marks.windows(2)) {
        let pieces: Vec<&str> = PIECES.split(' ').chain([""]).collect();
        text.replace_range(pair[0] + 1..pair[1], rng.choice(pieces).unwrap());
    }
}

#[test]
fn random_damage_causes_no_panic() {
    const COUNT: u64 = 400;
    let mut originals = ["sheets.xlsx", "sheets.ods"].map(Workbook::open);
    originals[0].0.retain(|(name, _)| !name.contains("theme") && !name.contains("docProps"));
    let mut refused = 0;
    for seed in 0..COUNT {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut workbook = rng.choice(&originals).unwrap().clone();
        for _ in 0..rng.usize(1..6) {
            damage(&mut workbook, rng);
        }
        let mut bytes = workbook.bytes();
        if rng.u8(..5) == 0 {
            let at = rng.usize(bytes.len() * 9 / 10..bytes.len());
            bytes[at] = rng.u8(..);
        }

        let name = Path::new("book.xlsx");
        match input::read_file(&OneFile(bytes), name, Encoding::default(), &mut Vec::new()) {
            Ok(source) => drop(kakari::convert(source)),
            Err(_) => refused += 1,
        }
    }
    assert!((COUNT / 10..COUNT * 9 / 10).contains(&refused), "{refused} were refused");
}
