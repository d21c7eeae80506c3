//! Fills in the `{placeholders}` of the queries.

/// The query with each `{name}` replaced by its value, and each `{in_file id}` by a join condition.
pub(super) fn fill(query: &str, values: &[(&str, &str)]) -> String {
    let query = values
        .iter()
        .fold(query.to_owned(), |query, (name, value)| {
            query.replace(&format!("{{{name}}}"), value)
        });
    let mut pieces = query.split("{in_file ");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |query, piece| {
        let (id, rest) = piece.split_once('}').unwrap_or((piece, ""));
        query + &in_file(id) + rest
    })
}

/// Joins `_file` to the instance `id`. It says so twice, so that SQLite can start from either.
fn in_file(id: &str) -> String {
    format!(
        "{id} BETWEEN _file.base AND _file.last_id AND _file.base = (SELECT max(base) FROM _file WHERE base <= {id})"
    )
}
