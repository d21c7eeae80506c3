written AS MATERIALIZED (
  -- A usage has a frame in the component and one in the parent. It moves the first onto the second.
  -- An operator is a single frame, and the other is then the origin.
  SELECT
    source._id, side.key AS is_parent,
    CASE
      WHEN rank = 3 THEN NULL
      WHEN side.value IS NULL THEN '[0]'
      WHEN coalesce(operator.scale, 1) = 1 THEN origin.coordinates
    END AS origin,
    CASE WHEN origin.coordinates GLOB '*[1-9]*' THEN (
      SELECT factor FROM _millimetres WHERE _id = iif(side.key, parent_shape, own_shape)
    ) END AS millimetres,
    coalesce(z.direction_ratios, '[0,0,1]') AS z, x.direction_ratios AS x, y.direction_ratios AS y
  FROM source
  CROSS JOIN json_each(json_array(own_frame, parent_frame)) AS side
  LEFT JOIN placement ON placement._id = side.value
  LEFT JOIN axis2_placement_3d AS solid ON solid._id = side.value
  LEFT JOIN axis2_placement_2d AS flat ON flat._id = side.value
  LEFT JOIN cartesian_transformation_operator AS operator ON operator._id = side.value
  LEFT JOIN cartesian_transformation_operator_3d AS deep ON deep._id = side.value
  LEFT JOIN cartesian_point AS origin ON origin._id = coalesce(placement.location, operator.local_origin)
  LEFT JOIN direction AS z ON z._id = coalesce(solid.axis, deep.axis3)
  LEFT JOIN direction AS x ON x._id = coalesce(solid.ref_direction, flat.ref_direction, operator.axis1)
  LEFT JOIN direction AS y ON y._id = operator.axis2
),
numbers AS MATERIALIZED (
  SELECT
    _id, is_parent, y,
    iif(origin ->> 0 = 0, 0.0, (origin ->> 0) * millimetres) AS ox,
    iif(coalesce(origin ->> 1, 0) = 0, 0.0, (origin ->> 1) * millimetres) AS oy,
    iif(coalesce(origin ->> 2, 0) = 0, 0.0, (origin ->> 2) * millimetres) AS oz,
    -- Without an origin there is no frame, and this NULL spreads to all of the result.
    iif(origin IS NULL, NULL, z ->> 0) AS zx, z ->> 1 AS zy, coalesce(z ->> 2, 0) AS zz,
    -- The default x axis is (1, 0, 0), or (0, 1, 0) if the z axis lies along that.
    coalesce(x ->> 0, z ->> 1 <> 0 OR z ->> 2 <> 0) AS xx,
    coalesce(x ->> 1, z ->> 1 = 0 AND z ->> 2 = 0) AS xy,
    coalesce(x ->> 2, 0) AS xz
  FROM written
),
crossed AS MATERIALIZED (
  SELECT
    _id, is_parent, y, ox, oy, oz, zx, zy, zz,
    zy * xz - zz * xy AS yx, zz * xx - zx * xz AS yy, zx * xy - zy * xx AS yz
  FROM numbers
),
-- An operator's own y axis may point the other way, and then it mirrors.
unit AS MATERIALIZED (
  SELECT
    _id, is_parent, ox, oy, oz,
    yx / y_length AS yx, yy / y_length AS yy, yz / y_length AS yz,
    zx / z_length AS zx, zy / z_length AS zy, zz / z_length AS zz,
    iif(yx * (y ->> 0) + yy * (y ->> 1) + yz * coalesce(y ->> 2, 0) < 0, -1, 1) AS hand
  FROM (
    SELECT *, sqrt(yx * yx + yy * yy + yz * yz) AS y_length, sqrt(zx * zx + zy * zy + zz * zz) AS z_length
    FROM crossed
  )
),
-- This puts the component's frame, whose columns start with c, beside the parent's, which max() picks.
paired AS MATERIALIZED (
  SELECT
    *, max(is_parent),
    sum(iif(is_parent, NULL, ox)) AS cox, sum(iif(is_parent, NULL, oy)) AS coy, sum(iif(is_parent, NULL, oz)) AS coz,
    sum(iif(is_parent, NULL, xx)) AS cxx, sum(iif(is_parent, NULL, xy)) AS cxy, sum(iif(is_parent, NULL, xz)) AS cxz,
    sum(iif(is_parent, NULL, yx)) AS cyx, sum(iif(is_parent, NULL, yy)) AS cyy, sum(iif(is_parent, NULL, yz)) AS cyz,
    sum(iif(is_parent, NULL, zx)) AS czx, sum(iif(is_parent, NULL, zy)) AS czy, sum(iif(is_parent, NULL, zz)) AS czz
  FROM (
    SELECT
      _id, is_parent, ox, oy, oz,
      yy * zz - yz * zy AS xx, yz * zx - yx * zz AS xy, yx * zy - yy * zx AS xz,
      hand * yx AS yx, hand * yy AS yy, hand * yz AS yz, zx, zy, zz
    FROM unit
  )
  GROUP BY _id
),
-- The component's origin and axes in its parent's frame.
placed AS (
  SELECT
    _id,
    ox - (xx * cox + yx * coy + zx * coz) AS x,
    oy - (xy * cox + yy * coy + zy * coz) AS y,
    oz - (xz * cox + yz * coy + zz * coz) AS z,
    xx, xy, xz, yx, yy, yz, zx, zy, zz
  FROM (
    SELECT
      _id, ox, oy, oz, cox, coy, coz,
      xx * cxx + yx * cyx + zx * czx AS xx, xy * cxx + yy * cyx + zy * czx AS xy, xz * cxx + yz * cyx + zz * czx AS xz,
      xx * cxy + yx * cyy + zx * czy AS yx, xy * cxy + yy * cyy + zy * czy AS yy, xz * cxy + yz * cyy + zz * czy AS yz,
      xx * cxz + yx * cyz + zx * czz AS zx, xy * cxz + yy * cyz + zy * czz AS zy, xz * cxz + yz * cyz + zz * czz AS zz
    FROM paired
  )
)
