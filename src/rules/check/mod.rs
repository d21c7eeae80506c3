//! Checks each file against the WHERE rules and global rules of a schema.

mod checker;
mod types;

use std::collections::BTreeMap;
use std::fmt;

use rusqlite::Connection;

use super::eval::with_stack;
use super::program::Program;
use crate::database::files::{self, File};
use crate::reader::RecordReader;
use crate::{Database, Diagnostic, Problem, Result, Schema};
use checker::{Checker, Listener};

/// How [`Database::check_rules`] is to work.
///
/// ```
/// use stepdb::{Database, Import, Library, RuleCheck};
///
/// # let folder = tempfile::tempdir()?;
/// # let (path, rules) = (folder.path().join("parts.db"), folder.path().join("ours.exp"));
/// # Import::new(&path).path("samples/motor.step").run()?;
/// std::fs::write(&rules, "
///     SCHEMA ours; USE FROM core;
///     RULE few_products FOR (product); WHERE one : SIZEOF(product) <= 1; END_RULE;
///     END_SCHEMA;")?;
/// let check = RuleCheck::new().schema(Library::new().load(&rules, None)?);
/// let mut broken = Vec::new();
/// Database::open(&path)?.check_rules(check, |problem| broken.extend(problem.rule))?;
/// assert_eq!(broken, ["few_products.one"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct RuleCheck<'a> {
    schema: Option<Schema>,
    saves: bool,
    on_progress: Option<Box<dyn FnMut(u64, u64) + 'a>>,
}

/// What [`Database::check_rules`] has to say besides the problems.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleSummary {
    /// The schema whose rules were evaluated.
    pub schema: String,
    /// How many rules it has, counting each clause of a WHERE.
    pub rules: u64,
    /// The text of each rule that was reported, by its name. A message ends with it.
    pub texts: BTreeMap<String, String>,
    /// How often a rule was FALSE and was not reported, because it read a value of the wrong kind,
    /// a reference to nothing, or an instance of an unknown entity.
    pub caused_by_damage: u64,
    /// How many instances are of no entity of the schema, so that no rule applied to them.
    pub instances_outside_schema: u64,
    /// The mistakes in a given schema that builds on others, as the user's own rules do.
    pub warnings: Vec<Diagnostic>,
}

impl<'a> RuleCheck<'a> {
    /// Evaluates the rules of the database's own schema, and changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Evaluates this schema's rules instead. Instances are read as an import under it would read them.
    pub fn schema(mut self, schema: Schema) -> Self {
        self.schema = Some(schema);
        self
    }

    /// Also puts the problems in `report_violations`, in place of any that are there.
    pub fn save(mut self, saves: bool) -> Self {
        self.saves = saves;
        self
    }

    /// Calls `report` now and then with the work done and all the work, in no particular unit.
    pub fn on_progress(mut self, report: impl FnMut(u64, u64) + 'a) -> Self {
        self.on_progress = Some(Box::new(report));
        self
    }
}

impl fmt::Debug for RuleCheck<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("RuleCheck"))
            .field("schema", &self.schema.as_ref().map(Schema::name))
            .field("saves", &self.saves)
            .finish_non_exhaustive()
    }
}

impl Database {
    /// Calls `report` with every WHERE rule and global rule that is FALSE, and once with each rule
    /// that could not be evaluated. Each file is a population of its own.
    ///
    /// It does not repeat the checks of [`Database::check`].
    pub fn check_rules(
        &self,
        check: RuleCheck<'_>,
        report: impl FnMut(Problem),
    ) -> Result<RuleSummary> {
        let session = if check.saves {
            self.write()?
        } else {
            self.read()?
        };
        let (connection, tables) = (&*session.connection, session.tables()?);
        let given = check
            .schema
            .filter(|it| it.fingerprint() != session.version.fingerprint);
        let schema = given.as_ref().unwrap_or(&session.schema);
        let program = Program::compile(schema)?;
        let mut files = files::all(connection)?;
        if program.rules.is_empty() {
            files.clear();
        }
        if check.saves {
            forget_saved(connection)?;
        }
        let sql = "SELECT coalesce(sum(instances), 0) FROM _file";
        let mut listener = Reporter {
            report,
            saves_to: check.saves.then_some(connection),
            on_progress: check.on_progress,
            total: connection.query_row(sql, [], |row| row.get::<_, i64>(0))? as u64
                * Checker::WORK_PER_INSTANCE,
            done: 0,
        };
        let reader = RecordReader::new(&tables)?;
        let mut checker = Checker::new(&program, &reader, &mut listener);
        with_stack(|| files.iter().try_for_each(|file| checker.file(file)))?;
        let mut summary = checker.finish()?;
        drop(reader);
        if given.is_some() && schema.sources.len() > 1 {
            summary.warnings = program.warnings(|mistake| mistake.source == 0);
        }
        if check.saves {
            let sql = "INSERT INTO _rule_check (file, schema_name, checked_on) VALUES (?, ?, strftime('%Y-%m-%dT%H:%M:%SZ'))";
            files
                .iter()
                .try_for_each(|file| connection.execute(sql, (file.id, schema.name())).map(drop))?;
            session.connection.commit()?;
        }
        Ok(summary)
    }
}

pub(super) fn forget_saved(connection: &Connection) -> Result<()> {
    Ok(connection.execute_batch("DELETE FROM _violation; DELETE FROM _rule_check")?)
}

/// Passes problems and progress on to the caller, and saves the problems if asked to.
struct Reporter<'a, 'p, F> {
    report: F,
    saves_to: Option<&'a Connection>,
    on_progress: Option<Box<dyn FnMut(u64, u64) + 'p>>,
    done: u64,
    total: u64,
}

impl<F: FnMut(Problem)> Listener for Reporter<'_, '_, F> {
    fn problem(&mut self, file: &File, problem: Problem) -> Result<()> {
        if let Some(connection) = self.saves_to {
            let sql = "INSERT INTO _violation (file, step_id, kind, rule, message) VALUES (?, ?, ?, ?, ?)";
            let row = (
                file.id,
                problem.step_id,
                problem.kind,
                &problem.rule,
                &problem.message,
            );
            connection.prepare_cached(sql)?.execute(row)?;
        }
        (self.report)(problem);
        Ok(())
    }

    fn progress(&mut self, work: u64) {
        self.done += work;
        if let Some(on_progress) = &mut self.on_progress {
            on_progress(self.done.min(self.total), self.total);
        }
    }
}
