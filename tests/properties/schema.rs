//! Random schemas.

use std::collections::BTreeSet;

use fastrand::Rng;

#[derive(Debug, Clone, PartialEq)]
pub enum Type {
    /// INTEGER, REAL and the like.
    Simple(&'static str),
    Entity(usize),
    Defined(usize),
    List(Box<Type>),
    /// ARRAY [1:2] OF OPTIONAL
    Sparse(Box<Type>),
}

#[derive(Debug, Clone)]
pub enum Definition {
    Alias(Type),
    Enumeration(Vec<String>),
    Select {
        extensible: bool,
        members: Vec<Type>,
    },
}

#[derive(Debug, Clone)]
pub struct Attribute {
    pub name: String,
    pub optional: bool,
    pub ty: Type,
}

#[derive(Debug, Clone, Default)]
pub struct Entity {
    pub name: String,
    /// Each comes earlier in the schema, so there are no cycles.
    pub supertypes: Vec<usize>,
    pub attributes: Vec<Attribute>,
    /// The inherited attributes that it derives.
    pub derived: Vec<String>,
    pub is_removed: bool,
}

#[derive(Debug, Clone)]
pub struct Schema {
    pub entities: Vec<Entity>,
    pub types: Vec<(String, Definition)>,
    names: usize,
}

pub const SIMPLE: [&str; 7] = [
    "INTEGER", "REAL", "NUMBER", "STRING", "BOOLEAN", "LOGICAL", "BINARY",
];

const ENTITIES: usize = 7;
const TYPES: usize = 9;

pub fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.usize(..items.len())]
}

