SELECT
  _id,
  base_unit,
  -- Files disagree on which way a temperature's factor and offset apply, so the two scales are recognised.
  CASE scale WHEN 'fahrenheit' THEN 5.0 / 9 WHEN 'celsius' THEN 1.0 ELSE factor END AS factor,
  coalesce(
    CASE scale WHEN 'fahrenheit' THEN 459.67 * 5 / 9 WHEN 'celsius' THEN 273.15 END
      - (SELECT {base_offset} FROM ifc_si_unit WHERE _id = base_unit),
    offset
  ) AS offset
FROM (
  SELECT
    unit._id,
    measure.unit_component AS base_unit,
    iif(typeof(value_component) IN ('integer', 'real'), nullif(1.0 * value_component, 0), NULL) AS factor,
    coalesce(conversion_offset, 0) AS offset,
    CASE
      WHEN unit_type IS NOT 'thermodynamictemperatureunit' THEN NULL
      WHEN unit.name LIKE '%fahrenheit%' OR unit.name = '°F' OR abs(conversion_offset) = 459.67 THEN 'fahrenheit'
      WHEN unit.name LIKE '%celsius%' OR unit.name = '°C' OR abs(conversion_offset) = 273.15 THEN 'celsius'
    END AS scale
  FROM ifc_conversion_based_unit AS unit
  LEFT JOIN ifc_named_unit AS named ON named._id = unit._id
  LEFT JOIN ifc_measure_with_unit AS measure ON measure._id = unit.conversion_factor
  LEFT JOIN ifc_conversion_based_unit_with_offset AS shifted ON shifted._id = unit._id
)
