//! Holds the pages on the RDD 6 XML and the PMD XML against the readers and the writers.
//!
//! A page has a whole document and fragments that replace parts of it. Each of its tables follows
//! a line like ``Inside `sync`:``, and each row is tried out on one of those samples.

use gstaudiometa::format::{pmd, rdd6};
use quick_xml::events::Event;

use crate::support::{Scratch, files_in, project_file};

#[test]
fn the_page_on_the_rdd6_xml_agrees_with_the_code() {
    let page = Page::read("rdd6", rdd6::Document::from_xml);
    page.check_rows();
    page.check_names(|document| document.to_xml().unwrap());
}

#[test]
fn the_page_on_the_pmd_xml_agrees_with_the_code() {
    let page = Page::read("pmd", pmd::Model::from_xml);
    page.check_rows();
    page.check_names(pmd::Model::to_xml);
}

/// An element, or an attribute if its name starts with `@`.
#[derive(Clone, Default)]
struct Node {
    name: String,
    text: String,
    children: Vec<Node>,
}

/// Where a node is: its names from the root, like `/rdd6/first_subframe`, and its child indices.
struct Place {
    path: String,
    indices: Vec<usize>,
}

impl Node {
    fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: text.into(), children: Vec::new() }
    }

    /// The elements at the top level of `xml`.
    fn parse(xml: &str) -> Vec<Self> {
        let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
        let mut reader = quick_xml::Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let mut open = vec![Self::default()];
        loop {
            match reader.read_event().unwrap() {
                Event::Start(tag) => {
                    let mut node = Self::new(&text(tag.name().as_ref()), "");
                    for attribute in tag.attributes().map(Result::unwrap) {
                        let name = format!("@{}", text(attribute.key.as_ref()));
                        node.children.push(Self::new(&name, &text(&attribute.value)));
                    }
                    open.push(node);
                }
                Event::Text(content) => open.last_mut().unwrap().text += text(&content).trim(),
                Event::End(_) => {
                    let node = open.pop().unwrap();
                    open.last_mut().unwrap().children.push(node);
                }
                Event::Eof => return open.remove(0).children,
                _ => {}
            }
        }
    }

    fn to_xml(&self) -> String {
        let mut attributes = String::new();
        let mut content = self.text.clone();
        for child in &self.children {
            match child.name.strip_prefix('@') {
                Some(name) => attributes += &format!(" {name}=\"{}\"", child.text),
                None => content += &child.to_xml(),
            }
        }
        format!("<{0}{attributes}>{content}</{0}>", self.name)
    }

    /// This node and all below it, in document order.
    fn places(&self) -> Vec<Place> {
        let mut places = vec![Place { path: format!("/{}", self.name), indices: Vec::new() }];
        for (index, child) in self.children.iter().enumerate() {
            for Place { path, indices } in child.places() {
                let indices = [vec![index], indices].concat();
                places.push(Place { path: format!("/{}{path}", self.name), indices });
            }
        }
        places
    }

    /// A copy in which `edit` has changed the node at `indices`.
    fn edited(&self, indices: &[usize], edit: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        let mut node = &mut copy;
        for &index in indices {
            node = &mut node.children[index];
        }
        edit(node);
        copy
    }
}

/// What a table says of one name.
struct Row {
    /// How the paths of such nodes end, one for each parent.
    endings: Vec<String>,
    values: String,
    default: String,
    is_ignored: bool,
}

impl Row {
    fn describes(&self, path: &str) -> bool {
        self.endings.iter().any(|ending| path.ends_with(ending))
    }
}

fn in_backticks(text: &str) -> Vec<&str> {
    text.split('`').skip(1).step_by(2).collect()
}

fn number(text: &str) -> f64 {
    match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).unwrap().into(),
        None => text.parse().unwrap(),
    }
}

/// The list that follows `lead` in an error.
fn listed_after(lead: &str, error: Option<gstaudiometa::Error>) -> Option<Vec<String>> {
    let message = error?.to_string();
    let (_, list) = message.split_once(lead)?;
    Some(list.split(", ").filter(|word| *word != "none").map(str::to_owned).collect())
}

struct Page<T> {
    format: &'static str,
    reader: fn(&str) -> gstaudiometa::Result<T>,
    samples: Vec<Node>,
    rows: Vec<Row>,
}

impl<T: PartialEq> Page<T> {
    fn read(format: &'static str, reader: fn(&str) -> gstaudiometa::Result<T>) -> Self {
        let text = std::fs::read_to_string(project_file(&format!("docs/{format}-xml.md"))).unwrap();
        let blocks = text.split("```").filter_map(|block| block.strip_prefix("xml\n"));
        let mut roots = blocks.flat_map(Node::parse);
        let mut samples = vec![roots.next().unwrap()];
        for fragment in roots {
            let ending = format!("/{}", fragment.name);
            let place = samples[0].places().into_iter().rfind(|at| at.path.ends_with(&ending));
            samples.push(samples[0].edited(&place.unwrap().indices, |node| *node = fragment));
        }

        let mut parents = Vec::new();
        let mut rows = Vec::new();
        for line in text.lines() {
            if line.starts_with("Inside `") {
                parents = in_backticks(line);
            }
            let cells: Vec<_> = line.split('|').map(str::trim).collect();
            let ["", names, values, default, meaning, ""] = cells[..] else { continue };
            for name in in_backticks(names) {
                rows.push(Row {
                    endings: parents.iter().map(|parent| format!("/{parent}/{name}")).collect(),
                    values: values.into(),
                    default: default.into(),
                    is_ignored: meaning.starts_with("Ignored"),
                });
            }
        }
        Self { format, reader, samples, rows }
    }

