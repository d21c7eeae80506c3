SELECT
  _id,
  file,
  global_id,
  property_set,
  property,
  value,
  unit ->> 'symbol' AS unit,
  inherited,
  file_id,
  CASE WHEN unit ->> 'factor' NOT NULL THEN (
    SELECT CASE
      WHEN typeof(stated) IN ('integer', 'real') THEN {converted_value}
      -- A list or a range keeps its shape.
      WHEN stated GLOB '[[{]*' AND json_valid(stated) THEN (
        SELECT iif(stated GLOB '{*', json_group_object(item.key, {converted_item}), json_group_array({converted_item}))
        FROM json_each(stated) AS item
        HAVING min(item.type IN ('integer', 'real'))
      )
    END
    FROM (SELECT held.value AS stated, unit ->> 'factor' AS factor, unit ->> 'offset' AS offset)
  ) END AS value_si,
  CASE WHEN unit ->> 'factor' NOT NULL THEN unit ->> 'si_symbol' END AS unit_si
FROM (
  SELECT
    object._id, object.file, object.global_id, object.file_id,
    -- The plus keeps SQLite from building an index of every set's name, which is slower than the lookups.
    +property_set.name AS property_set,
    member.key AS property,
    iif(member.type = 'array', member.value ->> 0, (SELECT value FROM _ifc_value WHERE _id = member.value)) AS value,
    unit.value AS unit,
    applied.value AS inherited
  FROM _ifc_object AS object
  -- As a LEFT JOIN it stays after the tables to its left. Otherwise a query that names this report
  -- several times could try every combination of an object's sets. The coalesce below keeps SQLite
  -- from turning it into an inner join.
  LEFT JOIN json_each((SELECT sets FROM _ifc_applied_sets WHERE _id = object._id)) AS applied
  JOIN ifc_root AS property_set ON property_set._id = coalesce(applied.key, NULL)
  JOIN json_each((SELECT members FROM _ifc_set_members WHERE _id = property_set._id)) AS member
  -- One row, so that the unit is worked out once for three columns. Most values plainly have none.
  LEFT JOIN json_each(CASE WHEN NOT EXISTS (
    SELECT 1 FROM ifc_property_single_value
    WHERE _id = member.value AND unit IS NULL AND substr(nominal_value__type, -8) IS NOT '_measure'
  ) THEN (
    SELECT json_array(json(iif(
      min(role = 'value' AND NOT is_fixed_scale),
      definition,
      json_object('symbol', group_concat((definition ->> 'symbol') || iif(role = 'defining', ' ->', ''), ' '))
    )))
    FROM (
      SELECT
        role,
        measure IN (
          'ifc_compound_plane_angle_measure', 'ifc_ph_measure',
          'ifc_sound_power_level_measure', 'ifc_sound_pressure_level_measure'
        ) IS TRUE AS is_fixed_scale,
        (SELECT definition FROM _ifc_unit WHERE _id = coalesce(own_unit, (
          SELECT unit
          FROM _ifc_assigned_unit
          WHERE unit_type = {unit_type} AND assignment = (
            SELECT coalesce(iif(applied.value, of_type, NULL), of_object) FROM _ifc_assignment WHERE _id = object._id
          )
        ))) AS definition
      FROM (
        SELECT key AS role, value ->> 0 AS measure, value ->> 1 AS own_unit
        FROM json_each(iif(
          member.type = 'array',
          json_object('value', json_array(member.value ->> 1)),
          (SELECT measures FROM _ifc_measures WHERE _id = member.value)
        ))
      )
      WHERE own_unit NOT NULL OR measure GLOB '*_measure'
      -- There are no more. The limit keeps SQLite from working out a definition again at each mention.
      LIMIT 2
    )
  ) END) AS unit
  -- A property gives way to one of the same name in a later set of the same name. A type's sets come first.
  WHERE NOT EXISTS (
    SELECT 1
    FROM json_each(applied.json) AS later
    CROSS JOIN ifc_root AS later_set ON later_set._id = later.key
    WHERE later.id > applied.id AND +later_set.name IS property_set.name AND {rival} NOT NULL
  )
) AS held
