//! One instance, with its links both ways.

use rustc_hash::FxHashMap;

use super::value::{AttributeValue, write_plainly};
use crate::codec::{Plan, PlanId};
use crate::database::files::File;
use crate::mapping::Mapping;
use crate::reader::{Datum, Record, RecordReader};
use crate::resolve::model::AttributeId;
use crate::rules::derived_values;
use crate::sql::join;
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
    /// The same attributes, with typed values.
    pub values: Vec<(String, AttributeValue)>,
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

impl Instance {
    /// The value of the attribute that [`Self::values`] calls `name`.
    ///
    /// ```
    /// use stepdb::{AttributeValue, Database, Import};
    ///
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("parts.db");
    /// Import::new(&path).path("samples/motor.step").run()?;
    /// let database = Database::open(&path)?;
    /// let product = database.instance(database.instances_with_key("MT-500", None)?[0])?;
    /// assert_eq!(product.value("id"), Some(&AttributeValue::String("MT-500".into())));
    /// # Ok(())
    /// # }
    /// ```
    pub fn value(&self, name: &str) -> Option<&AttributeValue> {
        let found = self.values.iter().find(|(known, _)| known == name);
        found.map(|(_, value)| value)
    }
}

impl Database {
    /// The instance with this `_id`.
    pub fn instance(&self, id: i64) -> Result<Instance> {
        let session = self.read()?;
        let tables = session.tables()?;
        let reader = RecordReader::new(&tables)?;
        let missing = || no_such_instance(id);
        let file = reader.file_of(id).ok_or_else(missing)?;
        let mut viewer = Viewer {
            reader: &reader,
            file,
            names: FxHashMap::default(),
        };
        let mut found = None;
        viewer.read(vec![id], |_, record| found = Some(record.clone()))?;
        let record = found.ok_or_else(missing)?;
        let values = viewer.named_values(&record);
        let typed = |value| AttributeValue::new(tables.mapping, value, file.base);
        Ok(Instance {
            id,
            step_id: record.number(),
            file: file.name.clone(),
            line: record.line,
            entity: record.ty.label.clone(),
            attributes: (values.iter())
                .map(|(name, value)| (name.clone(), plain_text(*value, file.base)))
                .collect(),
            values: (values.iter())
                .map(|(name, value)| (name.clone(), typed(*value)))
                .collect(),
            refers_to: viewer.targets(&values)?,
            referred_to_by: viewer.referrers(id)?,
        })
    }

    /// The name and value of each DERIVE attribute of the instance with this `_id`, for people to read.
    ///
    /// A long value is cut short, and one that cannot be worked out gives the reason.
    pub fn derived_attributes(&self, id: i64) -> Result<Vec<(String, String)>> {
        let session = self.read()?;
        let tables = session.tables()?;
        let reader = RecordReader::new(&tables)?;
        reader.get(id)?.ok_or_else(|| no_such_instance(id))?;
        let derived = derived_values(&reader, &session.schema, id)?;
        Ok(derived.into_iter().map(|it| (it.name, it.text)).collect())
    }
}

/// Describes the instances of one file.
struct Viewer<'r, 'a> {
    reader: &'r RecordReader<'a>,
    file: &'r File,
    names: FxHashMap<PlanId, TypeNames>,
}

/// What a type of instance and its attributes are called.
struct TypeNames {
    /// The parts of its label that are not supertypes of others.
    leaves: String,
    attributes: FxHashMap<AttributeId, String>,
}

impl Viewer<'_, '_> {
    /// Visits those of `ids` that the file has, in order.
    fn read(&mut self, mut ids: Vec<i64>, mut visit: impl FnMut(&mut Self, &Record)) -> Result<()> {
        let (reader, file) = (self.reader, self.file);
        ids.retain(|id| file.ids().contains(id));
        ids.sort_unstable();
        ids.dedup();
        reader.pick(file, &ids, |record| {
            if !record.is_deleted() {
                visit(self, record);
            }
            Ok(())
        })
    }

