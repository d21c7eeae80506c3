//! A digest of a set of ids, which Rust and SQL can both work out.
//!
//! It tells whether a table has just the rows that it should, without any being fetched.

use rusqlite::Connection;
use rusqlite::functions::{Aggregate, Context, FunctionFlags};
use rusqlite::types::{FromSql, FromSqlResult, ValueRef};

/// Two different sets have the same digest about once in 2^64 times.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct IdDigest(u64);

impl IdDigest {
    /// The aggregate function that gives it, on stepdb's own connections.
    pub const FUNCTION: &str = "_id_digest";

    /// That of one id. This is SplitMix64, in which every bit of the id bears on every bit of the result.
    #[inline]
    pub fn of(id: i64) -> Self {
        let bits = id.cast_unsigned().wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(bits ^ bits >> 31)
    }

    /// Adds ids that it does not have yet.
    #[inline]
    pub fn add(&mut self, other: Self) {
        self.0 = self.0.wrapping_add(other.0);
    }
}

impl FromSql for IdDigest {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        Ok(Self(value.as_i64()?.cast_unsigned()))
    }
}

pub(super) fn register(connection: &Connection) -> rusqlite::Result<()> {
    let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DIRECTONLY;
    connection.create_aggregate_function(IdDigest::FUNCTION, 1, flags, Function)
}

struct Function;

impl Aggregate<IdDigest, i64> for Function {
    fn init(&self, _: &mut Context<'_>) -> rusqlite::Result<IdDigest> {
        Ok(IdDigest::default())
    }

    fn step(&self, context: &mut Context<'_>, digest: &mut IdDigest) -> rusqlite::Result<()> {
        // A key that is no integer counts as an id that no file has.
        digest.add(IdDigest::of(context.get_raw(0).as_i64().unwrap_or(-1)));
        Ok(())
    }

    fn finalize(&self, _: &mut Context<'_>, digest: Option<IdDigest>) -> rusqlite::Result<i64> {
        Ok(digest.unwrap_or_default().0.cast_signed())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_sql(condition: &str) -> IdDigest {
        let connection = Connection::open_in_memory().unwrap();
        register(&connection).unwrap();
        let ids = "json_each('[0, 1, 2, 3, 4]')";
        let sql = format!(
            "SELECT {}(value) FROM {ids} WHERE {condition}",
            IdDigest::FUNCTION
        );
        connection.query_row(&sql, [], |row| row.get(0)).unwrap()
    }

    #[test]
    fn sql_and_rust_agree_and_sets_of_one_size_and_sum_differ() {
        let mut digest = IdDigest::default();
        assert_eq!(in_sql("0"), digest);
        assert_ne!(in_sql("value = 0"), digest);
        digest.add(IdDigest::of(4));
        digest.add(IdDigest::of(1));
        assert_eq!(in_sql("value IN (1, 4)"), digest);
        assert_ne!(in_sql("value IN (2, 3)"), digest);
    }
}
