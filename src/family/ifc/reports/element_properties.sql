SELECT
  object._id AS _id,
  _file.name AS file,
  root.global_id AS global_id,
  held.value ->> 0 AS property_set,
  held.value ->> 1 AS property,
  coalesce((SELECT value FROM _ifc_value WHERE _id = held.value ->> 2), held.value ->> 4) AS value,
  (SELECT symbol FROM _ifc_unit WHERE _id = (
    SELECT coalesce(unit, (
      -- The project's unit for that kind of measure: ifc_area_measure has the areaunit.
      SELECT link.target
      FROM ifc_unit_assignment__units AS link
      LEFT JOIN ifc_named_unit AS named ON named._id = link.target
      LEFT JOIN ifc_derived_unit AS derived ON derived._id = link.target
      WHERE type GLOB 'ifc_*_measure' AND link._id BETWEEN base AND last_id
        AND coalesce(named.unit_type, derived.unit_type, 'monetaryunit')
          = replace(replace(replace(substr(type, 5, length(type) - 12), 'positive', ''), 'non_negative', ''), '_', '')
            || 'unit'
    ))
    FROM _ifc_value
    WHERE _id = held.value ->> 2
  )) AS unit,
  held.value ->> 3 AS inherited,
  _file.id AS file_id
FROM ifc_object_definition AS object
-- The join is stated twice so that it can start from a file or from an element.
JOIN _file ON object._id BETWEEN base AND last_id AND base = (SELECT max(base) FROM _file WHERE base <= object._id)
CROSS JOIN ifc_root AS root ON root._id = object._id
-- Overriding is settled for one object at a time, so that rows stream and a join by _id is a lookup.
-- Each winner is passed on as [set name, property name, property _id, inherited, predefined value].
CROSS JOIN json_each((
  WITH RECURSIVE applied (property_set, inherited, rank) AS (
    SELECT link.target, 1, link.pos
    FROM ifc_type_object__has_property_sets AS link
    WHERE link._id = (SELECT type FROM _ifc_type WHERE _id = object._id)
    UNION ALL
    SELECT definition.target, 0, link._id
    FROM ifc_rel_defines_by_properties__related_objects AS link
    CROSS JOIN ifc_rel_defines_by_properties__relating_property_definition AS definition ON definition._id = link._id
    WHERE link.target = object._id
  ),
  member (set_name, name, _id, inherited, rank, predefined, trail) AS (
    SELECT
      named.name, coalesce(property.name, quantity.name, attribute.key), coalesce(property._id, quantity._id),
      inherited, printf('%d %19d %9d', NOT inherited, rank, coalesce(properties.pos, quantities.pos)),
      attribute.value, '/'
    FROM applied
    CROSS JOIN ifc_root AS named ON named._id = property_set
    LEFT JOIN json_each((SELECT attributes FROM _ifc_predefined_set WHERE _id = property_set)) AS attribute
    LEFT JOIN ifc_property_set__has_properties AS properties ON properties._id = property_set
    LEFT JOIN ifc_element_quantity__quantities AS quantities ON quantities._id = property_set
    LEFT JOIN ifc_property AS property ON property._id = properties.target
    LEFT JOIN ifc_physical_quantity AS quantity ON quantity._id = quantities.target
    UNION ALL
    -- The members of a complex property are called Outer.Inner.
    SELECT set_name, member.name || '.' || property.name, property._id, inherited, rank, NULL, trail || link._id || '/'
    FROM member
    CROSS JOIN ifc_complex_property__has_properties AS link ON link._id = member._id
    CROSS JOIN ifc_property AS property ON property._id = link.target
    WHERE NOT instr(trail, '/' || link._id || '/')
    UNION ALL
    SELECT set_name, member.name || '.' || quantity.name, quantity._id, inherited, rank, NULL, trail || link._id || '/'
    FROM member
    CROSS JOIN ifc_physical_complex_quantity__has_quantities AS link ON link._id = member._id
    CROSS JOIN ifc_physical_quantity AS quantity ON quantity._id = link.target
    WHERE NOT instr(trail, '/' || link._id || '/')
  )
  SELECT json_group_array(json_array(set_name, name, _id, inherited, predefined))
  FROM (
    SELECT set_name, name, _id, inherited, predefined, max(rank)
    FROM member
    WHERE name NOT NULL
      AND NOT EXISTS (SELECT 1 FROM ifc_complex_property__has_properties WHERE _id = member._id)
      AND NOT EXISTS (SELECT 1 FROM ifc_physical_complex_quantity__has_quantities WHERE _id = member._id)
    GROUP BY set_name, name
  )
)) AS held
