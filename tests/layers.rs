//! The source keeps to its layers: none imports a later one, and no files import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};

/// Each may use those before it.
const LAYERS: [&str; 11] = [
    "error", "base", "room", "format", "carriage", "convert", "stream", "render", "file", "meta",
    "element",
];

/// A module or an item, from the crate's root.
type ItemPath = Vec<String>;

/// What one file names, leaving out its tests.
#[derive(Default)]
struct SourceFile {
    /// The names that `use` brings in, with their paths as written.
    imports: BTreeMap<String, ItemPath>,
    /// The paths in its code, and those of its private imports.
    mentions: Vec<ItemPath>,
}

impl SourceFile {
    fn add_imports(&mut self, mut path: ItemPath, tree: &syn::UseTree, is_private: bool) {
        let name = match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_imports(path, &step.tree, is_private);
            }
            syn::UseTree::Group(group) => {
                for item in &group.items {
                    self.add_imports(path.clone(), item, is_private);
                }
                return;
            }
            syn::UseTree::Glob(_) => return self.mentions.push(path),
            syn::UseTree::Name(item) if item.ident == "self" => path[path.len() - 1].clone(),
            syn::UseTree::Name(item) => {
                path.push(item.ident.to_string());
                item.ident.to_string()
            }
            syn::UseTree::Rename(item) => {
                path.push(item.ident.to_string());
                item.rename.to_string()
            }
        };
        // Re-exporting an item is no use of it.
        if is_private {
            self.mentions.push(path.clone());
        }
        self.imports.insert(name, path);
    }
}

impl Visit<'_> for SourceFile {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_imports(Vec::new(), &item.tree, matches!(item.vis, syn::Visibility::Inherited));
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentions.push(path.segments.iter().map(|step| step.ident.to_string()).collect());
        visit::visit_path(self, path);
    }
}

/// The library's files, by their modules.
struct Library(BTreeMap<ItemPath, SourceFile>);

impl Library {
    fn read() -> Self {
        let mut library = Self(BTreeMap::new());
        library.add_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        assert!(library.0.len() > 100);
        library
    }

    fn add_folder(&mut self, folder: &Path, module: &[String]) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path: PathBuf = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_string_lossy().into_owned();
            let mut inner = module.to_vec();
            match name.as_str() {
                "bin" | "tests" | "testing" => continue,
                "mod" | "lib" => {}
                _ => inner.push(name),
            }
            if path.is_dir() {
                self.add_folder(&path, &inner);
            } else {
                let mut file = SourceFile::default();
                file.visit_file(&syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap());
                self.0.insert(inner, file);
            }
        }
    }

    /// The module that defines what `path` names in `module`, unless that is outside the crate.
    fn definer(&self, module: &[String], path: &[String]) -> Option<ItemPath> {
        let Some((first, rest)) = path.split_first() else { return Some(module.to_vec()) };
        let child = [module, std::slice::from_ref(first)].concat();
        let import = self.0[module].imports.get(first).filter(|import| import[0] != *first);
        match (first.as_str(), import) {
            ("crate", _) => self.definer(&[], rest),
            ("self", _) => self.definer(module, rest),
            ("super", _) => self.definer(module.split_last()?.1, rest),
            _ if self.0.contains_key(&child) => self.definer(&child, rest),
            (_, Some(import)) => self.definer(module, &[import, rest].concat()),
            (_, None) => Some(module.to_vec()),
        }
    }

    /// The other modules whose items `module` uses. The crate's root only re-exports.
    fn used_by(&self, module: &[String]) -> BTreeSet<ItemPath> {
        let mut used = BTreeSet::new();
        for path in &self.0[module].mentions {
            used.extend(self.definer(module, path));
        }
        used.retain(|other| other != module && !other.is_empty());
        used
    }
}

fn layer_of(module: &[String]) -> usize {
    LAYERS.iter().position(|layer| *layer == module[0]).expect("the module is in no layer")
}

#[test]
fn no_layer_imports_a_later_one() {
    let library = Library::read();
    let mut faults = Vec::new();
    for module in library.0.keys().filter(|module| !module.is_empty()) {
        for other in library.used_by(module) {
            if layer_of(&other) > layer_of(module) {
                faults.push(format!("{} imports {}", module.join("::"), other.join("::")));
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn no_files_import_each_other() {
    let library = Library::read();
    let uses: BTreeMap<_, _> =
        library.0.keys().map(|module| (module.clone(), library.used_by(module))).collect();
    let mut faults = Vec::new();
    for (module, used) in &uses {
        for other in used {
            if reaches(&uses, other, module) {
                faults.push(format!("{} imports {}", module.join("::"), other.join("::")));
            }
        }
    }
    assert!(faults.is_empty(), "these imports are in circles:\n{}", faults.join("\n"));
}

fn reaches(uses: &BTreeMap<ItemPath, BTreeSet<ItemPath>>, from: &ItemPath, to: &ItemPath) -> bool {
    let mut visited = BTreeSet::new();
    let mut waiting = vec![from];
    while let Some(module) = waiting.pop() {
        if visited.insert(module) {
            waiting.extend(&uses[module]);
        }
    }
    visited.contains(to)
}
