//! The attributes of instances, their users, and constructing new ones.

use super::layout::{Access, Location};
use super::memo::{Key, Subject};
use super::{Evaluated, Evaluator};
use crate::reader::{Datum, Referrer};
use crate::resolve::model::{AggregateKind, AttributeId, Bounds, EntityId};
use crate::rules::program::{AttributeKind, Expr, Role, RoutineId, SelectorId};
use crate::rules::value::{Aggregate, LayoutId, Value};

/// A longer list is remembered, as a loop may ask for it at every turn.
const LONG_LIST: usize = 8;

impl Evaluator<'_, '_> {
    /// `None` if the database has no such instance.
    #[inline]
    pub fn instance(&mut self, id: i64) -> Evaluated<Option<Value>> {
        let record = self.reader.get(id)?;
        Ok(record.map(|record| Value::Stored(id, self.layouts.of_record(&record))))
    }

    /// An attribute of the instance with this `_id`.
    pub fn attribute_at(&mut self, id: i64, selector: SelectorId) -> Evaluated {
        let instance = self.instance(id)?.unwrap_or_default();
        self.attribute(&instance, selector)
    }

    /// `?` if `owner` is no instance, or has no such attribute.
    pub fn attribute(&mut self, owner: &Value, selector: SelectorId) -> Evaluated {
        let Some(layout) = owner.layout() else {
            return Ok(Value::Indeterminate);
        };
        self.spend(1)?;
        let value = match self.layouts.access(self.program, layout, selector) {
            Access::Slot(slot) => self.slot(owner, slot as usize)?,
            Access::BoundedSlot(slot, bounds) => self.bounded_slot(owner, slot, bounds)?,
            Access::Derived(routine) => self.derived(owner, routine)?,
            Access::Inverse(entity, position) => self.inverse(owner, entity, position)?,
            Access::Absent => {
                self.has_read_damage |= self.layouts[layout].is_unknown;
                return Ok(Value::Indeterminate);
            }
        };
        if self.notes.is_some() {
            self.note_attribute(owner, selector, &value);
        }
        Ok(value)
    }

    /// A message gives a derived attribute's value, and not what that is made from.
    fn derived(&mut self, owner: &Value, routine: RoutineId) -> Evaluated {
        let notes = self.notes.take();
        let value = self.call_with(routine, owner.clone());
        self.notes = notes;
        value
    }

    /// The value of an explicit attribute.
    pub fn slot(&mut self, owner: &Value, index: usize) -> Evaluated {
        let (id, layout) = match owner {
            Value::Stored(id, layout) => (*id, *layout),
            Value::Constructed(constructed) => return Ok(constructed.values[index].clone()),
            _ => return Ok(Value::Indeterminate),
        };
        let slot = &self.layouts[layout].slots[index];
        let (ty, location) = (
            &self.program.mapping.model[slot.attribute].ty,
            slot.location,
        );
        let is_derived = slot.is_derived;
        let record = self.reader.get(id)?;
        match record.as_deref().and_then(|record| location.read(record)) {
            None | Some(Datum::Unset) => Ok(Value::Indeterminate),
            Some(Datum::Derived) => {
                self.has_read_damage |= !is_derived;
                Ok(Value::Indeterminate)
            }
            Some(datum @ (Datum::Aggregate(_) | Datum::Typed(_)))
                if datum.items().len() > LONG_LIST =>
            {
                let key = Key::of_instance(Subject::Slot(index as u32), owner);
                self.remembered(key, |it| it.read(datum, ty))
            }
            Some(datum) => self.read(datum, ty),
        }
    }

    fn bounded_slot(&mut self, owner: &Value, slot: u32, bounds: RoutineId) -> Evaluated {
        // A bound may be worked out from the attribute itself, such as from its size.
        if self.is_finding_bounds {
            return self.slot(owner, slot as usize);
        }
        let work = |it: &mut Self| {
            it.is_finding_bounds = true;
            let bounds = it.derived(owner, bounds);
            it.is_finding_bounds = false;
            let value = it.slot(owner, slot as usize)?;
            it.spend(value.size().values as usize)?;
            Ok(with_bounds(
                value,
                bounds?.as_aggregate().map_or(&[], |it| it),
            ))
        };
        match Key::new(Subject::BoundedSlot(slot), std::slice::from_ref(owner)) {
            Some(key) => self.remembered(key, work),
            None => work(self),
        }
    }

