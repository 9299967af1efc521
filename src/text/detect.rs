//! Finds out the encoding of bytes. Marks and valid UTF-8 settle it; otherwise chardetng guesses.
//! It is made for web pages and misjudges a few words, so on little evidence the encodings that
//! our users have most (Shift_JIS, EUC-JP, Latin-1) come first.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    EUC_JP, Encoding, ISO_2022_JP, MACINTOSH, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

/// How much of a text is looked at.
const SAMPLE_BYTES: usize = 1 << 14;
/// With this many bytes beyond ASCII, chardetng is believed whatever it says.
const ENOUGH_BYTES: usize = 60;
const ESCAPE: u8 = 0x1b;

#[derive(Clone, Copy)]
pub struct Guess {
    pub encoding: &'static Encoding,
    pub is_doubtful: bool,
}

impl Guess {
    pub const UTF_8: Guess = Guess { encoding: UTF_8, is_doubtful: false };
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

/// Whether bytes are in ISO-2022-JP, which uses only ASCII's bytes and switches to kanji by escapes.
pub fn is_iso_2022_jp(bytes: &[u8]) -> bool {
    let switches =
        |at: usize| matches!(bytes[at + 1..], [b'$', b'B' | b'@', ..] | [b'(', b'I', ..]);
    memchr::memchr_iter(ESCAPE, bytes).any(switches) && bytes.is_ascii()
}

/// Whether whole lines are UTF-8 although the user has `named` another encoding. One setting covers
/// all the files of a run, and text in an older encoding is seldom valid UTF-8 by chance.
pub fn is_utf8_despite(named: &'static Encoding, bytes: &[u8]) -> bool {
    let Ok(text) = std::str::from_utf8(bytes) else { return false };
    if named == UTF_16LE || named == UTF_16BE {
        return text.contains('\n') && !text.contains('\0');
    }
    if text.is_ascii() {
        return false;
    }
    // The chance is real only for a few kanji or the like: EUC-JP's 猫 is also UTF-8's ǭ.
    let may_be_chance = !named.is_single_byte() && text.chars().all(|each| each.len_utf8() <= 2);
    !may_be_chance || as_japanese(bytes, named).is_none()
}

/// The encoding of whole lines that are not UTF-16.
pub fn by_content(bytes: &[u8]) -> Guess {
    let sure = |encoding| Guess { encoding, is_doubtful: false };
    if is_iso_2022_jp(bytes) {
        return sure(ISO_2022_JP);
    }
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
    let oddities = if encoding.is_single_byte() { count_oddities(&sample, encoding) } else { 0 };
    // chardetng does not know the encoding of the old Mac OS.
    if count_oddities(&sample, MACINTOSH) < oddities {
        return Guess { encoding: MACINTOSH, is_doubtful: !is_all_comments };
    }

    // A few kanji without kana could as well be Chinese or Korean.
    let is_usual =
        encoding == WINDOWS_1252 || (is_enough && [SHIFT_JIS, EUC_JP].contains(&encoding));
    let is_agreed = encoding == guessed && is_usual && oddities == 0;
    Guess { encoding, is_doubtful: !is_agreed && !is_all_comments }
}

/// How often the bytes give what a word of Latin letters seldom has: a capital after a small letter,
/// or a sign between two letters.
fn count_oddities(bytes: &[u8], encoding: &'static Encoding) -> usize {
    let letters: Vec<char> = encoding.decode_without_bom_handling(bytes).0.chars().collect();
    let is_odd = |&&[before, middle, after]: &&[char; 3]| {
        let is_sign =
            !middle.is_alphabetic() && !middle.is_whitespace() && !"’´·–—…".contains(middle);
        let is_inside = before.is_alphabetic() && after.is_alphabetic();
        !middle.is_ascii()
            && (middle.is_uppercase() && before.is_lowercase() || is_sign && is_inside)
    };
    letters.windows(3).filter_map(<[char]>::first_chunk).filter(is_odd).count()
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
