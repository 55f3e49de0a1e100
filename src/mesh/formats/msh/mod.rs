//! Gmsh's MSH format: the header, and what all versions share.

mod element;
mod names;
mod sections;
mod version2;
mod version4;
pub mod write;

use super::listing::Listing;
use super::scanner::{Scanner, Storage};
use crate::mesh::text;
use crate::{Error, Result};
use sections::Sections;

pub fn is_complete(file: &[u8]) -> bool {
    Sections::split(file).is_ok_and(|sections| sections.hold_a_mesh())
}

pub fn parse(file: &[u8]) -> Result<Listing> {
    let sections = Sections::split(file)?;
    let header = sections.named("MeshFormat", Storage::Text).next();
    let Some(mut header) = header.filter(|_| sections.hold_a_mesh()) else {
        return Err(Error::new(
            "the file lacks $Nodes or $Elements: it is truncated, or was saved before meshing",
            "mesh the geometry with `gmsh -2` (Mesh > 2D in Gmsh's window), or `gmsh -3` if it has volumes, then save or copy it again",
        ));
    };
    let version = header.float()?;
    if !(2.0..3.0).contains(&version) && version != 4.0 && version != 4.1 {
        let cause = format!("MSH version {} is not one of 2.2, 4.0 and 4.1", text::number(version));
        return Err(header.locate(Error::new(cause, "save it with Gmsh's option `-format msh41`")));
    }
    let storage = read_storage(&mut header)?;
    let mut listing = Listing::default();
    for mut scanner in sections.named("PhysicalNames", Storage::Text) {
        names::read(&mut scanner, &mut listing)?;
    }
    if version < 3.0 {
        version2::read(&sections, storage, &mut listing)?;
    } else {
        version4::read(&sections, storage, version == 4.0, &mut listing)?;
    }
    listing.regroup(names::join_partitions);
    // Only 4.1 has this section in binary. Other programs' attempts at it do no harm: shapes pair sides too.
    for mut scanner in sections.named("Periodic", if version == 4.1 { storage } else { Storage::Text }) {
        if read_periodic(&mut scanner, version == 4.1, &mut listing).is_err() {
            listing.notes.push("ignored the rest of $Periodic, which is damaged".into());
        }
    }
    Ok(listing)
}

/// The affine map is optional, so the pairs of nodes stand for it.
fn read_periodic(scanner: &mut Scanner, counts_affine: bool, listing: &mut Listing) -> Result<()> {
    for _ in 0..scanner.count()? {
        scanner.skip(3, Scanner::int)?;
        let affine =
            if counts_affine { scanner.count()? } else { 16 * usize::from(scanner.accept(b"Affine")) };
        scanner.skip(affine, Scanner::float)?;
        let pairs = (0..scanner.count()?).map(|_| {
            let image = scanner.size()?;
            Ok([scanner.size()?, image])
        });
        listing.periodic.push(pairs.collect::<Result<_>>()?);
    }
    Ok(())
}

fn read_storage(header: &mut Scanner) -> Result<Storage> {
    if header.int()? == 0 {
        return Ok(Storage::Text);
    }
    let size_bytes = header.count()?;
    if size_bytes != 4 && size_bytes != 8 {
        return Err(header.damaged(format!("the data size is {size_bytes}, not 4 or 8")));
    }
    // The number 1 follows, in the writer's byte order.
    match header.word()? {
        [1, 0, 0, 0] => Ok(Storage::Binary { big_endian: false, size_bytes }),
        [0, 0, 0, 1] => Ok(Storage::Binary { big_endian: true, size_bytes }),
        _ => Err(header.damaged("the header says binary, but the mark of the byte order is missing")),
    }
}