    /// The length of an attribute's value, if that is a short, sound list of reals in the database.
    pub(super) fn count_numbers(
        &mut self,
        owner: &Value,
        selector: SelectorId,
    ) -> Evaluated<Option<usize>> {
        let &Value::Stored(id, layout) = owner else {
            return Ok(None);
        };
        let Access::Slot(index) = self.layouts.access(self.program, layout, selector) else {
            return Ok(None);
        };
        let slot = &self.layouts[layout].slots[index as usize];
        if !slot.is_list_of_reals {
            return Ok(None);
        }
        let record = self.reader.get(id)?;
        let Some(Datum::Aggregate(mut items)) =
            record.as_deref().and_then(|it| slot.location.read(it))
        else {
            return Ok(None);
        };
        self.spend(1)?;
        let count = items.len();
        let is_sound = count <= LONG_LIST && items.all(|item| matches!(item, Datum::Real(_)));
        Ok(is_sound.then_some(count))
    }

    fn inverse(&mut self, owner: &Value, entity: EntityId, position: u32) -> Evaluated {
        let AttributeKind::Inverse(role, aggregate) =
            self.program[entity].attributes[position as usize].kind
        else {
            return Ok(Value::Indeterminate);
        };
        let subject = Subject::Inverse(entity.0, position);
        self.with_referrers(owner, Some(role), subject, |it, id, referrers| {
            let is_bag = matches!(aggregate, Some((AggregateKind::Bag, _)));
            let mut users = it.users(id, referrers, Some(role), is_bag)?;
            let Some((kind, bounds)) = aggregate else {
                it.has_read_damage |= users.len() != 1;
                return Ok(users.pop().filter(|_| users.is_empty()).unwrap_or_default());
            };
            let mut users = Aggregate::new(Some(kind), users);
            users.bounds = bounds;
            Ok(users.into())
        })
    }

    /// USEDIN. An instance counts once for each attribute by which it uses `used`.
    pub(super) fn used_in(&mut self, used: &Value, role: Option<Role>) -> Evaluated {
        self.with_referrers(used, role, Subject::UsedIn(role), |it, id, referrers| {
            let users = it.users(id, referrers, role, false)?;
            Ok(match users.is_empty() {
                true => it.empty_bag.clone(),
                false => Value::collection(AggregateKind::Bag, users),
            })
        })
    }

    /// Gives `work` the id of `used` and the referrers that may have the role. Only an instance in
    /// the database has any.
    pub(super) fn with_referrers(
        &mut self,
        used: &Value,
        role: Option<Role>,
        subject: Subject,
        work: impl FnOnce(&mut Self, i64, &[Referrer]) -> Evaluated,
    ) -> Evaluated {
        let &Value::Stored(id, _) = used else {
            return work(self, 0, &[]);
        };
        let attribute = role
            .filter(|_| self.layouts.is_own_schema())
            .map(|role| role.attribute);
        let referrers = self.reader.referrers(id, attribute)?;
        if referrers.len() > LONG_LIST {
            self.remembered(Key::of_instance(subject, used), |it| {
                work(it, id, &referrers)
            })
        } else {
            work(self, id, &referrers)
        }
    }

    fn users(
        &mut self,
        id: i64,
        referrers: &[Referrer],
        role: Option<Role>,
        counts_repeats: bool,
    ) -> Evaluated<Vec<Value>> {
        self.spend(1 + referrers.len())?;
        let mut users = Vec::new();
        for referrer in referrers {
            let Some(user @ Value::Stored(_, layout)) = self.instance(referrer.id)? else {
                continue;
            };
            let uses = match role {
                Some(role) if self.layouts[layout].is_a(role.entity) => {
                    self.uses_by(referrer, layout, role.attribute, id)?
                }
                Some(_) => 0,
                None => 1,
            };
            users.extend(std::iter::repeat_n(
                user,
                if counts_repeats { uses } else { uses.min(1) },
            ));
        }
        Ok(users)
    }

