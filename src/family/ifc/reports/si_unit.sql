SELECT
  _id,
  name,
  {symbol} AS symbol,
  {si_symbol} AS si_symbol,
  {factor} AS factor,
  {offset} AS offset,
  {dimensions} AS dimensions
FROM ifc_si_unit
