SELECT
  _id,
  coalesce(
    CASE prefix
      WHEN 'milli' THEN 'm' WHEN 'centi' THEN 'c' WHEN 'kilo' THEN 'k' WHEN 'deci' THEN 'd'
      WHEN 'micro' THEN 'µ' WHEN 'nano' THEN 'n' WHEN 'pico' THEN 'p' WHEN 'hecto' THEN 'h'
      WHEN 'mega' THEN 'M' WHEN 'giga' THEN 'G' WHEN 'tera' THEN 'T'
      ELSE coalesce(prefix, '')
    END || CASE si_name
      WHEN 'metre' THEN 'm' WHEN 'square_metre' THEN 'm^2' WHEN 'cubic_metre' THEN 'm^3'
      WHEN 'radian' THEN 'rad' WHEN 'steradian' THEN 'sr' WHEN 'gram' THEN 'g'
      WHEN 'second' THEN 's' WHEN 'ampere' THEN 'A' WHEN 'kelvin' THEN 'K' WHEN 'mole' THEN 'mol'
      WHEN 'candela' THEN 'cd' WHEN 'hertz' THEN 'Hz' WHEN 'newton' THEN 'N' WHEN 'pascal' THEN 'Pa'
      WHEN 'joule' THEN 'J' WHEN 'watt' THEN 'W' WHEN 'coulomb' THEN 'C' WHEN 'volt' THEN 'V'
      WHEN 'farad' THEN 'F' WHEN 'siemens' THEN 'S' WHEN 'weber' THEN 'Wb' WHEN 'tesla' THEN 'T'
      WHEN 'henry' THEN 'H' WHEN 'degree_celsius' THEN '°C' WHEN 'lumen' THEN 'lm' WHEN 'lux' THEN 'lx'
      ELSE si_name
    END,
    CASE
      WHEN name LIKE 'millimet__' OR name LIKE 'mm' THEN 'mm'
      WHEN name LIKE 'centimet__' THEN 'cm'
      WHEN lower(name) IN ('metre', 'meter') THEN 'm'
      WHEN name LIKE 'kilogram' THEN 'kg'
      -- A word such as INCH, as opposed to a symbol such as MPa, whose case matters.
      WHEN name GLOB '[A-Z][A-Za-z][A-Za-z][A-Za-z]*' THEN lower(name)
      ELSE nullif(name, '')
    END
  ) AS symbol
FROM (
  SELECT
    unit._id,
    coalesce(si.prefix, ifc_si.prefix) AS prefix,
    coalesce(si.name, ifc_si.name) AS si_name,
    coalesce(converted.name, other.name, ifc_converted.name, ifc_other.name, upper(money.currency)) AS name
  FROM _instance AS unit
  LEFT JOIN si_unit AS si ON si._id = unit._id
  LEFT JOIN conversion_based_unit AS converted ON converted._id = unit._id
  LEFT JOIN context_dependent_unit AS other ON other._id = unit._id
  LEFT JOIN ifc_si_unit AS ifc_si ON ifc_si._id = unit._id
  LEFT JOIN ifc_conversion_based_unit AS ifc_converted ON ifc_converted._id = unit._id
  LEFT JOIN ifc_context_dependent_unit AS ifc_other ON ifc_other._id = unit._id
  LEFT JOIN ifc_monetary_unit AS money ON money._id = unit._id
)
