//! The relational mapping: the one place that decides names, tables and columns.
//!
//! It is a pure function of the resolved schema. Databases store only the schema's text and
//! derive the mapping again, so any change to what is decided here is a change of format.

mod names;
mod storage;
mod table;
mod types;
mod view;

use std::ops::Index;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::resolve::model::{AttributeId, Entity, EntityId, Model, Named, TypeId};
use names::Namespace;
pub(crate) use names::snake_case;
pub(crate) use storage::{EMPTY_LIST, Link, SqlType, Storage, UNSET_LIST};
pub(crate) use table::{Column, ID, INSTANCE_TABLE, Role, Table, position_column};
pub(crate) use types::{Members, Shape};

#[derive(Debug)]
pub(crate) struct Mapping {
    pub model: Model,
    entities: Vec<EntityMap>,
    type_names: Vec<String>,
    /// The attribute behind each link table, in the order of [`TableId`].
    links: Vec<AttributeId>,
    members: Vec<OnceLock<Members>>,
    types_by_name: OnceLock<FxHashMap<String, TypeId>>,
    types_by_keyword: OnceLock<FxHashMap<String, TypeId>>,
    relations: OnceLock<FxHashMap<String, Relation>>,
}

#[derive(Debug)]
pub(crate) struct EntityMap {
    pub table: String,
    pub view: String,
    pub attributes: Vec<AttributeMap>,
    /// The view of each inverse attribute.
    pub inverses: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct AttributeMap {
    /// The name of its column, or the stem of its columns' names.
    pub name: String,
    pub storage: Storage,
    /// Where its columns start in the entity's table.
    pub offset: usize,
}

/// Numbers the entity tables, then the link tables.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TableId(pub usize);

/// What a table or view stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    Table(EntityId),
    View(EntityId),
    Link(AttributeId),
    Inverse(EntityId, usize),
}

impl Mapping {
    pub fn new(model: Model) -> Self {
        // Names are claimed in order of how much users rely on them.
        let mut relations = Namespace::of_relations();
        let tables: Vec<_> = model
            .entities
            .iter()
            .map(|entity| relations.claim(snake_case(&entity.name)))
            .collect();
        let mut declarations = Namespace::with(&tables);
        let type_names = model
            .types
            .iter()
            .map(|ty| declarations.claim(snake_case(&ty.name)))
            .collect();
        let entities = tables.into_iter().map(|table| EntityMap {
            view: relations.claim(format!("v_{table}")),
            table,
            attributes: Vec::new(),
            inverses: Vec::new(),
        });
        let mut mapping = Self {
            entities: entities.collect(),
            type_names,
            links: Vec::new(),
            members: model.types.iter().map(|_| OnceLock::new()).collect(),
            types_by_name: OnceLock::new(),
            types_by_keyword: OnceLock::new(),
            relations: OnceLock::new(),
            model,
        };
        for entity in mapping.entity_ids() {
            mapping.map_attributes(entity, &mut relations);
        }
        mapping
    }

    fn map_attributes(&mut self, entity: EntityId, relations: &mut Namespace) {
        let mut columns = Namespace::default();
        let mut attributes = Vec::new();
        let mut offset = 1;
        for id in self.attribute_ids(entity) {
            let mut storage = self.storage_for(&self.model[id].ty);
            let name = columns.claim_stem(snake_case(&self.model[id].name), storage.view_roles());
            if let Storage::Link(link) = &mut storage {
                link.table = relations.claim(format!("{}__{name}", self[entity].table));
                link.id = TableId(self.table_count());
                self.links.push(id);
            }
            let width = storage.roles().len();
            attributes.push(AttributeMap {
                name,
                storage,
                offset,
            });
            offset += width;
        }
        let Entity { inverses, .. } = &self.model[entity];
        let map = &mut self.entities[entity.0 as usize];
        let view = |name| relations.claim(format!("{}__{}", map.table, snake_case(name)));
        map.inverses = inverses
            .iter()
            .map(|inverse| inverse.name.as_str())
            .map(view)
            .collect();
        map.attributes = attributes;
    }

