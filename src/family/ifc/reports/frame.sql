SELECT placement._id, (
  -- Each LIMIT keeps SQLite from repeating a stage's arithmetic at every mention in the next.
  WITH written AS (
    SELECT
      point.coordinates AS origin,
      iif(spatial.axis IS NULL, 0, axis.direction_ratios ->> 0) AS ax,
      iif(spatial.axis IS NULL, 0, axis.direction_ratios ->> 1) AS ay,
      iif(spatial.axis IS NULL, 1, coalesce(axis.direction_ratios ->> 2, 0)) AS az,
      coalesce(spatial.ref_direction, flat.ref_direction) NOT NULL AS has_reference,
      reference.direction_ratios AS reference
    FROM ifc_placement AS axes
    LEFT JOIN ifc_axis2_placement_3d AS spatial ON spatial._id = axes._id
    LEFT JOIN ifc_axis2_placement_2d AS flat ON flat._id = axes._id
    LEFT JOIN ifc_cartesian_point AS point ON point._id = axes.location
    LEFT JOIN ifc_direction AS axis ON axis._id = spatial.axis
    LEFT JOIN ifc_direction AS reference ON reference._id = coalesce(spatial.ref_direction, flat.ref_direction)
    WHERE coalesce(spatial._id, flat._id) NOT NULL AND axes._id = coalesce(
      (SELECT relative_placement FROM ifc_local_placement WHERE _id = placement._id),
      (SELECT cartesian_position FROM ifc_linear_placement WHERE _id = placement._id)
    )
    LIMIT 1
  ),
  -- The default reference direction is (1, 0, 0), or (0, 1, 0) if the z axis lies along that.
  directions AS (
    SELECT
      origin, ax / length AS zx, ay / length AS zy, az / length AS zz,
      iif(has_reference, reference ->> 0, ay <> 0 OR az <> 0) AS rx,
      iif(has_reference, reference ->> 1, ay = 0 AND az = 0) AS ry,
      coalesce(reference ->> 2, 0) AS rz
    FROM (SELECT *, sqrt(ax * ax + ay * ay + az * az) AS length FROM written)
    LIMIT 1
  ),
  -- The y axis is the cross product of z and the reference, which need not be at right angles.
  crossed AS (
    SELECT origin, zx, zy, zz, zy * rz - zz * ry AS cx, zz * rx - zx * rz AS cy, zx * ry - zy * rx AS cz
    FROM directions
    LIMIT 1
  ),
  normalised AS (
    SELECT origin, zx, zy, zz, cx / length AS yx, cy / length AS yy, cz / length AS yz
    FROM (SELECT *, sqrt(cx * cx + cy * cy + cz * cz) AS length FROM crossed)
    WHERE length > 1e-12
    LIMIT 1
  )
  SELECT json_array(
    yy * zz - yz * zy, yz * zx - yx * zz, yx * zy - yy * zx,
    yx, yy, yz,
    zx, zy, zz,
    origin ->> 0, origin ->> 1, coalesce(origin ->> 2, 0)
  )
  FROM normalised
  WHERE origin ->> 1 NOT NULL
) AS frame
FROM ifc_object_placement AS placement
