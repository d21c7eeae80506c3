//! One instance, with its links both ways.

use crate::codec::{Plan, Stored};
use crate::database::Tables;
use crate::database::files::{self, File};
use crate::mapping::Mapping;
use crate::part21::{Parser, Value, string};
use crate::reader::InstanceReader;
use crate::resolve::model::AttributeId;
use crate::sql::{join, quoted};
use crate::{Database, Error, Result};

/// An instance as the tables now have it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Instance {
    /// Its `_id`.
    pub id: i64,
    /// Its number in its file.
    pub step_id: i64,
    /// The name of its file.
    pub file: String,
    /// The line on which it stood when it was imported.
    pub line: Option<i64>,
    /// As in `report_instances`.
    pub entity: String,
    /// Each attribute's name and value. Values are written as in Part 21, but without escapes.
    pub attributes: Vec<(String, String)>,
    /// What its attributes refer to.
    pub refers_to: Vec<Neighbour>,
    /// What refers to it.
    pub referred_to_by: Vec<Neighbour>,
}

/// The other end of a reference.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Neighbour {
    /// The attribute that holds the reference, at whichever end that is.
    pub attribute: String,
    /// Its `_id`.
    pub id: i64,
    /// Its number in its file.
    pub step_id: i64,
    /// Its entity, or the most specific parts of a complex instance. `None` if it is missing.
    pub entity: Option<String>,
    /// The start of its values.
    pub summary: String,
}

/// The most characters in a [`Neighbour::summary`].
const SUMMARY_LENGTH: usize = 60;

impl Database {
    /// The `_id` of the instance with this number in each file that has one, or in `file` alone.
    pub fn instance_ids(&self, step_id: i64, file: Option<&str>) -> Result<Vec<i64>> {
        let session = self.read()?;
        let connection = &session.connection;
        let files = match file {
            Some(_) => vec![files::find(connection, file)?],
            None => files::all(connection)?,
        };
        let mut lookup = connection.prepare("SELECT 1 FROM _instance WHERE _id = ?")?;
        let mut ids = Vec::new();
        for file in files {
            let id = file
                .base
                .checked_add(step_id)
                .filter(|id| file.ids().contains(id));
            ids.extend(if lookup.exists([id])? { id } else { None });
        }
        if ids.is_empty() {
            return Err(Error::NoSuchInstance {
                id: format!("#{step_id}"),
            });
        }
        Ok(ids)
    }

    /// The instance with this `_id`.
    pub fn instance(&self, id: i64) -> Result<Instance> {
        let session = self.read()?;
        let tables = session.tables()?;
        let files = files::all(tables.connection)?;
        let missing = || Error::NoSuchInstance {
            id: format!("with the _id {id}"),
        };
        let file = files::owner(&files, id).ok_or_else(missing)?;
        let mut reader = Reader {
            instances: InstanceReader::new(&tables)?,
            mapping: tables.mapping,
            file,
        };
        let own = reader.read(vec![id], Some)?.pop().ok_or_else(missing)?;
        let step_id = id - file.base;

        let mut referred_to_by = Vec::new();
        reader.read(referrers(&tables, file, id)?, |other| {
            let holders = other
                .values
                .iter()
                .filter(|value| value.references.contains(&step_id));
            referred_to_by.extend(holders.map(|value| other.as_neighbour(&value.name)));
            None::<()>
        })?;

        let target_id = |number: &i64| file.base.saturating_add(*number);
        let target_ids = own
            .values
            .iter()
            .flat_map(|value| &value.references)
            .map(target_id);
        let targets = reader.read(target_ids.collect(), |target| Some(target.as_neighbour("")))?;
        let mut refers_to = Vec::new();
        for value in &own.values {
            refers_to.extend(value.references.iter().map(|number| {
                let found = targets
                    .binary_search_by_key(number, |it| it.step_id)
                    .ok()
                    .map(|at| &targets[at]);
                Neighbour {
                    attribute: value.name.clone(),
                    id: target_id(number),
                    step_id: *number,
                    entity: found.and_then(|it| it.entity.clone()),
                    summary: found.map(|it| it.summary.clone()).unwrap_or_default(),
                }
            }));
        }
        Ok(Instance {
            id,
            step_id,
            file: file.name.clone(),
            line: own.line,
            entity: own.entity,
            attributes: own
                .values
                .into_iter()
                .map(|value| (value.name, value.text))
                .collect(),
            refers_to,
            referred_to_by,
        })
    }
}

