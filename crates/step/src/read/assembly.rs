//! Finds the solids of a file, with their names, their units and their places in the assembly.
//!
//! Representations that the file relates without a transformation form one *part*. A part is placed in another by a
//! relationship with a transformation or by a mapped item. Every way down from a part that is placed nowhere gives
//! one instance of each solid that it reaches.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use sweepkit_geometry::Pose;

use super::error::{ReadError, ReadErrorKind, Result};
use super::limits;
use super::partition::Partition;
use super::products::Products;
use super::shape::frame;
use super::syntax::{Chain, Entity, Field, File};
use super::units::{LengthUnit, Units};

/// One solid of a file, at one of its places in the assembly.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SolidEntry {
    /// The solid's own name, or its product's if it has none. It may be empty, and need not be unique.
    pub name: String,
    /// The name of the product that the solid belongs to, or empty.
    pub product: String,
    /// The number of the solid's entity.
    pub entity: u64,
    /// The unit in which the file gives the solid.
    pub unit: LengthUnit,
    /// From the part's own coordinates to those of the whole assembly, in millimetres.
    pub placement: Pose,
    #[serde(skip)]
    pub(super) radians: f64,
}

struct Representation<'a> {
    entity: Entity<'a>,
    items: Vec<u64>,
}

impl Representation<'_> {
    fn units(&self) -> Result<Units> {
        let context = self.entity.declared("REPRESENTATION", 0).get(2, "context");
        context.optional().map_or_else(|| Ok(Units::default()), |context| Units::of_context(&context.entity()?))
    }
}

/// One part placed in another. A faulty placement is an error only if it leads to a solid.
struct Use<'a> {
    entity: Entity<'a>,
    child: u64,
    pose: Result<Pose>,
}

struct Assembly<'a> {
    file: &'a File,
    products: Products,
    representations: BTreeMap<u64, Representation<'a>>,
    /// Each part goes by the number of one of its representations.
    parts: Partition<u64>,
    solids: BTreeMap<u64, Vec<SolidEntry>>,
    uses: BTreeMap<u64, Vec<Use<'a>>>,
    /// The number of solids below each part that has been counted.
    counts: BTreeMap<u64, usize>,
}

/// Lists every instance of the entities `bodies`, whose numbers rise.
pub(super) fn instances(file: &File, bodies: &[u64]) -> Result<Vec<SolidEntry>> {
    let mut assembly = Assembly::new(file)?;
    assembly.add_relationships()?;
    assembly.add_mapped_items()?;
    let placed: BTreeSet<u64> = assembly.uses.values().flatten().map(|placed| placed.child).collect();
    let mut entries = assembly.add_solids(bodies, &placed)?;
    let parts: BTreeSet<u64> = assembly.representations.keys().map(|&number| assembly.parts.root(number)).collect();
    for &part in &parts {
        assembly.count(part, &Chain::default())?;
    }
    let total: usize = parts.difference(&placed).map(|root| assembly.counts[root]).sum();
    check_count(total + entries.len())?;
    for &root in parts.difference(&placed) {
        assembly.place(root, Pose::identity(), &Chain::default(), &mut entries)?;
    }
    Ok(entries)
}

fn check_count(count: usize) -> Result<usize> {
    let message = || format!("the file places more solids than the limit of {}", limits::SOLIDS);
    if count <= limits::SOLIDS { Ok(count) } else { Err(ReadError::new(ReadErrorKind::Limit, message())) }
}

impl<'a> Assembly<'a> {
    fn new(file: &'a File) -> Result<Self> {
        let mut representations = BTreeMap::new();
        for entity in file.all(|name| name.ends_with("SHAPE_REPRESENTATION") && !name.starts_with("CONTEXT_")) {
            let entity = entity?;
            let items = entity.declared("REPRESENTATION", 0).get(1, "items").list();
            let items = items.into_iter().flatten().filter_map(Field::reference).collect();
            representations.insert(entity.number, Representation { entity, items });
        }
        let (parts, solids, uses, counts) = Default::default();
        Ok(Self { file, products: Products::of(file), representations, parts, solids, uses, counts })
    }

    fn add_relationships(&mut self) -> Result<()> {
        let mut placements = Vec::new();
        for entity in self.file.all(|name| name == "SHAPE_REPRESENTATION_RELATIONSHIP" || name == TRANSFORMED) {
            let entity = entity?;
            let fields = entity.declared("REPRESENTATION_RELATIONSHIP", 0);
            let known = |number: &u64| self.representations.contains_key(number);
            match [2, 3].map(|index| fields.get(index, "representation").reference().filter(known)) {
                [Some(first), Some(second)] if entity.is(TRANSFORMED) => placements.push((entity, [first, second])),
                [Some(first), Some(second)] => self.parts.join(first, second),
                _ => {}
            }
        }
        self.products.group(&mut self.parts);
        for (entity, ends) in placements {
            let pose = relative_pose(&entity, ends.map(|number| &self.representations[&number]));
            let [first, second] = ends.map(|number| self.parts.root(number));
            if self.products.lists_parent_first(entity.number, first) {
                self.add_use(first, Use { entity, child: second, pose: pose.map(|pose| pose.inverse()) });
            } else {
                self.add_use(second, Use { entity, child: first, pose });
            }
        }
        Ok(())
    }

