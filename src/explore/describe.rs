//! An entity or type in words: its relatives, its attributes, and where they are stored.

use crate::codec::Slot;
use crate::mapping::{Mapping, Shape};
use crate::resolve::model::{AttributeId, Definition, EntityId, Named, TypeId};
use crate::rules::{Listing, find_declaration};
use crate::sql::{join, quoted};
use crate::{Result, Schema, printable};

const LINE_WIDTH: usize = 100;

impl Schema {
    /// A page about the entity or type with this name in EXPRESS or in SQL.
    ///
    /// It is for people, and its layout may change.
    pub fn describe(&self, name: &str) -> Result<String> {
        let mut page = Page {
            mapping: &self.mapping,
            listing: Listing::new(self)?,
            text: String::new(),
        };
        match find_declaration(&self.mapping, name)? {
            Named::Entity(entity) => page.entity(entity),
            Named::Type(ty) => page.defined_type(ty),
        }
        Ok(page.text)
    }
}

struct Page<'a> {
    mapping: &'a Mapping,
    listing: Listing,
    text: String,
}

impl Page<'_> {
    fn entity(&mut self, entity: EntityId) {
        let mapping = self.mapping;
        let declared = &mapping.model[entity];
        let kind = if declared.is_abstract {
            "Abstract entity"
        } else {
            "Entity"
        };
        self.text += &format!("{kind} {}, of {}\n", declared.name, declared.module);
        let table = |entity: EntityId| &mapping[entity].table;
        self.list(
            "Supertypes",
            declared.lineage.iter().rev().skip(1).map(|&it| table(it)),
        );
        self.list("Subtypes", mapping.direct_subtypes(entity).map(table));

        let attributes = mapping.view_attributes(entity);
        let rows = attributes.iter().map(|(id, name)| {
            [
                name.clone(),
                self.declared_type(entity, *id),
                self.place(*id),
            ]
        });
        self.rows(
            &format!("Attributes, as {} has them", mapping[entity].view),
            rows.collect(),
        );
        let inverses = declared.lineage.iter().flat_map(|&owner| {
            mapping.model[owner]
                .inverses
                .iter()
                .zip(&mapping[owner].inverses)
        });
        let inverse_rows = inverses.map(|(it, view)| {
            [
                view.clone(),
                format!("{} by {}", table(it.source), mapping[it.attribute].name),
                String::new(),
            ]
        });
        self.rows(
            "Inverse attributes, as views of (_id, target)",
            inverse_rows.collect(),
        );

        self.definitions(
            "Derived attributes, which `stepdb derive` stores",
            self.listing.derived_attributes(entity),
        );
        self.definitions("Rules", self.listing.entity_rules(entity));
        self.definitions("Global rules", self.listing.global_rules(entity));

        let mut types: Vec<_> = attributes
            .iter()
            .filter_map(|&(id, _)| match mapping.named_type(id)? {
                Named::Type(ty) => Some(ty),
                Named::Entity(_) => None,
            })
            .collect();
        types.sort_unstable();
        types.dedup();
        types.into_iter().for_each(|ty| self.choices(ty));
        self.referrers(Named::Entity(entity));
        self.text += &format!(
            "\nA query to start from\n{}",
            self.query(entity, &attributes)
        );
    }

    fn defined_type(&mut self, ty: TypeId) {
        let model = &self.mapping.model;
        let definition = match &model[ty].definition {
            Definition::Alias(underlying) => model.display(underlying).to_string(),
            Definition::Enumeration(_) => "ENUMERATION".to_owned(),
            Definition::Select(select) if select.extensible => "EXTENSIBLE SELECT".to_owned(),
            Definition::Select(_) => "SELECT".to_owned(),
        };
        self.text += &format!(
            "Type {} = {definition}, of {}\n",
            model[ty].name, model[ty].module
        );
        self.choices(ty);
        self.definitions("Rules", self.listing.type_rules(ty));
        self.referrers(Named::Type(ty));
    }

    /// The type as `entity` has it, after any redeclarations.
    fn declared_type(&self, entity: EntityId, attribute: AttributeId) -> String {
        let model = &self.mapping.model;
        let slot = Slot::new(self.mapping, &model[entity].lineage, attribute);
        let prefix = match (slot.derived, slot.optional) {
            (true, _) => "derived ",
            (_, true) => "OPTIONAL ",
            _ => "",
        };
        format!(
            "{prefix}{}",
            model.display(slot.narrowed.last().unwrap_or(&model[attribute].ty))
        )
    }

    fn place(&self, attribute: AttributeId) -> String {
        let map = &self.mapping[attribute];
        let (table, columns) = match map.storage.link() {
            Some(link) => (
                &link.table,
                self.mapping.table(link.id).column_names().split_off(1),
            ),
            None => (
                &self.mapping[attribute.entity].table,
                map.storage
                    .roles()
                    .iter()
                    .map(|role| role.column(&map.name))
                    .collect(),
            ),
        };
        format!("{table}({})", columns.join(", "))
    }

    /// A select's members or an enumeration's items.
    fn choices(&mut self, ty: TypeId) {
        let mapping = self.mapping;
        let name = mapping.name(Named::Type(ty));
        match mapping.shape_of(ty) {
            Shape::Enumeration(enumeration) => {
                self.list(&format!("Items of {name}"), &enumeration.items)
            }
            Shape::Select(Some(select)) => {
                let members = mapping.members(select);
                let values = members.types.iter().filter(|&&it| !mapping.is_select(it));
                let members = members
                    .entities
                    .iter()
                    .copied()
                    .map(Named::Entity)
                    .chain(values.copied().map(Named::Type));
                let mut names: Vec<_> = members.map(|member| mapping.name(member)).collect();
                names.extend(names.is_empty().then_some("none until a schema extends it"));
                self.list(&format!("Members of {name}"), names);
            }
            _ => {}
        }
    }

    /// The attributes of this very type, and the selects that list it.
    fn referrers(&mut self, named: Named) {
        let mapping = self.mapping;
        self.list(
            "Used by",
            mapping.attributes_of_type(named).map(|id| mapping.path(id)),
        );
        let selects = mapping
            .type_ids()
            .filter(|&ty| mapping.direct_members(ty).contains(&named));
        self.list("Member of", selects.map(|ty| mapping.name(Named::Type(ty))));
    }

    /// Reads the view, and shows how to join the first list of references to it.
    fn query(&self, entity: EntityId, attributes: &[(AttributeId, String)]) -> String {
        let mapping = self.mapping;
        let view = quoted(&mapping[entity].view);
        let link = attributes
            .iter()
            .rev()
            .find_map(|(id, _)| mapping[*id].storage.link().filter(|link| link.depth > 0));
        match link {
            None => format!("  SELECT * FROM {view} LIMIT 20\n"),
            Some(link) => {
                let columns = mapping.table(link.id).column_names().split_off(1);
                format!(
                    "  SELECT owner.*, {}\n  FROM {view} AS owner\n  LEFT JOIN {} AS link USING (_id)\n  LIMIT 20\n",
                    join(columns.iter().map(|column| format!("link.{column}")), ", "),
                    quoted(&link.table)
                )
            }
        }
    }

    fn list(&mut self, heading: &str, items: impl IntoIterator<Item = impl AsRef<str>>) {
        let mut lines: Vec<String> = Vec::new();
        for item in items {
            match lines.last_mut() {
                Some(line) if line.len() + item.as_ref().len() + 5 <= LINE_WIDTH => {
                    line.extend([", ", item.as_ref()])
                }
                _ => lines.push(item.as_ref().to_owned()),
            }
        }
        if !lines.is_empty() {
            self.text += &format!("\n{heading}\n  {}\n", lines.join(",\n  "));
        }
    }

    /// Names, each with a piece of EXPRESS that is wrapped at its spaces.
    fn definitions(&mut self, heading: &str, definitions: Vec<(String, String)>) {
        if !definitions.is_empty() {
            self.text += &format!("\n{heading}\n");
        }
        for (name, express) in definitions {
            let mut line = format!("  {name} :");
            for word in printable(&express).split(' ') {
                if line.len() + word.len() >= LINE_WIDTH {
                    self.text
                        .extend([&std::mem::replace(&mut line, "     ".to_owned()), "\n"]);
                }
                line.extend([" ", word]);
            }
            self.text.extend([&line, "\n"]);
        }
    }

    fn rows(&mut self, heading: &str, rows: Vec<[String; 3]>) {
        if !rows.is_empty() {
            self.text += &format!("\n{heading}\n");
        }
        let [first, second] =
            [0, 1].map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
        for [name, ty, place] in rows {
            self.text.extend([
                format!("  {name:first$}  {ty:second$}  {place}").trim_end(),
                "\n",
            ]);
        }
    }
}
