//! YAML as a tree whose nodes know where they were written.

use crate::mesh::text;
use crate::{Error, Result};
use indexmap::IndexMap;
use serde_saphyr::granit_parser::{Event, Parser, ScalarStyle, ScanError};
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

const MAX_DEPTH: usize = 16;
/// The most values and bytes of text, counting those that anchors and aliases copy.
const MAX_VALUES: usize = 100_000;
const MAX_TEXT_BYTES: usize = 4 << 20;

#[derive(Clone, Debug, Default)]
pub enum Place {
    #[default]
    Nowhere,
    File(Arc<Path>),
    Line(Arc<Path>, usize),
    /// An option of the command line, as typed.
    Option(Arc<str>),
}

/// A value in a mapping has the place of its key.
#[derive(Clone, Debug, Default)]
pub struct Node {
    pub place: Place,
    pub value: Value,
}

#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Null,
    /// Nothing after the colon. Unlike `null`, this is more likely a slip than a wish for the default.
    Blank,
    /// The key `<<`, without quotes.
    Merge,
    Text(String),
    List(Vec<Node>),
    Map(IndexMap<String, Node>),
}

impl Place {
    pub fn locate(&self, error: Error) -> Error {
        match self {
            Place::Nowhere => error,
            Place::File(path) => error.in_file(path),
            Place::Line(path, line) => error.in_file(path).at(format!("line {line}")),
            Place::Option(option) => error.at(&**option),
        }
    }

    fn on_line(&self, line: usize) -> Place {
        match self {
            Place::File(path) => Place::Line(path.clone(), line),
            other => other.clone(),
        }
    }
}

impl Node {
    pub fn error(&self, cause: impl Into<String>, fix: impl Into<String>) -> Error {
        self.place.locate(Error::new(cause, fix))
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        if let Value::Map(entries) = &self.value { entries.get(key) } else { None }
    }

    /// YAML on one line that parses back to this.
    pub fn inline(&self) -> String {
        let joined = |parts: Vec<String>| parts.join(", ");
        match &self.value {
            Value::Null | Value::Blank | Value::Merge => "null".into(),
            Value::Text(text) => scalar(text),
            Value::List(items) => format!("[{}]", joined(items.iter().map(Node::inline).collect())),
            Value::Map(entries) => {
                let entry = |(key, node): (&String, &Node)| format!("{}: {}", scalar(key), node.inline());
                format!("{{{}}}", joined(entries.iter().map(entry).collect()))
            }
        }
    }
}

pub fn parse_file(bytes: &[u8], path: &Path) -> Result<Node> {
    let place = Place::File(path.into());
    // Text pasted from a web page or a word processor brings no-break spaces and invisible marks.
    let source = text::decode(&text::narrow(bytes)).replace(['\u{a0}', '\u{202f}'], " ");
    let source = source.replace(['\u{feff}', '\u{200b}'], "");
    // A block copied from Markdown keeps its fence.
    let source = format!("\n{source}").replace("\n```", "\n#").split_off(1);
    if source.contains('\0') || source.trim_start().starts_with("$MeshFormat") {
        return Err(
            place.locate(Error::new("this is not a case file", "give a YAML file with keys such as `mach`"))
        );
    }
    Ok(Node { value: parse(source.trim_end_matches('\u{1a}'), &place)?.value, place })
}

/// Parses one document; `origin` is its file or option.
pub fn parse(source: &str, origin: &Place) -> Result<Node> {
    let mut builder =
        Builder { open: Vec::new(), anchors: HashMap::new(), spent: Size::default(), root: None };
    for event in Parser::new_from_str(source) {
        let (event, span) = event.map_err(|error| syntax_error(&error, source, origin))?;
        let place = origin.on_line(span.start.line());
        builder.take(event, span.is_empty(), &place).map_err(|error| place.locate(error))?;
    }
    Ok(builder.root.unwrap_or(Node { place: origin.clone(), value: Value::Blank }))
}

fn syntax_error(error: &ScanError, source: &str, origin: &Place) -> Error {
    let number = error.marker().line();
    let line = source.lines().nth(number.saturating_sub(1)).unwrap_or_default();
    let fix = if line.contains('\t') {
        "indent with spaces, not tabs"
    } else if line.contains('\\') && line.contains('"') {
        "put a path with backslashes in single quotes, or write it with /"
    } else {
        "write `key: value` with a space after the colon, line up the indentation, close each bracket, and quote \
         text that holds : # * or a comma; the slip may be on the line before"
    };
    let cause = format!("this is not valid YAML: {}, in {}", error.info(), text::quoted(line.trim()));
    origin.on_line(number).locate(Error::new(cause, fix))
}

#[derive(Clone, Copy, Default)]
struct Size {
    values: usize,
    bytes: usize,
    depth: usize,
}

impl Size {
    fn of(node: &Node) -> Size {
        let empty = Size { values: 1, bytes: 0, depth: 1 };
        let add = |size: Size, (key, child): (&str, &Node)| {
            let child = Size::of(child);
            Size {
                values: size.values + child.values,
                bytes: size.bytes + key.len() + child.bytes,
                depth: size.depth.max(1 + child.depth),
            }
        };
        match &node.value {
            Value::Null | Value::Blank | Value::Merge => Size { depth: 0, ..empty },
            Value::Text(text) => Size { values: 1, bytes: text.len(), depth: 0 },
            Value::List(items) => items.iter().map(|item| ("", item)).fold(empty, add),
            Value::Map(entries) => entries.iter().map(|(key, value)| (key.as_str(), value)).fold(empty, add),
        }
    }
}