impl Schema {
    pub fn random(rng: &mut Rng) -> Self {
        let mut schema = Self {
            entities: Vec::new(),
            types: Vec::new(),
            names: 0,
        };
        for index in 0..TYPES {
            let definition = match (index, rng.u8(..4)) {
                (0, _) => {
                    Definition::Enumeration(vec!["red".into(), "green".into(), "blue".into()])
                }
                (1..=3, _) => Definition::Alias(Type::Simple(SIMPLE[rng.usize(..SIMPLE.len())])),
                (_, 0) => Definition::Alias(Type::List(Box::new(random_type(rng, index)))),
                _ => Definition::Select {
                    extensible: rng.bool(),
                    members: Vec::new(),
                },
            };
            let name = schema.fresh("TypeNumber");
            schema.types.push((name, definition));
            (0..rng.usize(1..4)).for_each(|_| schema.extend_select(rng, index));
        }
        for index in 0..ENTITIES {
            let supertypes: BTreeSet<_> = (0..rng.usize(..3).min(index))
                .map(|_| rng.usize(..index))
                .collect();
            let attributes = (0..rng.usize(..4))
                .map(|_| schema.random_attribute(rng))
                .collect();
            let name = schema.fresh("Entity");
            schema.entities.push(Entity {
                name,
                supertypes: Vec::from_iter(supertypes),
                attributes,
                ..Entity::default()
            });
            if rng.u8(..4) == 0 {
                schema.derive_something(rng, index);
            }
        }
        schema
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub fn random_attribute(&mut self, rng: &mut Rng) -> Attribute {
        Attribute {
            name: self.fresh("a"),
            optional: rng.bool(),
            ty: random_type(rng, TYPES),
        }
    }

    /// Any type may become a member, so selects nest and, through lists, recur.
    pub fn extend_select(&mut self, rng: &mut Rng, index: usize) {
        let known = self.types.len();
        let member = if rng.u8(..3) == 0 {
            Type::Entity(rng.usize(..ENTITIES))
        } else {
            Type::Defined(rng.usize(..known))
        };
        if let Definition::Select { members, .. } = &mut self.types[index].1 {
            let member = if member == Type::Defined(index) {
                Type::Defined(0)
            } else {
                member
            };
            members.extend((!members.contains(&member)).then_some(member));
        }
    }

    pub fn derive_something(&mut self, rng: &mut Rng, entity: usize) {
        let inherited = self.lineage(entity).into_iter().filter(|&it| it != entity);
        let names: Vec<_> = inherited
            .flat_map(|it| &self.entities[it].attributes)
            .map(|it| it.name.clone())
            .collect();
        self.entities[entity].derived = Vec::from_iter(rng.choice(names));
    }

    /// Supertypes in Part 21 order, then the entity.
    pub fn lineage(&self, entity: usize) -> Vec<usize> {
        let mut lineage = Vec::new();
        for inherited in self
            .supertypes(entity)
            .flat_map(|supertype| self.lineage(supertype))
            .chain([entity])
        {
            lineage.extend((!lineage.contains(&inherited)).then_some(inherited));
        }
        lineage
    }

    fn supertypes(&self, entity: usize) -> impl Iterator<Item = usize> {
        self.entities[entity]
            .supertypes
            .iter()
            .copied()
            .filter(|&it| !self.entities[it].is_removed)
    }

    pub fn text(&self) -> String {
        let list = |names: Vec<String>| names.join(", ");
        let mut text = String::from("SCHEMA test;\nENTITY stand_in; END_ENTITY;\n");
        for (name, definition) in &self.types {
            let definition = match definition {
                Definition::Alias(ty) => self.type_text(ty),
                Definition::Enumeration(items) => format!("ENUMERATION OF ({})", items.join(", ")),
                Definition::Select {
                    extensible,
                    members,
                } => {
                    let members: BTreeSet<_> = members
                        .iter()
                        .map(|member| self.type_text(member))
                        .collect();
                    format!(
                        "{}SELECT ({})",
                        if *extensible { "EXTENSIBLE " } else { "" },
                        list(Vec::from_iter(members))
                    )
                }
            };
            text += &format!("TYPE {name} = {definition}; END_TYPE;\n");
        }
        for (index, entity) in self
            .entities
            .iter()
            .enumerate()
            .filter(|(_, entity)| !entity.is_removed)
        {
            let supertypes = list(
                self.supertypes(index)
                    .map(|it| self.entities[it].name.clone())
                    .collect(),
            );
            text += &format!("ENTITY {}", entity.name);
            text += &if supertypes.is_empty() {
                ";".to_owned()
            } else {
                format!(" SUBTYPE OF ({supertypes});")
            };
            for Attribute { name, optional, ty } in &entity.attributes {
                text += &format!(
                    " {name} : {}{};",
                    if *optional { "OPTIONAL " } else { "" },
                    self.type_text(ty)
                );
            }
            for owner in self
                .lineage(index)
                .into_iter()
                .filter(|&it| it != index)
                .map(|it| &self.entities[it])
            {
                for derived in owner
                    .attributes
                    .iter()
                    .filter(|it| entity.derived.contains(&it.name))
                {
                    text += &format!(
                        " DERIVE SELF\\{}.{} : {} := ?;",
                        owner.name,
                        derived.name,
                        self.type_text(&derived.ty)
                    );
                }
            }
            text += " END_ENTITY;\n";
        }
        text + "END_SCHEMA;\n"
    }

    fn type_text(&self, ty: &Type) -> String {
        match ty {
            Type::Simple(name) => (*name).to_owned(),
            Type::Entity(entity) if self.entities[*entity].is_removed => "stand_in".to_owned(),
            Type::Entity(entity) => self.entities[*entity].name.clone(),
            Type::Defined(index) => self.types[*index].0.clone(),
            Type::List(element) => format!("LIST OF {}", self.type_text(element)),
            Type::Sparse(element) => format!("ARRAY [1:2] OF OPTIONAL {}", self.type_text(element)),
        }
    }
}

/// It may name the first `defined` types.
pub fn random_type(rng: &mut Rng, defined: usize) -> Type {
    match rng.u8(..12) {
        0..=1 => Type::Simple(SIMPLE[rng.usize(..SIMPLE.len())]),
        2..=3 => Type::Entity(rng.usize(..ENTITIES)),
        4..=8 => Type::Defined(rng.usize(..defined)),
        9..=10 => Type::List(Box::new(random_type(rng, defined))),
        _ => Type::Sparse(Box::new(random_type(rng, defined))),
    }
}

pub fn any_type(rng: &mut Rng) -> Type {
    random_type(rng, TYPES)
}
