//! Finds instances by their number in a file, or by the key that people know them by.

use rusqlite::Connection;

use crate::database::files::{self, File};
use crate::family::{ifc, step};
use crate::mapping::Storage;
use crate::resolve::model::AttributeId;
use crate::sql::quoted;
use crate::{Database, Error, Result};

impl Database {
    /// The `_id` of the instance with this number in each file that has one, or in `file` alone.
    pub fn instance_ids(&self, step_id: i64, file: Option<&str>) -> Result<Vec<i64>> {
        let session = self.read()?;
        let connection = &session.connection;
        let mut lookup = connection.prepare("SELECT 1 FROM _instance WHERE _id = ?")?;
        let mut ids = Vec::new();
        for file in chosen_files(connection, file)? {
            let id = file.base.checked_add(step_id);
            let id = id.filter(|id| file.ids().contains(id));
            ids.extend(if lookup.exists([id])? { id } else { None });
        }
        if ids.is_empty() {
            return Err(Error::NoSuchInstance {
                id: format!("#{step_id}"),
            });
        }
        Ok(ids)
    }

    /// The `_id` of each instance whose GlobalId or product id is `key`, in all files or in `file`.
    ///
    /// It is an error if there is none. Letter case counts.
    pub fn instances_with_key(&self, key: &str, file: Option<&str>) -> Result<Vec<i64>> {
        let session = self.read()?;
        let tables = session.tables()?;
        let (connection, mapping) = (tables.connection, tables.mapping);
        let files = chosen_files(connection, file)?;
        let (mut ids, mut sought) = (Vec::new(), "key".to_owned());
        for (entity, name) in [ifc::keys::KEY, step::keys::KEY] {
            let declaring = mapping.model.entity_named(entity).into_iter();
            let mut attributes = declaring.flat_map(|entity| mapping.attribute_ids(entity));
            let is_key = |&id: &AttributeId| {
                mapping.model[id].name.eq_ignore_ascii_case(name)
                    && matches!(mapping[id].storage, Storage::Value(_))
            };
            let Some(attribute) = attributes.find(is_key) else {
                continue;
            };
            sought = mapping.path(attribute);
            if !tables.has(attribute.entity) {
                continue;
            }
            let table = quoted(&mapping[attribute.entity].table);
            let column = quoted(&mapping[attribute].name);
            let sql = format!("SELECT _id FROM {table} WHERE _id BETWEEN ? AND ? AND {column} = ?");
            let mut statement = connection.prepare(&sql)?;
            for file in &files {
                for id in statement.query_map((file.base, file.last_id, key), |row| row.get(0))? {
                    ids.push(id?);
                }
            }
        }
        if ids.is_empty() {
            return Err(Error::NoSuchInstance {
                id: format!("whose {sought} is '{key}'"),
            });
        }
        Ok(ids)
    }
}

fn chosen_files(connection: &Connection, name: Option<&str>) -> Result<Vec<File>> {
    match name {
        Some(_) => Ok(vec![files::find(connection, name)?]),
        None => files::all(connection),
    }
}
