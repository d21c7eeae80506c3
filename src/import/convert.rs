//! Turns each statement of a file into rows, and reports what is wrong with it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::codec::{
    Destination, Encoder, Finding, NumberMap, PlanId, Plans, ProblemKind, RowSet, Targets,
    Validator, excerpt,
};
use crate::database::files::File;
use crate::mapping::Mapping;
use crate::part21::{Header, ParseError, Parser, Statement, StatementKind};
use crate::{Encoding, Problem, ReadErrorKind};

/// How many problems are kept to show why a strict database refuses a file.
const EXAMPLES: usize = 10;

pub(super) struct Converter<'a> {
    context: Context<'a>,
    pub rows: RowSet,
    parser: &'a mut Parser,
    pub instances: u64,
    pub problems: u64,
    pub examples: Vec<Problem>,
    /// The index of the current DATA section, once there is one.
    section: Option<i64>,
    /// What is wrong with the current statement.
    findings: Vec<Finding>,
    /// The number of each `@20` that the REFERENCE section defines.
    external_values: FxHashSet<i64>,
    has_guessed_fragment: bool,
}

/// What is known about a file before its second pass.
pub(super) struct Context<'a> {
    pub mapping: &'a Mapping,
    pub plans: &'a mut Plans,
    pub numbers: NumberMap,
    pub type_ids: FxHashMap<PlanId, i64>,
    pub file: &'a File,
    pub encoding: Option<Encoding>,
}

impl<'a> Converter<'a> {
    pub fn new(context: Context<'a>, parser: &'a mut Parser) -> Self {
        parser.start_file();
        let rows = RowSet::new(context.mapping);
        Self {
            context,
            rows,
            parser,
            instances: 0,
            problems: 0,
            examples: Vec::new(),
            section: None,
            findings: Vec::new(),
            external_values: FxHashSet::default(),
            has_guessed_fragment: false,
        }
    }

    /// Whether any statement so far was not UTF-8.
    pub fn has_guessed_encoding(&self) -> bool {
        self.has_guessed_fragment || self.parser.has_guessed_encoding()
    }

    pub fn statement(&mut self, statement: &Statement<'_>) -> Result<(), ReadErrorKind> {
        match statement.kind {
            StatementKind::Instance => self.instance(statement)?,
            StatementKind::Header => self.header_entity(statement),
            StatementKind::Anchor => self.keep("anchor", statement),
            StatementKind::Reference => {
                self.external_values.extend(statement.value_number());
                self.keep("reference", statement);
            }
            StatementKind::DataSection => {
                self.section = Some(self.section.map_or(0, |previous| previous + 1));
                self.keep("data", statement);
            }
            StatementKind::Stray => {
                self.keep_unreadable("unreadable", statement, "it is not an instance")
            }
            StatementKind::Outside if statement.text().starts_with("SIGNATURE") => {
                self.keep("outside", statement)
            }
            StatementKind::Outside => self.keep_unreadable(
                "outside",
                statement,
                "it lies outside the exchange structure",
            ),
        }
        if !self.findings.is_empty() {
            self.report(statement);
        }
        let fits = self
            .context
            .file
            .base
            .checked_add(self.parser.highest_number)
            .is_some();
        fits.then_some(()).ok_or(ReadErrorKind::IdsExhausted)
    }

