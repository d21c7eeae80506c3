SELECT
  unit._id,
  coalesce(unit.symbol, (
    SELECT {product}
    FROM (
      SELECT (SELECT symbol FROM _named_unit WHERE _id = factor.unit) AS symbol, exponent
      FROM derived_unit__elements AS link
      CROSS JOIN derived_unit_element AS factor ON factor._id = link.target
      WHERE link._id = unit._id AND exponent <> 0
      ORDER BY exponent < 0, pos
    )
  )) AS symbol
FROM _named_unit AS unit
