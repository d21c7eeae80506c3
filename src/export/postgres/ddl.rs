//! A schema's scripts for PostgreSQL.

use rusqlite::Connection;

use super::own_tables;
use crate::sql::postgres::{Objects, SETTINGS, in_batches};
use crate::sql::{catalog, join};
use crate::{Result, Schema};

impl Schema {
    /// The script that creates every table, key, index and view in PostgreSQL.
    ///
    /// It commits as it goes, because a large schema has more objects than one transaction can lock.
    pub fn postgres_ddl(&self) -> Result<String> {
        let objects = self.postgres_objects()?;
        let catalog = catalog::of(&self.mapping)
            .into_iter()
            .flat_map(|table| table.inserts(&table.rows));
        let statements = objects
            .preliminaries()
            .into_iter()
            .chain(objects.statements())
            .chain(catalog);
        Ok(format!(
            "-- SCHEMA {}, as stepdb maps it to PostgreSQL\n\n{SETTINGS}{}",
            self.name(),
            in_batches(statements)
        ))
    }

    /// The parameterised INSERT statement of every table in PostgreSQL.
    pub fn postgres_loaders(&self) -> Result<String> {
        let tables = self.postgres_objects()?.tables;
        Ok(join(tables.iter().map(|table| table.insert() + ";\n"), ""))
    }

    fn postgres_objects(&self) -> Result<Objects> {
        let empty = Connection::open_in_memory()?;
        empty.execute_batch(&crate::sql::format::own_tables())?;
        let entities = self.mapping.entity_ids().collect();
        Ok(Objects::of_entities(&self.mapping, &entities).with_own(own_tables::read(&empty)?))
    }
}
