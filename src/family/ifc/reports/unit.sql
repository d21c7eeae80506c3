SELECT
  unit._id,
  coalesce(unit.symbol, (
    SELECT iif(max(exponent) < 0, '1', '') || ltrim(group_concat(
      iif(exponent < 0, '/', '*')
        || (SELECT symbol FROM _ifc_named_unit WHERE _id = base)
        || iif(abs(exponent) = 1, '', printf('^%g', abs(exponent))),
      ''), '*')
    FROM (
      SELECT factor.unit AS base, exponent, exponent < 0 AS divides, pos
      FROM derived_unit__elements AS link
      CROSS JOIN derived_unit_element AS factor ON factor._id = link.target
      WHERE link._id = unit._id
      UNION ALL
      SELECT factor.unit, exponent, exponent < 0, pos
      FROM ifc_derived_unit__elements AS link
      CROSS JOIN ifc_derived_unit_element AS factor ON factor._id = link.target
      WHERE link._id = unit._id
      ORDER BY divides, pos
    )
    WHERE exponent <> 0
  )) AS symbol
FROM _ifc_named_unit AS unit
