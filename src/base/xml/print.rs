//! A tree as UTF-8, one element a line.

use quick_xml::escape::partial_escape;

use super::tree::{Node, NodeKind, Tree};

pub(crate) struct Printer {
    text: String,
    /// The depth of indentation, or `None` if nothing is indented.
    depth: Option<usize>,
}

impl Printer {
    pub fn new(is_indented: bool) -> Self {
        Self {
            text: "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".into(),
            depth: is_indented.then_some(0),
        }
    }

    pub fn document(mut self, tree: &Tree) -> String {
        for node in tree.node(Tree::DOCUMENT).contents() {
            self.node(node);
        }
        self.text
    }

    pub fn finish(self) -> String {
        self.text
    }

    pub fn node(&mut self, node: Node<'_>) {
        match node.kind() {
            NodeKind::Comment => self.line(&["<!--", node.spaced_text(), "-->"]),
            NodeKind::Instruction => self.line(&["<?", node.spaced_text(), "?>"]),
            NodeKind::Element if node.contents().next().is_some() => self.around(node, |printer| {
                for child in node.contents() {
                    printer.node(child);
                }
            }),
            NodeKind::Element => {
                self.open(node);
                match node.spaced_text() {
                    "" => self.text += "/>\n",
                    text => self.text.extend([
                        ">",
                        &partial_escape(text),
                        "</",
                        node.prefixed_name(),
                        ">\n",
                    ]),
                }
            }
        }
    }

    /// The element, with what `body` prints in place of its children.
    pub fn around(&mut self, node: Node<'_>, body: impl FnOnce(&mut Self)) {
        self.open(node);
        self.text.extend([">", &partial_escape(node.text()), "\n"]);
        self.depth = self.depth.map(|depth| depth + 1);
        body(self);
        self.depth = self.depth.map(|depth| depth - 1);
        self.line(&["</", node.prefixed_name(), ">"]);
    }

    fn open(&mut self, node: Node<'_>) {
        self.indent();
        self.text.extend(["<", node.prefixed_name()]);
        for (key, value) in node.attributes() {
            self.text.extend([
                " ",
                key,
                "=\"",
                &partial_escape(value).replace('"', "&quot;"),
                "\"",
            ]);
        }
    }

    fn line(&mut self, parts: &[&str]) {
        self.indent();
        self.text.extend(parts.iter().copied().chain(["\n"]));
    }

    fn indent(&mut self) {
        self.text.extend(std::iter::repeat_n("  ", self.depth.unwrap_or(0)));
    }
}
