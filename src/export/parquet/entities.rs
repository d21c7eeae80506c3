//! What Parquet gets of the entities: their views and their link tables.

use crate::database::Tables;
use crate::export::layout::Layout;
use crate::mapping::{Column, ID, Mapping};
use crate::resolve::model::EntityId;
use crate::sql::native::NativeType;

pub(super) fn layouts(tables: &Tables<'_>) -> Vec<Layout> {
    let mapping = tables.mapping;
    let typed = |column: Column| {
        (
            column.name,
            NativeType::of_column(mapping, column.attribute, column.role),
        )
    };
    let links = tables
        .ids()
        .map(|id| mapping.table(id))
        .filter(|table| table.link.is_some());
    let links = links.map(|table| Layout::new(table.name, table.columns.into_iter().map(typed)));
    tables
        .entities()
        .map(|entity| view(mapping, entity))
        .chain(links)
        .collect()
}

fn view(mapping: &Mapping, entity: EntityId) -> Layout {
    let mut columns = vec![(ID.to_owned(), NativeType::INTEGER)];
    for (attribute, stem) in mapping.view_attributes(entity) {
        for &role in mapping[attribute].storage.view_roles() {
            columns.push((
                role.column(&stem),
                NativeType::of_column(mapping, Some(attribute), role),
            ));
        }
    }
    Layout::new(&mapping[entity].view, columns)
}
