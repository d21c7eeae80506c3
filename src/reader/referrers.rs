//! Follows references backwards, by the index that every reference column has.

use std::collections::hash_map::Entry;
use std::ops::{Deref, Range, RangeInclusive};
use std::rc::Rc;

use rusqlite::Statement;
use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::scan::Scanner;
use crate::Result;
use crate::database::Tables;
use crate::database::files::File;
use crate::resolve::model::AttributeId;
use crate::sql::quoted;

/// How many neighbouring targets one query answers for. A seek costs as much as many rows.
const PAGE_IDS: i64 = 256;

/// An instance that refers to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Referrer {
    target: i64,
    pub id: i64,
    /// `None` for an extra value, or a value of an unknown entity.
    pub attribute: Option<AttributeId>,
    /// How many times that attribute holds the reference.
    pub count: u32,
}

/// The referrers of one instance, in the order of their ids. Cloning it is cheap.
#[derive(Debug, Clone, Default)]
pub(crate) struct Referrers {
    page: Rc<[Referrer]>,
    range: Range<usize>,
}

pub(super) struct ReferrerIndex<'a> {
    /// By attribute and first target. Each page is sorted.
    pages: Cache<(Option<AttributeId>, i64), Rc<[Referrer]>>,
    /// For the file that was last asked about, with that file's id.
    unindexed: Option<(i64, Unindexed)>,
    statements: FxHashMap<AttributeId, Statement<'a>>,
}

/// The instances that hold a reference where no index sees it: in `_aside`, or inside JSON.
struct Unindexed {
    /// Sorted.
    holders: Vec<i64>,
    /// All their references, indexed or not. Sorted.
    references: Vec<Referrer>,
}

impl Deref for Referrers {
    type Target = [Referrer];

    fn deref(&self) -> &[Referrer] {
        &self.page[self.range.clone()]
    }
}

impl<'a> ReferrerIndex<'a> {
    pub fn new(budget: usize) -> Self {
        Self {
            pages: Cache::new(budget),
            unindexed: None,
            statements: FxHashMap::default(),
        }
    }

    pub fn get(
        &mut self,
        scanner: &Scanner<'a>,
        file: &File,
        id: i64,
        attribute: Option<AttributeId>,
    ) -> Result<Referrers> {
        let targets = file.block_of(id, PAGE_IDS);
        let first = *targets.start();
        let page = match self.pages.get((attribute, first), |page| page.clone()) {
            Some(page) => page,
            None => {
                let unindexed = match self.unindexed.take() {
                    Some((of, unindexed)) if of == file.id => unindexed,
                    _ => Unindexed::read(scanner, file, None)?,
                };
                let page = self.read(scanner.tables, file, &unindexed, targets, attribute)?;
                self.unindexed = Some((file.id, unindexed));
                let bytes = size_of_val(&*page);
                let new = || (page.into(), bytes);
                self.pages.grow((attribute, first), new, 0).clone()
            }
        };
        let range = positions(&page, &(id..=id));
        Ok(Referrers { page, range })
    }

    /// As [`Self::get`] for any attribute, without the work that pays off over many calls.
    pub fn get_once(
        &mut self,
        scanner: &Scanner<'a>,
        file: &File,
        id: i64,
    ) -> Result<Vec<Referrer>> {
        let unindexed = Unindexed::read(scanner, file, Some(id))?;
        self.read(scanner.tables, file, &unindexed, id..=id, None)
    }

