SELECT
  unit._id,
  (
    -- Takes one unit at a time from a list such as '12:1;15:-3;', and puts back those that define it,
    -- each with its exponent. A step multiplies by what the step before has found.
    WITH RECURSIVE step (number, factor, base, exponent, symbol, is_converted, pending) AS (
      SELECT 0, 1.0, 1.0, 0, NULL, 0, unit._id || ':1;'
      UNION ALL
      SELECT
        number + 1,
        CASE
          WHEN base = 1 THEN factor
          WHEN exponent IN (0, 1, 2, 3, 4, 5, 6, 7) THEN factor * {power}
          WHEN -exponent IN (1, 2, 3, 4, 5, 6, 7) THEN factor / {power}
        END,
        CASE
          WHEN si._id NOT NULL THEN {si_factor}
          WHEN typeof(size.value_component) IN ('real', 'integer') THEN nullif(size.value_component, 0)
          WHEN converted._id IS NULL THEN 1
        END,
        {exponent},
        {si_symbol},
        converted._id NOT NULL,
        CASE
          WHEN pending = '' THEN NULL
          WHEN si._id NOT NULL THEN ''
          WHEN converted._id NOT NULL THEN size.unit_component || ':' || {exponent} || ';'
          ELSE (
            SELECT group_concat(element.unit || ':' || (element.exponent * {exponent}) || ';', '')
            FROM derived_unit__elements AS link
            CROSS JOIN derived_unit_element AS element ON element._id = link.target
            WHERE link._id = {next}
          )
        END || substr(pending, instr(pending, ';') + 1)
      FROM step
      LEFT JOIN si_unit AS si ON si._id = {next}
      LEFT JOIN conversion_based_unit AS converted ON converted._id = {next}
      LEFT JOIN measure_with_unit AS size ON size._id = converted.conversion_factor
      WHERE pending NOT NULL AND number < 50
    )
    SELECT json_object(coalesce({product}, '1'), max(factor))
    FROM (
      SELECT
        iif(sum(exponent) <> 0, symbol, NULL) AS symbol, sum(exponent) AS exponent, max(is_converted) AS is_converted,
        max(pending = '') AS is_complete,
        max(iif(pending IS NULL, factor, NULL)) AS factor
      FROM step
      GROUP BY step.symbol
      ORDER BY sum(exponent) < 0, min(number)
    )
    -- STEP has no way to state the offset of a scale such as Fahrenheit's.
    HAVING max(is_complete) AND max(factor) NOT NULL
      AND NOT (max(is_converted) AND count(symbol) = 1 AND max(symbol) = 'K' AND sum(iif(symbol = 'K', exponent, 0)) = 1)
  ) AS size
FROM _instance AS unit
