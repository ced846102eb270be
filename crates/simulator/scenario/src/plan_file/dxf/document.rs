//! One DXF file: its header, layers, blocks, entities and objects.

use std::collections::HashMap;
use std::ops::Range;

use glam::DVec3;

use super::groups::{self, Group, Groups};
use super::text::{decode, unescaped};
use crate::error::{Place, Result, excerpt};
use crate::files::File;

pub struct Document {
    text: String,
    groups: Vec<Group>,
    /// The line of the first group. A binary file has none.
    first_line: Option<usize>,
    pub place: Place,
    /// `$INSUNITS` and `$INSBASE`.
    pub units: i64,
    pub base: DVec3,
    /// Layer 0 comes first.
    pub layers: Vec<LayerEntry>,
    layer_numbers: HashMap<String, usize>,
    /// Model space comes first.
    pub blocks: Vec<Block>,
    block_numbers: HashMap<String, usize>,
    objects: HashMap<String, Range<usize>>,
}

#[derive(Default)]
pub struct LayerEntry {
    pub name: String,
    pub is_frozen: bool,
    pub is_off: bool,
}

#[derive(Default)]
pub struct Block {
    pub name: String,
    pub base: DVec3,
    pub entities: Vec<Entity>,
    /// The path of an external reference, and whether that is an overlay.
    pub reference: Option<(String, bool)>,
}

pub struct Entity {
    /// With its `VERTEX` records.
    pub span: Range<usize>,
    pub layer: usize,
    pub is_invisible: bool,
    /// The name of the block that it inserts, in lower case.
    pub block: Option<Box<str>>,
}

impl Document {
    pub fn read(file: &File) -> Result<Self> {
        let place = file.place();
        let (text, has_lines) = decode(file.bytes()?, &place)?;
        let (groups, skipped) = groups::split(&text, &place)?;
        let mut document = Self {
            text: String::new(),
            groups: Vec::new(),
            first_line: has_lines.then_some(skipped + 1),
            place,
            units: 0,
            base: DVec3::ZERO,
            layers: Vec::new(),
            layer_numbers: HashMap::new(),
            blocks: vec![Block::default()],
            block_numbers: HashMap::new(),
            objects: HashMap::new(),
        };
        document.layer("0");
        let (mut section, mut block) = ("", None);
        let mut at = groups.iter().position(|group| group.code == 0).unwrap_or(0);
        for record in (Groups { text: &text, groups: &groups }).runs(0) {
            let span = at..at + record.groups.len();
            at = span.end;
            if record.head() == "SECTION" {
                section = record.get(2).unwrap_or_default();
                block = (section == "ENTITIES").then_some(0);
            }
            let added = document.add(record, span.clone(), section, &mut block);
            added.map_err(|cause| document.at_group(span.start).error(format!("not valid DXF: {cause}")))?;
        }
        Ok(Self { text, groups, ..document })
    }

    /// `block` is the one that is being filled.
    fn add(
        &mut self,
        record: Groups,
        span: Range<usize>,
        section: &str,
        block: &mut Option<usize>,
    ) -> groups::Reading<()> {
        let name = || unescaped(record.get(2).unwrap_or_default());
        match (section, record.head(), *block) {
            ("HEADER", "SECTION", _) => {
                for variable in record.runs(9) {
                    match variable.head() {
                        "$INSUNITS" => self.units = variable.whole(70)?,
                        "$INSBASE" => self.base = variable.point(10)?,
                        _ => {}
                    }
                }
            }
            (_, "SECTION" | "SEQEND" | "ATTRIB" | "ATTDEF", _) => {}
            (_, "ENDSEC" | "ENDBLK", _) => *block = None,
            ("TABLES", "LAYER", _) => {
                let at = self.layer(&name());
                (self.layers[at].is_frozen, self.layers[at].is_off) =
                    (record.whole(70)? & 1 != 0, record.whole(62)? < 0);
            }
            ("BLOCKS", "BLOCK", _) => {
                let (flags, path) = (record.whole(70)?, unescaped(record.get(1).unwrap_or_default()));
                let reference = (flags & 12 != 0).then_some((path, flags & 8 != 0));
                *block = Some(self.blocks.len());
                self.block_numbers.insert(name().to_lowercase(), self.blocks.len());
                self.blocks.push(Block {
                    name: name(),
                    base: record.point(10)?,
                    entities: Vec::new(),
                    reference,
                });
            }
            ("OBJECTS", "DICTIONARY" | "SPATIAL_FILTER" | "XRECORD", _) => {
                self.objects.extend(record.get(5).map(|handle| (handle.to_uppercase(), span)));
            }
            (_, "VERTEX", Some(block)) => {
                let polyline =
                    self.blocks[block].entities.last_mut().filter(|last| last.span.end == span.start);
                polyline.into_iter().for_each(|polyline| polyline.span.end = span.end);
            }
            (_, kind, Some(block)) if block > 0 || record.whole(67)? == 0 => {
                let entity = Entity {
                    span,
                    layer: self.layer(&unescaped(record.get(8).unwrap_or("0"))),
                    is_invisible: record.get(60) == Some("1"),
                    block: (kind == "INSERT").then(|| name().to_lowercase().into()),
                };
                self.blocks[block].entities.push(entity);
            }
            _ => {}
        }
        Ok(())
    }

    fn layer(&mut self, name: &str) -> usize {
        let at = *self.layer_numbers.entry(name.to_lowercase()).or_insert(self.layers.len());
        self.layers.extend(
            (at == self.layers.len()).then(|| LayerEntry { name: name.into(), ..LayerEntry::default() }),
        );
        at
    }

    /// In bytes.
    pub fn size(&self) -> usize {
        self.text.len()
    }

    pub fn layer_named(&self, name: &str) -> Option<&LayerEntry> {
        Some(&self.layers[*self.layer_numbers.get(&name.to_lowercase())?])
    }

    pub fn block_of(&self, insert: &Entity) -> Option<usize> {
        self.block_numbers.get(insert.block.as_deref()?).copied()
    }

    pub fn groups(&self, span: &Range<usize>) -> Groups<'_> {
        Groups { text: &self.text, groups: &self.groups[span.clone()] }
    }

    pub fn object(&self, handle: &str) -> Option<Groups<'_>> {
        Some(self.groups(self.objects.get(&handle.to_uppercase())?))
    }

    fn at_group(&self, group: usize) -> Place {
        Place { line: self.first_line.map(|first| first + 2 * group + 1), ..self.place.clone() }
    }

    pub fn place_of(&self, entity: &Entity, layer: &str) -> Place {
        let groups = self.groups(&entity.span);
        let handle = groups.get(5).map_or(String::new(), |handle| format!(" {}", excerpt(handle)));
        let item = format!("layer `{}`, {}{handle}", excerpt(layer), excerpt(groups.head()));
        Place { item, ..self.at_group(entity.span.start) }
    }
}
