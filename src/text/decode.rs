//! The one place where bytes become text. Every reader gets `\n` line ends and NFC, whatever the
//! file had.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::detect::Guess;
use super::{Diagnostic, Files, Place, Remedy, Source, detect, workbook};

/// The largest file that is read whole. Decoded, it still fits a span's 32 bits.
const MAX_FILE_BYTES: u64 = 512 << 20;

/// How bytes are to be decoded. By default the encoding is detected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    pub(super) named: NamedEncoding,
}

/// An encoding, or `None` where it has yet to be found out.
pub(super) type NamedEncoding = Option<&'static encoding_rs::Encoding>;

impl Encoding {
    /// UTF-8, unless a byte-order mark says otherwise.
    pub const UTF_8: Encoding = Encoding { named: Some(encoding_rs::UTF_8) };

    /// The encoding with a name from the WHATWG's standard, such as `shift_jis` or `latin1`.
    pub fn for_label(label: &str) -> Option<Encoding> {
        let named = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
        Some(Encoding { named: Some(named) })
    }
}

/// `text` in NFC, the form that all text read from files has.
pub fn normalise(text: &str) -> Cow<'_, str> {
    // Latin letters, kana and kanji never change, and telling so is quicker than the tables are.
    let is_stable = |each| matches!(each, '\0'..='\u{2ff}' | '、'..='〕' | 'ぁ'..='ゖ' | 'ァ'..='ー' | '一'..='\u{9fff}' | '！'..='～');
    if text.is_ascii()
        || text.chars().all(is_stable)
        || is_nfc_quick(text.chars()) == IsNormalized::Yes
    {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

pub(super) fn normalise_owned(text: String) -> String {
    match normalise(&text) {
        Cow::Owned(changed) => changed,
        Cow::Borrowed(_) => text,
    }
}

pub(super) fn cannot_read(name: &str, error: &std::io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot read {name}: {error}"))
}

/// The encoding as far as the user's word and the first bytes settle it. A byte-order mark
/// outranks the user, since one setting covers all the files of a grammar.
pub(super) fn settled_encoding(
    name: &str,
    start: &[u8],
    named: NamedEncoding,
) -> Result<NamedEncoding, Diagnostic> {
    if named.is_some() {
        return Ok(encoding_rs::Encoding::for_bom(start).map(|(marked, _)| marked).or(named));
    }
    detect::by_start(start).map_err(|_| {
        let error = Diagnostic::error(format!("{name} is not a text file"));
        match start {
            [b'P', b'K', 3, 4, ..] => {
                error.hint("unpack an archive; a lexicon may be a workbook in .xlsx or .ods")
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                error.hint("save a spreadsheet as .xlsx, .ods, .csv or .tsv, without a password")
            }
            [0x1f, 0x8b, ..] => error.hint("it is compressed; unpack it with gunzip"),
            _ => error.remedy(Remedy::SaveAsText),
        }
    })
}

/// The signs that JIS X 0208 has, each after the look-alike that Windows and browsers read it as.
const JIS_LOOKALIKES: [(char, char); 6] =
    [('～', '〜'), ('－', '−'), ('∥', '‖'), ('￠', '¢'), ('￡', '£'), ('￢', '¬')];

/// The other of a pair of JIS signs that look alike, if a character is in such a pair.
#[inline]
fn lookalike(character: char) -> Option<char> {
    if character.is_ascii() {
        return None;
    }
    JIS_LOOKALIKES.iter().find_map(|&(one, other)| match character {
        _ if character == one => Some(other),
        _ if character == other => Some(one),
        _ => None,
    })
}

/// Whether a text has a sign that another system's keyboard or decoder gives otherwise.
#[inline]
pub fn has_lookalike(text: &str) -> bool {
    text.chars().any(|character| lookalike(character).is_some())
}

/// The text as that other system would give it.
pub fn with_lookalikes_swapped(text: &str) -> String {
    text.chars().map(|character| lookalike(character).unwrap_or(character)).collect()
}

/// Decodes bytes, and tells whether any were not valid. Shift_JIS is read as Windows reads it, and
/// the Japanese encodings of Unix as the standard defines them.
pub(super) fn to_text<'a>(
    encoding: &'static encoding_rs::Encoding,
    bytes: &'a [u8],
) -> (Cow<'a, str>, bool) {
    let (mut text, is_damaged) = encoding.decode_with_bom_removal(bytes);
    if encoding == encoding_rs::EUC_JP || encoding == encoding_rs::ISO_2022_JP {
        for (lookalike, sign) in JIS_LOOKALIKES {
            if text.contains(lookalike) {
                text = text.replace(lookalike, sign.encode_utf8(&mut [0; 4])).into();
            }
        }
    }
    (text, is_damaged)
}

