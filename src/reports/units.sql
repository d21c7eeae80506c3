-- The symbol of a STEP or IFC unit that has a name. Look it up by _id.
CREATE VIEW _named_unit AS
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
);

-- The symbol of any unit, such as mm, inch or kg/m^3. Look it up by _id.
CREATE VIEW _unit AS
SELECT
  unit._id,
  coalesce(unit.symbol, (
    SELECT iif(max(exponent) < 0, '1', '') || ltrim(group_concat(
      iif(exponent < 0, '/', '*')
        || (SELECT symbol FROM _named_unit WHERE _id = base)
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
FROM _named_unit AS unit;

-- A STEP measure, and the size of its unit in thousandths of the SI unit `si_name`: 25.4 for an inch.
-- A unit may be two conversions from SI, as a foot is when it is given in inches.
CREATE VIEW _measure AS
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
  ON si._id = coalesce(second.unit_component, first.unit_component, measure.unit_component);

-- The unit of length in each representation context.
CREATE VIEW _context_unit AS
SELECT link._id AS context, link.target AS unit
FROM global_unit_assigned_context__units AS link
CROSS JOIN length_unit ON length_unit._id = link.target;
