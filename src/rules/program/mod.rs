//! A schema's rules, functions and derived attributes, compiled.

mod builtin;
mod code;
mod lookup;

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::value::Symbol;
use crate::Schema;
use crate::express::{self, Diagnostic, Mistake, SchemaText, Span};
use crate::mapping::Mapping;
use crate::resolve::model::{AggregateKind, AttributeId, Bounds, EntityId, Named, TypeId};
use crate::suggest::closest;
pub(super) use builtin::Builtin;
pub(super) use code::{
    Declared, DeclaredAggregate, Expr, Place, Query, Repeat, Role, Statement, Step, TypeTest,
    Variable,
};

pub(super) struct Program {
    pub mapping: Arc<Mapping>,
    sources: Arc<[SchemaText]>,
    pub symbols: Symbols,
    pub entities: Vec<EntityCode>,
    pub types: Vec<TypeCode>,
    pub routines: Vec<Routine>,
    pub rules: Vec<Rule>,
    pub global_rules: Vec<GlobalRule>,
    pub selectors: Vec<Selector>,
    selector_ids: FxHashMap<Selector, SelectorId>,
    pub mistakes: Vec<PlacedMistake>,
    /// The functions, procedures and constants of all the schemas, for a name that is not in scope.
    pub routines_by_name: FxHashMap<Symbol, RoutineId>,
    pub attribute_names: FxHashSet<Symbol>,
    /// Those of the entities that an interfaced schema declares and the model lacks.
    pub outside_attribute_names: FxHashSet<Symbol>,
    /// The items of all enumerations, each with its type if only one has it.
    pub items: FxHashMap<Symbol, Option<TypeId>>,
    /// The entities and types whose declared name is not theirs alone, or not their name in the model.
    pub renamed: FxHashMap<Symbol, Vec<Named>>,
    pub selects_listing: FxHashMap<Named, Vec<TypeId>>,
    /// For an explicit attribute whose bounds are no constants, a routine that takes the instance. It
    /// gives the lower and the upper bound of each level of the aggregate in turn.
    pub computed_bounds: FxHashMap<AttributeId, RoutineId>,
    /// How many expressions have a cached result.
    pub sites: u32,
}

macro_rules! ids {
    ($($id:ident indexes $field:ident: $item:ty;)*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(super) struct $id(pub u32);

        impl Index<$id> for Program {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }
    )*};
}

ids! {
    RoutineId indexes routines: Routine;
    RuleId indexes rules: Rule;
    SelectorId indexes selectors: Selector;
    MistakeId indexes mistakes: PlacedMistake;
}

#[derive(Default)]
pub(super) struct Symbols {
    by_name: FxHashMap<String, Symbol>,
    /// As each was first spelt.
    names: Vec<String>,
}

pub(super) struct EntityCode {
    /// As its own schema declares it.
    pub name: Symbol,
    /// Those that it declares or redeclares itself.
    pub attributes: Vec<Attribute>,
    pub rules: Vec<RuleId>,
    /// The UNIQUE rules that name a derived or inverse attribute, which the tables cannot check.
    pub unique_rules: Vec<RuleId>,
}

pub(super) struct TypeCode {
    /// As its own schema declares it.
    pub name: Symbol,
    pub underlying: Declared,
    pub is_select: bool,
    pub items: Vec<Symbol>,
    pub rules: Vec<RuleId>,
}

pub(super) struct Attribute {
    pub name: Symbol,
    /// The entity that first declares it, and its name there. Redeclarations share it.
    pub origin: (EntityId, Symbol),
    pub ty: Declared,
    pub kind: AttributeKind,
}

#[derive(Clone, Copy)]
pub(super) enum AttributeKind {
    Explicit(AttributeId),
    /// A redeclaration that only renames it or narrows its type.
    Narrowed,
    /// The routine takes the instance. The excerpt has its type, `:=` and its expression.
    Derived(RoutineId, Excerpt),
    Inverse(Role, Option<(AggregateKind, Bounds)>),
}

/// An attribute as an expression names it. Each type of instance resolves it to a slot once.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Selector {
    pub name: Symbol,
    /// The entity in which to look first, which tells apart attributes of one name.
    pub entity: Option<EntityId>,
    /// Whether a group qualifier names the entity, so that other instances give `?`.
    pub is_group: bool,
}

