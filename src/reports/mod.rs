//! Turns the declarations of reports into SQL text. `family` declares them, and `database` installs them.
//!
//! A report must run in SQLite 3.40 with nothing added. A database has no statistics, so queries fix
//! their join order with CROSS JOIN. A helper view over `_instance` serves as a function: it is only
//! ever looked up by `_id`, in a scalar subquery.

mod inputs;
mod own;
mod views;

pub(crate) use inputs::Inputs;
pub(crate) use own::OF_EVERY_SCHEMA;
pub(crate) use views::views;

/// A report, and the schemas that have it.
pub(crate) struct Definition {
    pub view: &'static View,
    /// What it shows, in one line.
    pub description: &'static str,
    /// A schema with any of these entities, named as their tables are, has the report. If there
    /// are none, every schema has it.
    pub needs_any: &'static [&'static str],
}

/// The view of a report, or a helper view, whose name starts with `_`.
pub(crate) struct View {
    pub name: &'static str,
    pub query: Query,
    /// The views that the query reads.
    pub uses: &'static [&'static View],
    /// The entity tables and link tables that the query reads.
    pub inputs: &'static [Input],
}

/// A table, with the columns that a query reads beside `_id`.
///
/// Where a database lacks the table it has no rows, and where it lacks a column that is NULL.
pub(crate) type Input = (&'static str, &'static [&'static str]);

/// As a rule one SELECT statement, with no semicolon. If it has a WITH clause, it starts with that word.
pub(crate) enum Query {
    Text(&'static str),
    /// For a query that depends on the schema, or is put together from data.
    Generated(fn(&Inputs<'_>) -> String),
    /// No view at all, but common table expressions that become part of each view that uses them.
    /// That view can then read any of them, where a view under it would give only its result.
    Included(&'static str),
}

/// The entity of an instance, as `report_instances` gives it. Look it up by `_id`.
pub(crate) static ENTITY_OF: View = View {
    name: "_entity_of",
    query: Query::Text(
        "SELECT _id, entity FROM _instance CROSS JOIN _type ON _type.id = _instance.type",
    ),
    uses: &[],
    inputs: &[],
};
