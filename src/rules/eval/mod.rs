//! Runs compiled code against the instances of a database.

mod assignment;
mod builtins;
mod comparison;
mod conversion;
mod expression;
mod format;
mod instances;
mod layout;
mod like;
mod memo;
mod notes;
mod operators;
mod population;
mod query;
mod statement;
mod type_names;

use rustc_hash::FxHashMap;

use super::program::{MistakeId, Program, RoutineId, RoutineKind};
use super::value::{LayoutId, Logical, Tag, Value};
use crate::Error;
use crate::database::files::File;
use crate::reader::RecordReader;
use crate::resolve::model::AggregateKind;
use layout::Layouts;
use memo::{Key, Memo, Subject};
use notes::Notes;
use population::Population;

/// How deep calls, derived attributes and comparisons of instances may nest.
pub(super) const MAX_DEPTH: usize = 2_000;

/// How deep aggregates and constructed instances may nest.
const MAX_VALUE_DEPTH: u32 = 128;

/// One evaluation may take this many steps, and more in a large file, as a rule may read all of it.
/// A step is a call, a turn of a loop, an attribute read or an element handled.
const BASE_STEPS: u64 = 10_000_000;
const STEPS_PER_BYTE: u64 = 20;

/// One value may hold this many others, and as many more as the file can, at two bytes each.
const BASE_VALUES: u64 = 1_000_000;

/// Below this many steps, running a function again is as quick as looking its result up.
const STEPS_WORTH_REMEMBERING: u64 = 12;

/// One routine needs less stack than this, since its expressions nest no deeper than the parser's limit.
const STACK_RESERVE: usize = 1 << 20;
const STACK_GROWTH: usize = 16 << 20;

/// Why an evaluation ended without a result.
#[derive(Debug)]
pub(super) enum Stop {
    Faulty(MistakeId),
    TooManySteps,
    TooDeep,
    TooLarge,
    Database(Error),
}

/// The box keeps a result as small as a value.
pub(super) type Evaluated<T = Value> = Result<T, Box<Stop>>;

impl From<Error> for Box<Stop> {
    fn from(error: Error) -> Self {
        Self::new(Stop::Database(error))
    }
}

pub(super) struct Evaluator<'a, 'r> {
    pub program: &'a Program,
    reader: &'a RecordReader<'r>,
    pub layouts: Layouts<'a>,
    pub population: Population,
    /// The frames of the running routines.
    stack: Vec<Value>,
    /// Where the running routine's frame starts.
    base: usize,
    routines: Vec<RoutineState>,
    depth: usize,
    steps_left: u64,
    /// The file that the limits, the population and the remembered results are for.
    file: Option<&'a File>,
    max_steps: u64,
    max_values: u64,
    /// Whether the result so far rests on a reference to nothing, a value of the wrong kind or an
    /// unknown entity. Such damage is a structural problem, and is reported as one.
    has_read_damage: bool,
    /// Whether the bounds of an attribute are being worked out.
    is_finding_bounds: bool,
    memo: Memo,
    /// What USEDIN gives most often, shared to spare an allocation each time.
    empty_bag: Value,
    constants: FxHashMap<RoutineId, Value>,
    /// The results of constant expressions, by site.
    once: Vec<Option<Value>>,
    /// By site, and by what decides the subject's TYPEOF.
    type_tests: FxHashMap<(u32, TypeKey), Value>,
    type_names: FxHashMap<TypeKey, Value>,
    /// The pairs of instances met in the comparison that is under way.
    compared: FxHashMap<(i64, i64), Logical>,
    /// Set while a broken rule is evaluated again, to find what it reads.
    notes: Option<Notes>,
}

#[derive(Clone, Copy, Default)]
struct RoutineState {
    /// Where its latest frame starts, for the routines declared in it.
    base: usize,
    /// Whether any call has been costly enough for results to be remembered.
    is_costly: bool,
}

/// All that TYPEOF depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TypeKey {
    Instance(LayoutId),
    /// With the simple and aggregation types that the value has.
    Value(Tag, &'static [&'static str]),
}

