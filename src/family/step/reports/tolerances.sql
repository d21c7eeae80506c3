SELECT
  _file.name AS file,
  (SELECT product_id FROM _owner WHERE _id = tolerance._id) AS product_id,
  -- A complex instance also has parts that say only which attributes it has.
  coalesce(
    (
      SELECT entity FROM _instance_part
      WHERE _id = tolerance._id AND entity GLOB '*_tolerance' AND entity NOT GLOB '*geometric_tolerance*'
    ),
    'geometric_tolerance'
  ) AS kind,
  tolerance.name AS name,
  magnitude.value_component AS magnitude,
  (SELECT symbol FROM _named_unit WHERE _id = magnitude.unit_component) AS unit,
  (
    SELECT group_concat(label, '|')
    FROM (
      -- AP242 has a datum system of compartments; earlier protocols, a set of numbered references.
      SELECT coalesce(datum.identification, (
        -- A compartment holds one datum, or the elements of a common datum such as A-B.
        SELECT group_concat(identification, '-')
        FROM general_datum_reference__base AS held
        LEFT JOIN general_datum_reference__base AS element ON element._id = held.target
        CROSS JOIN datum ON datum._id = coalesce(element.target, held.target)
        WHERE held._id = compartment.target
      )) AS label
      FROM geometric_tolerance_with_datum_reference__datum_system AS link
      LEFT JOIN datum_system__constituents AS compartment ON compartment._id = link.target
      LEFT JOIN datum_reference AS reference ON reference._id = link.target
      LEFT JOIN datum ON datum._id = reference.referenced_datum
      WHERE link._id = tolerance._id
      ORDER BY reference.precedence, link.pos, compartment.pos
    )
  ) AS datums,
  coalesce(
    (
      SELECT replace(trim(modifiers, '[]"'), '","', '|')
      FROM geometric_tolerance_with_modifiers WHERE _id = tolerance._id
    ),
    (SELECT modifier FROM modified_geometric_tolerance WHERE _id = tolerance._id)
  ) AS modifiers,
  (SELECT round(value * scale, 9) FROM _measure WHERE _id = tolerance.magnitude AND si_name = 'metre') AS magnitude_mm,
  tolerance._id AS _id,
  _file.id AS file_id
FROM _file
CROSS JOIN geometric_tolerance AS tolerance ON tolerance._id BETWEEN _file.base AND _file.last_id
LEFT JOIN measure_with_unit AS magnitude ON magnitude._id = tolerance.magnitude
