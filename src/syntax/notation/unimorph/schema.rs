//! The dimensions of the UniMorph schema, and the tags that belong to each.
//!
//! The schema is that of Sylak-Glassman, "The Composition and Use of the Universal Morphological
//! Feature Schema" (2016), with the tags that UniMorph 3.0 has added.

/// The dimension whose tags are categories.
pub const PART_OF_SPEECH: &str = "part_of_speech";
pub const CASE: &str = "case";
/// The dimension of `LGSPEC1` and its like, which also takes the tags that the schema lacks.
pub const LANGUAGE_SPECIFIC: &str = "language_specific";

const ARGUMENT_MARKING: &str = "argument_marking";

/// Each dimension, with its tags.
const DIMENSIONS: [(&str, &str); 22] = [
    (
        PART_OF_SPEECH,
        "N PROPN ADJ PRO CLF ART DET V ADV AUX V.PTCP V.MSDR V.CVB V.AGT ADP COMP CONJ NUM PART INTJ",
    ),
    ("aktionsart", "STAT DYN TEL ATEL PCT DUR ACH ACCMP SEMEL ACTY"),
    ("animacy", "ANIM INAN HUM NHUM"),
    ("aspect", "IPFV PFV PRF PROG PROSP ITER HAB FREQ"),
    (
        CASE,
        "NOM ACC ERG ABS NOMS DAT BEN PRP GEN REL PRT INS COM VOC COMPV EQTV PRIV PROPR AVR FRML \
         TRANS BYWAY INTER AT POST IN CIRC ANTE APUD ON ONHR ONVR SUB REM ESS ALL ABL APPRX TERM \
         LOC EXCLV GEADJ BEADJ DISTR CAUSV PROL VERS",
    ),
    ("comparison", "CMPR SPRL AB RL EQT"),
    ("definiteness", "DEF INDF NDEF SPEC NSPEC"),
    ("deixis", "PROX MED REMT REF1 REF2 NOREF PHOR VIS NVIS ABV EVEN BEL"),
    ("evidentiality", "FH DRCT SEN VISU NVSEN AUD NFH QUOT RPRT RPHT HRSY INFER ASSUM"),
    ("finiteness", "FIN NFIN"),
    ("gender", "MASC FEM NEUT"),
    ("information_structure", "TOP FOC"),
    ("interrogativity", "DECL INT"),
    (
        "mood",
        "IND SBJV REAL IRR AUPRP AUNPRP IMP COND PURP INTEN POT LKLY ADM OBLIG DEB PERM DED SIM OPT",
    ),
    ("number", "SG PL GRPL DU TRI PAUC PC GPAUC INVN"),
    ("person", "0 1 2 3 4 INCL EXCL PRX OBV PROXI OBVI"),
    ("polarity", "POS NEG"),
    ("politeness", "INFM FORM ELEV HUMB POL MPOL AVOID LOW HIGH STELEV STELV STSUPR LIT FOREG COL"),
    ("switch_reference", "SS SSADV DS DSADV OR CN_R_MN SIMMA SEQMA LOG"),
    ("tense", "PRS PST FUT IMMED HOD 1DAY RCT RMT NFUT"),
    ("valency", "IMPRS INTR TR DITR REFL RECP CAUS APPL"),
    ("voice", "ACT MID PASS ANTIP DIR INV AGFOC PFOC LFOC BFOC ACFOC IFOC CFOC"),
];

/// The dimensions whose tags are made from a template, by how such a tag begins.
const TEMPLATES: [(&str, &str); 9] = [
    (PART_OF_SPEECH, "V."),
    (ARGUMENT_MARKING, "ARG"),
    ("gender", "BANT"),
    ("gender", "NAKH"),
    ("possession", "PSS"),
    ("possession", "ALN"),
    ("possession", "NALN"),
    ("switch_reference", "CN_R"),
    (LANGUAGE_SPECIFIC, "LGSPEC"),
];

/// Before a person, these mark an argument even without `ARG`, as in `AC3S`.
const ARGUMENT_CASES: [&str; 6] = ["NO", "AC", "AB", "ER", "DA", "BE"];

/// The dimension of a tag, which is in capitals.
pub fn dimension_of(tag: &str) -> Option<&'static str> {
    let listed = DIMENSIONS.iter().find(|(_, tags)| tags.split(' ').any(|known| known == tag));
    let by_template = || TEMPLATES.iter().find(|(_, start)| tag.starts_with(start));
    if let Some((dimension, _)) = listed.or_else(by_template) {
        return Some(dimension);
    }

    let mut after_cases = ARGUMENT_CASES.iter().filter_map(|case| tag.strip_prefix(case));
    after_cases.any(|rest| rest.starts_with(char::is_numeric)).then_some(ARGUMENT_MARKING)
}

#[cfg(test)]
mod tests {
    use super::{DIMENSIONS, dimension_of};

    #[test]
    fn no_tag_is_in_two_dimensions() {
        for (dimension, tags) in DIMENSIONS {
            for tag in tags.split(' ') {
                assert_eq!(dimension_of(tag), Some(dimension), "{tag}");
            }
        }
    }
}
