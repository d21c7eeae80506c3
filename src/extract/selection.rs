//! Runs the query that selects instances, and finds the file that they are in.

use rusqlite::Statement;
use rusqlite::types::ValueRef;

use crate::database::Tables;
use crate::database::files::{self, File};
use crate::mapping::ID;
use crate::problem::excerpt;
use crate::{Error, ExtractError, Result};

/// The distinct ids that a query returned, in order.
pub(crate) struct Selection(pub(super) Vec<i64>);

impl Selection {
    /// Reads the column `_id`, or else the only one. NULL selects nothing, as from an outer join.
    pub fn read(mut query: Statement<'_>) -> Result<Self> {
        let columns = Vec::from_iter(query.column_names().map(str::to_owned));
        let named = columns.iter().position(|it| it.eq_ignore_ascii_case(ID));
        let column = named.or((columns.len() == 1).then_some(0));
        let column = column.ok_or(ExtractError::NoIdColumn { columns })?;
        let (mut rows, mut ids) = (query.query([])?, Vec::new());
        while let Some(row) = rows.next()? {
            let value = match row.get_ref(column)? {
                ValueRef::Null => continue,
                ValueRef::Integer(id) => {
                    ids.push(id);
                    continue;
                }
                ValueRef::Real(real) => format!("{real:?}"),
                ValueRef::Text(text) => format!("'{}'", excerpt(&String::from_utf8_lossy(text))),
                ValueRef::Blob(_) => "a blob".to_owned(),
            };
            return Err(ExtractError::NotAnId { value }.into());
        }
        ids.sort_unstable();
        ids.dedup();
        Ok(Self(ids))
    }

    /// The one file that has the instances. With a `name`, those of other files are dropped first.
    pub fn file(&mut self, tables: &Tables<'_>, name: Option<&str>) -> Result<File> {
        if name.is_some() {
            let file = files::find(tables.connection, name)?;
            self.0.retain(|id| file.ids().contains(id));
        }
        let files = files::all(tables.connection)?;
        let owners = self.0.iter().map(|&id| files::owner(&files, id).ok_or(id));
        let mut owners: Vec<_> = owners.collect::<Result<_, _>>().map_err(no_such_instance)?;
        owners.dedup_by_key(|file| file.id);
        match owners[..] {
            [only] => Ok(only.clone()),
            [] => Err(ExtractError::Empty {
                file: name.map(str::to_owned),
            }
            .into()),
            _ => Err(ExtractError::SeveralFiles {
                paths: owners.iter().map(|file| file.path.clone()).collect(),
            }
            .into()),
        }
    }
}

pub(super) fn no_such_instance(id: i64) -> Error {
    ExtractError::NotAnId {
        value: id.to_string(),
    }
    .into()
}
