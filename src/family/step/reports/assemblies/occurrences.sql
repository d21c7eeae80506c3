WITH edge AS MATERIALIZED (
  -- Only a usage moves anything. The columns that start with p are its placement in its parent.
  SELECT
    CAST(parent AS INTEGER) AS parent, child, kind = 'stub' AS is_stub, label, note, _edge._id AS position, quantity,
    iif(kind = 'usage', x, 0) AS px, iif(kind = 'usage', y, 0) AS py, iif(kind = 'usage', z, 0) AS pz,
    iif(kind = 'usage', xx, 1) AS pxx, iif(kind = 'usage', xy, 0) AS pxy, iif(kind = 'usage', xz, 0) AS pxz,
    iif(kind = 'usage', yx, 0) AS pyx, iif(kind = 'usage', yy, 1) AS pyy, iif(kind = 'usage', yz, 0) AS pyz,
    iif(kind = 'usage', zx, 0) AS pzx, iif(kind = 'usage', zy, 0) AS pzy, iif(kind = 'usage', zz, 1) AS pzz
  FROM _edge
  LEFT JOIN _placement ON _placement._id = _edge._id
)
SELECT
  root_file, level, path, product_id, occurrence_id, is_leaf, x_mm, y_mm, z_mm, x_axis, z_axis,
  name, quantity, note, usage, _id, file_id, root_file_id
FROM (
  SELECT DISTINCT
    root, position, root_file, level, line.path,
    (SELECT product_id FROM _definition WHERE _id = named) AS product_id,
    usage.id AS occurrence_id,
    NOT EXISTS (SELECT 1 FROM _usage WHERE parent = node) AS is_leaf,
    -- Adding zero turns -0.0 into 0.0.
    round(frame ->> 0, 9) + 0.0 AS x_mm, round(frame ->> 1, 9) + 0.0 AS y_mm, round(frame ->> 2, 9) + 0.0 AS z_mm,
    nullif(frame ->> 3, '[null,null,null]') AS x_axis, nullif(frame ->> 4, '[null,null,null]') AS z_axis,
    coalesce((SELECT name FROM _definition WHERE _id = named), (SELECT name FROM _definition WHERE _id = node)) AS name,
    iif(quantity = CAST(quantity AS INTEGER), CAST(quantity AS INTEGER), quantity) AS quantity,
    note, usage._id AS usage, CAST(node AS INTEGER) AS _id, _file.id AS file_id, root_file_id
  FROM (
    SELECT
      root_file.name AS root_file, root_file.id AS root_file_id, root._id AS root, line.key AS position,
      line.value ->> 0 AS level, line.value ->> 1 AS path, line.value ->> 2 AS used_by, line.value ->> 3 AS named,
      line.value ->> 4 AS node, line.value ->> 5 AS quantity, line.value ->> 6 AS note, line.value ->> 7 AS frame
    FROM _root AS root
    CROSS JOIN _file AS root_file ON base = (SELECT max(base) FROM _file WHERE base <= root._id)
    CROSS JOIN json_each(CASE WHEN ({least_rows}) > {limit} THEN {too_large} ELSE (
      -- This walks as _bom_line does, but keeps usages apart and carries a frame down.
      WITH RECURSIVE tree (
        level, position, trail, prefix, label, named, node, quantity, note, x, y, z, xx, xy, xz, yx, yy, yz, zx, zy, zz
      ) AS NOT MATERIALIZED (
        SELECT
          -1, 0, '/', '', NULL, NULL, ~root._id, 1, 'stub',
          0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1
        UNION ALL
        SELECT
          level + NOT is_stub,
          iif(is_stub, tree.position, edge.position),
          trail || child || '/',
          iif(is_stub OR level < 0, prefix, prefix || coalesce(tree.label, '?') || '/'),
          iif(is_stub, coalesce(tree.label, edge.label), edge.label),
          iif(is_stub AND tree.label NOT NULL, named, child),
          child,
          iif(is_stub, tree.quantity, edge.quantity),
          iif(instr(trail, '/' || child || '/'), 'cycle', edge.note),
          x + xx * px + yx * py + zx * pz, y + xy * px + yy * py + zy * pz, z + xz * px + yz * py + zz * pz,
          xx * pxx + yx * pxy + zx * pxz, xy * pxx + yy * pxy + zy * pxz, xz * pxx + yz * pxy + zz * pxz,
          xx * pyx + yx * pyy + zx * pyz, xy * pyx + yy * pyy + zy * pyz, xz * pyx + yz * pyy + zz * pyz,
          xx * pzx + yx * pzy + zx * pzz, xy * pzx + yy * pzy + zy * pzz, xz * pzx + yz * pzy + zz * pzz
        FROM tree
        CROSS JOIN edge ON edge.parent = node
        WHERE tree.note IS NOT 'cycle'
        ORDER BY 1 DESC, 2
        LIMIT {limit} + 1
      )
      SELECT json_group_array(json(line))
      FROM (
        SELECT {rows_so_far} AS rows_so_far, CASE WHEN note IS NOT 'stub' THEN json_array(
          level, prefix || coalesce(label, '?'), position, named, node, quantity, note,
          json_array(
            x, y, z,
            json_array(round(xx, 12) + 0.0, round(xy, 12) + 0.0, round(xz, 12) + 0.0),
            json_array(round(zx, 12) + 0.0, round(zy, 12) + 0.0, round(zz, 12) + 0.0))
        ) END AS line
        FROM tree
      )
      WHERE CASE WHEN rows_so_far > {limit} THEN {too_large} ELSE line NOT NULL END
    ) END) AS line
  ) AS line
  LEFT JOIN product_definition_relationship AS usage ON usage._id = used_by
  LEFT JOIN _file ON _file.base = (SELECT max(base) FROM _file WHERE base <= node)
)
