//! Compiles syntax trees to a [`Program`], in which every name is a slot, an id or a constant.
//!
//! Compiling never fails. A faulty expression is recorded as a mistake, and becomes code that
//! stops the evaluation which reaches it.

mod bounds;
mod entities;
mod expression;
mod names;
mod qualifiers;
mod routines;
mod searches;
mod shortcuts;
mod statement;

use rustc_hash::FxHashMap;

use super::program::{
    Excerpt, Expr, MistakeId, Place, PlacedMistake, Program, RoutineId, Rule, RuleId,
};
use crate::express::ast::{self, DeclarationKind};
use crate::express::{Mistake, Span};
use crate::resolve::model::EntityId;
use crate::resolve::{self, DeclarationId, Declarations, ModuleId};
use crate::{Schema, SchemaError};
use names::Meaning;

impl Program {
    /// It fails only if the schema's text does not parse, which it did when it was first compiled.
    pub(super) fn compile(schema: &Schema) -> Result<Self, SchemaError> {
        resolve::with_declarations(&schema.sources, schema.name(), |declarations| {
            let mut program = Self::empty(schema);
            let mut schemas = Schemas {
                declarations,
                routines: FxHashMap::default(),
            };
            entities::declare(&mut program, &schemas);
            schemas.declare_routines(&mut program);
            schemas.define_routines(&mut program);
            entities::define(&mut program, &schemas);
            for rule in declarations.rules() {
                if let DeclarationKind::Rule(syntax) = &rule.syntax.kind {
                    (schemas.compiler(&mut program, rule.module)).global_rule(rule.name, syntax);
                }
            }
            program
        })
    }

    /// Adds a routine that takes an instance of `entity`, for an expression from outside the schema.
    pub(super) fn add_expression(
        &mut self,
        entity: EntityId,
        text: &str,
        syntax: &ast::Expression,
    ) -> RoutineId {
        let mut compiler = Compiler::new(self, text);
        let id = compiler.program.add_routine(Default::default());
        compiler.derivation(id, entity, &ast::Type::Generic { label: None }, syntax);
        id
    }

    /// Adds a function from outside the schema, which hides any other of its name.
    pub(super) fn add_function(&mut self, text: &str, syntax: &ast::Declaration) {
        let mut compiler = Compiler::new(self, text);
        if let Some(id) = compiler.declare_routine(syntax) {
            let name = compiler.symbol(syntax.name);
            compiler.program.routines_by_name.insert(name, id);
            compiler.define_routine(id, syntax);
        }
    }
}

/// The schemas that are being compiled.
struct Schemas<'a> {
    declarations: &'a Declarations<'a>,
    routines: FxHashMap<DeclarationId, RoutineId>,
}

impl Schemas<'_> {
    fn compiler<'a>(&'a self, program: &'a mut Program, module: ModuleId) -> Compiler<'a> {
        let (source, text) = self.declarations.source(module);
        Compiler {
            schema: Some((self, module)),
            source,
            sees_populations: false,
            ..Compiler::new(program, text)
        }
    }

    fn declare_routines(&mut self, program: &mut Program) {
        for (id, declaration) in self.declarations.all() {
            let mut compiler = self.compiler(program, declaration.module);
            if let Some(routine) = compiler.declare_routine(declaration.syntax) {
                let name = program.symbols.intern(declaration.name);
                program.routines_by_name.entry(name).or_insert(routine);
                self.routines.insert(id, routine);
            }
        }
    }

    fn define_routines(&self, program: &mut Program) {
        for (id, declaration) in self.declarations.all() {
            if let Some(&routine) = self.routines.get(&id) {
                (self.compiler(program, declaration.module))
                    .define_routine(routine, declaration.syntax);
            }
        }
    }
}

/// Compiles one declaration.
struct Compiler<'a> {
    program: &'a mut Program,
    /// `None` for a text from outside, which sees everything by its name in the model.
    schema: Option<(&'a Schemas<'a>, ModuleId)>,
    source: usize,
    text: &'a str,
    /// The names declared within this declaration, with the innermost last.
    bindings: Vec<(&'a str, Meaning)>,
    frame: Frame,
    /// What SELF stands for.
    subject: Option<Place>,
    /// Whether an entity's name stands for its instances: in a global rule, and in a text from outside.
    sees_populations: bool,
}

/// The slots of the routine or rule that is being compiled.
#[derive(Clone, Copy, Default)]
struct Frame {
    routine: Option<RoutineId>,
    in_use: usize,
    size: usize,
}

impl<'a> Compiler<'a> {
    fn new(program: &'a mut Program, text: &'a str) -> Self {
        Self {
            program,
            schema: None,
            source: 0,
            text,
            bindings: Vec::new(),
            frame: Frame::default(),
            subject: None,
            sees_populations: true,
        }
    }

    fn text(&self, span: Span) -> &'a str {
        span.of(self.text)
    }

    fn excerpt(&self, span: Span) -> Excerpt {
        Excerpt {
            source: self.source,
            span,
        }
    }

    /// Records a mistake that does not keep the code from running.
    fn warn(&mut self, mistake: Mistake) {
        self.record(mistake, None, false);
    }

    fn fail(&mut self, mistake: Mistake, unknown_name: Option<&str>) -> MistakeId {
        self.record(mistake, unknown_name, true)
    }

    fn record(
        &mut self,
        mistake: Mistake,
        unknown_name: Option<&str>,
        is_fatal: bool,
    ) -> MistakeId {
        self.program.mistakes.push(PlacedMistake {
            source: self.source,
            mistake,
            unknown_name: unknown_name.map(str::to_owned),
            is_fatal,
        });
        MistakeId(self.program.mistakes.len() as u32 - 1)
    }

    fn faulty(&mut self, span: Span, message: String) -> Expr {
        Expr::Faulty(self.fail(Mistake::new(span, message), None))
    }

    fn unknown(&mut self, noun: &str, name: ast::Name) -> MistakeId {
        let text = self.text(name);
        let mistake = Mistake::new(name, format!("unknown {noun} `{text}`"));
        if self.is_not_interfaced(name) {
            return self.fail(mistake.with_hint("add it to the list of USE FROM"), None);
        }
        self.fail(mistake, Some(text))
    }

    /// Compiles the clauses of a WHERE. One without a label is named by its position.
    fn rules(&mut self, owner: &str, clauses: &[ast::DomainRule]) -> Vec<RuleId> {
        let compile = |(position, clause): (usize, &ast::DomainRule)| {
            let known_mistakes = self.program.mistakes.len();
            let condition = self.expression(&clause.condition);
            // A faulty rule fails for every instance, and not only where the data leads to the fault.
            let mistake = self.program.first_fatal_mistake(known_mistakes);
            let condition = mistake.map_or(condition, Expr::Faulty);
            let name = self.rule_name(owner, clause.label, position);
            self.add_rule(name, clause.text, condition)
        };
        clauses.iter().enumerate().map(compile).collect()
    }

    fn rule_name(&self, owner: &str, label: Option<ast::Name>, position: usize) -> String {
        match label {
            Some(label) => format!("{owner}.{}", self.text(label)),
            None => format!("{owner}.{}", position + 1),
        }
    }

    fn add_rule(&mut self, name: String, text: Span, condition: Expr) -> RuleId {
        let rule = Rule {
            name,
            text: self.excerpt(text),
            variables: self.variables_read_by(&condition),
            condition,
            frame_size: self.frame.size,
        };
        self.program.rules.push(rule);
        RuleId(self.program.rules.len() as u32 - 1)
    }
}