    /// How often a referrer holds `id` in an attribute of the rules' schema.
    pub(super) fn uses_by(
        &self,
        referrer: &Referrer,
        layout: LayoutId,
        attribute: AttributeId,
        id: i64,
    ) -> Evaluated<usize> {
        let layout = &self.layouts[layout];
        let location = layout
            .slot_of(attribute)
            .map(|slot| layout.slots[slot].location);
        Ok(match (location, referrer.attribute) {
            (Some(Location::Attribute(stored, _)), Some(held_in)) if stored == held_in => {
                referrer.count as usize
            }
            (Some(location @ Location::Extra { .. }), None) => {
                let (record, mut count) = (self.reader.get(referrer.id)?, 0);
                if let Some(datum) = record.as_deref().and_then(|record| location.read(record)) {
                    datum.each_reference(&mut |target| count += usize::from(target == id));
                }
                count
            }
            _ => 0,
        })
    }

    /// The attributes of its supertypes are `?` until `||` gives them.
    pub(super) fn construct(
        &mut self,
        entity: EntityId,
        arguments: &[(AttributeId, Expr)],
    ) -> Evaluated {
        let layout = self.layouts.of_entity(entity);
        let mut values = vec![Value::Indeterminate; self.layouts[layout].slots.len()];
        for (attribute, argument) in arguments {
            let value = self.evaluate(argument)?;
            let value = self.convert(value, &self.program.declaration(*attribute).ty)?;
            if let Some(slot) = self.layouts[layout].slot_of(*attribute) {
                values[slot] = value;
            }
        }
        self.within_limits(Value::constructed(layout, values))
    }

    /// `a || b`
    pub(super) fn combine(&mut self, a: &Value, b: &Value) -> Evaluated {
        match a.layout().zip(b.layout()) {
            Some((first, second)) => {
                let layout = self.layouts.of_pair(first, second);
                self.copy(layout, &[b, a], |_| true)
            }
            None => Ok(Value::Indeterminate),
        }
    }

    /// `whole\entity`, as an operand of `||`.
    pub(super) fn part(&mut self, whole: &Value, entity: EntityId) -> Evaluated {
        if !whole.exists() {
            return Ok(Value::Indeterminate);
        }
        let layout = self.layouts.of_entity(entity);
        self.copy(layout, &[whole], |attribute| attribute.entity == entity)
    }

    /// A new instance in which each wanted attribute comes from the first of `sources` to have it.
    pub(super) fn copy(
        &mut self,
        layout: LayoutId,
        sources: &[&Value],
        is_wanted: impl Fn(AttributeId) -> bool,
    ) -> Evaluated {
        let mut values = vec![Value::Indeterminate; self.layouts[layout].slots.len()];
        for (index, value) in values.iter_mut().enumerate() {
            let attribute = self.layouts[layout].slots[index].attribute;
            for source in sources.iter().filter(|_| is_wanted(attribute)) {
                let slot = source
                    .layout()
                    .and_then(|it| self.layouts[it].slot_of(attribute));
                if let Some(slot) = slot.filter(|_| !value.exists()) {
                    *value = self.slot(source, slot)?;
                }
            }
        }
        self.spend(values.len())?;
        self.within_limits(Value::constructed(layout, values))
    }
}

/// `bounds` has the lower and the upper bound of each level in turn. One that is `?` changes nothing.
fn with_bounds(value: Value, bounds: &[Value]) -> Value {
    let (Value::Aggregate(old, tag), [lower, upper, inner @ ..]) = (&value, bounds) else {
        return value;
    };
    let elements = old.iter().map(|it| with_bounds(it.clone(), inner));
    let mut new = Aggregate::new(old.kind, elements.collect());
    new.bounds = Bounds {
        lower: lower.as_integer().or(old.bounds.lower),
        upper: upper.as_integer().or(old.bounds.upper),
    };
    new.is_nested = old.is_nested;
    Value::Aggregate(new.into(), *tag)
}
