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
  -- UNION ends a cycle. Such a chain has no top to start from, and neither has one with a grid placement.
  WITH RECURSIVE chain (placement, parent, axes) AS (
    SELECT NULL, product.object_placement, NULL
    UNION
    SELECT step._id, step.parent, step.axes FROM chain CROSS JOIN _ifc_placement AS step ON step._id = chain.parent
  ),
  -- Each stage is materialized, or SQLite would repeat its arithmetic at every mention in the next.
  written AS MATERIALIZED (
    SELECT
      placement, parent,
      origin ->> 0 AS ox, origin ->> 1 AS oy, iif(origin NOT NULL, coalesce(origin ->> 2, 0), NULL) AS oz,
      axis ->> 0 AS ax, axis ->> 1 AS ay, coalesce(axis ->> 2, 0) AS az,
      reference ->> 0 AS rx, reference ->> 1 AS ry, coalesce(reference ->> 2, 0) AS rz, has_reference
    FROM chain
    CROSS JOIN _ifc_axes AS stated ON stated._id = chain.axes
  ),
  -- The x axis is the part of the reference direction that is at right angles to the z axis.
  projected AS MATERIALIZED (
    SELECT placement, parent, ox, oy, oz, ax, ay, az, rx - along * ax AS px, ry - along * ay AS py, rz - along * az AS pz
    FROM (
      SELECT *, 1.0 * (rx * ax + ry * ay + rz * az) / (ax * ax + ay * ay + az * az) AS along
      FROM (
        -- The default is (1, 0, 0), or (0, 1, 0) if the z axis lies along that.
        SELECT
          placement, parent, ox, oy, oz, ax, ay, az, rz,
          iif(has_reference, rx, ay <> 0 OR az <> 0) AS rx,
          iif(has_reference, ry, ay = 0 AND az = 0) AS ry
        FROM written
      )
    )
  ),
  frame AS MATERIALIZED (
    SELECT
      placement, parent, ox, oy, oz,
      px / x_length AS xx, py / x_length AS xy, pz / x_length AS xz,
      ax / z_length AS zx, ay / z_length AS zy, az / z_length AS zz
    FROM (
      SELECT
        *,
        nullif(max(sqrt(px * px + py * py + pz * pz), 1e-12), 1e-12) AS x_length,
        sqrt(ax * ax + ay * ay + az * az) AS z_length
      FROM projected
    )
  ),
  -- From the world down. The y axis of `up` is the cross product of its z and x axes.
  composed (placement, ox, oy, oz, xx, xy, xz, zx, zy, zz) AS (
    SELECT NULL, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0
    UNION ALL
    SELECT
      own.placement,
      up.ox + own.ox * up.xx + own.oy * (up.zy * up.xz - up.zz * up.xy) + own.oz * up.zx,
      up.oy + own.ox * up.xy + own.oy * (up.zz * up.xx - up.zx * up.xz) + own.oz * up.zy,
      up.oz + own.ox * up.xz + own.oy * (up.zx * up.xy - up.zy * up.xx) + own.oz * up.zz,
      own.xx * up.xx + own.xy * (up.zy * up.xz - up.zz * up.xy) + own.xz * up.zx,
      own.xx * up.xy + own.xy * (up.zz * up.xx - up.zx * up.xz) + own.xz * up.zy,
      own.xx * up.xz + own.xy * (up.zx * up.xy - up.zy * up.xx) + own.xz * up.zz,
      own.zx * up.xx + own.zy * (up.zy * up.xz - up.zz * up.xy) + own.zz * up.zx,
      own.zx * up.xy + own.zy * (up.zz * up.xx - up.zx * up.xz) + own.zz * up.zy,
      own.zx * up.xz + own.zy * (up.zx * up.xy - up.zy * up.xx) + own.zz * up.zz
    FROM composed AS up
    CROSS JOIN frame AS own ON +own.parent IS up.placement
  )
  -- Rounding removes the noise of the arithmetic, and adding zero the sign of a zero.
  SELECT json_array(json_array(
    round(ox * metres, 9) + 0.0, round(oy * metres, 9) + 0.0, round(oz * metres, 9) + 0.0,
    iif(xx NOT NULL, json_array(round(xx, 12) + 0.0, round(xy, 12) + 0.0, round(xz, 12) + 0.0), NULL),
    iif(zx NOT NULL, json_array(round(zx, 12) + 0.0, round(zy, 12) + 0.0, round(zz, 12) + 0.0), NULL)
  ))
  FROM (
    SELECT (
      SELECT metres FROM _ifc_length_unit WHERE assignment = (SELECT of_object FROM _ifc_assignment WHERE _id = object._id)
    ) AS metres
  )
  CROSS JOIN composed ON +composed.placement = product.object_placement
)) AS world
