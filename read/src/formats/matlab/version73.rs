//! Lists every array in a MAT-file of version 7.3, which is HDF5 after MATLAB's header.
//!
//! A struct is a group, and an array a dataset with its dimensions reversed. The members of a cell,
//! and the fields of an array of structs, are references into the group `#refs#`.

use std::collections::HashMap;
use std::fs::File;
use std::rc::Rc;
use std::sync::Arc;

use hdf5_reader::group::Group;
use hdf5_reader::reference::read_object_references;
use hdf5_reader::{Attribute, ByteOrder, Dataset, Datatype, FileStorage, Hdf5File, OpenOptions};

use super::array::{Array, Content, Numbers, Storage};
use super::listing::{Listing, SMALL_BYTES};
use crate::error::{Error, Result};

/// Deflate packs no tighter. A larger array would be made up of parts that were never written.
const MOST_BYTES_PER_PACKED: u64 = 1100;
const PLAIN_CLASSES: &str =
    "double single logical char cell int8 int16 int32 int64 uint8 uint16 uint32 uint64";

/// The crate does not know every form of HDF5, such as the one that MATLAB wrote in 2007.
fn damaged(problem: impl std::fmt::Display) -> Error {
    Error::Damaged(format!(
        "it is a MATLAB 7.3 file that is damaged, cut off or very old ({problem}). Save it again with the option -v7"
    ))
}

enum Node {
    Group(Group),
    Dataset(Box<Dataset>),
}

impl Node {
    fn name(&self) -> &str {
        match self {
            Self::Group(group) => group.name(),
            Self::Dataset(dataset) => dataset.name(),
        }
    }

    fn address(&self) -> u64 {
        match self {
            Self::Group(group) => group.address(),
            Self::Dataset(dataset) => dataset.address(),
        }
    }

    fn attribute(&self, name: &str) -> Option<Attribute> {
        match self {
            Self::Group(group) => group.attribute(name).ok(),
            Self::Dataset(dataset) => dataset.attribute(name).ok(),
        }
    }

    fn class(&self) -> Option<String> {
        self.attribute("MATLAB_class")?.read_string().ok()
    }
}

/// In the order of a struct's fields, as in older versions. HDF5 sorts them by name.
fn members(group: &Group) -> Result<Vec<Node>> {
    let (groups, datasets) = group.members().map_err(damaged)?;
    let datasets = datasets.into_iter().map(|dataset| Node::Dataset(Box::new(dataset)));
    let mut nodes: Vec<_> = groups.into_iter().map(Node::Group).chain(datasets).collect();
    let fields = group.attribute("MATLAB_fields").map(|fields| fields.raw_data).unwrap_or_default();
    // Each is a length, the address of a heap, and an index into that.
    let names = fields.chunks_exact(8 + usize::from(group.offset_size())).take(nodes.len());
    let names = names.filter_map(|name| group.resolve_vlen_reference_bytes(name, 1).ok());
    let places: HashMap<_, _> = names.zip(0_usize..).collect();
    nodes.sort_by_cached_key(|node| {
        let stem = node.name().trim_end_matches(|letter: char| letter.is_ascii_digit());
        let number = node.name()[stem.len()..].parse::<u64>().ok();
        (places.get(node.name().as_bytes()).copied(), stem.to_owned(), number)
    });
    Ok(nodes)
}

/// Every array. The large ones are loaded if their indices are in `wanted`.
pub fn list(file: &File, wanted: &[usize]) -> Result<Vec<Array>> {
    let storage = FileStorage::from_file(file.try_clone()?).map_err(damaged)?;
    // Each array is read once, so a cache would only take memory.
    let options = OpenOptions::default().with_chunk_cache_bytes(0);
    let hdf5 = Hdf5File::from_storage_with_options(Arc::new(storage), options).map_err(damaged)?;
    let variables = members(&hdf5.root_group().map_err(damaged)?)?;
    let mut walk = Walk {
        listing: Listing::new(wanted),
        referred: HashMap::new(),
        offset_bytes: hdf5.superblock().offset_size,
        most_bytes: file.metadata()?.len().saturating_mul(MOST_BYTES_PER_PACKED),
    };
    for node in &variables {
        if let ("#refs#", Node::Group(group)) = (node.name(), node) {
            walk.referred
                .extend(members(group)?.into_iter().map(|node| (node.address(), node.into())));
        }
    }
    for node in variables.iter().filter(|node| !node.name().starts_with('#')) {
        walk.node(node, node.name().into(), 0)?;
    }
    Ok(walk.listing.arrays)
}

struct Walk<'a> {
    listing: Listing<'a>,
    /// By their addresses.
    referred: HashMap<u64, Rc<Node>>,
    offset_bytes: u8,
    /// Of one array.
    most_bytes: u64,
}

