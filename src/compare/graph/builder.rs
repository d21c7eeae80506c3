//! Takes in the instances of one revision, from a file or from a database.

use std::collections::BTreeSet;
use std::io;

use rustc_hash::FxHashMap;

use super::bytes::{self, push_whole};
use super::encode::{Encoder, Form};
use super::instances::Records;
use super::layout::Layout;
use super::numbers::{NO_NUMBER, Numbers};
use super::store::Store;
use super::written::WrittenValue;
use crate::codec::{Part, Plan, PlanId, Plans, Record};
use crate::family::compare::Profile;
use crate::mapping::Mapping;
use crate::part21::Instance;

pub(in crate::compare) struct Builder<'a> {
    mapping: &'a Mapping,
    profile: &'static Profile,
    encoder: Encoder<'a>,
    layouts: Vec<Layout>,
    /// For each layout, how its instances are encoded.
    recipes: Vec<Recipe>,
    layout_of_type: FxHashMap<TypeKey, u16>,
    /// The plans of the instances that are parsed here.
    plans: Plans,
    store: Store,
    layout_of: Vec<u16>,
    numbers: Vec<u64>,
    record: Vec<u8>,
    /// The keywords that name no entity of the schema.
    pub unknown_entities: BTreeSet<String>,
}

#[derive(PartialEq, Eq, Hash)]
enum TypeKey {
    Parsed(PlanId),
    Stored(PlanId),
    Statement(&'static str),
}

/// For each part of a plan, the position in the layout and the form of each of its values.
type Recipe = Vec<Vec<(u32, Form)>>;

impl<'a> Builder<'a> {
    pub fn new(mapping: &'a Mapping, profile: &'static Profile) -> Self {
        Self {
            mapping,
            profile,
            encoder: Encoder::new(mapping),
            layouts: Vec::new(),
            recipes: Vec::new(),
            layout_of_type: FxHashMap::default(),
            plans: Plans::default(),
            store: Store::default(),
            layout_of: Vec::new(),
            numbers: Vec::new(),
            record: Vec::new(),
            unknown_entities: BTreeSet::new(),
        }
    }

    /// Gives `false`, and adds nothing, if the instance has the same part twice.
    pub fn add_parsed(&mut self, instance: &Instance<'_>) -> io::Result<bool> {
        let id = self.plans.of_instance(self.mapping, instance);
        let plan = self.plans[id].clone();
        if plan.signature.keywords.len() < instance.parts().count() {
            return Ok(false);
        }
        let layout = self.layout(TypeKey::Parsed(id), &plan)?;
        self.encoder.base = 0;
        self.start(layout, instance.number as u64);
        for (index, (part, values)) in plan.bind(instance).enumerate() {
            self.add_values(layout, index, part, values.into_iter().flatten());
        }
        self.store.push(&self.record).map(|()| true)
    }

    pub fn add_stored(&mut self, record: &Record) -> io::Result<()> {
        let layout = self.layout(TypeKey::Stored(record.ty.id), &record.ty)?;
        self.encoder.base = record.base;
        self.start(layout, record.number() as u64);
        let mut all_parts = record.ty.parts.iter().enumerate();
        for written in record.parts() {
            if let Some((index, part)) =
                all_parts.find(|(_, it)| it.keyword == written.part.keyword)
            {
                self.add_values(layout, index, part, written.values.chain(written.extras));
            }
        }
        self.store.push(&self.record)
    }

    /// Adds a statement that is no instance, to be compared as text without its numbers.
    pub fn add_statement(
        &mut self,
        kind: &'static str,
        number: Option<i64>,
        text: &str,
    ) -> io::Result<()> {
        let layout = match self.layout_of_type.get(&TypeKey::Statement(kind)) {
            Some(&known) => known,
            None => {
                let mut layout = Layout::bare(kind);
                layout.add_undeclared("text".to_owned());
                self.add_layout(TypeKey::Statement(kind), layout, Recipe::new())?
            }
        };
        let mut pieces = text.split('#');
        let first = pieces.next().into_iter();
        let others = pieces.map(|piece| piece.trim_start_matches(|it: char| it.is_ascii_digit()));
        let text = first.chain(others).collect::<Vec<_>>().join("#");
        self.start(layout, number.map_or(NO_NUMBER, |number| number as u64));
        push_whole(1, &mut self.record);
        bytes::push_text(bytes::TEXT, &text, &mut self.record);
        self.store.push(&self.record)
    }

    pub(super) fn finish(self) -> Records {
        Records {
            profile: self.profile,
            layouts: self.layouts,
            layout_of: self.layout_of,
            store: self.store,
            numbers: Numbers::new(&self.numbers),
            keywords: self.encoder.keywords,
            measures: self.encoder.measures,
            units: Default::default(),
        }
    }

    fn start(&mut self, layout: u16, number: u64) {
        self.layout_of.push(layout);
        self.numbers.push(number);
        self.record.clear();
        push_whole(number, &mut self.record);
    }

    fn add_values<'v>(
        &mut self,
        layout: u16,
        part_index: usize,
        part: &Part,
        values: impl Iterator<Item = impl WrittenValue<'v>>,
    ) {
        let recipe = &mut self.recipes[usize::from(layout)];
        let is_complex = recipe.len() > 1;
        let slots = &mut recipe[part_index];
        for (index, value) in values.enumerate() {
            if index == slots.len() {
                let mut name = format!("value_{}", index + 1);
                if is_complex {
                    name = format!("{}_{name}", part.keyword.to_lowercase());
                }
                slots.push((
                    self.layouts[usize::from(layout)].add_undeclared(name),
                    Form::Other,
                ));
            }
            let (position, form) = &slots[index];
            let start = self.record.len();
            push_whole(u64::from(*position) + 1, &mut self.record);
            let tag = self.record.len();
            self.encoder.value(value, form, &mut self.record);
            if self.record[tag] == bytes::UNSET {
                self.record.truncate(start);
            }
        }
    }

    fn layout(&mut self, key: TypeKey, plan: &Plan) -> io::Result<u16> {
        if let Some(&known) = self.layout_of_type.get(&key) {
            return Ok(known);
        }
        let layout = Layout::new(self.mapping, plan, self.profile);
        let mut recipe = Recipe::new();
        for part in &plan.parts {
            if part.entities.is_empty() {
                self.unknown_entities.insert(part.keyword.clone());
            }
            let slots = part.slots.iter().filter_map(|slot| {
                let form = self.encoder.form(&self.mapping.model[slot.attribute].ty);
                Some((layout.position_of(slot.attribute)?, form))
            });
            recipe.push(slots.collect());
        }
        self.add_layout(key, layout, recipe)
    }

    fn add_layout(&mut self, key: TypeKey, layout: Layout, recipe: Recipe) -> io::Result<u16> {
        let index = u16::try_from(self.layouts.len());
        let index = index.map_err(|_| io::Error::other("it has too many types of instance"))?;
        self.layouts.push(layout);
        self.recipes.push(recipe);
        self.layout_of_type.insert(key, index);
        Ok(index)
    }
}
