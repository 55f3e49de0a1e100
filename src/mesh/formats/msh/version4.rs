//! MSH 4.0 and 4.1, where nodes and elements come in blocks, one per entity.

use super::element::{self, Element, Kind};
use super::sections::Sections;
use crate::mesh::formats::listing::{Listing, signed_group};
use crate::mesh::formats::scanner::{Scanner, Storage};
use crate::{Error, Result};
use std::collections::HashMap;
use std::rc::Rc;

/// The most physical groups that one entity may be in.
const MAX_GROUPS_PER_ENTITY: usize = 64;

struct Entity {
    groups: Rc<[i64]>,
    /// The entity of the geometry, of which a partitioned one is a piece.
    whole: i64,
}

struct Reader<'a> {
    /// Version 4.0 rather than 4.1.
    early: bool,
    /// The curves and surfaces, by dimension and tag.
    entities: HashMap<(i64, i64), Entity>,
    listing: &'a mut Listing,
}

pub fn read(sections: &Sections, storage: Storage, early: bool, listing: &mut Listing) -> Result<()> {
    let mut reader = Reader { early, entities: HashMap::new(), listing };
    for mut scanner in sections.named("Entities", storage) {
        reader.entities(&mut scanner, false)?;
    }
    for mut scanner in sections.named("PartitionedEntities", storage) {
        reader.entities(&mut scanner, true)?;
    }
    for mut scanner in sections.named("Nodes", storage) {
        reader.blocks(&mut scanner, Reader::nodes)?;
    }
    for mut scanner in sections.named("Elements", storage) {
        reader.blocks(&mut scanner, Reader::elements)?;
    }
    Ok(())
}

/// A block's header. Its `form` is the element type, or whether nodes are parametric.
struct Block {
    dimension: i64,
    entity: i64,
    form: i64,
    count: usize,
}

impl Reader<'_> {
    /// Reads the points, curves and surfaces; volumes have nothing that is needed.
    fn entities(&mut self, scanner: &mut Scanner, partitioned: bool) -> Result<()> {
        let partition_count = if self.early { Scanner::int_count } else { Scanner::count };
        if partitioned {
            let (_partitions, ghosts) = (partition_count(scanner)?, partition_count(scanner)?);
            scanner.skip(2 * ghosts, Scanner::int)?;
        }
        let counts = [scanner.count()?, scanner.count()?, scanner.count()?];
        self.listing.has_volumes |= scanner.count()? > 0;
        for (dimension, count) in (0..).zip(counts) {
            for _ in 0..count {
                let tag = scanner.int()?;
                let (mut parent_dimension, mut whole) = (dimension, tag);
                if partitioned {
                    (parent_dimension, whole) = (scanner.int()?, scanner.int()?);
                    let partitions = partition_count(scanner)?;
                    scanner.skip(partitions, Scanner::int)?;
                }
                scanner.skip(if dimension > 0 || self.early { 6 } else { 3 }, Scanner::float)?;
                let groups = self.groups(scanner, dimension)?;
                if dimension > 0 {
                    let bounds = scanner.count()?;
                    scanner.skip(bounds, Scanner::int)?;
                    // A cut between partitions inherits the groups of what it cuts.
                    let groups = if parent_dimension == dimension { groups } else { Rc::default() };
                    self.entities.insert((dimension, tag), Entity { groups, whole });
                }
            }
        }
        Ok(())
    }

    fn groups(&self, scanner: &mut Scanner, dimension: i64) -> Result<Rc<[i64]>> {
        let count = scanner.count()?;
        if count > MAX_GROUPS_PER_ENTITY {
            let cause =
                format!("an entity is in {count} physical groups; the limit is {MAX_GROUPS_PER_ENTITY}");
            return Err(scanner.locate(Error::new(cause, "put each curve in one group")));
        }
        let names = if dimension == 2 { &self.listing.surface_names } else { &self.listing.names };
        (0..count).map(|_| Ok(signed_group(scanner.int()?, names))).collect()
    }

    fn blocks(
        &mut self,
        scanner: &mut Scanner,
        read: fn(&mut Self, &mut Scanner, Block) -> Result<()>,
    ) -> Result<()> {
        let (blocks, _total) = (scanner.count()?, scanner.count()?);
        scanner.skip(if self.early { 0 } else { 2 }, Scanner::size)?;
        for _ in 0..blocks {
            let (first, second) = (scanner.int()?, scanner.int()?);
            let (dimension, entity) = if self.early { (second, first) } else { (first, second) };
            let block = Block { dimension, entity, form: scanner.int()?, count: scanner.count()? };
            read(self, scanner, block)?;
        }
        scanner.finish()
    }

    fn nodes(&mut self, scanner: &mut Scanner, block: Block) -> Result<()> {
        // Version 4.1 lists a block's tags ahead of its coordinates.
        let leading = if self.early { 0 } else { block.count };
        let mut tags = (0..leading).map(|_| scanner.size()).collect::<Result<Vec<_>>>()?.into_iter();
        let parameters = if block.form == 0 { 0 } else { block.dimension.clamp(0, 3) as usize };
        for _ in 0..block.count {
            let tag = tags.next().map_or_else(|| scanner.int(), Ok)?;
            self.listing.nodes.push((tag, scanner.point()?));
            scanner.skip(parameters, Scanner::float)?;
        }
        Ok(())
    }

    fn elements(&mut self, scanner: &mut Scanner, block: Block) -> Result<()> {
        let kind = element::kind(scanner, block.form)?;
        let unlisted = Entity { groups: Rc::default(), whole: block.entity };
        let dimension = if let Kind::Cell(kind) = kind { kind.shape.dimension() as i64 } else { 1 };
        let entity = self.entities.get(&(dimension, block.entity)).unwrap_or(&unlisted);
        let tag = if self.early { Scanner::int } else { Scanner::size };
        for _ in 0..block.count {
            let element = Element { tag: tag(scanner)?, kind, groups: &entity.groups, entity: entity.whole };
            element.read(scanner, tag, self.listing)?;
        }
        Ok(())
    }
}