    fn add_mapped_items(&mut self) -> Result<()> {
        let mapped = self.file.numbers(|name| name == "MAPPED_ITEM");
        let related: BTreeSet<(u64, u64)> = self
            .uses
            .iter()
            .flat_map(|(&parent, uses)| uses.iter().map(move |placed| (parent, placed.child)))
            .collect();
        for (owner, entity) in self.items_among(&mapped) {
            let entity = entity?;
            let fields = entity.item("MAPPED_ITEM");
            let Ok(map) = fields.get(0, "source").entity() else { continue };
            let source = map.declared("REPRESENTATION_MAP", 0);
            let shown = source.get(1, "representation").reference();
            let Some(shown) = shown.and_then(|number| self.representations.get(&number)) else { continue };
            let target = self.representations[&owner].units().and_then(|units| frame(fields.get(1, "target"), &units));
            let pose =
                target.and_then(|target| Ok(target * frame(source.get(0, "origin"), &shown.units()?)?.inverse()));
            let (parent, child) = (self.parts.root(owner), self.parts.root(shown.entity.number));
            // Some files state each placement in both ways.
            if !related.contains(&(parent, child)) {
                self.add_use(parent, Use { entity, child, pose });
            }
        }
        Ok(())
    }

    fn add_use(&mut self, parent: u64, placed: Use<'a>) {
        self.uses.entry(parent).or_default().push(placed);
    }

    /// Each representation's number with each of its items that is in the rising list `numbers`, once for a part.
    fn items_among(&mut self, numbers: &[u64]) -> Vec<(u64, Result<Entity<'a>>)> {
        let mut seen = BTreeSet::new();
        let mut found = Vec::new();
        for (&owner, representation) in &self.representations {
            for &item in representation.items.iter().filter(|item| numbers.binary_search(item).is_ok()) {
                if seen.insert((self.parts.root(owner), item)) {
                    found.extend(self.file.entity(item).map(|entity| (owner, entity)));
                }
            }
        }
        found
    }

    /// Gives each solid to its part, and returns those that no representation holds.
    fn add_solids(&mut self, bodies: &[u64], placed: &BTreeSet<u64>) -> Result<Vec<SolidEntry>> {
        check_count(bodies.len())?;
        let mut loose: BTreeSet<u64> = bodies.iter().copied().collect();
        let mut held = self.items_among(bodies);
        // A representation that is neither a product's nor placed in one may only show a solid again, to attach a
        // property to it.
        let is_aside = |part: u64| self.products.name(part).is_none() && !placed.contains(&part);
        held.sort_by_key(|(owner, _)| is_aside(self.parts.root(*owner)));
        for (owner, entity) in held {
            let (part, entity) = (self.parts.root(owner), entity?);
            if loose.remove(&entity.number) || !is_aside(part) {
                let entry =
                    entry(&entity, self.products.name(part).unwrap_or(""), self.representations[&owner].units()?);
                self.solids.entry(part).or_default().push(entry);
            }
        }
        // Next to solids that are part of a shape, the others are leftovers.
        if !self.solids.is_empty() {
            return Ok(Vec::new());
        }
        let context = self.file.all(|name| name == "GLOBAL_UNIT_ASSIGNED_CONTEXT").next().transpose()?;
        let units = context.as_ref().map(Units::of_context).transpose()?.unwrap_or_default();
        let entities = loose.into_iter().filter_map(|number| self.file.entity(number));
        entities.map(|entity| Ok(entry(&entity?, "", units.clone()))).collect()
    }

    /// Counts before anything is placed, since a small file can describe a vast number of instances.
    fn count(&mut self, part: u64, chain: &Chain) -> Result<usize> {
        if let Some(&count) = self.counts.get(&part) {
            return Ok(count);
        }
        let mut count = self.solids.get(&part).map_or(0, Vec::len);
        let mut uses = Vec::new();
        let chain = chain.through(&self.representations[&part].entity)?;
        for placed in self.uses.remove(&part).unwrap_or_default() {
            let below = self.count(placed.child, &chain)?;
            count = check_count(count + below)?;
            uses.extend((below > 0).then_some(placed));
        }
        self.uses.insert(part, uses);
        self.counts.insert(part, count);
        Ok(count)
    }

    fn place(&self, part: u64, placement: Pose, chain: &Chain, entries: &mut Vec<SolidEntry>) -> Result<()> {
        let solids = self.solids.get(&part).into_iter().flatten();
        entries.extend(solids.map(|entry| SolidEntry { placement, ..entry.clone() }));
        for placed in &self.uses[&part] {
            self.place(placed.child, placement * placed.pose.clone()?, &chain.through(&placed.entity)?, entries)?;
        }
        Ok(())
    }
}

const TRANSFORMED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// The map from the coordinates of the first representation of a relationship to those of the second.
fn relative_pose(relationship: &Entity<'_>, [first, second]: [&Representation<'_>; 2]) -> Result<Pose> {
    const BY_ITEMS: &str = "ITEM_DEFINED_TRANSFORMATION";
    let field = relationship.declared(TRANSFORMED, 4).get(0, "transformation");
    let transformation = field.entity()?;
    if !transformation.is(BY_ITEMS) {
        return frame(field, &second.units()?);
    }
    let mut items = [2, 3].map(|index| transformation.declared(BY_ITEMS, 0).get(index, "placement"));
    let holds =
        |owner: &Representation<'_>, item: Field<'_, '_>| item.reference().is_some_and(|n| owner.items.contains(&n));
    if !holds(first, items[0]) && !holds(second, items[1]) && holds(first, items[1]) && holds(second, items[0]) {
        items.reverse();
    }
    Ok(frame(items[1], &second.units()?)? * frame(items[0], &first.units()?)?.inverse())
}

fn entry(body: &Entity<'_>, product: &str, units: Units) -> SolidEntry {
    let own = body.declared("REPRESENTATION_ITEM", 0).get(0, "name").text();
    let name = if own.is_empty() || own.eq_ignore_ascii_case("none") { product.to_owned() } else { own };
    let Units { length: unit, radians, .. } = units;
    SolidEntry { name, product: product.to_owned(), entity: body.number, unit, placement: Pose::identity(), radians }
}