/// Runs `work` with enough stack that shallow evaluations need not each obtain their own.
pub(super) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_RESERVE * 3 / 2, STACK_GROWTH, work)
}

impl<'a, 'r> Evaluator<'a, 'r> {
    pub fn new(program: &'a Program, reader: &'a RecordReader<'r>) -> Self {
        Self {
            program,
            reader,
            layouts: Layouts::new(&program.mapping, reader.mapping()),
            population: Population::default(),
            stack: Vec::new(),
            base: 0,
            routines: vec![RoutineState::default(); program.routines.len()],
            depth: 0,
            steps_left: 0,
            file: None,
            max_steps: BASE_STEPS,
            max_values: BASE_VALUES,
            has_read_damage: false,
            is_finding_bounds: false,
            memo: Memo::default(),
            empty_bag: Value::collection(AggregateKind::Bag, Vec::new()),
            constants: FxHashMap::default(),
            once: vec![None; program.sites as usize],
            type_tests: FxHashMap::default(),
            type_names: FxHashMap::default(),
            compared: FxHashMap::default(),
            notes: None,
        }
    }

    /// Begins an evaluation about the instance `id`, under the limits that suit the size of its file.
    pub fn start_at(&mut self, id: i64) -> Result<(), Error> {
        let file = self.reader.file_of(id);
        let file_id = file.map(|it| it.id);
        if file_id != self.file.map(|it| it.id) {
            let sql = "SELECT coalesce((SELECT size FROM _file WHERE id = ?), 0)";
            let bytes: i64 = self
                .reader
                .tables
                .connection
                .query_row(sql, [file_id], |row| row.get(0))?;
            let bytes = bytes.unsigned_abs();
            self.max_steps = BASE_STEPS.saturating_add(bytes.saturating_mul(STEPS_PER_BYTE));
            self.max_values = (BASE_VALUES + bytes / 2).min(u64::from(u32::MAX - 1));
            (self.file, self.population, self.memo) =
                (file, Population::default(), Memo::default());
        }
        self.start(0);
        Ok(())
    }

    /// Begins an evaluation that has the whole allowance of steps, in an empty frame.
    pub fn start(&mut self, frame_size: usize) {
        self.stack.clear();
        self.stack.resize(frame_size, Value::Indeterminate);
        self.resume(false);
    }

    /// Begins another evaluation in the frame that the last one began in.
    pub fn resume(&mut self, has_read_damage: bool) {
        (self.base, self.depth) = (0, 0);
        (self.steps_left, self.has_read_damage) = (self.max_steps, has_read_damage);
    }

    pub fn set_self(&mut self, value: Value) {
        self.stack[0] = value;
    }

    pub fn has_read_damage(&self) -> bool {
        self.has_read_damage
    }

    /// The part of its allowance of steps that the last evaluation used, from 0 to 1.
    pub fn effort(&self) -> f64 {
        1.0 - self.steps_left as f64 / self.max_steps as f64
    }

    /// Why an evaluation stopped, in words. A failure of the database is an error, not a cause.
    pub fn cause(&self, stop: Stop) -> Result<String, Error> {
        Ok(match stop {
            Stop::Faulty(id) => {
                let it = self.program.diagnostic(id);
                let hint = it
                    .hint()
                    .map(|hint| format!("; {hint}"))
                    .unwrap_or_default();
                format!(
                    "{}:{}:{}: {}{hint}",
                    it.file(),
                    it.line(),
                    it.column(),
                    it.message()
                )
            }
            Stop::TooManySteps => format!("it takes more than {} steps", self.max_steps),
            Stop::TooDeep => format!(
                "its calls nest more than {MAX_DEPTH} deep, as when data refers back to itself"
            ),
            Stop::TooLarge => format!(
                "it builds a value of more than {} elements or {MAX_VALUE_DEPTH} levels",
                self.max_values
            ),
            Stop::Database(error) => return Err(error),
        })
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Evaluated<()> {
        let left = self.steps_left.checked_sub(steps as u64);
        self.steps_left = left.unwrap_or(0);
        left.map(drop).ok_or_else(|| Box::new(Stop::TooManySteps))
    }

    /// Every value that is built from others passes through here.
    fn within_limits(&self, value: Value) -> Evaluated {
        let size = value.size();
        if u64::from(size.values) > self.max_values || size.depth > MAX_VALUE_DEPTH {
            return Err(Box::new(Stop::TooLarge));
        }
        Ok(value)
    }

    /// Every recursion on data passes through here.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Evaluated<T>) -> Evaluated<T> {
        if self.depth == MAX_DEPTH {
            return Err(Box::new(Stop::TooDeep));
        }
        self.spend(1)?;
        self.depth += 1;
        let result = stacker::maybe_grow(STACK_RESERVE, STACK_GROWTH, || work(self));
        self.depth -= 1;
        result
    }

