WITH written AS MATERIALIZED (
  -- A usage has a frame in the component and one in the parent. It moves the first onto the second.
  -- An operator is a single frame, and the other is then the origin.
  SELECT
    CAST(source._id AS INTEGER) AS _id, side.key AS is_parent,
    CASE
      WHEN side.value IS NULL THEN '[0]'
      WHEN coalesce(operator.scale, 1) = 1 THEN origin.coordinates
    END AS origin,
    (SELECT factor FROM _millimetres WHERE _id = iif(side.key, parent_shape, own_shape)) AS millimetres,
    coalesce((SELECT direction_ratios FROM direction WHERE _id = coalesce(solid.axis, deep.axis3)), '[0,0,1]') AS z,
    (
      SELECT direction_ratios FROM direction WHERE _id = coalesce(solid.ref_direction, flat.ref_direction, operator.axis1)
    ) AS x,
    (SELECT direction_ratios FROM direction WHERE _id = operator.axis2) AS y
  FROM _placement_source AS source
  CROSS JOIN json_each(json_array(own_frame, parent_frame)) AS side
  LEFT JOIN placement ON placement._id = side.value
  LEFT JOIN axis2_placement_3d AS solid ON solid._id = side.value
  LEFT JOIN axis2_placement_2d AS flat ON flat._id = side.value
  LEFT JOIN cartesian_transformation_operator AS operator ON operator._id = side.value
  LEFT JOIN cartesian_transformation_operator_3d AS deep ON deep._id = side.value
  LEFT JOIN cartesian_point AS origin ON origin._id = coalesce(placement.location, operator.local_origin)
),
numbers AS MATERIALIZED (
  SELECT
    _id, is_parent, y,
    iif(origin ->> 0 = 0, 0.0, (origin ->> 0) * millimetres) AS ox,
    iif(coalesce(origin ->> 1, 0) = 0, 0.0, (origin ->> 1) * millimetres) AS oy,
    iif(coalesce(origin ->> 2, 0) = 0, 0.0, (origin ->> 2) * millimetres) AS oz,
    z ->> 0 AS zx, z ->> 1 AS zy, coalesce(z ->> 2, 0) AS zz,
    -- The default x axis is (1, 0, 0), or (0, 1, 0) if the z axis lies along that.
    coalesce(x ->> 0, z ->> 1 <> 0 OR z ->> 2 <> 0) AS xx,
    coalesce(x ->> 1, z ->> 1 = 0 AND z ->> 2 = 0) AS xy,
    coalesce(x ->> 2, 0) AS xz
  FROM written
  WHERE origin NOT NULL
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
-- The window puts the component's frame, whose columns start with c, beside the parent's.
paired AS MATERIALIZED (
  SELECT
    *,
    lag(ox) OVER pair AS cox, lag(oy) OVER pair AS coy, lag(oz) OVER pair AS coz,
    lag(xx) OVER pair AS cxx, lag(xy) OVER pair AS cxy, lag(xz) OVER pair AS cxz,
    lag(yx) OVER pair AS cyx, lag(yy) OVER pair AS cyy, lag(yz) OVER pair AS cyz,
    lag(zx) OVER pair AS czx, lag(zy) OVER pair AS czy, lag(zz) OVER pair AS czz
  FROM (
    SELECT
      _id, is_parent, ox, oy, oz,
      yy * zz - yz * zy AS xx, yz * zx - yx * zz AS xy, yx * zy - yy * zx AS xz,
      hand * yx AS yx, hand * yy AS yy, hand * yz AS yz, zx, zy, zz
    FROM unit
  )
  WINDOW pair AS (PARTITION BY _id ORDER BY is_parent)
)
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
  WHERE is_parent
)
