//! Bytes to text, in whatever encoding an editor saved them (XML 1.0, appendix F).

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{ensure, error};
use crate::{Error, Result};

/// What may follow a document. Chunks are padded with NULs, and DOS tools end a file with Ctrl-Z.
pub(super) const PADDING: [char; 6] = ['\0', '\x1a', ' ', '\t', '\r', '\n'];

/// The text of a document, without byte-order mark or trailing padding.
fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (encoding, body) = detect(bytes)?;
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(body) else {
        let (lossy, _) = encoding.decode_without_bom_handling(body);
        let good = lossy.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        return Err(not_valid(encoding, good.matches('\n').count() + 1));
    };
    let length = text.trim_end_matches(PADDING).len();
    Ok(match text {
        Cow::Borrowed(text) => Cow::Borrowed(&text[..length]),
        Cow::Owned(mut text) => {
            text.truncate(length);
            Cow::Owned(text)
        }
    })
}

/// The text of a document of at most `limit` bytes.
pub(crate) fn read_text(source: impl Read, limit: u64) -> Result<String> {
    let mut bytes = Vec::new();
    let length = source.take(limit + 1).read_to_end(&mut bytes)? as u64;
    check_size(length, limit)?;
    into_text(bytes)
}

pub(super) fn check_size(length: u64, limit: u64) -> Result<()> {
    ensure!(length <= limit, Limit, "the document is larger than {} MiB", limit >> 20);
    Ok(())
}

pub(super) fn not_valid(encoding: &'static Encoding, line: usize) -> Error {
    error!(
        Malformed,
        "line {line}: the text is not valid {}: save it as UTF-8, or name its encoding in the XML \
         declaration",
        encoding.name()
    )
}

/// What follows any byte-order mark, if `head` is enough to show that its document is UTF-8.
pub(super) fn utf8_body(head: &[u8]) -> Option<&[u8]> {
    let (encoding, body) = detect(head).ok()?;
    let has_whole_declaration = head.contains(&b'>');
    (encoding == UTF_8 && has_whole_declaration).then_some(body)
}

fn into_text(mut bytes: Vec<u8>) -> Result<String> {
    let kept = match decode(&bytes)? {
        Cow::Owned(text) => return Ok(text),
        Cow::Borrowed(text) => text.len(),
    };
    bytes.drain(..bytes.len() - detect(&bytes)?.1.len());
    bytes.truncate(kept);
    String::from_utf8(bytes).map_err(|cause| error!(Malformed, "{cause}"))
}

/// As much of a document's first bytes as makes sense, for recognising it.
pub(super) fn decode_head(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, body) = detect(bytes).unwrap_or((UTF_8, bytes));
    let (text, _) = encoding.decode_without_bom_handling(body);
    text
}

fn detect(bytes: &[u8]) -> Result<(&'static Encoding, &[u8])> {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return Ok((encoding, &bytes[mark..]));
    }
    let encoding = match (bytes, declared_label(bytes)) {
        ([1..=255, 0, ..], _) => UTF_16LE,
        ([0, 1..=255, ..], _) => UTF_16BE,
        (_, None) => UTF_8,
        // A declaration that reads as ASCII cannot be UTF-16, whatever it says.
        (_, Some(label)) => {
            Encoding::for_label_no_replacement(label).map(Encoding::output_encoding).ok_or_else(
                || error!(Unsupported, "line 1: unknown encoding {}", label.escape_ascii()),
            )?
        }
    };
    Ok((encoding, bytes))
}

fn declared_label(bytes: &[u8]) -> Option<&[u8]> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = &declaration[..memchr::memchr(b'>', declaration)?];
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    value.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_marked_encoding_gives_the_same_text() {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(unit).collect()
        };
        for bytes in [
            "<a>é</a>\0\0\0".into(),
            "\u{feff}<a>é</a>".into(),
            "<?xml version='1.0' encoding='UTF-16'?><a>é</a>".into(),
            b"<?xml version='1.0' encoding='ISO-8859-1'?><a>\xe9</a>\r\n".to_vec(),
            utf16("\u{feff}<a>é</a>", u16::to_le_bytes),
            utf16("<a>é</a>", u16::to_be_bytes),
        ] {
            assert!(decode(&bytes).unwrap().ends_with("<a>é</a>"), "{bytes:x?}");
        }
    }

    #[test]
    fn an_unmarked_code_page_is_not_guessed() {
        let error = decode(b"<a>\n\xe9</a>").unwrap_err().to_string();
        assert!(error.starts_with("line 2: the text is not valid UTF-8"), "{error}");
    }
}
