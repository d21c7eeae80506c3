//! Entities and defined types: first their attributes and items, and then their expressions.

use super::names::KeptBounds;
use super::{Compiler, Frame, Schemas};
use crate::express::{Span, ast};
use crate::mapping::Shape;
use crate::resolve::model::{AttributeId, Definition, EntityId, Named, TypeId};
use crate::rules::program::{
    Attribute, AttributeKind, Declared, EntityCode, Expr, Place, Program, Role, Routine, RoutineId,
    RuleId, Statement, TypeCode,
};

/// Gives the program all that an expression may name, short of routines.
pub(super) fn declare(program: &mut Program, schemas: &Schemas<'_>) {
    let mapping = program.mapping.clone();
    for id in mapping.type_ids() {
        let member = schemas.declarations.defined_type(id);
        (schemas.compiler(program, member.module)).declare_type(id, member.at);
    }
    for id in mapping.entity_ids() {
        let member = schemas.declarations.entity(id);
        let name = schemas.compiler(program, member.module).symbol(member.at);
        program.entities.push(EntityCode {
            name,
            attributes: Vec::new(),
            rules: Vec::new(),
            unique_rules: Vec::new(),
        });
    }
    for (id, declaration) in schemas.declarations.all() {
        if schemas.declarations.in_model(id).is_none() {
            (schemas.compiler(program, declaration.module)).declare_outside(declaration.syntax);
        }
    }
    find_renamed(program);
    // A redeclaration looks into the supertypes, whose lineages are shorter.
    let mut order: Vec<_> = mapping.entity_ids().collect();
    order.sort_by_key(|&id| mapping.model[id].lineage.len());
    for id in order {
        let member = schemas.declarations.entity(id);
        (schemas.compiler(program, member.module)).declare_attributes(id, member.syntax);
    }
}

fn find_renamed(program: &mut Program) {
    let mapping = program.mapping.clone();
    let entities = (mapping.entity_ids())
        .map(|id| (Named::Entity(id), program[id].name, &mapping.model[id].name));
    let types =
        (mapping.type_ids()).map(|id| (Named::Type(id), program[id].name, &mapping.model[id].name));
    let all: Vec<_> = entities.chain(types).collect();
    for &(_, declared, in_model) in &all {
        if !program[declared].eq_ignore_ascii_case(in_model) {
            program.renamed.insert(declared, Vec::new());
        }
    }
    for (named, declared, _) in all {
        if let Some(namesakes) = program.renamed.get_mut(&declared) {
            namesakes.push(named);
        }
    }
}

pub(super) fn define(program: &mut Program, schemas: &Schemas<'_>) {
    let mapping = program.mapping.clone();
    for id in mapping.type_ids() {
        let member = schemas.declarations.defined_type(id);
        let mut compiler = schemas.compiler(program, member.module);
        compiler.start_with_self(None, Declared::Defined(id));
        let rules = compiler.rules(&mapping.model[id].name, &member.syntax.domain_rules);
        program.types[id.0 as usize].rules = rules;
    }
    for id in mapping.entity_ids() {
        let member = schemas.declarations.entity(id);
        (schemas.compiler(program, member.module)).define_entity(id, member.syntax);
    }
}

