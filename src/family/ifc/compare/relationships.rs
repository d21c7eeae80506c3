//! Gives each object what the relationships say about it.
//!
//! How a file groups objects into relationships is no change: one for ten walls says the same as ten.

use crate::family::compare::{
    Aspect, Attachment, Attribute, Attributes, Instances, Node, Outline, Value,
};

/// A relationship that gives each of its `subjects` a `value`.
struct Assignment {
    entity: &'static str,
    subjects: &'static str,
    value: &'static str,
    name: &'static str,
    aspect: Aspect,
}

const ASSIGNMENTS: &[Assignment] = &[
    Assignment {
        entity: "ifc_rel_defines_by_properties",
        subjects: "related_objects",
        value: "relating_property_definition",
        name: "",
        aspect: Aspect::Properties,
    },
    Assignment {
        entity: "ifc_rel_defines_by_type",
        subjects: "related_objects",
        value: "relating_type",
        name: "type",
        aspect: Aspect::Type,
    },
    Assignment {
        entity: "ifc_rel_associates_material",
        subjects: "related_objects",
        value: "relating_material",
        name: "material",
        aspect: Aspect::Material,
    },
    Assignment {
        entity: "ifc_rel_associates_classification",
        subjects: "related_objects",
        value: "relating_classification",
        name: "classification",
        aspect: Aspect::Classification,
    },
    Assignment {
        entity: "ifc_rel_contained_in_spatial_structure",
        subjects: "related_elements",
        value: "relating_structure",
        name: "contained in",
        aspect: Aspect::Container,
    },
    Assignment {
        entity: "ifc_rel_aggregates",
        subjects: "related_objects",
        value: "relating_object",
        name: "part of",
        aspect: Aspect::Container,
    },
    Assignment {
        entity: "ifc_rel_nests",
        subjects: "related_objects",
        value: "relating_object",
        name: "nested in",
        aspect: Aspect::Container,
    },
];

pub(super) fn attach(model: &dyn Instances, outline: &mut Outline) {
    for node in model.all("ifc_relationship") {
        let relationship = model.read(node);
        let has_ends = |rule: &&Assignment| {
            model.is_a(node, rule.entity)
                && [rule.subjects, rule.value]
                    .iter()
                    .all(|end| !relationship.get(end).nodes().is_empty())
        };
        match ASSIGNMENTS.iter().find(has_ends) {
            Some(rule) => assign(rule, node, &relationship, outline),
            None => relate(model, node, &relationship, outline),
        }
    }
}

fn assign(rule: &Assignment, node: Node, relationship: &Attributes<'_>, outline: &mut Outline) {
    let (subjects, values) = (
        relationship.get(rule.subjects),
        relationship.get(rule.value).nodes(),
    );
    let is_end = |attribute: &&Attribute<'_>| [rule.subjects, rule.value].contains(&attribute.name);
    let says_more = relationship.0.iter().any(|attribute| {
        !is_end(&attribute) && !["global_id", "owner_history"].contains(&attribute.name)
    });
    let mut attach = |to, name, aspect, value| {
        outline.attachments.push(Attachment {
            to,
            name,
            aspect: Some(aspect),
            about: None,
            value,
        });
    };
    for subject in subjects.nodes() {
        for &value in &values {
            attach(subject, rule.name, rule.aspect, Value::Node(value));
        }
        if says_more {
            attach(subject, "", Aspect::Relationships, Value::Node(node));
        }
    }
    // What is nested has an order, as the segments of an alignment do.
    if rule.entity == "ifc_rel_nests" {
        attach(values[0], "nests", Aspect::Relationships, subjects.clone());
    }
    relationship
        .0
        .iter()
        .filter(is_end)
        .for_each(|end| outline.hide(end));
    outline.accounted_for.push(node);
}

/// A relationship with many members belongs to each member, and one between two objects to both.
fn relate(model: &dyn Instances, node: Node, relationship: &Attributes<'_>, outline: &mut Outline) {
    let objects = relationship.0.iter().filter_map(|it| it.value.node());
    let objects: Vec<_> = objects
        .filter(|&it| model.is_a(it, "ifc_object_definition"))
        .collect();
    let aspect = Some(Aspect::Relationships);
    let members = relationship.0.iter().find(|attribute| {
        attribute.name.starts_with("related_")
            && attribute
                .value
                .items()
                .iter()
                .any(|item| item.node().is_some())
    });
    if let Some(members) = members {
        return outline.reverse(members, aspect, objects.first().copied());
    }
    for &to in &objects {
        outline.attachments.push(Attachment {
            to,
            name: "",
            aspect,
            about: objects.iter().copied().find(|&other| other != to),
            value: Value::Node(node),
        });
    }
}