/// The ids of all instances that may refer to `id`.
///
/// Every reference column is tried, whatever its type, since a file may break its schema.
fn referrers(tables: &Tables<'_>, file: &File, id: i64) -> Result<Vec<i64>> {
    let (connection, mapping) = (tables.connection, tables.mapping);
    let mut ids = Vec::new();
    let attributes = tables
        .entities()
        .flat_map(|entity| mapping.attribute_ids(entity));
    for (table, column) in attributes.filter_map(|attribute| mapping.reference_column(attribute)) {
        let sql = format!(
            "SELECT _id FROM {} WHERE {} = ?",
            quoted(table),
            quoted(&column)
        );
        for found in connection
            .prepare(&sql)?
            .query_map([id], |row| row.get::<_, i64>(0))?
        {
            ids.push(found?);
        }
    }
    let mut aside = connection
        .prepare("SELECT _id FROM _aside WHERE _id BETWEEN ? AND ? AND instr(value, '#' || ?)")?;
    for found in aside.query_map([file.base, file.last_id, id - file.base], |row| row.get(0))? {
        ids.push(found?);
    }
    Ok(ids)
}

struct Reader<'a> {
    instances: InstanceReader<'a>,
    mapping: &'a Mapping,
    file: &'a File,
}

impl Reader<'_> {
    /// What `keep` makes of those of `ids` that the file has, in the order of their ids.
    fn read<T>(
        &mut self,
        mut ids: Vec<i64>,
        mut keep: impl FnMut(Record) -> Option<T>,
    ) -> Result<Vec<T>> {
        ids.retain(|id| self.file.ids().contains(id));
        ids.sort_unstable();
        ids.dedup();
        let (mut kept, mut parser) = (Vec::new(), Parser::default());
        self.instances.pick(self.file, &ids, &mut |stored, plans| {
            let record = stored
                .plan
                .map(|plan| Record::new(self.mapping, &plans[plan], stored, &mut parser));
            kept.extend(record.and_then(&mut keep));
            Ok(())
        })?;
        Ok(kept)
    }
}

struct Record {
    id: i64,
    step_id: i64,
    line: Option<i64>,
    entity: String,
    /// The parts of `entity` that are not supertypes of others.
    leaves: String,
    values: Vec<NamedValue>,
}

struct NamedValue {
    name: String,
    text: String,
    references: Vec<i64>,
}

impl Record {
    fn new(mapping: &Mapping, plan: &Plan, stored: &Stored, parser: &mut Parser) -> Self {
        let leaves = plan.leaves(mapping);
        let is_implied = |part: &str| {
            plan.entities
                .iter()
                .any(|it| mapping[*it].table == part && !leaves.contains(it))
        };
        let names: Vec<_> = leaves
            .iter()
            .flat_map(|&leaf| mapping.view_attributes(leaf))
            .collect();
        let name = |attribute: AttributeId| match names.iter().find(|(id, _)| *id == attribute) {
            Some((_, name))
                if names
                    .iter()
                    .all(|(id, other)| *id == attribute || other != name) =>
            {
                name.clone()
            }
            _ => mapping.path(attribute),
        };
        let declared = stored
            .values
            .iter()
            .map(|(attribute, range)| (name(*attribute), &stored.text[range.clone()]));
        let unnamed = stored.asides.iter().filter_map(|aside| {
            let (part, position) = aside.place.as_ref()?;
            Some((
                format!("{}[{position}]", part.to_ascii_lowercase()),
                aside.value.as_deref()?,
            ))
        });
        let values = declared.chain(unnamed).map(|(name, written)| {
            let mut value = NamedValue {
                name,
                text: String::new(),
                references: Vec::new(),
            };
            match parser.parameter(written.as_bytes()) {
                Ok(parsed) => value.append(parsed),
                Err(_) => value.text.push_str(written),
            }
            value
        });
        Self {
            id: stored.id,
            step_id: stored.number,
            line: stored.line,
            entity: plan.label.clone(),
            leaves: join(plan.label.split('+').filter(|part| !is_implied(part)), "+"),
            values: values.collect(),
        }
    }

    fn as_neighbour(&self, attribute: &str) -> Neighbour {
        let values = self
            .values
            .iter()
            .flat_map(|value| [", ", &value.text])
            .skip(1);
        let mut characters = values.flat_map(str::chars);
        let mut summary: String = characters.by_ref().take(SUMMARY_LENGTH).collect();
        summary.extend(characters.next().map(|_| "..."));
        Neighbour {
            attribute: attribute.to_owned(),
            id: self.id,
            step_id: self.step_id,
            entity: Some(self.leaves.clone()),
            summary,
        }
    }
}

impl NamedValue {
    fn append(&mut self, value: Value<'_>) {
        match value {
            Value::String(literal) => {
                self.text.push('\'');
                string::unescape(literal, None, &mut self.text);
                self.text.push('\'');
            }
            Value::List(items) => {
                self.text.push('(');
                for (index, item) in items.enumerate() {
                    self.text.extend((index > 0).then_some(", "));
                    self.append(item);
                }
                self.text.push(')');
            }
            Value::Typed(keyword, parameters) => {
                self.text.push_str(keyword);
                self.append(Value::List(parameters));
            }
            _ => {
                if let Value::Reference(number) = value {
                    self.references.push(number);
                }
                value.write(None, &mut self.text);
            }
        }
    }
}