impl Walk<'_> {
    fn node(&mut self, node: &Node, path: String, depth: usize) -> Result<()> {
        self.listing.visit(depth)?;
        self.listing.hold(path.len() as u64);
        let class = node.class().unwrap_or_default();
        let is_plain = class.is_empty() || crate::names::lists(PLAIN_CLASSES, &class);
        let content = match node {
            // In place of its content it has its dimensions.
            _ if node.attribute("MATLAB_empty").is_some() && class == "char" => {
                Content::Texts(Vec::new())
            }
            _ if node.attribute("MATLAB_empty").is_some() => return Ok(()),
            _ if node.attribute("MATLAB_sparse").is_some() => Content::Other("sparse"),
            Node::Group(group) if is_plain || class == "struct" => {
                return self.fields(group, &path, depth);
            }
            Node::Dataset(dataset) if is_plain && is_references(dataset) => {
                let members = self.referred_by(dataset)?;
                return members.iter().zip(1..).try_for_each(|(member, number)| {
                    self.node(member, format!("{path}{{{number}}}"), depth + 1)
                });
            }
            Node::Dataset(dataset) if is_plain => {
                return self.array(dataset, path, class == "char");
            }
            _ => Content::object(&class),
        };
        self.listing.arrays.push(Array { path, dimensions: Vec::new(), content, stored_bytes: 0 });
        Ok(())
    }

    fn fields(&mut self, group: &Group, path: &str, depth: usize) -> Result<()> {
        let mut of_each_struct = Vec::new();
        for field in members(group)? {
            match &field {
                // Unlike a cell, the field of an array of structs has no class.
                Node::Dataset(dataset) if is_references(dataset) && field.class().is_none() => {
                    let values = self.referred_by(dataset)?.into_iter().zip(1_usize..);
                    let name: Rc<str> = field.name().into();
                    of_each_struct
                        .extend(values.map(|(value, number)| (number, name.clone(), value)));
                    self.listing.visit(depth)?;
                }
                _ => self.node(&field, format!("{path}.{}", field.name()), depth + 1)?,
            }
        }
        of_each_struct.sort_by_key(|(number, ..)| *number);
        of_each_struct.into_iter().try_for_each(|(number, name, value)| {
            self.node(&value, format!("{path}({number}).{name}"), depth + 1)
        })
    }

    fn referred_by(&mut self, dataset: &Dataset) -> Result<Vec<Rc<Node>>> {
        self.listing.hold(self.stored_bytes(dataset)?);
        self.listing.visit(0)?;
        let addresses =
            read_object_references(&self.load(dataset)?, self.offset_bytes).map_err(damaged)?;
        let nodes: Option<_> =
            addresses.iter().map(|address| self.referred.get(address).cloned()).collect();
        nodes.ok_or_else(|| damaged("a cell refers to nothing"))
    }

    fn array(&mut self, dataset: &Dataset, path: String, is_text: bool) -> Result<()> {
        let dimensions: Vec<_> = dataset.shape().iter().rev().map(|&len| len as usize).collect();
        let stored_bytes = self.stored_bytes(dataset)?;
        let content = match storage_of(dataset.dtype()) {
            Some(storage) => {
                let is_loaded = stored_bytes <= self.listing.most_loaded_bytes();
                let bytes = if is_loaded { self.load(dataset)? } else { Vec::new() };
                self.listing.hold(if stored_bytes <= SMALL_BYTES { stored_bytes } else { 0 });
                let numbers = Numbers { storage, bytes };
                if is_text {
                    let rows = dimensions.first().copied().unwrap_or(1);
                    Content::Texts(self.listing.texts(&numbers.letters(), rows))
                } else {
                    Content::Numbers(numbers)
                }
            }
            None if matches!(dataset.dtype(), Datatype::Compound { .. }) => {
                Content::Other("complex")
            }
            None => Content::Other("no numbers"),
        };
        self.listing.arrays.push(Array { path, dimensions, content, stored_bytes });
        Ok(())
    }

    fn stored_bytes(&self, dataset: &Dataset) -> Result<u64> {
        let bytes = dataset.raw_byte_len().map_err(damaged)? as u64;
        if bytes > self.most_bytes {
            Err(damaged("an array is larger than the file"))
        } else {
            Ok(bytes)
        }
    }

    fn load(&mut self, dataset: &Dataset) -> Result<Vec<u8>> {
        // Chunks are unpacked whole, however little of them the array takes.
        let chunk = dataset.chunks().unwrap_or_default();
        let padded = dataset.shape().iter().enumerate().map(|(axis, len)| {
            let step = chunk.get(axis).map_or(1, |&step| u64::from(step).max(1));
            len.div_ceil(step).saturating_mul(step)
        });
        let value_bytes = dataset.raw_element_size().map_err(damaged)? as u64;
        self.listing.unpack(padded.fold(value_bytes, u64::saturating_mul))?;
        if !chunk.is_empty() {
            require_every_chunk(dataset, &chunk)?;
        }
        dataset.read_raw_bytes().map_err(damaged)
    }
}

/// HDF5 reads a chunk that is not there as zeros, which would pass for samples.
fn require_every_chunk(dataset: &Dataset, chunk: &[u32]) -> Result<()> {
    let along_axes = dataset.shape().iter().zip(chunk);
    let wanted = along_axes.map(|(len, &step)| len.div_ceil(step.max(1).into()));
    let wanted = wanted.fold(1, u64::saturating_mul);
    let found = dataset.iter_chunks().map_err(damaged)?.take(wanted as usize).count();
    if found as u64 == wanted { Ok(()) } else { Err(damaged("a part of an array is missing")) }
}

fn is_references(dataset: &Dataset) -> bool {
    matches!(dataset.dtype(), Datatype::Reference { .. })
}

fn storage_of(datatype: &Datatype) -> Option<Storage> {
    let (type_code, byte_order) = match *datatype {
        Datatype::FloatingPoint { size: 4, byte_order } => (7, byte_order),
        Datatype::FloatingPoint { size: 8, byte_order } => (9, byte_order),
        Datatype::FixedPoint { size, signed, byte_order } => {
            let (_, signed_code) =
                [(1, 1), (2, 3), (4, 5), (8, 12)].into_iter().find(|&(bytes, _)| bytes == size)?;
            (signed_code + u32::from(!signed), byte_order)
        }
        _ => return None,
    };
    Some(Storage { type_code, big_endian: byte_order == ByteOrder::BigEndian })
}