    pub fn entity_ids(&self) -> impl Iterator<Item = EntityId> + use<> {
        (0..self.entities.len() as u32).map(EntityId)
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.type_names.len() as u32).map(TypeId)
    }

    /// The attributes that `entity` itself declares.
    pub fn attribute_ids(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> + use<> {
        (0..self.model[entity].attributes.len() as u32)
            .map(move |index| AttributeId { entity, index })
    }

    /// The entity whose own table this is.
    pub fn entity_of(&self, table: TableId) -> Option<EntityId> {
        (table.0 < self.entities.len()).then_some(EntityId(table.0 as u32))
    }

    pub fn table_count(&self) -> usize {
        self.entities.len() + self.links.len()
    }

    /// The name that stands for an entity or type in the database.
    pub fn name(&self, named: Named) -> &str {
        match named {
            Named::Entity(entity) => &self[entity].table,
            Named::Type(ty) => &self.type_names[ty.0 as usize],
        }
    }

    /// The type that [`Self::name`] calls `name`.
    pub fn type_called(&self, name: &str) -> Option<TypeId> {
        let index = || {
            self.type_names
                .iter()
                .cloned()
                .zip(self.type_ids())
                .collect()
        };
        self.types_by_name.get_or_init(index).get(name).copied()
    }

    /// As [`Model::type_named`], but quicker for a name in upper case, which is how files write it.
    pub fn type_of_keyword(&self, keyword: &str) -> Option<TypeId> {
        let index = || {
            let keywords = self
                .model
                .types
                .iter()
                .map(|ty| ty.name.to_ascii_uppercase());
            keywords.zip(self.type_ids()).collect()
        };
        let known = self.types_by_keyword.get_or_init(index).get(keyword);
        known.copied().or_else(|| self.model.type_named(keyword))
    }

    /// Every table and view, by name.
    pub fn relations(&self) -> &FxHashMap<String, Relation> {
        self.relations.get_or_init(|| {
            let mut relations = FxHashMap::default();
            for (entity, map) in self.entity_ids().zip(&self.entities) {
                relations.insert(map.table.clone(), Relation::Table(entity));
                relations.insert(map.view.clone(), Relation::View(entity));
                relations.extend(
                    self.links_of(entity)
                        .map(|(id, link)| (link.table.clone(), Relation::Link(id))),
                );
                let inverses = map.inverses.iter().enumerate();
                relations.extend(
                    inverses.map(|(index, view)| (view.clone(), Relation::Inverse(entity, index))),
                );
            }
            relations
        })
    }

    pub fn links_of(&self, entity: EntityId) -> impl Iterator<Item = (AttributeId, &Link)> {
        self.attribute_ids(entity)
            .filter_map(|id| Some((id, self[id].storage.link()?)))
    }

    /// The entities whose tables must exist for `relation` to.
    pub fn entities_behind(&self, relation: Relation) -> Vec<EntityId> {
        match relation {
            Relation::Table(entity) | Relation::View(entity) => vec![entity],
            Relation::Link(attribute) => vec![attribute.entity],
            Relation::Inverse(entity, index) => {
                vec![entity, self.model[entity].inverses[index].source]
            }
        }
    }

    pub fn relation_name(&self, relation: Relation) -> &str {
        match relation {
            Relation::Table(entity) => &self[entity].table,
            Relation::View(entity) => &self[entity].view,
            Relation::Link(attribute) => self[attribute]
                .storage
                .link()
                .map_or("", |link| &link.table),
            Relation::Inverse(entity, index) => &self[entity].inverses[index],
        }
    }

    pub fn columns_of(&self, relation: Relation) -> Vec<String> {
        match relation {
            Relation::Table(entity) => self.table(entity.into()).column_names(),
            Relation::Link(attribute) => self[attribute]
                .storage
                .link()
                .map_or_else(Vec::new, |link| self.table(link.id).column_names()),
            Relation::View(entity) => self.view_columns(entity),
            Relation::Inverse(..) => vec![ID.to_owned(), "target".to_owned()],
        }
    }

    /// Whether every instance of `entity` is also one of `other`.
    pub fn is_a(&self, entity: EntityId, other: EntityId) -> bool {
        self.model[entity].lineage.contains(&other)
    }

    /// `entity.attribute` in database names, for messages.
    pub fn path(&self, attribute: AttributeId) -> String {
        format!("{}.{}", self[attribute.entity].table, self[attribute].name)
    }
}

impl From<EntityId> for TableId {
    fn from(entity: EntityId) -> Self {
        Self(entity.0 as usize)
    }
}

impl Index<EntityId> for Mapping {
    type Output = EntityMap;

    #[inline]
    fn index(&self, id: EntityId) -> &EntityMap {
        &self.entities[id.0 as usize]
    }
}

impl Index<AttributeId> for Mapping {
    type Output = AttributeMap;

    #[inline]
    fn index(&self, id: AttributeId) -> &AttributeMap {
        &self[id.entity].attributes[id.index as usize]
    }
}
