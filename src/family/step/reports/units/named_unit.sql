SELECT
  unit._id,
  coalesce({si_symbol}, {tidy_name}) AS symbol
FROM _instance AS unit
LEFT JOIN si_unit AS si ON si._id = unit._id
LEFT JOIN conversion_based_unit AS converted ON converted._id = unit._id
LEFT JOIN context_dependent_unit AS other ON other._id = unit._id
