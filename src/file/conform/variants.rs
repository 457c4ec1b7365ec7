//! An object's place may depend on the programme: on its reference screen, and on the alternative
//! position that it picks. A bed has one place for each sound, so such programmes get objects of their
//! own before any is rendered.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::Result;
use crate::base::xml::NodeId;
use crate::error::ensure;
use crate::format::adm::{
    Change, Document, Editor, Element, Kind, Position, Profile, Screen, Type,
};

/// Of the ways from a programme to an object, and of the XML elements that are copied.
const MAX_WORK: usize = 1 << 18;

const SET_ID: &str = "alternativeValueSetID";

/// What a programme does to the place of an object.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Placing {
    /// It is `None` for an object that does not follow the screen.
    screen: Option<Screen>,
    pub offset: Option<Position>,
}

/// One use of an object that will be rendered, and whose place can depend on the programme.
pub(super) struct Use {
    programme: NodeId,
    pub object: NodeId,
    pub placing: Placing,
}

/// Programmes that place the same objects in the same way, and otherwise than an earlier one.
struct Variant {
    programmes: Vec<NodeId>,
    objects: Vec<(NodeId, Placing)>,
}

/// The uses, programme by programme.
pub(super) fn uses(document: &Document, profile: Profile) -> Result<Vec<Use>> {
    let follows_screen = |channel: &Element<'_>| {
        channel.type_() == Some(Type::Objects)
            && channel.blocks().any(|block| block.flag("screenRef"))
    };
    let on_screen: HashSet<_> = document.own(Kind::Channel).filter(follows_screen).collect();
    let mut movable = HashMap::new();
    for object in document.elements(Kind::Object) {
        let packs = object.references(Kind::Pack);
        let mut types = packs.clone().filter_map(Element::type_);
        if types.clone().all(|type_| profile.allows(type_)) || !types.any(|t| t == Type::Objects) {
            continue;
        }
        let mut channels = packs.flat_map(Element::channels);
        let follows = !on_screen.is_empty() && channels.any(|(_, each)| on_screen.contains(&each));
        let mut sets = object.all("alternativeValueSet");
        if follows || sets.any(|set| set.child("positionOffset").is_some()) {
            movable.insert(object, follows);
        }
    }
    let mut uses = Vec::new();
    if movable.is_empty() {
        return Ok(uses);
    }
    let mut work = 0;
    for programme in document.elements(Kind::Programme) {
        for content in programme.references(Kind::Content) {
            let objects = content.objects();
            work += objects.len();
            ensure!(work <= MAX_WORK, Limit, "the programmes use objects over {MAX_WORK} times");
            for object in objects {
                let Some(&follows) = movable.get(&object) else { continue };
                let screen = if follows { Some(Screen::of(programme)?) } else { None };
                let (_, offset) = object.values([Some(programme), Some(content)])?;
                let placing = Placing { screen, offset };
                uses.push(Use { programme: programme.node.id, object: object.node.id, placing });
            }
        }
    }
    Ok(uses)
}

/// Leaves each object that will be rendered to programmes that agree on its place.
pub(super) fn separate(
    document: Document,
    profile: Profile,
    changes: &mut Vec<Change>,
) -> Result<Document> {
    let variants = variants(&uses(&document, profile)?);
    if variants.is_empty() {
        return Ok(document);
    }
    let mut editor = Editor::new(document);
    let mut copied = 0;
    for variant in variants {
        let (shared, private) = affected(editor.document(), &variant);
        copied += shared.iter().map(|&node| size(editor.document().element(node))).sum::<usize>();
        ensure!(
            copied <= MAX_WORK,
            Limit,
            "keeping the programmes apart takes over {MAX_WORK} XML elements"
        );
        let mut new_ids = HashMap::new();
        let mut referrers = [variant.programmes, private].concat();
        for original in shared {
            referrers.push(copy(&mut editor, original, &mut new_ids, changes));
        }
        for node in referrers {
            redirect(&mut editor, node, &new_ids);
        }
    }
    Ok(editor.finish())
}

