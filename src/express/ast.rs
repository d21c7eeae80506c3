//! The syntax tree. It holds spans of the source in place of text.
//!
//! Whatever can repeat without nesting, such as a run of operators, is a list. So the tree is never
//! deeper than the parser's limit allows, and may be walked and dropped recursively.

#![allow(
    dead_code,
    reason = "the tree is complete, though nothing reads type labels or a real's precision"
)]

use super::Span;

/// An identifier, where it is written.
pub(crate) type Name = Span;

#[derive(Debug)]
pub(crate) struct Schema {
    pub name: Name,
    /// From `SCHEMA` to the semicolon after `END_SCHEMA`.
    pub span: Span,
    pub interfaces: Vec<Interface>,
    pub declarations: Vec<Declaration>,
}

#[derive(Debug)]
pub(crate) struct Interface {
    pub kind: InterfaceKind,
    pub schema: Name,
    /// Empty when the whole schema is interfaced.
    pub items: Vec<InterfaceItem>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum InterfaceKind {
    Use,
    Reference,
}

#[derive(Debug)]
pub(crate) struct InterfaceItem {
    pub name: Name,
    pub alias: Option<Name>,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub name: Name,
    pub kind: DeclarationKind,
}

#[derive(Debug)]
pub(crate) enum DeclarationKind {
    Entity(Entity),
    Type(DefinedType),
    Constant(Constant),
    SubtypeConstraint(SubtypeConstraint),
    Function(Algorithm),
    Procedure(Algorithm),
    Rule(Rule),
}

#[derive(Debug)]
pub(crate) struct Constant {
    pub ty: Type,
    pub value: Expression,
}

#[derive(Debug, Default)]
pub(crate) struct Entity {
    pub is_abstract: bool,
    pub subtypes: Option<SupertypeExpression>,
    pub supertypes: Vec<Name>,
    pub explicit: Vec<ExplicitAttribute>,
    pub derived: Vec<DerivedAttribute>,
    pub inverses: Vec<InverseAttribute>,
    pub unique_rules: Vec<UniqueRule>,
    pub domain_rules: Vec<DomainRule>,
}

/// `name`, `SELF\group.name` or `SELF\group.name RENAMED renamed`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct AttributeName {
    pub group: Option<Name>,
    pub name: Name,
    pub renamed: Option<Name>,
}

#[derive(Debug)]
pub(crate) struct ExplicitAttribute {
    pub names: Vec<AttributeName>,
    pub optional: bool,
    pub ty: Type,
}

#[derive(Debug)]
pub(crate) struct DerivedAttribute {
    pub name: AttributeName,
    pub ty: Type,
    /// `None` in an outline, unless it starts with SELF.
    pub value: Option<Expression>,
    /// Where the type, `:=` and the value are written.
    pub text: Span,
}

