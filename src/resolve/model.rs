//! The resolved schema: every declaration in scope, with names replaced by indexes.

use std::ops::Index;

use super::caseless::Caseless;

/// A root schema and everything that it interfaces, flattened.
///
/// Entities and types are each sorted by lower-cased name, and no two share a name in any letter
/// case, so the order of declarations and of modules never shows downstream.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Model {
    /// The root schema's name, as declared.
    pub name: String,
    pub entities: Vec<Entity>,
    pub types: Vec<DefinedType>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EntityId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TypeId(pub u32);

/// An explicit attribute, identified by the entity that first declares it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct AttributeId {
    pub entity: EntityId,
    /// The position in [`Entity::attributes`].
    pub index: u32,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Entity {
    /// The name as the root schema sees it, in its declared letter case.
    pub name: String,
    /// The schema that declares it.
    pub module: String,
    /// Declared so by the entity or by a SUBTYPE_CONSTRAINT.
    pub is_abstract: bool,
    /// Direct supertypes, in the order of SUBTYPE OF.
    pub supertypes: Vec<EntityId>,
    /// Every supertype once, in Part 21 order, and then the entity itself.
    pub lineage: Vec<EntityId>,
    /// The explicit attributes that it introduces. Redeclarations are not among them.
    pub attributes: Vec<Attribute>,
    /// Its own redeclarations of inherited explicit attributes.
    pub redeclarations: Vec<Redeclaration>,
    pub inverses: Vec<Inverse>,
    pub unique_rules: Vec<UniqueRule>,
    /// Every ONEOF among its subtypes, from SUPERTYPE OF and from SUBTYPE_CONSTRAINTs.
    pub one_ofs: Vec<OneOf>,
    /// For each TOTAL_OVER, the subtypes of which an instance must be at least one.
    pub total_overs: Vec<Vec<EntityId>>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Attribute {
    pub name: String,
    pub optional: bool,
    pub ty: Type,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Redeclaration {
    /// The original attribute, however many redeclarations lie between.
    pub attribute: AttributeId,
    pub renamed: Option<String>,
    pub optional: bool,
    pub ty: Type,
    /// Redeclared under DERIVE, so Part 21 writes `*`.
    pub derived: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Inverse {
    pub name: String,
    /// The entity that refers. It declares or inherits `attribute`.
    pub source: EntityId,
    pub attribute: AttributeId,
    /// `None` when exactly one instance must refer.
    pub aggregate: Option<(AggregateKind, Bounds)>,
}

/// A UNIQUE rule. One that names a derived or inverse attribute needs evaluation and is left out.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct UniqueRule {
    pub label: Option<String>,
    pub attributes: Vec<AttributeId>,
}

/// An instance may have types from at most one branch. A branch lists the entities in one operand.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct OneOf {
    pub branches: Vec<Vec<EntityId>>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DefinedType {
    pub name: String,
    pub module: String,
    pub definition: Definition,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Definition {
    /// Chains of these always end: a type can reach itself only through a select.
    Alias(Type),
    Enumeration(Enumeration),
    Select(Select),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Enumeration {
    /// In lower case, extensions applied.
    pub items: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Select {
    /// Declared EXTENSIBLE or BASED_ON.
    pub extensible: bool,
    /// Sorted, extensions applied. A nested select is one member, and may lead back to this one.
    pub members: Vec<Named>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Named {
    Entity(EntityId),
    Type(TypeId),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Named(Named),
    Aggregate(Box<Aggregate>),
    /// GENERIC_ENTITY, which an abstract entity may declare: a reference to any instance.
    GenericEntity,
    /// GENERIC, which an abstract entity may declare: any value.
    Generic,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Width {
    pub size: u64,
    pub fixed: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Aggregate {
    pub kind: AggregateKind,
    pub bounds: Bounds,
    /// OF OPTIONAL.
    pub optional: bool,
    /// OF UNIQUE.
    pub unique: bool,
    pub element: Type,
}

/// The generalised AGGREGATE resolves to a bag.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AggregateKind {
    Array,
    List,
    Set,
    Bag,
}

/// Indexes for an array, and sizes otherwise. `None` is `?`, or a bound that is not a constant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub lower: Option<i64>,
    pub upper: Option<i64>,
}

impl Model {
    /// The entity with this name, in any letter case.
    pub(crate) fn entity_named(&self, name: &str) -> Option<EntityId> {
        let index = self
            .entities
            .binary_search_by_key(&Caseless(name), |entity| Caseless(&entity.name));
        index.ok().map(|index| EntityId(index as u32))
    }

    /// The defined type with this name, in any letter case.
    pub(crate) fn type_named(&self, name: &str) -> Option<TypeId> {
        let index = self
            .types
            .binary_search_by_key(&Caseless(name), |ty| Caseless(&ty.name));
        index.ok().map(|index| TypeId(index as u32))
    }
}

impl Index<EntityId> for Model {
    type Output = Entity;

    #[inline]
    fn index(&self, id: EntityId) -> &Entity {
        &self.entities[id.0 as usize]
    }
}

impl Index<TypeId> for Model {
    type Output = DefinedType;

    #[inline]
    fn index(&self, id: TypeId) -> &DefinedType {
        &self.types[id.0 as usize]
    }
}

impl Index<AttributeId> for Model {
    type Output = Attribute;

    #[inline]
    fn index(&self, id: AttributeId) -> &Attribute {
        &self[id.entity].attributes[id.index as usize]
    }
}
