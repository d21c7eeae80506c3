WITH edge AS MATERIALIZED (
  -- Two stubs of one name for one part make one line. SQLite 3.40 needs the cast to build an index.
  SELECT
    CAST(parent AS INTEGER) AS parent, child, kind = 'stub' AS is_stub, label, note, unit,
    min(_id) AS position, iif(count(quantity) = count(*), sum(quantity), NULL) AS quantity
  FROM _edge
  GROUP BY parent, coalesce(target, child), label, unit
)
SELECT
  root_file.name AS root_file, root_file.id AS root_file_id, root._id AS root, line.key AS position,
  line.value ->> 0 AS level, line.value ->> 1 AS path, line.value ->> 2 AS parent, line.value ->> 3 AS named,
  line.value ->> 4 AS node, line.value ->> 5 AS quantity, line.value ->> 6 AS total, line.value ->> 7 AS unit,
  line.value ->> 8 AS note
FROM _root AS root
CROSS JOIN _file AS root_file ON base = (SELECT max(base) FROM _file WHERE base <= root._id)
CROSS JOIN json_each(CASE WHEN ({least_rows}) > {limit} THEN {too_large} ELSE (
  -- Taking the deepest row first lists each assembly just before its components. `named` is the
  -- definition that the assembly knows, and `node` the one that its stubs lead to. Recent releases
  -- of SQLite would store every row before the limit is tested, were it not for NOT MATERIALIZED.
  WITH RECURSIVE tree (
    level, position, trail, prefix, label, parent, named, node, quantity, total, unit, note
  ) AS NOT MATERIALIZED (
    SELECT -1, 0, '/', '', NULL, NULL, NULL, ~root._id, 1, 1, NULL, 'stub'
    UNION ALL
    SELECT
      level + NOT is_stub,
      iif(is_stub, tree.position, edge.position),
      trail || child || '/',
      iif(is_stub OR level < 0, prefix, prefix || coalesce(tree.label, '?') || '/'),
      iif(is_stub, coalesce(tree.label, edge.label), edge.label),
      iif(is_stub, tree.parent, named),
      iif(is_stub AND tree.label NOT NULL, named, child),
      child,
      iif(is_stub, tree.quantity, edge.quantity),
      total * edge.quantity,
      iif(is_stub, tree.unit, edge.unit),
      iif(instr(trail, '/' || child || '/'), 'cycle', edge.note)
    FROM tree
    CROSS JOIN edge ON edge.parent = node
    WHERE tree.note IS NOT 'cycle'
    ORDER BY 1 DESC, 2
    LIMIT {limit} + 1
  )
  SELECT json_group_array(json(line))
  FROM (
    SELECT {rows_so_far} AS rows_so_far, CASE WHEN note IS NOT 'stub' THEN
      json_array(level, prefix || coalesce(label, '?'), parent, named, node, quantity, total, unit, note)
    END AS line
    FROM tree
  )
  WHERE CASE WHEN rows_so_far > {limit} THEN {too_large} ELSE line NOT NULL END
) END) AS line
