SELECT assignment, (
  WITH RECURSIVE step (unit, factor) AS (
    SELECT assigned.unit, 1.0
    UNION ALL
    SELECT base_unit, step.factor * converted.factor
    FROM step
    CROSS JOIN _ifc_converted_unit AS converted ON converted._id = step.unit
    -- Only a unit that is defined by itself takes so many steps.
    LIMIT 50
  )
  SELECT step.factor * si.factor FROM step CROSS JOIN _ifc_si_unit AS si ON si._id = step.unit AND si.name = 'metre'
) AS metres
FROM _ifc_assigned_unit AS assigned
WHERE unit_type = 'lengthunit'
