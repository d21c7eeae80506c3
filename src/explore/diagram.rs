//! Entity-relationship diagrams, in Mermaid's syntax.

use std::collections::BTreeSet;

use crate::mapping::{Mapping, Shape};
use crate::resolve::model::{AttributeId, EntityId, Named, TypeId};
use crate::rules::find_declaration;
use crate::sql::ddl::declared_type;
use crate::{Result, Schema};

/// A select from outside the subject shows its members only if it has at most this many.
const FEW_MEMBERS: usize = 8;

impl Schema {
    /// A Mermaid diagram of a module, or of an entity or select with its neighbours.
    ///
    /// With no `subject` it draws the root schema's own declarations, or all if it has none.
    pub fn diagram(&self, subject: Option<&str>) -> Result<String> {
        let mapping = &*self.mapping;
        let mut diagram = Diagram {
            mapping,
            subject: BTreeSet::new(),
            entities: BTreeSet::new(),
            selects: BTreeSet::new(),
            edges: BTreeSet::new(),
        };
        let module = subject.unwrap_or(self.name());
        diagram.subject = declarations(mapping, |it| it.eq_ignore_ascii_case(module));
        match subject {
            _ if !diagram.subject.is_empty() => {}
            Some(name) if !name.eq_ignore_ascii_case(self.name()) => {
                diagram.surround(find_declaration(mapping, name)?)
            }
            _ => diagram.subject = declarations(mapping, |_| true),
        }
        for named in diagram.subject.clone() {
            match named {
                Named::Entity(entity) => diagram.expand(entity),
                Named::Type(ty) => diagram.include(Named::Type(ty)),
            }
        }
        Ok(diagram.render())
    }
}

/// The entities and selects of some modules.
fn declarations(mapping: &Mapping, is_wanted: impl Fn(&str) -> bool) -> BTreeSet<Named> {
    let model = &mapping.model;
    let entities = mapping
        .entity_ids()
        .filter(|&entity| is_wanted(&model[entity].module));
    let selects = mapping
        .type_ids()
        .filter(|&ty| is_wanted(&model[ty].module) && mapping.is_select(ty));
    entities
        .map(Named::Entity)
        .chain(selects.map(Named::Type))
        .collect()
}

struct Diagram<'a> {
    mapping: &'a Mapping,
    subject: BTreeSet<Named>,
    /// The entities and selects that are drawn in full.
    entities: BTreeSet<EntityId>,
    selects: BTreeSet<TypeId>,
    edges: BTreeSet<String>,
}

impl Diagram<'_> {
    /// Makes `centre` the subject, and draws what leads to it.
    fn surround(&mut self, centre: Named) {
        let mapping = self.mapping;
        self.subject.insert(centre);
        for attribute in mapping.attributes_of_type(centre) {
            self.reference(attribute);
        }
        if let Named::Entity(entity) = centre {
            for subtype in mapping.direct_subtypes(entity) {
                self.edge(Named::Entity(subtype), "|o--||", centre, "is a");
            }
        }
    }

    /// Draws an entity and its supertypes, with their attributes and what those refer to.
    fn expand(&mut self, entity: EntityId) {
        let mapping = self.mapping;
        for &owner in &mapping.model[entity].lineage {
            if self.entities.insert(owner) {
                for &supertype in &mapping.model[owner].supertypes {
                    self.edge(
                        Named::Entity(owner),
                        "|o--||",
                        Named::Entity(supertype),
                        "is a",
                    );
                }
                mapping
                    .attribute_ids(owner)
                    .for_each(|attribute| self.reference(attribute));
            }
        }
    }

    fn reference(&mut self, attribute: AttributeId) {
        let mapping = self.mapping;
        let Some(target) = mapping
            .named_type(attribute)
            .filter(|_| mapping.reference_column(attribute).is_some())
        else {
            return;
        };
        let declared = &mapping.model[attribute];
        let line = match (mapping.shape(&declared.ty), declared.optional) {
            (Shape::Aggregate(aggregate), false) if aggregate.sizes().0 > 0 => "}o--|{",
            (Shape::Aggregate(_), _) => "}o--o{",
            (_, true) => "}o--o|",
            (_, false) => "}o--||",
        };
        self.edge(
            Named::Entity(attribute.entity),
            line,
            target,
            &mapping[attribute].name,
        );
        self.include(target);
    }

    /// Draws a select with its members. For an entity it draws nothing, as the edges to it make its box.
    fn include(&mut self, named: Named) {
        let mapping = self.mapping;
        let Named::Type(ty) = named else { return };
        let members = mapping.direct_members(ty);
        if self.selects.insert(ty)
            && (members.len() <= FEW_MEMBERS || self.subject.contains(&named))
        {
            for &member in members {
                self.edge(named, "|o..o|", member, "member");
            }
        }
    }

    fn edge(&mut self, from: Named, line: &str, to: Named, label: &str) {
        let [from, to] = [from, to].map(|named| self.mapping.name(named));
        self.edges
            .insert(format!("  \"{from}\" {line} \"{to}\" : \"{label}\"\n"));
    }

    /// EXPRESS names and types hold no quotation mark, so nothing needs escaping.
    fn render(&self) -> String {
        let mapping = self.mapping;
        let mut text = "erDiagram\n".to_owned();
        let mut node = |named: Named, lines: String| match lines.is_empty() {
            true => text += &format!("  \"{}\"\n", mapping.name(named)),
            false => text += &format!("  \"{}\" {{\n{lines}  }}\n", mapping.name(named)),
        };
        for &entity in &self.entities {
            node(
                Named::Entity(entity),
                mapping
                    .attribute_ids(entity)
                    .map(|id| self.attribute(id))
                    .collect(),
            );
        }
        for &ty in self.selects.iter().filter(|&&ty| mapping.is_select(ty)) {
            let openness = if mapping.is_extensible(ty) {
                "extensible"
            } else {
                "closed"
            };
            node(Named::Type(ty), format!("    select {openness}\n"));
        }
        text.extend(self.edges.iter().map(String::as_str));
        text
    }

    fn attribute(&self, attribute: AttributeId) -> String {
        let map = &self.mapping[attribute];
        let table = self.mapping.table(attribute.entity.into());
        let stored = match map.storage.link() {
            Some(_) => "link",
            None => table.columns[map.offset].sql_type.name(),
        };
        // Mermaid would read these names as its markers for primary, foreign and unique keys.
        let suffix = if matches!(map.name.as_str(), "pk" | "fk" | "uk") {
            "_"
        } else {
            ""
        };
        format!(
            "    {stored} {}{suffix} \"{}\"\n",
            map.name,
            declared_type(self.mapping, attribute)
        )
    }
}
