//! Finds out the encoding of bytes. Marks and valid UTF-8 settle it; otherwise chardetng guesses.
//! It is made for web pages and misjudges a few words, so on little evidence the encodings that
//! our users have most (Shift_JIS, EUC-JP, Latin-1) come first.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a text is looked at.
const SAMPLE_BYTES: usize = 1 << 14;
/// With this many bytes beyond ASCII, chardetng is believed whatever it says.
const ENOUGH_BYTES: usize = 60;

#[derive(Clone, Copy)]
pub struct Guess {
    pub encoding: &'static Encoding,
    pub is_doubtful: bool,
}

/// The bytes are not text.
pub struct Binary;

fn is_kana(letter: char) -> bool {
    ('\u{3041}'..='\u{30ff}').contains(&letter)
}

/// The encoding, if the start of a text shows it: by a byte-order mark, or by UTF-16's zero bytes.
pub fn by_start(bytes: &[u8]) -> Result<Option<&'static Encoding>, Binary> {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    if let Some((encoding, _)) = Encoding::for_bom(sample) {
        // UTF-32's mark begins like UTF-16's.
        return if sample.starts_with(b"\xff\xfe\0\0") { Err(Binary) } else { Ok(Some(encoding)) };
    }
    let count = |wanted| sample.iter().filter(|&&byte| byte == wanted).count();
    if count(0) == 0 {
        return Ok(None);
    }
    let likelihood = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling(sample).0;
        // The sample may end inside a character.
        let weights = text.trim_end_matches('\u{fffd}').chars().map(|letter| match letter {
            '\n' | '\r' | '\t' => Some(4),
            _ if letter.is_control() || letter == '\u{fffd}' => None,
            _ if letter < '\u{530}' || is_kana(letter) => Some(2),
            _ => Some(usize::from(letter.is_alphabetic())),
        });
        Some((weights.sum::<Option<usize>>()?, encoding))
    };
    let best =
        [UTF_16BE, UTF_16LE].into_iter().filter_map(likelihood).max_by_key(|&(weight, _)| weight);
    // In UTF-16 every line end has a zero byte.
    best.filter(|_| 4 * count(0) >= count(b'\n')).map(|(_, encoding)| Some(encoding)).ok_or(Binary)
}

/// The encoding of whole lines that are not UTF-16.
pub fn by_content(bytes: &[u8]) -> Guess {
    let sure = |encoding| Guess { encoding, is_doubtful: false };
    if std::str::from_utf8(bytes).is_ok() {
        return sure(UTF_8);
    }
    let mut sample = Vec::new();
    let mut is_all_comments = true;
    for line in bytes.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii()) {
        is_all_comments &=
            line.trim_ascii_start().first().is_some_and(|first| b"#%;".contains(first));
        if sample.len() < SAMPLE_BYTES {
            sample.extend([line, b"\n"].concat());
        }
    }
    if is_damaged_utf8(&sample) {
        // Decoding it says where the damage is.
        return sure(UTF_8);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample[..sample.len().min(2 * SAMPLE_BYTES)], false);
    let guessed = detector.guess(None, Utf8Detection::Deny);
    let japanese = [SHIFT_JIS, EUC_JP]
        .into_iter()
        .filter_map(|encoding| Some((as_japanese(&sample, encoding)?, encoding)));
    let is_enough = sample.iter().filter(|byte| !byte.is_ascii()).count() >= ENOUGH_BYTES;
    let encoding = match japanese.max_by_key(|&(kana, encoding)| (kana, encoding == guessed)) {
        Some((kana, encoding)) if kana >= 2 => return sure(encoding),
        _ if is_enough => guessed,
        Some((_, encoding)) => encoding,
        None => WINDOWS_1252,
    };
    // A few kanji without kana could as well be Chinese or Korean.
    let is_usual =
        encoding == WINDOWS_1252 || (is_enough && [SHIFT_JIS, EUC_JP].contains(&encoding));
    let is_agreed = encoding == guessed && is_usual;
    Guess { encoding, is_doubtful: !is_agreed && !is_all_comments }
}

/// Whether most of what is not ASCII is valid UTF-8.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= 3 * invalid
}

/// The number of kana, if the bytes read as likely Japanese. An accented Latin letter and the next
/// one often read as a kanji, but then it stands inside a Latin word.
fn as_japanese(bytes: &[u8], encoding: &'static Encoding) -> Option<usize> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    let mut kana = 0;
    let mut wide = 0;
    let mut odd = 0;
    let mut previous = ' ';
    for letter in text.chars() {
        let is_mixed =
            |a: char, b: char| a.is_ascii_alphabetic() && !b.is_ascii() && b.is_alphabetic();
        let is_rare = letter.is_control()
            || matches!(letter, '\u{e000}'..='\u{f8ff}' | '\u{ff61}'..='\u{ff9f}');
        kana += usize::from(is_kana(letter));
        wide += usize::from(!letter.is_ascii());
        odd += usize::from(
            (is_rare && !letter.is_ascii())
                || is_mixed(previous, letter)
                || is_mixed(letter, previous),
        );
        previous = letter;
    }
    (2 * odd < wide).then_some(kana)
}
