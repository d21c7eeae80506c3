//! The rows of `_type`.

use rusqlite::{Connection, params};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::codec::{Plan, Signature};
use crate::sql::loaders::Loader;

/// Gives each signature its id, so that a thread with no connection can.
pub(crate) struct TypeTable {
    /// Every recorded type.
    pub signatures: FxHashMap<i64, Signature>,
    ids: FxHashMap<Signature, i64>,
    next_id: i64,
}

impl TypeTable {
    pub fn load(connection: &Connection) -> Result<Self> {
        let mut table = Self {
            signatures: FxHashMap::default(),
            ids: FxHashMap::default(),
            next_id: 1,
        };
        let mut statement = connection
            .prepare("SELECT id, keywords, former_keywords IS NULL FROM _type ORDER BY id")?;
        for row in statement.query_map([], |row| <(i64, Option<String>, bool)>::try_from(row))? {
            let (id, keywords, is_as_written) = row?;
            table.next_id = id.saturating_add(1);
            if let Some(signature) = keywords.as_deref().map(Signature::parse) {
                // A type that a migration changed may change back, which new instances must not.
                if is_as_written {
                    table.ids.entry(signature.clone()).or_insert(id);
                }
                table.signatures.insert(id, signature);
            }
        }
        Ok(table)
    }

    pub fn id_of(&mut self, signature: &Signature) -> i64 {
        *self.ids.entry(signature.clone()).or_insert_with(|| {
            self.next_id += 1;
            self.next_id - 1
        })
    }

    /// Makes sure that the row for an id from [`Self::id_of`] exists.
    pub fn record(connection: &Connection, id: i64, plan: &Plan) -> Result<()> {
        let sql = format!("{} ON CONFLICT DO NOTHING", Loader::types().insert(1));
        connection.prepare_cached(&sql)?.execute(params![
            id,
            plan.label,
            plan.signature.to_string()
        ])?;
        Ok(())
    }
}