impl DerivedAttribute {
    /// The inherited attribute that is the whole of its value, as in `:= SELF\group.name`.
    pub(crate) fn repeats(&self) -> Option<(Name, Name)> {
        let Expression::Qualified(base, qualifiers) = self.value.as_ref()? else {
            return None;
        };
        match (&**base, &qualifiers[..]) {
            (Expression::SelfValue(_), &[Qualifier::Group(group), Qualifier::Attribute(name)]) => {
                Some((group, name))
            }
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(crate) struct InverseAttribute {
    pub name: AttributeName,
    pub aggregate: Option<(AggregateKind, Option<Bounds>)>,
    pub source: Name,
    pub attribute: AttributeName,
}

#[derive(Debug)]
pub(crate) struct UniqueRule {
    pub label: Option<Name>,
    pub attributes: Vec<AttributeName>,
}

#[derive(Debug)]
pub(crate) struct DomainRule {
    pub label: Option<Name>,
    pub condition: Expression,
    /// Where the condition is written.
    pub text: Span,
}

#[derive(Debug)]
pub(crate) enum SupertypeExpression {
    Entity(Name),
    OneOf(Vec<SupertypeExpression>),
    And(Vec<SupertypeExpression>),
    AndOr(Vec<SupertypeExpression>),
}

#[derive(Debug)]
pub(crate) struct SubtypeConstraint {
    pub entity: Name,
    pub is_abstract: bool,
    pub total_over: Vec<Name>,
    pub subtypes: Option<SupertypeExpression>,
}

#[derive(Debug)]
pub(crate) struct DefinedType {
    pub underlying: UnderlyingType,
    pub domain_rules: Vec<DomainRule>,
}

#[derive(Debug)]
pub(crate) enum UnderlyingType {
    Concrete(Type),
    Constructed(ConstructedType),
}

/// An enumeration or a select. Both are lists of names that other types may extend.
#[derive(Debug)]
pub(crate) struct ConstructedType {
    pub kind: ConstructedKind,
    pub extensible: bool,
    pub generic_entity: bool,
    pub based_on: Option<Name>,
    pub items: Vec<Name>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ConstructedKind {
    Enumeration,
    Select,
}

#[derive(Debug)]
pub(crate) enum Type {
    Integer,
    Real {
        precision: Option<Box<Expression>>,
    },
    Number,
    Boolean,
    Logical,
    String(Option<Box<Width>>),
    Binary(Option<Box<Width>>),
    Named(Name),
    Aggregate(Box<Aggregate>),
    Generic {
        label: Option<Name>,
    },
    /// In an edition 1 schema, `keyword` may be the name of a declaration instead.
    GenericEntity {
        keyword: Name,
        label: Option<Name>,
    },
}

#[derive(Debug)]
pub(crate) struct Width {
    pub size: Expression,
    pub fixed: bool,
}

#[derive(Debug)]
pub(crate) struct Aggregate {
    pub kind: AggregateKind,
    pub bounds: Option<Bounds>,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum AggregateKind {
    Array,
    List,
    Set,
    Bag,
    General { label: Option<Name> },
}

#[derive(Debug)]
pub(crate) struct Bounds {
    pub lower: Expression,
    pub upper: Expression,
}

/// A function, a procedure or the working part of a rule. It is empty in an outline.
#[derive(Debug, Default)]
pub(crate) struct Algorithm {
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub declarations: Vec<Declaration>,
    pub locals: Vec<LocalVariable>,
    pub body: Vec<Statement>,
}

#[derive(Debug, Default)]
pub(crate) struct Rule {
    pub entities: Vec<Name>,
    pub algorithm: Algorithm,
    pub domain_rules: Vec<DomainRule>,
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub names: Vec<Name>,
    pub is_var: bool,
    pub ty: Type,
}

#[derive(Debug)]
pub(crate) struct LocalVariable {
    pub names: Vec<Name>,
    pub ty: Type,
    pub initial: Option<Expression>,
}

#[derive(Debug)]
pub(crate) enum Statement {
    Alias {
        name: Name,
        target: Expression,
        body: Vec<Statement>,
    },
    Assignment {
        target: Expression,
        value: Expression,
    },
    Call {
        procedure: Name,
        arguments: Vec<Expression>,
    },
    Case {
        selector: Expression,
        actions: Vec<CaseAction>,
        otherwise: Option<Box<Statement>>,
    },
    Compound(Vec<Statement>),
    If {
        condition: Expression,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Repeat {
        control: Box<RepeatControl>,
        body: Vec<Statement>,
    },
    Return(Option<Expression>),
    Escape,
    Skip,
    Null,
}

#[derive(Debug)]
pub(crate) struct CaseAction {
    pub labels: Vec<Expression>,
    pub statement: Statement,
}

#[derive(Debug)]
pub(crate) struct RepeatControl {
    pub increment: Option<Increment>,
    pub while_condition: Option<Expression>,
    pub until_condition: Option<Expression>,
}

#[derive(Debug)]
pub(crate) struct Increment {
    pub variable: Name,
    pub from: Expression,
    pub to: Expression,
    pub by: Option<Expression>,
}

#[derive(Debug)]
pub(crate) enum Expression {
    Integer(Span),
    Real(Span),
    String(Span),
    Binary(Span),
    /// `None` is UNKNOWN.
    Logical(Option<bool>),
    Indeterminate,
    SelfValue(Span),
    Name(Name),
    /// A function call or an entity constructor, which only the name tells apart.
    Call(Name, Vec<Expression>),
    Qualified(Box<Expression>, Vec<Qualifier>),
    Unary(UnaryOperator, Box<Expression>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    Aggregate(Vec<Element>),
    Interval(Box<Interval>),
    Query(Box<Query>),
}

#[derive(Debug)]
pub(crate) enum Qualifier {
    Attribute(Name),
    Group(Name),
    Index(Expression),
    Range(Box<Bounds>),
}

#[derive(Debug)]
pub(crate) struct Element {
    pub value: Expression,
    pub repetition: Option<Expression>,
}

#[derive(Debug)]
pub(crate) struct Interval {
    pub low: Expression,
    pub low_operator: Operator,
    pub item: Expression,
    pub high_operator: Operator,
    pub high: Expression,
}

#[derive(Debug)]
pub(crate) struct Query {
    pub variable: Name,
    pub source: Expression,
    pub condition: Expression,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum UnaryOperator {
    Plus,
    Minus,
    Not,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Same,
    NotSame,
    In,
    Like,
    Add,
    Subtract,
    Or,
    Xor,
    Multiply,
    Divide,
    Div,
    Mod,
    And,
    Combine,
    Power,
}
