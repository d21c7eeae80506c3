SELECT
  object._id AS _id,
  object.file AS file,
  object.global_id AS global_id,
  world.value ->> 0 AS x_m,
  world.value ->> 1 AS y_m,
  world.value ->> 2 AS z_m,
  world.value ->> 3 AS x_axis,
  world.value ->> 4 AS z_axis,
  object.file_id AS file_id
FROM _ifc_object AS object
JOIN ifc_product AS product ON product._id = object._id
-- One row or none, so that the chain is composed once for five columns.
LEFT JOIN json_each((
  -- Each row has the product's origin and axes in the coordinates of `placement`, and at last in the world's.
  WITH RECURSIVE chain (placement, frame, trail, ox, oy, oz, xx, xy, xz, zx, zy, zz) AS (
    SELECT
      product.object_placement, (SELECT frame FROM _ifc_frame WHERE _id = product.object_placement), '/',
      0, 0, 0, 1, 0, 0, 0, 0, 1
    WHERE product.object_placement NOT NULL
    UNION ALL
    SELECT
      own.parent, (SELECT frame FROM _ifc_frame WHERE _id = own.parent), trail || placement || '/',
      {origin},
      {x_axis},
      {z_axis}
    FROM chain
    CROSS JOIN _ifc_parent_placement AS own ON own._id = placement
    -- A chain never reaches the world if it has a cycle, or a frame that is unknown.
    WHERE frame NOT NULL AND NOT instr(trail, '/' || placement || '/')
  )
  -- Rounding removes the noise of the arithmetic, and adding zero the sign of a zero.
  SELECT json_array(json_array(
    round(ox * metres, 9) + 0.0, round(oy * metres, 9) + 0.0, round(oz * metres, 9) + 0.0,
    json_array(round(xx, 12) + 0.0, round(xy, 12) + 0.0, round(xz, 12) + 0.0),
    json_array(round(zx, 12) + 0.0, round(zy, 12) + 0.0, round(zz, 12) + 0.0)
  ))
  FROM (
    SELECT *, (
      SELECT metres FROM _ifc_length_unit WHERE assignment = (SELECT of_object FROM _ifc_assignment WHERE _id = object._id)
    ) AS metres
    FROM chain
    WHERE placement IS NULL
    -- The limit keeps SQLite from looking up the unit again at each mention.
    LIMIT 1
  )
)) AS world