    /// Runs `work`, and tells whether it read damage, without that counting for the caller.
    #[inline]
    fn isolated<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Evaluated<T>,
    ) -> Evaluated<(T, bool)> {
        let before = std::mem::take(&mut self.has_read_damage);
        let result = work(self)?;
        Ok((result, std::mem::replace(&mut self.has_read_damage, before)))
    }

    /// The result that is remembered under `key`, or else that of `work`.
    fn remembered(&mut self, key: Key, work: impl FnOnce(&mut Self) -> Evaluated) -> Evaluated {
        let (value, is_damaged) = match self.memo.get(&key) {
            Some(known) => known,
            None => {
                let result = self.isolated(work)?;
                self.memo.insert(key, result.clone());
                result
            }
        };
        self.has_read_damage |= is_damaged;
        Ok(value.into_new_instance())
    }

    /// Calls a routine of one parameter.
    pub fn call_with(&mut self, id: RoutineId, argument: Value) -> Evaluated {
        self.stack.push(argument);
        self.call(id, self.stack.len() - 1)
    }

    /// Calls a function whose arguments lie on the stack from `base` on.
    fn call(&mut self, id: RoutineId, base: usize) -> Evaluated {
        let routine = &self.program[id];
        let is_costly =
            self.routines[id.0 as usize].is_costly || routine.kind == RoutineKind::Extracted;
        let may_remember = is_costly && !routine.is_nested && !self.notes_calls();
        let key = may_remember.then(|| Key::new(Subject::Routine(id), &self.stack[base..]));
        let steps_before = self.steps_left;
        let result = match key.flatten() {
            Some(key) => self.remembered(key, |it| it.enter(id, base)),
            None => self.enter(id, base),
        };
        self.routines[id.0 as usize].is_costly |=
            steps_before - self.steps_left >= STEPS_WORTH_REMEMBERING;
        self.stack.truncate(base);
        result
    }

    /// Runs a routine on the arguments that lie from `base` on, and leaves its frame there.
    fn enter(&mut self, id: RoutineId, base: usize) -> Evaluated {
        let routine = &self.program[id];
        self.stack
            .resize(base + routine.frame_size, Value::Indeterminate);
        let caller = std::mem::replace(&mut self.base, base);
        let earlier = std::mem::replace(&mut self.routines[id.0 as usize].base, base);
        let result = self.nested(|it| {
            for (slot, ty) in (base..).zip(&routine.parameters) {
                if ty.may_convert() {
                    it.stack[slot] = it.convert(it.stack[slot].clone(), ty)?;
                }
            }
            let result = it.run(&routine.body)?;
            it.convert(result, &routine.result)
        });
        (self.base, self.routines[id.0 as usize].base) = (caller, earlier);
        result
    }

    /// Runs the statements of a global rule, and leaves its frame in place for its clauses.
    pub fn start_global_rule(&mut self, id: RoutineId) -> Evaluated<()> {
        let routine = &self.program[id];
        self.start(routine.frame_size);
        self.routines[id.0 as usize].base = 0;
        self.run(&routine.body).map(drop)
    }
}
