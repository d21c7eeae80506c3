//! Checks each file against the WHERE rules and global rules of a schema.

mod checker;
mod reporter;
#[cfg(test)]
mod tests;
mod types;

use std::collections::BTreeMap;
use std::fmt;

use rusqlite::Connection;

use super::eval::with_stack;
use super::program::Program;
use crate::check::{self, BackgroundCheck};
use crate::database::{Session, files};
use crate::reader::RecordReader;
use crate::{Database, Diagnostic, Problem, Result, Schema};
use checker::Checker;
use reporter::Reporter;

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
    checks_structure: bool,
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

    /// Also makes the checks of [`Database::check`], and reports their problems first.
    ///
    /// This is quicker than calling both, as they share a reading of the data and use two cores.
    pub fn structure(mut self, checks_structure: bool) -> Self {
        self.checks_structure = checks_structure;
        self
    }

    /// Also puts what the rules find in `report_violations`, in place of any that are there.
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
            .field("checks_structure", &self.checks_structure)
            .field("saves", &self.saves)
            .finish_non_exhaustive()
    }
}

impl Database {
    /// Calls `report` with every WHERE rule and global rule that is FALSE, and once with each rule
    /// that could not be evaluated. Each file is a population of its own.
    ///
    /// It makes the checks of [`Database::check`] only if [asked to](RuleCheck::structure).
    pub fn check_rules(
        &self,
        check: RuleCheck<'_>,
        mut report: impl FnMut(Problem),
    ) -> Result<RuleSummary> {
        match (check.saves, check.checks_structure) {
            (true, _) => self.check_and_save(check, &mut report),
            (false, true) => self.check_on_two_threads(check, &mut report),
            (false, false) => evaluate(&self.read()?, check, None, &mut report),
        }
    }

    /// A second connection would not see what the first has written, so there is one thread.
    fn check_and_save(
        &self,
        check: RuleCheck<'_>,
        report: &mut dyn FnMut(Problem),
    ) -> Result<RuleSummary> {
        let session = self.write()?;
        if check.checks_structure {
            check::all_problems(&session.tables()?, report)?;
        }
        forget_saved(&session.connection)?;
        let summary = evaluate(&session, check, None, report)?;
        if summary.rules > 0 {
            let sql = "INSERT INTO _rule_check (file, schema_name, checked_on)
                SELECT id, ?, strftime('%Y-%m-%dT%H:%M:%SZ') FROM _file";
            session.connection.execute(sql, [&summary.schema])?;
        }
        session.connection.commit()?;
        Ok(summary)
    }

    fn check_on_two_threads(
        &self,
        check: RuleCheck<'_>,
        report: &mut dyn FnMut(Problem),
    ) -> Result<RuleSummary> {
        std::thread::scope(|scope| {
            let (session, structure) = self.read_twice(|it| BackgroundCheck::start(scope, it))?;
            evaluate(&session, check, Some(structure), report)
        })
    }
}

fn evaluate(
    session: &Session<'_>,
    mut check: RuleCheck<'_>,
    structure: Option<BackgroundCheck>,
    report: &mut dyn FnMut(Problem),
) -> Result<RuleSummary> {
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
    let sql = "SELECT coalesce(sum(instances), 0) FROM _file";
    let instances: i64 = connection.query_row(sql, [], |row| row.get(0))?;
    let (mut done, total) = (0, instances as u64 * Checker::WORK_PER_INSTANCE);
    let reporter = Reporter {
        reader: &RecordReader::new(&tables)?,
        report,
        saves: check.saves,
        progress: &mut |work| {
            done += work;
            if let Some(on_progress) = &mut check.on_progress {
                on_progress(done.min(total), total);
            }
        },
        structure: structure.map(|it| (it, Vec::new())),
    };
    let mut checker = Checker::new(&program, reporter);
    with_stack(|| files.iter().try_for_each(|file| checker.file(file)))?;
    let mut summary = checker.finish()?;
    if given.is_some() && schema.sources.len() > 1 {
        summary.warnings = program.warnings(|mistake| mistake.source == 0);
    }
    Ok(summary)
}

pub(super) fn forget_saved(connection: &Connection) -> Result<()> {
    Ok(connection.execute_batch("DELETE FROM _violation; DELETE FROM _rule_check")?)
}
