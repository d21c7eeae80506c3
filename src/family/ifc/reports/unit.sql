SELECT item._id, coalesce(
  (
    SELECT json_object('symbol', symbol, 'si_symbol', si_symbol, 'factor', factor, 'offset', offset)
    FROM _ifc_si_unit WHERE _id = item._id
  ),
  (
    -- Any other unit is a tree of conversions and products, with SI units as its leaves. `factor` and
    -- `offset` gather the conversions since the last product. A part is shown if the symbol names it.
    WITH RECURSIVE part (unit, exponent, pos, is_shown, is_in_product, factor, offset) AS (
      SELECT item._id, 1, 0, 1, 0, 1.0, 0.0
      UNION ALL
      SELECT
        base_unit, exponent, pos, 0, is_in_product,
        part.factor * converted.factor, part.offset * converted.factor + converted.offset
      FROM part
      CROSS JOIN _ifc_converted_unit AS converted ON converted._id = part.unit
      UNION ALL
      SELECT element.unit, part.exponent * element.exponent, link.pos, is_shown, 1, 1.0, 0.0
      FROM part
      CROSS JOIN ifc_derived_unit__elements AS link ON link._id = part.unit
      LEFT JOIN ifc_derived_unit_element AS element ON element._id = link.target
      WHERE element.exponent IS NOT 0
      -- Only a unit that is defined by itself has so many parts.
      LIMIT 50
    )
    SELECT json_object(
      'symbol', symbol,
      'si_symbol', coalesce({usual_symbol}, si_symbol),
      'factor', size,
      'offset', own_offset * size + si_offset
    )
    FROM (
      SELECT *, (
        WITH RECURSIVE product (done, size) AS (
          SELECT 0, 1.0
          UNION ALL
          SELECT done + 1, size * (sizes ->> done) FROM product WHERE done < json_array_length(sizes)
        )
        SELECT size FROM product WHERE done = json_array_length(sizes) AND done + conversions < 50 AND si_symbol NOT NULL
      ) AS size
      FROM (
        SELECT
          iif(min(symbol NOT NULL OR NOT is_shown), {product_of_symbols}, NULL) AS symbol,
          {product_of_si_symbols} AS si_symbol,
          max(unit_type) FILTER (WHERE NOT is_in_product) AS unit_type,
          sum(dimensions * exponent) AS dimensions,
          sum(is_converted) AS conversions,
          json_group_array({size_to_the_exponent}) FILTER (WHERE NOT is_converted) AS sizes,
          -- In a product such as W/°C a temperature is a difference, and has no offset.
          total(own_offset) FILTER (WHERE NOT is_converted AND NOT is_in_product) AS own_offset,
          total(si_offset) FILTER (WHERE NOT is_in_product) AS si_offset
        FROM (
          SELECT
            exponent, is_in_product, si.si_symbol, si.dimensions, si.offset AS si_offset, derived.unit_type,
            is_shown AND derived._id IS NULL AS is_shown,
            converted._id NOT NULL AS is_converted,
            coalesce(si.symbol, {name}) AS symbol,
            part.factor * iif(derived._id IS NULL, si.factor, 1) AS size,
            part.offset / part.factor AS own_offset
          FROM part
          LEFT JOIN _ifc_si_unit AS si ON si._id = part.unit
          LEFT JOIN ifc_derived_unit AS derived ON derived._id = part.unit
          LEFT JOIN ifc_conversion_based_unit AS converted ON converted._id = part.unit
          LEFT JOIN ifc_context_dependent_unit AS other ON other._id = part.unit
          LEFT JOIN ifc_monetary_unit AS money ON money._id = part.unit
          ORDER BY exponent < 0, pos
          LIMIT 50
        )
      )
      -- This limit keeps SQLite from working out `size` again at each mention.
      LIMIT 1
    )
  )
) AS definition
FROM _instance AS item