/// The warning that decoding `line` deserves, if any.
pub(super) fn warning(
    guess: Guess,
    is_damaged: bool,
    line: impl FnOnce() -> Place,
) -> Option<Diagnostic> {
    let encoding =
        if guess.encoding == encoding_rs::WINDOWS_1252 { "Latin-1" } else { guess.encoding.name() };
    if !is_damaged && !guess.is_doubtful {
        return None;
    }
    let Place { source, .. } = line();
    let is_marked =
        |letter: &char| if is_damaged { *letter == '\u{fffd}' } else { !letter.is_ascii() };
    let (at, letter) = source.text.char_indices().find(|(_, letter)| is_marked(letter))?;
    let (message, label) = if is_damaged {
        (
            format!("{} has bytes that are not valid {encoding}", source.name),
            "they are read as U+FFFD",
        )
    } else {
        (
            format!("the encoding of {} is uncertain; it is read as {encoding}", source.name),
            "is this right?",
        )
    };
    let place = Place { source, range_byte: at..at + letter.len_utf8() };
    Some(Diagnostic::warning(message).label(place, label).remedy(Remedy::NameEncoding))
}

/// Reads a whole file, with `\n` line ends and in NFC. A doubtful guess adds to `warnings`.
///
/// A workbook, `.xlsx` or `.ods`, gives the text of its tables, with tabs between the cells.
pub fn read_file(
    files: &dyn Files,
    path: &Path,
    encoding: Encoding,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Source, Diagnostic> {
    let name = path.display().to_string();
    let failed = |error| cannot_read(&name, &error);
    let file = files.open(path).map_err(failed)?;
    // A pipe tells no size, so the reading is bounded too.
    let size = files.size(path).unwrap_or(0);
    let mut bytes = Vec::new();
    if size <= MAX_FILE_BYTES {
        bytes.try_reserve(size as usize + 1).map_err(|error| failed(error.into()))?;
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    }
    if size.max(bytes.len() as u64) > MAX_FILE_BYTES {
        let message = format!("{name} is larger than {} MiB", MAX_FILE_BYTES >> 20);
        return Err(Diagnostic::limit(message).hint("split it into several files"));
    }
    match workbook::decode(&name, &bytes, warnings)? {
        Some(text) => Ok(Source::new(name, normalise_owned(text))),
        None => decode(name, bytes, encoding, warnings),
    }
}

pub(super) fn decode(
    name: String,
    bytes: Vec<u8>,
    encoding: Encoding,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Source, Diagnostic> {
    let guess = match settled_encoding(&name, &bytes, encoding.named)? {
        Some(encoding) if detect::is_utf8_despite(encoding, &bytes) => Guess::UTF_8,
        Some(encoding) => Guess { encoding, is_doubtful: false },
        None => detect::by_content(&bytes),
    };
    let (mut text, is_damaged) = match to_text(guess.encoding, &bytes) {
        (Cow::Borrowed(text), _) if text.len() == bytes.len() => {
            (String::from_utf8(bytes).unwrap_or_default(), false)
        }
        (text, is_damaged) => (text.into_owned(), is_damaged),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        // Files that were joined have byte-order marks inside. Most lines need no work.
        let lines =
            text.split_inclusive('\n').map(|line| normalise(line.trim_start_matches('\u{feff}')));
        text = lines.collect();
    }
    let whole = || Place { source: Arc::new(Source::new(&name, &text)), range_byte: 0..0 };
    warnings.extend(warning(guess, is_damaged, whole));
    Ok(Source::new(name, text))
}