    fn instance(&mut self, statement: &Statement<'_>) -> Result<(), ReadErrorKind> {
        let Context {
            mapping,
            plans,
            numbers,
            type_ids,
            file,
            encoding,
        } = &mut self.context;
        let instance = match self.parser.instance(statement) {
            Ok(instance) => instance,
            Err(ParseError::Limit(kind)) => return Err(kind),
            Err(ParseError::Syntax(cause)) => {
                self.keep_unreadable("unreadable", statement, cause);
                return Ok(());
            }
        };
        let plan_id = plans.of_instance(mapping, &instance);
        let plan = &plans[plan_id];
        if instance.complex && plan.signature.keywords.len() < instance.parts().count() {
            self.keep_unreadable("unreadable", statement, "it has the same part twice");
            return Ok(());
        }
        if !numbers.claim(instance.number) {
            self.findings.push(ProblemKind::DuplicateId.with(format!(
                "#{} is defined again; the first definition counts",
                instance.number
            )));
            self.keep("duplicate", statement);
            return Ok(());
        }
        let id = file
            .base
            .checked_add(instance.number)
            .ok_or(ReadErrorKind::IdsExhausted)?;
        let type_id = *type_ids.get(&plan_id).ok_or(ReadErrorKind::Changed)?;
        let targets = Targets { numbers, plans };
        if let Some(repair) = &instance.repair {
            self.findings.push(ProblemKind::Syntax.with(repair));
        }
        let mut encoder = Encoder::new(mapping, targets, file.base, *encoding);
        encoder.instance(plan, &instance, &mut self.rows);
        // Debug builds validate every instance, so that each test also checks the encoder's proof.
        if !encoder.has_proved_valid() || cfg!(debug_assertions) {
            let before = self.findings.len();
            Validator {
                mapping,
                targets,
                problems: &mut self.findings,
            }
            .instance(plan, &instance);
            debug_assert!(!encoder.has_proved_valid() || self.findings.len() == before);
            let undefined = instance
                .value_names()
                .filter(|number| !self.external_values.contains(number));
            self.findings.extend(undefined.map(|number| {
                ProblemKind::Syntax.with(format!("no REFERENCE section defines @{number}"))
            }));
        }
        self.rows.open(Destination::Instance).push_integers([
            Some(id),
            Some(type_id),
            Some(statement.line as i64),
        ]);
        if self.section > Some(0) {
            self.rows
                .open(Destination::Section)
                .push_integers([Some(id), self.section]);
        }
        self.instances += 1;
        Ok(())
    }

    fn header_entity(&mut self, statement: &Statement<'_>) {
        match Header::default().push(statement, self.parser, self.context.encoding) {
            Ok(()) => self.findings.extend(
                self.parser
                    .parameter_repair()
                    .map(|repair| ProblemKind::Syntax.with(repair)),
            ),
            Err(ParseError::Syntax(cause)) => self.keep_unreadable("header", statement, cause),
            // Reading the header before the first pass has refused such a file.
            Err(ParseError::Limit(_)) => {}
        }
    }

    fn keep_unreadable(&mut self, kind: &str, statement: &Statement<'_>, cause: &str) {
        let message = format!(
            "cannot read `{}`: {cause}; it is kept in _fragment",
            excerpt(&statement.text())
        );
        self.findings.push(ProblemKind::Syntax.with(message));
        self.keep(kind, statement);
    }

    /// Stores the statement in `_fragment`, as text.
    fn keep(&mut self, kind: &str, statement: &Statement<'_>) {
        let number = statement.number();
        self.parser.highest_number = self.parser.highest_number.max(number.unwrap_or(0));
        self.has_guessed_fragment |= statement.is_guessed();
        let external = number.filter(|_| statement.kind == StatementKind::Reference);
        let rows = self.rows.open(Destination::Fragment);
        rows.push_integers([
            Some(self.context.file.id),
            Some(statement.line as i64),
            external,
        ]);
        rows.push_text(Some(kind));
        rows.push_text(Some(&statement.text()));
    }

    fn report(&mut self, statement: &Statement<'_>) {
        let (file, line, number) = (
            self.context.file,
            Some(statement.line as i64),
            statement.number(),
        );
        for finding in self.findings.drain(..) {
            finding.push(file.id, line, number, self.rows.open(Destination::Problem));
            self.problems += 1;
            if self.examples.len() < EXAMPLES {
                self.examples
                    .push(Problem::new(file, line, number, finding));
            }
        }
    }
}
