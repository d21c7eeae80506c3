SELECT
  _id,
  (SELECT coordinates FROM ifc_cartesian_point WHERE _id = location) AS origin,
  iif(axis IS NULL, '[0,0,1]', (SELECT direction_ratios FROM ifc_direction WHERE _id = axis)) AS axis,
  (SELECT direction_ratios FROM ifc_direction WHERE _id = ref_direction) AS reference,
  ref_direction NOT NULL AS has_reference
FROM (
  SELECT placement._id, location, spatial.axis, coalesce(spatial.ref_direction, flat.ref_direction) AS ref_direction
  FROM ifc_placement AS placement
  LEFT JOIN ifc_axis2_placement_3d AS spatial ON spatial._id = placement._id
  LEFT JOIN ifc_axis2_placement_2d AS flat ON flat._id = placement._id
  WHERE coalesce(spatial._id, flat._id) NOT NULL
)
