//! The language codes of RDD 6 table 7-8.

use crate::base::bits::coded_newtype;
use crate::base::text;
use crate::format::Language;

/// `ac3_langcod`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct LanguageCode(pub u8);

impl LanguageCode {
    /// The code for a language's English name or three-letter code.
    pub fn named(name: &str) -> Option<Self> {
        let matches = |(_, letters, english): &&Row| {
            text::same_word(letters, name) || text::same_word(english, name)
        };
        LANGUAGES.iter().find(matches).map(|&(code, ..)| Self(code))
    }

    /// The English name, if the table assigns one.
    pub fn name(self) -> Option<&'static str> {
        self.row().map(|&(.., english)| english)
    }

    /// The ISO 639-2/T code, or that of ISO 639-3 where part 2 has none.
    pub fn language(self) -> Option<Language> {
        let (_, letters, _) = self.row()?;
        letters.parse().ok()
    }

    fn row(self) -> Option<&'static Row> {
        LANGUAGES.iter().find(|&&(code, ..)| code == self.0)
    }
}

coded_newtype!(LanguageCode);

/// A language's code on the wire, its three letters, and its English name.
type Row = (u8, &'static str, &'static str);

#[rustfmt::skip]
const LANGUAGES: &[Row] = &[
    (0x01, "sqi", "Albanian"), (0x02, "bre", "Breton"), (0x03, "cat", "Catalan"),
    (0x04, "hrv", "Croatian"), (0x05, "cym", "Welsh"), (0x06, "ces", "Czech"),
    (0x07, "dan", "Danish"), (0x08, "deu", "German"), (0x09, "eng", "English"),
    (0x0a, "spa", "Spanish"), (0x0b, "epo", "Esperanto"), (0x0c, "est", "Estonian"),
    (0x0d, "eus", "Basque"), (0x0e, "fao", "Faroese"), (0x0f, "fra", "French"),
    (0x10, "fry", "Frisian"), (0x11, "gle", "Irish"), (0x12, "gla", "Gaelic"),
    (0x13, "glg", "Galician"), (0x14, "isl", "Icelandic"), (0x15, "ita", "Italian"),
    (0x16, "smi", "Sami"), (0x17, "lat", "Latin"), (0x18, "lav", "Latvian"),
    (0x19, "ltz", "Luxembourgish"), (0x1a, "lit", "Lithuanian"), (0x1b, "hun", "Hungarian"),
    (0x1c, "mlt", "Maltese"), (0x1d, "nld", "Dutch"), (0x1e, "nor", "Norwegian"),
    (0x1f, "oci", "Occitan"), (0x20, "pol", "Polish"), (0x21, "por", "Portuguese"),
    (0x22, "ron", "Romanian"), (0x23, "roh", "Romansh"), (0x24, "srp", "Serbian"),
    (0x25, "slk", "Slovak"), (0x26, "slv", "Slovene"), (0x27, "fin", "Finnish"),
    (0x28, "swe", "Swedish"), (0x29, "tur", "Turkish"), (0x2a, "nld", "Flemish"),
    (0x2b, "wln", "Walloon"), (0x40, "zxx", "Clean feed"), (0x45, "zul", "Zulu"),
    (0x46, "vie", "Vietnamese"), (0x47, "uzb", "Uzbek"), (0x48, "urd", "Urdu"),
    (0x49, "ukr", "Ukrainian"), (0x4a, "tha", "Thai"), (0x4b, "tel", "Telugu"),
    (0x4c, "tat", "Tatar"), (0x4d, "tam", "Tamil"), (0x4e, "tgk", "Tajik"),
    (0x4f, "swa", "Swahili"), (0x50, "srn", "Sranan Tongo"), (0x51, "som", "Somali"),
    (0x52, "sin", "Sinhalese"), (0x53, "sna", "Shona"), (0x54, "hbs", "Serbo-Croat"),
    (0x55, "rue", "Ruthenian"), (0x56, "rus", "Russian"), (0x57, "que", "Quechua"),
    (0x58, "pus", "Pashto"), (0x59, "pan", "Punjabi"), (0x5a, "fas", "Persian"),
    (0x5b, "pap", "Papiamento"), (0x5c, "ori", "Oriya"), (0x5d, "nep", "Nepali"),
    (0x5e, "nde", "Ndebele"), (0x5f, "mar", "Marathi"), (0x60, "ron", "Moldavian"),
    (0x61, "msa", "Malay"), (0x62, "mlg", "Malagasy"), (0x63, "mkd", "Macedonian"),
    (0x64, "lao", "Lao"), (0x65, "kor", "Korean"), (0x66, "khm", "Khmer"),
    (0x67, "kaz", "Kazakh"), (0x68, "kan", "Kannada"), (0x69, "jpn", "Japanese"),
    (0x6a, "ind", "Indonesian"), (0x6b, "hin", "Hindi"), (0x6c, "heb", "Hebrew"),
    (0x6d, "hau", "Hausa"), (0x6e, "grn", "Guarani"), (0x6f, "guj", "Gujarati"),
    (0x70, "ell", "Greek"), (0x71, "kat", "Georgian"), (0x72, "ful", "Fulani"),
    (0x73, "prs", "Dari"), (0x74, "chv", "Chuvash"), (0x75, "zho", "Chinese"),
    (0x76, "mya", "Burmese"), (0x77, "bul", "Bulgarian"), (0x78, "ben", "Bengali"),
    (0x79, "bel", "Belarusian"), (0x7a, "bam", "Bambara"), (0x7b, "aze", "Azerbaijani"),
    (0x7c, "asm", "Assamese"), (0x7d, "hye", "Armenian"), (0x7e, "ara", "Arabic"),
    (0x7f, "amh", "Amharic"),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_have_the_languages_of_the_table() {
        for (code, name, iso) in [
            (0x09, "English", "eng"),
            (0x2b, "Walloon", "wln"),
            (0x69, "Japanese", "jpn"),
            (0x7f, "Amharic", "amh"),
        ] {
            assert_eq!(LanguageCode(code).name(), Some(name));
            assert_eq!(LanguageCode(code).language(), iso.parse().ok());
            assert_eq!(LanguageCode::named(iso), Some(LanguageCode(code)));
        }
        assert_eq!(LanguageCode(0x30).name(), None);
    }
}
