//! Works out which instances a selection needs, and cuts them loose from the rest of their file.

mod gather;
mod id_set;
mod members;
mod placement;
mod policy;
mod selection;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::Result;
use crate::codec::NumberMap;
use crate::database::files::File;
use crate::reader::{Record, RecordReader};
use gather::Gatherer;
use members::{Members, Reason};
use policy::Policy;
pub(crate) use selection::Selection;

const IDS_AT_A_TIME: usize = 1 << 16;

/// A selection with all that it needs.
pub(crate) struct Extract<'r, 'a> {
    members: Members<'r, 'a>,
    policy: Option<Policy<'a>>,
    replacements: BTreeMap<i64, Vec<String>>,
    /// How many instances of unknown entities refer to it and are left out.
    pub unknown_referrers: u64,
}

impl<'r, 'a> Extract<'r, 'a> {
    pub fn new(reader: &'r RecordReader<'a>, file: &File, selection: &Selection) -> Result<Self> {
        let mut extract = Self {
            members: Members::new(reader, file)?,
            policy: Policy::new(reader.mapping()),
            replacements: BTreeMap::new(),
            unknown_referrers: 0,
        };
        let members = &mut extract.members;
        // Pending instances are taken from the end, and reading forwards suits the tables.
        for &id in selection.0.iter().rev() {
            members.add(id, Reason::Chosen)?;
            if members.undefined.contains(id) {
                return Err(selection::no_such_instance(id));
            }
        }
        let Some(policy) = &extract.policy else {
            follow_references(members)?;
            return Ok(extract);
        };
        let mut gatherer = Gatherer::new(policy, members, file);
        gatherer.run()?;
        extract.unknown_referrers = gatherer.unknown.len() as u64;
        if let Some(rebaser) = gatherer.rebaser {
            let in_use = [&members.exported, &members.undefined];
            let last = in_use
                .iter()
                .filter_map(|it| it.within(file.ids()).next_back());
            let highest = last
                .map(|id| id - file.base)
                .fold(file.highest_number, i64::max);
            extract.replacements = rebaser.statements(file.base, highest.saturating_add(1));
        }
        Ok(extract)
    }

    /// Visits its instances among `ids`, in order, without their references to what is left out.
    pub fn each(
        &self,
        file: &File,
        ids: RangeInclusive<i64>,
        mut visit: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let members = &self.members;
        let mut visit_cut = |record: &Record| {
            let policy = self.policy.as_ref();
            let policy = policy.filter(|_| !members.chosen.contains(record.id));
            let (rules, mut record) = (policy.map(|it| it.of(record)), Cow::Borrowed(record));
            for &attribute in rules.iter().flat_map(|it| &it.shared) {
                (record.to_mut()).retain_references(attribute, |id| members.exported.contains(id));
            }
            visit(&record)
        };
        let mut ids = members.exported.within(ids).peekable();
        while ids.peek().is_some() {
            let batch = Vec::from_iter(ids.by_ref().take(IDS_AT_A_TIME));
            members.reader.each_of(file, &batch, &mut visit_cut)?;
        }
        Ok(())
    }

    /// The statements to write in place of an instance, if it had to change in more than that.
    pub fn replacement(&self, id: i64) -> Option<&[String]> {
        self.replacements.get(&id).map(Vec::as_slice)
    }

    /// Whether it has the instance `id`, or refers to it.
    pub fn mentions(&self, id: i64) -> bool {
        self.members.exported.contains(id) || self.members.undefined.contains(id)
    }

    /// The type of each of its instances.
    pub fn numbers(&self) -> &NumberMap {
        &self.members.numbers
    }
}

/// All that can be done for a schema of no known family.
fn follow_references(members: &mut Members<'_, '_>) -> Result<()> {
    while let Some(record) = members.next_pending()? {
        let parts = record.parts();
        for value in parts.flat_map(|part| part.values.chain(part.extras)) {
            members.add_targets(value, Reason::Needed)?;
        }
    }
    Ok(())
}
