//! Stores derived attributes in tables, and keeps those current.

use rusqlite::Connection;
use rusqlite::types::Value as SqlValue;

use super::computed::Computed;
use super::eval::{Evaluator, with_stack};
use super::failures::Failures;
use super::listing::find_declaration;
use super::program::{Attribute, AttributeKind, Program, Selector};
use super::value::Symbol;
use crate::database::Tables;
use crate::database::files::{self, File};
use crate::mapping::snake_case;
use crate::reader::RecordReader;
use crate::resolve::model::{EntityId, Named};
use crate::sql::quoted;
use crate::{Database, Result, RulesError, Schema, suggest};

/// A table of `(_id, value)` that holds a derived attribute.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DerivedTable {
    /// Such as `product_definition__name`.
    pub name: String,
    /// It has one for every instance of its entity. The value is NULL where the attribute is `?`.
    pub rows: u64,
    /// How many more values are NULL because the expression is faulty or passed a limit.
    pub failures: u64,
    /// Why the first of those failed.
    pub cause: Option<String>,
}

/// A derived attribute, as the instances of one entity have it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Target {
    entity: EntityId,
    attribute: Symbol,
}

impl Database {
    /// Works out derived attributes and stores each in a table `<entity>__<attribute>`.
    ///
    /// A name is `ENTITY.ATTRIBUTE`, or `ENTITY` for all of its derived attributes, as EXPRESS or
    /// SQL spells them. With no names, it refreshes those that are stored. Imports, removals and
    /// migrations keep the tables current. Edits in SQL do not, and dropping a table ends its upkeep.
    pub fn derive(&mut self, names: &[impl AsRef<str>]) -> Result<Vec<DerivedTable>> {
        let session = self.write()?;
        let tables = session.tables()?;
        let program = Program::compile(&session.schema)?;
        let stored = stored(&session.connection)?;
        let mut targets = Vec::new();
        for name in names {
            for target in targets_named(&program, name.as_ref())? {
                let table = target.table_name(&program);
                if !stored.iter().any(|it| it.table == table)
                    && !targets.contains(&(table.clone(), target))
                {
                    create_table(&tables, &program, &table, target)?;
                }
                targets.retain(|(known, _)| *known != table);
                targets.push((table, target));
            }
        }
        if names.is_empty() {
            targets.extend(
                stored
                    .into_iter()
                    .filter_map(|it| Some((it.table.clone(), it.target(&program)?))),
            );
        }
        let filled = fill(&tables, program, targets, &files::all(&session.connection)?)?;
        session.connection.commit()?;
        Ok(filled)
    }
}

/// Adds the rows of newly imported files to the tables of derived attributes, if there are any.
pub(crate) fn derive_for_files(
    tables: &Tables<'_>,
    schema: &Schema,
    file_ids: &[i64],
) -> Result<()> {
    let program = Program::compile(schema)?;
    let targets = stored(tables.connection)?
        .into_iter()
        .filter_map(|it| Some((it.table.clone(), it.target(&program)?)))
        .collect();
    let mut files = files::all(tables.connection)?;
    files.retain(|file| file_ids.contains(&file.id));
    fill(tables, program, targets, &files).map(drop)
}

pub(crate) fn has_stored_attributes(connection: &Connection) -> Result<bool> {
    Ok(connection.prepare("SELECT 1 FROM _derived")?.exists([])?)
}

/// Forgets the saved violations, and works the stored attributes out again under the new schema.
///
/// `renamed` gives the new name of an entity that has one; its tables keep their names. The result
/// names the tables that were dropped because the schema no longer derives their attribute.
pub(crate) fn refresh_after_migration(
    tables: &Tables<'_>,
    schema: &Schema,
    renamed: &dyn Fn(&str) -> Option<String>,
) -> Result<Vec<String>> {
    let connection = tables.connection;
    super::check::forget_saved(connection)?;
    let stored = stored(connection)?;
    if stored.is_empty() {
        return Ok(Vec::new());
    }
    let program = Program::compile(schema)?;
    let (mut targets, mut dropped) = (Vec::new(), Vec::new());
    for mut it in stored {
        it.entity = renamed(&it.entity).unwrap_or(it.entity);
        if let Some(target) = it.target(&program) {
            connection.execute(
                "UPDATE _derived SET entity = ? WHERE table_name = ?",
                [&it.entity, &it.table],
            )?;
            targets.push((it.table, target));
        } else {
            connection.execute("DELETE FROM _derived WHERE table_name = ?", [&it.table])?;
            connection.execute_batch(&format!("DROP TABLE {}", quoted(&it.table)))?;
            dropped.push(it.table);
        }
    }
    fill(tables, program, targets, &files::all(connection)?)?;
    Ok(dropped)
}

/// A row of `_derived`.
struct Stored {
    table: String,
    entity: String,
    attribute: String,
}

impl Stored {
    fn target(&self, program: &Program) -> Option<Target> {
        let target = Target {
            entity: program.mapping.model.entity_named(&self.entity)?,
            attribute: program.symbols.find(&self.attribute)?,
        };
        let attribute = program.attribute(target.entity, target.attribute)?;
        is_derived(program, target.entity, attribute).then_some(target)
    }
}

