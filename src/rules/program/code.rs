//! Expressions and statements with every name resolved: what the evaluator runs.
//!
//! As in the syntax tree, whatever repeats without nesting is a list, so the depth is bounded.

use std::rc::Rc;

use super::{Builtin, MistakeId, RoutineId, SelectorId};
use crate::express::ast::Operator;
use crate::resolve::model::{AggregateKind, AttributeId, EntityId, TypeId};
use crate::rules::value::{Logical, Symbol, Value};

#[derive(Debug, Clone)]
pub(in crate::rules) enum Expr {
    Constant(Value),
    /// A CONSTANT of a schema, which is worked out when it is first read.
    NamedConstant(RoutineId),
    Variable(Variable),
    /// Every instance of an entity, in a global rule.
    Population(EntityId),
    Call(RoutineId, Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    /// USEDIN with a role that is known beforehand. `None` is any role.
    UsedIn(Box<Expr>, Option<Role>),
    Construct(EntityId, Vec<(AttributeId, Expr)>),
    /// The part of an instance that one entity declares, as an operand of `||`.
    Part(Box<Expr>, EntityId),
    Path(Box<Expr>, Vec<Step>),
    Not(Box<Expr>),
    /// AND or OR. The first operand with this value decides it: FALSE for AND, and TRUE for OR.
    Junction(Logical, Vec<Expr>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// Each element with how often it is repeated.
    Initializer(Vec<(Expr, Option<Expr>)>),
    /// The low bound, the item and the high bound, with the two comparisons between them.
    Interval(Box<[Expr; 3]>, [Operator; 2]),
    Query(Box<Query>),
    /// `SIZEOF(QUERY(...)) > 0`, which can stop at the first match.
    Any(Box<Query>),
    /// An expression that reads no variable and no data, with the number under which it is cached.
    Once(u32, Box<Expr>),
    TypeTest(Box<TypeTest>),
    /// The set of all that the first operand leads to, without going through those in the second.
    /// The routine gives the values that are one step on from another.
    Reachable(RoutineId, Box<[Expr; 2]>),
    /// Stands for an expression that could not be compiled. Evaluating it fails.
    Faulty(MistakeId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::rules) enum Variable {
    /// A slot in the running routine's frame.
    Local(usize),
    /// A slot in the frame of a routine in which the running one is declared.
    Outer(RoutineId, u32),
}

#[derive(Debug, Clone)]
pub(in crate::rules) enum Step {
    Attribute(SelectorId),
    Group(EntityId),
    Index(Expr),
    Range(Expr, Expr),
}

/// An explicit attribute, as instances of one entity have it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::rules) struct Role {
    pub entity: EntityId,
    pub attribute: AttributeId,
}

#[derive(Debug, Clone)]
pub(in crate::rules) struct Query {
    pub name: Symbol,
    pub slot: usize,
    pub source: Expr,
    pub condition: Expr,
}

/// `names IN TYPEOF(subject)` or `names * TYPEOF(subject)`, where `names` is constant. It is worked
/// out once for each type of instance.
#[derive(Debug, Clone)]
pub(in crate::rules) struct TypeTest {
    /// The number under which its results are cached.
    pub site: u32,
    pub names: Expr,
    pub operator: Operator,
    pub subject: Expr,
}

#[derive(Debug, Clone)]
pub(in crate::rules) enum Statement {
    Assign(Place, Expr),
    /// `x := x + a + b`, which adds to an aggregate without copying it.
    Append(usize, Vec<Expr>, Declared),
    /// The arguments, and the places to which VAR parameters are copied back.
    Call(RoutineId, Vec<Expr>, Vec<(usize, Place)>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// The selector, the labels and statements of each action, and what is done otherwise.
    Case(Expr, Vec<(Vec<Expr>, Vec<Statement>)>, Vec<Statement>),
    Repeat(Box<Repeat>),
    Return(Expr),
    Escape,
    Skip,
}

/// A variable, or a part of one, that can be assigned to.
#[derive(Debug, Clone)]
pub(in crate::rules) struct Place {
    pub variable: Variable,
    pub steps: Vec<Step>,
    pub ty: Declared,
}

#[derive(Debug, Clone)]
pub(in crate::rules) struct Repeat {
    /// The counter's slot, with its first value, its last and its increment.
    pub counter: Option<(usize, [Expr; 3])>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

/// What a declared type tells the compiler about names, and the evaluator about converting a value.
#[derive(Debug, Clone, Default)]
pub(in crate::rules) enum Declared {
    /// A simple or generic type, or one that is not known.
    #[default]
    Other,
    Entity(EntityId),
    Defined(TypeId),
    Aggregate(Rc<DeclaredAggregate>),
}

#[derive(Debug)]
pub(in crate::rules) struct DeclaredAggregate {
    /// `None` for AGGREGATE, which leaves a value's kind alone.
    pub kind: Option<AggregateKind>,
    pub bounds: Option<[Expr; 2]>,
    pub element: Declared,
}

impl Declared {
    /// Whether a value may change when it is given this type.
    pub fn may_convert(&self) -> bool {
        matches!(self, Self::Defined(_) | Self::Aggregate(_))
    }

    pub fn aggregate_of(element: Self) -> Self {
        Self::Aggregate(Rc::new(DeclaredAggregate {
            kind: None,
            bounds: None,
            element,
        }))
    }
}

impl Place {
    pub fn local(slot: usize, ty: Declared) -> Self {
        Self {
            variable: Variable::Local(slot),
            steps: Vec::new(),
            ty,
        }
    }

    /// The expression that reads it.
    pub fn value(&self) -> Expr {
        Expr::Variable(self.variable).with_steps(self.steps.clone())
    }
}

impl Expr {
    pub const INDETERMINATE: Self = Self::Constant(Value::Indeterminate);

    pub fn local(slot: usize) -> Self {
        Self::Variable(Variable::Local(slot))
    }

    pub fn is_local(&self, slot: usize) -> bool {
        matches!(self, Self::Variable(Variable::Local(own)) if *own == slot)
    }

    pub fn binary(left: Self, operator: Operator, right: Self) -> Self {
        Self::Chain(Box::new(left), vec![(operator, right)])
    }

    /// The operands and the operator, if it has just two operands.
    pub fn as_binary(&self) -> Option<(&Self, Operator, &Self)> {
        match self {
            Self::Chain(left, rest) if rest.len() == 1 => Some((left, rest[0].0, &rest[0].1)),
            _ => None,
        }
    }

    /// The argument, if it calls this built-in function of one argument.
    pub fn argument_of(&self, builtin: Builtin) -> Option<&Self> {
        match self {
            Self::Builtin(own, arguments) if *own == builtin => arguments.first(),
            _ => None,
        }
    }

    pub fn with_steps(self, mut steps: Vec<Step>) -> Self {
        match self {
            _ if steps.is_empty() => self,
            Self::Path(base, mut earlier) => {
                earlier.append(&mut steps);
                Self::Path(base, earlier)
            }
            _ => Self::Path(Box::new(self), steps),
        }
    }

    /// Whether `test` holds for it or for any expression in it.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        let within = |inner: &Self| inner.contains(test);
        test(self)
            || match self {
                Self::Constant(_) | Self::Variable(_) | Self::Population(_) | Self::Faulty(_) => {
                    false
                }
                Self::NamedConstant(_) | Self::Once(..) => false,
                Self::Call(_, all) | Self::Builtin(_, all) | Self::Junction(_, all) => {
                    all.iter().any(within)
                }
                Self::UsedIn(inner, _) | Self::Part(inner, _) | Self::Not(inner) => within(inner),
                Self::Construct(_, values) => values.iter().any(|(_, value)| within(value)),
                Self::Path(base, steps) => {
                    within(base)
                        || steps.iter().any(|step| match step {
                            Step::Attribute(_) | Step::Group(_) => false,
                            Step::Index(index) => within(index),
                            Step::Range(first, last) => within(first) || within(last),
                        })
                }
                Self::Chain(first, rest) => within(first) || rest.iter().any(|(_, it)| within(it)),
                Self::Initializer(elements) => elements
                    .iter()
                    .any(|(value, count)| within(value) || count.iter().any(within)),
                Self::Interval(operands, _) => operands.iter().any(within),
                Self::Reachable(_, operands) => operands.iter().any(within),
                Self::Query(query) | Self::Any(query) => {
                    within(&query.source) || within(&query.condition)
                }
                Self::TypeTest(test) => within(&test.subject),
            }
    }

    pub fn reads(&self, slot: usize) -> bool {
        self.contains(&|expr| expr.is_local(slot))
    }
}