impl Compiler<'_> {
    fn declare_type(&mut self, id: TypeId, name: ast::Name) {
        let name = self.symbol(name);
        let program = &mut *self.program;
        let (mut underlying, mut items) = (Declared::Other, Vec::new());
        match &program.mapping.model[id].definition {
            Definition::Alias(ty) => underlying = ty.into(),
            Definition::Select(_) => {}
            Definition::Enumeration(enumeration) => {
                items.extend(
                    enumeration
                        .items
                        .iter()
                        .map(|it| program.symbols.intern(it)),
                );
            }
        }
        for &member in program.mapping.direct_members(id) {
            program.selects_listing.entry(member).or_default().push(id);
        }
        for &item in &items {
            (program.items.entry(item))
                .and_modify(|only| *only = None)
                .or_insert(Some(id));
        }
        program.types.push(TypeCode {
            name,
            underlying,
            is_select: matches!(program.mapping.shape_of(id), Shape::Select(_)),
            items,
            rules: Vec::new(),
        });
    }

    /// A function may name the attributes and items of what the root does not need. No instance
    /// will have them, but they are no mistake.
    fn declare_outside(&mut self, syntax: &ast::Declaration) {
        match &syntax.kind {
            ast::DeclarationKind::Entity(entity) => {
                let explicit = entity.explicit.iter().flat_map(|it| &it.names);
                let derived = entity.derived.iter().map(|it| &it.name);
                for name in explicit
                    .chain(derived)
                    .chain(entity.inverses.iter().map(|it| &it.name))
                {
                    let symbol = self.symbol(name.renamed.unwrap_or(name.name));
                    self.program.outside_attribute_names.insert(symbol);
                }
            }
            ast::DeclarationKind::Type(ast::DefinedType {
                underlying: ast::UnderlyingType::Constructed(ty),
                ..
            }) if ty.kind == ast::ConstructedKind::Enumeration => {
                for &item in &ty.items {
                    let symbol = self.symbol(item);
                    self.program.items.entry(symbol).or_default();
                }
            }
            _ => {}
        }
    }

    fn declare_attributes(&mut self, entity: EntityId, syntax: &ast::Entity) {
        let mapping = self.program.mapping.clone();
        let declared = &mapping.model[entity];
        for (index, attribute) in (0..).zip(&declared.attributes) {
            let name = self.program.symbols.intern(&attribute.name);
            self.add_attribute(
                entity,
                Attribute {
                    name,
                    origin: (entity, name),
                    ty: (&attribute.ty).into(),
                    kind: AttributeKind::Explicit(AttributeId { entity, index }),
                },
            );
        }
        for explicit in &syntax.explicit {
            for name in explicit.names.iter().filter(|name| name.group.is_some()) {
                let ty = self.declared(&explicit.ty, KeptBounds::Literals);
                self.declare_attribute(entity, name, ty, AttributeKind::Narrowed);
            }
        }
        for derived in &syntax.derived {
            let routine = self.program.add_routine(Routine::default());
            let ty = self.declared(&derived.ty, KeptBounds::Literals);
            let kind = AttributeKind::Derived(routine, self.excerpt(derived.text));
            self.declare_attribute(entity, &derived.name, ty, kind);
        }
        for inverse in &syntax.inverses {
            let name = self.text(inverse.name.renamed.unwrap_or(inverse.name.name));
            // The model leaves out an inverse of a derived attribute, which then stays unknown.
            let Some(resolved) = declared.inverses.iter().find(|it| it.name == name) else {
                continue;
            };
            let role = Role {
                entity: resolved.source,
                attribute: resolved.attribute,
            };
            let ty = match resolved.aggregate {
                Some(_) => Declared::aggregate_of(Declared::Entity(role.entity)),
                None => Declared::Entity(role.entity),
            };
            let kind = AttributeKind::Inverse(role, resolved.aggregate);
            self.declare_attribute(entity, &inverse.name, ty, kind);
        }
    }

    fn declare_attribute(
        &mut self,
        entity: EntityId,
        name: &ast::AttributeName,
        ty: Declared,
        kind: AttributeKind,
    ) {
        let (old, new) = (
            self.symbol(name.name),
            self.symbol(name.renamed.unwrap_or(name.name)),
        );
        let redeclared = name.group.and_then(|group| {
            let owner = self.supertype(entity, group)?;
            Some(self.program.attribute(owner, old)?.origin)
        });
        self.add_attribute(
            entity,
            Attribute {
                name: new,
                origin: redeclared.unwrap_or((entity, new)),
                ty,
                kind,
            },
        );
    }

    fn add_attribute(&mut self, entity: EntityId, attribute: Attribute) {
        self.program.attribute_names.insert(attribute.name);
        self.program.entities[entity.0 as usize]
            .attributes
            .push(attribute);
    }

    /// The entity in `SELF\group`, which may be known here only by the name that it was declared with.
    pub(super) fn supertype(&self, entity: EntityId, group: ast::Name) -> Option<EntityId> {
        let (lineage, symbol) = (
            self.program.lineage(entity),
            self.program.symbols.find(self.text(group)),
        );
        let by_declared_name = || {
            lineage
                .iter()
                .copied()
                .find(|&it| Some(self.program[it].name) == symbol)
        };
        self.entity(group)
            .filter(|it| lineage.contains(it))
            .or_else(by_declared_name)
    }

    pub(super) fn start_with_self(&mut self, routine: Option<RoutineId>, ty: Declared) {
        self.frame = Frame {
            routine,
            ..Frame::default()
        };
        self.subject = Some(Place::local(self.new_slot(), ty));
    }

    fn define_entity(&mut self, entity: EntityId, syntax: &ast::Entity) {
        let attributes = self.program[entity].attributes.iter();
        let routines: Vec<_> = attributes
            .filter_map(|attribute| match attribute.kind {
                AttributeKind::Derived(routine, _) => Some((routine, attribute.name)),
                _ => None,
            })
            .collect();
        let name = self.program.mapping.model[entity].name.clone();
        for ((routine, attribute), derived) in routines.into_iter().zip(&syntax.derived) {
            if let Some(value) = &derived.value {
                self.derivation(routine, entity, &derived.ty, value);
            }
            self.program.routines[routine.0 as usize].name =
                format!("{name}.{}", &self.program[attribute]);
        }
        self.define_bounds(entity, syntax);
        self.start_with_self(None, Declared::Entity(entity));
        let rules = self.rules(&name, &syntax.domain_rules);
        let unique_rules = (syntax.unique_rules.iter().enumerate())
            .filter_map(|(position, rule)| self.unique_rule(entity, position, rule))
            .collect();
        let code = &mut self.program.entities[entity.0 as usize];
        (code.rules, code.unique_rules) = (rules, unique_rules);
    }

    /// Makes `routine` work out an expression for an instance of `entity`.
    pub(super) fn derivation(
        &mut self,
        routine: RoutineId,
        entity: EntityId,
        ty: &ast::Type,
        value: &ast::Expression,
    ) {
        self.start_with_self(Some(routine), Declared::Entity(entity));
        let result = self.declared(ty, KeptBounds::All);
        let body = vec![Statement::Return(self.expression(value))];
        self.program.routines[routine.0 as usize] = Routine {
            parameters: vec![Declared::Entity(entity)],
            result,
            frame_size: self.frame.size,
            body,
            ..Routine::default()
        };
    }

    /// `None` if all of its attributes are explicit, as the structural check then covers it.
    fn unique_rule(
        &mut self,
        entity: EntityId,
        position: usize,
        syntax: &ast::UniqueRule,
    ) -> Option<RuleId> {
        let (mut elements, mut is_computed) = (Vec::new(), false);
        for name in &syntax.attributes {
            let owner = name
                .group
                .map_or(Some(entity), |it| self.supertype(entity, it))?;
            let symbol = self.symbol(name.name);
            let origin = self.program.attribute(owner, symbol)?.origin;
            let definition = self
                .program
                .definition(self.program.lineage(entity), origin)?;
            is_computed |= !matches!(definition.kind, AttributeKind::Explicit(_));
            let (step, _) = self.attribute_of(owner, symbol, false)?;
            elements.push((Expr::local(0).with_steps(vec![step]), None));
        }
        let (first, last) = (syntax.attributes.first()?, syntax.attributes.last()?);
        let text = Span::to(first.group.unwrap_or(first.name), last.name);
        is_computed.then(|| {
            let name = self.rule_name(
                &self.program.mapping.model[entity].name,
                syntax.label,
                position,
            );
            self.add_rule(name, text, Expr::Initializer(elements))
        })
    }
}