/// A list or a mapping that has not ended yet. A mapping's keys and values alternate.
struct Open {
    place: Place,
    anchor: usize,
    items: Vec<Node>,
}

struct Builder {
    open: Vec<Open>,
    anchors: HashMap<usize, Node>,
    spent: Size,
    root: Option<Node>,
}

impl Builder {
    fn take(&mut self, event: Event, is_blank: bool, place: &Place) -> Result<()> {
        let place = place.clone();
        match event {
            Event::Scalar { value, style, anchor_id, .. } => {
                let value = match (&*value, matches!(style, ScalarStyle::Plain { .. })) {
                    _ if is_blank => Value::Blank,
                    ("~" | "null" | "Null" | "NULL", true) => Value::Null,
                    ("<<", true) => Value::Merge,
                    _ => Value::Text(value.into_owned()),
                };
                let node = Node { place, value };
                self.spend(Size::of(&node))?;
                self.add(node, anchor_id)
            }
            Event::Alias { anchor_id, .. } => {
                let Some(node) = self.anchors.get(&anchor_id).cloned() else {
                    return Err(Error::new(
                        "the alias refers to a value that holds it",
                        "write the value out",
                    ));
                };
                self.spend(Size::of(&node))?;
                self.add(Node { place, ..node }, 0)
            }
            Event::SequenceStart { anchor_id, .. } | Event::MappingStart { anchor_id, .. } => {
                self.spend(Size { values: 1, bytes: 0, depth: 1 })?;
                self.open.push(Open { place, anchor: anchor_id, items: Vec::new() });
                Ok(())
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let Some(Open { place, anchor, items }) = self.open.pop() else { return Ok(()) };
                let is_list = matches!(event, Event::SequenceEnd { .. });
                self.add(
                    Node { place, value: if is_list { Value::List(items) } else { mapping(items)? } },
                    anchor,
                )
            }
            _ => Ok(()),
        }
    }

    fn add(&mut self, node: Node, anchor: usize) -> Result<()> {
        if anchor != 0 {
            self.spend(Size::of(&node))?;
            self.anchors.insert(anchor, node.clone());
        }
        match (self.open.last_mut(), &node.value) {
            (Some(parent), _) => parent.items.push(node),
            (None, Value::Blank) => {}
            (None, _) if self.root.is_none() => self.root = Some(node),
            (None, _) => {
                return Err(node.error("a second YAML document starts here", "keep one case per file"));
            }
        }
        Ok(())
    }

    fn spend(&mut self, size: Size) -> Result<()> {
        self.spent.values += size.values;
        self.spent.bytes += size.bytes;
        let cause = if self.open.len() + size.depth > MAX_DEPTH {
            format!("the YAML nests deeper than the limit of {MAX_DEPTH}")
        } else if self.spent.values > MAX_VALUES || self.spent.bytes > MAX_TEXT_BYTES {
            let megabytes = MAX_TEXT_BYTES >> 20;
            format!(
                "with its aliases written out, the YAML passes the limit of {MAX_VALUES} values or {megabytes} MiB"
            )
        } else {
            return Ok(());
        };
        Err(Error::new(cause, "a case needs only a few keys, at most four levels deep"))
    }
}

/// Pairs keys with values. Entries under the merge key `<<` apply where the mapping has none of its own.
fn mapping(items: Vec<Node>) -> Result<Value> {
    let (mut entries, mut merged) = (IndexMap::new(), Vec::new());
    let mut items = items.into_iter();
    while let (Some(key), Some(Node { value, .. })) = (items.next(), items.next()) {
        let name = match (&key.value, &value) {
            (Value::Text(name), _) => name,
            (Value::Merge, Value::Map(defaults)) => {
                merged.extend(defaults.clone());
                continue;
            }
            (Value::Merge, _) => return Err(key.error("`<<` takes one mapping", "write `<<: *name`")),
            _ => return Err(key.error("a key must be a name or a number", "put the name in quotes")),
        };
        if entries.insert(name.clone(), Node { place: key.place.clone(), value }).is_some() {
            return Err(
                key.error(format!("the key {} appears twice", text::quoted(name)), "keep one of them")
            );
        }
    }
    for (name, node) in merged {
        entries.entry(name).or_insert(node);
    }
    Ok(Value::Map(entries))
}

/// Any text as YAML: bare where that is safe, else in double quotes with escapes.
pub fn scalar(text: &str) -> String {
    let is_keyword =
        ["null", "true", "false", "yes", "no", "on", "off"].contains(&text.to_lowercase().as_str());
    let is_bare = text.chars().all(|letter| letter.is_ascii_alphanumeric() || "_./-".contains(letter));
    if is_bare && !is_keyword && text.contains(char::is_alphanumeric) && !text.starts_with("--") {
        return text.to_owned();
    }
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        ' '..='~' => letter.to_string(),
        _ if letter.is_alphanumeric() => letter.to_string(),
        ..='\u{ffff}' => format!("\\u{:04x}", u32::from(letter)),
        _ => format!("\\U{:08x}", u32::from(letter)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
