use proptest::prelude::*;

use super::{Node, Tree, read_text};
use crate::Result;

const LIMIT: u64 = 1 << 20;

/// Pieces of documents, well-formed and not.
#[rustfmt::skip]
const PARTS: &[&[u8]] = &[
    b"<a>", b"</a>", b"</a >", b"<p:b k='>'>x</p:b>", b"<c k=\"1\"\n l='&lt;'/>", b"<c k='1' k='2'/>",
    b"<c k=\"2\" l=\"3\"/>", b"<c k=\"'\"  l=\">\" />", b"<c k=\"&lt;\" l=\"3\">", b"</c>",
    b"<d>1</d>", b"<!-- > -->", b"<?p q?>", b"<![CDATA[<\r\n]]>", b"<!DOCTYPE a [<!ENTITY e 'x'>]>",
    b"&amp;", b"&#32;", b"&", b"<", b" ", b"\n", b"\r", b"\r\n", b"\0", b"text", b"\xc3\xa9",
    b"\xef\xbb\xbf", b"\xe9",
];

/// Everything that can be asked of a node and of those inside.
fn outline(node: Node<'_>) -> String {
    let attributes = Vec::from_iter(node.attributes());
    let inside: String = node.contents().map(outline).collect();
    format!("({} {:?} {attributes:?} {:?} {inside})", node.name(), node.line(), node.spaced_text())
}

fn outcome(tree: Result<Tree>) -> Result<Vec<String>> {
    Ok(tree?.node(Tree::DOCUMENT).contents().map(outline).collect())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn where_the_input_is_cut_changes_nothing(
        parts in prop::collection::vec(prop::sample::select(PARTS), 0..8),
        piece in 3..24usize,
    ) {
        let bytes = [b"<r>", &parts.concat()[..], b"</r>\n\0"].concat();
        let whole = read_text(&bytes[..], LIMIT).and_then(|text| Tree::parse(&text));
        let cut = Tree::read_in_pieces(&bytes[..], LIMIT, piece);
        // Until a line feed comes, the line of a fault is counted in carriage returns.
        let first = |mark| bytes.iter().position(|&byte| byte == mark).unwrap_or(usize::MAX);
        if whole.is_ok() || first(b'\n') < first(b'\r') {
            prop_assert_eq!(outcome(cut), outcome(whole));
        } else {
            prop_assert!(cut.is_err());
        }
    }
}

#[test]
fn size_is_checked_before_encoding_and_syntax() {
    let bytes = [b"<a></b>\xff", &[b' '; LIMIT as usize][..]].concat();
    let error = Tree::read(&bytes[..], LIMIT).unwrap_err();
    assert_eq!(error.to_string(), "the document is larger than 1 MiB");
}

#[test]
fn a_change_to_one_element_leaves_its_twins() {
    let mut tree = Tree::parse("<r><a k='1' l='2'/><a k='1' l='2'/><a k='1' l='2'/></r>").unwrap();
    let root = tree.root().id;
    let twins = tree.content_ids(root);
    tree.set_attribute(twins[0], "k", 3);
    tree.remove_attribute(twins[1], "k");
    let copy = tree.duplicate(root, twins[0]);
    tree.set_attribute(copy, "k", 4);
    let values = Vec::from_iter(tree.root().children().map(|each| each.attribute("k")));
    assert_eq!(values, [Some("3"), None, Some("1"), Some("4")]);
}

#[test]
fn what_repeats_is_stored_once() {
    let tree = Tree::parse(&format!("<r>{}</r>", "<a k='v'>text</a>".repeat(100))).unwrap();
    assert_eq!((tree.texts.as_str(), tree.attributes.len()), ("ravktext", 1));
}

#[test]
fn a_tag_reads_the_same_after_one_like_it() {
    let last = |before: &str, tag: &str| {
        let tree = Tree::parse(&format!("<r>{before}{tag}</r>")).map_err(|error| error.to_string());
        tree.map(|tree| tree.root().children().last().map(outline))
    };
    let tags = [
        r#"<a k="1" l="2"/>"#,
        r#"<a k="1"l="é'"  />"#,
        r#"<a k="&lt;" l=""/>"#,
        r#"<a k=">" l="/"></a>"#,
        r#"<a k="1" m="2"/>"#,
        r#"<a k="1"/>"#,
        r#"<a k="1" l="2" m="3"/>"#,
        r#"<a k='"' l = "2"/>"#,
        r#"<a k'="1" l'="2"/>"#,
        "<a/>",
    ];
    let faulty = [r#"<a k="1" k="2"/>"#, r#"<a k="1" l="2/>"#, r#"<a k'="'" l'="2"/>"#];
    for before in tags {
        for tag in tags.iter().chain(&faulty) {
            assert_eq!(last(before, tag), last("", tag), "{before}{tag}");
        }
    }
}