fn variants(uses: &[Use]) -> Vec<Variant> {
    let mut first_placings = HashMap::new();
    let mut variants = Vec::<Variant>::new();
    for of_programme in uses.chunk_by(|a, b| a.programme == b.programme) {
        let mut own = BTreeMap::new();
        for each in of_programme {
            own.entry(each.object).or_insert(each.placing);
        }
        own.retain(|&object, placing| first_placings.entry(object).or_insert(*placing) != placing);
        let objects = Vec::from_iter(own);
        let programme = of_programme[0].programme;
        match variants.iter_mut().find(|variant| variant.objects == objects) {
            Some(variant) => variant.programmes.push(programme),
            None if objects.is_empty() => {}
            None => variants.push(Variant { programmes: vec![programme], objects }),
        }
    }
    variants
}

/// A variant's objects, with all that hold them or are alternatives to them: first those that other
/// programmes have too, and then the rest.
fn affected(document: &Document, variant: &Variant) -> (Vec<NodeId>, Vec<NodeId>) {
    let (mut inside, mut outside) = (HashSet::new(), HashSet::new());
    for programme in document.elements(Kind::Programme) {
        let is_inside = variant.programmes.contains(&programme.node.id);
        let reached = if is_inside { &mut inside } else { &mut outside };
        reached.extend(programme.references(Kind::Content).chain(programme.objects()));
    }
    let all = document.elements(Kind::Content).chain(document.elements(Kind::Object));
    let mut tied = HashMap::<_, Vec<_>>::new();
    for holder in all.clone() {
        for object in holder.references(Kind::Object).filter(|_| inside.contains(&holder)) {
            tied.entry(object).or_default().push(holder);
        }
        for member in holder.follow("audioComplementaryObjectIDRef") {
            tied.entry(member).or_default().push(holder);
            tied.entry(holder).or_default().push(member);
        }
        // A group is copied whole or not at all.
        if holder.complementary_group().any(|member| outside.contains(&member)) {
            outside.extend(holder.complementary_group());
        }
    }
    let mut found = HashSet::new();
    let mut pending: Vec<_> =
        variant.objects.iter().map(|&(node, _)| document.element(node)).collect();
    while let Some(element) = pending.pop() {
        if found.insert(element) {
            pending.extend(tied.remove(&element).unwrap_or_default());
        }
    }
    let (mut shared, mut private) = (Vec::new(), Vec::new());
    for element in all.filter(|element| found.contains(element)) {
        let list = if outside.contains(&element) { &mut shared } else { &mut private };
        list.push(element.node.id);
    }
    (shared, private)
}

fn size(element: Element<'_>) -> usize {
    1 + element.children().map(size).sum::<usize>()
}

/// Copies a content or an object. `new_ids` gets its id and those of its alternative values, under
/// the old ones in upper case.
fn copy(
    editor: &mut Editor,
    original: NodeId,
    new_ids: &mut HashMap<String, String>,
    changes: &mut Vec<Change>,
) -> NodeId {
    let element = editor.document().element(original);
    let (kind, old_id) = (element.kind().unwrap_or(Kind::Object), element.id().to_owned());
    let id = editor.fresh_id(kind, Type::default());
    let copy = editor.add_copy(|tree, root| tree.duplicate(root, original), kind, &id);
    let mut sets = Vec::new();
    for (number, set) in (1..).zip(editor.document().element(copy).all("alternativeValueSet")) {
        let set_id = format!("AVS_{}_{number:04X}", id.trim_start_matches("AO_"));
        new_ids.extend(set.attribute(SET_ID).map(|old| (old.to_ascii_uppercase(), set_id.clone())));
        sets.push((set.node.id, set_id));
    }
    for (set, set_id) in sets {
        editor.tree().set_attribute(set, SET_ID, set_id);
    }
    changes.push(Change {
        clause: "3.10",
        element: id.clone(),
        message: format!("added as a copy of {old_id}, for another screen or alternative position"),
    });
    new_ids.insert(old_id.to_ascii_uppercase(), id);
    copy
}

fn redirect(editor: &mut Editor, node: NodeId, new_ids: &HashMap<String, String>) {
    let mut edits = Vec::new();
    for child in editor.document().element(node).children() {
        if child.tag().ends_with("IDRef")
            && let Some(id) = new_ids.get(&child.text().to_ascii_uppercase())
        {
            edits.push((child.node.id, id));
        }
    }
    for (reference, id) in edits {
        editor.tree().set_text(reference, id);
    }
}
