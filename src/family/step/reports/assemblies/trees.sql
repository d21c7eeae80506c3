WITH link AS MATERIALIZED (
  -- A third mention of `stub` would bring more tables.
  SELECT file_id, resolved_file_id FROM reference WHERE resolved_file_id <> file_id
),
-- The files that each file's trees can lead to.
reach (start, file_id) AS (
  SELECT id, id FROM _file
  UNION
  SELECT start, resolved_file_id FROM reach CROSS JOIN link USING (file_id)
),
{usages},
{walk}
SELECT
  root_file.name AS root_file, root_file.id AS root_file_id, root._id AS root, line.key AS position,
  _file.name AS file, _file.id AS file_id, item._id,
  line.value ->> 1 AS node, line.value ->> 2 AS named, line.value ->> 3 AS parent, line.value ->> 4 AS usage,
  line.value ->> 5 AS level, line.value ->> 6 AS path, line.value ->> 7 AS quantity, line.value ->> 8 AS total,
  line.value ->> 9 AS note, line.value ->> 10 AS {detail}
FROM _file AS root_file
-- As a LEFT JOIN it is read after its file, where a CROSS JOIN would also keep `_file` from being read first.
LEFT JOIN product_definition AS root ON root._id BETWEEN root_file.base AND root_file.last_id
JOIN json_each(CASE
  WHEN NOT ({is_root}) THEN NULL
  WHEN ({least_rows}) > {limit} THEN {too_large}
  ELSE (
    SELECT json_group_array(json(line))
    FROM (
      SELECT {rows_so_far} AS rows_so_far, CASE WHEN target IS NULL THEN json_array(
        file_id, node, named, parent, usage, level, prefix || coalesce(label, '?'), quantity, total, note, {detail}
      ) END AS line
      FROM tree
    )
    WHERE CASE WHEN rows_so_far > {limit} THEN {too_large} ELSE line NOT NULL END
  )
END) AS line
JOIN _file ON _file.id = line.value ->> 0
LEFT JOIN _instance AS item ON item._id = line.value ->> 1 AND {in_file item._id}
-- This holds for every line. It lets a filter on `file_id` or `_id` skip the other trees.
WHERE ((root_file.id, _file.id) IN reach) IS TRUE
