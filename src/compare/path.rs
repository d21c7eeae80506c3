//! The way from an object to a difference, and the `field` that names it.

use super::graph::{Field, Graph, Role};
use super::text;
use crate::family::compare::{Aspect, Node};

/// Of more names than this on the way, the first and the last ones are shown.
const MOST_NAMES: usize = 4;

/// Only the end of a longer way is named, so that naming takes no time in a long chain.
const MOST_STEPS: usize = 200;

/// All the paths of one walk, as a tree. Their texts are made only for those that are reported.
#[derive(Default)]
pub(super) struct Paths<'a>(Vec<(Path, Step<'a>)>);

/// `None` is the start of the walk.
pub(super) type Path = Option<usize>;

pub(super) enum Step<'a> {
    Instance(&'a Graph, Node),
    /// `entity` is `None` for an attribute of the instance that the walk starts at.
    Attribute {
        entity: Option<&'a str>,
        name: &'a str,
    },
    Attachment {
        name: &'a str,
        about: Option<(&'a Graph, Node)>,
    },
    Index(usize),
    /// A part of a frame.
    Part(&'static str),
}

impl<'a> Paths<'a> {
    pub fn extend(&mut self, path: Path, step: Step<'a>) -> Path {
        self.0.push((path, step));
        Some(self.0.len() - 1)
    }

    /// The path to a field of the instance at `path`.
    pub fn extend_to_field(&mut self, path: Path, graph: &'a Graph, field: &Field<'a>) -> Path {
        let step = match field.role {
            Some(Role::Value) => {
                return path.or_else(|| {
                    self.extend(
                        path,
                        Step::Attachment {
                            name: "",
                            about: None,
                        },
                    )
                });
            }
            Some(_) => Step::Attribute {
                entity: path.map(|_| field.entity),
                name: field.name,
            },
            None => Step::Attachment {
                name: field.name,
                about: field.about.map(|about| (graph, about)),
            },
        };
        self.extend(path, step)
    }

    /// The names on the way, and then the last attribute: `Body: ifc_extruded_area_solid.depth`.
    /// A property keeps all its names, since they identify it.
    pub fn text(&self, path: Path, aspect: Aspect) -> String {
        let way = std::iter::successors(path, |&index| self.0[index].0).take(MOST_STEPS);
        let steps: Vec<_> = way.map(|index| &self.0[index].1).collect();
        let (mut names, mut end) = (Vec::new(), String::new());
        let mut first_attribute = None;
        for step in steps.into_iter().rev() {
            let name = match *step {
                // Several exporters write this word where they have no name.
                Step::Instance(graph, node) => graph
                    .label(node)
                    .filter(|it| !it.eq_ignore_ascii_case("none")),
                Step::Attachment { name, about } => {
                    end.clear();
                    names.extend(about.and_then(|(graph, node)| {
                        text::object(graph, node).or_else(|| graph.label(node))
                    }));
                    (!name.is_empty()).then(|| name.to_owned())
                }
                Step::Attribute { entity: None, name } => {
                    (first_attribute, end) = (Some(name), name.to_owned());
                    continue;
                }
                Step::Attribute {
                    entity: Some(entity),
                    name,
                } => {
                    names.splice(..0, first_attribute.take().map(str::to_owned));
                    end = format!("{entity}.{name}");
                    continue;
                }
                Step::Index(index) => {
                    end += &format!("[{index}]");
                    continue;
                }
                Step::Part(part) => {
                    end = part.to_owned();
                    continue;
                }
            };
            names.extend(name);
        }
        names.dedup();
        if names.len() > MOST_NAMES && aspect != Aspect::Properties {
            names.drain(1..names.len() + 1 - MOST_NAMES);
        }
        let separator = if names.is_empty() || end.is_empty() || end.starts_with('[') {
            ""
        } else {
            ": "
        };
        format!("{}{separator}{end}", names.join("."))
    }
}