    fn model(&self, document: &Node) -> gstaudiometa::Result<T> {
        (self.reader)(&document.to_xml())
    }

    /// The last node in the samples whose path ends in one of `endings`.
    fn find(&self, endings: &[String]) -> (&Node, Vec<usize>) {
        for sample in &self.samples {
            for Place { path, indices } in sample.places().into_iter().rev() {
                if endings.iter().any(|ending| path.ends_with(ending)) {
                    return (sample, indices);
                }
            }
        }
        panic!("no sample has {endings:?}");
    }

    fn check_rows(&self) {
        for row in &self.rows {
            if row.is_ignored { self.check_ignored(row) } else { self.check_row(row) }
        }
    }

    fn check_ignored(&self, row: &Row) {
        let (parent, name) = row.endings[0].rsplit_once('/').unwrap();
        let (sample, indices) = self.find(&[parent.into()]);
        let changed = sample.edited(&indices, |node| {
            node.children.retain(|child| child.name != name);
            node.children.push(Node::new(name, "7"));
        });
        assert!(self.model(&changed).unwrap() == self.model(sample).unwrap(), "{parent}/{name}");
    }

    fn check_row(&self, row: &Row) {
        let name = &row.endings[0];
        let (sample, indices) = self.find(&row.endings);
        let with =
            |value: &str| self.model(&sample.edited(&indices, |node| node.text = value.into()));

        let mut models = Vec::new();
        for value in in_backticks(&row.values) {
            let model = with(value).unwrap_or_else(|error| panic!("{name}: {error}"));
            assert!(!models.contains(&model), "{name}: {value} has no effect of its own");
            models.push(model);
        }
        if let Some((before, after)) = row.values.split_once("` to `") {
            let lowest = number(before.rsplit('`').next().unwrap());
            let highest = number(after.split('`').next().unwrap());
            for beyond in [lowest - 1.0, highest + 1.0] {
                assert!(with(&beyond.to_string()).is_err(), "{name} also takes {beyond}");
            }
        }
        for word in listed_after("is not one of ", with("999").err()).unwrap_or_default() {
            assert!(models.contains(&with(&word).unwrap()), "{name} also takes {word}");
        }

        let (&last, parent) = indices.split_last().unwrap();
        let without = self.model(&sample.edited(parent, |node| drop(node.children.remove(last))));
        if row.default.starts_with("Required") {
            assert!(without.is_err(), "{name} is not required");
            return;
        }
        let without = without.unwrap_or_else(|error| panic!("{name} is required: {error}"));
        if let [default] = in_backticks(&row.default)[..] {
            assert!(without == with(default).unwrap(), "the default of {name} is not {default}");
        }
        let has_effect = models.len() > 1 || without != self.model(sample).unwrap();
        assert!(has_effect, "{name} has no effect");
    }

    fn check_names(&self, write: fn(&T) -> String) {
        let scratch = Scratch::new();
        let is_listed = |path: &str| self.rows.iter().any(|row| row.describes(path));
        for sample in &self.samples {
            scratch.write("sample.xml", sample.to_xml());
            crate::docs::shell(&scratch, "audiometa validate sample.xml");

            let written = Node::parse(&write(&self.model(sample).unwrap())).remove(0);
            for Place { path, .. } in written.places().into_iter().skip(1) {
                assert!(is_listed(&path), "{path} is written and not listed");
            }
            for place in sample.places() {
                self.check_children(sample, &place);
            }
        }
        for file in files_in(project_file(&format!("src/format/{}/xml", self.format)), ".rs") {
            for rest in std::fs::read_to_string(&file).unwrap().split("attribute(\"").skip(1) {
                let name = format!("/@{}", rest.split('"').next().unwrap());
                let mut endings = self.rows.iter().flat_map(|row| &row.endings);
                assert!(endings.any(|ending| ending.ends_with(&name)), "{file} reads {name}");
            }
        }
    }

    /// A reader that refuses an element names those that it allows, which must be those listed.
    fn check_children(&self, sample: &Node, Place { path, indices }: &Place) {
        let wrong = sample.edited(indices, |node| {
            node.children.retain(|child| child.name.starts_with('@'));
            node.children.push(Node::new("unheard_of", ""));
        });
        let Some(mut allowed) = listed_after("allowed here: ", self.model(&wrong).err()) else {
            return;
        };
        let mut listed = Vec::new();
        for ending in self.rows.iter().flat_map(|row| &row.endings) {
            let (parent, name) = ending.rsplit_once('/').unwrap();
            if path.ends_with(parent) && !name.starts_with('@') {
                listed.push(name);
            }
        }
        allowed.sort();
        listed.sort();
        assert_eq!(allowed, listed, "inside {path}");
    }
}
