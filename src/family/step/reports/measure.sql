SELECT
  measure._id,
  measure.value_component AS value,
  measure.unit_component AS unit,
  si.name AS si_name,
  coalesce(first.value_component, 1) * coalesce(second.value_component, 1)
    * CASE coalesce(si.prefix, '')
        WHEN 'milli' THEN 1.0 WHEN '' THEN 1e3 WHEN 'centi' THEN 1e1 WHEN 'deci' THEN 1e2
        WHEN 'micro' THEN 1e-3 WHEN 'nano' THEN 1e-6 WHEN 'kilo' THEN 1e6
      END AS scale
FROM measure_with_unit AS measure
LEFT JOIN conversion_based_unit AS once ON once._id = measure.unit_component
LEFT JOIN measure_with_unit AS first ON first._id = once.conversion_factor
LEFT JOIN conversion_based_unit AS twice ON twice._id = first.unit_component
LEFT JOIN measure_with_unit AS second ON second._id = twice.conversion_factor
LEFT JOIN si_unit AS si
  ON si._id = coalesce(second.unit_component, first.unit_component, measure.unit_component)
