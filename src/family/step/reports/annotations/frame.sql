-- The pieces of the frame, each a text and perhaps a measure, in the order of their `slot`.
SELECT group_concat(piece, '')
FROM (
  SELECT text || CASE WHEN amount._id IS NULL THEN '' ELSE coalesce((
    -- A length is shown in the magnitude's unit, and an angle in degrees.
    SELECT iif(abs(number) < 1e-4 AND number <> 0, rtrim(printf('%.15f', printf('%.6g', number)), '0'), printf('%.6g', number))
    FROM (
      SELECT amount.value_component * CASE
        WHEN amount.unit_component = magnitude.unit_component OR magnitude._id IS NULL AND other.key = 'm' THEN 1
        WHEN other.key = 'rad' THEN other.value * 57.29577951308232
        WHEN other.key = size.key THEN other.value / size.value
      END AS number
    )
    WHERE number NOT NULL
  ), '?') END || iif(other.key = 'rad', '°', '') || after AS piece
  FROM (
    SELECT 0 AS slot, 0 AS step, {kind_symbol} || '|' || {zone_symbol} AS text, tolerance.magnitude AS measure, '' AS after
    UNION
    SELECT
      1, side.key, iif(side.key, '×', '/' || CASE area.area_type WHEN 'circular' THEN '⌀' WHEN 'square' THEN '□'
        WHEN 'spherical' THEN 'S⌀' WHEN 'cylindrical' THEN '⌭' ELSE '' END), side.value, ''
    FROM geometric_tolerance_with_defined_unit AS per
    LEFT JOIN geometric_tolerance_with_defined_area_unit AS area ON area._id = per._id
    CROSS JOIN json_each(json_array(per.unit_size, area.second_unit_size)) AS side
    WHERE per._id = tolerance._id AND side.value NOT NULL
    UNION
    SELECT 2, 0, 'Ⓤ', displacement, '' FROM unequally_disposed_geometric_tolerance WHERE _id = tolerance._id
    UNION
    SELECT 3, 0, {modifier_symbol}, NULL, '' FROM json_each(known.value) AS modifier
    UNION
    SELECT 3, 0, ' all over', NULL, '' FROM product_definition_shape WHERE _id = tolerance.toleranced_shape_aspect
    UNION
    SELECT 4, detail.key, detail.value ->> 0, detail.value ->> 1, ''
    FROM tolerance_zone__defining_tolerance AS zoned
    CROSS JOIN tolerance_zone_definition AS definition ON definition.zone = zoned._id
    LEFT JOIN projected_zone_definition AS projected ON projected._id = definition._id
    LEFT JOIN projected_zone_definition_with_offset AS offset ON offset._id = definition._id
    LEFT JOIN non_uniform_zone_definition AS uneven ON uneven._id = definition._id
    LEFT JOIN runout_zone_definition AS runout ON runout._id = definition._id
    LEFT JOIN runout_zone_orientation AS slope ON slope._id = runout.orientation
    CROSS JOIN json_each(json_array(
      json_array('Ⓟ', projected.projected_length), json_array('-', offset."offset"), json_array(' at ', slope.angle),
      json_array(' (non uniform)', iif(form.name LIKE 'non_uniform', NULL, uneven._id))
    )) AS detail
    WHERE zoned.target = tolerance._id AND detail.value ->> 1 NOT NULL
    UNION
    SELECT 5, 0, ' ' || {zone_symbol}, maximum_upper_tolerance, ' MAX'
    FROM geometric_tolerance_with_maximum_tolerance
    WHERE _id = tolerance._id
    UNION
    SELECT 7, 0, ' (' || lower(form.name) || ')', NULL, ''
    WHERE {zone_symbol} = '' AND lower(trim(form.name)) NOT IN ('', 'unknown')
    UNION
    SELECT 7, 1, ' (composite)', NULL, ''
    FROM geometric_tolerance_relationship
    WHERE related_geometric_tolerance = tolerance._id AND name LIKE 'composite%'
    UNION
    -- Each datum, then its own modifiers. Those of a whole compartment come after its last datum.
    SELECT
      10 + place,
      CASE role.value WHEN 'label' THEN 2 * member WHEN 'element' THEN 2 * member + 1 WHEN 'close' THEN 1000 ELSE 1001 END,
      CASE
        WHEN role.value = 'close' THEN ')'
        WHEN role.value <> 'label' THEN {datum_modifier_symbol}
        WHEN member > 0 THEN '-' || coalesce(label, '?')
        ELSE iif(is_bracketed, '|(', '|') || coalesce(label, '?') || coalesce((
          SELECT {condition_symbol} FROM referenced_modified_datum AS modified WHERE _id = compartment
        ), '')
      END,
      sized.modifier_value, iif(sized._id IS NULL, '', ']')
    FROM (
      SELECT
        *, element NOT NULL AND EXISTS (SELECT 1 FROM general_datum_reference__modifiers WHERE _id = compartment) AS is_bracketed
      FROM _datum_reference
      WHERE tolerance = tolerance._id
    ) AS reference
    CROSS JOIN json_each('["label", "element", "close", "compartment"]') AS role
    LEFT JOIN general_datum_reference__modifiers AS modifier
      ON modifier._id = CASE role.value WHEN 'element' THEN element WHEN 'compartment' THEN compartment END
    LEFT JOIN datum_reference_modifier_with_value AS sized ON sized._id = modifier.target
    WHERE role.value = 'label' OR role.value = 'close' AND is_bracketed OR modifier._id NOT NULL
    UNION
    -- An orientation plane, or an intersection plane, stands after the frame.
    SELECT
      1e12, 0, ' <' || coalesce(oriented.orientation, directed.direction, '') || ' ' || coalesce((
        SELECT group_concat(identification, '|')
        FROM datum_system__constituents AS compartment
        CROSS JOIN general_datum_reference__base AS held ON held._id = compartment.target
        CROSS JOIN datum ON datum._id = held.target
        WHERE compartment._id = plane.datum_reference
      ), '?') || iif(oriented.angle IS NULL, '', ' '),
      oriented.angle, iif(oriented._id IS NULL, '|', '>')
    FROM tolerance_zone__defining_tolerance AS zoned
    CROSS JOIN tolerance_zone_with_datum AS plane ON plane._id = zoned._id
    LEFT JOIN oriented_tolerance_zone AS oriented ON oriented._id = plane._id
    LEFT JOIN directed_tolerance_zone AS directed ON directed._id = plane._id
    WHERE zoned.target = tolerance._id
  )
  LEFT JOIN measure_with_unit AS amount ON amount._id = measure
  LEFT JOIN json_each(CASE WHEN amount.unit_component IS NOT magnitude.unit_component THEN (
    SELECT size FROM _si_size WHERE _id = amount.unit_component
  ) END) AS other
  -- Modifiers that are written in words come after all the symbols.
  ORDER BY iif(slot = 3 AND text GLOB ' *', 6, slot), step, text
)
