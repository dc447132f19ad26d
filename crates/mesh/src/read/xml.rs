//! What the readers of XML share.

use std::str::FromStr;

use roxmltree::{Document, Node, ParsingOptions};

/// The most elements and runs of text in a document, which bounds its memory.
const MOST_NODES: u32 = 12_000_000;

pub(super) fn document(text: &str) -> Result<Document<'_>, String> {
    let options = ParsingOptions { nodes_limit: MOST_NODES, ..Default::default() };
    Document::parse_with_options(text, options).map_err(|error| error.to_string())
}

pub(super) fn children<'a>(node: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

pub(super) fn child<'a>(node: Node<'a, 'a>, name: &'static str) -> Result<Node<'a, 'a>, String> {
    children(node, name).next().ok_or_else(|| fault(node, &format!("has no <{name}>")))
}

pub(super) fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Result<&'a str, String> {
    node.attribute(name).ok_or_else(|| fault(node, &format!("has no {name}")))
}

/// The number in an attribute.
pub(super) fn number<T: FromStr>(node: Node, name: &str) -> Result<T, String> {
    attribute(node, name)?.trim().parse().map_err(|_| fault(node, &format!("has no valid number for {name}")))
}

/// The numbers in some text of a node.
pub(super) fn numbers<T: FromStr>(node: Node, text: Option<&str>) -> Result<Vec<T>, String> {
    let parse = |word: &str| word.parse().map_err(|_| fault(node, &format!("has \"{word:.40}\" in place of a number")));
    text.unwrap_or_default().split_whitespace().map(parse).collect()
}

/// A message that names an element and its line.
pub(super) fn fault(node: Node, what: &str) -> String {
    let line = node.document().text_pos_at(node.range().start).row;
    format!("<{}> on line {line} {what}", node.tag_name().name())
}
