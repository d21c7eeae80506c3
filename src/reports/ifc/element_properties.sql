CREATE VIEW report_element_properties AS
SELECT
  object._id AS _id,
  _file.name AS file,
  root.global_id AS global_id,
  held.value ->> 0 AS property_set,
  held.value ->> 1 AS property,
  coalesce((SELECT value FROM _ifc_value WHERE _id = held.value ->> 2), held.value ->> 4) AS value,
  (SELECT symbol FROM _unit WHERE _id = (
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
)) AS held;

-- The value of a property or a quantity, its type, and any unit of its own. Look it up by _id.
CREATE VIEW _ifc_value AS
SELECT
  item._id,
  CASE WHEN single._id NOT NULL THEN single.nominal_value ELSE coalesce(
    length.length_value, area.area_value, volume.volume_value, weight.weight_value, time.time_value,
    (SELECT count_value FROM ifc_quantity_count WHERE _id = item._id),
    (SELECT number_value FROM ifc_quantity_number WHERE _id = item._id),
    (
      SELECT iif(count(*) > 1, json_group_array(value), value)
      FROM ifc_property_enumerated_value__enumeration_values WHERE _id = item._id
    ),
    (SELECT nullif(json_group_array(value), '[]') FROM ifc_property_list_value__list_values WHERE _id = item._id),
    (
      SELECT json_patch(
        '{}', json_object('lower', lower_bound_value, 'upper', upper_bound_value, 'set_point', set_point_value))
      FROM ifc_property_bounded_value WHERE _id = item._id
    ),
    (
      SELECT nullif(json_group_array(json_array(defining.value, defined.value)), '[]')
      FROM ifc_property_table_value__defining_values AS defining
      LEFT JOIN ifc_property_table_value__defined_values AS defined
        ON defined._id = defining._id AND defined.pos = defining.pos
      WHERE defining._id = item._id
    ),
    (SELECT property_reference FROM ifc_property_reference_value WHERE _id = item._id)
  ) END AS value,
  CASE
    WHEN single._id NOT NULL THEN single.nominal_value__type
    WHEN length._id NOT NULL THEN 'ifc_length_measure'
    WHEN area._id NOT NULL THEN 'ifc_area_measure'
    WHEN volume._id NOT NULL THEN 'ifc_volume_measure'
    WHEN weight._id NOT NULL THEN 'ifc_mass_measure'
    WHEN time._id NOT NULL THEN 'ifc_time_measure'
    ELSE coalesce(
      (SELECT value__type FROM ifc_property_enumerated_value__enumeration_values WHERE _id = item._id),
      (SELECT value__type FROM ifc_property_list_value__list_values WHERE _id = item._id),
      (
        SELECT coalesce(lower_bound_value__type, upper_bound_value__type)
        FROM ifc_property_bounded_value WHERE _id = item._id
      )
    )
  END AS type,
  CASE WHEN single._id NOT NULL THEN single.unit ELSE coalesce(
    (SELECT unit FROM ifc_physical_simple_quantity WHERE _id = item._id),
    (SELECT unit FROM ifc_property_list_value WHERE _id = item._id),
    (SELECT unit FROM ifc_property_bounded_value WHERE _id = item._id)
  ) END AS unit
FROM _instance AS item
LEFT JOIN ifc_property_single_value AS single ON single._id = item._id
LEFT JOIN ifc_quantity_length AS length ON length._id = item._id
LEFT JOIN ifc_quantity_area AS area ON area._id = item._id
LEFT JOIN ifc_quantity_volume AS volume ON volume._id = item._id
LEFT JOIN ifc_quantity_weight AS weight ON weight._id = item._id
LEFT JOIN ifc_quantity_time AS time ON time._id = item._id;