    fn targets(&mut self, values: &[(String, Datum<'_>)]) -> Result<Vec<Neighbour>> {
        let mut references = Vec::new();
        for (name, value) in values {
            value.each_reference(&mut |id| references.push((name, id)));
        }
        let mut found = FxHashMap::default();
        let ids = references.iter().map(|&(_, id)| id).collect();
        self.read(ids, |viewer, record| {
            found.insert(record.id, viewer.neighbour(record, String::new()));
        })?;
        let neighbour = |(name, id): (&String, i64)| Neighbour {
            attribute: name.clone(),
            id,
            step_id: id.wrapping_sub(self.file.base),
            entity: found.get(&id).and_then(|it| it.entity.clone()),
            summary: (found.get(&id).map(|it| it.summary.clone())).unwrap_or_default(),
        };
        Ok(references.into_iter().map(neighbour).collect())
    }

    fn referrers(&mut self, id: i64) -> Result<Vec<Neighbour>> {
        let referrers = self.reader.referrers_once(self.file, id)?;
        let ids = referrers.iter().map(|it| it.id).collect();
        let mut neighbours = Vec::new();
        self.read(ids, |viewer, record| {
            for (name, value) in viewer.named_values(record) {
                let mut refers = false;
                value.each_reference(&mut |target| refers |= target == id);
                if refers {
                    neighbours.push(viewer.neighbour(record, name));
                }
            }
        })?;
        Ok(neighbours)
    }

    fn neighbour(&mut self, record: &Record, attribute: String) -> Neighbour {
        let mut text = String::new();
        let declared = record.parts().flat_map(|part| part.values);
        for value in declared.chain(record.extras().flat_map(|(_, values)| values)) {
            text.extend((!text.is_empty()).then_some(", "));
            write_plainly(value, record.base, &mut text);
            if let Some((end, _)) = text.char_indices().nth(SUMMARY_LENGTH) {
                text = format!("{}...", &text[..end]);
                break;
            }
        }
        Neighbour {
            attribute,
            id: record.id,
            step_id: record.number(),
            entity: Some(self.names(record).leaves.clone()),
            summary: text,
        }
    }

    /// The values that are written for its attributes, then those that no attribute holds.
    fn named_values<'r>(&mut self, record: &'r Record) -> Vec<(String, Datum<'r>)> {
        let names = &self.names(record).attributes;
        let parts = record.parts();
        let declared = parts.flat_map(|written| written.part.slots.iter().zip(written.values));
        let declared = declared.map(|(slot, value)| (names[&slot.attribute].clone(), value));
        let extras = record.extras().flat_map(|(part, values)| {
            let keyword = part.keyword.to_ascii_lowercase();
            let names = (part.slots.len()..).map(move |position| format!("{keyword}[{position}]"));
            names.zip(values)
        });
        declared.chain(extras).collect()
    }

    fn names(&mut self, record: &Record) -> &TypeNames {
        let new = || TypeNames::new(self.reader.mapping(), &record.ty);
        self.names.entry(record.ty.id).or_insert_with(new)
    }
}

impl TypeNames {
    fn new(mapping: &Mapping, plan: &Plan) -> Self {
        let leaves = plan.leaves(mapping);
        let is_implied = |part: &str| {
            let mut entities = plan.entities.iter();
            entities.any(|it| mapping[*it].table == part && !leaves.contains(it))
        };
        let in_views = leaves.iter().flat_map(|&it| mapping.view_attributes(it));
        let in_views: Vec<_> = in_views.collect();
        // In a complex instance two attributes may have one name. Both then get their entity's too.
        let name = |attribute: AttributeId| {
            let (_, name) = in_views.iter().find(|(id, _)| *id == attribute)?;
            let is_shared = (in_views.iter()).any(|(id, other)| *id != attribute && other == name);
            (!is_shared).then(|| name.clone())
        };
        let attributes = plan.slots().map(|slot| slot.attribute);
        Self {
            leaves: join(plan.label.split('+').filter(|part| !is_implied(part)), "+"),
            attributes: attributes
                .map(|id| (id, name(id).unwrap_or_else(|| mapping.path(id))))
                .collect(),
        }
    }
}

fn no_such_instance(id: i64) -> Error {
    Error::NoSuchInstance {
        id: format!("with the _id {id}"),
    }
}

fn plain_text(value: Datum<'_>, base: i64) -> String {
    let mut text = String::new();
    write_plainly(value, base, &mut text);
    text
}