    fn read(
        &mut self,
        tables: &Tables<'a>,
        file: &File,
        unindexed: &Unindexed,
        targets: RangeInclusive<i64>,
        only: Option<AttributeId>,
    ) -> Result<Vec<Referrer>> {
        let mut found = Vec::new();
        // Every column is tried, whatever its type, since a file may break its schema.
        let attributes = match only {
            Some(attribute) => Vec::from_iter(tables.has(attribute.entity).then_some(attribute)),
            None => all_attributes(tables).collect(),
        };
        for attribute in attributes {
            let Some(statement) = self.statement(tables, attribute)? else {
                continue;
            };
            let mut rows = statement.query([targets.start(), targets.end()])?;
            while let Some(row) = rows.next()? {
                let (target, id) = row.try_into()?;
                if file.ids().contains(&id) && unindexed.holders.binary_search(&id).is_err() {
                    found.push(Referrer::once(target, id, Some(attribute)));
                }
            }
        }
        let others = &unindexed.references[positions(&unindexed.references, &targets)];
        found.extend((others.iter()).filter(|it| only.is_none() || it.attribute == only));
        found.sort_unstable();
        found.dedup_by(|next, kept| {
            let repeats = Referrer { count: 1, ..*kept } == *next;
            kept.count += u32::from(repeats);
            repeats
        });
        Ok(found)
    }

    /// `None` if the attribute has no reference column.
    fn statement(
        &mut self,
        tables: &Tables<'a>,
        attribute: AttributeId,
    ) -> Result<Option<&mut Statement<'a>>> {
        let vacant = match self.statements.entry(attribute) {
            Entry::Occupied(statement) => return Ok(Some(statement.into_mut())),
            Entry::Vacant(vacant) => vacant,
        };
        let Some((table, column)) = tables.mapping.reference_column(attribute) else {
            return Ok(None);
        };
        let (table, column) = (quoted(table), quoted(&column));
        let sql =
            format!("SELECT {column}, _id FROM {table} WHERE {column} >= ? AND {column} <= ?");
        Ok(Some(vacant.insert(tables.connection.prepare(&sql)?)))
    }
}

impl Referrer {
    fn once(target: i64, id: i64, attribute: Option<AttributeId>) -> Self {
        Self {
            target,
            id,
            attribute,
            count: 1,
        }
    }
}

impl Unindexed {
    /// With a `target`, it may leave out the holders that do not refer to it.
    fn read(scanner: &Scanner<'_>, file: &File, target: Option<i64>) -> Result<Self> {
        let tables = scanner.tables;
        let number = target.map(|id| (id - file.base).to_string());
        let in_aside = ("_aside", format!("#{}", number.unwrap_or_default()));
        let in_json = all_attributes(tables)
            .filter_map(|attribute| tables.mapping[attribute].storage.link())
            .filter(|link| link.contents.list_depth > 0)
            .map(|link| (link.table.as_str(), r#""ref""#.to_owned()));
        let mut holders = Vec::new();
        for (table, mark) in in_json.chain([in_aside]) {
            let table = quoted(table);
            let sql =
                format!("SELECT _id FROM {table} WHERE _id BETWEEN ? AND ? AND instr(value, ?)");
            let mut statement = tables.connection.prepare_cached(&sql)?;
            for id in statement.query_map((file.base, file.last_id, mark), |row| row.get(0))? {
                holders.push(id?);
            }
        }
        holders.sort_unstable();
        holders.dedup();
        let mut references = Vec::new();
        scanner.pick(file, &holders, |record| {
            record.each_reference(|attribute, target| {
                references.push(Referrer::once(target, record.id, attribute));
            });
            Ok(())
        })?;
        references.sort_unstable();
        Ok(Self {
            holders,
            references,
        })
    }
}

/// The attributes of the entities that have tables.
fn all_attributes(tables: &Tables<'_>) -> impl Iterator<Item = AttributeId> {
    let entities = tables.entities();
    entities.flat_map(|entity| tables.mapping.attribute_ids(entity))
}

/// Where in `sorted` the references to `targets` are.
fn positions(sorted: &[Referrer], targets: &RangeInclusive<i64>) -> Range<usize> {
    let start = sorted.partition_point(|it| it.target < *targets.start());
    start..start + sorted[start..].partition_point(|it| it.target <= *targets.end())
}