/// The stored attributes, short of those whose tables the user has dropped.
fn stored(connection: &Connection) -> Result<Vec<Stored>> {
    let sql = "DELETE FROM _derived WHERE table_name NOT IN (SELECT name FROM main.sqlite_schema WHERE type = 'table')";
    connection.execute(sql, [])?;
    let mut statement = connection.prepare("SELECT table_name, entity, attribute FROM _derived")?;
    let rows = statement.query_map([], |row| {
        let (table, entity, attribute) = row.try_into()?;
        Ok(Stored {
            table,
            entity,
            attribute,
        })
    })?;
    Ok(rows.collect::<Result<_, _>>()?)
}

impl Target {
    fn table_name(self, program: &Program) -> String {
        format!(
            "{}__{}",
            program.mapping[self.entity].table,
            snake_case(&program[self.attribute])
        )
    }
}

/// Whether `entity` or any subtype derives it, as `si_unit` does the dimensions of a `named_unit`.
fn is_derived(program: &Program, entity: EntityId, attribute: &Attribute) -> bool {
    let mapping = &program.mapping;
    let relatives = mapping
        .entity_ids()
        .filter(|&it| mapping.is_a(it, entity) || mapping.is_a(entity, it));
    (relatives.flat_map(|it| &program[it].attributes))
        .any(|it| it.origin == attribute.origin && matches!(it.kind, AttributeKind::Derived(..)))
}

fn targets_named(program: &Program, name: &str) -> Result<Vec<Target>> {
    let (entity_name, wanted) = name
        .split_once('.')
        .map_or((name, None), |(a, b)| (a, Some(b)));
    let not_derived = |hint| RulesError::NotDerived {
        schema: program.mapping.model.name.clone(),
        name: name.to_owned(),
        hint,
    };
    let Named::Entity(entity) = find_declaration(&program.mapping, entity_name)? else {
        return Err(not_derived(Some(format!("{entity_name} is a type, not an entity"))).into());
    };
    let lineage = program.lineage(entity);
    let derived: Vec<_> = program
        .derived_attributes(lineage)
        .into_iter()
        .map(|(_, it)| it.name)
        .collect();
    let target = |attribute| Target { entity, attribute };
    let Some(wanted) = wanted else {
        return match derived.is_empty() {
            true => Err(not_derived(None).into()),
            false => Ok(derived.into_iter().map(target).collect()),
        };
    };
    let is_wanted = |name: &str| name.eq_ignore_ascii_case(wanted) || snake_case(name) == wanted;
    let mut attributes = lineage
        .iter()
        .rev()
        .flat_map(|&owner| &program[owner].attributes);
    let hint = match attributes.find(|it| is_wanted(&program[it.name])) {
        Some(found) if is_derived(program, entity, found) => return Ok(vec![target(found.name)]),
        Some(_) => Some(format!(
            "SQL can read it already; `stepdb schema describe {entity_name}` says where"
        )),
        None => {
            let names: Vec<_> = derived.iter().map(|&it| snake_case(&program[it])).collect();
            let closest = suggest::closest(wanted, names.iter().map(String::as_str));
            let all = || (!names.is_empty()).then(|| format!("it derives {}", names.join(", ")));
            closest.map(|it| format!("did you mean {it}?")).or_else(all)
        }
    };
    Err(not_derived(hint).into())
}

fn create_table(tables: &Tables<'_>, program: &Program, table: &str, target: Target) -> Result<()> {
    if tables.has_object(table) || program.mapping.relations().contains_key(table) {
        return Err(RulesError::TableTaken {
            table: table.to_owned(),
        }
        .into());
    }
    let sql = format!(
        r#"CREATE TABLE {} ("_id" INTEGER PRIMARY KEY, "value" ANY) STRICT"#,
        quoted(table)
    );
    tables.connection.execute_batch(&sql)?;
    let names = [
        table,
        &program.mapping.model[target.entity].name,
        &program[target.attribute],
    ];
    tables.connection.execute(
        "INSERT INTO _derived (table_name, entity, attribute) VALUES (?, ?, ?)",
        names,
    )?;
    Ok(())
}

/// Replaces the rows of `files` in each table.
fn fill(
    tables: &Tables<'_>,
    mut program: Program,
    targets: Vec<(String, Target)>,
    files: &[File],
) -> Result<Vec<DerivedTable>> {
    let selector =
        |(_, it): &(_, Target)| program.add_selector(Selector::within(it.entity, it.attribute));
    let selectors: Vec<_> = targets.iter().map(selector).collect();
    let reader = RecordReader::new(tables)?;
    let mut evaluator = Evaluator::new(&program, &reader);
    let fill_table = |((name, target), selector): ((String, Target), _)| {
        let table = quoted(&name);
        let mut delete = tables
            .connection
            .prepare(&format!("DELETE FROM {table} WHERE _id BETWEEN ? AND ?"))?;
        let mut insert = tables
            .connection
            .prepare(&format!("INSERT INTO {table} (_id, value) VALUES (?, ?)"))?;
        let (mut rows, mut failures) = (0, Failures::default());
        for file in files {
            delete.execute([file.base, file.last_id])?;
            failures.start_file();
            for id in reader.ids_of(file, target.entity)? {
                let mut value = SqlValue::Null;
                if failures.allows_attempt() {
                    evaluator.start_at(id)?;
                    match evaluator.attribute_at(id, selector) {
                        Ok(result) => value = Computed::new(&evaluator, &result).into_sql(),
                        Err(stop) => failures.record(&evaluator, *stop)?,
                    }
                }
                rows += insert.execute((id, value))? as u64;
            }
        }
        Ok(DerivedTable {
            name,
            rows,
            failures: failures.count,
            cause: failures.first_cause,
        })
    };
    with_stack(|| targets.into_iter().zip(selectors).map(fill_table).collect())
}