/// A function, a procedure, a constant, a derived attribute, or the statements of a global rule.
#[derive(Default)]
pub(super) struct Routine {
    pub name: String,
    /// They take the first slots of the frame.
    pub parameters: Vec<Declared>,
    /// The positions of the VAR parameters.
    pub var_parameters: Vec<usize>,
    pub result: Declared,
    pub frame_size: usize,
    pub body: Vec<Statement>,
    /// Declared in another routine, whose variables it may read, so its results are not remembered.
    pub is_nested: bool,
    /// It may give another result for the same arguments in another file.
    pub sees_populations: bool,
    pub kind: RoutineKind,
    /// For a test of two arguments, a routine that gives for the first all the values of the second
    /// for which the test can be TRUE.
    pub candidates: Option<RoutineId>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum RoutineKind {
    #[default]
    Function,
    Procedure,
    Constant,
    /// Cut out of a function by the compiler, so that its results can be remembered.
    Extracted,
}

/// One clause of a WHERE, or a UNIQUE rule, whose condition is then the list of its attributes.
pub(super) struct Rule {
    /// `IfcAddress.WR1`
    pub name: String,
    pub text: Excerpt,
    /// SELF is in the first slot, unless the rule is global.
    pub condition: Expr,
    pub frame_size: usize,
    /// The variables of a global rule that the condition reads, for messages.
    pub variables: Vec<(Symbol, usize)>,
}

pub(super) struct GlobalRule {
    pub routine: RoutineId,
    /// Those that it is FOR.
    pub entities: Vec<EntityId>,
    pub clauses: Vec<RuleId>,
}

pub(super) struct PlacedMistake {
    /// The position of its file among the schema's sources.
    pub source: usize,
    pub mistake: Mistake,
    pub unknown_name: Option<String>,
    /// Whether it became [`Expr::Faulty`]. Other mistakes still let the code run.
    pub is_fatal: bool,
}

/// A piece of a schema's text.
#[derive(Clone, Copy)]
pub(super) struct Excerpt {
    pub source: usize,
    pub span: Span,
}

impl Selector {
    /// `x\entity.name`
    pub fn within(entity: EntityId, name: Symbol) -> Self {
        Self {
            name,
            entity: Some(entity),
            is_group: true,
        }
    }
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        let next = Symbol(self.names.len() as u32);
        let entry = self.by_name.entry(name.to_ascii_lowercase());
        *entry.or_insert_with(|| {
            self.names.push(name.to_owned());
            next
        })
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        let as_it_is = self.by_name.get(name);
        (as_it_is.or_else(|| self.by_name.get(&name.to_ascii_lowercase()))).copied()
    }
}

impl Index<Symbol> for Program {
    type Output = str;

    #[inline]
    fn index(&self, symbol: Symbol) -> &str {
        &self.symbols.names[symbol.0 as usize]
    }
}

impl Index<EntityId> for Program {
    type Output = EntityCode;

    #[inline]
    fn index(&self, id: EntityId) -> &EntityCode {
        &self.entities[id.0 as usize]
    }
}

impl Index<TypeId> for Program {
    type Output = TypeCode;

    #[inline]
    fn index(&self, id: TypeId) -> &TypeCode {
        &self.types[id.0 as usize]
    }
}

impl Program {
    pub fn empty(schema: &Schema) -> Self {
        Self {
            mapping: schema.mapping.clone(),
            sources: schema.sources.clone(),
            symbols: Symbols::default(),
            entities: Vec::new(),
            types: Vec::new(),
            routines: Vec::new(),
            rules: Vec::new(),
            global_rules: Vec::new(),
            selectors: Vec::new(),
            selector_ids: FxHashMap::default(),
            mistakes: Vec::new(),
            routines_by_name: FxHashMap::default(),
            attribute_names: FxHashSet::default(),
            outside_attribute_names: FxHashSet::default(),
            items: FxHashMap::default(),
            renamed: FxHashMap::default(),
            selects_listing: FxHashMap::default(),
            computed_bounds: FxHashMap::default(),
            sites: 0,
        }
    }

    pub fn add_routine(&mut self, routine: Routine) -> RoutineId {
        self.routines.push(routine);
        RoutineId(self.routines.len() as u32 - 1)
    }

    pub fn add_selector(&mut self, selector: Selector) -> SelectorId {
        *self.selector_ids.entry(selector).or_insert_with(|| {
            self.selectors.push(selector);
            SelectorId(self.selectors.len() as u32 - 1)
        })
    }

    /// A number under which to cache the result of an expression.
    pub fn add_site(&mut self) -> u32 {
        self.sites += 1;
        self.sites - 1
    }

    /// `ty` without the defined types that it goes through.
    pub fn underlying<'a>(&'a self, mut ty: &'a Declared) -> &'a Declared {
        while let Declared::Defined(id) = ty {
            ty = &self[*id].underlying;
        }
        ty
    }

    pub fn text(&self, Excerpt { source, span }: Excerpt) -> String {
        express::on_one_line(span.of(&self.sources[source].text))
    }

    pub fn diagnostic(&self, id: MistakeId) -> Diagnostic {
        Diagnostic::new(&self.sources[self[id].source], self.with_suggestion(id))
    }

    pub fn mistake_ids(&self) -> impl Iterator<Item = MistakeId> + use<> {
        (0..self.mistakes.len() as u32).map(MistakeId)
    }

    /// The wanted mistakes, each once, in the order of the text.
    pub fn warnings(&self, is_wanted: impl Fn(&PlacedMistake) -> bool) -> Vec<Diagnostic> {
        let mut ids: Vec<_> = self
            .mistake_ids()
            .filter(|&id| is_wanted(&self[id]))
            .collect();
        let place = |id: MistakeId| (self[id].source, self[id].mistake.span.start);
        ids.sort_by_key(|&id| place(id));
        ids.dedup_by_key(|id| place(*id));
        ids.into_iter().map(|id| self.diagnostic(id)).collect()
    }

    /// The first fatal mistake after the first `known` mistakes.
    pub fn first_fatal_mistake(&self, known: usize) -> Option<MistakeId> {
        let position = self.mistakes[known..].iter().position(|it| it.is_fatal)?;
        Some(MistakeId((known + position) as u32))
    }

    /// Finding a suggestion is slow, so it waits until the mistake is shown.
    pub fn with_suggestion(&self, id: MistakeId) -> Mistake {
        let known = self.symbols.names.iter().map(String::as_str);
        let suggestion = self[id]
            .unknown_name
            .as_ref()
            .and_then(|name| closest(name, known.filter(|it| !it.eq_ignore_ascii_case(name))));
        self[id].mistake.clone().suggesting(suggestion)
    }
}
