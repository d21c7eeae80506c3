//! Rules and derived attributes in words, for `schema add`, `schema describe` and `show`.

use super::eval::{Evaluator, with_stack};
use super::program::{AttributeKind, Program, RuleId, Selector};
use crate::mapping::{Mapping, Relation, snake_case};
use crate::reader::RecordReader;
use crate::resolve::model::{EntityId, Named, TypeId};
use crate::{Diagnostic, Error, Result, Schema, suggest};

impl Schema {
    /// What is wrong in its rules, functions and derived attributes, such as an unknown name.
    ///
    /// None of it keeps the schema from holding data. They are in the order of the text.
    ///
    /// ```
    /// let text = "SCHEMA s; ENTITY bar; size : REAL; WHERE sise > 0; END_ENTITY; END_SCHEMA;";
    /// let warnings = stepdb::Schema::parse("s.exp", text)?.warnings()?;
    /// assert_eq!((warnings[0].column(), warnings[0].message()), (42, "unknown name `sise`"));
    /// # Ok::<(), stepdb::Error>(())
    /// ```
    pub fn warnings(&self) -> Result<Vec<Diagnostic>> {
        Ok(Program::compile(self)?.warnings(|_| true))
    }
}

/// Each of its lists has names, with the text that goes with them.
pub(crate) struct Listing {
    program: Program,
}

impl Listing {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self {
            program: Program::compile(schema)?,
        })
    }

    /// Its own and those that it inherits, by their names in SQL.
    pub fn derived_attributes(&self, entity: EntityId) -> Vec<(String, String)> {
        let program = &self.program;
        let all = program
            .derived_attributes(program.lineage(entity))
            .into_iter();
        all.filter_map(|(_, attribute)| match attribute.kind {
            AttributeKind::Derived(_, text) => {
                Some((snake_case(&program[attribute.name]), program.text(text)))
            }
            _ => None,
        })
        .collect()
    }

    /// Its own WHERE rules and those that it inherits.
    pub fn entity_rules(&self, entity: EntityId) -> Vec<(String, String)> {
        let lineage = self.program.lineage(entity).iter();
        self.rules(lineage.flat_map(|&owner| &self.program[owner].rules))
    }

    /// The clauses of the global rules that are FOR this very entity.
    pub fn global_rules(&self, entity: EntityId) -> Vec<(String, String)> {
        let about = self
            .program
            .global_rules
            .iter()
            .filter(|rule| rule.entities.contains(&entity));
        self.rules(about.flat_map(|rule| &rule.clauses))
    }

    /// Its own WHERE rules and those of the types that it is defined by.
    pub fn type_rules(&self, ty: TypeId) -> Vec<(String, String)> {
        self.rules(
            self.program
                .mapping
                .alias_chain(ty)
                .flat_map(|it| &self.program[it].rules),
        )
    }

    fn rules<'a>(&self, ids: impl Iterator<Item = &'a RuleId>) -> Vec<(String, String)> {
        let rules = ids.map(|&id| &self.program[id]);
        rules
            .map(|rule| (rule.name.clone(), self.program.text(rule.text)))
            .collect()
    }
}

pub(crate) struct DerivedValue {
    /// In snake case.
    pub name: String,
    /// The value, cut short if it is long, or else why there is none.
    pub text: String,
}

/// Works out every derived attribute of one instance.
pub(crate) fn derived_values(
    reader: &RecordReader<'_>,
    schema: &Schema,
    id: i64,
) -> Result<Vec<DerivedValue>> {
    let Some(record) = reader.get(id)? else {
        return Ok(Vec::new());
    };
    let mut program = Program::compile(schema)?;
    let derived = program.derived_attributes(&record.ty.entities).into_iter();
    let selectors: Vec<_> = derived
        .map(|(entity, it)| Selector::within(entity, it.name))
        .collect();
    let selectors: Vec<_> = selectors
        .into_iter()
        .map(|it| program.add_selector(it))
        .collect();
    let mut evaluator = Evaluator::new(&program, reader);
    let describe = |selector| {
        evaluator.start_at(id)?;
        let text = match with_stack(|| evaluator.attribute_at(id, selector)) {
            Ok(value) => evaluator.show(&value),
            Err(stop) => format!("not evaluated: {}", evaluator.cause(*stop)?),
        };
        let name = snake_case(&program[program[selector].name]);
        Ok(DerivedValue { name, text })
    };
    selectors.into_iter().map(describe).collect()
}

/// The entity or type with this name in EXPRESS or in SQL.
pub(crate) fn find_declaration(mapping: &Mapping, name: &str) -> Result<Named> {
    let lower = name.to_ascii_lowercase();
    let by_relation = || match *mapping.relations().get(&lower)? {
        Relation::Table(entity) | Relation::View(entity) | Relation::Inverse(entity, _) => {
            Some(entity)
        }
        Relation::Link(attribute) => Some(attribute.entity),
    };
    let entity = mapping.model.entity_named(name).or_else(by_relation);
    let ty = || {
        mapping
            .model
            .type_named(name)
            .or_else(|| mapping.type_called(&lower))
    };
    entity
        .map(Named::Entity)
        .or_else(|| ty().map(Named::Type))
        .ok_or_else(|| {
            let declared = mapping
                .entity_ids()
                .map(Named::Entity)
                .chain(mapping.type_ids().map(Named::Type));
            let names: Vec<_> = declared.map(|named| mapping.name(named)).collect();
            let containing = || {
                names
                    .iter()
                    .copied()
                    .filter(|it| it.contains(&lower))
                    .min_by_key(|it| it.len())
            };
            Error::NoSuchDeclaration {
                schema: mapping.model.name.clone(),
                name: name.to_owned(),
                hint: suggest::closest(name, names.iter().copied())
                    .or_else(containing)
                    .map(|it| format!("did you mean {it}?")),
            }
        })
}
