//! The product structure, which names the parts and says which of two is the assembly.
//!
//! It carries no geometry, so whatever is faulty in it is passed over.

use std::collections::BTreeMap;

use super::partition::Partition;
use super::syntax::{Entity, File};

pub(super) struct Products {
    /// The number of the product definition and the product's name, for each representation that has them.
    owners: BTreeMap<u64, (u64, String)>,
    /// The product definition of the assembly, for each relationship that places a part in one.
    assemblies: BTreeMap<u64, u64>,
}

impl Products {
    pub(super) fn of(file: &File) -> Self {
        let owners = file.all(|name| name == "SHAPE_DEFINITION_REPRESENTATION");
        let assemblies = file.all(|name| name == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION");
        Self {
            owners: owners.flatten().filter_map(|link| owner(&link)).collect(),
            assemblies: assemblies.flatten().filter_map(|link| assembly(&link)).collect(),
        }
    }

    /// Makes each product known under the part that its representation belongs to.
    pub(super) fn group(&mut self, parts: &mut Partition<u64>) {
        for (representation, owner) in std::mem::take(&mut self.owners) {
            self.owners.entry(parts.root(representation)).or_insert(owner);
        }
    }

    pub(super) fn name(&self, part: u64) -> Option<&str> {
        self.owners.get(&part).map(|(_, name)| name.as_str())
    }

    /// Whether `first`, which a relationship lists first, is the assembly, against the usual order.
    pub(super) fn lists_parent_first(&self, relationship: u64, first: u64) -> bool {
        self.owners.get(&first).is_some_and(|(definition, _)| self.assemblies.get(&relationship) == Some(definition))
    }
}

fn follow<'a>(entity: &Entity<'a>, name: &str, index: usize) -> Option<Entity<'a>> {
    entity.declared(name, 0).get(index, "link").entity().ok()
}

fn owner(link: &Entity<'_>) -> Option<(u64, (u64, String))> {
    const LINK: &str = "PROPERTY_DEFINITION_REPRESENTATION";
    let definition = follow(&follow(link, LINK, 0)?, "PROPERTY_DEFINITION", 2)?;
    let formation = follow(&definition, "PRODUCT_DEFINITION", 2)?;
    let product = follow(&formation, "PRODUCT_DEFINITION_FORMATION", 2).filter(|product| product.is("PRODUCT"))?;
    let [id, name] = [0, 1].map(|index| product.declared("PRODUCT", 0).get(index, "name").text());
    let representation = link.declared(LINK, 0).get(1, "representation").reference()?;
    Some((representation, (definition.number, if name.is_empty() { id } else { name })))
}

fn assembly(link: &Entity<'_>) -> Option<(u64, u64)> {
    const LINK: &str = "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION";
    let occurrence = follow(&follow(link, LINK, 1)?, "PROPERTY_DEFINITION", 2)?;
    let assembly = occurrence.declared("PRODUCT_DEFINITION_RELATIONSHIP", 0).get(3, "assembly").reference()?;
    Some((link.declared(LINK, 0).get(0, "relationship").reference()?, assembly))
}
